"""The gazetteer of coastal places."""

import csv
import functools
import gzip
import re
import unicodedata
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from planner.earth.sphere import RADIUS_KM, vectors
from planner.paths import DATA

_COUNTRY_ALIASES = {
    "GB": "uk|great britain|england|scotland|wales|northern ireland",
    "US": "united states of america|america",
    "AE": "uae",
    "TR": "turkey|turkiye",
    "KR": "korea|republic of korea",
    "NL": "netherlands|holland",
    "CI": "cote d ivoire|ivory coast",
    "CV": "cape verde|cabo verde",
    "VN": "viet nam",
    "RU": "russian federation",
    "ES": "espana",
    "IT": "italia",
    "DE": "deutschland",
    "BR": "brasil",
}


class Place(NamedTuple):
    name: str
    country: str
    country_codes: str
    lon: float
    lat: float
    population: int
    other_names: str

    @property
    def label(self) -> str:
        return f"{self.name}, {self.country}"

    def is_in(self, country: str) -> bool:
        codes = self.country_codes.split()
        return fold(country) in [
            *map(fold, (self.country, *codes)),
            *_COUNTRY_ALIASES.get(codes[0], "").split("|"),
        ]


def fold(text: str) -> str:
    """Return text without case, accents or punctuation, for matching.

    >>> fold(" Saint-Étienne ")
    'saint etienne'
    """
    text = text.casefold()
    if not text.isascii():
        text = "".join(
            letter
            for letter in unicodedata.normalize("NFKD", text)
            if not unicodedata.combining(letter)
        )
        text = text.replace("ø", "o").replace("ı", "i").replace("ł", "l").replace("æ", "ae")
    return re.sub(r"[\W_]+", " ", text).strip()


@functools.cache
def _places() -> list[Place]:
    """Return every place, largest first."""
    with gzip.open(DATA / "places.csv.gz", "rt", encoding="utf-8", newline="") as file:
        return [
            Place(name, country, codes, float(lon), float(lat), int(people), others)
            for name, country, codes, lon, lat, people, others in csv.reader(file)
        ]


@functools.cache
def _by_name() -> dict[str, list[Place]]:
    index = defaultdict(list)
    for place in _places():
        for name in {fold(place.name), *filter(None, place.other_names.split("|"))}:
            index[name].append(place)
    return dict(index)


@functools.cache
def _positions() -> tuple[Any, np.ndarray]:
    from scipy.spatial import KDTree  # Slow to load, and the command seldom needs it.

    table = np.array([(place.lon, place.lat, place.population) for place in _places()])
    return KDTree(vectors(table[:, :2])), table[:, 2]


def named(name: str, country: str = "") -> list[Place]:
    """Return the places that go by a name, largest first."""
    return [
        place for place in _by_name().get(fold(name), []) if not country or place.is_in(country)
    ]


def search(text: str, most: int = 8) -> list[Place]:
    """Return places whose name starts with `text`, which may end with a comma and a country."""
    name, _, country = (fold(part) for part in text.partition(","))
    found = {
        place
        for key, places in _by_name().items()
        if name and key.startswith(name)
        for place in places
    }
    within = [
        place for place in found if fold(place.country).startswith(country) or place.is_in(country)
    ]
    return sorted(
        within,
        key=lambda place: (-place.population * (30 if fold(place.name) == name else 1), place),
    )[:most]


def nearest(lon: float, lat: float) -> tuple[Place, float]:
    """Return the nearest place and its distance in km. A city reaches as far as its suburbs, and outranks them."""
    index, people = _positions()
    chords, near = index.query(vectors(np.array([lon, lat])), 200)
    best = int(np.argmin(RADIUS_KM * chords - np.minimum(np.sqrt(people[near]) / 60, 25)))
    return _places()[near[best]], float(RADIUS_KM * chords[best])


def name_at(lon: float, lat: float) -> str:
    """Return a name for a new landing.

    >>> name_at(5.36, 43.3)
    'Marseille'
    """
    place, away_km = nearest(lon, lat)
    return place.name if away_km <= 150 else f"Off {place.name}"
