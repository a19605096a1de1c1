import json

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
    anticlockwise = {"Réserve": shapely.orient_polygons(RESERVE)}
    zones = read(write_zones([])) + read(gis.geojson(anticlockwise))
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


def test_a_line_that_ends_where_it_starts_is_an_area():
    line = shapely.LineString(RESERVE.exterior.coords)
    corners = " ".join(f"{lon},{lat}" for lon, lat in line.coords)
    mark = f"<Placemark><LineString><coordinates>{corners}</coordinates></LineString></Placemark>"
    lines = {"Line": shapely.MultiLineString([line])}
    for data in (gis.geojson(lines), gis.shapefile(lines), gis.kml({}, mark)):
        (zone,) = read(data)
        assert area_of(zone.polygons).equals(shapely.Polygon(line))
    with pytest.raises(InputError, match="no areas"):
        read(gis.geojson({"Open": shapely.LineString(line.coords[:-1])}))


def test_attributes_are_read_from_a_table_in_a_kml_description():
    rows = {"NAME": "Bank &amp; shoal", "closed": "&lt;Null&gt;", "Cost factor": "3"}
    cells = "".join(f"<tr><th>{key}</th><td>{value}</td></tr>" for key, value in rows.items())
    described = f"<description><![CDATA[<TABLE>{cells}</TABLE>]]></description>"
    (zone,) = read(gis.kml(ZONE).replace("<name>Réserve</name>".encode(), described.encode()))
    assert (zone.name, zone.cost_factor) == ("Bank & shoal", 3)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("lons", [range(-180, 181, 30), range(350, 0, -10), (0, 120, -120)])
def test_a_ring_round_a_pole_holds_it(lons, side):
    ring = [(lon, side * (62 + np.cos(np.radians(lon)))) for lon in lons]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    typed = Scenario(landings=(), zones=[{"name": "Ice", "closed": True, "geometry": geometry}])
    for zone in (*typed.zones, *read(gis.kml({"Ice": shapely.Polygon(ring)}))):
        for lon in range(-175, 180, 50):
            assert covers(zone, lon, side * 66) and not covers(zone, lon, side * 58)


def test_a_band_round_the_earth_does_not_hold_the_pole():
    band = [*((lon, -60) for lon in range(-180, 181, 30)), (180, -50), (-180, -50)]
    assert area_of(((tuple(band),),)).equals(shapely.box(-180, -60, 180, -50))


def test_zones_that_hold_nothing_or_the_whole_world_are_refused_with_a_cure():
    with pytest.raises(InputError, match="“Flat” holds no area"):
        read(gis.geojson({"Flat": shapely.Polygon([(4, 40), (5, 40), (6, 40)])}))
    strips = {f"Strip {west}": shapely.box(west, -60, west + 1, 60) for west in range(0, 80, 2)}
    with pytest.raises(InputError, match="only those near your routes"):
        read(gis.geojson(strips))


@pytest.mark.parametrize(
    ("ring", "transform"),
    [
        ([[4, 40, None], [4, 41, None], [6, 41, None], [6, 40, None], [4, 40, None]], None),
        (
            [[2, 20], [0, -10], [4, 0], [0, 10], [-4, 0]],
            {"originPosition": "upperLeft", "scale": [0.5, 0.1], "translate": [3, 42]},
        ),
        (
            [[2, 20], [0, 10], [4, 0], [0, -10], [-4, 0]],
            {"originPosition": "lowerLeft", "scale": [0.5, 0.1, 0, 0], "translate": [3, 38, 0, 0]},
        ),
    ],
)
def test_esri_json_with_null_measures_or_counted_in_cells(ring, transform):
    feature = {"attributes": {}, "geometry": {"hasM": not transform, "rings": [ring]}}
    (zone,) = read(json.dumps({"transform": transform, "features": [feature]}).encode())
    assert area_of(zone.polygons).equals(shapely.box(4, 40, 6, 41))


@pytest.mark.parametrize(
    "rings",
    [
        [[(4, 40), (4, 43), (7, 43), (7, 40)], [(5, 41), (6, 41), (6, 42)]],
        [[(4, 40, 0), (6, 42), (6, 40), (4, 42)]],  # It crosses itself.
        [[(170, 0), (170, 5), (-170, 5), (-170, 0)]],
    ],
)
def test_zones_are_written_closed_valid_and_anticlockwise(rings):
    geometry = {"type": "Polygon", "coordinates": rings}
    study = Scenario(landings=(), zones=[{"name": "Bank", "closed": True, "geometry": geometry}])
    (feature,) = json.loads(write_zones(study.zones))["features"]
    written = shapely.from_geojson(json.dumps(feature))  # GEOS refuses a ring that is not closed.
    assert written.is_valid and written.equals(area_of(study.zones[0].polygons))
    for polygon in shapely.get_parts(written):
        assert polygon.exterior.is_ccw and not any(hole.is_ccw for hole in polygon.interiors)
