"""Run the dashboard and a browser, for tests, benchmarks and screenshots."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Locator, Page, Request, expect, sync_playwright

from planner.files.scenarios import pack
from planner.scenario.model import Scenario

WAIT_MS = 120_000  # Long enough for a first start, which compiles, on a busy machine.
CLOCK_LIMIT_S = 20
expect.set_options(timeout=WAIT_MS)

_SIGNS_OF_WORK = [
    ".working",
    "[role=progressbar]",
    "[data-test-script-state=running]",
    "[data-testid=stSkeleton]",
    ".st-key-globe:not(:has(.stage))",
    ".stage[data-drawn='']",
    "details[style*='overflow: hidden']",  # an expander that is still opening
]
_BUSY = ", ".join(_SIGNS_OF_WORK)

# The browser can reach no host but this one, which it also knows by the name of a team's server.
TEAM_HOST = "landfall.test"
_OFFLINE_FLAGS = [
    "--disable-background-networking",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {TEAM_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_SOFTWARE_WEBGL_FLAGS = ["--enable-unsafe-swiftshader"]
_NO_WEBGL_FLAGS = ["--disable-3d-apis", "--disable-gpu"]

# Names on the PATH, and then where Windows and macOS install browsers without adding them to it.
_BROWSERS = [
    "chromium-headless-shell",  # It has no window of its own to draw for each visit.
    "chromium",
    "chromium-browser",
    "google-chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
]

# An edit is drawn once the address has changed, the globe's caption does not end in "…", and no
# script has run for three looks in a row.
_START_CLOCK = """() => {
    const address = location.search;
    const time = (resolve, pressedAt) => {
        let calmLooks = 0;
        const looking = setInterval(() => {
            const drawn = /[^…]$/.test(landfall.stage.root.dataset.drawn);
            const running = document.querySelector("[data-test-script-state=running]");
            calmLooks = location.search !== address && drawn && !running ? calmLooks + 1 : 0;
            if (calmLooks < 3) return;
            clearInterval(looking);
            resolve((performance.now() - pressedAt) / 1000);
        }, 10);
    };
    window.took = new Promise((resolve) => {
        const start = (event) => time(resolve, event.timeStamp);
        addEventListener("keydown", start, { once: true, capture: true });
    });
}"""


class Server(NamedTuple):
    url: str
    process: "subprocess.Popen[bytes]"


def chromium() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        _, port = spare.getsockname()
    return port


@contextlib.contextmanager
def serving(cache: Path, command: Sequence[str] = (), **variables: str) -> Iterator[Server]:
    """Start the dashboard on a free port, with these environment variables.

    The default command is the one that $LANDFALL names, or else this Python's `-m planner`.
    A command of the caller's gets the port as its last argument.
    """
    if not command:
        installed = os.environ.get("LANDFALL")
        command = [installed] if installed else [sys.executable, "-m", "planner"]
        command = [*command, "--port"]
    port = free_port()
    environment = {
        **os.environ,
        "LANDFALL_CACHE": str(cache),
        "STREAMLIT_SERVER_HEADLESS": "true",
        **variables,
    }
    with subprocess.Popen(
        [*command, str(port)], cwd=cache, env=environment, stdout=subprocess.DEVNULL
    ) as process:
        try:
            await_listening(port, process)
            yield Server(f"http://127.0.0.1:{port}/", process)
        finally:
            process.terminate()


def await_listening(port: int, process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + WAIT_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError("The server did not start.")


def launch(like: Browser, webgl: bool) -> Browser:
    """Start a second browser. Playwright allows a thread only one `browsing` at a time."""
    return like.browser_type.launch(executable_path=chromium(), args=_flags(webgl))


@contextlib.contextmanager
def browsing(webgl: bool = True) -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium(), args=_flags(webgl)) as browser,
    ):
        yield browser


def _flags(webgl: bool) -> list[str]:
    return _OFFLINE_FLAGS + (_SOFTWARE_WEBGL_FLAGS if webgl else _NO_WEBGL_FLAGS)


class Visit:
    """One person's browser. `faults` collects script errors and requests to any other address."""

    def __init__(
        self, browser: Browser, url: str, size: tuple[int, int] = (1440, 900), dark: bool = False
    ) -> None:
        self.url = url
        self.faults: list[str] = []
        width, height = size
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme="dark" if dark else "light"
        )
        self.context.set_default_timeout(WAIT_MS)
        self.context.on("request", self._note_stray)
        self.page: Page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))

    def _note_stray(self, request: Request) -> None:
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(request.url)

    def open(self, path: str = "", scenario: Scenario | None = None) -> "Visit":
        query = f"?s={pack(scenario)}" if scenario else ""
        self.page.goto(self.url + path + query)
        return self.settle()

    @property
    def headline(self) -> Locator:
        return self.page.locator(".verdict h1")

    def field(self, label: str) -> Locator:
        """Return a text field. While a page is redrawn, another of its label may lie hidden."""
        return self.page.get_by_role("textbox", name=label)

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
        self.page.evaluate(_START_CLOCK)

    def read_clock(self) -> float:
        """Wait for that drawing and return its seconds, or the limit if it does not come."""
        race = "s => Promise.race([took, new Promise((late) => setTimeout(late, 1000 * s, s))])"
        return float(self.page.evaluate(race, CLOCK_LIMIT_S))

    def spot(self, name: str) -> tuple[float, float]:
        """Return where a landing is drawn on the first globe, in the window."""
        x, y = self.page.evaluate(
            """name => {
                const [panel] = landfall.stage.panels;
                const frame = panel.root.getBoundingClientRect();
                const spot = panel.spots.find((spot) => spot.name === name);
                return [frame.left + spot.x, frame.top + spot.y];
            }""",
            name,
        )
        return x, y
