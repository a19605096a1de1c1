"""How soon a page is drawn, and redrawn.

Every visit is a browser's first, with nothing cached. `--first-ever` also times a start that has
to compile, which takes a minute or two more.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.measuring import landfall_command, timed
from planner.files.scenarios import pack
from planner.scenario.model import Scenario
from tests.browser.driver import Visit, browsing, serving

EMPTY_STUDY = f"?s={pack(Scenario(landings=()))}"
VISITS = 3
SLIDER_KEYS = ["PageUp"] * 7 + ["Home", "ArrowRight", "ArrowRight"]
# The globe has drawn a caption that does not end in "…", and nothing is being worked out.
IS_FINISHED = """() => /[^…]$/.test(window.landfall?.stage.root.dataset.drawn ?? "")
    && !document.querySelector(".working, [role=progressbar]")"""


def first_drawing_s(browser: Browser, url: str, query: str = "") -> float:
    """Return the seconds from asking for a page to its finished globe."""
    visit = Visit(browser, url)

    def arrive() -> None:
        visit.page.goto(url + query, wait_until="commit")
        visit.page.wait_for_function(IS_FINISHED, polling=50)

    seconds, _ = timed(arrive)
    visit.settle().context.close()
    return seconds


def moved_limit_s(browser: Browser, url: str) -> float:
    visit = Visit(browser, url).open()
    delays = []
    for key in SLIDER_KEYS:
        visit.settle().start_clock()
        visit.page.get_by_role("slider").first.press(key)
        delays.append(visit.read_clock())
    visit.context.close()
    return statistics.median(delays)


def measure_start(browser: Browser, compiled: bool) -> dict[str, float]:
    """Time a server that starts with no routes cached, and its first visitor."""
    command = [*landfall_command(), "--port"]
    with tempfile.TemporaryDirectory() as folder:
        variables = {} if compiled else {"NUMBA_CACHE_DIR": f"{folder}/compiled"}
        launched = time.perf_counter()
        with serving(Path(folder), command, **variables) as server:
            figures = {"the server listens": time.perf_counter() - launched}
            figures["the opening example, first visit"] = first_drawing_s(browser, server.url)
            if compiled:
                figures |= measure_running(browser, server.url)
    return figures


def measure_running(browser: Browser, url: str) -> dict[str, float]:
    def median_visit_s(query: str) -> float:
        return statistics.median(first_drawing_s(browser, url, query) for _ in range(VISITS))

    return {
        "the opening example, later visits": median_visit_s(""),
        "an empty study": median_visit_s(EMPTY_STUDY),
        "a moved limit": moved_limit_s(browser, url),
    }


def compile_kernels(browser: Browser) -> None:
    command = [*landfall_command(), "--port"]
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder), command) as server:
        first_drawing_s(browser, server.url)


def report(browser: Browser, compiled: bool) -> None:
    for name, seconds in measure_start(browser, compiled).items():
        print(f"  {name}: {seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-ever", action="store_true")
    options = parser.parse_args()
    with browsing() as browser:
        compile_kernels(browser)
        print("With the kernels compiled, and no routes cached:")
        report(browser, compiled=True)
        if options.first_ever:
            print("The first start ever:")
            report(browser, compiled=False)


if __name__ == "__main__":
    main()
