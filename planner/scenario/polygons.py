"""Zone outlines: GeoJSON polygons as plain shapes between longitudes -180 and 180."""

import numpy as np
import shapely
from shapely.affinity import translate

Ring = tuple[tuple[float, ...], ...]
Rings = tuple[Ring, ...]  # an outline, then its holes

MAX_POLAR_EDGE_DEGREES = 120  # A ring round a pole has three corners at the least.
_WORLD = shapely.box(-180, -90, 180, 90)


def unwrapped(ring: Ring) -> np.ndarray:
    """Return a ring's (lon, lat) rows, closed, with no jump at the antimeridian.

    An edge takes the short way round, unless it runs the whole way from -180 to 180. A ring
    that circles a pole is closed over it.

    >>> unwrapped(((170, 0), (-170, 0), (-170, 5), (170, 0)))[:, 0].tolist()
    [170.0, 190.0, 190.0, 170.0]
    """
    points = np.array([corner[:2] for corner in ring], float)
    if (points[0] != points[-1]).any():
        points = np.vstack([points, points[:1]])
    if circles_a_pole(points):
        return closed_over_pole(points)
    jumps = np.diff(points[:, 0])
    crossings = _crossings(jumps)
    # A jump of exactly 360° is an edge round the world, if the ring closes that way.
    # Otherwise it is a crossing with a corner on either side, as 180 and then -180.
    without_whole_turns = np.where(abs(jumps) == 360, 0, crossings)
    if without_whole_turns.sum() == 0:
        crossings = without_whole_turns
    if crossings.sum() == 0:
        points[1:, 0] += 360 * np.cumsum(crossings)
    return points


def _crossings(jumps: np.ndarray) -> np.ndarray:
    """Return +1 for each edge that crosses the antimeridian eastward, and -1 westward."""
    return np.where(abs(jumps) > 180, -np.sign(jumps), 0)


def circles_a_pole(points: np.ndarray) -> bool:
    """Return whether a ring of (lon, lat) rows goes once round the Earth, in one hemisphere.

    A band round the Earth may have a single long edge too. Its outline turns north or south at
    both ends of that edge, where a ring round a pole carries on.
    """
    points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
    jumps = np.diff(points[:, 0], append=points[:1, 0])
    crossings = _crossings(jumps)
    turn = crossings.sum()
    if abs(turn) != 1 or points[:, 1].min() * points[:, 1].max() <= 0:
        return False
    onward = turn * (jumps + 360 * crossings)
    carries_on = (np.roll(onward, 1) > 0) | (np.roll(onward, -1) > 0)
    return bool(carries_on[crossings == turn].all() and onward.max() <= MAX_POLAR_EDGE_DEGREES)


def closed_over_pole(points: np.ndarray) -> np.ndarray:
    """Redraw a ring that circles a pole so that it holds the pole on a map in degrees."""
    lon, lat = np.vstack([points, points[:1]] if (points[0] != points[-1]).any() else [points]).T
    lon = np.unwrap((lon + 180) % 360 - 180, period=360)
    pole = np.copysign(90, lat.mean())
    over_pole = [(along, pole) for along in np.linspace(lon[-1], lon[0], 5)]
    return np.vstack([np.column_stack([lon, lat]), over_pole, (lon[0], lat[0])])


def outline_degrees(polygons: tuple[Rings, ...]) -> float:
    """Return the length of all rings, in degrees."""
    total = 0.0
    for rings in polygons:
        for ring in rings:
            east, north = np.diff(unwrapped(ring), axis=0).T
            total += float(np.hypot(east, north).sum())
    return total


def area_of(polygons: tuple[Rings, ...]) -> shapely.Geometry:
    """Return the area that the polygons cover, holes left out, cut at the antimeridian."""
    parts = []
    for outline, *holes in polygons:
        left_out = shapely.union_all([_filled(hole) for hole in holes])
        parts.append(_filled(outline).difference(left_out))
    return shapely.union_all(parts)


def _filled(ring: Ring) -> shapely.Geometry:
    """Return the inside of a ring, which may cross itself and the antimeridian."""
    drawn = shapely.Polygon(unwrapped(ring))
    shape = shapely.make_valid(drawn, method="structure", keep_collapsed=False)
    pieces = [translate(shape, shift) & _WORLD for shift in (-360, 0, 360)]
    return shapely.union_all([part for part in shapely.get_parts(pieces) if part.area > 0])
