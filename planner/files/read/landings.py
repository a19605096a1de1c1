"""Read landings from any supported file, check them against the world, and say what was done."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Any

from planner.earth import gazetteer
from planner.errors import InputError, quoted
from planner.files.check import position_units, positions
from planner.files.check.names import NameFinder
from planner.files.check.site import MAX_CHECKED_ONE_BY_ONE, Site, read_each
from planner.files.parse.coordinates import Angle, angle
from planner.files.parse.gis import features
from planner.files.parse.gis.features import Entry
from planner.files.parse.landings.landing_table import TableEntries, table_entries
from planner.files.parse.landings.position_texts import UNREAD_POSITION
from planner.files.parse.questions import Dialogue, Inference
from planner.files.parse.tables.table_files import read_sheets
from planner.scenario.edits import numbered
from planner.scenario.entries import Landing
from planner.scenario.parts import MAX_NAME
from planner.units import count, listing

SAME_PLACE_DECIMALS = 3  # of a degree: about 100 m
SAME_PLACE_KM = 0.1
TEMPLATE: list[list[Any]] = [
    ["name", "lat", "lon"],
    ["Marseille", 43.297, 5.359],
    ["Algiers", 36.761, 3.074],
]

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\u200b\ufeff]")


def read_landings(data: bytes, dialogue: Dialogue) -> list[Landing]:
    found = _entries(data, dialogue)
    features.check_count(len(found.entries))
    finder = NameFinder(dialogue)
    sites = _sites(found.entries, finder, dialogue)

    unit = position_units.RADIANS if found.in_radians else position_units.DEGREES
    sites = positions.without_zeros(sites, dialogue)
    sites = position_units.from_stated_projections(sites, dialogue)
    sites = position_units.in_degrees(sites, unit, dialogue)
    if found.order_is_open:
        sites = positions.in_settled_order(sites, dialogue)
    sites = positions.checked_as_a_whole(sites, dialogue)
    sites = read_each(sites, _on_earth, dialogue)
    sites = _without_repeats(sites, dialogue)
    sites = positions.checked_one_by_one(sites, dialogue)
    sites = finder.without_strays(sites)

    if not sites:
        raise InputError(
            "The file lists no landings. Give it one a row, under the header name, lat, lon."
        )
    finder.note(sites)
    if any(site.lon > 180 for site in sites):
        dialogue.note("Longitudes above 180° were read as west of Greenwich.")
    sites = position_units.from_stated_datums(sites, dialogue)
    names = _different_names(sites, dialogue)
    return [Landing(name=name, lat=site.lat, lon=site.lon) for name, site in zip(names, sites)]


def landing_rows(landings: Iterable[Landing]) -> list[list[Any]]:
    return [["name", "lat", "lon"], *([each.name, each.lat, each.lon] for each in landings)]


def _entries(data: bytes, dialogue: Dialogue) -> TableEntries:
    points = features.read_points(data, dialogue)
    if points is None:
        return table_entries(read_sheets(data, "landings", dialogue), dialogue)
    if len(points.name_fields) > 1:
        dialogue.offer(
            Inference(features.NAME_FIELD, "Name", points.name_field, points.name_fields)
        )
    return TableEntries(points.entries)


def _sites(entries: list[Entry], finder: NameFinder, dialogue: Dialogue) -> list[Site]:
    # Where a catalogue of positions has gaps, nobody would check the towns that filled them.
    with_position = sum(bool(entry.lat or entry.lon) for entry in entries)
    may_look_up = with_position <= MAX_CHECKED_ONE_BY_ONE

    def site_of(entry: Entry) -> Site | None:
        name = _tidy(entry.name)
        label = f"{entry.where} ({quoted(name)[1:-1]})" if name else entry.where
        if len(name) > MAX_NAME:
            raise InputError(f"{label}: the name is over {MAX_NAME} characters long. Shorten it.")
        has_address = bool(name or entry.address)
        if may_look_up and has_address and not entry.lat and not entry.lon:
            return finder.site(label, name, entry.country, entry.address)
        lat, lon = _angles(entry, label)
        site = Site(label, name, lat.degrees, lon.degrees, entry.country, bool(lon.letter))
        return site._replace(system=entry.system)

    return read_each(entries, site_of, dialogue)


def _tidy(name: str) -> str:
    name = _INVISIBLE.sub("", _CONTROL.sub(" ", name[: 10 * MAX_NAME]))
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _angles(entry: Entry, label: str) -> tuple[Angle, Angle]:
    """Return an entry's latitude and longitude, in the order that any letters show."""
    if entry.lon == UNREAD_POSITION:
        raise InputError(
            f"{label}: the position {quoted(entry.lat)} is not a latitude and longitude in degrees."
        )
    lat = _angle(entry.lat, "latitude", label)
    lon = _angle(entry.lon, "longitude", label)
    if (lat.axis and lat.axis == lon.axis) or "O" in (lat.letter, lon.letter):
        raise InputError(
            f"{label}: {quoted(entry.lat)} and {quoted(entry.lon)} are not one latitude and one "
            "longitude."
        )
    if lat.axis == "lon" or lon.axis == "lat":
        return lon, lat
    return lat, lon


def _angle(text: str, what: str, label: str) -> Angle:
    if found := angle(text):
        return found
    if not text.strip("?"):
        raise InputError(f"{label}: the {what} is missing.")
    fault = f"{label}: the {what} {quoted(text, 100)} is not a number of degrees."
    if re.fullmatch(r"-?\d{1,3}([.,]\d{3}){2,}", text):
        fault += " A spreadsheet may have moved its decimal point."
    raise InputError(fault)


def _on_earth(site: Site) -> Site:
    if not abs(site.lat) <= 90:
        hint = "Are its coordinates swapped?"
        if abs(site.lat) > 360:
            hint = "Has it lost its decimal point?"
        raise InputError(f"{site.label}: latitude {site.lat:.10g} is beyond 90 degrees. {hint}")
    if not -180 <= site.lon <= 360:
        raise InputError(
            f"{site.label}: longitude {site.lon:.10g} is not between -180 and 360 degrees. "
            "Has it lost its decimal point?"
        )
    return site


def _without_repeats(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    """Merge rows with the same name and position, as in a list with a row for each cable."""
    firsts: dict[tuple[str, float, float], Site] = {}
    first_of_name: dict[str, Site] = {}
    for site in sites:
        lat = round(site.lat, SAME_PLACE_DECIMALS)
        lon = round(site.lon % 360, SAME_PLACE_DECIMALS)
        name = site.name.casefold()
        # Two close positions may round apart, so the first of each name is also measured from.
        first = first_of_name.setdefault(name, site)
        if first is site or not _is_same_place(first, site):
            firsts.setdefault((name, lat, lon), site)
    if repeats := len(sites) - len(firsts):
        dialogue.note(f"Merged {count(repeats, 'repeat')} of the same name and position.")
    return list(firsts.values())


def _is_same_place(one: Site, other: Site) -> bool:
    return gazetteer.rough_km(one.lon, one.lat, other.lon, other.lat) <= SAME_PLACE_KM


def _different_names(sites: list[Site], dialogue: Dialogue) -> list[str]:
    """Return a different name for each site. The first to bear a name keeps it."""
    if nameless := sum(not site.name for site in sites):
        dialogue.note(
            f"Named {count(nameless, 'point')} with no name after the nearest coastal place."
        )
    names = [site.name or gazetteer.name_at(site.lon, site.lat) for site in sites]
    taken = set(names)
    last_number = Counter[str]()
    renamed = []
    for at, name in enumerate(names):
        last_number[name] += 1
        if last_number[name] == 1:
            continue
        while numbered(name, last_number[name]) in taken:
            last_number[name] += 1
        names[at] = numbered(name, last_number[name])
        taken.add(names[at])
        renamed.append(quoted(names[at]))
    if renamed:
        dialogue.note(f"Numbered {count(len(renamed), 'repeated name')}: {listing(renamed, 3)}.")
    return names
