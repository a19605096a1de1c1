"""Where cables lie close, and which of them one event would take.

An event happens on a cable, and takes every other within the separation. Cables that end at one
landing have to come together there, so they do not count as close within `APPROACH_KM` of it.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from planner.earth.sphere import RADIUS_KM, geodesic_km, points_of, vectors
from planner.routing.route import Position, Route
from planner.study.design import Cable, CableKind, Node

APPROACH_KM = 25
STEP_KM = 1.0  # between the points at which a route is looked at
COARSE_STEPS = 50  # Every so many points show which cables may be close at all.
KEPT_ROUTES = 600
KEPT_PAIRS = 4000


class Samples(NamedTuple):
    """The middles of a route's short pieces."""

    points: np.ndarray  # (lon, lat) rows
    pieces_km: np.ndarray
    in_space: np.ndarray  # in km from the centre of the Earth


class Run(NamedTuple):
    """An unbroken part of one cable, along which an event takes the same cables."""

    cable: int
    taken: frozenset[int]  # with itself
    points: np.ndarray
    length_km: float


@functools.lru_cache(KEPT_ROUTES)
def samples_of(route: Route) -> Samples:
    line, _ = route.line(STEP_KM)
    middles = vectors(line[:-1]) + vectors(line[1:])
    middles /= np.linalg.norm(middles, axis=1, keepdims=True)
    return Samples(points_of(middles), geodesic_km(line[:-1], line[1:]), RADIUS_KM * middles)


def shared_landings(one: Cable, other: Cable, nodes: Sequence[Node]) -> tuple[Position, ...]:
    shared = (nodes[end] for end in sorted({*one.edge} & {*other.edge}))
    return tuple(node.position for node in shared if node.is_landing)


def beyond_approaches(route: Route, landings: tuple[Position, ...]) -> np.ndarray:
    """Return which of a route's samples lie clear of some landings."""
    in_space = samples_of(route).in_space
    beyond = np.ones(len(in_space), bool)
    for landing in landings:
        centre = RADIUS_KM * vectors(np.array(landing))
        beyond &= np.linalg.norm(in_space - centre, axis=1) > APPROACH_KM
    return beyond


@functools.lru_cache(KEPT_PAIRS)
def _close_to(
    route: Route, other: Route, shared: tuple[Position, ...], separation_km: float
) -> np.ndarray:
    """Return the numbers of a route's samples that lie within the separation of another route."""
    exposed = KDTree(samples_of(other).in_space[beyond_approaches(other, shared)])
    away_km, _ = exposed.query(samples_of(route).in_space, distance_upper_bound=separation_km)
    return np.flatnonzero(np.isfinite(away_km) & beyond_approaches(route, shared))


def neighbours(cables: Sequence[Cable], within_km: float) -> list[tuple[int, int]]:
    """Return the pairs of cables that may come within a distance of each other."""
    if len(cables) < 2:
        return []
    coarse = [samples_of(cable.route).in_space[::COARSE_STEPS] for cable in cables]
    owner = np.repeat(np.arange(len(cables)), [len(points) for points in coarse])
    reach_km = within_km + 2 * COARSE_STEPS * STEP_KM
    near = owner[KDTree(np.vstack(coarse)).query_pairs(reach_km, output_type="ndarray")]
    return [(one, other) for one, other in np.unique(near, axis=0).tolist() if one != other]


def close_runs(cables: Sequence[Cable], nodes: Sequence[Node], separation_km: float) -> list[Run]:
    """Return every part of a cable at which one event takes others too.

    An existing cable is taken to lie where it is drawn. Nothing is said of two such.
    """
    close: list[dict[int, np.ndarray]] = [{} for _ in cables]
    for pair in neighbours(cables, separation_km):
        if all(cables[number].kind is not CableKind.NEW for number in pair):
            continue
        for one, other in (pair, pair[::-1]):
            shared = shared_landings(cables[one], cables[other], nodes)
            found = _close_to(cables[one].route, cables[other].route, shared, separation_km)
            if len(found):
                close[one][other] = found
    return [
        run for number, cable in enumerate(cables) for run in _runs(number, cable, close[number])
    ]


def _runs(number: int, cable: Cable, close: dict[int, np.ndarray]) -> Iterator[Run]:
    if not close:
        return
    points, pieces_km, _ = samples_of(cable.route)
    is_close = np.zeros((len(points), len(close)), bool)
    for column, found in enumerate(close.values()):
        is_close[found, column] = True
    changes = np.flatnonzero((is_close[1:] != is_close[:-1]).any(axis=1)) + 1
    for first, end in itertools.pairwise([0, *changes.tolist(), len(points)]):
        if others := set(itertools.compress(close, is_close[first])):
            length_km = float(pieces_km[first:end].sum())
            yield Run(number, frozenset({number, *others}), points[first:end], length_km)
