"""Run a method on a problem, check what it finds, and say no more of it than is proven."""

import functools
import logging
import math
import time
from dataclasses import replace

import numpy as np

from planner.errors import InputError, LandfallError, quoted
from planner.network.as_tree import solve_as_tree, with_limits_set_aside
from planner.network.methods import MESH, METHODS, NETWORKS, PAPER_ILP, TREES, Engine, Solver
from planner.network.problem import CandidateLinks, Edges, PathLimit, Problem
from planner.network.solution import Solution, SolverResult, Status
from planner.network.validate import validate
from planner.support.job_control import JobControl
from planner.support.punctual import punctual

# A conflict gets at least this long, even if the proof that there is one used up the time limit.
MIN_EXPLAINING_S = 0.5

# Each report redraws a page, so the pause between two grows with the time spent and with the tree.
FIRST_PAUSE_S = 0.2
MAX_PAUSE_S = 2.0
PAUSE_SHARE = 0.25
PAUSE_PER_LANDING_S = 0.001

_log = logging.getLogger(__name__)


@functools.cache
def solver(method: str) -> Solver:
    """Return a method's solver, loaded and compiled so that neither counts as solving time."""
    if method not in METHODS:
        raise InputError(f"There is no method {quoted(method)}. Choose from {', '.join(METHODS)}.")
    find = METHODS[method].load()
    line = abs(np.arange(4.0)[:, None] - np.arange(4.0))
    sample = Problem(CandidateLinks(line, line), (PathLimit(0, None, {"max_hops": 2}),))
    find(sample, JobControl(), ())
    return find


def warm() -> None:
    """Load every method that pages run for the paper's problem without being asked."""
    for method in METHODS.values():
        if not (method.slow or method.allows_loops):
            solver(method.key)


def has_design(problem: Problem, engine: Engine, time_limit_s: float, control: JobControl) -> bool:
    """Return whether some design is found that meets the limits."""
    return engine.find_any(problem, control.quiet().within(time_limit_s)).edges is not None


def solution_of(problem: Problem, method: str, result: SolverResult, seconds: float) -> Solution:
    """Validate what a solver found, and give it the status and the gap that its own bound proves.

    Raises a WorkError if the tree is not one that the problem allows. `method` need not be in the
    table; one that is not is held to the limits.
    """
    if result.edges is None:
        return Solution(
            method,
            Status.INFEASIBLE if result.bound_usd == math.inf else Status.UNKNOWN,
            seconds=seconds,
            note=result.note,
            bound_usd=result.bound_usd,
            partial_edges=result.partial_edges,
        )
    known = METHODS.get(method)

    def binds(limit: PathLimit) -> bool:
        if known is None or known.allows_loops:
            return True
        return not (known.ignores_limits or limit.after_cut)

    if known and known.allows_loops and not problem.loops:
        problem = replace(problem, loops=True)
    checks = validate(problem, result.edges, result.existing, binds, result.bypasses)
    links = problem.candidates
    bypasses = [problem.bypasses[number] for number in result.bypasses]
    links_usd = math.fsum(links.cost_usd[edge] for edge in result.edges)
    links_usd += math.fsum(bypass.cost_usd for bypass in bypasses)
    links_usd += math.fsum(problem.existing[number].cost_usd for number in result.existing)
    landings_usd = math.fsum(problem.landings_usd)  # Solvers leave it out: no link changes it.
    length_km = math.fsum(links.length_km[edge] for edge in result.edges)
    solution = Solution(
        method,
        Status.FEASIBLE,
        result.edges,
        length_km=length_km + math.fsum(bypass.length_km for bypass in bypasses),
        cost_usd=links_usd + problem.unit_count * problem.unit_cost_usd + landings_usd,
        seconds=seconds,
        checks=checks,
        note=result.note,
        existing=result.existing,
        bypasses=result.bypasses,
    )
    # The landings' own costs alone would be a true bound, and would give a meaningless gap.
    has_bound = result.bound_usd > 0 or solution.cost_usd == landings_usd
    return solution.with_bound(result.bound_usd + landings_usd if has_bound else 0.0)


def checked_again(problem: Problem, solution: Solution) -> Solution:
    """Return a solution of a tighter problem as one of this, of which it proves nothing."""
    result = SolverResult(solution.edges, existing=solution.existing, bypasses=solution.bypasses)
    return solution_of(problem, solution.method, result, solution.seconds)


def solve(
    problem: Problem,
    method: str,
    time_limit_s: float = math.inf,
    control: JobControl | None = None,
    explained: bool = True,
    start: Edges = (),
) -> Solution:
    """Return a method's solution. Each advance on the way is reported to `control`.

    If there is no tree, the solution is `explained` by a conflict. `start` is a tree to begin
    from; it may break the limits. A method that fails gives `unknown`, with a note that says so.
    """
    began = time.perf_counter()
    try:
        solution = _run(problem, method, time_limit_s, control, start)
    except InputError:
        raise
    except Exception as error:  # One method's failure must not lose the others' answers.
        _log.debug("The method %s failed.", method, exc_info=True)
        seconds = time.perf_counter() - began
        return Solution(method, Status.UNKNOWN, seconds=seconds, note=failure_note(error))
    if solution.status != Status.INFEASIBLE or not explained:
        return solution
    return _with_conflict(problem, solution, time_limit_s, control or JobControl())


def _run(
    problem: Problem, method: str, time_limit_s: float, control: JobControl | None, start: Edges
) -> Solution:
    find = solver_for(problem, method)
    began = time.perf_counter()
    if problem.size < 2:
        return solution_of(problem, method, SolverResult(()), 0.0)
    limited = JobControl()
    if control:
        limited = replace(control, report=_Progress(problem, method, control))
    # The paper's ILP runs in a process of its own, which can be ended at any moment.
    within = JobControl.within if method == PAPER_ILP.key else punctual
    result = find(problem, within(limited, time_limit_s), start)
    return solution_of(problem, method, result, time.perf_counter() - began)


def solver_for(problem: Problem, method: str) -> Solver:
    """Return a method's solver, fitted to a problem that asks for more than a plain tree."""
    find = solver(method)
    if not problem.loops or METHODS[method].allows_loops:
        return find
    if not METHODS[method].ignores_limits:
        return functools.partial(solve_as_tree, find)
    # Existing cables and required links may make loops of their own.
    cheapest = solver(MESH.key)
    return lambda problem, control, start: cheapest(_unlimited(problem), control, start)


def _unlimited(problem: Problem) -> Problem:
    return replace(problem, limits=(), hazards=(), bypasses=(), has_every_bypass=True)


class _Progress:
    """Validates a solver's advances and passes them on, no faster than a page can draw them."""

    def __init__(self, problem: Problem, method: str, control: JobControl) -> None:
        self.problem = problem
        self.method = method
        self.control = control
        self.began = time.perf_counter()
        self.last_result = SolverResult(None)
        self.last_at = -math.inf

    def __call__(self, result: SolverResult) -> None:
        now = time.perf_counter()
        seconds = now - self.began
        pause_s = min(FIRST_PAUSE_S + PAUSE_SHARE * seconds, MAX_PAUSE_S)
        pause_s += PAUSE_PER_LANDING_S * self.problem.size
        if result.edges is not None and result != self.last_result and now - self.last_at > pause_s:
            self.control.report(solution_of(self.problem, self.method, result, seconds))
            self.last_result = result
            self.last_at = now


def _with_conflict(
    problem: Problem, solution: Solution, time_limit_s: float, control: JobControl
) -> Solution:
    """Add to a proof that there is no tree the rules that make it so."""
    control.report(solution)
    method = METHODS[solution.method]
    engine = TREES
    if method.ignores_limits:
        problem = _unlimited(problem)
    if method.allows_loops or (method.ignores_limits and problem.loops):
        engine = NETWORKS
    elif problem.existing or problem.gateways:
        return solution  # The network is such a study's answer, so it is that which is explained.
    elif problem.loops:
        problem = with_limits_set_aside(problem)
    try:
        solver(engine.method.key)
        explaining = replace(
            control.within(max(time_limit_s - solution.seconds, MIN_EXPLAINING_S)),
            report=lambda conflict: control.report(replace(solution, conflict=conflict)),
        )
        return replace(solution, conflict=engine.explain(problem, explaining))
    except Exception:  # The proof stands without its explanation.
        _log.debug("The search for a conflict failed.", exc_info=True)
        return replace(solution, note="The search for the limits that conflict failed.")


def failure_note(error: Exception) -> str:
    if isinstance(error, LandfallError):
        return str(error)
    if isinstance(error, MemoryError):
        return "This method ran out of memory. Try another method, or fewer landings."
    return f"This method failed ({type(error).__name__}), so it has no answer. Try another method."
