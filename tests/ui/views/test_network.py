import re

import pytest

from planner.scenario import new_study
from planner.ui.frame.jobs import PageDesigner
from tests.studies import PAPER_800, PAPER_SEABED
from tests.ui.app import TRIANGLE, WITH_UNIT, App


def test_a_conflict_gives_the_least_value_and_priced_advice_that_holds():
    too_short = PAPER_800.changed(limits=[{"a": "Marseille", "b": "Annaba", "max_km": 700}])
    app = App("network", too_short)
    assert "The least that can be met is 727.92 km" in app.text
    assert "In conflict" in app.text
    assert "Try branching units" not in app.buttons
    assert "1,807 km of cable for $43.4M" in app.press("Ease to 728 km: $43.4M").text


def test_a_slider_marks_the_values_that_allow_no_tree():
    # Any tree of three landings has a path of two sides, 444 km, though no side is over 223 km.
    app = App("network", TRIANGLE.changed(limits=[{"max_km": 480}]))
    (slider,) = app.test.slider
    assert "No tree under 440 km" in app.text
    hatched = float(re.search(r'"impossible"><div style="width: ([\d.]+)%', app.html)[1]) / 100
    assert slider.min + hatched * (slider.max - slider.min) == pytest.approx(444, abs=1)


def test_a_slider_in_conflict_reaches_the_value_that_ends_it():
    limits = [
        {"a": "Marseille", "b": "Annaba", "max_km": 760},
        {"a": "Barcelona", "max_stretch": 1.15},
    ]
    app = App("network", PAPER_800.changed(limits=limits))
    assert "In conflict" in app.text
    stretch = app.test.slider[1]
    assert "Proven cheapest" in app.set("slider_.*stretch", stretch.max).text


def test_units_are_offered_as_a_way_out_of_a_conflict():
    app = App("network", TRIANGLE.changed(limits=[{"max_km": 300}]))
    assert "A design with 1 branching unit meets your limit" in app.press("Try branching").text
    assert app.scenario.branching_units.cost_usd == new_study.UNIT_COST_USD


def test_the_price_of_a_unit_decides_its_use_and_outlasts_the_switch():
    app = App("network", WITH_UNIT, pair_from="A", pair_to="B")
    assert re.search(r"1 branching unit saves \$1.4M.* for \$9.3M.* Without: \$10.7M", app.text)
    assert "1 hop" in app.text
    assert "Through Unit 1" in app.text
    assert "No branching unit was found that pays" in app.set("unit_cost", 5.0).text
    assert app.set("allow_units", False).scenario == TRIANGLE
    assert app.set("allow_units", True).scenario.branching_units.cost_usd == 5e6


def test_the_assumptions_switch_and_the_breakdown_adds_up():
    two = PAPER_SEABED.changed(landings=PAPER_SEABED.landings[:2], limits=[])
    app = App("network", two)
    assert "range" not in app.text

    app.set("assumption_set", new_study.LIKE_BUILT_CABLES)
    figures = re.search('<dl class="facts sum">.*?</dl>', app.html)[0]
    total, low, high, *parts = map(float, re.findall(r"\$([\d.]+)M", figures))
    assert low < total < high
    assert "4 projects in 5" in app.text
    assert len(parts) >= 4
    assert sum(parts) == pytest.approx(total)
    assert app.set("assumption_set", new_study.AS_IN_THE_PAPER).scenario == two


def test_an_emptied_price_is_refused_and_shown_again():
    app = App("network", TRIANGLE.changed(fixed_cost_usd=5e6)).set("fixed_cost_usd", "")
    assert "“Fixed cost ($)” needs a number" in app.text
    assert app.control("fixed_cost_usd").value == "5,000,000"


def test_units_are_not_offered_for_a_delay_that_no_cable_can_meet():
    app = App("network", TRIANGLE.changed(limits=[{"a": "A", "b": "B", "max_ms": 1}]))
    assert "In conflict" in app.text
    assert "Try branching units" not in app.buttons


def test_a_slider_offers_nothing_under_the_shortest_route_while_routes_are_found(monkeypatch):
    round_sardinia = [
        {"name": "Oristano", "lat": 39.87, "lon": 8.44},
        {"name": "Arbatax", "lat": 39.94, "lon": 9.71},
    ]
    limit = {"a": "Oristano", "b": "Arbatax", "max_km": 600}
    scenario = PAPER_SEABED.changed(landings=round_sardinia, limits=[limit])
    with monkeypatch.context() as patch:
        patch.setattr(PageDesigner, "route", lambda *_: False)
        app = App("network", scenario)
    assert app.test.slider[0].min == 600  # The great circle, over the island, is 109 km.
    assert 250 < app.run().test.slider[0].min < 400
