import math

import pytest

import planner
from planner.network.solution import Status
from planner.results.verdict import verdict
from planner.scenario import edits
from planner.study.sea.weak_spots import as_hazard, weak_spots
from tests.studies import solved
from tests.study.sea.samples import EAST, MIDDLE, WEST, box, enters, nearest_km, study

# Walls round West, which leave a strait 6 km wide and 11 km long towards Middle.
WALLS = [
    box(*corners, closed=True)
    for corners in [
        (-29.05, 0.027, -28.95, 1),
        (-29.05, -1, -28.95, -0.027),
        (-31, 0.9, -29, 1),
        (-31, -1, -29, -0.9),
        (-31, -1, -30.9, 1),
    ]
]


@pytest.mark.parametrize("routing", ["seabed", "fast-marching"])
def test_two_landings_get_a_second_cable_on_its_own_route(routing):
    design = solved(study(WEST, MIDDLE, separation_km=10, routing=routing)).best
    one, other = design.cables
    assert nearest_km(one, other, design) >= 10
    # The second turns 10 km aside in its first and its last 25 km.
    aside_km = 2 * (25 - math.sqrt(25**2 - 10**2))
    assert design.length_km == pytest.approx(2 * 222.64 + aside_km, abs=4)
    assert design.status == Status.FEASIBLE
    assert design.gap == pytest.approx(design.cost_usd / design.on_own_routes.cost_usd - 1)
    assert design.cost_usd == pytest.approx(24_000 * sum(each.length_km for each in design.cables))


def test_cables_are_laid_apart_across_the_antimeridian():
    design = solved(study(("A", 179, 5), ("B", -179, 5), separation_km=10)).best
    assert nearest_km(*design.cables, design) >= 10
    assert design.length_km < 460


def test_with_no_separation_cables_keep_their_routes_and_the_weak_spot_is_named():
    results = solved(study(WEST, MIDDLE))
    assert results.best.proven
    (spot,) = weak_spots(results.plan.scenario, results.best)
    assert spot.length_km == pytest.approx(222.64 - 2 * 25, abs=2)
    assert "A weak spot remains" in verdict(results).detail


def test_only_cables_that_protect_each_other_are_moved():
    scenario = study(
        WEST,
        MIDDLE,
        ("Spur", -32, 0),
        ("Far spur", -34, 0.01),
        separation_km=10,
        limits=[{"a": "West", "b": "Middle", "after_cut": True}, {"a": "West", "max_hops": 1}],
    )
    design = solved(scenario).best
    moved = [
        design.pair_name(*cable.edge)
        for cable, before in zip(design.cables, design.on_own_routes.cables)
        if cable.route != before.route
    ]
    assert moved == ["West – Middle"]
    (spot,) = weak_spots(scenario, design)
    assert spot.cut_off == (2, 3)


def test_a_limit_still_holds_on_the_routes_as_laid():
    limit = {"a": "West", "b": "Middle", "after_cut": True, "max_km": 224.5}
    design = solved(study(WEST, MIDDLE, separation_km=10, limits=[limit])).best
    assert max(cable.length_km for cable in design.cables) <= 224.5
    # Moving one by 10 km would add 4 km. Moving each by half of that adds about 1.
    assert nearest_km(*design.cables, design) > 4.9


def test_a_strait_stays_a_weak_spot_and_as_a_hazard_is_a_conflict():
    scenario = study(WEST, MIDDLE, separation_km=10, zones=WALLS)
    printed = planner.solve(scenario.model_dump(mode="json"), methods=["mesh"])["designs"]["mesh"]
    (spot,) = printed["weak_spots"]
    assert (spot["lon"], spot["lat"]) == pytest.approx((-29, 0), abs=0.1)
    assert 11 <= spot["length_km"] < 30
    assert (spot["cables"], len(spot["cut_off"])) == ([{"a": "West", "b": "Middle"}] * 2, 1)

    (spot,) = weak_spots(scenario, solved(scenario).best)
    zone = as_hazard(scenario, spot, "Narrows")
    assert all(enters(cable, zone.model_dump()) for cable in spot.cables)
    results = solved(edits.add_zone(scenario, zone))
    assert results.best.conflict.hazards == (0,)
    assert "all that enters “Narrows”" in verdict(results).headline


def test_a_ring_along_a_line_keeps_its_long_cable_clear_of_the_rest():
    scenario = study(WEST, MIDDLE, EAST, separation_km=10, cost_per_end_usd=1e5)
    design = solved(scenario).best
    assert len(design.cables) == 3
    assert weak_spots(scenario, design) == []
    longest = max(design.cables, key=lambda cable: cable.length_km)
    assert all(nearest_km(longest, each, design) >= 10 for each in {*design.cables} - {longest})


def test_the_protection_switch_gives_the_usual_separation_only_where_there_is_none():
    at_sea = study(WEST, MIDDLE, limits=[])
    assert edits.protect_everyone(at_sea, True).separation_km == 10
    assert edits.protect_everyone(at_sea.changed(separation_km=3), True).separation_km == 3
    assert edits.protect_everyone(at_sea.changed(routing="great-circle"), True).separation_km == 0
