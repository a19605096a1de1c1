"""What zones add to the price of a line. Edges are exact, so a zone thinner than a cell counts."""

import numpy as np

from planner.earth.tiling import TILE_COLUMNS, TILE_ROWS
from planner.routing.costs.terrain import TILE, WIDTH, ZoneEdges
from planner.support.jit import inlined, inner

# Tiles are probed, and cuts assigned to tiles, a little off the round numbers on which people
# draw edges. Otherwise an edge could run exactly through a probe or along a tile's side.
PROBE_X = 0.5137 * TILE
PROBE_Y = 0.4871 * TILE
SKEW = 0.3183


@inner
def surcharge_along(zones: ZoneEdges, x0: float, y0: float, x1: float, y1: float) -> float:
    """Return the mean surcharge along a short straight line, or inf if it touches a closed zone.

    The surcharge at the start holds to the end, but for each edge that the line cuts: that adds
    or takes away its zone's surcharge for the rest of the way.
    """
    total = _surcharge_at(zones, x0, y0)
    if total == np.inf:
        return np.inf
    last_row = min(_tile_of(max(y0, y1)), TILE_ROWS - 1)
    for row in range(_tile_of(min(y0, y1)), last_row + 1):
        for column in range(_tile_of(min(x0, x1)), _tile_of(max(x0, x1)) + 1):
            tile = row * TILE_COLUMNS + column % TILE_COLUMNS
            turn = column // TILE_COLUMNS * WIDTH
            for entry in range(zones.first_filed[tile], zones.first_filed[tile + 1]):
                edge = zones.filed[entry]
                share, inward = _cut(zones, edge, x0 - turn, y0, x1 - turn, y1)
                if inward == 0:
                    continue
                if zones.inner_surcharge[edge] == np.inf:
                    return np.inf
                # An edge that is filed under two tiles counts only in the one where it is cut.
                cut_column = _tile_of(x0 + share * (x1 - x0))
                cut_row = _tile_of(y0 + share * (y1 - y0))
                if cut_column == column and cut_row == row:
                    total += inward * zones.inner_surcharge[edge] * (1 - share)
    return max(total, 0.0)


@inlined
def _tile_of(units: float) -> int:
    return int(np.floor((units + SKEW) / TILE))


@inlined
def _surcharge_at(zones: ZoneEdges, x: float, y: float) -> float:
    """Return the surcharge at a position: its tile's probe's, and that of every edge between."""
    row = min(int(np.floor(y / TILE)), TILE_ROWS - 1)
    turns, column = divmod(int(np.floor(x / TILE)), TILE_COLUMNS)
    probe_x = column * TILE + PROBE_X
    probe_y = row * TILE + PROBE_Y
    total = zones.probe_surcharge[row, column]
    closed_depth = 0.0  # Closed zones are counted apart, since inf less inf is no number.
    if total == np.inf:
        closed_depth = 1.0
        total = 0.0
    tile = row * TILE_COLUMNS + column
    for entry in range(zones.first_filed[tile], zones.first_filed[tile + 1]):
        edge = zones.filed[entry]
        _, inward = _cut(zones, edge, probe_x, probe_y, x - turns * WIDTH, y)
        if zones.inner_surcharge[edge] == np.inf:
            closed_depth += inward
        else:
            total += inward * zones.inner_surcharge[edge]
    return np.inf if closed_depth > 0 else total


@inlined
def _cut(
    zones: ZoneEdges, edge: int, x0: float, y0: float, x1: float, y1: float
) -> tuple[float, float]:
    """Return the share of a line at which it cuts an edge, and +1 going in or -1 going out.

    Both are 0 if it does not. Two segments meet when each has the other's ends on opposite sides.
    """
    start_x = zones.start[edge, 0]
    start_y = zones.start[edge, 1]
    end_x = zones.end[edge, 0]
    end_y = zones.end[edge, 1]
    before = (end_y - start_y) * (x0 - start_x) - (end_x - start_x) * (y0 - start_y)
    after = (end_y - start_y) * (x1 - start_x) - (end_x - start_x) * (y1 - start_y)
    if (before > 0) == (after > 0):
        return 0.0, 0.0
    start_is_left = (y1 - y0) * (start_x - x0) > (x1 - x0) * (start_y - y0)
    end_is_left = (y1 - y0) * (end_x - x0) > (x1 - x0) * (end_y - y0)
    if start_is_left == end_is_left:
        return 0.0, 0.0
    return before / (before - after), 1.0 if after > 0 else -1.0
