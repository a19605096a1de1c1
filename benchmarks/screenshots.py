"""Retake the screenshots in the README and the docs."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from planner.files.scenarios import examples
from planner.paths import HOME
from tests.browser.driver import Visit, browsing, serving


def save(visit: Visit, name: str) -> None:
    visit.page.mouse.move(0, 0)
    picture = Image.open(io.BytesIO(visit.settle(1500).page.screenshot()))
    picture.save(HOME / "docs" / "images" / f"{name}.webp", quality=88)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        browsing() as browser,
    ):
        visit = Visit(browser, server.url).open()
        save(visit, "network")
        for page in ("Limits", "Compare", "What-if"):
            save(visit.go(page), page.lower())
        save(
            Visit(browser, server.url, dark=True).open("routes", examples()["Across the Pacific"]),
            "routes",
        )


if __name__ == "__main__":
    main()
