"""The router's coast as a picture shows it: a smooth line, however large its cells are drawn.

The smoothing is constrained: the centre of every cell stays on its own side of the line. So no
islet or channel is lost, and a route never seems to cross land that the router took for sea.
"""

import math
from collections.abc import Callable

import numpy as np
from PIL import Image

from planner.earth.coast import is_ocean
from planner.earth.seabed import Seabed, is_sea
from planner.earth.tiling import CELLS_PER_DEGREE

Box = tuple[float, float, float, float]  # west, south, east, north
SeaTest = Callable[[np.ndarray, np.ndarray], np.ndarray]

# Cells smaller than this show no steps.
MIN_SMOOTHED_CELL_PX = 1.5
SMOOTHING_ROUNDS = 4
# Sea starts at 1 and land at -1. No cell's centre comes nearer than this to the coast, at 0.
MIN_CLEARANCE = 0.12
MARGIN_CELLS = SMOOTHING_ROUNDS + 2  # for the blur and the cubics to reach into
COAST_WIDTH_PX = 1.8


def sea_share(box: Box, lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None) -> np.ndarray:
    """Return the share of each pixel that is sea, for a row and a column of pixels' centres."""
    cell = 1 / CELLS_PER_DEGREE
    built_in = _share(is_ocean, (-180, 90), (cell, cell), box, lon, lat)
    if seabed is None or seabed.sea is None:
        return built_in
    grid = seabed.grid
    west, _, _, north = grid.extent
    # The grid's corner is taken on the box's own turn of the globe.
    west += 360 * round((box[0] - west) / 360)
    steps = grid.lon_step, grid.lat_step
    own = _share(lambda x, y: is_sea(x, y, seabed), (west, north), steps, box, lon, lat)
    return np.where(grid.covers(lon, lat), own, built_in)


def _share(
    test: SeaTest,
    corner: tuple[float, float],
    steps: tuple[float, float],
    box: Box,
    lon: np.ndarray,
    lat: np.ndarray,
) -> np.ndarray:
    """Return the shares for one lattice of cells, which has a corner at `corner`."""
    west, south, east, north = box
    lon_step, lat_step = steps
    left, right = ((edge - corner[0]) / lon_step for edge in (west, east))
    top, bottom = ((corner[1] - edge) / lat_step for edge in (north, south))
    if lat.size / (bottom - top) < MIN_SMOOTHED_CELL_PX:
        return _sampled(test, lon, lat)

    columns = np.arange(math.floor(left) - MARGIN_CELLS, math.ceil(right) + MARGIN_CELLS)
    rows = np.arange(math.floor(top) - MARGIN_CELLS, math.ceil(bottom) + MARGIN_CELLS)
    sea = test(
        corner[0] + (columns[None, :] + 0.5) * lon_step,
        corner[1] - (rows[:, None] + 0.5) * lat_step,
    )
    region = (left - columns[0], top - rows[0], right - columns[0], bottom - rows[0])
    cells = Image.fromarray(_smoothed(sea))
    level = np.asarray(cells.resize((lon.size, lat.size), Image.Resampling.BICUBIC, region))
    # A level over its slope is the distance to the coast, in pixels.
    distance_px = level / np.maximum(np.hypot(*np.gradient(level)), 1e-6)
    return np.clip(0.5 + distance_px / COAST_WIDTH_PX, 0, 1)


def _sampled(test: SeaTest, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return the shares from two samples on each pixel's diagonal, softened a little."""
    nudge_lon = (lon[0, 1] - lon[0, 0]) / 4
    nudge_lat = (lat[1, 0] - lat[0, 0]) / 4
    north_west = test(lon - nudge_lon, lat - nudge_lat)
    south_east = test(lon + nudge_lon, lat + nudge_lat)
    share = (north_west.astype(np.float32) + south_east) / 2
    return (share + _blurred(share)) / 2


def _smoothed(sea: np.ndarray) -> np.ndarray:
    """Return a level for each cell, above 0 at sea and below it on land, that varies gently."""
    side = np.where(sea, np.float32(1), np.float32(-1))
    level = side
    for _ in range(SMOOTHING_ROUNDS):
        level = side * np.maximum(side * _blurred(level), MIN_CLEARANCE)
    return level


def _blurred(values: np.ndarray) -> np.ndarray:
    """Return values under a 3 by 3 binomial filter."""
    values = values.copy()
    values[1:-1] = (values[:-2] + 2 * values[1:-1] + values[2:]) / 4
    values[:, 1:-1] = (values[:, :-2] + 2 * values[:, 1:-1] + values[:, 2:]) / 4
    return values
