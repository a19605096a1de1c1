"""The `martin` method: the paper's integer programme, solved in a process of its own.

For long spells neither PuLP nor HiGHS looks at the clock or hears Ctrl+C. Only a process can be
ended at any moment.
"""

import math
import time
from dataclasses import replace

import numpy as np

from planner.network.problem import Edges, Problem
from planner.network.solution import SolverResult
from planner.support.job_control import JobControl
from planner.support.worker_pool import Client, Pool
from planner.trees import paper_model
from planner.trees.problem_arrays import ProblemArrays
from planner.trees.spanning import spanning_bound
from planner.trees.to_arrays import arrays_of

MAX_TERMS = 2_500_000  # Beyond this the model takes more than 2 GB.
TERMS_PER_LINK_AND_LANDING = 7
TERMS_PER_LINK_AND_LIMIT = 28

POLL_INTERVAL_S = 0.05
# After its time limit, HiGHS has this long to hand in its last bound. Trees are reported at once.
GRACE_S = 0.25

OUT_OF_TIME = "Time ran out before the paper's model found a tree."
TOO_LARGE = "The paper's model of this problem would not fit in memory, so it was not built."

_idle_pools: list[Pool] = []  # Each has one worker, which is kept so that it starts only once.


def martin(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    arrays = arrays_of(problem)
    least_usd = spanning_bound(arrays)
    if least_usd == math.inf:
        return SolverResult(None, least_usd)
    if _terms(arrays) > MAX_TERMS:
        return SolverResult(None, least_usd, TOO_LARGE)
    if control.over():
        return SolverResult(None, least_usd, OUT_OF_TIME)
    result = _solve_apart(problem, arrays, least_usd, control)
    if result.edges is None and result.bound_usd < math.inf and control.over():
        return replace(result, note=OUT_OF_TIME)
    return result


def _terms(arrays: ProblemArrays) -> int:
    """Return about how many coefficients the model has."""
    links = int(np.isfinite(arrays.cost).sum()) // 2
    for_tree = TERMS_PER_LINK_AND_LANDING * len(arrays.cost)
    for_limits = TERMS_PER_LINK_AND_LIMIT * len(arrays.limits.a)
    return links * (for_tree + for_limits)


def _solve_apart(
    problem: Problem, arrays: ProblemArrays, least_usd: float, control: JobControl
) -> SolverResult:
    """Return the worker's answer or, if it has to be ended, the last that it reported."""
    try:
        pool = _idle_pools.pop()
    except IndexError:
        pool = Pool(paper_model.load, most=1)
    is_idle = False
    try:
        arguments = problem, arrays, least_usd, control.left()
        job = Client().ask(pool, object(), paper_model.solve_model, *arguments)
        while not job.done and not control.stopped():
            if time.perf_counter() > control.deadline + GRACE_S:
                break
            if job.value:
                control.report(job.value)
            pool.await_done(job, time.monotonic() + POLL_INTERVAL_S)
        is_idle = job.done
        if job.error:
            raise job.error
        return job.value or SolverResult(None, least_usd)
    finally:
        if is_idle:
            _idle_pools.append(pool)
        else:
            pool.close()
