"""Grids as text with a point on each line: x, y and a value, in any order of lines."""

import itertools
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from planner import units
from planner.errors import InputError
from planner.files.parse.grids.raster import Raster, check_size, height_rank

MAX_POINTS = 20_000_000
MAX_VALUES = 80_000_000
MAX_CELLS = 100_000_000  # of the lattice, most of which may be empty
MAX_HEADER_LINES = 50
_MAX_LINE_LETTERS = 2000
_MAX_LINES_SEARCHED = 1_000_000  # for the one that a refusal names. That takes a second or two.
_MAX_QUOTED_LETTERS = 60
_MIN_SHARE_FILLED = 0.02  # Scattered soundings fit a lattice too, but one that is all but empty.
_OFF_LATTICE = 0.25  # of a cell: the most that rounded coordinates may miss their place by
_X_HEADING = re.compile(r"(?i)\W*(lon|lng|x(?![a-z])|east)")
_Y_HEADING = re.compile(r"(?i)\W*(lat|y(?![a-z])|north)")
_NUMBER = re.compile(r'(?i)"?([-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|nan)"?')
_NOT_A_LATTICE = (
    "The points do not lie on an even grid. Grid the soundings first, as GMT's surface or "
    "QGIS's interpolation does."
)


class XyzFormat(NamedTuple):
    skipped_lines: int
    separator: str | None  # None for any run of spaces or tabs
    headings: list[str]  # one for each column, with any unit; empty text if there is no header
    numeric: list[int]  # the columns to read. Others hold text, such as a survey's name.


def layout_of(path: Path, encoding: str) -> XyzFormat | None:
    """Return how a table of three or more numbers a line is laid out, or None if it is not one."""
    with path.open(encoding=encoding, errors="replace") as source:
        lines = [source.readline(_MAX_LINE_LETTERS).strip() for _ in range(MAX_HEADER_LINES)]
    for (skipped, line), separator in itertools.product(enumerate(lines), (";", None, ",")):
        cells = [cell.strip() for cell in line.split(separator)]
        if line.startswith("# ") or (separator is None and ", " in line):
            continue
        numeric = [at for at, cell in enumerate(cells) if _NUMBER.fullmatch(cell)]
        # Two numbers are enough, so that a first row with a bad cell is not taken for a title.
        if len(cells) < 3 or len(numeric) < 2:
            continue
        headings = _headings(lines[:skipped], separator, len(cells))
        if any(headings) or (len(numeric) >= 3 and numeric[:2] == [0, 1]):
            return XyzFormat(skipped, separator, headings, _numeric_columns(headings, numeric))
    return None


def _numeric_columns(headings: list[str], numeric: list[int]) -> list[int]:
    """Return the columns to read: those that start with a number, and those that must hold one."""
    needed = [
        at
        for at, heading in enumerate(headings)
        if _X_HEADING.match(heading) or _Y_HEADING.match(heading) or height_rank(heading) > 0
    ]
    return sorted({*numeric, *needed})


def open_layers(path: Path, encoding: str, layout: XyzFormat) -> list[Raster]:
    """Return a layer for each column of values."""
    table = _read_table(path, encoding, layout)
    x_column = _column(layout.headings, _X_HEADING)
    y_column = _column(layout.headings, _Y_HEADING)
    order_stated = x_column is not None and y_column is not None
    if x_column is None or y_column is None:
        x_column = 0
        y_column = 1

    if not all(np.isfinite(table[column]).all() for column in (x_column, y_column)):
        line = _faulty_line(path, encoding, layout, [x_column, y_column], may_be_empty=False)
        raise InputError(f"{line} lacks a coordinate. Correct or remove it.")
    for column in (x_column, y_column):  # Either may turn out to be the longitude.
        table[column] = _without_seam(table[column].to_numpy())
    x, columns = _lattice(table[x_column].to_numpy())
    y, rows = _lattice(table[y_column].to_numpy())
    check_size(len(y), len(x))
    if len(x) * len(y) > min(MAX_CELLS, len(table) / _MIN_SHARE_FILLED):
        raise InputError(_NOT_A_LATTICE)
    taken = np.zeros((len(y), len(x)), bool)
    taken[rows, columns] = True
    if taken.sum() < len(table) and taken.sum() < len(table.drop_duplicates()):
        raise InputError("The grid gives two values for one position. Keep one value for each.")

    layers = []
    for column in table.columns.drop([x_column, y_column]):
        values = _Scattered(table[column].to_numpy(np.float32), rows, columns, taken.shape)
        heading = layout.headings[column]
        name = re.sub(r"\s*[(\[].*", "", heading) or f"Column {column + 1}"
        layer = Raster(name, x, y, values.read, units=_unit(heading))
        if not order_stated:
            layer = replace(layer, swapped=replace(layer, x=y, y=x, read=values.read_swapped))
        layers.append(layer)
    return layers


class _Scattered:
    """A column of values, put in their cells only if the column is read."""

    def __init__(
        self, values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...]
    ) -> None:
        self.values = values
        self.cells = (rows, columns)
        self.shape = shape
        self.grid: np.ndarray | None = None

    def read(self, rows: slice, columns: slice) -> np.ndarray:
        if self.grid is None:
            self.grid = np.full(self.shape, np.nan, np.float32)
            self.grid[self.cells] = self.values
        return self.grid[rows, columns].copy()

    def read_swapped(self, rows: slice, columns: slice) -> np.ndarray:
        return self.read(columns, rows).T


def _headings(lines: list[str], separator: str | None, width: int) -> list[str]:
    """Return the header's cells. A line of units under it, as ERDDAP writes, is joined to them."""
    rows = []
    for line in lines:
        joined = re.sub(r"\s+(?=[(\[])", "", line.lstrip("#% "))  # "depth (m)" is one cell.
        rows.append([cell.strip('" ') for cell in joined.split(separator)])
    rows = [row for row in rows if len(row) == width]
    for at, row in enumerate(rows):
        if _column(row, _X_HEADING) is None:
            continue
        if at + 1 == len(rows):
            return row
        return [f"{name}({unit})" for name, unit in zip(row, rows[at + 1])]
    return [""] * width


def _column(headings: list[str], pattern: re.Pattern[str]) -> int | None:
    return next((at for at, heading in enumerate(headings) if pattern.match(heading)), None)


def _unit(heading: str) -> str:
    """
    >>> _unit("depth(ft)"), _unit("elevation_m"), _unit("mean_depth")
    ('ft', 'm', '')
    """
    found = re.search(r"(?i)[(\[](.+?)[)\]]|_(m|km|ft|feet|fathoms?|fm)$", heading)
    return (found[1] or found[2]) if found else ""


def _read_table(path: Path, encoding: str, layout: XyzFormat) -> pd.DataFrame:
    with path.open(encoding=encoding, errors="replace") as source:
        for _ in range(layout.skipped_lines):
            source.readline()
        start = source.tell()
        decimal_comma = layout.separator != "," and "," in source.read(10_000)
        source.seek(start)
        most = min(MAX_POINTS, MAX_VALUES // len(layout.headings))
        try:
            table = pd.read_csv(
                source,
                sep=layout.separator or r"\s+",
                decimal="," if decimal_comma else ".",
                header=None,
                skipinitialspace=True,
                dtype=dict.fromkeys(layout.numeric, float),
                nrows=most + 1,
            )
        except ValueError:
            line = _faulty_line(path, encoding, layout, layout.numeric, may_be_empty=True)
            raise InputError(
                f"{line} holds something other than numbers, or too many. "
                "Give x, y and a height on each line, as plain numbers such as -1234.5."
            ) from None
    if len(table) > most:
        raise InputError(f"The grid has over {most:,} points. Export it as NetCDF or GeoTIFF.")
    table = table[layout.numeric].dropna(axis="columns", how="all").dropna(how="all")
    if table.shape[1] < 3:
        raise InputError("The grid's lines hold no values. Give x, y and a height on each.")
    return table


def _faulty_line(
    path: Path, encoding: str, layout: XyzFormat, columns: list[int], may_be_empty: bool
) -> str:
    """Name and quote the first line that is too wide, or has no number in one of the columns."""

    def is_sound(cell: str) -> bool:
        if cell.strip('"').lower() in ("", "nan", "na", "n/a", "null"):
            return may_be_empty
        return cell.isascii() and bool(_NUMBER.fullmatch(cell))

    width = len(layout.headings)
    with path.open(encoding=encoding, errors="replace") as source:
        numbered = enumerate(map(str.strip, source), 1)
        for number, line in itertools.islice(numbered, layout.skipped_lines, _MAX_LINES_SEARCHED):
            cells = [cell.strip() for cell in line.split(layout.separator, width)]
            cells += [""] * (width - len(cells))
            if any(cells) and (len(cells) > width or not all(is_sound(cells[c]) for c in columns)):
                quoted = units.short(line, _MAX_QUOTED_LETTERS)
                return f"Line {number:,} of the seabed grid, “{quoted}”,"
    return "A line of the seabed grid"


def _without_seam(positions: np.ndarray) -> np.ndarray:
    """Return longitudes in one run, where they jump from 180 to -180 or from 360 to 0.

    >>> _without_seam(np.array([178.0, 179, -180, -179])).tolist()
    [178.0, 179.0, 180.0, 181.0]
    """
    distinct = np.sort(pd.unique(positions))
    if len(distinct) < 3 or distinct[0] < -180 or distinct[-1] > 360:
        return positions
    gaps = np.diff(distinct)
    across_seam = distinct[0] + 360 - distinct[-1]
    if across_seam < 0 or gaps.max() <= 1.5 * max(across_seam, np.median(gaps)):
        return positions
    return np.where(positions <= distinct[gaps.argmax()], positions + 360, positions)


def _lattice(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the even axis that positions lie on, and the place of each along it."""
    places, distinct = pd.factorize(positions, sort=True)
    check_size(len(distinct), 2)
    gaps = np.diff(distinct)
    # Rounding makes the gaps unequal, so each is counted in cells before the step is worked out.
    usual_gap = np.median(gaps[gaps < 1.5 * np.percentile(gaps, 25, method="lower")])
    cells = np.concatenate([[0], np.cumsum(np.rint(gaps / usual_gap))])
    if cells[-1] > len(distinct) / _MIN_SHARE_FILLED:
        raise InputError(_NOT_A_LATTICE)
    axis, step = np.linspace(distinct[0], distinct[-1], int(cells[-1]) + 1, retstep=True)
    cells = cells.astype(np.int32)
    if abs(axis[cells] - distinct).max() > _OFF_LATTICE * step:
        raise InputError(_NOT_A_LATTICE)
    return axis, cells[places]
