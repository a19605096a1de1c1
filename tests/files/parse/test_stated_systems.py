"""A table's own datum or zone is heeded. PROJ, given each system's code, makes the inputs."""

import pyproj
import pytest

from planner.files.parse.questions import Dialogue
from tests.files.reading import answered, landings

NORTH_SEA = (2.25, 58.5)
GULF = (-90.5, 27.5)


def written(position, code):
    x, y = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*position)
    return f"{y:.7f},{x:.7f}"


def assert_at(found, *positions):
    read = [degrees for _, lat, lon in found for degrees in (lon, lat)]
    # An old datum has several published shifts, metres apart. Ignoring it costs 30 m or more.
    assert read == pytest.approx([each for pair in positions for each in pair], abs=5e-5)


@pytest.mark.parametrize(
    ("form", "position", "code"),
    [
        ("name,lat,lon,Datum\nRig,{},ED 1950", NORTH_SEA, 4230),
        ("name,Lat (ED50),Lon (ED50)\nRig,{}", NORTH_SEA, 4230),
        ("Positions on the European Datum 1950\nname,lat,lon\nRig,{}", NORTH_SEA, 4230),
        ("name,lat,lon,NAD year code\nRig,{},27", GULF, 4267),
        ("name,lat,lon,Datum\nRig,{},Tokyo", (141.5, 35.5), 4301),
        ("name,y,x,EPSG\nRig,{},23031", NORTH_SEA, 23031),
        ("name,Northing,Easting,Zone,Datum\nRig,{},31V,ED50", NORTH_SEA, 23031),
        ("name,Northing UTM 31N,Easting UTM 31N\nRig,{}", NORTH_SEA, 32631),
        ("name,Northing,Easting,UTM zone\nRig,{},56H", (152.5, -34.5), 32756),
        ("name,Northing,Easting,UTM zone\nRig,{},50S", (115.5, -19.5), 32750),
        # These say nothing of the positions.
        ("name,lat,lon,Chart datum,Datum\nRig,{},LAT,04.03.1950", NORTH_SEA, 4326),
        ("name,lat,lon,Notes,UTM zone\nRig,{},was ED50,31N", NORTH_SEA, 4326),
        ("name,Lat WGS84,Lon WGS84,Datum\nRig,{},ED50", NORTH_SEA, 4326),
    ],
)
def test_a_stated_system_is_converted_with_a_note(form, position, code):
    dialogue = Dialogue()
    assert_at(landings(form.format(written(position, code)), dialogue), position)
    assert any("Converted" in note for note in dialogue.notes) == (code != 4326)


def test_each_row_has_its_own_zone_and_datum():
    east = (7.25, 56.5)
    rows = [(NORTH_SEA, 23031, "31N,ED50"), (east, 32632, "32N,WGS 84")]
    lines = [f"Rig {code},{written(position, code)},{cells}" for position, code, cells in rows]
    assert_at(landings("\n".join(["name,y,x,zone,datum", *lines])), NORTH_SEA, east)


@pytest.mark.parametrize(
    ("form", "position", "code", "answer"),
    [
        ("name,y,x,Zone\nRig,{},31", NORTH_SEA, 32631, "north"),
        ("name,y,x,UTM zone\nRig,{},33S", (16.5, 35.5), 32633, "north"),  # a band, or the south
        ("name,lat,lon,Horizontal datum\nRig,{},the old one", NORTH_SEA, 4230, "4230"),
        ("Converted from ED50 to WGS84\nname,lat,lon\nRig,{}", NORTH_SEA, 4326, "WGS 84"),
    ],
)
def test_a_system_left_open_is_asked_about(form, position, code, answer):
    assert_at(answered(landings, form.format(written(position, code)), answer), position)
