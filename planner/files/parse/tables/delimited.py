"""Rows from CSV, TSV, pasted cells, or plain text with spaces between its columns."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from planner.errors import InputError
from planner.files.parse.coordinates import holds_position, is_surely_position, spaced_position
from planner.files.parse.questions import Dialogue, Inference
from planner.files.parse.tables.sheets import Sheet, rows_of

MAX_LINE_LETTERS = 1_000_000
MAX_SPACED_LETTERS = 300  # A longer line is prose, and is not searched for a position.
SAMPLE_LINES = 200
SPACES = " "  # stands for the delimiter of plain text

# Commas also stand in names and decimals, so they must cut more lines evenly than another mark.
_DELIMITER_WEIGHTS = {"\t": 1, ";": 1, "|": 1, ",": 0.7}
_UNEVEN_LINE_WEIGHT = 0.9
_DELIMITER_NAMES = {",": "Commas", ";": "Semicolons", "\t": "Tabs", "|": "Bars", SPACES: "Spaces"}
_END = "\x00"  # Decoded text never holds it, so a line of it marks the end of the file.
_MAX_POSITION_WORDS = 8  # as in 50 50 09.6 N 4 33 14.4 W
_DECIMAL = re.compile(r"[-−+]?\d+[.,]\d+")
_POSITION_IN_BRACKETS = re.compile(r"(.*[^,]) \(([^()]*)\)")
_COMMA_AT_A_NUMBER = re.compile(r",\s*[-−+]?\d|\d,|,$|,\"")


def text_sheet(text: str, dialogue: Dialogue, name: str = "") -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if stated := re.match(r'"?sep=([^"\n])"?\n', text):
        delimiter = stated[1]
        text = text[stated.end() - 1 :]  # An empty line stays, to keep the rows' numbers.
    else:
        delimiter = _likeliest_delimiter(text)
    delimiter = _as_the_user_says(delimiter, name, dialogue)
    lines = map(_within_length, io.StringIO(text))
    if delimiter == SPACES:
        return Sheet(name, rows_of(enumerate(map(_split_at_spaces, lines), 1)))
    rows = rows_of(_records(lines, delimiter))
    return Sheet(name, rows, point="." if delimiter == "," else "")


def _as_the_user_says(guess: str, sheet: str, dialogue: Dialogue) -> str:
    names = {guess: guess, **_DELIMITER_NAMES}
    delimiters = {name: delimiter for delimiter, name in names.items()}
    setting = Inference(
        f"delimiter {sheet}", "Cells are parted by", names[guess], sorted(delimiters), sheet=sheet
    )
    return delimiters[dialogue.offer(setting)]


def _within_length(line: str) -> str:
    if len(line) > MAX_LINE_LETTERS:
        raise InputError(
            "A line of the table is over a million characters long. Check that the file is a table."
        )
    return line


def _records(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the number of its first line.

    An open quotation mark swallows the lines after it, up to the next such mark or the end of
    the file. Either way the result is refused, since rows would be lost inside a cell.
    """
    record_lines: list[str] = []

    def remembered() -> Iterator[str]:
        for line in itertools.chain(lines, [_END]):
            record_lines.append(line)
            yield line

    number = 1
    try:
        for cells in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True):
            if len(record_lines) > 1:
                list(csv.reader(record_lines, delimiter=delimiter, strict=True))
            if cells != [_END]:
                yield number, cells
            number += len(record_lines)
            record_lines.clear()
    except csv.Error:
        raise InputError(
            f"Row {number} has a quotation mark that is never closed, or a huge cell. Correct it."
        ) from None


def _likeliest_delimiter(text: str) -> str:
    """Return the mark that cuts the most lines into the same number of cells, or SPACES."""
    lines = [line[:20_000] for line in text[:200_000].split("\n") if line.strip()][:SAMPLE_LINES]
    cut = {delimiter: _lines_cut(lines, delimiter) for delimiter in _DELIMITER_WEIGHTS}
    best = max(cut, key=lambda delimiter: cut[delimiter] * _DELIMITER_WEIGHTS[delimiter])
    aligned = sum("  " in line.strip() for line in lines)
    if cut[best] < aligned / 2:
        return SPACES
    if best == "," or cut[best] < len(lines) / 2:
        with_position = sum(bool(_name_and_position(line)) for line in lines)
        if with_position > len(lines) / 3:
            return SPACES
    if not cut[best]:
        return "\t"
    # A mark may stand inside the position, as in "Bude,50.8; -4.5".
    rivals = [best, *(delimiter for delimiter in cut if cut[delimiter] >= cut[best])]
    if len(set(rivals)) == 1:
        return best
    return next((each for each in rivals if holds_position(_cells(lines[-1], each))), best)


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _lines_cut(lines: list[str], delimiter: str) -> float:
    widths = Counter(len(_cells(line, delimiter)) for line in lines if delimiter in line)
    del widths[1]
    evenly = max(widths.values(), default=0)
    if delimiter == ",":
        return evenly
    # Cells pasted from a spreadsheet often lack their empty ends.
    return max(evenly, int(widths.total() * _UNEVEN_LINE_WEIGHT))


def _split_at_spaces(line: str) -> list[str]:
    columns = re.split(r"\s{2,}", line.strip())
    if len(columns) >= 3:
        return columns
    if cells := _name_and_position(line):
        return cells
    if len(line) < MAX_SPACED_LETTERS and re.search(r"(?i)\blat(itude)?\b", line):
        return line.split()
    return columns


def _name_and_position(line: str) -> list[str]:
    """Return the cells of a line that ends or starts with a position, or else none.

    >>> _name_and_position("Pier 4 50 50.16 N 4 33.24 W"), _name_and_position("Bude,50 50,4 33")
    (['Pier 4', '50 50.16 N', '4 33.24 W'], [])
    """
    if len(line) >= MAX_SPACED_LETTERS or not re.search(r"\d\S*\s.*\d", line):
        return []
    bracketed = _POSITION_IN_BRACKETS.fullmatch(line.strip())
    if bracketed and is_surely_position(bracketed[2]) and _is_whole_name(bracketed[1].split()):
        return [bracketed[1], bracketed[2]]
    words = line.split()
    for length in range(min(len(words), _MAX_POSITION_WORDS), 1, -1):
        name = words[:-length]
        if _is_whole_name(name) and (position := spaced_position(words[-length:])):
            if name and _DECIMAL.fullmatch(name[-1]):
                return _with_every_number_apart(words)
            return [" ".join(name), *position] if name else position
        name = words[length:]
        if _can_follow_position(name) and (position := spaced_position(words[:length])):
            return [*position, " ".join(name)]
    return []


def _can_follow_position(words: list[str]) -> bool:
    """Return whether words could be a name, and not the rest of a longer position."""
    if not words or not words[0][0].isalpha() or words[0] in ("N", "S"):
        return False
    return _is_whole_name(words)


def _is_whole_name(words: list[str]) -> bool:
    """Return whether words could be a name, and not the start of a line with commas for cells."""
    plain = [word for word in words if not _DECIMAL.fullmatch(word)]
    return not _COMMA_AT_A_NUMBER.search(" ".join(plain))


def _with_every_number_apart(words: list[str]) -> list[str]:
    """Return a line with more figures than a position has, so that the columns are asked about."""
    first = next(at for at, word in enumerate(words) if _DECIMAL.fullmatch(word))
    return [" ".join(words[:first]), *words[first:]]
