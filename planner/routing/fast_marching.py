"""Fast Marching over the whole sea floor, on a conformal chart, from one landing.

A chart cell is open if any of it is sea, and costs the least that any of it does. Arrival times therefore err on the
low side: they can rule a stretch of sea out of a route, but never shut a strait.
"""

import itertools

import numpy as np
import skfmm
from scipy import ndimage

from planner.earth.sphere import WGS84, densify
from planner.earth.tiling import TILE_COLUMNS, TILE_ROWS
from planner.routing.cost_surface import TILE_DEGREES
from planner.routing.route import Position

TILES_PER_CELL = 2
COLUMNS = TILE_COLUMNS // TILES_PER_CELL
CELL = 2 * np.pi / COLUMNS  # in radians of longitude
SOURCE_CELLS = 2.5  # A disc starts a march far more accurately than a point.
MAX_CONTRAST = 10  # Second-order marching misbehaves where speeds differ by much more.


def _northing(lat: np.ndarray | float) -> np.ndarray:
    """Return the ellipsoidal Mercator ordinate, in cells."""
    sine, eccentricity = np.sin(np.radians(np.clip(lat, -89.9, 89.9))), np.sqrt(WGS84.es)
    return (np.arctanh(sine) - eccentricity * np.arctanh(eccentricity * sine)) / CELL


class MercatorGrid:
    def __init__(
        self, least_cost: np.ndarray, max_latitude: float, corridors: list[np.ndarray]
    ) -> None:
        self.half_rows = int(_northing(min(max_latitude + TILE_DEGREES, 86))) + 4
        latitudes = np.linspace(-89, 89, 4000)
        edges = np.interp(
            self.half_rows - np.arange(2 * self.half_rows + 1), _northing(latitudes), latitudes
        )
        tile_rows = ((90 - edges) / TILE_DEGREES).astype(int)
        narrowed = least_cost.reshape(TILE_ROWS, COLUMNS, TILES_PER_CELL).min(axis=2)
        cost = np.array(
            [
                narrowed[top : bottom + 1].min(axis=0)
                for top, bottom in itertools.pairwise(tile_rows)
            ]
        )
        for corridor in corridors:
            rows, columns = self.cell_of(*densify(corridor, 5)[0].T)
            for down, right in np.ndindex(3, 3):
                cost[
                    np.clip(rows + down - 1, 0, len(cost) - 1), (columns + right - 1) % COLUMNS
                ] = 1
        centre = np.radians((edges[1:] + edges[:-1]) / 2)[:, None]
        cell_km = (
            CELL * WGS84.a / 1000 * np.cos(centre) / np.sqrt(1 - WGS84.es * np.sin(centre) ** 2)
        )
        self.shut = np.isinf(cost)
        # scikit-fmm misreads strided arrays without complaint.
        self.speed = np.ascontiguousarray(1 / (cell_km * np.minimum(cost, MAX_CONTRAST)))
        self.row_of_tile = self.cell_of(
            np.zeros(1), 90 - (np.arange(TILE_ROWS) + 0.5) * TILE_DEGREES
        )[0]

    def cell_of(
        self, lon: np.ndarray | float, lat: np.ndarray | float
    ) -> tuple[np.ndarray, np.ndarray]:
        row = np.clip(self.half_rows - _northing(lat), 0, 2 * self.half_rows - 1).astype(int)
        return row, (np.radians(np.add(lon, 180)) / CELL).astype(int) % COLUMNS

    def march(self, source: Position, reach: float = 0) -> np.ndarray:
        """Return the cost of reaching each cell from the rim of a small disc round `source`; inf where none can.

        Given a `reach`, the march stops at that cost.
        """
        down = (
            np.arange(2 * self.half_rows)[:, None] + 0.5 - (self.half_rows - _northing(source[1]))
        )
        right = (
            np.arange(COLUMNS) + 0.5 - np.radians(source[0] + 180) / CELL + COLUMNS / 2
        ) % COLUMNS - COLUMNS / 2
        outside = np.hypot(down, right) - SOURCE_CELLS
        # The disc and its rim are opened, so that there is a front to start from even in a landlocked cell.
        front = np.ma.MaskedArray(outside, self.shut & (outside > 1.5))
        times = np.ma.filled(
            skfmm.travel_time(front, self.speed, narrow=reach, periodic=(False, True)), np.inf
        )
        return np.where(outside < 0, 0, times).astype(np.float32)

    def lower_bounds(self, source: Position, reach: float) -> np.ndarray:
        """Return arrival times that hold anywhere in a cell, not at its centre alone."""
        return ndimage.minimum_filter(self.march(source, reach), 3, mode=("nearest", "wrap"))
