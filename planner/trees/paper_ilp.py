"""The `martin` method: the paper's integer programme with its indices corrected, in PuLP on HiGHS.

x[i, j] builds a link. y[i, j, k] says that the link is built and landing k is on j's side of it. For a limited pair,
z says that the path from one end to the other runs along the link.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pulp

from planner.support.job_control import JobControl
from planner.trees.problem import Edges, Problem
from planner.trees.problem_arrays import ProblemArrays, arrays_of
from planner.trees.solution import SolverResult
from planner.trees.spanning import spanning_bound

MAX_TERMS = 2_500_000  # Beyond this the model takes more than 2 GB.
OUT_OF_TIME = "Time ran out before the paper's model found a tree."


class _Highs(pulp.HiGHS):
    """Counts the time that PuLP takes to hand the model over against the limit."""

    def __init__(self, control: JobControl) -> None:
        super().__init__(msg=False, gapRel=0)
        self.control = control

    def callSolver(self, lp: Any) -> None:
        lp.solverModel.setOptionValue("time_limit", min(self.control.left(), 1e9))
        super().callSolver(lp)


def martin(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    bound_usd = spanning_bound(arrays_of(problem))
    if bound_usd == math.inf:
        return SolverResult(None, bound_usd)
    result = _solve(problem, control)
    return replace(result, bound_usd=max(result.bound_usd, bound_usd))


def _solve(problem: Problem, control: JobControl) -> SolverResult:
    arrays, size = arrays_of(problem), problem.size
    links = [(a, b) for a, b in np.argwhere(np.triu(np.isfinite(arrays.cost))).tolist()]
    if len(links) * (7 * size + 28 * len(arrays.a)) > MAX_TERMS:
        return SolverResult(
            None,
            note="The paper's model of this problem would not fit in memory, so it was not built.",
        )
    model = pulp.LpProblem("tree", pulp.LpMinimize)
    x = {(i, j): model.add_variable(f"x_{i}_{j}", cat="Binary") for i, j in links}
    model += pulp.lpSum(float(arrays.cost[link]) * x[link] for link in links)
    y = _add_tree(model, arrays, x, control)
    for row in range(len(arrays.a)):
        if not control.over():
            _add_limit(model, arrays, row, links, y)
    if control.over():
        return SolverResult(None, note=OUT_OF_TIME)
    model.solve(_Highs(control))
    if model.sol_status == pulp.LpSolutionInfeasible:
        return SolverResult(None, math.inf)
    if model.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return SolverResult(None, note=OUT_OF_TIME)
    edges = tuple(link for link in links if (x[link].value() or 0) > 0.5)
    if (
        len(edges) != size - 1
    ):  # After a time limit PuLP claims a solution even where there is none.
        return SolverResult(None, note=OUT_OF_TIME)
    proven = model.sol_status == pulp.LpSolutionOptimal
    return SolverResult(
        edges,
        sum(arrays.cost[link] for link in edges)
        if proven
        else model.solverModel.getInfo().mip_dual_bound,
    )


def _add_tree(
    model: Any, arrays: ProblemArrays, x: dict[tuple[int, int], Any], control: JobControl
) -> dict[tuple[int, int, int], Any]:
    size, y = len(arrays.cost), dict[tuple[int, int, int], Any]()
    model += pulp.lpSum(x.values()) == size - 1
    for (i, j), built in x.items():
        if control.over():
            return y
        for k in range(size):
            y[i, j, k] = model.add_variable(f"y_{i}_{j}_{k}", cat="Binary")
            y[j, i, k] = model.add_variable(f"y_{j}_{i}_{k}", cat="Binary")
            model += y[i, j, k] + y[j, i, k] == built
        model += y[i, j, j] == built
        model += y[j, i, i] == built
        if arrays.required[i, j]:
            model += built == 1
    for i in range(size):
        for j in range(size):
            if i != j:
                others = pulp.lpSum(y[i, k, j] for k in range(size) if k != j and (i, k, j) in y)
                model += others + x.get((min(i, j), max(i, j)), 0) == 1
    return y


def _add_limit(
    model: Any,
    arrays: ProblemArrays,
    row: int,
    links: list[tuple[int, int]],
    y: dict[tuple[int, int, int], Any],
) -> None:
    a, b, on_path = int(arrays.a[row]), int(arrays.b[row]), []
    for i, j in (*links, *((j, i) for i, j in links)):
        z, behind, ahead = (
            model.add_variable(f"z_{row}_{i}_{j}", cat="Binary"),
            y[i, j, a],
            y[j, i, b],
        )
        model += z <= behind + ahead
        model += z >= behind + ahead - 1
        model += z <= 1 - behind + ahead
        model += z <= 1 + behind - ahead
        on_path.append((z, float(arrays.length[i, j])))
    for bound, per_km, per_hop in (
        (arrays.max_km, 1, 0),
        (arrays.max_hops, 0, 1),
        (arrays.max_delay, 1, arrays.hop_km),
    ):
        if np.isfinite(bound[row]):
            model += pulp.LpAffineExpression(
                [(z, per_km * km + per_hop) for z, km in on_path]
            ) <= float(bound[row])
