"""Telling a scenario's entries apart from one edit to the next, and saying which have gone."""

import itertools
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from planner.errors import quoted
from planner.results import sentences
from planner.scenario.model import Option, Scenario
from planner.units import count

# The lists whose entries have controls of their own, and what each calls an entry.
NOUNS = {
    "limits": "limit",
    "require": "required link",
    "forbid": "forbidden link",
    "zones": "zone",
    "crossings": "overland route",
    "options": "option",
}

_serials = itertools.count()


class Tag(NamedTuple):
    """Names an entry wherever it moves in its list, and through the edits that are made by it.

    An entry that changes in any other way, as by an undo, gets a new tag.
    """

    key: str  # of the list
    serial: int

    def __str__(self) -> str:
        return f"{self.key}_{self.serial}"


Tags = dict[str, tuple[Tag, ...]]


def new_tags(scenario: Scenario) -> Tags:
    return {key: tuple(Tag(key, next(_serials)) for _ in getattr(scenario, key)) for key in NOUNS}


def carried_over(tags: Tags, before: Scenario, after: Scenario) -> Tags:
    """Return the tags of `after`. An entry that was also in `before` keeps its own."""

    def matched(key: str) -> Iterator[Tag]:
        waiting: dict[Hashable, deque[Tag]] = defaultdict(deque)
        for entry, tag in zip(getattr(before, key), tags[key], strict=True):
            waiting[_likeness(entry)].append(tag)
        for entry in getattr(after, key):
            alike = waiting[_likeness(entry)]
            yield alike.popleft() if alike else Tag(key, next(_serials))

    return {
        key: tags[key] if getattr(before, key) == getattr(after, key) else tuple(matched(key))
        for key in NOUNS
    }


def _likeness(entry: Any) -> Hashable:
    return entry.name if isinstance(entry, Option) else entry


def losses(before: Scenario, after: Scenario, replacing: bool = False) -> list[str]:
    """Describe what an edit took from the lists that it shortened or, if `replacing`, from any."""
    lost: list[str] = []
    for key in ("landings", *NOUNS, "existing", "links"):
        old, new = getattr(before, key), getattr(after, key)
        if old == new or not (replacing or len(new) < len(old)):
            continue
        if key == "links":
            gone = len(set(old) - set(new))
            lost += [f"{count(gone, 'row')} of the table of links"] if gone else []
        else:
            old_words, new_words = (Counter(_words(key, e) for e in each) for each in (old, new))
            lost += (old_words - new_words).elements()
    return lost


def _words(key: str, entry: Any) -> str:
    if key == "landings":
        return entry.name
    if key == "limits":
        return sentences.limit(entry)
    if key == "existing":
        return f"the existing cable {entry.a} – {entry.b}"
    if key in ("require", "forbid"):
        return f"the {NOUNS[key]} {entry.a} – {entry.b}"
    return f"the {NOUNS[key]} {quoted(entry.name)}"
