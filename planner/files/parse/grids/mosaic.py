"""Join the tiles of one grid into one raster, which reads only the tiles that a block touches."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.files.parse.grids.raster import Raster, check_size

_ALIGNED = 0.1  # of a cell: how far a tile's cells may lie from the mosaic's
_MAX_OVERLAP = 0.5  # of a tile. Grids that share more are versions of one area, not tiles.


class _Placed(NamedTuple):
    tile: Raster
    first_row: int
    first_column: int


def joined(tiles: list[Raster]) -> Raster | None:
    """Return the mosaic, or None if the grids are not tiles of one lattice with one meaning."""
    first = tiles[0]
    meanings = {(tile.units, tile.positive, tile.called_depth) for tile in tiles}
    if len(meanings) > 1 or any(tile.crs != first.crs for tile in tiles):
        return None
    tiles = [_rising(tile) for tile in tiles]
    if all(tile.could_be_degrees for tile in tiles):
        tiles = _side_by_side(tiles)
    if any(_overlap(*pair) > _MAX_OVERLAP for pair in itertools.combinations(tiles, 2)):
        return None
    x = _common_axis([tile.x for tile in tiles], first.x_step)
    y = _common_axis([tile.y for tile in tiles], first.y_step)
    if x is None or y is None:
        return None
    check_size(len(y), len(x))
    placed = [
        _Placed(tile, int(abs(y - tile.y[0]).argmin()), int(abs(x - tile.x[0]).argmin()))
        for tile in tiles
    ]

    def read(rows: slice, columns: slice) -> np.ndarray:
        block = np.full((rows.stop - rows.start, columns.stop - columns.start), np.nan, np.float32)
        for tile, first_row, first_column in placed:
            tile_rows, block_rows = _shared(rows, first_row, len(tile.y))
            tile_columns, block_columns = _shared(columns, first_column, len(tile.x))
            part = block[block_rows, block_columns]
            if part.size:
                np.copyto(part, tile.read(tile_rows, tile_columns), where=np.isnan(part))
        return block

    boxes = tuple(tile.box for tile in tiles)
    return replace(first, x=x, y=y, read=read, tiles=boxes, swapped=None)


def _rising(tile: Raster) -> Raster:
    """Return a tile whose rows run north and whose columns run east."""
    falling = [axis[0] > axis[-1] for axis in (tile.y, tile.x)]

    def stored(wanted: slice, axis: np.ndarray) -> slice:
        if axis[0] < axis[-1]:
            return wanted
        return slice(len(axis) - wanted.stop, len(axis) - wanted.start)

    def read(rows: slice, columns: slice) -> np.ndarray:
        block = tile.read(stored(rows, tile.y), stored(columns, tile.x))
        return np.flip(block, tuple(np.flatnonzero(falling)))

    return replace(tile, x=np.sort(tile.x), y=np.sort(tile.y), read=read)


def _side_by_side(tiles: list[Raster]) -> list[Raster]:
    """Move tiles by whole turns to span the fewest degrees, as those at the antimeridian need."""

    def from_west(west: float) -> list[Raster]:
        turns = [np.ceil((west - tile.x[0] - tile.x_step / 2) / 360) for tile in tiles]
        return [replace(tile, x=tile.x + 360 * turn) for tile, turn in zip(tiles, turns)]

    def span(moved: list[Raster]) -> float:
        return round(max(tile.x[-1] for tile in moved) - min(tile.x[0] for tile in moved), 3)

    return min(map(from_west, sorted({tile.x[0] for tile in tiles})), key=span)


def _overlap(one: Raster, other: Raster) -> float:
    """Return the share of the smaller grid that the other covers too."""
    width = min(one.x[-1], other.x[-1]) - max(one.x[0], other.x[0])
    height = min(one.y[-1], other.y[-1]) - max(one.y[0], other.y[0])
    smaller = min((tile.x[-1] - tile.x[0]) * (tile.y[-1] - tile.y[0]) for tile in (one, other))
    return max(width, 0) * max(height, 0) / smaller


def _common_axis(axes: list[np.ndarray], step: float) -> np.ndarray | None:
    start = min(axis[0] for axis in axes)
    end = max(axis[-1] for axis in axes)
    cells = round((end - start) / step) + 1
    check_size(cells, 2)
    common, step = np.linspace(start, end, cells, retstep=True)
    for axis in axes:
        first = round((axis[0] - start) / step)
        under = common[first : first + len(axis)]
        if len(under) < len(axis) or abs(under - axis).max() > _ALIGNED * step:
            return None
    return common


def _shared(wanted: slice, first: int, length: int) -> tuple[slice, slice]:
    """Return the part of a block that a tile holds: as the tile counts, and as the block does."""
    start = max(wanted.start, first)
    stop = max(start, min(wanted.stop, first + length))
    return slice(start - first, stop - first), slice(start - wanted.start, stop - wanted.start)
