"""Run the dashboard and a browser, for tests, benchmarks and screenshots. The browser reaches nothing else."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Locator, Page, Route, expect, sync_playwright

from planner.files.scenarios import pack
from planner.scenario.model import Scenario

WAIT_MS = 120_000
_BUSY = ".working, [role=progressbar], [data-test-script-state=running], .stage[data-drawn='']"
_BUSY += ", .st-key-globe:not(:has(.stage)), [data-testid=stSkeleton]"
_FLAGS = ["--disable-background-networking", "--enable-unsafe-swiftshader"]
expect.set_options(timeout=WAIT_MS)


class Server(NamedTuple):
    url: str
    process: "subprocess.Popen[bytes]"


def chromium() -> str | None:
    return next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )


@contextlib.contextmanager
def serving(cache: Path, **variables: str) -> Iterator[Server]:
    """Start `landfall`, or the command that $LANDFALL names, on a free port."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = os.environ.get("LANDFALL") or str(Path(sys.executable).with_name("landfall"))
    settings = {
        **os.environ,
        "LANDFALL_CACHE": str(cache),
        "STREAMLIT_SERVER_HEADLESS": "true",
        **variables,
    }
    with subprocess.Popen(
        [command, "--port", str(port)], cwd=cache, env=settings, stdout=subprocess.DEVNULL
    ) as process:
        try:
            deadline = time.monotonic() + WAIT_MS / 1000
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("The dashboard did not start.")
                time.sleep(0.05)
            yield Server(f"http://127.0.0.1:{port}/", process)
        finally:
            process.terminate()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def browsing() -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium(), args=_FLAGS) as browser,
    ):
        yield browser


class Visit:
    """One person's browser. `faults` collects script errors and attempts to reach any other address."""

    def __init__(
        self, browser: Browser, url: str, size: tuple[int, int] = (1440, 900), dark: bool = False
    ) -> None:
        self.url, self.faults = url, list[str]()
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, color_scheme="dark" if dark else "light"
        )
        self.context.set_default_timeout(WAIT_MS)
        self.context.route(
            re.compile(f"^(?!{re.escape(url)})"),
            self._block,
        )
        self.page: Page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))

    def _block(self, route: Route) -> None:
        self.faults.append(route.request.url)
        route.abort()

    def open(self, path: str = "", scenario: Scenario | None = None) -> "Visit":
        self.page.goto(self.url + path + (f"?s={pack(scenario)}" if scenario else ""))
        return self.settle()

    @property
    def headline(self) -> Locator:
        return self.page.locator(".verdict h1")

    def settle(self, quiet_ms: int = 400) -> "Visit":
        """Wait until the page has been at rest for a moment."""
        expect(self.headline).to_be_visible()
        while True:
            expect(self.page.locator(_BUSY)).to_have_count(0)
            self.page.wait_for_timeout(quiet_ms)
            if not self.page.locator(_BUSY).count():
                return self

    def go(self, label: str) -> "Visit":
        self.page.locator(".st-key-bar").get_by_role("link", name=label).click()
        expect(self.page).to_have_title(f"{label} · Landfall")
        return self.settle()

    def press(self, label: str) -> "Visit":
        self.page.locator("button:visible").filter(
            has=self.page.get_by_text(label, exact=True)
        ).first.click()
        return self.settle()

    def start_clock(self) -> None:
        """Start timing from the next key press to the next finished drawing of the globe."""
        self.page.evaluate(
            """() => {
                const address = location.search;
                window.took = new Promise((resolve) => addEventListener("keydown", ({ timeStamp }) => {
                    let calm = 0;
                    const look = setInterval(() => {
                        const drawn = /[^…]$/.test(landfall.stage.root.dataset.drawn);
                        const running = document.querySelector("[data-test-script-state=running]");
                        calm = location.search !== address && drawn && !running ? calm + 1 : 0;
                        if (calm < 3) return;
                        clearInterval(look);
                        resolve((performance.now() - timeStamp) / 1000);
                    }, 10);
                }, { once: true, capture: true }));
            }"""
        )

    def read_clock(self) -> float:
        return float(
            self.page.evaluate(
                "Promise.race([took, new Promise((late) => setTimeout(late, 20000, 20))])"
            )
        )

    def spot(self, name: str) -> tuple[float, float]:
        """Return where a landing is drawn on the first globe, in the window."""
        x, y = self.page.evaluate(
            """name => {
                const [panel] = landfall.stage.panels, frame = panel.root.getBoundingClientRect();
                const spot = panel.spots.find((spot) => spot.name === name);
                return [frame.left + spot.x, frame.top + spot.y];
            }""",
            name,
        )
        return x, y
