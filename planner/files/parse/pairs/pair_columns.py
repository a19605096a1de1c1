"""Work out which columns of a list of pairs hold the two ends, and which hold which figure."""

import itertools
import re

from planner.earth.place_index import fold
from planner.errors import quoted
from planner.files.parse import units
from planner.files.parse.headings import has, vocabulary, words
from planner.files.parse.pairs.series import BLANKS, PairFile
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import Table
from planner.units import listing

MOSTLY = 0.5
BETWEEN_ENDS = re.compile(r"\s+(?:-|to|/)\s+|\s*(?:–|—|<?-+>|→|↔|<>)\s*")

Ends = tuple[int | None, int | None]  # One column twice means that its cells name both ends.
NO_ENDS: Ends = None, None

_FIRST_END = vocabulary(
    "a from source src origin orig start between hub 1 von de input inputid near"
)
_SECOND_END = vocabulary(
    "b z to target targetid destination dest dst end and 2 nach bis vers far sink"
)
_NOT_AN_END = vocabulary(
    "id no nr number ref code segment seg link route cable system section note notes remark",
    "remarks comment comments status type owner operator country unit units currency met lat lon",
)
_OWN_HEADINGS = ("Length (km)", "Cost ($)")  # in Landfall's workbook, beside others like them


def holds_figures(table: Table, column: int) -> bool:
    filled = [cell for cell in table.cells(column) if cell.casefold() not in BLANKS]
    return bool(filled) and sum(map(units.is_figure, filled)) >= MOSTLY * len(filled)


def end_columns(table: Table, landings: set[str], dialogue: Dialogue) -> Ends:
    """Return the columns of the two ends: by the `landings` (folded) in them, or by headings."""
    free = [column for column in table.columns if not _is_headed_as_figure(table, column)]
    headed = _headed_ends(table, free)
    naming = [
        column
        for column in free
        if table.share(column, lambda cell: fold(cell) in landings) >= MOSTLY
        and not (holds_figures(table, column) and column > 1)
    ]
    if len(naming) == 2 and not any(holds_figures(table, column) for column in naming):
        return headed if set(headed) == set(naming) else (naming[0], naming[1])
    if None not in headed:
        return headed
    worded = [column for column in free if table.cells(column) and not holds_figures(table, column)]
    for column in worded:
        if not naming and table.share(column, _names_both_ends) > MOSTLY:
            return column, column
    likely = [
        column
        for column in worded
        if column in naming
        or not (has(table.heading(column), _NOT_AN_END) or table.share(column, units.is_unit) == 1)
    ]
    if len(likely) > 2:
        return _asked_ends(table, likely, dialogue)
    if len(likely) == 2:
        return likely[0], likely[1]
    if table.headings and any(column is not None for column in headed):
        return headed
    # Landings may be known by numbers, or a limit may leave its ends empty.
    first, second, *_ = [*(likely if table.headings and likely else free), None, None]
    return first, second


def _is_headed_as_figure(table: Table, column: int) -> bool:
    heading = table.heading(column)
    return bool(units.quantity_of(heading)) or _is_bound(heading)


def _is_bound(heading: str) -> bool:
    return any(word.startswith(("max", "limit")) for word in words(heading))


def _names_both_ends(cell: str) -> bool:
    return len(BETWEEN_ENDS.split(cell)) == 2


def heads_both_ends(cells: list[str]) -> bool:
    firsts = [cell for cell in cells if has(cell, _FIRST_END)]
    return bool(firsts) and any(has(cell, _SECOND_END) for cell in cells if cell not in firsts)


def _headed_ends(table: Table, free: list[int]) -> Ends:
    def plainness(column: int) -> tuple[bool, bool, int]:
        heading = table.heading(column)
        return holds_figures(table, column), has(heading, _NOT_AN_END), len(words(heading))

    firsts = [column for column in free if has(table.heading(column), _FIRST_END)]
    # "A End" is a first end, although "End" alone is a second.
    others = [column for column in free if column not in firsts]
    seconds = [column for column in others if has(table.heading(column), _SECOND_END)]
    return min(firsts, key=plainness, default=None), min(seconds, key=plainness, default=None)


def _asked_ends(table: Table, likely: list[int], dialogue: Dialogue) -> Ends:
    choices = {
        f"{table.option(one)} and {table.option(other)}": (one, other)
        for one, other in itertools.combinations(likely[:6], 2)
    }
    cause = f"Any two of {listing(list(map(table.label, likely)))} could name the ends."
    fix = "Head those that do “from” and “to”."
    return choices[dialogue.ask(f"ends {table.sheet.name}", cause, fix, "Which do?", *choices)]


def figure_columns(table: Table, ends: Ends, kind: PairFile, dialogue: Dialogue) -> dict[str, int]:
    """Return the column of each figure, by the figure's key."""
    free = [column for column in table.columns if column not in (*ends, flag_column(table, kind))]
    candidates: dict[str, list[int]] = {}
    for column in free:
        heading = table.heading(column)
        key = kind.key_of(heading)
        if not key and not kind.unheaded and _is_bound(heading) and not units.quantity_of(heading):
            key = kind.asked_key(f"The column {quoted(heading)}", dialogue)
        holds_units = table.share(column, units.is_unit) == 1
        if key and not holds_units:
            candidates.setdefault(key, []).append(column)
    if any(_is_bound(table.heading(column)) for column in free) and not kind.unheaded:
        # Beside limits, a path's own figures are results, as in Landfall's workbook.
        for columns in candidates.values():
            columns[:] = [each for each in columns if not _is_result(table.heading(each))]
    found = {
        key: _one_of(table, kind, key, columns, dialogue)
        for key, columns in candidates.items()
        if columns
    }
    if found:
        return found
    unexplained = [
        column
        for column in free
        if holds_figures(table, column)
        and not units.quantity_of(table.heading(column))
        and not has(table.heading(column), _NOT_AN_END)
        and column > max((end for end in ends if end is not None), default=-1)
    ]
    return _unheaded_figures(table, unexplained, kind, dialogue)


def flag_column(table: Table, kind: PairFile) -> int | None:
    return next((each for each in table.columns if kind.is_flag(table.heading(each))), None)


def _is_result(heading: str) -> bool:
    return not _is_bound(heading) and has(heading, vocabulary("path actual result"))


def _unheaded_figures(
    table: Table, columns: list[int], kind: PairFile, dialogue: Dialogue
) -> dict[str, int]:
    if kind.unheaded:
        found = dict(zip(kind.unheaded, columns))
        for key, column in found.items():
            dialogue.note(f"Read {table.label(column)} as the {kind.labels[key].lower()}.")
        return found
    found = {}
    for column in columns[: len(kind.quantities)]:
        label = table.label(column)
        subject = f"The column {label}" if table.heading(column) else label.capitalize()
        found[kind.asked_key(subject, dialogue)] = column
    return found


def _one_of(table: Table, kind: PairFile, key: str, columns: list[int], dialogue: Dialogue) -> int:
    """Return the column that gives a figure most directly. Ask if several do so alike."""
    quantity = kind.quantities[key]

    def indirectness(column: int) -> tuple[bool, ...]:
        heading = table.heading(column)
        unit = units.unit_in(heading, quantity)
        return (
            not holds_figures(table, column),
            not _is_bound(heading) and not kind.unheaded,
            bool(units.foreign_currency(heading)),
            unit.per is not None,
            heading not in (key, *_OWN_HEADINGS),
            quantity is not units.COST and unit.factor != 1,
        )

    best = min(map(indirectness, columns))
    columns = [column for column in columns if indirectness(column) == best]
    if len(columns) == 1:
        return columns[0]
    labels = [table.option(column) for column in columns]
    cause = f"{listing(list(map(table.label, columns)))} could each give the {quantity.noun}."
    question = "Which is meant?"
    answer = dialogue.ask(f"{key} {table.sheet.name}", cause, "Keep one.", question, *labels)
    return columns[labels.index(answer)]
