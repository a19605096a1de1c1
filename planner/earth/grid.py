"""Heights on an even grid of longitude and latitude: the built-in relief, or a user's own."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from planner.paths import DATA


@dataclass(frozen=True, eq=False)
class Grid:
    """Metres above sea level. Row 0 is the southernmost."""

    height_m: np.ndarray
    lon0: float  # the centre of the first cell
    lat0: float
    lon_step: float
    lat_step: float

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north edges. East passes 180 across the antimeridian."""
        rows, columns = self.height_m.shape
        west = self.lon0 - self.lon_step / 2
        south = self.lat0 - self.lat_step / 2
        return west, south, west + columns * self.lon_step, south + rows * self.lat_step

    def covers(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        west, south, east, north = self.extent
        return ((lon - west) % 360 <= east - west) & (lat >= south) & (lat <= north)

    def place(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the fractional row and column of each position, held within the grid."""
        rows, columns = self.height_m.shape
        west = self.extent[0]
        row = (lat - self.lat0) / self.lat_step
        column = (lon - west) % 360 / self.lon_step - 0.5
        return np.clip(row, 0, rows - 1), np.clip(column, 0, columns - 1)

    def height_at(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Return heights by bilinear interpolation."""
        heights = self.height_m
        row, column = self.place(lon, lat)
        i = np.minimum(row.astype(int), heights.shape[0] - 2)
        j = np.minimum(column.astype(int), heights.shape[1] - 2)
        up = (row - i).astype(np.float32)
        right = (column - j).astype(np.float32)
        south = heights[i, j] * (1 - right) + heights[i, j + 1] * right
        north = heights[i + 1, j] * (1 - right) + heights[i + 1, j + 1] * right
        return south * (1 - up) + north * up


@functools.cache
def world() -> Grid:
    """Return the built-in relief. Its sign does not tell land from sea: ask `coast`."""
    import netCDF4  # A scenario with its own table of links never needs it.

    # From memory, because on Windows netCDF4 cannot open a path that is not ASCII.
    with netCDF4.Dataset("depth.nc", memory=(DATA / "depth.nc").read_bytes()) as saved:
        saved.set_auto_mask(False)
        return Grid(saved["height"][:], lon0=-180.0, lat0=-90.0, lon_step=0.1, lat_step=0.1)


@functools.cache
def world_floor() -> Grid:
    """Return the built-in relief, measured in and around each lake from the lake's own surface."""
    height_m = world().height_m.copy()
    with np.load(DATA / "waters.npz") as saved:
        height_m.flat[saved["lake_nodes"]] -= saved["lake_level_m"]
    return replace(world(), height_m=height_m)
