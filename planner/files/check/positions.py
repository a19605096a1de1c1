"""Check a file's positions against the world, and ask where another reading fits it better.

Landings may stand anywhere: platforms lie far out, and a great-circle study may have nodes
inland. So an odd position alone draws no question. It takes evidence against it: a namesake or a
stated country elsewhere, or the rest of the file lying on the coast.
"""

from collections.abc import Callable
from typing import NamedTuple

from planner.earth import addresses
from planner.earth.shore import MAX_INLAND_KM
from planner.files.check.evidence import (
    NEAR_TOWN_KM,
    Evidence,
    by_any_town,
    by_coastal_town,
    far_inland,
    on_a_shore,
)
from planner.files.check.site import LEAVE_OUT, MAX_CHECKED_ONE_BY_ONE, Site
from planner.files.parse.questions import Dialogue
from planner.units import count, km, listing

SAMPLE_SITES = 20
FEW = 0.34  # A reading is doubted if this share of its sites or less lies at towns,
MOST = 0.75  # and another puts at least this share there.
# A mirror image of one or two offshore sites falls on some coast by chance.
MIN_TO_MIRROR = 4
# A place of this size owns its name. Smaller ones share theirs with beaches and platforms.
CITY_PEOPLE = 1_000_000
TOWN_RADIUS_KM = 10  # A position this near its namesake's centre is never doubted.
CLEARLY_NEARER = 3  # times

_WHOLE_FILE = "every position"  # the key of the question about them all
_KEEP = "Keep it as it is"
_KEEP_ALL = "Keep every doubtful position"
_KEEP_THEM = "Keep them as they are"


class Slip(NamedTuple):
    """A common slip in writing positions, and its undoing."""

    apply: Callable[[float, float], tuple[float, float]]  # from and to latitude and longitude
    condition: str  # completes "only if ..."
    order: str  # as a choice
    fix: str


SWAP = Slip(
    lambda lat, lon: (lon if lon <= 180 else lon - 360, lat),
    "latitude and longitude are swapped",
    "Swap them",
    "Swap latitude and longitude.",
)
SLIPS = (
    SWAP,
    Slip(
        lambda lat, lon: (lat, -lon if lon <= 180 else 360 - lon),
        "east and west are exchanged",
        "Exchange east and west",
        "Give a western longitude a minus sign or a W.",
    ),
    Slip(
        lambda lat, lon: (-lat, lon),
        "north and south are exchanged",
        "Exchange north and south",
        "Give a southern latitude a minus sign or an S.",
    ),
    Slip(
        lambda lat, lon: (-lat, -lon if lon <= 180 else 360 - lon),
        "both hemispheres are changed",
        "Change both hemispheres",
        "Give positions to the south and west minus signs, or S and W.",
    ),
)


def _mended(site: Site, slip: Slip) -> Site:
    if site.match:
        return site
    lat, lon = slip.apply(site.lat, site.lon)
    return site._replace(lat=lat, lon=lon)


def _can_mend(sites: list[Site], slip: Slip) -> bool:
    if slip is not SWAP:
        return True
    return all(abs(site.lon) <= 90 and -180 <= site.lat <= 360 for site in sites)


def sample_of(sites: list[Site]) -> list[Site]:
    given = [site for site in sites if not site.match]
    return given[:: len(given) // SAMPLE_SITES + 1]


def share(sites: list[Site], test: Callable[[float, float], bool]) -> float:
    return sum(abs(site.lat) <= 90 and test(site.lat, site.lon) for site in sites) / len(sites)


def without_zeros(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    zeros = [site.label for site in sites if site.lat == site.lon == 0]
    if not zeros:
        return sites
    leave_out = f"Go on without {count(len(zeros), 'row')}"
    answer = dialogue.ask(
        "zeros",
        f"{listing(zeros, 3)}: the position 0, 0 usually stands for a missing one.",
        "Give the true position.",
        "What should be done?",
        leave_out,
        "Keep 0, 0, in the Gulf of Guinea",
    )
    if answer != leave_out:
        return sites
    dialogue.note(f"Left out {listing(zeros, 3)}, at 0, 0.")
    return [site for site in sites if not site.lat == site.lon == 0]


def in_settled_order(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    """Settle which coordinate comes first, where the file does not say: by the world, or ask."""
    given = [site for site in sites if not site.match]
    if not given or not _can_mend(given, SWAP):
        return sites
    as_read = sample_of(sites)
    swapped = [_mended(site, SWAP) for site in as_read]
    lat_first = share(as_read, by_any_town)
    lon_first = share(swapped, by_any_town)
    if any(abs(site.lat) > 90 for site in given) or (lon_first >= MOST and lat_first <= FEW):
        is_lon_first = True
    elif lat_first >= MOST and lon_first <= FEW:
        is_lon_first = False
    else:
        first = as_read[0]
        answer = dialogue.ask(
            "order",
            f"{first.label}: in [{first.lat:.10g}, {first.lon:.10g}], either may be the latitude.",
            "Show their order by keys named lat and lon.",
            "Which comes first?",
            "Longitude first",
            "Latitude first",
        )
        is_lon_first = answer == "Longitude first"
    if not is_lon_first:
        return sites
    dialogue.note("Each pair was read with its longitude first.")
    return [_mended(site, SWAP) for site in sites]


def checked_as_a_whole(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    """Ask if one slip, made in every row, would explain the positions better than none."""
    given = [site for site in sites if not site.match]
    evidence = [Evidence(site) for site in sample_of(sites)]
    for slip in SLIPS:
        if not given or not _can_mend(given, slip):
            continue
        if cause := _case_for(slip, given, evidence):
            choices = slip.order, _KEEP_THEM
            answer = dialogue.ask(_WHOLE_FILE, cause, slip.fix, "What should be done?", *choices)
            if answer == _KEEP_THEM:
                return sites
            dialogue.note(f"As you said, {slip.condition}.")
            return [_mended(site, slip) for site in sites]
    return sites


def _case_for(slip: Slip, given: list[Site], evidence: list[Evidence]) -> str:
    """Return why every position seems to have a slip, or "" if they do not."""
    beyond = next((site for site in given if abs(site.lat) > 90), None)
    if slip is SWAP and beyond:
        return (
            f"{beyond.label}: latitude {beyond.lat:.10g} is beyond 90°, "
            "so latitude and longitude look swapped."
        )
    as_read = [each.site for each in evidence]
    mended = [_mended(site, slip) for site in as_read]
    at_home = [each.at_namesake(each.site.lat, each.site.lon) for each in evidence]
    brought_home = []
    for each, site, was_home in zip(evidence, mended, at_home):
        if was_home and not each.at_namesake(site.lat, site.lon):
            return ""
        if not was_home and each.at_namesake(site.lat, site.lon, NEAR_TOWN_KM):
            brought_home.append(site.label)
    towns_as_read = share(as_read, by_any_town)
    towns_mended = share(mended, by_coastal_town)
    if brought_home and towns_mended >= towns_as_read:
        return f"{brought_home[0]} lies at the place of that name only if {slip.condition}."
    if any(at_home) or any(site.lettered for site in as_read):
        return ""
    abroad_as_read = sum(each.abroad(each.site.lat, each.site.lon) for each in evidence)
    if abroad_as_read >= MOST * len(evidence) and not any(
        each.abroad(site.lat, site.lon) for each, site in zip(evidence, mended)
    ):
        return f"{as_read[0].label} lies in its country only if {slip.condition}."
    if towns_as_read > FEW or towns_mended < MOST:
        return ""
    if slip is SWAP or len(as_read) >= MIN_TO_MIRROR or share(as_read, far_inland) >= MOST:
        return f"{as_read[0].label} and the others lie at coastal towns only if {slip.condition}."
    return ""


class _Expectation(NamedTuple):
    """What the sites of a file have in common, and so what is expected of each."""

    named_for_towns: bool
    on_the_coast: bool
    in_their_countries: bool


def checked_one_by_one(sites: list[Site], dialogue: Dialogue) -> list[Site]:
    """Ask about each position that the evidence speaks against."""
    if len(sites) > MAX_CHECKED_ONE_BY_ONE:
        return sites
    evidence = [Evidence(site) for site in sites]
    inland = [each.site for each in evidence if each.is_inland]
    expected = _expectation(evidence, inland)
    kept = []
    keep_all = dialogue.answers.get(_WHOLE_FILE) == _KEEP_THEM
    for each in evidence:
        site = each.site
        cause = "" if keep_all or site.match else _doubt(each, expected, site in inland)
        if not cause:
            kept.append(site)
            continue
        slips = {slip.order: slip for slip in _likely_slips(each)}
        fix = next((slip.fix for slip in slips.values()), "Correct its position or its name.")
        choices = (*slips, _KEEP, LEAVE_OUT, _KEEP_ALL)
        answer = dialogue.ask(
            f"position {site.label}", cause, fix, "What should be done?", *choices
        )
        keep_all = answer == _KEEP_ALL
        dialogue.note(f"{site.label}: you chose “{answer}”.")
        if answer != LEAVE_OUT:
            kept.append(_mended(site, slips[answer]) if answer in slips else site)
    if labels := [site.label for site in kept if site in inland]:
        dialogue.note(f"Over {MAX_INLAND_KM} km from the sea: {listing(labels, 3)}.")
    return kept


def _expectation(evidence: list[Evidence], inland: list[Site]) -> _Expectation:
    at_home = sum(each.at_namesake(each.site.lat, each.site.lon) for each in evidence)
    with_country = [each for each in evidence if each.country]
    abroad = sum(each.abroad(each.site.lat, each.site.lon) for each in with_country)
    return _Expectation(
        named_for_towns=at_home >= max(2, len(evidence) / 2),
        on_the_coast=len(inland) <= FEW * len(evidence),
        in_their_countries=abroad <= max(1, len(with_country) / 2),
    )


def _likely_slips(evidence: Evidence) -> list[Slip]:
    """Return the slips that bring a site to its namesake or, with none, to a coastal town."""
    site = evidence.site
    moved = {slip: _mended(site, slip) for slip in SLIPS if _can_mend([site], slip)}
    return _mends_to_namesake(evidence) or [
        slip
        for slip, to in moved.items()
        if by_coastal_town(to.lat, to.lon) and not evidence.abroad(to.lat, to.lon)
    ]


def _mends_to_namesake(evidence: Evidence) -> list[Slip]:
    """Return the slips that bring a site to its namesake, and clearly nearer than it was.

    Near Greenwich or the equator, a lost sign leaves a site within reach of its namesake.
    """
    site = evidence.site
    within_km: float = NEAR_TOWN_KM
    if evidence.at_namesake(site.lat, site.lon):
        within_km = (evidence.km_to_namesake(site.lat, site.lon) - TOWN_RADIUS_KM) / CLEARLY_NEARER
    return [
        slip
        for slip in SLIPS
        if _can_mend([site], slip)
        and evidence.at_namesake(*slip.apply(site.lat, site.lon), within_km)
    ]


def _doubt(evidence: Evidence, expected: _Expectation, is_inland: bool) -> str:
    """Return what speaks against a site's position, or "" if nothing does."""
    site = evidence.site
    subject = f"{site.label}: the position {site.lat:.6g}, {site.lon:.6g}"
    if slips := _mends_to_namesake(evidence):
        return f"{subject} is at the place of that name only if {slips[0].condition}."
    if evidence.at_namesake(site.lat, site.lon):
        return ""
    is_remote = not by_any_town(site.lat, site.lon)
    # The gazetteer knows little of such shores, so its silence is no evidence.
    is_wild_shore = is_remote and on_a_shore(site.lat, site.lon)
    if is_wild_shore:
        return ""
    if expected.in_their_countries and evidence.abroad(site.lat, site.lon):
        return f"{subject} is far outside {evidence.address.qualifiers[-1]}."
    bearers = [
        place for place in evidence.namesakes if addresses.bears(place, evidence.address.name)
    ]
    if bearers:
        is_town = expected.named_for_towns or bool(evidence.country)
        if bearers[0].population >= CITY_PEOPLE or (is_town and is_remote):
            away_km = bearers[0].km_to(site.lon, site.lat)
            return f"{subject} is {km(away_km)} from {bearers[0].label}."
    if is_inland and is_remote and expected.on_the_coast:
        return f"{subject} is over {MAX_INLAND_KM} km from the sea, unlike the others."
    return ""
