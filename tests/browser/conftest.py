import os

import pytest

from tests.browser import driver


@pytest.fixture(scope="package")
def browser():
    if not driver.chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Browser tests need chromium or google-chrome on the PATH."
        )
    with driver.browsing() as opened:
        yield opened


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with driver.serving(tmp_path_factory.mktemp("served")) as running:
        yield running


@pytest.fixture
def visitor(browser, server):
    """Return a maker of first visits, none of which may meet an error or call another address."""
    visits = []

    def arrive(url=server.url):
        visits.append(driver.Visit(browser, url))
        return visits[-1]

    yield arrive
    for visit in visits:
        assert visit.page.locator("[data-testid=stException]").count() == 0
        assert visit.page.get_by_text("Something went wrong").count() == 0
        visit.context.close()
        assert visit.faults == []
