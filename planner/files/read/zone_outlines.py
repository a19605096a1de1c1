"""The outlines of uploaded zones: in degrees, on the side of the world that was meant."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import pyproj
import shapely

from planner.earth.seabed import KM_PER_DEGREE
from planner.errors import InputError, quoted
from planner.files.parse import projections
from planner.files.parse.gis.layer import AREA_TYPES, Layer, Shape
from planner.files.parse.questions import Dialogue
from planner.scenario.model import MAX_ZONE_VERTICES
from planner.scenario.polygons import circles_a_pole, closed_over_pole, unwrapped

# Polygons, each an outer ring and its holes. A ring is an array with a row of x and y a corner.
Outline = list[list[np.ndarray]]

SAFE_EDGE_DEGREES = 90  # An edge this short means the same in a scenario as in any other program.
# A straight edge on a projected map bends in degrees. Pieces this long stay within about 10 m.
PROJECTED_EDGE_M = 20_000
_MAX_PROJECTED_M = 1e8  # No map of the Earth reaches this far from its origin.
_DECIMALS = 7
_FIRST_TOLERANCE_M = 10
_TOLERANCE_STEPS = 12  # Doubling this often reaches 20 km.


def read_outlines(layers: list[Layer], names: list[str], dialogue: Dialogue) -> list[Outline]:
    """Return the outline of each feature that has an area. `names` are theirs, for messages."""
    outlines: list[Outline] = []
    for layer in layers:
        areas = [shapes for each in layer.features if (shapes := each.shapes_of(AREA_TYPES))]
        own_names = names[len(outlines) : len(outlines) + len(areas)]
        read = [_outline(shapes, name) for shapes, name in zip(areas, own_names)]
        crs = _crs(layer, read, dialogue)
        if crs:
            read = _in_degrees(read, own_names, crs)
            dialogue.notes.append(projections.conversion_note(crs))
        else:
            read = _longitude_first(read, dialogue)
        if not layer.short_edges and not (crs and crs.is_projected):
            read = _settle_long_edges(read, own_names, dialogue)
        outlines += [_with_poles(each, name, dialogue) for each, name in zip(read, own_names)]
    return _within_vertex_limit(outlines, dialogue)


def as_geometry(outline: Outline) -> dict[str, Any]:
    polygons = [[ring.tolist() for ring in rings] for rings in outline]
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}


def _has_long_edge(ring: np.ndarray) -> bool:
    """Return whether an edge spans over 180°, but for one that runs right round the Earth."""
    spans = abs(np.diff(ring[:, 0], append=ring[0, 0]))
    return bool(((spans > 180) & (spans != 360)).any())


def _outline(shapes: list[Shape], name: str) -> Outline:
    try:
        polygons: list[Any] = []
        for shape in shapes:
            coordinates = shape["coordinates"]
            polygons += [coordinates] if shape["type"] == "Polygon" else coordinates
        outline = [[_ring(ring) for ring in rings] for rings in polygons]
    except (KeyError, TypeError, ValueError, OverflowError):
        outline = []
    if not outline or not all(outline):
        raise InputError(
            f"The outline of {quoted(name)} cannot be read. "
            "Each ring needs three or more corners, each a longitude and a latitude."
        )
    return outline


def _ring(corners: Any) -> np.ndarray:
    if not set(map(type, corners)) <= {list, tuple}:
        raise TypeError("a corner is not a list")
    ring = np.array([corner[:2] for corner in corners], float)
    if ring.shape[1:] != (2,) or len(ring) < 3 or not (abs(ring) < _MAX_PROJECTED_M).all():
        raise ValueError("not a ring of positions")
    return ring


def _each_ring(outline: Outline, change: Callable[[np.ndarray], np.ndarray]) -> Outline:
    return [[change(ring) for ring in rings] for rings in outline]


def _rings(*outlines: Outline) -> list[np.ndarray]:
    return [ring for rings in itertools.chain(*outlines) for ring in rings]


def _crs(layer: Layer, outlines: list[Outline], dialogue: Dialogue) -> pyproj.CRS | None:
    """Return the system to convert from, or None if the outlines are in WGS84 degrees."""
    x, y = np.vstack(_rings(*outlines)).T
    crs = projections.stated_crs(layer.crs, dialogue) if layer.crs else None
    if crs and crs.is_projected:
        return crs if projections.should_convert(crs, x, y, dialogue) else None
    if max(abs(x).max(), abs(y).max()) > 1000:
        cause = f"The corner {x[0]:.10g}, {y[0]:.10g} looks projected, not in degrees."
        return projections.ask_crs(cause, dialogue)
    return None if crs is None or projections.is_plain_degrees(crs) else crs


def _in_degrees(outlines: list[Outline], names: list[str], crs: pyproj.CRS) -> list[Outline]:
    transform = projections.transformer(crs).transform
    longest_edge = PROJECTED_EDGE_M / crs.axis_info[0].unit_conversion_factor
    length = sum(abs(np.diff(ring, axis=0)).sum() for ring in _rings(*outlines))
    # However long the outlines are, cutting them up takes at most half the corners allowed.
    longest_edge = max(longest_edge, 2 * length / MAX_ZONE_VERTICES)

    def convert(ring: np.ndarray) -> np.ndarray:
        if crs.is_projected:
            ring = _with_short_edges(ring, longest_edge)
        return np.column_stack(transform(ring[:, 0], ring[:, 1])).round(_DECIMALS)

    converted = [_each_ring(outline, convert) for outline in outlines]
    for name, outline in zip(names, converted):
        if not all(np.isfinite(ring).all() for ring in _rings(outline)):
            raise InputError(
                f"{quoted(name)} lies outside the area that {quoted(crs.name)} covers. "
                "Check the file's coordinate system."
            )
    if crs.is_projected:
        return [_each_ring(outline, _closed_over_pole) for outline in converted]
    return converted


def _closed_over_pole(ring: np.ndarray) -> np.ndarray:
    """Return a ring as it is or, if it ends a turn of the Earth from its start, with the pole."""
    lon = np.unwrap(np.append(ring[:, 0], ring[0, 0]), period=360)
    if abs(lon[-1] - lon[0]) < 180:
        return ring
    closed = closed_over_pole(ring)
    closed[:, 0] = (closed[:, 0] + 180) % 360 - 180
    return closed


def _with_poles(outline: Outline, name: str, dialogue: Dialogue) -> Outline:
    if not any(map(circles_a_pole, _rings(outline))):
        return outline
    dialogue.notes.append(f"{quoted(name)} goes round a pole, and was taken to hold it.")
    return _each_ring(
        outline, lambda ring: _closed_over_pole(ring) if circles_a_pole(ring) else ring
    )


def _with_short_edges(ring: np.ndarray, longest: float) -> np.ndarray:
    closed = ring if (ring[0] == ring[-1]).all() else np.vstack([ring, ring[:1]])
    line = shapely.linestrings(closed)
    if line.length == 0:
        return ring
    return shapely.get_coordinates(shapely.segmentize(line, longest))


def _longitude_first(outlines: list[Outline], dialogue: Dialogue) -> list[Outline]:
    first, second = abs(np.vstack(_rings(*outlines))).max(axis=0)
    if second <= 90 or first > 90 or second > 360:
        return outlines
    dialogue.ask(
        "swap",
        f"A latitude of {second:.10g} is beyond 90°, so latitude and longitude look swapped.",
        "Give longitude first.",
        "Correct the file, or:",
        "Swap them",
    )
    dialogue.notes.append("Latitude and longitude were swapped.")
    return [_each_ring(outline, np.fliplr) for outline in outlines]


def _settle_long_edges(
    outlines: list[Outline], names: list[str], dialogue: Dialogue
) -> list[Outline]:
    """Ask which way an edge of over 180° runs.

    A scenario takes the short way. RFC 7946 and GIS programs draw the edge as it is written, but
    many files that cross the antimeridian do not mean that.
    """
    doubtful = [
        at for at, outline in enumerate(outlines) if any(map(_has_long_edge, _rings(outline)))
    ]
    if not doubtful:
        return outlines
    as_written = "The long way, as GIS programs draw it"
    answer = dialogue.ask(
        "long edges",
        f"{quoted(names[doubtful[0]])} has an edge that spans more than 180° of longitude, "
        "so it could lie on either side of the world.",
        "Add a corner along that edge, or cut the zone at the antimeridian.",
        "Which way does the edge run?",
        as_written,
        "The short way, across the antimeridian",
    )
    if answer != as_written:
        dialogue.notes.append("Edges of over 180° were taken the short way round.")
        return outlines
    dialogue.notes.append("Edges of over 180° were taken the long way round, as written.")
    settled = list(outlines)
    for at in doubtful:
        settled[at] = _each_ring(
            outlines[at], lambda ring: _with_short_edges(ring, SAFE_EDGE_DEGREES)
        )
    return settled


def _within_vertex_limit(outlines: list[Outline], dialogue: Dialogue) -> list[Outline]:
    """Offer to simplify outlines that have more corners than a study takes."""
    corners = sum(map(len, _rings(*outlines)))
    if corners <= MAX_ZONE_VERTICES:
        return outlines
    cause = f"The zones have {corners:,} vertices, and a study takes {MAX_ZONE_VERTICES:,}."
    dialogue.ask(
        "simplify", cause, "Simplify them.", "Simplify the file, or:", "Simplify them here"
    )
    for step in range(_TOLERANCE_STEPS):
        tolerance_m = _FIRST_TOLERANCE_M * 2**step
        simpler = [_simplified(outline, tolerance_m) for outline in outlines]
        if sum(map(len, _rings(*simpler))) <= MAX_ZONE_VERTICES:
            dialogue.notes.append(f"Simplified the outlines to within {tolerance_m:,} m.")
            return simpler
    raise InputError(f"{cause} They have too many parts to simplify. Keep fewer.")


def _simplified(outline: Outline, tolerance_m: float) -> Outline:
    """Thin each ring by Douglas-Peucker. None collapses, however small it is."""

    def thin(ring: np.ndarray) -> np.ndarray:
        if len(ring) <= 4:
            return ring
        whole = shapely.linearrings(unwrapped(tuple(map(tuple, ring.tolist()))))
        thinned = shapely.simplify(whole, tolerance_m / 1000 / KM_PER_DEGREE)
        return shapely.get_coordinates(shapely.segmentize(thinned, SAFE_EDGE_DEGREES))

    return _each_ring(outline, thin)
