"""Exports of a protected network that has existing cables, a lease and gateways."""

import pytest
from pyproj import Geod

from planner.files.parse.questions import Dialogue
from planner.files.read.cables import read_existing
from planner.files.read.limits import read_limits
from planner.scenario import edits
from tests.exports.test_exports import Exported
from tests.studies import ON_EXISTING, SQUARE


@pytest.fixture(scope="module")
def exported():
    return Exported(edits.set_own_link(ON_EXISTING, "C", "E", True))


def test_the_total_is_the_new_cables_and_the_lease(exported):
    cables = {
        "".join(sorted(each["properties"][end] for end in "ab")): each["properties"]
        for each in exported.features("cable")
    }
    assert (cables["AB"]["existing"], cables["AB"]["leased"]) == (True, False)
    assert (cables["AD"]["leased"], cables["AD"]["cost_usd"]) == (True, 5e5)
    at = {each.name: each.position for each in SQUARE.landings}
    new = [pair for pair, cable in cables.items() if "existing" not in cable]
    new_km = sum(Geod(ellps="WGS84").inv(*at[a], *at[b])[2] for a, b in new) / 1000
    assert exported.summary["Estimate ($)"] == pytest.approx(24_000 * new_km + 5e5)
    assert len(exported.sheet("Links")) == len(new)
    assert len({(row["From"], row["To"]) for row in exported.sheet("Route positions")}) == len(new)


def test_gateways_and_kinds_of_cable_are_marked_on_the_maps(exported):
    landings = [each["properties"] for each in exported.features("landing")]
    assert [each["name"] for each in landings if each.get("gateway")] == ["A", "E"]
    styles = [each.getElementsByTagName("styleUrl")[0] for each in exported.placemarks("Cables")]
    assert {style.firstChild.data for style in styles} == {"#link", "#existing", "#leased"}


def test_the_report_says_what_is_bought_and_what_it_counts_on(exported):
    report = exported.report
    assert "of new cable and 1 lease" in " ".join(report.text.split())
    assert "No one cable’s loss leaves a landing out." in report.text
    assert "1 cable at no cost and 1 lease on offer" in report.text
    assert "Your own:" in report.text
    assert "b" not in report.tags


def test_the_workbook_reads_back_with_its_protection_and_its_lease(exported):
    book = exported.file("workbook")
    limits = read_limits(book, ON_EXISTING, Dialogue())
    assert ON_EXISTING.changed(limits=limits) == ON_EXISTING
    cables = read_existing(book, ON_EXISTING, Dialogue())
    assert [(each.ends, each.name, each.cost_usd) for each in cables] == [
        (each.ends, each.name, each.cost_usd) for each in ON_EXISTING.existing
    ]


@pytest.mark.parametrize("name", ["report", "workbook", "geojson", "kml", "globe"])
def test_a_network_with_nothing_to_buy_is_exported(name):
    there = [{"a": a, "b": b} for a, b in ("AB", "BC", "CD", "CE")]
    exported = Exported(SQUARE.changed(existing=there, fixed_cost_usd=8e6))
    assert exported.recommended.cost_usd == 0
    assert exported.file(name)
    assert exported.summary["Recommendation"].startswith("The existing cables already join")


def test_the_front_page_prices_protection_once(exported):
    front, _, rest = " ".join(exported.report.text.split()).partition("The system")
    assert "Surviving any one cut adds" in front
    assert "Dropping" not in front
    assert "Dropping “Every pair joined after any one cut” would save" in rest
