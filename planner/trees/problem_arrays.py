"""A problem boiled down for the solvers: one row for each limited pair, with its tightest bounds."""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.support.jit import compiled, inner
from planner.trees.problem import TOLERANCE, Edges, Problem
from planner.units import FIBRE_MS_PER_KM


class ProblemArrays(NamedTuple):
    """A tree is an array of parents, rooted at landing 0. Delay is counted as km of fibre, `hop_km` for each hop."""

    cost: np.ndarray
    length: np.ndarray
    required: np.ndarray
    shortest: np.ndarray
    fewest: np.ndarray
    a: np.ndarray
    b: np.ndarray
    max_km: np.ndarray
    max_hops: np.ndarray
    max_delay: np.ndarray
    hop_km: float


def arrays_of(problem: Problem) -> ProblemArrays:
    size, hop_km = problem.size, problem.hop_delay_ms / FIBRE_MS_PER_KM
    km, hops, delay = np.full((3, size, size), np.inf)
    for limit in problem.limits:
        where: Any = tuple(slice(None) if end is None else end for end in (limit.a, limit.b))
        for key, bound in limit.bounds.items():
            if key == "max_hops":
                hops[where] = np.minimum(hops[where], bound if bound < size - 1 else np.inf)
            elif key == "max_ms" and hop_km:
                delay[where] = np.minimum(delay[where], bound / FIBRE_MS_PER_KM + hop_km)
            else:
                scale = problem.stretch_base_km[where] if key == "max_stretch" else 1
                km[where] = np.minimum(
                    km[where], bound / FIBRE_MS_PER_KM if key == "max_ms" else bound * scale
                )
    km, hops, delay = (np.minimum(bound, bound.T) for bound in (km, hops, delay))
    a, b = np.nonzero(np.triu(np.isfinite(np.minimum(np.minimum(km, hops), delay)), 1))
    required = np.zeros((size, size), bool)
    for one, other in problem.require:
        required[one, other] = required[other, one] = True
    length = np.where(np.isfinite(problem.cost_usd), problem.candidates.length_km, np.inf)
    least = (problem.shortest_km, problem.fewest_hops) if len(a) else (length, length)
    bounds = km[a, b] + TOLERANCE, hops[a, b], delay[a, b] + TOLERANCE
    return ProblemArrays(
        problem.cost_usd, length, required, *least, a.copy(), b.copy(), *bounds, float(hop_km)
    )


@inner
def fits(arrays: Any, row: int, km: float, hops: float) -> bool:
    return (
        km <= arrays.max_km[row]
        and hops <= arrays.max_hops[row]
        and km + arrays.hop_km * hops <= arrays.max_delay[row]
    )


@inner
def excess(arrays: Any, row: int, km: float, hops: float) -> float:
    """Return by what share a path overshoots its bounds, or 0."""
    if fits(arrays, row, km, hops):
        return 0.0
    delay = km + arrays.hop_km * hops
    return (
        min(
            max(km / arrays.max_km[row], hops / arrays.max_hops[row], delay / arrays.max_delay[row])
            - 1,
            1e3,
        )
        + 1e-12
    )


def within_reach(arrays: ProblemArrays) -> np.ndarray:
    """Return, by row, whether the shortest and the most direct path leave the bounds any hope."""
    km, hops = (
        arrays.shortest[arrays.a, arrays.b],
        np.minimum(arrays.fewest[arrays.a, arrays.b], len(arrays.cost)),
    )
    return (
        (km <= arrays.max_km)
        & (hops <= arrays.max_hops)
        & (km + arrays.hop_km * hops <= arrays.max_delay)
    )


@compiled
def grow(weight: np.ndarray, step: np.ndarray, root: int, pull: float) -> np.ndarray:
    """Return parents by Prim's rule, adding `pull` times the `step`s back to the root; -1 for those out of reach."""
    size = len(weight)
    parent, key, depth = np.empty(size, np.int64), np.empty(size), np.empty(size)
    for node in range(size):
        parent[node], key[node], depth[node] = -1, math.inf, -1.0
    parent[root], depth[root], newest = root, 0.0, root
    while newest >= 0:
        here, newest = newest, -1
        for node in range(size):
            if depth[node] < 0:
                if weight[here, node] + pull * depth[here] < key[node]:
                    key[node], parent[node] = weight[here, node] + pull * depth[here], here
                if key[node] < math.inf and (newest < 0 or key[node] < key[newest]):
                    newest = node
        if newest >= 0:
            depth[newest] = depth[parent[newest]] + step[parent[newest], newest]
    return parent


def spanning_tree(arrays: ProblemArrays, weight: np.ndarray) -> np.ndarray | None:
    """Return the lightest tree that holds every required link, if there is one."""
    weight = np.where(arrays.required & np.isfinite(arrays.cost), -1.0, weight)
    parent = grow(weight, arrays.length, 0, 0.0)
    whole = (
        parent.min() >= 0
        and 2 * arrays.required[np.arange(len(parent)), parent].sum() == arrays.required.sum()
    )
    return parent if whole else None


def tree_near(arrays: ProblemArrays, edges: Edges) -> np.ndarray:
    """Return a tree that keeps as many of the edges as it may. The problem must have some tree."""
    weight = arrays.cost + 1
    for a, b in edges:
        weight[a, b] = weight[b, a] = 0 if np.isfinite(arrays.cost[a, b]) else np.inf
    parent = spanning_tree(arrays, weight)
    assert parent is not None
    return parent


def edges_of(parent: np.ndarray) -> Edges:
    return tuple(
        sorted((min(a, b), max(a, b)) for a, b in enumerate(parent.tolist()) if a != b and b >= 0)
    )


def cost_of(arrays: ProblemArrays, parent: np.ndarray) -> float:
    return float(arrays.cost[np.arange(1, len(parent)), parent[1:]].sum())
