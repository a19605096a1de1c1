"""Limits from a list or a matrix."""

from typing import Any

from planner.earth.place_index import fold
from planner.files.check.pairs import checked_entries, landing_meant
from planner.files.parse.pairs.series import PairFile
from planner.files.parse.questions import Dialogue
from planner.files.parse.units import LIMIT_QUANTITIES
from planner.limit_kinds import LIMIT_KINDS
from planner.scenario.model import Scenario, checked

LIMITS = PairFile(
    what="limits",
    quantities=LIMIT_QUANTITIES,
    labels={key: kind.label for key, kind in LIMIT_KINDS.items()},
    unheaded=(),
    one_for_each_pair=False,
    anywhere=("all", "any", "everywhere", "every landing", "every other landing"),
    flag="after_cut",
)
_EXAMPLE = {"max_km": 1500, "max_hops": 3}


def read_limits(data: bytes, scenario: Scenario, dialogue: Dialogue) -> list[dict[str, Any]]:
    """Return limits as a scenario holds them. They name only the scenario's places."""
    if scenario.has_sites:  # A limit names a place, and any one of its sites stands for it.
        sites = (scenario.landings[first] for first, *_ in scenario.places.values())
        landings = [{"name": each.place, "lat": each.lat, "lon": each.lon} for each in sites]
        scenario = checked({"routing": scenario.routing, "landings": landings})
    limits = checked_entries(data, LIMITS, scenario, dialogue)
    known = set(scenario.names)
    names = dict.fromkeys(limit[end] for limit in limits for end in ("a", "b"))
    meant = {
        name: landing_meant(name, "limit", scenario, dialogue)
        for name in names
        if fold(name) or name in known
    }
    for limit in limits:
        limit["a"], limit["b"] = meant.get(limit["a"]), meant.get(limit["b"])
        if LIMITS.flag in limit:
            limit[LIMITS.flag] = True
    scenario.changed(limits=limits)  # Raises if one cannot be used.
    return limits


def limit_rows(scenario: Scenario) -> list[list[Any]]:
    """Return the limits as a table that reads back or, if there are none, an example of one."""
    rows = [[limit.a, limit.b, *map(limit.bounds.get, LIMIT_KINDS)] for limit in scenario.limits]
    pair = list(scenario.places)[:2] if len(scenario.places) > 1 else ["Marseille", "Algiers"]
    example: list[Any] = [*pair, *map(_EXAMPLE.get, LIMIT_KINDS)]
    header = ["from", "to", *LIMIT_KINDS]
    if scenario.is_protected:
        header.append(LIMITS.flag)
        for row, limit in zip(rows, scenario.limits):
            row.append("yes" if limit.after_cut else "no")
    return [header, *(rows or [example])]
