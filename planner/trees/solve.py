"""Run a method on a problem, check what it finds, and say no more of it than is proven."""

import functools
import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planner.errors import InputError, quoted
from planner.support.job_control import JobControl
from planner.trees.conflict import explain
from planner.trees.exact.prove import exact
from planner.trees.heuristics.local_search import local_search
from planner.trees.paper_heuristic import prim
from planner.trees.problem import CandidateLinks, PathLimit, Problem
from planner.trees.problem_arrays import arrays_of, cost_of, edges_of, spanning_tree
from planner.trees.solution import Solution, SolverResult, Status
from planner.trees.validate import validate

METHODS = ("unconstrained", "ilp", "prim", "local-search", "martin")
TIME_LIMIT_S = 60.0


def _unconstrained(problem: Problem, control: JobControl) -> SolverResult:
    arrays = arrays_of(replace(problem, limits=()))
    parent = spanning_tree(arrays, arrays.cost)
    return (
        SolverResult(None, math.inf)
        if parent is None
        else SolverResult(edges_of(parent), cost_of(arrays, parent))
    )


@functools.cache
def solver(method: str) -> Callable[[Problem, JobControl], SolverResult]:
    """Return a method with its libraries loaded and its code compiled, so that neither counts as solving time."""
    if method not in METHODS:
        raise InputError(f"There is no method {quoted(method)}. Choose from {', '.join(METHODS)}.")
    if method == "martin":
        from planner.trees.paper_ilp import martin  # PuLP is loaded for this method alone.

        solver("prim")
        return martin
    methods: dict[str, Callable[[Problem, JobControl], SolverResult]] = {
        "unconstrained": _unconstrained,
        "ilp": exact,
        "prim": prim,
        "local-search": local_search,
    }
    line = abs(np.arange(4.0)[:, None] - np.arange(4.0))
    sample = Problem(CandidateLinks(line, line), (PathLimit(0, None, {"max_hops": 2}),))
    _unconstrained(sample, JobControl())
    methods[method](sample, JobControl())
    return methods[method]


def warm() -> None:
    for method in METHODS[:-1]:
        solver(method)


def has_tree(problem: Problem, time_limit_s: float, control: JobControl | None = None) -> bool:
    """Return whether some tree is found that meets the limits."""
    return (
        exact(problem, (control or JobControl()).quiet().within(time_limit_s), any_tree=True).edges
        is not None
    )


def solve(
    problem: Problem,
    method: str,
    time_limit_s: float = math.inf,
    control: JobControl | None = None,
    explained: bool = True,
) -> Solution:
    """Return a method's design, `explained` by a conflict if there is no tree. The watch is told of each advance."""
    find, outer = solver(method), control or JobControl()
    began = time.perf_counter()
    limited = outer.within(time_limit_s)
    if problem.size < 2:
        return Solution(method, Status.OPTIMAL, gap=0.0, checks=validate(problem, ()))
    asked = replace(problem, limits=()) if method == "unconstrained" else problem
    floor = _unconstrained(problem, limited)

    def design_of(finding: SolverResult) -> Solution:
        seconds, bound = time.perf_counter() - began, max(finding.bound_usd, floor.bound_usd)
        if finding.edges is None:
            status = Status.INFEASIBLE if bound == math.inf else Status.UNKNOWN
            return Solution(method, status, seconds=seconds, note=finding.note)
        checks, ends = (
            validate(problem, finding.edges, asked is problem),
            tuple(zip(*finding.edges)),
        )
        length, cost = (
            float(problem.candidates.length_km[ends].sum()),
            float(problem.candidates.cost_usd[ends].sum()),
        )
        gap = 0.0 if cost <= bound * (1 + 1e-9) + 1e-8 else cost / bound - 1 if bound > 0 else None
        status = Status.OPTIMAL if gap == 0 else Status.FEASIBLE
        return Solution(
            method, status, finding.edges, length, cost, gap, seconds, checks, note=finding.note
        )

    told, told_at = SolverResult(None), -math.inf

    def tell(finding: SolverResult) -> None:
        nonlocal told, told_at
        now = time.perf_counter()
        pause_s = min(0.2 + (now - began) / 4, 2) + problem.size / 1000
        if control and finding.edges and finding != told and now - told_at > pause_s:
            outer.report(design_of(finding))
            told, told_at = finding, now

    design = design_of(
        floor
        if floor.edges is None or asked is not problem
        else find(problem, replace(limited, report=tell))
    )
    if design.status != Status.INFEASIBLE or not explained:
        return design
    outer.report(design)
    solver("ilp")
    explaining = outer.within(max(time_limit_s - design.seconds, 0.5))
    conflict = explain(
        asked, replace(explaining, report=lambda news: outer.report(replace(design, conflict=news)))
    )
    return replace(design, conflict=conflict)
