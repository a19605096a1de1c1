"""Place, move, find, upload and edit landings."""

import functools
from collections.abc import Callable

from planner import units
from planner.results.sentences import Verdict
from planner.ui.frame.page import Page, run
from planner.ui.globe import component as globe
from planner.ui.views import beaches, landings
from planner.ui.views.uploads import landings as landings_upload
from planner.ui.widgets import choices, layout, text


def tabs_for(page: Page) -> dict[str, Callable[[Page], None]]:
    tabs: dict[str, Callable[[Page], None]] = {
        "Table": lambda page: landings.table(page.session),
        "Upload or paste": lambda page: landings_upload.upload(page.session),
    }
    if page.plan.scenario.on_seabed and len(page.plan.names) > 1:
        tabs["Beaches"] = beaches.show
    return tabs


def caption_of(page: Page) -> Verdict:
    count = len(page.plan.names)
    if count < 2:
        return Verdict(
            page.verdict.headline,
            "A landing is where cable comes ashore. "
            "Click a coast on the globe, search by name, or upload a file.",
        )
    return Verdict(f"This study has {units.count(count, 'landing')}.", page.verdict.headline)


def draw(page: Page) -> None:
    session = page.session
    caption = caption_of(page)
    top, main, side = layout.split(0.64)
    with top:
        text.headline(caption)
    with main:
        on_event = functools.partial(landings.on_globe, session)
        globe.show(session, page.scene(), caption, mode="place", on_event=on_event)
    with side:
        landings.search(session)
        tabs = tabs_for(page)
        tabs[choices.tabs(session, "landings_tab", list(tabs))](page)


run("Landings", draw)
