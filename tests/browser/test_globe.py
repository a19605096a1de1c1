import base64
import io
import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import planner
from planner.files.scenarios import unpack
from planner.results import palette
from tests.browser.looking import downloaded
from tests.studies import EUROPE_TO_ASIA, PAPER_800, PAPER_SEABED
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
SCALE = "camera.projection.camera.scale"
HOSTILE = ["@@=alert(1)", "</script><img src=x onerror=alert(1)>", "東京 مسقط"]
KEEP_SHADERS = """
    window.shaders = [];
    const { shaderSource } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.shaderSource = function (shader, source) {
        shaders.push(source);
        shaderSource.call(this, shader, source);
    };
"""
# What deck.gl itself holds: its views, and the pairs in each map's path layers of cables.
DRAWN_BY_DECK = """() => {
    const drawing = landfall.stage.globes.deck;
    const cablesIn = ({ id }) => drawing.props.layers
        .filter((layer) => layer instanceof deck.PathLayer && layer.id.startsWith(`${id}/`))
        .filter((layer) => ["link", "different"].includes(layer.props.pen))
        .flatMap((layer) => layer.props.data.map(({ pair }) => pair));
    return {
        areGlobes: drawing.getViews().map((view) => view instanceof deck._GlobeView),
        cables: drawing.getViews().map(cablesIn),
    };
}"""


def stage(visit, expression):
    """Return something of the stage, once it has painted all that was asked of it."""
    return visit.page.evaluate(f"landfall.stage.painted.then(() => landfall.stage.{expression})")


def pixel_of(visit, position):
    frame = visit.page.locator(".map").first.bounding_box()
    x, y = stage(visit, f"camera.projection.project({list(position)})")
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
    """Land is nearly grey and the sea is blue, where the projection says they are."""
    shot = pixels(visit.page.screenshot())

    def blueness(position):
        x, y = pixel_of(visit, position)
        red, _, blue = shot[round(y), round(x)]
        return blue - red

    assert blueness((9.45, 40.0)) < 30  # Sardinia, 20 km from its east coast
    assert blueness((10.0, 40.0)) > 50  # and 25 km off it


def assert_zoom_holds_the_pointer(visit):
    spot = np.round(visit.spot("Annaba"))
    scale = stage(visit, SCALE)
    visit.page.mouse.move(*spot)
    wheel(visit, -300)
    assert stage(visit, SCALE) > 1.5 * scale
    assert visit.spot("Annaba") == pytest.approx(spot, abs=1.5)


def choose(visit, *choices):
    """Choose in the map's Style menu."""
    visit.page.get_by_text("Style", exact=True).click()
    for choice in choices:
        visit.page.get_by_role("radio", name=choice, exact=True).check()
    visit.page.keyboard.press("Escape")
    return visit.settle()


def test_deck_gl_draws_each_method_s_cables_under_a_globe_view(visitor):
    methods = ["unconstrained", "ilp", "prim"]
    designs = planner.solve(PAPER_800.model_dump(exclude_unset=True), methods=methods)["designs"]
    trees = [
        {frozenset((link["a"], link["b"])) for link in designs[each]["links"]} for each in methods
    ]
    assert trees[0] != trees[1]

    def drawn():
        found = visit.page.evaluate(DRAWN_BY_DECK)
        assert all(found["areGlobes"])
        names = PAPER_800.names
        return [{frozenset((names[a], names[b])) for a, b in pairs} for pairs in found["cables"]]

    visit = visitor().open("", PAPER_800)
    assert drawn() == [trees[1]]
    # The cables' colour is on deck.gl's own canvas, and none of it on the one with the names.
    for canvas, is_cable_there in [("globes.canvas", True), ("panels[0].canvas", False)]:
        png = base64.b64decode(stage(visit, f"{canvas}.toDataURL()").partition(",")[2])
        assert (count_of(palette.TREE, png) > 500) == is_cable_there

    visit.go("Compare")
    assert drawn()[:2] == trees[:2]
    assert drawn()[2] >= trees[2]


def test_deck_gl_s_shaders_are_compiled_for_the_globe_alone(visitor):
    visit = visitor()
    visit.page.add_init_script(KEEP_SHADERS)
    shaders = "".join(visit.open("", PAPER_800).page.evaluate("shaders"))
    # Each of these is a choice that deck.gl would make as it runs, with a constant in its place.
    for choice in ["PROJECTION_MODE_GLOBE ==", "COORDINATE_SYSTEM_LNGLAT ==", "(0.0 <"]:
        assert choice in shaders


def test_zoom_holds_the_point_under_the_pointer_and_has_ends(visitor):
    visit = visitor().open("", STRAIGHT)
    assert_the_picture_lies_under_the_lines(visit)
    expect(visit.page.locator(".credits")).to_contain_text("GeoNames")
    assert_zoom_holds_the_pointer(visit)

    x, y = np.round(visit.spot("Annaba"))
    drag(visit, (x, y), (x - 120, y - 90))
    stage(visit, "painted")
    assert visit.spot("Annaba") == pytest.approx((x - 120, y - 90), abs=1.5)

    globe = visit.page.get_by_role("application")
    stage(visit, "camera.zoom(1000)")
    assert stage(visit, SCALE) == 1200  # A cell of the coast is 10 pixels.
    stage(visit, "camera.moveTo({ longitude: -30, latitude: 0, scale: 1200 })")
    expect(visit.page.locator(".legend")).to_have_text("")

    stage(visit, "camera.zoom(0.0001)")
    wheel(visit, 9000)
    height = stage(visit, "camera.projection.height")
    assert 0.9 * height < 2 * stage(visit, "camera.projection.radius") < height
    expect(visit.page.locator(".legend")).to_have_text("Cable")

    stage(visit, "camera.moveTo({ longitude: -175, latitude: -38, scale: 1 })")  # the far side
    assert stage(visit, "panels[0].spots") == []
    assert count_of(palette.TREE, globe.screenshot()) == 0


def test_the_style_the_figures_and_the_title_reach_the_png_and_outlast_the_page(visitor):
    visit = visitor(dark=True).open("", WITH_ZONE)
    names = stage(visit, "panels[0].written.others")
    assert {"Range", "Spain"} <= set(names)
    assert any(name.endswith(" Sea") for name in names)
    assert not any(name.endswith("km") for name in names)
    _, dark = saved_png(visit)

    choose(visit, "Light", "Cost")
    costs = stage(visit, "panels[0].strokes.flatMap(({ figures }) => figures?.cost ?? [])")
    assert len(costs) == 5
    assert set(costs) <= set(stage(visit, "panels[0].written.others"))
    _, light = saved_png(visit)
    land = palette.LIGHT.shading.land
    assert count_of(land, light) > 20 * count_of(land, dark)
    assert pixels(light)[5, 5].tolist() == [255, 255, 255]

    visit.page.get_by_text("Style", exact=True).click()
    visit.page.get_by_label("Title of the PNG").fill("For the board")
    _, titled = saved_png(visit)
    heading = np.s_[:70]
    assert (pixels(titled)[heading] != pixels(light)[heading]).any()

    assert stage(visit.go("Limits"), "data.style.name") == "light"


def test_without_webgl_the_map_is_the_report_s_and_needs_no_gesture(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("compare", STRAIGHT)
    expect(visit.page.get_by_text("no WebGL, so the map is a still picture")).to_be_visible()
    expect(visit.page.locator(".legend")).to_contain_text("Cable")
    maps = visit.page.locator(".map").all()
    assert [count_of(palette.TREE, each.screenshot()) > 300 for each in maps] == [True] * 3
    assert visit.page.evaluate("typeof deck") == "undefined"

    name, png = saved_png(choose(visit, "Light", "Length"))
    assert pixels(png).shape == (1080, 1920, 3)
    assert count_of(palette.LIGHT.pens["link"].colour, png) > 500
    assert "-compare-" in name


def test_the_interactive_globe_turns_offline_and_keeps_names_as_text(
    visitor, browser_without_webgl, tmp_path
):
    landings = [
        landing.model_dump() | {"name": name} for landing, name in zip(STRAIGHT.landings, HOSTILE)
    ]
    study = STRAIGHT.changed(name=HOSTILE[1], landings=landings, limits=[])
    sharing = visitor(browser=browser_without_webgl).open("", study).press("Share")
    file = tmp_path / "globe.html"
    file.write_bytes(downloaded(sharing, "Interactive globe"))

    visit = visitor(file.as_uri())
    visit.page.on("dialog", lambda dialog: visit.faults.append(dialog.message))
    visit.page.goto(file.as_uri())
    expect(visit.page.locator(".stage")).to_have_attribute("data-drawn", re.compile("cheapest"))
    assert len(visit.page.evaluate(DRAWN_BY_DECK)["cables"][0]) == 2
    for name in HOSTILE:
        visit.page.mouse.move(*visit.spot(name))
        expect(visit.page.locator(".tip")).to_contain_text(name)

    before = stage(visit, "camera.projection.camera.longitude")
    drag(visit, (700, 400), (500, 400))
    assert stage(visit, "camera.projection.camera.longitude") > before


def test_a_double_click_places_one_landing_where_it_points(visitor):
    visit = visitor().open("landings", STRAIGHT)
    genoa = pixel_of(visit, (8.9, 43.0))
    edited = scenario_after(visit, lambda: visit.page.mouse.dblclick(*genoa))
    assert edited.landings[:-1] == STRAIGHT.landings
    assert edited.landings[-1].position == pytest.approx((8.9, 43.0), abs=0.03)


def test_a_zone_is_reshaped_by_its_corners_and_edges(visitor):
    visit = visitor().open("routes", WITH_ZONE).press("Zones")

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


def test_a_landing_is_found_and_moved_by_keyboard(visitor):
    visit = visitor().open("landings", STRAIGHT)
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


def test_a_tip_under_a_resting_pointer_follows_the_study(visitor):
    direct = STRAIGHT.changed(limits=[{"a": "Marseille", "b": "Annaba", "max_km": 760}])
    visit = visitor().open("", direct)
    tip = visit.page.locator(".tip")
    visit.page.mouse.move(*np.mean([visit.spot("Marseille"), visit.spot("Annaba")], axis=0))
    expect(tip).to_contain_text("Annaba")
    with_the_limit = tip.inner_text()

    slider = visit.page.get_by_role("slider", name="Length limit 1")
    scenario_after(visit, lambda: slider.press("End"))
    expect(tip).not_to_have_text(with_the_limit, use_inner_text=True)


def test_a_unit_has_its_own_mark_legend_entry_and_tip(visitor):
    visit = visitor().open("", WITH_UNIT)
    expect(visit.page.locator(".legend")).to_contain_text(palette.UNIT_LABEL)
    assert count_of(palette.UNIT, visit.page.locator(".map").screenshot()) > 30
    visit.page.mouse.move(*pixel_of(visit, stage(visit, "panels[0].units[0].at")))
    expect(visit.page.locator(".tip")).to_contain_text(re.compile(r"° N, .*° W, [\d,]+ m deep"))
    assert "Unit 1" in stage(visit, "panels[0].written.others")


def test_crowded_globes_name_landings_with_limits_and_stack_when_narrow(visitor):
    crowded = EUROPE_TO_ASIA.changed(
        routing="great-circle", limits=[{"a": "Marseille", "b": "Singapore", "max_km": 30_000}]
    )
    visit = visitor().open("compare", crowded)
    # The cables cross some 600 pixels of this map, and are about 2 wide even towards its rim.
    assert 300 < count_of(palette.TREE, visit.page.locator(".map").first.screenshot()) < 2000
    for named in stage(visit, "panels.map((panel) => panel.written.landings)"):
        assert {"Marseille", "Singapore"} <= set(named)
        assert len(named) < len(crowded.landings)

    for width in (820, 390):
        visit.page.set_viewport_size({"width": width, "height": 900})
        frames = [globe.bounding_box() for globe in visit.settle().page.locator(".map").all()]
        assert all(frame["width"] > 0.8 * width for frame in frames)
        assert frames[0]["y"] < frames[1]["y"] < frames[2]["y"]
