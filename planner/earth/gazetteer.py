"""The gazetteer of coastal places: by name, by region, as you type, and by position."""

import functools
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from planner.earth.place_index import NO_REGION, PlaceKind, fold, key_of, place_index, short_key_of
from planner.earth.sphere import RADIUS_KM, vectors

KM_PER_DEGREE = math.radians(RADIUS_KM)
MAX_CITY_RADIUS_KM = 25
PEOPLE_PER_SQUARE_KM_OF_RADIUS = 3600  # So a city of a million reaches 17 km from its centre.
NAMED_AFTER_TOWN_KM = 150  # Farther out, a new landing is called "Off" the town.
EXACT_NAME_WEIGHT = 30  # In a search, a whole name outranks longer ones up to this much larger.
UNKNOWN_PEOPLE = 500  # The source lists no smaller town by size, so one of unknown size counts so.
OTHER_NAME_WEIGHT = 0.1  # A translation or a nickname counts for less than a place's own name.
CLEARLY_LARGER = 10  # A name means the place with this many times the people of any namesake.
SAME_PLACE_KM = 10  # A namesake this near is the same place, listed twice.
_STATE_IN_ADDRESS = ("US", "CA", "AU", "BR")


class Place(NamedTuple):
    name: str
    lon: float
    lat: float
    population: int  # 0 if not known
    inland: bool
    regions: frozenset[int]  # those that it lies in, as `regions_named` numbers them
    country: str
    state: str  # abbreviated, where an address has one

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.name, self.state, self.country)))

    def km_to(self, lon: float, lat: float) -> float:
        return rough_km(self.lon, self.lat, lon, lat)


def rough_km(lon: float, lat: float, other_lon: float, other_lat: float) -> float:
    """Return a distance by the haversine formula, which is within 0.6% of the geodesic."""
    across = math.sin(math.radians(lon - other_lon) / 2) ** 2
    across *= math.cos(math.radians(lat)) * math.cos(math.radians(other_lat))
    haversine = math.sin(math.radians(lat - other_lat) / 2) ** 2 + across
    return 2 * RADIUS_KM * math.asin(math.sqrt(min(max(haversine, 0), 1)))


@functools.lru_cache(4096)
def _place(number: int) -> Place:
    index = place_index()
    country, state, county = index.regions[number].tolist()
    abbreviation = ""
    if state != NO_REGION and index.region_codes[country] in _STATE_IN_ADDRESS:
        abbreviation = index.region_codes[state].partition("-")[2]
    regions = {country, state, county, int(index.region_sovereigns[country])}
    return Place(
        name=index.names[number],
        lon=float(index.lon[number]),
        lat=float(index.lat[number]),
        population=int(index.populations[number]),
        inland=bool(index.kinds[number] == PlaceKind.INLAND),
        regions=frozenset(regions - {NO_REGION}),
        country=index.region_names[country],
        state=abbreviation,
    )


def _largest_first(numbers: np.ndarray) -> np.ndarray:
    return numbers[np.argsort(-place_index().populations[numbers], kind="stable")]


@functools.lru_cache(4096)
def regions_named(text: str) -> frozenset[int]:
    """Return the countries, states and counties that are written so. "CA" is several."""
    index = place_index()
    key = key_of(fold(text).removeprefix("the "))
    return frozenset(index.region_key_regions[index.region_keys.equal_to(key)].tolist())


def countries_named(text: str) -> frozenset[int]:
    countries = place_index().country_count
    return frozenset(region for region in regions_named(text) if region < countries)


def _countries_beginning(word: str) -> frozenset[int]:
    index = place_index()
    start = f"{fold(word)} and "
    countries = range(index.country_count)
    return frozenset(each for each in countries if fold(index.region_names[each]).startswith(start))


def _lie_in(regions: Iterable[int], numbers: np.ndarray | slice) -> np.ndarray:
    index = place_index()
    # The extra last entry is the one that NO_REGION picks.
    wanted = np.zeros(len(index.region_names) + 1, bool)
    wanted[list(regions)] = True
    wanted[:-1] |= wanted[index.region_sovereigns]
    return wanted[index.regions[numbers]].any(axis=1)


@functools.lru_cache(256)
def _numbers_in(regions: frozenset[int]) -> np.ndarray:
    return np.flatnonzero(_lie_in(regions, slice(None)))


def largest_in(regions: frozenset[int], most: int) -> list[Place]:
    """Return the largest coastal places in any of the regions, with a capital first."""
    if not regions:
        return []
    index = place_index()
    numbers = _numbers_in(regions)
    coastal = _largest_first(numbers[index.kinds[numbers] != PlaceKind.INLAND])
    is_own_capital = index.is_capital[coastal] & np.isin(index.regions[coastal, 0], list(regions))
    ranked = coastal[np.argsort(~is_own_capital, kind="stable")]
    return [_place(number) for number in ranked[:most]]


def km_to_regions(regions: frozenset[int], lon: float, lat: float) -> float:
    """Return the distance to the nearest known place in any of the regions, or 0 if none is."""
    numbers = _numbers_in(regions)
    return float(_km_to(numbers, lon, lat).min()) if len(numbers) else 0.0


def namesakes(name: str) -> list[Place]:
    """Return every place that goes by a name, even inland, largest first."""
    return list(_namesakes(name))


@functools.lru_cache(4096)  # A file is read again after each answer and each change of a column.
def _namesakes(name: str) -> tuple[Place, ...]:
    index = place_index()
    if not (key := key_of(name)):
        return ()
    numbers = _largest_first(index.key_places[index.keys.equal_to(key)])
    return tuple(map(_place, numbers.tolist()))


def name_one_place(name: str, other: str) -> bool:
    """Return whether two names are alike, or one is another name of a town that bears the other.

    >>> name_one_place("Gênes", "Genoa"), name_one_place("Savona", "Genoa")
    (True, False)
    """
    keys = {key_of(name), key_of(other)}
    shared = set(_namesakes(name)) & set(_namesakes(other))
    return len(keys) == 1 or any(key_of(place.name) in keys for place in shared)


def named(name: str, region: str = "") -> list[Place]:
    """Return the coastal places that go by a name, largest first.

    >>> named("Newcastle", "UK")[0].label
    'Newcastle upon Tyne, United Kingdom'
    """
    places = [place for place in namesakes(name) if not place.inland]
    if region:
        return [place for place in places if place.regions & regions_named(region)]
    return places


def search(text: str, most: int = 8) -> list[Place]:
    """Return coastal places for what has been typed so far: a name, then any state and country.

    >>> search("virginia b, VA, United St")[0].label
    'Virginia Beach, VA, United States'
    """
    name, *qualifiers = (part.strip() for part in text.split(","))
    found = _completions(name, [part for part in qualifiers if part], most)
    if not found and len(qualifiers) > 1:  # A country's name may hold a comma.
        found = _completions(name, [" ".join(qualifiers)], most)
    words = name.split()
    for cut in reversed(range(1, len(words))):  # The comma may be left out.
        if not found:
            rest = [" ".join(words[cut:]), *filter(None, qualifiers)]
            found = _completions(" ".join(words[:cut]), rest, most)
    if qualifiers or is_code(name):
        return found
    # A country, an island or a state stands for its largest ports.
    if ports := largest_in(countries_named(name), most):
        ranked = [*ports[: (most + 1) // 2], *found, *ports]
    else:
        ranked = [*found, *largest_in(regions_named(name), most)]
        # "Wallis" and "Trinidad" are islands too, though their countries' names go on.
        ranked[1:1] = largest_in(_countries_beginning(name), 1)
    return list(dict.fromkeys(ranked))[:most]


def clearly_meant(text: str) -> Place | None:
    """Return the one coastal place that the text names in full, or None if that needs a choice.

    >>> clearly_meant("Suva").label, clearly_meant("Marseil"), clearly_meant("Portland")
    ('Suva, Fiji', None, None)
    """
    name, *qualifiers = (part.strip() for part in text.split(","))
    places = namesakes(name)
    for qualifier in filter(None, qualifiers):
        places = [place for place in places if place.regions & regions_named(qualifier)]
    key = key_of(name)
    own = [place for place in places if key in (key_of(place.name), short_key_of(place.name))]
    # The list's first may be another place: a city whose name goes on, or a country's chief port.
    if not own or own[:1] != search(text, 1):
        return None
    best = own[0]
    for rival in places:
        if rival.km_to(best.lon, best.lat) <= SAME_PLACE_KM:
            continue
        if rival in own and CLEARLY_LARGER * rival.population >= best.population:
            return None
        # One that goes by the name only in another tongue or time is a rival if far larger.
        if rival.population > CLEARLY_LARGER * max(best.population, UNKNOWN_PEOPLE):
            return None
    return best


def is_code(text: str) -> bool:
    """Return whether text is as short as the code of a country or a state."""
    return len(key_of(text)) <= 3


def _completions(name: str, qualifiers: list[str], most: int) -> list[Place]:
    index = place_index()
    if not (key := key_of(name)):
        return []
    matches = index.keys.starting_with(key)
    numbers = index.key_places[matches]
    whole = index.keys.equal_to(key)
    is_whole = np.arange(matches.start, matches.stop) < whole.stop
    is_own = index.key_is_own[matches].copy()
    for at in np.flatnonzero(is_whole):  # "Changi" is as much its own name as "Changi Village".
        is_own[at] |= short_key_of(index.names[numbers[at]]) == key
    weights = np.maximum(index.populations[numbers], UNKNOWN_PEOPLE).astype(float)
    weights[is_whole & is_own] *= EXACT_NAME_WEIGHT
    weights[~is_own] *= OTHER_NAME_WEIGHT
    wanted = index.kinds[numbers] != PlaceKind.INLAND
    for qualifier in qualifiers[:-1]:
        wanted &= _lie_in(regions_named(qualifier), numbers)
    if qualifiers:  # The last may be half typed.
        in_whole = wanted & _lie_in(regions_named(qualifiers[-1]), numbers)
        typed = fold(qualifiers[-1]).replace(" ", "")  # "United St" is no saint.
        begun = index.region_key_regions[index.region_keys.starting_with(typed)]
        wanted = in_whole if in_whole.any() else wanted & _lie_in(begun, numbers)
    # The start of a nickname or a translation is the weakest match, however large the place.
    order = np.lexsort((-weights, ~(is_whole | is_own)))
    ranked = dict.fromkeys(numbers[order[wanted[order]]].tolist())
    return [_place(number) for number in list(ranked)[:most]]


@functools.cache
def _directions() -> np.ndarray:
    index = place_index()
    return vectors(np.column_stack([index.lon, index.lat]))


def _km_to(numbers: np.ndarray | slice, lon: float, lat: float) -> np.ndarray:
    cosines = _directions()[numbers] @ vectors(np.array([lon, lat]))
    return RADIUS_KM * np.arccos(np.clip(cosines, -1, 1))


def _band(lat: float, km: float) -> slice:
    """Return the places whose latitude allows them to be within `km`."""
    reach = km / KM_PER_DEGREE
    first, last = np.searchsorted(place_index().lat, [lat - reach, lat + reach])
    return slice(first, last)


def has_place_within(km: float, lon: float, lat: float, inland_too: bool = False) -> bool:
    band = _band(lat, km)
    near = _km_to(band, lon, lat) <= km
    if not inland_too:
        near &= place_index().kinds[band] != PlaceKind.INLAND
    return bool(near.any())


@functools.cache
def _town_tree() -> tuple[Any, np.ndarray]:
    from scipy.spatial import KDTree  # Slow to load, and the command seldom needs it.

    towns = np.flatnonzero(place_index().kinds == PlaceKind.TOWN)
    return KDTree(_directions()[towns]), towns


def nearest(lon: float, lat: float) -> tuple[Place, float]:
    """Return the nearest coastal town, and its distance in km.

    A city reaches as far as its suburbs, and outranks them.
    """
    tree, towns = _town_tree()
    chords, found = tree.query(vectors(np.array([lon, lat])), 200)
    people = place_index().populations[towns[found]]
    radii_km = np.minimum(np.sqrt(people / PEOPLE_PER_SQUARE_KM_OF_RADIUS), MAX_CITY_RADIUS_KM)
    best = int(np.argmin(RADIUS_KM * chords - radii_km))
    return _place(towns[found[best]]), float(RADIUS_KM * chords[best])


def name_at(lon: float, lat: float) -> str:
    """Return a name for a new landing.

    >>> name_at(5.36, 43.3)
    'Marseille'
    """
    place, away_km = nearest(lon, lat)
    return place.name if away_km <= NAMED_AFTER_TOWN_KM else f"Off {place.name}"
