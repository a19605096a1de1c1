"""Branching units in networks with loops."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from planner.network.solution import Status
from planner.study import with_units as method
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan
from planner.study.what_if.latency import price_of_latency
from planner.support.job_control import JobControl
from tests.routing.samples import km
from tests.studies import PAPER_SEABED, solved
from tests.study.branching.samples import at, pair, scattered, triangle, with_units

EVERYONE = {"after_cut": True}


def designs(scenario):
    """Return the designs with units and without, once the first is seen to be sound."""
    results = solved(scenario)
    design, plain = results.with_units, results.without_units
    assert design.found == plain.found, design.note
    if design.found:
        assert design.cost_usd <= plain.cost_usd * (1 + 1e-12)
        assert_sound(scenario, design)
    return design, plain


def assert_sound(scenario, design):
    """Judge limits on length, or with no bounds, by a plain search after every cut."""
    number = {name: at for at, name in enumerate(design.names)}
    count = len(scenario.landings)
    assert (np.bincount(np.ravel(design.edges).astype(int))[count:] == 3).all()
    for cable in design.new_cables:
        ends = [design.nodes[end].position for end in cable.edge]
        assert np.ravel([cable.route.bends[0], cable.route.bends[-1]]) == pytest.approx(
            np.ravel(ends)
        )
    for cut in [None, *design.cables]:
        steps = np.full((len(number),) * 2, np.inf)
        for cable in set(design.cables) - {cut}:
            steps[cable.edge] = min(steps[cable.edge], cable.length_km)
        for edge in itertools.combinations(design.problem.gateways, 2):
            steps[edge] = min(steps[edge], 1e9)
        apart_km = shortest_path(csgraph_from_dense(steps, np.inf), directed=False)[:count, :count]
        assert cut or np.isfinite(apart_km).all()
        for limit in scenario.limits:
            if limit.after_cut or not cut:
                limited_km = apart_km[number[limit.a], number[limit.b]] if limit.a else apart_km
                assert np.max(limited_km) <= (limit.max_km or 1e15) + 1e-6


def test_a_unit_joins_three_landings_that_a_free_cable_leaves_apart():
    corners = triangle(200)
    design, _ = designs(with_units([*corners, at(0, 900)], existing=[pair(0, 3)]))
    (unit,) = design.units
    assert km(unit.position, at(0, 0)) < 15
    assert design.length_km == pytest.approx(600, rel=1e-3)
    assert (design.status, design.gap, len(design.cables)) == (Status.FEASIBLE, None, 4)


def test_a_ring_takes_a_spur_only_to_a_landing_that_is_not_protected():
    places = [at(-300, 0), at(300, 0), at(0, 400)]
    spur, ring = designs(with_units(places, limits=[pair(0, 1, after_cut=True)]))
    assert len(spur.units) == 1
    assert spur.cost_usd < ring.cost_usd
    assert not designs(with_units(places, limits=[EVERYONE]))[0].units


def test_a_limit_after_a_cut_pulls_the_unit_from_its_cheapest_place():
    places = [at(-300, 0), at(300, 0), at(0, 400)]
    keys = {"existing": [pair(0, 1)]}
    free, _ = designs(with_units(places, limits=[pair(0, 1, after_cut=True)], **keys))
    held, plain = designs(
        with_units(places, limits=[pair(0, 1, max_km=640, after_cut=True)], **keys)
    )
    assert free.checks[0].length_km > 680
    # The trunk may bend until it is 640 km long, and the branch runs on from there.
    assert held.length_km == pytest.approx(640 + 400 - math.sqrt(320**2 - 300**2), rel=0.02)
    assert held.cost_usd < plain.cost_usd


def test_allowing_loops_keeps_the_tree_whose_unit_saves_one():
    scenario = with_units(scattered(4, 1), limits=[{"max_hops": 1}])
    design, plain = designs(scenario.changed(loops=True))
    assert (plain.noun, design.noun) == ("network", "tree")
    assert design.cost_usd <= solved(scenario).best.cost_usd * 1.001


def seeded_study(seed):
    chance = random.Random(seed)
    places = scattered(7, seed % 2)
    pairs = chance.sample(list(itertools.combinations(range(7), 2)), 5)
    (a, b), protected, free, leased, required = pairs
    scenario = with_units(
        places,
        unit_usd=chance.choice([0, 5000]),
        cost_per_end_usd=chance.choice([0, 20_000]),
        allowance_percent=chance.choice([0, 9]),
        limits=[
            pair(a, b, max_km=2.5 * km(places[a], places[b]) + 200, after_cut=True),
            chance.choice([EVERYONE, pair(*protected, after_cut=True)]),
        ],
        existing=[pair(*free), pair(*leased, cost_usd=50_000)][: chance.randint(0, 2)],
        require=[pair(*required)][: chance.randint(0, 1)],
    )
    gateways = chance.sample(scenario.names, chance.choice([0, 2]))
    landings = [{**dict(each), "gateway": each.name in gateways} for each in scenario.landings]
    return scenario.changed(landings=landings)


def test_units_keep_every_limit_after_each_cut_and_lie_in_the_same_places_each_time():
    found = [designs(seeded_study(seed))[0] for seed in range(10)]
    assert sum(bool(design.units) for design in found) >= 4
    most = max(range(10), key=lambda seed: len(found[seed].units))
    again, _ = designs(seeded_study(most))
    assert (again.nodes, again.edges) == (found[most].nodes, found[most].edges)


def test_a_search_that_is_stopped_at_any_point_has_a_design():
    scenario = with_units(
        scattered(7, 3), limits=[pair(0, 1, after_cut=True)], cost_per_end_usd=1e4
    )
    results = solved(scenario)
    plan, plain = results.plan, results.without_units
    costs_usd = []
    for looks in [0, 30, 100, 200, 400, math.inf]:
        count = itertools.count()
        control = JobControl(stopped=lambda count=count, looks=looks: next(count) >= looks)
        found = method.search(scenario, None, plan.problem, {}, plain.solution, None, 60, control)
        assert_sound(scenario, design := method.design_of(plan, found))
        costs_usd.append(design.cost_usd)
    assert costs_usd == sorted(costs_usd, reverse=True)
    assert plain.cost_usd == costs_usd[0] > costs_usd[-1] == results.best.cost_usd


def test_one_designer_goes_from_a_network_to_a_tree_and_back():
    tree = with_units(scattered(5, 2))
    built_on = tree.changed(existing=[pair(0, 1), pair(2, 3)])
    studies = [built_on, built_on.changed(existing=[pair(2, 3)]), tree, built_on]
    with BlockingDesigner() as designer:
        for scenario in studies:
            design = designer.finish(designer.results, Plan(scenario)).with_units
            assert design.cost_usd == solved(scenario).with_units.cost_usd


def test_a_pair_that_only_gateways_join_has_a_staircase_with_units():
    scenario = with_units([*triangle(200), at(0, 2000)])
    landings = [{**dict(each), "gateway": each.name in ("P0", "P3")} for each in scenario.landings]
    with BlockingDesigner() as designer:
        results = designer.finish(designer.results, Plan(scenario.changed(landings=landings)))
        found = designer.finish(price_of_latency, designer, results, (1, 3), 60)
    assert results.best.units and results.best.path(1, 3) is None
    assert found.with_units
    assert all(found.figure_in(design) > 0 for design in found.designs)


def test_at_sea_with_a_landing_that_only_an_existing_cable_reaches():
    scenario = PAPER_SEABED.changed(
        landings=[*PAPER_SEABED.landings, {"name": "Paris", "lat": 48.857, "lon": 2.352}],
        existing=[{"a": "Paris", "b": "Marseille", "length_km": 800}],
        limits=[{"a": "Marseille", "b": "Annaba", "after_cut": True}],
        branching_units={"cost_usd": 100_000},
        cost_per_end_usd=500_000,
    )
    design, plain = designs(scenario)
    assert design.units
    assert design.cost_usd < plain.cost_usd
