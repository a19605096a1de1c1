"""The cheapest network that meets the limits, with its price and a slider for each limit."""

import functools

from planner.ui.frame.page import Page, proof_controls, run
from planner.ui.globe import component as globe
from planner.ui.views import branching_units, detours, follow_path, loops, price
from planner.ui.views.limits import conflict, sliders
from planner.ui.widgets import layout, text

RESERVE_PX = 310  # for the toolbar, the headline and the price


def draw(page: Page) -> None:
    session = page.session
    top, main, side = layout.split(0.73)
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
            follow_path.show(page, scene)
            if page.recommended:
                detours.warn(page, page.recommended.new_cables)
    with main:
        on_event = functools.partial(follow_path.on_globe, session, page.plan.names)
        globe.show(session, scene, page.verdict, RESERVE_PX, on_event=on_event)
        price.show(page)
    sliders.mark_impossible(page, shown_sliders)


run("Network", draw)
