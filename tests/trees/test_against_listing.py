import math

import numpy as np
import pytest

from planner.support.job_control import JobControl
from planner.trees.exact import branch_and_bound
from planner.trees.exact.layered_ilp import solve_layered
from planner.trees.heuristics.levels import layers_of
from planner.trees.problem import PathLimit, Problem
from planner.trees.problem_arrays import arrays_of, spanning_tree
from planner.trees.solution import Status
from planner.trees.solve import solve
from tests.trees.listing import SLACK, Listing, random_problem


def judge(problem, method):
    listing, design = Listing(problem), solve(problem, method)
    rules = [rule for rule in problem.rules if rule.kind != "limits" or method != "unconstrained"]
    optimum = listing.optimum(rules)
    if design.found:
        tree = listing.number(design.edges)
        assert listing.meeting(rules)[tree]
        assert design.cost_usd == pytest.approx(listing.cost[tree])
        assert [check.met for check in design.checks] == [
            listing.meeting([rule])[tree] for rule in problem.rules if rule.kind == "limits"
        ]
        assert design.gap is None or design.cost_usd <= optimum * (1 + design.gap) + 0.01
        assert (design.status == Status.OPTIMAL) == (design.gap == 0)
    if design.status == Status.INFEASIBLE:
        assert optimum == math.inf
    if method in ("unconstrained", "ilp", "martin"):
        assert design.status == (Status.INFEASIBLE if optimum == math.inf else Status.OPTIMAL)
    if method == "local-search" and optimum < math.inf:
        assert design.cost_usd == pytest.approx(optimum)
    return listing, design


@pytest.mark.parametrize("seed", range(150))
def test_every_quick_method_says_only_what_is_true(seed):
    for method in ("unconstrained", "prim", "local-search", "ilp"):
        judge(random_problem(seed), method)


@pytest.mark.parametrize("seed", range(40))
def test_the_papers_model_is_exact(seed):
    judge(random_problem(seed, most=7 if seed < 8 else 5), "martin")


@pytest.mark.parametrize("seed", range(200, 350))
def test_branching_is_exact_with_no_tree_to_start_from(seed):
    problem = random_problem(seed)
    arrays, optimum = arrays_of(problem), Listing(problem).optimum()
    tree = branch_and_bound.new_tree(arrays, np.isfinite(arrays.cost), math.inf)
    if spanning_tree(arrays, arrays.cost) is not None:
        branch_and_bound.explore(arrays, tree, 10**7)
    edges = branch_and_bound.best_edges(tree)
    assert (sum(arrays.cost[edge] for edge in edges) if edges else math.inf) == pytest.approx(
        optimum
    )


INFEASIBLE = [
    seed for seed in range(400, 520) if Listing(random_problem(seed, 6)).optimum() == math.inf
]


@pytest.mark.parametrize("seed", INFEASIBLE)
def test_a_conflict_is_minimal_and_its_remedies_least(seed):
    problem = random_problem(seed, 6)
    listing, design = judge(problem, "ilp")
    rules = design.conflict.rules
    assert design.conflict.minimal
    assert not listing.meeting(rules).any()
    assert bool(design.conflict.cut_off) == (not listing.possible.any())
    for rule in rules:
        within = listing.meeting([other for other in rules if other != rule])
        assert within.any()
        remedy = design.conflict.remedy_for(rule)
        if rule.key:
            whole = listing.meeting(
                [part for each in problem.rules for part in problem.split(each) if part != rule]
            )
            assert (remedy.least, remedy.enough) == (True, whole.any())
            least = listing.figure(problem.limits[rule.number], rule.key)[
                whole if remedy.enough else within
            ].min()
            assert least - SLACK <= remedy.value < least + 0.01


@pytest.mark.parametrize("seed", range(30))
def test_the_layered_model_is_exact(seed):
    base = random_problem(seed + 600)
    problem = Problem(
        base.candidates,
        (PathLimit(seed % 3 or None, None, {"max_hops": 1 + seed % 4 + (seed % 3 == 0)}),),
        base.require[:1],
    )
    arrays, optimum, told = arrays_of(problem), Listing(problem).optimum(), []
    layers = layers_of(arrays)
    if layers is None or spanning_tree(arrays, arrays.cost) is None:
        assert len(arrays.a) == 0 or optimum == math.inf
        return
    solve_layered(
        arrays,
        layers,
        np.isfinite(arrays.cost),
        math.inf,
        JobControl(),
        lambda edges, bound: told.append(bound),
    )
    assert max(told) == pytest.approx(optimum)
