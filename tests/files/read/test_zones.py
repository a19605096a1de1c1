import numpy as np
import pytest
import shapely

from planner.errors import InputError
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.read import zone_outlines
from planner.files.read.zones import read_zones, write_zones
from planner.scenario.model import Scenario
from planner.scenario.polygons import area_of
from tests.files import gis_samples as gis
from tests.files.gis_samples import FORMATS, RESERVE

ZONE = {"Réserve": RESERVE}
WIDE = {"Wide": shapely.box(-100, -10, 100, -5)}


def read(data, dialogue=None):
    return Scenario(landings=()).changed(zones=read_zones(data, dialogue or Dialogue())).zones


def answered(data, answer):
    with pytest.raises(Ambiguous) as asked:
        read(data)
    choice = next((choice for choice in asked.value.choices if answer in choice), answer)
    return read(data, Dialogue({asked.value.key: choice}))


def covers(zone, lon, lat):
    return area_of(zone.polygons).contains(shapely.Point(lon, lat))


def assert_is_the_reserve(zone):
    assert area_of(zone.polygons).symmetric_difference(RESERVE).area < 1e-3 * RESERVE.area


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_gives_the_same_zone(kind):
    (zone,) = read(FORMATS[kind](ZONE))
    assert (zone.name, zone.closed) == ("Réserve", True)
    assert_is_the_reserve(zone)


@pytest.mark.parametrize(
    ("attributes", "factor"),
    [
        ({"Cost Factor": 2.5}, 2.5),
        ({"COST_FACTO": "2,5"}, 2.5),
        ({"cost_facter": "x2.5", "closed": "no"}, 2.5),
        ({"multiplier": 2.5, "closed": 0}, 2.5),
        ({"cost_factor": 2.5, "factor": 9}, 2.5),
        ({"closed": 1, "cost_factor": 0}, None),
        ({"CLOSED": "Yes", "cost_factor": ""}, None),
        ({"capacity_factor": 40, "cost": 5e8}, None),
    ],
)
def test_the_effect_is_read_however_it_is_written(attributes, factor):
    (zone,) = read(gis.geojson(ZONE, **attributes))
    assert (zone.cost_factor, zone.closed) == (factor, factor is None)


def test_a_shapefile_gives_factors_under_a_cut_key_and_none_where_the_cell_is_empty():
    shapes = {"Dear": RESERVE, "Shut": RESERVE}
    dear, shut = read(gis.shapefile(shapes, columns={"cost_factor": [2, np.nan]}))
    assert (dear.cost_factor, shut.closed) == (2, True)


def test_an_effect_in_doubt_is_asked_about():
    assert answered(gis.geojson(ZONE, penalty=3), "Yes")[0].cost_factor == 3
    assert answered(gis.geojson(ZONE, closed=True, cost_factor=3), "factors")[0].cost_factor == 3
    assert answered(gis.geojson(ZONE, closed=False), "Close")[0].closed


def test_an_outline_in_doubt_is_asked_about():
    assert_is_the_reserve(answered(gis.shapefile(gis.projected(ZONE, 32631), None), "32631")[0])
    swapped = gis.geojson({"Strait": shapely.box(1, 103, 1.2, 104)})
    assert covers(answered(swapped, "Swap")[0], 103.5, 1.1)


def test_an_edge_of_over_180_degrees_runs_the_way_that_the_user_says():
    (long_way,) = answered(gis.geojson(WIDE), "long way")
    (short_way,) = answered(gis.geojson(WIDE), "short way")
    assert (covers(long_way, 0, -7), covers(long_way, 170, -7)) == (True, False)
    assert (covers(short_way, 0, -7), covers(short_way, 170, -7)) == (False, True)
    assert read(gis.kml(WIDE)) == (short_way,)  # as Google Earth draws it
    for zone in (long_way, short_way):
        (again,) = read(write_zones([zone]))
        assert area_of(again.polygons).equals(area_of(zone.polygons))


def test_a_projected_zone_keeps_its_form_at_the_antimeridian_and_round_a_pole():
    fiji = {"Fiji": shapely.box(700_000, 8_000_000, 1_000_000, 8_200_000)}
    (zone,) = read(gis.shapefile(fiji, 32760))
    assert [covers(zone, lon, -17) for lon in (179.5, -179.5, 0)] == [True, True, False]
    (ice,) = read(gis.shapefile({"Ice": shapely.Point(0, 0).buffer(2e6)}, 3413))
    assert all(covers(ice, lon, 80) and not covers(ice, lon, 65) for lon in range(-175, 180, 50))


def test_too_many_vertices_are_simplified_if_the_user_agrees(monkeypatch):
    monkeypatch.setattr(zone_outlines, "MAX_ZONE_VERTICES", 100)
    (zone,) = answered(gis.geojson({"Fine": shapely.segmentize(RESERVE, 0.01)}), "Simplify")
    assert len(zone.corners) <= 100
    assert_is_the_reserve(zone)


def test_a_zone_with_no_sea_is_pointed_out():
    dialogue = Dialogue()
    read(gis.geojson({"Swapped": shapely.box(40, 4, 41, 6), **ZONE}), dialogue)
    assert "No sea was found in “Swapped”." in " ".join(dialogue.notes)


def test_written_zones_read_back():
    zones = read(write_zones([])) + read(gis.geojson(ZONE))
    assert read(write_zones(zones)) == zones


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"name,lat,lon\nA,1,2", "not GeoJSON, KML"),
        (gis.kml(gis.PORTS), "no areas"),
        (gis.kml(ZONE).replace(b"4.0,40.0", b"4,0,40,0"), "outline of “Réserve”"),
        (gis.geojson(ZONE, cost_factor=0.5), "from 1 to 1000"),
        (gis.geojson(ZONE, cost_factor="150%"), "“150%”"),
        (gis.geojson(ZONE, closed="in winter"), "true or false"),
        (gis.geojson(dict.fromkeys(map(str, range(501)), RESERVE)), "501 areas"),
    ],
    ids=range(7),
)
def test_a_refusal_names_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        read(data)
