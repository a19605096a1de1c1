"""Which place an address such as "Perryville, AK, United States" means, and how surely.

Every part of the address must be accounted for. A state or a country is never dropped to make a
match, and a part that is not understood leaves the match in doubt.
"""

import difflib
import re
from collections.abc import Iterator
from typing import NamedTuple

from planner.earth import gazetteer
from planner.earth.gazetteer import Place
from planner.earth.place_index import fold, key_of, short_key_of

CLEARLY_LARGER = 20  # A name means its largest place only with this many times the next's people.
SAME_PLACE_KM = 40  # Namesakes this close are no rivals.
SUBURB_KM = 60  # How far from the city "Tuas, Singapore" or "Bondi, Sydney" may lie.
SMALL_REGION_KM = 50  # A country or island with its ports this close together is one place.
MIN_PORTS = 3  # With fewer, a large and empty region would look small.
WELL_KNOWN_PEOPLE = 100_000  # A smaller place's other names count only if they resemble its own.
GREAT_CITY_PEOPLE = 500_000  # Only such a city's other spellings outrank another's own name.
RESEMBLANCE = 0.6  # by difflib: "Lisboa" resembles "Lisbon", and "Bombay" does not "Mumbai"
MAX_CHOICES = 8
MAX_PARTS = 8

# Words that people add to a place's name or leave off it.
_GENERIC = re.compile(
    r"^(?:port of|puerto de|bmh|cls|pulau|isla|isle of|playa de|praia d[aeo]) "
    r"| (?:cable landing station|landing station|landing|cls|bmh|port|harbou?r|beach|bay|island"
    r"|city|town|village|north|south|east|west|\d+)$"
)
_BETWEEN_PARTS = re.compile(r"[,;()]| [-–/] ")
_OPTIONAL_ENDINGS = ("island", "beach")


class Match(NamedTuple):
    """The places that an address could mean, the likeliest first."""

    places: list[Place]
    sure: bool = False  # whether the first is meant, as far as the address alone can tell
    qualified: bool = False  # whether a state, country or city narrowed it down
    by_other_name: bool = False  # whether the first was found by an old name or a nickname
    stands_for: str = ""  # the country or island for which the places are offered


class Address(NamedTuple):
    name: str
    qualifiers: list[str]


def parse(text: str, *more: str) -> Address:
    """Split an address. `more` are cells that qualify it, such as a state and a country.

    >>> parse("Valencia (Spain)"), parse("Boma", "Congo, Dem. Rep.").qualifiers
    (Address(name='Valencia', qualifiers=['Spain']), ['Congo Dem. Rep.'])
    """
    if not any(more) and not _BETWEEN_PARTS.search(text):
        return Address(text.strip() if fold(text) else "", [])
    split = _BETWEEN_PARTS.split(",".join((text, *more)))
    name, *parts = [part.strip() for part in split if fold(part)][:MAX_PARTS] or [""]
    qualifiers = []
    while parts:
        # A country's name may hold commas, so the longest run that names one is taken whole.
        runs = (length for length in range(len(parts), 1, -1) if _is_country(parts[:length]))
        length = next(runs, 1)
        qualifiers.append(" ".join(parts[:length]))
        parts = parts[length:]
    return Address(name, qualifiers)


def _is_country(parts: list[str]) -> bool:
    return bool(gazetteer.countries_named(" ".join(parts)))


def _is_known(qualifier: str) -> bool:
    return bool(gazetteer.regions_named(qualifier) or gazetteer.namesakes(qualifier))


def _fits(place: Place, qualifier: str) -> bool:
    if place.regions & gazetteer.regions_named(qualifier):
        return True
    if gazetteer.is_code(qualifier) or gazetteer.countries_named(qualifier):
        return False  # Some town may go by it, but is not what is meant.
    cities = gazetteer.namesakes(qualifier)
    return any(place.km_to(city.lon, city.lat) <= SUBURB_KM for city in cities)


def _fitting(places: list[Place], qualifiers: list[str]) -> list[Place]:
    return [place for place in places if all(_fits(place, each) for each in qualifiers)]


def namesakes(address: Address) -> list[Place]:
    """Return the places of exactly that name, in the stated state and country."""
    known = [qualifier for qualifier in address.qualifiers if _is_known(qualifier)]
    return _fitting(gazetteer.namesakes(address.name), known)


def look_up(text: str, *more: str) -> Match:
    """Return what an address could mean. With no places, it is not known.

    >>> look_up("Newcastle, NSW").sure, look_up("Tripoli").sure, look_up("Bude, Peru").places
    (True, False, [])
    """
    address = parse(text, *more)
    known = [qualifier for qualifier in address.qualifiers if _is_known(qualifier)]
    match = next((match for match in _matches(address.name, known) if match.places), Match([]))
    if len(known) < len(address.qualifiers):
        # Some names hold brackets of their own: "Frankfurt (Oder)".
        if whole := _fitting(gazetteer.namesakes(text), list(filter(None, more))):
            return _judged(text, whole, qualified=True)
        return match._replace(sure=False)
    return match


def _matches(name: str, qualifiers: list[str]) -> Iterator[Match]:
    """Yield the ways to understand a name, the most literal first."""
    qualified = bool(qualifiers)
    places = _fitting(gazetteer.namesakes(name), qualifiers)
    if countries := _regions(name, gazetteer.countries_named(name), qualifiers):
        yield _country_or_town(name, countries, places, qualified)
    literal = _judged(name, places, qualified)
    islands = _regions(name, gazetteer.regions_named(name), qualifiers)
    yield _checked_against_region(name, literal, islands)
    yield _region_match(name, islands)
    for variant in _variants(name):
        found = _fitting(gazetteer.namesakes(variant), qualifiers)
        own = [place for place in found if bears(place, variant)]
        match = _judged(variant, own, qualified)
        # An island is often far from the town of its name.
        plain = "island" not in fold(name) and len(own) == 1
        yield match._replace(sure=match.sure and qualified and plain)
    words = name.split()
    for cut in reversed(range(1, min(len(words), MAX_PARTS))):  # "Virginia Beach VA"
        if gazetteer.regions_named(region := " ".join(words[cut:])):
            head = " ".join(words[:cut])
            yield _judged(head, _fitting(gazetteer.namesakes(head), [region, *qualifiers]), True)
    if qualifiers and not gazetteer.countries_named(qualifiers[0]):  # "Prado, Marseille"
        cities = _fitting(gazetteer.named(qualifiers[0]), qualifiers[1:])
        yield Match(cities[:MAX_CHOICES])


def _variants(name: str) -> Iterator[str]:
    folded = fold(name)
    if (bare := _GENERIC.sub("", folded)) != folded:
        yield bare
    for stem in dict.fromkeys([folded, bare]):
        for ending in _OPTIONAL_ENDINGS:
            yield f"{stem} {ending}"


def is_other_name(name: str, place: Place) -> bool:
    """Return whether a name is more than another spelling of the place's own."""
    key, own = key_of(name), key_of(place.name)
    if key == own or not key.isascii() or own.startswith(key):
        return False
    return difflib.SequenceMatcher(None, key, own).ratio() < RESEMBLANCE


def bears(place: Place, name: str) -> bool:
    """Return whether a name is the place's own, rather than one that it also goes by."""
    return key_of(name) in (key_of(place.name), short_key_of(place.name))


def _judged(name: str, places: list[Place], qualified: bool) -> Match:
    """Return namesakes as a match."""
    bearers = [place for place in places if bears(place, name)]
    if bearers:
        # Another name competes only for a coastal city larger than every true bearer.
        least = max(bearers[0].population, WELL_KNOWN_PEOPLE)
        cities = [place for place in places if place.population >= least and not place.inland]
        places = [place for place in places if place in bearers or place in cities]
    if qualified and not all(place.inland for place in bearers):
        places = [place for place in places if not place.inland]
    if not places:
        return Match([])
    first = places[0]
    sure = _is_beyond_doubt(name, first, places[1:], qualified)
    if not sure and first.population < GREAT_CITY_PEOPLE:
        places = sorted(places, key=lambda place: place not in bearers)
    return Match(places[:MAX_CHOICES], sure, qualified, is_other_name(name, places[0]))


def _is_beyond_doubt(name: str, first: Place, others: list[Place], qualified: bool) -> bool:
    if first.inland:
        return False
    elsewhere = [
        place
        for place in others
        if not place.inland and place.km_to(first.lon, first.lat) > SAME_PLACE_KM
    ]
    if any(place.population * CLEARLY_LARGER >= first.population for place in elsewhere):
        return False
    if not first.population:
        # The gazetteer holds few places this small, so a common name has bearers that it lacks.
        return len(gazetteer.namesakes(name)) == 1
    if bears(first, name):
        return True
    if is_other_name(name, first):
        outranks = first.population >= WELL_KNOWN_PEOPLE
        return outranks and not any(bears(place, name) for place in elsewhere)
    return qualified or not elsewhere or first.population >= GREAT_CITY_PEOPLE


def _regions(name: str, regions: frozenset[int], qualifiers: list[str]) -> list[Place]:
    """Return the largest ports of the regions that a name stands for."""
    if not regions or gazetteer.is_code(name):
        return []
    return _fitting(gazetteer.largest_in(regions, 10 * MAX_CHOICES), qualifiers)


def _region_match(name: str, ports: list[Place]) -> Match:
    small = len(ports) >= MIN_PORTS and all(
        port.km_to(ports[0].lon, ports[0].lat) <= SMALL_REGION_KM for port in ports
    )
    return Match(ports[:MAX_CHOICES], sure=small, qualified=True, stands_for=name)


def _country_or_town(name: str, ports: list[Place], towns: list[Place], qualified: bool) -> Match:
    """Return a country's own city of that name, or else its ports and then any towns abroad."""
    if own := [town for town in towns if town in ports and bears(town, name)]:
        return _judged(name, own, qualified=True)
    if towns and towns[0].population >= GREAT_CITY_PEOPLE and bears(towns[0], name):
        return _judged(name, towns, qualified)
    match = _region_match(name, ports)
    return match._replace(places=[*match.places, *(town for town in towns[:2] if not town.inland)])


def _checked_against_region(name: str, match: Match, ports: list[Place]) -> Match:
    """Doubt a town if an island or province elsewhere has its name, as Bali has."""
    if not match.places or not ports:
        return match
    town = match.places[0]
    near = any(town.km_to(port.lon, port.lat) <= SUBURB_KM for port in ports)
    same_country = any(port.country == town.country for port in ports)
    if near or (match.sure and town.population >= WELL_KNOWN_PEOPLE and not same_country):
        return match
    if town.population > ports[0].population * CLEARLY_LARGER:
        return match
    return match._replace(
        places=[*match.places[: MAX_CHOICES // 2], *ports[: MAX_CHOICES // 2]], sure=False
    )
