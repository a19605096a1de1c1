"""Many solves among some of a problem's landings: without each one, and adding them in turn."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.network.methods import Engine
from planner.network.problem import Problem
from planner.network.solution import Solution, Status
from planner.network.solve import solve
from planner.support.job_control import JobControl

# For each stage, this many of the likeliest additions that have a design are compared.
SHORTLIST = 4
SOLVE_SHARE = 1 / 8  # of the time left
MAX_PAIRS_TRIED = 12


class Stage(NamedTuple):
    added: tuple[int, ...]  # landings
    solution: Solution  # all that is built so far, numbered as in the whole problem


def without_each_landing(
    problem: Problem, engine: Engine, time_limit_s: float, control: JobControl
) -> dict[int, Solution]:
    """Return the best solution without each landing and its limits, for as many as time allows."""
    control = control.within(time_limit_s)
    solutions: dict[int, Solution] = {}
    for landing in range(problem.size):
        if control.over():
            break
        others = [each for each in range(problem.size) if each != landing]
        solutions[landing] = _solved_among(problem, others, engine, control)
        control.report(dict(solutions))
    return solutions


def order_of_building(
    problem: Problem,
    engine: Engine,
    people: Sequence[float],
    time_limit_s: float,
    control: JobControl,
) -> list[Stage]:
    """Return stages that start from the gateways, and each add whoever is then cheapest per head.

    A stage meets the limits among its own landings, and keeps the cables of the one before. This
    is greedy, so it is a good order and not the best. If time runs out, it stops short.
    """
    control = control.within(time_limit_s)
    stages: list[Stage] = []
    so_far = Solution(engine.method.key, Status.UNKNOWN)
    built: list[int] = []
    while len(built) < problem.size and not control.over():
        keeping = _keeping(problem, so_far)
        found: list[Stage] = []
        for additions in _additions(problem, built, people):
            solved = (
                Stage(added, _solved_among(keeping, sorted([*built, *added]), engine, control))
                for added in itertools.takewhile(lambda _: not control.over(), additions)
            )
            if found := list(itertools.islice((s for s in solved if s.solution.found), SHORTLIST)):
                break
        if not found:
            break
        before_usd = so_far.cost_usd
        stage = min(
            found,
            key=lambda each: (
                (each.solution.cost_usd - before_usd) / sum(people[at] for at in each.added)
            ),
        )
        built += stage.added
        so_far = stage.solution
        if stages and so_far.cost_usd <= before_usd:  # Existing cables bring it in for nothing.
            stage = Stage((*stages.pop().added, *stage.added), so_far)
        stages.append(stage)
        control.report(list(stages))
    return stages


def _additions(
    problem: Problem, built: list[int], people: Sequence[float]
) -> Iterator[list[tuple[int, ...]]]:
    """Yield lists of what might be added, the likeliest first. A later list is a last resort."""
    if not built:
        yield [problem.gateways]
    with_it = built or list(problem.gateways)
    first = () if built else problem.gateways
    cost_usd = problem.cost_usd.copy()
    for a, b, _, existing_usd, *_ in problem.existing:
        cost_usd[a, b] = cost_usd[b, a] = min(cost_usd[a, b], existing_usd)
    joining_usd = cost_usd[:, with_it].min(axis=1) + (problem.landings_usd or 0)
    left = [
        each
        for each in np.argsort(joining_usd / people, kind="stable").tolist()
        if each not in with_it
    ]
    yield [(*first, each) for each in left]
    # A protected landing may have no second way in without a neighbour.
    yield [
        (*first, *pair)
        for pair in itertools.islice(itertools.combinations(left, 2), MAX_PAIRS_TRIED)
    ]
    yield [(*first, *left)]


def _keeping(problem: Problem, solution: Solution) -> Problem:
    """Return the problem in which all that a solution builds or leases has to stay."""
    kept = set(map(frozenset, solution.edges))
    return replace(
        problem,
        require=(
            *solution.edges,
            *(edge for edge in problem.require if frozenset(edge) not in kept),
        ),
        existing=tuple(
            each._replace(is_lease=each.is_lease and number not in solution.existing)
            for number, each in enumerate(problem.existing)
        ),
        bypasses=tuple(
            each._replace(required=number in solution.bypasses)
            for number, each in enumerate(problem.bypasses)
        ),
    )


def _solved_among(
    problem: Problem, landings: list[int], engine: Engine, control: JobControl
) -> Solution:
    """Return the best solution among some landings, numbered as in the whole problem."""
    time_limit_s = SOLVE_SHARE * control.left()
    part = problem.among(landings)
    found = solve(part, engine.method.key, time_limit_s, control.quiet(), explained=False)
    existing = [at for at, each in enumerate(problem.existing) if {each.a, each.b} <= {*landings}]
    bypasses = [at for at, each in enumerate(problem.bypasses) if {each.a, each.b} <= {*landings}]
    return replace(
        found,
        edges=tuple((landings[a], landings[b]) for a, b in found.edges),
        existing=tuple(existing[number] for number in found.existing),
        bypasses=tuple(bypasses[number] for number in found.bypasses),
        checks=(),
    )
