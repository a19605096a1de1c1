"""Opening a scenario file: a preview, and the button that opens it."""

import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.scenarios import read_scenario
from planner.scenario.model import Scenario
from planner.ui.frame.session import Session
from planner.ui.views.uploads import sketch
from planner.ui.widgets import controls, text, uploads

MENU_KEY = "open_menu"  # of the popover that holds this view


def upload(session: Session) -> None:
    file = uploads.field("scenario", "A scenario file that Landfall saved")
    found = file and uploads.read("scenario", file.getvalue(), _read)
    if not found:
        return
    scenario, picture = found

    def open_it() -> None:
        session.open(lambda: scenario)
        uploads.clear("scenario")
        st.session_state[MENU_KEY] = False

    text.pair(scenario.name, _contents(scenario))
    controls.button("Open this study", "open", open_it, scenario, any_study=True, type="primary")
    if picture:
        sketch.show(picture, "")


def _read(data: bytes, dialogue: Dialogue) -> tuple[Scenario, bytes | None]:
    scenario = read_scenario(data, dialogue.notes)
    if not scenario.landings or not scenario.mapped:
        return scenario, None
    return scenario, sketch.draw(scenario, scenario.zones)


def _contents(scenario: Scenario) -> str:
    parts = {
        "limit": scenario.limits,
        "zone": scenario.zones,
        "required link": scenario.require,
        "forbidden link": scenario.forbid,
        "pinned option": scenario.options,
    }
    held = [units.count(len(scenario.landings), "landing")]
    held += [units.count(len(entries), noun) for noun, entries in parts.items() if entries]
    return f"{units.listing(held)}. It replaces the present study, which Undo brings back."
