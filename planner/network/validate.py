"""The check that every tree passes before it is shown. It shares no code with the solvers."""

import threading
import weakref
from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from planner.errors import WorkError
from planner.limit_kinds import LIMIT_KINDS, STRETCH
from planner.network.problem import TOLERANCE, CandidateLinks, Edges, PathLimit, Problem
from planner.network.solution import Check
from planner.units import round_trip_ms

# A little more than the solvers allow themselves, since they add a path's links in another order.
SLACK = 1.5 * TOLERANCE

LINKS_PER_UNIT = 3

# Floyd-Warshall finds all shortest paths in the time that Dijkstra takes for this share of them.
ALL_PAIRS_SHARE = 0.2


class Paths(NamedTuple):
    """The path between every two nodes of a tree."""

    length_km: np.ndarray
    hops: np.ndarray  # one more than the landings passed through
    delay_ms: np.ndarray
    toward: np.ndarray  # [a, b] is the node after `a` on the way to `b`
    landing_count: int  # The nodes from this number on are branching units.

    def between(self, a: int, b: int) -> list[int]:
        """Return the nodes of a path, with both its ends."""
        path = [a]
        while path[-1] != b:
            path.append(int(self.toward[path[-1], b]))
        return path


def paths_in(problem: Problem, edges: Edges) -> Paths:
    """Measure every path of a tree, or raise if the edges are not a tree."""
    size = problem.size
    length_km = np.zeros((size, size))
    hops = np.zeros((size, size), int)
    toward = np.zeros((size, size), np.int16)
    # A new node is reached from all earlier ones by way of its parent. Entries for nodes not yet
    # reached are wrong for now, and are written over when they are.
    for parent, node in _breadth_first(size, edges):
        link_km = problem.candidates.length_km[parent, node]
        length_km[node] = length_km[:, node] = length_km[parent] + link_km
        length_km[node, node] = 0

        passes_a_landing = parent < problem.landing_count
        hops[node] = hops[:, node] = hops[parent] + int(passes_a_landing)
        hops[node, parent] = hops[parent, node] = 1
        hops[node, node] = 0

        toward[:, node] = toward[:, parent]
        toward[node] = parent
        toward[parent, node] = toward[node, node] = node
    delay_ms = round_trip_ms(length_km, np.maximum(hops, 1), problem.hop_delay_ms)
    return Paths(length_km, hops, delay_ms, toward, problem.landing_count)


def _breadth_first(size: int, edges: Edges) -> Edges:
    """Return the edges as (parent, child), outward from node 0."""
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    queue = [0] if size else []
    seen = set(queue)
    outward = []
    for parent in queue:
        for node in neighbours[parent]:
            if node not in seen:
                seen.add(node)
                queue.append(node)
                outward.append((parent, node))
    if len(seen) != size or len(edges) != len(outward):
        raise WorkError("A solver returned links that are not a tree, so they are not shown.")
    return tuple(outward)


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


def measure(problem: Problem, paths: Paths, key: str, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the figure that a bound applies to, for each pair."""
    if key != STRETCH.key:
        return getattr(paths, LIMIT_KINDS[key].figure)[a, b]
    # Where the shortest path is 0 km, a path of 0 km has stretch 1, and any other a vast one.
    base_km = np.maximum(_stretch_base_km(problem, a, b), TOLERANCE)
    return np.maximum(paths.length_km[a, b], TOLERANCE) / base_km


def check(problem: Problem, paths: Paths, limit: PathLimit) -> Check:
    """Return how a tree stands against a limit."""
    a, b = limit.pairs(problem.landing_count)
    if not len(a):
        return Check(a=0, b=0, length_km=0.0, hops=0, delay_ms=0.0, stretch=1.0, met=True)
    share_used = np.zeros(len(a))
    broken = np.zeros(len(a), bool)
    for key, bound in limit.bounds.items():
        figure = measure(problem, paths, key, a, b)
        share_used = np.maximum(share_used, figure / bound)
        if key == STRETCH.key:  # The slack is in km, so the lengths are compared.
            broken |= paths.length_km[a, b] > bound * _stretch_base_km(problem, a, b) + SLACK
        else:
            broken |= figure > bound + SLACK
    worst = np.argmax(share_used + broken)
    pair = a[worst], b[worst]
    return Check(
        a=int(a[worst]),
        b=int(b[worst]),
        length_km=float(paths.length_km[pair]),
        hops=int(paths.hops[pair]),
        delay_ms=float(paths.delay_ms[pair]),
        stretch=float(measure(problem, paths, STRETCH.key, *pair)),
        met=not broken.any(),
    )


def validate(problem: Problem, edges: Edges, limits_bind: bool = True) -> tuple[Check, ...]:
    """Return how a tree stands against each limit, or raise if the problem does not allow it."""
    _check_links(problem, edges)
    paths = paths_in(problem, edges)
    checks = tuple(check(problem, paths, limit) for limit in problem.limits)
    if limits_bind and not all(each.met for each in checks):
        raise WorkError("A solver returned a tree that breaks a limit, so it is not shown.")
    return checks


def _check_links(problem: Problem, edges: Edges) -> None:
    if any(a == b or not np.isfinite(problem.candidates.cost_usd[a, b]) for a, b in edges):
        raise WorkError("A solver used a link that cannot be built, so its tree is not shown.")

    built = set(map(frozenset, edges))
    forbidden = set(map(frozenset, problem.forbid))
    required = set(map(frozenset, problem.require))
    if built & forbidden or required - built:
        raise WorkError("A solver ignored a required or forbidden link, so its tree is not shown.")

    links_at = Counter(node for edge in edges for node in edge)
    if any(links_at[unit] != LINKS_PER_UNIT for unit in range(problem.landing_count, problem.size)):
        raise WorkError("A branching unit does not join three cables, so the design is not shown.")
