"""Work out which columns of a table hold the positions.

Headings are tried first, then a cell with both coordinates, then hemisphere letters, and last
bare figures. A table has no positions only if nothing in it looks like one.
"""

import itertools
import re
from dataclasses import replace

from planner.earth import gazetteer
from planner.errors import InputError
from planner.files.parse import coordinates
from planner.files.parse import headings as meanings
from planner.files.parse.coordinates import angle
from planner.files.parse.headings import has
from planner.files.parse.landings.axis_columns import (
    AXIS_NAMES,
    MOSTLY,
    NO_POSITIONS,
    Axes,
    AxisColumns,
    holds_only,
    next_column,
)
from planner.files.parse.landings.hemisphere_columns import holds_letters, with_hemispheres
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import Table
from planner.units import listing

SAME_DEGREES = 0.002  # Two columns this close give one position in two notations.
NEAR_TOWN_KM = 40

_WHOLE = re.compile(r"[NSEW]? ?[-−+]?\d+(?:[.,]0*)? ?[°º'′]?")
_SIXTIETHS = re.compile(r"-?(?:[0-5]?\d|60)(?:[.,]\d*)? ?['′’\"″”]{0,2} ?[NSEWO]?")


def position_columns(table: Table, dialogue: Dialogue) -> Axes:
    axes = (
        _by_headings(table, dialogue)
        or _in_one_column(table)
        or _by_letter_columns(table)
        or _by_figures(table, dialogue)
        or _in_an_unread_column(table)
    )
    return axes or NO_POSITIONS


def _holds_angles(table: Table, column: int) -> bool:
    return table.share(column, angle) >= MOSTLY


def _by_headings(table: Table, dialogue: Dialogue) -> Axes | None:
    candidates = {axis: _headed_candidates(table, axis) for axis in AXIS_NAMES}
    if not all(candidates.values()):
        return None
    lat, lon = (_one_of(table, axis, candidates[axis], dialogue) for axis in AXIS_NAMES)
    lat, lon = _with_sixtieths_confirmed(table, lat, lon, dialogue)
    return with_hemispheres(table, lat, lon, dialogue)


def _headed_candidates(table: Table, axis: str) -> list[AxisColumns]:
    """Return each set of columns that is headed as an axis. A route position list has several."""
    headed = meanings.axis_columns(table.headings, axis)
    numeric = [column for column in headed if _holds_angles(table, column)]
    # A merged heading stands over its first column alone, which may be the hemisphere's.
    numeric = numeric or [
        column + 1
        for column in headed
        if holds_letters(table, column, axis) and _holds_angles(table, column + 1)
    ]
    degrees_first = sorted(numeric, key=lambda column: _sixtieth(table.heading(column)) != "")
    candidates: list[AxisColumns] = []
    for column in degrees_first:
        if not any(column in candidate.used for candidate in candidates):
            candidates.append(_with_sixtieths(table, column, numeric))
    return candidates or [AxisColumns(column) for column in headed]


def _sixtieth(heading: str) -> str:
    """Return "minutes" or "seconds" if a heading says so, or else ""."""
    if has(heading, meanings.MINUTES):
        return "" if has(heading, meanings.DEGREES) else "minutes"
    return "seconds" if has(heading, meanings.SECONDS) else ""


def _with_sixtieths(table: Table, degrees: int, same_axis: list[int]) -> AxisColumns:
    """Return a column of degrees with the minutes and seconds that go with it."""
    figures = [degrees]
    for piece in ("minutes", "seconds"):
        if not _holds_whole_figures(table, figures[-1]):
            break
        headed = [column for column in same_axis if _sixtieth(table.heading(column)) == piece]
        beside = next_column(table, figures[-1])
        if beside not in same_axis and _names_an_axis(table, beside):
            options = headed
        else:
            options = [*headed, beside]
        found = [
            column
            for column in options
            if column not in figures and table.share(column, _is_sixtieths) >= MOSTLY
        ]
        if not found:
            break
        figures.append(found[0])
    return AxisColumns.of(figures)


def _holds_whole_figures(table: Table, column: int) -> bool:
    """Leave aside a cell that is no figure: it must not cost the other rows their minutes."""
    figures = [coordinates.standard(cell) for cell in table.cells(column) if angle(cell)]
    return bool(figures) and all(map(_WHOLE.fullmatch, figures))


def _is_sixtieths(cell: str) -> bool:
    found = angle(cell)
    is_small_figure = found and found.parts == 1 and not found.letter and abs(found.degrees) <= 60
    return bool(is_small_figure or _SIXTIETHS.fullmatch(cell))


def _names_an_axis(table: Table, column: int) -> bool:
    return any(column in meanings.axis_columns(table.headings, axis) for axis in AXIS_NAMES)


def _with_sixtieths_confirmed(
    table: Table, lat: AxisColumns, lon: AxisColumns, dialogue: Dialogue
) -> Axes:
    """Keep the minutes and seconds that headings vouch for, or that both axes have alike."""

    def vouched(axis: AxisColumns) -> list[int]:
        pieces = itertools.takewhile(lambda each: _sixtieth(table.heading(each)), axis.figures[1:])
        return [*axis.figures[:1], *pieces]

    alike = min(len(lat.figures), len(lon.figures))
    kept = [max(vouched(axis), axis.figures[:alike], key=len) for axis in (lat, lon)]
    doubtful = [
        column
        for axis, figures in zip((lat, lon), kept)
        for column in figures[len(vouched(axis)) :]
        if table.heading(column) not in ("", table.heading(axis.degrees))
    ]
    if doubtful:
        yes = "Yes, they are minutes or seconds"
        answer = dialogue.ask(
            "sixtieths",
            f"{listing(list(map(table.label, doubtful)))} could be parts of the positions.",
            "Head them as minutes or seconds, or remove them.",
            "Are they?",
            yes,
            "No, the positions are whole degrees",
        )
        if answer != yes:
            kept = [vouched(lat), vouched(lon)]
    return AxisColumns.of(kept[0]), AxisColumns.of(kept[1])


def _one_of(table: Table, axis: str, found: list[AxisColumns], dialogue: Dialogue) -> AxisColumns:
    def plainness(candidate: AxisColumns) -> tuple[bool, int]:
        heading = table.heading(candidate.degrees)
        telling = set(meanings.words(heading)) - meanings.DEGREES - {"decimal", "dec", "dms"}
        return has(heading, meanings.RADIANS), len(telling)

    plainest = min(map(plainness, found))
    found = [candidate for candidate in found if plainness(candidate) == plainest]
    if all(_agree(table, found[0], other) for other in found[1:]):
        return found[0]
    labels = [table.option(candidate.figures[0]) for candidate in found]
    cause = f"The columns {listing(labels)} could each be the {AXIS_NAMES[axis]}."
    answer = dialogue.ask(axis, cause, "Keep one of them.", "Which is meant?", *labels)
    return found[labels.index(answer)]


def _agree(table: Table, one: AxisColumns, other: AxisColumns) -> bool:
    """Return whether two sets of columns give the same angles, leaving hemispheres aside."""
    for row in table.sample:
        first, second = angle(one.text(row)), angle(other.text(row))
        if bool(first) != bool(second):
            return False
        if first and second and abs(abs(first.degrees) - abs(second.degrees)) > SAME_DEGREES:
            return False
    return True


def _by_letter_columns(table: Table) -> Axes | None:
    """Find figures by the hemisphere letters after or before them: 50, 50.16, N, 4, 33.24, W."""
    lat_letters, lon_letters = (
        [column for column in table.columns if holds_letters(table, column, axis)]
        for axis in AXIS_NAMES
    )
    for letters in itertools.product(lat_letters, lon_letters):
        count = abs(letters[0] - letters[1]) - 1  # Both axes have as many figures as lie between.
        if not 1 <= count <= 3:
            continue
        for offset in (-count, 1):
            runs = [range(letter + offset, letter + offset + count) for letter in letters]
            if all(_is_one_angle(table, run) for run in runs):
                lat, lon = (
                    replace(AxisColumns.of(run), hemisphere=letter)
                    for run, letter in zip(runs, letters)
                )
                return lat, lon
    return None


def _is_one_angle(table: Table, run: range) -> bool:
    return (
        run.start >= 0
        and _holds_angles(table, run.start)
        and all(holds_only(table, column, _WHOLE) for column in run[:-1])
        and all(holds_only(table, column, _SIXTIETHS) for column in run[1:])
    )


def _in_one_column(table: Table) -> Axes | None:
    for column in reversed(table.columns):
        if meanings.names_position(table.heading(column)):
            holds_both = table.share(column, coordinates.halves) >= MOSTLY
        else:
            holds_both = table.share(column, coordinates.is_surely_position) >= MOSTLY
        if holds_both:
            return AxisColumns(column), AxisColumns(column)
    return None


def _in_an_unread_column(table: Table) -> Axes | None:
    """Return a column that is meant to hold positions, so that its rows are refused by name.

    Otherwise the gazetteer would put each landing at its town's centre, or at a namesake's.
    """
    for column in table.columns:
        axis = meanings.axis_of(table.heading(column))
        if axis and _holds_angles(table, column):
            missing = AXIS_NAMES["lon" if axis == "lat" else "lat"]
            raise InputError(f"The header has no {missing} column. Add one, and head it {missing}.")
    for column in table.columns:
        has_figures = table.share(column, re.compile(r"\d\D*\d").search) >= MOSTLY
        is_serial = holds_only(table, column, re.compile(r"\d{1,4}"))
        is_headed_so = meanings.names_position(table.heading(column))
        is_name = column == meanings.name_column(table.headings) and len(table.columns) == 1
        if (is_headed_so and has_figures and not is_serial and not is_name) or table.share(
            column, coordinates.resembles_position
        ):
            return AxisColumns(column), AxisColumns(column)
    return None


def _by_figures(table: Table, dialogue: Dialogue) -> Axes | None:
    """Take positions from columns of figures that no heading explains."""
    numeric = [column for column in table.columns if _holds_angles(table, column)]
    if len(numeric) < 2:
        return None
    if lettered := _by_letters_in_cells(table, numeric):
        return lettered
    readings = _readings_of_figures(table, numeric)
    if table.headings and not (len(readings) == 1 and _lies_at_towns(table, readings[0])):
        unexplained = listing([table.label(column) for column in numeric], 4)
        cause = f"The header does not say whether {unexplained} hold a latitude and longitude."
        axes = _asked_reading(readings, cause, dialogue, may_be_none=True)
    elif len(readings) > 1:
        cause = "No header says which columns hold the latitude and longitude, and several could."
        axes = _asked_reading(readings, cause, dialogue, may_be_none=False)
    else:
        axes = readings[0]
    if axes == NO_POSITIONS:
        return axes
    first, second = (_largest_size(table, axis) for axis in axes)
    if first > 90 >= second or meanings.axis_of(table.heading(axes[0].degrees)) == "lon":
        axes = axes[1], axes[0]
    lat, lon = (axis.figures[0] + 1 for axis in axes)
    dialogue.note(
        f"No header names the columns. Column {lat} was read as latitude and {lon} as longitude."
    )
    return axes


def _by_letters_in_cells(table: Table, numeric: list[int]) -> Axes | None:
    def of_axis(axis: str) -> list[int]:
        def shows_axis(cell: str) -> bool:
            found = angle(cell)
            return found is not None and found.axis == axis

        return [column for column in numeric if table.share(column, shows_axis) >= MOSTLY]

    lat, lon = of_axis("lat"), of_axis("lon")
    if len(lat) != 1 or len(lon) != 1 or holds_only(table, min(*lat, *lon) - 1, _WHOLE):
        return None
    return AxisColumns(lat[0]), AxisColumns(lon[0])


def _readings_of_figures(table: Table, numeric: list[int]) -> list[Axes]:
    """Return the ways in which columns of figures could make positions."""
    readings: list[Axes] = []
    for pieces in (3, 2):
        for start in numeric:
            runs = range(start, start + pieces), range(start + pieces, start + 2 * pieces)
            if all(_is_one_angle(table, run) for run in runs):
                readings.append((AxisColumns.of(runs[0]), AxisColumns.of(runs[1])))
    fractional = [column for column in numeric if not holds_only(table, column, _WHOLE)]
    likely = fractional if len(fractional) > 1 else numeric
    return readings + [
        (AxisColumns(one), AxisColumns(other)) for one, other in itertools.pairwise(likely)
    ]


def _asked_reading(readings: list[Axes], cause: str, dialogue: Dialogue, may_be_none: bool) -> Axes:
    choices = {}
    for lat, lon in readings:
        first, last = lat.figures[0] + 1, lon.figures[-1] + 1
        if len(lat.figures) == 1:
            choices[f"Columns {first} and {last}"] = lat, lon
        else:
            choices[f"Columns {first} to {last}, with minutes"] = lat, lon
    if may_be_none:
        choices["None: look the names up"] = NO_POSITIONS
    fix = "Head the columns name, lat, lon."
    return choices[dialogue.ask("columns", cause, fix, "Which hold the positions?", *choices)]


def _largest_size(table: Table, axis: AxisColumns) -> float:
    angles = (angle(axis.text(row)) for row in table.body)
    return max((abs(found.degrees) for found in angles if found), default=0)


def _lies_at_towns(table: Table, axes: Axes) -> bool:
    """Return whether most rows lie at a town, with the two columns in either order."""
    at_towns = 0
    for row in table.sample:
        first, second = (angle(axis.text(row)) for axis in axes)
        if first and second:
            orders = itertools.permutations((first.degrees, second.degrees))
            at_towns += any(
                gazetteer.has_place_within(NEAR_TOWN_KM, lon, lat) for lon, lat in orders
            )
    return at_towns > len(table.sample) * MOSTLY
