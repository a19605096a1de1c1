from playwright.sync_api import expect

from planner.scenario.model import Scenario
from tests.files.samples import ROWS, table

UNROUTED = Scenario(
    landings=[{"name": name, "lat": lat, "lon": lon} for name, lat, lon in ROWS[:2]],
    routing="great-circle",
)


def upload(visit, text):
    file = {"name": "upload.csv", "mimeType": "text/csv", "buffer": text.encode()}
    visit.page.locator(".st-key-side input[type=file]").set_input_files(file)


def choose(visit, label, option):
    field = visit.settle().page.get_by_role("combobox", name=label).first
    # A list closes if the page scrolls under it, as typing in a half-hidden field makes it do.
    field.evaluate("field => field.scrollIntoView({ block: 'center' })")
    expect(field).to_be_in_viewport(ratio=1)
    field.focus()
    visit.settle()
    field.fill(option)  # A long list draws only the options in view.
    visit.page.get_by_role("option", name=option, exact=True).click()
    visit.settle()


def test_columns_are_chosen_and_the_landings_seen_on_a_map(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("landings", UNROUTED)
    side = visit.page.locator(".st-key-side")
    visit.press("Upload or paste")
    upload(visit, table("{2},{0},{1},1.5", "p,q,r,s", [("Genoa", 44.4, 8.9), ("Oran", 35.7, -0.6)]))
    expect(side).to_contain_text("The header does not say")

    side.get_by_text("Columns and units").click()
    choose(visit, "Latitude", "3: r")
    choose(visit, "Longitude", "1: p")
    expect(side.get_by_text("Where they lie")).to_be_visible()
    visit.press("Add 2 landings")
    expect(visit.headline).to_contain_text("4 landings")


def test_a_limit_s_unit_is_chosen(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("limits", UNROUTED)
    side = visit.page.locator(".st-key-side")
    visit.page.get_by_role("radio", name="Upload").click()
    upload(visit, "from,to,latency\nMarseille,Málaga,15\n")
    expect(side).to_contain_text("read as round trips")

    side.get_by_text("Columns and units").click()
    choose(visit, "Its unit", "ms, one way")
    expect(side).to_contain_text("converted from ms, one way")
    expect(side.locator("[data-testid=stDataFrame]")).to_contain_text("30")
