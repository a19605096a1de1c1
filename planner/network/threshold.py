"""The least value of one bound that some design can meet, with the other rules held.

It is found by bisection, in whole steps of the kind's resolution, which keeps it a figure that a
person could have typed. A trial that runs out of time proves nothing, and is stepped round.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from planner.limit_kinds import LIMIT_KINDS, STRETCH
from planner.network.methods import Engine
from planner.network.paths import Network
from planner.network.problem import Edges, PathLimit, Problem, Rule
from planner.network.validate import check
from planner.support.job_control import JobControl

# The most that a scenario can hold. No stretch is enough where the shortest path is 0 km.
MAX_STRETCH = 1e6
MAX_BOUND = 10**6  # No bound is eased beyond this, in its own unit.

# Of the time left. With more, one hard trial starves the easy ones on either side of it.
TRIAL_SHARE = 1 / 4
# A trial also gets no more than this at first, and more after each that ran out of time. So the
# values that are easy to settle come promptly, however long the whole search may take.
FIRST_TRIAL_S = 0.3
TRIAL_GROWTH = 1.5

# In steps. A figure that lies on a step on paper may lie just above it in floating point.
ROUNDING = 1e-7
# In steps, and more than the solvers' tolerance: a bound this far below a path cannot be met.
CLEARLY_BELOW = 1e-3


class Threshold(NamedTuple):
    """What is known of the least value that allows a design."""

    impossible_below: float  # Every lower value is proven impossible; inf if every value is.
    possible_at: float | None = None  # the least value known to allow a design
    settled: bool = False  # whether nothing is left to find out


def threshold_of(
    problem: Problem, engine: Engine, rule: Rule, time_limit_s: float, control: JobControl
) -> Threshold:
    """Return how far one bound of one limit can be tightened, reporting each advance.

    The answer does not depend on the bound's present value.
    """
    control = control.within(time_limit_s)
    if problem.size < 2:
        return Threshold(0.0, settled=True)
    others = problem.keeping(part for part in problem.split_all(problem.rules) if part != rule)
    bisection = Bisection(others, engine, problem.limit_of(rule))
    control.report(bisection.threshold)
    result = engine.find_any(others, control.quiet())
    if result.bound_usd == math.inf:
        return Threshold(math.inf, settled=True)
    if result.edges is None:
        return bisection.threshold
    return bisection.run(result.edges, control)


def least_that_holds(
    key: str, holds_at: Callable[[float], bool], control: JobControl
) -> float | None:
    """Return the least value of a kind of bound that holds, where every trial is decided.

    It is a whole number of the kind's steps. None if no value is enough, or if time runs out.
    """
    steps_per_unit = round(1 / LIMIT_KINDS[key].resolution)
    fails, holds = 0, MAX_BOUND * steps_per_unit
    if not holds_at(MAX_BOUND):
        return None
    while holds - fails > 1:
        # The range is vast, so it is halved by ratio until its ends are near.
        is_wide = holds > 4 * fails
        middle = max(math.isqrt(fails * holds), fails + 1) if is_wide else (fails + holds) // 2
        fails, holds = (fails, middle) if holds_at(middle / steps_per_unit) else (middle, holds)
        if control.over():
            return None
    return holds / steps_per_unit


class Bisection:
    """Narrows the range between a value that is proven to fail and one that a design meets."""

    def __init__(
        self, others: Problem, engine: Engine, limit: PathLimit, known_to_fail: bool = False
    ) -> None:
        """`limit` has one bound, and `others` holds every rule but that."""
        self.others = others
        self.engine = engine
        self.limit = limit
        ((key, bound),) = limit.bounds.items()
        self.kind = LIMIT_KINDS[key]
        self.steps_per_unit = round(1 / self.kind.resolution)
        self.pairs = limit.pairs(others.size)

        self.fails = 0  # in steps, as are the next two
        self.holds: int | None = None
        self.undecided: list[int] = []
        self.trial_s = FIRST_TRIAL_S
        self.design: Edges = ()  # the one that meets `holds`

        least = float(others.least(key, *self.pairs).max())
        if least < math.inf:
            self.fails = max(math.ceil(least * self.steps_per_unit - CLEARLY_BELOW) - 1, 0)
        if known_to_fail:
            self.fails = max(self.fails, math.floor(bound * self.steps_per_unit + ROUNDING))

    @property
    def threshold(self) -> Threshold:
        # Values between two steps are not tried, but there are none between two whole numbers.
        impossible_below = self.fails + 1 if self.kind.whole else self.fails / self.steps_per_unit
        if self.holds is None:
            return Threshold(impossible_below)
        settled = self.holds - self.fails <= 1
        return Threshold(impossible_below, self.holds / self.steps_per_unit, settled)

    def run(self, design: Edges, control: JobControl) -> Threshold:
        """Begin from a design that meets the other rules, and report each advance."""
        if self._is_beyond_any_value(design):
            result = self.engine.find_any(self._bounded_at(MAX_STRETCH), control.quiet(), design)
            if result.bound_usd == math.inf:
                return Threshold(math.inf, settled=True)
            if result.edges is None:
                return self.threshold
            design = result.edges
        self._keep(design)

        # Designs tend to land on the threshold itself, so every other trial is just under the last.
        just_under = False
        while not self.threshold.settled and not control.over():
            control.report(self.threshold)
            self._try(self._next_trial(just_under), control.quiet())
            just_under = not just_under
        return self.threshold

    def _is_beyond_any_value(self, design: Edges) -> bool:
        if self.kind is not STRETCH:
            return False
        loosest = self.limit._replace(bounds={STRETCH.key: MAX_STRETCH})
        return not check(self.others, Network.of(self.others, design), loosest).met

    def _bounded_at(self, value: float) -> Problem:
        return self.others.adding(self.limit._replace(bounds={self.kind.key: value}))

    def _keep(self, design: Edges, at_most: float = math.inf) -> None:
        standing = check(self.others, Network.of(self.others, design), self.limit)
        figure = getattr(standing, self.kind.figure)
        needed = max(math.ceil(figure * self.steps_per_unit - ROUNDING), self.fails + 1)
        self.holds = int(min(needed, at_most))
        self.design = design

    def _next_trial(self, just_under: bool) -> int:
        assert self.holds is not None
        self.undecided = [step for step in self.undecided if self.fails < step < self.holds]
        if just_under and self.holds - 1 not in self.undecided:
            return self.holds - 1
        if not self.undecided:
            return (self.fails + self.holds) // 2
        below = (self.fails, min(self.undecided))
        above = (max(self.undecided), self.holds)
        low, high = max(below, above, key=lambda ends: ends[1] - ends[0])
        return max((low + high) // 2, self.fails + 1)

    def _try(self, step: int, control: JobControl) -> None:
        is_last_hope = step in self.undecided
        if not is_last_hope:
            control = control.within(min(TRIAL_SHARE * control.left(), self.trial_s))
        result = self.engine.find_any(
            self._bounded_at(step / self.steps_per_unit), control, self.design
        )
        if result.edges is not None:
            self._keep(result.edges, at_most=step)
        elif result.bound_usd == math.inf:
            self.fails = step
        else:
            self.undecided.append(step)
            self.trial_s *= TRIAL_GROWTH
