"""Turn a scenario and its routes into the problem that the tree methods solve."""

import itertools
from collections.abc import Callable

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.routing.route import NoRoute, Route
from planner.scenario.model import Scenario
from planner.trees.problem import CandidateLinks, PathLimit, Problem


def candidate_links(
    scenario: Scenario, route: Callable[[int, int], Route | NoRoute | None]
) -> CandidateLinks:
    size = len(scenario.landings)
    length, cost = np.full((2, size, size), np.inf)
    if scenario.routing == "table":
        number = {name: number for number, name in enumerate(scenario.names)}
        for link in scenario.links:
            price = (
                link.length_km * scenario.cost_per_km_usd
                if link.cost_usd is None
                else link.cost_usd
            )
            length[number[link.a], number[link.b]], cost[number[link.a], number[link.b]] = (
                link.length_km,
                price,
            )
    elif scenario.routing == "great-circle":
        points = np.array([landing.position for landing in scenario.landings]).reshape(-1, 2)
        a, b = np.triu_indices(size, 1)
        length[a, b] = geodesic_km(points[a], points[b]) * slack(scenario)
        cost = length * scenario.cost_per_km_usd
    else:
        for pair in itertools.combinations(range(size), 2):
            if isinstance(found := route(*pair), Route):
                length[pair], cost[pair] = figures_of(scenario, found)
    return CandidateLinks(np.minimum(length, length.T), np.minimum(cost, cost.T))


def slack(scenario: Scenario) -> float:
    """Return the cable laid for each kilometre of computed route."""
    return 1 + scenario.allowance_percent / 100


def figures_of(scenario: Scenario, route: Route) -> tuple[float, float]:
    """Return the length and the cost of cable along a route."""
    return route.length_km * slack(scenario), route.priced_km * slack(
        scenario
    ) * scenario.cost_per_km_usd


def repeaters(scenario: Scenario, length_km: float) -> int:
    """Return how many repeaters keep every span of a link within the spacing, if the link needs any."""
    return (
        0
        if length_km <= scenario.unrepeatered_km
        else int(np.ceil(length_km / scenario.repeater_spacing_km)) - 1
    )


def problem_of(scenario: Scenario, candidates: CandidateLinks) -> Problem:
    number = {name: number for number, name in enumerate(scenario.names)}
    limits = (
        PathLimit(number.get(limit.a or ""), number.get(limit.b or ""), limit.bounds)
        for limit in scenario.limits
    )
    require = tuple((number[pair.a], number[pair.b]) for pair in scenario.require)
    forbid = tuple((number[pair.a], number[pair.b]) for pair in scenario.forbid)
    return Problem(candidates, tuple(limits), require, forbid, scenario.hop_delay_ms)
