"""A pinned option with its best design, as far as that has been worked out."""

from typing import NamedTuple

from planner.errors import LandfallError
from planner.scenario.model import Option
from planner.study.design import Design
from planner.study.plan import Plan
from planner.ui.frame.page import Page


class Solved(NamedTuple):
    option: Option
    plan: Plan | None  # None if it cannot be worked out
    best: Design | None = None  # None until there is an answer
    error: str = ""

    @property
    def name(self) -> str:
        return self.option.name

    @property
    def tree(self) -> Design | None:
        return self.best if self.best and self.best.found else None

    @property
    def waiting(self) -> bool:
        return self.best is None and not self.error


def solve(page: Page, option: Option) -> Solved:
    """One option's fault, such as a landing that is inland, leaves the others standing."""
    try:
        plan = page.plan.of_option(option)
        if len(plan.names) < 2:
            return Solved(option, plan, error="It has fewer than two landings.")
        return Solved(option, plan, page.session.work.results(plan).value.best)
    except LandfallError as error:
        return Solved(option, None, error=str(error))
