"""Uploading a table of links: the questions, each link as it was read, and the button."""

import pandas as pd
import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.links import link_rows, read_links
from planner.scenario.model import Scenario
from planner.ui.frame.session import Outdated, Session
from planner.ui.widgets import controls, downloads, text, uploads

_SHOWN_ROWS = 8
_LENGTH = "Length (km)"
_COST = "Cost ($)"


def upload(session: Session) -> bool:
    """Draw the upload, and return whether it holds a file."""
    scenario = session.scenario

    def read(data: bytes, dialogue: Dialogue) -> Scenario:
        return read_links(data, scenario, dialogue)

    file = uploads.field("links", "A list or a matrix of lengths and costs: CSV or a spreadsheet")
    label = "Template, with the present links" if scenario.links else "Template"
    downloads.download(label, lambda: write_csv(link_rows(scenario)), "links.csv", type="tertiary")
    if not file:
        return False
    if found := uploads.read("links", file.getvalue(), read, scenario.landings):
        _preview(session, found)
    return True


def _preview(session: Session, found: Scenario) -> None:
    landings_seen = session.scenario.landings

    def with_links(now: Scenario) -> Scenario:
        if now.landings != landings_seen:
            raise Outdated("the landings had changed since the file was read")
        return now.changed(routing="table", links=found.links, landings=found.landings)

    def use() -> None:
        if session.edit(with_links, replacing=True):
            uploads.clear("links")

    label = f"Use {units.count(len(found.links), 'link')}"
    controls.button(label, "take_links", use, found, type="primary")
    table = pd.DataFrame(link_rows(found)[1:], columns=["From", "To", _LENGTH, _COST])
    st.dataframe(
        table.astype({_LENGTH: float, _COST: float}),
        hide_index=True,
        placeholder="",
        column_config={
            _LENGTH: st.column_config.NumberColumn(format="%,.1f"),
            _COST: st.column_config.NumberColumn(format="%,.0f"),
        },
        height=text.height(len(table), _SHOWN_ROWS),
    )
