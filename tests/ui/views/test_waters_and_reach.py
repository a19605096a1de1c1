import re

import pytest

from planner.scenario.settings import ROUTINGS
from planner.ui.views.routes import reach
from planner.units import FIBRE_MS_PER_KM
from tests.results.test_waters import PAST_CORSICA
from tests.studies import PACIFIC
from tests.ui.app import CUT_OFF, EMPTY, App


def test_one_click_keeps_out_of_a_country_says_the_cost_and_another_goes_back():
    app = App("routes", PAST_CORSICA, routes_tab="Waters")
    assert "of France, which has no landing" in app.text
    assert "not by legal boundaries" in app.text
    app.press("Keep out of France")
    assert "No cable comes within 12 nautical miles of a country" in app.text
    assert re.search(r"Keeping out of France changes the network’s cost by \+\$", app.text)
    assert app.press("Allow France").scenario == PAST_CORSICA


def test_any_country_without_a_landing_can_be_kept_out_of():
    app = App("routes", PAST_CORSICA, routes_tab="Waters")
    assert "Italy" not in app.control("keep_out_of").options
    assert "Keeping out of Malta does not change" in app.set("keep_out_of", "Malta").text


def test_there_is_a_way_back_when_keeping_out_leaves_no_network():
    app = App("routes", PAST_CORSICA.changed(keep_out_of=["Italy"]), routes_tab="Waters")
    assert "No network was found that keeps out of Italy" in app.text
    assert app.press("Allow Italy").scenario == PAST_CORSICA


def test_the_reach_map_starts_from_a_clicked_landing_and_agrees_with_the_one_link():
    app = App("routes", PAST_CORSICA, routes_tab="Reach")
    assert "From Genoa, the farthest landing is Porto Torres" in app.text
    reach.on_globe(app.session, {"kind": "landing", "name": "Porto Torres"})
    assert "From Porto Torres" in app.run().text
    (row,) = app.test.dataframe[0].value.to_dict("records")
    assert row[reach.DIRECT] == pytest.approx(row[reach.IN_NETWORK], rel=0.015)
    assert row[reach.DIRECT] == pytest.approx(400 * FIBRE_MS_PER_KM, rel=0.03)


def test_a_landing_beyond_the_latitude_limit_has_no_reach():
    app = App("routes", CUT_OFF, routes_tab="Reach", reach_from="Svalbard")
    assert "No cable can leave Svalbard" in app.text


@pytest.mark.parametrize("tab", ["Waters", "Reach"])
def test_an_empty_study_is_told_what_to_do(tab):
    assert "no landings yet" in App("routes", EMPTY, routes_tab=tab).text


def test_the_papers_routing_is_refused_for_an_ocean_and_the_study_is_kept():
    straight = PACIFIC.changed(routing="great-circle")
    app = App("routes", straight).set("routing", f"Routing: {ROUTINGS['fast-marching']}")
    assert "covers one sea" in app.text
    assert app.scenario == straight
