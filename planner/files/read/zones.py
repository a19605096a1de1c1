"""Zones from any GIS file, and back to GeoJSON."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from planner.earth import coast
from planner.errors import InputError, quoted
from planner.files.parse.gis import features
from planner.files.parse.gis.formats import read_layers
from planner.files.parse.gis.layer import AREA_TYPES, LINE_TYPES, Feature, Layer, Shape
from planner.files.parse.questions import Dialogue
from planner.files.read import zone_outlines
from planner.files.read.zone_effects import effects_of
from planner.scenario.entries import Zone
from planner.scenario.model import MAX_ZONES, checked
from planner.scenario.parts import MAX_NAME
from planner.scenario.polygons import area_of
from planner.units import count, listing

TEMPLATE = {
    "type": "Feature",
    "properties": {"name": "Fishing ground", "cost_factor": 2},
    "geometry": {"type": "Polygon", "coordinates": [[[4, 40], [6, 40], [6, 41], [4, 41], [4, 40]]]},
}
_LOOKS_A_SIDE = 12  # at the coast, across a zone's bounding box


def read_zones(data: bytes, dialogue: Dialogue) -> list[dict[str, Any]]:
    """Return checked zones for a scenario. One that does not say what it is comes in closed."""
    if not data.strip():
        raise InputError("The file is empty. Choose another.")
    layers = read_layers(data, dialogue.notes)
    if layers is None:
        raise InputError(
            "The file is not GeoJSON, KML, KMZ, Esri JSON, a GeoPackage or a zipped shapefile. "
            "Export the zones as one of those."
        )
    layers = [_with_closed_lines_filled(layer, dialogue) for layer in layers]
    with_areas = [layer for layer in layers if any(map(_is_area, layer.features))]
    if not with_areas:
        raise InputError(
            "The file holds no areas. Zones are read from polygons, and from lines that end where "
            "they start."
        )
    chosen = features.choose_layers(with_areas, "zones", dialogue)
    listed = [feature for layer in chosen for feature in layer.features]
    areas = list(filter(_is_area, listed))
    if len(areas) > MAX_ZONES:
        raise InputError(
            f"The file holds {len(areas):,} areas, and a study takes {MAX_ZONES}. "
            "Export only those near your routes."
        )
    if others := len(listed) - len(areas):
        dialogue.notes.append(f"Left out {count(others, 'feature')} with no area.")

    names = [_name(area, number, dialogue) for number, area in enumerate(areas, 1)]
    outlines = zone_outlines.read_outlines(chosen, names, dialogue)
    effects = effects_of(areas, names, dialogue)
    _note_inland(names, outlines, dialogue.notes)
    zones = [
        {"name": name, "geometry": zone_outlines.as_geometry(outline), **effect}
        for name, outline, effect in zip(names, outlines, effects, strict=True)
        if effect is not None
    ]
    if not zones:
        raise InputError("No zone is left. Give each a cost_factor, or mark it as closed.")
    read = checked({"landings": [], "zones": zones}).zones
    if flat := [quoted(zone.name) for zone in read if area_of(zone.polygons).is_empty]:
        raise InputError(
            f"The outline of {listing(flat, 3)} holds no area, since its corners lie in a line. "
            "Correct or remove it."
        )
    return [dict(zone) for zone in read]


def write_zones(zones: Iterable[Zone]) -> bytes:
    """Return zones as GeoJSON that reads back or, if there are none, an example of one."""
    written = [zone_feature(zone) for zone in zones] or [TEMPLATE]
    collection = {"type": "FeatureCollection", "features": written}
    return json.dumps(collection, ensure_ascii=False).encode()


def zone_feature(zone: Zone) -> dict[str, Any]:
    """Return a zone as a GeoJSON feature, with no geometry if it holds no area.

    As RFC 7946 and KML ask, it is cut at the antimeridian, and its rings are closed and do not
    cross. Outlines run anticlockwise, and holes clockwise.
    """
    area = area_of(zone.polygons)
    parts = [[[corner[:2] for corner in ring] for ring in rings] for rings in zone.polygons]
    polygons = [shapely.Polygon(outline, holes) for outline, *holes in parts]
    drawn = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    if drawn.is_valid and drawn.equals(area):
        area = drawn  # It keeps the user's own order of corners.
    area = shapely.segmentize(area, zone_outlines.SAFE_EDGE_DEGREES)
    geometry = None if area.is_empty else shapely.geometry.mapping(shapely.orient_polygons(area))
    properties = zone.model_dump(exclude={"geometry"}, exclude_defaults=True)
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _with_closed_lines_filled(layer: Layer, dialogue: Dialogue) -> Layer:
    """Take a line that ends where it starts for the area inside it, as a boundary is drawn."""
    listed = []
    for feature in layer.features:
        lines = [line for shape in feature.shapes_of(LINE_TYPES) for line in _lines(shape)]
        if lines and all(map(_is_closed, lines)) and not _is_area(feature):
            dialogue.note("Lines that end where they start were read as the areas inside them.")
            area = {"type": "MultiPolygon", "coordinates": [[line] for line in lines]}
            feature = feature._replace(shapes=[area])
        listed.append(feature)
    return layer._replace(features=listed)


def _lines(shape: Shape) -> list[Any]:
    coordinates = shape.get("coordinates")
    if shape["type"] == "MultiLineString" and isinstance(coordinates, list | tuple):
        return list(coordinates)
    return [coordinates]


def _is_closed(line: Any) -> bool:
    try:
        first, last = (np.array(line[end][:2], float) for end in (0, -1))
        return len(line) > 3 and np.array_equal(first, last)
    except (LookupError, TypeError, ValueError, OverflowError):
        return False


def _is_area(feature: Feature) -> bool:
    return bool(feature.shapes_of(AREA_TYPES))


def _name(area: Feature, number: int, dialogue: Dialogue) -> str:
    given = features.name_of(area, dialogue)[: 10 * MAX_NAME]
    printable = "".join(letter if letter.isprintable() else " " for letter in given)
    return " ".join(printable.split())[:MAX_NAME] or f"Zone {number}"


def _note_inland(names: list[str], outlines: list[zone_outlines.Outline], notes: list[str]) -> None:
    """Point out zones far from any sea. One may be meant, to close an overland crossing."""
    inland = []
    for name, outline in zip(names, outlines):
        corners = np.vstack([rings[0] for rings in outline])
        lon, lat = np.linspace(corners.min(axis=0), corners.max(axis=0), _LOOKS_A_SIDE).T
        if not coast.is_ocean(lon[None, :], lat[:, None]).any():
            inland.append(quoted(name))
    if inland:
        notes.append(
            f"No sea was found in {listing(inland, 3)}. "
            "Check the coordinate system, and that longitude comes before latitude."
        )
