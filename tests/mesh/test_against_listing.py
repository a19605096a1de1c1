import math
import random
from dataclasses import replace

import pytest

from benchmarks.mesh import checks_of
from planner.limit_kinds import LIMIT_KINDS
from planner.mesh import heuristic
from planner.mesh.conflict import has_design
from planner.mesh.solve import solve
from planner.network.solution import Status
from tests.mesh.listing import Listing, small_problem

BATCHES = range(4)


def problems(batch, size):
    return [small_problem(seed) for seed in range(1000 * batch, 1000 * batch + size)]


def assert_cheapest(problem):
    listing = Listing(problem)
    cheapest = listing.cheapest()
    result = solve(problem, explained=False)
    assert has_design(problem) == (cheapest < math.inf)
    if cheapest == math.inf:
        assert result.status == Status.INFEASIBLE
        return
    assert result.status == Status.OPTIMAL
    assert result.cost_usd == pytest.approx(cheapest, rel=1e-9, abs=0)
    assert listing.is_design(result.cables)
    assert listing.fixed <= set(result.cables) <= set(listing.allowed)


@pytest.mark.parametrize("batch", BATCHES)
def test_the_design_is_the_cheapest_of_all_networks(batch):
    for problem in problems(batch, 60):
        assert_cheapest(problem)


@pytest.mark.parametrize("batch", BATCHES)
def test_the_proof_needs_no_help_from_the_heuristic(batch, monkeypatch):
    """A good first design would hide a row that is false, or a branch that is lost."""
    solve(small_problem(0))
    monkeypatch.setattr(heuristic.Heuristic, "improve", lambda *_: None)
    monkeypatch.setattr(heuristic, "_thin", lambda arrays, built, cables, targets: len(cables))
    for problem in problems(batch + 10, 60):
        cheapest = Listing(problem).cheapest()
        result = solve(problem, explained=False, start=range(len(problem.cables)))
        assert result.bound_usd == pytest.approx(cheapest)
        assert not result.found or result.cost_usd == pytest.approx(cheapest)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_the_proof_holds_at_any_scale_and_beside_a_priced_out_cable(scale):
    for problem in problems(20, 30):
        cables = [cable._replace(cost_usd=cable.cost_usd * scale) for cable in problem.cables]
        cables[0] = cables[0]._replace(cost_usd=1e15 * scale)
        assert_cheapest(replace(problem, cables=tuple(cables)))


def test_the_validator_judges_any_cables_as_the_listing_does():
    chance = random.Random(0)
    for problem in problems(30, 120):
        listing = Listing(replace(problem, hazards=()))
        chosen = [n for n in listing.allowed if chance.random() < 0.7]
        checks = checks_of(problem, chosen)
        for needs, found in zip([listing.joined, *listing.needs], checks, strict=True):
            assert found.met == listing.meets(needs, set(chosen))


def keeping(problem, rules):
    limits = []
    for number, limit in enumerate(problem.limits):
        if keys := [rule.key for rule in rules if rule[:2] == ("limits", number)]:
            limits.append(limit._replace(bounds={key: limit.bounds[key] for key in keys if key}))
    forbid = [problem.forbid[rule.number] for rule in rules if rule.kind == "forbid"]
    return replace(problem, limits=limits, forbid=forbid, base_km=problem.stretch_base_km)


def eased(problem, rule, value):
    limits = list(problem.limits)
    limit = limits[rule.number]
    limits[rule.number] = limit._replace(bounds=limit.bounds | {rule.key: value})
    return replace(problem, limits=limits)


def is_possible(problem):
    listing = Listing(problem)
    return listing.is_design(listing.allowed)


def test_a_conflict_is_minimal_and_its_values_are_the_least_that_end_it():
    values = 0
    for problem in problems(40, 250):
        if has_design(problem):
            continue
        conflict = solve(problem).conflict
        assert conflict.minimal
        assert not is_possible(keeping(problem, conflict.rules))
        for rule in conflict.rules:
            assert is_possible(keeping(problem, set(conflict.rules) - {rule}))
            remedy = conflict.remedy_for(rule)
            if remedy.value is None:
                continue
            values += 1
            at = eased(problem, rule, remedy.value)
            below = eased(problem, rule, remedy.value - LIMIT_KINDS[rule.key].resolution)
            assert is_possible(at) == remedy.enough
            if not remedy.enough:
                at, below = keeping(at, conflict.rules), keeping(below, conflict.rules)
            assert is_possible(at)
            assert not is_possible(below)
    assert values > 20
