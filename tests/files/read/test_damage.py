"""Whatever a reader is fed, it gives a result or an InputError."""

import functools
import io
import json
import math
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.errors import InputError
from planner.files import scenarios
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.landings import read_landings
from planner.files.read.limits import read_limits
from planner.files.read.links import link_rows, read_links
from planner.files.read.seabed import read_seabed
from planner.files.read.zones import TEMPLATE, read_zones
from planner.scenario.model import checked
from tests.files import gis_samples as gis
from tests.files import grid_samples, samples
from tests.studies import PAPER_800

FULL = PAPER_800.changed(
    zones=[{"name": "Z", "geometry": TEMPLATE["geometry"], "closed": True}],
    require=[{"a": "Palma", "b": "Annaba"}],
    options=[{"name": "A", "scenario": {"landings": []}}],
)
ZONE = {"Reserve": gis.RESERVE}
PIECES = [
    *(bytes([byte]) for byte in b',;"\n\r\t\0\xff[}<'),
    *(b"", b"nan", b"-inf", b"1e999", b"9" * 30, b"null", b"\\ud800", b"\xff\xff\xff\x7f"),
]
OVERWRITE = None  # in place of a number of bytes to remove: as many as are put in
DAMAGE = st.lists(
    st.tuples(
        st.integers(0, 10**6),
        st.sampled_from([OVERWRITE, OVERWRITE, 0, 0, 1, 2, 7, 10**6]),
        st.sampled_from(PIECES) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)
KEYS = st.sampled_from(["a", "type", "name", "coordinates"])
SCALARS = st.none() | st.booleans() | st.floats() | st.integers() | st.just(10**400)
VALUES = st.recursive(
    SCALARS | st.text(st.characters(), max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


def landings(data):
    found = read_landings(data, Dialogue())
    return FULL.changed(routing="great-circle", links=[], limits=[], require=[], landings=found)


def limits(data):
    return FULL.changed(limits=read_limits(data, FULL, Dialogue()))


def links(data):
    return read_links(data, FULL, Dialogue())


def zones(data):
    return FULL.changed(zones=read_zones(data, Dialogue()))


def link(data):
    return scenarios.unpack(data.decode("latin-1"))


# Each kind's reader, and what writes a sound file for it.
KINDS = {
    "csv": (landings, lambda: samples.table().encode()),
    "bare": (landings, lambda: samples.table("{};{};{}", "").encode()),
    "utf-16": (landings, lambda: samples.table().encode("utf-16")),
    "excel": (landings, lambda: samples.excel(Sites=samples.ROWS)),
    "geojson": (landings, lambda: gis.geojson(gis.PORTS, "EPSG:4326")),
    "esri json": (landings, lambda: gis.esri_json(gis.PORTS)),
    "kml": (landings, lambda: gis.kml(gis.PORTS)),
    "kmz": (landings, lambda: gis.archive({"doc.kml": gis.kml(gis.PORTS)})),
    "gpx": (landings, lambda: gis.gpx(gis.PORTS)),
    "geopackage": (landings, lambda: gis.geopackage(ports=gis.PORTS)),
    "limits": (limits, lambda: b"from,to,max_km,max_hops\nPalma,Annaba,900,2\nPalma,,2000,\n"),
    "matrix": (limits, lambda: b"km;Palma;Annaba\nPalma;;900,5\nAnnaba;900,5;\n"),
    "links": (links, lambda: write_csv(link_rows(FULL))),
    "zones": (zones, lambda: gis.geojson(ZONE, "EPSG:4230", cost_factor=2, closed=False)),
    "zones in esri json": (zones, lambda: gis.esri_json(ZONE)),
    "zones in kml": (zones, lambda: gis.kml(ZONE)),
    "zones in a geopackage": (zones, lambda: gis.geopackage(zones=ZONE)),
    "scenario": (scenarios.read_scenario, lambda: scenarios.write_scenario(FULL)),
    "link": (link, lambda: scenarios.pack(FULL).encode()),
}
GRIDS = ["esri", "geotiff", "to 360", "flat", "gzipped", "tiles", "xyz", "csv of depths in feet"]


@functools.cache
def sound(kind):
    _, write = KINDS[kind]
    return write()


@functools.cache
def sound_shapefile(of_zones):
    return gis.shapefile_parts(ZONE if of_zones else gis.PORTS)


def damaged(data, damage):
    for place, removed, piece in damage:
        at = place * 7919 % (len(data) + 1)  # A prime spreads small numbers over the file.
        if removed is OVERWRITE:
            removed = len(piece)
        data = data[:at] + piece + data[at + removed :]
    return data


def survives(read, data):
    try:
        scenario = read(data)
    except InputError as error:
        assert 10 < len(str(error).encode()) < 1200
    else:
        assert scenarios.read_scenario(scenarios.write_scenario(scenario)) == scenario


@pytest.mark.parametrize("kind", KINDS)
def test_the_sound_file_is_read(kind):
    read, _ = KINDS[kind]
    assert read(sound(kind)).landings


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=60)
@given(DAMAGE)
def test_damaged_bytes(kind, damage):
    read, _ = KINDS[kind]
    survives(read, damaged(sound(kind), damage))


@settings(max_examples=100)
@given(st.booleans(), st.sampled_from(["shp", "shx", "dbf", "prj", "cpg"]), DAMAGE)
def test_a_damaged_part_of_a_shapefile(of_zones, ending, damage):
    """The part is damaged before it is zipped, or the zip's checksum would catch it all."""
    parts = dict(sound_shapefile(of_zones))
    parts[f"layer.{ending}"] = damaged(parts[f"layer.{ending}"], damage)
    survives(zones if of_zones else landings, gis.archive(parts))


@pytest.mark.parametrize(
    ("write", "member"),
    [
        (lambda: samples.ods(samples.ROWS), "content.xml"),
        (lambda: sound("excel"), "xl/worksheets/sheet1.xml"),
    ],
    ids=["ods", "xlsx"],
)
@settings(max_examples=12)  # Each .ods starts a process.
@given(damage=DAMAGE)
def test_a_damaged_sheet_in_a_sound_zip(write, member, damage):
    with zipfile.ZipFile(io.BytesIO(write())) as workbook:
        parts = {name: workbook.read(name) for name in workbook.namelist()}
    parts[member] = damaged(parts[member], damage)
    survives(landings, gis.archive(parts))


def with_value(document, steps, value):
    """Replace what lies some steps down a document, or as far down as it goes."""
    holder = document
    for number, step in enumerate(steps, 1):
        keys = list(holder) if isinstance(holder, dict) else range(len(holder))
        key = keys[step % len(keys)]
        if number == len(steps) or not (isinstance(holder[key], dict | list) and holder[key]):
            break
        holder = holder[key]
    holder[key] = value
    return document


STEPS = st.lists(st.integers(0, 30), min_size=1, max_size=7)


@pytest.mark.parametrize(
    "kind", ["scenario", "geojson", "zones", "esri json", "zones in esri json"]
)
@settings(max_examples=80)
@given(STEPS, VALUES)
def test_a_wrong_value_anywhere(kind, steps, value):
    read, _ = KINDS[kind]
    survives(read, json.dumps(with_value(json.loads(sound(kind)), steps, value)).encode())


@settings(max_examples=150)
@given(STEPS, VALUES)
def test_a_wrong_value_in_a_scenario_given_from_python(steps, value):
    survives(checked, with_value(json.loads(sound("scenario")), steps, value))


def grid_survives(folder, data):
    (folder / "grid").write_bytes(data)
    try:
        grid = read_seabed(folder / "grid", []).grid
    except InputError as error:
        assert any(word in str(error) for word in ("grid", "file", "archive", "GeoTIFF"))
    else:
        assert all(map(math.isfinite, (*grid.extent, grid.height_m.sum())))


@pytest.mark.parametrize("kind", GRIDS)
@settings(max_examples=25)
@given(damage=DAMAGE)
def test_a_damaged_grid(kind, tmp_path_factory, damage):
    grid_survives(tmp_path_factory.mktemp("grids"), damaged(grid_samples.FORMATS[kind](), damage))


@settings(max_examples=5)  # Each starts a process.
@given(damage=DAMAGE)
def test_a_damaged_netcdf_4_grid(tmp_path_factory, damage):
    data = damaged(grid_samples.FORMATS["netcdf-4"](), damage)
    grid_survives(tmp_path_factory.mktemp("grids"), data)
