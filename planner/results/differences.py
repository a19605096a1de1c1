"""What differs between two scenarios, in words."""

from collections.abc import Iterator
from typing import Any

from planner.results import sentences
from planner.scenario.model import Scenario
from planner.units import count, exact, listing

_SETTINGS = {
    "cost_per_km_usd": ("Cable price", "${} per km"),
    "allowance_percent": ("Allowance", "{}%"),
    "hop_delay_ms": ("Delay per landing", "{} ms"),
    "max_latitude": ("Latitude limit", "{}°"),
    "unrepeatered_km": ("Longest link without repeaters", "{} km"),
    "repeater_spacing_km": ("Repeater spacing", "{} km"),
}


def changes(before: Scenario, after: Scenario, most: int = 6) -> list[str]:
    """Return a sentence for each change, with at most so many names in any."""
    said = [*_named(before, after, most), *_limits(before, after)]
    if before.routing != after.routing:
        said.append(
            f"Routes: {sentences.ROUTINGS[after.routing].lower()}, not {sentences.ROUTINGS[before.routing].lower()}"
        )
    for key, (label, form) in _SETTINGS.items():
        if (old := getattr(before, key)) != (new := getattr(after, key)):
            said.append(f"{label}: {form.format(exact(new))}, was {form.format(exact(old))}")
    if before.risk != after.risk:
        said.append("Other cost factors for depth and slope")
    if differing := {link.ends for link in set(before.links) ^ set(after.links)}:
        said.append(f"{count(len(differing), 'pair')} changed in the table of links")
    return said


def _named(before: Scenario, after: Scenario, most: int) -> Iterator[str]:
    for key, verb in (("landings", "moved"), ("zones", "changed"), ("crossings", "moved")):
        old, new = (
            {entry.name: entry for entry in getattr(scenario, key)} for scenario in (before, after)
        )
        altered = [name for name in new if name in old and new[name] != old[name]]
        for done, names in (
            ("added", _only(new, old)),
            ("removed", _only(old, new)),
            (verb, altered),
        ):
            if names:
                yield f"{key.capitalize()[: -1 if len(names) == 1 else None]} {done}: {listing(names, most)}"
    for key, adjective in (("require", "required"), ("forbid", "forbidden")):
        old, new = (
            {" – ".join(sorted(pair.ends)): pair for pair in getattr(scenario, key)}
            for scenario in (before, after)
        )
        for when, names in (("Now", _only(new, old)), ("No longer", _only(old, new))):
            if names:
                yield f"{when} {adjective}: {listing(names, most)}"


def _limits(before: Scenario, after: Scenario) -> Iterator[str]:
    gone, fresh = (
        _only(dict.fromkeys(one.limits), set(other.limits))
        for one, other in ((before, after), (after, before))
    )
    replaced = {frozenset((limit.a, limit.b)): limit for limit in gone}
    paired = set()
    for limit in fresh:
        if old := replaced.pop(frozenset((limit.a, limit.b)), None):
            paired.add(old)
            yield f"{sentences.limit(limit)}, was {listing([sentences.bound(*bound) for bound in old.bounds.items()])}"
        else:
            yield f"Limit added: {sentences.limit(limit)}"
    yield from (f"Limit dropped: {sentences.limit(limit)}" for limit in gone if limit not in paired)


def _only(these: dict[Any, Any], those: Any) -> list[Any]:
    return [key for key in these if key not in those]
