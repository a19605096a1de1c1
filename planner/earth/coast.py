"""The built-in coast: the connected ocean at 30 arc-seconds, with lakes and dams on request."""

import functools
from typing import NamedTuple

import numpy as np

from planner.earth.tiling import (
    CELLS_PER_DEGREE,
    LAND,
    OPEN,
    TILE_CELLS,
    TILE_COLUMNS,
    TILE_ROWS,
)
from planner.paths import DATA
from planner.scenario.route_settings import Coast


class Tiles(NamedTuple):
    kind: np.ndarray  # by tile: LAND, OPEN, or its number among the mixed tiles
    bits: np.ndarray  # by mixed tile and row: one bit a cell, set where it is sea


def amendments(coast: Coast | None) -> tuple[str, ...]:
    """Return the names, in data/waters.npz, of the changes to the ocean that `coast` asks for."""
    names = []
    if coast and coast.open_lakes:
        names.append("lakes")
    if coast and coast.shut_dams:
        names.append("dams")
    return tuple(names)


@functools.cache
def tiles(amended_by: tuple[str, ...] = ()) -> Tiles:
    """Return the ocean's tiles, some of them replaced by those of the named amendments."""
    with np.load(DATA / "ocean.npz") as saved:
        kind = saved["kind"].astype(np.int32)
        bits = saved["bits"]
    kind[kind == 0] = np.arange(len(bits))
    for name in amended_by:
        with np.load(DATA / "waters.npz") as saved:
            replaced = saved[f"{name}_tiles"]
            new_bits = saved[f"{name}_bits"]
        numbers = len(bits) + np.arange(len(replaced))
        kind.flat[replaced] = np.where(new_bits.any(axis=(1, 2)), numbers, LAND)
        bits = np.concatenate([bits, new_bits])
    return Tiles(kind, bits)


def is_ocean(lon: np.ndarray, lat: np.ndarray, coast: Coast | None = None) -> np.ndarray:
    """Return whether each position is at sea. Lakes count as land, unless `coast` opens them.

    >>> is_ocean(np.array([-30.0, 2.35]), np.array([0.0, 48.85])).tolist()
    [True, False]
    """
    kind, bits = tiles(amendments(coast))
    row = np.floor((90 - lat) * CELLS_PER_DEGREE).astype(np.int32)
    row = np.clip(row, 0, TILE_ROWS * TILE_CELLS - 1)
    column = np.floor((lon + 180) * CELLS_PER_DEGREE).astype(np.int32)
    column = column % (TILE_COLUMNS * TILE_CELLS)
    tile = kind[row // TILE_CELLS, column // TILE_CELLS]
    sea = tile == OPEN
    mixed = tile >= 0
    row_in_tile = np.broadcast_to(row, tile.shape)[mixed] % TILE_CELLS
    column_in_tile = np.broadcast_to(column, tile.shape)[mixed] % TILE_CELLS
    byte, bit = np.divmod(column_in_tile, 8)
    sea[mixed] = (bits[tile[mixed], row_in_tile, byte] >> (7 - bit)) & 1
    return sea


def shore_points(coast: Coast | None = None) -> np.ndarray:
    """Return the centres, as (lon, lat) rows, of all sea cells that have land along a side."""
    kind = tiles(amendments(coast)).kind
    framed = np.arange(-1, TILE_CELLS + 1) + 0.5  # A tile's cells, and one more on each side.
    found = []
    for tile_row in range(TILE_ROWS):
        tile_columns = np.flatnonzero(kind[tile_row] >= 0)
        lon = (tile_columns[:, None] * TILE_CELLS + framed) / CELLS_PER_DEGREE - 180
        lat = 90 - (tile_row * TILE_CELLS + framed) / CELLS_PER_DEGREE
        sea = is_ocean(lon[:, None, :], lat[None, :, None], coast)
        offshore = sea[:, :-2, 1:-1] & sea[:, 2:, 1:-1] & sea[:, 1:-1, :-2] & sea[:, 1:-1, 2:]
        tile, row, column = np.nonzero(sea[:, 1:-1, 1:-1] & ~offshore)
        found.append(np.column_stack([lon[tile, column + 1], lat[row + 1]]))
    return np.vstack(found)
