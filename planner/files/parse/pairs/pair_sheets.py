"""The series of figures in a file of limits or links, from whichever sheets hold them."""

from planner.earth.place_index import fold
from planner.errors import quoted
from planner.files.parse.pairs.matrices import find_corner, matrix_series
from planner.files.parse.pairs.pair_lists import list_series
from planner.files.parse.pairs.series import PairFile, Series
from planner.files.parse.questions import Dialogue, Inference
from planner.files.parse.tables.sheets import Sheet
from planner.files.parse.tables.table_files import read_sheets

_LIST = "A list"
_MATRIX = "A matrix"
_UNREAD = "Nothing to read"
_PROSE_SHEETS = ("note", "summary", "read")


def read_series(data: bytes, kind: PairFile, names: list[str], dialogue: Dialogue) -> list[Series]:
    """Return a file's series, with each end spelt as the study spells it, if it has that name."""
    sheets = read_sheets(data, kind.what, dialogue)
    own = [sheet for sheet in sheets if sheet.name.casefold() == kind.what]
    landings = set(map(fold, names)) - {""}
    found = []
    for sheet in own or sheets:
        is_prose = len(sheets) > 1 and sheet.name.casefold().startswith(_PROSE_SHEETS)
        series = _sheet_series(sheet, is_prose, kind, landings, dialogue)
        found += series
        if len(sheets) > 1:
            dialogue.note(f"{'Read' if series else 'Left out'} the sheet {quoted(sheet.name)}.")
    _respell(found, names, kind.anywhere)
    return found


def _sheet_series(
    sheet: Sheet, is_prose: bool, kind: PairFile, landings: set[str], dialogue: Dialogue
) -> list[Series]:
    corner = find_corner(sheet, landings)
    guess = _MATRIX if corner else _LIST
    if is_prose and not corner:
        guess = _UNREAD
    shapes = [_LIST, _MATRIX, _UNREAD]
    shape = dialogue.offer(
        Inference(f"shape {sheet.name}", "The table is", guess, shapes, sheet=sheet.name)
    )
    if shape == _MATRIX:
        return matrix_series(sheet, corner or (0, 0), kind, dialogue)
    if shape == _LIST:
        return list_series(sheet, kind, landings, dialogue)
    return []


def _respell(found: list[Series], names: list[str], anywhere: tuple[str, ...]) -> None:
    """Case and accents may differ, unless they are all that tells two landings apart."""
    by_fold: dict[str, list[str]] = {}
    for name in names:
        by_fold.setdefault(fold(name), []).append(name)
    by_fold.pop("", None)
    # A study's "Marseille, France" may be written without its country, if no other is so named.
    by_town: dict[str, list[str]] = {}
    for name in names:
        by_town.setdefault(fold(name.partition(",")[0]), []).append(name)
    by_fold = by_town | by_fold

    def spelling(end: str) -> str:
        if fold(end) in anywhere and fold(end) not in by_fold:
            return ""
        alike = by_fold.setdefault(fold(end), [" ".join(end.split())]) if fold(end) else []
        return alike[0] if len(alike) == 1 else end

    for series in found:
        ends = dict.fromkeys(end for cell in series.cells for end in (cell.a, cell.b))
        if changes := {end: spelling(end) for end in ends if spelling(end) != end}:
            series.cells = [
                cell._replace(a=changes.get(cell.a, cell.a), b=changes.get(cell.b, cell.b))
                for cell in series.cells
            ]
