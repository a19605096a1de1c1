from dataclasses import replace

import numpy as np
import pytest

from planner.errors import WorkError
from planner.support.job_control import JobControl
from planner.trees.problem import CandidateLinks, PathLimit, Problem
from planner.trees.solution import Status
from planner.trees.solve import METHODS, solve
from planner.trees.validate import validate
from tests.trees.listing import plane


def limited(size, count, seed):
    candidates, random = plane(size, seed), np.random.default_rng(seed)
    pairs = random.choice(size, (count, 2), replace=False).tolist()
    return Problem(
        candidates,
        tuple(PathLimit(a, b, {"max_km": 1.2 * candidates.length_km[a, b]}) for a, b in pairs),
    )


@pytest.mark.parametrize("seed", range(4))
def test_local_search_repeats_itself_and_nears_the_optimum(seed):
    problem = limited(39, 5, seed)
    first, again, best = (
        solve(problem, method) for method in ("local-search", "local-search", "ilp")
    )
    assert first.edges == again.edges
    assert best.status == Status.OPTIMAL
    assert best.cost_usd * (1 - 1e-9) <= first.cost_usd <= 1.005 * best.cost_usd


def test_the_two_exact_methods_agree_beyond_what_can_be_listed():
    problem = limited(9, 2, 3)
    assert solve(problem, "ilp").cost_usd == pytest.approx(solve(problem, "martin").cost_usd)


def test_a_stopped_search_keeps_its_tree_and_an_honest_gap():
    problem, told = limited(120, 25, 1), []
    design = solve(problem, "ilp", control=JobControl(told.append, lambda: bool(told)))
    assert design.status == Status.FEASIBLE
    assert design.cost_usd <= told[0].cost_usd
    assert design.cost_usd / (1 + design.gap) >= solve(problem, "unconstrained").cost_usd - 1


@pytest.mark.parametrize("method", list(METHODS)[1:])
def test_with_no_time_nothing_is_claimed(method):
    assert solve(limited(12, 4, 0), method, 0).status == Status.UNKNOWN


def test_the_papers_model_is_not_built_where_it_would_not_fit():
    design = solve(limited(150, 3, 0), "martin")
    assert design.status == Status.UNKNOWN
    assert "memory" in design.note


def test_a_dead_end_is_unknown_though_a_tree_exists():
    line = abs(np.arange(5.0)[:, None] - np.arange(5.0))
    problem = Problem(
        CandidateLinks(line, line),
        (PathLimit(0, 4, {"max_hops": 1}), PathLimit(3, 4, {"max_hops": 1})),
    )
    assert solve(problem, "ilp").status == Status.OPTIMAL
    design = solve(problem, "prim")
    assert (design.status, "dead end" in design.note) == (Status.UNKNOWN, True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [0, 1, 2])
def test_the_smallest_problems(method, size):
    design = solve(Problem(plane(size, 0), (PathLimit(None, None, {"max_hops": 1}),)), method)
    assert (design.status, len(design.edges)) == (Status.OPTIMAL, max(size - 1, 0))


@pytest.mark.parametrize(
    ("edges", "change"),
    [
        (((0, 1), (1, 2)), {}),
        (((0, 1), (1, 2), (0, 2)), {}),
        (((0, 1), (1, 2), (2, 3)), {"limits": (PathLimit(0, 3, {"max_hops": 2}),)}),
        (((0, 1), (1, 2), (2, 3)), {"forbid": ((2, 1),)}),
        (((0, 1), (1, 2), (2, 3)), {"require": ((0, 3),)}),
    ],
)
def test_the_validator_refuses_wrong_trees(edges, change):
    with pytest.raises(WorkError):
        validate(replace(Problem(plane(4, 0)), **change), edges)
