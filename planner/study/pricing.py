"""From a route to the cable that is laid along it, and what that costs."""

import math

from planner.routing.route import Route
from planner.scenario.model import Scenario

ENDS_OF_A_LINK = 2


def laid_per_km(scenario: Scenario) -> float:
    """Return the cable laid for each kilometre of computed route."""
    return 1 + scenario.allowance_percent / 100


def cable_km(scenario: Scenario, route: Route) -> float:
    return route.length_km * laid_per_km(scenario)


def link_cost_usd(scenario: Scenario, route: Route, ends_ashore: int = ENDS_OF_A_LINK) -> float:
    """Return the cost of a link. An end at a branching unit is not ashore."""
    cable_usd = route.priced_km * laid_per_km(scenario) * scenario.cost_per_km_usd
    return cable_usd + ends_ashore * scenario.cost_per_end_usd


def repeaters(scenario: Scenario, length_km: float) -> int:
    """Return how many repeaters keep every span of a link within the spacing, if it needs any."""
    if length_km <= scenario.unrepeatered_km:
        return 0
    spans = math.ceil(length_km / scenario.repeater_spacing_km)
    return spans - 1
