"""The cables that are there already, free or to lease: chosen, typed in a table, or uploaded."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.cables import existing_rows, read_existing
from planner.scenario.entries import Existing
from planner.scenario.model import Scenario
from planner.ui.frame.session import Session
from planner.ui.views.uploads.lists import add_or_replace
from planner.ui.widgets import choices, controls, downloads, table_editor, text, uploads

# The heading of each key of an existing cable.
COLUMNS = {"a": "From", "b": "To", "name": "Name", "length_km": "km", "cost_usd": "Lease ($)"}
MAX_ROWS_IN_VIEW = 6
MEANING = (
    "A cable with no lease is free, and always in the network. One with a lease is taken only "
    "if it pays. With no length, it is as long as a new one."
)


def show(session: Session) -> None:
    _add(session)
    _table(session)
    text.say(MEANING, "quiet")
    _upload(session)


def _add(session: Session) -> None:
    def add() -> None:
        cable = {"a": controls.held("existing_from"), "b": controls.held("existing_to")}
        session.set(existing=[*session.scenario.existing, cable])

    pair = choices.choose_pair(session, "existing", session.scenario.names)
    controls.button("Add this cable", "add_existing", add, disabled=pair is None)


def _frame(cables: Iterable[Existing]) -> pd.DataFrame:
    table = pd.DataFrame([dict(cable) for cable in cables], columns=list(COLUMNS))
    kinds = dict.fromkeys(COLUMNS, "string") | {"length_km": "float", "cost_usd": "float"}
    return table.astype(kinds).rename(columns=COLUMNS)


def _table(session: Session) -> None:
    scenario = session.scenario

    def commit(_: Scenario, rows: table_editor.Rows) -> bool:
        cables = []
        for number, row in rows:
            cable = {key: row[heading] for key, heading in COLUMNS.items()}
            # A new row counts once it has both its ends.
            if number is not None or (cable["a"] and cable["b"]):
                cables.append(cable | {"name": (cable["name"] or "").strip() or None})
        return session.set(existing=cables)

    landing = st.column_config.SelectboxColumn(options=scenario.names)
    table_editor.editor(
        session,
        "existing",
        ["existing"],
        _frame(scenario.existing),
        commit,
        num_rows="dynamic",
        height=text.height(len(scenario.existing) + 1, MAX_ROWS_IN_VIEW),
        column_config={COLUMNS["a"]: landing, COLUMNS["b"]: landing},
    )


def _upload(session: Session) -> None:
    scenario = session.scenario

    def read(data: bytes, dialogue: Dialogue) -> tuple[Existing, ...]:
        return read_existing(data, scenario, dialogue)

    file = uploads.field("existing", "Or a list of cables: CSV or a spreadsheet")
    label = "Template, with the present cables" if scenario.existing else "Template"
    downloads.download(
        label, lambda: write_csv(existing_rows(scenario)), "existing.csv", type="tertiary"
    )
    cables = file and uploads.read("existing", file.getvalue(), read, scenario.landings)
    if not cables:
        return
    add_or_replace(session, "existing", cables, "cable")
    height = text.height(len(cables), MAX_ROWS_IN_VIEW)
    st.dataframe(_frame(cables), hide_index=True, placeholder="", height=height)
