"""The cost of a great-circle arc, in kilometres of plain cable; inf where it cannot be laid."""

import math

import numpy as np

from planner.earth.sphere import RADIUS_KM
from planner.earth.tiling import TILE_DEGREES
from planner.routing.costs.floor_price import floor_factor, floor_factor_at
from planner.routing.costs.points import Point, angle_and_km, point_at, point_near, wrapped
from planner.routing.costs.stand_off import comes_near_land, mean_nearness, nearness_at
from planner.routing.costs.terrain import (
    MIXED_GROUND,
    PIECE_KM,
    SHELF_GROUND,
    TILE,
    UNITS_PER_DEGREE,
    Terrain,
)
from planner.routing.costs.zone_price import surcharge_along
from planner.routing.search.sea_quadtree import NOWHERE, tile_at, walk
from planner.support.jit import compiled, inlined, inner

# Ways to follow an arc.
AFLOAT = 0  # as a cable at sea, which land and the latitude limit stop
OVERLAND = 1  # at the price of land, whatever lies beneath
PRICE_ONLY = 2  # as a cable at sea that is known to be clear
LENGTH_ONLY = 3  # likewise, with climbs but no prices

LONGEST_ARC_KM = 9000  # Further than this, a great circle strays from the geodesic.
MIN_TILE_KM = TILE_DEGREES * 110.5  # from north to south, at the equator


@inner
def follow(terrain: Terrain, a: Point, b: Point, mode: int) -> tuple[float, int, int]:
    """Return an arc's cost and, if it meets land, the corner of its last cell at sea.

    The arc is cut into equal pieces. Those in open sea of one price are passed over many at a
    time, which never changes the sum.
    """
    angle, length_km = angle_and_km(a, b)
    if length_km == 0:
        return 0.0, 0, NOWHERE
    if mode == AFLOAT and length_km > LONGEST_ARC_KM:
        return math.inf, 0, NOWHERE
    pieces = math.ceil(angle * RADIUS_KM / PIECE_KM)
    piece_km = length_km / pieces
    # The arc's points are a cos(t) + heading sin(t), for t from 0 to `angle`.
    heading_x = heading_y = heading_z = piece_cosine = piece_sine = 0.0
    if pieces > 1:
        heading_x, heading_y, heading_z = _heading(a, b)
        piece_sine = math.sin(angle / pieces)
        piece_cosine = math.sqrt(1 - piece_sine**2)
    cosine = 1.0
    sine = 0.0
    here = a
    done = 0
    total = 0.0
    while done < pieces:
        x = (here.lon + 180) * UNITS_PER_DEGREE
        y = (90 - here.lat) * UNITS_PER_DEGREE
        row, column = tile_at(int(x), int(y))
        clear_pieces = 0
        if mode != OVERLAND:
            clear_pieces = min(_clear_pieces(terrain, here, row, column, piece_km), pieces - done)
        done += max(clear_pieces, 1)
        there = b
        if done < pieces:
            if clear_pieces > 1:
                cosine = math.cos(angle * done / pieces)
                sine = math.sin(angle * done / pieces)
            else:  # Turning by one piece is cheaper than a sine and a cosine.
                next_cosine = cosine * piece_cosine - sine * piece_sine
                sine = sine * piece_cosine + cosine * piece_sine
                cosine = next_cosine
            there = point_near(
                here,
                a.x * cosine + heading_x * sine,
                a.y * cosine + heading_y * sine,
                a.z * cosine + heading_z * sine,
            )
        if clear_pieces:
            total += clear_pieces * _open_sea_factor(terrain, row, column, mode)
        else:
            if mode <= OVERLAND and max(abs(here.lat), abs(there.lat)) > terrain.max_latitude:
                return math.inf, 0, NOWHERE
            next_x = x + wrapped(there.lon - here.lon) * UNITS_PER_DEGREE
            next_y = (90 - there.lat) * UNITS_PER_DEGREE
            if mode == AFLOAT:
                afloat, left, top = walk(terrain.quadtree, x, y, next_x, next_y)
                if not afloat:
                    return math.inf, left, top
            factor = _ground_factor(terrain, here, there, x, y, next_x, next_y, piece_km, mode)
            if _zoned(terrain, mode):
                factor *= 1 + surcharge_along(terrain.zones, x, y, next_x, next_y)
            total += factor
        if total == math.inf:
            break
        here = there
    return total * piece_km, 0, NOWHERE


@inlined
def _heading(a: Point, b: Point) -> tuple[float, float, float]:
    """Return the unit direction in which the arc from `a` to `b` sets out."""
    cosine = a.x * b.x + a.y * b.y + a.z * b.z
    x = b.x - a.x * cosine
    y = b.y - a.y * cosine
    z = b.z - a.z * cosine
    size = max(math.sqrt(x * x + y * y + z * z), 1e-12)
    return x / size, y / size, z / size


@inlined
def _clear_pieces(terrain: Terrain, here: Point, row: int, column: int, piece_km: float) -> int:
    """Return how many pieces from here, in any direction, surely stay in open sea of one price."""
    tiles = terrain.clearance[row, column] - 1.0
    if tiles <= 0:
        return 0
    narrowest = math.sqrt(1 - here.z * here.z) - math.radians(TILE_DEGREES) * tiles
    return max(int(tiles * narrowest * MIN_TILE_KM / piece_km), 0)


@inlined
def _zoned(terrain: Terrain, mode: int) -> bool:
    return len(terrain.zones.start) > 0 and mode != LENGTH_ONLY


@inlined
def _open_sea_factor(terrain: Terrain, row: int, column: int, mode: int) -> float:
    factor = 1.0
    if terrain.ground[row, column] == SHELF_GROUND and mode != LENGTH_ONLY:
        factor = terrain.floor.prices.shallow_factor
    if _zoned(terrain, mode):
        factor *= 1 + terrain.zones.probe_surcharge[row, column]
    return factor


@inlined
def _ground_factor(
    terrain: Terrain,
    here: Point,
    there: Point,
    x: float,
    y: float,
    next_x: float,
    next_y: float,
    piece_km: float,
    mode: int,
) -> float:
    """Return a piece's price per kilometre, apart from zones."""
    prices = terrain.floor.prices
    if mode == OVERLAND:
        return prices.land_factor if prices.active else 1.0
    priced = prices.active and mode != LENGTH_ONLY
    if not priced and terrain.floor.own.cell_km == 0:
        return 1.0

    # Look over the tiles under the piece's box, for what need not be sampled.
    start_row, start_column = tile_at(int(x), int(y))
    ground = terrain.ground[start_row, start_column]
    near_land = False
    for tile_y in range(_tile_start(min(y, next_y)), math.floor(max(y, next_y)) + 1, TILE):
        for tile_x in range(_tile_start(min(x, next_x)), math.floor(max(x, next_x)) + 1, TILE):
            row, column = tile_at(tile_x, tile_y)
            if terrain.ground[row, column] != ground:
                ground = MIXED_GROUND
            if priced and comes_near_land(terrain.stand_off, terrain.quadtree, row, column):
                near_land = True

    factor = 1.0
    if ground == MIXED_GROUND:
        factor = floor_factor(terrain.floor, here, there, piece_km, priced)
    elif ground == SHELF_GROUND and priced:
        factor = prices.shallow_factor
    if near_land:
        stand_off = terrain.stand_off
        nearness = mean_nearness(stand_off, terrain.quadtree, x, y, next_x, next_y, piece_km)
        factor += stand_off.surcharge * nearness
    return factor


@inlined
def _tile_start(units: float) -> int:
    return math.floor(units) & -TILE


@inlined
def price_at(terrain: Terrain, point: Point) -> float:
    """Return what a kilometre costs at a point at sea, apart from zones and climbs."""
    factor, _ = floor_factor_at(terrain.floor, point)
    return factor + _stand_off_surcharge_at(terrain, point)


@inlined
def _stand_off_surcharge_at(terrain: Terrain, point: Point) -> float:
    x = (point.lon + 180) * UNITS_PER_DEGREE
    y = (90 - point.lat) * UNITS_PER_DEGREE
    return terrain.stand_off.surcharge * nearness_at(terrain.stand_off, terrain.quadtree, x, y)


@compiled
def arc_costs(terrain: Terrain, starts: np.ndarray, ends: np.ndarray, mode: int) -> np.ndarray:
    """Return the cost of the arc between each two (lon, lat) rows."""
    costs = np.empty(len(starts))
    for arc in range(len(starts)):
        start = point_at(starts[arc, 0], starts[arc, 1])
        end = point_at(ends[arc, 0], ends[arc, 1])
        costs[arc], _, _ = follow(terrain, start, end, mode)
    return costs


@compiled
def charged_for_shore(terrain: Terrain, points: np.ndarray) -> np.ndarray:
    """Return whether each (lon, lat) row is on a shoal or within the stand-off."""
    charged = np.empty(len(points), np.bool_)
    for row in range(len(points)):
        point = point_at(points[row, 0], points[row, 1])
        _, for_shoal = floor_factor_at(terrain.floor, point)
        charged[row] = for_shoal > 0 or _stand_off_surcharge_at(terrain, point) > 0
    return charged
