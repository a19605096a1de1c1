"""The warning that a link goes a long way round, with the offer of a crossing."""

from collections.abc import Iterable

import streamlit as st

from planner import units
from planner.study.design import Cable
from planner.study.detours import detour_of
from planner.ui.frame.page import Page
from planner.ui.widgets import text


def warn(page: Page, cables: Iterable[Cable]) -> None:
    """Speak of the longest cable, of those between two landings, that goes far round."""
    plan = page.plan
    if not plan.scenario.on_seabed:
        return
    between_landings = [cable for cable in cables if max(cable.edge) < len(plan.names)]
    for cable in sorted(between_landings, key=lambda cable: -cable.length_km):
        if detour := detour_of(plan, cable):
            break
    else:
        return

    text.say(
        f"{plan.pair_name(*cable.edge)} goes a long way round: {units.km(detour.route_km)}, "
        f"where the great circle (the straight line) is {units.km(detour.great_circle_km)}.",
        "notice",
    )
    crossings = plan.scenario.crossings
    if detour.crossing and detour.crossing not in crossings:
        with_crossing = [*crossings, detour.crossing]
        st.button(
            f"Add an overland crossing of {units.km(detour.crossing_km)}",
            on_click=page.session.action(lambda now: now.changed(crossings=with_crossing)),
            key="cross_overland",
        )
