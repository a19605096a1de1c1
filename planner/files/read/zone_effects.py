"""What an uploaded zone's attributes say of it: whether it is closed, dearer or a hazard."""

import difflib
import re
from typing import Any

from planner.errors import InputError, quoted
from planner.files.parse.gis.layer import Feature
from planner.files.parse.questions import Dialogue
from planner.units import count

Effect = dict[str, Any]  # a zone's `closed` or its `cost_factor`, and its `hazard`

MAX_FACTOR = 1000
# Keys are compared in lower case and without separators.
_FACTOR_KEYS = ("costfactor", "costmultiplier", "pricefactor", "factor", "multiplier")
_CLOSED_KEYS = ("closed", "isclosed", "nogo")
_DOUBTFUL_KEY = re.compile(r"cost|penalty|weight|surcharge|(risk|route|zone)factor")
_SHORTEST_CUT_KEY = 7  # A shapefile cuts its keys to ten letters, separators included.
_MISSPELLING_LIKENESS = 0.88  # passes one wrong letter in "costfactor"
_YES = ("true", "t", "yes", "y", "1", "1.0", "x", "closed")
_NO = ("false", "f", "no", "n", "0", "0.0", "open")
_LEAVE_OUT = "Leave them out"
_CLOSE = "Close them"


def effects_of(areas: list[Feature], names: list[str], dialogue: Dialogue) -> list[Effect | None]:
    """Return each zone's effect, or None for one that the user chose to leave out."""
    keys = list(dict.fromkeys(key for area in areas for key in area.attributes))
    closed_keys = [key for key in keys if _bare(key) in _CLOSED_KEYS]
    hazard_keys = [key for key in keys if _bare(key) == "hazard"]
    factor_keys = _factor_keys(keys) or _doubtful_keys(keys, areas, dialogue)
    for key in factor_keys:
        if key.lower() != "cost_factor":
            dialogue.notes.append(f"Read {quoted(key)} as the cost factor.")

    effects: list[Effect | None] = []
    unsaid = 0
    for area, name in zip(areas, names):
        closed = _closed(_first_value(area, closed_keys), name)
        factor = _factor(_first_value(area, factor_keys), name, bool(closed))
        is_hazard = str(_first_value(area, hazard_keys)).strip().lower() in _YES
        hazard = {"hazard": True} if is_hazard else {}
        if hazard and not closed and factor is None:
            effects.append(hazard)
            continue
        if closed is None and factor is None:
            unsaid += 1
            closed = True
        effect = _effect(closed, factor, name, dialogue)
        effects.append(effect and effect | hazard)
    if unsaid:
        dialogue.notes.append(
            f"Took {count(unsaid, 'zone')} with no cost_factor as closed. "
            "You can change that after."
        )
    if left_out := effects.count(None):
        dialogue.notes.append(f"Left out {count(left_out, 'zone')} neither closed nor dearer.")
    return effects


def _effect(
    closed: bool | None, factor: float | None, name: str, dialogue: Dialogue
) -> Effect | None:
    if closed and factor is not None:
        answer = dialogue.ask(
            "closed and dearer",
            f"{quoted(name)} is closed and also has a cost factor.",
            "Give it one of closed and cost_factor.",
            "What should be done with such zones?",
            _CLOSE,
            "Use their cost factors",
        )
        closed = answer == _CLOSE
    elif not closed and factor is None:
        answer = dialogue.ask(
            "open",
            f"{quoted(name)} is not closed and has no cost factor, so it would do nothing.",
            "Give it a cost_factor, or remove it.",
            "What should be done with such zones?",
            _LEAVE_OUT,
            _CLOSE,
        )
        if answer == _LEAVE_OUT:
            return None
        closed = True
    return {"closed": True} if closed else {"cost_factor": factor}


def _bare(key: str) -> str:
    return re.sub(r"[\W_]", "", key[:60]).lower()


def _factor_keys(keys: list[str]) -> list[str]:
    """Return the keys that spell the most explicit name for a factor that the file uses."""
    for known in _FACTOR_KEYS:
        if found := [key for key in keys if _spells(_bare(key), known)]:
            return found
    return []


def _spells(key: str, known: str) -> bool:
    """Return whether a key is a known one: whole, cut short or slightly misspelt."""
    if len(key) >= _SHORTEST_CUT_KEY and known.startswith(key):
        return True
    return difflib.SequenceMatcher(None, key, known).ratio() >= _MISSPELLING_LIKENESS


def _doubtful_keys(keys: list[str], areas: list[Feature], dialogue: Dialogue) -> list[str]:
    """Ask about a key such as "penalty", if all its values could be factors."""
    for key in keys:
        if not _DOUBTFUL_KEY.match(_bare(key)):
            continue
        values = [_first_value(area, [key]) for area in areas]
        numbers = [_number(value) for value in values if value is not None]
        if not numbers or not all(number and 1 <= number <= MAX_FACTOR for number in numbers):
            continue
        is_factor = "Yes, it multiplies the cost"
        answer = dialogue.ask(
            f"factor {_bare(key)}",
            f"The zones have no cost_factor, but their {quoted(key)} could be one.",
            "Rename it to cost_factor, or remove it.",
            "Is it?",
            is_factor,
            "No, ignore it",
        )
        if answer == is_factor:
            return [key]
    return []


def _first_value(area: Feature, keys: list[str]) -> Any:
    values = (area.attributes.get(key) for key in keys)
    return next((value for value in values if value is not None and str(value).strip()), None)


def _closed(value: Any, name: str) -> bool | None:
    if value is None:
        return None
    word = str(value).strip().lower()
    if word not in (*_YES, *_NO):
        raise InputError(f"{quoted(name)}: closed is {quoted(value)}. Write true or false.")
    return word in _YES


def _factor(value: Any, name: str, closed: bool) -> float | None:
    if value is None:
        return None
    factor = _number(value)
    if closed and factor in (0, 1):
        return None  # Tables that allow no empty cell hold these instead.
    if factor is None or not 1 <= factor <= MAX_FACTOR:
        raise InputError(
            f"{quoted(name)}: the cost factor is {quoted(value)}. "
            f"Give a number from 1 to {MAX_FACTOR}, such as 1.5 for half as much again."
        )
    return factor


def _number(value: Any) -> float | None:
    """Return a factor however it is written. "1,000" could be two numbers, so it is neither.

    >>> _number("2,5"), _number("x3"), _number(2), _number("1,000"), _number("150%")
    (2.5, 3.0, 2.0, None, None)
    """
    found = re.fullmatch(r"[x×]? ?(\d{1,9}(?:\.\d*|,\d\d?)?) ?[x×]?", str(value).strip().lower())
    return float(found[1].replace(",", ".")) if found else None
