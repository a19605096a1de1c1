"""The pinned options side by side, each against the first."""

from typing import NamedTuple

from planner import units
from planner.exports.decision import Figure, Finding
from planner.results import basis, price, sentences, tables
from planner.results.differences import changes
from planner.results.verdict import verdict
from planner.scenario import edits
from planner.scenario.model import Option, Scenario
from planner.study.briefing import Briefing
from planner.study.design import Design
from planner.study.what_if.options import SolvedOption, differs_in_assumptions, share_of_assumptions
from planner.study.what_if.paths import delays

NAME = "Option"
ALIKE = "Priced like the first ($)"
UNITS = "Branching units"
THIS_STUDY = "This study"
_HEADINGS = (
    NAME,
    "Estimate ($)",
    "Range",
    "Against the first ($)",
    ALIKE,
    "Effect of assumptions",
    "Cable (km)",
    UNITS,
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
    def design(self) -> Design | None:
        return self.option.recommended

    def alike_usd(self, first: "Column") -> float | None:
        """Return its cost on the first option's assumptions, if it has a design on them."""
        design = self.design
        if design and differs_in_assumptions(self.scenario, first.scenario):
            design = self.option.priced_alike
        return design.cost_usd if design else None


def columns(briefing: Briefing) -> list[Column]:
    """Return the pinned options, and then the study itself unless it is one of them."""
    study = briefing.results.plan.scenario
    found: list[Column] = []
    for option, pinned in zip(briefing.options, study.options):
        is_study = pinned.scenario.changed(name=study.name) == edits.as_option(study)
        is_study = is_study and not any(column.recommended for column in found)
        if is_study:
            # A second search could end on another design than the one recommended.
            option = option._replace(results=briefing.results)
        found.append(Column(option, pinned.scenario, is_study))
    if found and not any(column.recommended for column in found):
        option_now = Option(name=THIS_STUDY, scenario=edits.as_option(study))
        itself = SolvedOption(option_now, briefing.results, priced_alike=briefing.priced_alike)
        found.append(Column(itself, study, recommended=True))
    return found


def finding(compared: list[Column]) -> Finding | None:
    if len(compared) < 2:
        return None
    first = compared[0]
    rows = [_row(column, first) for column in compared]
    answer = _answer(compared)
    if any(differs_in_assumptions(column.scenario, first.scenario) for column in compared):
        answer = f"{answer} {_answer_alike(compared)}"
        for row, column in zip(rows, compared):
            row[ALIKE] = column.alike_usd(first)
    if not any(row[UNITS] for row in rows):
        rows = [row | {UNITS: None} for row in rows]
    return Finding("Options", answer, tables.without_empty_columns(rows))


def _answer(compared: list[Column]) -> str:
    costs_usd = [(column, column.design.cost_usd) for column in compared if column.design]
    if not costs_usd:
        return "No option has a design that meets its limits."
    answer = f"{_lowest([(column.option.name, usd) for column, usd in costs_usd])}."
    least_usd = min(cost_usd for _, cost_usd in costs_usd)
    for column, cost_usd in costs_usd:
        if column.recommended and cost_usd - least_usd >= units.SAME_USD:
            more = units.usd_between(cost_usd, least_usd)
            answer += f" The present design, “{column.option.name}”, is {more} more."
    return answer


def _answer_alike(compared: list[Column]) -> str:
    """Return which option is cheapest once their different assumptions are set aside."""
    said = "The options rest on different assumptions."
    alike_usd = [(column.option.name, column.alike_usd(compared[0])) for column in compared]
    costs_usd = [(name, usd) for name, usd in alike_usd if usd is not None]
    if len(costs_usd) < 2:
        return said
    if _answer(compared).startswith(_lowest(costs_usd)):
        return "That holds too when the options’ different assumptions are made alike."
    return f"{said} Priced alike, {_lowest(costs_usd)}."


def _lowest(costs_usd: list[tuple[str, float]]) -> str:
    """
    >>> _lowest([("A", 2e6), ("B", 3e6)]), _lowest([("A", 2e6), ("B", 2e6)])
    ('“A” costs least, $2.0M', '“A” and “B” cost the same, $2.0M')
    """
    least_usd = min(usd for _, usd in costs_usd)
    lowest = [f"“{name}”" for name, usd in costs_usd if usd - least_usd < units.SAME_USD]
    said = "cost least"
    if len(lowest) == 1:
        said = "costs least"
    elif len(lowest) == len(costs_usd):
        said = "cost the same"
    return f"{units.listing(lowest)} {said}, {units.usd(least_usd)}"


def _row(column: Column, first: Column) -> tables.Row:
    option = column.option
    row: tables.Row = dict.fromkeys(_HEADINGS)
    row[NAME] = option.name
    row["Assumed"] = basis.price_basis(column.scenario)
    if column is not first:
        row["What differs"] = _differences(first.scenario, column.scenario)
    if option.results is None:
        row["Status"] = option.error
    elif column.design is None:
        row["Status"] = verdict(option.results).headline
    else:
        row |= _figures(column.scenario, column.design)
        if column is not first and first.design:
            row |= _against(column.design, option.priced_alike, first.design)
    return row


def _figures(scenario: Scenario, design: Design) -> tables.Row:
    average_ms, slowest_ms = delays(design)
    return {
        "Estimate ($)": design.cost_usd,
        "Range": price.price_range(scenario, design.cost_usd) or None,
        "Cable (km)": design.length_km,
        UNITS: len(design.units),
        "Limits met": tables.limits_met(design),
        "Average round trip (ms)": average_ms,
        "Slowest round trip (ms)": slowest_ms,
        "Status": sentences.proof(design),
    }


def _against(design: Design, priced_alike: Design | None, first: Design) -> tables.Row:
    row: tables.Row = {"Against the first ($)": Figure.against(design.cost_usd, first.cost_usd)}
    if priced_alike:
        row["Effect of assumptions"] = share_of_assumptions(
            design.cost_usd, priced_alike.cost_usd, first.cost_usd
        )
    return row


def _differences(first: Scenario, other: Scenario) -> str:
    """Return the changes, one a line."""
    lines = changes(first, other)
    if len(lines) > _MAX_CHANGES:
        lines = [*lines[:_MAX_CHANGES], f"and {len(lines) - _MAX_CHANGES:,} more"]
    return "\n".join(lines) or "Nothing"
