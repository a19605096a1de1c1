"""Particular quick gestures, on the hasty user's slow line."""

from playwright.sync_api import expect

from planner.scenario import edits
from tests.browser.hasty.test_hasty_user import FOUR_LIMITS, on_slow_line
from tests.browser.looking import scenario_of

SLOW_DOUBLE_CLICK_MS = 700  # Windows and macOS let their users choose this, and slower.
# The next connection does not name its session, which is then as unknown as to a new server.
FORGETFUL = """
globalThis.WebSocket = class extends WebSocket {
    constructor(address, protocols) {
        super(address, protocols.slice(0, 2));
        globalThis.socket = this;
    }
};
"""
# As in a browser too busy to send anything between one name and the next.
ENTER_AT_ONCE = """(field, names) => names.forEach((name) => {
    field.select();
    document.execCommand("insertText", false, name);
    field.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
})"""
COVER_SLIDER = """() => {
    const { x, y, width, height } = document.querySelector(".stSlider").getBoundingClientRect();
    const cover = document.body.appendChild(document.createElement("div"));
    cover.id = "cover";
    cover.dataset.testid = "stButton";
    cover.innerHTML = `<button style="position: fixed; z-index: 9999999; left: ${x}px; top: ${y}px;
        width: ${width}px; height: ${height}px"></button>`;
    cover.onclick = () => cover.remove();
    return [x + 0.9 * width, y + height / 2];
}"""


def test_quick_edits_all_count_and_a_double_click_acts_once(visitor, browser_without_webgl):
    visit = on_slow_line(visitor(browser=browser_without_webgl), "limits", FOUR_LIMITS)
    page = visit.page
    remove = page.get_by_role("button", name="Remove")
    remove.first.click()
    expect(remove).to_have_count(3)
    # The second click of a double one, made after the next row has slid under the pointer.
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    remove.first.click()
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")

    search = visit.go("Landings").field("Search coastal places by name")
    assert scenario_of(visit) == FOUR_LIMITS
    redo = page.get_by_role("button", name="Redo")
    redo.evaluate("button => { button.click(); button.click(); }")
    page.keyboard.press("Control+z")
    visit.field("Study name").fill("Left at once")
    after = scenario_of(visit.go("Network"))
    assert after == FOUR_LIMITS.changed(name="Left at once", limits=FOUR_LIMITS.limits[1:])

    visit.go("Landings")
    search.focus()
    page.keyboard.type("Genoa\nWallis\n")
    search.evaluate(ENTER_AT_ONCE, ["Palermo", "Bizerte"])
    assert scenario_of(visit.go("Network")).names[6:] == ["Genoa", "Palermo", "Bizerte"]


def test_a_second_click_reaches_no_switch_or_slider(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl).open("", FOUR_LIMITS)
    visit.page.get_by_text("Survive any one cut").dblclick()
    visit.settle()
    # A button that goes with its first click stands for the menu, so that no redraw is raced.
    x, y = visit.page.evaluate(COVER_SLIDER)
    visit.page.mouse.dblclick(x, y)
    expect(visit.page.locator("#cover")).to_have_count(0)
    assert scenario_of(visit.go("Limits")) == edits.protect_everyone(FOUR_LIMITS, True)


def test_the_first_edit_after_a_restart_counts(visitor, browser_without_webgl):
    visit = visitor(browser=browser_without_webgl)
    visit.page.add_init_script(FORGETFUL)
    visit.open("limits", FOUR_LIMITS).page.evaluate("socket.close()")
    expect(visit.page.locator(".st-key-message")).to_contain_text("has started afresh")
    visit.field("Study name").fill("Renamed")
    visit.page.keyboard.press("Enter")
    assert scenario_of(visit.go("Network")) == FOUR_LIMITS.changed(name="Renamed")


def test_a_double_click_as_slow_as_the_system_allows_ticks_once(visitor, browser_without_webgl):
    visit = on_slow_line(visitor(browser=browser_without_webgl), "limits", FOUR_LIMITS)
    page = visit.page
    ticks = page.locator("[class*=st-key-limits_][class*=_after_cut--] label >> visible=true")
    ticks.first.click()
    page.wait_for_timeout(SLOW_DOUBLE_CLICK_MS)
    page.mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    page.wait_for_timeout(SLOW_DOUBLE_CLICK_MS)
    ticks.nth(1).click()

    visit.go("Routes")
    assert [limit.after_cut for limit in scenario_of(visit).limits] == [True, True, False, False]


def test_undo_takes_back_the_typing_and_then_the_latest_edit(visitor, browser_without_webgl):
    visit = on_slow_line(visitor(browser=browser_without_webgl), "limits", FOUR_LIMITS)
    page = visit.page
    bounds = page.locator('.stTextInput input[aria-label*=", limit "] >> visible=true')
    bounds.first.fill("950")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Remove").last.click()
    expect(page.get_by_role("button", name="Remove")).to_have_count(3)
    visit.settle()
    page.get_by_role("textbox", name="Study name").fill("Half a thought")
    # The browser's own second step back would be the 950, in a field that has been left.
    page.keyboard.press("Control+z")
    page.keyboard.press("Control+z")

    visit.go("Routes")
    assert scenario_of(visit) == edits.replace_entry(FOUR_LIMITS, "limits", 0, max_km=950)
