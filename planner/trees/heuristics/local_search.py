"""The `local-search` method: tabu search from many starts.

It is seeded and counts its effort in steps, so a problem always gives the same tree.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np

from planner.network.graphs import prim_dijkstra
from planner.network.problem import Edges, Problem
from planner.network.solution import SolverResult, is_proven
from planner.support.job_control import JobControl
from planner.trees.centres import diameters_of, narrowest_tree
from planner.trees.exact.search import plain_search
from planner.trees.heuristics import tabu
from planner.trees.heuristics.levels import anneal, layers_of
from planner.trees.heuristics.rebuilding import Rebuilder
from planner.trees.paper_heuristic import grow_within_limits
from planner.trees.problem_arrays import ProblemArrays, within_reach
from planner.trees.spanning import cost_of, edges_of, spanning_tree, tree_near
from planner.trees.to_arrays import arrays_of

# Up to this many landings, a walk finds its way back from trees that break many limits. A larger
# tree is improved from one that meets them, with penalties high enough to keep it near.
SMALL_SIZE = 60
HIGH_PENALTY = 1000  # in typical link costs

# The effort of the method. Many short walks suit a small tree, and a few long ones a large tree.
SMALL_ROUNDS = 20
SMALL_STEPS_PER_PAIR = 1200
SMALL_STEPS_RANGE = (50_000, 1_550_000)
LARGE_ROUNDS = 6
LARGE_STEPS_PER_LANDING = 400_000
LARGE_MAX_STEPS = 120_000_000
RECOMBINE_NODES = 4000
RECOMBINE_ROWS = 20  # Each so many limited pairs slow a node by as much again.
RESCUE_NODES = 500  # of rebuilding, if the walks have found no tree at all

STEPS_BETWEEN_CLOCKS = 5_000_000
MAX_ANNEALING_STEPS = 30_000_000  # Annealing does not look at the clock.
RESUME_EVERY = 3  # rounds; the others start afresh

# From near the minimum spanning tree to the tree of shortest paths.
PULLS = (0.1, 0.25, 0.5, 0.75, 1.0)
HOP_KM = 1e6  # Longer than any path, so that fewer hops always win.


def local_search(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    search = LocalSearch(arrays_of(problem), start)
    size = problem.size
    if search.is_small:
        rounds = SMALL_ROUNDS
        fewest_steps, most_steps = SMALL_STEPS_RANGE
        steps = min(fewest_steps + SMALL_STEPS_PER_PAIR * size**2, most_steps)
    else:
        rounds = LARGE_ROUNDS
        steps = min(LARGE_STEPS_PER_LANDING * size, LARGE_MAX_STEPS)
    for _ in range(rounds):
        if not search.settled and not control.over():
            search.improve(steps, control)
    if search.is_small and not search.settled and not control.over():
        if search.cost_usd == math.inf:
            search.rebuild(RESCUE_NODES, control)
        search.recombine()
    return search.result()


class LocalSearch:
    """The best tree so far, the best bound, and the means to improve the tree."""

    def __init__(self, arrays: ProblemArrays, start: Edges = ()) -> None:
        self.arrays = arrays
        self.size = len(arrays.cost)
        self.is_small = self.size <= SMALL_SIZE
        self.state = tabu.new_tabu_state(arrays)
        self.rounds = 0
        self.start: np.ndarray | None = None
        self.bound_usd = math.inf
        self.layers = layers_of(arrays)
        self.diameters = diameters_of(arrays)
        self.spanning = spanning_tree(arrays, arrays.cost) if within_reach(arrays).all() else None
        if self.spanning is None:
            return
        self.bound_usd = cost_of(arrays, self.spanning)
        self.typical_cost = self.bound_usd / self.size or arrays.cheapest_priced_link()
        self._walk(self.spanning, 0, JobControl())
        if start and not self.settled:
            self.start = tree_near(arrays, start)
            self._walk(self.start, 0, JobControl())

    @property
    def cost_usd(self) -> float:
        """The cost of the best tree, or inf."""
        return float(self.state.best_cost[0])

    @property
    def settled(self) -> bool:
        """Whether the best tree is proven cheapest, or it is proven that there is none."""
        return is_proven(self.cost_usd, self.bound_usd)

    def result(self) -> SolverResult:
        edges = edges_of(self.state.best) if self.cost_usd < math.inf else None
        return SolverResult(edges, min(self.bound_usd, self.cost_usd))

    def offer(self, edges: Edges) -> None:
        """Keep the tree nearest to some edges, if it meets the limits and is the cheapest yet."""
        self._walk(tree_near(self.arrays, edges), 0, JobControl())

    def improve(self, steps: int, control: JobControl) -> None:
        """Spend about this many steps on one more start."""
        self.rounds += 1
        if self.rounds == (2 if self.is_small and not self.diameters else 1):
            for edges in self._trees_made_to_fit(control):
                self.offer(edges)
                if control.over():
                    return

        penalty = self.typical_cost
        if self._should_anneal():
            start = self._annealed(steps)
            steps //= 4
        elif self.cost_usd < math.inf and (self.rounds % RESUME_EVERY == 0 or not self.is_small):
            start = self.state.best
            if not self.is_small:
                penalty *= HIGH_PENALTY
        else:
            start = self._fresh_start()
        tabu.reset_penalties(self.state, penalty)
        self._walk(start, steps, control)

    def recombine(self) -> None:
        """Branch briefly for a cheaper tree among the links that the walks have tried."""
        tried = (self.state.tabu_until > 0) | self.arrays.required
        landings = np.arange(self.size)
        for parent in (self.spanning, self.state.best):
            tried[landings, parent] = tried[parent, landings] = True
        search = plain_search(self.arrays, tried)
        search.seek_cheaper_than(self.cost_usd)
        slowdown = 1 + len(self.arrays.limits.a) // RECOMBINE_ROWS
        search.explore(search.start, RECOMBINE_NODES // slowdown)
        if tree := search.take_tree():
            self.offer(tree)

    def rebuild(self, nodes: float, control: JobControl, until_any: bool = False) -> None:
        """Spend about this many nodes on rebuilding parts of the best tree."""
        search = self._rebuilder.search
        until = search.nodes + nodes
        trees = self._trees_to_rebuild()
        while search.nodes < until and not control.over():
            if until_any and self.cost_usd < math.inf:
                return
            if tree := self._rebuilder.rebuild(edges_of(next(trees)), self.cost_usd):
                self.offer(tree)

    def _trees_to_rebuild(self) -> Iterator[np.ndarray]:
        """Yield the best tree. Until there is one, the caller's and the last walk's take turns."""
        while self.cost_usd == math.inf:
            if self.start is not None:
                yield self.start
            yield self.state.parent
        while True:
            yield self.state.best

    @functools.cached_property
    def _rebuilder(self) -> Rebuilder:
        return Rebuilder(self.arrays)

    def _should_anneal(self) -> bool:
        """Annealing sees hops alone. Beside other limits it gets only some of the rounds."""
        if self.layers is None:
            return False
        limits = self.arrays.limits
        has_others = np.isfinite(limits.max_km).any() or np.isfinite(limits.max_delay).any()
        return not has_others or self.rounds % RESUME_EVERY == 2

    def _annealed(self, steps: int) -> np.ndarray:
        assert self.layers is not None
        moves = 1 + min(steps // 4, MAX_ANNEALING_STEPS) // self.size
        parent = anneal(self.arrays, self.layers, self.typical_cost, moves, seed=self.rounds)
        return tree_near(self.arrays, edges_of(parent))

    def _fresh_start(self) -> np.ndarray:
        """Return the caller's tree or the minimum spanning tree, and later one for noisy costs."""
        assert self.spanning is not None
        if self.rounds == 1:
            return self.spanning if self.start is None else self.start
        noise = np.random.default_rng(self.rounds).uniform(0.5, 1, self.arrays.cost.shape)
        parent = spanning_tree(self.arrays, self.arrays.cost * (noise + noise.T))
        assert parent is not None
        return parent

    def _trees_made_to_fit(self, control: JobControl) -> Iterator[Edges]:
        """Yield trees that are likely to meet the limits, whatever they cost."""
        arrays = self.arrays
        limits = arrays.limits
        for diameter in self.diameters:
            yield edges_of(narrowest_tree(arrays, diameter.metric))
        if len(limits.a) <= 2 * self.size:
            yield tuple(zip(limits.a.tolist(), limits.b.tolist()))
            if not self.layers:
                yield grow_within_limits(arrays, control)

        # Trees that fan out from the two most limited landings, and from the most central.
        roots = np.lexsort((arrays.shortest.max(axis=1), -arrays.limited_pairs()))[:2].tolist()
        roots.append(int(arrays.shortest.sum(axis=1).argmin()))
        for root in dict.fromkeys(roots):
            for pull in PULLS:
                yield edges_of(prim_dijkstra(arrays.length, root, pull))
            yield edges_of(prim_dijkstra(arrays.length + HOP_KM, root, 1.0))

    def _walk(self, start: np.ndarray, steps: int, control: JobControl) -> None:
        self.state.parent[:] = start
        for done in range(0, max(steps, 1), STEPS_BETWEEN_CLOCKS):
            batch = min(steps - done, STEPS_BETWEEN_CLOCKS)
            tabu.advance(self.arrays, self.state, batch, self.typical_cost)
            if control.over():
                return
