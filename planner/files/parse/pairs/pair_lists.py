"""A list of pairs: a row for each, with its two ends and its figures."""

from planner.earth.place_index import fold
from planner.errors import InputError, quoted
from planner.files.parse import units
from planner.files.parse.headings import vocabulary
from planner.files.parse.pairs.pair_columns import (
    BETWEEN_ENDS,
    NO_ENDS,
    Ends,
    end_columns,
    figure_columns,
    flag_column,
)
from planner.files.parse.pairs.series import BLANKS, Cell, PairFile, Series, settle_unit
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import ColumnChoices, Table, as_the_user_says
from planner.files.parse.tables.sheets import HEADER_WITHIN, Row, Sheet, is_total
from planner.units import listing

MAX_FOOTNOTES = 10  # rows at the end
_YES = frozenset(("yes", "y", "true", "1", "1.0", "x", "✓"))
_NO = BLANKS | {"no", "n", "false", "0", "0.0"}


def list_series(
    sheet: Sheet, kind: PairFile, landings: set[str], dialogue: Dialogue
) -> list[Series]:
    """Return a series for each column of figures. `landings` are the study's names, folded."""
    table = as_the_user_says(_table(sheet, kind, landings), dialogue)
    choices = ColumnChoices(table, dialogue)
    first, second = choices.guess(lambda: end_columns(table, landings, dialogue), NO_ENDS)
    ends = choices.column("ends", "From", first), choices.column("ends", "To", second)
    guessed: dict[str, int] = choices.guess(lambda: figure_columns(table, ends, kind, dialogue), {})
    chosen = {
        key: choices.column(key, label, guessed.get(key)) for key, label in kind.labels.items()
    }
    choices.settle()
    columns = {key: column for key, column in chosen.items() if column is not None}
    flag = flag_column(table, kind)
    filled = [*columns.values(), *([] if flag is None else [flag])]
    if not filled:
        return []

    rows = _rows_with_figures(table, ends, filled, landings, dialogue)
    if kind.one_for_each_pair and len(rows) > 1 and _is_unlabelled_total(rows[-1], ends, landings):
        table.note_passed_over([rows.pop()], dialogue)
    footnotes = [row for row in table.body[-MAX_FOOTNOTES:] if _is_footnote(row, landings)]
    used = {*ends, *filled}
    found = [] if flag is None else [_flags(table, flag, kind, rows, ends)]
    for key, column in columns.items():
        quantity = kind.quantities[key]
        unit_columns = _unit_columns(table, column, quantity, used)
        used.update(unit_columns)
        cells = [
            Cell(row, *ends_of(row, ends), " ".join(map(row.cell, (column, *unit_columns))).strip())
            for row in rows
            if row.cell(column).casefold() not in BLANKS
        ]
        label = table.label(column)
        series = Series(
            sheet, key, quantity, table.heading(column), label[0].upper() + label[1:], cells
        )
        if settle_unit(series, [*table.titles, *footnotes], choices, dialogue):
            found.append(series)
    table.note_left_out(used, dialogue)
    return found


def _flags(table: Table, column: int, kind: PairFile, rows: list[Row], ends: Ends) -> Series:
    """Return a column of yes and no as a series that has a 1 for each yes."""
    cells = []
    for row in rows:
        said = row.cell(column).casefold()
        if said in _YES:
            cells.append(Cell(row, *ends_of(row, ends), "1"))
        elif said not in _NO:
            raise InputError(
                f"{table.sheet.where(row)} has {quoted(row.cell(column))} under "
                f"{table.label(column)}. Write yes or no."
            )
    quantity = units.Quantity(kind.flag, vocabulary(""))
    return Series(table.sheet, kind.flag, quantity, "", table.label(column), cells)


def _table(sheet: Sheet, kind: PairFile, landings: set[str]) -> Table:
    """Cut a sheet above its first row of figures, with any header and row of units above that."""
    rows = sheet.rows

    def is_units(row: Row) -> bool:
        return all(cell in BLANKS or units.is_unit(cell) for cell in row.cells)

    def has_figures(row: Row) -> bool:
        return len(row.cells) > 1 and any(map(units.is_figure, row.cells[1:])) and not is_units(row)

    def names_no_landing(row: Row) -> bool:
        return sum(fold(cell) in landings for cell in row.cells) < 2 or any(
            map(kind.key_of, row.cells)
        )

    top = rows[:HEADER_WITHIN]
    headers = [
        at
        for at, row in enumerate(top)
        if len(row.cells) > 1
        and not has_figures(row)
        and any(kind.key_of(cell) or kind.is_flag(cell) for cell in row.cells)
    ]
    # A title may be "Price per km, 24000", so the data is what starts under a header, if any.
    start = headers[0] if headers else 0
    first = next((at for at in range(start, len(top)) if has_figures(top[at])), len(top))
    above = [at for at in headers if at < first and not (at and is_units(top[at]))]
    if above:
        header = max(above, key=lambda at: (len(top[at].cells), at))
    elif first == len(top):
        return Table(sheet, rows, [], [])
    else:
        header = first - 2 if first > 1 and is_units(top[first - 1]) else first - 1
        if header < 0 or len(top[header].cells) < 2 or not names_no_landing(top[header]):
            first = next(
                at for at in range(first + 1) if at == first or not names_no_landing(top[at])
            )
            return Table(sheet, rows[:first], [], rows[first:])
    headings = rows[header].cells
    body = rows[header + 1 :]
    if body and is_units(body[0]):
        columns = range(max(len(headings), len(body[0].cells)))
        parts = ((rows[header].cell(each), body[0].cell(each).strip("-")) for each in columns)
        headings = [" ".join(filter(None, both)) for both in parts]
        body = body[1:]
    return Table(sheet, rows[:header], headings, body)


def _rows_with_figures(
    table: Table, ends: Ends, columns: list[int], landings: set[str], dialogue: Dialogue
) -> list[Row]:
    rows = []
    passed_over = list(table.titles)
    empty = []
    for row in table.body:
        is_remark = is_total(row.opening) or row.is_comment
        names_a_landing = is_remark and any(fold(end) in landings for end in ends_of(row, ends))
        if row.cells == table.headings or (is_remark and not names_a_landing):
            passed_over.append(row)
        elif all(row.cell(column).casefold() in BLANKS for column in columns):
            empty.append(str(row.number))
        elif len(row.cells) > len(table.headings) > 0 and units.is_figure(row.cells[-1]):
            raise InputError(
                f"{table.sheet.where(row)} has more cells than the header. Check its commas."
            )
        else:
            rows.append(row)
    table.note_passed_over(passed_over, dialogue)
    if empty:
        dialogue.note(f"Passed over row {listing(empty)}, with no figures.")
    return rows


def _is_unlabelled_total(row: Row, ends: Ends, landings: set[str]) -> bool:
    """Return whether a last row has figures but no landing, and so is no link."""
    named = [end for end in ends_of(row, ends) if end]
    return len(named) < 2 and not any(fold(end) in landings for end in named)


def _is_footnote(row: Row, landings: set[str]) -> bool:
    is_prose = len(row.opening.split()) > 2 and fold(row.opening) not in landings
    return is_prose and not any(map(units.is_figure, filter(None, row.cells)))


def ends_of(row: Row, ends: Ends) -> tuple[str, str]:
    first, second = ends
    if first != second:
        return row.cell(first), row.cell(second)
    a, *b = BETWEEN_ENDS.split(row.cell(first), maxsplit=1)
    return a, "".join(b)


def _unit_columns(
    table: Table, figures: int, quantity: units.Quantity, used: set[int | None]
) -> list[int]:
    """Return the columns that give each row's unit, currency or direction for a column of figures.

    Such a column stands right after its figures, or is headed as one.
    """

    def is_its_unit(cell: str) -> bool:
        return units.is_unit(cell) and units.is_unit_of(cell, quantity)

    found = []
    for column in table.columns:
        if column in used:
            continue
        heading = fold(table.heading(column))
        is_headed_so = any(word in heading for word in ("unit", "uom", "currency", "direction"))
        follows_others = column - 1 in used and column - 1 != figures
        if column == figures + 1:
            belongs = table.share(column, units.is_unit) == 1 or is_headed_so
            belongs = belongs and table.share(column, is_its_unit) > 0
        else:
            # "m" after a column of lengths is no million for the costs.
            fits_all = table.share(column, is_its_unit) == 1
            is_brief = all(len(cell) == 1 for cell in table.cells(column))
            belongs = fits_all and (not is_brief or (is_headed_so and not follows_others))
        if belongs:
            found.append(column)
    return found
