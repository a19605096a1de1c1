"""Join series of figures into one entry for each limit or link."""

import math
import statistics
from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from planner.errors import quoted
from planner.files.parse.pairs.series import Cell, Series, rounded
from planner.files.parse.questions import Dialogue
from planner.limit_kinds import LIMIT_KINDS
from planner.units import count, exact

COST_PER_KM = "cost_per_km"  # an entry's key for a cost that is yet to be multiplied by its length
_ORDER = "order"  # an entry's key for its place in the file, while entries are gathered

Entry = dict[str, Any]
Figures = dict[str, float]
Offers = dict[tuple[str, str], dict[tuple[str, int], Figures]]  # by pair, then by sheet and row


class _Clash(NamedTuple):
    """Two figures of one kind for one pair."""

    where: str
    cell: Cell
    entry: Entry
    key: str
    value: float

    @property
    def pair(self) -> tuple[str, str]:
        a, b = sorted((self.cell.a, self.cell.b))
        return a, b

    @property
    def described(self) -> str:
        return (
            f"{self.where}: {quoted(self.cell.a)} to {quoted(self.cell.b)} has "
            f"{exact(self.value)}, against {exact(self.entry[self.key])}."
        )


def pair_entries(
    found: list[Series], point: str, one_for_each_pair: bool, dialogue: Dialogue
) -> list[Entry]:
    """Return entries with the keys `a` and `b`, and one for each figure.

    A pair has one link, but may have several limits: each row of a list is one of its own,
    unless it is another row's way back.
    """
    entries: dict[Hashable, Entry] = {}
    offers: Offers = {}
    clashes = []
    to_itself = set()
    row_tags = {} if one_for_each_pair else _row_tags(found)
    for series in found:
        for cell, (value, unit) in zip(series.cells, series.figures(point)):
            if cell.a and cell.a == cell.b:
                to_itself.add((series.sheet.name, cell.row.number))
                continue
            pair = (cell.a, cell.b) if cell.a < cell.b else (cell.b, cell.a)
            tag = row_tags.get((series.sheet.name, cell.row.number)) if row_tags else None
            entry = entries.get((pair, tag))
            if entry is None:
                entry = entries[pair, tag] = {"a": cell.a, "b": cell.b}
                entry[_ORDER] = len(entries) if series.is_matrix else cell.row.number
            key = COST_PER_KM if unit.per else series.key
            if one_for_each_pair and not series.is_matrix:
                row = series.sheet.name, cell.row.number
                offers.setdefault(pair, {}).setdefault(row, {})[key] = value
            if entry.setdefault(key, value) != value:
                clashes.append(_Clash(series.sheet.where(cell.row), cell, entry, key, value))
    if to_itself:
        dialogue.note(f"Passed over {count(len(to_itself), 'row')} from a landing to itself.")
    rival_rows = (row for clash in clashes for row in offers.get(clash.pair, {}).values())
    if any(len(row) > 1 for row in rival_rows):
        clashes = _settle_by_whole_rows(clashes, offers, dialogue)
    if clashes:
        _settle(clashes, dialogue)
    in_order = sorted(entries.values(), key=lambda entry: entry.pop(_ORDER))
    unique = in_order if one_for_each_pair else _without_repeats(in_order)
    lists = [series for series in found if not series.is_matrix]
    rows = {(series.sheet.name, cell.row.number) for series in lists for cell in series.cells}
    if (merged := len(rows) - len(to_itself) - len(unique)) > 0:
        dialogue.note(f"Merged {count(merged, 'row')} with another for the same pair.")
    return unique


def _row_tags(found: list[Series]) -> dict[tuple[str, int], Hashable]:
    """Tag each row of a list, so that a row and its way back, and no others, share a tag."""
    given: dict[tuple[str, int], list[str]] = {}
    for series in found:
        if not series.is_matrix:
            for cell in series.cells:
                row = series.sheet.name, cell.row.number
                given.setdefault(row, [cell.a, cell.b]).append(series.key)
    times_seen = Counter[tuple[str, ...]]()
    tags: dict[tuple[str, int], Hashable] = {}
    for row, (a, b, *keys) in given.items():
        times_seen[a, b, *keys] += 1
        # An empty end is no landing, so such a row has no way back.
        tags[row] = (*keys, times_seen[a, b, *keys]) if a and b else row
    return tags


def _settle_by_whole_rows(
    clashes: list[_Clash], offers: Offers, dialogue: Dialogue
) -> list[_Clash]:
    """Keep one row for each link, since one row's length at another's cost is not on offer.

    Return the clashes that are not between rows of a list.
    """

    def length_km(row: Figures) -> float:
        return row.get("length_km", math.inf)

    def cost_usd(row: Figures) -> float:
        return row.get("cost_usd", row.get(COST_PER_KM, math.inf) * length_km(row))

    ways: dict[str, Callable[[Figures], Any]] = {
        "The cheaper row": lambda row: (cost_usd(row), length_km(row)),
        "The shorter row": lambda row: (length_km(row), cost_usd(row)),
    }
    repeated = {clash.pair: clash for clash in clashes if len(offers.get(clash.pair, {})) > 1}
    if not repeated:
        return clashes
    pairs = count(len(repeated), "pair")
    answer = dialogue.ask(
        "rows",
        f"The table has several rows for {pairs}, and a pair takes one link. "
        f"{next(iter(repeated.values())).described}",
        "Keep one row for each pair.",
        "Which should count?",
        *ways,
    )
    for pair, clash in repeated.items():
        rows = offers[pair].values()
        for key in {key for row in rows for key in row}:
            del clash.entry[key]
        clash.entry.update(min(rows, key=ways[answer]))
    dialogue.note(f"Took {answer.lower()} for {pairs} with several.")
    return [clash for clash in clashes if clash.pair not in repeated]


def _settle(clashes: list[_Clash], dialogue: Dialogue) -> None:
    """Ask once which figure counts, wherever a pair has two."""
    first = clashes[0]
    pairs = len({id(clash.entry) for clash in clashes})
    is_way_back = first.cell.a != first.entry["a"]
    fault = "differs by direction" if is_way_back else "repeats itself with other figures"
    ways: dict[str, Callable[[list[float]], float]] = {"The smaller": min, "The larger": max}
    if not any(clash.key in LIMIT_KINDS and LIMIT_KINDS[clash.key].whole for clash in clashes):
        ways["The mean"] = lambda values: rounded(statistics.fmean(values))
    answer = dialogue.ask(
        "direction",
        f"The table {fault} for {count(pairs, 'pair')}. {first.described}",
        "Keep one figure for each pair.",
        "Which should count?",
        *ways,
    )
    rivals: dict[tuple[int, str], list[_Clash]] = {}
    for clash in clashes:
        rivals.setdefault((id(clash.entry), clash.key), []).append(clash)
    for (_, key), group in rivals.items():
        entry = group[0].entry
        entry[key] = ways[answer]([entry[key], *(clash.value for clash in group)])
    dialogue.note(f"Took {answer.lower()} figure for {count(pairs, 'pair')} with two.")


def _without_repeats(entries: list[Entry]) -> list[Entry]:
    firsts: dict[Hashable, Entry] = {}
    for entry in entries:
        figures = frozenset(item for item in entry.items() if item[0] not in ("a", "b"))
        firsts.setdefault((frozenset((entry["a"], entry["b"])), figures), entry)
    return list(firsts.values())
