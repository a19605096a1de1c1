"""The cheapest network that meets the limits, with its price and a slider for each limit."""

from typing import Any

import streamlit as st

from planner.ui.frame.page import Page, proof_controls, run
from planner.ui.globe import component as globe
from planner.ui.views import branching_units, detours, follow_path, links, loops, price
from planner.ui.views.limits import conflict, sliders
from planner.ui.widgets import layout, text

RESERVE_PX = 310  # for the toolbar, the headline and the price


def draw(page: Page) -> None:
    session = page.session
    top, main, side = layout.split(0.72)
    with top:
        text.headline(page.verdict)
    scene = page.scene()

    shown_sliders = []
    with side:
        if len(page.plan.names) < 2:
            layout.link_to("pages/landings.py", "Place landings")
        else:
            with layout.passing():
                proof_controls(page)
                conflict.show(page)
            loops.switches(page)
            branching_units.switch(session)
            shown_sliders = sliders.show(page)
            with layout.passing():
                follow_path.show(page, scene)
            with layout.passing():
                links.show(page, scene, len(shown_sliders))
            if page.recommended:
                detours.warn(page, page.recommended.new_cables)

    def on_event(event: dict[str, Any]) -> None:
        links.on_globe(session, page.recommended, event)
        follow_path.on_globe(session, page.plan.names, event)

    with main:
        globe.show(session, scene, page.verdict, RESERVE_PX, on_event=on_event)
        with st.container(key="price"):
            price.show(page)
    sliders.mark_impossible(page, shown_sliders)


run("Network", draw)
