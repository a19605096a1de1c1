"""Where a landing meets the sea."""

import numpy as np

from planner.earth.seabed import Seabed, is_sea
from planner.earth.sphere import KM_PER_DEGREE, geodesic_km
from planner.earth.tiling import CELLS_PER_DEGREE, FINEST_SPLIT, TILE_CELLS
from planner.scenario.route_settings import Coast

Position = tuple[float, float]  # lon, lat

MAX_INLAND_KM = 100
MAX_SPLIT_CELLS = 40_000_000  # The router keeps a byte for each cell under a user's grid.
MAX_WINDOW_RADIUS = 500  # in cells. A wider search looks at coarser cells first.
# A shore lies this share of a cell from the cell's centre at most, so that it is surely afloat.
WITHIN_CELL = 0.45


def splits(seabed: Seabed | None) -> int:
    """Return how many times a 30 arc-second cell is halved to hold the coast of a user's grid."""
    if seabed is None:
        return 0
    west, south, east, north = seabed.grid.extent
    margin = 2 * TILE_CELLS
    columns = (east - west) * CELLS_PER_DEGREE + margin
    rows = (north - south) * CELLS_PER_DEGREE + margin
    affordable = np.log2(MAX_SPLIT_CELLS / (rows * columns)) // 2
    step_in_cells = min(seabed.grid.lon_step, seabed.grid.lat_step) * CELLS_PER_DEGREE
    wanted = np.ceil(-np.log2(step_in_cells) - 0.01)  # Rounding must not ask for one more.
    return int(np.clip(min(wanted, affordable), 0, FINEST_SPLIT))


def nearest_sea(
    position: Position, seabed: Seabed | None = None, coast: Coast | None = None
) -> Position | None:
    """Return the nearest position at sea: `position` itself if afloat, None if too far inland."""
    finest = CELLS_PER_DEGREE << splits(seabed)
    per_degree = finest
    reach_km = 4 * KM_PER_DEGREE / finest
    while True:
        while _radius_in_cells(reach_km, per_degree) > MAX_WINDOW_RADIUS:
            per_degree //= 2
        lons, lats = cells_around(position, reach_km, per_degree)
        sea = is_sea(lons[None, :], lats[:, None], seabed, coast)
        if sea[len(lats) // 2, len(lons) // 2] and per_degree == finest:
            return position
        centre = _nearest_centre(position, lons, lats, sea, reach_km)
        if centre is not None:
            break
        if reach_km > MAX_INLAND_KM:
            return None
        reach_km = min(reach_km * 3, MAX_INLAND_KM + 2)

    if per_degree == finest:
        shore = _nearest_within(position, centre, WITHIN_CELL / finest)
    else:  # Found on a coarser look: settle on the fine cells around it.
        shore = _nearest_within(position, centre, 0)
        shore = nearest_sea(shore, seabed, coast) or shore
    if geodesic_km(np.array(position), np.array(shore)) > MAX_INLAND_KM:
        return None
    return shore


def cells_around(
    position: Position, reach_km: float, per_degree: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the longitudes and latitudes of a window of cells with `position` in its middle one.

    Cells count from the north-west, so a position on an edge belongs to the cell south-east of it.
    """
    lon, lat = position
    rows = _radius_in_cells(reach_km, per_degree)
    columns = int(rows / max(np.cos(np.radians(lat)), 0.02))
    column = np.floor((lon + 180) * per_degree) + np.arange(-columns, columns + 1)
    row = np.floor((90 - lat) * per_degree) + np.arange(-rows, rows + 1)
    return (column + 0.5) / per_degree - 180, np.clip(90 - (row + 0.5) / per_degree, -90, 90)


def _radius_in_cells(reach_km: float, per_degree: int) -> int:
    return int(reach_km / KM_PER_DEGREE * per_degree) + 2


def _nearest_centre(
    position: Position, lons: np.ndarray, lats: np.ndarray, sea: np.ndarray, reach_km: float
) -> Position | None:
    """Return the centre of a window's nearest sea cell, if that is within reach."""
    lon, lat = position
    squeeze = np.cos(np.radians((lats + lat) / 2))
    degrees = np.hypot((lons - lon)[None, :] * squeeze[:, None], (lats - lat)[:, None])
    degrees[~sea] = np.inf
    row, column = np.unravel_index(degrees.argmin(), degrees.shape)
    if degrees[row, column] * KM_PER_DEGREE > reach_km:
        return None
    return lons[column], lats[row]


def _nearest_within(position: Position, centre: Position, half_side: float) -> Position:
    lon, lat = np.clip(position, np.subtract(centre, half_side), np.add(centre, half_side))
    return float((lon + 180) % 360 - 180), float(lat)
