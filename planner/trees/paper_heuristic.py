"""The `prim` method: the paper's Algorithm 1, started from the first landing."""

import numpy as np

from planner.support.job_control import JobControl
from planner.trees.problem import Edges, Problem
from planner.trees.problem_arrays import ProblemArrays, arrays_of
from planner.trees.solution import SolverResult


def prim(problem: Problem, control: JobControl) -> SolverResult:
    edges = grow_within_limits(arrays_of(problem), control)
    note = (
        "The published heuristic has no rule for required links, so here it tries them first."
        * bool(problem.require)
    )
    if len(edges) < problem.size - 1:
        if control.over():
            return SolverResult(
                None, note="Time ran out before the heuristic had joined every landing."
            )
        return SolverResult(
            None,
            note=f"The heuristic reached a dead end after joining {len(edges) + 1} of {problem.size} landings: "
            "every link left would break a limit, and it never takes a link back.",
        )
    if {(min(edge), max(edge)) for edge in problem.require} - set(edges):
        return SolverResult(None, note=f"{note} It still left one out, so it has no tree to show.")
    return SolverResult(edges, note=note)


def grow_within_limits(arrays: ProblemArrays, control: JobControl) -> Edges:
    """Add the cheapest link that leaves the tree and breaks no limit, until there is none."""
    size = len(arrays.cost)
    bounds = np.full((3, size, size), np.inf)
    bounds[:, arrays.a, arrays.b] = bounds[:, arrays.b, arrays.a] = (
        arrays.max_km,
        arrays.max_hops,
        arrays.max_delay,
    )
    weight = np.where(arrays.required, -1.0, arrays.cost)
    km, hops = np.zeros((2, size, size))
    inside = np.arange(size) == 0
    crossing = np.full((size, size), np.inf)
    crossing[0] = weight[0]
    cheapest, edges = crossing.min(axis=0), []
    while np.isfinite(cheapest[new := int(cheapest.argmin())]) and not control.over():
        old = int(crossing[:, new].argmin())
        to_km, to_hops = (km[old] + arrays.length[old, new]) * inside, (hops[old] + 1) * inside
        if (np.array([to_km, to_hops, to_km + arrays.hop_km * to_hops]) <= bounds[:, new]).all():
            km[new] = km[:, new] = to_km
            hops[new] = hops[:, new] = to_hops
            inside[new] = True
            crossing[new], crossing[:, new] = np.where(inside, np.inf, weight[new]), np.inf
            cheapest = np.where(inside, np.inf, np.minimum(cheapest, crossing[new]))
            edges.append((min(old, new), max(old, new)))
        else:
            crossing[old, new] = np.inf
            cheapest[new] = crossing[:, new].min()
    return tuple(sorted(edges))
