"""Read landings from any supported file, and say how it was read."""

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pyproj

from planner.earth import gazetteer
from planner.earth.sphere import geodesic_km
from planner.errors import InputError, quoted
from planner.files.parse import decoding, sheets
from planner.files.parse.coordinates import angle
from planner.files.parse.decoding import Ambiguous, Dialogue
from planner.files.parse.features import Entry, check_count, geojson_points, kml_points, stated_crs
from planner.files.parse.landing_table import table_entries
from planner.scenario.edits import numbered
from planner.scenario.model import Landing
from planner.scenario.parts import MAX_NAME
from planner.units import count, listing

CLEARLY_LARGER = 20  # A name alone means its largest place only if that has this many times the people of the next.
NEAR_KM = 40
TEMPLATE: list[list[Any]] = [
    ["name", "lat", "lon"],
    ["Marseille", 43.297, 5.359],
    ["Algiers", 36.761, 3.074],
]


class _Site(NamedTuple):
    label: str
    name: str
    lat: float
    lon: float
    given: bool = True


def read_landings(data: bytes, dialogue: Dialogue) -> list[Landing]:
    entries, crs = _entries(data, dialogue)
    check_count(len(entries))
    sites = _each(entries, lambda entry: _site(entry, dialogue), dialogue)
    if looked_up := [site.label for site in sites if not site.given]:
        dialogue.notes.append(f"Positions come from the gazetteer for {listing(looked_up, 8)}.")
    sites = _each(_oriented(_in_degrees(sites, crs, dialogue), dialogue), _on_earth, dialogue)
    if not sites:
        raise InputError(
            "The file lists no landings. Give it one a row, under the header name, lat, lon."
        )
    if any(site.lon > 180 for site in sites):
        dialogue.notes.append("Longitudes above 180° were read as west of Greenwich.")
    return [
        Landing(name=name, lat=site.lat, lon=site.lon)
        for name, site in zip(_names(sites, dialogue.notes), sites)
    ]


def landing_rows(landings: Iterable[Landing]) -> list[list[Any]]:
    return [["name", "lat", "lon"], *([each.name, each.lat, each.lon] for each in landings)]


def _entries(data: bytes, dialogue: Dialogue) -> tuple[list[Entry], str]:
    notes = dialogue.notes
    if data.startswith(b"PK\x03\x04"):
        archive = decoding.open_archive(data)
        maps = [
            name
            for name in archive.namelist()
            if name.lower().endswith(".kml") and "__MACOSX" not in name
        ]
        if maps:
            texts = [decoding.decode(decoding.read_member(archive, name), notes) for name in maps]
            return [
                entry
                for text in [t for t in texts if "Point" in t] or texts
                for entry in kml_points(text, notes)
            ], ""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return table_entries(sheets.read_sheets(data, notes), dialogue), ""
    text = decoding.decode(data, notes)
    opening = "".join(text[:2000].split())
    if opening.startswith(("<?xml", "<!")) or (
        opening.startswith("<") and "kml" in opening[:200].lower()
    ):
        return kml_points(text, notes), ""
    if not opening.startswith(("{", "[{", "[[", "[]")) and '{"type":' not in opening[:200]:
        return table_entries([sheets.text_sheet(text)], dialogue), ""
    document = decoding.parse_json(text)
    records = document.get("landings") if isinstance(document, dict) else document
    if (
        isinstance(records, list)
        and records
        and all(isinstance(each, dict) and "geometry" not in each for each in records)
    ):
        return table_entries([sheets.records_sheet(records)], dialogue), ""
    return geojson_points(document, notes), stated_crs(document)


def _each(
    items: list[Entry] | list[_Site], read: Callable[..., _Site], dialogue: Dialogue
) -> list[_Site]:
    """Read every item. Those that cannot be read are left out only if the user says so."""
    sites, faults = [], []
    for item in items:
        try:
            sites.append(read(item))
        except Ambiguous:
            raise
        except InputError as error:
            faults.append(str(error))
    if faults:
        cause = faults[0] + f" {count(len(faults) - 1, 'more row')} cannot be read either." * (
            len(faults) > 1
        )
        if not sites:
            raise InputError(cause)
        choice = f"Go on without {count(len(faults), 'row')}"
        dialogue.ask(
            f"skip {faults[0]}", cause, "Correct the file.", "Correct the file, or:", choice
        )
        dialogue.notes.append(f"Left out {count(len(faults), 'row')}. {' '.join(faults[:3])}")
    return sites


def _site(entry: Entry, dialogue: Dialogue) -> _Site:
    letters = (
        " " if unicodedata.category(each) in ("Cc", "Cs") or each in "\ufffe\uffff" else each
        for each in entry.name[:2000]
    )
    name = unicodedata.normalize(
        "NFC", " ".join("".join(letters).replace("\u200b", "").replace("\ufeff", "").split())
    )
    label = entry.where + (f" ({quoted(name)[1:-1]})" if name else "")
    if len(name) > MAX_NAME:
        raise InputError(
            f"{label}: the name is over {MAX_NAME} characters long. Is a quotation mark left open?"
        )
    if name and not entry.lat and not entry.lon:
        place = _look_up(name, entry.country, label, dialogue)
        return _Site(place.label, name, place.lat, place.lon, given=False)
    angles = []
    for word, text in (("latitude", entry.lat), ("longitude", entry.lon)):
        if not (found := angle(text)):
            cause = (
                f"{quoted(text, 100)} is not a number of degrees"
                if text.strip("?")
                else "is missing"
            )
            raise InputError(f"{label}: the {word} {cause}.")
        angles.append(found)
    if angles[0][1] == angles[1][1] != "":
        raise InputError(
            f"{label}: {quoted(entry.lat)} and {quoted(entry.lon)} are not one latitude and one longitude."
        )
    if angles[0][1] == "lon" or angles[1][1] == "lat":  # The hemisphere letters settle it.
        angles.reverse()
    return _Site(label, name, angles[0][0], angles[1][0])


def _look_up(name: str, country: str, label: str, dialogue: Dialogue) -> gazetteer.Place:
    found = gazetteer.named(name, country)
    if not found and "," in name:
        found = gazetteer.named(name.partition(",")[0], name.rpartition(",")[2])
    if not found:
        within = f" in {quoted(country)}" * bool(country)
        raise InputError(
            f"{label}: no coastal place of that name is known{within}, so it needs a latitude and longitude."
        )
    first = np.array([found[0].lon, found[0].lat])
    rivals = [
        place
        for place in found[1:]
        if place.population * CLEARLY_LARGER > found[0].population
        and (
            gazetteer.fold(place.name) == gazetteer.fold(name)
            or gazetteer.fold(found[0].name) != gazetteer.fold(name)
        )
        and geodesic_km(first, np.array([place.lon, place.lat])) > NEAR_KM
    ]
    if not rivals:
        return found[0]
    choices = {
        f"{place.label} ({place.lat:.2f}, {place.lon:.2f})": place
        for place in [found[0], *rivals[:7]]
    }
    cause = f"{label} could be {' or '.join(list(choices)[:3])}."
    return choices[
        dialogue.ask(
            label,
            cause,
            "Add its country, or its latitude and longitude.",
            "Which is meant?",
            *choices,
        )
    ]


def _in_degrees(sites: list[_Site], crs: str, dialogue: Dialogue) -> list[_Site]:
    huge = [site for site in sites if max(abs(site.lat), abs(site.lon)) > 1000]
    if not crs and 2 * len(huge) <= len(sites):
        return sites
    if not crs:
        cause = f"{huge[0].label}: {huge[0].lon:.10g}, {huge[0].lat:.10g} looks like projected coordinates, not degrees."
        question = (
            "What is the EPSG code of their projection? UTM zone 31 north, for one, is 32631."
        )
        crs = dialogue.ask(
            "crs", cause, "Export the file in WGS84 latitude and longitude.", question
        )
    try:
        source = pyproj.CRS.from_epsg(int(crs.upper().removeprefix("EPSG").strip(": ")))
        transform = pyproj.Transformer.from_crs(source, 4326, always_xy=True).transform
    except (ValueError, pyproj.exceptions.ProjError):
        raise InputError(
            f"{quoted(crs)} is not a known EPSG code. Export the file in WGS84 degrees."
        ) from None
    dialogue.notes.append(f"Converted from {source.name} to degrees.")
    moved = zip(sites, *transform([site.lon for site in sites], [site.lat for site in sites]))
    return [
        site._replace(lon=round(lon, 7), lat=round(lat, 7)) if site.given else site
        for site, lon, lat in moved
    ]


def _oriented(sites: list[_Site], dialogue: Dialogue) -> list[_Site]:
    given = [site for site in sites if site.given]
    if not given or any(abs(site.lon) > 90 or not -180 <= site.lat <= 360 for site in given):
        return sites
    sample = given[:: len(given) // 20 + 1]
    if beyond := next((site for site in given if abs(site.lat) > 90), None):
        cause = f"{beyond.label}: latitude {beyond.lat:.10g} is beyond 90°, so latitude and longitude look swapped."
    elif (
        _share_near((site.lon, site.lat) for site in sample) <= 0.34
        and _share_near((site.lat, site.lon) for site in sample) >= 0.75
    ):
        cause = f"{sample[0].label} and the others lie at coastal towns only if latitude and longitude are swapped."
    else:
        return sites
    answer = dialogue.ask(
        "swap",
        cause,
        "Swap the two columns.",
        "What should be done?",
        "Swap them",
        "Keep them as they are",
    )
    if answer != "Swap them":
        return sites
    dialogue.notes.append("Latitude and longitude were swapped.")
    return [site._replace(lat=site.lon, lon=site.lat) if site.given else site for site in sites]


def _share_near(positions: Iterable[tuple[float, float]]) -> float:
    return float(np.mean([gazetteer.nearest(*position)[1] <= NEAR_KM for position in positions]))


def _on_earth(site: _Site) -> _Site:
    if not abs(site.lat) <= 90:
        raise InputError(
            f"{site.label}: latitude {site.lat:.10g} is beyond 90 degrees. Are its coordinates swapped?"
        )
    if not (-180 <= site.lon <= 360 and math.isfinite(site.lon)):
        raise InputError(
            f"{site.label}: longitude {site.lon:.10g} is not between -180 and 360 degrees."
        )
    return site


def _names(sites: list[_Site], notes: list[str]) -> list[str]:
    """Return a different name for each site. The first to bear a name keeps it."""
    if nameless := sum(not site.name for site in sites):
        notes.append(
            f"Named {count(nameless, 'point')} with no name after the nearest coastal place."
        )
    names = [site.name or gazetteer.name_at(site.lon, site.lat) for site in sites]
    taken, seen, repeated = set(names), Counter[str](), []
    for at, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while (free := numbered(name, seen[name])) in taken:
                seen[name] += 1
            names[at] = free
            taken.add(free)
            repeated.append(quoted(free))
    if repeated:
        notes.append(f"Numbered {count(len(repeated), 'repeated name')}: {listing(repeated, 3)}.")
    return names
