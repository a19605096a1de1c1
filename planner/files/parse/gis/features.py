"""The points and areas of a GIS file: which layers hold them, and what each is called."""

import functools
import math
import re
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from planner.errors import InputError, quoted
from planner.files.parse import headings, projections
from planner.files.parse.gis.formats import read_layers
from planner.files.parse.gis.layer import (
    AREA_TYPES,
    LINE_TYPES,
    MAX_FEATURES,
    POINT_TYPES,
    Feature,
    Layer,
)
from planner.files.parse.questions import Dialogue
from planner.units import count, listing

MAX_CATALOGUE = MAX_FEATURES
NAME_FIELD = "name field"  # the key of the answer that says which attribute holds the names
UNIT_KIND = "branching unit"  # the `kind` of the points in Landfall's exports that are not landings
_ALL_LAYERS = "All of them"
_DECIMALS = 7  # of a degree: about a centimetre
# Words that may stand before or after "name" in a key with no space, as in SITENAME.
_JOINED_NAME = re.compile(
    r"(site|port|geo|place|feature|feat|obj|station|stn|landing|city|town|area|zone|loc|location"
    r"|full|short|long|orig|display|point|node|facility|fac)?(name|nam|nm)(en|eng|ascii|\d)?"
)


class Entry(NamedTuple):
    """A landing as a file gives it, before its text is understood."""

    where: str
    name: str
    lat: str
    lon: str
    country: str = ""
    address: str = ""  # of a placemark with no point
    system: str = ""  # the coordinate system that a table states for it, unless plain WGS84


class Points(NamedTuple):
    entries: list[Entry]
    crs_stated: bool  # If so, the entries have been converted to WGS84 degrees.
    name_fields: tuple[str, ...]  # the attributes that could hold the names
    name_field: str  # the one that does, if any


def check_count(places: int) -> None:
    if places > MAX_CATALOGUE:
        raise InputError(
            f"The file lists more than {MAX_CATALOGUE:,} places. Keep only those that you need."
        )


def read_points(data: bytes, dialogue: Dialogue) -> Points | None:
    """Return the points of a GIS file, or None if it is some other kind of file."""
    layers = read_layers(data, dialogue.notes)
    if layers is None:
        return None
    with_points = [layer for layer in layers if any(map(_is_place, layer.features))]
    if not with_points:
        raise InputError(
            "The file holds no points. Landings are read from points, not from lines, areas or "
            "their labels."
        )
    chosen = choose_layers(with_points, "landings", dialogue)
    features = [feature for layer in chosen for feature in layer.features]
    places = [feature for feature in features if _is_place(feature)]
    _note_left_out(features, len(places), dialogue.notes)

    entries = [entry for layer in chosen for entry in _entries(layer, dialogue)]
    crs_stated = all(layer.crs for layer in chosen)
    return Points(entries, crs_stated, *name_fields(places, dialogue))


def choose_layers(layers: list[Layer], wanted: str, dialogue: Dialogue) -> list[Layer]:
    """Return the layers to read, of those that could hold the `wanted` landings or zones."""
    if len(layers) == 1:
        return layers
    labelled: dict[str, Layer] = {}
    for number, layer in enumerate(layers, 1):
        label = quoted(layer.name)[1:-1]
        if not label or label in labelled:
            label = f"{label} (layer {number})".strip()
        labelled[label] = layer
    answer = next((label for label in labelled if label.casefold() == wanted), None)
    answer = answer or dialogue.ask(
        "layer",
        f"The file has {len(layers)} layers that could hold {wanted}: {listing(list(labelled))}.",
        "Export the one that you need.",
        "Which should be read?",
        *labelled,
        _ALL_LAYERS,
    )
    if answer == _ALL_LAYERS:
        return layers
    dialogue.notes.append(f"Read the layer {quoted(answer)} alone.")
    return [labelled[answer]]


def name_of(feature: Feature, dialogue: Dialogue) -> str:
    """Return a feature's name, from the attribute that the user chose or that looks like one."""
    texts = _texts(feature)
    field = dialogue.answers.get(NAME_FIELD) or _name_field(_kinds(feature))
    return str(texts.get(field, ""))


def name_fields(features: list[Feature], dialogue: Dialogue) -> tuple[tuple[str, ...], str]:
    """Return the attributes that could hold the names, and the one that mostly does."""
    sample = [_kinds(feature) for feature in features[:: len(features) // 200 + 1]]
    fields = tuple(dict.fromkeys(field for kinds in sample for field, _ in kinds))
    ((usual, _),) = Counter(map(_name_field, sample)).most_common(1)
    return fields, dialogue.answers.get(NAME_FIELD) or usual


def _texts(feature: Feature) -> dict[str, Any]:
    return {
        key: value
        for key, value in feature.attributes.items()
        if isinstance(value, str | int | float) and value != ""
    }


def _kinds(feature: Feature) -> tuple[tuple[str, bool], ...]:
    """Return each attribute that could be a name, and whether it is a number."""
    return tuple((key, not isinstance(value, str)) for key, value in _texts(feature).items())


@functools.lru_cache(256)
def _name_field(kinds: tuple[tuple[str, bool], ...]) -> str:
    keys = [key for key, _ in kinds]
    spaced = list(keys)
    for at, key in enumerate(keys):
        joined = _JOINED_NAME.fullmatch(re.sub(r"[\W_]", "", key[:40]).lower())
        if joined and key.lower() != "name":
            spaced[at] = "site name"
    column = headings.name_column(
        spaced, [at for at, (_, is_number) in enumerate(kinds) if is_number]
    )
    return "" if column is None else keys[column]


def _is_place(feature: Feature) -> bool:
    if feature.attributes.get("kind") == UNIT_KIND:
        return False
    if feature.shapes_of((*LINE_TYPES, *AREA_TYPES)):
        return False  # A point beside a line or an area only carries its label.
    return bool(feature.address or feature.shapes_of(POINT_TYPES))


def _note_left_out(features: list[Feature], places: int, notes: list[str]) -> None:
    if places == len(features):
        return
    units = sum(feature.attributes.get("kind") == UNIT_KIND for feature in features)
    if units:
        notes.append(f"Left out {count(units, 'branching unit')}.")
    unplaced = [each.where for each in features if not each.shapes and not each.address]
    if unplaced:
        notes.append(
            f"Left out {count(len(unplaced), 'feature')} with no position: {listing(unplaced, 3)}."
        )
    if others := len(features) - places - units - len(unplaced):
        notes.append(f"Left out {count(others, 'feature')} with a line or an area.")


def _entries(layer: Layer, dialogue: Dialogue) -> list[Entry]:
    entries = []
    for feature in filter(_is_place, layer.features):
        name = name_of(feature, dialogue)
        if feature.address:
            entries.append(Entry(feature.where, name, "", "", address=feature.address))
        for position in _positions(feature):
            lon, lat = _as_text(position)
            entries.append(Entry(feature.where, name, lat, lon))
        check_count(len(entries))
    if layer.crs:
        return _in_degrees(entries, layer.crs, dialogue)
    return entries


def _positions(feature: Feature) -> list[Any]:
    positions: list[Any] = []
    for shape in feature.shapes_of(POINT_TYPES):
        coordinates = shape.get("coordinates")
        if shape["type"] == "MultiPoint" and isinstance(coordinates, list | tuple) and coordinates:
            positions.extend(coordinates)
        else:
            positions.append(coordinates)
    return positions


def _as_text(position: Any) -> list[str]:
    """Return x and y as text, with "?" for one that is missing."""
    given = position[:2] if isinstance(position, list | tuple) else []
    texts = ["?" if value in (None, "") else str(value) for value in given]
    return [*texts, "?", "?"][:2]


def _in_degrees(entries: list[Entry], stated: str, dialogue: Dialogue) -> list[Entry]:
    crs = projections.stated_crs(stated, dialogue)
    if projections.is_plain_degrees(crs):
        return entries
    x = np.array([_number(entry.lon) for entry in entries])
    y = np.array([_number(entry.lat) for entry in entries])
    readable = np.isfinite(x) & np.isfinite(y)
    if not projections.should_convert(crs, x[readable], y[readable], dialogue):
        return entries
    dialogue.notes.append(projections.conversion_note(crs))
    lon, lat = np.round(projections.to_degrees(crs, x, y), _DECIMALS).tolist()
    return [
        entry._replace(lon=_finite_text(lon[at]), lat=_finite_text(lat[at]))
        for at, entry in enumerate(entries)
    ]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _finite_text(degrees: float) -> str:
    return str(degrees) if math.isfinite(degrees) else "?"
