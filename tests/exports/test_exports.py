"""Each export is read back by a library that did not write it."""

import io
import json
import re
import zipfile
from html.parser import HTMLParser
from xml.dom import minidom

import numpy as np
import pytest
import shapely
from pyproj import Geod
from python_calamine import CalamineWorkbook

from planner import units
from planner.errors import InputError
from planner.exports import map_labels
from planner.exports.decision import Figure, Finding, limits
from planner.exports.formats import EXPORTS
from planner.exports.map_frame import Frame
from planner.files.parse.questions import Dialogue
from planner.files.read.landings import read_landings
from planner.files.read.limits import read_limits
from planner.files.read.links import read_links
from planner.files.read.zones import read_zones
from planner.files.scenarios import read_scenario
from planner.limit_kinds import LENGTH
from planner.results.verdict import verdict
from planner.scenario.model import checked
from planner.study.blocking import BlockingDesigner
from planner.study.briefing import prepare_briefing
from planner.study.plan import Plan
from tests.studies import AWKWARD, PAPER_800, awkward, solved

ALLOWANCE = 1.05
PRICES = {"fixed_cost_usd": 7e6, "cost_per_end_usd": 4e5, "price_range": {"low": 0.5, "high": 2}}
ZONE = {
    "name": "<u>Reserve</u>",
    "cost_factor": 2.5,
    "geometry": {"type": "Polygon", "coordinates": [[[5, 39], [6, 39], [6, 40], [5, 39]]]},
}
# Three landings that a unit joins with 13% less cable than any two links.
TRIANGLE = {
    "routing": "great-circle",
    "landings": [
        {"name": "West", "lat": 0, "lon": -33},
        {"name": "East", "lat": 0, "lon": -27},
        {"name": "North", "lat": 5.2, "lon": -30},
    ],
    "branching_units": {"cost_usd": 1e6},
}


class Exported:
    """A study's briefing, and its exports as each is asked for."""

    def __init__(self, scenario):
        with BlockingDesigner() as designer:
            results = designer.finish(designer.results, Plan(scenario), ["prim"])
            self.briefing = prepare_briefing(designer, results)
        self.scenario = scenario
        self.results = results
        self.recommended = results.recommended
        self._files = {}

    def file(self, name):
        if name not in self._files:
            self._files[name] = EXPORTS[name].write(self.briefing)
        return self._files[name]

    def features(self, kind):
        features = json.loads(self.file("geojson"))["features"]
        return [feature for feature in features if feature["properties"]["kind"] == kind]

    def placemarks(self, folder_name):
        folders = minidom.parseString(self.file("kml")).getElementsByTagName("Folder")
        (folder,) = (each for each in folders if text_of(each, "name") == folder_name)
        return folder.getElementsByTagName("Placemark")

    @property
    def book(self):
        return CalamineWorkbook.from_filelike(io.BytesIO(self.file("workbook")))

    def sheet(self, name):
        headings, *rows = self.book.get_sheet_by_name(name).to_python()
        return [dict(zip(headings, row)) for row in rows]

    @property
    def summary(self):
        return {row["Item"]: row["Value"] for row in self.sheet("Summary")}

    @property
    def report(self):
        return Report(self.file("report").decode())


class Report(HTMLParser):
    """A report's tags, its texts, and the rows of its tables under the heading before each."""

    def __init__(self, html):
        super().__init__()
        self.tags = []
        self.texts = []
        self.rows = {"": []}
        self._heading = ""
        self._open = ""
        self.feed(html)
        self.text = " ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open = tag
        if tag == "tr":
            self.rows[self._heading].append([])

    def handle_data(self, data):
        data = data.replace("\N{NO-BREAK SPACE}", " ")
        if not data.strip() or self._open == "style":
            return
        self.texts.append(data.strip())
        if self._open in ("h2", "h3"):
            self._heading = data.strip()
            self.rows.setdefault(self._heading, [])
        elif self._open in ("td", "th"):
            self.rows[self._heading][-1].append(data.strip())
        self._open = ""


def text_of(element, tag):
    return element.getElementsByTagName(tag)[0].firstChild.data


def drawn_km(line):
    return Geod(ellps="WGS84").geometry_length(line) / 1000


def figure(text):
    return float(re.sub(r"[^\d.]", "", text))


def option(name, scenario):
    return {"name": name, "scenario": scenario}


@pytest.fixture(scope="module")
def study():
    limit = {"a": AWKWARD[1], "b": AWKWARD[3], "max_km": 850}
    asked = {"name": "</style><b>Study</b>", "limits": [limit], "zones": [ZONE]}
    return Exported(awkward().changed(allowance_percent=5, **asked, **PRICES))


@pytest.fixture(scope="module")
def with_units():
    return Exported(checked(TRIANGLE))


def test_geojson_holds_the_landings_and_the_cables_as_priced(study):
    assert [each["properties"]["name"] for each in study.features("landing")] == AWKWARD
    cables = study.features("cable")
    cables_usd = sum(cable["properties"]["cost_usd"] for cable in cables)
    assert cables_usd + 7e6 == pytest.approx(study.recommended.cost_usd)
    lines = [shapely.from_geojson(json.dumps(cable)) for cable in cables]
    assert ALLOWANCE * sum(map(drawn_km, lines)) == pytest.approx(
        study.recommended.length_km, rel=0.002
    )


def test_map_files_carry_the_range_the_limits_and_whose_waters(study):
    collection = json.loads(study.file("geojson"))
    cost_usd = collection["cost_usd"]
    assert sum(collection["breakdown_usd"].values()) == pytest.approx(cost_usd)
    assert collection["cost_low_usd"] == pytest.approx(cost_usd / 2)
    assert collection["cost_high_usd"] == pytest.approx(cost_usd * 2)
    assert any("France" in each["properties"]["within_12nm"] for each in study.features("cable"))
    for name in ("geojson", "kml"):
        for words in (b"Range: $", b"within 850 km", b"Not priced", b"France"):
            assert words in study.file(name)


def test_kml_holds_the_landings_and_the_cables(study):
    assert [text_of(mark, "name") for mark in study.placemarks("Landings")] == AWKWARD
    cables = study.placemarks("Cables")
    stated_km = sum(float(text_of(mark, "value")) for mark in cables)
    assert stated_km == pytest.approx(study.recommended.length_km)
    corners = [text_of(mark, "coordinates").split() for mark in cables]
    lines = [shapely.LineString([json.loads(f"[{each}]") for each in line]) for line in corners]
    assert ALLOWANCE * sum(map(drawn_km, lines)) == pytest.approx(
        study.recommended.length_km, rel=0.002
    )


def test_the_workbook_opens_with_the_decision_and_its_figures_add_up(study):
    names = study.book.sheet_names
    assert (names[0], names[-1]) == ("Summary", "Solvers")
    summary = study.summary
    assert f"about ${study.recommended.cost_usd / 1e6:.0f}M" in summary["Recommendation"]
    parts_usd = [value for item, value in summary.items() if item.startswith("Of which")]
    links_usd = [row["Cost ($)"] for row in study.sheet("Links")]
    assert summary["Estimate ($)"] == pytest.approx(sum(parts_usd))
    assert summary["Estimate ($)"] == pytest.approx(sum(links_usd) + 7e6)
    low, high = (1e6 * figure(end) for end in summary["Price range"].split(" to "))
    assert (2 * low, high / 2) == pytest.approx((study.recommended.cost_usd,) * 2, rel=0.05)
    assert sum(row["Within 12 nmi (km)"] for row in study.sheet("Waters")) == pytest.approx(
        sum(row["Within 12 nmi (km)"] for row in study.sheet("Waters by link"))
    )


def test_the_workbook_lists_each_route_and_runs_no_formula(study):
    assert [row["Name"] for row in study.sheet("Landings")] == AWKWARD
    positions = study.sheet("Route positions")
    for link in study.sheet("Links"):
        along = [row for row in positions if (row["From"], row["To"]) == (link["From"], link["To"])]
        ends_km = along[0]["Cumulative cable (km)"], along[-1]["Cumulative cable (km)"]
        assert ends_km == (0, pytest.approx(link["Length (km)"]))
        assert 500 < max(row["Depth (m)"] for row in along) < 3200
    archive = zipfile.ZipFile(io.BytesIO(study.file("workbook")))
    assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_the_report_leads_with_the_design_and_ends_with_its_details(study):
    report = study.report
    order = [
        "The design",
        "What the estimate is made of",
        "The system",
        "What each limit costs",
        "The price of latency",
        "The worst cut",
        "Weak spots",
        "Whose waters",
        "Appendix",
        "Depth along each cable",
    ]
    assert [text for text in report.texts if text in order] == order
    before_appendix, _, _ = report.text.partition("Appendix")
    assert "ILP" not in before_appendix
    assert re.search(r"\d+ [A-Z][a-z]+ 20\d\d", before_appendix)
    assert not re.search(r"\$\d+,\d{3},\d{3}", before_appendix)


@pytest.mark.parametrize(
    ("table", "unit"), [("What the estimate is made of", "M"), ("Links", "M"), ("Links", " km")]
)
def test_the_figures_shown_in_the_report_add_up(study, table, unit):
    cells = [cell for row in study.report.rows[table] for cell in row if cell.endswith(unit)]
    *parts, total = map(figure, cells)
    assert len(parts) > 3
    assert sum(parts) == pytest.approx(total)


def test_the_report_keeps_names_as_text_and_needs_no_other_file(study):
    report = study.report
    assert set(AWKWARD) <= set(report.texts)
    assert not {"script", "link", "i", "b", "u"} & {tag for tag, _ in report.tags}
    for _, attributes in report.tags:
        assert re.match("#|data:", attributes.get("href", "#"))
        assert "src" not in attributes


def test_crossings_that_no_cable_takes_are_not_listed(study):
    assert "Panama" not in study.report.text


def test_a_crossing_that_a_cable_takes_is_listed():
    ends = [{"name": "A", "lat": 9.6, "lon": -79.9}, {"name": "B", "lat": 8.6, "lon": -79.4}]
    exported = Exported(checked({"landings": ends}))
    assert {"What": "Overland crossings", "Assumed": "Panama"} in exported.sheet("Assumptions")
    assert "Overland routes" in exported.report.text
    assert "crossings" not in exported.report.text


def test_every_export_credits_geonames(study):
    assert "GeoNames" in study.summary["Credits"]
    for name in ("report", "geojson", "kml"):
        assert b"GeoNames" in study.file(name)


def test_landfall_reads_its_own_exports(study):
    scenario = study.scenario
    for name in ("geojson", "kml", "workbook"):
        assert read_landings(study.file(name), Dialogue()) == list(scenario.landings)
    for name in ("geojson", "kml"):
        assert scenario.changed(zones=read_zones(study.file(name), Dialogue())) == scenario
    workbook = study.file("workbook")
    assert scenario.changed(limits=read_limits(workbook, scenario, Dialogue())) == scenario
    links = read_links(workbook, scenario, Dialogue()).links
    assert sum(link.cost_usd for link in links) + 7e6 == pytest.approx(study.recommended.cost_usd)


def test_a_limit_is_priced_against_the_tree_without_it_and_keeps_its_unit():
    first, *_ = PAPER_800.limits
    limit = {"a": first.a, "b": first.b, "max_ms": 7.84}
    exported = Exported(PAPER_800.changed(limits=[limit], **PRICES))
    baseline_usd = exported.results.baseline.cost_usd
    (priced,) = exported.sheet("Price of each limit")
    assert priced["Dropping it saves ($)"] == pytest.approx(
        exported.recommended.cost_usd - baseline_usd
    )
    assert priced["Dropping it saves ($)"] > 0

    steps = exported.sheet("Price of latency")
    (chosen,) = (step for step in steps if step.get("Remark") == "Your limit")
    assert steps[0]["Network ($)"] == pytest.approx(baseline_usd)
    assert chosen["Network ($)"] == pytest.approx(exported.recommended.cost_usd)
    assert " km" not in exported.summary["The price of latency"]
    assert {"Limit 7.84 ms", "Round trip (ms)"} <= set(exported.report.texts)


def test_a_saving_is_the_difference_of_the_costs_as_they_are_shown():
    saving = Figure.between(265_040_000, 241_960_000)
    assert saving == (23_080_000, "$23.0M")
    assert Figure.between(241_960_000, 265_040_000).written == "−$23.0M"


def test_a_long_staircase_is_cut_to_its_ends_the_step_chosen_and_the_largest_gains():
    lengths_km = [900, 899, 700, 699, 698, 697]
    points = [limits.CurvePoint(km, 1000 - km, chosen=km == 699) for km in lengths_km]
    curve = limits.Curve(Finding("", "", [{"km": km} for km in lengths_km]), LENGTH, None, points)
    assert [row["km"] for row in limits.main_steps(curve, most=4)] == [900, 700, 699, 697]


def test_a_closed_zone_is_priced_against_the_study_without_it():
    ends = [{"name": "A", "lat": 0, "lon": -30}, {"name": "B", "lat": 0, "lon": -28}]
    wall = shapely.geometry.mapping(shapely.box(-29.1, -1, -28.9, 1))
    free = checked({"landings": ends})
    exported = Exported(free.changed(zones=[{"name": "Wall", "closed": True, "geometry": wall}]))
    free_usd = solved(free).recommended.cost_usd
    (row,) = exported.sheet("Detours")
    assert row["Network without it ($)"] == pytest.approx(free_usd)
    assert row["Dropping it saves ($)"] == pytest.approx(exported.recommended.cost_usd - free_usd)
    added = units.usd_between(exported.recommended.cost_usd, free_usd)
    assert f"The zones add {added}." in exported.report.texts


def test_a_label_stands_clear_of_a_cable_and_of_other_labels():
    frame = Frame((0, 0, 1, 1), 400, 200)
    cable = shapely.LineString([(200, 100), (400, 100)])
    spots = np.array([[200.0, 100.0]] * 20)
    labels = map_labels.place(dict.fromkeys(range(20), "Landing"), spots, cable, frame)
    assert (labels[0].anchor, labels[0].y) == ("end", 100)
    assert 1 < len(labels) == len(set(labels)) <= 8


def test_options_say_how_much_of_their_difference_is_assumptions():
    dearer = PAPER_800.changed(cost_per_km_usd=2 * PAPER_800.cost_per_km_usd)
    impossible = PAPER_800.changed(limits=[{"max_hops": 1}])
    inland = {"landings": [{"name": "Ulaanbaatar", "lat": 47.9, "lon": 106.9}]}
    pinned = [option("Base", PAPER_800), option("None", impossible), option("Inland", inland)]
    exported = Exported(dearer.changed(options=pinned))
    base, none, broken, this = exported.sheet("Options")
    assert this["Estimate ($)"] == pytest.approx(2 * base["Estimate ($)"])
    assert this["Priced like the first ($)"] == pytest.approx(base["Estimate ($)"])
    assert base["Priced like the first ($)"] == base["Estimate ($)"]
    assert this["Against the first ($)"] == pytest.approx(base["Estimate ($)"])
    assert "Priced alike, “Base” and “This study” cost the same" in exported.summary["Options"]
    assert "Priced alike, it costs the same" in this["Effect of assumptions"]
    assert "No tree" in none["Status"]
    assert "Ulaanbaatar" in broken["Status"]
    assert "The present design, “This study”" in exported.report.text


def test_a_study_that_is_pinned_is_not_shown_twice():
    pinned = [option("Free", PAPER_800.changed(limits=[])), option("Limited", PAPER_800)]
    exported = Exported(PAPER_800.changed(options=pinned))
    assert [row["Option"] for row in exported.sheet("Options")] == ["Free", "Limited"]
    assert exported.report.texts.count("This report’s design") == 1


def test_branching_units_are_in_every_export_and_are_not_read_back_as_landings(with_units):
    (unit,) = with_units.recommended.units
    (feature,) = with_units.features("branching unit")
    assert feature["geometry"]["coordinates"] == pytest.approx([-30, 1.73], abs=0.05)
    assert [text_of(mark, "name") for mark in with_units.placemarks("Branching units")] == [
        unit.name
    ]
    assert [row["Name"] for row in with_units.sheet("Branching units")] == [unit.name]
    assert len(with_units.features("cable")) == len(with_units.sheet("Links")) == 3
    assert with_units.summary["Of which: branching units ($)"] == 1e6
    assert "and 1 branching unit, for about" in with_units.report.text
    assert "ignore land" in with_units.summary["Routes"]
    assert "not proven" in with_units.summary["Why"]
    for name in ("geojson", "kml", "workbook"):
        found = read_landings(with_units.file(name), Dialogue())
        assert found == list(with_units.scenario.landings)


@pytest.mark.parametrize(
    "change",
    [
        {"limits": [{"max_hops": 1}]},
        {"landings": [{"name": name} for name in PAPER_800.names]},
        {"landings": [], "links": [], "limits": []},
        {"landings": PAPER_800.landings[:1], "links": [], "limits": []},
    ],
)
def test_a_study_with_no_tree_or_no_map_still_exports(change):
    exported = Exported(PAPER_800.changed(**change))
    headline = verdict(exported.results).headline
    assert headline in exported.report.text
    assert headline in exported.summary["Recommendation"] + exported.summary["Why"]
    if exported.scenario.mapped:
        assert len(exported.features("landing")) == len(exported.scenario.landings)
        assert exported.file("kml").count(b"<Point>") == len(exported.scenario.landings)


@pytest.mark.parametrize("ends", [[(180, -20), (-179, -21)], [(-180, 5), (179, 5)], [(3, 38)] * 2])
def test_a_cable_from_the_antimeridian_or_of_no_length_is_a_valid_line(ends):
    landings = [{"name": name, "lon": lon, "lat": lat} for name, (lon, lat) in zip("AB", ends)]
    (cable,) = Exported(checked({"routing": "great-circle", "landings": landings})).features(
        "cable"
    )
    assert shapely.from_geojson(json.dumps(cable)).is_valid


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_opened_as_a_scenario_is_called_an_export(study, name):
    with pytest.raises(InputError, match=r"Landfall exports, and not a scenario.*--landings"):
        read_scenario(study.file(name))


def test_the_report_gives_each_links_own_length_and_says_no_term_twice():
    lengths = {("A", "B"): 100.6, ("B", "C"): 61.7, ("C", "D"): 258.4}
    scenario = {
        "routing": "table",
        "landings": [{"name": name} for name in "ABCD"],
        "links": [{"a": a, "b": b, "length_km": km} for (a, b), km in lengths.items()],
        "limits": [{"max_stretch": 2, "max_hops": 3}],
    }
    report = Exported(checked(scenario)).report
    shown = [cell for row in report.rows["Links"] for cell in row if cell.endswith(" km")]
    assert sorted(map(figure, shown)) == [61.7, 100.6, 258.4, 420.7]
    assert not re.search(r"Stretch:? Stretch|Hops:? A hop", report.text)
