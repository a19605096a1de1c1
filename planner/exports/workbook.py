"""The Excel workbook: the decision first, then its data, then the solvers."""

import io
from typing import Any

from planner import units
from planner.exports.decision import (
    Figure,
    Finding,
    exposure,
    landings,
    limits,
    options,
    recommendation,
    restrictions,
)
from planner.results import basis, palette, price, risks, sentences, tables, waters
from planner.results.tables import Table
from planner.study.briefing import Briefing
from planner.study.results import Results

# On a very long network, the points between bends are spaced out to stay near this many.
MAX_POSITIONS = 20_000
MAX_COLUMN_LETTERS = 60
SUMMARY_VALUE_LETTERS = 100
ROWS_MEASURED = 500  # for a column's width
_DETAILS = ("title", "client", "author", "summary")
_ITEM = "Item"
_VALUE = "Value"
# Programs find a row by its label, so a released label stays.
_RELEASED_LABELS = {basis.OVERLAND: "Overland crossings"}


def workbook(briefing: Briefing) -> bytes:
    import openpyxl  # It is slow to load, and most runs of the command write no workbook.

    book = openpyxl.Workbook(write_only=True)
    for name, table in _sheets(briefing).items():
        if table:
            _fill(book.create_sheet(name), table)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _sheets(briefing: Briefing) -> dict[str, Table]:
    """Return the sheets in order. Landings, Limits, Links and Existing can be read back."""
    results = briefing.results
    plan = results.plan
    best = results.best
    assert best
    findings = {
        "Options": options.finding(options.columns(briefing)),
        "Price of each limit": limits.price_of_limits(briefing, "The recommendation gives"),
        "Price of latency": _all_pairs(briefing),
        "Sites": landings.sites(briefing),
        "Price of each landing": landings.price_of_landings(briefing),
        "Order of building": landings.order_of_building(briefing),
        "Shares": landings.shares(briefing),
        "Detours": restrictions.price_of_restrictions(briefing),
        "One cut": exposure.worst_cut(briefing),
        "Weak spots": exposure.weak_spots(results),
        "Exposure": exposure.exposed_to(results),
        "Waters": exposure.whose_waters(results),
    }
    found = {name: finding for name, finding in findings.items() if finding}
    at_sea = "Waters" in found
    assumed = recommendation.assumptions(results)
    return {
        "Summary": _summary(briefing, list(found.values())),
        **{name: _as_numbers(finding.table) for name, finding in found.items()},
        "Waters by link": waters.by_link(best, plan.scenario.waters_nmi) if at_sea else [],
        "Beaches": risks.beach_rows(best) if at_sea else [],
        "Landings": tables.landings(plan),
        "Branching units": tables.branching_units(plan, best),
        "Limits": tables.limits(plan, best),
        "Links": tables.built(plan, best),
        "Existing": tables.existing(best),
        "Route positions": _positions(results),
        "Assumptions": [
            {"What": _RELEASED_LABELS.get(what, what), "Assumed": text}
            for what, text in assumed.items()
        ],
        "Solvers": tables.comparison(results.designs),
    }


def _summary(briefing: Briefing, findings: list[Finding]) -> Table:
    results = briefing.results
    details = results.plan.scenario.report
    said = recommendation.recommendation(briefing)
    items: list[tuple[str, Any]] = [
        ("Study", results.plan.scenario.name),
        ("Date", recommendation.today()),
        *((key.capitalize(), text) for key in _DETAILS if (text := getattr(details, key))),
        ("Recommendation", said.headline),
        ("Why", said.detail),
    ]
    if results.recommended and said.facts:
        items.append(("Estimate ($)", results.recommended.cost_usd))
        if said.price_range:
            items.append(("Price range", said.price_range))
        items += said.basis
        for share in price.breakdown(results.plan, results.recommended):
            items.append((f"Of which: {share.label.lower()} ($)", share.cost_usd))
        items.append(("Length (km)", results.recommended.length_km))
    assert results.best
    items.append(("Status", sentences.proof(results.best)))
    items += [("In conflict", line) for line in said.ways_out]
    items += [(each.title, f"{each.answer} {each.note}".strip()) for each in findings]
    items += [("Notice", notice) for notice in basis.unused(results.plan)]
    items.append(("Credits", basis.CREDITS))
    return [{_ITEM: item, _VALUE: value} for item, value in items]


def _as_numbers(table: Table) -> Table:
    return [
        {heading: cell.value if isinstance(cell, Figure) else cell for heading, cell in row.items()}
        for row in table
    ]


def _all_pairs(briefing: Briefing) -> Finding | None:
    """Return the pairs' prices of latency as one table."""
    curves = limits.price_of_latency(briefing)
    if not curves:
        return None
    findings = [curve.finding for curve in curves]
    rows = [{"Pair": each.title, **row} for each in findings for row in each.table]
    notes = [sentences.basis_of_latency(briefing.results), *(each.note for each in findings)]
    blank = dict.fromkeys(heading for row in rows for heading in row)
    return Finding(
        "The price of latency",
        " ".join(each.answer for each in findings),
        [blank | row for row in rows],
        " ".join(dict.fromkeys(filter(None, notes))),
    )


def _positions(results: Results) -> Table:
    plan = results.plan
    design = results.recommended
    if design is None or not plan.scenario.mapped:
        return []
    routes_km = sum(cable.route.length_km for cable in design.new_cables)
    step_km = max(tables.POSITION_STEP_KM, routes_km / MAX_POSITIONS)
    lists = (tables.positions(plan, design, cable, step_km) for cable in design.new_cables)
    return [row for rows in lists for row in rows]


def _number_format(heading: str, value: float) -> str:
    """Return how Excel shows a figure. The cell keeps all its digits."""
    if heading.endswith("($)"):
        # Each trailing comma divides by a thousand.
        if abs(value) >= units.MILLIONS_FROM_USD:
            return '"$"#,##0.0,,"M"'
        return '"$"#,##0,"k"' if abs(value) >= units.THOUSANDS_FROM_USD else '"$"#,##0'
    places = tables.decimals(heading)
    if places is None:
        return "General"
    return f"#,##0.{'0' * places}".rstrip(".")


def _widths(table: Table) -> dict[str, int]:
    """Return the width of each column, in letters."""
    widths = {}
    for heading in table[0]:
        shown = [tables.shown(heading, row[heading]) for row in table[:ROWS_MEASURED]]
        most = SUMMARY_VALUE_LETTERS if heading == _VALUE else MAX_COLUMN_LETTERS
        widths[heading] = min(max(map(len, [heading, *shown])) + 3, most)
    return widths


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    widths = _widths(table)
    wraps = max(widths.values()) >= MAX_COLUMN_LETTERS
    wrapped = Alignment(horizontal="left", vertical="top", wrap_text=True)

    def cell(heading: str, value: Any) -> Any:
        made = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            made.data_type = "s"  # Or text that starts with = would become a formula.
        elif value is not None:
            made.number_format = _number_format(heading, value)
        if wraps:
            made.alignment = wrapped
        return made

    sheet.freeze_panes = "A2"
    for number, width in enumerate(widths.values(), 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    header = [cell(heading, heading) for heading in widths]
    for made in header:
        made.font = Font(bold=True, color="FFFFFF")
        made.fill = PatternFill("solid", fgColor=palette.SEA[1:])
    sheet.append(header)
    for row in table:
        # On the summary, it is the item that carries the unit.
        sheet.append([cell(row.get(_ITEM, heading), value) for heading, value in row.items()])
