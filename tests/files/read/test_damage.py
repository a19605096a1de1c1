"""Whatever a reader is fed, it gives a result or an InputError."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.errors import InputError
from planner.files import scenarios
from planner.files.parse.decoding import Dialogue
from planner.files.parse.sheets import write_csv
from planner.files.read.landings import read_landings
from planner.files.read.pairs import link_rows, read_limits, read_links
from planner.files.read.seabed import read_seabed
from planner.files.read.zones import TEMPLATE, read_zones
from planner.scenario.model import checked
from tests.files.read.test_seabed import WRITERS
from tests.files.samples import ESRI, GEOJSON, KML, ROWS, excel, table, zipped
from tests.studies import PAPER_800

FULL = PAPER_800.changed(
    zones=[{"name": "Z", "geometry": TEMPLATE["geometry"], "closed": True}],
    require=[{"a": "Palma", "b": "Annaba"}],
    options=[{"name": "A", "scenario": {"landings": []}}],
)
PIECES = [
    b"",
    b",",
    b";",
    b'"',
    b"\n",
    b"\r",
    b"\t",
    b"\0",
    b"\xff",
    b"nan",
    b"-inf",
    b"1e999",
    b"9" * 30,
    b"[",
    b"}",
    b"<",
    b"null",
    b"\\ud800",
]
DAMAGE = st.lists(
    st.tuples(
        st.integers(0, 10**6),
        st.sampled_from([0, 0, 1, 2, 7, 10**6]),
        st.sampled_from(PIECES) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.just(10**400)
    | st.text(st.characters(), max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["a", "type", "name", "coordinates"]), inner, max_size=2)
    ),
    max_leaves=4,
)


def landings(data):
    return FULL.changed(
        routing="great-circle",
        links=[],
        limits=[],
        require=[],
        landings=read_landings(data, Dialogue()),
    )


def limits(data):
    return FULL.changed(limits=read_limits(data, FULL, Dialogue()))


def zones(data):
    return FULL.changed(zones=read_zones(data, Dialogue()))


READERS = {
    "csv": (landings, table().encode()),
    "bare": (landings, table("{};{};{}", "").encode()),
    "utf-16": (landings, table().encode("utf-16")),
    "excel": (landings, excel(Sites=ROWS)),
    "geojson": (landings, GEOJSON.encode()),
    "kml": (landings, KML.encode()),
    "kmz": (landings, zipped("doc.kml", KML)),
    "limits": (limits, b"from,to,max_km,max_hops\nPalma,Annaba,900,2\nPalma,,2000,\n"),
    "matrix": (limits, b"km;Palma;Annaba\nPalma;;900,5\nAnnaba;900,5;\n"),
    "links": (lambda data: read_links(data, FULL, Dialogue()), write_csv(link_rows(FULL))),
    "zones": (zones, json.dumps(TEMPLATE).encode()),
    "scenario": (scenarios.read_scenario, scenarios.write_scenario(FULL)),
    "link": (lambda data: scenarios.unpack(data.decode("latin-1")), scenarios.pack(FULL).encode()),
}


def damaged(data, damage):
    for place, removed, piece in damage:
        at = place * 7919 % (len(data) + 1)
        data = data[:at] + piece + data[at + removed :]
    return data


def survives(read, data):
    try:
        scenario = read(data)
    except InputError as error:
        assert 10 < len(str(error).encode()) < 1200
    else:
        assert scenarios.read_scenario(scenarios.write_scenario(scenario)) == scenario


@pytest.mark.parametrize("kind", READERS)
@settings(max_examples=200)
@given(DAMAGE)
def test_damaged_bytes(kind, damage):
    read, data = READERS[kind]
    survives(read, damaged(data, damage))


@pytest.mark.parametrize("kind", ["scenario", "geojson", "zones", "parsed"])
@settings(max_examples=300)
@given(st.lists(st.integers(0, 30), min_size=1, max_size=7), VALUES)
def test_a_wrong_value_anywhere(kind, steps, value):
    read, data = READERS.get(kind, READERS["scenario"])
    holder = document = json.loads(data)
    for number, step in enumerate(steps, 1):
        key = (list(holder) if isinstance(holder, dict) else range(len(holder)))[step % len(holder)]
        if number == len(steps) or not (isinstance(holder[key], dict | list) and holder[key]):
            break
        holder = holder[key]
    holder[key] = value
    survives(checked, document) if kind == "parsed" else survives(
        read, json.dumps(document).encode()
    )


@pytest.mark.parametrize("kind", ["esri", "geotiff", "netcdf", "to 360"])
@settings(max_examples=40)
@given(damage=DAMAGE)
def test_a_damaged_grid(kind, tmp_path_factory, damage):
    path = tmp_path_factory.mktemp("grids") / "grid"
    WRITERS[kind](path)
    path.write_bytes(damaged(ESRI.encode() if kind == "esri" else path.read_bytes(), damage))
    try:
        grid = read_seabed(path, []).grid
    except InputError as error:
        assert "grid" in str(error) or "file" in str(error)
    else:
        assert all(map(math.isfinite, (*grid.extent, grid.height_m.sum())))
