"""Zones, a seabed grid and a scenario are each previewed, and change nothing until accepted."""

import pytest
from playwright.sync_api import expect

from planner.files.scenarios import write_scenario
from tests.files import gis_samples, grid_samples
from tests.studies import PAPER_800, PAPER_SEABED

STUDY = PAPER_SEABED.changed(landings=PAPER_SEABED.landings[:2], limits=[])


@pytest.fixture
def visit(visitor, browser_without_webgl):
    return visitor(browser=browser_without_webgl)


def upload(visit, field, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    visit.page.locator(f"[class*=st-key-{field}_file] input[type=file]").set_input_files(file)


def accept(visit, label):
    """Check that a preview is shown and that the study changes only with this button."""
    page = visit.page
    expect(page.get_by_role("button", name=label)).to_be_visible()
    expect(page.locator("[data-testid=stImage] img")).to_be_visible()
    expect(page.locator("[class*=st-key-undo] button:visible")).to_be_disabled()
    visit.press(label)
    expect(page.locator("[class*=st-key-undo] button:visible")).to_be_enabled()
    expect(page.get_by_role("button", name=label)).to_have_count(0)


def test_zones(visit):
    visit.open("routes", STUDY).press("Zones")
    upload(visit, "zones", "reserve.zip", gis_samples.shapefile({"Reserve": gis_samples.RESERVE}))
    accept(visit, "Add 1 zone")
    expect(visit.page.get_by_text("Download the zones")).to_be_visible()


def test_a_seabed_grid(visit):
    visit.open("routes", STUDY).press("Your data")
    upload(visit, "seabed", "islet.asc", grid_samples.ESRI.encode())
    expect(visit.page.get_by_text("with none of your 2 landings")).to_be_visible()
    accept(visit, "Use this grid")
    expect(visit.page.get_by_text("Back to the built-in seabed")).to_be_visible()


def test_a_scenario(visit):
    visit.open("", PAPER_800).press("Open")
    upload(visit, "scenario", "study.json", write_scenario(PAPER_800.changed(name="Sent by mail")))
    accept(visit, "Open this study")
    expect(visit.field("Study name")).to_have_value("Sent by mail")
