"""Which column of a table of landings is which: as guessed, or as the user says."""

import re
from dataclasses import dataclass

from planner.earth import gazetteer
from planner.errors import InputError, quoted
from planner.files.parse import headings as meanings
from planner.files.parse.coordinates import angle
from planner.files.parse.landings.axis_columns import (
    AXIS_NAMES,
    LETTERS,
    MOSTLY,
    NO_POSITIONS,
    AxisColumns,
)
from planner.files.parse.landings.position_columns import position_columns
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import ColumnChoices, Table
from planner.files.parse.tables.records import KEY_HEADING
from planner.units import listing

NEARLY_ALL = 0.8
_FIGURE_OR_DATE = re.compile(r"[\W\d]+(?:T[\d:.]+Z?)?")
_POSITIVE = {"lat": "North", "lon": "East"}
_NEGATIVE = {"lat": "South", "lon": "West"}
_LETTER_COLUMN = {"lat": "N or S", "lon": "E or W"}
_FIRST_AXIS = {"Not stated": "", "Latitude first": "lat", "Longitude first": "lon"}


@dataclass(frozen=True)
class LandingColumns:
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


def layout_of(table: Table, dialogue: Dialogue) -> LandingColumns:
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
        way = _POSITIVE[axis]
        if _counts_backwards(table, axis, chosen[axis], dialogue):
            way = _NEGATIVE[axis]
        if choices.choice(axis, "Counted to the", way, ways) == _NEGATIVE[axis]:
            reversed_axes.add(axis)
    choices.settle()
    lat = chosen["lat"]
    lon = chosen["lon"]
    if (lat.degrees is None) != (lon.degrees is None):
        raise InputError("Choose a column for both the latitude and the longitude, or for neither.")

    first_axis = meanings.first_axis(table.heading(lat.degrees))
    if lat.degrees is not None and lat.degrees == lon.degrees:
        guess = next(label for label, axis in _FIRST_AXIS.items() if axis == first_axis)
        order = choices.choice("order", "Order in the cell", guess, list(_FIRST_AXIS))
        first_axis = _FIRST_AXIS[order]
    columns_given = [column for column in address if column is not None]
    return LandingColumns(name, lat, lon, columns_given, frozenset(reversed_axes), first_axis)


def _name_column(table: Table, taken: set[int]) -> int | None:
    free = [column for column in table.columns if column not in taken]
    headings = [table.heading(column) if column in free else "" for column in table.columns]
    figures = [column for column in free if table.share(column, _FIGURE_OR_DATE.fullmatch) > MOSTLY]
    if (named := meanings.name_column(headings, figures)) is not None:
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
        letter = settled_letter_o(table, set(), dialogue)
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


def settled_letter_o(table: Table, letters_beside: set[str], dialogue: Dialogue) -> str:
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


def note_columns(table: Table, layout: LandingColumns, dialogue: Dialogue) -> None:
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
