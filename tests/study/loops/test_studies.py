"""Studies with loops whose answers can be worked out by hand."""

import json

import pytest

import planner
from planner.errors import InputError
from planner.network.problem import Rule
from planner.network.solution import Remedy, Status
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.scenario.model import checked
from planner.study.design import CableKind
from planner.study.plan import Plan
from planner.study.what_if import paths
from tests.routing.samples import km
from tests.studies import solved
from tests.study.loops.listing import table

SQUARE = {"AB": 100, "BC": 110, "CD": 120, "AD": 130}
MARSEILLE = {"name": "Marseille", "lat": 43.297, "lon": 5.359}
BARCELONA = {"name": "Barcelona", "lat": 41.386, "lon": 2.19}
ALGHERO = {"name": "Alghero", "lat": 40.557, "lon": 8.312}
PARIS = {"name": "Paris", "lat": 48.857, "lon": 2.352}
UNIT = {"name": "Fork", "lat": 42.0, "lon": 5.0}
STAR = [{"a": "Fork", "b": each["name"]} for each in (MARSEILLE, BARCELONA, ALGHERO)]


def pair(ends, **keys):
    return {"a": ends[0], "b": ends[1], **keys}


def at_sea(*more, **keys):
    return checked({"landings": [MARSEILLE, BARCELONA, ALGHERO, *more], **keys})


def printed(scenario, *methods):
    found = planner.solve(scenario.model_dump(mode="json"), methods=methods or None)
    return json.loads(json.dumps(found, allow_nan=False))["designs"]


def test_the_json_of_a_protected_study():
    existing = [pair("AB", name="Old"), pair("CD", cost_usd=20), pair("AD", cost_usd=999)]
    limits = [pair("AB", max_km=400, after_cut=True)]
    designs = printed(table(SQUARE, existing=existing, limits=limits, forbid=[pair("AB")]))
    assert list(designs) == ["unconstrained", "ilp", "prim", "mesh"]
    mesh = designs["mesh"]
    assert (mesh["status"], mesh["length_km"], mesh["cost_usd"]) == ("optimal", 240, 260)
    assert mesh["links"][2:] == [
        pair("AB", length_km=100, cost_usd=0, existing=True, name="Old"),
        pair("CD", length_km=120, cost_usd=20, existing=True),
    ]
    assert mesh["limits"] == [
        pair("AB", length_km=360, hops=3, delay_ms=3.528, worst_cut=pair("AB"), met=True)
    ]
    tree = designs["ilp"]
    assert (tree["status"], tree["cost_usd"]) == ("optimal", 130)
    assert (tree["limits"][0]["met"], tree["limits"][0]["length_km"]) == (False, None)


def test_required_links_may_form_a_loop_but_not_in_a_tree():
    ring = table(SQUARE, loops=True, require=[pair(ends) for ends in SQUARE], gateways="AB")
    designs = printed(ring)
    assert designs["mesh"]["cost_usd"] == designs["unconstrained"]["cost_usd"] == 460
    assert designs["ilp"]["status"] == "infeasible"
    assert designs["ilp"]["note"].endswith("That is proven.")


def test_a_required_link_that_cannot_be_built_is_the_conflict():
    conflict = solved(table(SQUARE, loops=True, require=[pair("AC")])).best.conflict
    assert conflict.remedies == (Remedy(Rule("require", 0)),)


def test_the_mesh_method_answers_a_study_that_asks_for_a_tree():
    designs = printed(table(SQUARE, limits=[{"max_hops": 2}]), "ilp", "mesh")
    assert (designs["ilp"]["status"], designs["mesh"]["cost_usd"]) == ("infeasible", 460)


def test_a_cut_names_those_who_lose_every_gateway():
    best = solved(table({"AB": 100, "BC": 100, "CD": 100}, gateways="A")).best
    assert [cut.separated for cut in paths.cuts(best)] == [(1, 2, 3), (2, 3), (3,)]


def test_with_nothing_to_buy_there_is_no_fixed_cost():
    existing = [pair(ends) for ends in SQUARE]
    assert solved(table(SQUARE, existing=existing, fixed_cost_usd=500)).best.cost_usd == 0


def test_an_existing_cable_reaches_a_landing_far_inland():
    scenario = at_sea(PARIS, existing=[pair(["Paris", "Marseille"], length_km=800)])
    results = solved(scenario, ["ilp"])
    coastal_usd = solved(at_sea()).best.cost_usd
    for design in results.designs.values():
        assert (design.status, design.cost_usd) == (Status.OPTIMAL, pytest.approx(coastal_usd))
        assert (design.cables[-1].kind, design.cables[-1].length_km) == (CableKind.EXISTING, 800)
    protected = solved(edits.protect_everyone(scenario, True)).best
    assert protected.conflict.rules == (Rule("limits", 0),)


def test_an_existing_cable_far_inland_needs_its_length():
    with pytest.raises(InputError, match=r"Paris.*length_km"):
        Plan(at_sea(PARIS, existing=[pair(["Paris", "Marseille"])]))


def test_an_existing_cable_with_no_length_is_as_long_as_a_new_one():
    existing = [pair(["Barcelona", "Marseille"]), pair(["Alghero", "Marseille"], length_km=500)]
    results = solved(at_sea(existing=existing, allowance_percent=10, cost_per_end_usd=1e6))
    assert [(cable.length_km, cable.cost_usd) for cable in results.best.cables] == [
        (pytest.approx(1.1 * results.plan.route(0, 1).length_km), 0),
        (500, 0),
    ]


def test_an_existing_cable_with_neither_length_nor_route_is_left_out_with_a_notice(caplog):
    links = [pair(["Marseille", "Baku"], length_km=4000), pair(["Barcelona", "Baku"])]
    scenario = at_sea({"name": "Baku", "lat": 40.37, "lon": 49.85}, existing=links)
    printed(scenario, "mesh")
    assert caplog.text.count("1 existing cable left out") == 1


def test_an_own_design_with_a_unit_is_priced_by_its_parts():
    scenario = at_sea(
        routing="great-circle",
        cost_per_end_usd=1e6,
        branching_units={"cost_usd": 2e6},
        limits=[{"max_hops": 1}],
        own_design={"links": STAR, "units": [UNIT]},
    )
    own = printed(scenario, "own")["own"]
    legs_km = sum(km(landing.position, (5.0, 42.0)) for landing in scenario.landings)
    assert (own["status"], own["units"]) == ("feasible", [UNIT])
    assert own["cost_usd"] == pytest.approx(24_000 * legs_km + 3e6 + 2e6)


def test_the_best_design_costs_the_same_when_it_is_given_as_ones_own():
    scenario = at_sea(branching_units={"cost_usd": 0}, limits=[{"max_hops": 1}])
    best = printed(scenario, "branching")["branching"]
    links = [pair([link["a"], link["b"]]) for link in best["links"]]
    own = printed(scenario.changed(own_design={"links": links, "units": best["units"]}), "own")
    assert (own["own"]["status"], own["own"]["cost_usd"]) == ("feasible", best["cost_usd"])


@pytest.mark.parametrize(
    ("own", "said"),
    [
        ({"links": []}, "leaves out"),
        ({"links": STAR[:2], "units": [UNIT]}, "does not join three"),
        ({"links": STAR, "units": [{**PARIS, "name": "Fork"}]}, "no route"),
    ],
)
def test_an_own_design_that_is_wanting_says_how(own, said):
    design = printed(at_sea(own_design=own, limits=[{"max_stretch": 3}]), "own")["own"]
    assert design["status"] == "breaks"
    assert said in design["note"]


def test_existing_cables_and_an_own_design_follow_their_landings():
    scenario = at_sea(
        existing=[pair(["Marseille", "Barcelona"], name="Old"), pair(["Marseille", "Alghero"])],
        own_design={"links": STAR, "units": [UNIT]},
    )
    landings = [{**MARSEILLE, "name": "Fork", "gateway": True}, BARCELONA]
    after = edits.with_landings(scenario, landings, {"Marseille": "Fork"})
    assert [(each.a, each.b, each.name) for each in after.existing] == [
        ("Fork", "Barcelona", "Old")
    ]
    assert [(link.a, link.b) for link in after.own_design.links] == [
        ("Fork (2)", "Fork"),
        ("Fork (2)", "Barcelona"),
    ]
    assert edits.add_landings(scenario, [Landing(**UNIT)]).names[-1] == "Fork (2)"
