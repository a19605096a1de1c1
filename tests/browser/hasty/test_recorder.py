"""The recorder notes every click that the page is given, and no other."""

from pathlib import Path
from urllib.parse import quote

import pytest

# The first row goes as the pointer reaches it, and the second slides into its place.
SLIDING_ROWS = """
<div class="st-key-switch_1" onmousemove="this.remove()"><button>Alpha</button></div>
<div class="st-key-switch_2"><button onclick="clicks++">Bravo</button></div>
<script>var clicks = 0</script>
"""
SWALLOW_CLICKS = "addEventListener('click', (event) => event.stopImmediatePropagation(), true)"


@pytest.fixture
def page(browser_without_webgl):
    with browser_without_webgl.new_context() as context:
        page = context.new_page()
        page.add_init_script(path=Path(__file__).with_name("recorder.js"))
        page.goto(f"data:text/html,{quote(SLIDING_ROWS)}")
        yield page


def options_asked_for(page):
    return [ask["thing"] for ask in page.evaluate("hasty.asks")]


def test_a_click_that_misses_its_aim_and_is_made_again_is_noted_once(page):
    page.get_by_role("button").first.click()
    assert page.evaluate("clicks") == 1
    assert options_asked_for(page) == ["Bravo"]


def test_a_click_that_the_page_swallows_is_still_noted(page):
    page.evaluate(SWALLOW_CLICKS)
    page.get_by_role("button", name="Bravo").click()
    assert page.evaluate("clicks") == 0
    assert options_asked_for(page) == ["Bravo"]
