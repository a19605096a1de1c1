"""Zones from GeoJSON."""

import json
from collections.abc import Iterable
from typing import Any

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.features import geojson_features, name_among
from planner.scenario.model import Zone
from planner.scenario.parts import MAX_NAME
from planner.units import count

TEMPLATE = {
    "type": "Feature",
    "properties": {"name": "Fishing ground", "cost_factor": 2},
    "geometry": {"type": "Polygon", "coordinates": [[[4, 40], [6, 40], [6, 41], [4, 41], [4, 40]]]},
}


def read_zones(data: bytes, dialogue: decoding.Dialogue) -> list[dict[str, Any]]:
    """Return zones as a scenario holds them. One that does not say what it is comes in closed."""
    zones, others, unsaid = list[dict[str, Any]](), 0, 0
    for properties, geometry in geojson_features(
        decoding.parse_json(decoding.decode(data, dialogue.notes))
    ):
        if geometry.get("type") not in ("Polygon", "MultiPolygon"):
            others += 1
            continue
        said = {key.casefold(): value for key, value in properties.items() if value is not None}
        effect: dict[str, Any] = {
            key: said[key] for key in ("closed", "cost_factor") if key in said
        }
        unsaid += not effect
        name = " ".join(name_among(properties).split())[:MAX_NAME] or f"Zone {len(zones) + 1}"
        shape = {key: geometry.get(key) for key in ("type", "coordinates")}
        zones.append({"name": name, "geometry": shape, **(effect or {"closed": True})})
    if not zones:
        raise InputError(
            "The file holds no areas. Zones are read from GeoJSON polygons and multipolygons."
        )
    if others:
        dialogue.notes.append(f"Left out {count(others, 'feature')} with no area.")
    if unsaid:
        dialogue.notes.append(
            f"Took {count(unsaid, 'zone')} with no cost_factor as closed. You can change that after."
        )
    return zones


def write_zones(zones: Iterable[Zone]) -> bytes:
    """Return zones as GeoJSON that reads back or, if there are none, an example of one."""
    features = [
        {
            "type": "Feature",
            "properties": zone.model_dump(exclude={"geometry"}, exclude_defaults=True),
            "geometry": zone.geometry.model_dump(),
        }
        for zone in zones
    ]
    return json.dumps(
        {"type": "FeatureCollection", "features": features or [TEMPLATE]}, ensure_ascii=False
    ).encode()
