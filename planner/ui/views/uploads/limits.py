"""Uploading limits: the questions, each limit as it was read, and the buttons."""

import streamlit as st

from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.limits import limit_rows, read_limits
from planner.results import sentences
from planner.scenario.entries import Limit
from planner.ui.frame.session import Session
from planner.ui.views.uploads.lists import add_or_replace
from planner.ui.widgets import downloads, text, uploads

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
    add_or_replace(session, "limits", limits, "limit")
    table = {"As read": [sentences.limit(limit) for limit in limits]}
    st.dataframe(table, hide_index=True, height=text.height(len(limits), _SHOWN_ROWS))
