"""The Excel workbook."""

import io
from typing import Any

from planner.results import palette, sentences, tables
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design

MAX_POSITIONS = (
    20_000  # On a very long network, the points between bends are spaced out to stay near this.
)


def workbook(plan: Plan, designs: dict[str, Design]) -> bytes:
    import openpyxl

    best, scenario = designs["ilp"], plan.scenario
    verdict = sentences.verdict(plan, designs["unconstrained"], best)
    summary: list[tuple[str, Any]] = [
        ("Study", scenario.name),
        ("Verdict", verdict.headline),
        ("Status", sentences.proof(best)),
    ]
    if best.found:
        summary += [("Length (km)", round(best.length_km, 2)), ("Cost ($)", round(best.cost_usd))]
    summary += [("In conflict", line) for line in sentences.conflict_lines(scenario, best.conflict)]
    summary += [
        ("Rule", sentences.rule(scenario, rule))
        for rule in plan.problem.rules
        if rule.kind != "limits"
    ]
    summary += [
        (f"Assumed: {what.lower()}", text) for what, text in sentences.assumptions(plan).items()
    ]
    step_km = max(12, sum(plan.laid(*edge).length_km for edge in best.edges) / MAX_POSITIONS)
    sheets = {
        "Summary": [
            {"Item": what, "Value": value}
            for what, value in (*summary, ("Credits", sentences.CREDITS))
        ],
        "Landings": tables.landings(plan),
        "Limits": tables.limits(plan, best),
        "Links": tables.built(plan, best),
        "Comparison": tables.comparison(designs),
        "Route positions": [
            row
            for edge in best.edges
            if scenario.mapped
            for row in tables.positions(plan, *edge, step_km)
        ],
    }
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, table in sheets.items():
        _fill(book.create_sheet(name), table or [{"None": None}])
    book.save(file)
    return file.getvalue()


def _fill(sheet: Any, table: tables.Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    def cell(heading: str, value: Any, is_heading: bool = False) -> Any:
        made, places = WriteOnlyCell(sheet, value), tables.decimals(heading)
        if isinstance(value, str):
            made.data_type = "s"  # Or text that starts with = would become a formula.
        elif places is not None:
            made.number_format = "#,##0" + f".{'0' * places}" * bool(places)
        if is_heading:
            made.font, made.fill = (
                Font(bold=True, color="FFFFFF"),
                PatternFill("solid", fgColor=palette.SEA[1:]),
            )
        if heading == "Value":
            made.alignment, made.number_format = Alignment("left", wrap_text=True), "#,##0"
        return made

    sheet.freeze_panes = "A2"
    for number, heading in enumerate(table[0], 1):
        widest = max(
            len(heading), *(len(tables.shown(heading, row[heading])) for row in table[:500])
        )
        sheet.column_dimensions[get_column_letter(number)].width = min(widest + 3, 100)
    sheet.append([cell(heading, heading, True) for heading in table[0]])
    for row in table:
        sheet.append([cell(heading, value) for heading, value in row.items()])
