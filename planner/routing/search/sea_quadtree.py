"""The sea as a quadtree of square cells: the finest at capes, whole tiles offshore.

Every spot in a mixed tile has a one-byte code. It is DRY, or it describes the cell that covers
the spot: the low four bits are log2 of the cell's side, and the flags below are added to them.
"""

import math

import numpy as np

from planner.earth.tiling import OPEN, TILE_COLUMNS, TILE_ROWS
from planner.routing.costs.terrain import HEIGHT, TILE, TILE_SHIFT, Quadtree
from planner.support.jit import as_int, compiled, inlined

DRY = 255
SIZE_BITS = 15
CAPE = 64  # A corner of the cell is a cape: the north-west one, unless the next two say otherwise.
CAPE_SOUTH = 32
CAPE_EAST = 16
UNMERGED = 16  # Without CAPE, this bit keeps a cell from being merged into a larger one.

OPEN_PART_SHIFT = 8  # A search may cut a tile of open sea into cells this small: about 4 km.

NOWHERE = -1  # a y that lies off the map


@inlined
def code_at(quadtree: Quadtree, x: int, y: int) -> int:
    """Return the code of the cell that holds a position."""
    row, column = tile_at(x, y)
    start = quadtree.tile_start[row, column]
    if start == OPEN:
        return TILE_SHIFT
    if start < 0:
        return DRY
    return quadtree.codes[start + _offset(x, y, quadtree.tile_shift[row, column])]


@inlined
def tile_at(x: int, y: int) -> tuple[int, int]:
    """Return the row and column of the tile that holds a position, up to a turn off the map."""
    column = x >> TILE_SHIFT
    if column < 0:
        column += TILE_COLUMNS
    elif column >= TILE_COLUMNS:
        column -= TILE_COLUMNS
    return min(max(y >> TILE_SHIFT, 0), TILE_ROWS - 1), column


@inlined
def _offset(x: int, y: int, shift: int) -> int:
    row = (y & (TILE - 1)) >> shift
    column = (x & (TILE - 1)) >> shift
    return (row << (TILE_SHIFT - shift)) + column


@inlined
def side_of(code: int) -> int:
    return 1 << (code & SIZE_BITS)


@inlined
def cell_number(quadtree: Quadtree, left: int, top: int) -> int:
    """Return a number of its own, below `cell_numbers`, for the cell with a north-west corner."""
    row, column = tile_at(left, top)
    start = quadtree.tile_start[row, column]
    if start < 0:
        # Whole tiles come first, so that a search which cuts none touches few pages of memory.
        part = _offset(left, top, as_int(OPEN_PART_SHIFT))
        return len(quadtree.codes) + (part * TILE_ROWS + row) * TILE_COLUMNS + column
    return start + _offset(left, top, quadtree.tile_shift[row, column])


def cell_numbers(quadtree: Quadtree) -> int:
    return len(quadtree.codes) + TILE_ROWS * TILE_COLUMNS * (TILE >> OPEN_PART_SHIFT) ** 2


@inlined
def walk(quadtree: Quadtree, x0: float, y0: float, x1: float, y1: float) -> tuple[bool, int, int]:
    """Return whether a straight line is all at sea, and the corner of its last cell at sea.

    This is the grid traversal of Amanatides and Woo, on cells of any size. It passes from cell to
    cell through a side, never a corner, so it cannot slip between two corners of land.
    """
    x = math.floor(x0)
    y = math.floor(y0)
    dx = x1 - x0
    dy = y1 - y0
    left = 0
    top = NOWHERE
    while True:
        code = code_at(quadtree, x, y)
        if code == DRY:
            return False, left, top
        side = side_of(code)
        left = x & -side
        top = y & -side
        exit_x = _exit_share(left, side, x0, dx)
        exit_y = _exit_share(top, side, y0, dy)
        if min(exit_x, exit_y) >= 1:
            return True, left, top
        if exit_x <= exit_y:
            x = left + side if dx > 0 else left - 1
            y = min(max(math.floor(y0 + exit_x * dy), top), top + side - 1)
        else:
            x = min(max(math.floor(x0 + exit_y * dx), left), left + side - 1)
            y = top + side if dy > 0 else top - 1


@inlined
def _exit_share(low: int, side: int, start: float, run: float) -> float:
    """Return the share of a line after which it leaves a cell's range on one axis."""
    if run > 0:
        return (low + side - start) / run
    if run < 0:
        return (low - start) / run
    return math.inf


@compiled
def form_cells(quadtree: Quadtree, tiles: np.ndarray, largest_shift: int, capes: bool) -> None:
    """Mark the capes in some tiles if asked to, and merge their other cells, in place.

    Land and sea stay as they are, so the tiles may come in any order.
    """
    dry = np.empty((TILE + 2, TILE + 2), np.uint8)
    for tile in tiles:
        row, column = divmod(tile, TILE_COLUMNS)
        start = quadtree.tile_start[row, column]
        shift = as_int(quadtree.tile_shift[row, column])
        side = TILE >> shift
        codes = quadtree.codes[start : start + side * side].reshape(side, side)
        if capes:
            _frame_dry(quadtree, codes, row, column, dry)
            _mark_capes(codes, dry, shift)
        _merge(codes, shift, largest_shift)


@inlined
def _frame_dry(
    quadtree: Quadtree, codes: np.ndarray, row: int, column: int, dry: np.ndarray
) -> None:
    """Set which of a tile's cells are dry, within a frame of one cell from the tiles around."""
    side = len(codes)
    shift = as_int(quadtree.tile_shift[row, column])
    for i in range(-1, side + 1):
        for j in range(-1, side + 1):
            if 0 <= i < side and 0 <= j < side:
                code = codes[i, j]
            else:
                y = min(max(row * TILE + (i << shift), 0), HEIGHT - 1)
                code = code_at(quadtree, column * TILE + (j << shift), y)
            dry[i + 1, j + 1] = code == DRY


@inlined
def _mark_capes(codes: np.ndarray, dry: np.ndarray, shift: int) -> None:
    """Mark the cell across the corner from each cape. Shortest routes bend there and nowhere else.

    A cape is a corner at which one cell in four is dry.
    """
    side = len(codes)
    for i in range(side + 1):
        for j in range(side + 1):
            if dry[i, j] + dry[i, j + 1] + dry[i + 1, j] + dry[i + 1, j + 1] != 1:
                continue
            code = shift | CAPE
            row = i
            column = j
            if dry[i + 1, j] or dry[i + 1, j + 1]:
                code |= CAPE_SOUTH
                row -= 1
            if dry[i, j + 1] or dry[i + 1, j + 1]:
                code |= CAPE_EAST
                column -= 1
            if 0 <= row < side and 0 <= column < side:
                codes[row, column] = code


@inlined
def _merge(codes: np.ndarray, shift: int, largest_shift: int) -> None:
    """Merge every four plain cells of one size into one of the next, from the finest up."""
    side = len(codes)
    for plain in range(shift, largest_shift):
        half = 1 << (plain - shift)
        for top in range(0, side, 2 * half):
            for left in range(0, side, 2 * half):
                upper = codes[top, left] == plain and codes[top, left + half] == plain
                lower = codes[top + half, left] == plain and codes[top + half, left + half] == plain
                if upper and lower:
                    for row in range(top, top + 2 * half):
                        for column in range(left, left + 2 * half):
                            codes[row, column] = plain + 1
