"""Fast Marching over all the world's seas, on a Mercator grid, from one landing.

Mercator is conformal, so a cell is crossed at the same speed in every direction, as scikit-fmm
assumes. A cell is open if any of it is sea, and costs the least that any of it does. Arrival times
therefore mostly err on the low side, and never shut a strait. They guide the search for a route.
They can overshoot in a narrow channel, so no proof rests on them.
"""

import itertools
import math
import threading
from dataclasses import dataclass

import numpy as np
import skfmm
from cachetools import LRUCache
from scipy import ndimage

from planner.earth.sphere import WGS84, densify
from planner.earth.tiling import TILE_COLUMNS, TILE_DEGREES, TILE_ROWS
from planner.routing.route import Position

TILES_PER_CELL = 2
COLUMNS = TILE_COLUMNS // TILES_PER_CELL
CELL_RADIANS = 2 * np.pi / COLUMNS  # of longitude
HIGHEST_LATITUDE = 86
SPARE_ROWS = 4  # beyond the latitude limit, so that a disc at the limit fits

DISC_CELLS = 2.5  # A disc of this radius starts a march far more accurately than a point.
RIM_CELLS = 1.5  # This much is opened around it, so that a landlocked disc still has a front.
MAX_CONTRAST = 10  # Second-order marching misbehaves where speeds differ by much more.

# A march stops at the first of these costs that is enough. Its time goes with the area covered.
REACHES_KM = (2000, 4000, 8000, 16_000, math.inf)
KEPT_MARCHES = 150  # about 1 MB each


def _northing(lat: np.ndarray | float) -> np.ndarray:
    """Return the ellipsoidal Mercator ordinate, in cells."""
    sine = np.sin(np.radians(np.clip(lat, -89.9, 89.9)))
    eccentricity = np.sqrt(WGS84.es)
    return (np.arctanh(sine) - eccentricity * np.arctanh(eccentricity * sine)) / CELL_RADIANS


@dataclass(frozen=True)
class March:
    """The arrival times from one landing."""

    cost_km: np.ndarray  # by cell: a cost that holds anywhere in it; inf beyond the reach
    reach_km: float


class MercatorGrid:
    """Rows run from north to south, and columns from longitude -180."""

    def __init__(
        self, least_cost: np.ndarray, max_latitude: float, crossings: list[np.ndarray]
    ) -> None:
        """Take the least cost of a kilometre by tile, and the (lon, lat) bends of each crossing."""
        highest = min(max_latitude + TILE_DEGREES, HIGHEST_LATITUDE)
        self.half_rows = int(_northing(highest)) + SPARE_ROWS
        table = np.linspace(-89, 89, 4000)
        northings = self.half_rows - np.arange(2 * self.half_rows + 1)
        edge_lats = np.interp(northings, _northing(table), table)
        self.lats = (edge_lats[1:] + edge_lats[:-1]) / 2  # of the cells' centres
        self.lons = np.degrees((np.arange(COLUMNS) + 0.5) * CELL_RADIANS) - 180
        tile_lats = 90 - (np.arange(TILE_ROWS) + 0.5) * TILE_DEGREES
        self.row_of_tile, _ = self.cell_of(0.0, tile_lats)

        cost = self._least_by_cell(least_cost, edge_lats)
        for bends in crossings:
            cost[self._cells_along(bends)] = 1
        self.shut = np.isinf(cost)
        lat = np.radians(self.lats)[:, None]
        radius_km = WGS84.a / 1000 * np.cos(lat) / np.sqrt(1 - WGS84.es * np.sin(lat) ** 2)
        cell_cost_km = CELL_RADIANS * radius_km * np.minimum(cost, MAX_CONTRAST)
        # scikit-fmm misreads strided arrays without complaint.
        self.speed = np.ascontiguousarray(1 / cell_cost_km)
        self._kept: LRUCache[Position, March] = LRUCache(KEPT_MARCHES)
        self._lock = threading.Lock()

    @staticmethod
    def _least_by_cell(least_cost: np.ndarray, edge_lats: np.ndarray) -> np.ndarray:
        tile_rows = ((90 - edge_lats) / TILE_DEGREES).astype(int)
        by_column = np.minimum.reduce(
            [least_cost[:, first::TILES_PER_CELL] for first in range(TILES_PER_CELL)]
        )
        spans = itertools.pairwise(tile_rows)
        return np.array([by_column[top : bottom + 1].min(axis=0) for top, bottom in spans])

    def _cells_along(self, bends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the cells under a line and beside it, since diagonal steps alone are shut."""
        points, _ = densify(bends, step_km=5)
        rows, columns = self.cell_of(*points.T)
        down, right = np.mgrid[-1:2, -1:2].reshape(2, -1, 1)
        return np.clip(rows + down, 0, len(self.lats) - 1), (columns + right) % COLUMNS

    def cell_of(
        self, lon: np.ndarray | float, lat: np.ndarray | float
    ) -> tuple[np.ndarray, np.ndarray]:
        row = np.clip(self.half_rows - _northing(lat), 0, 2 * self.half_rows - 1).astype(int)
        column = (np.radians(np.add(lon, 180)) / CELL_RADIANS).astype(int) % COLUMNS
        return row, column

    def _march(self, source: Position, shores: tuple[Position, ...], reach_km: float) -> March:
        """March from the rim of a disc that holds the source's `shores`, whatever land is in it.

        Inside the disc, the cost is that of a straight line at the disc's cheapest price.
        """
        rows = self._rows_within(source, reach_km)
        speed = self.speed[rows]
        down, right = self._cells_from(source, self.lons[None, :], self.lats[rows, None])
        cells_away = np.sqrt(down**2 + right**2)
        cells_to_shores = np.hypot(*self._cells_from(source, *np.array(shores).T))
        radius = max(DISC_CELLS, cells_to_shores.max() + 1)
        near = cells_away <= radius + RIM_CELLS
        least_cell_km = 1 / speed[near].max()
        # Land that the disc opens must not be slower than the sea beside it.
        speed = np.where(near & self.shut[rows], 1 / least_cell_km, speed)
        front = np.ma.MaskedArray(cells_away - radius, self.shut[rows] & ~near)
        narrow = 0 if math.isinf(reach_km) else reach_km  # To scikit-fmm, 0 is no limit.
        from_rim = skfmm.travel_time(front, speed, narrow=narrow, periodic=(False, True))
        at_centres = np.full(self.shut.shape, np.inf, np.float32)
        at_centres[rows] = np.where(
            cells_away < radius,
            cells_away * least_cell_km,
            radius * least_cell_km + np.ma.filled(from_rim, np.inf),
        )
        # Some neighbour's centre is nearer than any point of the cell itself.
        anywhere = ndimage.minimum_filter(at_centres, 3, mode=("nearest", "wrap"))
        return March(anywhere, reach_km)

    def _rows_within(self, source: Position, reach_km: float) -> slice:
        """Return the rows that a march can reach. Even the others would take it time."""
        _, lat = source
        degrees = min(reach_km / 110 + 4, 180)  # with room for the disc
        (top, bottom), _ = self.cell_of(0.0, np.array([lat + degrees, lat - degrees]))
        return slice(max(top - SPARE_ROWS, 0), bottom + SPARE_ROWS + 1)

    def _cells_from(
        self, source: Position, lon: np.ndarray | float, lat: np.ndarray | float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return how many cells some positions lie south and east of `source`."""
        source_lon, source_lat = source
        east = (np.subtract(lon, source_lon) + 180) % 360 - 180
        return _northing(source_lat) - _northing(lat), np.radians(east) / CELL_RADIANS

    def march(self, source: Position, shores: tuple[Position, ...], needed_km: float) -> March:
        """Return a march from `source` that reaches at least `needed_km`. The last few are kept."""
        with self._lock:
            march = self._kept.get(source)
        if march is None or march.reach_km < needed_km:
            reach_km = next(reach for reach in REACHES_KM if reach >= needed_km)
            march = self._march(source, shores, reach_km)
            with self._lock:
                self._kept[source] = march
        return march

    def costs_at(self, march: March, positions: tuple[Position, ...]) -> np.ndarray:
        """Return a march's cost at some positions; inf where they are beyond its reach."""
        return march.cost_km[self.cell_of(*np.array(positions).T)].astype(float)

    def is_known_to_miss(self, source: Position, ends: tuple[Position, ...]) -> bool:
        """Return whether a kept march has covered all of `source`'s sea, and met none of `ends`."""
        with self._lock:
            march = self._kept.get(source)
        if march is None or math.isfinite(march.reach_km):
            return False
        return bool(np.isinf(self.costs_at(march, ends)).all())

    def march_to(
        self,
        source: Position,
        shores: tuple[Position, ...],
        ends: tuple[Position, ...],
        guess_km: float,
    ) -> March:
        """Return a march from `source` that reaches one of `ends`, or all it can."""
        while True:
            march = self.march(source, shores, guess_km)
            if self.costs_at(march, ends).min() < march.reach_km or math.isinf(march.reach_km):
                return march
            guess_km = march.reach_km + 1
