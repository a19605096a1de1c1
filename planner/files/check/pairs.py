"""The way from a file of pairs to checked entries, which all its readers take."""

import difflib

from planner.earth.place_index import fold
from planner.errors import InputError, quoted
from planner.files.check.figures import check_units
from planner.files.parse.amounts import decimal_mark
from planner.files.parse.pairs.pair_entries import Entry, pair_entries
from planner.files.parse.pairs.pair_sheets import read_series
from planner.files.parse.pairs.series import PairFile
from planner.files.parse.questions import Dialogue
from planner.scenario.messages import MIN_LIKENESS
from planner.scenario.model import Scenario
from planner.scenario.parts import MAX_NAME


def checked_entries(
    data: bytes, kind: PairFile, scenario: Scenario, dialogue: Dialogue
) -> list[Entry]:
    found = read_series(data, kind, scenario.names, dialogue)
    texts = (cell.text for series in found for cell in series.cells)
    point = decimal_mark(texts, found[0].sheet.point if found else "", dialogue)
    check_units(found, point, scenario, dialogue)
    entries = pair_entries(found, point, kind.one_for_each_pair, dialogue)
    if not entries:
        raise InputError(
            f"No {kind.what} were found. Head the columns from, to, {', '.join(kind.quantities)}, "
            "or give a matrix of landings."
        )
    return entries


def landing_meant(name: str, noun: str, scenario: Scenario, dialogue: Dialogue) -> str:
    """Return the landing that a limit or a cable names. Ask if it is only near one."""
    if name in scenario.names:
        return name
    alike = [each for each in scenario.names if fold(each) == fold(name)]
    if len(alike) == 1:
        return alike[0]
    by_fold = {fold(each): each for each in scenario.names}
    close = difflib.get_close_matches(fold(name[:MAX_NAME]), by_fold, 1, MIN_LIKENESS)
    if not close:
        return name  # The scenario refuses it.
    nearest = by_fold[close[0]]
    meant = dialogue.ask(
        f"landing {name}",
        f"A {noun} names {quoted(name)}, which is not a landing.",
        f"Did you mean {quoted(nearest)}?",
        f"Did you mean {quoted(nearest)}, or another?",
        *dict.fromkeys([nearest, *scenario.names]),
    )
    dialogue.note(f"Read {quoted(name)} as {quoted(meant)}.")
    return meant
