"""Uploading or pasting landings: the questions, a map of what was read, and the buttons."""

import pandas as pd
import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.landings import TEMPLATE, landing_rows, read_landings
from planner.scenario import edits
from planner.scenario.entries import Landing
from planner.scenario.model import MAX_LANDINGS, MAX_ROUTED_LANDINGS, Scenario
from planner.ui.frame.session import Session
from planner.ui.views.landings import add as add_to_study
from planner.ui.views.landings import already_there
from planner.ui.views.uploads import sketch
from planner.ui.widgets import controls, downloads, text, uploads

MAX_DOTS = 2000  # on the map of a catalogue
_SHOWN_ROWS = 7
_COLUMNS = ["Name", "Latitude (°)", "Longitude (°)"]


def upload(session: Session) -> None:
    data = _given_data()
    if not data:
        downloads.download("Template", lambda: write_csv(TEMPLATE), "landings.csv", type="tertiary")
        return
    found = uploads.read("landings", data, _read_with_map)
    if not found:
        return
    landings, picture = found
    most = MAX_ROUTED_LANDINGS if session.scenario.on_seabed else MAX_LANDINGS
    is_catalogue = len(landings) > most
    summary = f"Read {units.count(len(landings), 'place')}."
    if is_catalogue:
        summary += " That is a catalogue: pick from it."
    text.say(summary, "strong")

    picked = _picked(landings, is_catalogue)
    _buttons(session, picked if picked or is_catalogue else landings, is_catalogue)
    if picked:
        sketch.show(_map_of(picked), "Where the landings that you picked lie")
    else:
        sketch.show(picture, "Where they lie")
    _table(picked or landings)


def _given_data() -> bytes:
    if file := uploads.field("landings", "A table, a list of names, or a GIS file"):
        return file.getvalue() or b" "  # An empty file gets its message too.
    pasted = st.text_area(
        "Or paste from a spreadsheet",
        key=f"paste_{uploads.key('landings')}",
        placeholder="Marseille\t43.297\t5.359",
    )
    return pasted.encode(errors="replace") if pasted.strip() else b""


def _read_with_map(data: bytes, dialogue: Dialogue) -> tuple[list[Landing], bytes]:
    landings = read_landings(data, dialogue)
    return landings, _map_of(landings)


def _map_of(landings: list[Landing]) -> bytes:
    dots = landings[:: len(landings) // MAX_DOTS + 1]
    # A catalogue is larger than a study may be, so the scenario's own checks are skipped.
    return sketch.draw(Scenario.model_construct(landings=tuple(dots)))


def _picked(landings: list[Landing], is_catalogue: bool) -> list[Landing]:
    if len(landings) == 1:
        return []
    by_name = {landing.name: landing for landing in landings}
    hint = "Search and pick" if is_catalogue else "Search and pick, or take them all"
    names = st.multiselect(
        hint, list(by_name), placeholder=hint, label_visibility="collapsed", select_all=False
    )
    return [by_name[name] for name in names if name in by_name]


def _buttons(session: Session, chosen: list[Landing], is_catalogue: bool) -> None:
    def finish(taken: bool) -> None:
        if not taken:
            return
        session.frame += 1
        if not is_catalogue:  # A catalogue stays, to pick more from.
            uploads.clear("landings")
            session.memory["landings_tab"] = "Positions"

    def add() -> None:
        finish(add_to_study(session, new))

    def with_chosen(scenario: Scenario) -> Scenario:
        """A file gives names and positions, so a landing that keeps its name keeps the rest."""
        old = {each.name: each for each in scenario.landings}
        kept = [
            dict(each) | edits.fields_kept(old[each.name], dict(each)) if each.name in old else each
            for each in chosen
        ]
        return edits.with_landings(scenario, kept)

    def replace() -> None:
        finish(session.edit(with_chosen, replacing=True))

    new = []
    passed_over = []
    for landing in chosen:
        if there := already_there(session.scenario, landing):
            as_other = "" if there.name == landing.name else f" (as {there.name})"
            passed_over.append(landing.name + as_other)
        else:
            new.append(landing)
    with st.container(horizontal=True):
        label = f"Add {units.count(len(new), 'landing')}"
        controls.button(label, "take_landings", add, new, type="primary", disabled=not new)
        label = "Replace the present landings"
        controls.button(label, "replace_landings", replace, chosen, disabled=not chosen)
    if passed_over:
        text.say(f"Already in the study: {units.listing(passed_over)}.", "quiet")


def _table(landings: list[Landing]) -> None:
    degrees = st.column_config.NumberColumn(format="%.4f")
    st.dataframe(
        pd.DataFrame(landing_rows(landings)[1:], columns=_COLUMNS),
        hide_index=True,
        column_config=dict.fromkeys(_COLUMNS[1:], degrees),
        height=text.height(len(landings), _SHOWN_ROWS),
    )
