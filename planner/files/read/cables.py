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

Entries = dict[int, dict[str, Any]]  # by the number of their row


def read_existing(data: bytes, scenario: Scenario, dialogue: Dialogue) -> tuple[Existing, ...]:
    """Return the cables that a file lists. One with a cost is a lease."""
    listing = _CableList(data, EXISTING, scenario, dialogue)
    name_column, figure_column = listing.further_columns()
    entries = listing.pairs([name_column, *figure_column.values()])
    for row in listing.filled(name_column):
        entries[row.number]["name"] = " ".join(row.cell(name_column).split())
    found = [
        listing.series(key, column, entries)
        for key, column in figure_column.items()
        if column is not None
    ]
    _add_figures(entries, found, scenario, dialogue)
    return scenario.changed(existing=list(entries.values())).existing


def read_pairs(data: bytes, scenario: Scenario, dialogue: Dialogue) -> tuple[Pair, ...]:
    """Return the links of the user's own design, each pair once."""
    entries = _CableList(data, PAIRS, scenario, dialogue).pairs([])
    pairs = {frozenset(entry.values()): entry for entry in entries.values()}
    if repeats := len(entries) - len(pairs):
        dialogue.note(f"Merged {count(repeats, 'row')} with another for the same pair.")
    own = scenario.changed(own_design={"links": list(pairs.values())}).own_design
    assert own
    return own.links


class _CableList:
    """A table with a row for each cable, and the columns of its two ends."""

    def __init__(self, data: bytes, kind: PairFile, scenario: Scenario, dialogue: Dialogue) -> None:
        self.scenario = scenario
        self.dialogue = dialogue
        landings = set(map(fold, scenario.names)) - {""}
        table = self.table = as_the_user_says(_table(data, kind, landings, dialogue), dialogue)
        choices = self.choices = ColumnChoices(table, dialogue)
        first, second = choices.guess(lambda: end_columns(table, landings, dialogue), NO_ENDS)
        self.ends = choices.column("ends", "From", first), choices.column("ends", "To", second)
        remarks = [row for row in table.body if row.is_comment or is_total(row.opening)]
        self.remarks = [row for row in remarks if not _names_a_landing(row, landings)]
        self.rows = [row for row in table.body if row not in self.remarks]

    def further_columns(self) -> tuple[int | None, dict[str, int | None]]:
        """Return the column of an existing cable's name, and that of each figure."""
        choices = self.choices
        guessed: dict[str, int] = choices.guess(
            lambda: figure_columns(self.table, self.ends, EXISTING, self.dialogue), {}
        )
        taken = {*self.ends, *guessed.values()}
        free = ["" if at in taken else heading for at, heading in enumerate(self.table.headings)]
        name = choices.column("name", "Name", first_with(free, _NAME))
        labels = EXISTING.labels.items()
        return name, {key: choices.column(key, label, guessed.get(key)) for key, label in labels}

    def pairs(self, also_read: list[int | None]) -> Entries:
        """Settle the columns, and return each row's ends. Note whatever is left unread."""
        self.choices.settle()
        self.table.note_passed_over([*self.table.titles, *self.remarks], self.dialogue)
        entries = {
            row.number: _pair(self.table.sheet, row, self.ends, self.scenario, self.dialogue)
            for row in self.rows
        }
        self.table.note_left_out({*self.ends, *also_read}, self.dialogue)
        return entries

    def filled(self, column: int | None) -> list[Row]:
        return [row for row in self.rows if row.cell(column).casefold() not in BLANKS]

    def series(self, key: str, column: int, entries: Entries) -> Series:
        """Return one column of figures, with its unit settled."""
        table = self.table
        cells = [
            Cell(row, entries[row.number]["a"], entries[row.number]["b"], row.cell(column))
            for row in self.filled(column)
        ]
        quantity, heading = EXISTING.quantities[key], table.heading(column)
        series = Series(table.sheet, key, quantity, heading, table.label(column), cells)
        if not settle_unit(series, table.titles, self.choices, self.dialogue):
            raise InputError("A lease with no price would be free. Give each in US dollars.")
        return series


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
    entries: Entries, found: list[Series], scenario: Scenario, dialogue: Dialogue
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
