"""Changes to a scenario that touch more than one of its keys. Each returns a new, checked scenario."""

import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from planner.scenario.model import Landing, Limit, Option, Pair, Scenario
from planner.scenario.parts import MAX_NAME

PAIRED = ("limits", "links", "require", "forbid")


def numbered(name: str, number: int) -> str:
    return f"{name[: MAX_NAME - 10]} ({number})"


def free_name(name: str, taken: set[str]) -> str:
    """Return the name, numbered if it is taken.

    >>> free_name("Bude", {"Bude", "Bude (2)"})
    'Bude (3)'
    """
    free, number = name, 1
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
    """Replace the landings. What names a renamed one follows it, and what names a missing one goes."""
    bare = scenario.changed(landings=list(landings), **dict.fromkeys(PAIRED, ()))
    kept: dict[Any, Any] = {None: None, **{name: name for name in bare.names}}
    for old, new in (renamed or {}).items():
        if new not in (renamed or {}):
            kept.pop(new, None)
        kept[old] = new

    def follow(pairs: Iterable[Pair | Limit]) -> list[Pair | Limit]:
        staying = (pair for pair in pairs if pair.a in kept and pair.b in kept)
        return [pair.model_copy(update={"a": kept[pair.a], "b": kept[pair.b]}) for pair in staying]

    return bare.changed(**{key: follow(getattr(scenario, key)) for key in PAIRED})


def add_landings(scenario: Scenario, landings: Iterable[Landing]) -> Scenario:
    """Add landings. One that is already there, by name and position, is not added twice."""
    joined, taken = list(scenario.landings), set(scenario.names)
    for landing in landings:
        if landing not in scenario.landings:
            joined.append(landing.model_copy(update={"name": free_name(landing.name, taken)}))
            taken.add(joined[-1].name)
    return scenario.changed(landings=joined)


def replace_entry(scenario: Scenario, key: str, number: int, **changes: Any) -> Scenario:
    """Change one entry of a list."""
    entries = list(getattr(scenario, key))
    entries[number : number + 1] = [
        {**dict(entry), **changes} for entry in entries[number : number + 1]
    ]
    return scenario.changed(**{key: entries})


def drop_entry(scenario: Scenario, key: str, number: int) -> Scenario:
    return scenario.changed(
        **{key: [entry for at, entry in enumerate(getattr(scenario, key)) if at != number]}
    )


def ease(scenario: Scenario, key: str, number: int, bound: str, value: float | None) -> Scenario:
    """Set one bound of a limit, or drop the bound or the whole entry."""
    if bound and (value is not None or len(scenario.limits[number].bounds) > 1):
        return replace_entry(scenario, key, number, **{bound: value})
    return drop_entry(scenario, key, number)


def limit_pair(scenario: Scenario, a: str, b: str, max_km: float | None) -> Scenario:
    """Replace a pair's own limits by one on its length, or by none."""
    own = [{limit.a, limit.b} == {a, b} for limit in scenario.limits]
    limits: list[Any] = [limit for limit, is_own in zip(scenario.limits, own) if not is_own]
    if max_km is not None:
        limits.insert(
            own.index(True) if any(own) else len(limits), {"a": a, "b": b, "max_km": max_km}
        )
    return scenario.changed(limits=limits)


def pin(scenario: Scenario, name: str) -> Scenario:
    """Keep the present scenario as an option, under a name that no other option has."""
    name = free_name(name.strip(), {option.name for option in scenario.options})
    return scenario.changed(
        options=[*scenario.options, {"name": name, "scenario": scenario.changed(options=())}]
    )


def restore(scenario: Scenario, option: Option) -> Scenario:
    return option.scenario.changed(options=scenario.options)
