"""Choose the sites on which the search tries units: at capes, along routes, and between routes."""

from collections.abc import Mapping

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree

from planner.earth.sphere import RADIUS_KM, points_of, vectors
from planner.network.problem import Edge
from planner.routing.route import SEA, Route
from planner.study.branching.surface import Surface

# The table of distances grows with the square of the sites. In one sea they lie some 20 km apart,
# which misjudges a unit's cables by well under a kilometre.
MIN_SITES = 500
SITES_PER_LANDING = 60
MAX_SITES = 2800
CAPE_SHARE = 0.35  # of the sites, at most

POINTS_PER_ROUTE = 100
TRIES_PER_SITE = 12  # random points drawn between routes, before thinning
SEED = 1

# Each landing is joined to this many nearest others, and then to ever fewer of the rest.
NEAREST_ROUTES = 8
ROUTE_RANK_GROWTH = 1.5

# Sites are spaced in proportion to the mean distance to this many nearest landings.
LANDINGS_AROUND = 3
SMALLEST_CELL_KM = 0.01
SPACING_BISECTIONS = 10


def thinning_ranks(count: int, dense: int, growth: float) -> np.ndarray:
    """Return ranks below `count`: the first `dense` of them, then a geometric series.

    >>> thinning_ranks(20, dense=3, growth=2).tolist()
    [0, 1, 2, 3, 6, 12]
    """
    ranks = list(range(dense + 1))
    while ranks[-1] < count:
        ranks.append(max(ranks[-1] + 1, int(ranks[-1] * growth)))
    return np.array([rank for rank in ranks if rank < count])


def guiding_pairs(length_km: np.ndarray) -> list[Edge]:
    """Return the pairs whose routes mark out the sea worth searching. They join all landings."""
    count = len(length_km)
    apart_km = length_km + 1  # SciPy reads 0 as no link.
    np.fill_diagonal(apart_km, np.inf)
    ranks = thinning_ranks(count - 1, NEAREST_ROUTES, ROUTE_RANK_GROWTH)
    partners = np.argsort(apart_km, axis=1, kind="stable")[:, ranks]
    chosen = minimum_spanning_tree(apart_km).toarray() > 0
    chosen[np.arange(count)[:, None], partners] = True
    chosen &= np.isfinite(apart_km)
    return [(a, b) for a, b in np.argwhere(np.triu(chosen | chosen.T, 1)).tolist()]


def trace(route: Route) -> tuple[np.ndarray, np.ndarray]:
    """Return close points along a route, with every bend, and the kind of each piece between."""
    return route.line(max(route.sea_level_km / POINTS_PER_ROUTE, SMALLEST_CELL_KM))


def choose_sites(
    surface: Surface, landings: np.ndarray, routes: Mapping[Edge, Route]
) -> np.ndarray:
    """Return the sites as (lon, lat) rows, the landings first.

    A site may have no room for a unit, and serve only to lead lines round a cape.
    """
    budget = min(MIN_SITES + SITES_PER_LANDING * len(landings), MAX_SITES)
    capes = _thinned(_capes(routes), landings, int(CAPE_SHARE * budget))
    coastal = surface.make_clear(np.vstack([_shores(routes), capes]))

    lines = {pair: trace(route)[0] for pair, route in routes.items()}
    between = _between_routes(lines, len(landings), TRIES_PER_SITE * budget)
    # Points on routes come first: under a tight limit, a unit can lie nowhere else.
    offshore = np.vstack([*lines.values(), between])
    offshore = _thinned(offshore, landings, 4 * budget)
    offshore = _thinned(offshore[surface.is_clear(offshore)], landings, budget - len(capes))

    sites = np.vstack([coastal, surface.make_room(offshore)])
    # In the order of a k-d tree, near sites have near rows, which is kinder to the CPU's cache.
    return np.vstack([landings, sites[KDTree(vectors(sites)).indices]])


def _shores(routes: Mapping[Edge, Route]) -> np.ndarray:
    """Return the distinct points at which routes first and last meet the sea."""
    shores = []
    for route in routes.values():
        at_sea = [arc for arc, kind in enumerate(route.kinds) if kind == SEA] or [0]
        shores.append(route.bends[at_sea[0]])
        shores.append(route.bends[at_sea[-1] + 1])
    return np.unique(shores, axis=0)


def _capes(routes: Mapping[Edge, Route]) -> np.ndarray:
    """Return the routes' bends at sea, the sharpest first."""
    bends = [np.empty((0, 2))]
    straightness = [np.empty(0)]
    for route in routes.values():
        points = np.array(route.bends)
        headings = np.diff(vectors(points), axis=0)
        headings /= np.maximum(np.linalg.norm(headings, axis=1, keepdims=True), 1e-12)
        at_sea = np.array(route.kinds) == SEA
        wet = at_sea[:-1] | at_sea[1:]
        bends.append(points[1:-1][wet])
        straightness.append((headings[:-1] * headings[1:]).sum(axis=1)[wet])
    return np.vstack(bends)[np.argsort(np.concatenate(straightness), kind="stable")]


def _between_routes(lines: dict[Edge, np.ndarray], landing_count: int, count: int) -> np.ndarray:
    """Return random points, each between two routes that leave one landing."""
    leaving: list[list[np.ndarray]] = [[] for _ in range(landing_count)]
    for (a, b), line in lines.items():
        leaving[a].append(line)
        leaving[b].append(line)
    random = np.random.default_rng(SEED)
    each = count // landing_count + 1
    points = []
    for own_lines in filter(None, leaving):  # Only an existing cable reaches one far inland.
        one, other = vectors(random.choice(np.vstack(own_lines), (2, each)))
        share = random.random((each, 1))
        points.append(points_of(share * one + (1 - share) * other))
    return np.vstack(points)


def _thinned(points: np.ndarray, landings: np.ndarray, budget: int) -> np.ndarray:
    """Keep the first point in each cell of a grid that is finer among close landings.

    The grid is the finest that keeps no more than `budget` points.
    """
    if len(points) == 0:
        return points
    places_km = RADIUS_KM * vectors(points)
    around_km, _ = KDTree(RADIUS_KM * vectors(landings)).query(places_km, LANDINGS_AROUND)
    scale_km = around_km.mean(axis=1)

    too_fine = 1e-3
    coarse_enough = 4.0
    for _ in range(SPACING_BISECTIONS):
        share = np.sqrt(too_fine * coarse_enough)
        if len(_first_in_each_cell(places_km, scale_km, share)) > budget:
            too_fine = share
        else:
            coarse_enough = share
    return points[_first_in_each_cell(places_km, scale_km, coarse_enough)]


def _first_in_each_cell(places_km: np.ndarray, scale_km: np.ndarray, share: float) -> np.ndarray:
    """Cells are cubes whose side is a share of the scale, which is rounded to a power of two."""
    level = np.round(np.log2(np.maximum(scale_km, SMALLEST_CELL_KM)))
    cells = np.floor(places_km / (share * 2**level)[:, None])
    # A spatial hash, since one key sorts far quicker than four. A rare clash only loses a site.
    primes = np.array([73_856_093, 19_349_663, 83_492_791, 2_654_435_761])
    keys = np.column_stack([cells, level]).astype(np.int64) @ primes
    return np.sort(np.unique(keys, return_index=True)[1])
