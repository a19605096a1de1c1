import math
from dataclasses import replace

import numpy as np
import pytest

from planner.network import trade_offs
from planner.network.methods import TREES
from planner.network.paths import Network
from planner.network.problem import Rule
from planner.network.solution import Status
from planner.network.solve import solve
from planner.results.differences import changes
from planner.scenario import edits
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan
from planner.study.what_if import paths
from planner.study.what_if.latency import price_of_latency
from planner.study.what_if.prices import price_of_rules
from planner.support.job_control import JobControl
from tests.studies import PAPER_800, planned
from tests.trees.listing import Listing
from tests.trees.problems import binding_problem, random_problem


def asked(question, scenario, *arguments):
    with BlockingDesigner() as designer:
        results = designer.finish(designer.results, Plan(scenario))
        return designer.finish(question, designer, results, *arguments)


def test_the_papers_staircase_and_adopting_each_step():
    found = asked(price_of_latency, PAPER_800, (1, 3), 60)
    assert found.complete
    figures = [(round(found.figure_in(step), 2), round(step.length_km, 2)) for step in found.steps]
    assert figures == [(1106.60, 1416.31), (936.36, 1491.60), (748.80, 1517.80), (727.92, 1806.63)]
    for number, step in enumerate(found.steps):
        assert solve(planned(found.adopted(PAPER_800, number)).problem, "ilp").edges == step.edges


@pytest.mark.parametrize(("key", "figure"), [("max_km", "length_km"), ("max_ms", "delay_ms")])
@pytest.mark.parametrize("seed", range(25))
def test_the_staircase_matches_a_listing(seed, key, figure):
    problem = random_problem(seed, most=6)
    problem = replace(problem, limits=problem.limits[:1])
    listing = Listing(problem)
    on_the_pair = {problem.limits[0].a, problem.limits[0].b} == {0, 1}
    meets = listing.meeting(problem.rules[1:] if on_the_pair else None)
    values = listing.figures[key][meets, listing.column(0, 1)].round(7)
    front = []
    for cost, value in sorted(zip(listing.cost[meets], values)):
        if front and value >= front[-1][1]:
            continue
        while front and cost <= front[-1][0] * (1 + 1e-9):
            front.pop()
        front.append((cost, value))

    others = replace(problem, limits=()) if on_the_pair else problem
    found = trade_offs.pareto_front(others, TREES, (0, 1), key, 60, JobControl())
    assert found.complete
    steps = [
        (step.cost_usd, getattr(Network.of(problem, step.edges).path(0, 1), figure))
        for step in found.solutions
    ]
    assert np.ravel(steps) == pytest.approx(np.ravel(front))


@pytest.mark.parametrize("seed", range(20))
def test_the_price_of_each_rule_matches_a_listing(seed):
    problem, _ = binding_problem(seed)
    solutions = trade_offs.without_each(problem, TREES, 60, JobControl())
    for rule in problem.rules:
        optimum = Listing(problem.keeping(set(problem.rules) - {rule})).optimum()
        solution = solutions[rule]
        assert (solution.cost_usd if solution.found else math.inf) == pytest.approx(optimum)


def test_dropping_a_ban_can_cost_money():
    costs_usd = {"AB": 9e6, "AC": 1e6, "BC": 1e6}
    scenario = PAPER_800.changed(
        landings=[{"name": name} for name in "ABC"],
        links=[
            {"a": a, "b": b, "length_km": 100, "cost_usd": usd} for (a, b), usd in costs_usd.items()
        ],
        limits=[{"a": "A", "b": "B", "max_stretch": 1.2}],
        forbid=[{"a": "A", "b": "B"}],
    )
    assert asked(price_of_rules, scenario, 60)[Rule("forbid", 0)][:2] == (-8e6, True)


def test_a_step_that_replaces_an_unproven_one_is_not_called_proven(monkeypatch):
    def dear_at_first(problem, *arguments, **options):
        design = solve(problem, *arguments, **options)
        return design if problem.limits else replace(design, cost_usd=36e6).with_bound(30e6)

    monkeypatch.setattr(trade_offs, "solve", dear_at_first)
    found = asked(price_of_latency, PAPER_800, (1, 3), 60)
    assert [(round(found.figure_in(step)), step.status, step.gap) for step in found.steps] == [
        (936, Status.FEASIBLE, pytest.approx(1491.60 * 24_000 / 30e6 - 1)),
        (749, Status.OPTIMAL, 0),
        (728, Status.OPTIMAL, 0),
    ]


def test_cuts_and_delays_on_a_known_tree():
    plan = planned(PAPER_800)  # Palma – Barcelona – Marseille – Alghero – Annaba – Algiers
    best, free = (plan.design(solve(plan.problem, each)) for each in ("ilp", "unconstrained"))
    cuts = paths.cuts(best)
    assert [cut.pairs for cut in cuts] == [9, 8, 8, 5, 5]
    assert {cut.cables[0].edge: cut.separated for cut in cuts}[2, 3] == (3, 4)
    names, change = paths.delay_change(best, free)
    assert change[names.index("Marseille"), names.index("Annaba")] == pytest.approx(
        (748.80 - 1106.60) * 0.0098
    )
    assert np.allclose(change, change.T)


def test_changes_are_put_in_words():
    after = edits.with_landings(PAPER_800, PAPER_800.landings[:5]).changed(cost_per_km_usd=30_000)
    assert changes(PAPER_800, edits.ease(after, "limits", 0, "max_km", 900)) == [
        "Landing removed: Palma",
        "Marseille – Annaba within 900 km and 2 hops, was 800 km and 2 hops",
        "5 pairs changed in the table of links",
        "Cable, laid: $30,000 per km, was $24,000 per km",
    ]
