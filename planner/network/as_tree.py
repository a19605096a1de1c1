"""A tree method on a problem with existing cables, gateways or limits that hold after a cut.

The method is given a plain problem. An existing cable is a link that costs nothing or its lease,
and the way between two gateways is a free link too long for any bound. Limits after a cut, which
no tree can meet, are set aside.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from planner.limit_kinds import LENGTH
from planner.network.methods import Solver
from planner.network.problem import CandidateLinks, Edge, Edges, PathLimit, Problem
from planner.network.solution import SolverResult
from planner.support.job_control import JobControl

ONE_FOR_A_PAIR = "Of several cables between two landings, only the cheapest was tried."
OUTSIDE = -1  # in place of an existing cable's number: the way from one gateway to another


def with_limits_set_aside(problem: Problem) -> Problem:
    """Return the problem with each limit after a cut made empty, so that all keep their numbers."""
    limits = (PathLimit(*limit[:2], {}) if limit.after_cut else limit for limit in problem.limits)
    return replace(problem, limits=tuple(limits), loops=False)


def solve_as_tree(
    find: Solver, problem: Problem, control: JobControl, start: Edges = ()
) -> SolverResult:
    plain = with_limits_set_aside(problem)
    if not (problem.existing or problem.gateways):
        return find(plain, control, start)
    plain, stand_ins, has_all = _with_stand_ins(plain)

    def translated(result: SolverResult) -> SolverResult:
        if not has_all:  # A bound over some of the trees proves nothing of the rest.
            result = replace(result, bound_usd=0.0, note=f"{result.note} {ONE_FOR_A_PAIR}".strip())
        partial_edges = tuple(edge for edge in result.partial_edges if _key(edge) not in stand_ins)
        if result.edges is None:
            return replace(result, partial_edges=partial_edges)
        used = (stand_ins.get(_key(edge), OUTSIDE) for edge in result.edges)
        return replace(
            result,
            edges=tuple(edge for edge in result.edges if _key(edge) not in stand_ins),
            existing=tuple(sorted(number for number in used if number != OUTSIDE)),
        )

    reporting = replace(control, report=lambda result: control.report(translated(result)))
    return translated(find(plain, reporting, ()))


def _key(edge: Edge) -> Edge:
    return min(edge), max(edge)


def _with_stand_ins(problem: Problem) -> tuple[Problem, dict[Edge, int], bool]:
    """Return a plain problem, the pairs whose links stand for something else, and whether each
    pair's link is as good as any other that the pair has.
    """
    cost_usd = problem.cost_usd.copy()
    length_km = np.where(np.isfinite(cost_usd), problem.candidates.length_km, np.inf)
    lengths_km = [
        *length_km[np.isfinite(length_km)],
        *(each.length_km for each in problem.existing),
    ]
    longest_path_km = problem.size * max(lengths_km, default=0.0) + 1
    longest_path_km += 2 * max(problem.backhaul_km, default=0.0)
    required = set(map(_key, problem.require))

    offers = [
        (each.a, each.b, each.length_km, each.cost_usd, number)
        for number, each in enumerate(problem.existing)
    ]
    offers += [
        (a, b, 2 * longest_path_km, 0.0, OUTSIDE)
        for a, b in itertools.combinations(problem.gateways, 2)
    ]
    stand_ins = {}
    drops_a_shorter = False
    for a, b, km, usd, number in offers:
        if _key((a, b)) in required:
            continue
        cheaper, dearer = sorted([(usd, km), (cost_usd[a, b], length_km[a, b])])
        drops_a_shorter |= dearer[1] < cheaper[1]
        if cheaper == (usd, km):
            stand_ins[_key((a, b))] = number
            cost_usd[[a, b], [b, a]], length_km[[a, b], [b, a]] = usd, km

    def off_the_outside(limit: PathLimit) -> PathLimit:
        if not (limit.bounds and problem.gateways):
            return limit
        most_km = min(limit.bounds.get(LENGTH.key, math.inf), longest_path_km)
        return limit._replace(bounds={**limit.bounds, LENGTH.key: most_km})

    plain = Problem(
        CandidateLinks(length_km, cost_usd),
        tuple(map(off_the_outside, problem.limits)),
        problem.require,
        hop_delay_ms=problem.hop_delay_ms,
        base_km=problem.stretch_base_km,
        backhaul_km=problem.backhaul_km,
    )
    is_bounded = any(limit.bounds for limit in problem.limits)
    return plain, stand_ins, not (drops_a_shorter and is_bounded)
