"""Place, move, find, upload and edit landings."""

import functools

import streamlit as st

from planner import units
from planner.results.sentences import Verdict
from planner.ui.frame.page import Page, run
from planner.ui.globe import component as globe
from planner.ui.views import landings as landing_view
from planner.ui.widgets import controls, text


def draw(page: Page) -> None:
    session, size = page.session, len(page.plan.names)
    if size < 2:
        caption = page.verdict._replace(
            detail="Click a coast on the globe, search by name, or upload a file."
        )
    else:
        caption = Verdict(f"This study has {units.count(size, 'landing')}.", page.verdict.headline)
    text.headline(caption)
    left, right = st.columns([0.64, 0.36])
    with left:
        globe.show(
            session,
            page.scene(),
            caption,
            mode="place",
            on_event=functools.partial(landing_view.on_globe, session),
        )
    with right, st.container(key="side"):
        landing_view.search(session)
        if controls.tabs(session, "landings_tab", ["Table", "Upload or paste"]) == "Table":
            landing_view.table(session)
        else:
            landing_view.upload(session)


run("Landings", draw)
