"""What the heading of a column of landings means."""

import functools
import re

from planner.earth.gazetteer import fold

_AXES = {
    "lat": "lat latitude latitud latitudine breite breitengrad breedtegraad lattitude latdd широта 纬度 緯度 위도",
    "lon": "lon long lng longitude longitud longitudine lange langengrad laenge laengengrad lengtegraad londd "
    "longtitude долгота 经度 経度 경도",
}
_PLANE = {"lat": "y northing north ycoord", "lon": "x easting east xcoord"}
_NAME = "name nom nombre nome naam navn namn bezeichnung label title название 名称 名前"
_PLACE = (
    "landing landings site sites station port ports city cities town place places node pop harbour harbor "
    "ville ciudad cidade citta stadt ort standort lieu puerto location город 城市 都市"
)
_NOT_THE_NAME = (
    "alternate alt region country state id code number no type size system cable owner file"
)
_COUNTRY = "country nation pays pais paese land staat страна 国家"
_PIECES = (
    "deg degrees d",
    "min minutes m",
    "sec seconds s",
    "hemi hemisphere hem dir direction ns ew",
)
_POSITION = (
    "coordinates coordinate coords position gps wkt geometry geom location latlon latlng lonlat"
)


@functools.lru_cache(4096)
def words(heading: str) -> tuple[str, ...]:
    """
    >>> words("decimalLatitude (°N)")
    ('decimal', 'latitude', 'n')
    """
    return tuple(
        fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", heading[:80])).split()
    )


def has(heading: str, vocabulary: str) -> bool:
    return not _vocabulary(vocabulary).isdisjoint(words(heading))


@functools.cache
def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


def axis_columns(headings: list[str], axis: str) -> list[list[int]]:
    """Return the candidates for an axis. Each is one column, or degrees, minutes, seconds and hemisphere apart."""
    other = _AXES["lon" if axis == "lat" else "lat"]
    found = [
        at for at, text in enumerate(headings) if has(text, _AXES[axis]) and not has(text, other)
    ]
    pieces = [next((at for at in found if has(headings[at], piece)), None) for piece in _PIECES]
    if pieces[0] is None and len(found) == 2 and pieces[3] is not None:
        pieces[0] = sum(found) - pieces[3]
    apart = list(dict.fromkeys(at for at in pieces if at is not None))
    if pieces[0] is not None and len(apart) == len(found) > 1:
        return [apart]
    found = found or [
        at for at, text in enumerate(headings) if has(text, _PLANE[axis]) and len(words(text)) <= 3
    ]
    fewest = min((len(words(headings[at])) for at in found), default=0)
    return [[at] for at in found if len(words(headings[at])) == fewest]


def position_column(headings: list[str]) -> int | None:
    """Return a column that may hold both coordinates."""
    both = (
        has(text, _POSITION) or all(has(text, axis) for axis in _AXES.values()) for text in headings
    )
    return max((at for at, found in enumerate(both) if found), default=None)


def longitude_first(heading: str) -> bool:
    return any(has(word, _AXES["lon"] + " lonlat") for word in words(heading)[:1])


def name_column(headings: list[str]) -> int | None:
    def rank(text: str) -> int:
        if has(text, f"{_NOT_THE_NAME} {_AXES['lat']} {_AXES['lon']}") or len(words(text)) > 4:
            return 0
        named, placed, alone = has(text, _NAME), has(text, _PLACE), len(words(text)) == 1
        return (
            6
            if named and alone
            else 5
            if named and placed
            else 3 + has(text, "landing")
            if placed
            else int(named)
        )

    ranks = [rank(text) for text in headings]
    return ranks.index(max(ranks)) if any(ranks) else None


def is_plain_heading(text: str) -> bool:
    """Return whether text is made of heading words alone, as "Port name" is and "Port Said" is not."""
    return all(
        has(word, f"{_NAME} {_PLACE} {_COUNTRY} point points of the main cable")
        for word in words(text)
    )


def country_column(headings: list[str]) -> int | None:
    return next((at for at, text in enumerate(headings) if has(text, _COUNTRY)), None)
