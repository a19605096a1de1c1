"""The toolbar: links, Back, recent studies, options, the undo keys and narrow screens."""

import contextlib
import functools
import sys

import pytest
from playwright.sync_api import expect

from planner.paths import HOME
from tests.browser import driver
from tests.studies import PAPER_800

HELD_MS = 1200  # Well beyond the rest after which the globe asks for a sharper picture.


@pytest.fixture
def arrive(visitor, browser_without_webgl):
    return functools.partial(visitor, browser=browser_without_webgl)


def study_name(visit):
    return visit.field("Study name")


def rename_study(visit, name):
    address = visit.page.url
    study_name(visit).fill(name)
    study_name(visit).press("Enter")
    expect(visit.page).not_to_have_url(address)
    visit.settle()


def option_button(visit):
    return visit.page.locator(".st-key-option_menu button:visible")


def test_a_link_opens_on_its_page_tab_and_option_and_back_takes_one_press(arrive):
    sender = arrive().open("", PAPER_800).go("What-if").press("Not pinned").press("Pin")
    sender.press("Options")
    headline = sender.headline.inner_text()
    sender.press("Share")
    expect(sender.page.get_by_text("itself running Landfall")).to_be_visible()
    link = sender.page.get_by_label("Link", exact=True).input_value()

    receiver = arrive()
    receiver.page.goto(link)
    expect(receiver.headline).to_have_text(headline)
    expect(receiver.page).to_have_title("What-if · Landfall")
    expect(receiver.page.get_by_role("radio", name="Options")).to_be_checked()
    expect(option_button(receiver)).to_contain_text("Option 1")

    sender.page.go_back()
    expect(sender.page).to_have_title("Network · Landfall")
    expect(option_button(sender)).to_contain_text("Option 1")


def test_a_study_outlasts_new_and_a_refresh_in_its_own_browser_only(arrive):
    name = "<b>Ours</b> alone"
    owner = arrive().open("", PAPER_800)
    rename_study(owner, "A first name")
    rename_study(owner, name)
    owner.press("New")
    expect(owner.page).to_have_title("Landings · Landfall")
    owner.page.reload()
    owner.settle().press("Open")
    expect(owner.page.locator(".recent strong")).to_have_text([name])
    owner.page.locator(".recent .reopen").click()
    expect(study_name(owner)).to_have_value(name)

    stranger = arrive().open("landings").press("Open")
    expect(stranger.page.locator(".recent")).to_contain_text("None yet")


def test_keys_undo_an_edit_but_leave_typing_to_the_field(arrive):
    visit = arrive().open("", PAPER_800)
    rename_study(visit, "Renamed")
    study_name(visit).press("End")
    study_name(visit).press_sequentially("x")
    visit.page.keyboard.press("ControlOrMeta+z")
    expect(study_name(visit.settle())).to_have_value("Renamed")
    visit.headline.click()
    visit.settle().page.keyboard.press("ControlOrMeta+z")
    expect(study_name(visit)).to_have_value(PAPER_800.name)
    visit.settle().page.keyboard.press("ControlOrMeta+Shift+z")
    expect(study_name(visit)).to_have_value("Renamed")


def test_the_toolbar_fits_every_screen_and_an_options_name_stays_text(arrive):
    name = "*a* :smile: $b$"
    scenario = PAPER_800.changed(options=[{"name": name, "scenario": PAPER_800}])
    visit = arrive().open("", scenario)
    assert name in option_button(visit).inner_text().replace("\u2060", "")
    for width in (1366, 820, 390):
        visit.page.set_viewport_size({"width": width, "height": 768})
        controls = visit.settle().page.locator(".st-key-toolbar :is(a, button, input):visible")
        for control in controls.all():
            box = control.bounding_box()
            assert 0 <= box["x"] < box["x"] + box["width"] <= width
        assert study_name(visit).bounding_box()["width"] > 100


def test_a_checkout_also_runs_under_streamlits_own_command(arrive, tmp_path):
    command = [sys.executable, "-m", "streamlit", "run", str(HOME / "app.py"), "--server.port"]
    with driver.serving(tmp_path, command) as server:
        visit = arrive(server.url).open("compare", PAPER_800)
        expect(visit.page).to_have_title("Compare · Landfall")
        expect(study_name(visit)).to_have_value(PAPER_800.name)
        visit.page.goto("about:blank")


class SlowLine:
    """A visit's connection, which can hold back the server's answers as a busy machine would."""

    def __init__(self, visit):
        self.page = visit.page
        self.held = None
        self.page.route_web_socket("**/stream", self.connect)

    def connect(self, browser_end):
        self.browser_end = browser_end
        browser_end.connect_to_server().on_message(self.carry)

    def carry(self, message):
        if self.held is None:
            self.browser_end.send(message)
        else:
            self.held.append(message)

    @contextlib.contextmanager
    def holding(self):
        self.held = []
        yield
        self.page.wait_for_timeout(HELD_MS)
        while self.held:
            self.browser_end.send(self.held.pop(0))
        self.held = None


@pytest.mark.parametrize("leave", ["link.click()", "history.back()"])
def test_a_globe_that_wants_a_sharper_picture_does_not_undo_a_page_switch(visitor, leave):
    visit = visitor()
    line = SlowLine(visit)
    visit.open("limits", PAPER_800).go("Network")
    link = visit.page.locator(".st-key-bar").get_by_role("link", name="Limits")
    with line.holding():
        link.evaluate(f"link => {{ landfall.stage.camera.zoom(8); {leave}; }}")
    assert visit.settle().page.title() == "Limits · Landfall"


@pytest.mark.parametrize("label", ["Network", "Limits"], ids=["same page", "another page"])
def test_the_globe_still_sharpens_after_a_click_on_a_page_link(visitor, label):
    page = visitor().open("", PAPER_800).go(label).page
    pictures = "landfall.stage.pictures.patchAddress"
    before = page.evaluate(pictures)
    page.evaluate("landfall.stage.camera.zoom(8)")
    page.wait_for_function(f"before => {pictures} !== before", arg=before)
