"""The branch and bound as Python sees it: set up its arrays, and run it from given decisions."""

import numpy as np

from planner.network.problem import Edges
from planner.trees.exact.branch_and_bound import IMPROVEMENT, Branching, SearchState, explore
from planner.trees.exact.constrained_path import new_labels, new_moves
from planner.trees.exact.dual_ascent import new_ascent
from planner.trees.exact.forest import new_forest
from planner.trees.exact.layered_graph import new_layered_graph
from planner.trees.exact.side_closure import new_sides
from planner.trees.exact.state import BUILT, DROPPED, FREE, NONE, Decisions, Links, Ranges
from planner.trees.problem_arrays import DELAY, HOPS, KM, METRICS, PairLimits, ProblemArrays

# Broken limits priced at one node. More raise the bound further, and take longer.
MAX_PRICED = 12
# Items that a node offers to branch on.
MAX_SUGGESTED = 24
# About a tenth of a second.
STEPS_BETWEEN_CLOCKS = 100_000_000


class TreeSearch:
    """One way of bounding a problem's trees, and the arrays that it works in."""

    def __init__(
        self,
        limits: PairLimits,
        links: Links,
        required: np.ndarray,
        root: int = NONE,
        depth: int = 0,
        follow_chains: bool = False,
    ) -> None:
        """With no `root` the search is plain. `depth` is the most links from the root, if any.

        Following chains in side closure takes most of a node's time, and pays only where no depth
        or centre gives a stronger bound.
        """
        size = len(links.between)
        link_count = len(links.cost)
        rooted = root != NONE
        layers = max(depth, 1) if rooted else 0
        rooted_arcs = 2 * link_count if rooted else 0
        items = link_count + (rooted_arcs + size) * layers
        most = limits.by_pair(size)
        self.size = size
        self.state = SearchState(
            limits=limits,
            links=links,
            decisions=Decisions(
                status=np.zeros(items, np.int8),
                trail=np.empty(items, np.int64),
                trail_length=np.zeros(1, np.int64),
                link_count=link_count,
                layers=layers,
            ),
            ranges=Ranges(
                least=np.zeros((METRICS, size, size)),
                most=most,
                metrics=np.flatnonzero(np.isfinite(most).any(axis=(1, 2))),
            ),
            forest=new_forest(size),
            sides=new_sides(size, rooted_arcs, follow_chains),
            graph=new_layered_graph(size, rooted_arcs, layers, root, depth_limited=depth > 0),
            ascent=new_ascent(size, rooted_arcs, layers),
            moves=new_moves(size, 2 * link_count, rooted),
            labels=new_labels(size, link_count),
            branching=Branching(
                row_score=np.ones(len(limits.a)),
                priced=np.zeros(MAX_PRICED, np.int64),
                priced_score=np.zeros(MAX_PRICED),
                items=np.zeros(MAX_SUGGESTED, np.int64),
                item_score=np.zeros(MAX_SUGGESTED),
            ),
            cutoff=np.array([np.inf]),
            best=np.full(size - 1, NONE, np.int64),
        )
        # The status of every item before the search has decided anything.
        self.start = np.full(items, FREE, np.int8)
        self.start[:link_count][required] = BUILT
        self.nodes = 0  # examined so far
        # So many nodes can be examined between two looks at the clock.
        self.max_dive = max(STEPS_BETWEEN_CLOCKS // (size**3 + items * size), 1)

    @property
    def cutoff(self) -> float:
        return float(self.state.cutoff[0])

    def seek_cheaper_than(self, cost_usd: float) -> None:
        self.state.cutoff[0] = min(self.cutoff, cost_usd * (1 - IMPROVEMENT))

    def status_from(self, link_status: np.ndarray) -> np.ndarray:
        """Return the decisions to begin with, given those on the problem's own links."""
        status = self.start.copy()
        status[: len(link_status)] = link_status
        return status

    def explore(self, status: np.ndarray, max_nodes: int) -> float:
        """Search under some decisions and tighten them in place. Return their bound.

        It is inf if no tree below the cutoff is left there.
        """
        self.state.decisions.status[:] = status
        bound, examined = explore(self.state, max_nodes)
        status[:] = self.state.decisions.status
        self.nodes += examined
        return bound

    def suggested(self) -> list[int]:
        """Return the items worth branching on at the node examined last, the best first."""
        items = self.state.branching.items
        return list(dict.fromkeys(items[items != NONE].tolist()))

    def take_tree(self) -> Edges:
        """Return the tree that has lowered the cutoff since the last call, or no edges."""
        best = self.state.best
        if best[0] == NONE:
            return ()
        ends = self.state.links.tail.reshape(-1, 2)[best]
        best[0] = NONE
        return tuple((a, b) for a, b in ends.tolist())

    def limit_depth(self, node: int, depth: int) -> None:
        """Keep a node within so many links of the root."""
        layers = self.state.decisions.layers
        by_node = self.start[-self.size * layers :].reshape(self.size, layers)
        by_node[node, depth:] = DROPPED


def link_ends(arrays: ProblemArrays, usable: np.ndarray | None = None) -> np.ndarray:
    """Return the two ends of each link, cheapest link first."""
    exists = np.isfinite(arrays.cost)
    ends = np.argwhere(np.triu(exists if usable is None else exists & usable, 1))
    return ends[np.argsort(arrays.cost[tuple(ends.T)], kind="stable")]


def links_of(ends: np.ndarray, cost: np.ndarray, km: np.ndarray, hop_km: float, size: int) -> Links:
    a, b = ends.T
    between = np.full((size, size), NONE, np.int64)
    between[a, b] = between[b, a] = np.arange(len(ends))
    step = np.empty((METRICS, len(ends)))
    step[KM] = km
    step[HOPS] = 1
    step[DELAY] = km + hop_km
    return Links(tail=ends.flatten(), cost=cost, step=step, between=between)


def _search(
    arrays: ProblemArrays, ends: np.ndarray, root: int = NONE, depth: int = 0
) -> TreeSearch:
    pairs = tuple(ends.T)
    limits = arrays.limits
    links = links_of(
        ends, arrays.cost[pairs], arrays.length[pairs], limits.hop_km, len(arrays.cost)
    )
    return TreeSearch(limits, links, arrays.required[pairs], root, depth, follow_chains=depth == 0)


def plain_search(arrays: ProblemArrays, usable: np.ndarray | None = None) -> TreeSearch:
    """Return a search bounded by the minimum spanning tree, over all links or the `usable` ones."""
    search = _search(arrays, link_ends(arrays, usable))
    # Without side closure, the ranges stay as they are set here.
    least = search.state.ranges.least
    least[KM] = arrays.shortest
    least[HOPS] = arrays.fewest
    least[DELAY] = arrays.shortest + arrays.limits.hop_km * np.minimum(arrays.fewest, search.size)
    return search


def rooted_search(arrays: ProblemArrays) -> TreeSearch:
    """Return a search by side closure, from the landing whose limits direct the most links."""
    limited_pairs = arrays.limited_pairs()
    most_limited_and_central = np.lexsort((arrays.shortest.sum(axis=1), -limited_pairs))[0]
    return _search(arrays, link_ends(arrays), int(most_limited_and_central))


def layered_search(arrays: ProblemArrays, hub: int, deepest: np.ndarray) -> TreeSearch:
    """Return a search in which each landing is at most `deepest` hops from a hub."""
    search = _search(arrays, link_ends(arrays), hub, int(deepest.max()))
    for landing, depth in enumerate(deepest.tolist()):
        search.limit_depth(landing, depth)
    return search
