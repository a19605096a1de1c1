"""Depth and coast anywhere: from a user's grid inside its extent, and built in outside."""

import functools
import hashlib
from dataclasses import dataclass

import numpy as np

from planner.earth.coast import is_ocean
from planner.earth.grid import Grid, world, world_floor
from planner.earth.sphere import KM_PER_DEGREE
from planner.scenario.route_settings import Coast


@dataclass(frozen=True, eq=False)
class Seabed:
    """A user's grid, with no gaps."""

    name: str
    grid: Grid
    sea: np.ndarray | None  # which of its cells are sea; None if the built-in coast stands
    notes: tuple[str, ...] = ()

    @functools.cached_property
    def key(self) -> str:
        digest = hashlib.sha256(repr((self.grid.extent, self.grid.height_m.shape)).encode())
        digest.update(self.grid.height_m.tobytes())
        if self.sea is not None:
            digest.update(self.sea.tobytes())
        return digest.hexdigest()

    @property
    def cell_km(self) -> float:
        """The shorter side of a cell, midway up the grid."""
        _, south, _, north = self.grid.extent
        east_west = self.grid.lon_step * np.cos(np.radians((south + north) / 2))
        return float(KM_PER_DEGREE * min(east_west, self.grid.lat_step))


def is_sea(
    lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None = None, coast: Coast | None = None
) -> np.ndarray:
    sea = is_ocean(lon, lat, coast)
    if seabed is None or seabed.sea is None:
        return sea
    row, column = (np.rint(index).astype(int) for index in seabed.grid.place(lon, lat))
    return np.where(seabed.grid.covers(lon, lat), seabed.sea[row, column], sea)


def height_m(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None = None) -> np.ndarray:
    """Return the height above sea level."""
    return _height_m(lon, lat, seabed, world())


def depth_m(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None = None) -> np.ndarray:
    """Return the depth of water, in a lake too. It is 0 where the relief stands above the water."""
    return np.maximum(-_height_m(lon, lat, seabed, world_floor()), 0).astype(float)


def _height_m(
    lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None, built_in: Grid
) -> np.ndarray:
    height = built_in.height_at(lon, lat)
    if seabed is None:
        return height
    return np.where(seabed.grid.covers(lon, lat), seabed.grid.height_at(lon, lat), height)
