"""JSON records as a table: a list of objects, objects keyed by a code, or a list of rows."""

import itertools
import json
from collections.abc import Iterator
from typing import Any

from planner.errors import InputError
from planner.files.parse.headings import AXES, axis_columns, axis_of, names_position
from planner.files.parse.tables.sheets import MAX_COLUMNS, SAMPLE_ROWS, Sheet, rows_of

_IN_A_GRAPH = {"landings": "nodes", "links": "edges"}
KEY_HEADING = "key"  # over the keys of an object whose values are the records


def records_sheet(document: Any, wanted: str) -> Sheet:
    """Return the `wanted` landings, limits or links, of all that a document lists."""
    records = _records_in(document, wanted)
    if not records:
        raise InputError("The JSON holds no list of records. Save it as GeoJSON or CSV.")
    if not all(isinstance(record, dict) for record in records):
        rows = (record if isinstance(record, list) else [record] for record in records)
        return Sheet("", rows_of(enumerate(rows, 1)), point=".")
    if wanted != "landings":
        records = list(map(_own_values, records))
    flat = [dict(_flattened(record)) for record in records]
    headings = list(dict.fromkeys(itertools.chain.from_iterable(flat)))
    if len(headings) > MAX_COLUMNS:
        raise InputError(f"The records have over {MAX_COLUMNS:,} keys. Keep those that you need.")
    body = ([record.get(heading) for heading in headings] for record in flat)
    # The headings are row 0, so that a row's number is its record's.
    return Sheet("", rows_of(enumerate(itertools.chain([headings], body))), point=".")


def _own_values(record: dict[str, Any]) -> dict[str, Any]:
    """Return a GeoJSON feature's properties, as of a route, or any other record whole."""
    if "geometry" in record and isinstance(properties := record.get("properties"), dict):
        return properties
    return record


def _records_in(document: Any, wanted: str) -> list[Any]:
    """Return the records, from inside any wrapper such as {"count": 2, "results": [...]}."""
    if isinstance(document, list):
        return document
    if not isinstance(document, dict):
        return []
    for key, value in document.items():
        if key.lower() == wanted and isinstance(value, list | dict):
            return _records_in(value, wanted)
    values = list(document.values())
    if _holds_columns(document):
        return [dict(zip(document, row)) for row in itertools.zip_longest(*values)]
    if all(map(_is_pair, values)):
        return [{"name": key, "coordinates": pair} for key, pair in document.items()]
    lists = [value for value in values if _is_list_of_records(value)]
    if lists:
        lists = _likeliest_lists(document, wanted) or lists
        # Lists of like records are groups of one table, such as the landings of each region.
        longest = max(lists, key=len)
        keys = _keys_of(longest)
        alike = [each for each in lists if each is longest or _shares_most(keys, each)]
        return list(itertools.chain.from_iterable(alike))
    objects = [value for value in values if isinstance(value, dict)]
    if len(objects) == 1 and (inner := _records_in(objects[0], wanted)) and len(inner) > 1:
        return inner
    if len(objects) == len(values):
        return [{KEY_HEADING: key, **record} for key, record in document.items()]
    return [document]


def _likeliest_lists(document: dict[str, Any], wanted: str) -> list[list[Any]]:
    """Tell a network's nodes from its links and demands: only the nodes have positions."""
    parts = {key: _records_in(value, wanted) for key, value in document.items()}
    parts = {
        key: records
        for key, records in parts.items()
        if _is_list_of_records(records) and (len(records) > 1 or records is document[key])
    }
    named = [records for key, records in parts.items() if key.lower() == _IN_A_GRAPH.get(wanted)]
    placed = [records for records in parts.values() if _has_positions(records)]
    if wanted == "landings":
        return placed or named
    return named or [records for records in parts.values() if not _has_positions(records)]


def _has_positions(records: list[Any]) -> bool:
    sample = (record for record in records[:SAMPLE_ROWS] if isinstance(record, dict))
    keys = list({key for record in sample for key, _ in _flattened(record)})
    return all(axis_columns(keys, axis) for axis in AXES) or any(map(names_position, keys))


def _holds_columns(document: dict[str, Any]) -> bool:
    """Return whether an object is like {"name": [...], "lat": [...], "lon": [...]}."""
    names_axes = set(map(axis_of, document)).issuperset(AXES)
    return names_axes and all(isinstance(value, list) for value in document.values())


def _keys_of(records: list[Any]) -> set[str]:
    return {key for record in records if isinstance(record, dict) for key in record}


def _shares_most(keys: set[str], records: list[Any]) -> bool:
    return len(keys & _keys_of(records)) > len(keys) / 2


def _is_pair(value: Any) -> bool:
    if not isinstance(value, list) or len(value) not in (2, 3):
        return False
    return not any(isinstance(each, list | dict) for each in value)


def _is_list_of_records(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(each, dict | list) for each in value)


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield a record's values under headings such as "location lat"."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key} ")
        elif isinstance(value, list):
            yield prefix + key, json.dumps(value, ensure_ascii=False) if value else None
        else:
            yield prefix + key, value
