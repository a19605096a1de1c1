"""What it costs to go round the study's zones, and to keep out of countries' waters."""

from planner import units
from planner.exports.decision import Figure, Finding
from planner.exports.decision.limits import SAVING
from planner.results import basis
from planner.scenario.model import Scenario
from planner.study.briefing import Briefing
from planner.study.what_if.prices import KEPT_OUT, ZONES


def price_of_restrictions(briefing: Briefing) -> Finding | None:
    results = briefing.results
    restricted = results.recommended
    if not (restricted and briefing.unrestricted):
        return None
    rows = []
    answers = []
    for key, free in briefing.unrestricted.items():
        saving = Figure.between(restricted.cost_usd, free.cost_usd)
        proven = restricted.proven and free.proven
        answers.append(_answer(key, saving, proven))
        rows.append(
            {
                "Restriction": _name(results.plan.scenario, key),
                "Network without it ($)": free.cost_usd,
                SAVING: saving,
                "Remark": None if proven else "Not proven",
            }
        )
    return Finding("What the detours cost", " ".join(answers), rows)


def _name(scenario: Scenario, key: str) -> str:
    if key == ZONES:
        return units.listing(
            [f"{zone.name} ({basis.zone_effect(zone)})" for zone in scenario.zones]
        )
    return f"Keeping out of the waters of {units.listing(list(scenario.keep_out_of))}"


def _answer(key: str, saving: Figure, proven: bool) -> str:
    subject = {ZONES: "The zones", KEPT_OUT: "The waters kept out of"}[key]
    if saving.value <= -units.SAME_USD:  # A longer shortest path loosens a stretch limit.
        effect = f"take off {units.usd(-saving.value)}"
    elif saving.value < units.SAME_USD:
        effect = "add nothing"
    else:
        effect = f"add {saving.written}"
    return f"{subject} {effect}." if proven else f"{subject} may {effect}."
