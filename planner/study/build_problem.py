"""Turn a scenario and its routes into the problem that an engine solves."""

from collections.abc import Sequence

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.network.problem import CandidateLinks, Edges, ExistingLink, PathLimit, Problem
from planner.scenario.entries import Existing, Landing, Pair
from planner.scenario.model import Scenario
from planner.sites.problem import NO_LINK
from planner.study.pricing import ENDS_OF_A_LINK, laid_per_km


def links_from_table(scenario: Scenario) -> CandidateLinks:
    """Return the user's own links. A cost that the table gives is the link's whole cost."""
    size = len(scenario.landings)
    length_km = np.full((size, size), np.inf)
    cost_usd = np.full((size, size), np.inf)
    number = {name: at for at, name in enumerate(scenario.names)}
    for link in scenario.links:
        a, b = number[link.a], number[link.b]
        price_usd = link.cost_usd
        if price_usd is None:
            price_usd = link.length_km * scenario.cost_per_km_usd + _ends_usd(scenario)
        length_km[a, b] = length_km[b, a] = link.length_km
        cost_usd[a, b] = cost_usd[b, a] = price_usd
    return CandidateLinks(length_km, cost_usd)


def links_on_great_circles(scenario: Scenario) -> CandidateLinks:
    points = np.array([landing.position for landing in scenario.landings]).reshape(-1, 2)
    a, b = np.triu_indices(len(points), 1)
    length_km = np.full((len(points), len(points)), np.inf)
    length_km[a, b] = length_km[b, a] = geodesic_km(points[a], points[b])
    return links_along_routes(scenario, length_km, length_km)


def links_along_routes(
    scenario: Scenario, length_km: np.ndarray, priced_km: np.ndarray
) -> CandidateLinks:
    """Return the links along routes of these lengths: `pricing.link_cost_usd` for every pair."""
    laid = laid_per_km(scenario)
    cost_usd = priced_km * laid * scenario.cost_per_km_usd + _ends_usd(scenario)
    return CandidateLinks(length_km * laid, cost_usd)


def problem_of(
    scenario: Scenario, landings: Sequence[Landing], candidates: CandidateLinks
) -> Problem:
    """Return the problem among some landings, which hold at least one site of each place."""
    number = {landing.name: at for at, landing in enumerate(landings)}
    site_of = {landing.place: at for at, landing in enumerate(landings)}
    place = {name: site_of[place] for name, place in scenario.place_of.items()}
    limits = tuple(
        PathLimit(place.get(limit.a or ""), place.get(limit.b or ""), limit.bounds, limit.after_cut)
        for limit in scenario.limits
    )

    def edges(pairs: Sequence[Pair]) -> Edges:
        return tuple(
            (number[pair.a], number[pair.b]) if pair.ends <= number.keys() else NO_LINK
            for pair in pairs
        )

    def figures(by_landing: list[float]) -> tuple[float, ...]:
        return tuple(by_landing) if any(by_landing) else ()

    return Problem(
        candidates,
        limits,
        edges(scenario.require),
        edges(scenario.forbid),
        scenario.hop_delay_ms,
        loops=scenario.allows_loops,
        existing=tuple(link for _, link in existing_links(scenario, landings, candidates)),
        gateways=tuple(at for at, landing in enumerate(landings) if landing.gateway),
        twins=scenario.on_seabed,
        landings_usd=figures([landing.cost_usd for landing in landings]),
        backhaul_km=figures([landing.backhaul_km for landing in landings]),
    )


def existing_links(
    scenario: Scenario, landings: Sequence[Landing], candidates: CandidateLinks
) -> list[tuple[Existing, ExistingLink]]:
    """Return the existing cables among some landings. One with no length or route is left out."""
    number = {landing.name: at for at, landing in enumerate(landings)}
    found = []
    for cable in (each for each in scenario.existing if each.ends <= number.keys()):
        a, b = number[cable.a], number[cable.b]
        length_km = candidates.length_km[a, b] if cable.length_km is None else cable.length_km
        if length_km < np.inf:
            is_lease = cable.cost_usd is not None
            found.append(
                (cable, ExistingLink(a, b, float(length_km), cable.cost_usd or 0, is_lease))
            )
    return found


def _ends_usd(scenario: Scenario) -> float:
    return ENDS_OF_A_LINK * scenario.cost_per_end_usd
