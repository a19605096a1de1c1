"""Find the landings in a table: its header if it has one, and which columns hold names and positions."""

import itertools
import re
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.files.parse import headings as meanings
from planner.files.parse.coordinates import angle
from planner.files.parse.decoding import Dialogue
from planner.files.parse.features import Entry, check_count
from planner.files.parse.sheets import Row, Sheet
from planner.units import listing

HEADER_WITHIN = 40  # rows from the top


class Layout(NamedTuple):
    first: int  # the first row of data
    name: int | None
    lat: list[int]
    lon: list[int]
    country: int | None = None
    headings: list[str] | None = None


def table_entries(sheets: list[Sheet], dialogue: Dialogue) -> list[Entry]:
    entries = []
    for sheet in _chosen(sheets, dialogue):
        check_count(len(sheet.rows) - HEADER_WITHIN)
        layout = (
            _by_header(sheet.rows, dialogue)
            or _by_numbers(sheet.rows, dialogue)
            or _names_only(sheet.rows)
        )
        entries += _entries(sheet, layout, dialogue.notes)
    return entries


def _chosen(sheets: list[Sheet], dialogue: Dialogue) -> list[Sheet]:
    if len(sheets) == 1:
        return sheets
    heads = [(sheet, sheet.rows[:HEADER_WITHIN]) for sheet in sheets]
    placed = [sheet for sheet, rows in heads if any(_names_axes(row.cells) for row in rows)]
    placed = placed or [
        sheet
        for sheet, rows in heads
        if sum(len(_angle_columns([row])) > 1 for row in rows) > len(rows) / 2
    ]
    placed = placed or [sheet for sheet, rows in heads if _names_only(rows).headings] or sheets
    chosen = [sheet for sheet in sheets if sheet.name.casefold() == "landings"] or placed
    if len(chosen) > 1:
        names, everything = [sheet.name for sheet in chosen], "All of them together"
        cause = (
            f"The sheets {listing([quoted(name) for name in names])} could each hold the landings."
        )
        answer = dialogue.ask(
            "sheet",
            cause,
            "Name the right sheet “Landings”.",
            "Which is meant?",
            *names,
            everything,
        )
        chosen = [sheet for sheet in chosen if answer in (sheet.name, everything)]
    if len(chosen) < len(sheets):
        dialogue.notes.append(
            f"Read the sheet {quoted(chosen[0].name)}, and left out the workbook's other sheets."
        )
    return chosen


def _names_axes(cells: list[str]) -> bool:
    return (
        all(meanings.axis_columns(cells, axis) for axis in ("lat", "lon"))
        and not _angle_columns([Row(0, cells)])[1:]
    )


def _by_header(rows: list[Row], dialogue: Dialogue) -> Layout | None:
    for at, row in enumerate(rows[:HEADER_WITHIN]):
        cells, body = row.cells, rows[at + 1 : at + 50]
        both = meanings.position_column(cells)
        if _names_axes(cells):
            lat, lon = (_one_of(cells, axis, dialogue) for axis in ("lat", "lon"))
        elif both is not None and any(_split(each.cell(both), False) for each in body):
            lat = lon = [both]
        else:
            continue
        country = meanings.country_column(cells)
        name = meanings.name_column(
            [cell if column not in (*lat, *lon) else "" for column, cell in enumerate(cells)]
        )
        name = _text_column(body, [*lat, *lon, country]) if name is None else name
        return Layout(at + 1, name, lat, lon, country, cells)
    return None


def _one_of(headings: list[str], axis: str, dialogue: Dialogue) -> list[int]:
    found, word = (
        meanings.axis_columns(headings, axis),
        {"lat": "latitude", "lon": "longitude"}[axis],
    )
    if len(found) == 1:
        return found[0]
    labels = [f"{quoted(headings[each[0]])} (column {each[0] + 1})" for each in found]
    cause = f"{listing(labels)} could each be the {word}."
    return found[
        labels.index(dialogue.ask(axis, cause, "Keep one of them.", "Which is meant?", *labels))
    ]


def _angle_columns(rows: list[Row]) -> list[int]:
    width = max((len(row.cells) for row in rows), default=0)
    return [
        at
        for at in range(width)
        if 2 * sum(angle(row.cell(at)) is not None for row in rows) >= len(rows)
    ]


def _text_column(rows: list[Row], taken: list[int | None]) -> int | None:
    """Return the column of text with the most different values."""
    width, numeric = max((len(row.cells) for row in rows), default=0), _angle_columns(rows)
    variety = {
        at: len({row.cell(at) for row in rows} - {""})
        for at in range(width)
        if at not in (*taken, *numeric)
    }
    return max((at for at in variety if variety[at]), key=lambda at: variety[at], default=None)


def _by_numbers(rows: list[Row], dialogue: Dialogue) -> Layout | None:
    start = next(
        (at for at, row in enumerate(rows[:HEADER_WITHIN]) if len(_angle_columns([row])) > 1), None
    )
    if start is None:
        return None
    body = rows[start : start + 50]
    numeric = _angle_columns(body)
    fractional = [
        at for at in numeric if not all(re.fullmatch(r"-?\d*", row.cell(at)) for row in body)
    ]
    numeric = fractional if len(fractional) > 1 else numeric
    if len(numeric) < 2:
        raise InputError(
            "The table's rows do not line up. Give it the header name, lat, lon, and one landing a row."
        )
    if len(numeric) > 2:
        labels = [
            f"Columns {one + 1} and {other + 1}" for one, other in itertools.pairwise(numeric)
        ]
        cause = "No header says which columns hold the latitude and longitude, and several could."
        answer = dialogue.ask(
            "columns", cause, "Add the header name, lat, lon.", "Which are they?", *labels
        )
        numeric = numeric[labels.index(answer) :][:2]
    while start and any(angle(rows[start - 1].cell(at)) for at in numeric):
        start -= 1
    values = [[abs((angle(row.cell(at)) or (0,))[0]) for row in rows[start:]] for at in numeric]
    lat, lon = numeric[::-1] if max(values[0]) > 90 >= max(values[1]) else numeric
    dialogue.notes.append(
        f"No header names the columns. Column {lat + 1} was read as latitude and {lon + 1} as longitude."
    )
    return Layout(start, _text_column(body, [lat, lon]), [lat], [lon])


def _names_only(rows: list[Row]) -> Layout:
    for at, row in enumerate(rows[:HEADER_WITHIN]):
        name = meanings.name_column(row.cells)
        for axis, missing in (("lat", "longitude"), ("lon", "latitude")):
            if (
                name is not None
                and meanings.axis_columns(row.cells, axis)
                and meanings.is_plain_heading(row.cells[name])
            ):
                raise InputError(
                    f"The header has no {missing} column. Add one, and head it {missing}."
                )
        if name is not None and meanings.is_plain_heading(row.cells[name]):
            following = rows[at + 1].cells if at + 1 < len(rows) else []
            if len(following) <= len(row.cells) or meanings.name_column(following) is None:
                return Layout(at + 1, name, [], [], meanings.country_column(row.cells), row.cells)
    return Layout(0, 0, [], [], 1)


def _split(text: str, longitude_first: bool) -> tuple[str, str] | None:
    """Return the latitude and longitude that share a cell."""
    point = re.fullmatch(r"(?i)point ?z? ?\(\s*(\S+)\s+([^\s)]+)[^)]*\)", text[:120])
    if point:
        return point[2], point[1]
    for separator in (r"[;/]", r",\s", ",", r"(?<=[NSEW])\s", r"\s"):
        parts = [part.strip() for part in re.split(separator, text[:120].strip("()[] "))]
        if len(parts) == 2 and all(map(angle, parts)):
            return (parts[1], parts[0]) if longitude_first else (parts[0], parts[1])
    return None


def _entries(sheet: Sheet, layout: Layout, notes: list[str]) -> list[Entry]:
    headings, entries = layout.headings or [], []
    skipped = sheet.rows[: layout.first - bool(headings)]
    for row in sheet.rows[layout.first :]:
        lat, lon = (
            " ".join(filter(None, map(row.cell, axis))) for axis in (layout.lat, layout.lon)
        )
        if (
            row.cells == headings
            or row.is_aside
            or (row.cells[0].startswith(("#", "---")) and not angle(lat))
        ):
            skipped.append(row)
            continue
        where = f"Row {row.number}" + f" of {quoted(sheet.name)}" * bool(sheet.name)
        if layout.lat and layout.lat == layout.lon:
            lat, lon = _split(lat, meanings.longitude_first(headings[layout.lat[0]])) or (
                lat,
                "?" * bool(lat),
            )
        elif headings and layout.lat:
            lat += " S" * _counts_from(headings[layout.lat[0]], "s south", "n north", lat)
            lon += " W" * _counts_from(headings[layout.lon[0]], "w west", "e east", lon)
        if (
            headings
            and len(row.cells) > len(headings)
            and all(re.fullmatch(r"-?\d+", text) for text in (lat, lon))
        ):
            lat = f"{lat},{lon}… (more cells than headings: decimal commas need semicolons between cells)"
        entries.append(Entry(where, row.cell(layout.name), lat, lon, row.cell(layout.country)))
    if skipped:
        shown = listing([f"{row.number} ({quoted(' '.join(row.cells), 40)})" for row in skipped], 3)
        notes.append(f"Passed over as a title, heading, comment or total: row {shown}.")
    if headings and layout.lat:
        used = {"name": layout.name, "latitude": layout.lat[0], "longitude": layout.lon[0]}
        read = [
            f"{what} from {quoted(Row(0, headings).cell(at))}"
            for what, at in used.items()
            if at is not None
        ]
        notes.append(f"Read the {listing(read)}.")
    return entries


def _counts_from(heading: str, negative: str, positive: str, text: str) -> bool:
    """Return whether a plain number stands under a heading such as "Longitude (°W)"."""
    return (
        meanings.has(heading, negative)
        and not meanings.has(heading, positive)
        and bool(re.fullmatch(r"[\d.,]+", text))
    )
