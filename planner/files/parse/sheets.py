"""Rows of text from CSV, TSV, plain text, pasted cells or an Excel workbook."""

import csv
import io
import itertools
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from planner.errors import InputError
from planner.files.parse import decoding

MAX_ROWS = 600_000
MAX_COLUMNS = 1100
_TOTALS = {"total", "totals", "grand total", "sum", "average"}
_UNITS = {"km", "ms", "usd", "$", "°", "°n", "°e", "deg", "degrees", "hops", "m", "kg", "%"}
_FORMULA = re.compile(r"'*[=+\-@]")
_NUMBER = r"[-−+]?\d+(?:[.,]\d+)?°?(?: ?[NSEW])?"
_SPACED = re.compile(
    rf"(?:(.*[^\s,;|]) )?({_NUMBER}),? ({_NUMBER})|({_NUMBER}),? ({_NUMBER}) ([^\W\d].*)"
)


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def is_aside(self) -> bool:
        """Whether the row holds a sheet's totals, or the units under its header."""
        words = [cell.casefold().strip(":()[]") for cell in self.cells if cell not in ("", "-")]
        return all(word in _UNITS for word in words) or words[0] in _TOTALS


class Sheet(NamedTuple):
    """A table's rows that are not empty. `point` is its decimal mark, where the kind of file settles that."""

    name: str
    rows: list[Row]
    point: str = ""


def read_sheets(data: bytes, notes: list[str]) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old or password-protected Excel file. Save it as .xlsx or CSV, with no password."
        )
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data)
    return [text_sheet(decoding.decode(data, notes))]


def text_sheet(text: str) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if stated := re.match(r'"?sep=(.)"?\n', text):
        text, delimiter = text[stated.end() - 1 :], stated[1]
    else:
        delimiter = _delimiter(
            [line[:20_000] for line in text[:200_000].split("\n") if line.strip()][:200]
        )
    lines = io.StringIO(text)
    if delimiter == " ":
        return Sheet("", _kept(enumerate(map(_split_spaced, lines), 1)))
    try:
        reader = csv.reader(map(_short, lines), delimiter=delimiter, skipinitialspace=True)
        rows = _kept((reader.line_num, cells) for cells in reader)
    except (csv.Error, ValueError):
        raise InputError(
            "The table has a quotation mark that is never closed, or a huge cell. Correct it."
        ) from None
    return Sheet("", rows, "." if delimiter == "," else "")


def _short(line: str) -> str:
    if len(line) > 1_000_000:
        raise InputError(
            "A line of the table is over a million characters long. Check that the file is a table."
        )
    return line


def _delimiter(lines: list[str]) -> str:
    """Return the mark that cuts the most lines into the same number of cells, or a space for plain text."""

    def agreeing(delimiter: str) -> int:
        widths = Counter(
            len(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            for line in lines
        )
        uneven = sum(times for width, times in widths.items() if width > 1) * (delimiter != ",")
        return max([uneven * 9 // 10, *(times for width, times in widths.items() if width > 1)])

    scores = {delimiter: agreeing(delimiter) for delimiter in "\t;|,"}
    best = max(scores, key=lambda delimiter: scores[delimiter] * (0.7 if delimiter == "," else 1))
    spaced = sum(
        len(line) < 300 and bool(_SPACED.fullmatch(" ".join(line.split()))) for line in lines
    )
    aligned = sum("  " in line.strip() for line in lines)
    if scores[best] < aligned / 2 or (
        spaced > len(lines) / 3 and (best == "," or scores[best] < spaced / 2)
    ):
        return " "
    return best if scores[best] else "\t"


def _split_spaced(line: str) -> list[str]:
    cells = re.split(r"\s{2,}", _short(line).strip())
    if len(cells) < 3 and len(line) < 300:
        if found := _SPACED.fullmatch(" ".join(line.split())):
            return [cell for cell in found.groups() if cell]
        if re.search(r"(?i)\blat(itude)?\b", line):
            return line.split()
    return cells


def _kept(rows: Iterable[tuple[int, Iterable[Any]]]) -> list[Row]:
    kept, cells_seen = list[Row](), 0
    for number, values in rows:
        cells = ["" if value is None else _unguarded(str(value).strip()) for value in values]
        cells_seen += len(cells)
        if number > 2 * MAX_ROWS or len(kept) >= MAX_ROWS or cells_seen > decoding.MAX_VALUES:
            raise InputError(
                f"The table has over {MAX_ROWS:,} rows or {decoding.MAX_VALUES:,} cells. Keep what you need."
            )
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(
                f"Row {number} has more than {MAX_COLUMNS:,} columns. Keep only those that you need."
            )
        if cells:
            kept.append(Row(number, cells))
    return kept


def _workbook(data: bytes) -> list[Sheet]:
    import openpyxl

    decoding.open_archive(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            book, sheets = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True),
                [],
            )
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some writers state a wrong size.
                sheets.append(
                    Sheet(sheet.title, _kept(enumerate(sheet.iter_rows(values_only=True), 1)), ".")
                )
    except InputError:
        raise
    except Exception:
        raise InputError(
            "The file is not a readable Excel workbook. Save it again as .xlsx or CSV."
        ) from None
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The workbook is empty. Choose another.")
    return [sheet for sheet in sheets if sheet.rows]


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """Return CSV for a spreadsheet. An apostrophe keeps text from running as a formula, and reading takes it off."""

    def guarded(cells: Iterable[Any]) -> Iterator[Any]:
        return (
            f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in cells
        )

    text = io.StringIO()
    csv.writer(text).writerows(map(guarded, rows))
    return text.getvalue().encode("utf-8-sig")


def records_sheet(records: list[dict[str, Any]]) -> Sheet:
    """Return a list of JSON objects as a table."""
    keys = list(dict.fromkeys(itertools.chain(*records)))
    rows = ([record.get(key) for key in keys] for record in records)
    return Sheet("", _kept(enumerate(itertools.chain([keys], rows))), ".")
