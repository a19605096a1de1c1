"""Every pair's route, one route in detail, and all that shapes routes."""

import functools
from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.scenario.model import Scenario
from planner.ui.frame.entries import Tag
from planner.ui.frame.page import Page, run
from planner.ui.frame.session import Session
from planner.ui.globe import component as globe
from planner.ui.views import assumptions, detours
from planner.ui.views.routes import (
    lengths,
    one_route,
    overland,
    own_links,
    reach,
    routing,
    waters,
    zones,
)
from planner.ui.views.uploads import seabed
from planner.ui.widgets import choices, layout, text

# What lies above and below the globe, with and without a depth profile.
RESERVE_WITH_PROFILE_PX = 430
RESERVE_PX = 300

# The views that stand beside every pair's route.
FORMS: dict[str, Callable[[Page], None]] = {
    "Prices": lambda page: assumptions.everything(page.session),
    "Zones": zones.show,
    "Overland": overland.show,
    "Seabed": lambda page: seabed.upload(page.session),
    "Own links": own_links.show,
}
# The views that have a map of their own.
MAPS = {"Waters": waters.draw, "Reach": reach.draw}


def tabs_for(scenario: Scenario) -> dict[str, list[str]]:
    if not scenario.on_seabed:
        return {"Lengths": ["Lengths"], "Prices": ["Prices"], "Your data": ["Own links"]}
    return {
        "Lengths": ["Lengths", "Reach"],
        "Prices": ["Prices"],
        "Zones": ["Zones", "Overland"],
        "Waters": ["Waters"],
        "Your data": ["Seabed", "Own links"],
    }


def draw(page: Page) -> None:
    split = layout.split(0.51)
    with split.side:
        routing.choose(page.session)
        tab = choices.view_in_tabs(page.session, "routes_tab", tabs_for(page.plan.scenario))
    if tab in MAPS:
        draw_own_map(page, split, tab)
    else:
        draw_every_route(page, split, tab)


def draw_own_map(page: Page, split: layout.Split, tab: str) -> None:
    def on_event(event: dict[str, Any]) -> None:
        if tab == "Reach":
            reach.on_globe(page.session, event)

    with split.side:
        caption, scene = MAPS[tab](page)
    with split.top:
        text.headline(caption)
    with split.main, st.container():
        globe.show(page.session, scene, caption, on_event=on_event)


def draw_every_route(page: Page, split: layout.Split, tab: str) -> None:
    session = page.session
    plan = page.plan
    page.route_all()
    chosen = None
    with split.main:
        globe_place = st.container()
        if len(plan.names) > 1:
            chosen = choices.choose_pair(
                session, lengths.CHOSEN, plan.names, lengths.first_pair(plan)
            )
        if chosen:
            one_route.show(page, chosen)

    pairs = lengths.pairs_shown(plan, chosen)
    caption = lengths.caption(plan, pairs)
    with split.top:
        text.headline(caption)
    with globe_place:
        globe.show(
            session,
            lengths.scene(plan, pairs, chosen),
            caption,
            RESERVE_WITH_PROFILE_PX if plan.scenario.on_seabed and chosen else RESERVE_PX,
            mode="draw" if tab == "Zones" else "look",
            on_event=functools.partial(on_globe, session, plan.names, session.tags["zones"]),
            focus=plan.seabed.grid.extent if plan.seabed and tab == "Seabed" else None,
        )
    with split.side:
        if tab in FORMS:
            FORMS[tab](page)
            return
        lengths.missing(page, pairs)
        if chosen:
            detours.warn(page, plan.cables([chosen]))
        lengths.table(page, pairs)


def on_globe(
    session: Session, names: list[str], zone_tags: tuple[Tag, ...], event: dict[str, Any]
) -> None:
    if event["kind"] == "link":
        choices.remember_pair(session, lengths.CHOSEN, names, *event["pair"])
    else:
        zones.on_globe(session, zone_tags, event)


run("Routes", draw)
