"""The `prim` method: the paper's Algorithm 1, started from the first landing."""

import math

import numpy as np

from planner.network.problem import Edges, Problem
from planner.network.solution import SolverResult
from planner.support.job_control import JobControl
from planner.trees.problem_arrays import ProblemArrays
from planner.trees.spanning import spanning_bound
from planner.trees.to_arrays import arrays_of

REQUIRED_FIRST = (
    "The published heuristic has no rule for required links, so here it tries them first."
)
OUT_OF_TIME = "Time ran out before the heuristic had joined every landing."


def prim(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    arrays = arrays_of(problem)
    bound_usd = spanning_bound(arrays)
    if bound_usd == math.inf:
        return SolverResult(None, bound_usd)

    edges = grow_within_limits(arrays, control)
    if len(edges) < problem.size - 1:
        dead_end = (
            f"The heuristic reached a dead end after joining {len(edges) + 1} of {problem.size} "
            "landings: every link left would break a limit, and it never takes a link back."
        )
        note = OUT_OF_TIME if control.over() else dead_end
        return SolverResult(None, bound_usd, note, partial_edges=edges)

    if {(min(edge), max(edge)) for edge in problem.require} - set(edges):
        note = f"{REQUIRED_FIRST} It still left one out, so it has no tree to show."
        return SolverResult(None, bound_usd, note)
    return SolverResult(edges, bound_usd, REQUIRED_FIRST if problem.require else "")


def grow_within_limits(arrays: ProblemArrays, control: JobControl) -> Edges:
    """Add the cheapest link that leaves the tree and breaks no limit, until there is none.

    This is Prim's algorithm. A link that is refused once stays refused, since paths within the
    tree never change.
    """
    size = len(arrays.cost)
    bounds = arrays.limits.by_pair(size)
    weight = np.where(arrays.required, -1.0, arrays.cost)

    inside = np.arange(size) == 0
    path_km = np.zeros((size, size))
    path_hops = np.zeros((size, size))
    leaving = np.full((size, size), np.inf)  # the weights of the links still open, inside to out
    leaving[0] = weight[0]
    cheapest = leaving.min(axis=0)  # by landing outside
    edges = []
    while np.isfinite(cheapest.min()) and not control.over():
        new = int(cheapest.argmin())
        old = int(leaving[:, new].argmin())
        km = np.where(inside, path_km[old] + arrays.length[old, new], 0)
        hops = np.where(inside, path_hops[old] + 1, 0)
        if (np.array([km, hops, km + arrays.limits.hop_km * hops]) > bounds[:, new]).any():
            leaving[old, new] = np.inf
            cheapest[new] = leaving[:, new].min()
            continue
        edges.append((min(old, new), max(old, new)))
        inside[new] = True
        path_km[new] = path_km[:, new] = km
        path_hops[new] = path_hops[:, new] = hops
        leaving[new] = np.where(inside, np.inf, weight[new])
        leaving[:, new] = np.inf
        cheapest = np.where(inside, np.inf, np.minimum(cheapest, leaving[new]))
    return tuple(sorted(edges))
