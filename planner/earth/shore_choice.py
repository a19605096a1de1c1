"""The different coasts by which a landing can be left: the two sides of a neck, say.

A further shore counts only if it is much further by sea than by land. Without that rule every
link would run overland along its own beach, to save a few kilometres of shallow water.
"""

import math

import numpy as np
import shapely
import skfmm
from scipy import ndimage
from shapely.affinity import translate

from planner.earth.seabed import Seabed, is_sea
from planner.earth.shore import Position, cells_around, nearest_sea
from planner.earth.sphere import KM_PER_DEGREE, densify, geodesic_km, unwrap
from planner.earth.tiling import CELLS_PER_DEGREE
from planner.scenario.route_settings import Coast

NOWHERE = shapely.Polygon()

MAX_SHORES = 8
LEAD_IN_STEP_KM = 12.0  # as the router follows it
BEARINGS = 120
RAY_STEP_KM = 0.4  # under half a cell, so that no strip of land is stepped over
# A lead-in may cross this much water: a landing in a harbour or on made land is afloat on the map.
MAX_WADE_KM = 5.0

# A shore is another coast if the way to it by sea, from the shores already chosen, is longer than
# DETOUR_RATIO times its extra way overland, by MIN_DETOUR_KM.
DETOUR_RATIO = 2.0
MIN_DETOUR_KM = 15.0


def shores_of(
    position: Position, seabed: Seabed | None, coast: Coast, closed: shapely.Geometry = NOWHERE
) -> list[Position]:
    """Return where a landing can meet the sea, the nearest first; none if it is too far inland.

    No lead-in enters the `closed` area. A shore that is lost to it gives way to the next nearest.
    """
    nearest = nearest_sea(position, seabed, coast)
    if nearest is None:
        return []
    nearest_km = float(geodesic_km(np.array(position), np.array(nearest)))
    reach_km = nearest_km + coast.shore_choice_km
    points = np.array([nearest])
    overland_km = np.array([nearest_km])
    if coast.shore_choice_km:
        in_sight, in_sight_km = _shores_in_sight(position, reach_km, seabed, coast)
        by_distance = np.argsort(in_sight_km, kind="stable")
        points = np.vstack([points, in_sight[by_distance]])
        overland_km = np.append(overland_km, in_sight_km[by_distance])

    window_km = reach_km + MIN_DETOUR_KM
    closed = _part_around(closed, position, window_km)
    on_offer = ~_enters(closed, position, points)
    window = _SeaWindow(position, window_km, seabed, coast, closed) if len(points) > 1 else None
    needed_km = DETOUR_RATIO * (overland_km - nearest_km) + MIN_DETOUR_KM
    shores: list[Position] = []
    while on_offer.any() and len(shores) < MAX_SHORES:
        chosen = on_offer.argmax()
        on_offer[chosen] = False
        lon, lat = points[chosen].tolist()
        shores.append((lon, lat))
        if window:
            on_offer &= window.sea_km((lon, lat), points) > needed_km
    return shores


def _part_around(area: shapely.Geometry, position: Position, reach_km: float) -> shapely.Geometry:
    """Return the part of an area near a position, with longitudes that may run past 180."""
    lons, lats = cells_around(position, reach_km, CELLS_PER_DEGREE)
    frame = shapely.box(lons[0], lats[-1], lons[-1], lats[0])
    parts = [translate(area & translate(frame, -turn), turn) for turn in (-360, 0, 360)]
    return shapely.union_all(parts)


def _enters(area: shapely.Geometry, position: Position, shores: np.ndarray) -> np.ndarray:
    """Return whether the lead-in to each shore enters an area."""
    if area.is_empty:
        return np.zeros(len(shores), bool)
    lead_ins = [
        shapely.LineString(unwrap(densify(np.array([position, shore]), LEAD_IN_STEP_KM)[0]))
        for shore in shores
    ]
    return np.asarray(shapely.intersects(area, lead_ins))


def _shores_in_sight(
    position: Position, reach_km: float, seabed: Seabed | None, coast: Coast
) -> tuple[np.ndarray, np.ndarray]:
    """Return where rays from a landing pass from land into the sea, and how far out each does."""
    bearing = np.linspace(0, 2 * np.pi, BEARINGS, endpoint=False)[:, None]
    along_km = np.arange(0, reach_km, RAY_STEP_KM)
    start_lon, start_lat = position
    lat = np.clip(start_lat + np.cos(bearing) * along_km / KM_PER_DEGREE, -89.9, 89.9)
    squeeze = np.cos(np.radians((lat + start_lat) / 2))
    lon = start_lon + np.sin(bearing) * along_km / KM_PER_DEGREE / squeeze
    lon = (lon + 180) % 360 - 180
    sea = is_sea(lon, lat, seabed, coast)
    waded_km = np.cumsum(sea, axis=1) * RAY_STEP_KM
    enters = np.zeros_like(sea)
    enters[:, 1:] = sea[:, 1:] & ~sea[:, :-1] & (waded_km[:, :-1] <= MAX_WADE_KM)
    ray, step = np.nonzero(enters)
    return np.column_stack([lon[ray, step], lat[ray, step]]), along_km[step]


class _SeaWindow:
    """The sea near a landing, cell by cell."""

    def __init__(
        self,
        centre: Position,
        reach_km: float,
        seabed: Seabed | None,
        coast: Coast,
        closed: shapely.Geometry,
    ) -> None:
        self.lons, self.lats = cells_around(centre, reach_km, CELLS_PER_DEGREE)
        self.land = ~is_sea(self.lons[None, :], self.lats[:, None], seabed, coast)
        # A cell that a closed area touches at all has its centre within this of it.
        touched = closed.buffer(math.sqrt(0.5) / CELLS_PER_DEGREE, quad_segs=2)
        self.closed = shapely.contains_xy(touched, self.lons[None, :], self.lats[:, None])
        height_km = KM_PER_DEGREE / CELLS_PER_DEGREE
        self.cell_km = (height_km, height_km * max(np.cos(np.radians(centre[1])), 0.02))

    def sea_km(self, start: Position, points: np.ndarray) -> np.ndarray:
        """Return the distances by sea to some points, by Fast Marching; inf where it has no way."""
        level = np.ones(self.land.shape)
        level[self._cells(np.array([start]))] = 0
        front = np.ma.MaskedArray(level, self.land & (level > 0))
        distance_km = np.ma.filled(skfmm.distance(front, dx=self.cell_km), np.inf)
        if self.closed.any():
            distance_km[self._beyond_pocket(level == 0)] = np.inf
        return np.asarray(distance_km[self._cells(points)])

    def _beyond_pocket(self, start: np.ndarray) -> np.ndarray:
        """Return the cells outside the pocket that closed areas shut a cell into, if they do.

        A closed area that can be rounded counts for nothing. Otherwise closing one would open a
        new shore, and could make a link cheaper.
        """
        waters, _ = ndimage.label(~(self.land | self.closed) | start)
        pocket = waters == waters[start]
        has_way_out = pocket[[0, -1]].any() or pocket[:, [0, -1]].any()
        return np.zeros_like(pocket) if has_way_out else ~pocket & ~self.closed

    def _cells(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = points.T
        half_cell = 0.5 / CELLS_PER_DEGREE
        row = (self.lats[0] + half_cell - lat) * CELLS_PER_DEGREE
        column = (lon - self.lons[0] + half_cell) % 360 * CELLS_PER_DEGREE
        rows, columns = self.land.shape
        return row.astype(int).clip(0, rows - 1), column.astype(int).clip(0, columns - 1)
