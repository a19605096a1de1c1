"""Each method, and each conflict, against a listing of all trees."""

import math

import pytest

from planner.limit_kinds import LIMIT_KINDS
from planner.network.methods import TREES
from planner.network.solution import PROOF_TOLERANCE, Status
from planner.network.solve import solve
from planner.network.threshold import threshold_of
from planner.support.job_control import JobControl
from tests.trees.listing import SLACK, Listing
from tests.trees.problems import binding_problem, impossible_problem, random_problem

EXACT_METHODS = ("unconstrained", "ilp", "martin")
QUICK_METHODS = ("unconstrained", "prim", "local-search", "ilp")


def judge(problem, listing, method):
    """Solve, and check every claim that the solution makes."""
    solution = solve(problem, method)
    rules = [rule for rule in problem.rules if rule.kind != "limits" or method != "unconstrained"]
    optimum = listing.optimum(rules)
    assert solution.bound_usd <= optimum * (1 + PROOF_TOLERANCE)
    if solution.found:
        tree = listing.number(solution.edges)
        assert listing.meeting(rules)[tree]
        assert solution.cost_usd == pytest.approx(listing.cost[tree], rel=1e-12, abs=0)
        limits_met = [
            listing.meeting([rule])[tree] for rule in problem.rules[: len(problem.limits)]
        ]
        assert [check.met for check in solution.checks] == limits_met
        assert (solution.status == Status.OPTIMAL) == (solution.gap == 0)
    if method in EXACT_METHODS:
        assert solution.status == (Status.INFEASIBLE if optimum == math.inf else Status.OPTIMAL)
    if method == "local-search" and optimum < math.inf:
        assert solution.cost_usd == pytest.approx(optimum)
    return solution


@pytest.mark.parametrize("seed", range(100))
def test_every_quick_method_says_only_what_is_true_of_limits_that_bind(seed):
    problem, listing = binding_problem(seed, size=7 if seed < 20 else 6)
    for method in QUICK_METHODS:
        judge(problem, listing, method)


@pytest.mark.parametrize("seed", range(50))
def test_every_quick_method_says_only_what_is_true_of_any_limits(seed):
    problem = random_problem(seed, most=6)
    for method in QUICK_METHODS:
        judge(problem, Listing(problem), method)


@pytest.mark.parametrize("seed", range(25))
def test_the_papers_model_is_exact(seed):
    judge(*binding_problem(seed, size=5), "martin")
    if seed < 10:
        judge(*impossible_problem(seed, size=5), "martin")


def conflicts():
    """Yield problems that only just have no tree, and some that are far from one."""
    for seed in range(20):
        yield impossible_problem(seed)
    for seed in range(400, 480):
        problem = random_problem(seed, most=6)
        listing = Listing(problem)
        if listing.optimum() == math.inf:
            yield problem, listing


def test_a_conflict_is_minimal_and_its_remedies_least():
    remedies_checked = 0
    for problem, listing in conflicts():
        conflict = judge(problem, listing, "ilp").conflict
        assert conflict.minimal
        assert not listing.meeting(conflict.rules).any()
        assert bool(conflict.cut_off) == (not listing.possible.any())
        for rule in conflict.rules:
            within = listing.meeting([other for other in conflict.rules if other != rule])
            assert within.any()
            if not rule.key:
                continue
            whole = listing.meeting([part for part in every_part(problem) if part != rule])
            remedy = conflict.remedy_for(rule)
            assert (remedy.least, remedy.enough) == (True, whole.any())
            figure = listing.figure(problem.limits[rule.number], rule.key)
            least = figure[whole if remedy.enough else within].min()
            assert least - SLACK <= remedy.value < least + LIMIT_KINDS[rule.key].resolution
            remedies_checked += 1
    assert remedies_checked > 50


@pytest.mark.parametrize("seed", range(30))
def test_a_threshold_is_the_least_value_that_some_tree_meets(seed):
    problem, listing = binding_problem(seed)
    rule, *others = every_part(problem)
    least = listing.figure(problem.limits[0], rule.key)[listing.meeting(others)].min()
    reports = []
    found = threshold_of(problem, TREES, rule, math.inf, JobControl(reports.append))
    assert found.settled
    assert least - SLACK <= found.possible_at < least + LIMIT_KINDS[rule.key].resolution
    assert all(each.impossible_below <= least + SLACK for each in [*reports, found])


def every_part(problem):
    return problem.split_all(problem.rules)
