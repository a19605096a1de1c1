"""What nearness to land adds to the price of a line.

It is a price and not a barrier, so a narrow strait still passes and a route still reaches land.
"""

import math

from planner.earth.sphere import KM_PER_DEGREE
from planner.earth.tiling import CELLS_PER_DEGREE, FINEST_SPLIT, TILE_CELLS, TILE_DEGREES
from planner.routing.costs.terrain import NO_SLOT, TILE, Quadtree, StandOff
from planner.routing.search.sea_quadtree import DRY, code_at, tile_at
from planner.support.jit import inlined, inner

CELL = 1 << FINEST_SPLIT  # the side of a 30 arc-second cell, in units
CELL_KM = KM_PER_DEGREE / CELLS_PER_DEGREE
AT_LAND = 255
SAMPLE_KM = 0.8  # under a cell, so that an islet is not stepped over

# What is known of a tile.
UNKNOWN = 0
NEAR_LAND = 1
CLEAR_OF_LAND = 2


@inlined
def comes_near_land(stand_off: StandOff, quadtree: Quadtree, row: int, column: int) -> bool:
    """Return whether any of a tile is within the stand-off. Its nearness is known afterwards."""
    slot = stand_off.slot[row, column]
    if slot == NO_SLOT:
        return False
    if stand_off.known[slot] == UNKNOWN:
        _work_out(stand_off, quadtree, row, column)
    return stand_off.known[slot] == NEAR_LAND


@inner
def mean_nearness(
    stand_off: StandOff,
    quadtree: Quadtree,
    x0: float,
    y0: float,
    x1: float,
    y1: float,
    length_km: float,
) -> float:
    """Return the mean nearness along a straight line."""
    steps = math.ceil(length_km / SAMPLE_KM)
    step_x = (x1 - x0) / steps
    step_y = (y1 - y0) / steps
    total = 0.0
    for step in range(steps):
        total += nearness_at(
            stand_off, quadtree, x0 + step_x * (step + 0.5), y0 + step_y * (step + 0.5)
        )
    return total / steps


@inlined
def nearness_at(stand_off: StandOff, quadtree: Quadtree, x: float, y: float) -> float:
    """Return 1 at the land and 0 beyond the stand-off, bilinear between a cell's corners."""
    whole_x = math.floor(x)
    whole_y = math.floor(y)
    row, column = tile_at(whole_x, whole_y)
    if not comes_near_land(stand_off, quadtree, row, column):
        return 0.0
    slot = stand_off.slot[row, column]
    i = (whole_y & (TILE - 1)) >> FINEST_SPLIT
    j = (whole_x & (TILE - 1)) >> FINEST_SPLIT
    down = (y - (whole_y & -CELL)) / CELL
    right = (x - (whole_x & -CELL)) / CELL
    nearness = stand_off.nearness
    upper = nearness[slot, i, j] * (1 - right) + nearness[slot, i, j + 1] * right
    lower = nearness[slot, i + 1, j] * (1 - right) + nearness[slot, i + 1, j + 1] * right
    return (upper * (1 - down) + lower * down) * (1 / AT_LAND)


@inner
def _work_out(stand_off: StandOff, quadtree: Quadtree, row: int, column: int) -> None:
    """Let every cell of shore in and around a tile raise the nearness of the corners near it.

    Values only rise, towards their final ones, so two threads may do this to one tile at once.
    """
    slot = stand_off.slot[row, column]
    width_km = CELL_KM * math.cos(math.radians(90 - (row + 0.5) * TILE_DEGREES))
    reach_rows = math.ceil(stand_off.reach_km / CELL_KM)
    reach_columns = min(math.ceil(stand_off.reach_km / width_km), TILE_CELLS)
    known = CLEAR_OF_LAND
    for i in range(-reach_rows, TILE_CELLS + reach_rows):
        for j in range(-reach_columns, TILE_CELLS + reach_columns):
            x = column * TILE + j * CELL + CELL // 2
            y = row * TILE + i * CELL + CELL // 2
            if not _is_shore(quadtree, x, y):
                continue
            known = NEAR_LAND
            # Corners i and i + 1 are the cell's own, and so at no distance from it.
            for corner_i in range(max(i - reach_rows + 1, 0), min(i + reach_rows, TILE_CELLS) + 1):
                down_km = max(i - corner_i, corner_i - i - 1) * CELL_KM
                first_j = max(j - reach_columns + 1, 0)
                for corner_j in range(first_j, min(j + reach_columns, TILE_CELLS) + 1):
                    across_km = max(j - corner_j, corner_j - j - 1) * width_km
                    share = 1 - math.sqrt(down_km**2 + across_km**2) / stand_off.reach_km
                    nearness = int(AT_LAND * share + 0.5)
                    if nearness > stand_off.nearness[slot, corner_i, corner_j]:
                        stand_off.nearness[slot, corner_i, corner_j] = nearness
    stand_off.known[slot] = known


@inlined
def _is_shore(quadtree: Quadtree, x: int, y: int) -> bool:
    """Return whether a position is dry, with sea one cell away."""
    return code_at(quadtree, x, y) == DRY and (
        code_at(quadtree, x - CELL, y) != DRY
        or code_at(quadtree, x + CELL, y) != DRY
        or code_at(quadtree, x, y - CELL) != DRY
        or code_at(quadtree, x, y + CELL) != DRY
    )
