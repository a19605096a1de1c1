"""Spanning trees that keep the required and forbidden links, and the `unconstrained` method."""

import math
from dataclasses import replace

import numpy as np

from planner.network.graphs import UNREACHED, prim_dijkstra
from planner.network.problem import Edges, Problem
from planner.network.solution import SolverResult
from planner.support.job_control import JobControl
from planner.trees.problem_arrays import ProblemArrays
from planner.trees.to_arrays import arrays_of

# Weights below every cost, which put links first in Prim's order.
REQUIRED_WEIGHT = -2.0
WANTED_WEIGHT = -1.0


def unconstrained(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    arrays = arrays_of(replace(problem, limits=()))
    parent = spanning_tree(arrays, arrays.cost)
    if parent is None:
        return SolverResult(None, math.inf)
    return SolverResult(edges_of(parent), cost_of(arrays, parent))


def spanning_bound(arrays: ProblemArrays) -> float:
    """Return a cost that no landing-to-landing tree can beat: inf if there is no such tree."""
    parent = spanning_tree(arrays, arrays.cost)
    return math.inf if parent is None else cost_of(arrays, parent)


def spanning_tree(arrays: ProblemArrays, weight: np.ndarray) -> np.ndarray | None:
    """Return the lightest tree that holds every required link, if there is one."""
    weight = np.where(arrays.required & np.isfinite(arrays.cost), REQUIRED_WEIGHT, weight)
    parent = prim_dijkstra(weight, 0, 0.0)
    if (parent == UNREACHED).any():
        return None
    required_built = arrays.required[np.arange(len(parent)), parent].sum()
    return parent if 2 * required_built == arrays.required.sum() else None


def tree_near(arrays: ProblemArrays, edges: Edges) -> np.ndarray:
    """Return a tree that keeps as many of the edges as it may. The problem must have some tree."""
    weight = arrays.cost.copy()
    for a, b in edges:
        if weight[a, b] < math.inf:
            weight[a, b] = weight[b, a] = WANTED_WEIGHT
    parent = spanning_tree(arrays, weight)
    assert parent is not None
    return parent


def edges_of(parent: np.ndarray) -> Edges:
    links = [(a, b) for a, b in enumerate(parent.tolist()) if b not in (a, UNREACHED)]
    return tuple(sorted((min(link), max(link)) for link in links))


def cost_of(arrays: ProblemArrays, parent: np.ndarray) -> float:
    return float(arrays.cost[np.arange(1, len(parent)), parent[1:]].sum())
