"""Adding hazards: the ready-made ones, and pointing out those that the design crosses."""

import functools

from planner.errors import quoted
from planner.results import risks
from planner.scenario import edits
from planner.scenario.entries import Zone
from planner.scenario.known_hazards import ROUGH
from planner.study.sea import exposure
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, layout, text


def add(session: Session, zone: Zone) -> None:
    if any(each.geometry == zone.geometry and each.hazard for each in session.scenario.zones):
        return
    if session.edit(lambda scenario: edits.add_zone(scenario, zone)):
        said = f"{quoted(zone.name)} is now a hazard."
        if not session.scenario.is_protected:
            said += " It changes the design once you switch on “Survive any one cut”."
        session.say("notice", said)


def point_out(page: Page) -> None:
    crossed = (
        exposure.known_hazards_crossed(page.plan, page.recommended) if page.recommended else {}
    )
    with layout.passing():
        for zone, cables in crossed.items():
            text.say(risks.known_hazard(zone.name, cables), "notice")
            take = functools.partial(add, page.session, zone)
            controls.button("Add its rough outline as a hazard", f"known_{zone.name}", take)


def picker(page: Page) -> None:
    controls.picker(
        "Add a place where several cables have failed at once",
        "known_hazard",
        exposure.known_hazards_left(page.plan),
        functools.partial(add, page.session),
        format_func=lambda zone: zone.name,
    )
    text.say(ROUGH, "quiet")
