import os

import pytest

from tests.browser import driver


@pytest.fixture(scope="package")
def browser():
    if not driver.chromium():
        reason = "Browser tests need Chromium, Chrome or Edge."
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with driver.browsing() as opened:
        yield opened


@pytest.fixture(scope="package")
def browser_without_webgl(browser):
    """Its pages show the flat map, which is also much quicker to draw in software."""
    with driver.launch(browser, webgl=False) as opened:
        yield opened


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with driver.serving(tmp_path_factory.mktemp("served")) as running:
        yield running


@pytest.fixture
def visitor(browser, server):
    """Return a maker of first visits, none of which may meet an error or call another address.

    It takes the options of `Visit`, and `browser` for another than the usual one.
    """
    visits = []

    def arrive(url=server.url, browser=browser, **options):
        visits.append(driver.Visit(browser, url, **options))
        return visits[-1]

    yield arrive
    for visit in visits:
        assert visit.page.locator("[data-testid=stException]").count() == 0
        assert visit.page.get_by_text("Something went wrong").count() == 0
        visit.context.close()
        assert visit.faults == []
