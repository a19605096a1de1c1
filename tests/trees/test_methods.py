import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from planner.errors import WorkError
from planner.network import solve as solving
from planner.network.methods import METHODS
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.solution import PROOF_TOLERANCE, Status
from planner.network.solve import solve
from planner.network.validate import validate
from planner.support.job_control import JobControl
from planner.trees import paper_ilp
from planner.trees.exact import prove
from planner.trees.heuristics.local_search import LocalSearch
from planner.trees.to_arrays import arrays_of
from tests.trees.problems import binding_problem, plane, table


def limited(size, count, seed):
    candidates = plane(size, seed)
    random = np.random.default_rng(seed)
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


def stopping_after(looks):
    """Return a control that says stop once it has been looked at so many times."""
    count = itertools.count()
    return JobControl(stopped=lambda: next(count) >= looks)


def test_a_stopped_search_never_claims_a_bound_above_the_optimum(monkeypatch):
    # With next to no opening, the frontiers are at work when the stop comes.
    monkeypatch.setattr(prove, "FIRST_STEPS_PER_TRIPLE", 0)
    monkeypatch.setattr(prove, "FIRST_PLAIN_NODES", 1)
    monkeypatch.setattr(prove, "LONGER_DIVES", ())
    raised_and_open = 0
    for seed in range(20):
        problem, listing = binding_problem(seed, size=7)
        optimum = listing.optimum()
        free_usd = solve(problem, "unconstrained").cost_usd
        for looks in range(0, 40, 2):
            solution = solve(problem, "ilp", control=stopping_after(looks))
            assert solution.bound_usd <= optimum * (1 + PROOF_TOLERANCE)
            raised_and_open += solution.status != Status.OPTIMAL and solution.bound_usd > free_usd
    assert raised_and_open > 20


@pytest.mark.parametrize("seed", range(20))
def test_a_dive_may_go_on_from_what_an_unfinished_one_decided(monkeypatch, seed):
    monkeypatch.setattr(prove, "FIRST_STEPS_PER_TRIPLE", 0)
    monkeypatch.setattr(prove, "FIRST_PLAIN_NODES", 2)
    monkeypatch.setattr(prove, "FEW_PAIRS", 1000)
    problem, listing = binding_problem(seed, size=7)
    solution = solve(problem, "ilp", explained=False)
    found_usd = solution.cost_usd if solution.found else float("inf")
    assert found_usd == pytest.approx(listing.optimum(), rel=PROOF_TOLERANCE)


def test_a_stopped_search_keeps_its_tree():
    told = []
    solution = solve(
        limited(120, 25, 1), "ilp", control=JobControl(told.append, lambda: bool(told))
    )
    assert solution.status == Status.FEASIBLE
    assert solution.cost_usd <= told[0].cost_usd


def test_a_limit_that_the_best_tree_meets_changes_nothing_even_with_no_time():
    problem = limited(30, 5, 0)
    best = solve(problem, "ilp")
    loose = problem.adding(PathLimit(None, None, {"max_hops": 25}))
    assert solve(loose, "ilp", 0, start=best.edges).edges == best.edges
    assert solve(loose, "ilp").edges == best.edges


@pytest.mark.parametrize("method", ["ilp", "martin"])
def test_a_priced_out_link_does_not_sink_the_others(method):
    km = plane(7, 1).length_km
    limits = (PathLimit(0, None, {"max_hops": 2}),)
    priced_out = km / 1000
    priced_out[2, 5] = priced_out[5, 2] = 1e13
    forbidden = Problem(CandidateLinks(km, km / 1000), limits, forbid=((2, 5),))
    solution = solve(Problem(CandidateLinks(km, priced_out), limits), method)
    assert (solution.status, solution.edges) == (Status.OPTIMAL, solve(forbidden, "ilp").edges)


@pytest.mark.parametrize("method", ["ilp", "martin", "local-search"])
@pytest.mark.parametrize(("short_by_km", "cost_usd"), [(0, 2), (6e-5, 10), (2e-6, 10)])
def test_a_limit_a_hair_under_a_path_rules_it_out(method, short_by_km, cost_usd):
    links = table(3, {(0, 1): (700.1, 1), (1, 2): (800.2, 1), (0, 2): (1000, 9)})
    problem = Problem(links, (PathLimit(0, 2, {"max_km": 1500.3 - short_by_km}),))
    assert solve(problem, method).cost_usd == cost_usd


def test_the_papers_model_is_ended_when_told():
    solving.solver("martin")
    idle_before = len(paper_ilp._idle_pools)
    solution = solve(limited(30, 6, 0), "martin", control=stopping_after(4))
    assert solution.status == Status.UNKNOWN
    assert len(paper_ilp._idle_pools) == max(idle_before - 1, 0)
    assert solve(limited(5, 1, 0), "martin").status == Status.OPTIMAL


def test_a_method_that_fails_gives_unknown_with_a_note(monkeypatch):
    def run_out_of_memory(*arguments):
        raise MemoryError

    monkeypatch.setattr(solving, "solver", lambda method: run_out_of_memory)
    solution = solve(limited(5, 1, 0), "martin")
    assert (solution.status, "memory" in solution.note) == (Status.UNKNOWN, True)


def test_no_stretch_is_offered_for_a_path_of_no_length():
    links = table(3, {(0, 1): (0, 1), (1, 2): (100, 1), (0, 2): (100, 1)})
    problem = Problem(links, (PathLimit(0, 1, {"max_stretch": 2}),), require=((0, 2), (1, 2)))
    conflict = solve(problem, "ilp").conflict
    assert [remedy.value for remedy in conflict.remedies] == [None, None, None]


def test_the_validator_works_out_stretch_for_itself():
    problem = Problem(plane(4, 0), (PathLimit(0, 3, {"max_stretch": 1.0}),))
    problem.shortest_km[:] = math.inf  # The solvers' own figure is spoilt.
    with pytest.raises(WorkError, match="breaks a limit"):
        validate(problem, ((0, 1), (1, 2), (2, 3)))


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


def test_rebuilding_alone_mends_a_broken_tree_and_reaches_the_optimum():
    for seed in range(10):
        problem, listing = binding_problem(seed)
        search = LocalSearch(arrays_of(problem))
        assert search.cost_usd == math.inf
        search.rebuild(100, JobControl())
        assert search.cost_usd == pytest.approx(listing.optimum())
