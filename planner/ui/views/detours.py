"""The warning that a link goes a long way round, with the offer of a crossing."""

from collections.abc import Iterable

from planner import units
from planner.scenario.model import Scenario
from planner.study.design import Cable
from planner.study.detours import detour_of
from planner.ui.frame.page import Page
from planner.ui.widgets import controls, text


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
        f"{plan.pair_name(*cable.edge)} goes a long way round: "
        f"{units.km(cable.length_km)} of cable, "
        f"where the great circle (the straight line) is {units.km(detour.great_circle_km)}.",
        "notice",
    )
    crossing = detour.crossing

    def with_crossing(now: Scenario) -> Scenario:
        return now.changed(crossings=list(dict.fromkeys([*now.crossings, crossing])))

    if crossing and crossing not in plan.scenario.crossings:
        label = f"Add an overland route of {units.km(detour.crossing_km)}"
        controls.button(label, "cross_overland", page.session.action(with_crossing), crossing)
