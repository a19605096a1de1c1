"""The `unconstrained` method: the minimum spanning tree, with required and forbidden links kept."""

import math
from dataclasses import replace

from planner.support.job_control import JobControl
from planner.trees.problem import Edges, Problem
from planner.trees.problem_arrays import ProblemArrays, arrays_of, cost_of, edges_of, spanning_tree
from planner.trees.solution import SolverResult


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
