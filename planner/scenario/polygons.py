"""Zone outlines: GeoJSON polygons as plain shapes between longitudes -180 and 180."""

import numpy as np
import shapely
from shapely.affinity import translate

Ring = tuple[tuple[float, ...], ...]
Rings = tuple[Ring, ...]  # an outline, then its holes

_WORLD = shapely.box(-180, -90, 180, 90)


def unwrapped(ring: Ring) -> np.ndarray:
    """Return a ring's (lon, lat) rows, closed, with no jump at the antimeridian.

    An edge takes the short way round, unless it runs the whole way from -180 to 180.

    >>> unwrapped(((170, 0), (-170, 0), (-170, 5), (170, 0)))[:, 0].tolist()
    [170.0, 190.0, 190.0, 170.0]
    """
    if ring[0] != ring[-1]:
        ring = (*ring, ring[0])
    points = np.array([corner[:2] for corner in ring], float)
    jumps = np.diff(points[:, 0])
    # +1 where an edge crosses the antimeridian eastward, and -1 westward.
    crossings = np.where(abs(jumps) > 180, -np.sign(jumps), 0)
    # A jump of exactly 360° is an edge round the world, if the ring closes that way.
    # Otherwise it is a crossing with a corner on either side, as 180 and then -180.
    without_whole_turns = np.where(abs(jumps) == 360, 0, crossings)
    if without_whole_turns.sum() == 0:
        crossings = without_whole_turns
    if crossings.sum() == 0:
        points[1:, 0] += 360 * np.cumsum(crossings)
    return points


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
