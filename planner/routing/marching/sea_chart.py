"""A fine Mercator chart of one stretch of sea, and Fast Marching over it with scikit-fmm.

The paper's routing and the reach map both march on it. Mercator is conformal, so a cell is crossed
at one speed in every direction, as the march assumes. A cell is open if any of it is sea. So no
strait is shut, but land that is narrower than a cell or two may be crossed.

A `place` on the chart is a fractional (row, column), with whole numbers at the cells' centres.
Rows run northwards and columns eastwards.
"""

import itertools
import math

import numpy as np
import shapely
import skfmm
from scipy import ndimage
from shapely.affinity import translate

from planner.earth.coast import CELLS_PER_DEGREE
from planner.earth.seabed import is_sea
from planner.earth.shore import splits
from planner.earth.sphere import RADIUS_KM, WGS84, geodesic_km
from planner.routing.route import Position, RouteSettings
from planner.scenario.polygons import area_of

Box = tuple[float, float, float, float]  # west, south, east, north

ECCENTRICITY = math.sqrt(WGS84.es)
SPARE_CELLS = 3  # round the box, so that a position on its edge has neighbours
# A cell is searched for sea at the coast's own spacing, but at no more points a side than this.
MAX_SAMPLES = 16
# A line is marked at this spacing, in cells, together with every cell as near to it as this.
# Every cell that the line touches is then marked, and the marked cells join side to side.
MARKING_STEP = 0.3
OUTLINE_BEARINGS = np.arange(0, 360, 2.0)


def box_within(start: Position, end: Position, length_km: float) -> Box:
    """Return a box that holds every path from `start` to `end` that is no longer than given.

    Such paths fill a spherical ellipse with the two as its foci. East may pass 180.
    """
    apart = float(geodesic_km(np.array(start), np.array(end))) / RADIUS_KM
    total = length_km / RADIUS_KM
    if total + apart >= 2 * math.pi:
        return -180, -90, 180, 90

    # The ellipse in polar form about `start`, from the spherical law of cosines.
    bearing = WGS84.inv(*start, *end)[0]
    radii = np.arctan2(
        math.cos(apart) - math.cos(total),
        math.sin(total) - math.sin(apart) * np.cos(np.radians(OUTLINE_BEARINGS)),
    )
    lon, lat = (np.full(len(radii), degrees) for degrees in start)
    lons, lats, _ = WGS84.fwd(lon, lat, bearing + OUTLINE_BEARINGS, 1000 * RADIUS_KM * radii)

    def holds(pole: Position) -> bool:
        return bool(geodesic_km(np.array([start, end]), np.array(pole)).sum() <= length_km)

    south = -90 if holds((0, -90)) else lats.min()
    north = 90 if holds((0, 90)) else lats.max()
    if south == -90 or north == 90:
        return -180, south, 180, north
    lons = np.unwrap(lons, period=360)
    return lons.min(), south, lons.max(), north


def _northing(lat: np.ndarray | float) -> np.ndarray:
    """Return the ellipsoidal Mercator ordinate, in degrees of longitude."""
    sine = np.sin(np.radians(np.clip(lat, -89.9, 89.9)))
    return np.degrees(np.arctanh(sine) - ECCENTRICITY * np.arctanh(ECCENTRICITY * sine))


class SeaChart:
    """Which cells of a box a cable may enter, and what a kilometre costs in each."""

    def __init__(self, settings: RouteSettings, box: Box, most_cells: int) -> None:
        self.settings = settings
        west, south, east, north = box
        bottom, top = _northing(
            np.clip([south, north], -settings.max_latitude, settings.max_latitude)
        )

        # A cell is a whole number of the coast's cells wide, and a whole number go round the world.
        coast_cells = 360 * (CELLS_PER_DEGREE << splits(settings.seabed))
        least_degrees = math.sqrt((east - west) * (top - bottom) / most_cells)
        fewest = max(1, math.ceil(least_degrees * coast_cells / 360))
        self._coarseness = next(k for k in itertools.count(fewest) if coast_cells % k == 0)
        self.cell_degrees = 360 * self._coarseness / coast_cells

        self.wraps = east - west + 3 * SPARE_CELLS * self.cell_degrees >= 360
        if self.wraps:
            columns = np.arange(coast_cells // self._coarseness)
        else:
            columns = self._cells_over(west + 180, east + 180)
        self.lons = (columns + 0.5) * self.cell_degrees - 180
        self._northings = (self._cells_over(bottom, top) + 0.5) * self.cell_degrees
        table = np.linspace(-89, 89, 100_000)
        self.lats = np.interp(self._northings, _northing(table), table)

        sine = np.sin(np.radians(self.lats))
        parallel_km = WGS84.a / 1000 * np.sqrt((1 - sine**2) / (1 - WGS84.es * sine**2))
        self.cell_km = np.radians(self.cell_degrees) * parallel_km  # by row

        self.centre_is_sea = self._is_sea(self.lons[None, :], self.lats[:, None])
        self.open = self._with_narrow_waters(self.centre_is_sea)
        self.open[abs(self.lats) > settings.max_latitude] = False
        self.cost = np.ones(self.open.shape, np.float32)  # in kilometres of plain cable

    def places(self, points: np.ndarray) -> np.ndarray:
        """Return the places of (lon, lat) rows, each on the chart's own turn of the world."""
        middle = (self.lons[0] + self.lons[-1]) / 2
        lon = (points[..., 0] - middle + 180) % 360 + middle - 180
        row = (_northing(points[..., 1]) - self._northings[0]) / self.cell_degrees
        return np.stack([row, (lon - self.lons[0]) / self.cell_degrees], axis=-1)

    def positions(self, places: np.ndarray) -> np.ndarray:
        lon = self.lons[0] + places[:, 1] * self.cell_degrees
        lat = np.interp(places[:, 0], np.arange(len(self.lats)), self.lats)
        return np.column_stack([(lon + 180) % 360 - 180, lat])

    def cell_of(self, position: Position) -> tuple[int, int] | None:
        """Return the row and column of a position, or None if it is off the chart."""
        row, column = np.floor(self.places(np.array(position)) + 0.5).astype(int).tolist()
        if 0 <= row < len(self.lats) and 0 <= column < len(self.lons):
            return row, column
        return None

    def cells_along(self, line: shapely.Geometry) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows and columns of the cells that a line in degrees touches, or nearly."""
        shortest_cell = self.cell_degrees * np.cos(np.radians(abs(self.lats).max()))
        points = shapely.get_coordinates(line.segmentize(MARKING_STEP * shortest_cell))
        nudges = MARKING_STEP * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
        cells = np.rint(self.places(points)[:, None] + nudges).reshape(-1, 2).astype(int)
        rows, columns = cells[((cells >= 0) & (cells < self.open.shape)).all(axis=1)].T
        return rows, columns

    def apply_zones(self, wary: bool = False) -> None:
        """Shut every cell that a closed zone touches, and price those inside dearer ones.

        If `wary`, the cells that a dearer zone only touches are priced too.
        """
        margin = self.cell_degrees
        frame = shapely.box(
            self.lons[0] - margin,
            self.lats[0] - margin,
            self.lons[-1] + margin,
            self.lats[-1] + margin,
        )
        for zone in self.settings.zones:
            area = area_of(zone.polygons)
            copies = [translate(area, turn) & frame for turn in (-360, 0, 360)]
            for polygon in shapely.get_parts(copies):
                if polygon.area == 0:
                    continue
                inside = self._cells_inside(polygon)
                if zone.cost_factor is None:
                    self.open[inside] = False
                    self.open[self.cells_along(polygon.boundary)] = False
                else:
                    self.cost[inside] = np.maximum(self.cost[inside], zone.cost_factor)
                    if wary:
                        touched = self.cells_along(polygon.boundary)
                        self.cost[touched] = np.maximum(self.cost[touched], zone.cost_factor)

    def march(self, source: tuple[int, int], order: int = 2) -> np.ndarray:
        """Return the least cost from an open cell's centre to each other's, or else inf."""
        row, column = source
        times = np.full(self.open.shape, np.inf)
        beside = np.roll(self.open[row], 1 - column)[[0, 2]]
        if beside.any() or self.open[row - 1, column] or self.open[row + 1, column]:
            # The front starts where this changes sign, which is on the source cell's edges.
            side = np.ma.MaskedArray(np.ones(self.open.shape), ~self.open)
            side[source] = -1
            # scikit-fmm misreads strided arrays without complaint.
            speed = np.ascontiguousarray(1 / (self.cell_km[:, None] * self.cost), float)
            arrivals = skfmm.travel_time(side, speed, order=order, periodic=(False, self.wraps))
            times = np.ma.filled(arrivals, np.inf) + self.cell_km[row] / 2
        times[source] = 0
        return times

    def is_cut_off(self, times: np.ndarray) -> bool:
        """Return whether a march stayed clear of the chart's edges, so a wider one adds nothing."""
        return bool(np.isinf(times[[0, -1]]).all() and np.isinf(times[:, [0, -1]]).all())

    def _cells_over(self, low_degrees: float, high_degrees: float) -> np.ndarray:
        first = math.floor(low_degrees / self.cell_degrees)
        last = math.ceil(high_degrees / self.cell_degrees)
        return np.arange(first - SPARE_CELLS, last + SPARE_CELLS)

    def _cells_inside(self, polygon: shapely.Polygon) -> tuple[np.ndarray, np.ndarray]:
        west, south, east, north = polygon.bounds
        (columns,) = np.nonzero((self.lons >= west) & (self.lons <= east))
        (rows,) = np.nonzero((self.lats >= south) & (self.lats <= north))
        row, column = np.nonzero(self.open[np.ix_(rows, columns)])
        inside = shapely.contains_xy(polygon, self.lons[columns[column]], self.lats[rows[row]])
        return rows[row[inside]], columns[column[inside]]

    def _is_sea(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        return is_sea(lon, lat, self.settings.seabed, self.settings.coast)

    def _with_narrow_waters(self, sea: np.ndarray) -> np.ndarray:
        """Return `sea` with the cells that hold any sea at all, by a flood fill from its shores.

        Searching every cell of the land would take a hundred times as long.
        """
        sea = sea.copy()
        if self._coarseness == 1:
            return sea
        searched = ndimage.binary_dilation(sea)
        cells = np.argwhere(searched & ~sea)
        while len(cells):
            wet = cells[self._holds_sea(cells)]
            sea[tuple(wet.T)] = True
            beside = (wet[:, None] + [(-1, 0), (1, 0), (0, -1), (0, 1)]).reshape(-1, 2)
            beside = np.clip(beside, 0, np.array(sea.shape) - 1)
            cells = np.unique(beside[~searched[tuple(beside.T)]], axis=0)
            searched[tuple(cells.T)] = True
        return sea

    def _holds_sea(self, cells: np.ndarray) -> np.ndarray:
        samples = min(self._coarseness, MAX_SAMPLES)
        offsets = ((np.arange(samples) + 0.5) / samples - 0.5) * self.cell_degrees
        lon = self.lons[cells[:, 1], None] + offsets
        lat = self.lats[cells[:, 0], None]
        found = np.zeros(len(cells), bool)
        for offset in offsets:
            row_lat = lat[~found] + offset * np.cos(np.radians(lat[~found]))
            found[~found] = self._is_sea(lon[~found], row_lat).any(axis=1)
        return found
