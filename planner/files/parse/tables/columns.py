"""A table cut into its header and its body, and the user's say over which column is which."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from planner.errors import InputError, quoted
from planner.files.parse.questions import Dialogue, Inference
from planner.files.parse.tables.sheets import (
    HEADER_WITHIN,
    SAMPLE_ROWS,
    Row,
    Sheet,
    filled_cells,
    is_total,
    width_of,
)
from planner.units import count, listing, short

NO_COLUMN = "None"
Guess = TypeVar("Guess")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    titles: list[Row]  # the rows above the header
    headings: list[str]  # empty if there is no header
    body: list[Row]

    @cached_property
    def sample(self) -> list[Row]:
        """Rows of data from all along the body."""
        spread = self.body[:: len(self.body) // SAMPLE_ROWS + 1]
        data = [row for row in spread if not row.is_comment and row.cells != self.headings]
        return [row for row in data if not is_total(row.opening)] or data or spread

    @cached_property
    def columns(self) -> range:
        return range(max(len(self.headings), width_of(self.sample)))

    def heading(self, column: int | None) -> str:
        return Row(0, self.headings).cell(column)

    def cells(self, column: int) -> list[str]:
        """Return a sample of a column's cells that are not empty."""
        return filled_cells(self.sample, column)

    def share(self, column: int, test: Callable[[str], object]) -> float:
        """Return the share of a column's filled cells that pass a test, or 0 if it has none."""
        cells = self.cells(column)
        return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)

    def label(self, column: int) -> str:
        """Return how a message refers to a column."""
        heading = self.heading(column)
        return quoted(heading) if heading else f"column {column + 1}"

    def option(self, column: int) -> str:
        """Return how a list of choices shows a column."""
        text = self.heading(column) or next(iter(self.cells(column)), "")
        return f"{column + 1}: {short(' '.join(text.split()), 40)}"

    def note_left_out(self, used: Container[int | None], dialogue: Dialogue) -> None:
        """Name the columns that hold something and were not read."""
        if unused := [each for each in self.columns if each not in used and self.cells(each)]:
            labels = listing(list(map(self.label, unused)))
            dialogue.note(f"Left out {count(len(unused), 'column')}: {labels}.")

    def note_passed_over(self, rows: list[Row], dialogue: Dialogue) -> None:
        if rows:
            shown = [f"{row.number} ({quoted(' '.join(row.cells), 40)})" for row in rows]
            dialogue.note(
                f"Passed over as a title, heading, comment or total: row {listing(shown, 3)}."
            )


def as_the_user_says(guessed: Table, dialogue: Dialogue) -> Table:
    """Return a table cut where the user says that its data starts, or else as it was guessed."""
    sheet = guessed.sheet
    first = len(sheet.rows) - len(guessed.body)
    if not guessed.body:
        return guessed
    options = [f"Row {row.number}" for row in sheet.rows[: max(HEADER_WITHIN, first + 1)]]
    setting = Inference(
        f"first row {sheet.name}", "Data starts at", options[first], options, sheet=sheet.name
    )
    chosen = options.index(dialogue.offer(setting))
    if chosen == first:
        return guessed
    if chosen == 0:
        return Table(sheet, [], [], sheet.rows)
    return Table(sheet, sheet.rows[: chosen - 1], sheet.rows[chosen - 1].cells, sheet.rows[chosen:])


class ColumnChoices:
    """Offers the user a choice of column for each thing that a table can give."""

    def __init__(self, table: Table, dialogue: Dialogue) -> None:
        self._table = table
        self._dialogue = dialogue
        self._prefix = f"column {table.sheet.name}: "
        self._options = [NO_COLUMN, *map(table.option, table.columns)]
        self._failure: InputError | None = None

    def guess(self, work_out: Callable[[], Guess], blank: Guess) -> Guess:
        """Return a guess, or `blank` if it fails. The failure waits for `settle`.

        So the choices are offered even for a table that the reader can make nothing of.
        """
        try:
            return work_out()
        except InputError as failure:
            self._failure = failure
            return blank

    def column(self, group: str, label: str, guess: int | None) -> int | None:
        shown = NO_COLUMN if guess is None else self._table.option(guess)
        chosen = self.choice(group, label, shown, self._options)
        return None if chosen == NO_COLUMN else self._options.index(chosen) - 1

    def choice(self, group: str, label: str, guess: str, options: list[str]) -> str:
        sheet = self._table.sheet.name
        setting = Inference(self.key(group, label), label, guess, options, group, sheet)
        return self._dialogue.offer(setting)

    def key(self, group: str, label: str) -> str:
        return f"{self._prefix}{group} {label}"

    @property
    def by_user(self) -> bool:
        """Whether the user has overruled any guess about this table."""
        return any(key.startswith(self._prefix) for key in self._dialogue.answers)

    def settle(self) -> None:
        """Raise what stopped a guess, unless the user has taken the choice of columns over."""
        if self._failure and not self.by_user:
            raise self._failure
