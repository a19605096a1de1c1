"""The words of a heading, and what they say about a column of landings."""

import functools
import re
from collections.abc import Container, Iterable

from planner.earth.place_index import fold

Vocabulary = frozenset[str]
MAX_HEADING_LETTERS = 120
# As in maxLength, LengthNM and site1, but not in kUSD.
_BETWEEN_JOINED_WORDS = re.compile(
    r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])|(?<=[A-Za-z])(?=\d)"
)


def vocabulary(*texts: str) -> Vocabulary:
    return frozenset(fold(" ".join(texts)).split())


@functools.lru_cache(4096)
def words(heading: str) -> tuple[str, ...]:
    """Return a heading's words, however they are joined. A possessive or plural "s" is none.

    >>> words("Port's decimalLatitude (°N)")
    ('port', 'decimal', 'latitude', 'n')
    """
    text = re.sub(r"(?<=\w)(?:['’][sS]\b|\(s\))", "", heading[:MAX_HEADING_LETTERS])
    text = _BETWEEN_JOINED_WORDS.sub(" ", text.replace("º", " "))
    return tuple(fold(text).split())


def has(heading: str, known: Vocabulary) -> bool:
    return not known.isdisjoint(words(heading))


def first_with(headings: Iterable[str], known: Vocabulary) -> int | None:
    return next((column for column, heading in enumerate(headings) if has(heading, known)), None)


AXES = {
    "lat": vocabulary(
        "lat latitude latitud latitudine lattitude latdd latdec declat latdeg latmin latsec",
        "breite breitengrad breedte breedtegraad breddegrad enlem szerokość широта 纬度 緯度 위도",
    ),
    "lon": vocabulary(
        "lon long lng longitude longitud longitudine longtitude londd longdd londec longdec",
        "declon declong londeg longdeg lonmin longmin lonsec longsec länge längengrad laenge",
        "laengengrad lengte lengtegraad lengdegrad boylam długość долгота 经度 経度 경도",
    ),
}
_JOINED_AXES = {"lat": "latitud", "lon": "longitud"}  # as in SITELATITUDE
_PLANE_AXES = {
    "lat": vocabulary("y northing north ycoord ns hochwert"),
    "lon": vocabulary("x easting east xcoord ew rechtswert"),
}
DEGREES = vocabulary("d dd ddd deg degs degree degrees grad grados graus degres latdeg londeg")
MINUTES = vocabulary("m mm min mins minute minutes minuten minutos latmin lonmin longmin")
SECONDS = vocabulary("s ss sec secs second seconds sek seg segundos latsec lonsec longsec")
RADIANS = vocabulary("rad radian radians")
HEMISPHERE = vocabulary("h hem hemi hemisphere dir direction ref ns ew n s e w o north east")
_OF_A_LETTER = vocabulary("south west or gps indicator ind letter sign suffix card cardinal")
QUADRANT = vocabulary("hem hemi hemisphere hemispheres quadrant")
POSITION = vocabulary(
    "coordinates coordinate coords coord coordonnées coordenadas koordinaten координаты",
    "position posición posição pos gps wkt geometry geom geo point geopoint geolocation location",
    "loc latlon latlng latlong lonlat lnglat longlat utm mgrs geohash gridref",
)
_LONGITUDE_FIRST = AXES["lon"] | vocabulary("lonlat lnglat longlat x")
_LATITUDE_FIRST = AXES["lat"] | vocabulary("latlon latlng latlong y")
_COMPASS = {
    "N": vocabulary("n north nord norte"),
    "S": vocabulary("s south sud sur sul zuid"),
    "E": vocabulary("e east est este leste ost oost"),
    "W": vocabulary("w west ouest oeste ovest"),
    "O": vocabulary("o"),
}
_AXIS_OF_LETTER = {"N": "lat", "S": "lat", "E": "lon", "W": "lon"}
# "W positive", but not the middle of "negative W positive E".
_COUNTS_BACKWARDS = re.compile(
    r"\b(?:([SW])|(S)outh|(W)est)[ =:]*(?:is )?(?:\+|positive)(?! ?(?:[NE]|north|east)\b(?! ?neg))",
    re.I,
)
_NEGATIVE = vocabulary("negative neg minus négatif negativo negativ")
_O_IS_WEST = vocabulary("longitud longitudine nombre nom nome ville ciudad cidade città lieu")
_O_IS_EAST = vocabulary("länge längengrad laenge laengengrad lengte lengtegraad ort stadt naam")

COUNTRY = vocabulary("country ctry cntry nation pays país paese land staat iso страна 国家")
STATE = vocabulary("state st province prov subdivision region county territory estado admin")
TOWN = vocabulary("city cities town ville ciudad cidade città stadt ort locality город 城市 都市")
ADDRESS = vocabulary("address location place")
_NAME = vocabulary("name names nom nombre nome naam navn namn nazwa bezeichnung название 名称 名前")
_LABEL = vocabulary("label title event")
_SITE = vocabulary(
    "landing landings site sites station stations cls bmh port ports harbour harbor puerto",
    "place places node pop platform facility installation terminal location standort lieu",
    "destination destinations",
)
_ABOUT_A_CABLE = vocabulary("cable cables system")
_NOT_THE_NAME = vocabulary(
    "alternate alt id code number no type size file owner owners operator company party",
    "contact supplier field project layer status class kind manager",
    "date year depth height elevation length",
)
_JOINED_NAME = re.compile(r"(\w{2,}?)(name)")
_FILLER = vocabulary(
    "point points of the main list proposed planned candidate candidates locations",
)


def axis_of(heading: str) -> str:
    """Return "lat" or "lon" if a heading names that axis and not the other, or else ""."""
    named = _axes_named(heading)
    return named[0] if len(named) == 1 else ""


def _axes_named(heading: str) -> list[str]:
    joined = "".join(words(heading))
    return [axis for axis in AXES if has(heading, AXES[axis]) or _JOINED_AXES[axis] in joined]


def axis_columns(headings: list[str], axis: str) -> list[int]:
    """Return the columns headed as that axis or, failing that, as its x or y."""
    if named := [column for column, text in enumerate(headings) if axis_of(text) == axis]:
        return named
    other = "lon" if axis == "lat" else "lat"

    def is_plane_axis(text: str) -> bool:
        is_brief = len(words(text)) <= 3
        return is_brief and has(text, _PLANE_AXES[axis]) and not has(text, _PLANE_AXES[other])

    return [
        column
        for column, text in enumerate(headings)
        if compass_axis(text) == axis or is_plane_axis(text)
    ]


def compass_axis(heading: str) -> str:
    """Return the axis of a heading that is a point of the compass alone, such as "°W", or ""."""
    named = [word for word in words(heading) if word not in DEGREES]
    for letter, axis in _AXIS_OF_LETTER.items():
        if len(named) == 1 and named[0] in _COMPASS[letter]:
            return axis
    return ""


def names_hemisphere(heading: str, axis: str, is_beside_figures: bool) -> bool:
    """Return whether a heading says "hemisphere", or says nothing but an axis and its directions.

    >>> [names_hemisphere(text, "lat", True) for text in ("N/S", "Lat dir", "", "Wind dir")]
    [True, True, True, False]
    """
    if has(heading, QUADRANT):
        return True
    says_no_more = (HEMISPHERE | AXES[axis] | _OF_A_LETTER).issuperset(words(heading))
    return says_no_more and (is_beside_figures or axis_of(heading) == axis)


def names_position(heading: str) -> bool:
    """Return whether a column could hold both coordinates."""
    return has(heading, POSITION) or len(_axes_named(heading)) == 2


def first_axis(heading: str) -> str:
    """Return which coordinate the heading of a column with both puts first, or ""."""
    for word in words(heading):
        if word in _LONGITUDE_FIRST:
            return "lon"
        if word in _LATITUDE_FIRST:
            return "lat"
    return ""


def stated_hemisphere(heading: str, letters: Iterable[str]) -> str:
    """Return the one of some hemispheres towards which a heading says that its figures count.

    >>> [stated_hemisphere(text, "NS") for text in ("Lat °S", "Lat (D M S)", "Lat (S negative)")]
    ['S', '', '']
    """
    if found := _COUNTS_BACKWARDS.search(heading):
        letter = found[found.lastindex or 0].upper()
        return letter if letter in letters else ""
    explains_signs = has(heading, _NEGATIVE) or re.search(
        r"[(\[ ,/][-−] ?[SWO]\b|[SWO] ?= ?-", heading
    )
    if explains_signs or re.search(r"[SWO] ?[-−][)\]]|< ?0", heading):
        return ""
    named = [letter for letter in letters if has(heading, _COMPASS[letter])]
    if has(heading, MINUTES) and "s" in words(heading)[-1:]:
        named = [letter for letter in named if letter != "S"]
    return named[0] if len(named) == 1 else ""


def meaning_of_o(headings: list[str]) -> str:
    """Return "W" or "E" if the header's language shows what the letter O stands for, or ""."""
    is_west = any(has(heading, _O_IS_WEST) for heading in headings)
    is_east = any(has(heading, _O_IS_EAST) for heading in headings)
    if is_west == is_east:
        return ""
    return "W" if is_west else "E"


def name_column(headings: list[str], of_figures: Container[int] = ()) -> int | None:
    """Return the column whose heading best says that it names the landing.

    The columns `of_figures` hold numbers or dates, and come last unless they are headed as names.

    >>> name_column(["Operator Name", "City", "Cable Landing Station"]), name_column(["SITENAME"])
    (2, 0)
    """
    ranks = [_rank_as_name(heading) for heading in headings]
    candidates = [column for column, rank in enumerate(ranks) if rank]

    def promise(column: int) -> tuple[bool, int]:
        return column not in of_figures or has(headings[column], _NAME), ranks[column]

    return max(candidates, key=promise, default=None)


def is_about_something_else(heading: str) -> bool:
    """Return whether a heading says that its column does not name the landing."""
    if has(heading, _ABOUT_A_CABLE) and not has(heading, _SITE):
        return True
    return has(heading, _NOT_THE_NAME | COUNTRY | STATE) or bool(axis_of(heading))


@functools.lru_cache(4096)
def _rank_as_name(heading: str) -> int:
    heading = " ".join(_JOINED_NAME.sub(r"\1 \2", word) for word in words(heading))
    if is_about_something_else(heading) or len(words(heading)) > 5:
        return 0
    is_name = has(heading, _NAME)
    is_alone = len(words(heading)) == 1
    # A heading is about its last noun: "Offshore platform" is a site, and "Site survey" is not.
    nouns = [word for word in words(heading) if word not in _FILLER | _NAME]
    is_site = bool(nouns) and nouns[-1] in _SITE
    is_only_site = has(heading, _SITE) and (_SITE | TOWN | _ABOUT_A_CABLE).issuperset(nouns)
    best_first = [
        is_name and is_alone,
        is_name and (is_site or is_only_site),
        has(heading, _LABEL) and is_alone and words(heading) != ("event",),
        is_only_site and "landing" in nouns,
        is_only_site,
        is_name and has(heading, _SITE),
        is_name and not has(heading, TOWN),
        is_site,
        has(heading, TOWN),
        has(heading, _SITE),
        has(heading, _LABEL),
    ]
    return len(best_first) - best_first.index(True) if any(best_first) else 0


def is_surely_heading(text: str) -> bool:
    """Return whether text can only be a heading: "Port name" or "lp_city", not "Port Said"."""
    plain = _NAME | _LABEL | _SITE | TOWN | COUNTRY | _ABOUT_A_CABLE | _FILLER
    ends_with_name = fold(text).endswith("name") and not fold(text).endswith("suriname")
    return plain.issuperset(words(text)) or "_" in text or ends_with_name
