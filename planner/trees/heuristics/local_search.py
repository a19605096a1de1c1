"""The `local-search` method. It is seeded and counts its effort in steps, so a problem always gives the same tree."""

import math

import numpy as np

from planner.support.job_control import JobControl
from planner.trees.exact import branch_and_bound
from planner.trees.heuristics import tabu
from planner.trees.heuristics.levels import anneal, layers_of
from planner.trees.paper_heuristic import grow_within_limits
from planner.trees.problem import Edges, Problem
from planner.trees.problem_arrays import (
    ProblemArrays,
    arrays_of,
    cost_of,
    edges_of,
    grow,
    spanning_tree,
    tree_near,
    within_reach,
)
from planner.trees.solution import SolverResult

HIGH = (
    1000  # A large tree is improved from one that meets the limits, with fines that keep it near.
)
SMALL = 60  # landings
PULLS = (0.1, 0.25, 0.5, 0.75, 1.0)
SLICE = 5_000_000  # steps between looks at the clock
RECOMBINE_NODES = 4000


class Search:
    """The best tree so far, and the means to improve it."""

    def __init__(self, arrays: ProblemArrays) -> None:
        self.arrays, self.size = arrays, len(arrays.cost)
        self.spanning = spanning_tree(arrays, arrays.cost) if within_reach(arrays).all() else None
        self.bound_usd = math.inf if self.spanning is None else cost_of(arrays, self.spanning)
        self.walk, self.layers = tabu.new_walk(arrays), layers_of(arrays)
        self.unit = max(self.bound_usd / self.size, 1e-6)
        self.rounds = 0
        if self.spanning is not None:
            self._walk(self.spanning, 0, JobControl())

    @property
    def cost_usd(self) -> float:
        return float(self.walk.best_cost[0])

    @property
    def settled(self) -> bool:
        return self.cost_usd <= self.bound_usd * (1 + 1e-9) + 1e-8

    def finding(self) -> SolverResult:
        edges = edges_of(self.walk.best) if self.cost_usd < math.inf else None
        return SolverResult(edges, self.cost_usd if self.settled else self.bound_usd)

    def candidates(self, edges: Edges) -> None:
        """Keep a tree if it meets the limits and is the cheapest so far."""
        self._walk(tree_near(self.arrays, edges), 0, JobControl())

    def improve(self, steps: int, control: JobControl) -> None:
        """Spend about this many steps on one more start."""
        self.rounds += 1
        assert self.spanning is not None
        start = self.spanning
        if self.rounds == 2 or (self.rounds == 1 and self.size > SMALL):
            self._offer_starts(control)
        if self.layers:
            moves = min(steps // (4 * self.size), 30_000_000 // self.size)
            start = tree_near(
                self.arrays, anneal(self.arrays, self.layers, self.unit, moves + 1, self.rounds)
            )
            steps //= 4
        elif (self.rounds % 3 == 0 or self.size > SMALL) and self.cost_usd < math.inf:
            start = self.walk.best
        elif self.rounds > 1:
            noise = np.random.default_rng(self.rounds).uniform(0.5, 1, self.arrays.cost.shape)
            start = tree_near(
                self.arrays,
                edges_of(grow(self.arrays.cost * (noise + noise.T), self.arrays.length, 0, 0.0)),
            )
        tabu.set_fines(
            self.walk, self.unit * (HIGH if start is self.walk.best and self.size > SMALL else 1)
        )
        self._walk(start, steps, control)

    def recombine(self, nodes: int) -> None:
        """Look briefly for a cheaper tree among the links that the walks have tried."""
        tried = self.walk.barred > 0
        for parent in (self.spanning, self.walk.best):
            tried[np.arange(self.size), parent] = tried[parent, np.arange(self.size)] = True
        tree = branch_and_bound.new_tree(
            self.arrays,
            (tried | self.arrays.required) & np.isfinite(self.arrays.cost),
            self.cost_usd,
        )
        branch_and_bound.explore(self.arrays, tree, nodes)
        if found := branch_and_bound.best_edges(tree):
            self.candidates(found)

    def _offer_starts(self, control: JobControl) -> None:
        """Try trees made to meet the limits: of direct links, grown within them, and fanning out from a hub."""
        arrays = self.arrays
        if len(arrays.a) <= 2 * self.size:
            self.candidates(tuple(zip(arrays.a.tolist(), arrays.b.tolist())))
            if not self.layers:
                self.candidates(grow_within_limits(arrays, control))
        limited = np.bincount(np.concatenate([arrays.a, arrays.b]), minlength=self.size)
        roots = np.lexsort((arrays.shortest.max(axis=1), -limited))[:2].tolist()
        by_hops = np.where(np.isfinite(arrays.length), 1e6 + arrays.length, np.inf)
        for root in dict.fromkeys([*roots, int(arrays.shortest.sum(axis=1).argmin())]):
            for weight, pull in (*((arrays.length, pull) for pull in PULLS), (by_hops, 1.0)):
                if not control.over():
                    self.candidates(edges_of(grow(weight, weight, root, pull)))

    def _walk(self, start: np.ndarray, steps: int, control: JobControl) -> None:
        self.walk.parent[:] = start
        for done in range(0, max(steps, 1), SLICE):
            tabu.advance(self.arrays, self.walk, min(steps - done, SLICE), self.unit)
            if control.over():
                return


def local_search(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    search = Search(arrays_of(problem))
    if start and search.spanning is not None:
        search.candidates(start)
    size = problem.size
    small = size <= SMALL
    steps = min(1200 * size**2, 1_500_000) + 50_000 if small else min(size * 400_000, 120_000_000)
    for _ in range(20 if small else 6):
        if not search.settled and not control.over():
            search.improve(steps, control)
    if small and not search.settled and not control.over():
        search.recombine(RECOMBINE_NODES // (1 + len(search.arrays.a) // 20))
    return search.finding()
