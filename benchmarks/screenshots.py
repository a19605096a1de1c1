"""Retake the pictures in the README and the docs.

python -m benchmarks.screenshots [pages] [first-study] [second-study]
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, expect

from planner.files.scenarios import examples
from planner.paths import HOME
from tests.browser.driver import Visit, browsing, serving

IMAGES = HOME / "docs" / "images"
QUALITY = 85
SHARPENING_MS = 1500  # The globe fetches a sharper picture once it is at rest.

# docs/first-study.md takes its reader through these same steps.
LANDINGS = [
    "Miami, FL",
    "Kingston, Jamaica",
    "Santo Domingo, Dominican Republic",
    "San Juan, Puerto Rico",
    "Willemstad",
    "Cartagena, Colombia",
    "Colón, Panama",
]
LIMITED_PAIR = {"From": "Miami", "To": "San Juan"}
LIMIT_MS = "20"

# And docs/second-study.md through these.
EXAMPLE = "Northern islands: one cut, on made-up cables"
SITES = ["Höfn", "Reyðarfjörður"]
BUDGET_MILLIONS = "60"


def save(visit: Visit, name: str) -> None:
    visit.page.mouse.move(0, 0)
    visit.page.evaluate("document.activeElement.blur()")
    picture = Image.open(io.BytesIO(visit.settle(SHARPENING_MS).page.screenshot()))
    picture.save(IMAGES / f"{name}.webp", quality=QUALITY)
    print(name, visit.page.locator(".verdict").inner_text(), sep=": ", flush=True)


def pages(browser: Browser, url: str) -> None:
    visit = Visit(browser, url).open()
    save(visit, "network")
    for page in ("Limits", "Compare", "What-if"):
        save(visit.go(page), page.lower())
    visit.context.close()
    dark = Visit(browser, url, dark=True).open("routes", examples()["Across the Pacific"])
    save(dark, "routes")
    dark.context.close()


def first_study(browser: Browser, url: str) -> None:
    visit = Visit(browser, url).open().press("New")
    page = visit.page
    search = visit.field("Search coastal places by name")
    for place in LANDINGS:
        search.fill(place)
        page.locator("[class*=st-key-add_place_0] button").click()
        expect(search).to_have_value("")
    fill(visit, "Study name", "Caribbean")
    save(visit, "first-landings")

    visit.go("Limits")
    for end, name in LIMITED_PAIR.items():
        fill(visit, f"{end}, new limit", name)
    fill(visit, "Max round trip (ms), new limit", LIMIT_MS)
    save(visit, "first-limit")
    pin(visit, "No units")

    visit.go("Network").page.get_by_text("Allow branching units at sea").click()
    expect(page.locator(".verdict")).to_contain_text("branching unit")
    save(visit, "first-units")
    save(visit.go("What-if").press("Latency"), "first-latency")
    pin(visit, "With units")
    save(visit, "first-options")
    visit.context.close()


def second_study(browser: Browser, url: str) -> None:
    visit = Visit(browser, url).open().press("Examples").press(EXAMPLE)
    page = visit.page
    protect = page.get_by_text("Survive any one cut", exact=True)
    protect.click()
    save(visit.press("Dismiss").go("Limits").press("Existing cables"), "second-existing")

    visit.go("Network")
    protect.click()
    expect(page.locator(".verdict")).to_contain_text("Keeping cables")
    save(visit, "second-protected")

    visit.go("Landings").press("Sites")
    fill(visit, "Search coastal places by name", SITES[-1])
    for site in SITES:
        fill(visit, "Landings that are sites for one place", site)
    page.keyboard.press("Escape")
    fill(visit, "Name of the place", "Iceland")
    save(visit, "second-sites")

    visit.go("What-if").press("Costs").press("Order of building")
    fill(visit, "Budget", BUDGET_MILLIONS)
    save(visit, "second-order")
    visit.context.close()


def fill(visit: Visit, label: str, value: str) -> None:
    field = visit.page.get_by_label(label).locator("visible=true").first
    field.fill(value)
    field.press("Enter")
    visit.settle()


def pin(visit: Visit, name: str) -> None:
    fill(visit.go("What-if").press("Options"), "Name for the study as it stands", name)


SETS = {"pages": pages, "first-study": first_study, "second-study": second_study}


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        browsing() as browser,
    ):
        for name in sys.argv[1:] or SETS:
            SETS[name](browser, server.url)


if __name__ == "__main__":
    main()
