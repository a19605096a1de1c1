import re

import pytest

from planner.files.scenarios import write_scenario
from planner.scenario import settings
from planner.scenario.route_settings import DEFAULT_CROSSINGS
from planner.ui.frame.session import Outdated, Session, Study
from planner.ui.views.routes import zones
from tests.files.samples import ESRI
from tests.studies import PAPER_800
from tests.ui.app import CUT_OFF, EMPTY, App

OPEN_SEA = EMPTY.changed(
    landings=[{"name": "West", "lat": 30, "lon": -45}, {"name": "East", "lat": 30, "lon": -42}]
)
WALL = [[-43.6, 29], [-43.4, 29], [-43.4, 31], [-43.6, 31]]


def with_wall(**memory):
    session = Session(Study(OPEN_SEA), memory=memory)
    zones.on_globe(session, (), {"kind": "zone", "ring": WALL})
    return session


def test_a_missing_route_is_mended_in_one_click():
    app = App("routes", CUT_OFF)
    assert "latitude limit of 70°" in app.text
    assert "All 3 pairs" in app.press("Allow routes up to 77°").text


def test_a_link_that_goes_far_round_says_so_and_is_given_a_crossing():
    across_florida = [
        {"name": "Jacksonville", "lat": 30.3, "lon": -81.39},
        {"name": "Cedar Key", "lat": 29.13, "lon": -83.04},
    ]
    app = App("routes", EMPTY.changed(landings=across_florida))
    assert re.search("goes a long way round: [\\d,]+ km of cable", app.text)
    app.press("Add an overland route")
    assert "goes a long way round" not in app.text
    assert re.search(r"The one route is 2[01]\d km long", app.text)


def test_a_zone_is_priced_made_dearer_and_removed():
    app = App("routes", with_wall().scenario, routes_tab="Zones")
    # Round the wall is 2 × hypot(135, 111) + 19 = 369 km, against 289 km, at $24,000 a km.
    assert re.search(r"“Zone” changes the network’s cost by \+\$(1\.[89]|2\.0)M", app.text)
    (zone,) = app.edit_table("zones", edited={0: {"Or dearer by (×)": "3"}}).scenario.zones
    assert (zone.closed, zone.cost_factor) == (False, 3)
    (zone,) = app.edit_table("zones", edited={0: {"Closed": True}}).scenario.zones
    assert (zone.closed, zone.cost_factor) == (True, None)
    assert "the cost factor is 0" in app.edit_table("zones", {0: {"Or dearer by (×)": "0"}}).text
    assert app.set("remove_zones", "1. Zone").scenario == OPEN_SEA
    assert "Removed the zone “Zone”" in app.text


def test_a_zone_is_drawn_dearer_and_reshaped_unless_it_has_gone():
    session = with_wall(zone_kind="Dearer", zone_factor=4)
    triangle = {"type": "Polygon", "coordinates": [[*WALL[:3], WALL[0]]]}
    reshape = {"kind": "reshape", "zone": 0, "geometry": triangle}
    tags = session.tags["zones"]
    zones.on_globe(session, tags, reshape)
    (zone,) = session.scenario.zones
    assert (len(zone.corners), zone.cost_factor) == (4, 4)

    session.remove(tags[0])
    zones.on_globe(session, (), {"kind": "zone", "ring": WALL})  # It has the same name and place.
    with pytest.raises(Outdated):
        zones.on_globe(session, tags, reshape)
    assert len(session.scenario.zones[0].corners) == 5


def test_crossings_are_added_refused_and_reset():
    app = App("routes", EMPTY, routes_tab="Crossings")
    ends = {"From lat (°)": "10", "From lon (°)": "98.5", "To lat (°)": "10", "To lon (°)": "99,2"}
    app.edit_table("crossings", added=[{"Name": "Kra", **ends}], deleted=[0])
    assert [crossing.name for crossing in app.scenario.crossings] == ["Panama", "Kra"]
    assert app.press("Back to Egypt and Panama").scenario.crossings == DEFAULT_CROSSINGS
    app.edit_table("crossings", edited={0: {"From lat (°)": "20"}})
    assert "from the ocean" in app.text
    assert app.scenario.crossings == DEFAULT_CROSSINGS


def test_every_assumption_has_a_field_that_sets_it():
    priced = EMPTY.changed(routing="risk")
    app = App("routes", priced, routes_tab="Assumptions")
    for setting in settings.SETTINGS.values():
        value = setting.value(priced)
        assert app.control(setting.key).value in (value, f"{value:,.10g}")
    app.set("land_factor", 4.0).set("open_lakes", True).set("fixed_cost_usd", 5e6)
    assert app.scenario == priced.changed(
        risk={"land_factor": 4}, coast={"open_lakes": True}, fixed_cost_usd=5e6
    )
    assert "“Cable, laid” is -1" in app.set("cost_per_km_usd", -1.0).text


def test_links_are_uploaded_and_edited():
    app = App("routes", EMPTY, routes_tab="Own links").upload("links", "a,b,km\nA,B,5\n")
    assert "5.0 km long" in app.press("Use 1 link").text
    assert "7.0 km long" in app.edit_table("links", edited={0: {"Length (km)": "7"}}).text


def test_zones_are_uploaded():
    triangle = '{"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}'
    app = App("routes", EMPTY, routes_tab="Zones").upload("zones", triangle)
    assert app.press("Add 1 zone").scenario.zones[0].closed


def test_a_seabed_and_a_scenario_are_uploaded():
    app = App("routes", EMPTY, routes_tab="Seabed").upload("seabed", ESRI)
    assert "4 × 3" in app.text
    assert app.press("Use this grid").session.study.seabed
    assert "not valid JSON" in app.upload("scenario", "{").text
    app.upload("scenario", write_scenario(PAPER_800)).press("Open this study")
    assert app.session.study == Study(PAPER_800)
