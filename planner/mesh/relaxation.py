"""The linear programme on HiGHS, and lower bounds that do not rest on its tolerances."""

from typing import NamedTuple

import highspy
import numpy as np

from planner.mesh.rows import CoverRow
from planner.support.job_control import JobControl

# HiGHS's tolerances are absolute, so costs are scaled until the best known design costs this.
SCALED_COST = 1e5
IDLE_SOLVES = 12  # A row that has not borne on the bound for this many solves is dropped,
SPARE_ROWS = 40  # once there are this many such rows.

SLICE_ITERATIONS = 300  # of the simplex method, between two looks at the time
MOST_SLICES = 1000
START_ITERATIONS = 20  # what a solve costs before its first iteration
ITERATION_WORK = 2000  # what an iteration costs in the smallest programme

OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_iteration_limit": SLICE_ITERATIONS,
    "simplex_scale_strategy": 0,  # Every entry is 1 or -1 already.
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which costs nothing to start again
}


class Relaxed(NamedTuple):
    bound: float  # No design between the lower and the upper values costs less.
    values: np.ndarray | None  # of all columns; None if HiGHS found no optimum
    reduced_cost: np.ndarray  # Moving a cable off its cheaper end adds this much to the bound.
    work: int  # what the solve cost, as a number of arcs looked at


class Relaxation:
    def __init__(
        self, cost: np.ndarray, usable: np.ndarray, has_arcs: bool, best_cost: float
    ) -> None:
        self.cable_count = len(cost)
        self.scale = SCALED_COST / best_cost
        self.cost = np.zeros(len(cost) * (3 if has_arcs else 1))
        self.cost[: len(cost)] = np.where(usable, cost, 0.0)
        # HiGHS is given only the usable cables' columns.
        self.is_live = np.append(usable, usable.repeat(2)) if has_arcs else usable.copy()
        self.place = np.cumsum(self.is_live, dtype=np.int32) - 1
        self.cables = np.flatnonzero(usable)
        self.cost = self.cost[self.is_live]
        width = len(self.cost)
        self.lower, self.upper = np.zeros(width), np.ones(width)

        self.highs = highspy.Highs()
        for option, value in OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.highs.addVars(width, self.lower, self.upper)
        self.highs.changeColsCost(width, np.arange(width, dtype=np.int32), self.cost * self.scale)

        # A cable's two arcs sum to at most the cable. These rows come first, and stay.
        self.tied = len(self.cables) if has_arcs else 0
        cable = np.arange(self.tied, dtype=np.int32)
        forward = self.tied + 2 * cable
        self._add(
            np.column_stack([cable, forward, forward + 1]).ravel(),
            np.tile([1.0, -1.0, -1.0], self.tied),
            np.full(self.tied, 3),
            np.zeros(self.tied),
        )
        self.rows: list[CoverRow] = []
        self.columns: list[np.ndarray] = []  # of each row, as HiGHS numbers them
        self.needs = np.zeros(0)
        self.idle = np.zeros(0, int)

    def _add(
        self, columns: np.ndarray, entries: np.ndarray, sizes: np.ndarray, needs: np.ndarray
    ) -> None:
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        no_limit = np.full(len(needs), highspy.kHighsInf)
        self.highs.addRows(len(needs), needs, no_limit, len(columns), starts, columns, entries)

    def add(self, rows: list[CoverRow]) -> None:
        if not rows:
            return
        self._drop_idle_rows()
        columns = [self.place[row.columns[self.is_live[row.columns]]] for row in rows]
        needs = np.array([row.need for row in rows], float)
        sizes = np.array([len(each) for each in columns])
        self._add(np.concatenate(columns), np.ones(sizes.sum()), sizes, needs)
        self.rows += rows
        self.columns += columns
        self.needs = np.append(self.needs, needs)
        self.idle = np.append(self.idle, np.zeros(len(rows), int))

    def _drop_idle_rows(self) -> None:
        is_idle = self.idle >= IDLE_SOLVES
        if is_idle.sum() >= SPARE_ROWS:
            dropped = (self.tied + np.flatnonzero(is_idle)).astype(np.int32)
            self.highs.deleteRows(len(dropped), dropped)
            kept = np.flatnonzero(~is_idle)
            self.rows = [self.rows[row] for row in kept]
            self.columns = [self.columns[row] for row in kept]
            self.needs, self.idle = self.needs[kept], self.idle[kept]

    def solve(self, lower: np.ndarray, upper: np.ndarray, control: JobControl) -> Relaxed:
        """Solve with each cable between two values."""
        count = len(self.cables)
        lower, upper = lower[self.cables], upper[self.cables]
        moved = np.flatnonzero((lower != self.lower[:count]) | (upper != self.upper[:count]))
        self.lower[:count], self.upper[:count] = lower, upper
        self.highs.changeColsBounds(
            len(moved), moved.astype(np.int32), self.lower[moved], self.upper[moved]
        )
        work = self._run(control)

        values, duals = None, np.zeros(self.tied + len(self.rows))
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            solution = self.highs.getSolution()
            values = np.zeros(len(self.is_live))
            values[self.is_live] = solution.col_value
            duals = np.maximum(solution.row_dual, 0) / self.scale
            is_slack = np.array(solution.row_value)[self.tied :] > self.needs + 1e-6
            self.idle = np.where(is_slack, self.idle + 1, 0)
        bound, reduced = self._bound_from(duals)
        reduced_cost = np.zeros(self.cable_count)
        reduced_cost[self.cables] = reduced[:count]
        return Relaxed(bound, values, reduced_cost, work)

    def _run(self, control: JobControl) -> int:
        """Run HiGHS in slices, which unlike a time limit end alike each time. Return the work."""
        iterations = START_ITERATIONS
        for _ in range(MOST_SLICES):
            self.highs.run()
            iterations += int(self.highs.getInfoValue("simplex_iteration_count")[1])
            is_paused = self.highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit
            if not is_paused or control.over():
                break
        return iterations * (ITERATION_WORK + self.highs.getNumNz() // 4)

    def _bound_from(self, duals: np.ndarray) -> tuple[float, np.ndarray]:
        """Return a bound and the reduced costs. Any duals from 0 up give a true bound."""
        ties, prices = duals[: self.tied], duals[self.tied :]
        reduced = self.cost.copy()
        reduced[: self.tied] -= ties
        reduced[self.tied : 3 * self.tied] += ties.repeat(2)
        if len(priced := np.flatnonzero(prices)):
            columns = [self.columns[row] for row in priced]
            paid = prices[priced].repeat([len(each) for each in columns])
            reduced -= np.bincount(np.concatenate(columns), paid, len(reduced))
        at_cheaper_end = np.where(reduced > 0, self.lower, self.upper)
        return float((prices * self.needs).sum() + (reduced * at_cheaper_end).sum()), reduced
