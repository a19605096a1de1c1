"""Each page's main task, done with the mouse and the keyboard."""

import io
import re

import numpy as np
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from planner.files.scenarios import examples, pack, read_scenario
from planner.results import palette
from tests.browser import driver
from tests.browser.looking import becomes, downloaded, pixels_of, scenario_of
from tests.studies import AWKWARD, OPENING, PAPER_800, PAPER_SEABED, awkward

LOOSE = PAPER_SEABED.changed(limits=[{"a": "Marseille", "b": "Annaba", "max_km": 1000}])
MAP_DRAWN = "landfall.stage.data.flatMaps[0].url"


@pytest.fixture
def arrive(visitor, browser_without_webgl):
    """Return a maker of visits with the flat map, which is much quicker to draw in software."""
    return lambda **options: visitor(browser=browser_without_webgl, **options)


def drag(visit, name, right, down):
    x, y = visit.spot(name)
    visit.page.mouse.move(x, y)
    visit.page.mouse.down()
    visit.page.mouse.move(x + right, y + down, steps=4)
    visit.page.mouse.up()


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("", "Meeting"),
        ("network", "Meeting"),
        ("landings", "10 landings"),
        ("limits", "breaks"),
        ("routes", "45 pairs"),
        ("compare", "Meeting"),
        ("what_if", "Palermo"),
    ],
)
def test_each_page_opens_by_deep_link(arrive, path, words):
    visit = arrive().open(path)
    expect(visit.headline).to_contain_text(words)
    picture = visit.page.locator(".map").first.screenshot()
    assert pixels_of(picture, palette.TREE) > 100
    assert pixels_of(picture, palette.SEA) > 10_000


def test_a_landing_is_placed_and_dragged_but_not_inland(visitor):
    visit = visitor().open("landings", LOOSE)
    visit.page.mouse.click(*np.mean([visit.spot("Algiers"), visit.spot("Annaba")], axis=0))
    expect(visit.headline).to_contain_text("7 landings")
    placed = scenario_of(visit).landings[-1]
    assert (round(placed.lat), round(placed.lon)) == (37, 5)

    drag(visit, placed.name, right=0, down=-60)
    kept = becomes(visit, lambda now: now.landings[-1].lat > placed.lat + 0.3)

    spot = visit.spot("Algiers")
    drag(visit, "Algiers", right=40, down=110)
    expect(visit.page.locator(".st-key-message")).to_contain_text("100 km from the ocean")
    assert scenario_of(visit) == kept
    assert visit.spot("Algiers") == pytest.approx(spot, abs=1)


def test_landings_are_uploaded_and_renamed_in_the_table(arrive):
    visit = arrive().open("landings", LOOSE.changed(routing="great-circle"))
    page = visit.page
    visit.press("Upload or paste")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"name;lat;lon\nGenoa;44,4;8,9\n"}
    page.locator(".st-key-side input[type=file]").set_input_files(file)
    expect(visit.press("Add 1 landing").headline).to_contain_text("7 landings")

    grid = page.locator(".st-key-side [data-testid=stDataFrame]").bounding_box()
    page.mouse.click(grid["x"] + 90, grid["y"] + 50, delay=50)
    for old, new in zip(LOOSE.names, ["One", "Two", "Three"]):
        expect(page.locator(".st-key-side td[aria-selected=true]")).to_have_text(old)
        expect(page.locator(".st-key-side canvas:focus-within")).to_have_count(1)
        page.keyboard.press("Enter")
        page.locator(".gdg-input").fill(new)
        page.keyboard.press("Enter")
        expect(page.locator(".gdg-input")).to_have_count(0)
    edited = becomes(visit, lambda now: now.names[2] == "Three")
    assert edited.names[:3] == ["One", "Two", "Three"]
    assert edited.limits[0].a == "Two"


def test_landings_and_a_limit_are_added_by_keyboard(arrive):
    visit = arrive().open("landings", LOOSE.changed(routing="great-circle", landings=[], limits=[]))
    page = visit.page
    search = visit.field("Search coastal places by name")
    search.focus()
    for name, keys in (("Genoa", ["Enter"]), ("Palermo", ["Tab", "Enter"])):
        page.keyboard.type(name)
        expect(page.locator(".st-key-side")).to_contain_text(f"{name}, Italy")
        for key in keys:
            page.keyboard.press(key)
        expect(search).to_have_value("")
        expect(search).to_be_focused()
    becomes(visit, lambda now: now.names == ["Genoa", "Palermo"])

    field = visit.go("Limits").field("Max round trip (ms), new limit")
    field.fill("20")
    field.press("Enter")
    becomes(visit, lambda now: [limit.bounds for limit in now.limits] == [{"max_ms": 20}])
    expect(field).to_have_value("")


def test_the_search_box_empties_though_another_click_cuts_the_redrawing_short(arrive):
    visit = arrive().open("landings", LOOSE)
    search = visit.field("Search coastal places by name")
    search.fill("Genoa")
    add = visit.page.locator("[class*=st-key-add_place_0] button")
    expect(add).to_be_visible()
    tab = visit.settle().page.locator("button", has_text="Upload or paste").element_handle()
    # The page waits a moment for the new landing's routes before it draws the box.
    add.evaluate("(add, tab) => { add.click(); setTimeout(() => tab.click(), 150); }", tab)
    expect(visit.headline).to_contain_text("7 landings")
    expect(search).to_have_value("")


def test_a_slider_changes_the_tree_and_keeps_the_focus(arrive):
    visit = arrive().open("", LOOSE)
    headline = visit.headline.inner_text()
    drawn = visit.page.evaluate(MAP_DRAWN)
    slider = visit.page.get_by_role("slider", name="Length limit 1")
    slider.press("Home")
    expect(visit.headline).not_to_have_text(headline)
    becomes(visit, lambda now: now.limits[0].max_km < 800)
    assert visit.page.evaluate(MAP_DRAWN) != drawn
    expect(slider).to_be_focused()


def test_three_globes_are_drawn_and_saved_as_one_picture(visitor):
    visit = visitor().open("compare", PAPER_SEABED)
    pictures = [globe.screenshot() for globe in visit.page.locator(".map:visible").all()]
    assert len(pictures) == 3
    assert all(pixels_of(picture, palette.TREE) > 100 for picture in pictures)
    assert pixels_of(pictures[0], palette.BROKEN) > 50

    slide = downloaded(visit, "PNG")
    assert Image.open(io.BytesIO(slide)).size == (1920, 1080)
    assert pixels_of(slide, palette.TREE) > 1000


def test_a_step_is_adopted_and_compared_as_an_option(arrive):
    visit = arrive().open("what_if", PAPER_800)
    page = visit.page
    visit.press("Options").press("Pin as an option").press("Latency")
    page.locator(".st-key-stairs .mark-symbol.role-mark path").nth(3).click()
    expect(visit.headline).to_contain_text("to 728 km adds")
    becomes(visit.press("Adopt this step"), lambda now: now.limits[0].bounds == {"max_km": 728})

    visit.press("Options").press("Pin as an option")
    expect(visit.headline).to_have_text("“Option 1” costs $7.0M less than “Option 2”.")
    added = "Links added: Alghero – Palma and Annaba – Marseille"
    expect(page.locator(".under").nth(1)).to_contain_text(added)


def test_work_outlasts_a_refresh_and_a_link_outlasts_the_server(arrive, tmp_path):
    visit = arrive().open("", PAPER_800)
    visit.page.get_by_role("slider", name="Hops limit 1").press("Home")
    edited = becomes(visit, lambda now: now.limits[0].max_hops == 1)
    visit.page.reload()
    assert read_scenario(downloaded(visit.settle(), "Save")) == edited

    visit.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit.press("Share").page.get_by_role("button", name="Copy link").click()
    expect(visit.page.get_by_role("button", name="Copied")).to_be_visible()
    link = visit.page.evaluate("navigator.clipboard.readText()")
    assert b"$43.4M" in downloaded(visit, "Report (HTML)")

    with driver.serving(tmp_path) as restarted:
        other = arrive(url=restarted.url).open(link.removeprefix(visit.url))
        assert read_scenario(downloaded(other, "Save")) == edited
        workers = psutil.Process(restarted.process.pid).children()
        other.page.goto("about:blank")
    assert workers
    _, still_running = psutil.wait_procs(workers, 60)
    assert still_running == []


def test_units_are_switched_on_and_outlast_a_moved_limit_and_a_link(arrive):
    def total_musd(visit):
        total = visit.page.locator(".facts.sum dd").first.inner_text()
        return float(re.match(r"\$([\d.]+)M", total)[1])

    visit = arrive().open("", LOOSE.changed(routing="great-circle"))
    without_units = total_musd(visit)
    visit.page.get_by_text("Allow branching units at sea").click()
    visit.settle().page.locator(".st-key-unit_figures button").first.click()
    price = visit.field("Price of a branching unit")
    price.fill("0.1")  # At the usual price, none pays in so small a sea.
    price.press("Enter")
    visit.settle().page.keyboard.press("Escape")
    expect(visit.headline).to_contain_text(re.compile("branching units? saves?"))
    with_units = total_musd(visit.settle())
    assert with_units < without_units

    visit.page.get_by_role("slider", name="Length limit 1").press("Home")
    becomes(visit, lambda now: now.limits[0].max_km < 800)
    tightened = total_musd(visit)
    assert tightened > with_units

    reopened = arrive().open(visit.page.url.removeprefix(visit.url))
    expect(reopened.page.get_by_label("Allow branching units at sea")).to_be_checked()
    assert total_musd(reopened) == tightened


def test_a_drawn_zone_moves_a_route(visitor):
    visit = visitor().open("routes", PAPER_SEABED).press("Zones")
    facts = visit.page.locator(".facts").inner_text()
    x, y = np.mean([visit.spot("Marseille"), visit.spot("Annaba")], axis=0)
    for right, down in ((-40, -10), (15, -10), (15, 10), (-40, 10)):
        visit.page.mouse.click(x + right, y + down)
    visit.page.get_by_role("button", name="Finish zone").click()
    expect(visit.page.locator(".legend")).to_contain_text("Closed zone")
    becomes(visit, lambda now: now.zones and now.zones[0].closed)
    expect(visit.page.locator(".facts")).not_to_have_text(facts, use_inner_text=True)


def test_names_stay_text_and_visitors_stay_apart(visitor, arrive):
    visit = visitor().open("", awkward())
    other = arrive().open("?s=damaged")
    page = visit.page
    page.mouse.move(*visit.spot(AWKWARD[0]))
    expect(page.locator(".tip")).to_have_text(AWKWARD[0])
    page.mouse.move(*np.mean([visit.spot(AWKWARD[1]), visit.spot(AWKWARD[3])], axis=0))
    figures = r"\s7\d\d km · \$1\d.\dM · 7.\d ms"
    expect(page.locator(".tip")).to_have_text(re.compile(re.escape(AWKWARD[3]) + figures))
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".st-key-side")).to_contain_text("A direct link")
    expect(page.locator(".st-key-side")).to_contain_text(f"{AWKWARD[1]} – {AWKWARD[3]}")
    visit.go("What-if").press("Delay by pair")
    for name in AWKWARD:
        expect(page.locator(".vega-embed")).to_contain_text(name)

    expect(other.page.locator(".st-key-message")).to_contain_text("link is damaged")
    assert scenario_of(other) == examples()[OPENING.name]


def test_fields_that_load_late_change_nothing(arrive):
    visit = arrive()
    held = []
    fields = re.compile(r"/(TextInput|Selectbox)\.[^/]+js")
    visit.page.route(fields, lambda route: held.append(route))
    visit.page.goto(f"{visit.url}limits?s={pack(PAPER_800)}")
    visit.page.get_by_role("radio", name="Upload").click()
    expect(visit.page.get_by_text("A list or a matrix of limits")).to_be_visible()
    assert held
    visit.page.unroute_all()
    expect(visit.settle().field("Max length (km), limit 1")).to_have_value("800")
    assert scenario_of(visit.press("Required and forbidden links")) == PAPER_800


def test_a_search_is_stopped_and_started_again_with_nothing_lost(arrive):
    points = np.random.default_rng(1).uniform(0, 12, (60, 2)).round(2).tolist()
    hard = OPENING.changed(
        routing="great-circle",
        landings=[
            {"name": f"P{number}", "lon": x - 40, "lat": y + 20}
            for number, (x, y) in enumerate(points)
        ],
        limits=[
            {"a": f"P{number}", "b": f"P{number + 30}", "max_stretch": 1.6} for number in range(20)
        ],
    )
    visit = arrive()
    visit.page.goto(f"{visit.url}?s={pack(hard)}")
    verdict = visit.page.locator(".verdict")
    expect(verdict).to_contain_text("The best found: at most")

    def cost_when_stopped():
        visit.press("Stop")
        return float(re.search(r"for \$([\d.]+)M", verdict.inner_text())[1])

    first = cost_when_stopped()
    visit.page.get_by_role("button", name="Search again, for up to 120 s").click()
    assert cost_when_stopped() <= first
