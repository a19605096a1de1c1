"""Limits from a list or a matrix."""

import difflib
from typing import Any

from planner.earth.place_index import fold
from planner.errors import quoted
from planner.files.check.pairs import checked_entries
from planner.files.parse.pairs.series import PairFile
from planner.files.parse.questions import Dialogue
from planner.files.parse.units import LIMIT_QUANTITIES
from planner.limit_kinds import LIMIT_KINDS
from planner.scenario.messages import MIN_LIKENESS
from planner.scenario.model import Scenario
from planner.scenario.parts import MAX_NAME

LIMITS = PairFile(
    what="limits",
    quantities=LIMIT_QUANTITIES,
    labels={key: kind.label for key, kind in LIMIT_KINDS.items()},
    unheaded=(),
    one_for_each_pair=False,
    anywhere=("all", "any", "everywhere", "every landing", "every other landing"),
)
_EXAMPLE = {"max_km": 1500, "max_hops": 3}


def read_limits(data: bytes, scenario: Scenario, dialogue: Dialogue) -> list[dict[str, Any]]:
    """Return limits as a scenario holds them. They name only the scenario's landings."""
    limits = checked_entries(data, LIMITS, scenario, dialogue)
    known = set(scenario.names)
    meant: dict[str, str | None] = {}
    for limit in limits:
        for end in ("a", "b"):
            name = limit[end]
            if name not in known:
                if name not in meant:
                    meant[name] = _landing_meant(name, scenario, dialogue) if fold(name) else None
                limit[end] = meant[name]
    scenario.changed(limits=limits)  # Raises if one cannot be used.
    return limits


def _landing_meant(name: str, scenario: Scenario, dialogue: Dialogue) -> str:
    """Ask which landing a name stands for, if it is near one. The nearest is offered first."""
    by_fold = {fold(each): each for each in scenario.names}
    close = difflib.get_close_matches(fold(name[:MAX_NAME]), by_fold, 1, MIN_LIKENESS)
    if not close:
        return name  # The scenario refuses it.
    nearest = by_fold[close[0]]
    meant = dialogue.ask(
        f"landing {name}",
        f"A limit names {quoted(name)}, which is not a landing.",
        f"Did you mean {quoted(nearest)}?",
        f"Did you mean {quoted(nearest)}, or another?",
        *dict.fromkeys([nearest, *scenario.names]),
    )
    dialogue.note(f"Read {quoted(name)} as {quoted(meant)}.")
    return meant


def limit_rows(scenario: Scenario) -> list[list[Any]]:
    """Return the limits as a table that reads back or, if there are none, an example of one."""
    rows = [[limit.a, limit.b, *map(limit.bounds.get, LIMIT_KINDS)] for limit in scenario.limits]
    pair = scenario.names[:2] if len(scenario.names) > 1 else ["Marseille", "Algiers"]
    example: list[Any] = [*pair, *map(_EXAMPLE.get, LIMIT_KINDS)]
    return [["from", "to", *LIMIT_KINDS], *(rows or [example])]
