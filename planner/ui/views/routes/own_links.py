"""The user's own table of links, which takes the place of routing."""

import pandas as pd
import streamlit as st

from planner.scenario.model import Scenario
from planner.ui.frame.page import Page
from planner.ui.views.uploads import links as links_upload
from planner.ui.widgets import table_editor, text

MAX_EDITED_LINKS = 5000  # A longer table would slow every drawing of the page.

# The heading of each key of a link.
COLUMNS = {"a": "From", "b": "To", "length_km": "Length (km)", "cost_usd": "Cost ($)"}
NEEDED = ("a", "b", "length_km")


def show(page: Page) -> None:
    scenario = page.plan.scenario
    text.say(
        "With your own table, only the pairs that it lists can be built. "
        "A link with no cost is priced by its length.",
        "quiet",
    )
    if links_upload.upload(page.session):  # It is showing a file's links instead.
        return
    if scenario.routing == "table" and len(scenario.links) <= MAX_EDITED_LINKS:
        _table(page)


def _table(page: Page) -> None:
    scenario = page.plan.scenario

    def commit(_: Scenario, rows: table_editor.Rows) -> bool:
        links = []
        for number, row in rows:
            link = {key: row[heading] for key, heading in COLUMNS.items()}
            # A new row counts once it is filled in.
            if number is not None or all(link[key] is not None for key in NEEDED):
                links.append(link)
        return page.session.set(links=links)

    table = pd.DataFrame([dict(link) for link in scenario.links], columns=list(COLUMNS))
    table = table.astype({"a": "string", "b": "string", "length_km": float, "cost_usd": float})
    landing = st.column_config.SelectboxColumn(options=scenario.names)
    table_editor.editor(
        page.session,
        "links",
        ["links"],
        table.rename(columns=COLUMNS),
        commit,
        num_rows="dynamic",
        column_config={COLUMNS["a"]: landing, COLUMNS["b"]: landing},
    )
