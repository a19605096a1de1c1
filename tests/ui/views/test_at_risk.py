"""Weak spots, hazards, exposure and beaches, as the pages and the exports offer them."""

import io

import openpyxl

from planner.exports.formats import EXPORTS
from planner.files.parse.questions import Dialogue
from planner.files.read.zones import read_zones, write_zones
from planner.scenario.entries import Zone
from planner.study.briefing import Briefing
from tests.studies import solved
from tests.study.sea.samples import MIDDLE, WEST, box, study
from tests.ui.app import App

TWIN = study(WEST, MIDDLE)


def weak_spots(scenario):
    return App("what_if", scenario, what_if_tab="Weak spots")


def test_the_switch_lays_cables_apart_and_the_page_says_what_that_added():
    app = App("network", TWIN.changed(limits=[])).set("survive", True)
    assert "Keeping cables 10 km apart accounts for $" in app.text
    assert "no weak spot" in app.text


def test_one_click_lays_a_weak_spot_apart_or_makes_it_a_hazard():
    assert "at 1 weak spot" in weak_spots(TWIN).text
    assert "No one event" in weak_spots(TWIN).press("Lay the cables apart").text
    app = weak_spots(TWIN).press("Make it a hazard")
    assert [zone.hazard for zone in app.scenario.zones] == [True]
    assert (
        app.set("what_if_tab_view", "Exposure").test.dataframe[0].value["Link"][0]
        == "Whole network"
    )


def test_a_known_hazard_that_the_design_crosses_is_pointed_out():
    tallinn_to_helsinki = study(("Tallinn", 24.75, 59.45), ("Helsinki", 24.94, 60.15), limits=[])
    app = weak_spots(tallinn_to_helsinki)
    assert "Gulf of Finland (2023, 2024)" in app.text
    assert len(app.press("Add its rough outline").scenario.hazards) == 1
    assert "several have failed" not in app.text


def test_a_hazard_in_conflict_can_be_accepted():
    limit = {"after_cut": True, "max_km": 230}
    app = App("network", TWIN.changed(zones=[box(-29.2, -1, -28.8, 1)], limits=[limit]))
    assert app.press("Accept the risk of “Canyon”").scenario.zones == ()


def test_a_hazard_outlasts_the_table_and_a_file():
    app = App("routes", TWIN.changed(zones=[box(-40, 9, -39, 10)]), routes_tab="Zones")
    (zone,) = app.edit_table("zones", edited={0: {"Or dearer by (×)": "3"}}).scenario.zones
    assert (zone.hazard, zone.cost_factor, zone.closed) == (True, 3, False)
    zones = [zone, zone.model_copy(update={"cost_factor": None})]
    read = [Zone(**each) for each in read_zones(write_zones(zones), Dialogue())]
    assert [(each.hazard, each.cost_factor, each.closed) for each in read] == [
        (True, 3, False),
        (True, None, False),
    ]


def test_a_landing_is_held_to_a_beach_until_it_moves():
    app = App(
        "landings", TWIN.changed(coast={"shore_choice_km": 30}), landings_tab="Beaches"
    ).press("Hold")
    assert "West is held to one beach" in app.text
    app.set("landings_tab", "Table").edit_table("landings", edited={0: {"Name": "W"}})
    assert app.scenario.landings[0].beach
    app.edit_table("landings", edited={0: {"Name": "W", "Latitude (°)": "1"}})
    assert app.scenario.landings[0].beach is None


def test_the_report_and_the_workbook_carry_weak_spots_and_exposure():
    briefing = Briefing(solved(TWIN))
    report = EXPORTS["report"].write(briefing).decode()
    assert "A weak spot remains" in report and "What each cable is exposed to" in report
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS["workbook"].write(briefing)))
    assert {"Weak spots", "Exposure", "Beaches"} <= set(book.sheetnames)
