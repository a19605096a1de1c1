"""A scenario's zones as edges filed by tile, which is how zone_price.py reads them."""

import numpy as np
import shapely
from shapely.affinity import translate

from planner.earth.tiling import CELLS_PER_DEGREE, TILE_COLUMNS, TILE_DEGREES, TILE_ROWS
from planner.routing.costs.terrain import TILE, WIDTH, ZoneEdges, to_degrees, to_units
from planner.routing.costs.zone_price import PROBE_X, PROBE_Y
from planner.scenario.entries import Zone
from planner.scenario.polygons import area_of

# The world, with enough overlap that a piece of a route never leaves it at the antimeridian.
WORLD = shapely.box(-182, -90, 182, 90)


def areas(zones: tuple[Zone, ...]) -> list[tuple[float, shapely.Geometry]]:
    """Return each surcharge with its area. Where zones overlap, the dearest holds."""
    by_surcharge: dict[float, list[shapely.Geometry]] = {}
    for zone in zones:
        surcharge = np.inf if zone.cost_factor is None else zone.cost_factor - 1
        if surcharge:
            by_surcharge.setdefault(surcharge, []).append(area_of(zone.polygons))
    taken = shapely.Polygon()
    found = []
    for surcharge in sorted(by_surcharge, reverse=True):
        # Copies on both sides heal the cut at the antimeridian.
        parts = by_surcharge[surcharge]
        copies = [translate(part, turn) for part in parts for turn in (-360, 0, 360)]
        area = shapely.union_all(copies, grid_size=1e-9) & WORLD
        found.append((surcharge, area - taken))
        taken |= area
    return found


def build(zones: tuple[Zone, ...]) -> tuple[ZoneEdges, np.ndarray]:
    """Return the zones' edges, and the (x, y) spots along them where cells should stay fine."""
    probe_surcharge = np.zeros((TILE_ROWS, TILE_COLUMNS))
    starts = [np.empty((0, 2))]
    ends = [np.empty((0, 2))]
    surcharges = [np.empty(0)]
    spots = [np.empty((0, 2))]
    for surcharge, area in areas(zones):
        for polygon in shapely.get_parts(area):
            if polygon.area == 0:
                continue
            probe_surcharge[_probes_inside(polygon)] = surcharge
            for ring in shapely.get_rings(shapely.orient_polygons(polygon)):
                corners = _along(ring, TILE_DEGREES / 2)
                starts.append(corners[:-1])
                ends.append(corners[1:])
                surcharges.append(np.full(len(corners) - 1, surcharge))
                spots.append(_along(ring, 0.5 / CELLS_PER_DEGREE))
    start = np.vstack(starts)
    end = np.vstack(ends)
    first_filed, filed = _file_by_tile(start, end)
    edges = ZoneEdges(
        start=start,
        end=end,
        inner_surcharge=np.concatenate(surcharges),
        first_filed=first_filed,
        filed=filed,
        probe_surcharge=probe_surcharge,
    )
    fine_spots = np.vstack(spots)
    x = fine_spots[:, 0]
    return edges, fine_spots[(x >= 0) & (x < WIDTH)]


def _along(ring: shapely.LinearRing, step_degrees: float) -> np.ndarray:
    return to_units(shapely.get_coordinates(ring.segmentize(step_degrees)))


def _file_by_tile(start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return where each tile's edges start, and the edges' numbers, as in a CSR matrix.

    No edge is longer than half a tile, so the corners of its box name every tile that it touches.
    """
    count = len(start)
    left, top = ((np.minimum(start, end) - 1) // TILE).astype(int).T
    right, bottom = ((np.maximum(start, end) + 1) // TILE).astype(int).T
    entries = []
    for row in (top, bottom):
        for column in (left, right):
            on_map = (column >= 0) & (column < TILE_COLUMNS) & (row >= 0) & (row < TILE_ROWS)
            tile = row * TILE_COLUMNS + column
            entries.append((tile * count + np.arange(count))[on_map])
    tile, filed = np.divmod(np.unique(np.concatenate(entries)), max(count, 1))
    edges_in_tile = np.bincount(tile, minlength=TILE_ROWS * TILE_COLUMNS)
    return np.concatenate([[0], np.cumsum(edges_in_tile)]).astype(np.int32), filed


def _probes_inside(polygon: shapely.Polygon) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows and columns of the tiles whose probes lie in a polygon."""
    west, south, east, north = polygon.bounds
    corners = to_units(np.array([[west, north], [east, south]]))
    (left, top), (right, bottom) = (corners // TILE).astype(int)
    rows, columns = np.mgrid[
        top : min(bottom + 1, TILE_ROWS), max(left, 0) : min(right + 1, TILE_COLUMNS)
    ]
    probes = to_degrees(np.stack([columns * TILE + PROBE_X, rows * TILE + PROBE_Y], axis=-1))
    inside = shapely.contains_xy(polygon, probes[..., 0], probes[..., 1])
    return rows[inside], columns[inside]
