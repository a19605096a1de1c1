"""The paper's integer programme with its indices corrected, in PuLP on HiGHS.

x[i, j] builds a link. y[i, j, k] says that the link is built and landing k is on j's side of it
(Martin's spanning tree). For a limited pair, z says that their path runs along the link.

HiGHS's tolerances are absolute, at about 1e-6. So it is given a slightly easier problem, on a
fixed scale: limits are loosened, and very dear links are made cheaper. Its bound, less a margin,
then holds for the true problem. Where its tree made use of the easing, it solves again without.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
import pulp

from planner.network.paths import Network
from planner.network.problem import Edge, Edges, Problem
from planner.network.solution import PROOF_TOLERANCE, SolverResult, is_proven
from planner.support.job_control import JobControl
from planner.trees.problem_arrays import ProblemArrays

# Costs are scaled so that a cost which no tree can beat becomes this.
SCALED_REFERENCE = 1e6
# No link counts for more. A wider range of costs sinks the small ones under the tolerances.
MAX_SCALED_COST = 100 * SCALED_REFERENCE
# Taken off every bound. It is 500 times HiGHS's tolerance, and still leaves room for a proof.
BOUND_MARGIN = SCALED_REFERENCE * PROOF_TOLERANCE / 2

# Each limit is scaled to 1 and loosened by this, so that a path right on it is well inside.
LIMIT_MARGIN = 1e-4
MAX_SCALED_STEP = 2.0  # Any step above 1 breaks the limit by itself.

MAX_TIME_LIMIT_S = 1e9  # HiGHS does not take inf.

Variable = Any  # PuLP has no types.


class Outcome(NamedTuple):
    """What one run of HiGHS says."""

    edges: Edges | None
    scaled_bound: float  # inf if the model has no solution
    finished: bool


def load() -> None:
    """Do nothing: a worker has imported PuLP and HiGHS by the time that it can call this."""


def solve_model(
    problem: Problem,
    arrays: ProblemArrays,
    least_usd: float,
    time_limit_s: float,
    control: JobControl,
) -> SolverResult:
    """Return the best tree and bound, and report each better tree. `least_usd` is a lower bound."""
    control = control.within(time_limit_s)
    model = Model(arrays)
    best = _Best(problem, arrays, least_usd, control)
    reference_usd = least_usd or arrays.cheapest_priced_link()
    while not control.over():
        unit_usd = reference_usd / SCALED_REFERENCE
        scaled_cost = np.minimum(arrays.cost / unit_usd, MAX_SCALED_COST)
        outcome = model.solve(scaled_cost, control, best.offer)
        best.bound_usd = max(best.bound_usd, (outcome.scaled_bound - BOUND_MARGIN) * unit_usd)
        if outcome.edges is None:
            break
        best.offer(outcome.edges)
        if not outcome.finished or is_proven(best.cost_usd, best.bound_usd):
            break
        if too_long := _paths_over_limits(problem, arrays, outcome.edges):
            for path in too_long:
                model.exclude(path)
        elif any(scaled_cost[edge] == MAX_SCALED_COST for edge in outcome.edges):
            reference_usd = max(best.bound_usd, 2 * reference_usd)
        else:
            break
    return best.result()


class _Best:
    """The cheapest tree so far that truly meets the limits, and the highest bound."""

    def __init__(
        self, problem: Problem, arrays: ProblemArrays, bound_usd: float, control: JobControl
    ) -> None:
        self.problem = problem
        self.arrays = arrays
        self.control = control
        self.edges: Edges | None = None
        self.cost_usd = math.inf
        self.bound_usd = bound_usd

    def offer(self, edges: Edges) -> None:
        cost_usd = math.fsum(self.arrays.cost[edge] for edge in edges)
        if cost_usd < self.cost_usd and not _paths_over_limits(self.problem, self.arrays, edges):
            self.edges = edges
            self.cost_usd = cost_usd
            self.control.report(self.result())

    def result(self) -> SolverResult:
        return SolverResult(self.edges, self.bound_usd)


def _paths_over_limits(problem: Problem, arrays: ProblemArrays, edges: Edges) -> list[list[int]]:
    """Return the landings of each path that breaks its limit, by however little."""
    limits = arrays.limits
    network = Network.of(problem, edges)
    paths = network.table
    km = paths.length_km[limits.a, limits.b]
    hops = paths.hops[limits.a, limits.b]
    broken_rows = np.flatnonzero(~limits.met_by(km, hops))
    broken = (network.path(int(limits.a[row]), int(limits.b[row])) for row in broken_rows)
    return [list(path.nodes) for path in broken if path]


class Model:
    """The variables and constraints. Each solve brings its own costs."""

    def __init__(self, arrays: ProblemArrays) -> None:
        self.arrays = arrays
        self.programme = pulp.LpProblem("tree", pulp.LpMinimize)
        self.links = [(i, j) for i, j in np.argwhere(np.triu(np.isfinite(arrays.cost))).tolist()]
        self.x = {(i, j): self._binary(f"x_{i}_{j}") for i, j in self.links}
        self.y: dict[tuple[int, int, int], Variable] = {}
        self._add_tree()
        for row in range(len(arrays.limits.a)):
            self._add_limit(row)

    def _binary(self, name: str) -> Variable:
        return self.programme.add_variable(name, cat="Binary")

    def _add_tree(self) -> None:
        x = self.x
        y = self.y
        landings = range(len(self.arrays.cost))
        self.programme += pulp.lpSum(x.values()) == len(landings) - 1
        for (i, j), built in x.items():
            for k in landings:
                y[i, j, k] = self._binary(f"y_{i}_{j}_{k}")
                y[j, i, k] = self._binary(f"y_{j}_{i}_{k}")
                self.programme += y[i, j, k] + y[j, i, k] == built
            self.programme += y[i, j, j] == built
            self.programme += y[j, i, i] == built
            if self.arrays.required[i, j]:
                self.programme += built == 1

        # Exactly one link at i leads towards j.
        for i, j in itertools.permutations(landings, 2):
            indirect = pulp.lpSum(y[i, k, j] for k in landings if k != j and (i, k, j) in y)
            self.programme += indirect + x.get(_ordered(i, j), 0) == 1

    def _add_limit(self, row: int) -> None:
        limits = self.arrays.limits
        a = int(limits.a[row])
        b = int(limits.b[row])
        arcs = [*self.links, *((j, i) for i, j in self.links)]
        on_path = []
        for i, j in arcs:
            # These four make z the AND of the two, which cannot be 1 unless the link is built.
            z = self._binary(f"z_{row}_{i}_{j}")
            a_on_one_side = self.y[i, j, a]
            b_on_the_other = self.y[j, i, b]
            self.programme += z <= a_on_one_side + b_on_the_other
            self.programme += z >= a_on_one_side + b_on_the_other - 1
            self.programme += z <= 1 - a_on_one_side + b_on_the_other
            self.programme += z <= 1 + a_on_one_side - b_on_the_other
            on_path.append(z)

        for metric, bounds in enumerate(limits.bounds):
            if bounds[row] < math.inf:
                steps = np.minimum(self.arrays.steps(metric) / bounds[row], MAX_SCALED_STEP)
                terms = [(z, float(steps[arc])) for z, arc in zip(on_path, arcs)]
                self.programme += pulp.LpAffineExpression(terms) <= 1 + LIMIT_MARGIN

    def exclude(self, path: list[int]) -> None:
        """Rule out every tree that holds this whole path."""
        built = [self.x[_ordered(i, j)] for i, j in itertools.pairwise(path)]
        self.programme += pulp.lpSum(built) <= len(built) - 1

    def solve(
        self, cost: np.ndarray, control: JobControl, found: Callable[[Edges], None]
    ) -> Outcome:
        """Run HiGHS, and tell `found` of each tree on the way."""
        terms = [(built, float(cost[link])) for link, built in self.x.items()]
        self.programme.setObjective(pulp.LpAffineExpression(terms))

        # PuLP's own `solve` says "Optimal" after a time limit, so it only hands the model over.
        bridge = pulp.HiGHS(msg=False, gapRel=0)
        bridge.createAndConfigureSolver(self.programme)
        bridge.buildSolverModel(self.programme)
        highs = self.programme.solverModel
        highs.setOptionValue("time_limit", min(control.left(), MAX_TIME_LIMIT_S))
        highs.cbMipImprovingSolution.subscribe(
            lambda event: found(self._edges(event.data_out.mip_solution))
        )
        highs.run()

        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Outcome(None, math.inf, finished=True)
        finished = status == highspy.HighsModelStatus.kOptimal
        if not finished and status != highspy.HighsModelStatus.kTimeLimit:
            return Outcome(None, 0.0, finished=False)
        info = highs.getInfo()
        edges = None
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            edges = self._edges(highs.getSolution().col_value)
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else 0.0
        return Outcome(edges, bound, finished)

    def _edges(self, values: Sequence[float]) -> Edges:
        return tuple(link for link, built in self.x.items() if values[built.index] > 0.5)


def _ordered(i: int, j: int) -> Edge:
    return min(i, j), max(i, j)
