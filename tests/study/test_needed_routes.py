"""Routing only what matters must give the tree that routing everything gives."""

from dataclasses import replace

import numpy as np
import pytest

from planner.routing import all_pairs
from planner.scenario.new_study import LIKE_BUILT_CABLES, with_assumptions
from planner.study.blocking import BlockingDesigner
from planner.study.needed_routes import LAZY_METHODS, find_needs
from planner.study.plan import Plan
from planner.support.job_control import JobControl
from planner.trees.problem import CandidateLinks, PathLimit, Problem
from planner.trees.solution import Status
from planner.trees.solve import solve
from tests.studies import OPENING

SIZE = 9


def true_and_bounds(seed):
    """Return a problem whose limits bind, and lower bounds on its links that are up to 30% low."""
    random = np.random.default_rng(seed)

    def symmetric(low, high):
        upper = np.triu(random.uniform(low, high, (SIZE, SIZE)), 1)
        return upper + upper.T

    points = random.uniform(0, 1000, (SIZE, 2))
    length_km = np.linalg.norm(points[:, None] - points, axis=2) * symmetric(1, 1.3)
    links = CandidateLinks(length_km, length_km * symmetric(1, 2))
    limits = (
        PathLimit(0, 1, {"max_km": 1.25 * length_km[0, 1]}),
        PathLimit(2, 3, {"max_stretch": 1.2}),
        PathLimit(4, 5, {"max_hops": 2}),
    )
    bounds = CandidateLinks(length_km * symmetric(0.7, 1), links.cost_usd * symmetric(0.7, 1))
    return Problem(links, limits), bounds


@pytest.mark.parametrize("method", LAZY_METHODS)
@pytest.mark.parametrize("seed", range(25))
def test_lazy_rounds_end_on_the_true_answer(seed, method):
    true, bounds = true_and_bounds(seed)
    routed = np.eye(SIZE, dtype=bool)
    while True:
        known = CandidateLinks(
            np.where(routed, true.candidates.length_km, bounds.length_km),
            np.where(routed, true.candidates.cost_usd, bounds.cost_usd),
        )
        needs = find_needs(replace(true, candidates=known), routed, method, None, 60, JobControl())
        if not needs.pairs:
            break
        for a, b in needs.pairs:
            assert not routed[a, b]
            routed[a, b] = routed[b, a] = True
    expected = solve(true, method, explained=False)
    if needs.met:
        assert needs.solution.edges == expected.edges
        assert needs.solution.partial_edges == expected.partial_edges
        assert not routed.all()
    else:
        assert expected.status == Status.INFEASIBLE


def test_a_real_study_gets_the_same_trees_from_fewer_routes():
    # A latitude limit of its own keeps other tests' routes out of this study's cache.
    scenario = with_assumptions(OPENING, LIKE_BUILT_CABLES).changed(max_latitude=61.5)
    plan = Plan(scenario)
    with BlockingDesigner() as designer:
        lazy = {method: designer.finish(designer.design, plan, method) for method in LAZY_METHODS}
        assert len(plan.route_table.found) < 0.8 * plan.route_table.total
        designer.route_all(plan)
    for method, design in lazy.items():
        eager = solve(plan.problem, method)
        assert (design.status, design.edges) == (eager.status, eager.edges)
        assert design.solution.cost_usd == pytest.approx(eager.cost_usd, rel=1e-12)


def test_a_bound_that_fails_makes_every_pair_be_routed(monkeypatch):
    def too_high(settings, source, targets, control):
        return [all_pairs.LowerBound(5000, 5000)] * len(targets)

    monkeypatch.setattr(all_pairs, "_bound", too_high)
    plan = Plan(OPENING.changed(max_latitude=62.5))
    with BlockingDesigner() as designer:
        design = designer.finish(designer.design, plan, "unconstrained")
    assert plan.routed
    assert design.edges == solve(plan.problem, "unconstrained").edges
