"""Positions that are not WGS84 degrees: on another datum, projected, run together and so on."""

import math
from collections.abc import Callable

import pyproj

from planner.files.check.evidence import by_coastal_town
from planner.files.check.positions import MOST, sample_of, share
from planner.files.check.site import Site
from planner.files.parse import projections
from planner.files.parse.questions import Dialogue, Inference

DECIMALS = 7  # of a degree: about a centimetre

DEGREES = "Degrees"
RADIANS = "Radians"
PROJECTED = "Projected coordinates"
_SETTING = "position unit"


def _from_packed(value: float, pieces: int) -> float:
    """Return the degrees of a number such as 4318.5 (2 pieces) or 431830 (3 pieces)."""
    rest = abs(value)
    sixtieths = 0.0
    for _ in range(pieces - 1):
        rest, piece = divmod(rest, 100)
        if piece >= 60:
            return math.inf
        sixtieths = (sixtieths + piece) / 60
    return math.copysign(rest + sixtieths, value)


def _with_point_restored(places: int) -> Callable[[float], float]:
    return lambda value: value / 10**places


_TO_DEGREES: dict[str, Callable[[float], float]] = {
    "Degrees and minutes run together, as 4318.5": lambda value: _from_packed(value, 2),
    "Degrees, minutes and seconds run together, as 431830": lambda value: _from_packed(value, 3),
    "Minutes and seconds after a point, as 43.1830": (
        lambda value: _from_packed(round(value * 1e4, 6), 3)
    ),
    RADIANS: math.degrees,
    **{
        f"Degrees that lost the point before {places} decimals": _with_point_restored(places)
        for places in range(2, 9)
    },
}
UNITS = [DEGREES, PROJECTED, *_TO_DEGREES]


def in_degrees(sites: list[Site], guess: str, dialogue: Dialogue) -> list[Site]:
    """Convert from the unit that the user chose. Ask for it if the figures cannot be degrees."""
    given = [site for site in sites if not site.match]
    if not given:
        return sites
    unit = dialogue.offer(Inference(_SETTING, "Positions are in", guess, UNITS))
    huge = list(filter(_is_huge, given))
    example = (huge or given)[0]
    cause = (
        f"{example.label}: {example.lon:.10g}, {example.lat:.10g} looks like projected "
        "coordinates, or like degrees that have lost their decimal point."
    )
    if unit == DEGREES and len(huge) > len(given) / 2:
        unit = _asked_unit(sample_of(huge), cause, dialogue)
        dialogue.revise(_SETTING, unit)
    if unit == DEGREES:
        return sites
    if unit == PROJECTED:
        return _unprojected(sites, cause, dialogue)
    dialogue.note(f"Converted from: {unit.lower()}.")
    return [_converted(site, unit) for site in sites]


def _is_huge(site: Site) -> bool:
    return max(abs(site.lat), abs(site.lon)) > 360


def _asked_unit(sample: list[Site], cause: str, dialogue: Dialogue) -> str:
    fitting = [
        unit
        for unit in _TO_DEGREES
        if unit != RADIANS
        and share([_converted(site, unit) for site in sample], _is_landing_place) >= MOST
    ]
    if not fitting:
        return PROJECTED
    fix = "Export the file in WGS84 degrees, with decimal points."
    return dialogue.ask("unit", cause, fix, "Which are they?", *fitting, PROJECTED)


def _is_landing_place(lat: float, lon: float) -> bool:
    return abs(lon) <= 360 and by_coastal_town(lat, lon)


def _converted(site: Site, unit: str) -> Site:
    if site.match:
        return site
    convert = _TO_DEGREES[unit]
    lat = round(convert(site.lat), DECIMALS)
    lon = round(convert(site.lon), DECIMALS)
    return site._replace(lat=lat, lon=lon)


def _unprojected(sites: list[Site], cause: str, dialogue: Dialogue) -> list[Site]:
    return _from_system(sites, projections.ask_crs(cause, dialogue), dialogue)


def from_stated_projections(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    """Convert the sites whose table states a projection, unless their figures are degrees."""

    def convert(group: list[Site], crs: pyproj.CRS) -> list[Site]:
        if crs.is_projected and any(map(_is_huge, group)):
            return _from_system(group, crs, dialogue)
        return group

    return _by_system(sites, convert)


def from_stated_datums(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    """Shift degrees to WGS84. It follows any mending, since the shift depends on the place."""

    def convert(group: list[Site], crs: pyproj.CRS) -> list[Site]:
        datum = crs.geodetic_crs or crs
        if projections.is_plain_degrees(datum):
            return group
        return _from_system(group, datum, dialogue)

    return _by_system(sites, convert)


def _by_system(
    sites: list[Site], convert: Callable[[list[Site], pyproj.CRS], list[Site]]
) -> list[Site]:
    """Convert together the sites of each stated system, and keep their order."""
    groups: dict[str, list[Site]] = {}
    for site in sites:
        groups.setdefault(site.system, []).append(site)
    converted = {
        system: iter(convert(group, pyproj.CRS(system)) if system else group)
        for system, group in groups.items()
    }
    return [next(converted[site.system]) for site in sites]


def _from_system(sites: list[Site], crs: pyproj.CRS, dialogue: Dialogue) -> list[Site]:
    dialogue.note(projections.conversion_note(crs))
    lons, lats = projections.to_degrees(
        crs, [site.lon for site in sites], [site.lat for site in sites]
    )
    return [
        site
        if site.match
        else site._replace(lat=round(lat, DECIMALS), lon=round(lon, DECIMALS), system="")
        for site, lon, lat in zip(sites, lons.tolist(), lats.tolist())
    ]
