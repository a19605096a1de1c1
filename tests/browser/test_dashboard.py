import io
import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from planner.files.scenarios import pack, read_scenario, unpack
from planner.results import palette
from tests.browser import driver
from tests.studies import AWKWARD, OPENING, PAPER_800, PAPER_SEABED, awkward


def scenario_of(visit):
    return unpack(parse_qs(urlsplit(visit.settle().page.url).query)["s"][0])


def becomes(visit, wanted):
    """Return the scenario once it is as wanted. An edit may still be on its way when the page looks at rest."""
    for _ in range(60):
        if wanted(scenario := scenario_of(visit)):
            return scenario
    pytest.fail(f"The scenario stayed {scenario}")


def pixels_of(picture, colour):
    pixels = np.asarray(Image.open(io.BytesIO(picture)).convert("RGB"), int)
    return int((abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) < 25).sum())


def downloaded(visit, label):
    with visit.page.expect_download() as download:
        visit.page.get_by_role("button", name=label).first.click()
    return download.value.path().read_bytes()


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("", "Meeting"),
        ("network", "Meeting"),
        ("landings", "10 landings"),
        ("limits", "breaks 1"),
        ("routes", "45 pairs"),
        ("compare", "Meeting"),
        ("what_if", "Palermo"),
    ],
)
def test_each_page_opens_by_deep_link(visitor, path, words):
    visit = visitor().open(path)
    expect(visit.headline).to_contain_text(words)
    globe = visit.page.locator(".map").first.screenshot()
    assert pixels_of(globe, palette.TREE) > 100
    assert pixels_of(globe, palette.SEA) > 10_000


def test_from_a_click_on_the_globe_to_three_trees(visitor):
    loose = PAPER_SEABED.changed(limits=[{"a": "Marseille", "b": "Annaba", "max_km": 1000}])
    visit = visitor().open("landings", loose)
    page = visit.page
    (x, y), (u, v) = visit.spot("Algiers"), visit.spot("Annaba")
    page.mouse.click((x + u) / 2, (y + v) / 2)
    expect(visit.headline).to_contain_text("7 landings")
    placed = scenario_of(visit).landings[-1]
    assert (round(placed.lat), round(placed.lon)) == (37, 5)

    x, y = visit.spot(placed.name)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - 60, steps=4)
    page.mouse.up()
    becomes(visit, lambda now: now.landings[-1].lat > placed.lat + 0.3)

    kept, (x, y) = scenario_of(visit), visit.spot("Algiers")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y + 110, steps=4)
    page.mouse.up()
    expect(page.locator(".st-key-message")).to_contain_text("100 km from the ocean")
    assert (scenario_of(visit), visit.spot("Algiers")) == (kept, pytest.approx((x, y), abs=1))

    visit.press("Upload or paste")
    page.locator(".st-key-side input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": b"name;lat;lon\nGenoa;44,4;8,9\n"}
    )
    visit.press("Add 1 landing")
    expect(visit.headline).to_contain_text("8 landings")

    grid = page.locator(".st-key-side [data-testid=stDataFrame]").bounding_box()
    page.mouse.click(grid["x"] + 90, grid["y"] + 50, delay=50)
    for old, name in zip(PAPER_SEABED.names, ["One", "Two", "Three"]):
        expect(page.locator(".st-key-side td[aria-selected=true]")).to_have_text(old)
        expect(page.locator(".st-key-side canvas:focus-within")).to_have_count(1)
        page.keyboard.press("Enter")
        page.locator(".gdg-input").fill(name)
        page.keyboard.press("Enter")
        expect(page.locator(".gdg-input")).to_have_count(0)
    edited = becomes(visit, lambda now: now.names[2] == "Three")
    assert (edited.names[:3], edited.limits[0].a) == (["One", "Two", "Three"], "Two")

    before, tree = (
        visit.go("Network").headline.inner_text(),
        "landfall.stage.panels[0].solid.map((line) => line.pair)",
    )
    links = page.evaluate(tree)
    expect(page.get_by_label("Study name")).to_have_value(PAPER_SEABED.name)
    page.get_by_role("slider", name="Length limit 1").press("Home")
    expect(visit.headline).not_to_have_text(before)
    becomes(visit, lambda now: now.limits[0].max_km < 800)
    assert page.evaluate(tree) != links

    globes = visit.go("Compare").page.locator(".map:visible")
    assert [pixels_of(globe.screenshot(), palette.TREE) > 100 for globe in globes.all()] == [
        True
    ] * 3
    assert pixels_of(globes.first.screenshot(), palette.BROKEN) > 50
    globes.last.hover()
    page.mouse.wheel(0, -200)
    page.wait_for_function("landfall.stage.moved")
    assert (
        len(
            set(
                page.evaluate(
                    "landfall.stage.panels.map((panel) => panel.deck.props.viewState.zoom)"
                )
            )
        )
        == 1
    )

    picture = downloaded(visit, "PNG")
    assert Image.open(io.BytesIO(picture)).size == (1920, 1080)
    assert pixels_of(picture, palette.TREE) > 1000


def test_options_the_staircase_undo_refresh_and_a_link(visitor, tmp_path):
    visit = visitor().open("what_if", PAPER_800)
    page = visit.page
    visit.press("Options").press("Pin as an option").press("Price of latency")
    page.locator(".st-key-stairs .mark-symbol path").nth(3).click()
    expect(page.locator(".verdict")).to_contain_text("Step 4 of 4")
    becomes(visit.press("Adopt this step"), lambda now: now.limits[0].bounds == {"max_km": 728})
    visit.press("Options").press("Pin as an option")
    expect(visit.headline).to_have_text("“Option 1” costs $6.9M less than “Option 2”.")
    expect(page.locator(".under").nth(1)).to_contain_text(
        "Links added: Alghero – Palma and Annaba – Marseille"
    )

    expect(visit.press("Price of latency").press("1").page.locator(".verdict")).to_contain_text(
        "Step 1 of 4"
    )
    expect(page.locator(".verdict")).to_contain_text("The shortest possible is 728 km.")
    pinned = becomes(visit.press("Adopt this step"), lambda now: now.limits[0].max_km == 1107)
    kept = becomes(visit.press("Undo"), lambda now: now.limits[0].max_km == 728)
    becomes(visit.press("Redo"), lambda now: now == pinned)
    becomes(visit.press("Undo"), lambda now: now == kept)
    page.reload()
    assert read_scenario(downloaded(visit.settle(), "Save")) == kept

    visit.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit.press("Share").page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    assert b"$43.4M" in downloaded(visit, "Report (HTML)")

    with driver.serving(tmp_path) as restarted:
        other = visitor(restarted.url).open(link.removeprefix(visit.url))
        assert read_scenario(downloaded(other, "Save")) == kept
        workers = psutil.Process(restarted.process.pid).children()
        other.page.goto("about:blank")
    assert workers
    assert psutil.wait_procs(workers, 60)[1] == []


def test_a_drawn_zone_moves_a_route(visitor):
    visit = visitor().open("routes", PAPER_SEABED).press("Zones")
    facts = visit.page.locator(".facts").inner_text()
    (x, y), (u, v) = visit.spot("Marseille"), visit.spot("Annaba")
    for right, down in ((-40, -10), (15, -10), (15, 10), (-40, 10)):
        visit.page.mouse.click((x + u) / 2 + right, (y + v) / 2 + down)
    visit.page.get_by_role("button", name="Finish zone").click()
    expect(visit.page.locator(".legend")).to_contain_text("Closed zone")
    becomes(visit, lambda now: now.zones and now.zones[0].closed)
    expect(visit.page.locator(".facts")).not_to_have_text(facts, use_inner_text=True)


def test_names_stay_text_and_visitors_stay_apart(visitor):
    visit, other = visitor().open("", awkward()), visitor().open("?s=damaged")
    visit.page.mouse.move(*visit.spot(AWKWARD[0]))
    expect(visit.page.locator(".tip")).to_have_text(AWKWARD[0])
    visit.page.mouse.move(*np.mean([visit.spot(AWKWARD[1]), visit.spot(AWKWARD[3])], axis=0))
    expect(visit.page.locator(".tip")).to_have_text(
        re.compile(re.escape(AWKWARD[3]) + r"\s7\d\d km · \$1\d.\dM · 7.\d ms")
    )
    visit.page.mouse.down()
    visit.page.mouse.up()
    expect(visit.page.locator(".st-key-side")).to_contain_text("A direct link")
    expect(visit.page.locator(".st-key-side")).to_contain_text(f"{AWKWARD[1]} – {AWKWARD[3]}")
    visit.go("What-if").press("Who gains and who loses")
    for name in AWKWARD:
        expect(visit.page.locator(".vega-embed")).to_contain_text(name)
    expect(other.page.locator(".st-key-message")).to_contain_text("link is damaged")
    assert scenario_of(other) == OPENING


def test_fields_that_load_late_change_nothing(visitor):
    visit, held = visitor(), []
    visit.page.route(
        re.compile(r"/(NumberInput|TextInput|Selectbox)\.[^/]+js"), lambda route: held.append(route)
    )
    visit.page.goto(f"{visit.url}limits?s={pack(PAPER_800)}")
    visit.page.get_by_role("radio", name="Upload").click()
    expect(visit.page.get_by_text("A list or a matrix of limits")).to_be_visible()
    assert held
    visit.page.unroute_all()
    expect(visit.settle().page.get_by_label("Max km, limit 1")).to_have_value("800")
    assert scenario_of(visit.press("Required and forbidden links")) == PAPER_800


def test_a_search_is_stopped_and_started_again_with_nothing_lost(visitor):
    points = np.random.default_rng(1).uniform(0, 12, (40, 2)).round(2).tolist()
    hard = OPENING.changed(
        routing="great-circle",
        landings=[
            {"name": f"P{number}", "lon": x - 40, "lat": y + 20}
            for number, (x, y) in enumerate(points)
        ],
        limits=[
            {"a": f"P{number}", "b": f"P{number + 20}", "max_stretch": 1.5} for number in range(20)
        ],
    )
    visit = visitor()
    visit.page.goto(f"{visit.url}?s={pack(hard)}")
    verdict = visit.page.locator(".verdict")
    expect(verdict).to_contain_text(re.compile(r"at most 1\d\.\d%"))

    def cost_when_stopped():
        visit.press("Stop")
        return float(re.search(r"for \$([\d.]+)M", verdict.inner_text())[1])

    first = cost_when_stopped()
    visit.page.get_by_role("button", name="Search again, for up to 120 s").click()
    assert cost_when_stopped() <= first
