"""Settle the units of a routed design: place them, route again, and repeat while it helps.

This is a trust-region method. Each unit has a reach, which shrinks when the true routes belie what
the straight legs predicted for it.
"""

from collections.abc import Callable

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.network.problem import Edges
from planner.study.branching.measuring import Network, Surveyor
from planner.study.branching.placement import Legs, Placement
from planner.study.branching.problem import Terms
from planner.study.branching.surface import DECIMALS, moved

MOST_ROUNDS = 6

REACH_SHRINKAGE = 0.35
TRIES_FOR_ROOM = 5
BLAMED_SHARE = 0.3  # A unit is blamed if its surprise is this share of the largest.

# Paths aim this far inside their limits, to allow for the rounding of positions. A path that
# still comes out over aims further in by a share of its miss.
SPARE_KM = 0.004
SPARE_SHARE_OF_MISS = 0.5

# In choosing which design to go on from, a kilometre over a limit counts as this many of cable.
OVER_LIMIT_WEIGHT = 50.0

# A design is given up if it would lose even with this many times its predicted saving.
HOPE_FACTOR = 2.0

# No two nodes share a position, so that every link has a direction and can be drawn.
LEAST_GAP_KM = 0.005


def settle(
    surveyor: Surveyor, network: Network, to_beat_usd: float, offer: Callable[[Network], None]
) -> Network:
    """Return the cheapest placing found that meets the limits or, with none, the nearest miss.

    Every placing that is routed on the way goes to `offer`.
    """
    terms = surveyor.terms
    best = current = network
    reach_km = terms.effort.first_reach * terms.caps.typical_link_km
    unit_reach_km = np.full(len(network.units), reach_km)
    spare_km = np.full(len(network.over_km), SPARE_KM)
    for _ in range(MOST_ROUNDS):
        if surveyor.control.over():
            break
        placement = _place_with_room(surveyor, current, unit_reach_km, spare_km)
        saving_usd = -terms.usd_per_km * placement.link_change_km.sum()
        if current.cost_usd - max(HOPE_FACTOR * saving_usd, 0) > to_beat_usd:
            break
        if not _worth_routing(terms, best, current, placement, saving_usd):
            break

        trial = surveyor.network(placement.units, network.layout.edges)
        if trial is None:
            unit_reach_km = REACH_SHRINKAGE * np.minimum(unit_reach_km, placement.moved_km)
            continue
        spare_km += SPARE_SHARE_OF_MISS * np.maximum(trial.over_km, 0) * (placement.over_km <= 0)
        offer(trial)
        best = min(best, trial, key=_standing)
        if _merit_usd(terms, trial) < _merit_usd(terms, current):
            current = trial
        else:
            blamed = _blamed(terms, current, trial, placement)
            unit_reach_km[blamed] = REACH_SHRINKAGE * placement.moved_km[blamed]
    return best


def _standing(network: Network) -> tuple[float, float]:
    over_km = 0.0 if network.meets_limits else network.worst_over_km
    return over_km, network.cost_usd


def _merit_usd(terms: Terms, network: Network) -> float:
    return network.cost_usd + OVER_LIMIT_WEIGHT * terms.usd_per_km * network.worst_over_km


def _worth_routing(
    terms: Terms, best: Network, current: Network, placement: Placement, saving_usd: float
) -> bool:
    """Return whether a placement promises enough: a saving, or else much less over the limits."""
    if not best.meets_limits:
        return placement.over_km.max(initial=0.0) < current.worst_over_km / 2
    links_usd = best.cost_usd - terms.unit_usd * len(best.units)
    promised_usd = current.cost_usd - saving_usd
    return best.cost_usd - promised_usd > terms.effort.worth_routing_share * links_usd


def _place_with_room(
    surveyor: Surveyor, network: Network, reach_km: np.ndarray, spare_km: np.ndarray
) -> Placement:
    """Place the units, shortening in place the reach of any that would end up without room."""
    ground = surveyor.ground
    legs = Legs(surveyor.terms, network)
    for _ in range(TRIES_FOR_ROOM):
        placement = legs.place(reach_km, spare_km)
        units = ground.make_room(placement.units)
        cramped = ~ground.has_room(units)
        if not cramped.any():
            break
        reach_km[cramped] = REACH_SHRINKAGE * placement.moved_km[cramped]
    units[cramped] = network.units[cramped]
    return placement._replace(units=parted(surveyor.terms, units))


def parted(terms: Terms, units: np.ndarray) -> np.ndarray:
    """Return the units, each moved a few metres if it lies on a landing or an earlier unit."""
    nodes = np.vstack([terms.landings, units])
    for node in range(terms.landing_count, len(nodes)):
        while geodesic_km(nodes[node], nodes[:node]).min() < LEAST_GAP_KM:
            nodes[node] = moved(nodes[node : node + 1], 90, LEAST_GAP_KM).round(DECIMALS)
    return nodes[terms.landing_count :]


def _blamed(terms: Terms, before: Network, after: Network, placement: Placement) -> np.ndarray:
    """Return which units' routes came out much dearer, or longer, than predicted."""
    surprise_km = np.zeros(terms.landing_count + len(before.units))
    for edge, predicted_km in zip(before.layout.edges, placement.link_change_km):
        if edge in before.layout.routes:
            old = before.layout.routes[edge]
            new = after.layout.routes[edge]
            change_km = max(new.priced_km - old.priced_km, new.length_km - old.length_km)
            surprise_km[list(edge)] += abs(change_km - predicted_km)
    surprise_km = surprise_km[terms.landing_count :]
    return surprise_km >= BLAMED_SHARE * surprise_km.max()


def without_idle_units(surveyor: Surveyor, network: Network) -> Network:
    """Take out each unit whose cables could as cheaply meet at a landing next to it."""
    landing_count = surveyor.terms.landing_count
    for unit in reversed(range(landing_count, landing_count + len(network.units))):
        for landing in [a for a, b in network.layout.edges if b == unit and a < landing_count]:
            if not _might_be_idle(surveyor.terms, network, unit, landing):
                continue
            units = np.delete(network.units, unit - landing_count, axis=0)
            simpler = surveyor.network(units, _merged(network.layout.edges, unit, landing))
            if simpler and simpler.meets_limits and simpler.cost_usd <= network.cost_usd:
                network = simpler
                break
    return network


def _might_be_idle(terms: Terms, network: Network, unit: int, landing: int) -> bool:
    """Return False where great circles from the landing already cost more, to spare the router."""
    nodes = np.vstack([terms.landings, network.units])
    with_unit_usd = terms.unit_usd
    without_usd = terms.scenario.cost_per_end_usd  # The landing takes two ends for one.
    for edge, route in network.layout.routes.items():
        if unit in edge:
            other = sum(edge) - unit
            with_unit_usd += terms.usd_per_km * route.priced_km
            without_usd += terms.usd_per_km * float(geodesic_km(nodes[landing], nodes[other]))
    return without_usd <= with_unit_usd


def _merged(edges: Edges, unit: int, landing: int) -> Edges:
    """Return the edges with a unit's cables led to a landing, and later units renumbered."""
    number = np.arange(len(edges) + 1)
    number[unit + 1 :] -= 1
    number[unit] = landing
    ends = np.sort(number[np.array(edges)], axis=1).tolist()
    return tuple(sorted((a, b) for a, b in ends if a != b))
