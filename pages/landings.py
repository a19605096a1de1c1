"""Place, move, find, upload and edit landings."""

from collections.abc import Callable
from typing import Any

from planner import units
from planner.results.sentences import Verdict
from planner.results.verdict import chosen_sites, in_brief
from planner.scenario.model import Scenario
from planner.ui.frame.page import Page, run
from planner.ui.globe import component as globe
from planner.ui.views import beaches, landings, sites
from planner.ui.views.uploads import landings as landings_upload
from planner.ui.widgets import choices, layout, text

VIEWS: dict[str, Callable[[Page], None]] = {
    "Positions": lambda page: landings.table(page.session),
    "Costs and backhaul": lambda page: landings.details(page.session),
    "Upload or paste": lambda page: landings_upload.upload(page.session),
    "Sites": sites.show,
    "Beaches": beaches.show,
}


def tabs_for(scenario: Scenario) -> dict[str, list[str]]:
    tabs = {"Table": ["Positions"], "Upload or paste": ["Upload or paste"]}
    if scenario.landings:
        tabs["Table"].append("Costs and backhaul")
        tabs["Sites"] = ["Sites"]
    has_beaches = scenario.coast.shore_choice_km or any(each.beach for each in scenario.landings)
    if scenario.on_seabed and has_beaches and len(scenario.landings) > 1:
        tabs["Beaches"] = ["Beaches"]
    return tabs


def caption_of(page: Page) -> Verdict:
    count = len(page.plan.names)
    if count < 2:
        return Verdict(
            page.verdict.headline,
            "A landing is where cable comes ashore. "
            "Click a coast on the globe, search by name, or upload a file.",
        )
    has = units.count(count, "landing")
    if page.plan.has_choice:
        has = f"{count:,} places, and {len(page.plan.scenario.landings):,} sites to land at"
    detail = text.sentences(in_brief(page.results), chosen_sites(page.results))
    return Verdict(f"This study has {has}.", detail)


def draw(page: Page) -> None:
    session = page.session
    caption = caption_of(page)
    top, main, side = layout.split(0.64)
    with top:
        text.headline(caption)
    scene = page.scene()
    scene.site_notes = {
        name: f"{note}. Click to fix it." for name, note in sites.notes(page).items()
    }

    def on_event(event: dict[str, Any]) -> None:
        sites.on_globe(session, list(scene.site_notes), event)
        landings.on_globe(session, event)

    with main:
        globe.show(session, scene, caption, mode="place", on_event=on_event)
    with side:
        landings.search(session)
        VIEWS[choices.view_in_tabs(session, "landings_tab", tabs_for(page.plan.scenario))](page)


run("Landings", draw)
