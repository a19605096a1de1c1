"""Zones as exact edges filed by tile, so that one thinner than a cell still blocks or costs."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from planner.earth.tiling import TILE_COLUMNS, TILE_ROWS
from planner.routing.sea_quadtree import TILE, UNITS_PER_DEGREE, WIDTH, to_degrees, to_units
from planner.scenario.model import Zone
from planner.scenario.polygons import area_of
from planner.support.jit import inner

# Crossings are filed, and tiles probed, a little off the round numbers on which people draw edges.
SKEW = 0.3183
PROBE_X, PROBE_Y = 0.5137 * TILE, 0.4871 * TILE


class Edges(NamedTuple):
    rows: (
        np.ndarray
    )  # x0, y0, x1, y1, and the surcharge on the edge's inner side: factor - 1, or inf if closed
    first: np.ndarray  # by tile: where its edges start in `filed`
    filed: np.ndarray
    surcharge: np.ndarray  # by tile, at its probe


def areas(zones: tuple[Zone, ...]) -> list[tuple[float, shapely.Geometry]]:
    """Return each surcharge with its area. Where zones overlap, the dearest holds."""
    surcharges = [np.inf if zone.cost_factor is None else zone.cost_factor - 1 for zone in zones]
    taken, found = shapely.Polygon(), []
    for surcharge in sorted(set(surcharges) - {0}, reverse=True):
        parts = [
            area_of(zone.polygons) for zone, other in zip(zones, surcharges) if other == surcharge
        ]
        # Copies on both sides heal the cut at the antimeridian.
        copies = [translate(part, turn) for part in parts for turn in (-360, 0, 360)]
        area = shapely.union_all(copies, grid_size=1e-9) & shapely.box(-182, -90, 182, 90)
        found.append((surcharge, area - taken))
        taken |= area
    return found


def build(zones: tuple[Zone, ...]) -> tuple[Edges, np.ndarray]:
    """Return the zones' edges, and positions along them at which the lattice should be fine."""
    surcharge = np.zeros((TILE_ROWS, TILE_COLUMNS))
    rows, fine = [np.empty((0, 5))], [np.empty((0, 2))]
    for extra, area in areas(zones):
        for polygon in shapely.get_parts(area):
            if polygon.area > 0:
                _probe(polygon, extra, surcharge)
                for ring in shapely.get_rings(shapely.orient_polygons(polygon)):
                    corners = to_units(
                        shapely.get_coordinates(ring.segmentize(TILE / UNITS_PER_DEGREE / 2))
                    )
                    rows.append(
                        np.column_stack(
                            [corners[:-1], corners[1:], np.full(len(corners) - 1, extra)]
                        )
                    )
                    fine.append(to_units(shapely.get_coordinates(ring.segmentize(1 / 240))))
    edges, along = np.vstack(rows), np.vstack(fine)
    # No edge is longer than half a tile, so the corners of its box name every tile that it touches.
    low, high = (
        np.minimum(edges[:, :2], edges[:, 2:4]) - 1,
        np.maximum(edges[:, :2], edges[:, 2:4]) + 1,
    )
    entries = []
    for x, y in ((low, low), (low, high), (high, low), (high, high)):
        column, row = (x[:, 0] // TILE).astype(int), (y[:, 1] // TILE).astype(int)
        inside = (column >= 0) & (column < TILE_COLUMNS) & (row >= 0) & (row < TILE_ROWS)
        entries.append(((row * TILE_COLUMNS + column) * len(edges) + np.arange(len(edges)))[inside])
    tile, filed = np.divmod(np.unique(np.concatenate(entries)), max(len(edges), 1))
    first = np.concatenate([[0], np.cumsum(np.bincount(tile, minlength=surcharge.size))])
    return Edges(edges, first.astype(np.int32), filed, surcharge), along[
        (along[:, 0] >= 0) & (along[:, 0] < WIDTH)
    ]


def _probe(polygon: shapely.Geometry, extra: float, surcharge: np.ndarray) -> None:
    west, south, east, north = polygon.bounds
    (left, top), (right, bottom) = (
        to_units(np.array([[west, north], [east, south]])) // TILE
    ).astype(int)
    rows, columns = np.mgrid[
        top : min(bottom + 1, TILE_ROWS), max(left, 0) : min(right + 1, TILE_COLUMNS)
    ]
    probes = to_degrees(np.stack([columns * TILE + PROBE_X, rows * TILE + PROBE_Y], axis=-1))
    inside = shapely.contains_xy(polygon, probes[..., 0], probes[..., 1])
    surcharge[rows[inside], columns[inside]] = extra


@inner
def _crossing(
    edges: Any, edge: int, x0: float, y0: float, x1: float, y1: float
) -> tuple[float, float]:
    """Return how far along a line it crosses an edge, and +1 going in or -1 going out; 0 if it does not."""
    ax, ay, bx, by = (
        edges.rows[edge, 0],
        edges.rows[edge, 1],
        edges.rows[edge, 2],
        edges.rows[edge, 3],
    )
    before = (by - ay) * (x0 - ax) - (bx - ax) * (y0 - ay)
    after = (by - ay) * (x1 - ax) - (bx - ax) * (y1 - ay)
    if (before > 0) == (after > 0):
        return 0.0, 0.0
    if ((y1 - y0) * (ax - x0) > (x1 - x0) * (ay - y0)) == (
        (y1 - y0) * (bx - x0) > (x1 - x0) * (by - y0)
    ):
        return 0.0, 0.0
    return before / (before - after), 1.0 if after > 0 else -1.0


@inner
def surcharge_along(edges: Any, x0: float, y0: float, x1: float, y1: float) -> float:
    """Return the mean surcharge along a short straight line, or inf if it touches a closed zone."""
    row, column = min(int(y0 // TILE), TILE_ROWS - 1), int(x0 // TILE)
    turn = column // TILE_COLUMNS * WIDTH
    column %= TILE_COLUMNS
    total = edges.surcharge[row, column]
    closed, total = (1.0, 0.0) if total == np.inf else (0.0, total)
    for entry in range(
        edges.first[row * TILE_COLUMNS + column], edges.first[row * TILE_COLUMNS + column + 1]
    ):
        edge = edges.filed[entry]
        _, sign = _crossing(
            edges, edge, column * TILE + PROBE_X, row * TILE + PROBE_Y, x0 - turn, y0
        )
        if edges.rows[edge, 4] == np.inf:
            closed += sign
        else:
            total += sign * edges.rows[edge, 4]
    if closed > 0:
        return np.inf
    for row in range(
        int((min(y0, y1) + SKEW) // TILE), min(int((max(y0, y1) + SKEW) // TILE) + 1, TILE_ROWS)
    ):
        for column in range(
            int((min(x0, x1) + SKEW) // TILE), int((max(x0, x1) + SKEW) // TILE) + 1
        ):
            tile, turn = row * TILE_COLUMNS + column % TILE_COLUMNS, column // TILE_COLUMNS * WIDTH
            for entry in range(edges.first[tile], edges.first[tile + 1]):
                edge = edges.filed[entry]
                share, sign = _crossing(edges, edge, x0 - turn, y0, x1 - turn, y1)
                if sign != 0:
                    if edges.rows[edge, 4] == np.inf:
                        return np.inf
                    x, y = x0 + share * (x1 - x0) + SKEW, y0 + share * (y1 - y0) + SKEW
                    if (
                        x // TILE == column and y // TILE == row
                    ):  # An edge filed under two tiles counts once.
                        total += sign * edges.rows[edge, 4] * (1 - share)
    return max(total, 0.0)
