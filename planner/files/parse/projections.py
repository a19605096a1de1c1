"""Coordinate systems: understand the one that a file states, or ask for it, and convert."""

import importlib.util
import os
import re
from pathlib import Path

import numpy as np
import pyproj
from numpy.typing import ArrayLike
from pyproj.exceptions import ProjError

from planner.errors import InputError, quoted
from planner.files.parse.questions import Dialogue

_PLAIN_DEGREES = ("WGS 84", "WGS 84 (CRS84)", "GCS_WGS_1984")
# How a system names a file that PROJ would open, in PROJ's own syntax and in well-known text.
_NAMES_A_FILE = re.compile(r"(?i)(grids|init|file|model)\s*=|PARAMETERFILE")


def _ignore_other_programs_settings() -> None:
    """Keep PROJ offline, and on the database that came with it.

    PostGIS and others leave variables that point to a database of another version, which rasterio
    prefers to its own. A rasterio with none of its own, as conda builds it, needs the variables.
    """
    os.environ["PROJ_NETWORK"] = "OFF"
    pyproj.network.set_network_enabled(False)
    rasterio = importlib.util.find_spec("rasterio")
    if rasterio and rasterio.origin and Path(rasterio.origin).with_name("proj_data").is_dir():
        for variable in ("PROJ_DATA", "PROJ_LIB", "GDAL_DATA"):
            os.environ.pop(variable, None)


_ignore_other_programs_settings()  # rasterio reads them as it loads, which is always after this.


def parse_crs(text: str) -> pyproj.CRS | None:
    """Return the system that a code or well-known text stands for, if it is one on the Earth.

    >>> parse_crs("32631").name, parse_crs("nonsense")
    ('WGS 84 / UTM zone 31N', None)
    """
    text = text.strip()
    if code := re.fullmatch(r"(?i)(?:EPSG|ESRI)?[: ]*(\d{4,6})", text):
        spellings = [f"EPSG:{code[1]}", f"ESRI:{code[1]}"]
    elif _NAMES_A_FILE.search(text):
        return None
    elif re.search(r"[\[:=]", text):
        spellings = [text]
    else:
        return None  # PROJ would take bare words for whatever system has a name like them.
    for spelling in spellings:
        try:
            crs = pyproj.CRS(spelling)
        except (ProjError, ValueError):
            continue
        # PROJJSON and the older well-known text have their own ways to name a file.
        if (crs.is_geographic or crs.is_projected) and not _NAMES_A_FILE.search(crs.to_wkt()):
            return crs
    return None


def stated_crs(text: str, dialogue: Dialogue) -> pyproj.CRS:
    """Return the system that a file states, and ask for it if that cannot be understood."""
    cause = f"The file's coordinate system, {quoted(text)}, is not a known one."
    return parse_crs(text) or ask_crs(cause, dialogue)


def ask_crs(cause: str, dialogue: Dialogue, key: str = "crs") -> pyproj.CRS:
    answer = dialogue.ask(
        key,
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
