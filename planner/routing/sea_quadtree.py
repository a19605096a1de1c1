"""The sea as square leaves: single cells at capes, whole tiles offshore.

Positions on the lattice count from the north pole and longitude -180, in units of 1/64 of a 30 arc-second cell.
A mixed tile keeps one byte a cell in a shared pool: DRY, or the size of the cell's leaf and which of its corners
is a cape.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from planner.earth import coast, tiling
from planner.earth.seabed import Seabed, is_sea
from planner.earth.shore import splits
from planner.earth.tiling import FINEST_SPLIT, LAND, OPEN, TILE_COLUMNS, TILE_ROWS
from planner.support.jit import as_int, compiled, inner

UNITS_PER_DEGREE = coast.CELLS_PER_DEGREE << FINEST_SPLIT
TILE_SHIFT = 11
TILE = 1 << TILE_SHIFT
WIDTH, HEIGHT = TILE_COLUMNS * TILE, TILE_ROWS * TILE
DRY = 255
CAPE = 64  # Bits 5 and 4 then say that the cape is at the cell's southern and eastern corner.
FINE = 16  # A cell that stays a leaf of its own.
LEAVES_ON_OWN_SEABED = 50_000


class Lattice(NamedTuple):
    start: np.ndarray  # by tile: LAND, OPEN, or where its cells start in the pool
    shift: np.ndarray  # by tile: log2 of a cell's side
    pool: np.ndarray


def to_units(points: np.ndarray) -> np.ndarray:
    return (points * (1, -1) + (180, 90)) * UNITS_PER_DEGREE


def to_degrees(units: np.ndarray) -> np.ndarray:
    return (units / UNITS_PER_DEGREE - (180, 90)) * (1, -1)


@inner
def leaf(lattice: Any, x: int, y: int) -> int:
    """Return the byte of the leaf that holds a position."""
    row, column = y >> TILE_SHIFT, (x >> TILE_SHIFT) % TILE_COLUMNS
    start = lattice.start[row, column]
    if start < 0:
        return TILE_SHIFT if start == OPEN else DRY
    shift = lattice.shift[row, column]
    return lattice.pool[
        start + ((y & (TILE - 1)) >> shift << (TILE_SHIFT - shift)) + ((x & (TILE - 1)) >> shift)
    ]


@inner
def leaf_key(lattice: Any, x: int, y: int) -> int:
    """Return a number of its own for the leaf whose north-west corner is at a position."""
    row, column = y >> TILE_SHIFT, (x >> TILE_SHIFT) % TILE_COLUMNS
    start = lattice.start[row, column]
    if start < 0:
        return len(lattice.pool) + row * TILE_COLUMNS + column
    shift = lattice.shift[row, column]
    return start + ((y & (TILE - 1)) >> shift << (TILE_SHIFT - shift)) + ((x & (TILE - 1)) >> shift)


@compiled
def _form_leaves(lattice: Any, tiles: np.ndarray, largest: int) -> None:
    """Mark the capes in some tiles and merge their other sea cells into leaves, in place."""
    for tile in tiles:
        row, column = divmod(tile, TILE_COLUMNS)
        start, shift = lattice.start[row, column], as_int(lattice.shift[row, column])
        side = TILE >> shift
        cells = lattice.pool[start : start + side * side].reshape(side, side)
        dry = np.empty((side + 2, side + 2), np.uint8)
        for i in range(-1, side + 1):
            for j in range(-1, side + 1):
                if 0 <= i < side and 0 <= j < side:
                    dry[i + 1, j + 1] = cells[i, j] == DRY
                else:
                    y = min(max(row * TILE + (i << shift), 0), HEIGHT - 1)
                    dry[i + 1, j + 1] = leaf(lattice, column * TILE + (j << shift), y) == DRY
        for i in range(side + 1):
            for j in range(side + 1):
                # One dry cell in four makes a cape. Shortest routes bend at such corners and nowhere else.
                if dry[i, j] + dry[i, j + 1] + dry[i + 1, j] + dry[i + 1, j + 1] == 1:
                    above, before = (
                        as_int(dry[i + 1, j] | dry[i + 1, j + 1]),
                        as_int(dry[i, j + 1] | dry[i + 1, j + 1]),
                    )
                    if 0 <= i - above < side and 0 <= j - before < side:
                        cells[i - above, j - before] = shift | CAPE | above << 5 | before << 4
        for below in range(shift, largest):
            half = 1 << (below - shift)
            for i in range(0, side, 2 * half):
                for j in range(0, side, 2 * half):
                    if (
                        below
                        == cells[i, j]
                        == cells[i, j + half]
                        == cells[i + half, j]
                        == cells[i + half, j + half]
                    ):
                        for inner_row in range(i, i + 2 * half):
                            for inner_column in range(j, j + 2 * half):
                                cells[inner_row, inner_column] = below + 1


@functools.cache
def _built_in() -> Lattice:
    kind, bits = coast.tiles()
    cells = np.where(np.unpackbits(bits), np.uint8(FINEST_SPLIT), np.uint8(DRY))
    start = np.where(kind >= 0, kind * tiling.TILE_CELLS**2, kind).astype(np.int32)
    lattice = Lattice(start, np.full(kind.shape, FINEST_SPLIT, np.int8), cells)
    _form_leaves(lattice, np.flatnonzero(kind >= 0), TILE_SHIFT)
    return lattice


def tiles_under(seabed: Seabed) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows and the columns of the tiles that a user's grid touches."""
    west, south, east, north = seabed.grid.extent
    (left, top), (right, bottom) = (
        to_units(np.array([[west, north], [east, south]])) // TILE
    ).astype(int)
    columns = np.arange(left, min(right + 1, left + TILE_COLUMNS)) % TILE_COLUMNS
    return np.arange(max(top, 0), min(bottom + 1, TILE_ROWS)), columns


def build(seabed: Seabed | None, fine: np.ndarray) -> Lattice:
    """Return the lattice with a user's coast laid in, and with single cells at the positions `fine`."""
    base = _built_in()
    own = np.zeros(base.start.shape, bool)
    if seabed is not None and seabed.sea is not None:
        own[np.ix_(*tiles_under(seabed))] = True
    x, y = (fine[:, 0] % WIDTH).astype(int), np.clip(fine[:, 1], 0, HEIGHT - 1).astype(int)
    fine_tile = (y >> TILE_SHIFT) * TILE_COLUMNS + (x >> TILE_SHIFT)
    touched = np.zeros(own.shape, bool)
    touched.flat[fine_tile] = True
    touched &= ~own & (base.start != LAND)
    if not own.any() and not touched.any():
        return base
    start, shift, pool = base.start.copy(), base.shift.copy(), [base.pool]
    own_largest = int(np.log2(TILE * np.sqrt(max(own.sum(), 1) / LEAVES_ON_OWN_SEABED)) + 0.5)
    layers = (
        (touched, FINEST_SPLIT, TILE_SHIFT),
        (own, FINEST_SPLIT - splits(seabed), min(own_largest, TILE_SHIFT)),
    )
    for chosen, cell_shift, _ in layers:
        numbers = np.flatnonzero(chosen)
        if len(numbers):
            cells = _sample(numbers, cell_shift, seabed if chosen is own else None)
            here = chosen.flat[fine_tile]
            at = (
                np.searchsorted(numbers, fine_tile[here]),
                y[here] % TILE >> cell_shift,
                x[here] % TILE >> cell_shift,
            )
            wet = cells.any(axis=(1, 2))
            cells = np.where(cells, np.uint8(cell_shift), np.uint8(DRY))
            cells[at] |= FINE
            start.flat[numbers] = np.where(
                wet, sum(map(len, pool)) + np.arange(len(numbers)) * cells[0].size, LAND
            )
            shift.flat[numbers] = cell_shift
            pool.append(cells.ravel())
    lattice = Lattice(start, shift, np.concatenate(pool))
    for chosen, _, largest in layers:
        _form_leaves(lattice, np.flatnonzero(chosen & (start != LAND)), largest)
    return lattice


def _sample(tiles: np.ndarray, shift: int, seabed: Seabed | None) -> np.ndarray:
    centres = (np.arange(TILE >> shift) + 0.5) * (1 << shift)
    cells = np.empty((len(tiles), len(centres), len(centres)), np.uint8)
    batch = max(1, 1_000_000 // cells[0].size)
    for first in range(0, len(tiles), batch):
        rows, columns = np.divmod(tiles[first : first + batch, None, None], TILE_COLUMNS)
        lon = (columns * TILE + centres) / UNITS_PER_DEGREE - 180
        cells[first : first + batch] = is_sea(
            lon, 90 - (rows * TILE + centres[:, None]) / UNITS_PER_DEGREE, seabed
        )
    return cells
