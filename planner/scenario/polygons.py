"""Zone outlines: GeoJSON polygons as plain shapes between longitudes -180 and 180."""

import numpy as np
import shapely
from shapely.affinity import translate

Ring = tuple[tuple[float, ...], ...]
Rings = tuple[Ring, ...]


def unwrapped(ring: Ring) -> np.ndarray:
    """Return a ring's (lon, lat) rows with no jump at the antimeridian.

    An edge takes the short way round, unless it runs the whole way from -180 to 180.

    >>> unwrapped(((170, 0), (-170, 0), (-170, 5), (170, 0)))[:, 0].tolist()
    [170.0, 190.0, 190.0, 170.0]
    """
    points = np.array(
        [point[:2] for point in (ring if ring[0] == ring[-1] else (*ring, ring[0]))], float
    )
    jumps = np.diff(points[:, 0])
    turns = np.where(abs(jumps) > 180, -np.sign(jumps), 0)
    partial = np.where(abs(jumps) == 360, 0, turns)
    # A ring may also cross with a corner on either side, as 180 and then -180.
    turns = partial if partial.sum() == 0 else turns
    if turns.sum() == 0:
        points[1:, 0] += 360 * np.cumsum(turns)
    return points


def outline_degrees(polygons: tuple[Rings, ...]) -> float:
    """Return the length of all rings, in degrees."""
    return sum(
        float(np.hypot(*np.diff(unwrapped(ring), axis=0).T).sum())
        for rings in polygons
        for ring in rings
    )


def area_of(polygons: tuple[Rings, ...]) -> shapely.Geometry:
    """Return the area that the polygons cover, holes left out, cut at the antimeridian."""
    return shapely.union_all(
        [
            _filled(rings[0]).difference(shapely.union_all([_filled(hole) for hole in rings[1:]]))
            for rings in polygons
        ]
    )


def _filled(ring: Ring) -> shapely.Geometry:
    shape = shapely.make_valid(
        shapely.Polygon(unwrapped(ring)), method="structure", keep_collapsed=False
    )
    turns = [translate(shape, shift) & shapely.box(-180, -90, 180, 90) for shift in (-360, 0, 360)]
    return shapely.union_all([part for part in shapely.get_parts(turns) if part.area > 0])
