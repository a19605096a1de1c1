"""Each export is read back by a library that did not write it."""

import io
import json
import re
import zipfile
from html.parser import HTMLParser
from xml.dom import minidom

import pytest
import shapely
from pyproj import Geod

from planner import api, units
from planner.files.export.formats import EXPORTS
from planner.files.parse.decoding import Dialogue
from planner.files.read.landings import read_landings
from planner.files.read.pairs import read_limits, read_links
from planner.results import sentences
from tests.studies import AWKWARD, PAPER_800, awkward, planned


@pytest.fixture(scope="module")
def result():
    plan = planned(
        awkward().changed(
            allowance_percent=5, limits=[{"a": AWKWARD[1], "b": AWKWARD[3], "max_km": 850}]
        )
    )
    designs = api.designs_of(plan, api.DEFAULT_METHODS, 60)
    return plan, designs, {name: export.write(plan, designs) for name, export in EXPORTS.items()}


def drawn_km(line):
    return Geod(ellps="WGS84").geometry_length(line) / 1000


def sheet_rows(data, number):
    """Read a sheet from the workbook's own XML."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    sheet = minidom.parseString(archive.read(f"xl/worksheets/sheet{number}.xml"))
    assert not sheet.getElementsByTagName("f")

    def value(cell):
        found = cell.getElementsByTagName("t") or cell.getElementsByTagName("v")
        text = found[0].firstChild.data if found and found[0].firstChild else None
        return float(text) if text and cell.getAttribute("t") == "n" else text

    return [
        [value(cell) for cell in row.getElementsByTagName("c")]
        for row in sheet.getElementsByTagName("row")
    ]


def test_geojson(result):
    _, designs, files = result
    features = json.loads(files["geojson"])["features"]
    assert [feature["properties"]["name"] for feature in features[:6]] == AWKWARD
    assert sum(feature["properties"]["cost_usd"] for feature in features[6:]) == pytest.approx(
        designs["ilp"].cost_usd
    )
    lines = shapely.get_parts(shapely.from_geojson(files["geojson"]))[6:]
    assert 1.05 * sum(map(drawn_km, lines)) == pytest.approx(designs["ilp"].length_km, rel=0.002)


def test_kml(result):
    _, designs, files = result
    marks = minidom.parseString(files["kml"]).getElementsByTagName("Placemark")

    def text(mark, tag):
        return mark.getElementsByTagName(tag)[0].firstChild.data

    assert [text(mark, "name") for mark in marks[:6]] == AWKWARD
    assert sum(float(text(mark, "value")) for mark in marks[6:]) == pytest.approx(
        designs["ilp"].length_km, abs=0.05
    )
    lines = [
        shapely.LineString(
            [tuple(map(float, point.split(","))) for point in text(mark, "coordinates").split()]
        )
        for mark in marks[6:]
    ]
    assert 1.05 * sum(map(drawn_km, lines)) == pytest.approx(designs["ilp"].length_km, rel=0.002)


def test_workbook(result):
    plan, designs, files = result
    summary, landings, limits, links, _, positions = (
        sheet_rows(files["workbook"], number) for number in range(1, 7)
    )
    assert (
        dict(summary)["Verdict"]
        == sentences.verdict(plan, designs["unconstrained"], designs["ilp"]).headline
    )
    assert dict(summary)["Cost ($)"] == pytest.approx(sum(row[3] for row in links[1:]))
    assert [row[0] for row in landings[1:]] == AWKWARD
    assert limits[1][-1] == "Yes"
    for start, end, length_km, *_ in links[1:]:
        along = [row for row in positions if row[:2] == [start, end]]
        assert (along[0][4], along[-1][4]) == (0, pytest.approx(length_km))
        assert 500 < max(row[5] for row in along) < 3200


def test_report(result):
    plan, designs, files = result
    texts, tags, parser = [], [], HTMLParser()
    parser.handle_data, parser.handle_starttag = (
        texts.append,
        lambda tag, attributes: tags.append((tag, dict(attributes))),
    )
    parser.feed(files["report"].decode())
    assert set(AWKWARD) <= set(texts)
    assert sentences.verdict(plan, designs["unconstrained"], designs["ilp"]).headline in texts
    assert units.usd(designs["ilp"].cost_usd) in " ".join(texts)
    assert f"{designs['prim'].cost_usd:,.0f}" in texts
    assert not {"script", "link", "i"} & {tag for tag, _ in tags}
    assert all(
        re.match("#|data:", attributes.get("href", "#")) and "src" not in attributes
        for _, attributes in tags
    )


def test_landfall_reads_its_own_exports(result):
    plan, designs, files = result
    scenario = plan.scenario
    for name in ("geojson", "kml", "workbook"):
        assert read_landings(files[name], Dialogue()) == list(scenario.landings)
    assert scenario.changed(limits=read_limits(files["workbook"], scenario, Dialogue())) == scenario
    links = read_links(files["workbook"], scenario, Dialogue()).links
    assert sum(link.cost_usd for link in links) == pytest.approx(designs["ilp"].cost_usd)


@pytest.mark.parametrize(
    "change",
    [
        {"limits": [{"max_hops": 1}]},
        {"landings": [{"name": name} for name in PAPER_800.names]},
        {"landings": [], "links": [], "limits": []},
    ],
)
def test_a_study_with_no_tree_or_no_map_still_exports(change):
    plan = planned(PAPER_800.changed(**change))
    designs = api.designs_of(plan, api.DEFAULT_METHODS, 60)
    headline = sentences.verdict(plan, designs["unconstrained"], designs["ilp"]).headline
    assert headline in EXPORTS["report"].write(plan, designs).decode()
    assert dict(sheet_rows(EXPORTS["workbook"].write(plan, designs), 1))["Verdict"] == headline
