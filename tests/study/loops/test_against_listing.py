import math
import random

import pytest

from planner.limit_kinds import LIMIT_KINDS
from planner.network.solution import Status
from planner.scenario import edits
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan
from planner.study.what_if import conflicts
from planner.study.what_if.latency import price_of_latency
from planner.study.what_if.prices import price_of_rules
from tests.mesh.listing import all_paths
from tests.studies import solved
from tests.study.loops.listing import StudyListing, cheapest_total, is_possible, small_study

STUDIES = [small_study(seed) for seed in range(120)]


def design_by(method, scenario):
    with BlockingDesigner() as designer:
        return designer.finish(designer.design, Plan(scenario), method)


def asked(question, scenario, *arguments):
    with BlockingDesigner() as designer:
        results = designer.finish(designer.results, Plan(scenario))
        return designer.finish(question, designer, results, *arguments)


def assert_checked_as_listed(listing, design):
    chosen = listing.chosen(design)
    assert design.cost_usd == pytest.approx(listing.total(listing.problem.cost_of(chosen)))
    assert [check.met for check in design.checks] == [
        listing.meets(needs, chosen) for needs in listing.needs
    ]


@pytest.mark.parametrize("method", ["mesh", "unconstrained"])
def test_the_design_is_the_cheapest_of_all_networks(method):
    for scenario in STUDIES:
        design = design_by(method, scenario)
        cheapest = cheapest_total(scenario if method == "mesh" else scenario.changed(limits=()))
        assert design.status == (Status.OPTIMAL if cheapest < math.inf else Status.INFEASIBLE)
        if design.found:
            assert design.cost_usd == pytest.approx(cheapest)
            assert_checked_as_listed(StudyListing(scenario), design)
            free = {at for at, each in enumerate(scenario.existing) if each.cost_usd is None}
            assert free <= set(design.solution.existing)
            assert design.length_km == sum(cable.length_km for cable in design.new_cables)


@pytest.mark.parametrize("method", ["ilp", "prim", "local-search"])
def test_a_tree_method_claims_no_more_than_the_listing_of_trees_shows(method):
    seen = set()
    for scenario in STUDIES:
        listing = StudyListing(scenario)
        whole = [
            needs for needs, limit in zip(listing.needs, scenario.limits) if not limit.after_cut
        ]
        trees = [tree for tree in listing.trees() if all(listing.meets(n, tree) for n in whole)]
        cheapest = min(map(listing.problem.cost_of, trees), default=math.inf)
        design = design_by(method, scenario)
        seen.add(design.status)
        assert "failed" not in design.note and "not shown" not in design.note
        assert design.solution.bound_usd <= cheapest * (1 + 1e-9)
        if design.found:
            assert listing.chosen(design) in trees
            assert_checked_as_listed(listing, design)
    assert {Status.OPTIMAL, Status.FEASIBLE} <= seen


def test_a_remedy_is_enough_just_when_it_says_so_and_no_less_would_be():
    values = 0
    for scenario in map(small_study, range(300)):
        if is_possible(scenario):
            continue
        conflict = design_by("mesh", scenario).conflict
        assert conflict.minimal and (conflict.rules or conflict.cut_off)
        priced = asked(conflicts.eased, scenario)
        for rule in conflict.rules:
            remedy = conflict.remedy_for(rule)
            assert is_possible(edits.ease(scenario, *rule, remedy.value)) == remedy.enough
            if not remedy.enough:
                continue
            advised = edits.ease(scenario, *rule, conflicts.easing(remedy))
            assert priced[rule].cost_usd == pytest.approx(cheapest_total(advised))
            if remedy.value:
                values += 1
                less = remedy.value - LIMIT_KINDS[rule.key].resolution
                assert not is_possible(edits.ease(scenario, *rule, less))
    assert values > 15


def test_a_threshold_is_the_least_value_that_has_a_network():
    seen = set()
    for scenario in STUDIES[:60]:
        plan = Plan(scenario)
        for rule in plan.problem.split_all(plan.problem.rules):
            if not rule.key:
                continue
            with BlockingDesigner() as designer:
                found = designer.finish(conflicts.threshold, designer, plan, rule)
            assert found.settled
            seen.add(found.possible_at is None)
            if found.possible_at is None:
                assert not is_possible(edits.ease(scenario, *rule, 10**6))
                continue
            assert is_possible(edits.ease(scenario, *rule, found.possible_at))
            less = found.possible_at - LIMIT_KINDS[rule.key].resolution
            assert less < 1 or not is_possible(edits.ease(scenario, *rule, less))
    assert seen == {True, False}


def test_the_price_of_each_rule_is_what_dropping_it_saves():
    for scenario in filter(is_possible, STUDIES[:50]):
        cheapest = cheapest_total(scenario)
        for rule, price in asked(price_of_rules, scenario, 60).items():
            without = cheapest_total(edits.drop_entry(scenario, rule.kind, rule.number))
            assert price[:2] == (pytest.approx(cheapest - without), True)


def listed_staircase(scenario):
    """Return the cost and the delay of each step from A to B, the cheapest first."""
    listing = StudyListing(scenario)
    paths = all_paths(listing.problem, listing.allowed, 0, 1, outside=False)
    delays_ms = {0.0098 * km + scenario.hop_delay_ms * (hops - 1) for _, km, hops in paths}
    steps = []
    for delay_ms in sorted(delays_ms):
        cost_usd = cheapest_total(edits.limit_pair(scenario, "A", "B", delay_ms, "max_ms"))
        if not steps or cost_usd < steps[0][0]:
            steps.insert(0, (cost_usd, delay_ms))
    return steps


def test_the_staircase_has_every_step_and_each_can_be_adopted():
    by_gateways_alone = 0
    for scenario in filter(is_possible, STUDIES[:60]):
        scenario = edits.limit_pair(scenario, "A", "B", None)
        by_gateways_alone += solved(scenario).best.path(0, 1) is None
        found = asked(price_of_latency, scenario, (0, 1), 60)
        assert found.complete
        steps = [(step.cost_usd, found.figure_in(step)) for step in found.steps]
        assert steps == [pytest.approx(step) for step in listed_staircase(scenario)]
        for number, step in enumerate(found.steps):
            adopted = design_by("mesh", found.adopted(scenario, number))
            assert adopted.cost_usd == pytest.approx(step.cost_usd)
    assert by_gateways_alone > 3


def test_any_design_of_ones_own_is_priced_and_judged_as_listed():
    chance = random.Random(0)
    seen = set()
    for scenario in STUDIES:
        drawn = [link for link in scenario.links if chance.random() < 0.75]
        own = {"links": [{"a": link.b, "b": link.a} for link in drawn]}
        design = design_by("own", scenario.changed(own_design=own))
        listing = StudyListing(scenario)
        assert len(design.new_cables) == len(drawn)
        chosen = listing.chosen(design)
        keeps_rules = chosen <= set(listing.allowed) and all(
            pair.ends in {link.ends for link in drawn} for pair in scenario.require
        )
        if chosen <= set(listing.allowed):
            assert_checked_as_listed(listing, design)
        is_sound = keeps_rules and listing.is_design(chosen)
        assert design.status == (Status.FEASIBLE if is_sound else Status.BREAKS)
        seen.add(is_sound)
    assert seen == {True, False}
