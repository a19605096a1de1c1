import json

import pytest

from planner.files.parse.questions import Dialogue
from tests.files.reading import answered, landings, question
from tests.files.samples import ROWS, table

CORNWALL = [("Bude", 50.83, -4.55), ("Penzance", 50.12, -5.53)]
PLATFORMS = [("Alfa", 56.5, 3.2), ("Bravo", 58.4, 1.9)]
BRAZIL = [("P1", -3.72, -38.54), ("P2", -8.05, -34.88), ("P3", -12.97, -38.5), ("P4", -23, -43.2)]


def unsigned(rows):
    return [(name, abs(lat), abs(lon)) for name, lat, lon in rows]


@pytest.mark.parametrize(
    ("written", "answer", "meant"),
    [
        ([(name, lon, lat) for name, lat, lon in ROWS], "Swap", ROWS),
        ([("Singapore", 103.82, 1.26)], "Swap", [("Singapore", 1.26, 103.82)]),
        (unsigned(CORNWALL), "east and west", CORNWALL),
        (unsigned(BRAZIL), "both", BRAZIL),
        ([*ROWS, ("Bude", 50.83, 4.55)], "east and west", [*ROWS, CORNWALL[0]]),
        ([*ROWS, ("Bude", -4.55, 50.83)], "Swap", [*ROWS, CORNWALL[0]]),
        # Near Greenwich and the equator, a lost sign leaves a landing near its namesake.
        ([*ROWS, ("Valencia", 39.45, 0.32)], "east and west", [*ROWS, ("Valencia", 39.45, -0.32)]),
        ([("Brighton", 50.82, 0.14)], "east and west", [("Brighton", 50.82, -0.14)]),
        ([("Libreville", -0.39, 9.45)], "north and south", [("Libreville", 0.39, 9.45)]),
        ([*ROWS, ("Bude", 33, -14.4)], "Leave it out", ROWS),
        ([*ROWS, ("Barcelona", 38.72, -9.14)], "Leave it out", ROWS),
        ([*ROWS, ("Pier", 24, 10)], "Keep it", [*ROWS, ("Pier", 24, 10)]),
        ([*ROWS, ("Barcelona", 0, 0)], "without", ROWS),
    ],
)
def test_a_position_that_the_world_speaks_against_is_asked_about(written, answer, meant):
    assert answered(landings, table(rows=written), answer) == meant


def test_a_position_outside_its_stated_country_is_asked_about():
    data = "name,lat,lon,country\nPier,8.05,34.88,Brazil\n"
    assert answered(landings, data, "both") == [("Pier", -8.05, -34.88)]


@pytest.mark.parametrize(
    "rows",
    [
        PLATFORMS,
        PLATFORMS[:1],  # Its mirror image is Dundee.
        [*ROWS, ("Prado", 43.26, 5.37)],  # The gazetteer's Prado is in Brazil.
        [*ROWS, ("Havelock", 11.98, 92.99)],  # The gazetteer knows no town on this island.
        [*ROWS, ("Manchester", 38.97, -123.69)],
        [*ROWS, ("Madrid", 40.42, -3.7)],
        [("Le Havre", 49.5, 0.02), ("Valencia", 39.2, 0.1)],
        [("A", 24, 10), ("B", 25, 11)],
    ],
)
def test_an_odd_position_with_nothing_against_it_draws_no_question(rows):
    assert landings(table(rows=rows)) == rows


def test_inland_positions_are_noted():
    dialogue = Dialogue()
    landings(table(rows=[("Madrid", 40.42, -3.7)]), dialogue)
    assert "from the sea: Row 2 (Madrid)" in " ".join(dialogue.notes)


def test_a_pair_whose_order_the_world_does_not_show_is_asked_about():
    data = json.dumps([{"name": name, "coordinates": [lon, lat]} for name, lat, lon in PLATFORMS])
    assert answered(landings, data, "Longitude first") == PLATFORMS


@pytest.mark.parametrize(
    ("cells", "answer"),
    [
        ("4330000,535000", "before 5 decimals"),
        ("4318,521", "Degrees and minutes run together"),
        ("431800,52100", "seconds run together"),
    ],
)
def test_figures_too_large_for_degrees(cells, answer):
    assert answered(landings, f"name,lat,lon\nPier,{cells}\n", answer) == [("Pier", 43.3, 5.35)]


def test_projected_coordinates_need_their_code():
    data = "name,x,y\nOrigin,500000,0\n"
    assert "EPSG" in question(landings, data).question
    assert answered(landings, data, "32631") == [("Origin", 0, 3)]
