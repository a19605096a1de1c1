"""Points from GIS files."""

import contextlib
import json
import sqlite3

import pyproj
import pytest
import shapely

from planner.errors import InputError
from planner.files.parse import decoding, projections
from planner.files.parse.gis import features, gdal, layer
from planner.files.parse.questions import Ambiguous, Dialogue
from tests.files import gis_samples as gis
from tests.files.gis_samples import FORMATS, PORTS, RESERVE
from tests.files.samples import ROWS, excel, table

EXPECTED = [(name, point.x, point.y) for name, point in PORTS.items()]
WRITERS = {**FORMATS, "gpx": gis.gpx}


def points(data, dialogue=None):
    entries = features.read_points(data, dialogue or Dialogue()).entries
    return [(each.name, round(float(each.lon), 5), round(float(each.lat), 5)) for each in entries]


def altered_geopackage(path, script):
    path.write_bytes(gis.geopackage(ports=PORTS))
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path.read_bytes()


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_gives_the_same_points(kind):
    assert points(WRITERS[kind](PORTS)) == EXPECTED


@pytest.mark.parametrize(
    "data",
    [
        table().encode("cp1252"),
        excel(Sites=ROWS),
        b"<html><table><tr><td>kml</td></tr></table></html>",
        '[{"name": "Málaga", "type": "port", "coordinates": [-4.4, 36.7]}]'.encode("cp1252"),
        b'[{"name": "A", "geometry": {"location": {"lat": 1, "lng": 2}}}]',
        gis.archive({"sites.csv": table()}),
    ],
    ids=["csv", "excel", "html", "records", "nested records", "zipped csv"],
)
def test_other_files_are_passed_over_without_a_note(data):
    dialogue = Dialogue()
    assert features.read_points(data, dialogue) is None
    assert dialogue.notes == []


def test_of_several_layers_the_user_chooses_unless_one_is_plainly_meant():
    buoys = {"Buoy": shapely.Point(5, 42)}
    assert points(gis.geopackage(ports=PORTS, areas={"Reserve": RESERVE})) == EXPECTED
    assert points(gis.geopackage(buoys=buoys, Landings=PORTS)) == EXPECTED
    both = gis.geopackage(buoys=buoys, ports=PORTS)
    with pytest.raises(Ambiguous, match="buoys and ports"):
        points(both)
    assert points(both, Dialogue({"layer": "ports"})) == EXPECTED
    assert len(points(both, Dialogue({"layer": "All of them"}))) == 3


def test_the_user_can_choose_the_attribute_that_holds_the_names():
    data = gis.geojson(PORTS, code="X1")
    found = features.read_points(data, Dialogue())
    assert (found.name_fields, found.name_field) == (("name", "code"), "name")
    assert points(data, Dialogue({features.NAME_FIELD: "code"}))[0][0] == "X1"


def test_a_coordinate_system_in_doubt_is_asked_about():
    unknown = gis.geojson(gis.projected(PORTS, 32631), "the port's own grid")
    with pytest.raises(Ambiguous, match="not a known one"):
        points(unknown)
    assert points(unknown, Dialogue({"crs": "32631"})) == EXPECTED

    mislabelled = gis.geojson(PORTS, "EPSG:3857")
    with pytest.raises(Ambiguous, match="look like degrees"):
        points(mislabelled)
    assert points(mislabelled, Dialogue({"degrees": "They are degrees"})) == EXPECTED
    assert not features.read_points(gis.geopackage(None, ports=PORTS), Dialogue()).crs_stated


@pytest.mark.parametrize(
    "data",
    [
        gis.kml(PORTS).replace(b"5.359,43.297,0", b"5.359"),
        gis.kml(PORTS).replace(b"5.359,43.297,0", b"5,359,43,297"),
        gis.gpx(PORTS).replace(b'lat="43.297"', b""),
        gis.esri_json(PORTS).replace(b"43.297", b'"NaN"'),
    ],
    ids=["kml, one number", "kml, decimal commas", "gpx", "esri json"],
)
def test_an_unreadable_position_is_neither_made_up_nor_dropped(data):
    marseille, malaga = features.read_points(data, Dialogue()).entries
    assert (marseille.name, marseille.lat, malaga.lat) == ("Marseille", "?", "36.71")


def test_a_placemark_with_only_an_address_is_kept():
    mark = "<Placemark><name>Office</name><address>Genoa, Italy</address></Placemark>"
    entry = features.read_points(gis.kml(PORTS, mark), Dialogue()).entries[-1]
    assert (entry.name, entry.lat, entry.address) == ("Office", "", "Genoa, Italy")


def test_a_gpx_route_gives_its_named_points():
    route = gis.gpx(PORTS).replace(b"wpt", b"rtept").replace(b"<rtept", b"<rte><rtept", 1)
    assert points(route.replace(b"</gpx>", b"</rte></gpx>")) == EXPECTED


def test_only_the_needed_drivers_are_loaded():
    assert set(gdal.library().list_drivers()) == gdal.DRIVERS


def test_a_file_that_refers_to_another_is_not_followed(tmp_path):
    (tmp_path / "other.geojson").write_bytes(gis.geojson(PORTS))
    reference = (
        '<OGRVRTDataSource><OGRVRTLayer name="other">'
        f"<SrcDataSource>{tmp_path / 'other.geojson'}</SrcDataSource>"
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    with pytest.raises(InputError, match="damaged"):
        points(gis.archive({**gis.shapefile_parts(PORTS), "layer.shp": reference}))
    with pytest.raises(InputError, match="only links"):
        points(gis.kml({}, f"<NetworkLink><href>{tmp_path}/other.geojson</href></NetworkLink>"))
    view = "ALTER TABLE ports RENAME TO hidden; CREATE VIEW ports AS SELECT * FROM hidden"
    with pytest.raises(InputError, match="is a view"):
        points(altered_geopackage(tmp_path / "view.gpkg", view))


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda: gis.shapefile_parts(PORTS)["layer.shp"], "one part of a shapefile"),
        (lambda: gis.archive({"a.shp": gis.shapefile_parts(PORTS)["layer.shp"]}), "lacks its .shx"),
        (lambda: gis.archive({**gis.shapefile_parts(PORTS), "layer.dbf": b"x"}), "damaged"),
        (lambda: gis.geopackage(ports=PORTS)[:5000], "GeoPackage is damaged"),
        (lambda: gis.shapefile({"Reserve": RESERVE}), "no points"),
        (lambda: gis.archive({"a.gdb/a00000001.gdbtable": b"x"}), "geodatabase"),
        (lambda: json.dumps({"type": "Topology", "a": {"geometries": []}}).encode(), "TopoJSON"),
        (lambda: b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        (lambda: b"<gpx>" + b"<extensions>" * 50, "nested"),
    ],
)
def test_a_refusal_names_its_cause(write, words):
    with pytest.raises(InputError, match=words):
        points(write())


@pytest.mark.parametrize("kind", ["shapefile", "geopackage", "geojson", "esri json", "kmz", "gpx"])
def test_the_size_limits_hold_for_every_format(kind, monkeypatch):
    data = WRITERS[kind](PORTS)
    monkeypatch.setattr(layer, "MAX_FEATURES", 1)
    with pytest.raises(InputError, match="more than 1 places"):
        points(data)
    monkeypatch.setattr(decoding, "MAX_FILE_MB", 0)
    with pytest.raises(InputError, match="larger than"):
        points(data)


@pytest.mark.parametrize("form", ["WKT1_GDAL", "WKT2_2019", "PROJJSON"])
def test_a_coordinate_system_that_names_a_file_is_not_used(form, tmp_path):
    shifted = pyproj.CRS(f"+proj=longlat +ellps=intl +nadgrids={tmp_path / 'private.gsb'}")
    text = shifted.to_json() if form == "PROJJSON" else shifted.to_wkt(form)
    text = text.replace("nadgrids=", "")  # from the datum's name, where it does nothing
    assert pyproj.CRS(text).is_bound
    assert projections.parse_crs(text) is None


def test_the_point_that_carries_an_areas_label_is_no_landing():
    ring = "<LinearRing><coordinates>6,42 7,42 7,43 6,42</coordinates></LinearRing>"
    shapes = "<Point><coordinates>6.7,42.3</coordinates></Point>"
    shapes += f"<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>"
    mark = f"<Placemark><name>Range</name><MultiGeometry>{shapes}</MultiGeometry></Placemark>"
    labelled = shapely.GeometryCollection([RESERVE.centroid, RESERVE])
    for data in (gis.kml(PORTS, mark), gis.geojson({**PORTS, "Range": labelled})):
        dialogue = Dialogue()
        assert [each.name for each in features.read_points(data, dialogue).entries] == list(PORTS)
        assert "Left out 1 feature with a line or an area." in dialogue.notes


@pytest.mark.parametrize(
    ("name", "encoding", "cpg", "driver"),
    [
        ("Łeba Pier", "utf-8", b"65001", 0),
        ("Łeba Pier", "utf-8", b"", 0x57),
        ("Málaga", "cp1252", b"System", 0),
        ("Málaga", "cp1252", b"UTF-8", 0),
        ("Łeba Pier", "iso8859-2", b"88592\r\n", 0),
        ("Łeba Pier", "cp1250", b"ANSI 1250", 0),
        ("Łeba Pier", "cp852", None, 0x64),
        ("Причал", "cp866", b"OEM", 0x65),
    ],
)
def test_a_shapefiles_names_are_read_in_its_code_page(name, encoding, cpg, driver):
    blank = "#" * 20
    parts = gis.shapefile_parts({blank: shapely.Point(5, 43)})
    table = bytearray(parts["layer.dbf"].replace(blank.encode(), name.encode(encoding).ljust(20)))
    table[29] = driver
    parts |= {"layer.dbf": bytes(table), "layer.cpg": cpg}
    data = gis.archive({path: content for path, content in parts.items() if content is not None})
    assert features.read_points(data, Dialogue()).entries[0].name == name
