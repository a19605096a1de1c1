"""Add, edit and remove limits, beside what is possible and what each tree gives."""

import streamlit as st

from planner import units
from planner.results.sentences import Verdict
from planner.ui.frame.page import Page, run
from planner.ui.globe import component as globe
from planner.ui.views.limits import sliders
from planner.ui.views.limits import table as limit_table
from planner.ui.widgets import controls, text


def draw(page: Page) -> None:
    session, limits = page.session, page.plan.scenario.limits
    if len(page.plan.names) < 2:
        page.needs_tree()
        return
    caption = page.verdict
    if not limits:
        caption = Verdict(
            "There are no limits yet.", "Choose a pair below to see what is worth asking for."
        )
    elif page.tree and page.free:
        broken = sum(not check.met for check in page.free.checks)
        yours = (
            f"{broken:,} of your {units.count(len(limits), 'limit')}"
            if len(limits) > 1
            else "your limit"
        )
        breaks = f"breaks {yours}" if broken else "already meets every limit"
        caption = Verdict(
            f"The unconstrained tree {breaks}.", f"{page.verdict.headline} A hop is one cable."
        )
    text.headline(caption)
    rows = limit_table.rows(page)
    left, right = st.columns([0.64, 0.36])
    with left:
        globe.show(session, page.scene(), caption, reserve_px=248 + 45 * rows)
    with right:
        sliders.conflict(page)
        if (
            controls.tabs(session, "limits_tab", ["Required and forbidden links", "Upload"])
            == "Upload"
        ):
            limit_table.upload(session)
        else:
            limit_table.link_rules(session)


run("Limits", draw)
