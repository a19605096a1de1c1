"""Routing only what matters must give the tree that routing everything gives."""

from dataclasses import replace

import numpy as np
import pytest

from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.solution import Status
from planner.network.solve import solve
from planner.scenario.model import checked
from planner.scenario.new_study import LIKE_BUILT_CABLES, with_assumptions
from planner.scenario.route_settings import BUILT_ROUTING
from planner.study import links as network
from planner.study.blocking import BlockingDesigner
from planner.study.needed_routes import LAZY_METHODS, find_needed_routes
from planner.study.plan import Plan
from planner.study.what_if.conflicts import shortest_would_do
from planner.support.job_control import JobControl
from tests.routing.samples import ring, study, zone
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
        needs = find_needed_routes(
            replace(true, candidates=known), routed, method, None, 60, JobControl()
        )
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


def cold_and_full(scenario, folder, monkeypatch):
    """Return the cheapest design from an empty cache, and then from one that has every route."""
    designs = []
    for name in ("cold", "full"):
        monkeypatch.setenv("LANDFALL_CACHE", str(folder / name))
        network._link_tables.clear()
        plan = Plan(scenario)
        with BlockingDesigner() as designer:
            if name == "full":
                designer.route_all(plan)
            designs.append(designer.finish(designer.design, plan, "ilp"))
        assert plan.routed == (name == "full")
    return designs


def platforms(seed):
    """Return a tight cluster of landings in shallow water, and a few further off."""
    random = np.random.default_rng(seed)
    return [*random.normal((3, 55), 0.06, (4, 2)), *random.uniform((1, 54), (6, 57), (4, 2))]


@pytest.mark.parametrize(
    ("positions", "keys"),
    [
        *((platforms(seed), BUILT_ROUTING) for seed in range(3)),
        # Long shortest routes round land, which searches from their two ends find differently.
        ([(-9, 45), (3, 39), (-16, 20), (19, 35), (3, 56), (-30, 38), (20, 58), (-5, 3)], {}),
    ],
)
def test_a_cold_cache_and_a_full_one_give_one_answer(positions, keys, tmp_path, monkeypatch):
    cold, full = cold_and_full(checked(study(*positions, **keys)), tmp_path, monkeypatch)
    assert cold.proven
    assert full.proven
    assert (cold.edges, cold.cost_usd) == (full.edges, full.cost_usd)


OPEN_WATER = [(3 + 0.5 * number, 38 + number % 3) for number in range(8)]


@pytest.mark.parametrize("method", ["ilp", "prim", "local-search", "branching"])
def test_a_landing_on_another_sea_is_named_with_nothing_routed(method):
    caspian = (51, 42)
    keys = {"coast": {"open_lakes": True}, "branching_units": {"cost_usd": 1}}
    plan = Plan(checked(study(*OPEN_WATER, caspian, **keys)))
    with BlockingDesigner() as designer:
        results = designer.finish(designer.results, plan, [method])
    assert results.baseline.conflict.cut_off == (8,)
    assert not results.designs[method].found
    assert not plan.route_table.found


def test_shortest_routes_are_not_sought_for_a_landing_on_another_sea():
    ontario = (-77.6, 43.5)
    plan = Plan(checked(study(*OPEN_WATER, ontario, routing="risk", coast={"open_lakes": True})))
    with BlockingDesigner() as designer:
        assert designer.finish(designer.design, plan, "ilp").conflict.cut_off == (8,)
        designer.route = lambda *_: pytest.fail("No route can help.")
        assert designer.finish(shortest_would_do, designer, plan) is None


def test_a_landing_inside_a_thin_wall_is_named_without_routing_every_pair():
    wall = zone(ring(6.9, 40.9, 7.1, 41.1), ring(6.91, 40.91, 7.09, 41.09))
    plan = Plan(checked(study(*OPEN_WATER, (7, 41), zones=[wall])))
    with BlockingDesigner() as designer:
        design = designer.finish(designer.design, plan, "ilp")
    assert design.conflict.cut_off == (8,)
    assert len(plan.route_table.found) < 0.7 * plan.route_table.total
