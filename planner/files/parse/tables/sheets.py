"""A table as rows of text, whatever kind of file it came from, and the CSV that Landfall writes."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from planner.errors import InputError, quoted
from planner.files.parse.decoding import MAX_VALUES

MAX_ROWS = 600_000
MAX_COLUMNS = 1100
HEADER_WITHIN = 40  # rows from the top
SAMPLE_ROWS = 50  # What a column holds is judged from this many.

_TOTAL = re.compile(
    r"\W*(?:grand |sub[- ]?)?"
    r"(?:total[se]?|totaal|totalt|sum|summe|gesamt|average|mean|median|итого|合計|合计)"
    r"(?:[\W\d]+(?:all|cable|costs?|km|landings|length|links|network|route|sites|system))*[\W\d]*",
    re.I,
)
_FORMULA = re.compile(r"'*[=+\-@]")
_TEXT_AS_FORMULA = re.compile(r'="(.*)"')  # ="007" keeps a spreadsheet from reading a number.


class Row(NamedTuple):
    number: int  # as the user's editor shows it
    cells: list[str]  # The last is never empty.

    def cell(self, column: int | None) -> str:
        if column is None or column >= len(self.cells):
            return ""
        return self.cells[column]

    @property
    def opening(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells))

    @property
    def is_comment(self) -> bool:
        """Whether the row opens as a comment does, or as the rule under a Markdown header."""
        return self.opening.startswith(("#", "//", "---", ":--", "==="))


class Sheet(NamedTuple):
    """A table's rows that are not empty."""

    name: str
    rows: list[Row]
    point: str = ""  # the decimal mark, where the kind of file settles it

    def where(self, row: Row) -> str:
        if self.name:
            return f"Row {row.number} of {quoted(self.name)}"
        return f"Row {row.number}"


def is_total(cell: str) -> bool:
    return len(cell) <= 40 and bool(_TOTAL.fullmatch(cell))


def width_of(rows: Iterable[Row]) -> int:
    return max((len(row.cells) for row in rows), default=0)


def filled_cells(rows: Iterable[Row], column: int) -> list[str]:
    return [cell for row in rows if (cell := row.cell(column))]


def rows_of(numbered: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    """Return numbered lists of values as rows of trimmed text, within the size limits."""
    rows: list[Row] = []
    cells_seen = 0
    for number, values in numbered:
        cells = [_text_of(value) for value in values]
        cells_seen += len(cells)
        if number > 2 * MAX_ROWS or len(rows) >= MAX_ROWS or cells_seen > MAX_VALUES:
            raise too_large()
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(
                f"Row {number} has more than {MAX_COLUMNS:,} columns. "
                "Keep only those that you need."
            )
        if cells:
            rows.append(Row(number, cells))
    return rows


def too_large() -> InputError:
    return InputError(
        f"The table has over {MAX_ROWS:,} rows or {MAX_VALUES:,} cells. Keep what you need."
    )


def _text_of(value: Any) -> str:
    if value is None:
        return ""
    text = str(value).strip()
    if not text.startswith(("'", "=")):
        return text
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    if wrapped := _TEXT_AS_FORMULA.fullmatch(text):
        return wrapped[1]
    return text


def write_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """Return CSV for a spreadsheet.

    An apostrophe keeps text from running as a formula, and reading takes it off again.
    """
    text = io.StringIO()
    csv.writer(text).writerows(map(_guarded, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _guarded(cell: Any) -> Any:
    if isinstance(cell, str) and _FORMULA.match(cell):
        return f"'{cell}"
    return cell
