"""GeoJSON, from a parsed document.

GDAL is not used, since it would fetch a coordinate system that the file gives as an address.
"""

import re
from typing import Any

from planner.errors import InputError
from planner.files.parse.gis.layer import (
    AREA_TYPES,
    LINE_TYPES,
    POINT_TYPES,
    Feature,
    Layer,
    check_feature_count,
    members,
)

_TYPES = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    *LINE_TYPES,
    *POINT_TYPES,
    *AREA_TYPES,
)
_MAX_CRS_LETTERS = 5000


def is_geojson(document: Any) -> bool:
    if isinstance(document, list):
        return any(_is_object(each) for each in document)
    if isinstance(document, dict) and isinstance(document.get("features"), list):
        return _is_object(document) or is_geojson(document["features"])
    return _is_object(document)


def read_layer(document: Any, name: str) -> Layer:
    """Read a collection, a list of features, one feature or a bare geometry."""
    listed = document
    if isinstance(document, dict):
        listed = document.get("features", [document])
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        raise InputError("The JSON is not GeoJSON. Save it as a GeoJSON FeatureCollection.")
    check_feature_count(len(listed))

    features = []
    for number, feature in enumerate(listed, 1):
        attributes = feature.get("properties")
        if not isinstance(attributes, dict):
            attributes = {}
        shapes = members(feature.get("geometry", feature))
        features.append(Feature(f"Feature {number}", attributes, shapes))
    return Layer(name, features, _stated_crs(document))


def _is_object(value: Any) -> bool:
    if not isinstance(value, dict) or value.get("type") not in _TYPES:
        return False
    # A plain record may have a `type` of "Point" too.
    return not value.keys().isdisjoint(("features", "geometry", "geometries", "coordinates"))


def _stated_crs(document: Any) -> str:
    """Return the `crs` member of the 2008 standard. It may be a name, a code or an address."""
    crs = document.get("crs") if isinstance(document, dict) else None
    if not crs:
        return ""
    if isinstance(crs, dict) and isinstance(crs.get("properties"), dict):
        stated = crs["properties"]
        if "code" in stated:
            return f"EPSG:{stated['code']}"
        crs = stated.get("name") or stated.get("href") or stated
    text = str(crs)[:_MAX_CRS_LETTERS]
    if "[" in text:  # Well-known text also names the codes of its parts.
        return text
    if re.search(r"CRS:?84", text):
        return "EPSG:4326"
    if code := re.search(r"(?i)(EPSG|ESRI)\b.*?(\d{4,6})(?![\d.])", text):
        return f"{code[1].upper()}:{code[2]}"
    return text
