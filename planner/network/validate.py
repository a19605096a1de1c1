"""The check that every design passes before it is shown. It shares no code with the solvers."""

import threading
import weakref
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from planner.errors import WorkError
from planner.limit_kinds import LIMIT_KINDS, STRETCH
from planner.network.paths import Network, PathTable
from planner.network.problem import CandidateLinks, Edges, PathLimit, Problem
from planner.network.solution import Check
from planner.network.tolerance import TOLERANCE

# A little more than the solvers allow themselves, since they add a path's links in another order.
SLACK = 1.5 * TOLERANCE

LINKS_PER_UNIT = 3

# Floyd-Warshall finds all shortest paths in the time that Dijkstra takes for this share of them.
ALL_PAIRS_SHARE = 0.2


class Inspection(NamedTuple):
    """What holds of a network, and what does not."""

    checks: tuple[Check, ...]  # one for each limit
    cut_off: tuple[int, ...]  # the landings that it does not join to the rest
    faults: tuple[str, ...]  # what is wrong with its links, each to follow "a design that"


class _ShortestPaths:
    """Shortest paths from landing to landing, by SciPy, worked out for a start when it is asked."""

    def __init__(self, problem: Problem) -> None:
        count = problem.landing_count
        self.asked_of = (problem.forbid, count)
        length_km = problem.candidates.length_km[:count, :count]
        exists = np.isfinite(length_km)
        for a, b in problem.forbid:
            exists[a, b] = exists[b, a] = False
        # Built from its entries, a sparse matrix keeps links of 0 km.
        self.graph = csr_array((length_km[exists], np.nonzero(exists)), shape=exists.shape)
        self.length_km = np.empty((count, count))
        self.known = np.zeros(count, bool)

    def between(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        starts = np.unique(a)
        missing = starts[~self.known[starts]]
        if len(missing) > ALL_PAIRS_SHARE * len(self.known):
            self.length_km = csgraph.shortest_path(self.graph, method="FW")
            self.known[:] = True
        elif len(missing):
            self.length_km[missing] = csgraph.dijkstra(self.graph, indices=missing)
            self.known[missing] = True
        return self.length_km[a, b]


_shortest_paths = weakref.WeakKeyDictionary[CandidateLinks, _ShortestPaths]()
_lock = threading.Lock()


def _stretch_base_km(problem: Problem, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return what each pair's stretch counts from, without asking the solvers' shortest paths."""
    if problem.base_km is not None:
        return problem.base_km[a, b]
    with _lock:
        shortest = _shortest_paths.get(problem.candidates)
        if shortest is None or shortest.asked_of != (problem.forbid, problem.landing_count):
            shortest = _shortest_paths[problem.candidates] = _ShortestPaths(problem)
        return shortest.between(a, b)


def measure(
    problem: Problem, paths: PathTable, key: str, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """Return the figure that a bound applies to, for each pair."""
    figures = PathTable(*(column[a, b] for column in paths))
    return _figure(problem, figures, key, a, b)


def _figure(
    problem: Problem, paths: PathTable, key: str, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """As `measure`, for a list of paths and their ends."""
    if key != STRETCH.key:
        return getattr(paths, LIMIT_KINDS[key].figure)
    # Where the shortest path is 0 km, a path of 0 km has stretch 1, and any other a vast one.
    base_km = np.maximum(_stretch_base_km(problem, a, b), TOLERANCE)
    return np.maximum(paths.length_km, TOLERANCE) / base_km


def check(
    problem: Problem, network: Network, limit: PathLimit, without: Collection[int] = ()
) -> Check:
    """Return how a network stands against a limit, with some cables cut if any are given.

    A pair meets the limit if one path meets all of its bounds together.
    """
    a, b = limit.pairs(problem.landing_count)
    if not len(a):
        return Check(a=0, b=0, length_km=0.0, hops=0, delay_ms=0.0, stretch=1.0, met=True)
    is_one_each = network.is_tree and not without
    if is_one_each:
        pair = np.arange(len(a))
        paths = PathTable(*(column[a, b] for column in network.table))
    else:
        pair, paths = _efficient_paths(network, a, b, without)
        a, b = a[pair], b[pair]

    share_used = np.zeros(len(a))
    broken = np.isinf(paths.length_km)
    for key, bound in limit.bounds.items():
        figure = _figure(problem, paths, key, a, b)
        share_used = np.maximum(share_used, figure / bound)
        if key == STRETCH.key:  # The slack is in km, so the lengths are compared.
            broken |= paths.length_km > bound * _stretch_base_km(problem, a, b) + SLACK
        else:
            broken |= figure > bound + SLACK
    badness = share_used + broken
    best_of_pair = pair
    if not is_one_each:
        order = np.lexsort((badness, pair))
        best_of_pair = order[np.unique(pair[order], return_index=True)[1]]
    worst = best_of_pair[[np.argmax(badness[best_of_pair])]]
    path = PathTable(*(column[worst] for column in paths))
    return Check(
        a=a[worst].item(),
        b=b[worst].item(),
        length_km=path.length_km.item(),
        hops=int(path.hops.item()) if np.isfinite(path.hops).all() else 0,
        delay_ms=path.delay_ms.item(),
        stretch=_figure(problem, path, STRETCH.key, a[worst], b[worst]).item(),
        met=not broken[best_of_pair].any(),
    )


def _efficient_paths(
    network: Network, a: np.ndarray, b: np.ndarray, without: Collection[int]
) -> tuple[np.ndarray, PathTable]:
    """List each pair's efficient paths, with the pair's number. One with none gets one of inf."""
    from_start = {start: network.efficient_paths(start, without) for start in set(a.tolist())}
    rows: list[tuple[float, ...]] = []
    for pair, (start, end) in enumerate(zip(a.tolist(), b.tolist())):
        found = [
            (pair, path.length_km, path.hops, path.delay_ms) for path in from_start[start][end]
        ]
        rows += found or [(pair, np.inf, np.inf, np.inf)]
    pairs, *figures = np.array(rows).T
    return pairs.astype(int), PathTable(*figures)


def inspect(problem: Problem, edges: Edges) -> Inspection:
    """Return how some links stand against everything that a problem asks. They may be any shape."""
    network = Network.of(problem, edges)
    return Inspection(
        checks=tuple(check(problem, network, limit) for limit in problem.limits),
        cut_off=() if network.is_tree else network.cut_off(),
        faults=tuple(_link_faults(problem, edges)),
    )


def validate(problem: Problem, edges: Edges, limits_bind: bool = True) -> tuple[Check, ...]:
    """Return how a solver's tree stands against each limit, or raise if it is not allowed."""
    checks, cut_off, faults = inspect(problem, edges)
    if cut_off or len(edges) != max(problem.size - 1, 0):
        faults += ("is not a tree",)
    if limits_bind and not all(each.met for each in checks):
        faults += ("breaks a limit",)
    if faults:
        raise WorkError(f"A solver returned a design that {faults[0]}, so it is not shown.")
    return checks


def _link_faults(problem: Problem, edges: Edges) -> Iterator[str]:
    if any(a == b or not np.isfinite(problem.candidates.cost_usd[a, b]) for a, b in edges):
        yield "uses a link that cannot be built"

    built = set(map(frozenset, edges))
    if built & set(map(frozenset, problem.forbid)):
        yield "uses a forbidden link"
    if set(map(frozenset, problem.require)) - built:
        yield "lacks a required link"

    links_at = Counter(node for edge in edges for node in edge)
    if any(links_at[unit] != LINKS_PER_UNIT for unit in range(problem.landing_count, problem.size)):
        yield "has a branching unit that does not join three cables"
