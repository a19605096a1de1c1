"""A problem as the arrays that compiled code reads.

A limit becomes one *demand* for each landing that its paths start from, so that one search serves
all of that landing's targets. Demand 0 is that every landing is joined to the first.
"""

from typing import NamedTuple

import numpy as np

from planner.limit_kinds import DELAY, HOPS, LENGTH, STRETCH
from planner.mesh.problem import MeshProblem, OfferedCable, Presence
from planner.network.problem import PathLimit
from planner.network.tolerance import TOLERANCE
from planner.units import FIBRE_MS_PER_KM

ANY_KM = 1e300  # A budget that every path meets. It is finite, so that no path at all does not.
NO_KM = -0.5  # a budget that no path meets
NOT_A_TARGET = -1.0


class Offer(NamedTuple):
    """The cables, and after them the ways between gateways. Arcs 2c and 2c + 1 run along cable c.

    A cut is numbered as the cable that it takes, or as `len(km)` plus the number of its hazard.
    """

    head: np.ndarray  # the landing that an arc enters; it leaves `head[arc ^ 1]`
    km: np.ndarray
    cost: np.ndarray  # 0 for a fixed cable, since no choice changes what it costs
    fixed: np.ndarray  # whether every design has it
    allowed: np.ndarray
    cable_count: int  # without the ways between gateways
    hazard_takes: np.ndarray  # [hazard, cable]
    hazard_excuses: np.ndarray  # [hazard, landing]


class Demands(NamedTuple):
    """A path's weight is its length and a toll for each hop. It *fits* if that is in both budgets.

    Where one weight cannot stand for all the bounds, a search has a layer for each count of hops.
    """

    source: np.ndarray
    after_cut: np.ndarray
    bounded: np.ndarray  # If not, the ways between gateways serve it.
    toll_km: np.ndarray
    layers: np.ndarray
    target_budget: np.ndarray  # [demand, landing], or NOT_A_TARGET
    layer_budget: np.ndarray  # [demand, layer]
    least_degree: np.ndarray  # of each landing, in any design


class PathScratch(NamedTuple):
    """Working space. A *state* is a landing in a layer: `layer * landing_count + landing`."""

    first_arc: np.ndarray  # out of each landing, in the network being searched; -1 for none
    next_arc: np.ndarray  # out of the same landing
    absent: np.ndarray  # cables that are in those lists, and are to be passed over
    distance: np.ndarray  # [side, state]: from the source, and from the target
    arc_in: np.ndarray  # the last arc on the way to each state
    queue: np.ndarray
    queued: np.ndarray
    in_use: np.ndarray  # cables whose cut could break the demand being checked
    work: np.ndarray  # One number: the arcs looked at so far. It is the same in every run.


class Arrays(NamedTuple):
    offer: Offer
    demands: Demands
    scratch: PathScratch


def arrays_of(problem: MeshProblem) -> Arrays:
    offer, demands = _offer(problem), _demands(problem)
    states = problem.landing_count * int(demands.layers.max())
    scratch = PathScratch(
        first_arc=np.empty(problem.landing_count, np.int64),
        next_arc=np.empty(len(offer.head), np.int64),
        absent=np.zeros(len(offer.km), bool),
        distance=np.empty((2, states)),
        arc_in=np.empty(states, np.int64),
        queue=np.empty(states + 1, np.int64),
        queued=np.zeros(states, bool),
        in_use=np.zeros(len(offer.km), bool),
        work=np.zeros(1, np.int64),
    )
    return Arrays(offer, demands, scratch)


def _offer(problem: MeshProblem) -> Offer:
    gateways = problem.gateways
    outside = [
        OfferedCable(gateways[0], other, 0.0, 0.0, Presence.ALWAYS) for other in gateways[1:]
    ]
    cables = [*problem.cables, *outside]
    fixed = np.array([cable.presence != Presence.OPTIONAL for cable in cables], bool)
    takes = np.zeros((len(problem.hazards), len(cables)), bool)
    excuses = np.zeros((len(problem.hazards), problem.landing_count), bool)
    for number, hazard in enumerate(problem.hazards):
        takes[number, list(hazard.cables)] = True
        excuses[number, list(hazard.excused)] = True
    return Offer(
        head=np.array([end for cable in cables for end in (cable.b, cable.a)], np.int64),
        km=np.array([cable.length_km for cable in cables], float),
        cost=np.where(fixed, 0.0, [cable.cost_usd for cable in cables]),
        fixed=fixed,
        allowed=np.append(problem.allowed, np.ones(len(outside), bool)) | fixed,
        cable_count=len(problem.cables),
        hazard_takes=takes,
        hazard_excuses=excuses,
    )


def _demands(problem: MeshProblem) -> Demands:
    count = problem.landing_count
    rows = []
    least_degree = np.ones(count, np.int64)
    for limit in (PathLimit(0, None, {}), *problem.limits):
        a, b = limit.pairs(count)
        sources = np.unique(a)
        if limit.a is None and not limit.bounds:
            # Landings that are joined to one landing are joined to each other, so one source
            # is enough, as long as no hazard excuses it.
            excused = {landing for hazard in problem.hazards for landing in hazard.excused}
            steady = [source for source in sources if source not in excused]
            sources = sources[: steady[0] + 1] if steady else sources
        for source in sources:
            targets = b[(a == source) & (b != source)]
            for extra_km, alike in _by_backhaul(limit, problem, source, targets):
                toll_km, by_layer = _layer_budgets(limit.bounds, problem, extra_km)
                by_target = np.full(count, NOT_A_TARGET)
                by_target[alike] = _target_budgets(limit.bounds, problem, source, alike, extra_km)
                is_bounded = bool(limit.bounds)
                rows.append((source, limit.after_cut, is_bounded, toll_km, by_target, by_layer))
        if limit.after_cut:
            least_degree[a[a != b]] = least_degree[b[a != b]] = 2
    least_degree[list(problem.gateways)] = 0

    source, after_cut, bounded, tolls_km, by_targets, by_layers = zip(*rows)
    layers = np.array([len(budgets) for budgets in by_layers], np.int64)
    return Demands(
        source=np.array(source, np.int64),
        after_cut=np.array(after_cut, bool),
        bounded=np.array(bounded, bool),
        toll_km=np.array(tolls_km, float),
        layers=layers,
        target_budget=np.array(by_targets),
        layer_budget=np.array([np.resize(budgets, layers.max()) for budgets in by_layers]),
        least_degree=least_degree,
    )


def _by_backhaul(
    limit: PathLimit, problem: MeshProblem, source: int, targets: np.ndarray
) -> list[tuple[float, np.ndarray]]:
    """Group a source's targets by what backhaul adds, which comes off a whole demand's delay."""
    if not (problem.backhaul_km and limit.bounds.keys() - {HOPS.key}):
        return [(0.0, targets)]
    extra_km = problem.backhaul_km[source] + np.array(problem.backhaul_km)[targets]
    return [(float(km), targets[extra_km == km]) for km in np.unique(extra_km)]


def _target_budgets(
    bounds: dict[str, float],
    problem: MeshProblem,
    source: int,
    targets: np.ndarray,
    backhaul_km: float,
) -> np.ndarray:
    km = np.full(len(targets), min(bounds.get(LENGTH.key, ANY_KM), ANY_KM), float)
    if STRETCH.key in bounds:
        base_km = problem.stretch_base_km[source, targets] + backhaul_km
        km = np.minimum(km, bounds[STRETCH.key] * base_km)
    return np.maximum(km - backhaul_km + TOLERANCE, NO_KM)


def _layer_budgets(
    bounds: dict[str, float], problem: MeshProblem, backhaul_km: float
) -> tuple[float, np.ndarray]:
    """Return the toll for a hop, and the budget in each layer."""
    longest = problem.landing_count - 1
    most_hops = int(min(bounds.get(HOPS.key, longest) + TOLERANCE, longest))
    delay_km, hop_km = ANY_KM, 0.0
    if DELAY.key in bounds:
        delay_km = min((bounds[DELAY.key] + TOLERANCE) / FIBRE_MS_PER_KM - backhaul_km, ANY_KM)
        hop_km = problem.hop_delay_ms / FIBRE_MS_PER_KM
    bounds_length = LENGTH.key in bounds or STRETCH.key in bounds
    if most_hops == longest and not (hop_km and bounds_length):
        return hop_km, np.array([delay_km + hop_km])  # The first hop passes no landing.
    if most_hops < 1:
        return 0.0, np.array([-np.inf])
    return 0.0, delay_km - hop_km * (np.arange(most_hops + 1) - 1.0)
