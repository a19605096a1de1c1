"""A matrix: landings along the top and down one side, and a figure for each pair."""

import re

from planner.earth.place_index import fold
from planner.errors import InputError, quoted
from planner.files.parse import units
from planner.files.parse.amounts import number, split_unit
from planner.files.parse.pairs.series import BLANKS, Cell, PairFile, Series, settle_unit
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import ColumnChoices, Table
from planner.files.parse.tables.sheets import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    Row,
    Sheet,
    is_total,
    width_of,
)
from planner.units import listing

TOP_WITHIN = 20  # rows
SIDE_WITHIN = 8  # columns of text


def find_corner(sheet: Sheet, landings: set[str]) -> tuple[int, int] | None:
    """Return the row and the column that hold the names, if the table is a matrix.

    It is one if half of a row's cells are named down a column too, and figures stand under them.
    Failing that, top and side may name different ones of the study's `landings` (folded).
    """
    return _corner(sheet, set()) or _corner(sheet, landings)


def _corner(sheet: Sheet, landings: set[str]) -> tuple[int, int] | None:
    for at, top in enumerate(sheet.rows[:-1][:TOP_WITHIN]):
        body = sheet.rows[at + 1 : at + 1 + MAX_COLUMNS]
        # Figures can agree by chance, so only the first column may hold names that are numbers.
        worded = [
            column
            for column, text in enumerate(body[0].cells)
            if column and any(map(str.isalpha, text))
        ]
        for side in (0, *worded[:SIDE_WITHIN]):
            down = {fold(row.cell(side)) for row in body}
            across = [column for column, name in enumerate(top.cells) if name and column != side]
            names = landings if down & landings else down
            shared = [column for column in across if fold(top.cells[column]) in names]
            fewest = 2 if side or landings else 1
            if len(shared) >= max(len(across) / 2, fewest) and _holds_figures(body, shared[0]):
                return at, side
    return None


def _holds_figures(rows: list[Row], column: int) -> bool:
    cells = [row.cell(column) for row in rows[:SAMPLE_ROWS]]
    filled = [cell for cell in cells if cell.casefold() not in BLANKS]
    return sum(map(units.is_figure, filled)) >= len(filled) / 2


def matrix_series(
    sheet: Sheet, corner: tuple[int, int], kind: PairFile, dialogue: Dialogue
) -> list[Series]:
    at, side = corner
    top = sheet.rows[at]
    body = [row for row in sheet.rows[at + 1 :] if not _is_aside(row, top, side)]
    table = Table(sheet, sheet.rows[:at], top.cells, body)
    table.note_passed_over(
        [row for row in sheet.rows[at + 1 :] if _is_aside(row, top, side)], dialogue
    )
    subject = f"The matrix {quoted(sheet.name)}" if sheet.name else "The matrix"
    # The corner says what the matrix holds, or else the sheet's name or a title does.
    sayings = [top.cell(side), sheet.name, *(" ".join(row.cells) for row in table.titles)]
    heading = " ".join(text for text in sayings if units.quantity_of(text) or units.is_unit(text))

    choices = ColumnChoices(table, dialogue)
    guess = choices.guess(lambda: _key(sayings, subject, kind, dialogue), "")
    keys = {"Nothing to read": "", **{label: key for key, label in kind.labels.items()}}
    shown = next(label for label, key in keys.items() if key == guess)
    key = keys[choices.choice("matrix", "The matrix holds", shown, list(keys))]
    choices.settle()
    if not key:
        return []
    cells = _cells(table, side, _columns_of_figures(table, side, dialogue), dialogue)
    series = Series(sheet, key, kind.quantities[key], heading, subject, cells, is_matrix=True)
    return [series] if settle_unit(series, [], choices, dialogue) else []


def _is_aside(row: Row, top: Row, side: int) -> bool:
    """Return whether a row holds totals, units or a remark, rather than a landing's figures."""
    if row.cell(side) in top.cells[side + 1 : -1]:
        return False
    return is_total(row.opening) or all(units.is_unit(cell) for cell in row.cells if cell)


def _key(sayings: list[str], subject: str, kind: PairFile, dialogue: Dialogue) -> str:
    for text in sayings:
        if units.quantity_of(text):
            return kind.key_of(text)
    if not kind.unheaded:
        return kind.asked_key(subject, dialogue)
    dialogue.note(f"{subject} was read as {kind.labels[kind.unheaded[0]].lower()}s.")
    return kind.unheaded[0]


def _columns_of_figures(table: Table, side: int, dialogue: Dialogue) -> list[int]:
    """Return the columns to read: all but those of remarks, totals, or the rows' numbers."""
    names = {fold(row.cell(side)) for row in table.body} - {""}
    numberings = [[str(first + at) for at in range(len(table.body))] for first in (0, 1)]
    columns = []
    unused = []
    for column in range(max(len(table.headings), width_of(table.body))):
        heading = table.heading(column)
        if column == side:
            continue
        if fold(heading) in names:
            columns.append(column)
            continue
        cells = [row.cell(column) for row in table.body]
        is_remark = (heading or column < side) and not re.search(r"\d", "".join(cells))
        if is_total(heading) or is_remark or (column < side and cells in numberings):
            if heading or any(cells):
                unused.append(table.label(column))
        else:
            columns.append(column)
    if unused:
        dialogue.note(f"Left out {listing(unused)}, with no figures for any pair.")
    return columns


def _cells(table: Table, side: int, columns: list[int], dialogue: Dialogue) -> list[Cell]:
    cells = []
    names_across = [(column, table.heading(column)) for column in columns]
    for row in table.body:
        a = row.cell(side)
        for column, b in names_across:
            text = row.cell(column)
            if text.casefold() in BLANKS or (a and a == b):
                continue
            if not a or not b:
                raise InputError(
                    f"{table.sheet.where(row)}: {quoted(text)} has no landing at its side or top. "
                    "Name one."
                )
            if text[0] not in "123456789" and number(split_unit(text)[0], ".") == 0:
                dialogue.note("A 0 in the matrix was read as an empty cell.")
            else:
                cells.append(Cell(row, a, b, text))
    return cells
