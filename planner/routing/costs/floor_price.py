"""What the sea floor does to a line: climbing lengthens it, and bad ground makes it dearer."""

import math
from typing import NamedTuple

import numpy as np

from planner.earth.sphere import KM_PER_DEGREE
from planner.earth.tiling import TILE_COLUMNS, TILE_DEGREES, TILE_ROWS
from planner.routing.costs.points import Point, wrapped
from planner.routing.costs.terrain import DEEP_GROUND, MIXED_GROUND, SHELF_GROUND, Floor, Prices
from planner.support.jit import compiled, inlined, inner

NODES_PER_DEGREE = 10  # of the built-in relief
WORLD_SAMPLE_KM = 4.0  # about a third of the way between two of its nodes
SAMPLE_REACH_KM = 4.2  # That step at its longest: a piece's steps are even in degrees, not in km.
METRES_PER_DEGREE = 1000 * KM_PER_DEGREE
MIN_SQUEEZE = 0.05  # the least cosine of latitude, so that slopes stay finite at the poles


class Sounding(NamedTuple):
    height_m: float
    rise_north_m: float  # per degree of latitude
    rise_east_m: float  # per degree of longitude
    on_own_grid: bool


@inner
def floor_factor(floor: Floor, a: Point, b: Point, length_km: float, priced: bool) -> float:
    """Return what a short piece costs, as a multiple of its length at sea level.

    Depth is taken to change evenly between samples, so the factor does not jump as the piece moves.
    """
    here = _sound(floor, a.lon, a.lat)
    near_own_grid = here.on_own_grid
    if floor.own.cell_km > 0 and not near_own_grid:
        near_own_grid = _sound(floor, b.lon, b.lat).on_own_grid
    if not near_own_grid and not priced:
        return 1.0
    sample_km = min(floor.own.cell_km / 2, WORLD_SAMPLE_KM) if near_own_grid else WORLD_SAMPLE_KM
    steps = math.ceil(length_km / sample_km)
    step_east = wrapped(b.lon - a.lon) / steps
    step_north = (b.lat - a.lat) / steps
    squeeze = max(math.sqrt(1 - a.z * a.z), MIN_SQUEEZE)
    total = 0.0
    for step in range(1, steps + 1):
        lon = a.lon + step_east * step
        lat = a.lat + step_north * step
        there = _sound(floor, lon, lat)
        factor = 1.0
        if priced:
            midway = _sound(floor, lon - step_east / 2, lat - step_north / 2)
            factor = _shallow_factor(floor.prices, here.height_m, there.height_m)
            factor *= _slope_factor(floor.prices, midway, squeeze)
            factor += _shoal_surcharge(floor.prices, here.height_m, there.height_m)
        # The built-in relief is too smooth for its climbs to move a route.
        if here.on_own_grid and there.on_own_grid:
            climb_km = (min(there.height_m, 0.0) - min(here.height_m, 0.0)) / 1000
            factor *= math.sqrt(1 + (climb_km * steps / length_km) ** 2)
        total += factor
        here = there
    return total / steps


@inlined
def floor_factor_at(floor: Floor, point: Point) -> tuple[float, float]:
    """Return the price per kilometre at a point, and the part of it that is for a shoal."""
    here = _sound(floor, point.lon, point.lat)
    squeeze = max(math.sqrt(1 - point.z * point.z), MIN_SQUEEZE)
    factor = _shallow_factor(floor.prices, here.height_m, here.height_m)
    factor *= _slope_factor(floor.prices, here, squeeze)
    for_shoal = _shoal_surcharge(floor.prices, here.height_m, here.height_m)
    return factor + for_shoal, for_shoal


@inlined
def _shallow_factor(prices: Prices, height_m: float, next_height_m: float) -> float:
    depth_m = max(-height_m, 0.0)
    next_depth_m = max(-next_height_m, 0.0)
    if min(depth_m, next_depth_m) >= prices.shallow_depth_m:
        return 1.0
    if max(depth_m, next_depth_m) <= prices.shallow_depth_m:
        return prices.shallow_factor
    share = (prices.shallow_depth_m - min(depth_m, next_depth_m)) / abs(next_depth_m - depth_m)
    return 1 + (prices.shallow_factor - 1) * share


@inlined
def _slope_factor(prices: Prices, sounding: Sounding, squeeze: float) -> float:
    rise_squared = sounding.rise_north_m**2 + (sounding.rise_east_m / squeeze) ** 2
    if rise_squared <= (prices.gentle_tangent * METRES_PER_DEGREE) ** 2:
        return 1.0
    degrees = math.degrees(math.atan(math.sqrt(rise_squared) / METRES_PER_DEGREE))
    share = (degrees - prices.gentle_degrees) / (prices.steep_degrees - prices.gentle_degrees)
    return 1 + (prices.steep_factor - 1) * min(share, 1.0)


@inlined
def _shoal_surcharge(prices: Prices, height_m: float, next_height_m: float) -> float:
    """Return the mean surcharge between two heights. It peaks at 0 m, and falls to either side.

    Where a coarse relief stands well above the water, as in a fjord, it has averaged in the
    mountains, and says nothing of a shoal.
    """
    start = height_m / prices.shoal_depth_m
    end = next_height_m / prices.shoal_depth_m
    if prices.shoal_surcharge == 0 or max(start, end) <= -1:
        return 0.0
    if abs(end - start) < 1e-6:
        return prices.shoal_surcharge * max(1 - abs(start), 0.0)
    return prices.shoal_surcharge * (_tent_integral(end) - _tent_integral(start)) / (end - start)


@inlined
def _tent_integral(end: float) -> float:
    """Return the integral of max(1 - |t|, 0) from 0 to `end`."""
    end = min(max(end, -1.0), 1.0)
    return end - end * abs(end) / 2


@inlined
def _sound(floor: Floor, lon: float, lat: float) -> Sounding:
    own = floor.own
    if own.cell_km > 0:
        row = (lat - own.south) / own.lat_step
        column = (lon - own.west) % 360 / own.lon_step
        rows, columns = own.height_m.shape
        if 0 <= row <= rows and column <= columns:
            height_m, by_row, by_column = _bilinear(own.height_m, row - 0.5, column - 0.5)
            return Sounding(height_m, by_row / own.lat_step, by_column / own.lon_step, True)
    row = (lat + 90) * NODES_PER_DEGREE
    column = (wrapped(lon) + 180) * NODES_PER_DEGREE
    height_m, by_row, by_column = _bilinear(floor.world_height_m, row, column)
    return Sounding(height_m, by_row * NODES_PER_DEGREE, by_column * NODES_PER_DEGREE, False)


@inlined
def _bilinear(heights: np.ndarray, row: float, column: float) -> tuple[float, float, float]:
    """Return the height, and its rise per row and per column."""
    rows, columns = heights.shape
    row = min(max(row, 0.0), rows - 1.0)
    column = min(max(column, 0.0), columns - 1.0)
    i = min(int(row), rows - 2)
    j = min(int(column), columns - 2)
    south_west = float(heights[i, j])
    south_east = float(heights[i, j + 1])
    west_rise = heights[i + 1, j] - south_west
    east_rise = heights[i + 1, j + 1] - south_east
    west = south_west + (row - i) * west_rise
    east = south_east + (row - i) * east_rise
    across = column - j
    return west + across * (east - west), west_rise + across * (east_rise - west_rise), east - west


@compiled
def survey_tiles(heights: np.ndarray, prices: Prices) -> tuple[np.ndarray, np.ndarray]:
    """Return, by tile of the built-in relief, its kind of ground and whether it is surely shallow.

    A bilinear surface has its extremes of height and of slope at its nodes and along their joins,
    so the nodes around a tile bound everything within it.
    """
    ground = np.empty((TILE_ROWS, TILE_COLUMNS), np.uint8)
    shallow = np.empty((TILE_ROWS, TILE_COLUMNS), np.bool_)
    nodes_per_tile = TILE_DEGREES * NODES_PER_DEGREE
    for row in range(TILE_ROWS):
        south = int((TILE_ROWS - row - 1) * nodes_per_tile + 1e-6)
        north = math.ceil((TILE_ROWS - row) * nodes_per_tile - 1e-6)
        poleward = max(abs(south / NODES_PER_DEGREE - 90), abs(north / NODES_PER_DEGREE - 90))
        squeeze = max(math.cos(math.radians(poleward)), MIN_SQUEEZE)
        for column in range(TILE_COLUMNS):
            west = int(column * nodes_per_tile + 1e-6)
            east = math.ceil((column + 1) * nodes_per_tile - 1e-6)
            lowest = highest = np.int64(heights[south, west])
            north_rise = east_rise = 0
            for i in range(south, north + 1):
                for j in range(west, east + 1):
                    height = np.int64(heights[i, j])
                    lowest = min(lowest, height)
                    highest = max(highest, height)
                    north_rise = max(north_rise, abs(heights[min(i + 1, north), j] - height))
                    east_rise = max(east_rise, abs(heights[i, min(j + 1, east)] - height))
            rise_m = math.sqrt(north_rise**2 + (east_rise / squeeze) ** 2) * NODES_PER_DEGREE
            shallow[row, column] = -lowest < prices.shallow_depth_m and (
                -_lowest_around(heights, row, column) < prices.shallow_depth_m
            )
            ground[row, column] = _ground(prices, -highest, -lowest, rise_m / METRES_PER_DEGREE)
    return ground, shallow


@inlined
def _lowest_around(heights: np.ndarray, row: int, column: int) -> int:
    """Return the lowest node that can bear on a sample within one step of a tile.

    A step is priced by the samples at its two ends, so one outside the tile can cheapen it.
    """
    reach = SAMPLE_REACH_KM / KM_PER_DEGREE
    south = (TILE_ROWS - row - 1) * TILE_DEGREES - reach  # from the south pole
    north = (TILE_ROWS - row) * TILE_DEGREES + reach
    poleward = max(abs(south - 90), abs(north - 90))
    reach /= max(math.cos(math.radians(poleward)), MIN_SQUEEZE)
    first_row = max(math.floor(south * NODES_PER_DEGREE), 0)
    last_row = min(math.ceil(north * NODES_PER_DEGREE), len(heights) - 1)
    first_column = math.floor((column * TILE_DEGREES - reach) * NODES_PER_DEGREE)
    last_column = math.ceil(((column + 1) * TILE_DEGREES + reach) * NODES_PER_DEGREE)
    columns = heights.shape[1]
    # The last column of nodes stands where the first does, so a span across them has one more.
    if first_column <= 0:
        first_column -= 1
    if last_column >= columns - 1:
        last_column += 1
    lowest = 0
    for i in range(first_row, last_row + 1):
        for j in range(first_column, last_column + 1):
            lowest = min(lowest, heights[i, j % columns])
    return lowest


@inlined
def _ground(
    prices: Prices, least_depth_m: np.int64, most_depth_m: np.int64, most_slope: float
) -> int:
    has_shoal = prices.shoal_surcharge > 0 and least_depth_m < prices.shoal_depth_m
    if has_shoal or most_slope > prices.gentle_tangent:
        return MIXED_GROUND
    if least_depth_m >= prices.shallow_depth_m:
        return DEEP_GROUND
    if most_depth_m < prices.shallow_depth_m:
        return SHELF_GROUND
    return MIXED_GROUND
