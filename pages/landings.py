"""Place, move, find, upload and edit landings."""

import functools

import streamlit as st

from planner import units
from planner.ui import controls, globe, landing_tools, shell, text
from planner.wording import Verdict


def draw(page: shell.Page) -> None:
    session, size = page.session, len(page.plan.names)
    if size < 2:
        caption = page.verdict._replace(detail="Click a coast on the globe, search by name, or upload a file.")
    else:
        caption = Verdict(f"This study has {units.count(size, 'landing')}.", page.verdict.headline)
    text.headline(caption)
    left, right = st.columns([0.64, 0.36])
    with left:
        globe.show(
            session, page.scene(), caption, mode="place", on_event=functools.partial(landing_tools.on_globe, session)
        )
    with right, st.container(key="side"):
        landing_tools.search(session)
        if controls.tabs(session, "landings_tab", ["Table", "Upload or paste"]) == "Table":
            landing_tools.table(session)
        else:
            landing_tools.upload(session)


shell.run("Landings", draw)
