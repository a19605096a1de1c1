"""Coordinate systems: understand the one that a file states, or ask for it, and convert."""

import re

import numpy as np
import pyproj
from numpy.typing import ArrayLike
from pyproj.exceptions import ProjError

from planner.errors import InputError, quoted
from planner.files.parse.questions import Dialogue

_PLAIN_DEGREES = ("WGS 84", "WGS 84 (CRS84)", "GCS_WGS_1984")


def parse_crs(text: str) -> pyproj.CRS | None:
    """Return the system that a code or well-known text stands for, if it is one on the Earth.

    >>> parse_crs("32631").name, parse_crs("nonsense")
    ('WGS 84 / UTM zone 31N', None)
    """
    text = text.strip()
    if code := re.fullmatch(r"(?i)(?:EPSG|ESRI)?[: ]*(\d{4,6})", text):
        spellings = [f"EPSG:{code[1]}", f"ESRI:{code[1]}"]
    elif re.search(r"(?i)grids\s*=|init\s*=|file\s*=|PARAMETERFILE", text):
        return None  # PROJ would open the file that it names.
    elif re.search(r"[\[:=]", text):
        spellings = [text]
    else:
        return None  # PROJ would take bare words for whatever system has a name like them.
    for spelling in spellings:
        try:
            crs = pyproj.CRS(spelling)
        except (ProjError, ValueError):
            continue
        if crs.is_geographic or crs.is_projected:
            return crs
    return None


def stated_crs(text: str, dialogue: Dialogue) -> pyproj.CRS:
    """Return the system that a file states, and ask for it if that cannot be understood."""
    cause = f"The file's coordinate system, {quoted(text)}, is not a known one."
    return parse_crs(text) or ask_crs(cause, dialogue)


def ask_crs(cause: str, dialogue: Dialogue) -> pyproj.CRS:
    answer = dialogue.ask(
        "crs",
        cause,
        "Export the file in WGS84 latitude and longitude.",
        "What is the EPSG code of its coordinate system? UTM zone 31 north, for one, is 32631.",
    )
    if crs := parse_crs(answer):
        return crs
    raise InputError(
        f"{quoted(answer)} is not a known EPSG code. Export the file in WGS84 degrees."
    )


def is_plain_degrees(crs: pyproj.CRS) -> bool:
    return crs.is_geographic and crs.name in _PLAIN_DEGREES


def transformer(crs: pyproj.CRS) -> pyproj.Transformer:
    """Return the conversion from x and y in a system to WGS84 longitude and latitude."""
    try:
        return pyproj.Transformer.from_crs(crs.to_2d(), 4326, always_xy=True)
    except ProjError:
        raise InputError(
            f"The coordinate system {quoted(crs.name)} cannot be converted. "
            "Export the file in WGS84 degrees."
        ) from None


def to_degrees(crs: pyproj.CRS, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Return longitudes and latitudes. They are infinite where the system does not reach."""
    return transformer(crs).transform(np.asarray(x, float), np.asarray(y, float))


def conversion_note(crs: pyproj.CRS) -> str:
    return f"Converted from {quoted(crs.name, 80)[1:-1]} to WGS84 degrees."


def should_convert(crs: pyproj.CRS, x: np.ndarray, y: np.ndarray, dialogue: Dialogue) -> bool:
    """Return whether to convert from a stated system. Ask if its metres look like degrees.

    A file often keeps the label of the projection that it was converted from.
    """
    if not crs.is_projected or not len(x) or abs(x).max() > 360 or abs(y).max() > 90:
        return True
    as_degrees = "They are degrees"
    answer = dialogue.ask(
        "degrees",
        f"The file says that it is in {quoted(crs.name)}, but its coordinates look like degrees.",
        "Export it again in WGS84 degrees.",
        "Which is right?",
        as_degrees,
        "Convert them as the file says",
    )
    return answer != as_degrees
