import math
from dataclasses import replace

import numpy as np
import pytest

from planner.network.problem import PathLimit, Problem, Rule
from planner.network.solution import Status
from planner.network.solve import solve
from planner.network.validate import paths_in
from planner.results.differences import changes
from planner.scenario import edits
from planner.study import what_if
from planner.support.job_control import JobControl
from tests.studies import PAPER_800, planned
from tests.trees.listing import Listing
from tests.trees.problems import binding_problem, random_problem, table


def test_the_papers_staircase_and_adopting_each_step():
    found = what_if.staircase(planned(PAPER_800).problem, 1, 3, 60, JobControl())
    assert found.complete
    figures = [(round(step.length_km, 2), round(step.design.length_km, 2)) for step in found.steps]
    assert figures == [(1106.60, 1416.31), (936.36, 1491.60), (748.80, 1517.80), (727.92, 1806.63)]
    for step in found.steps:
        adopted = edits.limit_pair(PAPER_800, "Annaba", "Marseille", step.length_km)
        assert solve(planned(adopted).problem, "ilp").edges == step.design.edges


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

    found = what_if.staircase(problem, 0, 1, 60, JobControl(), key=key)
    assert found.complete
    steps = [(step.design.cost_usd, getattr(step, figure)) for step in found.steps]
    assert np.ravel(steps) == pytest.approx(np.ravel(front))


@pytest.mark.parametrize("seed", range(20))
def test_the_price_of_each_rule_matches_a_listing(seed):
    problem, _ = binding_problem(seed)
    solutions = what_if.without_each(problem, 60, JobControl())
    for rule in problem.rules:
        optimum = Listing(problem.keeping(set(problem.rules) - {rule})).optimum()
        solution = solutions[rule]
        assert (solution.cost_usd if solution.found else math.inf) == pytest.approx(optimum)


def test_dropping_a_ban_can_cost_money():
    links = table(3, {(0, 1): (100, 9e6), (0, 2): (100, 1e6), (1, 2): (100, 1e6)})
    problem = Problem(links, (PathLimit(0, 1, {"max_stretch": 1.2}),), forbid=((0, 1),))
    without_ban = what_if.without_each(problem, 60, JobControl())[Rule("forbid", 0)]
    assert what_if.price_of(solve(problem, "ilp"), without_ban) == (-8e6, True)


def test_a_step_that_replaces_an_unproven_one_is_not_called_proven(monkeypatch):
    def dear_at_first(problem, *arguments, **options):
        design = solve(problem, *arguments, **options)
        return design if problem.limits else replace(design, cost_usd=36e6).with_bound(30e6)

    monkeypatch.setattr(what_if, "solve", dear_at_first)
    steps = what_if.staircase(planned(PAPER_800).problem, 1, 3, 60, JobControl()).steps
    assert [(round(step.length_km), step.design.status, step.design.gap) for step in steps] == [
        (936, Status.FEASIBLE, pytest.approx(1491.60 * 24_000 / 30e6 - 1)),
        (749, Status.OPTIMAL, 0),
        (728, Status.OPTIMAL, 0),
    ]


def test_cuts_and_delays_on_a_known_tree():
    plan = planned(PAPER_800)  # Palma – Barcelona – Marseille – Alghero – Annaba – Algiers
    best = solve(plan.problem, "ilp")
    best_paths = paths_in(plan.problem, best.edges)
    free_paths = paths_in(plan.problem, solve(plan.problem, "unconstrained").edges)
    cuts = what_if.cuts(best, best_paths)
    assert [cut.pairs for cut in cuts] == [9, 8, 8, 5, 5]
    assert {cut.edge: cut.separated for cut in cuts}[2, 3] == (3, 4)
    names, change = what_if.delay_change((plan.names, best_paths), (plan.names, free_paths))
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
