"""The `ilp` method: the paper's integer programme, solved by a branch and bound made for it.

Three kinds of work take turns, each turn longer than the last: looking for a cheaper tree, proving that there is
none, and proving the same of a lower cost, which is what narrows the gap while the full proof is far off.
"""

import math
import time

import numpy as np

from planner.support.job_control import JobControl
from planner.trees.exact import branch_and_bound, layered_ilp
from planner.trees.heuristics.local_search import Search
from planner.trees.problem import Edges, Problem
from planner.trees.problem_arrays import arrays_of
from planner.trees.solution import SolverResult

FIRST_TURN_NODES = 3000
LAYERED_TURN = 3


class Proof:
    def __init__(self, problem: Problem, control: JobControl, any_tree: bool) -> None:
        self.search, self.control, self.any_tree = Search(arrays_of(problem)), control, any_tree
        self.arrays = self.search.arrays
        self.rung: branch_and_bound.Tree | None = None
        self.share = 0.25  # of the gap, that the next rung tries to close

    @property
    def done(self) -> bool:
        return (
            self.search.settled
            or (self.any_tree and self.search.cost_usd < math.inf)
            or self.control.over()
        )

    def run(self) -> SolverResult:
        search, size = self.search, self.search.size
        if not self.done:
            search.improve(min(25 * size**3, 30_000_000), self.control)
            self._learn(None, 0.0)
        whole: branch_and_bound.Tree | None = None
        turn = 0
        while not self.done:
            whole = whole or self._tree(search.cost_usd)
            nodes = max(FIRST_TURN_NODES * 2 ** min(turn, 6) * 40**2 // max(size, 40) ** 2, 2)
            self._explore(whole, nodes)
            turn += 1
            for _ in range(min(turn, 4)):
                if not self.done:
                    search.improve(min(size * 50_000 * turn, 200_000_000), self.control)
                    self._learn(None, 0.0)
            if turn == LAYERED_TURN and not self.done:
                self._solve_layered()
            if not self.any_tree:
                self._raise_bound(nodes)
        return search.finding()

    def _raise_bound(self, nodes: int) -> None:
        search = self.search
        while nodes > 0 and not self.done:
            ceiling = min(search.cost_usd, 2 * search.bound_usd + search.unit)
            rung = self.rung or self._tree(
                search.bound_usd + self.share * (ceiling - search.bound_usd)
            )
            nodes -= self._explore(rung, nodes) + 20
            self.rung = None if rung.tally[branch_and_bound.DONE] else rung
            if rung.tally[branch_and_bound.DONE] and rung.tally[branch_and_bound.NODES] > 300:
                self.share *= 0.8

    def _learn(self, edges: Edges | None, bound_usd: float) -> None:
        search = self.search
        if edges:
            search.candidates(edges)
        search.bound_usd = max(search.bound_usd, bound_usd)
        self.control.report(search.finding())

    def _tree(self, cutoff: float) -> branch_and_bound.Tree:
        return branch_and_bound.new_tree(
            self.arrays, np.isfinite(self.arrays.cost), _just_under(cutoff)
        )

    def _explore(self, tree: branch_and_bound.Tree, nodes: int) -> int:
        """Examine nodes in batches short enough to keep an eye on the clock, and return how many."""
        first, batch = (
            int(tree.tally[branch_and_bound.NODES]),
            max(1, 200_000 // self.search.size**2),
        )
        while (
            left := first + nodes - int(tree.tally[branch_and_bound.NODES])
        ) > 0 and not self.done:
            cutoff = tree.cutoff[0] = min(tree.cutoff[0], _just_under(self.search.cost_usd))
            began = time.perf_counter()
            branch_and_bound.explore(self.arrays, tree, min(batch, left))
            batch = max(1, batch // 2) if time.perf_counter() - began > 0.05 else 2 * batch
            found = branch_and_bound.best_edges(tree) if tree.cutoff[0] < cutoff else None
            self._learn(
                found,
                tree.cutoff[0]
                if tree.tally[branch_and_bound.DONE]
                else min(tree.bounds[0], tree.cutoff[0]),
            )
            if tree.tally[branch_and_bound.DONE]:
                break
        return int(tree.tally[branch_and_bound.NODES]) - first

    def _solve_layered(self) -> None:
        layers, usable = self.search.layers, np.isfinite(self.arrays.cost)
        if layers and layered_ilp.fits_in_memory(layers, usable):
            control = self.control.within(0.8 * self.control.left())
            layered_ilp.solve_layered(
                self.arrays, layers, usable, self.search.cost_usd, control, self._learn
            )


def _just_under(cost_usd: float) -> float:
    return cost_usd * (1 - 1e-10) - 1e-9


def exact(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """Find the cheapest tree and prove it, reporting as it goes."""
    proof = Proof(problem, control, any_tree=False)
    if start and proof.search.spanning is not None:
        proof.search.candidates(start)
    return proof.run()


def any_tree(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """Stop at the first tree that meets the limits, or prove that there is none."""
    return Proof(problem, control, any_tree=True).run()
