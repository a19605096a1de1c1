"""Uploading limits: the questions, each limit as it was read, and the buttons."""

import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.limits import limit_rows, read_limits
from planner.results import sentences
from planner.scenario.entries import Limit
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, downloads, text, uploads

_SHOWN_ROWS = 8


def upload(session: Session) -> None:
    scenario = session.scenario

    def read(data: bytes, dialogue: Dialogue) -> list[Limit]:
        return [Limit(**limit) for limit in read_limits(data, scenario, dialogue)]

    file = uploads.field("limits", "A list or a matrix of limits: CSV or a spreadsheet")
    label = "Template, with the present limits" if scenario.limits else "Template"
    downloads.download(
        label, lambda: write_csv(limit_rows(scenario)), "limits.csv", type="tertiary"
    )
    if not file:
        return
    limits = uploads.read("limits", file.getvalue(), read, scenario.landings)
    if not limits:
        return

    def add() -> None:
        if session.set(limits=[*session.scenario.limits, *limits]):
            uploads.clear("limits")

    def replace() -> None:
        if session.edit(lambda now: now.changed(limits=limits), replacing=True):
            uploads.clear("limits")

    with st.container(horizontal=True):
        label = f"Add {units.count(len(limits), 'limit')}"
        controls.button(label, "take_limits", add, limits, type="primary")
        controls.button("Replace the present limits", "replace_limits", replace, limits)
    table = {"As read": [sentences.limit(limit) for limit in limits]}
    st.dataframe(table, hide_index=True, height=text.height(len(limits), _SHOWN_ROWS))
