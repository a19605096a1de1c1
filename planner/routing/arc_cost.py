"""The cost of a great-circle arc, in kilometres of plain cable; inf where it meets land or a closed zone.

A point is (lon, lat, x, y, z), the last three being its direction from the centre of the Earth.
"""

import math
from typing import Any

from planner.earth.seabed import KM_PER_DEGREE
from planner.earth.sphere import RADIUS_KM, WGS84
from planner.earth.tiling import TILE_COLUMNS, TILE_ROWS
from planner.routing.cost_surface import TILE_DEGREES
from planner.routing.route import PIECE_KM
from planner.routing.sea_quadtree import DRY, TILE, UNITS_PER_DEGREE, leaf
from planner.routing.zones import surcharge_along
from planner.support.jit import inner

Point = tuple[float, float, float, float, float]

EQUATOR_KM, FLATTENING = WGS84.a / 1000, WGS84.f
LONGEST_ARC_KM = 9000
WORLD_SAMPLE_KM = 4.0
AFLOAT, OVERLAND, PRICE_ONLY, LENGTH_ONLY = 0, 1, 2, 3


@inner
def point_at(lon: float, lat: float) -> Point:
    east, north = math.radians(lon), math.radians(lat)
    return (
        lon,
        lat,
        math.cos(north) * math.cos(east),
        math.cos(north) * math.sin(east),
        math.sin(north),
    )


@inner
def blend(a: Point, share_a: float, b: Point, share_b: float) -> Point:
    """Return the point in the direction of a weighted sum of two others."""
    x, y, z = (
        a[2] * share_a + b[2] * share_b,
        a[3] * share_a + b[3] * share_b,
        a[4] * share_a + b[4] * share_b,
    )
    size = math.sqrt(x * x + y * y + z * z)
    return (
        math.degrees(math.atan2(y, x)),
        math.degrees(math.asin(z / size)),
        x / size,
        y / size,
        z / size,
    )


@inner
def fetch(points: Any, row: int) -> Point:
    return points[row, 0], points[row, 1], points[row, 2], points[row, 3], points[row, 4]


@inner
def store(points: Any, row: int, point: Point) -> None:
    points[row, 0], points[row, 1], points[row, 2], points[row, 3], points[row, 4] = point


@inner
def span(a: Point, b: Point) -> tuple[float, float]:
    """Return an arc's angle, and its length on the ellipsoid to first order in the flattening."""
    chord_squared = (a[2] - b[2]) ** 2 + (a[3] - b[3]) ** 2 + (a[4] - b[4]) ** 2
    if chord_squared < 1e-24:
        return 0.0, 0.0
    half = min(math.sqrt(chord_squared) / 2, 0.999999)
    angle, sine = 2 * math.asin(half), 2 * half * math.sqrt(1 - half * half)
    along = (angle - 3 * sine) * (a[4] + b[4]) ** 2 / (2 - chord_squared / 2)
    across = (angle + 3 * sine) * (a[4] - b[4]) ** 2 / (chord_squared / 2)
    return angle, EQUATOR_KM * (angle - FLATTENING / 4 * (along + across))


@inner
def _walk(lattice: Any, x0: float, y0: float, x1: float, y1: float) -> tuple[bool, int, int]:
    """Return whether a straight line is all at sea, and the corner of its last leaf at sea.

    It goes from leaf to leaf one side at a time, so it cannot slip between two corners of land.
    """
    x, y, dx, dy = math.floor(x0), math.floor(y0), x1 - x0, y1 - y0
    left, top = 0, -1
    while True:
        byte = leaf(lattice, x, y)
        if byte == DRY:
            return False, left, top
        side = 1 << (byte & 15)
        left, top = x & -side, y & -side
        exit_x = (left + side * (dx > 0) - x0) / dx if dx != 0 else 2.0
        exit_y = (top + side * (dy > 0) - y0) / dy if dy != 0 else 2.0
        if min(exit_x, exit_y) >= 1:
            return True, left, top
        if exit_x <= exit_y:
            x, y = (
                left + side if dx > 0 else left - 1,
                min(max(math.floor(y0 + exit_x * dy), top), top + side - 1),
            )
        else:
            x, y = (
                min(max(math.floor(x0 + exit_y * dx), left), left + side - 1),
                top + side if dy > 0 else top - 1,
            )


@inner
def _bilinear(heights: Any, row: float, column: float) -> tuple[float, float, float]:
    """Return the height, and its rise per row and per column."""
    row, column = (
        min(max(row, 0.0), heights.shape[0] - 1.0),
        min(max(column, 0.0), heights.shape[1] - 1.0),
    )
    i, j = min(int(row), heights.shape[0] - 2), min(int(column), heights.shape[1] - 2)
    corner, beside = float(heights[i, j]), float(heights[i, j + 1])
    rise, next_rise = heights[i + 1, j] - corner, heights[i + 1, j + 1] - beside
    west, east = corner + (row - i) * rise, beside + (row - i) * next_rise
    return (
        west + (column - j) * (east - west),
        rise + (column - j) * (next_rise - rise),
        east - west,
    )


@inner
def _sound(terrain: Any, lon: float, lat: float, squeeze: float) -> tuple[float, float, bool]:
    """Return the depth in metres, the tangent of the slope, and whether they come from the user's grid."""
    own = terrain.own
    row, column = (lat - own.south) / own.lat_step, (lon - own.west) % 360 / own.lon_step
    inside = (
        own.cell_km > 0 and 0 <= row <= own.height_m.shape[0] and column <= own.height_m.shape[1]
    )
    if inside:
        height, north, east = _bilinear(own.height_m, row - 0.5, column - 0.5)
        north, east = north / own.lat_step, east / own.lon_step
    else:
        height, north, east = _bilinear(terrain.height_m, (lat + 90) * 10, (lon + 180) % 360 * 10)
        north, east = north * 10, east * 10
    return (
        max(-height, 0.0),
        math.sqrt(north**2 + (east / squeeze) ** 2) / (1000 * KM_PER_DEGREE),
        inside,
    )


@inner
def _floor_factor(terrain: Any, a: Point, b: Point, length_km: float, priced: bool) -> float:
    """Return what depth and slope do to a short piece: climbing lengthens it, and bad ground makes it dearer."""
    prices, squeeze = terrain.prices, max(math.sqrt(1 - a[4] * a[4]), 0.05)
    east, north = (b[0] - a[0] + 180) % 360 - 180, b[1] - a[1]
    depth, _, inside = _sound(terrain, a[0], a[1], squeeze)
    near_own = inside or (terrain.own.cell_km > 0 and _sound(terrain, b[0], b[1], squeeze)[2])
    if not near_own and not priced:
        return 1.0
    steps = math.ceil(
        length_km / (min(terrain.own.cell_km / 2, WORLD_SAMPLE_KM) if near_own else WORLD_SAMPLE_KM)
    )
    gentle, total = math.tan(math.radians(prices.gentle_degrees)) if priced else 0.0, 0.0
    for step in range(steps):
        share = (step + 1) / steps
        next_depth, _, next_inside = _sound(
            terrain, a[0] + east * share, a[1] + north * share, squeeze
        )
        factor = 1.0
        if (
            inside and next_inside
        ):  # The built-in relief is too smooth for its climbs to move a route.
            factor = math.sqrt(1 + ((next_depth - depth) * steps / (1000 * length_km)) ** 2)
        if priced:
            shallow = (prices.shallow_depth_m - min(depth, next_depth)) / max(
                abs(next_depth - depth), 1e-9
            )
            factor *= 1 + (prices.shallow_factor - 1) * min(max(shallow, 0.0), 1.0)
            share -= 0.5 / steps
            slope = _sound(terrain, a[0] + east * share, a[1] + north * share, squeeze)[1]
            if slope > gentle:
                excess = math.degrees(math.atan(slope)) - prices.gentle_degrees
                factor *= 1 + (prices.steep_factor - 1) * min(
                    excess / (prices.steep_degrees - prices.gentle_degrees), 1
                )
        total += factor
        depth, inside = next_depth, next_inside
    return total / steps


@inner
def follow(terrain: Any, a: Point, b: Point, mode: int) -> tuple[float, int, int]:
    """Return an arc's cost and, if it meets land, the last leaf before that; if not, a place off the lattice."""
    angle, length_km = span(a, b)
    if length_km == 0:
        return 0.0, 0, -1
    if mode == AFLOAT and length_km > LONGEST_ARC_KM:
        return math.inf, 0, -1
    pieces = math.ceil(angle * RADIUS_KM / PIECE_KM)
    piece_km, zoned = length_km / pieces, len(terrain.edges.rows) > 0 and mode != LENGTH_ONLY
    here, done, total = a, 0, 0.0
    while done < pieces:
        x, y = (here[0] + 180) * UNITS_PER_DEGREE, (90 - here[1]) * UNITS_PER_DEGREE
        row, column = min(int(y / TILE), TILE_ROWS - 1), int(x / TILE) % TILE_COLUMNS
        clearance = terrain.clearance[row, column] - 1.0
        narrowest = math.sqrt(1 - here[4] * here[4]) - math.radians(TILE_DEGREES) * clearance
        free = (
            int(clearance * narrowest * TILE_DEGREES * 110.5 / piece_km)
            if clearance > 0 and mode != OVERLAND
            else 0
        )
        stride = min(max(free, 1), pieces - done)
        done += stride
        share = done / pieces
        there = (
            b
            if done == pieces
            else blend(a, math.sin((1 - share) * angle), b, math.sin(share * angle))
        )
        if free > 0:
            total += stride * (1 + terrain.edges.surcharge[row, column] if zoned else 1.0)
        else:
            next_x = x + ((there[0] - here[0] + 180) % 360 - 180) * UNITS_PER_DEGREE
            next_y = (90 - there[1]) * UNITS_PER_DEGREE
            if mode <= OVERLAND and max(abs(here[1]), abs(there[1])) > terrain.max_latitude:
                return math.inf, 0, -1
            if mode == AFLOAT:
                afloat, left, top = _walk(terrain.lattice, x, y, next_x, next_y)
                if not afloat:
                    return math.inf, left, top
            factor = 1 + surcharge_along(terrain.edges, x, y, next_x, next_y) if zoned else 1.0
            if mode == OVERLAND:
                factor *= terrain.prices.land_factor if terrain.prices.risky else 1.0
            elif terrain.prices.risky or terrain.own.cell_km > 0:
                factor *= _floor_factor(
                    terrain, here, there, piece_km, terrain.prices.risky and mode != LENGTH_ONLY
                )
            total += factor
        if total == math.inf:
            break
        here = there
    return total * piece_km, 0, -1
