"""Where a landing meets the sea."""

import numpy as np

from planner.earth.coast import CELLS_PER_DEGREE, TILE_CELLS
from planner.earth.seabed import KM_PER_DEGREE, Seabed, is_sea
from planner.earth.sphere import geodesic_km
from planner.scenario.route_settings import Coast

MAX_INLAND_KM = 100
FINEST_SPLIT = 6
MAX_LATTICE_CELLS = 40_000_000


def splits(seabed: Seabed | None) -> int:
    """Return how many times a 30 arc-second cell is halved to hold the coast of a user's grid."""
    if seabed is None:
        return 0
    west, south, east, north = seabed.grid.extent
    margin = 2 * TILE_CELLS
    cells = ((east - west) * CELLS_PER_DEGREE + margin) * (
        (north - south) * CELLS_PER_DEGREE + margin
    )
    wanted = np.ceil(
        -np.log2(min(seabed.grid.lon_step, seabed.grid.lat_step) * CELLS_PER_DEGREE) - 0.01
    )
    return int(np.clip(min(wanted, np.log2(MAX_LATTICE_CELLS / cells) // 2), 0, FINEST_SPLIT))


def nearest_sea(
    position: tuple[float, float], seabed: Seabed | None = None, coast: Coast | None = None
) -> tuple[float, float] | None:
    """Return the nearest position at sea, which is `position` itself if afloat, or None if it is too far inland."""
    lon, lat = position
    squeeze = max(np.cos(np.radians(lat)), 0.02)
    finest = CELLS_PER_DEGREE << splits(seabed)
    per_degree, reach_km = finest, 4 * KM_PER_DEGREE / finest
    while True:
        rows = int(reach_km / KM_PER_DEGREE * per_degree) + 2
        if rows > 500:
            per_degree //= 2
            continue
        columns = int(rows / squeeze)
        # Cells count from the north-west, so a position on a cell's edge belongs to the cell south-east of it.
        lons = (
            np.floor((lon + 180) * per_degree) + np.arange(-columns, columns + 1) + 0.5
        ) / per_degree - 180
        lats = (
            90 - (np.floor((90 - lat) * per_degree) + np.arange(-rows, rows + 1) + 0.5) / per_degree
        )
        lats = np.clip(lats, -90, 90)
        sea = is_sea(lons[None, :], lats[:, None], seabed)
        if sea[rows, columns] and per_degree == finest:
            return position
        away = np.hypot(
            (lons - lon)[None, :] * np.cos(np.radians((lats + lat) / 2))[:, None],
            (lats - lat)[:, None],
        )
        away[~sea] = np.inf
        row, column = np.unravel_index(away.argmin(), away.shape)
        if away[row, column] * KM_PER_DEGREE <= reach_km:
            half = 0.45 / finest if per_degree == finest else 0
            shore_lon = np.clip(lon, lons[column] - half, lons[column] + half)
            shore = (
                float((shore_lon + 180) % 360 - 180),
                float(np.clip(lat, lats[row] - half, lats[row] + half)),
            )
            if per_degree < finest:  # Found on a coarser look: settle on the fine cells around it.
                shore = nearest_sea(shore, seabed) or shore
            return (
                shore if geodesic_km(np.array(position), np.array(shore)) <= MAX_INLAND_KM else None
            )
        if reach_km > MAX_INLAND_KM:
            return None
        reach_km = min(reach_km * 3, MAX_INLAND_KM + 2)
