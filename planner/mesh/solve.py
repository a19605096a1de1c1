"""Find the cheapest network, and say no more of it than is proven."""

import functools
import math
import time
from collections.abc import Iterable

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from planner.limit_kinds import HOPS
from planner.mesh.arrays import Offer, arrays_of
from planner.mesh.conflict import explain, has_design
from planner.mesh.heuristic import Heuristic
from planner.mesh.problem import MeshProblem, MeshResult, OfferedCable
from planner.mesh.search import Search
from planner.network.problem import PathLimit
from planner.network.solution import Status, is_proven
from planner.support.job_control import JobControl
from planner.support.punctual import punctual

REPORT_PAUSE_S = 0.25  # Each report redraws a page.
MIN_EXPLAINING_S = 0.5  # A conflict gets this long, even if the time limit has passed.


@functools.cache
def warm() -> None:
    """Compile or load the engine, so that neither counts as solving time."""
    cables = tuple(OfferedCable(a, b, b - a, b - a) for b in range(4) for a in range(b))
    sample = MeshProblem(4, cables, (PathLimit(0, None, {HOPS.key: 2}, after_cut=True),))
    has_design(sample)
    _cheapest(sample, JobControl(), ())


def solve(
    problem: MeshProblem,
    time_limit_s: float = math.inf,
    control: JobControl | None = None,
    explained: bool = True,
    start: Iterable[int] = (),
) -> MeshResult:
    """Return the cheapest design found. Each advance on the way is reported to `control`.

    If there is none, the result is `explained` by a conflict. `start` holds cables to begin from;
    they may break the limits.
    """
    warm()
    control = control or JobControl()
    limited = punctual(control, time_limit_s)
    if problem.landing_count < 2:
        return MeshResult(Status.OPTIMAL)
    result = _cheapest(problem, limited, start)
    if result.found or limited.over() or has_design(problem):
        return result
    explaining = control.within(max(limited.left(), MIN_EXPLAINING_S))
    conflict = explain(problem, explaining) if explained else None
    return MeshResult(Status.INFEASIBLE, bound_usd=math.inf, conflict=conflict)


def _cheapest(problem: MeshProblem, control: JobControl, start: Iterable[int]) -> MeshResult:
    arrays = arrays_of(problem)
    offer = arrays.offer
    fixed_usd = problem.cost_of(np.flatnonzero(offer.fixed[: offer.cable_count]))
    heuristic = Heuristic(arrays, control)
    joining = _cheapest_joining(offer, problem.landing_count)
    joining_usd = math.fsum(offer.cost[joining])
    begun = np.zeros(len(offer.km), bool)
    begun[list(start)] = True
    for cables in (joining, begun & offer.allowed) if begun.any() else (joining,):
        heuristic.complete(cables, offer.cost, offer.allowed)

    def result(bound: float) -> MeshResult:
        bound = max(bound, joining_usd)
        if heuristic.best is None:
            return MeshResult(Status.UNKNOWN, bound_usd=fixed_usd)
        chosen = tuple(np.flatnonzero(heuristic.best[: offer.cable_count]).tolist())
        cost_usd = problem.cost_of(chosen)
        if is_proven(heuristic.cost, bound):
            return MeshResult(Status.OPTIMAL, chosen, cost_usd, cost_usd)
        return MeshResult(Status.FEASIBLE, chosen, cost_usd, fixed_usd + bound)

    reported = result(0.0)
    if reported.status != Status.FEASIBLE:
        return reported
    control.report(reported)
    reported_at = time.perf_counter()
    bound = 0.0
    for bound in Search(arrays, heuristic, control).bounds():
        if time.perf_counter() - reported_at > REPORT_PAUSE_S and result(bound) != reported:
            control.report(reported := result(bound))
            reported_at = time.perf_counter()
    return result(bound)


def _cheapest_joining(offer: Offer, landing_count: int) -> np.ndarray:
    """Return the cheapest cables that join the landings, limits aside, by Kruskal's method."""
    joining = offer.fixed.copy()
    groups = DisjointSet(range(landing_count))
    ends = offer.head.reshape(-1, 2)
    in_order = np.lexsort((offer.cost, ~offer.fixed))
    for cable in in_order[offer.allowed[in_order]]:
        joining[cable] |= groups.merge(*ends[cable].tolist())
        if groups.n_subsets == 1:
            break
    return joining
