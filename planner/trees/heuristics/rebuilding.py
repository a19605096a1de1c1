"""Large neighbourhood search: keep most of a tree, and search exactly for the best of the rest.

Under tight limits a better tree may be ten swaps away, with only broken trees in between, where
tabu search seldom gets through. With most links kept, side closure leaves very few choices.
"""

import math

import numpy as np

from planner.network.problem import Edges
from planner.trees.exact.search import rooted_search
from planner.trees.exact.state import BUILT
from planner.trees.problem_arrays import ProblemArrays

SEED = 20210205
NODES_PER_TRY = 40

# Links freed at a try. The number creeps up while tries run to their end, and falls faster when
# one does not, so that most are finished.
FIRST_FREED = 12.0
MIN_FREED = 4.0
FREED_RISE = 0.25
FREED_FALL = 1.0


class Rebuilder:
    def __init__(self, arrays: ProblemArrays) -> None:
        self.arrays = arrays
        self.search = rooted_search(arrays)
        self.random = np.random.default_rng(SEED)
        self.freed = FIRST_FREED

    def rebuild(self, edges: Edges, cost_usd: float) -> Edges:
        """Try once for a tree near this one that meets the limits and costs less.

        Return it, or no edges. The tree given may break limits.
        """
        search = self.search
        a, b = np.array(edges).T
        kept = np.argsort(self._reasons_to_keep(a, b), kind="stable")[int(self.freed) :]
        status = search.start.copy()
        status[search.state.links.between[a[kept], b[kept]]] = BUILT

        search.seek_cheaper_than(cost_usd)
        finished = search.explore(status, min(NODES_PER_TRY, search.max_dive)) == math.inf
        if finished:
            self.freed = min(self.freed + FREED_RISE, len(edges))
        else:
            self.freed = max(self.freed - FREED_FALL, MIN_FREED)
        return search.take_tree()

    def _reasons_to_keep(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Score the links: half the time by chance, and else by rough distance from one landing."""
        chance = self.random.uniform(0.5, 1.5, len(a))
        if self.random.integers(2):
            return chance
        from_landing = self.random.choice(self.arrays.shortest)
        return chance * np.minimum(from_landing[a], from_landing[b])
