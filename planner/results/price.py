"""A design's total taken apart, and the range that a real project's cost may lie in."""

from typing import NamedTuple

from planner import units
from planner.scenario.model import Scenario
from planner.scenario.new_study import BUILT_PRICES
from planner.study.design import Cable, Design
from planner.study.plan import Plan

PLAIN = "Plain cable"
DIFFICULT = "Difficult seabed"
LAND = "Land"
ALLOWANCE = "Allowance"
ENDS = "Ends ashore"
OWN_PRICES = "Links at your own prices"
UNITS = "Branching units"
FIXED = "Fixed cost"
_ORDER = (PLAIN, DIFFICULT, LAND, ALLOWANCE, ENDS, OWN_PRICES, UNITS, FIXED)

_NO_RANGE = (1, 1)
RANGE_DIGITS = 2  # significant digits: more would claim a precision that the range does not have


class Share(NamedTuple):
    label: str
    cost_usd: float


def breakdown(plan: Plan, design: Design) -> list[Share]:
    """Return the parts of a design's total that are not zero. They add up to it."""
    scenario = plan.scenario
    totals = dict.fromkeys(_ORDER, 0.0)
    own_prices = set()
    if scenario.routing == "table":
        own_prices = {link.ends for link in scenario.links if link.cost_usd is not None}
    for cable in design.cables:
        if {design.nodes[end].name for end in cable.edge} in own_prices:
            totals[OWN_PRICES] += cable.cost_usd
            continue
        totals[ENDS] += design.ends_ashore(cable) * scenario.cost_per_end_usd
        for label, priced_km in _priced_km(scenario, cable).items():
            totals[label] += priced_km * scenario.cost_per_km_usd
    if scenario.branching_units:
        totals[UNITS] = len(design.units) * scenario.branching_units.cost_usd
    totals[FIXED] = design.fixed_cost_usd
    return [Share(label, usd) for label, usd in totals.items() if abs(usd) >= units.SAME_USD]


def _priced_km(scenario: Scenario, cable: Cable) -> dict[str, float]:
    """Return the parts of a cable, each as the length of plain cable that would cost as much."""
    if scenario.routing == "table":
        return {PLAIN: cable.length_km}
    route = cable.route
    at_sea_km = route.length_km - route.land_km
    return {
        PLAIN: at_sea_km,
        DIFFICULT: route.priced_km - route.land_priced_km - at_sea_km,
        LAND: route.land_priced_km,
        ALLOWANCE: route.priced_km * scenario.allowance_percent / 100,
    }


def written_breakdown(plan: Plan, design: Design) -> list[tuple[str, str]]:
    """Return the breakdown as text, rounded so that the figures shown add up to the total shown."""
    shares = breakdown(plan, design)
    amounts = units.usd_parts([share.cost_usd for share in shares])
    return [(share.label, amount) for share, amount in zip(shares, amounts)]


def range_multiples(scenario: Scenario) -> tuple[float, float]:
    """Return the ends of the range as multiples of a total.

    The fitted range was measured on routes at sea, and says nothing of great circles.
    """
    if scenario.routing == "great-circle" and scenario.price_range == BUILT_PRICES["price_range"]:
        return _NO_RANGE
    return scenario.price_range.low, scenario.price_range.high


def price_range(scenario: Scenario, cost_usd: float) -> str:
    """Return the range round a total, or "" if the study assumes none.

    Only totals have one. Two designs' errors go together, so their difference is one figure.
    """
    multiples = range_multiples(scenario)
    if multiples == _NO_RANGE or not cost_usd:
        return ""
    ends_usd = [multiple * cost_usd for multiple in multiples]
    low, high = (
        units.usd(float(f"{end:.{RANGE_DIGITS}g}")).replace(".0M", "M") for end in ends_usd
    )
    return f"{low} to {high}"
