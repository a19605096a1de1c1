"""The built-in coast: the connected ocean at 30 arc-seconds, held as square tiles."""

import functools

import numpy as np

from planner.paths import DATA

CELLS_PER_DEGREE = 120
TILE_CELLS = 32
TILE_ROWS, TILE_COLUMNS = 675, 1350  # from the north pole, and from longitude -180
LAND, OPEN = -1, -2


@functools.cache
def tiles() -> tuple[np.ndarray, np.ndarray]:
    """Return each tile's kind (LAND, OPEN, or its number among the mixed tiles) and the mixed tiles' packed bits."""
    with np.load(DATA / "ocean.npz") as saved:
        kind, bits = saved["kind"].astype(np.int32), saved["bits"]
    kind[kind == 0] = np.arange(len(bits))
    return kind, bits


def is_ocean(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return whether each position is in the ocean. Lakes count as land.

    >>> is_ocean(np.array([-30.0, 2.35]), np.array([0.0, 48.85])).tolist()
    [True, False]
    """
    kind, bits = tiles()
    row = np.clip(
        np.floor((90 - lat) * CELLS_PER_DEGREE).astype(np.int32), 0, TILE_ROWS * TILE_CELLS - 1
    )
    column = np.floor((lon + 180) * CELLS_PER_DEGREE).astype(np.int32) % (TILE_COLUMNS * TILE_CELLS)
    tile = kind[row // TILE_CELLS, column // TILE_CELLS]
    sea = tile == OPEN
    mixed = tile >= 0
    row, column = (
        np.broadcast_to(index, tile.shape)[mixed] % TILE_CELLS for index in (row, column)
    )
    sea[mixed] = bits[tile[mixed], row, column // 8] >> (7 - column % 8) & 1
    return sea
