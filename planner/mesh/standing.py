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
    cuts = [Cut()]
    if limit.after_cut:
        cuts += [Cut((number,)) for number in network.chosen]
        for number, hazard in enumerate(problem.hazards):
            cuts.append(Cut(tuple(sorted(set(hazard.cables) & set(network.chosen))), number))
    # Of equally bad cuts the first is named, so a cut is named only if it makes things worse.
    return max((network.worst_pair(cut) for cut in cuts), key=lambda each: each[0])[1]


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


class _Network:
    """Shortest paths by SciPy. Where hops matter, the graph has a layer for each count of them."""

    def __init__(self, problem: MeshProblem, chosen: list[int], limit: MeshLimit) -> None:
        self.problem = problem
        self.chosen = chosen
        self.bounds = limit.bounds
        self.a, self.b = limit.pairs(problem.landing_count)
        self.sources, self.source_of = np.unique(self.a, return_inverse=True)

        steps = [(*problem.cables[number][:3], number) for number in chosen]
        # Longer than any path over cables, the way between gateways is taken only as a last resort.
        self.outside_km = 2 * sum(step[2] for step in steps) + 1
        if not limit.bounds:
            gateways = problem.gateways
            steps += [(a, b, self.outside_km, OUTSIDE) for a in gateways for b in gateways if a < b]
        steps += [(b, a, km, number) for a, b, km, number in steps]
        table = np.array(sorted(steps), float).reshape(-1, 4)  # so a pair's shortest comes first
        self.tail, self.head, self.cable = table[:, [0, 1, 3]].T.astype(int)
        self.km = table[:, 2]
        self.size = max(problem.landing_count, self.head.max(initial=0) + 1)

        counts_hops = HOPS.key in self.bounds or (DELAY.key in self.bounds and problem.hop_delay_ms)
        self.layers = FIRST_LAYERS if counts_hops else 1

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

    def _shortest(self, cut: Cut) -> tuple[np.ndarray, np.ndarray]:
        """Return the lengths, as [pair, layer], and each state's predecessor from each source."""
        while True:
            graph = self.graph(cut, self.layers)
            km, before = csgraph.dijkstra(graph, indices=self.sources, return_predecessors=True)
            km = km.reshape(len(self.sources), self.layers, self.size)
            # Once the last layer shortens nothing, no further one would.
            if self.layers == 1 or (km[:, -1] >= km[:, :-1].min(axis=1)).all():
                return km[self.source_of, :, self.b], before
            self.layers *= 2

    def worst_pair(self, cut: Cut) -> tuple[tuple[bool, float], Standing]:
        """Return how bad the worst pair is after a cut, and its standing."""
        excused = () if cut.hazard is None else self.problem.hazards[cut.hazard].excused
        asked = np.flatnonzero(~np.isin(self.a, excused) & ~np.isin(self.b, excused))
        if not len(asked):
            return (False, -1.0), Standing(True, 0, 0, cut, (0,), (), 0.0, 0, 0.0, 1.0)
        km, before = self._shortest(cut)
        share, broken = self._judged(km)
        layer = np.lexsort((km, share, broken), axis=1)[:, 0]
        share, broken = share[asked, layer[asked]], broken[asked, layer[asked]]
        worst = np.lexsort((-share, ~broken))[0]
        badness = bool(broken[worst]), float(share[worst])

        pair = asked[worst]
        found = Standing(not badness[0], int(self.a[pair]), int(self.b[pair]), cut)
        if km[pair, layer[pair]] == np.inf:
            return badness, found
        states = [layer[pair] * self.size + found.b]
        while states[-1] != found.a:
            states.append(before[self.source_of[pair], states[-1]])
        return badness, self._with_path(found, [int(state % self.size) for state in states[::-1]])

    def _judged(self, km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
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
            most = bound * self._base_km()[:, None] if key == STRETCH.key else bound
            share = np.maximum(share, figures[key] / np.maximum(most, TOLERANCE))
            broken |= figures[key] > most + SLACK
        return share, broken

    def _base_km(self) -> np.ndarray:
        return self.problem.stretch_base_km[self.a, self.b]

    def _with_path(self, found: Standing, path: list[int]) -> Standing:
        arcs = self._arcs(found.cut)
        steps = np.array(path[:-1], int) * self.size + np.array(path[1:], int)
        arcs = arcs[np.searchsorted(self.tail[arcs] * self.size + self.head[arcs], steps)]
        found = found._replace(path=tuple(path), cables=tuple(self.cable[arcs].tolist()))
        if OUTSIDE in found.cables:
            return found
        km = math.fsum(self.km[arcs])
        hops = sum(node < self.problem.landing_count for node in path[1:])
        # Where the shortest path is 0 km, a path of 0 km has stretch 1, and any other a vast one.
        base_km = max(float(self.problem.stretch_base_km[found.a, found.b]), TOLERANCE)
        return found._replace(
            length_km=km,
            hops=hops,
            delay_ms=round_trip_ms(km, hops, self.problem.hop_delay_ms),
            stretch=max(km, TOLERANCE) / base_km,
        )
