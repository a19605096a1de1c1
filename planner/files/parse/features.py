"""Named points from GeoJSON and KML."""

import io
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree

from planner.errors import InputError
from planner.files.parse import decoding, headings
from planner.units import count

MAX_CATALOGUE = 100_000


class Entry(NamedTuple):
    """A landing as a file gives it, before its text is understood."""

    where: str
    name: str
    lat: str
    lon: str
    country: str = ""


def check_count(places: int) -> None:
    if places > MAX_CATALOGUE:
        raise InputError(
            f"The file lists more than {MAX_CATALOGUE:,} places. Keep only those that you need."
        )


def geojson_features(document: Any) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Yield the properties and the geometry of each feature, and of each member of a collection of geometries."""
    features = document if isinstance(document, list) else [document]
    if isinstance(document, dict) and "features" in document:
        features = document["features"]
    if not isinstance(features, list) or not all(
        isinstance(each, dict) and "type" in each for each in features
    ):
        raise InputError("The JSON is not GeoJSON. Save it as a GeoJSON FeatureCollection.")
    for feature in features:
        properties, geometry = feature.get("properties"), feature.get("geometry", feature)
        members = geometry.get("geometries") if isinstance(geometry, dict) else None
        for member in members if isinstance(members, list) else [geometry]:
            yield (
                properties if isinstance(properties, dict) else {},
                member if isinstance(member, dict) else {},
            )


def stated_crs(document: Any) -> str:
    """Return the EPSG code that old-style GeoJSON states, unless it is plain longitude and latitude."""
    found = isinstance(document, dict) and re.search(
        r"EPSG[:/0]+(\d{4,6})", str(document.get("crs"))[:500]
    )
    return found[1] if found and found[1] != "4326" else ""


def name_among(properties: dict[str, Any]) -> str:
    texts = {
        key: str(value) for key, value in properties.items() if isinstance(value, str | int | float)
    }
    column = headings.name_column(list(texts))
    return "" if column is None else list(texts.values())[column]


def geojson_points(document: Any, notes: list[str]) -> list[Entry]:
    entries, others = [], 0
    for number, (properties, geometry) in enumerate(geojson_features(document), 1):
        points = geometry.get("coordinates")
        if geometry.get("type") not in ("Point", "MultiPoint"):
            others += 1
            continue
        for point in (
            points
            if geometry["type"] == "MultiPoint" and isinstance(points, list) and points
            else [points]
        ):
            lon, lat = (
                [*("?" if each is None else str(each) for each in point[:2]), "?", "?"][:2]
                if isinstance(point, list)
                else "??"
            )
            entries.append(Entry(f"Feature {number}", name_among(properties), lat, lon))
            check_count(len(entries))
    return _noting(entries, others, notes)


def kml_points(text: str, notes: list[str]) -> list[Entry]:
    entries: list[Entry] = []
    others = depth = number = 0
    if text.count("<") > decoding.MAX_VALUES:
        raise InputError(
            f"The KML holds more than {decoding.MAX_VALUES:,} tags. Keep only the points that you need."
        )
    try:
        for event, element in ElementTree.iterparse(
            io.StringIO(re.sub(r"^\s*(<\?xml[^>]*>)?", "", text)), ("start", "end")
        ):
            depth += 1 if event == "start" else -1
            if depth > decoding.MAX_NESTING:
                raise InputError(
                    f"The KML is nested more than {decoding.MAX_NESTING} levels deep. Flatten its folders."
                )
            if event == "end" and element.tag.rpartition("}")[2] == "Placemark":
                number += 1
                data = {
                    each.get("name"): each.findtext("{*}value", each.text)
                    for each in element.iter()
                    if each.get("name")
                }
                name = element.findtext("{*}name") or name_among(data)
                points = element.findall(".//{*}Point")
                others += not points
                for point in points:
                    lon, lat, *more = f"{point.findtext('{*}coordinates', '')},?".split(",")
                    entries.append(
                        Entry(
                            f"Placemark {number}",
                            name,
                            "?" if len(more) > 2 else lat.strip(),
                            lon.strip(),
                        )
                    )
                element.clear()
                check_count(len(entries))
    except DefusedXmlException:
        raise InputError(
            "The KML declares entities of its own, which are not read. Save it again without."
        ) from None
    except ParseError as error:
        raise InputError(
            f"The file is not valid KML: {error}. Correct it there, or save it again."
        ) from None
    return _noting(entries, others, notes)


def _noting(entries: list[Entry], others: int, notes: list[str]) -> list[Entry]:
    if not entries:
        raise InputError(
            "The file holds no points. Landings are read from points, not from lines or areas."
        )
    if others:
        notes.append(f"Left out {count(others, 'feature')} with no point, such as lines and areas.")
    return entries
