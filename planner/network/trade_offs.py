"""Many solves of one problem, each a little changed: for the price of latency, and of each rule."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.limit_kinds import DELAY, LIMIT_KINDS
from planner.network.methods import Engine
from planner.network.paths import Network
from planner.network.problem import Edge, Edges, PathLimit, Problem, Rule
from planner.network.solution import Solution, Status, is_proven
from planner.network.solve import solve
from planner.support.job_control import JobControl

TIGHTEN_KM = 1e-5  # Just past the slack that makes bounds inclusive.
TIGHTEN_MS = 1e-6  # likewise
ANY_PATH = 1e9  # in km or ms

# A solve may take this share of the time left: most end at once, and a hard one gets a fair try.
STEP_SHARE = 1 / 2
MIN_PRICE_SHARE = 1 / 8
REPORT_EVERY = 20  # Prices are reported singly up to this many, and then in batches of as many.


class ParetoFront(NamedTuple):
    """The cheapest solution for each length or delay that one pair's path can have."""

    solutions: tuple[Solution, ...] = ()  # from the cheapest to the shortest
    complete: bool = False  # whether it is proven that no shorter path can be had


def pareto_front(
    problem: Problem, engine: Engine, pair: Edge, key: str, time_limit_s: float, control: JobControl
) -> ParetoFront:
    """Return cost against a pair's length or delay, as `key` says, reporting each step.

    This is the epsilon-constraint method: solve, limit the pair to just under the path found,
    and solve again.
    """
    control = control.within(time_limit_s)
    a, b = pair
    least = float(problem.least(key, np.array([a]), np.array([b]))[0])
    figure = LIMIT_KINDS[key].figure
    # Gateways may join the pair with no path that has a length, and that is no step.
    asked = problem.adding(PathLimit(a, b, {key: ANY_PATH})) if problem.gateways else problem
    front: tuple[Solution, ...] = ()
    start: Edges = ()
    while not control.over():
        solution = _cheapest(asked, engine, STEP_SHARE, control, start)
        if not solution.found:
            return ParetoFront(front, complete=solution.status == Status.INFEASIBLE)
        # The checks would be those of other limits than the study's.
        front = _with_step(front, replace(solution, checks=()))
        network = Network.of(problem, solution.edges, solution.existing, solution.bypasses)
        paths = network.efficient_paths(a)[b]
        tighter = min(getattr(path, figure) for path in paths)
        tighter -= TIGHTEN_MS if key == DELAY.key else TIGHTEN_KM
        if tighter <= least:
            return ParetoFront(front, complete=True)
        control.report(ParetoFront(front))
        asked = problem.adding(PathLimit(a, b, {key: tighter}))
        start = solution.edges
    return ParetoFront(front)


def _with_step(front: tuple[Solution, ...], shorter: Solution) -> tuple[Solution, ...]:
    """Add a solution with a shorter path, in place of those that cost no less."""
    while front and is_proven(shorter.cost_usd, front[-1].cost_usd):
        # It now stands for a looser limit than it was solved under, so only that bound holds.
        shorter = shorter.with_bound(front[-1].bound_usd)
        front = front[:-1]
    return (*front, shorter)


def without_each(
    problem: Problem, engine: Engine, time_limit_s: float, control: JobControl
) -> dict[Rule, Solution]:
    """Return the best solution with each rule dropped in turn, for as many as time allows."""
    control = control.within(time_limit_s)
    rules = problem.rules
    # The design that meets them all is a good start for each, and keeps a price from being
    # negative for no better reason than that time ran out.
    start = _cheapest(problem, engine, MIN_PRICE_SHARE, control, ()).edges
    solutions: dict[Rule, Solution] = {}
    for done, rule in enumerate(rules):
        if control.over():
            break
        share = price_share(len(rules) - done)
        solutions[rule] = _cheapest(problem.without(rule), engine, share, control, start)
        if done < REPORT_EVERY or done % REPORT_EVERY == 0:
            control.report(dict(solutions))
    return solutions


def price_share(prices_to_go: int) -> float:
    """Return the share of the time left that the next price's search may take."""
    return max(1 / prices_to_go, MIN_PRICE_SHARE)


def _cheapest(
    problem: Problem, engine: Engine, share: float, control: JobControl, start: Edges
) -> Solution:
    time_limit_s = share * control.left()
    method = engine.method.key
    return solve(problem, method, time_limit_s, control.quiet(), explained=False, start=start)
