"""Angles and positions in the notations of people, charts and programs."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

MAX_ANGLE_LETTERS = 60
MAX_HEMISPHERE_LETTERS = 7  # as in "°Oeste."
MAX_POSITION_LETTERS = 300  # A link to a web map is long.
LATITUDE_LETTERS = ("N", "S")
# O is west in Spanish, French, Portuguese and Italian, but east in German and Dutch.
LONGITUDE_LETTERS = ("E", "W", "O")

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑", "-"),
        **dict.fromkeys("º˚ᵒ度*", "°"),
        **dict.fromkeys("´’‘′`分", "'"),
        **dict.fromkeys("″”“秒", '"'),
        **dict.fromkeys("\ufeff\u200b\u200e\u200f", ""),
        "·": ".",
    }
)
_WORDS = {
    "N": r"NORTH|NORD|NORTE|NOORD|С\.? ?Ш\.?|北[緯纬]",
    "S": r"SOUTH|S[UÜ]D|SUR|SUL|ZUID|Ю\.? ?Ш\.?|南[緯纬]",
    "E": r"EAST|ESTE?|LESTE|L|O?OST|ØST|Ø|В\.? ?Д\.?|[東东][経经]",
    "W": r"WEST|OUEST|OESTE|OVEST|VEST|З\.? ?Д\.?|西[経经]",
    "°": r"DEG(?:REES?|S)?\.?|D",
    "'": r"MIN(?:UTES?|S)?\.?|M",
    '"': r"SEC(?:ONDS?|S)?\.?",
}
_LETTER = r"[^\W\d]"
_WORD = re.compile(
    f"(?<!{_LETTER})(?:{'|'.join(f'({words})' for words in _WORDS.values())})(?!{_LETTER})"
)
_SYMBOL_OF_GROUP = dict(enumerate(_WORDS, 1))

_DIGIT = re.compile(r"\d")
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_PLAIN = re.compile(rf"[-+]?{_NUMBER}(?:[eE][-+]?\d+)?", re.ASCII)
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWO]?)\ ?(?P<sign>[-+]?)\ ?
    (?P<degrees>{_NUMBER})
    (?:
        (?:\ ?[°:_-]\ ?|\ )(?P<minutes>\d\d?(?:\.\d*)?)
        (?:(?:\ ?[':_-]\ ?|\ )(?P<seconds>\d\d?(?:\.\d*)?)\ ?["']?|\ ?'?)
    |\ ?°?)
    (?:\ |-(?=[NSEWO]))?(?P<after>[NSEWO]?)\.?""",
    re.VERBOSE | re.ASCII,
)
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^'(.*)'$|^'(.*)", r"\1\2"),  # quoted, or guarded as a spreadsheet's text
        (r"^\(([\d.]+)\)$", r"-\1"),  # an accountant's minus
        (r"^([\d.]+)-$", r"-\1"),  # and a mainframe's
        (r"\(([NSEWO])\)", r"\1"),
        (r"(?<=\d)O(?= ?\d.*[NSEW]$)", "°"),  # a letter for the mark
        (r"Â°", "°"),  # UTF-8 read as Latin-1
        (r"^(\d+)\.(\d\d)\.(\d\d(?:\.\d+)? ?[NSEWO])$", r"\1 \2 \3"),  # points throughout
        (r"(\d)\"(\d+)", r'\1.\2"'),  # a surveyor's 09"6
        (r"(\d) ?(['\"°])(\.\d+)", r"\1\3\2"),  # a chart's 50°50'.16
        (r"^(\d+) ?°? ?([NSEW]) ?(\d[\d.'\" ]*)$", r"\1 \3\2"),  # a pilot's 50N50.16
    )
]


class Angle(NamedTuple):
    degrees: float  # negative to the south and west, but never for the letter O
    letter: str = ""  # the hemisphere, if the text gives one
    parts: int = 1  # 2 with minutes, and 3 with seconds

    @property
    def axis(self) -> str:
        """Which axis the letter shows: "lat", "lon", or "" if there is none."""
        if not self.letter:
            return ""
        return "lat" if self.letter in LATITUDE_LETTERS else "lon"


class Halves(NamedTuple):
    """The two coordinates that share a cell, as text."""

    first: str
    second: str
    is_lat_lon: bool = False  # whether the notation itself says that the latitude is first


def standard(text: str) -> str:
    """Return text in capitals, with one symbol for each mark and one letter for each hemisphere.

    >>> standard("4d 33m 14.4s west")
    '4° 33\\' 14.4" W'
    """
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS)).upper()
    text = " ".join(text.replace("''", '"').split())
    # After "d" and "m", an "s" means seconds and not south.
    text = re.sub(r"(\d ?M ?[\d.,]+) ?S", r'\1"', text)
    return _WORD.sub(lambda word: _SYMBOL_OF_GROUP[word.lastindex or 0], text)


def hemisphere(text: str) -> str:
    """Return the letter of a cell that holds a hemisphere and nothing else, or ""."""
    if len(text) > MAX_HEMISPHERE_LETTERS or _DIGIT.search(text):
        return ""
    letter = standard(text).strip("°.'\" ")
    return letter if letter in (*LATITUDE_LETTERS, *LONGITUDE_LETTERS) else ""


def angle(text: str) -> Angle | None:
    """Return the angle that text gives, or None if it gives no finite one.

    >>> [angle(text).degrees for text in ("43°17.82'N", "4 25 12 W", "-33,03", "00522E")]
    [43.297, -4.42, -33.03, 5.3666666667]
    """
    if len(text) > MAX_ANGLE_LETTERS:
        return None
    if _PLAIN.fullmatch(text):
        return Angle(float(text)) if math.isfinite(float(text)) else None
    return _written_angle(text)


@functools.lru_cache(4096)
def _written_angle(text: str) -> Angle | None:
    """Tidy the text only as far as it takes to read it, since each step is slow."""
    if found := _ANGLE.fullmatch(text):
        return _matched_angle(found)
    if not _DIGIT.search(text):
        return None
    text = standard(text).replace(",", ".")
    if not _ANGLE.fullmatch(text):
        for pattern, replacement in _REWRITES:
            text = pattern.sub(replacement, text)
    if _PLAIN.fullmatch(text):
        return angle(text)
    found = _ANGLE.fullmatch(text)
    return _matched_angle(found) if found else None


def _matched_angle(found: re.Match[str]) -> Angle | None:
    letter = found["before"] + found["after"]
    if len(letter) > 1 or (found["sign"] == "-" and letter in ("N", "E")):
        return None
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    if letter and len(parts) == 1:
        parts = _unpacked(parts[0], letter)
    if "." in "".join(parts[:-1]):  # Only the last part may have decimals.
        return None
    degrees, minutes, seconds = map(float, (*parts, 0, 0)[:3])
    if minutes > 60 or seconds > 60:
        return None
    size = round(degrees + minutes / 60 + seconds / 3600, 10)
    is_negative = found["sign"] == "-" or letter in ("S", "W")
    return Angle(-size if is_negative else size, letter, len(parts))


def _unpacked(number: str, letter: str) -> list[str]:
    """Split digits that run together, as in UN/LOCODE's 4318N and NMEA's 00522.32E."""
    whole, point, decimals = number.partition(".")
    if len(whole) < 4:
        return [number]
    most_degrees = 90 if letter in LATITUDE_LETTERS else 180
    if len(whole) <= 5 and int(whole[:-2]) <= most_degrees:
        return [whole[:-2], whole[-2:] + point + decimals]
    if len(whole) >= 5 and int(whole[:-4]) <= most_degrees:
        return [whole[:-4], whole[-4:-2], whole[-2:] + point + decimals]
    return [number]


_SIGNED = r"[-+]?\d+(?:\.\d+)?"
_LAT_LON_NOTATIONS = [
    re.compile(pattern, re.I)
    for pattern in (
        r"(?:SRID=4326;)?POINT ?[ZM]{0,2} ?\(\s*(?P<lon>[^\s,]+)[\s,]+(?P<lat>[^\s,)]+)[^)]*\)",
        # With no comma, it holds one point.
        r"(?:SRID=4326;)?MULTIPOINT ?[ZM]{0,2}[( ]+(?P<lon>[^\s,(]+) +(?P<lat>[^\s,)]+)[^,]*\)",
        rf"\{{.*\bPoint\b.*?\[(?P<lon>{_SIGNED}), ?(?P<lat>{_SIGNED}).*",
        rf"(?:geo:|http.*?(?:@|[?&](?:q|ll|query)=))(?P<lat>{_SIGNED}),(?P<lon>{_SIGNED}).*",
        rf"http.*(?:#map=\d+/|mlat=)(?P<lat>{_SIGNED})(?:/|&mlon=)(?P<lon>{_SIGNED}).*",
        r"\W*lat[a-z]*[\"':=. ]+(?P<lat>.+?)[,; ]+\W?l(?:on|ng)[a-z]*[\"':=. ]+(?P<lon>[^}]+)}?",
        r"\W*l(?:on|ng)[a-z]*[\"':=. ]+(?P<lon>.+?)[,; ]+\W?lat[a-z]*[\"':=. ]+(?P<lat>[^}]+)}?",
    )
]
_ISO_6709 = re.compile(r"([-+])(\d{2,6}(?:\.\d+)?)([-+])(\d{3,7}(?:\.\d+)?)(?:[-+][\d.]+)?/?")
_CUT_AT_LETTERS = [
    re.compile(r"(\d[^NSEWO]*[NSEWO])[ ,-]*(\d[^NSEWO]*[NSEWO])"),
    re.compile(r"([NSEWO][^NSEWO]*?)[ ,-]*([NSEWO][^NSEWO]*)"),
]


def halves(text: str) -> Halves | None:
    """Return the two coordinates in one cell, or None if it holds no position.

    >>> halves("N43 15.66 E005 22.32")[:2], halves("POINT (5.4 43.3)")
    (('N43 15.66', 'E005 22.32'), Halves(first='43.3', second='5.4', is_lat_lon=True))
    """
    if len(text) > MAX_POSITION_LETTERS or not re.search(r"\d", text):
        return None
    for cut in _ways_to_cut(text):
        first, second = angle(cut.first), angle(cut.second)
        if first and second and not (first.axis and first.axis == second.axis):
            return cut
    return None


def _ways_to_cut(text: str) -> Iterator[Halves]:
    for notation in _LAT_LON_NOTATIONS:
        if found := notation.fullmatch(text):
            yield Halves(found["lat"], found["lon"], is_lat_lon=True)
    if found := _ISO_6709.fullmatch(text):
        lat_sign, lat, lon_sign, lon = found.groups()
        north_or_south = "S" if lat_sign == "-" else "N"
        east_or_west = "W" if lon_sign == "-" else "E"
        yield Halves(lat + north_or_south, lon + east_or_west, is_lat_lon=True)
    text = standard(text.strip("()[] "))
    for separator in (";", "/", r"\|", ", ", ","):
        parts = [part.strip('" ') for part in re.split(separator, text)]
        has_points = all("." in part for part in parts[:2])
        if len(parts) == 3 and has_points and _PLAIN.fullmatch(parts[2]):
            parts.pop()  # a height
        # "43,297" is one number with a decimal comma.
        if len(parts) == 2 and not re.fullmatch(r"-?\d+,\d+", text):
            yield Halves(parts[0], parts[1])
    for pattern in _CUT_AT_LETTERS:
        if found := pattern.fullmatch(text):
            yield Halves(found[1], found[2])
    if position := spaced_position(text.split()):
        yield Halves(position[0], position[1])
    first_notation, *other_notations = text.split(" / ")  # as Wikipedia gives a position
    if other_notations and (position := spaced_position(first_notation.split())):
        yield Halves(position[0], position[1])


def spaced_position(words: list[str]) -> list[str]:
    """Return the two coordinates that words make up, if both are in the same notation."""
    for cut in range(1, len(words)):
        texts = [" ".join(words[:cut]).removesuffix(","), " ".join(words[cut:])]
        first, second = map(angle, texts)
        if not first or not second or first.parts != second.parts:
            continue
        if {first.axis, second.axis} in ({""}, {"lat", "lon"}):
            return texts
    return []


def is_surely_position(text: str) -> bool:
    """Return whether a cell holds a position that could not be a date, a range or a code."""
    found = halves(text)
    if not found or angle(text):  # A decimal comma can make one angle look like two: 3°48',5W.
        return False
    return all(re.search(r"[.,°NSEWO]|:\d+:", half) for half in found[:2])


def holds_position(cells: list[str]) -> bool:
    angles = sum(angle(cell) is not None for cell in cells)
    return angles > 1 or any(map(is_surely_position, cells))


_GRID_REFERENCE = re.compile(
    r"\d\d? ?[C-X] ?(?:[A-Z]{2} ?\d{3,5} ?\d{3,5}|\d{6}\D+\d{6,7}\D*)"  # MGRS and UTM
    r"|[A-Z]{2} ?\d{3,5} \d{3,5}"  # a national grid
    r"|[2-9C-X]{4,8}\+[2-9C-X]{2,3}\b.*"  # a plus code
    r"|.*\d ?°.*\d ?°.*|.*\d\.\d{3}\D+\d+\.\d{3}.*"
)


def resembles_position(text: str) -> bool:
    """Return whether a cell is meant as a position, even in a notation that is not read."""
    if len(text) > MAX_POSITION_LETTERS:
        return False
    return is_surely_position(text) or bool(_GRID_REFERENCE.fullmatch(text))
