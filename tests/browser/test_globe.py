import io
import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from planner.files.scenarios import unpack
from planner.results import palette
from tests.studies import EUROPE_TO_ASIA, PAPER_SEABED
from tests.ui.app import WITH_UNIT

CORNERS = [[5.5, 39.0], [7.5, 39.0], [7.5, 40.5], [5.5, 40.5]]
WITH_ZONE = PAPER_SEABED.changed(
    zones=[
        {
            "name": "Range",
            "closed": True,
            "geometry": {"type": "Polygon", "coordinates": [[*CORNERS, CORNERS[0]]]},
        }
    ]
)
STRAIGHT = PAPER_SEABED.changed(routing="great-circle")


def stage(visit, expression):
    """Return something of the stage, once it has painted all that was asked of it."""
    return visit.page.evaluate(f"landfall.stage.painted.then(() => landfall.stage.{expression})")


def pixel_of(visit, position):
    frame = visit.page.locator(".map").first.bounding_box()
    x, y = stage(visit, f"projection.project({list(position)})")
    return frame["x"] + x, frame["y"] + y


def wheel(visit, travel):
    """Turn the wheel, and wait until the map has heard of it."""
    visit.page.evaluate(
        """() => {
            window.wheeled = new Promise((done) => addEventListener("wheel", done, { once: true }));
        }"""
    )
    visit.page.mouse.wheel(0, travel)
    visit.page.evaluate("wheeled.then(() => landfall.stage.painted)")


def drag(visit, start, end):
    visit.page.mouse.move(*start)
    visit.page.mouse.down()
    visit.page.mouse.move(*end, steps=3)
    visit.page.mouse.up()


def scenario_after(visit, act):
    """Do something that edits the study, and return the edited study."""
    before = visit.page.url
    act()
    expect(visit.page).not_to_have_url(before)
    return unpack(parse_qs(urlsplit(visit.settle().page.url).query)["s"][0])


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)


def count_of(colour, png):
    return int((abs(pixels(png) - list(bytes.fromhex(colour[1:]))).max(axis=2) < 25).sum())


def saved_png(visit):
    with visit.page.expect_download() as download:
        visit.page.get_by_role("button", name="PNG").click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def assert_the_picture_lies_under_the_lines(visit):
    """Land is grey and the sea is blue, where the projection says they are."""
    shot = pixels(visit.page.screenshot())

    def blueness(position):
        x, y = pixel_of(visit, position)
        red, _, blue = shot[round(y), round(x)]
        return blue - red

    assert blueness((9.45, 40.0)) < 30  # Sardinia, 20 km from its east coast
    assert blueness((10.0, 40.0)) > 50  # and 25 km off it


def assert_zoom_holds_the_pointer(visit):
    spot = np.round(visit.spot("Annaba"))
    scale = stage(visit, "camera.scale")
    visit.page.mouse.move(*spot)
    wheel(visit, -300)
    assert stage(visit, "camera.scale") == pytest.approx(2 * scale)
    assert visit.spot("Annaba") == pytest.approx(spot, abs=1.5)


def test_zoom_holds_the_point_under_the_pointer_and_has_ends(visitor):
    visit = visitor().open("", STRAIGHT)
    assert_the_picture_lies_under_the_lines(visit)
    expect(visit.page.locator(".credits")).to_contain_text("GeoNames")
    assert_zoom_holds_the_pointer(visit)

    wheel(visit, -9000)
    assert stage(visit, "camera.scale") == 600  # A cell of the coast is 5 pixels.
    drag(visit, (200, 700), (900, 200))
    drag(visit, (200, 700), (900, 200))
    expect(visit.page.locator(".legend")).to_have_text("")

    wheel(visit, 9000)
    assert 2 * stage(visit, "projection.radius") > 0.9 * stage(visit, "projection.height")
    expect(visit.page.locator(".legend")).to_have_text("Cable")


def test_without_webgl_the_map_is_flat_and_all_else_works(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("landings", STRAIGHT)
    expect(visit.page.get_by_text("no WebGL, so the map is flat")).to_be_visible()
    assert count_of(palette.TREE, visit.page.locator(".map").screenshot()) > 1000
    assert_the_picture_lies_under_the_lines(visit)

    genoa = pixel_of(visit, (8.9, 43.0))
    placed = scenario_after(visit, lambda: visit.page.mouse.click(*genoa)).landings[-1]
    assert placed.position == pytest.approx((8.9, 43.0), abs=0.03)
    assert_zoom_holds_the_pointer(visit)

    name, png = saved_png(visit)
    assert pixels(png).shape == (1080, 1920, 3)
    assert count_of(palette.TREE, png) > 500
    assert "-landings-" in name


def test_a_zone_is_reshaped_by_its_corners_and_edges(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("routes", WITH_ZONE).press("Zones")

    def corners_after(act):
        (zone,) = scenario_after(visit, act).zones
        assert (zone.name, zone.closed) == ("Range", True)
        return np.array(zone.corners[:-1])

    def dragging(start, end):
        return lambda: drag(visit, pixel_of(visit, start), pixel_of(visit, end))

    moved = [*CORNERS[:3], [4.8, 41.0]]
    assert corners_after(dragging(CORNERS[3], moved[3])) == pytest.approx(np.array(moved), abs=0.05)

    added = [moved[0], [6.5, 38.3], *moved[1:]]
    assert corners_after(dragging((6.5, 39), added[1])) == pytest.approx(np.array(added), abs=0.05)

    left = corners_after(lambda: visit.page.mouse.dblclick(*pixel_of(visit, added[2])))
    assert left == pytest.approx(np.delete(added, 2, axis=0), abs=0.05)


def test_a_landing_is_found_and_moved_by_keyboard(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("landings", STRAIGHT)
    first = STRAIGHT.landings[0]
    globe = visit.page.get_by_role("application", name=f"Map of 6 landings: {first.name}")
    globe.press("n")
    expect(visit.page.locator(".tip")).to_have_text(first.name)
    expect(visit.page.locator(".keyboard-help")).to_be_visible()

    def carry_it_south():
        for key in ("Space", "ArrowDown", "Space"):
            globe.press(key)

    moved = scenario_after(visit, carry_it_south).landings[0]
    assert moved.lon == pytest.approx(first.lon, abs=0.001)
    assert 0.2 < first.lat - moved.lat < 1


def test_a_unit_has_its_own_mark_legend_entry_and_tip(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("", WITH_UNIT)
    expect(visit.page.locator(".legend")).to_contain_text(palette.UNIT_LABEL)
    assert count_of(palette.UNIT, visit.page.locator(".map").screenshot()) > 30
    visit.page.mouse.move(*pixel_of(visit, stage(visit, "panels[0].units[0].at")))
    expect(visit.page.locator(".tip")).to_contain_text(re.compile(r"° N, .*° W, [\d,]+ m deep"))


def test_crowded_globes_name_landings_with_limits_and_stack_when_narrow(
    visitor, browser_without_webgl
):
    crowded = EUROPE_TO_ASIA.changed(
        routing="great-circle", limits=[{"a": "Marseille", "b": "Singapore", "max_km": 30_000}]
    )
    visit = visitor(browser=browser_without_webgl).open("compare", crowded)
    for named in stage(visit, "panels.map((panel) => panel.named)"):
        assert {"Marseille", "Singapore"} <= set(named)
        assert len(named) < len(crowded.landings)

    for width in (820, 390):
        visit.page.set_viewport_size({"width": width, "height": 900})
        frames = [globe.bounding_box() for globe in visit.settle().page.locator(".map").all()]
        assert all(frame["width"] > 0.8 * width for frame in frames)
        assert frames[0]["y"] < frames[1]["y"] < frames[2]["y"]
