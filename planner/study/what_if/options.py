"""Pinned options: each one's answer, and how much of a difference is only its assumptions."""

from typing import NamedTuple

from planner import units
from planner.errors import LandfallError
from planner.scenario import settings
from planner.scenario.model import Option, Scenario
from planner.study.design import Design
from planner.study.designer import Answer, Designer
from planner.study.plan import Plan
from planner.study.results import Results

# These move no cost: repeaters are only counted, and the range only surrounds a total.
_FREE = ("unrepeatered_km", "repeater_spacing_km", "price_range")


class SolvedOption(NamedTuple):
    """A pinned option with its answer, as far as that has been worked out."""

    option: Option
    results: Results | None  # None if it cannot be worked out
    error: str = ""  # why not
    # Its best design on the first option's assumptions, if its own differ.
    priced_alike: Design | None = None

    @property
    def name(self) -> str:
        return self.option.name

    @property
    def best(self) -> Design | None:
        return self.results.best if self.results else None

    @property
    def recommended(self) -> Design | None:
        return self.results.recommended if self.results else None

    @property
    def waiting(self) -> bool:
        return self.best is None and not self.error


def solve_option(
    designer: Designer, plan: Plan, option: Option, first: Scenario
) -> Answer[SolvedOption]:
    """One option's fault, such as a landing that is inland, leaves the others standing."""
    try:
        own = plan.of_option(option)
        if len(own.names) < 2:
            return Answer(SolvedOption(option, None, "It has fewer than two landings."), True)
        results, done = designer.results(own)
    except LandfallError as error:
        return Answer(SolvedOption(option, None, str(error)), True)
    alike, done = priced_alike(designer, own, first) if done else (None, False)
    return Answer(SolvedOption(option, results, priced_alike=alike), done)


def priced_alike(designer: Designer, plan: Plan, first: Scenario) -> Answer[Design | None]:
    """Return the best design on the first option's assumptions, if they differ and there is one."""
    try:
        if not differs_in_assumptions(plan.scenario, first):
            return Answer(None, True)
        results, done = designer.results(plan.changed(priced_like(plan.scenario, first)))
    except LandfallError:  # The first's routing may not suit this one's landings.
        return Answer(None, True)
    return Answer(results.recommended, done)


def priced_like(scenario: Scenario, other: Scenario) -> Scenario:
    """Return a study with another's assumptions. What it asks for, and where, stays its own."""
    keys = {path.partition(".")[0] for path in settings.SETTINGS} - {
        "max_latitude",
        "separation_km",
    }
    changes = {key: getattr(other, key) for key in keys}
    if "table" not in (scenario.routing, other.routing):
        changes["routing"] = other.routing
    if scenario.branching_units and other.branching_units:
        price = {"cost_usd": other.branching_units.cost_usd}
        changes["branching_units"] = scenario.branching_units.model_copy(update=price)
    return scenario.changed(**changes)


def differs_in_assumptions(scenario: Scenario, other: Scenario) -> bool:
    """Return whether pricing one study like the other could change its cost."""
    own_free = {key: getattr(scenario, key) for key in _FREE}
    return priced_like(scenario, other).changed(**own_free) != scenario


def share_of_assumptions(own_usd: float, alike_usd: float, base_usd: float) -> str:
    """Return how much of an option's difference from the base is its assumptions.

    >>> share_of_assumptions(own_usd=290e6, alike_usd=230e6, base_usd=200e6)
    'Its other assumptions add $60.0M. Priced alike, it costs $30.0M more.'
    """
    effect = "make no difference"
    if abs(own_usd - alike_usd) >= units.SAME_USD:
        verb = "add" if own_usd > alike_usd else "take off"
        effect = f"{verb} {units.usd_between(own_usd, alike_usd)}"
    rest = "the same"
    if abs(alike_usd - base_usd) >= units.SAME_USD:
        direction = "more" if alike_usd > base_usd else "less"
        rest = f"{units.usd_between(alike_usd, base_usd)} {direction}"
    return f"Its other assumptions {effect}. Priced alike, it costs {rest}."
