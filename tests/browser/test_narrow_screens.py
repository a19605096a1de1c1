import itertools

import pytest
from playwright.sync_api import expect

from tests.studies import PAPER_800

TABLET = (820, 1180)
PHONE = (390, 844)
MIN_FIELD_PX = 100

SCROLLS_SIDEWAYS = """() => {
    const main = document.querySelector("[data-testid=stMain]");
    return main.scrollWidth > main.clientWidth;
}"""
HEADING_OF_CELL = """field =>
    getComputedStyle(field.closest("[data-testid=stColumn]"), "::before").content"""


def in_view(page, things):
    box = things.locator("visible=true").first.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


@pytest.mark.parametrize("size", [TABLET, PHONE], ids=["tablet", "phone"])
def test_limits_become_cards_and_globes_stack(visitor, browser_without_webgl, size):
    visit = visitor(browser=browser_without_webgl, size=size).open("limits", PAPER_800)
    page = visit.page
    field = page.get_by_label("Max length (km), limit 1")
    expect(field).to_have_value("800")
    assert field.bounding_box()["width"] > MIN_FIELD_PX
    assert field.evaluate(HEADING_OF_CELL) == '"Max length (km)"'
    expect(page.locator(".st-key-limit_headings")).to_be_hidden()
    add = page.locator("[class*=st-key-add_limit] button p")
    assert add.evaluate("label => label.scrollWidth <= label.clientWidth")
    assert not page.evaluate(SCROLLS_SIDEWAYS)
    if size == TABLET:
        assert in_view(page, page.locator(".map")) and in_view(page, add)

    globes = [
        each.bounding_box() for each in visit.go("Compare").page.locator(".map:visible").all()
    ]
    assert len(globes) == 3
    for upper, lower in itertools.pairwise(globes):
        assert lower["y"] >= upper["y"] + upper["height"]
    assert not page.evaluate(SCROLLS_SIDEWAYS)

    visit.go("Network")
    width, _ = size
    assert page.locator(".st-key-side").bounding_box()["width"] > 0.85 * width
    if size == TABLET:
        assert in_view(page, page.locator(".map"))
        assert in_view(page, page.locator("[data-testid=stSlider]"))
    assert not page.evaluate(SCROLLS_SIDEWAYS)
