"""The sea within a distance of some lines, as a zone."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from planner.earth.sphere import WGS84, unwrap
from planner.scenario.entries import Zone

CORNERS = 24  # of the polygon that stands for a circle
TOLERANCE_DEGREES = 0.0005  # about 50 m
WORLD = shapely.box(-180, -90, 180, 90)


def around(lines: Iterable[np.ndarray], width_km: float) -> shapely.Geometry:
    """Return all that lies within a distance of some lines of (lon, lat) rows, or single points."""
    hulls = []
    for points in lines:
        line = shapely.LineString(unwrap(np.vstack([points, points[-1:]])))
        circles = _circles(shapely.get_coordinates(line.simplify(TOLERANCE_DEGREES)), width_km)
        pairs = np.concatenate([circles[:-1], circles[1:]], axis=1)
        hulls += list(shapely.convex_hull(shapely.multipoints(pairs)))
    area = shapely.union_all(hulls).simplify(TOLERANCE_DEGREES)
    return shapely.union_all([translate(area, turn) & WORLD for turn in (-360, 0, 360)])


def _circles(centres: np.ndarray, radius_km: float) -> np.ndarray:
    """Return the corners of a polygon round each circle. Longitudes run on from its centre's."""
    bearings = np.tile(np.linspace(0, 360, CORNERS, endpoint=False), len(centres))
    lon, lat = centres.repeat(CORNERS, axis=0).T
    metres = np.full(len(lon), 1000 * radius_km / math.cos(math.pi / CORNERS))
    corner_lon, corner_lat, _ = WGS84.fwd(lon.copy(), lat.copy(), bearings, metres)
    corner_lon = lon + (corner_lon - lon + 180) % 360 - 180
    return np.column_stack([corner_lon, corner_lat]).reshape(-1, CORNERS, 2)


def zone_of(area: shapely.Geometry, **fields: Any) -> Zone:
    polygons = [part for part in shapely.get_parts(area & WORLD) if part.area > 0]
    geometry = shapely.geometry.mapping(shapely.MultiPolygon(polygons))
    return Zone.model_validate({"geometry": geometry, **fields})
