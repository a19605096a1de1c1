"""Which sheets of a workbook hold the landings, and which way up."""

import itertools

from planner.errors import quoted
from planner.files.parse import headings as meanings
from planner.files.parse.coordinates import angle, holds_position
from planner.files.parse.landings import landing_header
from planner.files.parse.landings.axis_columns import (
    AXIS_NAMES,
    MOSTLY,
)
from planner.files.parse.questions import Dialogue, Inference
from planner.files.parse.tables.sheets import HEADER_WITHIN, Sheet, rows_of
from planner.units import listing

_ALL_SHEETS = "All of them together"


def chosen_sheets(sheets: list[Sheet], dialogue: Dialogue) -> list[Sheet]:
    if len(sheets) == 1:
        return sheets
    likely = _likeliest_sheets(sheets)
    names = [sheet.name for sheet in likely]
    guess = names[0]
    if len(likely) > 1 and "sheets" not in dialogue.answers:
        guess = dialogue.ask(
            "sheet",
            f"The sheets {listing([quoted(name) for name in names])} could each hold the landings.",
            "Name the right sheet “Landings”.",
            "Which is meant?",
            *names,
            _ALL_SHEETS,
        )
    options = [*(sheet.name for sheet in sheets), _ALL_SHEETS]
    answer = dialogue.offer(Inference("sheets", "Sheet", guess, options))
    chosen = [sheet for sheet in sheets if sheet.name == answer] or likely
    if len(chosen) < len(sheets):
        read = listing([quoted(sheet.name) for sheet in chosen])
        dialogue.note(f"Read the sheet {read}, and left out the workbook's other sheets.")
    return chosen


def _likeliest_sheets(sheets: list[Sheet]) -> list[Sheet]:
    def mostly_positions(sheet: Sheet) -> bool:
        top = sheet.rows[:HEADER_WITHIN]
        return sum(holds_position(row.cells) for row in top) > len(top) * MOSTLY

    signs_best_first = (
        lambda sheet: sheet.name.casefold() == "landings",
        landing_header.by_position_headings,
        mostly_positions,
        lambda sheet: landing_header.by_name_heading(sheet).headings,
    )
    for sign in signs_best_first:
        if likely := [sheet for sheet in sheets if sign(sheet)]:
            return likely
    return sheets


def upright(sheet: Sheet, dialogue: Dialogue) -> Sheet:
    """Turn a table whose headings run down its first column, with a landing in each other one."""
    if len(sheet.rows) > HEADER_WITHIN:
        return sheet
    axes = {meanings.axis_of(row.cells[0]) for row in sheet.rows if angle(row.cell(1))}
    if not axes.issuperset(AXIS_NAMES) or landing_header.by_position_headings(sheet):
        return sheet
    dialogue.note("The table has a landing in each column, so “row” here means column.")
    columns = itertools.zip_longest(*(row.cells for row in sheet.rows))
    return sheet._replace(rows=rows_of(enumerate(columns, 1)))
