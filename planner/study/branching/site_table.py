"""Estimated routes between every two sites, so that the search prices a link by looking it up.

At sea an estimate is the cheapest path in a graph of straight arcs and stretches of the landings'
own routes. It is a line that could be laid, so it errs a little on the dear side.
"""

import threading
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from planner.earth.sphere import RADIUS_KM, WGS84, geodesic_km, vectors
from planner.network.problem import Edge
from planner.routing.route import SEA, Route
from planner.study.branching.sites import choose_sites, thinning_ranks, trace
from planner.study.branching.surface import Sea, Surface
from planner.support.job_control import JobControl

# A site has arcs to its nearest sites and to a thinning series of further ones. The long arcs
# offer many headings, without which paths would zigzag and come out a percent too long.
NEAREST_ARCS = 16
ARC_RANK_GROWTH = 1.15
FURTHEST_ARC_RANK = 400

# A unit may step to its nearest sites, or leap to a few far ones.
NEAREST_STEPS = 10
STEP_RANK_GROWTH = 1.6
FURTHEST_STEP_RANK = 200

# A stretch of a route joins each site beside it to those this many places further on.
STRETCH_SPANS = (1, 2, 4, 8)

UNREACHABLE_KM = 1e7
ROWS_AT_ONCE = 128  # between looks at the stop signal

KEPT_TABLES = 2  # The largest takes 120 MB.
_tables: LRUCache[tuple[str, bytes], "SiteTable"] = LRUCache(KEPT_TABLES)
_lock = threading.Lock()


class SiteTable(NamedTuple):
    points: np.ndarray  # (lon, lat) rows, the landings first
    length_km: np.ndarray  # [site, site]; meaningless between two landings
    priced_km: np.ndarray  # [site, site]
    steps: np.ndarray  # [site, rank]: sites with room for a unit, nearest first. May be no ranks.


class _Arcs(NamedTuple):
    """Edges of the graph, one entry for each."""

    start: np.ndarray
    end: np.ndarray
    length_km: np.ndarray
    priced_km: np.ndarray


def site_table(
    surface: Surface, landings: np.ndarray, routes: Mapping[Edge, Route], control: JobControl
) -> SiteTable | None:
    """Return the table, or None if the job ended first. No limit or price has any part in it."""
    key = (surface.key, landings.tobytes())
    with _lock:
        if key in _tables:
            return _tables[key]

    points = choose_sites(surface, landings, routes)
    if isinstance(surface, Sea):
        arcs = [_straight_arcs(surface, points, len(landings))]
        arcs += _stretches(surface, points, len(landings), routes, control)
        length_km, priced_km = _cheapest_paths(arcs, len(points), len(landings), control)
    else:
        length_km = priced_km = _great_circles_km(points)
    if control.over():
        return None

    has_room = surface.has_room(points)
    has_room[: len(landings)] = False
    table = SiteTable(points, length_km, priced_km, _steps(length_km, np.flatnonzero(has_room)))
    with _lock:
        _tables[key] = table
    return table


def _great_circles_km(points: np.ndarray) -> np.ndarray:
    """Return chords of the ellipsoid, bent to the mean radius: within 0.01% up to 3,000 km."""
    normals = vectors(points)
    across_km = WGS84.a / 1000 / np.sqrt(1 - WGS84.es * normals[:, 2:] ** 2)
    places_km = across_km * normals * (1, 1, 1 - WGS84.es)
    half_chords = (cdist(places_km, places_km) / (2 * RADIUS_KM)).astype(np.float32)
    return np.float32(2 * RADIUS_KM) * np.arcsin(np.minimum(half_chords, 1))


def _straight_arcs(sea: Sea, points: np.ndarray, landing_count: int) -> _Arcs:
    places = vectors(points[landing_count:])
    ranks = thinning_ranks(min(len(places), FURTHEST_ARC_RANK), NEAREST_ARCS, ARC_RANK_GROWTH)
    _, nearest = KDTree(places).query(places, ranks + 1)
    joined = np.zeros((len(places), len(places)), bool)
    joined[np.arange(len(places))[:, None], nearest] = True
    start, end = landing_count + np.argwhere(np.triu(joined | joined.T, 1)).T
    length_km = geodesic_km(points[start], points[end])
    return _Arcs(start, end, length_km, sea.straight_costs(points[start], points[end]))


def _stretches(
    sea: Sea,
    points: np.ndarray,
    landing_count: int,
    routes: Mapping[Edge, Route],
    control: JobControl,
) -> list[_Arcs]:
    """Return edges that step from a site onto a route, follow it, and step off at another site.

    They take the graph ashore, over crossings, and through straits too narrow for the sites.
    """
    finder = KDTree(vectors(points[landing_count:]))
    arcs = []
    for (a, b), route in routes.items():
        if control.over():
            break
        line, along_km, along_priced_km = _measured_line(sea, route)
        away, nearest = finder.query(vectors(line))
        by_distance = np.argsort(away, kind="stable")
        # Each site beside the route steps onto it at the route's nearest point.
        stops = np.sort(by_distance[np.unique(nearest[by_distance], return_index=True)[1]])
        sites = landing_count + nearest[stops]
        step_km = np.pad(geodesic_km(line[stops], points[sites]), 1)
        step_priced_km = np.pad(sea.straight_costs(line[stops], points[sites]), 1)
        stops = np.r_[0, stops, len(line) - 1]
        sites = np.r_[a, sites, b]

        usable = np.flatnonzero(np.isfinite(step_priced_km))
        on, off = usable[_spans(len(usable))]
        length_km = along_km[stops[off]] - along_km[stops[on]]
        priced_km = along_priced_km[stops[off]] - along_priced_km[stops[on]]
        length_km += step_km[on] + step_km[off]
        priced_km += step_priced_km[on] + step_priced_km[off]
        arcs.append(_Arcs(sites[on], sites[off], length_km, priced_km))
    return arcs


def _measured_line(sea: Sea, route: Route) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return points along a route, with the length and the priced length up to each."""
    line, kinds = trace(route)
    piece_km = geodesic_km(line[:-1], line[1:])
    priced_km = sea.straight_costs(line[:-1], line[1:])
    # Pieces on land, or that graze it, share what the route's own price leaves over.
    unpriced = (kinds != SEA) | np.isinf(priced_km)
    left_over_km = route.priced_km - priced_km[~unpriced].sum()
    rate = max(left_over_km / max(piece_km[unpriced].sum(), 1e-9), 1.0)
    priced_km[unpriced] = rate * piece_km[unpriced]
    return line, np.r_[0, piece_km.cumsum()], np.r_[0, priced_km.cumsum()]


def _spans(count: int) -> np.ndarray:
    """Return two rows of places on a route: near pairs, and each end with every other place."""
    places = np.arange(count)
    near = [np.stack([places[:-span], places[span:]]) for span in STRETCH_SPANS]
    from_start = np.stack([np.zeros(count - 1, int), places[1:]])
    to_end = np.stack([places[:-1], np.full(count - 1, count - 1)])
    return np.hstack([*near, from_start, to_end])


def _cheapest_paths(
    parts: list[_Arcs], site_count: int, landing_count: int, control: JobControl
) -> tuple[np.ndarray, np.ndarray]:
    """Return the length and the priced length of the cheapest path between every two sites."""
    arcs = _one_way_arcs(parts, site_count, landing_count)
    shape = (site_count, site_count)
    graph = csr_array((arcs.priced_km, (arcs.start, arcs.end)), shape=shape)
    arc_km = np.zeros(shape, np.float32)
    arc_km[arcs.start, arcs.end] = arcs.length_km

    length_km = np.zeros(shape, np.float32)
    priced_km = np.zeros(shape, np.float32)
    for first in range(0, site_count, ROWS_AT_ONCE):
        if control.over():
            break
        rows = np.arange(first, min(first + ROWS_AT_ONCE, site_count))
        costs, previous = dijkstra(graph, indices=rows, return_predecessors=True)
        priced_km[rows] = np.minimum(costs, UNREACHABLE_KM)
        length_km[rows] = np.where(np.isinf(costs), UNREACHABLE_KM, _path_sums(previous, arc_km))

    for table in (length_km, priced_km):
        table[:, :landing_count] = table[:landing_count].T.copy()
    return length_km, priced_km


def _one_way_arcs(parts: list[_Arcs], site_count: int, landing_count: int) -> _Arcs:
    """Return the cheapest edge each way between two sites, but none into a landing.

    A cable cannot pass through a landing, which might lead it from one sea to another.
    """
    backward = [part._replace(start=part.end, end=part.start) for part in parts]
    arcs = _Arcs(*map(np.concatenate, zip(*parts, *backward)))
    usable = np.flatnonzero(np.isfinite(arcs.priced_km) & (arcs.end >= landing_count))
    usable = usable[np.argsort(arcs.priced_km[usable], kind="stable")]
    _, cheapest = np.unique((arcs.start * site_count + arcs.end)[usable], return_index=True)
    return _Arcs(*(column[usable[cheapest]] for column in arcs))


def _path_sums(previous: np.ndarray, arc_km: np.ndarray) -> np.ndarray:
    """Return the length of each path in some trees of cheapest paths, by pointer jumping.

    Invariant: `total_km` is the length of the path from `back` to each site.
    """
    sites = np.arange(previous.shape[1])
    back = np.where(previous < 0, sites, previous)
    total_km = arc_km[back, sites].ravel()
    back = (back + len(sites) * np.arange(len(previous))[:, None]).ravel()
    while not np.array_equal(further_back := back[back], back):
        total_km += total_km[back]
        back = further_back
    return total_km.reshape(previous.shape)


def _steps(length_km: np.ndarray, roomy: np.ndarray) -> np.ndarray:
    count = min(len(roomy), FURTHEST_STEP_RANK)
    if count == 0:
        return np.empty((len(length_km), 0), np.int32)
    away_km = length_km[:, roomy]
    nearest = np.argpartition(away_km, count - 1, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(away_km, nearest, axis=1), axis=1, kind="stable")
    ranks = thinning_ranks(count, NEAREST_STEPS, STEP_RANK_GROWTH)
    return roomy[np.take_along_axis(nearest, order[:, ranks], axis=1)].astype(np.int32, order="C")
