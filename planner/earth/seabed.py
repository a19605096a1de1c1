"""Depth and coast anywhere: from a user's grid inside its extent, and from the built-in data outside."""

import functools
import hashlib
from dataclasses import dataclass

import numpy as np

from planner.earth import coast
from planner.earth.grid import Grid, world

KM_PER_DEGREE = 111.2


@dataclass(frozen=True, eq=False)
class Seabed:
    """A user's grid with no gaps, and which of its cells are sea (None if the built-in coast stands)."""

    name: str
    grid: Grid
    sea: np.ndarray | None
    notes: tuple[str, ...] = ()

    @functools.cached_property
    def key(self) -> str:
        digest = hashlib.sha256(repr((self.grid.extent, self.grid.height_m.shape)).encode())
        digest.update(self.grid.height_m.tobytes())
        digest.update(b"" if self.sea is None else self.sea.tobytes())
        return digest.hexdigest()

    @property
    def cell_km(self) -> float:
        """The shorter side of a cell, midway up the grid."""
        _, south, _, north = self.grid.extent
        east_west = self.grid.lon_step * np.cos(np.radians((south + north) / 2))
        return float(KM_PER_DEGREE * min(east_west, self.grid.lat_step))


def is_sea(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None = None) -> np.ndarray:
    sea = coast.is_ocean(lon, lat)
    if seabed is None or seabed.sea is None:
        return sea
    row, column = (np.rint(index).astype(int) for index in seabed.grid.place(lon, lat))
    return np.where(seabed.grid.covers(lon, lat), seabed.sea[row, column], sea)


def height_m(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None = None) -> np.ndarray:
    height = world().height_at(lon, lat)
    if seabed is None:
        return height
    return np.where(seabed.grid.covers(lon, lat), seabed.grid.height_at(lon, lat), height)


def depth_m(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None = None) -> np.ndarray:
    """Return the depth of water, which is 0 wherever the relief stands above sea level."""
    return np.maximum(-height_m(lon, lat, seabed), 0).astype(float)
