import re

import pytest

from planner.ui.frame.session import Session, Study
from planner.ui.views import landings
from tests.files.samples import table
from tests.studies import PAPER_SEABED
from tests.ui.app import EMPTY, App


def test_removing_a_landing_names_the_limits_that_go():
    app = App("landings", PAPER_SEABED).set("remove", "Annaba")
    assert "Removed Annaba and Marseille – Annaba within 800 km and 2 hops" in app.text
    assert app.press("Undo").scenario == PAPER_SEABED


def test_a_renamed_landing_keeps_its_limits_and_a_half_filled_row_waits():
    app = App("landings", PAPER_SEABED)
    row = PAPER_SEABED.names.index("Annaba")
    app.edit_table("landings", edited={row: {"Name": "Bône"}}, added=[{"Name": "Genoa"}])
    assert app.scenario.limits[0].b == "Bône"
    assert len(app.scenario.landings) == len(PAPER_SEABED.landings)


def test_a_place_is_found_by_name():
    app = App("landings", EMPTY).set("search", "sines, port")
    assert app.press("Add").scenario.names == ["Sines"]


def test_a_click_in_open_sea_is_warned_of_and_one_on_a_coast_is_not():
    session = Session(Study(EMPTY))
    landings.on_globe(session, {"kind": "place", "at": [5.3, 43.25]})
    assert session.message is None
    landings.on_globe(session, {"kind": "place", "at": [6, 41]})
    assert "open sea" in session.message[1]
    assert len(session.scenario.landings) == 2


def test_an_unclear_upload_is_asked_about_before_it_changes_anything():
    app = App("landings", EMPTY.changed(routing="great-circle"), landings_tab="Upload or paste")
    app.upload("landings", table("{0},{2},{1}"))
    assert "swapped" in app.text
    assert app.session.past == []
    answer = next(box for box in app.test.selectbox if box.label == "Your answer")
    app.set(re.escape(answer.key.partition("--")[0]), "Swap them").press("Add")
    assert app.scenario.landings[2].position == (-71.63, -33.03)


def test_a_catalogue_is_picked_from():
    ports = table(rows=[(f"Port {number}", 38, 4 + number / 1000) for number in range(2000)])
    app = App("landings", EMPTY, landings_tab="Upload or paste").upload("landings", ports)
    app.test.multiselect[0].select("Port 1999")
    assert app.run().press("Add 1").scenario.names == ["Port 1999"]


@pytest.mark.parametrize(("typed", "names"), [("Suva", ["Suva"]), ("Wallis", []), ("Suv", [])])
def test_enter_adds_only_the_place_that_is_clearly_meant(typed, names):
    app = App("landings", EMPTY)
    app.control("search").set_value(typed)
    assert app.press("Enter").scenario.names == names
    assert ("Nothing was added" in app.text) == (not names)


def test_a_decimal_comma_in_the_table_is_read_and_a_word_is_refused():
    app = App("landings", PAPER_SEABED.changed(routing="great-circle"))
    app.edit_table("landings", edited={1: {"Longitude (°)": "5,4"}})
    assert app.scenario.landings[1].lon == 5.4
    app.edit_table("landings", edited={1: {"Longitude (°)": "east"}})
    assert "“east” is not a number" in app.text
    assert app.scenario.landings[1].lon == 5.4


def test_an_upload_counts_and_adds_only_the_landings_that_are_new():
    genoa = {"name": "Genoa", "lat": 44.39, "lon": 8.92}
    study = EMPTY.changed(routing="great-circle", landings=[genoa])
    app = App("landings", study, landings_tab="Upload or paste")
    app.upload("landings", "name,lat,lon\nGênes,44.41,8.94\nNice,43.7,7.27\nBastia,42.7,9.45\n")
    assert "Already in the study: Gênes (as Genoa)" in app.text
    assert app.press("Add 2 landings").scenario.names == ["Genoa", "Nice", "Bastia"]


def test_a_second_file_is_read_by_its_own_columns():
    app = App("landings", EMPTY.changed(routing="great-circle"), landings_tab="Upload or paste")
    send = app.upload("landings", "name,lat,lon\nNice,43.7,7.27\n").late(lambda: None)
    second = "x,port,longitude,latitude\n1,Bastia,9.45,42.7\n"
    app.upload("landings", second)
    send().upload("landings", second)
    assert app.press("Add 1").scenario.landings[0].position == (9.45, 42.7)
