"""The figures of one quantity for pairs of landings: a column of a list, or a whole matrix."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.files.parse import units
from planner.files.parse.amounts import number, split_unit
from planner.files.parse.headings import words
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.columns import ColumnChoices
from planner.files.parse.tables.sheets import Row, Sheet
from planner.files.parse.units import COST, Quantity, Unit

BLANKS = frozenset(("", "-", "--", "–", "—", "n/a", "na", "#n/a", "none", "null", "x"))
_UNIT_LABEL = "Its unit"
_LEAVE_COSTS_OUT = "Leave the costs out, and price each link by its length"
SIGNIFICANT_DIGITS = 12  # So that 8.2 million is not 8,199,999.999999999.


class PairFile(NamedTuple):
    """A kind of file that gives figures for pairs of landings."""

    what: str  # the name of the sheet, or of the list in JSON, that holds it
    quantities: dict[str, Quantity]  # by their keys in a scenario
    labels: dict[str, str]  # for a user to choose by, by the same keys
    unheaded: tuple[str, ...]  # the keys of figures under no heading, in order; if none, ask
    one_for_each_pair: bool
    anywhere: tuple[str, ...] = ()  # words that mean what an empty end means
    flag: str = ""  # the key of a column of yes and no, which its words head

    def is_flag(self, heading: str) -> bool:
        if not self.flag or self.key_of(heading):
            return False
        return set(words(self.flag)) <= set(words(heading))

    def key_of(self, heading: str) -> str:
        quantity = units.quantity_of(heading)
        return next((key for key, each in self.quantities.items() if each is quantity), "")

    def asked_key(self, subject: str, dialogue: Dialogue) -> str:
        choices = {label: key for key, label in self.labels.items()}
        cause = f"{subject} does not say what it limits."
        fix = f"Head it with one of {', '.join(self.quantities)}."
        return choices[dialogue.ask(subject, cause, fix, "Which is it?", *choices)]


class Cell(NamedTuple):
    row: Row
    a: str
    b: str
    text: str


@dataclass
class Series:
    sheet: Sheet
    key: str
    quantity: Quantity
    heading: str  # or a matrix's corner and titles
    label: str  # how a message refers to it
    cells: list[Cell]
    is_matrix: bool = False
    unit: Unit = Unit()  # noqa: RUF009 (It is immutable.)
    unit_setting: str = ""  # the key of the preview's choice of unit
    unit_is_settled: bool = False  # by the user, so that it is not asked about
    is_kept_against_the_world: bool = False  # The user has seen that it does not fit.

    def figures(self, point: str) -> list[tuple[float, Unit]]:
        """Return each cell's figure in Landfall's own unit, with the unit that it was in."""
        by_text: dict[str, tuple[float, Unit]] = {}
        for cell in self.cells:
            if cell.text not in by_text:
                by_text[cell.text] = self._figure(cell, point)
        return [by_text[cell.text] for cell in self.cells]

    def _figure(self, cell: Cell, point: str) -> tuple[float, Unit]:
        digits, beside = split_unit(cell.text)
        value = number(digits, point)
        if value is None or (beside and not units.is_unit_of(beside, self.quantity)):
            raise InputError(
                f"{self.sheet.where(cell.row)}: {quoted(cell.text)} is not a finite number in a "
                f"known unit of {self.quantity.noun}. Correct it, or leave it empty."
            )
        unit = units.unit_in(beside, self.quantity).within(self.unit) if beside else self.unit
        return (value if unit.factor == 1 else rounded(value * unit.factor)), unit


def rounded(value: float) -> float:
    return float(f"{value:.{SIGNIFICANT_DIGITS}g}")


def settle_unit(
    series: Series, titles: list[Row], choices: ColumnChoices, dialogue: Dialogue
) -> bool:
    """Give a series the unit that its heading, a title or footnote, or the user says.

    Return whether the series can be used.
    """
    quantity = series.quantity
    if not quantity.scales:
        return True
    # A title may give several units: "Lengths in nm, costs in $M".
    clauses = [part for row in titles for part in re.split(r"[;,.] | and ", ", ".join(row.cells))]
    about_it = [clause for clause in clauses if units.quantity_of(clause) is quantity]
    stated = units.unit_in(series.heading, quantity)
    for clause in about_it:
        stated = stated.within(units.unit_in(clause, quantity))

    options = units.usual_units(quantity)
    guess = stated.label(quantity)
    label = choices.choice(series.key, _UNIT_LABEL, guess, list(dict.fromkeys([*options, guess])))
    series.unit_setting = choices.key(series.key, _UNIT_LABEL)
    series.unit = stated if label == guess else options[label]
    series.unit_is_settled = label != guess
    if quantity is COST and not _in_dollars(series, about_it, dialogue):
        return False
    unknown = units.unknown_unit(series.heading, quantity)
    if unknown and not series.unit_is_settled:
        cause = f"{series.label} is in a unit that is not known, {quoted(unknown)}."
        fix = f"Convert it to {quantity.scales[0].name}, and head it {series.key}."
        answer = dialogue.ask(f"unit {series.label}", cause, fix, "Which is it in?", *options)
        series.unit = options[answer]
        series.unit_is_settled = True
    return True


def _in_dollars(series: Series, titles: list[str], dialogue: Dialogue) -> bool:
    """Return whether costs are in dollars. No rate of exchange is ever assumed."""
    beside_figures = {split_unit(cell.text)[1] for cell in series.cells}
    own = [series.heading, *sorted(beside_figures)]
    choices = [_LEAVE_COSTS_OUT]
    currency = _first_foreign_currency(own)
    if not currency and not any(map(units.mentions_dollars, own)):
        currency = _first_foreign_currency(titles)
        choices.append("They are in US dollars")  # A remark may be about something else.
    if not currency:
        return True
    answer = dialogue.ask(
        f"currency {series.label}",
        f"{series.label} is in {currency}, and Landfall never converts a currency.",
        "Convert the costs to US dollars.",
        "Convert the costs to US dollars, or:",
        *choices,
    )
    if answer != _LEAVE_COSTS_OUT:
        return True
    dialogue.note(f"Left out {series.label}, which is in {currency}.")
    return False


def _first_foreign_currency(texts: list[str]) -> str:
    return next(filter(None, map(units.foreign_currency, texts)), "")
