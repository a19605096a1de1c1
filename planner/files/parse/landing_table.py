"""The landings in a table, as entries of text: which sheet, which columns, and which rows."""

import itertools
import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from planner.earth import gazetteer
from planner.errors import InputError, quoted
from planner.files.parse import headings as meanings
from planner.files.parse import landing_header
from planner.files.parse.columns import ColumnChoices, Table, as_the_user_says
from planner.files.parse.coordinates import angle, halves, holds_position, standard
from planner.files.parse.features import Entry, check_count
from planner.files.parse.position_columns import (
    AXIS_NAMES,
    LETTERS,
    MOSTLY,
    NO_POSITIONS,
    AxisColumns,
    position_columns,
)
from planner.files.parse.questions import Dialogue, Setting
from planner.files.parse.records import KEY_HEADING
from planner.files.parse.sheets import HEADER_WITHIN, Row, Sheet, is_total, rows_of
from planner.files.parse.stated_notation import in_pattern, stated_pattern
from planner.units import listing

NEARLY_ALL = 0.8
MAX_SUMMED_ROWS = 200  # The sums of a longer list are no position, and are refused as such.
_LIST_MARK = re.compile(r"^(?:\d+[.)]|[-*•]) +")
UNREAD_POSITION = "\x00"  # as an entry's longitude, if its latitude holds a cell meant for both
_ALL_SHEETS = "All of them together"
_POSITIVE = {"lat": "North", "lon": "East"}
_NEGATIVE = {"lat": "South", "lon": "West"}
_LETTER_COLUMN = {"lat": "N or S", "lon": "E or W"}
_LAT_FIRST = "Latitude first"
_LON_FIRST = "Longitude first"


class TableEntries(NamedTuple):
    entries: list[Entry]
    order_is_open: bool = False  # Nothing says which of two coordinates comes first.
    in_radians: bool = False


@dataclass(frozen=True)
class _Layout:
    name: int | None
    lat: AxisColumns
    lon: AxisColumns
    address: list[int]  # town, state and country, as far as there are columns for them
    reversed_axes: frozenset[str]  # those whose figures count towards the south or the west
    first_axis: str  # of a cell with both: "lat", "lon", or "" if the table does not say

    @property
    def has_positions(self) -> bool:
        return self.lat.degrees is not None

    @property
    def shares_a_cell(self) -> bool:
        return self.has_positions and self.lat.degrees == self.lon.degrees


def table_entries(sheets: list[Sheet], dialogue: Dialogue) -> TableEntries:
    found = [_sheet_entries(sheet, dialogue) for sheet in _chosen_sheets(sheets, dialogue)]
    return TableEntries(
        entries=[entry for each in found for entry in each.entries],
        order_is_open=all(each.order_is_open for each in found),
        in_radians=all(each.in_radians for each in found),
    )


def _chosen_sheets(sheets: list[Sheet], dialogue: Dialogue) -> list[Sheet]:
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
    answer = dialogue.offer(Setting("sheets", "Sheet", guess, options))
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


def _sheet_entries(sheet: Sheet, dialogue: Dialogue) -> TableEntries:
    check_count(len(sheet.rows) - HEADER_WITHIN)
    table = as_the_user_says(landing_header.landing_table(_upright(sheet, dialogue)), dialogue)
    layout = _layout(table, dialogue)
    rows = []
    passed_over = list(table.titles)
    for row in table.body:
        (passed_over if _is_aside(row, table, layout) else rows).append(row)
    if _ends_with_sums(rows, layout):
        passed_over.append(rows.pop())
    table.note_passed_over(passed_over, dialogue)
    _note_columns(table, layout, dialogue)

    lats, lons = _position_texts(table, rows, layout, dialogue)
    entries = [
        Entry(
            table.sheet.where(row),
            _name(row, table, layout),
            lat,
            lon,
            _address(row, table, layout),
        )
        for row, lat, lon in zip(rows, lats, lons)
    ]
    # Programs write a pair in brackets in either order, and people write the latitude first.
    in_brackets = layout.shares_a_cell and all(
        cell.startswith("[") for cell in table.cells(layout.lat.figures[0])
    )
    in_radians = meanings.has(table.heading(layout.lat.degrees), meanings.RADIANS)
    return TableEntries(entries, in_brackets and not layout.first_axis, in_radians)


def _upright(sheet: Sheet, dialogue: Dialogue) -> Sheet:
    """Turn a table whose headings run down its first column, with a landing in each other one."""
    if len(sheet.rows) > HEADER_WITHIN:
        return sheet
    axes = {meanings.axis_of(row.cells[0]) for row in sheet.rows if angle(row.cell(1))}
    if not axes.issuperset(AXIS_NAMES) or landing_header.by_position_headings(sheet):
        return sheet
    dialogue.note("The table has a landing in each column, so “row” here means column.")
    columns = itertools.zip_longest(*(row.cells for row in sheet.rows))
    return sheet._replace(rows=rows_of(enumerate(columns, 1)))


def _ends_with_sums(rows: list[Row], layout: _Layout) -> bool:
    """Return whether the last row adds up both coordinates of the others, whatever its label."""
    if not layout.has_positions or not 2 < len(rows) <= MAX_SUMMED_ROWS:
        return False
    for columns in (layout.lat, layout.lon):
        angles = [angle(columns.text(row)) for row in rows]
        if not angles[-1]:
            return False
        added = sum(each.degrees for each in angles[:-1] if each)
        if not math.isclose(added, angles[-1].degrees, abs_tol=1e-6):
            return False
    # Round figures may add up by chance.
    return not rows[-1].cell(layout.lat.degrees).lstrip("-").isdigit()


def _layout(table: Table, dialogue: Dialogue) -> _Layout:
    """Return the guessed columns, with any that the user chose in their place."""
    choices = ColumnChoices(table, dialogue)
    lat, lon = choices.guess(lambda: position_columns(table, dialogue), NO_POSITIONS)
    taken = {*lat.used, *lon.used}
    name = choices.column("names", "Name", _name_column(table, taken))
    guessed = _address_columns(table, {*taken, name}, by_cells=not taken)
    address = [choices.column("names", label, column) for label, column in guessed.items()]

    chosen = {}
    reversed_axes = set()
    for axis, columns in (("lat", lat), ("lon", lon)):
        chosen[axis] = AxisColumns(
            degrees=choices.column(axis, AXIS_NAMES[axis].capitalize(), columns.degrees),
            minutes=choices.column(axis, "Its minutes", columns.minutes),
            seconds=choices.column(axis, "Its seconds", columns.seconds),
            hemisphere=choices.column(axis, _LETTER_COLUMN[axis], columns.hemisphere),
            axis=axis,
        )
        ways = [_POSITIVE[axis], _NEGATIVE[axis]]
        is_reversed = _counts_backwards(table, axis, chosen[axis], dialogue)
        if choices.choice(axis, "Counted to the", ways[is_reversed], ways) == _NEGATIVE[axis]:
            reversed_axes.add(axis)
    choices.settle()
    lat, lon = chosen["lat"], chosen["lon"]
    if (lat.degrees is None) != (lon.degrees is None):
        raise InputError("Choose a column for both the latitude and the longitude, or for neither.")

    first_axis = meanings.first_axis(table.heading(lat.degrees))
    if lat.degrees is not None and lat.degrees == lon.degrees:
        unstated = "Not stated"
        orders = {unstated: "", _LAT_FIRST: "lat", _LON_FIRST: "lon"}
        guess = next(label for label, axis in orders.items() if axis == first_axis)
        first_axis = orders[choices.choice("order", "Order in the cell", guess, list(orders))]
    columns_given = [column for column in address if column is not None]
    return _Layout(name, lat, lon, columns_given, frozenset(reversed_axes), first_axis)


def _name_column(table: Table, taken: set[int]) -> int | None:
    free = [column for column in table.columns if column not in taken]
    headings = [table.heading(column) if column in free else "" for column in table.columns]
    if (named := meanings.name_column(headings)) is not None:
        return named
    worded = [
        column for column in free if table.cells(column) and table.share(column, angle) < MOSTLY
    ]
    if KEY_HEADING in table.headings[:1] and 0 in worded:
        return 0
    if not taken:
        return next(iter(worded), 0)

    def promise(column: int) -> tuple[bool, float]:
        """Names differ from row to row, as codes do, but are not short and in capitals."""
        cells = set(table.cells(column))
        codes = sum(len(cell) <= 5 and not any(map(str.islower, cell)) for cell in cells)
        return not meanings.is_about_something_else(table.heading(column)), len(cells) - codes / 2

    return max(worded, key=promise, default=None)


def _address_columns(table: Table, taken: set[int | None], by_cells: bool) -> dict[str, int | None]:
    """Return the columns that say where a name is. Without positions, their cells can show it."""
    free = [column for column in table.columns if column not in taken]

    def headed(known: meanings.Vocabulary) -> list[int]:
        return [column for column in free if meanings.has(table.heading(column), known)]

    def is_spelt_out_region(cell: str) -> bool:
        return bool(gazetteer.regions_named(cell)) and not gazetteer.is_code(cell)

    countries = headed(meanings.COUNTRY)
    if not by_cells:
        return {"Town": None, "State": None, "Country": next(iter(countries), None)}
    states = [
        column
        for column in headed(meanings.STATE)
        if table.share(column, gazetteer.regions_named) >= MOSTLY
    ]
    for column in free:
        if table.heading(column) and column not in (*countries, *states):
            if table.share(column, gazetteer.countries_named) >= NEARLY_ALL and (
                table.share(column, is_spelt_out_region) or len(set(table.cells(column))) > 1
            ):
                countries.append(column)
            elif table.share(column, is_spelt_out_region) >= NEARLY_ALL:
                states.append(column)
    towns = headed(meanings.TOWN) or headed(meanings.ADDRESS)
    found = {"Town": towns, "State": states, "Country": countries}
    return {label: next(iter(columns), None) for label, columns in found.items()}


def _counts_backwards(table: Table, axis: str, columns: AxisColumns, dialogue: Dialogue) -> bool:
    """Return whether a heading such as "Longitude (°W)" turns its column's signs."""
    heading = table.heading(columns.degrees)
    is_its_axis = axis in (meanings.axis_of(heading), meanings.compass_axis(heading))
    if not is_its_axis or columns.hemisphere is not None:
        return False
    letter = meanings.stated_hemisphere(heading, LETTERS[axis])
    if letter == "O":
        letter = _meaning_of_o(table, set(), dialogue)
    if letter not in ("S", "W"):
        return False
    negative = table.share(columns.figures[0], lambda cell: cell.startswith(("-", "−")))
    if negative in (0, 1):  # If all are negative, the signs say what the heading says.
        return negative == 0
    turned = f"{_NEGATIVE[axis]} is positive"
    answer = dialogue.ask(
        f"signs {axis}",
        f"{quoted(heading)} counts to the {_NEGATIVE[axis].lower()}, but has both signs under it.",
        "Give each figure its hemisphere letter.",
        "Which way do they count?",
        turned,
        f"{_NEGATIVE[axis]} is negative",
    )
    return answer == turned


def _meaning_of_o(table: Table, letters_beside: set[str], dialogue: Dialogue) -> str:
    """Return "W" or "E": the one that the table has no other letter for, or as its language has."""
    if len(unused := {"W", "E"} - letters_beside) == 1:
        return unused.pop()
    if by_language := meanings.meaning_of_o(table.headings):
        return by_language
    answer = dialogue.ask(
        "letter o",
        "The letter O after a longitude could mean west or east, as in “oeste” and “Ost”.",
        "Write W or E.",
        "Which is meant?",
        "West",
        "East",
    )
    return answer[0]


def _is_aside(row: Row, table: Table, layout: _Layout) -> bool:
    """Return whether a row is no landing: a repeated header, a comment, a total or a filler."""
    name = row.cell(layout.name)
    position = row.cell(layout.lat.degrees) + row.cell(layout.lon.degrees)
    if row.cells == table.headings or not (name or position):
        return True
    if row.is_comment:
        return not angle(layout.lat.text(row)) and not halves(row.cell(layout.lat.degrees))
    # A row with a name and a position of its own is a landing, even if its operator is Total.
    if is_total(name or row.opening):
        return row is table.body[-1] or not angle(layout.lat.text(row))
    return not position and is_total(row.opening)


def _note_columns(table: Table, layout: _Layout, dialogue: Dialogue) -> None:
    if not table.headings or not layout.has_positions:
        return
    sources = {"latitude": layout.lat.used, "longitude": layout.lon.used}
    if layout.shares_a_cell:
        sources = {"position": layout.lat.used}
    if layout.name is not None:
        sources = {"name": [layout.name], **sources}
    read = [
        f"{what} from {' + '.join(map(table.label, columns))}" for what, columns in sources.items()
    ]
    dialogue.note(f"Read the {listing(read)}.")
    for axis in sorted(layout.reversed_axes):
        dialogue.note(f"The {AXIS_NAMES[axis]}s count to the {_NEGATIVE[axis].lower()}.")


def _name(row: Row, table: Table, layout: _Layout) -> str:
    name = row.cell(layout.name)
    if layout.has_positions:
        return name
    if len(table.headings) == 1:
        name = ", ".join(filter(None, row.cells))  # Under one heading, commas part no cells.
    return _LIST_MARK.sub("", name)


def _address(row: Row, table: Table, layout: _Layout) -> str:
    cells = [row.cell(column) for column in layout.address]
    if not layout.has_positions and len(table.headings) != 1:
        # Cells under no heading go on from the name: Virginia Beach, VA, United States.
        unheaded = row.cells[max(len(table.headings), (layout.name or 0) + 1) :]
        cells += [cell for cell in unheaded if not angle(cell)]
    return ", ".join(dict.fromkeys(filter(None, cells)))


def _position_texts(
    table: Table, rows: list[Row], layout: _Layout, dialogue: Dialogue
) -> tuple[list[str], list[str]]:
    """Return each row's latitude and longitude as text that needs nothing else of the table."""
    if layout.shares_a_cell:
        pairs = [_cut(row.cell(layout.lat.degrees), layout.first_axis) for row in rows]
        texts = {"lat": [lat for lat, _ in pairs], "lon": [lon for _, lon in pairs]}
    else:
        texts = {
            "lat": [layout.lat.text(row) for row in rows],
            "lon": [layout.lon.text(row) for row in rows],
        }
    for axis, columns in (("lat", layout.lat), ("lon", layout.lon)):
        pattern = stated_pattern(table.heading(columns.degrees))
        if pattern and (rewritten := in_pattern(texts[axis], pattern)):
            texts[axis] = rewritten
            dialogue.note(f"The {AXIS_NAMES[axis]}s were read as {pattern}, as their heading says.")
    for axis in layout.reversed_axes:
        texts[axis] = [_turned(text) for text in texts[axis]]
    if any(re.search("[Oo]", "".join(column)) for column in texts.values()):
        texts = _without_letter_o(table, texts, dialogue)
    for at, row in enumerate(rows):
        if table.headings and len(row.cells) > len(table.headings) and layout.lon.minutes is None:
            texts["lat"][at] = _unless_cut_at_commas(texts["lat"][at], texts["lon"][at])
    return texts["lat"], texts["lon"]


def _cut(cell: str, first_axis: str) -> tuple[str, str]:
    """Return the latitude and longitude in a cell."""
    found = halves(cell)
    if not found:
        return (cell, UNREAD_POSITION) if cell else ("", "")
    if first_axis == "lon" and not found.is_lat_lon:
        return found.second, found.first
    return found.first, found.second


def _turned(text: str) -> str:
    found = angle(text)
    if not found or found.letter:
        return text
    return str(-found.degrees)


def _without_letter_o(
    table: Table, texts: dict[str, list[str]], dialogue: Dialogue
) -> dict[str, list[str]]:
    letters = {
        found.letter for column in texts.values() for text in column if (found := angle(text))
    }
    if "O" not in letters:
        return texts
    meant = _meaning_of_o(table, letters, dialogue)
    dialogue.note(f"The letter O was read as {'west' if meant == 'W' else 'east'}.")

    def rewritten(text: str) -> str:
        found = angle(text)
        return standard(text).replace("O", meant) if found and found.letter == "O" else text

    return {axis: list(map(rewritten, column)) for axis, column in texts.items()}


def _unless_cut_at_commas(lat: str, lon: str) -> str:
    """Return the latitude of a row with too many cells, spoilt if decimal commas cut it up."""
    if re.fullmatch(r"-?\d+", lat) and re.fullmatch(r"\d+", lon):
        return (
            f"{lat},{lon}… (more cells than headings: decimal commas need semicolons between cells)"
        )
    return lat
