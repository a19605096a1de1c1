"""How soon the opening example is drawn, and redrawn. The baselines are the same page with nothing to work out."""

import functools
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.measuring import timed
from planner.files.scenarios import pack
from planner.scenario.model import Scenario
from tests.browser.driver import Visit, browsing, serving


def first_drawing(
    browser: Browser, url: str, query: str = "", words: str = "Meeting"
) -> tuple[float, Visit]:
    visit = Visit(browser, url)

    def arrive() -> None:
        visit.page.goto(url + query, wait_until="commit")
        visit.page.wait_for_function(
            "words => window.landfall?.stage.root.dataset.drawn.startsWith(words)",
            arg=words,
            polling=50,
        )

    return timed(arrive)[0], visit


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, browsing() as browser:
        start = functools.partial(serving, Path(folder), NUMBA_CACHE_DIR=f"{folder}/compiled")
        figures = {}
        for name in ("the first time ever", "on a server just started"):
            launched = time.perf_counter()
            with start() as server:
                print(f"The server listens after {time.perf_counter() - launched:.1f} s")
                figures[name], visit = first_drawing(browser, server.url)
                visit.settle().context.close()
        with start() as server:
            Visit(browser, server.url).open().settle(3000).context.close()
            empty_s, visit = first_drawing(
                browser, server.url, f"?s={pack(Scenario(landings=()))}", "There are no"
            )
            visit.context.close()
            figures["on a running server"], visit = first_drawing(browser, server.url)
            for name, seconds in figures.items():
                print(
                    f"Opening example, {name}: {seconds:.1f} s ({seconds / empty_s:.1f} times an empty study)"
                )
            moved, renamed = [], []
            for turn in range(10):
                visit.settle().start_clock()
                visit.page.get_by_role("slider").first.press(
                    "PageUp" if turn < 7 else "Home" if turn == 7 else "ArrowRight"
                )
                moved.append(visit.read_clock())
                visit.settle().page.get_by_label("Study name").fill(f"Study {turn}")
                visit.start_clock()
                visit.page.keyboard.press("Enter")
                renamed.append(visit.read_clock())
            middle = statistics.median(moved)
            print(
                f"A moved limit: median {middle:.2f} s, at most {max(moved):.2f} s "
                f"({middle / statistics.median(renamed):.1f} times renaming the study)"
            )


if __name__ == "__main__":
    main()
