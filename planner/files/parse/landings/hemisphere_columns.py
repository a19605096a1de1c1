"""Which columns of N, S, E and W give the hemispheres, and which are about something else."""

import re
from dataclasses import replace

from planner.files.parse import coordinates
from planner.files.parse import headings as meanings
from planner.files.parse.headings import has
from planner.files.parse.landings.axis_columns import (
    BOTH_LETTERS,
    LETTERS,
    MOSTLY,
    Axes,
    AxisColumns,
    holds_only,
    next_column,
)
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import Table


def with_hemispheres(table: Table, lat: AxisColumns, lon: AxisColumns, dialogue: Dialogue) -> Axes:
    is_unsigned = not _has_signs(table, lat) and not _has_signs(table, lon)
    for column in table.columns:
        is_headed_so = has(table.heading(column), meanings.QUADRANT)
        if is_unsigned and is_headed_so and holds_only(table, column, BOTH_LETTERS):
            return replace(lat, hemisphere=column), replace(lon, hemisphere=column)
    lat = _with_hemisphere(table, "lat", lat, lon, dialogue)
    lon = _with_hemisphere(table, "lon", lon, lat, dialogue)
    return lat, lon


def holds_letters(table: Table, column: int, axis: str) -> bool:
    return table.share(column, lambda cell: coordinates.hemisphere(cell) in LETTERS[axis]) > MOSTLY


def _has_signs(table: Table, axis: AxisColumns) -> bool:
    """Return whether some figures show their own hemisphere, by a sign or a letter."""
    return any(re.search("[-−NSEWO]", cell) for cell in table.cells(axis.figures[0]))


def _with_hemisphere(
    table: Table, axis: str, found: AxisColumns, other: AxisColumns, dialogue: Dialogue
) -> AxisColumns:
    """Add the column of hemisphere letters, if its heading and its values both say that it is one.

    Such letters also give the side of a line, or the wind. So a doubtful column that would change
    a sign is asked about, unless the figures have signs of their own.
    """
    first, last = found.figures[0], found.figures[-1]
    beside = (next_column(table, last), first - 1)
    lettered = [column for column in table.columns if holds_letters(table, column, axis)]
    has_signs = _has_signs(table, found)
    for column in sorted(lettered, key=lambda each: (each not in beside, abs(each - last))):
        is_beside = column in beside
        is_headed_so = meanings.names_hemisphere(table.heading(column), axis, is_beside)
        if has_signs and not (is_beside and _letters_agree(table, first, column)):
            continue  # It is about something else, or another notation of the same position.
        if is_headed_so and not table.share(column, lambda cell: _is_other_bearing(cell, axis)):
            return replace(found, hemisphere=column)
        if has_signs or set(map(coordinates.hemisphere, table.cells(column))) <= {"N", "E"}:
            continue
        is_brief = all(len(cell) == 1 for cell in table.cells(column))
        if not (is_beside or is_headed_so or (is_brief and not _has_signs(table, other))):
            continue
        yes = "Yes, it is the hemisphere"
        answer = dialogue.ask(
            f"hemisphere {axis} {column}",
            f"The letters under {table.label(column)} could be the hemisphere.",
            "Head that column “Hemisphere”, or remove it.",
            "Are they?",
            yes,
            "No, leave it out",
        )
        if answer == yes:
            return replace(found, hemisphere=column)
    return found


def _is_other_bearing(cell: str, axis: str) -> bool:
    """Return whether a cell is a point of the compass that is no hemisphere of this axis."""
    is_bearing = coordinates.hemisphere(cell) or re.fullmatch("[NSEW]{2,3}", cell)
    return bool(is_bearing) and coordinates.hemisphere(cell) not in LETTERS[axis]


def _letters_agree(table: Table, figures: int, letters: int) -> bool:
    """Return whether no minus sign has an N or E against it, unless the heading insists."""
    negative = [row for row in table.sample if row.cell(figures).startswith(("-", "−"))]
    against = sum(coordinates.hemisphere(row.cell(letters)) in ("N", "E") for row in negative)
    return against == 0 or has(table.heading(letters), meanings.QUADRANT)
