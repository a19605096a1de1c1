"""The bar at the top of every page: the pages, the study and its option, and what to do with it."""

import functools
from typing import Any

import streamlit as st

from planner.exports.formats import EXPORTS, Export
from planner.files import scenarios
from planner.scenario.model import Scenario
from planner.scenario.new_study import new_study
from planner.study.results import Results
from planner.ui.frame import browser, option_menu
from planner.ui.frame.session import Session
from planner.ui.views import report_details
from planner.ui.views.uploads import scenario as scenario_upload
from planner.ui.widgets import controls, downloads, scripts, text
from planner.units import file_stem

PAGES = {
    "Network": "app.py",
    "Landings": "pages/landings.py",
    "Limits": "pages/limits.py",
    "Routes": "pages/routes.py",
    "Compare": "pages/compare.py",
    "What-if": "pages/what_if.py",
}
_ROW: dict[str, Any] = {"horizontal": True, "vertical_alignment": "center"}


def draw(session: Session, title: str, results: Results | None) -> None:
    """Draw the toolbar. Call it after the page's body, whose choices go into the address."""
    st.html(scripts.WEB / "toolbar" / "toolbar.css")
    with st.container(key="toolbar", **_ROW):
        with st.container(key="toolbar_pages", width="content", **_ROW):
            _page_links(session, title)
        with st.container(key="toolbar_study", **_ROW):
            controls.text(
                "Study name",
                "name",
                lambda: session.scenario.name,
                lambda new: session.set(name=new),
                label_visibility="collapsed",
            )
            option_menu.draw(session)
        with st.container(key="toolbar_actions", width="content", **_ROW):
            steps = _undo_and_redo(session)
            _examples_menu(session)
            controls.button("New", "new", lambda: _start_afresh(session), any_study=True)
            _open_menu(session)
            _save_button(session.scenario, "Save", icon=None)
            share = st.popover("Share", type="primary", key="share_menu")
            with share, st.container(key="menu_share", gap="xsmall"):
                _link(session)
                _exports(session, results)
    with st.container(key="toolbar_hidden"):
        browser.keep(session, steps)


def _page_links(session: Session, title: str) -> None:
    st.html('<span class="brand">Landfall</span>', width="content")
    query = session.address
    for label, script in PAGES.items():
        with st.container(width="content", key="here" if label == title else None):
            st.page_link(script, label=label, query_params=query)


def _undo_and_redo(session: Session) -> dict[str, str]:
    """Draw both buttons, and return their keys by their names."""
    steps = {
        "undo": (session.undo, session.past, "Ctrl+Z"),
        "redo": (session.redo, session.future, "Ctrl+Shift+Z"),
    }
    return {
        name: controls.step_button(
            name.capitalize(),
            name,
            act,
            icon=f":material/{name}:",
            help=f"{name.capitalize()} ({shortcut})",
            type="tertiary",
            disabled=not history,
        )
        for name, (act, history, shortcut) in steps.items()
    }


def _examples_menu(session: Session) -> None:
    def open_example(example: Scenario) -> None:
        session.open(lambda: example)
        st.session_state["examples_menu"] = False

    with st.popover("Examples", key="examples_menu", on_change="rerun"):
        for number, (label, example) in enumerate(scenarios.examples().items()):
            open_it = functools.partial(open_example, example)
            controls.button(label, f"example_{number}", open_it, any_study=True, type="tertiary")


def _start_afresh(session: Session) -> None:
    session.open(new_study)
    session.next_page = "Landings"


def turn_page(session: Session, title: str) -> None:
    """Go to the page that a click asked for. That is remembered until it is reached."""
    if session.next_page not in (None, title):
        st.switch_page(PAGES[str(session.next_page)], query_params=session.address)
    session.next_page = None


def _open_menu(session: Session) -> None:
    menu = st.popover("Open", key=scenario_upload.MENU_KEY, on_change="rerun")
    with menu, st.container(key="menu_open", gap="xsmall"):
        text.say("Recent studies", "strong")
        browser.recent_studies(session, scenario_upload.MENU_KEY)
        scenario_upload.upload(session)


def _save_button(scenario: Scenario, label: str, **options: Any) -> None:
    write = functools.partial(scenarios.write_scenario, scenario)
    downloads.download(label, write, f"{file_stem(scenario.name)}.json", **options)


def _link(session: Session) -> None:
    if "s" not in session.address:
        text.say("This scenario is too large for a link. Send its file instead.", "notice")
        _save_button(session.scenario, "Scenario file", width="stretch")
        return
    browser.copy_link(session)
    if session.study.seabed:
        text.say(
            "Neither a link nor a saved file holds your seabed grid. Send the grid too.", "quiet"
        )


def _exports(session: Session, results: Results | None) -> None:
    if results is None:
        text.say("The report and other files are here once there is a result.", "quiet")
        return

    def write(export: Export) -> bytes:
        with st.spinner("Preparing the file…"):
            return export.write(session.designer.briefing(results, full=export.needs_what_ifs))

    scenario = session.scenario
    for export in EXPORTS.values():
        downloads.download(
            export.label,
            functools.partial(write, export),
            f"{file_stem(scenario.name)}.{export.suffix}",
            width="stretch",
            disabled=export.needs_positions and not scenario.mapped,
        )
    with st.expander("The report’s title, client and summary", key="report_open"):
        report_details.show(session)
    text.say("For a picture, press PNG on any globe.", "quiet")
