"""Find the header of a table of landings, if it has one, and so where its data starts."""

from planner.earth import gazetteer
from planner.files.parse import headings as meanings
from planner.files.parse.coordinates import (
    angle,
    halves,
    holds_position,
    is_surely_position,
    resembles_position,
)
from planner.files.parse.headings import has
from planner.files.parse.tables.columns import Table
from planner.files.parse.tables.sheets import HEADER_WITHIN, SAMPLE_ROWS, Row, Sheet

_PIECES = meanings.DEGREES | meanings.MINUTES | meanings.SECONDS | meanings.HEMISPHERE
_SYMBOLS = {
    **dict.fromkeys(("°", "º"), "deg"),
    **dict.fromkeys(("'", "′", "’"), "min"),
    **dict.fromkeys(('"', "″", "”", "''"), "sec"),
}


def landing_table(sheet: Sheet) -> Table:
    return by_position_headings(sheet) or by_figures(sheet) or by_name_heading(sheet)


def by_position_headings(sheet: Sheet) -> Table | None:
    """Return the table under the first row that names both axes, or a column that holds both."""
    for at, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        if holds_position(row.cells):
            continue
        table = _headed_at(sheet, at)
        if _names_both_axes(table.headings):
            return table
        below = sheet.rows[at + 1 : at + SAMPLE_ROWS]
        for column, heading in enumerate(row.cells):
            is_title = len(row.cells) == 1 and below and len(below[0].cells) > 1
            may_hold_both = meanings.names_position(heading) and not is_title
            if may_hold_both and any(halves(each.cell(column)) for each in below):
                return table
    return None


def by_figures(sheet: Sheet) -> Table | None:
    """Return the table that starts at the first row with a position, under whatever heads it."""
    rows = sheet.rows
    first = next(
        (at for at, row in enumerate(rows[:HEADER_WITHIN]) if holds_position(row.cells)), None
    )
    if first is None:
        return None
    columns = [column for column, cell in enumerate(rows[first].cells) if _is_coordinate(cell)]

    def is_data(row: Row) -> bool:
        if any(_is_coordinate(row.cell(column)) for column in columns):
            return True
        return any(map(_is_place, row.cells)) and not row.is_comment

    # Rows above may lack a coordinate, or their whole position, and are data all the same.
    while first and is_data(rows[first - 1]):
        first -= 1
    if first > 1 and _is_subheader(rows[first - 1]) and len(rows[first - 2].cells) > 1:
        return _headed_at(sheet, first - 2)
    if first and all(rows[first - 1].cell(column) for column in columns[-1:]):
        return _headed_at(sheet, first - 1)
    return Table(sheet, rows[:first], [], rows[first:])


def by_name_heading(sheet: Sheet) -> Table:
    """Return a table of names alone: under its header, or else from its first row."""
    rows = sheet.rows
    for at, row in enumerate(rows[:HEADER_WITHIN]):
        if _heads_names(row):
            below = rows[at + 1 : at + 2]
            is_title = any(
                len(each.cells) > len(row.cells) and _heads_names(each) for each in below
            )
            if not is_title:
                return _headed_at(sheet, at)
        elif _is_place(row.opening):
            break
    return Table(sheet, [], [], rows)


def _names_both_axes(headings: list[str]) -> bool:
    return all(meanings.axis_columns(headings, axis) for axis in meanings.AXES)


def _is_coordinate(cell: str) -> bool:
    return angle(cell) is not None or resembles_position(cell)


def _is_place(cell: str) -> bool:
    name = cell.partition(",")[0]
    if gazetteer.is_code(name) or meanings.is_surely_heading(name):
        return False
    return any(
        gazetteer.fold(place.name) == gazetteer.fold(name) for place in gazetteer.named(name)
    )


def _heads_names(row: Row) -> bool:
    column = meanings.name_column(row.cells)
    if column is None or not meanings.is_surely_heading(row.cells[column]):
        return False
    # "Nome" heads a column in Italian, and is a town where "United States" follows it.
    others = (cell for cell in row.cells if not meanings.is_surely_heading(cell))
    return not any(gazetteer.regions_named(cell) and cell != "ID" for cell in others) or (
        not gazetteer.named(row.cells[column])
    )


def _headed_at(sheet: Sheet, at: int) -> Table:
    rows = sheet.rows
    headings = [_SYMBOLS.get(cell, cell) for cell in rows[at].cells]
    if at + 1 < len(rows) and _is_subheader(rows[at + 1]):
        return Table(sheet, rows[:at], _stacked(rows[at], rows[at + 1]), rows[at + 2 :])
    if at and sum(map(bool, rows[at - 1].cells)) > 1:
        # A heading such as "Name" may be merged over two rows, and so stand in the upper.
        headings = [cell or rows[at - 1].cell(column) for column, cell in enumerate(headings)]
    return Table(sheet, rows[:at], headings, rows[at + 1 :])


def _is_subheader(row: Row) -> bool:
    """Return whether a row holds units, or headings such as Deg, Min and N/S under a merged one."""
    if any(angle(cell) or is_surely_position(cell) for cell in row.cells):
        return False
    if _names_both_axes(row.cells) or meanings.name_column(row.cells) is not None:
        return False  # It is a whole header.
    cells = [_SYMBOLS.get(cell, cell) for cell in row.cells]
    brief = [cell for cell in cells if len(meanings.words(cell)) <= 3]
    return sum(has(cell, _PIECES) for cell in brief) > 1


def _stacked(upper: Row, lower: Row) -> list[str]:
    """Join two rows of headings. A merged cell shows as its text and then empty cells."""
    headings = []
    merged = ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        below = _SYMBOLS.get(lower.cell(column), lower.cell(column)).strip("-")
        merged = upper.cell(column) or merged
        above = merged if below else upper.cell(column)
        headings.append(f"{above} {below}".strip())
    return headings
