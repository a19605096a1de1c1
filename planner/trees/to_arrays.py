"""Boil a problem down to arrays. Here each kind of limit becomes a bound on one of the metrics."""

import numpy as np

from planner import limit_kinds
from planner.network.problem import Problem
from planner.network.tolerance import TOLERANCE
from planner.trees.problem_arrays import DELAY, HOPS, KM, METRICS, PairLimits, ProblemArrays
from planner.units import FIBRE_MS_PER_KM


def arrays_of(problem: Problem) -> ProblemArrays:
    required = np.zeros((problem.size, problem.size), bool)
    for a, b in problem.require:
        required[a, b] = required[b, a] = True
    length = np.where(np.isfinite(problem.cost_usd), problem.candidates.length_km, np.inf)
    limits = _pair_limits(problem)
    limited = len(limits.a) > 0  # Shortest paths take a second for 1,000 landings.
    return ProblemArrays(
        cost=problem.cost_usd,
        length=length,
        required=required,
        shortest=problem.shortest_km if limited else length,
        fewest=problem.fewest_hops if limited else length,
        limits=limits,
    )


def _pair_limits(problem: Problem) -> PairLimits:
    tightest = problem.tightest_bounds()
    most = np.full((METRICS, problem.size, problem.size), np.inf)
    most[KM] = tightest[limit_kinds.LENGTH.key]
    hops = tightest[limit_kinds.HOPS.key]
    most[HOPS] = np.where(hops < problem.size - 1, hops, np.inf)  # Every tree meets the others.
    delay_ms = tightest[limit_kinds.DELAY.key]
    if problem.hop_delay_ms:
        # The metric charges every link, which is one more than the landings passed through.
        most[DELAY] = (delay_ms + problem.hop_delay_ms) / FIBRE_MS_PER_KM
    else:
        most[KM] = np.minimum(most[KM], delay_ms / FIBRE_MS_PER_KM)
    most = np.minimum(most, most.transpose(0, 2, 1)) + TOLERANCE
    a, b = np.nonzero(np.triu(np.isfinite(most).any(axis=0), 1))
    return PairLimits(
        a=a.copy(),  # Contiguous, or numba would compile each kernel a second time.
        b=b.copy(),
        max_km=most[KM, a, b],
        max_hops=most[HOPS, a, b],
        max_delay=most[DELAY, a, b],
        hop_km=float(problem.hop_delay_ms / FIBRE_MS_PER_KM),
    )
