"""The columns that give one coordinate: its degrees, minutes, seconds and hemisphere."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from planner.files.parse import coordinates
from planner.files.parse.coordinates import LATITUDE_LETTERS, LONGITUDE_LETTERS
from planner.files.parse.tables.columns import Table
from planner.files.parse.tables.sheets import Row

AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
LETTERS = {"lat": LATITUDE_LETTERS, "lon": LONGITUDE_LETTERS}
MOSTLY = 0.5  # the share of its cells that shows what a column holds

_ZERO_DECIMALS = re.compile(r"(?<=\d)[.,]0*(?!\d)")  # as a spreadsheet shows a whole number
BOTH_LETTERS = re.compile(r"(?P<lat>[NS])\W{0,3}(?P<lon>[EW])", re.I)
_SYMBOL = re.compile(r"[°º'′’\"″”]+")


@dataclass(frozen=True)
class AxisColumns:
    """The columns that together give one coordinate."""

    degrees: int | None = None
    minutes: int | None = None
    seconds: int | None = None
    hemisphere: int | None = None
    axis: str = ""  # needed only to pick its letter from a cell with both, such as "NW"

    @classmethod
    def of(cls, figures: Sequence[int]) -> "AxisColumns":
        """Take the columns of degrees and, if there are more, of minutes and seconds."""
        degrees, minutes, seconds = [*figures, None, None, None][:3]
        return cls(degrees, minutes, seconds)

    @property
    def figures(self) -> list[int]:
        pieces = (self.degrees, self.minutes, self.seconds)
        return [column for column in pieces if column is not None]

    @property
    def used(self) -> list[int]:
        return self.figures if self.hemisphere is None else [*self.figures, self.hemisphere]

    def text(self, row: Row) -> str:
        """Return a row's pieces as one angle's text."""
        text = row.cell(self.degrees)
        if self.minutes is not None or self.seconds is not None:
            text = _joined(text, row.cell(self.minutes), row.cell(self.seconds))
        if text and self.hemisphere is not None:
            letter = self._letter(row.cell(self.hemisphere))
            if letter not in text[:1] + text[-1:]:
                text = f"{text} {letter}"
        return text

    def _letter(self, cell: str) -> str:
        if self.axis and (both := BOTH_LETTERS.fullmatch(cell)):
            return both[self.axis].upper()
        return coordinates.hemisphere(cell) or cell


def _joined(degrees: str, minutes: str, seconds: str) -> str:
    if not degrees:
        return "?" if minutes or seconds else ""
    pieces = [degrees, minutes or "0", seconds] if seconds else [degrees, minutes]
    pieces = [_ZERO_DECIMALS.sub("", piece) for piece in pieces]
    # West of Greenwich by less than a degree, only the minutes can carry the sign.
    sign = "-" if any(piece.startswith(("-", "−")) for piece in pieces) else ""
    return sign + " ".join(piece.lstrip("-−") for piece in pieces).strip()


Axes = tuple[AxisColumns, AxisColumns]  # latitude and longitude
NO_POSITIONS: Axes = AxisColumns(), AxisColumns()


def holds_only(table: Table, column: int, pattern: re.Pattern[str]) -> bool:
    return table.share(column, pattern.fullmatch) == 1


def next_column(table: Table, column: int) -> int:
    """Return the column to the right, past one that holds only a degree or minute mark."""
    return column + 2 if holds_only(table, column + 1, _SYMBOL) else column + 1
