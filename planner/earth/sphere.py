"""Distances and lines on the globe. Points are rows of (lon, lat)."""

import numpy as np
from pyproj import Geod

WGS84 = Geod(ellps="WGS84")
RADIUS_KM = 6371.0


def geodesic_km(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return WGS84 distances between points.

    >>> geodesic_km(np.array([0.0, 0.0]), np.array([[1.0, 0.0], [0.0, 1.0]])).round(3).tolist()
    [111.319, 110.574]
    """
    start, end = np.broadcast_arrays(np.asarray(start, float), np.asarray(end, float))
    metres = WGS84.inv(*start.reshape(-1, 2).T.copy(), *end.reshape(-1, 2).T.copy())[2]
    return np.reshape(metres, start.shape[:-1]) / 1000


def vectors(points: np.ndarray) -> np.ndarray:
    lon, lat = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def points_of(directions: np.ndarray) -> np.ndarray:
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def densify(bends: np.ndarray, step_km: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return points along the great circles between bends, and which arc each piece between them belongs to."""
    ends = vectors(bends)
    angles = 2 * np.arcsin(np.minimum(1, np.linalg.norm(np.diff(ends, axis=0), axis=1) / 2))
    pieces = np.maximum(1, np.ceil(angles * RADIUS_KM / step_km)).astype(int)
    firsts = np.cumsum(pieces) - pieces
    arc = np.repeat(np.arange(len(pieces)), pieces)
    share, angle = (np.arange(len(arc)) - firsts[arc]) / pieces[arc], np.maximum(angles[arc], 1e-12)
    points = points_of(
        np.sin((1 - share) * angle)[:, None] * ends[arc]
        + np.sin(share * angle)[:, None] * ends[arc + 1]
    )
    points[firsts] = bends[:-1]
    return np.vstack([points, bends[-1:]]), arc


def unwrap(line: np.ndarray) -> np.ndarray:
    """Return a line whose longitudes run on past 180 instead of jumping."""
    return np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])


def split_at_antimeridian(line: np.ndarray) -> list[np.ndarray]:
    """Cut a line into parts that each stay within -180 to 180.

    >>> [part.tolist() for part in split_at_antimeridian(np.array([[179.0, 0.0], [-179.0, 2.0]]))]
    [[[179.0, 0.0], [180.0, 1.0]], [[-180.0, 1.0], [-179.0, 2.0]]]
    """
    parts, start, lead = [], 0, np.empty((0, 2))
    for jump in np.flatnonzero(abs(np.diff(line[:, 0])) > 180):
        (lon, lat), (next_lon, next_lat) = line[jump], line[jump + 1]
        edge = np.copysign(180, lon)
        span = next_lon + 2 * edge - lon
        cut = lat + (next_lat - lat) * ((edge - lon) / span if span else 0)
        parts.append(np.vstack([lead, line[start : jump + 1], [edge, cut]]))
        start, lead = int(jump) + 1, np.array([[-edge, cut]])
    return [*parts, np.vstack([lead, line[start:]])]


def bounds(points: np.ndarray) -> tuple[float, float, float, float]:
    """Return the narrowest box round the points: west, south, east, north. East may pass 180.

    >>> bounds(np.array([[170.0, 0.0], [-170.0, 5.0]]))
    (170.0, 0.0, 190.0, 5.0)
    """
    lon = np.sort((points[:, 0] + 180) % 360 - 180)
    gaps = np.diff(lon, append=lon[0] + 360)
    widest = int(gaps.argmax())
    west = lon[(widest + 1) % len(lon)]
    return (
        float(west),
        float(points[:, 1].min()),
        float(west + 360 - gaps[widest]),
        float(points[:, 1].max()),
    )
