"""A design's total taken apart, and the range that a real project's cost may lie in."""

from typing import NamedTuple

from planner import units
from planner.scenario.model import Scenario
from planner.scenario.new_study import BUILT_PRICES
from planner.study import pricing
from planner.study.design import Design
from planner.study.plan import Plan

_NO_RANGE = (1, 1)
RANGE_DIGITS = 2  # significant digits: more would claim a precision that the range does not have


class Share(NamedTuple):
    label: str
    cost_usd: float


def breakdown(plan: Plan, design: Design) -> list[Share]:
    """Return the parts of a design's total that are not zero. They add up to it."""
    totals = dict.fromkeys(pricing.PARTS, 0.0)
    for cable in design.cables:
        for label, part_usd in cable.parts_usd.items():
            totals[label] += part_usd
    totals[pricing.UNITS] = len(design.units) * design.problem.unit_cost_usd
    totals[pricing.STATIONS] = sum(design.problem.landings_usd)
    totals[pricing.FIXED] = design.fixed_cost_usd
    return [Share(label, usd) for label, usd in totals.items() if abs(usd) >= units.SAME_USD]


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
    return " to ".join(map(_rough, ends_usd))


def about(scenario: Scenario, cost_usd: float) -> str:
    """Return a total for a headline. One that has a range gets no more digits than that has."""
    if range_multiples(scenario) == _NO_RANGE or not cost_usd:
        return units.usd(cost_usd)
    return f"about {_rough(cost_usd)}"


def _rough(cost_usd: float) -> str:
    return units.usd(float(f"{cost_usd:.{RANGE_DIGITS}g}")).replace(".0M", "M")
