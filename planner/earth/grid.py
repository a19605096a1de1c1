"""Heights on an even grid of longitude and latitude: the built-in relief, and a user's own seabed."""

import functools
from dataclasses import dataclass

import numpy as np

from planner.paths import DATA


@dataclass(frozen=True, eq=False)
class Grid:
    """Metres above sea level. Row 0 is the southernmost; `lon0` and `lat0` are the centre of the first cell."""

    height_m: np.ndarray
    lon0: float
    lat0: float
    lon_step: float
    lat_step: float

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north edges. East is above 180 if the grid crosses the antimeridian."""
        rows, columns = self.height_m.shape
        west, south = self.lon0 - self.lon_step / 2, self.lat0 - self.lat_step / 2
        return west, south, west + columns * self.lon_step, south + rows * self.lat_step

    def covers(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        west, south, east, north = self.extent
        return ((lon - west) % 360 <= east - west) & (lat >= south) & (lat <= north)

    def place(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the fractional row and column of each position, held within the grid."""
        rows, columns = self.height_m.shape
        column = (lon - self.extent[0]) % 360 / self.lon_step - 0.5
        return np.clip((lat - self.lat0) / self.lat_step, 0, rows - 1), np.clip(
            column, 0, columns - 1
        )

    def height_at(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Return heights by bilinear interpolation."""
        heights = self.height_m
        row, column = self.place(lon, lat)
        i, j = (
            np.minimum(row.astype(int), heights.shape[0] - 2),
            np.minimum(column.astype(int), heights.shape[1] - 2),
        )
        up, right = (row - i).astype(np.float32), (column - j).astype(np.float32)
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
        return Grid(saved["height"][:], -180.0, -90.0, 0.1, 0.1)
