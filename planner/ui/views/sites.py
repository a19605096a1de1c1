"""Places that have a choice of sites: making them, what each site would add, and fixing one."""

import functools
from typing import Any

import streamlit as st

from planner.errors import InputError, quoted
from planner.results import landings as words
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.scenario.model import Scenario
from planner.study.what_if.landings import other_sites
from planner.ui.frame.page import Page
from planner.ui.frame.session import Outdated, Session
from planner.ui.views import landings
from planner.ui.widgets import choices, controls, layout, text

PER_PAGE = 3
CHOSEN = "_sites_chosen"  # in the session's memory: the landings that are to become one place
PLACE_NAME = "place_name"
MEANING = "A place may have several sites. Landfall picks one together with the network."


def notes(page: Page) -> dict[str, str]:
    """Return what each site that is not taken would add, or which limit it would break."""
    plan, best = page.plan, page.results.on_own_routes.without_units
    if not (plan.has_choice and best and best.found):
        return {}
    designer = page.session.designer
    others, done = other_sites(designer, page.results, designer.time_limit_s)
    not_taken = (name for name in plan.scenario.names if name not in plan.names)
    return {name: words.instead(plan, best, others.get(name), name, done) for name in not_taken}


def show(page: Page) -> None:
    session = page.session
    scenario = page.plan.scenario
    places = [(place, sites) for place, sites in scenario.places.items() if len(sites) > 1]
    said = notes(page)
    with layout.passing():
        for number in choices.paged(session, "sites_page", len(places), PER_PAGE):
            place, sites = places[number]
            with st.container(border=True, gap=None, key=f"sites_{number}"):
                text.say(place, "strong")
                for site in sites:
                    _site(page, scenario.landings[site], said)
        text.say(words.basis(page.plan) if places else MEANING, "quiet")
    _make_place(session)
    controls.picker(
        "Add sites for a place, by search, click or upload",
        "add_sites_for",
        list(scenario.places),
        lambda place: session.memory.update({landings.SITES_FOR: place}),
    )


def _site(page: Page, site: Landing, said: dict[str, str]) -> None:
    state = said.get(site.name, "")
    if site.fixed:
        state = "Fixed"
    elif site.name in page.plan.names and page.recommended:
        state = "Chosen"
    with layout.row():
        text.say(f"{site.name}: {state[0].lower()}{state[1:]}" if state else site.name)
        act = functools.partial(fix, page.session, site.name, not site.fixed)
        label = "Release" if site.fixed else "Fix"
        controls.button(label, f"fix_{site.name}", act, type="tertiary")


def fix(session: Session, name: str, fixed: bool = True) -> bool:
    if name not in session.scenario.names:
        raise Outdated(f"the site {quoted(name)} had been removed or renamed")
    return session.edit(lambda scenario: edits.fix_site(scenario, name, fixed))


def on_globe(session: Session, not_taken: list[str], event: dict[str, Any]) -> None:
    if event["kind"] == "landing" and event["name"] in not_taken and fix(session, event["name"]):
        session.say("notice", f"{event['name']} is now the site. Release it under Sites, or undo.")


def _make_place(session: Session) -> None:
    names = session.scenario.names

    def chosen() -> list[str]:
        return [name for name in session.memory.get(CHOSEN, ()) if name in session.scenario.names]

    def grouped(scenario: Scenario, sites: list[str], place: str) -> Scenario:
        if not (sites and place):
            raise InputError("Choose the landings, and name the place that they could serve.")
        changes = {"site_for": place, "fixed": False}
        landings = [
            dict(each) | changes if each.name in sites else each for each in scenario.landings
        ]
        return edits.with_landings(scenario, landings)

    def make() -> None:
        place = edits.tidy(controls.held_draft(session, PLACE_NAME))
        sites = controls.held("sites_chosen") or []
        if session.edit(lambda scenario: grouped(scenario, sites, place)):
            session.memory.pop(CHOSEN, None)
            controls.empty_draft(session, PLACE_NAME)

    hint = "Landings that are sites for one place"
    options: dict[str, Any] = {"label_visibility": "collapsed"}
    controls.choice(
        st.multiselect,
        hint,
        "sites_chosen",
        names,
        chosen,
        lambda sites: session.memory.update({CHOSEN: sites}),
        "study",
        placeholder=hint,
        select_all=False,
        **options,
    )
    with layout.enter_adds("place", horizontal=True):
        hint = "Name of the place"
        controls.draft(hint, session, PLACE_NAME, placeholder=hint, width=250, **options)
        controls.button("Make them its sites", "add_sites", make)
