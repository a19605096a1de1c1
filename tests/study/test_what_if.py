import math
from dataclasses import replace

import numpy as np
import pytest

from planner.results.differences import changes
from planner.scenario import edits
from planner.study import what_if
from planner.support.job_control import JobControl
from planner.trees.solution import Status
from planner.trees.solve import solve
from tests.studies import PAPER_800, planned
from tests.trees.listing import Listing, random_problem


def test_the_papers_staircase_and_adopting_each_step():
    found = what_if.staircase(planned(PAPER_800).problem, 1, 3, 60, JobControl())
    assert found.complete
    figures = [(round(step.length_km, 2), round(step.design.length_km, 2)) for step in found.steps]
    assert figures == [(1106.60, 1416.31), (936.36, 1491.60), (748.80, 1517.80), (727.92, 1806.63)]
    for number, step in enumerate(found.steps):
        adopted = edits.limit_pair(
            PAPER_800, "Annaba", "Marseille", what_if.limit_for(found.steps, number)
        )
        assert solve(planned(adopted).problem, "ilp").edges == step.design.edges


@pytest.mark.parametrize("seed", range(60))
def test_the_staircase_matches_a_listing(seed):
    problem = random_problem(seed)
    problem = replace(problem, limits=problem.limits[:2])
    listing = Listing(problem)
    held = [
        rule
        for rule in problem.rules
        if rule.kind != "limits" or set(problem.limits[rule.number][:2]) != {0, 1}
    ]
    meets, front = listing.meeting(held), []
    for cost, length in sorted(
        zip(listing.cost[meets].round(2), listing.figures["max_km"][meets, 0].round(6))
    ):
        if not front or length < front[-1][1]:
            front.append((cost, length))
    found = what_if.staircase(problem, 0, 1, 60, JobControl())
    assert found.complete
    assert [
        (round(step.design.cost_usd, 2), round(step.length_km, 6)) for step in found.steps
    ] == front


@pytest.mark.parametrize("seed", range(25))
def test_the_price_of_each_limit_matches_a_listing(seed):
    problem = replace(random_problem(seed, 6), forbid=())
    listing = Listing(problem)
    designs = what_if.without_each(problem, 60, JobControl())
    for rule in problem.rules:
        optimum = listing.optimum([other for other in problem.rules if other != rule])
        assert (designs[rule].cost_usd if designs[rule].found else math.inf) == pytest.approx(
            optimum
        )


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
    best, free = (solve(plan.problem, method) for method in ("ilp", "unconstrained"))
    cuts = what_if.cuts(best, plan.paths(best))
    assert [cut.pairs for cut in cuts] == [9, 8, 8, 5, 5]
    assert {cut.edge: cut.separated for cut in cuts}[2, 3] == (3, 4)
    names, change = what_if.delay_change(
        (plan.names, plan.paths(best)), (plan.names, plan.paths(free))
    )
    assert change[names.index("Marseille"), names.index("Annaba")] == pytest.approx(
        (748.80 - 1106.60) * 0.0098
    )
    assert np.allclose(change, change.T)


def test_changes_are_put_in_words():
    after = edits.with_landings(PAPER_800, PAPER_800.landings[:5]).changed(cost_per_km_usd=30_000)
    assert changes(PAPER_800, edits.ease(after, "limits", 0, "max_km", 900)) == [
        "Landing removed: Palma",
        "Marseille – Annaba within 900 km and 2 hops, was 800 km and 2 hops",
        "Cable price: $30,000 per km, was $24,000 per km",
        "5 pairs changed in the table of links",
    ]
