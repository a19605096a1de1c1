"""Designs with units where geometry gives the answer."""

import itertools
import math

import numpy as np
import pytest

from planner.network.solution import Status
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan
from planner.study.with_units import OUT_OF_TIME
from tests.routing.samples import km
from tests.study.branching.samples import (
    MS_PER_KM,
    USD_PER_KM,
    angles_at,
    at,
    designs,
    hops,
    least_km,
    link_km,
    pair,
    path_km,
    path_sums,
    scattered,
    shapes_of_four,
    triangle,
    with_units,
)

RADIUS_KM = 100
TRIANGLE = triangle(RADIUS_KM)
SIDE_KM = km(TRIANGLE[1], TRIANGLE[2])
SAVING_USD = USD_PER_KM * (2 * SIDE_KM - 3 * RADIUS_KM)  # of the star, over two sides
SQUARE = [at(0, 0), at(100, 0), at(100, 100), at(0, 100)]


def test_a_free_unit_lies_at_the_fermat_point():
    corners = [at(0, 0), at(300, 20), at(90, 210)]
    design, _ = designs(with_units(corners))
    (unit,) = design.units
    assert angles_at(unit.position, corners) == pytest.approx([120, 120, 120], abs=1)

    a, b, c = (km(*side) for side in itertools.combinations(corners, 2))
    area = math.sqrt((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)) / 4
    fermat_km = math.sqrt((a**2 + b**2 + c**2) / 2 + 2 * math.sqrt(3) * area)
    assert design.length_km == pytest.approx(fermat_km, rel=2e-4)


def test_a_square_takes_two_units():
    design, plain = designs(with_units(SQUARE))
    assert len(design.units) == 2
    assert design.length_km == pytest.approx(100 * (1 + math.sqrt(3)), rel=2e-4)
    assert plain.length_km == pytest.approx(300, rel=2e-4)


def test_the_design_is_never_called_proven():
    design, _ = designs(with_units(TRIANGLE))
    assert design.status == Status.FEASIBLE
    assert design.gap is None


def test_a_corner_wider_than_120_degrees_needs_no_unit():
    design, plain = designs(with_units([at(-100, 0), at(0, 50), at(100, 0)]))
    assert design.units == []
    assert design.edges == plain.edges


@pytest.mark.parametrize(
    ("unit_usd", "unit_count"), [(0.99 * SAVING_USD, 1), (1.01 * SAVING_USD, 0), (1e12, 0)]
)
def test_a_unit_is_used_only_if_it_saves_its_price(unit_usd, unit_count):
    design, _ = designs(with_units(TRIANGLE, unit_usd))
    assert len(design.units) == unit_count


def test_a_dear_enough_unit_is_never_used_under_limits_that_a_tree_meets():
    scenario = with_units(scattered(7, seed=1), 1e9, limits=[{"a": "P0", "max_stretch": 1.2}])
    design, plain = designs(scenario)
    assert design.units == []
    assert design.cost_usd == pytest.approx(plain.cost_usd)


def test_the_cost_counts_the_allowance_the_ends_ashore_and_the_fixed_cost():
    # The unit costs more than the cable that it saves, and pays only by saving an end.
    prices = {"allowance_percent": 10, "cost_per_end_usd": 50_000, "fixed_cost_usd": 7e6}
    design, _ = designs(with_units(TRIANGLE, 80_000, **prices))
    cable_usd = 1.1 * 3 * RADIUS_KM * USD_PER_KM
    assert design.cost_usd == pytest.approx(cable_usd + 80_000 + 3 * 50_000 + 7e6, abs=20)


@pytest.mark.parametrize(
    "bound",
    [{"max_km": 1.05 * SIDE_KM}, {"max_stretch": 1.05}, {"max_ms": 1.05 * SIDE_KM * MS_PER_KM}],
)
def test_a_limit_pulls_a_unit_off_120_degrees(bound):
    design, _ = designs(with_units(TRIANGLE, limits=[pair(1, 2, **bound)]))
    (unit,) = design.units
    # The limited path is two equal legs over the base, and takes all the length that it may.
    half_angle = math.asin(1 / 1.05)
    rise_km = SIDE_KM / 2 / math.tan(half_angle)
    widest = angles_at(unit.position, TRIANGLE)[-1]
    assert widest == pytest.approx(2 * math.degrees(half_angle), abs=0.5)
    assert path_km(design)[1, 2] <= 1.0501 * SIDE_KM
    assert design.length_km == pytest.approx(1.05 * SIDE_KM + 1.5 * RADIUS_KM - rise_km, rel=5e-4)


def test_a_unit_is_no_hop_and_adds_no_delay():
    limits = [{"max_ms": 2.01 * RADIUS_KM * MS_PER_KM}]
    design, plain = designs(with_units(TRIANGLE, 1e6, limits=limits, hop_delay_ms=5))
    assert plain.status == Status.INFEASIBLE
    assert len(design.units) == 1


@pytest.mark.parametrize("unit_usd", [0, 1e9, 1e12])
def test_a_limit_that_needs_a_unit_is_met_whatever_it_costs(unit_usd):
    corners = [(0, 0), (8, 0), (4, 7)]
    design, plain = designs(with_units(corners, unit_usd, limits=[{"max_hops": 1}]))
    assert plain.status == Status.INFEASIBLE
    (unit,) = design.units
    assert angles_at(unit.position, corners) == pytest.approx([120, 120, 120], abs=1)


def test_dear_units_join_every_pair_in_one_hop():
    design, _ = designs(with_units(scattered(7, seed=2), 1e9, limits=[{"max_hops": 1}]))
    assert len(design.units) == 5
    assert hops(design.edges, 7)[:7, :7].max() == 1


def test_limits_that_leave_a_unit_only_metres_are_met():
    limits = [{"max_km": 2 * RADIUS_KM + 0.02}]
    design, _ = designs(with_units(TRIANGLE, 1e9, limits=limits))
    (unit,) = design.units
    assert km(unit.position, at(0, 0)) < 0.05


def test_finding_nothing_is_not_called_infeasible():
    design, _ = designs(with_units(TRIANGLE, limits=[{"max_km": 1.99 * RADIUS_KM}]))
    assert design.status == Status.UNKNOWN
    assert "does not prove" in design.note


def test_a_required_link_stays_a_direct_cable():
    design, _ = designs(with_units(SQUARE, require=[pair(0, 1)]))
    assert (0, 1) in design.edges
    # The other two corners share a unit with one end of it.
    assert design.length_km == pytest.approx(100 + 100 * math.sqrt(2 + math.sqrt(3)), rel=2e-4)


def test_units_join_landings_whose_direct_links_are_all_forbidden():
    forbid = [pair(a, b) for a, b in itertools.combinations(range(4), 2)]
    design, plain = designs(with_units(SQUARE, 1e9, forbid=forbid))
    assert plain.status == Status.INFEASIBLE
    assert len(design.units) == 2
    assert design.length_km == pytest.approx(100 * (1 + math.sqrt(3)), rel=2e-4)


def test_required_links_that_close_a_ring_leave_no_design():
    design, _ = designs(with_units(SQUARE, require=[pair(0, 1), pair(1, 2), pair(0, 2)]))
    assert not design.found


@pytest.mark.parametrize(
    ("corners", "centre"),
    [(triangle(RADIUS_KM, 180), (180, 0)), ([(0, 88), (120, 88), (-120, 88)], (0, 90))],
)
def test_a_unit_may_lie_on_the_antimeridian_or_the_pole(corners, centre):
    design, _ = designs(with_units(corners))
    (unit,) = design.units
    assert km(unit.position, centre) < 1
    assert abs(unit.position[0]) <= 180


@pytest.mark.parametrize("count", [1, 2])
def test_too_few_landings_for_a_unit_give_the_plain_tree(count):
    design, plain = designs(with_units(TRIANGLE[:count]))
    assert design.edges == plain.edges


def test_landings_at_one_place_are_joined():
    design, _ = designs(with_units([*TRIANGLE, TRIANGLE[0]], 1000))
    assert design.length_km == pytest.approx(3 * RADIUS_KM, rel=2e-4)


@pytest.mark.parametrize("seed", range(3))
def test_the_design_is_as_cheap_as_the_best_of_every_shape(seed):
    landings = scattered(4, seed)
    max_km = {(a, b): 1.08 * km(landings[a], landings[b]) for a, b in [(0, 1), (0, 2), (2, 3)]}
    unit_km = 10
    best_km = min(
        least_km(landings, edges, max_km) + unit_km * (len(edges) - 3) for edges in shapes_of_four()
    )
    limits = [pair(*ends, max_km=bound) for ends, bound in max_km.items()]
    design, _ = designs(with_units(landings, unit_km * USD_PER_KM, limits=limits))
    assert design.cost_usd == pytest.approx(best_km * USD_PER_KM, rel=1e-3)


@pytest.mark.parametrize(("seed", "unit_usd"), [(0, 0), (1, 1e7), (2, 1e9)])
def test_a_design_planted_within_the_limits_is_matched(seed, unit_usd):
    count = 5
    landings = scattered(count, seed)
    planted, _ = designs(with_units(landings, limits=[{"max_hops": 1}]))
    nodes = np.array([node.position for node in planted.nodes])
    nodes[count:] += np.random.default_rng(seed).normal(0, 0.3, nodes[count:].shape)
    planted_km = link_km(nodes, planted.edges)
    max_km = 1.001 * path_sums(planted.edges, planted_km)[:count, :count]
    pairs = itertools.combinations(range(count), 2)
    limits = [pair(a, b, max_km=max_km[a, b]) for a, b in pairs]

    design, _ = designs(with_units(landings, unit_usd, limits=limits))
    assert (path_km(design)[:count, :count] <= max_km + 1e-6).all()
    assert design.cost_usd <= USD_PER_KM * planted_km.sum() + unit_usd * len(planted.units)


@pytest.mark.parametrize(("time_limit_s", "note"), [(1e-9, OUT_OF_TIME), (60, "")])
def test_a_search_says_whether_it_ran_out_of_time(time_limit_s, note):
    with BlockingDesigner(time_limit_s) as designer:
        design = designer.finish(designer.design, Plan(with_units(triangle(100))), "branching")
    assert design.found
    assert design.note == note
