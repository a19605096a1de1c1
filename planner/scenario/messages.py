"""Pydantic's findings about a scenario, put as one sentence that names the cause and the fix."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import ValidationError

from planner.errors import quoted
from planner.scenario.parts import MAX_NAME, Part

# How alike a word must be to a known one, from 0 to 1, to be taken for a misspelling of it.
MIN_LIKENESS = 0.7
MAX_VALUE_LETTERS = 30

# What a value must be, by the type of pydantic's error.
_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "finite_number": "a finite number",
    "string_type": "text",
    "string_unicode": "valid text",
    "bool_type": "true or false",
    "tuple_type": "a list in square brackets",
    "model_type": "an object in curly brackets",
    "model_attributes_type": "an object in curly brackets",
    "greater_than": "above {gt:,.15g}",
    "greater_than_equal": "at least {ge:,.15g}",
    "less_than_equal": "at most {le:,.15g}",
    "literal_error": "{expected}",
    "string_too_long": "at most {max_length} characters long",
}
_ENTRY_NOUNS = {"require": "required link", "forbid": "forbidden link", "keep_out_of": "country"}


def first_fault(error: ValidationError, data: Mapping[str, Any]) -> str:
    """Return a sentence about the fault that the user should mend first."""
    faults = error.errors(include_url=False)
    # A misspelt key also shows up as a missing one, and the misspelling is the cause.
    unknown_keys = [fault for fault in faults if fault["type"] == "extra_forbidden"]
    fault = (unknown_keys or faults)[0]
    message = _entry_at(fault["loc"], data) + _cause_and_fix(fault)
    if not message.endswith("?"):
        message += "."
    return message[0].upper() + message[1:]


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a question that offers the nearest known word, or "" if none is near.

    >>> did_you_mean("Marsielle", ["Genoa", "Marseille"])
    'Did you mean “Marseille”?'
    """
    others = {other.casefold(): other for other in known if other != word}
    folded = unicodedata.normalize("NFKC", word[:MAX_NAME]).casefold()
    close = difflib.get_close_matches(folded, others, n=1, cutoff=MIN_LIKENESS)
    if not close:
        return ""
    return f"Did you mean {quoted(others[close[0]])}?"


def _cause_and_fix(fault: Mapping[str, Any]) -> str:
    kind = fault["type"]
    context = fault.get("ctx", {})
    keys = [step for step in fault["loc"] if isinstance(step, str)]
    key = keys[-1] if keys else "the scenario"
    if kind == "value_error":  # One of our own checks, which words its own message.
        return str(context["error"])
    if kind == "extra_forbidden":
        fix = did_you_mean(key, sorted(_keys_of(Part))) or "Remove it"
        return f"{quoted(key)} is not a key that Landfall knows here. {fix}"
    if kind == "missing":
        return f"{quoted(key)} is missing. Add it"
    if kind == "too_long":
        return f"there are more than {context['max_length']} entries in {quoted(key)}. Remove some"
    if kind == "too_short":
        return f"{quoted(key)} has a list with too few entries. It needs {context['min_length']}"
    if kind.startswith("union_tag"):
        return "the geometry must be a GeoJSON Polygon or MultiPolygon"
    expected = _EXPECTED.get(kind, "valid").format(**context)
    message = f"{quoted(key)} is {_shown(fault['input'])}, and must be {expected}"
    if key == "lat" and kind.endswith("than_equal"):
        message += ". Are latitude and longitude swapped?"
    return message


def _shown(value: Any) -> str:
    if value is None:
        return "empty"
    if isinstance(value, float):
        return f"{value:,.15g}".replace("nan", "NaN")
    return quoted(value, MAX_VALUE_LETTERS)


def _entry_at(steps: tuple[str | int, ...], data: Mapping[str, Any]) -> str:
    """Name the list entry that a fault is in, as "limit 2 (Palma – Annaba): "."""
    if len(steps) < 2 or not isinstance(steps[1], int):
        return ""
    key, number = str(steps[0]), steps[1]
    described = f"{_ENTRY_NOUNS.get(key, key.removesuffix('s'))} {number + 1}"
    entry = list(data[key])[number]
    if isinstance(entry, Mapping):
        values = [entry.get(field) for field in ("name", "a", "b")]
        names = [quoted(name)[1:-1] for name in values if isinstance(name, str) and name.strip()]
        if names:
            described += f" ({' – '.join(names)})"
    return f"{described}: "


def _keys_of(part: type[Part]) -> set[str]:
    """Return the keys of a part and of every part derived from it."""
    return set(part.model_fields).union(*map(_keys_of, part.__subclasses__()))
