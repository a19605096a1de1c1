"""The landings in a table, as entries of text, without the rows that are no landings."""

import math
import re
from typing import NamedTuple

from planner.files.parse import headings as meanings
from planner.files.parse.coordinates import angle, halves
from planner.files.parse.gis.features import Entry, check_count
from planner.files.parse.landings import landing_header
from planner.files.parse.landings.landing_layout import LandingColumns, layout_of, note_columns
from planner.files.parse.landings.landing_sheets import chosen_sheets, upright
from planner.files.parse.landings.position_texts import position_texts
from planner.files.parse.landings.stated_systems import stated_systems
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import Table, as_the_user_says
from planner.files.parse.tables.sheets import HEADER_WITHIN, Row, Sheet, is_total

MAX_SUMMED_ROWS = 200  # The sums of a longer list are no position, and are refused as such.
_DASHES = "-–—"
_LIST_MARK = re.compile(r"^(?:\d+[.)]|[-*•]) +")


class TableEntries(NamedTuple):
    entries: list[Entry]
    order_is_open: bool = False  # Nothing says which of two coordinates comes first.
    in_radians: bool = False


def table_entries(sheets: list[Sheet], dialogue: Dialogue) -> TableEntries:
    found = [_sheet_entries(sheet, dialogue) for sheet in chosen_sheets(sheets, dialogue)]
    return TableEntries(
        entries=[entry for each in found for entry in each.entries],
        order_is_open=all(each.order_is_open for each in found),
        in_radians=all(each.in_radians for each in found),
    )


def _sheet_entries(sheet: Sheet, dialogue: Dialogue) -> TableEntries:
    check_count(len(sheet.rows) - HEADER_WITHIN)
    table = as_the_user_says(landing_header.landing_table(upright(sheet, dialogue)), dialogue)
    layout = layout_of(table, dialogue)
    rows: list[Row] = []
    passed_over = list(table.titles)
    for row in table.body:
        if _is_aside(row, table, layout):
            passed_over.append(row)
        else:
            rows.append(row)
    if _ends_with_sums(rows, layout):
        passed_over.append(rows.pop())
    table.note_passed_over(passed_over, dialogue)
    note_columns(table, layout, dialogue)

    lats, lons = position_texts(table, rows, layout, dialogue)
    systems = stated_systems(table, rows, layout, lats, lons, dialogue)
    entries = [
        Entry(
            table.sheet.where(row),
            _name(row, table, layout),
            lat,
            lon,
            _address(row, table, layout),
            system=system,
        )
        for row, lat, lon, system in zip(rows, lats, lons, systems)
    ]
    # Programs write a pair in brackets in either order, and people write the latitude first.
    in_brackets = layout.shares_a_cell and all(
        cell.startswith("[") for cell in table.cells(layout.lat.figures[0])
    )
    in_radians = meanings.has(table.heading(layout.lat.degrees), meanings.RADIANS)
    return TableEntries(entries, in_brackets and not layout.first_axis, in_radians)


def _ends_with_sums(rows: list[Row], layout: LandingColumns) -> bool:
    """Return whether the last row adds up both coordinates of the others, whatever its label."""
    if not layout.has_positions or not 2 < len(rows) <= MAX_SUMMED_ROWS:
        return False
    for columns in (layout.lat, layout.lon):
        angles = [angle(columns.text(row)) for row in rows]
        if not angles[-1]:
            return False
        added = sum(each.degrees for each in angles[:-1] if each)
        if not math.isclose(added, angles[-1].degrees, abs_tol=1e-6):
            return False
    # Round figures may add up by chance.
    return not rows[-1].cell(layout.lat.degrees).lstrip("-").isdigit()


def _is_aside(row: Row, table: Table, layout: LandingColumns) -> bool:
    """Return whether a row is no landing: a repeated header, a comment, a total or a filler."""
    name = row.cell(layout.name)
    position = row.cell(layout.lat.degrees) + row.cell(layout.lon.degrees)
    if row.cells == table.headings or not (name + position).strip(_DASHES):
        return True
    if row.is_comment:
        return not angle(layout.lat.text(row)) and not halves(row.cell(layout.lat.degrees))
    # A row with a name and a position of its own is a landing, even if its operator is Total.
    if is_total(name or row.opening):
        return row is table.body[-1] or not angle(layout.lat.text(row))
    return not position and is_total(row.opening)


def _name(row: Row, table: Table, layout: LandingColumns) -> str:
    name = row.cell(layout.name)
    if layout.has_positions:
        return name
    if len(table.headings) == 1:
        name = ", ".join(filter(None, row.cells))  # Under one heading, commas part no cells.
    return _LIST_MARK.sub("", name)


def _address(row: Row, table: Table, layout: LandingColumns) -> str:
    cells = [row.cell(column) for column in layout.address]
    if not layout.has_positions and len(table.headings) != 1:
        # Cells under no heading go on from the name: Virginia Beach, VA, United States.
        unheaded = row.cells[max(len(table.headings), (layout.name or 0) + 1) :]
        cells += [cell for cell in unheaded if not angle(cell)]
    return ", ".join(dict.fromkeys(filter(None, cells)))
