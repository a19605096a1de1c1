"""Points on the globe, for compiled code."""

import math
from typing import NamedTuple

import numpy as np

from planner.earth.sphere import WGS84
from planner.support.jit import inlined, inner

EQUATOR_KM = WGS84.a / 1000
FLATTENING = WGS84.f
# Below this many radians, three terms of a series give asin and atan to within rounding.
SMALL_ANGLE = 0.01

# The fields of a record that holds a point.
POINT_FIELDS = [(name, np.float64) for name in ("lon", "lat", "x", "y", "z")]


class Point(NamedTuple):
    """A position, with its unit direction from the centre of the Earth."""

    lon: float
    lat: float
    x: float
    y: float
    z: float


@inner
def point_at(lon: float, lat: float) -> Point:
    east = math.radians(lon)
    north = math.radians(lat)
    level = math.cos(north)
    return Point(lon, lat, level * math.cos(east), level * math.sin(east), math.sin(north))


@inlined
def point_of(record: np.record) -> Point:
    return Point(record.lon, record.lat, record.x, record.y, record.z)


@inlined
def put_point(record: np.record, point: Point) -> None:
    record.lon = point.lon
    record.lat = point.lat
    record.x = point.x
    record.y = point.y
    record.z = point.z


@inner
def blend(a: Point, weight_a: float, b: Point, weight_b: float) -> Point:
    """Return the point in the direction of a weighted sum of two others."""
    x = a.x * weight_a + b.x * weight_b
    y = a.y * weight_a + b.y * weight_b
    z = a.z * weight_a + b.z * weight_b
    size = math.sqrt(x * x + y * y + z * z)
    lon = math.degrees(math.atan2(y, x))
    lat = math.degrees(math.asin(z / size))
    return Point(lon, lat, x / size, y / size, z / size)


@inlined
def towards(start: Point, goal: Point, share: float) -> Point:
    """Return the point about `share` of the way along an arc."""
    return blend(start, 1 - share, goal, share)


@inlined
def point_near(known: Point, x: float, y: float, z: float) -> Point:
    """Return the point in a unit direction, cheaply if that is close to a known point's."""
    cross = known.x * y - known.y * x
    dot = known.x * x + known.y * y
    if abs(cross) < SMALL_ANGLE * dot:
        tangent = cross / dot
        turn = tangent * (1 - tangent**2 * (1 / 3 - tangent**2 / 5))
        lon = wrapped(known.lon + math.degrees(turn))
    else:
        lon = math.degrees(math.atan2(y, x))
    rise = z * math.sqrt(known.x**2 + known.y**2) - known.z * math.sqrt(x * x + y * y)
    return Point(lon, known.lat + math.degrees(_asin(rise)), x, y, z)


@inlined
def wrapped(degrees: float) -> float:
    """Return an angle that is less than a turn out of range as one from -180 up to 180."""
    if degrees >= 180:
        return degrees - 360
    if degrees < -180:
        return degrees + 360
    return degrees


@inlined
def _asin(sine: float) -> float:
    if abs(sine) < SMALL_ANGLE:
        return sine * (1 + sine**2 * (1 / 6 + sine**2 * 3 / 40))
    return math.asin(sine)


@inlined
def angle_and_km(a: Point, b: Point) -> tuple[float, float]:
    """Return an arc's angle, and its length on WGS84 by the Andoyer-Lambert formula."""
    chord_squared = (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2
    if chord_squared < 1e-24:
        return 0.0, 0.0
    half_chord = min(math.sqrt(chord_squared) / 2, 0.999999)  # The formula fails at antipodes.
    angle = 2 * _asin(half_chord)
    sine = 2 * half_chord * math.sqrt(1 - half_chord**2)
    along = (angle - 3 * sine) * (a.z + b.z) ** 2 / (2 - chord_squared / 2)
    across = (angle + 3 * sine) * (a.z - b.z) ** 2 / (chord_squared / 2)
    return angle, EQUATOR_KM * (angle - FLATTENING / 4 * (along + across))


@inlined
def km_between(a: Point, b: Point) -> float:
    _, length_km = angle_and_km(a, b)
    return length_km
