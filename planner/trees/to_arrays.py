"""Boil a problem down to arrays. Here each kind of limit becomes a bound on one of the metrics."""

import numpy as np

from planner import limit_kinds
from planner.network.problem import Problem
from planner.trees.problem_arrays import (
    DELAY,
    HOPS,
    KM,
    METRICS,
    TOLERANCE,
    PairLimits,
    ProblemArrays,
)
from planner.units import FIBRE_MS_PER_KM

Pairs = tuple[int | slice, int | slice]  # an index into a matrix: one pair, a hub's row, or all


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
    most = np.full((METRICS, problem.size, problem.size), np.inf)
    for limit in problem.limits:
        pairs = _one_or_all(limit.a), _one_or_all(limit.b)
        for key, bound in limit.bounds.items():
            metric, value = _as_metric(problem, pairs, key, bound)
            most[metric][pairs] = np.minimum(most[metric][pairs], value)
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


def _one_or_all(landing: int | None) -> int | slice:
    return slice(None) if landing is None else landing


def _as_metric(
    problem: Problem, pairs: Pairs, key: str, bound: float
) -> tuple[int, float | np.ndarray]:
    """Return the metric that a bound applies to, and its value in that metric."""
    if key == limit_kinds.LENGTH.key:
        return KM, bound
    if key == limit_kinds.STRETCH.key:
        return KM, bound * problem.stretch_base_km[pairs]
    if key == limit_kinds.HOPS.key:
        every_tree_meets_it = bound >= problem.size - 1
        return HOPS, np.inf if every_tree_meets_it else bound
    if key == limit_kinds.DELAY.key:
        if not problem.hop_delay_ms:
            return KM, bound / FIBRE_MS_PER_KM
        # The metric charges every link, which is one more than the landings passed through.
        return DELAY, (bound + problem.hop_delay_ms) / FIBRE_MS_PER_KM
    raise NotImplementedError(f"The solvers have no metric for {key}.")
