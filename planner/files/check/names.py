"""Give names their positions from the gazetteer, and ask wherever another place could be meant."""

import re

from planner.earth import addresses
from planner.earth.addresses import SAME_PLACE_KM, Match
from planner.earth.gazetteer import Place, is_code, rough_km
from planner.earth.place_index import fold
from planner.errors import InputError, quoted
from planner.files.check.site import LEAVE_OUT, MAX_CHECKED_ONE_BY_ONE, Site
from planner.files.parse.questions import Dialogue
from planner.units import km, listing

HAMLET_PEOPLE = 5000
FAR_KM = 1500  # from every other landing, and also FAR_SPACINGS times as far as they lie apart
FAR_SPACINGS = 2
LONE_SPACING_KM = 3000  # One other landing shows no spacing, so an ocean crossing is allowed for.

# Once a name's punctuation is gone. Nothing but punctuation or figures leaves no word at all.
_PLACEHOLDER = re.compile(
    r"(?:tb[acd]|n ?a|nan|none|null|nil|unknown|unnamed|other|various|spare|future|pending|x+"
    r"|to be \w+)?[\d ]*"
)
_FIRST_FOR_ALL = "Take the first choice for every such name"
_LEAVE_OUT_ALL = "Leave out every such name"
_FIX = "Add its state or country, or its latitude and longitude."


class NameFinder:
    def __init__(self, dialogue: Dialogue) -> None:
        self._dialogue = dialogue
        self._standing_answer = ""  # one that the user gave for every such name
        self._left_out: list[str] = []
        self._found: dict[tuple[str, str], Place | None] = {}

    def site(self, label: str, name: str, region: str, address: str = "") -> Site | None:
        """Return the site that a name stands for, or None if the user leaves it out."""
        match = addresses.look_up(address) if address else Match([])
        if not match.sure:
            by_name = _by_name(label, name, region or address)
            match = by_name if by_name.places else match
        if not match.places:
            within = f" in {quoted(region or address)}" if region or address else ""
            raise InputError(
                f"{label}: no coastal place of that name is known{within}, "
                "so it needs a latitude and longitude."
            )
        site = Site(label, name, match.places[0].lat, match.places[0].lon, region, match=match)
        if match.sure:
            return site
        if (name, region or address) not in self._found:  # A repeated name is asked about once.
            labels = list(_choices(match.places))
            cause = f"{label} could be {' or '.join(labels[:3])}."
            self._found[name, region or address] = self._asked(site, cause, match.places)
        return _settled_at(site, self._found[name, region or address])

    def without_strays(self, sites: list[Site]) -> list[Site]:
        """Ask about each name that was taken for a place far from every other landing."""
        if not 1 < len(sites) <= MAX_CHECKED_ONE_BY_ONE:
            return sites
        checked = [self._checked(site, sites) for site in sites]
        return [site for site in checked if site]

    def note(self, sites: list[Site]) -> None:
        if found := [site.match.places[0].label for site in sites if site.match]:
            shown = listing([f"“{label}”" for label in found], 8)
            self._dialogue.note(f"Positions come from the gazetteer for {shown}.")
        if self._left_out:
            self._dialogue.note(f"Left out, as you said: {listing(self._left_out)}.")

    def _checked(self, site: Site, sites: list[Site]) -> Site | None:
        if not site.match or site.match.qualified:
            return site
        taken, *namesakes = site.match.places
        others = [other for other in sites if other.name != site.name]
        if not others or _km_to_nearest(taken, others) < FAR_KM:
            return site
        away_km = _km_to_nearest(taken, others)
        nearer = [
            place
            for place in namesakes
            if _km_to_nearest(place, others) < FAR_KM / FAR_SPACINGS
            and place.km_to(taken.lon, taken.lat) > SAME_PLACE_KM
            and place.population >= HAMLET_PEOPLE
        ]
        is_obscure = taken.population < HAMLET_PEOPLE or site.match.by_other_name
        if not (nearer or is_obscure) or away_km < FAR_SPACINGS * _spacing_km(others):
            return site
        cause = f"{site.label} could be {taken.label}, but that is {km(away_km)} from the rest."
        return _settled_at(site, self._asked(site, cause, site.match.places))

    def _asked(self, site: Site, cause: str, places: list[Place]) -> Place | None:
        choices = _choices(places)
        answer = self._standing_answer or self._dialogue.ask(
            site.label,
            cause,
            _FIX,
            "Which is meant?",
            *choices,
            LEAVE_OUT,
            _FIRST_FOR_ALL,
            _LEAVE_OUT_ALL,
        )
        if answer in (_FIRST_FOR_ALL, _LEAVE_OUT_ALL):
            self._standing_answer = answer
        if answer in (LEAVE_OUT, _LEAVE_OUT_ALL):
            self._left_out.append(site.label)
            return None
        return choices.get(answer, places[0])


def _by_name(label: str, name: str, region: str) -> Match:
    """Look a name up. Many a placeholder spells some town, so none is taken unasked."""
    is_placeholder = bool(_PLACEHOLDER.fullmatch(fold(name)))
    if is_placeholder and not fold(region):
        raise InputError(f"{label}: that names no place, so it needs a latitude and longitude.")
    match = addresses.look_up("" if is_placeholder else name, region)
    is_bare_code = name.isupper() and is_code(name) and not region
    if name and (is_placeholder or is_bare_code or "?" in name):
        return match._replace(sure=False)
    return match


def _choices(places: list[Place]) -> dict[str, Place]:
    def label(place: Place) -> str:
        inland = ", inland" if place.inland else ""
        return f"{place.label} ({place.lat:.2f}, {place.lon:.2f}{inland})"

    return {label(place): place for place in places}


def _settled_at(site: Site, place: Place | None) -> Site | None:
    if not place:
        return None
    return site._replace(lat=place.lat, lon=place.lon, match=Match([place], True, qualified=True))


def _km_to_nearest(place: Place, sites: list[Site]) -> float:
    return min(place.km_to(site.lon, site.lat) for site in sites)


def _spacing_km(sites: list[Site]) -> float:
    """Return how far the loneliest of the sites is from its nearest neighbour."""
    if len(sites) == 1:
        return LONE_SPACING_KM
    return max(
        min(
            rough_km(site.lon, site.lat, other.lon, other.lat)
            for other in sites
            if other is not site
        )
        for site in sites
    )
