"""Changes to a scenario that touch more than one value. Each returns a new, checked scenario."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from planner.limit_kinds import HOPS, STRETCH
from planner.scenario.entries import Landing, Limit, OwnDesign, OwnUnit, Pair, Zone
from planner.scenario.model import Option, Scenario
from planner.scenario.new_study import USUAL_SEPARATION_KM
from planner.scenario.parts import MAX_NAME

# The lists whose entries name landings.
PAIRED = ("limits", "links", "require", "forbid", "existing")
NewNames = dict[str | None, str | None]
EVERYONE_PROTECTED = Limit(after_cut=True)
_ROOM_FOR_A_NUMBER = 10  # letters


def numbered(name: str, number: int) -> str:
    return f"{name[: MAX_NAME - _ROOM_FOR_A_NUMBER]} ({number})"


def free_name(name: str, taken: set[str]) -> str:
    """Return the name, numbered if it is taken.

    >>> free_name("Bude", {"Bude", "Bude (2)"})
    'Bude (3)'
    """
    free = name
    number = 1
    while free in taken:
        number += 1
        free = numbered(name, number)
    return free


def tidy(name: str | None) -> str:
    """Return a name as a scenario would hold it."""
    return unicodedata.normalize("NFC", (name or "").strip())


def with_landings(
    scenario: Scenario, landings: Iterable[Any], renamed: Mapping[str, str] | None = None
) -> Scenario:
    """Replace the landings. What names a renamed one follows it; what names a missing one goes."""
    renamed = renamed or {}
    bare = scenario.changed(landings=list(landings), own_design=None, **dict.fromkeys(PAIRED, ()))
    # A limit's None stands for "everywhere", which outlasts any change.
    new_name: NewNames = {name: name for name in (None, *bare.names)}
    for old, new in renamed.items():
        if new not in renamed:
            # The landing that bore this name before is gone, and its limits go with it.
            new_name.pop(new, None)
        new_name[old] = new

    paired = {key: _following(getattr(scenario, key), new_name) for key in PAIRED}
    paired["limits"] = _following(scenario.limits, _new_places(scenario, bare, new_name))
    if own := scenario.own_design:
        units: list[OwnUnit] = []
        for unit in own.units:  # A unit gives way to a landing that takes its name.
            others = {each.name for each in (*units, *own.units) if each is not unit}
            name = new_name[unit.name] = free_name(unit.name, {*bare.names, *others})
            units.append(unit.model_copy(update={"name": name}))
        return bare.changed(
            **paired, own_design={"links": _following(own.links, new_name), "units": units}
        )
    return bare.changed(**paired)


def _following(pairs: Iterable[Pair | Limit], new_name: NewNames) -> list[Pair | Limit]:
    """Return the pairs under their new names, but for any whose ends have gone or become one."""
    renamed = (
        pair.model_copy(update={"a": new_name[pair.a], "b": new_name[pair.b]})
        for pair in pairs
        if pair.a in new_name and pair.b in new_name
    )
    return [pair for pair in renamed if pair.a is None or pair.a != pair.b]


def _new_places(before: Scenario, after: Scenario, new_name: NewNames) -> NewNames:
    """Return what limits must now say for each name. A place that has gone follows its sites."""
    place_now = {landing.name: landing.place for landing in after.landings}
    still_there = {landing.site_for for landing in after.landings}
    new_place: NewNames = {None: None}
    for landing in reversed(before.landings):
        if landing.site_for in still_there - {None}:
            new_place[landing.place] = landing.place
        elif landing.name in new_name:
            new_place[landing.place] = place_now[str(new_name[landing.name])]
    places = before.place_of
    return {None: None} | {name: new_place[at] for name, at in places.items() if at in new_place}


def with_site(scenario: Scenario, landings: Iterable[Landing], place: str) -> Scenario:
    """Add landings as further sites for a place. A plain landing becomes the first of them."""
    first = [
        each.model_copy(update={"site_for": place}) if each.place == place else each
        for each in scenario.landings
    ]
    sites = [each.model_copy(update={"site_for": place}) for each in landings]
    return add_landings(with_landings(scenario, first), sites)


def fix_site(scenario: Scenario, name: str, fixed: bool = True) -> Scenario:
    """Make a site the one that its place is built at, or leave the place's choice open again."""
    place = scenario.place_of[name]
    landings = [
        each.model_copy(update={"fixed": fixed and each.name == name})
        if each.place == place
        else each
        for each in scenario.landings
    ]
    return scenario.changed(landings=landings)


def fields_kept(old: Landing, new: Mapping[str, Any]) -> dict[str, Any]:
    """Return what a landing keeps when its name and position are given anew."""
    has_moved = (old.lat, old.lon) != (new["lat"], new["lon"])
    gone = {"name", "lat", "lon", *(["beach"] if has_moved else [])}
    return {key: value for key, value in old if key not in gone}


def add_landings(scenario: Scenario, landings: Iterable[Landing]) -> Scenario:
    """Add landings. One that is already there, by name and position, is not added twice."""
    joined = list(scenario.landings)
    units = scenario.own_design.units if scenario.own_design else ()
    taken = {*scenario.names, *(unit.name for unit in units)}
    present = {(each.name, each.lat, each.lon) for each in scenario.landings}
    for landing in landings:
        if (landing.name, landing.lat, landing.lon) not in present:
            name = free_name(landing.name, taken)
            joined.append(landing.model_copy(update={"name": name}))
            taken.add(name)
    return scenario.changed(landings=joined)


def replace_entry(scenario: Scenario, key: str, number: int, /, **changes: Any) -> Scenario:
    """Change one entry of a list."""
    entries = list(getattr(scenario, key))
    entries[number] = {**dict(entries[number]), **changes}
    return scenario.changed(**{key: entries})


def drop_entry(scenario: Scenario, key: str, number: int) -> Scenario:
    kept = [entry for at, entry in enumerate(getattr(scenario, key)) if at != number]
    return scenario.changed(**{key: kept})


def ease(scenario: Scenario, key: str, number: int, bound: str, value: float | None) -> Scenario:
    """Set one bound of a limit. With no value, drop the bound, and the entry if it was its last."""
    if bound and (value is not None or len(scenario.limits[number].bounds) > 1):
        return replace_entry(scenario, key, number, **{bound: value})
    return drop_entry(scenario, key, number)


def own_limits(scenario: Scenario, a: str, b: str) -> list[int]:
    """Return the numbers of the limits that bound just this pair's path, with the network whole."""
    place_of = scenario.place_of
    pair = {place_of.get(a), place_of.get(b)}
    return [
        number
        for number, limit in enumerate(scenario.limits)
        if limit.a
        and limit.b
        and {place_of[limit.a], place_of[limit.b]} == pair
        and not limit.after_cut
    ]


def protects_everyone(scenario: Scenario) -> bool:
    return EVERYONE_PROTECTED in scenario.limits


def protect_everyone(scenario: Scenario, protected: bool) -> Scenario:
    """Add or remove the limit that keeps every pair joined after any one cut.

    A study at sea that has no separation gets the usual one with it.
    """
    limits = [limit for limit in scenario.limits if limit != EVERYONE_PROTECTED]
    if not protected:
        return scenario.changed(limits=limits)
    return with_separation(scenario).changed(limits=[*limits, EVERYONE_PROTECTED])


def with_separation(scenario: Scenario) -> Scenario:
    if scenario.separation_km or not scenario.on_seabed:
        return scenario
    return scenario.changed(separation_km=USUAL_SEPARATION_KM)


def unprotected(scenario: Scenario) -> Scenario:
    """Return the study with nothing asked after a cut. Bounds still hold with the network whole."""
    limits = [limit.model_copy(update={"after_cut": False}) for limit in scenario.limits]
    return scenario.changed(limits=[limit for limit in limits if limit.bounds])


def add_zone(scenario: Scenario, zone: Zone) -> Scenario:
    name = free_name(zone.name, {each.name for each in scenario.zones})
    return scenario.changed(zones=[*scenario.zones, zone.model_copy(update={"name": name})])


def without_hazard(scenario: Scenario, zone: Zone) -> Scenario:
    """Make a zone no hazard. If it was nothing else, it goes."""
    kept = [zone.model_copy(update={"hazard": False})] if zone.steers_routes else []
    zones = (kept if each == zone else [each] for each in scenario.zones)
    return scenario.changed(zones=[each for some in zones for each in some])


def tightened(scenario: Scenario, numbers: Collection[int], share: float) -> Scenario:
    """Return the study with these limits' bounds cut to a share, but for those on hops."""

    def cut(key: str, bound: float) -> float:
        return bound if key == HOPS.key else max(share * bound, 1.0 if key == STRETCH.key else 0)

    limits = [
        limit.model_copy(update={key: cut(key, bound) for key, bound in limit.bounds.items()})
        if number in numbers
        else limit
        for number, limit in enumerate(scenario.limits)
    ]
    return scenario.changed(limits=limits)


def has_own_link(scenario: Scenario, a: str, b: str) -> bool:
    own = scenario.own_design
    return own is not None and any(link.ends == {a, b} for link in own.links)


def set_own_link(scenario: Scenario, a: str, b: str, drawn: bool) -> Scenario:
    """Add a link to the user's own design, or take it out."""
    own = scenario.own_design or OwnDesign(links=())
    links: list[Any] = [link for link in own.links if link.ends != {a, b}]
    if drawn:
        links.append({"a": a, "b": b})
    return scenario.changed(own_design={"links": links, "units": own.units})


def limit_pair(
    scenario: Scenario, a: str, b: str, value: float | None, key: str = "max_km"
) -> Scenario:
    """Replace a pair's own limits by one bound, in the place of the first, or by none.

    What the pair must have after a cut stays.
    """
    own = own_limits(scenario, a, b)
    a, b = (scenario.place_of.get(name, name) for name in (a, b))
    limits: list[Any] = [limit for at, limit in enumerate(scenario.limits) if at not in own]
    if value is not None:
        limits.insert(min(own, default=len(limits)), {"a": a, "b": b, key: value})
    return scenario.changed(limits=limits)


def as_option(scenario: Scenario) -> Scenario:
    """Return the study without what belongs to it as a whole: its options and its report."""
    return scenario.changed(options=(), report={})


def pin(scenario: Scenario, name: str, held: Scenario | None = None) -> Scenario:
    """Keep the present scenario, or another, as an option, under a name that no other has."""
    name = free_name(name.strip(), {option.name for option in scenario.options})
    option = {"name": name, "scenario": as_option(held or scenario)}
    return scenario.changed(options=[*scenario.options, option])


def update_option(scenario: Scenario, number: int) -> Scenario:
    """Make a pinned option hold the present scenario."""
    return replace_entry(scenario, "options", number, scenario=as_option(scenario))


def rename_option(scenario: Scenario, number: int, name: str) -> Scenario:
    return replace_entry(scenario, "options", number, name=name)


def restore(scenario: Scenario, option: Option) -> Scenario:
    """Go back to a pinned option, keeping all the options and the report's details."""
    return option.scenario.changed(options=scenario.options, report=scenario.report)
