"""What differs between two scenarios, in words."""

from collections.abc import Container, Iterable, Iterator
from typing import TypeVar

from planner.results import sentences
from planner.results.basis import depth_window
from planner.scenario import settings
from planner.scenario.entries import Limit
from planner.scenario.model import Scenario
from planner.scenario.new_study import assumption_set
from planner.units import count, listing, usd

Item = TypeVar("Item")

# The lists of named entries: the key, the noun, and what it is called when an entry is altered.
_NAMED = (
    ("landings", "Landing", "moved"),
    ("zones", "Zone", "changed"),
    ("crossings", "Overland route", "moved"),
)

# A landing's other keys, which have sentences of their own.
_DETAILS = {
    "site_for": "Place",
    "cost_usd": "Own cost",
    "backhaul_km": "Backhaul",
    "people": "People",
}
_TOLD_APART = {*_DETAILS, "gateway", "beach", "fixed"}


def changes(before: Scenario, after: Scenario, most: int = 6) -> list[str]:
    """Return a sentence for each change, with at most so many names in any."""
    return [
        *_units(before, after),
        *_networks(before, after, most),
        *_named_entries(before, after, most),
        *_details(before, after, most),
        *_rules(before, after, most),
        *_limits(before, after),
        *_assumptions(before, after),
    ]


def _units(before: Scenario, after: Scenario) -> Iterator[str]:
    old, new = before.branching_units, after.branching_units
    if old and not new:
        yield "No branching units"
    elif new and not old:
        yield f"Branching units allowed, at {usd(new.cost_usd)} each"
    elif old and new:
        if old.cost_usd != new.cost_usd:
            yield f"Each branching unit: {usd(new.cost_usd)}, was {usd(old.cost_usd)}"
        if old.depths_m != new.depths_m:
            yield f"Depth of a unit: {depth_window(new) or 'any'}, was {depth_window(old) or 'any'}"


def _networks(before: Scenario, after: Scenario, most: int) -> Iterator[str]:
    if before.loops != after.loops:
        yield "Loops allowed" if after.loops else "Loops no longer asked for"
    for done, these, those in (("added", after, before), ("removed", before, after)):
        cables = _only(these.existing, set(those.existing))
        if names := [each.name or f"{each.a} – {each.b}" for each in cables]:
            yield f"Existing cables {done}: {listing(names, most)}"
    if before.own_design != after.own_design:
        yield "Your own design differs"


def _named_entries(before: Scenario, after: Scenario, most: int) -> Iterator[str]:
    for key, noun, verb in _NAMED:
        old, new = (
            {
                entry.name: entry.model_dump(exclude=_TOLD_APART if key == "landings" else None)
                for entry in getattr(each, key)
            }
            for each in (before, after)
        )
        groups = {
            "added": _only(new, old),
            "removed": _only(old, new),
            verb: [name for name in new if name in old and new[name] != old[name]],
        }
        for done, names in groups.items():
            if names:
                nouns = noun if len(names) == 1 else f"{noun}s"
                yield f"{nouns} {done}: {listing(names, most)}"


def _details(before: Scenario, after: Scenario, most: int) -> Iterator[str]:
    old = {landing.name: landing for landing in before.landings}
    for key, label in _DETAILS.items():
        kept = (each for each in after.landings if each.name in old)
        if names := [
            each.name for each in kept if getattr(each, key) != getattr(old[each.name], key)
        ]:
            yield f"{label} changed for {listing(names, most)}"
    if before.budget_usd != after.budget_usd:
        yield "No budget" if after.budget_usd is None else f"Budget: {usd(after.budget_usd)}"


def _rules(before: Scenario, after: Scenario, most: int) -> Iterator[str]:
    def listed(scenario: Scenario) -> dict[str, list[str]]:
        return {
            "required": [" – ".join(sorted(pair.ends)) for pair in scenario.require],
            "forbidden": [" – ".join(sorted(pair.ends)) for pair in scenario.forbid],
            "a gateway": [landing.name for landing in scenario.landings if landing.gateway],
            "fixed as the site": [landing.name for landing in scenario.landings if landing.fixed],
            "held to one beach": [landing.name for landing in scenario.landings if landing.beach],
            "kept out of the waters of": list(scenario.keep_out_of),
        }

    old = listed(before)
    for state, new in listed(after).items():
        if added := _only(new, set(old[state])):
            yield f"Now {state}: {listing(added, most)}"
        if removed := _only(old[state], set(new)):
            yield f"No longer {state}: {listing(removed, most)}"


def _limits(before: Scenario, after: Scenario) -> Iterator[str]:
    """A limit that goes, and one on the same pair that comes, are told as one change."""
    gone = _only(before.limits, set(after.limits))
    gone_by_pair = {_subject(limit): limit for limit in gone if limit.bounds}
    replaced = set()
    for limit in _only(after.limits, set(before.limits)):
        if old := gone_by_pair.pop(_subject(limit), None):
            replaced.add(old)
            bounds = [sentences.bound(key, value) for key, value in old.bounds.items()]
            yield f"{sentences.limit(limit)}, was {listing(bounds)}"
        else:
            yield f"Limit added: {sentences.limit(limit)}"
    for limit in _only(gone, replaced):
        yield f"Limit dropped: {sentences.limit(limit)}"


def _subject(limit: Limit) -> tuple[frozenset[str | None], bool]:
    return frozenset((limit.a, limit.b)), limit.after_cut


def _assumptions(before: Scenario, after: Scenario) -> Iterator[str]:
    if differing := {link.ends for link in set(before.links) ^ set(after.links)}:
        yield f"{count(len(differing), 'pair')} changed in the table of links"
    if before.waters_nmi != after.waters_nmi:
        yield f"Waters reach {after.waters_nmi} nautical miles, was {before.waters_nmi}"
    if before.routing != after.routing:
        old_routing = settings.ROUTINGS[before.routing]
        yield f"Routes: “{settings.ROUTINGS[after.routing]}”, was “{old_routing}”"
    old_set, new_set = assumption_set(before), assumption_set(after)
    if old_set and new_set and old_set != new_set:
        yield f"Assumptions: “{new_set}”, was “{old_set}”"
        return
    for setting in settings.SETTINGS.values():
        old, new = setting.value(before), setting.value(after)
        if old != new:
            yield f"{setting.name}: {setting.written(new)}, was {setting.written(old)}"


def _only(these: Iterable[Item], those: Container[Item]) -> list[Item]:
    """Return, once each and in order, those of `these` that are not among `those`."""
    return [item for item in dict.fromkeys(these) if item not in those]
