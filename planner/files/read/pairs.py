"""Limits and tables of links, as a list or as a matrix."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from planner.earth.gazetteer import fold
from planner.errors import InputError, quoted
from planner.files.parse import coordinates
from planner.files.parse.decoding import Dialogue
from planner.files.parse.headings import has, words
from planner.files.parse.sheets import Row, Sheet, read_sheets
from planner.scenario.model import BOUNDS, Scenario
from planner.units import count, listing

_ENDS = (
    "a from source origin start between hub 1 von de",
    "b to target destination end and 2 nach bis vers",
)
_MEANINGS = {
    "max_hops": ("hop hops maxhops", "Hops"),
    "max_stretch": ("stretch maxstretch", "Stretch"),
    "max_ms": ("ms delay latency rtt rtd milliseconds maxms", "Round trip in ms"),
    "max_km": ("km kms length distance kilometres kilometers maxkm", "Length in km"),
    "cost_usd": ("cost costs usd price capex", "Cost in dollars"),
    "length_km": ("km kms length distance kilometres kilometers", "Length in km"),
}
_BLANKS = ("", "-", "–", "—", "n/a", "na", "none", "x")
_ANYWHERE = ("", "all", "any", "everywhere", "every landing", "every other landing")


class _Cell(NamedTuple):
    where: str
    entry: Any  # cells with the same one belong to the same limit or link
    a: str
    b: str
    key: str
    text: str
    scale: float


def read_limits(data: bytes, scenario: Scenario, dialogue: Dialogue) -> list[dict[str, Any]]:
    limits = _read(
        data, "limits", ("max_hops", "max_stretch", "max_ms", "max_km"), scenario, dialogue
    )
    known = set(scenario.names)
    for limit in limits:
        for end in ("a", "b"):
            limit[end] = (
                limit[end] if limit[end] in known or fold(limit[end]) not in _ANYWHERE else None
            )
    scenario.changed(limits=limits)
    return limits


def read_links(data: bytes, scenario: Scenario, dialogue: Dialogue) -> Scenario:
    """Return the scenario on a table of links. Landings that only the table names are added, with no position."""
    links = _read(data, "links", ("cost_usd", "length_km"), scenario, dialogue)
    known = set(scenario.names)
    new = list(
        dict.fromkeys(
            name for link in links for name in (link["a"], link["b"]) if name not in known
        )
    )
    if new:
        dialogue.notes.append(
            f"Added {count(len(new), 'landing')} with no position: {listing(list(map(quoted, new)))}."
        )
    return scenario.changed(
        routing="table",
        links=links,
        landings=[*scenario.landings, *({"name": name} for name in new)],
    )


def limit_rows(scenario: Scenario) -> list[list[Any]]:
    """Return the limits as a table that reads back or, if there are none, an example of one."""
    rows = [
        [limit.a, limit.b, *(getattr(limit, key) for key in BOUNDS)] for limit in scenario.limits
    ]
    return [["from", "to", *BOUNDS], *(rows or [[*_example_pair(scenario), 1500, 3, None, None]])]


def link_rows(scenario: Scenario) -> list[list[Any]]:
    rows: list[list[Any]] = [
        [link.a, link.b, link.length_km, link.cost_usd] for link in scenario.links
    ]
    return [
        ["from", "to", "length_km", "cost_usd"],
        *(rows or [[*_example_pair(scenario), 750, 18_000_000]]),
    ]


def _example_pair(scenario: Scenario) -> list[str]:
    return scenario.names[:2] if len(scenario.names) > 1 else ["Marseille", "Algiers"]


def _read(
    data: bytes, what: str, keys: tuple[str, ...], scenario: Scenario, dialogue: Dialogue
) -> list[dict[str, Any]]:
    sheets = read_sheets(data, dialogue.notes)
    named = [sheet for sheet in sheets if sheet.name.casefold() == what]
    cells: list[_Cell] = []
    for whole in named or sheets:
        aside = [
            row.number
            for row in whole.rows[1:]
            if row.is_aside and row.cell(0) not in scenario.names
        ]
        sheet = whole._replace(rows=[row for row in whole.rows if row.number not in aside[:20]])
        if aside:
            dialogue.notes.append(
                f"Passed over totals or units in row {listing(list(map(str, aside[:20])))}."
            )
        found = list(_matrix(sheet, keys, dialogue)) or list(_list(sheet, keys, dialogue))
        cells += found
        if len(sheets) > 1:
            dialogue.notes.append(
                f"{'Read' if found else 'Left out'} the sheet {quoted(sheet.name)}."
            )
    point = coordinates.decimal_mark((cell.text for cell in cells), sheets[0].point, dialogue)
    spelt: dict[str, str] = {}
    for name in (
        scenario.names
    ):  # Case and accents may differ, unless that is all that tells two landings apart.
        spelt[fold(name)] = "" if fold(name) in spelt or not fold(name) else name
    names = {
        name: spelt.get(fold(name)) or " ".join(name.split())
        for name in {end for cell in cells for end in (cell.a, cell.b)}
    }
    names |= {name: name for name in scenario.names}
    entries: dict[Any, dict[str, Any]] = {}
    for cell in cells:
        value = coordinates.amount(cell.text, point)
        if value is None:
            raise InputError(
                f"{cell.where}: {quoted(cell.text)} is not a finite number. Correct it, or leave it empty."
            )
        if what == "links" and not (cell.a and cell.b):
            raise InputError(f"{cell.where}: a link needs a landing at each end. Name both.")
        entry = entries.setdefault(cell.entry, {"a": names[cell.a], "b": names[cell.b]})
        if entry.setdefault(cell.key, value * cell.scale) != value * cell.scale:
            raise InputError(
                f"{cell.where}: {quoted(cell.a)} to {quoted(cell.b)} differs from the other way. Keep one."
            )
    if not entries:
        headings = ", ".join(map(str, (limit_rows if what == "limits" else link_rows)(scenario)[0]))
        raise InputError(
            f"No {what} were found. Head the columns {headings}, or give a matrix of landings."
        )
    unique = {
        (frozenset((each["a"], each["b"])), *map(each.get, keys)): each
        for each in reversed(entries.values())
    }
    if len(unique) < len(entries):
        dialogue.notes.append(f"Merged {count(len(entries) - len(unique), 'repeated row')}.")
    return list(unique.values())[::-1]


def _meaning(heading: str, keys: tuple[str, ...]) -> str:
    key = next(
        (key for key in keys if has(heading, _MEANINGS[key][0])),
        "cost_usd" if "$" in heading else "",
    )
    if key in keys and (
        has(heading, "mi miles nm nmi eur gbp per") or re.search(r"[€£]|\$ ?/", heading)
    ):
        raise InputError(
            f"{quoted(heading)} is not in kilometres or dollars for the whole link. Convert it."
        )
    if key.endswith("km") and has(heading, "m metres meters"):
        raise InputError(f"{quoted(heading)} is in metres. Convert it to kilometres.")
    return key if key in keys else ""


def _scale(heading: str, key: str) -> float:
    if key != "cost_usd":
        return 1
    return (
        1e6
        if has(heading, "m million millions musd mn")
        else 1e3
        if has(heading, "k thousand thousands kusd")
        else 1
    )


def _asked_meaning(label: str, keys: tuple[str, ...], dialogue: Dialogue) -> str:
    if "length_km" in keys:
        dialogue.notes.append(f"{label} was read as lengths in km.")
        return "length_km"
    choices = {_MEANINGS[key][1]: key for key in reversed(keys)}
    cause = f"{label} does not say what it limits."
    return choices[
        dialogue.ask(
            label, cause, f"Head it with one of {', '.join(BOUNDS)}.", "Which is it?", *choices
        )
    ]


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    """Return the row and the column that hold the same names, if the table is a matrix."""
    for at, top in enumerate(sheet.rows[:-1][:20]):
        body = sheet.rows[at + 1 : at + 1200]
        # Figures can agree by chance, so only the first column may hold names that are numbers.
        worded = [
            column
            for column, text in enumerate(body[0].cells)
            if column and any(map(str.isalpha, text))
        ]
        for column in (0, *worded[:8]):
            across = {
                other: fold(name)
                for other, name in enumerate(top.cells)
                if name and other != column
            }
            side = {fold(row.cell(column)) for row in body}
            shared = [other for other, name in across.items() if name in side]
            if 2 * len(shared) >= max(len(across), 3 if column else 1) and not _is_list(
                body, shared[0]
            ):
                return at, column
    return None


def _matrix(sheet: Sheet, keys: tuple[str, ...], dialogue: Dialogue) -> Iterator[_Cell]:
    """Yield the cells of a table that has the same names along its top as down its side."""
    if not (corner := _corner(sheet)):
        return
    at, names = corner
    top, body = sheet.rows[at], sheet.rows[at + 1 :]
    title = " ".join(
        [top.cell(names), sheet.name, *(next(filter(None, row.cells)) for row in sheet.rows[:at])]
    )
    key = _meaning(title, keys) or _asked_meaning(
        f"The matrix {quoted(sheet.name) * bool(sheet.name)}".strip(), keys, dialogue
    )
    side, unused = {fold(row.cell(names)) for row in body}, {}
    for column in range(max(len(row.cells) for row in (top, *body))):
        heading, cells = top.cell(column), [row.cell(column) for row in body]
        if column != names and any([heading, *cells]) and not (heading and fold(heading) in side):
            numbering = cells in (
                [str(first + row) for row in range(len(body))] for first in (0, 1)
            )
            if (numbering and column < names) or (
                (heading or column < names) and not re.search(r"\d", "".join(cells))
            ):
                unused[column] = quoted(heading) if heading else f"column {column + 1}"
    if unused:
        dialogue.notes.append(
            f"Left out {listing(list(unused.values()))}, with no figures for any pair."
        )
    for row in body:
        for column, text in enumerate(row.cells):
            a, b = row.cell(names), top.cell(column)
            if (
                column != names
                and column not in unused
                and text.casefold() not in _BLANKS
                and a != b
            ):
                if not a or not b:
                    raise InputError(
                        f"Row {row.number}: {quoted(text)} has no landing at its side or top. Name one."
                    )
                if coordinates.amount(text, ".") == 0:
                    note = "A 0 in the matrix was read as an empty cell."
                    dialogue.notes += [note] * (note not in dialogue.notes)
                else:
                    yield _Cell(
                        f"Row {row.number}", frozenset((a, b)), a, b, key, text, _scale(title, key)
                    )


def _is_list(rows: list[Row], column: int) -> bool:
    """Return whether a column that would hold figures in a matrix holds names."""
    cells = [row.cell(column) for row in rows[:50] if row.cell(column).casefold() not in _BLANKS]
    return 2 * sum(coordinates.amount(text, ".") is None for text in cells) > len(cells)


def _list(sheet: Sheet, keys: tuple[str, ...], dialogue: Dialogue) -> Iterator[_Cell]:
    def figures(row: Row) -> list[int]:
        return [
            at
            for at, text in enumerate(row.cells)
            if at > 1 and coordinates.amount(text, ".") is not None
        ]

    top = sheet.rows[:40]
    header = next(
        (
            row
            for row in top
            if len(row.cells) > 2 and not figures(row) and any(_meaning(c, keys) for c in row.cells)
        ),
        None,
    )
    if header:
        meanings = _meanings(header.cells, keys, dialogue)
        rest = [at for at in range(len(header.cells)) if at not in meanings]
        ends = [next((at for at in rest if has(header.cells[at], end)), None) for end in _ENDS]
        a, b = (
            ends
            if ends[1] is not None
            and ends[0] != ends[1]
            and (ends[0] is not None or len(rest) == 1)
            else [*rest, None, None][:2]
        )
        if unused := [
            quoted(header.cells[at]) for at in rest if at not in (a, b) and header.cells[at]
        ]:
            dialogue.notes.append(
                f"Left out the column{'s' * (len(unused) > 1)} {listing(unused)}."
            )
        start = top.index(header) + 1
    elif (first := next(filter(figures, top), None)) and not sheet.name.casefold().startswith(
        ("note", "summary")
    ):
        a, b, start = 0, 1, top.index(first)
        used = sorted({at for row in sheet.rows[start:] for at in figures(row)})
        order = dict(zip(used, ("length_km", "cost_usd"))) if "length_km" in keys else {}
        if len(used) > len(keys) or len(order) > 1:
            dialogue.notes.append(
                "With no header, the figures were read as length in km and then cost in dollars."
            )
        meanings = order or {
            at: _asked_meaning(f"Column {at + 1}", keys, dialogue) for at in used[: len(keys)]
        }
    else:
        return
    empty = [str(row.number) for row in sheet.rows[: start - bool(header)]]
    for row in itertools.islice(sheet.rows, start, None):
        if (
            header
            and len(row.cells) > len(header.cells)
            and figures(row)[-1:] == [len(row.cells) - 1]
        ):
            raise InputError(f"Row {row.number} has more cells than the header. Check its commas.")
        given = {at: key for at, key in meanings.items() if row.cell(at).casefold() not in _BLANKS}
        empty += [str(row.number)] * (not given)
        for at, key in given.items():
            scale = _scale(header.cell(at) if header else "", key)
            yield _Cell(
                f"Row {row.number}",
                (sheet.name, row.number),
                row.cell(a),
                row.cell(b),
                key,
                row.cell(at),
                scale,
            )
    if empty:
        dialogue.notes.append(f"Passed over row {listing(empty)}, with no figures.")


def _meanings(headings: list[str], keys: tuple[str, ...], dialogue: Dialogue) -> dict[int, str]:
    """Return what each column of figures holds. Where some headings say "max", the others are results, not limits."""
    bounding = [
        at
        for at, text in enumerate(headings)
        if any(word.startswith(("max", "limit")) for word in words(text))
    ]
    bounding = bounding if "max_km" in keys else []
    meanings = {at: _meaning(headings[at], keys) for at in bounding or range(len(headings))}
    for at in bounding:
        meanings[at] = meanings[at] or _asked_meaning(
            f"The column {quoted(headings[at])}", keys, dialogue
        )
    if bounding:  # A plain heading still counts if it is the only one for its kind of limit.
        plain = {
            at: _meaning(text, keys) for at, text in enumerate(headings) if not has(text, "path")
        }
        meanings |= {at: key for at, key in plain.items() if key not in meanings.values()}
    found = {at: key for at, key in meanings.items() if key}
    for one, other in itertools.combinations(found, 2):
        if found[one] == found[other]:
            raise InputError(
                f"{quoted(headings[one])} and {quoted(headings[other])} give the same figure. Keep one."
            )
    return found
