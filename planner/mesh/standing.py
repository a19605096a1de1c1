"""How any set of cables stands against the limits. It shares no code with the search.

A cable may end at a node numbered `landing_count` or more. That is a branching unit, and no hop.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from planner.errors import WorkError
from planner.limit_kinds import DELAY, HOPS, LENGTH, STRETCH
from planner.mesh.problem import MeshLimit, MeshProblem, Presence
from planner.mesh.shared import TOLERANCE
from planner.units import round_trip_ms

# A little more than the search allows itself, since that may add a path's cables in another order.
SLACK = 1.5 * TOLERANCE
OUTSIDE = -1  # in a path, in place of a cable: the way from one gateway to another
NO_STEP = -2
FIRST_LAYERS = 8


class Cut(NamedTuple):
    cables: tuple[int, ...] = ()  # those of the design that it takes; none for the network whole
    hazard: int | None = None


class Standing(NamedTuple):
    """The pair and the cut that use up most of a limit, and the best path that is then left.

    With no bounds, the worst is the longest path. The figures are inf if there is no path, or if
    it goes from gateway to gateway.
    """

    met: bool
    a: int
    b: int
    cut: Cut = Cut()
    path: tuple[int, ...] = ()  # the nodes from `a` to `b`; empty if there is no path
    cables: tuple[int, ...] = ()  # one for each step of the path
    length_km: float = math.inf
    hops: float = math.inf
    delay_ms: float = math.inf
    stretch: float = math.inf


def standings(problem: MeshProblem, chosen: Iterable[int]) -> tuple[Standing, ...]:
    """Return how some cables stand against each limit."""
    chosen = tuple(chosen)
    return tuple(standing(problem, chosen, limit) for limit in problem.limits)


def standing(problem: MeshProblem, chosen: Iterable[int], limit: MeshLimit) -> Standing:
    """Return how some cables stand against a limit, which need not be one of the problem's."""
    network = _Network(problem, sorted(chosen), limit)
    if not len(network.a):
        return Standing(True, 0, 0, Cut(), (0,), (), 0.0, 0, 0.0, 1.0)
    whole = network.best_paths(Cut(), np.arange(len(network.a)))
    worst = whole
    for cut in network.cuts() if limit.after_cut else ():
        # Any other pair keeps its path. Of equally bad cuts the first is named.
        hit = np.isin(whole.cables, cut.cables).any(axis=1)
        if cut.hazard is not None:
            excused = problem.hazards[cut.hazard].excused
            hit &= ~np.isin(network.a, excused) & ~np.isin(network.b, excused)
        if hit.any():
            worst = max(worst, network.best_paths(cut, np.flatnonzero(hit)), key=_Paths.badness)
    return network.worst_of(worst)


def left_out(problem: MeshProblem, chosen: Iterable[int]) -> tuple[int, ...]:
    """Return the landings that some cables, and the gateways, do not join to the largest group."""
    network = _Network(problem, list(chosen), MeshLimit(None, None, {}))
    _, group = csgraph.connected_components(network.graph(Cut(), 1), directed=False)
    group = group[: problem.landing_count]
    return tuple(np.flatnonzero(group != np.bincount(group, minlength=1).argmax()).tolist())


def validate(problem: MeshProblem, chosen: Iterable[int]) -> tuple[Standing, ...]:
    """Return how a design stands against each limit, or raise if the problem does not allow it."""
    chosen = tuple(chosen)
    cables = enumerate(problem.cables)
    fixed = {number for number, cable in cables if cable.presence != Presence.OPTIONAL}
    if fixed - set(chosen) or not problem.allowed[list(set(chosen) - fixed)].all():
        raise WorkError("A solver ignored a required or forbidden cable, so no design is shown.")
    found = standings(problem, chosen)
    if left_out(problem, chosen) or not all(each.met for each in found):
        raise WorkError("A solver returned a network that breaks a limit, so it is not shown.")
    return found


class _Paths(NamedTuple):
    """The best path of each of some pairs after one cut."""

    cut: Cut
    pairs: np.ndarray
    broken: np.ndarray
    share: np.ndarray  # of the limit that the path uses up; inf if there is no path
    cables: np.ndarray  # [pair, step], from the far end, and then NO_STEP
    nodes: np.ndarray  # likewise: the node that each step leads back to

    def worst(self) -> int:
        return int(np.lexsort((-self.share, ~self.broken))[0])

    def badness(self) -> tuple[bool, float]:
        return self.broken[self.worst()], self.share[self.worst()]


class _Network:
    """Shortest paths by SciPy. Where hops matter, the graph has a layer for each count of them."""

    def __init__(self, problem: MeshProblem, chosen: list[int], limit: MeshLimit) -> None:
        self.problem = problem
        self.chosen = chosen
        self.bounds = limit.bounds
        self.a, self.b = limit.pairs(problem.landing_count)

        steps = [(*problem.cables[number][:3], number) for number in chosen]
        # Longer than any path over cables, the way between gateways is taken only as a last resort.
        outside_km = 2 * sum(step[2] for step in steps) + 1
        if not limit.bounds:
            gateways = problem.gateways
            steps += [(a, b, outside_km, OUTSIDE) for a in gateways for b in gateways if a < b]
        steps += [(b, a, km, number) for a, b, km, number in steps]
        table = np.array(sorted(steps), float).reshape(-1, 4)  # so a pair's shortest comes first
        self.tail, self.head, self.cable = table[:, [0, 1, 3]].T.astype(int)
        self.km = table[:, 2]
        self.size = max(problem.landing_count, self.head.max(initial=0) + 1)

        counts_hops = HOPS.key in self.bounds or (DELAY.key in self.bounds and problem.hop_delay_ms)
        self.layers = FIRST_LAYERS if counts_hops else 1

    def cuts(self) -> list[Cut]:
        hazards = enumerate(self.problem.hazards)
        return [Cut((number,)) for number in self.chosen] + [
            Cut(tuple(sorted(set(hazard.cables) & set(self.chosen))), number)
            for number, hazard in hazards
        ]

    def _arcs(self, cut: Cut) -> np.ndarray:
        """Return the shortest arc that a cut leaves from each node to each neighbour."""
        arcs = np.flatnonzero(~np.isin(self.cable, cut.cables))
        return arcs[np.unique(self.tail[arcs] * self.size + self.head[arcs], return_index=True)[1]]

    def graph(self, cut: Cut, layers: int) -> csr_array:
        arcs = self._arcs(cut)
        layer = np.arange(layers)[:, None]
        onward = layer + ((self.head[arcs] < self.problem.landing_count) & (layers > 1))
        fits = onward < layers
        ends = (
            (layer * self.size + self.tail[arcs])[fits],
            (onward * self.size + self.head[arcs])[fits],
        )
        # Built from its entries, a sparse matrix keeps cables of 0 km.
        km = np.broadcast_to(self.km[arcs], fits.shape)[fits]
        return csr_array((km, ends), shape=(layers * self.size,) * 2)

    def _shortest(self, cut: Cut, sources: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the lengths, as [source, layer, node], and each state's predecessor."""
        while True:
            graph = self.graph(cut, self.layers)
            km, before = csgraph.dijkstra(graph, indices=sources, return_predecessors=True)
            km = km.reshape(len(sources), self.layers, self.size)
            # Once the last layer shortens nothing, no further one would.
            if self.layers == 1 or (km[:, -1] >= km[:, :-1].min(axis=1)).all():
                return km, before
            self.layers *= 2

    def best_paths(self, cut: Cut, pairs: np.ndarray) -> _Paths:
        a, b = self.a[pairs], self.b[pairs]
        sources, source = np.unique(a, return_inverse=True)
        km, before = self._shortest(cut, sources)
        km = km[source, :, b]
        share, broken = self._judged(km, pairs)
        layer = np.lexsort((km, share, broken), axis=1)[:, 0]
        best = np.arange(len(pairs)), layer

        arcs = self._arcs(cut)
        cable_between = np.full((self.size, self.size), NO_STEP)
        cable_between[self.tail[arcs], self.head[arcs]] = self.cable[arcs]
        states = [np.where(np.isinf(km[best]), a, layer * self.size + b)]
        while (states[-1] != a).any():
            states.append(np.where(states[-1] == a, a, before[source, states[-1]]))
        nodes = np.column_stack(states) % self.size
        cables = cable_between[nodes[:, :-1], nodes[:, 1:]]
        return _Paths(cut, pairs, broken[best], share[best], cables, nodes[:, 1:])

    def _judged(self, km: np.ndarray, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the share of the limit that each path uses up, and whether it breaks it."""
        broken = np.isinf(km)
        if not self.bounds:
            return km, broken
        km = np.where(broken, 0.0, km)
        share = np.where(broken, np.inf, 0.0)
        hops = np.arange(self.layers)
        delay_ms = round_trip_ms(km, hops, self.problem.hop_delay_ms)
        figures = {LENGTH.key: km, HOPS.key: hops, DELAY.key: delay_ms, STRETCH.key: km}
        for key, bound in self.bounds.items():
            most: float | np.ndarray = bound
            if key == STRETCH.key:
                most = bound * self.problem.stretch_base_km[self.a[pairs], self.b[pairs], None]
            share = np.maximum(share, figures[key] / np.maximum(most, TOLERANCE))
            broken |= figures[key] > most + SLACK
        return share, broken

    def worst_of(self, paths: _Paths) -> Standing:
        at = paths.worst()
        a, b = int(self.a[paths.pairs[at]]), int(self.b[paths.pairs[at]])
        found = Standing(not paths.broken[at], a, b, paths.cut)
        if paths.share[at] == np.inf:
            return found
        steps = np.flatnonzero(paths.cables[at] != NO_STEP)[::-1]
        path = (*paths.nodes[at, steps].tolist(), b)
        found = found._replace(path=path, cables=tuple(paths.cables[at, steps].tolist()))
        if OUTSIDE in found.cables:
            return found
        km = math.fsum(self.problem.cables[number].length_km for number in found.cables)
        hops = sum(node < self.problem.landing_count for node in path[1:])
        # Where the shortest path is 0 km, a path of 0 km has stretch 1, and any other a vast one.
        base_km = max(float(self.problem.stretch_base_km[a, b]), TOLERANCE)
        return found._replace(
            length_km=km,
            hops=hops,
            delay_ms=round_trip_ms(km, hops, self.problem.hop_delay_ms),
            stretch=max(km, TOLERANCE) / base_km,
        )
