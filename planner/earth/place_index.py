"""The gazetteer's arrays, as data/build_places.py writes them, and the keys that index them.

Nothing is parsed or indexed at load, which keeps a look-up from a fresh process quick.
"""

import bisect
import enum
import functools
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from planner.paths import DATA

NO_REGION = -1

_UNDECOMPOSED = str.maketrans({"ø": "o", "ı": "i", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe"})
_NOT_A_LETTER = re.compile(r"[\W_]+")
_ABBREVIATIONS = {
    "st": "saint",
    "ste": "saint",
    "sainte": "saint",
    "ft": "fort",
    "mt": "mount",
    "and": "",  # "&" is dropped as punctuation.
}


class PlaceKind(enum.IntEnum):
    TOWN = 0  # a populated place on the coast
    SITE = 1  # a port, terminal or hamlet on the coast, whose population is not known
    INLAND = 2  # a large town far from the sea, kept so that it is not taken for a namesake


def fold(text: str) -> str:
    """Return text without case, accents or punctuation, for matching.

    >>> fold(" Saint-Étienne ")
    'saint etienne'
    """
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
        text = text.translate(_UNDECOMPOSED)
    return _NOT_A_LETTER.sub(" ", text).strip()


def key_of(name: str) -> str:
    """Return what a name is indexed under. Spaces go too, since spellings differ most in those.

    >>> key_of("St. John's"), key_of("U.A.E.")
    ('saintjohns', 'uae')
    """
    first, *rest = fold(name).split() or [""]
    if not rest:
        return first
    return "".join(_ABBREVIATIONS.get(word, word) for word in (first, *rest))


def short_key_of(name: str) -> str:
    """Return the key of a name without a last word that people leave off.

    >>> short_key_of("Changi Village")
    'changi'
    """
    return key_of(re.sub(r" (City|Town|Village)$", "", name))


class Lines:
    """Lines of UTF-8 in one block of bytes. If they are sorted, they can be searched."""

    def __init__(self, block: np.ndarray) -> None:
        self._block = block.tobytes()
        self._starts = np.append(0, np.flatnonzero(block == ord("\n")) + 1).data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, number: int) -> str:
        return self._block[self._starts[number] : self._starts[number + 1] - 1].decode()

    def equal_to(self, key: str) -> slice:
        first = last = bisect.bisect_left(self, key)
        while last < len(self) and self[last] == key:
            last += 1
        return slice(first, last)

    def starting_with(self, prefix: str) -> slice:
        after_all = prefix + chr(0x10FFFF)
        return slice(bisect.bisect_left(self, prefix), bisect.bisect_left(self, after_all))


@dataclass(frozen=True)
class PlaceIndex:
    # One entry for each place, from south to north.
    names: Lines
    lon: np.ndarray
    lat: np.ndarray
    populations: np.ndarray
    is_capital: np.ndarray
    kinds: np.ndarray
    regions: np.ndarray  # country, state and county, or NO_REGION

    # One entry for each name that a place goes by, sorted by key.
    keys: Lines
    key_places: np.ndarray
    key_is_own: np.ndarray  # False for a translation, an old name or a nickname

    # One entry for each region. The countries come first.
    country_count: int
    region_names: Lines
    region_codes: Lines  # ISO 3166
    region_sovereigns: np.ndarray  # the country that runs a territory, or NO_REGION

    # One entry for each way to write a region, sorted by key.
    region_keys: Lines
    region_key_regions: np.ndarray


@functools.cache
def place_index() -> PlaceIndex:
    with np.load(DATA / "places.npz") as saved:
        lon, lat = np.ascontiguousarray(saved["positions"].T) / 1e4
        return PlaceIndex(
            names=Lines(saved["names"]),
            lon=lon,
            lat=lat,
            populations=saved["populations"],
            is_capital=saved["is_capital"],
            kinds=saved["kinds"],
            regions=saved["regions"],
            keys=Lines(saved["keys"]),
            key_places=saved["key_places"],
            key_is_own=saved["key_is_own"],
            country_count=int(saved["country_count"]),
            region_names=Lines(saved["region_names"]),
            region_codes=Lines(saved["region_codes"]),
            region_sovereigns=saved["region_sovereigns"],
            region_keys=Lines(saved["region_keys"]),
            region_key_regions=saved["region_key_regions"],
        )
