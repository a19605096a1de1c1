"""Settle the units of a routed design: place them, route again, and repeat while it helps.

This is a trust-region method. Each unit has a reach, which shrinks when the true routes belie what
the straight legs predicted for it.
"""

from collections.abc import Callable

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.network.problem import Edges
from planner.study.branching.measuring import LayoutRouter, MeasuredLayout
from planner.study.branching.placement import Legs, Placement
from planner.study.branching.problem import UnitProblem
from planner.study.branching.surface import DECIMALS, moved

MAX_ROUNDS = 6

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
MIN_GAP_KM = 0.005


def settle(
    router: LayoutRouter,
    measured: MeasuredLayout,
    to_beat_usd: float,
    offer: Callable[[MeasuredLayout], None],
) -> MeasuredLayout:
    """Return the cheapest placing found that meets the limits or, with none, the nearest miss.

    Every placing that is routed on the way goes to `offer`.
    """
    unit_problem = router.unit_problem
    best = current = measured
    reach_km = unit_problem.effort.first_reach * unit_problem.caps.typical_link_km
    unit_reach_km = np.full(len(measured.units), reach_km)
    spare_km = np.full(len(measured.over_km), SPARE_KM)
    for _ in range(MAX_ROUNDS):
        if router.control.over():
            break
        placement = _place_with_room(router, current, unit_reach_km, spare_km)
        saving_usd = -unit_problem.usd_per_km * placement.link_change_km.sum()
        if current.cost_usd - max(HOPE_FACTOR * saving_usd, 0) > to_beat_usd:
            break
        if not _worth_routing(unit_problem, best, current, placement, saving_usd):
            break

        trial = router.routed(placement.units, measured.layout.edges)
        if trial is None:
            unit_reach_km = REACH_SHRINKAGE * np.minimum(unit_reach_km, placement.moved_km)
            continue
        spare_km += SPARE_SHARE_OF_MISS * np.maximum(trial.over_km, 0) * (placement.over_km <= 0)
        offer(trial)
        best = min(best, trial, key=_standing)
        if _merit_usd(unit_problem, trial) < _merit_usd(unit_problem, current):
            current = trial
        else:
            blamed = _blamed(unit_problem, current, trial, placement)
            unit_reach_km[blamed] = REACH_SHRINKAGE * placement.moved_km[blamed]
    return best


def _standing(measured: MeasuredLayout) -> tuple[float, float]:
    over_km = 0.0 if measured.meets_limits else measured.worst_over_km
    return over_km, measured.cost_usd


def _merit_usd(unit_problem: UnitProblem, measured: MeasuredLayout) -> float:
    return measured.cost_usd + OVER_LIMIT_WEIGHT * unit_problem.usd_per_km * measured.worst_over_km


def _worth_routing(
    unit_problem: UnitProblem,
    best: MeasuredLayout,
    current: MeasuredLayout,
    placement: Placement,
    saving_usd: float,
) -> bool:
    """Return whether a placement promises enough: a saving, or else much less over the limits."""
    if not best.meets_limits:
        return placement.over_km.max(initial=0.0) < current.worst_over_km / 2
    links_usd = best.cost_usd - unit_problem.unit_usd * len(best.units)
    promised_usd = current.cost_usd - saving_usd
    return best.cost_usd - promised_usd > unit_problem.effort.worth_routing_share * links_usd


def _place_with_room(
    router: LayoutRouter, measured: MeasuredLayout, reach_km: np.ndarray, spare_km: np.ndarray
) -> Placement:
    """Place the units, shortening in place the reach of any that would end up without room."""
    surface = router.surface
    legs = Legs(router.unit_problem, measured)
    for _ in range(TRIES_FOR_ROOM):
        placement = legs.place(reach_km, spare_km)
        units = surface.make_room(placement.units)
        cramped = ~surface.has_room(units)
        if not cramped.any():
            break
        reach_km[cramped] = REACH_SHRINKAGE * placement.moved_km[cramped]
    units[cramped] = measured.units[cramped]
    return placement._replace(units=parted(router.unit_problem, units))


def parted(unit_problem: UnitProblem, units: np.ndarray) -> np.ndarray:
    """Return the units, each moved a few metres if it lies on a landing or an earlier unit."""
    nodes = np.vstack([unit_problem.landings, units])
    for node in range(unit_problem.landing_count, len(nodes)):
        while geodesic_km(nodes[node], nodes[:node]).min() < MIN_GAP_KM:
            nodes[node] = moved(nodes[node : node + 1], 90, MIN_GAP_KM).round(DECIMALS)
    return nodes[unit_problem.landing_count :]


def _blamed(
    unit_problem: UnitProblem, before: MeasuredLayout, after: MeasuredLayout, placement: Placement
) -> np.ndarray:
    """Return which units' routes came out much dearer, or longer, than predicted."""
    surprise_km = np.zeros(unit_problem.landing_count + len(before.units))
    for edge, predicted_km in zip(before.layout.edges, placement.link_change_km):
        if edge in before.layout.routes:
            old = before.layout.routes[edge]
            new = after.layout.routes[edge]
            change_km = max(new.priced_km - old.priced_km, new.length_km - old.length_km)
            surprise_km[list(edge)] += abs(change_km - predicted_km)
    surprise_km = surprise_km[unit_problem.landing_count :]
    return surprise_km >= BLAMED_SHARE * surprise_km.max()


def without_idle_units(router: LayoutRouter, measured: MeasuredLayout) -> MeasuredLayout:
    """Take out each unit whose cables could as cheaply meet at a landing next to it."""
    landing_count = router.unit_problem.landing_count
    for unit in reversed(range(landing_count, landing_count + len(measured.units))):
        for landing in [a for a, b in measured.layout.edges if b == unit and a < landing_count]:
            if not _might_be_idle(router.unit_problem, measured, unit, landing):
                continue
            units = np.delete(measured.units, unit - landing_count, axis=0)
            simpler = router.routed(units, _merged(measured.layout.edges, unit, landing))
            if simpler and simpler.meets_limits and simpler.cost_usd <= measured.cost_usd:
                measured = simpler
                break
    return measured


def _might_be_idle(
    unit_problem: UnitProblem, measured: MeasuredLayout, unit: int, landing: int
) -> bool:
    """Return False where great circles from the landing already cost more, to spare the router."""
    nodes = np.vstack([unit_problem.landings, measured.units])
    with_unit_usd = unit_problem.unit_usd
    without_usd = unit_problem.scenario.cost_per_end_usd  # The landing takes two ends for one.
    for edge, route in measured.layout.routes.items():
        if unit in edge:
            other = sum(edge) - unit
            with_unit_usd += unit_problem.usd_per_km * route.priced_km
            without_usd += unit_problem.usd_per_km * float(
                geodesic_km(nodes[landing], nodes[other])
            )
    return without_usd <= with_unit_usd


def _merged(edges: Edges, unit: int, landing: int) -> Edges:
    """Return the edges with a unit's cables led to a landing, and later units renumbered."""
    number = np.arange(len(edges) + 1)
    number[unit + 1 :] -= 1
    number[unit] = landing
    ends = np.sort(number[np.array(edges)], axis=1).tolist()
    return tuple(sorted((a, b) for a, b in ends if a != b))
