"""The questions asked in a meeting: what latency costs, what each limit costs, what a cut does."""

import math
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from planner.limit_kinds import DELAY, LENGTH
from planner.network.methods import ILP
from planner.network.problem import Edge, Edges, PathLimit, Problem, Rule
from planner.network.solution import Solution, Status, is_proven
from planner.network.solve import solve
from planner.network.validate import Paths, paths_in
from planner.support.job_control import JobControl

TIGHTEN_KM = 1e-5  # Just past the slack that makes bounds inclusive.
TIGHTEN_MS = 1e-6  # likewise

# A solve may take this share of the time left: most end at once, and a hard one gets a fair try.
STEP_SHARE = 1 / 2
MIN_PRICE_SHARE = 1 / 8
REPORT_EVERY = 20  # Prices are reported singly up to this many, and then in batches of as many.
NO_SAVING_USD = 0.5  # A smaller difference would be shown as $0.

NamedPaths = tuple[list[str], Paths]  # a design's landings by name, and its paths


class HasEdges(Protocol):
    @property
    def edges(self) -> Edges: ...


class Step(NamedTuple):
    """The cheapest tree that keeps the pair's path this short."""

    length_km: float
    hops: int
    delay_ms: float
    design: Solution


class Staircase(NamedTuple):
    """Cost against the length or the delay of one pair's path."""

    steps: tuple[Step, ...] = ()  # from the cheapest to the shortest
    complete: bool = False  # whether it is proven that no shorter path can be had


class Price(NamedTuple):
    """What dropping one rule would save.

    The saving can be negative. Dropping a ban may shorten the path that a stretch limit counts
    from, which tightens that limit. It is -inf if that leaves no tree at all.
    """

    saving_usd: float | None  # None if the rule was not priced in the time allowed
    proven: bool


class Cut(NamedTuple):
    """What the loss of one link would do."""

    edge: Edge
    separated: tuple[int, ...]  # the landings of the smaller side
    pairs: int  # how many pairs of landings lose their path


def _cheapest(problem: Problem, share: float, control: JobControl, start: Edges) -> Solution:
    time_limit_s = share * control.left()
    return solve(problem, ILP.key, time_limit_s, control.quiet(), explained=False, start=start)


def staircase(
    problem: Problem,
    a: int,
    b: int,
    time_limit_s: float,
    control: JobControl,
    key: str = LENGTH.key,
) -> Staircase:
    """Return cost against the length of the path from `a` to `b`, reporting each step.

    With the `key` of a delay limit it is against delay, since the shortest path need not be the
    quickest. The pair's own limits are set aside. This is the epsilon-constraint method: solve,
    limit the pair to just under the path found, and solve again.
    """
    control = control.within(time_limit_s)
    other_limits = tuple(limit for limit in problem.limits if {limit.a, limit.b} != {a, b})
    others = replace(problem, limits=other_limits)
    least = float(problem.least(key, np.array([a]), np.array([b]))[0])
    asked = others
    steps: tuple[Step, ...] = ()
    start: Edges = ()
    while not control.over():
        solution = _cheapest(asked, STEP_SHARE, control, start)
        if not solution.found:
            return Staircase(steps, complete=solution.status == Status.INFEASIBLE)
        paths = paths_in(problem, solution.edges)
        step = Step(
            length_km=float(paths.length_km[a, b]),
            hops=int(paths.hops[a, b]),
            delay_ms=float(paths.delay_ms[a, b]),
            design=solution,
        )
        steps = _with_step(steps, step)
        tighter = step.delay_ms - TIGHTEN_MS if key == DELAY.key else step.length_km - TIGHTEN_KM
        if tighter <= least:
            return Staircase(steps, complete=True)
        control.report(Staircase(steps))
        asked = others.adding(PathLimit(a, b, {key: tighter}))
        start = solution.edges
    return Staircase(steps)


def _with_step(steps: tuple[Step, ...], step: Step) -> tuple[Step, ...]:
    """Add a step with a shorter path, in place of those that cost no less."""
    while steps and is_proven(step.design.cost_usd, steps[-1].design.cost_usd):
        # It now stands for a looser limit than it was solved under, so only that bound holds.
        step = step._replace(design=step.design.with_bound(steps[-1].design.bound_usd))
        steps = steps[:-1]
    return (*steps, step)


def without_each(
    problem: Problem, time_limit_s: float, control: JobControl
) -> dict[Rule, Solution]:
    """Return the best tree with each rule dropped in turn, for as many rules as time allows."""
    control = control.within(time_limit_s)
    rules = problem.rules
    # The tree that meets them all is a good start for each, and keeps a price from being negative
    # for no better reason than that time ran out.
    start = _cheapest(problem, MIN_PRICE_SHARE, control, ()).edges
    solutions: dict[Rule, Solution] = {}
    for done, rule in enumerate(rules):
        if control.over():
            break
        rest = problem.keeping(other for other in rules if other != rule)
        share = max(1 / (len(rules) - done), MIN_PRICE_SHARE)
        # The checks would be those of other limits than the study's.
        solutions[rule] = replace(_cheapest(rest, share, control, start), checks=())
        if done < REPORT_EVERY or done % REPORT_EVERY == 0:
            control.report(dict(solutions))
    return solutions


def price_of(best: Solution, without: Solution | None) -> Price:
    """Return a rule's price, from the best tree with it and the best without it."""
    if without is None or without.status == Status.UNKNOWN:
        return Price(None, proven=False)
    if without.status == Status.INFEASIBLE:
        return Price(-math.inf, proven=True)
    saving_usd = best.cost_usd - without.cost_usd
    proven = best.status == without.status == Status.OPTIMAL
    # A dearer tree that is not proven shows a rise only if its bound does.
    if abs(saving_usd) < NO_SAVING_USD or without.bound_usd <= best.cost_usd < without.cost_usd:
        saving_usd = 0.0
    return Price(saving_usd, proven)


def delays(paths: Paths) -> tuple[float, float]:
    """Return the average and the slowest round trip over all pairs of landings."""
    delay_ms = paths.delay_ms[np.triu_indices(paths.landing_count, 1)]
    if not len(delay_ms):
        return 0.0, 0.0
    return float(delay_ms.mean()), float(delay_ms.max())


def delay_change(shown: NamedPaths, *against: NamedPaths) -> tuple[list[str], np.ndarray]:
    """Return the landings that the designs share, and the first one's delays less the other's.

    With no other design, these are the first one's own delays.
    """
    shown_names, _ = shown
    shared = [name for name in shown_names if all(name in names for names, _ in against)]

    def among_shared(names: list[str], paths: Paths) -> np.ndarray:
        numbers = np.array([names.index(name) for name in shared], int)
        return paths.delay_ms[np.ix_(numbers, numbers)]

    return shared, among_shared(*shown) - sum(among_shared(*other) for other in against)


def cuts(design: HasEdges, paths: Paths) -> list[Cut]:
    """Return what cutting each link would separate, the worst first."""
    count = paths.landing_count
    found = []
    for a, b in design.edges:
        beyond = paths.toward[a, :count] == b
        smaller_side = np.flatnonzero(beyond if 2 * beyond.sum() <= count else ~beyond)
        pairs = len(smaller_side) * (count - len(smaller_side))
        found.append(Cut((a, b), tuple(smaller_side.tolist()), pairs))
    return sorted(found, key=lambda cut: -cut.pairs)
