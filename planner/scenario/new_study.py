"""The two sets of assumptions, and the study that New starts from."""

from typing import Any

from planner.scenario.model import PriceRange, Scenario
from planner.scenario.route_settings import BUILT_ROUTING

LIKE_BUILT_CABLES = "Like built cables"
AS_IN_THE_PAPER = "As in the paper"

# No public source gives the price of a branching unit, so this is an assumption.
UNIT_COST_USD = 1_500_000
# Assumptions too: a unit lies below most anchors and trawls, and within a repair ship's reach.
UNIT_DEPTHS = {"min_depth_m": 30, "max_depth_m": 6000}
USUAL_SEPARATION_KM = 10

# docs/prices.md says which of these are fitted, to what, and how well.
BUILT_PRICES: dict[str, Any] = {
    "cost_per_km_usd": 30_000,
    "cost_per_end_usd": 500_000,
    "fixed_cost_usd": 8_000_000,
    "price_range": PriceRange(low=0.55, high=2),
}

_BUILT = {**BUILT_ROUTING, **BUILT_PRICES}
# The paper's assumptions are what a file means by leaving the keys out.
_PAPER = {key: Scenario.model_fields[key].default for key in _BUILT}
ASSUMPTION_SETS = {LIKE_BUILT_CABLES: _BUILT, AS_IN_THE_PAPER: _PAPER}
# The routings that go with each set. No cable is built along a great circle, over land and all.
_ROUTINGS = {
    LIKE_BUILT_CABLES: (_BUILT["routing"], "fast-marching", "table"),
    AS_IN_THE_PAPER: (_PAPER["routing"], "fast-marching", "table", "great-circle"),
}


def new_study() -> Scenario:
    return Scenario(landings=(), separation_km=USUAL_SEPARATION_KM, **_BUILT)


def with_assumptions(scenario: Scenario, name: str) -> Scenario:
    """Return the study under one of the `ASSUMPTION_SETS`.

    A routing that goes with the set stays, and so do crossings that the user has changed.
    """
    values = dict(ASSUMPTION_SETS[name])
    if scenario.routing in _ROUTINGS[name]:
        del values["routing"]
    if all(scenario.crossings != each["crossings"] for each in ASSUMPTION_SETS.values()):
        del values["crossings"]
    return scenario.changed(**values)


def assumption_set(scenario: Scenario) -> str | None:
    """Return the name of the set that the study follows, or None if it has figures of its own."""
    keys = _BUILT.keys() - {"routing", "crossings"}
    for name, values in ASSUMPTION_SETS.items():
        routing_agrees = scenario.routing in _ROUTINGS[name]
        if routing_agrees and all(getattr(scenario, key) == values[key] for key in keys):
            return name
    return None
