"""What the visitor's browser keeps of a study: its address, and its place among recent studies."""

from typing import Any

import streamlit as st

from planner.files import scenarios
from planner.scenario.model import Scenario
from planner.ui.frame import address, inbox
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, scripts
from planner.units import count


def keep(session: Session, steps: dict[str, str]) -> None:
    """Bring the address and the recent studies up to date. Call it once the page is drawn.

    `steps` has the keys of the buttons that Ctrl+Z and its like stand for.
    """
    box = inbox.current()

    def on_event(event: dict[str, Any]) -> None:
        if event.get("kind") in steps:
            box.deliver(steps[event["kind"]], None)
        elif event.get("kind") == "enter":
            box.held[str(event.get("name"))] = str(event.get("text"))
            box.deliver(str(event.get("button")), None)

    box.listeners["browser"] = on_event
    query = session.address
    scripts.component("toolbar/main.js")(
        data={"study": _recent_entry(session, query)}, key="browser", on_event_change=lambda: None
    )
    shown = st.query_params.to_dict()
    # The address that a visit opened with is right until something changes. Writing it at once
    # would add to the browser's history before web/toolbar/history.js is there to prevent that.
    is_as_opened = st.session_state.setdefault("opened_with", (shown, query)) == (shown, query)
    # An address that could not be opened leaves a message, and is not right even at first.
    is_right = is_as_opened and session.message is None
    # A request that was long on its way names an address that the browser has since left.
    written = st.session_state.get("written", query)
    if written != query or (shown != query and not is_right):
        st.query_params.from_dict(query)
        st.session_state["written"] = query


def recent_studies(session: Session, menu_key: str) -> None:
    """List the browser's recent studies, within the menu that should close when one is chosen."""

    def reopen(event: dict[str, Any]) -> None:
        chosen = event.get("query")
        if not isinstance(chosen, dict):
            return
        query = {key: value for key, value in chosen.items() if isinstance(value, str)}
        if address.names_a_study(query):
            session.open_address(query)
            st.session_state[menu_key] = False

    # The list is read when the component's data change, so they include the menu's opening.
    data = {"identity": session.identity, "isOpen": st.session_state.get(menu_key)}
    data["seen"] = controls.events("recent", reopen, any_study=True)
    scripts.component("toolbar/recent_menu.js", isolate_styles=False)(
        data=data, key="recent", on_event_change=lambda: None
    )


def copy_link(session: Session) -> None:
    scripts.component("toolbar/copy_link.js", isolate_styles=False)(
        data=session.address, key="copy_link"
    )


def _recent_entry(session: Session, query: address.Query) -> dict[str, Any] | None:
    """Return what to keep of the study, or None if it holds no work of the user's."""
    scenario, seabed = session.study
    is_example = seabed is None and scenario in scenarios.examples().values()
    if is_example or not (scenario.landings or scenario.options or scenario.zones):
        return None
    return {
        "identity": session.identity,
        "name": scenario.name,
        "summary": _summary(scenario),
        "query": query,
    }


def _summary(scenario: Scenario) -> str:
    parts = [count(len(scenario.landings), "landing")]
    if scenario.limits:
        parts.append(count(len(scenario.limits), "limit"))
    if scenario.options:
        parts.append(count(len(scenario.options), "option"))
    return ", ".join(parts)
