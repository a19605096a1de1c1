"""Distances and lines on the globe. Points are rows of (lon, lat)."""

import numpy as np
from pyproj import Geod

WGS84 = Geod(ellps="WGS84")
RADIUS_KM = 6371.0
KM_PER_DEGREE = 111.2


def geodesic_km(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return WGS84 distances between points.

    >>> geodesic_km(np.array([0.0, 0.0]), np.array([[1.0, 0.0], [0.0, 1.0]])).round(3).tolist()
    [111.319, 110.574]
    """
    start, end = np.broadcast_arrays(np.asarray(start, float), np.asarray(end, float))
    _, _, metres = WGS84.inv(*start.reshape(-1, 2).T.copy(), *end.reshape(-1, 2).T.copy())
    return np.reshape(metres, start.shape[:-1]) / 1000


def vectors(points: np.ndarray) -> np.ndarray:
    """Return each point's direction from the centre of the Earth."""
    lon, lat = np.moveaxis(np.radians(points[..., :2]), -1, 0)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def points_of(directions: np.ndarray) -> np.ndarray:
    """Return the point in each direction, whatever its length."""
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def densify(bends: np.ndarray, step_km: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return points along the great circles between bends, and the arc of each piece between."""
    ends = vectors(bends)
    chords = np.linalg.norm(np.diff(ends, axis=0), axis=1)
    angles = 2 * np.arcsin(np.minimum(1, chords / 2))
    pieces = np.maximum(1, np.ceil(angles * RADIUS_KM / step_km)).astype(int)
    first_piece = np.cumsum(pieces) - pieces
    arc = np.repeat(np.arange(len(pieces)), pieces)
    # Spherical linear interpolation, at the start of every piece.
    share = (np.arange(len(arc)) - first_piece[arc]) / pieces[arc]
    angle = np.maximum(angles[arc], 1e-12)
    start_weight = np.sin((1 - share) * angle)[:, None]
    end_weight = np.sin(share * angle)[:, None]
    points = points_of(start_weight * ends[arc] + end_weight * ends[arc + 1])
    points[first_piece] = bends[:-1]  # The bends stay exact.
    return np.vstack([points, bends[-1:]]), arc


def unwrap(line: np.ndarray) -> np.ndarray:
    """Return a line whose longitudes run on past 180 instead of jumping."""
    return np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])


def split_at_antimeridian(line: np.ndarray) -> list[np.ndarray]:
    """Cut a line into parts that each stay within -180 to 180.

    >>> [part.tolist() for part in split_at_antimeridian(np.array([[179.0, 0.0], [-179.0, 2.0]]))]
    [[[179.0, 0.0], [180.0, 1.0]], [[-180.0, 1.0], [-179.0, 2.0]]]
    """
    parts = []
    start = 0
    entry = np.empty((0, 2))  # where the present part came in over the antimeridian
    for jump in np.flatnonzero(abs(np.diff(line[:, 0])) > 180):
        lon, lat = line[jump]
        next_lon, next_lat = line[jump + 1]
        edge = np.copysign(180, lon)
        span = next_lon + 2 * edge - lon
        share = (edge - lon) / span if span else 0
        cut_lat = lat + (next_lat - lat) * share
        parts.append(np.vstack([entry, line[start : jump + 1], [edge, cut_lat]]))
        start = int(jump) + 1
        entry = np.array([[-edge, cut_lat]])
    return [*parts, np.vstack([entry, line[start:]])]


def bounds(points: np.ndarray) -> tuple[float, float, float, float]:
    """Return the narrowest box round the points: west, south, east, north. East may pass 180.

    >>> bounds(np.array([[170.0, 0.0], [-170.0, 5.0]]))
    (170.0, 0.0, 190.0, 5.0)
    """
    lon = np.sort((points[:, 0] + 180) % 360 - 180)
    gaps = np.diff(lon, append=lon[0] + 360)
    widest = int(gaps.argmax())
    west = lon[(widest + 1) % len(lon)]
    east = west + 360 - gaps[widest]
    lat = points[:, 1]
    return float(west), float(lat.min()), float(east), float(lat.max())
