"""The way from a file of limits or links to checked entries, which both readers take."""

from planner.errors import InputError
from planner.files.check.figures import check_units
from planner.files.parse.amounts import decimal_mark
from planner.files.parse.pairs.pair_entries import Entry, pair_entries
from planner.files.parse.pairs.pair_sheets import read_series
from planner.files.parse.pairs.series import PairFile
from planner.files.parse.questions import Dialogue
from planner.scenario.model import Scenario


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
