"""Results as text for a terminal."""

import textwrap

from planner.results import basis, price, tables, verdict
from planner.study.design import Design
from planner.study.methods import METHODS
from planner.study.plan import Plan
from planner.study.results import Results

COLUMNS = 100


def described(results: Results) -> str:
    plan = results.plan
    paragraphs = [plan.scenario.name]
    if results.ready:
        paragraphs.append(verdict.verdict(results).headline)
    paragraphs.append(_aligned(tables.comparison(results.designs)))
    if results.recommended and results.recommended.cables:
        paragraphs.append(_price(plan, results.recommended))
    for method, design in results.designs.items():
        details = textwrap.indent(_details(plan, design), "  ")
        paragraphs.append(f"{METHODS[method].label}\n{details}")
    return "\n\n".join(paragraphs)


def _price(plan: Plan, design: Design) -> str:
    parts = [f"{label.lower()} {amount}" for label, amount in price.written_breakdown(plan, design)]
    said = f"The best design's price: {', '.join(parts)}."
    if likely := price.price_range(plan.scenario, design.cost_usd):
        said += f" Assumed range: {likely}."
    said += f" Assumed: {basis.price_basis(plan.scenario)}."
    return textwrap.fill(said, COLUMNS)


def _details(plan: Plan, design: Design) -> str:
    paragraphs = [textwrap.fill(design.note, COLUMNS)]
    paragraphs += verdict.conflict_lines(plan.scenario, design.conflict)
    if design.found:
        paragraphs += _aligned(tables.built(plan, design)), _aligned(tables.existing(design))
        for table in (tables.branching_units, tables.limits):
            paragraphs.append(_aligned(table(plan, design)))
    return "\n\n".join(filter(None, paragraphs))


def _aligned(table: tables.Table) -> str:
    """Return a table with its text to the left of each column, and its figures to the right."""
    table = tables.without_empty_columns(table)
    if not table:
        return ""
    columns = []
    for heading in table[0]:
        cells = [heading, *(tables.shown(heading, row[heading]) for row in table)]
        is_text = any(isinstance(row[heading], str) for row in table)
        pad = str.ljust if is_text else str.rjust
        width = max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns))
