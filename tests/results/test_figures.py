"""Figures and sentences say what is true of the design that they describe."""

import itertools
from dataclasses import replace

import pytest

from planner.exports.result_json import designs_document
from planner.results import basis, price, sentences, tables
from planner.results.verdict import verdict
from planner.scenario.model import checked
from planner.scenario.new_study import (
    LIKE_BUILT_CABLES,
    assumption_set,
    new_study,
    with_assumptions,
)
from planner.study.results import Results
from planner.study.with_units import OUT_OF_TIME
from tests.studies import solved


def on_a_table(*limits):
    """A chain of two short links from the hub, and one long link."""
    lengths = {("Hub", "Near"): 100, ("Near", "Next"): 100, ("Hub", "Far"): 900}
    lengths["Hub", "Next"] = 160
    scenario = {
        "routing": "table",
        "landings": [{"name": name} for name in ("Hub", "Near", "Next", "Far")],
        "links": [{"a": a, "b": b, "length_km": km} for (a, b), km in lengths.items()],
        "limits": limits,
    }
    return solved(checked(scenario))


def test_a_hubs_figures_name_their_pair_and_claim_no_worst_length():
    results = on_a_table({"a": "Hub", "max_hops": 2})
    plan, tree = results.plan, results.recommended
    said = sentences.standing(tree, plan.scenario.limits[0], tree.checks[0])
    assert said == "200 km, 2 hops (tightest: Hub – Next)"
    assert tables.limits(plan, tree)[0]["Tightest pair"] == "Hub – Next"


def test_a_stretch_limit_reports_its_stretch():
    results = on_a_table({"a": "Hub", "b": "Next", "max_stretch": 1.5})
    document = designs_document(results.plan.scenario, results.designs)
    assert document["designs"]["ilp"]["limits"][0]["stretch"] == 200 / 160
    assert tables.limits(results.plan, results.recommended)[0]["Path stretch"] == 200 / 160


def triangle(unit_usd, **keys):
    corners = {"West": (-33, 0), "East": (-27, 0), "North": (-30, 5.2)}
    scenario = {
        "routing": "great-circle",
        "landings": [{"name": name, "lon": x, "lat": y} for name, (x, y) in corners.items()],
        "branching_units": {"cost_usd": unit_usd},
    }
    return solved(checked(scenario | keys))


@pytest.mark.parametrize("unit_usd", [0, 1e8])
def test_a_search_for_units_that_ran_out_of_time_says_so(unit_usd):
    results = triangle(unit_usd)
    assert OUT_OF_TIME not in verdict(results).detail
    design = results.with_units
    hurried = replace(design, solution=replace(design.solution, note=OUT_OF_TIME))
    results.designs[design.method] = hurried
    assert OUT_OF_TIME in verdict(Results(results.plan, results.designs)).detail


@pytest.mark.parametrize(("unrepeatered_km", "needed"), [(400, True), (800, False)])
def test_repeaters_are_counted_through_a_branching_unit(unrepeatered_km, needed):
    results = triangle(0, unrepeatered_km=unrepeatered_km)
    legs = tables.built(results.plan, results.recommended)
    assert [round(leg["Length (km)"], -1) for leg in legs] == pytest.approx([385] * 3, abs=5)
    for one, other in itertools.combinations(legs, 2):
        # 770 km in spans of 100 km takes 7, and each leg needs 4 for every two to reach that.
        assert one["Repeaters"] + other["Repeaters"] == (8 if needed else 0)


def test_great_circles_say_what_they_ignore_and_are_not_like_built_cables():
    landings = [{"name": "Sines", "lon": -8.9, "lat": 38}, {"name": "Bari", "lon": 17, "lat": 41}]
    study = new_study().changed(landings=landings, routing="great-circle", keep_out_of=["Spain"])
    results = solved(study)
    ignored = "ignore land, the seabed and the waters to keep out of"
    assert ignored in verdict(results).detail
    assert ignored in " ".join(basis.footnotes(results.plan))
    assert (assumption_set(study), price.price_range(study, 1e8)) == (None, "")
    assert price.price_range(study.changed(price_range={"low": 0.5, "high": 3}), 1e8)
    assert assumption_set(with_assumptions(study, LIKE_BUILT_CABLES)) == LIKE_BUILT_CABLES
