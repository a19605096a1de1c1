"""The bar at the top of every page: the pages, undo, and opening, saving and sharing a study."""

import functools
import re

import streamlit as st

from planner.files import scenarios
from planner.files.export.formats import EXPORTS
from planner.scenario.model import Scenario
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, downloads, text, uploads

PAGES = {
    "Network": "app.py",
    "Landings": "pages/landings.py",
    "Limits": "pages/limits.py",
    "Routes": "pages/routes.py",
    "Compare": "pages/compare.py",
    "What-if": "pages/what_if.py",
}


def file_stem(scenario: Scenario) -> str:
    return re.sub(r"\W+", "-", scenario.name.lower())[:60].strip("-") or "landfall"


def draw(
    session: Session, title: str, plan: Plan | None, designs: dict[str, Design] | None
) -> None:
    scenario = session.scenario
    with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall"):
        st.html('<span class="brand">Landfall</span>', width="content")
        for label, script in PAGES.items():
            with st.container(width="content", key="here" if label == title else None):
                st.page_link(script, label=label, query_params=session.address)
        with st.container(key="study_name"):
            name = controls.bound("name", scenario.name, lambda name: session.set(name=name))
            st.text_input("Study name", label_visibility="collapsed", **name)
        st.button(
            "Undo",
            icon=":material/undo:",
            on_click=session.undo,
            disabled=not session.past,
            type="tertiary",
            key="undo",
        )
        st.button(
            "Redo",
            icon=":material/redo:",
            on_click=session.redo,
            disabled=not session.future,
            type="tertiary",
            key="redo",
        )
        with st.popover("Examples", key="examples_menu", on_change="rerun"):
            for label, example in scenarios.examples().items():
                st.button(label, on_click=_open_example, args=(session, example), type="tertiary")
        st.button("New", on_click=session.open, args=(lambda: Scenario(landings=()),))
        with st.popover("Open", key="open_menu", on_change="rerun"):
            uploads.field(
                "scenario",
                "A scenario file that Landfall saved",
                on_change=_open_file,
                args=(session,),
            )
        downloads.download(
            "Save",
            lambda: scenarios.write_scenario(scenario),
            f"{file_stem(scenario)}.json",
            icon=None,
        )
        with st.popover("Share", type="primary"):
            _share(session, plan, designs)


def _open_example(session: Session, example: Scenario) -> None:
    session.open(lambda: example)
    st.session_state["examples_menu"] = False


def _open_file(session: Session) -> None:
    if file := st.session_state[uploads.key("scenario")]:
        notes: list[str] = []
        session.open(lambda: scenarios.read_scenario(file.getvalue(), notes))
        session.message = session.message or (("notice", " ".join(notes)) if notes else None)
        uploads.clear("scenario")
        st.session_state["open_menu"] = False


def _share(session: Session, plan: Plan | None, designs: dict[str, Design] | None) -> None:
    scenario = session.scenario
    if "s" in session.address:
        downloads.copy_link(session.address)
        if session.study.seabed:
            text.say(
                "Neither a link nor a saved file holds your seabed grid. Send the grid too.",
                "quiet",
            )
    else:
        text.say("This scenario is too large for a link. Send its file instead.", "notice")
        saved = f"{file_stem(scenario)}.json"
        downloads.download(
            "Scenario file", lambda: scenarios.write_scenario(scenario), saved, width="stretch"
        )
    if not (plan and designs):
        text.say("The report and other files are here once there is a result.", "quiet")
        return
    for export in EXPORTS.values():
        write, name = (
            functools.partial(export.write, plan, designs),
            f"{file_stem(scenario)}.{export.suffix}",
        )
        disabled = export.needs_positions and not scenario.mapped
        downloads.download(export.label, write, name, width="stretch", disabled=disabled)
    text.say("For a picture, press PNG on any globe.", "quiet")
