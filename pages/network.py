"""The cheapest tree that meets the limits, with a slider for each."""

from typing import Any

import streamlit as st

from planner import units
from planner.results import sentences
from planner.ui.frame.page import Page, proof_controls, run
from planner.ui.globe import component as globe
from planner.ui.views import assumptions
from planner.ui.views.limits import sliders
from planner.ui.widgets import controls, text


def draw(page: Page) -> None:
    session, plan, tree = page.session, page.plan, page.tree
    text.headline(page.verdict)
    left, right = st.columns([0.73, 0.27])
    scene = page.scene()
    with right, st.container(key="side"):
        proof_controls(page)
        sliders.conflict(page)
        if len(plan.names) < 2:
            st.page_link(
                "pages/landings.py", label="Place landings", icon=":material/arrow_forward:"
            )
        elif plan.routed:
            text.say("Limits", "heading")
            sliders.limits(page)
            text.say("Follow a path", "heading")
            pair = controls.choose_pair(session, "pair")
            if pair and tree:
                scene.path(tree, *pair)
                paths = plan.paths(tree)
                stops = [plan.names[stop] for stop in paths.between(*pair)[1:-1]]
                figures = sentences.path(
                    paths.length_km[pair], paths.hops[pair], paths.delay_ms[pair]
                )
                text.pair(
                    f"{figures} round trip",
                    f"Through {units.listing(stops, 12)}" if stops else "A direct link",
                )
            elif tree:
                text.say("Choose two landings, here or on the globe.", "quiet")
        with st.popover(
            f"Assumed: \\${units.exact(plan.scenario.cost_per_km_usd)} per km",
            type="tertiary",
            key="assumed",
        ):
            assumptions.prices(session)

    def on_event(event: dict[str, Any]) -> None:
        if event["kind"] == "link":
            controls.remember_pair(session, "pair", *event["pair"])
        elif event["kind"] == "landing":
            controls.remember_end(session, "pair", event["name"])

    with left:
        globe.show(session, scene, page.verdict, on_event=on_event)


run("Network", draw)
