"""The pinned options side by side, each against the first."""

from typing import NamedTuple

from planner import units
from planner.files.export.decision import Finding
from planner.results import basis, price, sentences, tables
from planner.results.differences import changes
from planner.results.options import differs_in_assumptions, share_of_assumptions
from planner.results.verdict import verdict
from planner.scenario.model import Scenario
from planner.study import what_if
from planner.study.briefing import Briefing, SolvedOption
from planner.study.design import Design

NAME = "Option"
THIS_STUDY = "This study"
_HEADINGS = (
    NAME,
    "Estimate ($)",
    "Range",
    "Against the first",
    "Priced like the first ($)",
    "Of the difference",
    "Cable (km)",
    "Branching units",
    "Limits met",
    "Average round trip (ms)",
    "Slowest round trip (ms)",
    "Status",
    "Assumed",
    "What differs",
)
_MAX_CHANGES = 8


class Column(NamedTuple):
    option: SolvedOption
    scenario: Scenario
    recommended: bool

    @property
    def tree(self) -> Design | None:
        return self.option.results.tree if self.option.results else None


def columns(briefing: Briefing) -> list[Column]:
    """Return the pinned options, and then the study itself unless it is one of them."""
    study = briefing.results.plan.scenario
    found = []
    for option, pinned in zip(briefing.options, study.options):
        is_study = pinned.scenario.changed(name=study.name) == study.changed(options=())
        is_study = is_study and not any(column.recommended for column in found)
        if is_study:
            # A second search could end on another design than the one recommended.
            option = option._replace(results=briefing.results)
        found.append(Column(option, pinned.scenario, is_study))
    if found and not any(column.recommended for column in found):
        itself = SolvedOption(THIS_STUDY, briefing.results, priced_alike=briefing.priced_alike)
        found.append(Column(itself, study, recommended=True))
    return found


def finding(compared: list[Column]) -> Finding | None:
    if len(compared) < 2:
        return None
    rows = [_row(column, compared[0]) for column in compared]
    return Finding("Options", _answer(compared), tables.without_empty_columns(rows))


def _answer(compared: list[Column]) -> str:
    costs_usd = [(column, column.tree.cost_usd) for column in compared if column.tree]
    if not costs_usd:
        return "No option has a design that meets its limits."
    cheapest, least_usd = min(costs_usd, key=lambda entry: entry[1])
    answer = f"“{cheapest.option.name}” has the lowest estimate, {units.usd(least_usd)}."
    for column, cost_usd in costs_usd:
        if column.recommended and cost_usd - least_usd >= units.SAME_USD:
            more = units.usd_between(cost_usd, least_usd)
            answer += f" The recommendation, “{column.option.name}”, is {more} more."
    if any(differs_in_assumptions(column.scenario, compared[0].scenario) for column in compared):
        answer += " They rest on different assumptions, so compare them as priced like the first."
    return answer


def _row(column: Column, first: Column) -> tables.Row:
    option = column.option
    row: tables.Row = dict.fromkeys(_HEADINGS)
    row[NAME] = option.name
    row["Assumed"] = basis.price_basis(column.scenario)
    if column is not first:
        row["What differs"] = _differences(first.scenario, column.scenario)
    if option.results is None:
        row["Status"] = str(option.error)
    elif column.tree is None:
        row["Status"] = verdict(option.results).headline
    else:
        row |= _figures(column.scenario, column.tree)
        if column is not first and first.tree:
            row |= _against(column.tree, option.priced_alike, first.tree)
    return row


def _figures(scenario: Scenario, tree: Design) -> tables.Row:
    average_ms, slowest_ms = what_if.delays(tree.paths)
    return {
        "Estimate ($)": tree.cost_usd,
        "Range": price.price_range(scenario, tree.cost_usd) or None,
        "Cable (km)": tree.length_km,
        "Branching units": len(tree.units) or None,
        "Limits met": tables.limits_met(tree),
        "Average round trip (ms)": average_ms,
        "Slowest round trip (ms)": slowest_ms,
        "Status": sentences.proof(tree),
    }


def _against(tree: Design, priced_alike: Design | None, first: Design) -> tables.Row:
    row: tables.Row = {"Against the first": sentences.difference(tree.cost_usd, first.cost_usd)}
    if priced_alike:
        row["Priced like the first ($)"] = priced_alike.cost_usd
        row["Of the difference"] = share_of_assumptions(
            tree.cost_usd, priced_alike.cost_usd, first.cost_usd
        )
    return row


def _differences(first: Scenario, other: Scenario) -> str:
    """Return the changes, one a line."""
    lines = changes(first, other)
    if len(lines) > _MAX_CHANGES:
        lines = [*lines[:_MAX_CHANGES], f"and {len(lines) - _MAX_CHANGES:,} more"]
    return "\n".join(lines) or "Nothing"
