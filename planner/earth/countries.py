"""Borders, and the sea within 12 or 200 nautical miles of each coast, from Natural Earth.

This is distance from the coast, not a legal boundary: it knows no baselines, treaties or claims.
Where two coasts are within reach, the nearer one counts. A territory, such as Jersey or Guam,
stands as a country of its own.
"""

import functools
from pathlib import Path

import numpy as np
import shapely

from planner.errors import InputError, quoted
from planner.paths import DATA

TWELVE_MILES_KM = 12 * 1.852
FILE = DATA / "countries.npz"
NEAR_NMI = 12
WIDE_NMI = 200
WIDE_FILE = DATA / "wide_waters.npz"  # It is coarse, so the 12 miles overrule it.
STEPS_PER_DEGREE = 10_000  # The file holds positions as whole numbers of these.

# About 300 m. A route that skirts a country's waters runs along their very edge, and would
# otherwise be measured as inside them. It also shuts the cracks between two neighbours' outlines.
CLEARANCE_DEGREES = 0.003


def country_names() -> list[str]:
    """Return the countries that have a coast."""
    return list(_territories())


@functools.cache
def waters_of(country: str, nmi: int = NEAR_NMI) -> shapely.MultiPolygon:
    """Return what a route must avoid to keep out of a country: its waters and the land behind them.

    Longitudes lie within -180 to 180.

    >>> waters_of("Malta").contains(shapely.Point(14.7, 35.9))
    True
    """
    if country not in _territories():
        raise InputError(
            f"{quoted(country)} is not a country with a coast that Landfall knows. "
            "Choose one under Waters on the Routes page."
        )
    area = _territories()[country]
    if nmi == WIDE_NMI:
        wide = shapely.make_valid(_territories(WIDE_FILE)[country])
        _, territories = _polygons(FILE)
        area |= wide - shapely.union_all(territories[shapely.intersects(wide, territories)])
    grown = area.buffer(CLEARANCE_DEGREES, join_style="mitre", mitre_limit=2)
    parts = shapely.get_parts(grown & shapely.box(-180, -90, 180, 90))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def countries_at(points: np.ndarray, nmi: int = NEAR_NMI) -> np.ndarray:
    """Return the country on whose land or in whose waters each (lon, lat) lies, or "" for none.

    >>> countries_at(np.array([[5.37, 43.3], [5.37, 43.1], [5.37, 42.0]])).tolist()
    ['France', 'France', '']
    """
    lon = (points[:, 0] + 180) % 360 - 180
    lat = points[:, 1]
    index = shapely.STRtree(shapely.points(lon, lat))
    found = np.full(len(points), "", dtype=np.array(country_names()).dtype)
    for file in (WIDE_FILE, FILE) if nmi == WIDE_NMI else (FILE,):
        owners, polygons = _polygons(file)
        polygon, point = index.query(polygons, "intersects")
        found[point] = owners[polygon]
    return found


def borders_in(west: float, south: float, east: float, north: float) -> list[np.ndarray]:
    """Return the land borders that may show in a box, whose longitudes may run past ±180."""
    lines = []
    for turn in (-360, 0, 360):
        found = _border_index().query(shapely.box(west - turn, south, east - turn, north))
        for line in _border_index().geometries[found]:
            lines.append(shapely.get_coordinates(line) + np.array([turn, 0]))
    return lines


def _positions(steps: np.ndarray) -> np.ndarray:
    return np.cumsum(steps, axis=0) / STEPS_PER_DEGREE


@functools.cache
def _territories(file: Path = FILE) -> dict[str, shapely.MultiPolygon]:
    """Return each coastal country's land and waters as one shape."""
    with np.load(file) as saved:
        shapes = shapely.from_ragged_array(
            shapely.GeometryType.MULTIPOLYGON,
            _positions(saved["corner_steps"]),
            (saved["ring_starts"], saved["polygon_starts"], saved["country_starts"]),
        )
        return dict(zip(saved["names"].tolist(), shapes))


@functools.cache
def _polygons(file: Path) -> tuple[np.ndarray, np.ndarray]:
    """Return the owner of every polygon of every territory, and those polygons."""
    polygons, country = shapely.get_parts(list(_territories(file).values()), return_index=True)
    return np.array(country_names())[country], polygons


@functools.cache
def _border_index() -> shapely.STRtree:
    with np.load(FILE) as saved:
        lines = shapely.from_ragged_array(
            shapely.GeometryType.LINESTRING,
            _positions(saved["border_steps"]),
            (saved["border_starts"],),
        )
    return shapely.STRtree(lines)
