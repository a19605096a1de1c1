"""A list of cables: those that exist, or those of the user's own design. Figures are optional."""

from typing import Any

from planner.earth.place_index import fold
from planner.errors import InputError, quoted
from planner.files.check.figures import check_units
from planner.files.check.pairs import landing_meant
from planner.files.parse.amounts import decimal_mark
from planner.files.parse.headings import first_with, vocabulary
from planner.files.parse.pairs.pair_columns import (
    NO_ENDS,
    Ends,
    end_columns,
    figure_columns,
    heads_both_ends,
)
from planner.files.parse.pairs.pair_lists import ends_of
from planner.files.parse.pairs.series import BLANKS, Cell, PairFile, Series, rounded, settle_unit
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import ColumnChoices, Table, as_the_user_says
from planner.files.parse.tables.sheets import Row, Sheet, is_total
from planner.files.parse.tables.table_files import read_sheets
from planner.files.parse.units import LINK_QUANTITIES
from planner.scenario.entries import Existing, Pair
from planner.scenario.model import Scenario
from planner.units import count

EXISTING = PairFile(
    what="existing",
    quantities=LINK_QUANTITIES,
    labels={"length_km": "Length", "cost_usd": "Lease"},
    unheaded=("length_km",),  # A figure under no heading never turns a free cable into a lease.
    one_for_each_pair=False,
)
PAIRS = PairFile(what="links", quantities={}, labels={}, unheaded=(), one_for_each_pair=True)
_NAME = vocabulary("name cable system")


def read_existing(data: bytes, scenario: Scenario, dialogue: Dialogue) -> tuple[Existing, ...]:
    """Return the cables that a file lists. One with a cost is a lease."""
    return scenario.changed(existing=_entries(data, EXISTING, scenario, dialogue)).existing


def read_pairs(data: bytes, scenario: Scenario, dialogue: Dialogue) -> tuple[Pair, ...]:
    """Return the links of the user's own design, each pair once."""
    entries = _entries(data, PAIRS, scenario, dialogue)
    pairs = {frozenset(entry.values()): entry for entry in entries}
    if repeats := len(entries) - len(pairs):
        dialogue.note(f"Merged {count(repeats, 'row')} with another for the same pair.")
    own = scenario.changed(own_design={"links": list(pairs.values())}).own_design
    assert own
    return own.links


def _entries(
    data: bytes, kind: PairFile, scenario: Scenario, dialogue: Dialogue
) -> list[dict[str, Any]]:
    landings = set(map(fold, scenario.names)) - {""}
    table = as_the_user_says(_table(data, kind, landings, dialogue), dialogue)
    choices = ColumnChoices(table, dialogue)
    first, second = choices.guess(lambda: end_columns(table, landings, dialogue), NO_ENDS)
    ends = choices.column("ends", "From", first), choices.column("ends", "To", second)
    columns: dict[str, int | None] = {}
    if kind is EXISTING:
        guessed: dict[str, int] = choices.guess(
            lambda: figure_columns(table, ends, kind, dialogue), {}
        )
        taken = {*ends, *guessed.values()}
        free = ["" if at in taken else heading for at, heading in enumerate(table.headings)]
        columns["name"] = choices.column("name", "Name", first_with(free, _NAME))
        for key, label in kind.labels.items():
            columns[key] = choices.column(key, label, guessed.get(key))
    choices.settle()

    remarks = [row for row in table.body if row.is_comment or is_total(row.opening)]
    remarks = [row for row in remarks if not _names_a_landing(row, landings)]
    table.note_passed_over([*table.titles, *remarks], dialogue)
    rows = [row for row in table.body if row not in remarks]
    entries = {row.number: _pair(table.sheet, row, ends, scenario, dialogue) for row in rows}
    table.note_left_out({*ends, *columns.values()}, dialogue)

    found = []
    for key, column in columns.items():
        filled = [row for row in rows if row.cell(column).casefold() not in BLANKS]
        if key == "name":
            for row in filled:
                entries[row.number][key] = row.cell(column)
        elif column is not None:
            cells = [
                Cell(row, entries[row.number]["a"], entries[row.number]["b"], row.cell(column))
                for row in filled
            ]
            quantity, heading = kind.quantities[key], table.heading(column)
            series = Series(table.sheet, key, quantity, heading, table.label(column), cells)
            if not settle_unit(series, table.titles, choices, dialogue):
                raise InputError("A lease with no price would be free. Give each in US dollars.")
            found.append(series)
    _add_figures(entries, found, scenario, dialogue)
    return list(entries.values())


def _names_a_landing(row: Row, landings: set[str]) -> bool:
    cells = [*row.cells, *(end for at in range(len(row.cells)) for end in ends_of(row, (at, at)))]
    return any(fold(cell) in landings for cell in cells)


def _table(data: bytes, kind: PairFile, landings: set[str], dialogue: Dialogue) -> Table:
    """Cut the likeliest sheet under its header, or above the first row that names a landing."""
    sheets = read_sheets(data, kind.what, dialogue)
    own = [sheet for sheet in sheets if sheet.name.casefold() == kind.what]
    for sheet in own or sheets:
        rows = sheet.rows
        first = next((at for at, row in enumerate(rows) if _names_a_landing(row, landings)), None)
        if first is None:
            continue
        if len(sheets) > 1:
            dialogue.note(f"Read the sheet {quoted(sheet.name)} alone.")
        # A row between the header and that one is a cable too, with both its ends misnamed.
        headers = [at for at in range(first) if heads_both_ends(rows[at].cells)]
        first = headers[-1] + 1 if headers else first
        headings = rows[first - 1].cells if first else []
        return Table(sheet, rows[: max(first - 1, 0)], headings, rows[first:])
    raise InputError(
        "The file names none of the study's landings. "
        "List each cable's two landings, under “from” and “to”."
    )


def _pair(
    sheet: Sheet, row: Row, ends: Ends, scenario: Scenario, dialogue: Dialogue
) -> dict[str, Any]:
    names = ends_of(row, ends)
    if not all(names):
        raise InputError(
            f"{sheet.where(row)} does not name two landings. Name both, under “from” and “to”."
        )
    a, b = (landing_meant(name, "cable", scenario, dialogue) for name in names)
    return {"a": a, "b": b}


def _add_figures(
    entries: dict[int, dict[str, Any]], found: list[Series], scenario: Scenario, dialogue: Dialogue
) -> None:
    """Put each figure into its row's entry. Lengths come before costs, which may be per km."""
    texts = (cell.text for series in found for cell in series.cells)
    point = decimal_mark(texts, found[0].sheet.point if found else "", dialogue)
    check_units(found, point, scenario, dialogue)
    for series in found:
        for cell, (value, unit) in zip(series.cells, series.figures(point)):
            entry = entries[cell.row.number]
            if unit.per and "length_km" not in entry:
                raise InputError(
                    f"{series.sheet.where(cell.row)} has a price per km and no length. Give both."
                )
            entry[series.key] = rounded(value * entry["length_km"]) if unit.per else value


def existing_rows(scenario: Scenario) -> list[list[Any]]:
    """Return the existing cables as a table that reads back or, if there are none, an example."""
    rows = [
        [each.a, each.b, each.name, each.length_km, each.cost_usd] for each in scenario.existing
    ]
    example: list[Any] = [*scenario.names[:2], "Its name", None, None]
    return [["from", "to", "name", *LINK_QUANTITIES], *(rows or [example])]
