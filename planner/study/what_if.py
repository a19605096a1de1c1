"""The questions asked in a meeting: what latency costs, what each limit costs, and what one cut would do."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.support.job_control import JobControl
from planner.trees.problem import Edge, PathLimit, Problem, Rule
from planner.trees.solution import Solution as Design
from planner.trees.solution import Status
from planner.trees.solve import solve
from planner.trees.validate import Paths, paths_in

TIGHTEN_KM = 1e-5  # Just past the slack that makes bounds inclusive.


class Step(NamedTuple):
    """The cheapest tree that keeps the pair's path this short."""

    length_km: float
    hops: int
    delay_ms: float
    design: Design


class Staircase(NamedTuple):
    """Steps from the cheapest to the shortest. It is `complete` once it is proven that no shorter path can be had."""

    steps: tuple[Step, ...] = ()
    complete: bool = False


class Cut(NamedTuple):
    edge: Edge
    separated: tuple[int, ...]  # the smaller side
    pairs: int


def staircase(
    problem: Problem, a: int, b: int, time_limit_s: float, control: JobControl
) -> Staircase:
    """Return cost against the length of the path from `a` to `b`. The pair's own limits are set aside."""
    others = replace(
        problem, limits=tuple(limit for limit in problem.limits if {limit.a, limit.b} != {a, b})
    )
    asked, steps, control = others, list[Step](), control.within(time_limit_s)
    while not control.over():
        design = solve(asked, "ilp", control.left() / 2, control.quiet(), explained=False)
        if not design.found:
            return Staircase(tuple(steps), design.status == Status.INFEASIBLE)
        paths = paths_in(problem, design.edges)
        step = Step(
            float(paths.length_km[a, b]), int(paths.hops[a, b]), float(paths.delay_ms[a, b]), design
        )
        # A shorter path at no more cost leaves no reason to choose the step before.
        while steps and steps[-1].design.cost_usd >= design.cost_usd * (1 - 1e-9):
            replaced = steps.pop().design
            if (
                replaced.status != Status.OPTIMAL
            ):  # This tree was proven only under a tighter limit than that one had.
                step = step._replace(
                    design=replace(design, status=Status.FEASIBLE, gap=replaced.gap)
                )
        steps.append(step)
        if step.length_km <= problem.shortest_km[a, b] + TIGHTEN_KM:
            return Staircase(tuple(steps), True)
        control.report(Staircase(tuple(steps)))
        asked = others.adding(PathLimit(a, b, {"max_km": step.length_km - TIGHTEN_KM}))
    return Staircase(tuple(steps))


def limit_for(steps: tuple[Step, ...], number: int) -> float:
    """Return a round bound on length under which a step is the cheapest tree."""
    length_km, above_km = (
        steps[number].length_km,
        steps[number - 1].length_km if number else math.inf,
    )
    rounded = (math.ceil(length_km * 10**places - 1e-7) / 10**places for places in range(6))
    return next(
        (bound for bound in rounded if 0 < bound < above_km - TIGHTEN_KM), max(length_km, 1e-9)
    )


def without_each(problem: Problem, time_limit_s: float, control: JobControl) -> dict[Rule, Design]:
    """Return the best design with each rule dropped in turn, for as many rules as time allows."""
    designs: dict[Rule, Design] = {}
    rules, control = problem.rules, control.within(time_limit_s)
    for done, rule in enumerate(rules):
        if control.over():
            break
        rest = problem.keeping(other for other in rules if other != rule)
        share_s = control.left() / min(len(rules) - done, 8)
        designs[rule] = replace(
            solve(rest, "ilp", share_s, control.quiet(), explained=False), checks=()
        )
        if done < 20 or done % 20 == 0:
            control.report(dict(designs))
    return designs


def delays(paths: Paths) -> tuple[float, float]:
    """Return the average and the slowest round trip over all pairs."""
    values = paths.delay_ms[np.triu_indices(paths.landing_count, 1)]
    return (float(values.mean()), float(values.max())) if len(values) else (0.0, 0.0)


def delay_change(
    shown: tuple[list[str], Paths], *against: tuple[list[str], Paths]
) -> tuple[list[str], np.ndarray]:
    """Return the landings that the designs share, and the first design's delays less the other's, if there is one."""
    names = [name for name in shown[0] if all(name in other for other, _ in against)]

    def among(own: list[str], paths: Paths) -> np.ndarray:
        numbers = np.array([own.index(name) for name in names], int)
        return paths.delay_ms[np.ix_(numbers, numbers)]

    return names, among(*shown) - sum(among(*other) for other in against)


def cuts(design: Design, paths: Paths) -> list[Cut]:
    """Return what cutting each link would separate, the worst first."""
    size, found = paths.landing_count, []
    for a, b in design.edges:
        beyond = paths.toward[a, :size] == b
        side = np.flatnonzero(beyond if 2 * beyond.sum() <= size else ~beyond)
        found.append(Cut((a, b), tuple(side.tolist()), len(side) * (size - len(side))))
    return sorted(found, key=lambda cut: -cut.pairs)
