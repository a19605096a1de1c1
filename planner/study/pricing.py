"""From a route to the cable that is laid along it, and what that costs."""

import math

from planner.network.problem import Edge
from planner.routing.route import Route
from planner.scenario.model import Scenario
from planner.study.design import Cable

ENDS_OF_A_LINK = 2

# The parts of a price, as pages and exports name them.
PLAIN = "Plain cable"
DIFFICULT = "Difficult seabed"
LAND = "Land"
ALLOWANCE = "Allowance"
ENDS = "Ends ashore"
OWN_PRICES = "Links at your own prices"
LEASES = "Leases"
UNITS = "Branching units"
STATIONS = "Stations and backhaul"
FIXED = "Fixed cost"
PARTS = (PLAIN, DIFFICULT, LAND, ALLOWANCE, ENDS, OWN_PRICES, LEASES, UNITS, STATIONS, FIXED)


def laid_per_km(scenario: Scenario) -> float:
    """Return the cable laid for each kilometre of computed route."""
    return 1 + scenario.allowance_percent / 100


def cable_km(scenario: Scenario, route: Route) -> float:
    return route.length_km * laid_per_km(scenario)


def link_cost_usd(scenario: Scenario, route: Route, ends_ashore: int = ENDS_OF_A_LINK) -> float:
    """Return the cost of a link. An end at a branching unit is not ashore."""
    cable_usd = route.priced_km * laid_per_km(scenario) * scenario.cost_per_km_usd
    return cable_usd + ends_ashore * scenario.cost_per_end_usd


def parts_usd(
    scenario: Scenario, route: Route, ends_ashore: int = ENDS_OF_A_LINK
) -> dict[str, float]:
    """Return `link_cost_usd` taken apart."""
    at_sea_km = route.length_km - route.land_km
    priced_km = {
        PLAIN: at_sea_km,
        DIFFICULT: route.priced_km - route.land_priced_km - at_sea_km,
        LAND: route.land_priced_km,
        ALLOWANCE: route.priced_km * scenario.allowance_percent / 100,
    }
    parts = {label: km * scenario.cost_per_km_usd for label, km in priced_km.items()}
    return parts | {ENDS: ends_ashore * scenario.cost_per_end_usd}


def cable_along(
    scenario: Scenario, edge: Edge, route: Route, ends_ashore: int = ENDS_OF_A_LINK
) -> Cable:
    """Return a new cable, priced from its route alone."""
    cost_usd = link_cost_usd(scenario, route, ends_ashore)
    parts = parts_usd(scenario, route, ends_ashore)
    return Cable(*edge, cable_km(scenario, route), cost_usd, route, parts)


def repeaters(scenario: Scenario, length_km: float) -> int:
    """Return how many repeaters keep every span of a link within the spacing, if it needs any."""
    if length_km <= scenario.unrepeatered_km:
        return 0
    spans = math.ceil(length_km / scenario.repeater_spacing_km)
    return spans - 1
