"""Dijkstra's method over the corners of tiles, with steps so cheap that no line at sea costs less.

docs/bounds.md derives this. In short: a line's crossings of tile sides can be rounded to corners at
random, so that the walk between those corners costs no more than the line on average. Some walk
therefore costs no more than the line, and nor does the cheapest.

Corner (row, column) is the north-west one of that tile, and is numbered row by row.
"""

from typing import NamedTuple

import numpy as np

from planner.earth.sphere import RADIUS_KM, WGS84
from planner.earth.tiling import TILE_COLUMNS, TILE_DEGREES, TILE_ROWS
from planner.routing.costs.terrain import PIECE_KM, TILE, to_units
from planner.routing.search import heap
from planner.support.jit import as_int, compiled, inlined

# WGS84's least radius of curvature. No line is shorter on the ellipsoid than on a sphere of this.
MIN_RADIUS_KM = WGS84.a / 1000 * (1 - WGS84.es)
CORNERS = (TILE_ROWS + 1) * TILE_COLUMNS


class Steps(NamedTuple):
    """By row of tiles: the kilometres that are counted for a step between two corners of one."""

    across_km: np.ndarray  # east or west
    down_km: np.ndarray  # north or south
    diagonal_km: np.ndarray


class Jumps(NamedTuple):
    """The ways overland from one corner to another."""

    start: np.ndarray
    end: np.ndarray
    cost_km: np.ndarray


def _steps() -> Steps:
    """Return steps of which no mix that adds up to a straight line is longer than that line.

    Each step counts as its projection on a direction, and no projection is longer than the line.
    The diagonal and the step across share the direction that halves their angle. The diagonal
    and the step down share its mirror image in the diagonal.
    """
    centre = abs(90 - (np.arange(TILE_ROWS) + 0.5) * TILE_DEGREES)
    # A piece of a route that touches the tile reaches no nearer to the pole than this.
    poleward = np.minimum(np.radians(centre + TILE_DEGREES / 2) + PIECE_KM / RADIUS_KM, np.pi / 2)
    height_km = MIN_RADIUS_KM * np.radians(TILE_DEGREES)
    width_km = height_km * np.cos(poleward)
    angle = np.arctan2(height_km, width_km)
    return Steps(
        across_km=width_km * np.cos(angle / 2),
        down_km=height_km * np.sin(3 * angle / 2),
        diagonal_km=np.hypot(width_km, height_km) * np.cos(angle / 2),
    )


STEPS = _steps()


def corners_around(points: np.ndarray) -> np.ndarray:
    """Return the four corners of the tile that holds each (lon, lat) row."""
    column, row = (to_units(points) // TILE).astype(np.int64).T[:, :, None]
    rows = np.clip(row, 0, TILE_ROWS - 1) + np.array([0, 0, 1, 1])
    columns = (column + np.array([0, 1, 0, 1])) % TILE_COLUMNS
    return rows * TILE_COLUMNS + columns


class CornerGraph:
    def __init__(
        self, least_cost: np.ndarray, crossing_ends: np.ndarray, crossing_costs: np.ndarray
    ) -> None:
        """Take the least cost of a kilometre by tile, and each crossing's two shores and cost."""
        self.least_cost = np.ascontiguousarray(least_cost, float)
        one = np.repeat(corners_around(crossing_ends[:, 0]), 4, axis=1).ravel()
        other = np.tile(corners_around(crossing_ends[:, 1]), 4).ravel()
        self.jumps = Jumps(
            start=np.concatenate([one, other]),
            end=np.concatenate([other, one]),
            cost_km=np.tile(np.repeat(crossing_costs.astype(float), 4 * 4), 2),
        )

    def least_costs(self, starts: np.ndarray, paid_km: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """Return, for each of `ends`, a cost that no line to it from any of `starts` can beat.

        Both are (lon, lat) rows, and `paid_km` is what it costs to be at each start.
        """
        wanted = corners_around(ends)
        seeds = corners_around(starts).ravel()
        seed_km = np.repeat(paid_km.astype(float), 4)
        # No step or jump is queued twice. Most of this is never touched, and takes no memory.
        queue = np.empty(8 * CORNERS + len(self.jumps.start) + len(seeds), heap.ENTRY)
        cost_km = _dijkstra(self.least_cost, STEPS, self.jumps, seeds, seed_km, wanted, queue)
        return cost_km[wanted].min(axis=1)


@compiled
def _dijkstra(
    least_cost: np.ndarray,
    steps: Steps,
    jumps: Jumps,
    seeds: np.ndarray,
    seed_km: np.ndarray,
    wanted: np.ndarray,
    queue: np.ndarray,
) -> np.ndarray:
    """Return the cost of each corner, going on until one in each row of `wanted` is settled.

    A corner that is not settled by then holds a higher cost than every one that is.
    """
    cost_km = np.full(CORNERS, np.inf)
    has_jump = np.zeros(CORNERS, np.bool_)
    has_jump[jumps.start] = True
    queued = as_int(0)
    for seed in range(len(seeds)):
        queued = _offer(cost_km, queue, queued, seeds[seed], seed_km[seed])

    waiting_for = 0  # Every earlier row of `wanted` has a settled corner.
    while queued:
        km = queue[0].priority
        corner = heap.pop(queue, queued)
        queued -= 1
        if km > cost_km[corner]:
            continue
        while waiting_for < len(wanted) and _least(cost_km, wanted, waiting_for) <= km:
            waiting_for += 1
        if waiting_for == len(wanted):
            break
        for other, step_km in _steps_from(least_cost, steps, corner):
            queued = _offer(cost_km, queue, queued, other, km + step_km)
        if has_jump[corner]:
            for jump in range(len(jumps.start)):
                if jumps.start[jump] == corner:
                    jumped_km = km + jumps.cost_km[jump]
                    queued = _offer(cost_km, queue, queued, jumps.end[jump], jumped_km)
    return cost_km


@inlined
def _offer(cost_km: np.ndarray, queue: np.ndarray, queued: int, corner: int, km: float) -> int:
    """Queue a corner if `km` is its best cost yet, and return how many are then queued."""
    if km >= cost_km[corner]:
        return queued
    cost_km[corner] = km
    heap.push(queue, queued, corner, km)
    return queued + 1


@inlined
def _least(cost_km: np.ndarray, corners: np.ndarray, row: int) -> float:
    least_km = np.inf
    for at in range(corners.shape[1]):
        least_km = min(least_km, cost_km[corners[row, at]])
    return least_km


@inlined
def _steps_from(least_cost: np.ndarray, steps: Steps, corner: int) -> tuple[tuple[int, float], ...]:
    """Return a corner's eight neighbours, each with the cost of the step to it.

    A step along a side costs what the cheaper of the two tiles beside it asks.
    """
    row, east = divmod(corner, TILE_COLUMNS)  # `east` and `west` are columns of tiles.
    west = east - 1 if east > 0 else TILE_COLUMNS - 1
    beyond = east + 1 if east + 1 < TILE_COLUMNS else 0
    # The tiles at the poles are always shut, so it does no harm to count them twice.
    north = max(row - 1, 0)
    south = min(row, TILE_ROWS - 1)
    north_west = least_cost[north, west]
    north_east = least_cost[north, east]
    south_west = least_cost[south, west]
    south_east = least_cost[south, east]
    above = north * TILE_COLUMNS
    level = row * TILE_COLUMNS
    below = (south + 1) * TILE_COLUMNS
    across_north = steps.across_km[north]
    across_south = steps.across_km[south]
    return (
        (above + west, north_west * steps.diagonal_km[north]),
        (above + east, min(north_west, north_east) * steps.down_km[north]),
        (above + beyond, north_east * steps.diagonal_km[north]),
        (level + west, min(north_west * across_north, south_west * across_south)),
        (level + beyond, min(north_east * across_north, south_east * across_south)),
        (below + west, south_west * steps.diagonal_km[south]),
        (below + east, min(south_west, south_east) * steps.down_km[south]),
        (below + beyond, south_east * steps.diagonal_km[south]),
    )
