"""The coordinate system that a table states for each row: a datum, an EPSG code or a UTM zone.

A column counts only if its heading and its values both say so. "Datum" also heads dates and tide
levels, and "Zone" anything at all.
"""

import functools
import re

import pyproj
from pyproj.crs.coordinate_operation import UTMConversion
from pyproj.enums import PJType

from planner.errors import quoted
from planner.files.parse import projections
from planner.files.parse.coordinates import angle
from planner.files.parse.headings import has, vocabulary, words
from planner.files.parse.landings.axis_columns import MOSTLY
from planner.files.parse.landings.landing_layout import LandingColumns
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import Table
from planner.files.parse.tables.sheets import Row
from planner.units import listing

WGS84 = "EPSG:4326"
UTM_EASTINGS_M = (100_000, 900_000)
BAND_S_NORTHINGS_M = (3_540_000, 4_440_000)  # UTM's latitude band S runs from 32° to 40° north.

_CODES = vocabulary("crs srs srid epsg")
_OF_POSITIONS = vocabulary("geodetic horizontal")
_PERHAPS_A_SYSTEM = _CODES | vocabulary("datum nad system projection reference")
_ZONE = vocabulary("zone zona utm utmzone huso fuso fuseau")
_UTM = vocabulary("utm utmzone")
_ZONE_CELL = re.compile(
    r"(?:UTM)? ?(?:zone)? ?(?P<number>0?[1-9]|[1-5]\d|60)(?:\.0)? ?"
    r"(?P<letter>[C-X]?)(?:orth|outh)?",
    re.I,
)
_ZONE_IN_TEXT = re.compile(r"UTM[ _]?(?:zone)?[ _]?\d\d?(?: ?[C-X](?:orth|outh)?\b)?", re.I)
_CODE = re.compile(r"EPSG\W{0,2}(\d{4,5})\b", re.I)
_MAX_DATUM_WORDS = 5  # as in "North American Datum of 1927"


def stated_systems(
    table: Table,
    rows: list[Row],
    layout: LandingColumns,
    lats: list[str],
    lons: list[str],
    dialogue: Dialogue,
) -> list[str]:
    """Return each row's system in a form that PROJ knows, or "" if the table states none."""
    if not layout.has_positions:
        return [""] * len(rows)
    headings = f"{table.heading(layout.lat.degrees)}; {table.heading(layout.lon.degrees)}"
    titles = "; ".join(" ".join(row.cells) for row in table.titles)
    taken = {*layout.lat.used, *layout.lon.used}
    free = [column for column in table.columns if column not in taken]
    system_column = next((each for each in free if _holds_systems(table, each)), None)
    zone_column = next((each for each in free if _holds_zones(table, each)), None)

    systems = []
    for row, lat, lon in zip(rows, lats, lons):
        cell = row.cell(system_column)
        # A heading speaks of its own column, so it outranks what is said of the row or the table.
        system = _system_in(headings)
        if cell and not system:
            system = _cell_system(table.heading(system_column), cell) or _asked(cell, dialogue)
        system = system or _title_system(titles, dialogue)
        zone = row.cell(zone_column) or _zone_in(f"{headings}; {cell}; {titles}")
        if zone and (northing_m := _northing_m(lat, lon)):
            is_utm = has(table.heading(zone_column), _UTM) or has(headings, _UTM)
            system = _in_zone(system, zone, northing_m, is_utm, dialogue)
        systems.append("" if system == WGS84 else system)
    return systems


def _holds_systems(table: Table, column: int) -> bool:
    heading = table.heading(column)
    if has(heading, _OF_POSITIONS) and "datum" in words(heading):
        return True  # It can mean nothing else, so a value that is not known is asked about.
    return has(heading, _PERHAPS_A_SYSTEM) and (
        table.share(column, lambda cell: _cell_system(heading, cell)) >= MOSTLY
    )


def _holds_zones(table: Table, column: int) -> bool:
    return has(table.heading(column), _ZONE) and table.share(column, _ZONE_CELL.fullmatch) > MOSTLY


@functools.lru_cache(256)
def _cell_system(heading: str, cell: str) -> str:
    """Return the system that a cell names, which its heading may complete: 27 under "NAD"."""
    cell = cell.removesuffix(".0")
    if cell.isdigit() and has(heading, _CODES | _OF_POSITIONS):
        return _system_in(f"EPSG:{cell}")
    if cell.isdigit():
        return _system_in(f"NAD{cell}") if "nad" in words(heading) else ""
    if has(heading, _CODES) and (crs := projections.parse_crs(cell)):
        return crs.srs
    by_name_alone = _datums().get(_key(cell), "") if "datum" in words(heading) else ""
    return _system_in(cell) or by_name_alone or (WGS84 if _zone_in(cell) else "")


def _asked(cell: str, dialogue: Dialogue) -> str:
    cause = f"The datum or coordinate system {quoted(cell)} is not a known one."
    return projections.ask_crs(cause, dialogue, key=f"crs {cell}").srs


def _title_system(titles: str, dialogue: Dialogue) -> str:
    if len(mentioned := _systems_in(titles)) < 2:
        return "".join(mentioned)
    choices = {pyproj.CRS(system).name: system for system in mentioned}
    cause = f"The table's title mentions {listing(list(choices))}."
    fix = "Name the right one in the headings of the positions."
    return choices[dialogue.ask("title crs", cause, fix, "Which are the positions in?", *choices)]


def _system_in(text: str) -> str:
    return next(iter(_systems_in(text)), "")


@functools.lru_cache(256)
def _systems_in(text: str) -> tuple[str, ...]:
    """Return the systems that text mentions. A datum needs its year, since "Tokyo" is one too.

    >>> _systems_in("From Lat_ED50 to the North American Datum of 1927, in Tokyo 2020")
    ('EPSG:4230', 'EPSG:4267')
    """
    if (code := _CODE.search(text)) and projections.parse_crs(code[1]):
        return (f"EPSG:{code[1]}",)
    systems = []
    found = re.findall(r"[^\W\d_]+|\d+", text[:2000])
    for end, year in enumerate(found):
        if not (year.isdigit() and len(year) in (2, 4)):
            continue
        for start in range(max(0, end - _MAX_DATUM_WORDS), end):
            name = [word for word in found[start:end] if word.lower() != "of"]
            initials = "".join(word[0] for word in name) if "datum" in _key("".join(name)) else ""
            spellings = filter(None, ("".join(name), initials))
            systems += [_datums().get(_key(spelling + year), "") for spelling in spellings]
    return tuple(dict.fromkeys(filter(None, systems)))


def _key(name: str) -> str:
    """Return a datum's name without its punctuation or its century: "OSGB 1936" is "osgb36"."""
    return re.sub(r"19(?=\d\d$)", "", re.sub(r"[\W_]", "", name).lower())


@functools.cache
def _datums() -> dict[str, str]:
    known = pyproj.database.query_crs_info("EPSG", PJType.GEOGRAPHIC_2D_CRS)
    return {_key(each.name): f"EPSG:{each.code}" for each in known} | {
        _key("World Geodetic System 1984"): WGS84
    }


@functools.lru_cache(256)
def _zone_in(text: str) -> str:
    found = _ZONE_IN_TEXT.search(text)
    return found[0].replace("_", " ") if found else ""


def _northing_m(lat: str, lon: str) -> float | None:
    """Return a row's northing, if its figures could be UTM's. Degrees may stand beside a zone."""
    north, east = angle(lat), angle(lon)
    if north and east and UTM_EASTINGS_M[0] <= east.degrees <= UTM_EASTINGS_M[1]:
        return north.degrees
    return None


def _in_zone(system: str, zone: str, northing_m: float, is_utm: bool, dialogue: Dialogue) -> str:
    """Return a UTM zone on the datum of `system`. Its letter is a hemisphere or a latitude band."""
    parts = _ZONE_CELL.fullmatch(zone)
    if not parts:
        return system
    letter = parts["letter"].upper()
    could_be_band_s = zone[-1] in "Ss" and (
        BAND_S_NORTHINGS_M[0] <= northing_m <= BAND_S_NORTHINGS_M[1]
    )
    if letter and not could_be_band_s:
        return _utm(system, int(parts["number"]), "S" if letter < "N" or letter == "S" else "N")
    hemispheres = {"UTM zones north of the equator": "N", "UTM zones south of the equator": "S"}
    answer = dialogue.ask(
        f"utm {letter}",
        f"The table gives zones such as {quoted(zone)}, which leaves the hemisphere open.",
        "Write each as a UTM zone with its hemisphere, such as “31 North”.",
        "What are they?",
        *hemispheres,
        *([] if is_utm else ["Not UTM zones"]),
    )
    if answer not in hemispheres:
        return system
    return _utm(system, int(parts["number"]), hemispheres[answer])


@functools.lru_cache(256)
def _utm(system: str, zone: int, hemisphere: str) -> str:
    stated = pyproj.CRS(system or WGS84)
    if stated.is_projected:
        return system
    name = f"{stated.name} / UTM zone {zone}{hemisphere}"
    conversion = UTMConversion(str(zone), hemisphere)
    return pyproj.crs.ProjectedCRS(conversion, name, geodetic_crs=stated.to_2d()).to_wkt()
