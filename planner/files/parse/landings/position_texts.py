"""Each row's latitude and longitude, with all that its table says about them written in."""

import re

from planner.files.parse.coordinates import angle, halves, standard
from planner.files.parse.landings.axis_columns import (
    AXIS_NAMES,
)
from planner.files.parse.landings.landing_layout import LandingColumns, settled_letter_o
from planner.files.parse.landings.stated_notation import in_pattern, stated_pattern
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import Table
from planner.files.parse.tables.sheets import Row

UNREAD_POSITION = "\x00"  # as an entry's longitude, if its latitude holds a cell meant for both


def position_texts(
    table: Table, rows: list[Row], layout: LandingColumns, dialogue: Dialogue
) -> tuple[list[str], list[str]]:
    """Return each row's latitude and longitude as text that needs nothing else of the table."""
    if layout.shares_a_cell:
        pairs = [_cut(row.cell(layout.lat.degrees), layout.first_axis) for row in rows]
        texts = {"lat": [lat for lat, _ in pairs], "lon": [lon for _, lon in pairs]}
    else:
        texts = {
            "lat": [layout.lat.text(row) for row in rows],
            "lon": [layout.lon.text(row) for row in rows],
        }
    for axis, columns in (("lat", layout.lat), ("lon", layout.lon)):
        pattern = stated_pattern(table.heading(columns.degrees))
        if pattern and (rewritten := in_pattern(texts[axis], pattern)):
            texts[axis] = rewritten
            dialogue.note(f"The {AXIS_NAMES[axis]}s were read as {pattern}, as their heading says.")
    for axis in layout.reversed_axes:
        texts[axis] = [_turned(text) for text in texts[axis]]
    if any(re.search("[Oo]", "".join(column)) for column in texts.values()):
        texts = _without_letter_o(table, texts, dialogue)
    for at, row in enumerate(rows):
        if table.headings and len(row.cells) > len(table.headings) and layout.lon.minutes is None:
            texts["lat"][at] = _unless_cut_at_commas(texts["lat"][at], texts["lon"][at])
    return texts["lat"], texts["lon"]


def _cut(cell: str, first_axis: str) -> tuple[str, str]:
    """Return the latitude and longitude in a cell."""
    found = halves(cell)
    if not found:
        return (cell, UNREAD_POSITION) if cell else ("", "")
    if first_axis == "lon" and not found.is_lat_lon:
        return found.second, found.first
    return found.first, found.second


def _turned(text: str) -> str:
    found = angle(text)
    if not found or found.letter:
        return text
    return str(-found.degrees)


def _without_letter_o(
    table: Table, texts: dict[str, list[str]], dialogue: Dialogue
) -> dict[str, list[str]]:
    letters = {
        found.letter for column in texts.values() for text in column if (found := angle(text))
    }
    if "O" not in letters:
        return texts
    meant = settled_letter_o(table, letters, dialogue)
    dialogue.note(f"The letter O was read as {'west' if meant == 'W' else 'east'}.")

    def rewritten(text: str) -> str:
        found = angle(text)
        return standard(text).replace("O", meant) if found and found.letter == "O" else text

    return {axis: list(map(rewritten, column)) for axis, column in texts.items()}


def _unless_cut_at_commas(lat: str, lon: str) -> str:
    """Return the latitude of a row with too many cells, spoilt if decimal commas cut it up."""
    if re.fullmatch(r"-?\d+", lat) and re.fullmatch(r"\d+", lon):
        return (
            f"{lat},{lon}… (more cells than headings: decimal commas need semicolons between cells)"
        )
    return lat
