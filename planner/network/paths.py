"""Paths through a network of cables, whole or with some cut. It may be a tree, or have loops.

A cable is known by its place in the network's list, so a pair of nodes may have several.
"""

import functools
import heapq
import itertools
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph, csr_array

from planner.network.problem import Bypass, Edge, Edges, ExistingLink, Hazard, Problem
from planner.units import FIBRE_MS_PER_KM, round_trip_ms


class Path(NamedTuple):
    nodes: tuple[int, ...]  # with both its ends
    cables: tuple[int, ...]
    length_km: float
    hops: int  # one more than the landings passed through
    delay_ms: float


class PathTable(NamedTuple):
    """The figures of one path for every two nodes. They are inf where there is none."""

    length_km: np.ndarray
    hops: np.ndarray
    delay_ms: np.ndarray


def quickest(path: Path) -> float:
    return path.delay_ms


class Network:
    """The landings come first among the nodes. Any others are branching units."""

    def __init__(
        self,
        ends: Iterable[Edge],
        lengths_km: Iterable[float],
        size: int,
        landing_count: int,
        hop_delay_ms: float,
        gateways: tuple[int, ...] = (),
        hazards: tuple[Hazard, ...] = (),
        backhaul_km: tuple[float, ...] = (),
    ) -> None:
        self.ends = tuple(ends)
        self.lengths_km = tuple(map(float, lengths_km))
        self.size = size
        self.landing_count = landing_count
        self.hop_delay_ms = hop_delay_ms
        self.gateways = gateways  # They are joined to each other, but by no path.
        self.hazards = hazards
        # For each node, what it adds to a path that starts or ends there.
        self.backhaul_km = np.pad(np.array(backhaul_km, float), (0, size - len(backhaul_km)))
        # For each node, its cables with the nodes that they lead to.
        self.cables_at: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for cable, (a, b) in enumerate(self.ends):
            self.cables_at[a].append((cable, b))
            self.cables_at[b].append((cable, a))

    @classmethod
    def of(
        cls,
        problem: Problem,
        edges: Edges,
        existing: Iterable[int] = (),
        bypasses: Iterable[int] = (),
    ) -> "Network":
        """Return the network of some new links, then some bypasses, then some existing cables."""
        others: list[Bypass | ExistingLink] = [problem.bypasses[number] for number in bypasses]
        others += [problem.existing[number] for number in existing]
        return cls(
            [*edges, *((each.a, each.b) for each in others)],
            [
                *(problem.candidates.length_km[edge] for edge in edges),
                *(each.length_km for each in others),
            ],
            problem.size,
            problem.landing_count,
            problem.hop_delay_ms,
            problem.gateways,
            problem.hazards_of(edges, others),
            problem.backhaul_km,
        )

    @property
    def is_tree(self) -> bool:
        """Whether its cables alone join every node, with no loop."""
        return len(self._breadth_first) == len(self.ends) == max(self.size - 1, 0)

    def groups(self, without: Collection[int] = ()) -> np.ndarray:
        """Return a number for each landing, the same for those that cables or gateways join."""
        kept = [ends for cable, ends in enumerate(self.ends) if cable not in without]
        a, b = np.array([*kept, *itertools.pairwise(self.gateways)], int).reshape(-1, 2).T
        joins = coo_array((np.ones(len(a)), (a, b)), shape=(self.size, self.size))
        return csgraph.connected_components(joins, directed=False)[1][: self.landing_count]

    def cut_off(self, without: Collection[int] = ()) -> tuple[int, ...]:
        """Return the landings that reach no gateway or, with none, not the largest group."""
        if not self.landing_count:
            return ()
        group = self.groups(without)
        main = group[self.gateways[0]] if self.gateways else np.bincount(group).argmax()
        return tuple(np.flatnonzero(group != main).tolist())

    def shortest_km(self, starts: np.ndarray, without: Collection[int] = ()) -> np.ndarray:
        """Return the length of the shortest path from each start to every node."""
        cable_km = csgraph.dijkstra(self._lengths(without), directed=False, indices=starts)
        return cable_km + self._backhaul_from(starts)

    def _backhaul_from(self, starts: np.ndarray) -> np.ndarray:
        is_a_path = starts[:, None] != np.arange(self.size)
        return is_a_path * (self.backhaul_km[starts, None] + self.backhaul_km)

    def delays_ms(self, without: Collection[int] = ()) -> np.ndarray:
        """Return the quickest round trip between every two landings, or inf."""
        one_way = self._lengths(without).tocoo()
        a, b = np.r_[one_way.row, one_way.col], np.r_[one_way.col, one_way.row]
        # Each step pays for the landing that it reaches. The last is not passed, and is paid back.
        step_ms = round_trip_ms(
            np.tile(one_way.data, 2), 1 + (b < self.landing_count), self.hop_delay_ms
        )
        graph = csr_array((step_ms, (a, b)), shape=(self.size, self.size))
        landings = np.arange(self.landing_count)
        delay_ms = csgraph.dijkstra(graph, indices=landings)[:, landings] - self.hop_delay_ms
        backhaul_ms = FIBRE_MS_PER_KM * self._backhaul_from(landings)[:, landings]
        return np.maximum(delay_ms, 0) + backhaul_ms

    def _lengths(self, without: Collection[int]) -> csr_array:
        """Return the shortest cable of each pair of nodes, from the lower node."""
        kept: dict[Edge, float] = {}
        for cable, (ends, length_km) in enumerate(zip(self.ends, self.lengths_km)):
            if cable not in without:
                pair = min(ends), max(ends)
                kept[pair] = min(kept.get(pair, length_km), length_km)
        a, b = np.array(list(kept), np.int32).reshape(-1, 2).T
        # Built from its entries, a sparse matrix keeps cables of 0 km.
        return csr_array((list(kept.values()), (a, b)), shape=(self.size, self.size))

    def path(
        self,
        a: int,
        b: int,
        without: Collection[int] = (),
        key: Callable[[Path], float] = quickest,
    ) -> Path | None:
        """Return the path with the least `key`, which may not fall as length or hops rise."""
        return min(self.efficient_paths(a, without)[b], key=key, default=None)

    def efficient_paths(self, start: int, without: Collection[int] = ()) -> list[list[Path]]:
        """Return, for each node, the paths to it that no other beats in both length and hops.

        This is label setting. Paths leave the queue in order of length, so one is efficient
        exactly when it has fewer hops than all before it.
        """
        found: list[list[Path]] = [[] for _ in range(self.size)]
        (backhaul_km,) = self._backhaul_from(np.array([start])).tolist()
        queue: list[tuple[float, int, tuple[int, ...], tuple[int, ...]]] = [(0.0, 0, (start,), ())]
        while queue:
            length_km, hops, nodes, cables = heapq.heappop(queue)
            here = nodes[-1]
            if found[here] and found[here][-1].hops <= hops:
                continue
            whole_km = length_km + backhaul_km[here]
            delay_ms = round_trip_ms(whole_km, max(hops, 1), self.hop_delay_ms)
            found[here].append(Path(nodes, cables, whole_km, hops, delay_ms))
            hops += here == start or here < self.landing_count
            for cable, there in self.cables_at[here]:
                if cable not in without and there not in nodes[-2:]:
                    onward_km = length_km + self.lengths_km[cable]
                    heapq.heappush(queue, (onward_km, hops, (*nodes, there), (*cables, cable)))
        return found

    @functools.cached_property
    def table(self) -> PathTable:
        """The quickest path between every two nodes."""
        if self.is_tree:
            return self._table_of_tree()
        table = PathTable(*np.full((3, self.size, self.size), np.inf))
        for a in range(self.size):
            for b, paths in enumerate(self.efficient_paths(a)):
                if paths:
                    path = min(paths, key=quickest)
                    table.length_km[a, b] = path.length_km
                    table.hops[a, b] = path.hops
                    table.delay_ms[a, b] = path.delay_ms
        return table

    def _table_of_tree(self) -> PathTable:
        length_km = np.zeros((self.size, self.size))
        hops = np.zeros((self.size, self.size), int)
        # A new node is reached from all earlier ones by way of its parent. Entries for nodes not
        # yet reached are wrong for now, and are written over when they are.
        for parent, cable, node in self._breadth_first:
            length_km[node] = length_km[:, node] = length_km[parent] + self.lengths_km[cable]
            length_km[node, node] = 0

            passes_a_landing = parent < self.landing_count
            hops[node] = hops[:, node] = hops[parent] + int(passes_a_landing)
            hops[node, parent] = hops[parent, node] = 1
            hops[node, node] = 0
        if self.backhaul_km.any():
            length_km += self._backhaul_from(np.arange(self.size))
        delay_ms = round_trip_ms(length_km, np.maximum(hops, 1), self.hop_delay_ms)
        return PathTable(length_km, hops, delay_ms)

    @functools.cached_property
    def _breadth_first(self) -> list[tuple[int, int, int]]:
        """The parent, the cable and the child of each step outward from node 0."""
        queue = [0] if self.size else []
        seen = set(queue)
        outward = []
        for parent in queue:
            for cable, node in self.cables_at[parent]:
                if node not in seen:
                    seen.add(node)
                    queue.append(node)
                    outward.append((parent, cable, node))
        return outward
