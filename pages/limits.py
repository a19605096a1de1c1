"""Add, edit and remove limits, beside what is possible and what each tree gives."""

import streamlit as st

from planner import units
from planner.ui import controls, globe, limit_tools, shell, sliders, text
from planner.wording import Verdict


def draw(page: shell.Page) -> None:
    session, limits = page.session, page.plan.scenario.limits
    if len(page.plan.names) < 2:
        page.needs_tree()
        return
    caption = page.verdict
    if not limits:
        caption = Verdict("There are no limits yet.", "Choose a pair below to see what is worth asking for.")
    elif page.tree and page.free:
        broken = sum(not check.met for check in page.free.checks)
        yours = f"{broken:,} of your {units.count(len(limits), 'limit')}" if len(limits) > 1 else "your limit"
        breaks = f"breaks {yours}" if broken else "already meets every limit"
        caption = Verdict(f"The unconstrained tree {breaks}.", f"{page.verdict.headline} A hop is one cable.")
    text.headline(caption)
    rows = limit_tools.rows(page)
    left, right = st.columns([0.64, 0.36])
    with left:
        globe.show(session, page.scene(), caption, reserve_px=248 + 45 * rows)
    with right:
        sliders.conflict(page)
        if controls.tabs(session, "limits_tab", ["Required and forbidden links", "Upload"]) == "Upload":
            limit_tools.upload(session)
        else:
            limit_tools.link_rules(session)


shell.run("Limits", draw)
