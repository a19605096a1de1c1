"""Best-first search over *regions*: sets of trees, given by decisions and perhaps by a centre.

The region with the lowest bound is taken first, so the frontier's bound rises steadily. A short
depth-first dive may finish it. If not, it is split in two by strong branching: several items are
tried both ways, and the one that raises both bounds most is used.

Invariant: every tree below the search's cutoff lies in one of the regions.
"""

import heapq
import itertools
import math
import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.network.problem import Edges
from planner.support.job_control import JobControl
from planner.trees.centres import Centre
from planner.trees.exact.centred_search import CentredSearch
from planner.trees.exact.search import TreeSearch
from planner.trees.exact.state import BUILT, DROPPED, FREE

# A dive finds trees and finishes small regions, but is wasted on a large one.
DIVE_NODES = 30
DIVE_SHARE = 0.25  # of all nodes

# The items tried before a split: those that the node suggests, and those that did best elsewhere.
SUGGESTED_TRIALS = 6
REMEMBERED_TRIALS = 4
# Added to each part's rise before they are multiplied, so that a rise of 0 does not hide the other.
BASE_RISE = 1e-3

# A centre wider than this share of the bound is halved before any link is branched on. Its slack
# weakens every bound below it, but each halving doubles the regions.
WIDE_CENTRE_SHARE = 0.02
WIDE_CENTRE_NODES = 3


class Region(NamedTuple):
    bound: float
    newest_first: int  # breaks ties, towards the deepest
    packed_status: bytes  # Decisions are mostly alike. Empty for a centre that is yet to be begun.
    centre: Centre | None


class Subregion(NamedTuple):
    """A region's decisions after a trial, and their bound."""

    bound: float
    status: np.ndarray


class Frontier:
    def __init__(
        self,
        search: TreeSearch,
        link_status: np.ndarray,
        bound: float,
        found: Callable[[Edges], None],
        control: JobControl,
    ) -> None:
        """Begin from what is known of the links. `found` is told of each tree under the cutoff."""
        self.search = search
        self.link_status = link_status
        self.found = found
        self.control = control
        self.regions: list[Region] = []
        self.gains: dict[int, float] = {}  # by item: a running mean of its trials
        self.dived_nodes = 0
        self._serial = itertools.count()
        if isinstance(search, CentredSearch):
            for centre in search.centres():
                self._push(bound, b"", centre)
        else:
            self._add(Subregion(bound, search.status_from(link_status)), None)

    @property
    def bound(self) -> float:
        """A cost that no tree can beat."""
        lowest = self.regions[0].bound if self.regions else math.inf
        return min(lowest, self.search.cutoff)

    @property
    def finished(self) -> bool:
        return not self.bound < self.search.cutoff

    def advance(self) -> None:
        """Finish or split the region with the lowest bound."""
        region = heapq.heappop(self.regions)
        status = self._enter(region)
        if status is None:
            return
        centre = region.centre
        if centre is not None and self._is_wide(centre):
            bound = max(region.bound, self._explore(status, WIDE_CENTRE_NODES))
            for half in centre.halves():
                self._add(Subregion(bound, status), half)
        elif not self._dive_finishes(status):
            for part in self._split(status):
                self._add(part._replace(bound=max(part.bound, region.bound)), centre)

    def _add(self, part: Subregion, centre: Centre | None) -> None:
        if part.bound < self.search.cutoff:
            self._push(part.bound, zlib.compress(part.status.tobytes(), level=1), centre)

    def _push(self, bound: float, packed_status: bytes, centre: Centre | None) -> None:
        heapq.heappush(self.regions, Region(bound, -next(self._serial), packed_status, centre))

    def _enter(self, region: Region) -> np.ndarray | None:
        """Set the search up for a region. Return its decisions, or None if it has no tree."""
        if region.centre is not None:
            assert isinstance(self.search, CentredSearch)
            self.search.place(region.centre)
            if not region.packed_status:
                return self.search.start_at(region.centre, self.link_status)
        return np.frombuffer(zlib.decompress(region.packed_status), np.int8).copy()

    def _is_wide(self, centre: Centre) -> bool:
        assert isinstance(self.search, CentredSearch)
        return centre.far - centre.near > WIDE_CENTRE_SHARE * self.search.diameter.most

    def _explore(self, status: np.ndarray, max_nodes: int) -> float:
        bound = self.search.explore(status, min(max_nodes, self.search.max_dive))
        if tree := self.search.take_tree():
            self.found(tree)
        return bound

    def _dive_finishes(self, status: np.ndarray) -> bool:
        before = self.search.nodes
        if self.dived_nodes > DIVE_SHARE * before:
            return False
        bound = self._explore(status, DIVE_NODES)
        self.dived_nodes += self.search.nodes - before
        return bound == math.inf

    def _split(self, status: np.ndarray) -> list[Subregion]:
        """Return parts that together hold all of a region's trees below the cutoff."""
        whole = Subregion(self._explore(status, 1), status)
        if whole.bound == math.inf:
            return []
        best: list[Subregion] = []
        best_gain = -math.inf
        for item in self._items_to_try(status):
            if self.control.over():
                break
            if whole.status[item] != FREE:
                continue
            parts = [self._decided(whole, item, way) for way in (BUILT, DROPPED)]
            parts = [part for part in parts if part.bound < math.inf]
            if not parts:
                return []
            if len(parts) == 1:  # The item is settled, and earlier trials are out of date.
                whole = parts[0]
                best = []
                best_gain = -math.inf
                continue
            gain = math.prod(_rise(whole.bound, part.bound) + BASE_RISE for part in parts)
            self.gains[item] = (self.gains.get(item, gain) + gain) / 2
            if gain > best_gain:
                best = parts
                best_gain = gain
        return best or [whole]

    def _items_to_try(self, status: np.ndarray) -> list[int]:
        suggested = self.search.suggested()[:SUGGESTED_TRIALS]
        others = [item for item in self.gains if status[item] == FREE and item not in suggested]
        return heapq.nlargest(REMEMBERED_TRIALS, others, key=self.gains.__getitem__) + suggested

    def _decided(self, whole: Subregion, item: int, way: int) -> Subregion:
        status = whole.status.copy()
        status[item] = way
        return Subregion(max(self._explore(status, 1), whole.bound), status)


def _rise(before: float, after: float) -> float:
    """Return a bound's rise as a share of its new value, which may be 0."""
    return 1 - before / after if after else 0.0
