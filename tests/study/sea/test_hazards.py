import itertools

import pytest
import shapely

import planner
from planner.errors import InputError
from planner.results import risks
from planner.scenario.known_hazards import KNOWN_HAZARDS
from planner.scenario.polygons import area_of
from planner.study.plan import Plan
from planner.study.sea import hazards
from planner.study.what_if import paths
from tests.routing.samples import km
from tests.studies import solved
from tests.study.sea.samples import EAST, MIDDLE, WEST, box, enters, study

CANYON = box(-29.2, -0.5, -28.8, 1)


def test_one_cable_goes_round_a_hazard_by_the_shortest_way():
    design = solved(study(WEST, MIDDLE, zones=[CANYON])).best
    assert sorted(enters(cable, CANYON) for cable in design.cables) == [False, True]
    corners = [(-30, 0), (-29.2, -0.5), (-28.8, -0.5), (-28, 0)]
    round_km = sum(km(*ends) for ends in itertools.pairwise(corners))
    assert design.length_km == pytest.approx(222.64 + round_km, rel=0.003)
    assert design.proven
    assert "Canyon" in [cut.name for cut in paths.cuts(design)]


def test_a_hazard_alone_changes_no_route_and_no_tree():
    plain = study(WEST, MIDDLE, limits=[])
    assert Plan(plain.changed(zones=[CANYON])).settings.key == Plan(plain).settings.key
    assert solved(plain.changed(zones=[CANYON])).best.cost_usd == solved(plain).best.cost_usd


def test_each_cable_may_go_round_another_hazard():
    zones = [box(-29.7, -0.3, -29.5, 3, "One"), box(-26.5, -3, -26.3, 0.3, "Other")]
    design = solved(study(WEST, EAST, zones=zones)).best
    entered = [[enters(cable, zone) for zone in zones] for cable in design.cables]
    assert not any(map(all, zip(*entered)))
    assert design.proven


def test_with_too_many_ways_round_nothing_is_proven(monkeypatch):
    monkeypatch.setattr(hazards, "MAX_SETS", 1)
    zones = [box(-29.7, -0.2, -29.5, 0.2, "One"), box(-28.5, -0.2, -28.3, 0.2, "Other")]
    design = solved(study(WEST, MIDDLE, zones=zones)).best
    assert design.found and not design.proven and design.gap is None
    assert any(not any(enters(cable, zone) for zone in zones) for cable in design.cables)


def test_a_landing_inside_a_hazard_is_excused_with_a_note():
    design = solved(study(WEST, MIDDLE, EAST, zones=[box(-28.1, -0.1, -27.9, 0.1)])).best
    assert design.checks[0].met
    assert "Middle in Canyon" in risks.excused(design)
    assert design.path(0, 2, without=[design.cables[at] for at in design.hazards[0].cables])


def test_a_bound_after_a_hazard_names_it_and_the_least_that_would_do():
    limit = {"a": "West", "b": "Middle", "after_cut": True, "max_km": 230}
    scenario = study(WEST, MIDDLE, zones=[CANYON], limits=[limit]).model_dump(mode="json")
    rule, hazard = planner.solve(scenario, methods=["mesh"])["designs"]["mesh"]["conflict"]
    assert hazard == {"kind": "hazard", "name": "Canyon"}
    scenario["limits"][0]["max_km"] = rule["ease_to"]["max_km"]
    (standing,) = planner.solve(scenario, methods=["mesh"])["designs"]["mesh"]["limits"]
    assert standing["length_km"] == pytest.approx(rule["ease_to"]["max_km"], abs=0.1)


def test_the_users_own_design_is_held_to_a_hazard():
    own = {"links": [{"a": "West", "b": "Middle"}] * 2}
    (check,) = solved(study(WEST, MIDDLE, zones=[CANYON], own_design=own)).own.checks
    assert (check.met, check.hazard) == (False, 0)


def test_units_are_spliced_in_without_losing_a_hazard_or_a_second_cable():
    places = WEST, MIDDLE, EAST, ("North", -28, 1.5), ("Lone", -22, 0)
    limits = [{"a": "West", "b": "Lone", "after_cut": True}]
    scenario = study(*places, zones=[CANYON], limits=limits, branching_units={"cost_usd": 0})
    results = solved(scenario)
    design = results.with_units
    assert design.found and design.cost_usd <= results.without_units.cost_usd
    lost = [cable for cable in design.cables if enters(cable, CANYON)]
    assert all(design.path(0, 4, without=cut) for cut in [lost, *zip(design.cables)])


def test_a_zone_must_do_something():
    with pytest.raises(InputError, match="does nothing"):
        study(WEST, zones=[box(0, 0, 1, 1, hazard=False)])


@pytest.mark.parametrize(
    ("name", "lon", "lat"),
    [("Luzon", 120.6, 21.8), ("Hunga", -175.39, -20.55), ("Congo", 11, -5.9), ("Red", 42.5, 14)],
)
def test_ready_made_hazards_hold_their_events(name, lon, lat):
    (zone,) = (each for each in KNOWN_HAZARDS if name in each.name)
    assert area_of(zone.polygons).contains(shapely.Point(lon, lat))
