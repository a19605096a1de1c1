"""Check the figures for pairs against the distances between them, and ask about a doubtful unit."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.errors import quoted
from planner.files.parse import units
from planner.files.parse.pairs.series import Cell, Series
from planner.files.parse.questions import Dialogue
from planner.files.parse.units import COST, DELAY, LENGTH, Unit
from planner.scenario.model import Scenario
from planner.units import FIBRE_MS_PER_KM, count, km

SAMPLE_CELLS = 200
SHORTEST_KM = 20  # Between closer landings, a rough position would outweigh the figure.


class BelievableRange(NamedTuple):
    """The believable figures for each km between a pair's ends, in Landfall's own units."""

    least: float
    most: float

    def holds(self, ratio: float) -> bool:
        return self.least <= ratio <= self.most


# No cable is shorter than the great circle, but a table may measure from other spots in a town.
# Nautical miles taken for km give 0.54 of the route, and metres 1,000 times it.
USUAL_LENGTH = BelievableRange(0.9, 50)
# The paper's own table has a link at 0.62, and Colón to Panama City round Cape Horn is 300.
ANY_ONE_LENGTH = BelievableRange(0.5, 300)
USUAL_DELAY = BelievableRange(0.9 * FIBRE_MS_PER_KM, 200 * FIBRE_MS_PER_KM)
USUAL_COST = BelievableRange(
    500, 2_000_000
)  # Built systems cost tens of thousands of dollars per km.


def check_units(found: list[Series], point: str, scenario: Scenario, dialogue: Dialogue) -> None:
    """Change the unit of any series that does not fit the world, as the user says."""
    positions = {each.name: each.position for each in scenario.landings if each.lat is not None}

    def direct_km(cells: list[Cell]) -> np.ndarray:
        unknown = (np.nan, np.nan)
        ends = np.array(
            [[positions.get(end, unknown) for end in (cell.a, cell.b)] for cell in cells]
        )
        return geodesic_km(ends[:, 0], ends[:, 1])

    found = [series for series in found if series.cells]
    lengths = [series for series in found if series.key == "length_km"]
    for series in found:
        if series.key == "length_km":
            _check_unit(series, point, direct_km, USUAL_LENGTH, dialogue)
            if positions:
                _check_each_length(series, point, direct_km(series.cells), dialogue)
        elif series.quantity is LENGTH and not series.unit.scale:
            _check_unit(series, point, direct_km, USUAL_LENGTH, dialogue)
        elif series.quantity is DELAY and _leaves_delay_open(series):
            _check_unit(series, point, direct_km, USUAL_DELAY, dialogue)
    for series in found:
        if series.quantity is COST and series.heading != series.key:
            _check_unit(series, point, _stated_km(lengths, point), USUAL_COST, dialogue)
        if series.unit_setting:
            dialogue.revise(series.unit_setting, series.unit.label(series.quantity))
        if series.unit.factor != 1 or series.unit.per:
            dialogue.note(
                f"{series.label} was converted from {series.unit.label(series.quantity)}."
            )
        elif series.quantity is DELAY and _leaves_delay_open(series):
            dialogue.note(f"{series.label} was read as round trips in ms.")


def _leaves_delay_open(series: Series) -> bool:
    """A limit may be out of reach on purpose, so one in a fully stated unit is not doubted."""
    is_stated = series.unit.scale is not None and series.unit.one_way is not None
    return not is_stated and series.heading != series.key


def _stated_km(lengths: list[Series], point: str) -> Callable[[list[Cell]], np.ndarray]:
    by_pair = {
        frozenset((cell.a, cell.b)): value
        for series in lengths
        for cell, (value, _) in zip(series.cells, series.figures(point))
    }
    return lambda cells: np.array(
        [by_pair.get(frozenset((each.a, each.b)), np.nan) for each in cells]
    )


def _check_unit(
    series: Series,
    point: str,
    km_of: Callable[[list[Cell]], np.ndarray],
    span: BelievableRange,
    dialogue: Dialogue,
) -> None:
    """Ask for the unit if the middle figure is beyond belief."""
    sample = replace(series, cells=series.cells[:: len(series.cells) // SAMPLE_CELLS + 1])
    apart_km = km_of(sample.cells)
    telling = np.flatnonzero(apart_km >= SHORTEST_KM)
    if series.unit_is_settled or not len(telling):
        return

    def ratios(unit: Unit) -> np.ndarray:
        figures = replace(sample, unit=unit).figures(point)
        values = np.array([value for value, _ in figures])[telling]
        is_rate = np.array([bool(written.per) for _, written in figures])[telling]
        return np.where(is_rate, values, values / apart_km[telling])

    as_read = ratios(series.unit)
    if span.holds(float(np.median(as_read))) or not as_read.any():
        return
    fitting = {
        label: unit
        for label, unit in units.usual_units(series.quantity).items()
        if span.holds(float(np.median(ratios(unit))))
    }
    if not fitting and series.key != "length_km":
        return  # An odd limit or price is the user's own affair, if no other unit explains it.
    middle = telling[np.argsort(as_read)[len(telling) // 2]]
    cell = sample.cells[middle]
    taken_as = series.unit.label(series.quantity)
    cause = (
        f"{series.label} does not fit as {taken_as}: {quoted(cell.a)} to {quoted(cell.b)} has "
        f"{quoted(cell.text)} for {km(apart_km[middle])}."
    )
    if fitting:
        cause += f" It would fit as {' or as '.join(list(fitting)[:3])}."
    keep = f"Keep it as {taken_as}"
    fix = "Check the figures, and put their unit in the heading."
    answer = dialogue.ask(f"fit {series.label}", cause, fix, "Which is it in?", *fitting, keep)
    series.unit = fitting.get(answer, series.unit)
    series.unit_is_settled = True
    series.is_kept_against_the_world = answer == keep


def _check_each_length(
    series: Series, point: str, apart_km: np.ndarray, dialogue: Dialogue
) -> None:
    if series.is_kept_against_the_world:
        return
    lengths = np.array([value for value, _ in series.figures(point)])
    too_short = lengths < ANY_ONE_LENGTH.least * apart_km - SHORTEST_KM
    too_long = lengths > ANY_ONE_LENGTH.most * np.maximum(apart_km, SHORTEST_KM)
    odd = np.flatnonzero(too_short | too_long)
    if not len(odd):
        if shorter := int((lengths < USUAL_LENGTH.least * apart_km - SHORTEST_KM).sum()):
            dialogue.note(f"Shorter than the great circle: {count(shorter, 'link')}.")
        return
    cell = series.cells[odd[0]]
    cause = (
        f"{series.sheet.where(cell.row)}: {quoted(cell.a)} to {quoted(cell.b)} is given as "
        f"{km(lengths[odd[0]])}, but they lie {km(apart_km[odd[0]])} apart."
    )
    if len(odd) > 1:
        cause += f" {count(len(odd) - 1, 'more length')} cannot be right either."
    fix = "Correct the length, or the landings' positions."
    dialogue.ask(f"odd {series.label}", cause, fix, "Correct the file, or:", "Keep the lengths")
