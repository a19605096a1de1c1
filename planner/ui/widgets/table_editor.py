"""An editable table of the scenario.

Streamlit's editor reports all its edits so far, relative to the table that it was first given,
and loses edits if it is fed its own output. So it keeps that first table, and each time all its
edits are applied to the scenario as it then stood. When something else changes the scenario, the
editor is replaced by a new one.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from planner.scenario.model import Scenario
from planner.ui.frame.session import Session

Cells = dict[str, Any]
# Each row comes with its place in the first table, or None if it was added since.
Rows = list[tuple[int | None, Cells]]


@dataclass
class _Editing:
    """The life of one of Streamlit's editors."""

    generation: int  # Part of the widget's key, so that the next generation starts without edits.
    first_table: pd.DataFrame
    first_scenario: Scenario
    # What its edits have made of the scenario. None retires the editor.
    latest_scenario: Scenario | None
    accepted_cells: dict[int, Cells] = field(default_factory=dict)


def editor(
    session: Session,
    name: str,
    table: pd.DataFrame,
    commit: Callable[[Scenario, Rows], bool],
    afresh: bool = False,
    **options: Any,
) -> None:
    """Show the table. `commit` applies all rows to a scenario, and says if they were accepted.

    Where an edit to one cell alters another, the table should start `afresh` after each edit.
    The options are those of `st.data_editor`.
    """
    editing = _current_editing(session, name, table)
    key = f"{name}_{editing.generation}"

    def changed() -> None:
        delta = st.session_state[key]
        edited_cells = {int(place): cells for place, cells in delta["edited_rows"].items()}
        rows = _rows(editing.first_table, edited_cells, delta["deleted_rows"], delta["added_rows"])
        if editing.latest_scenario is session.scenario and commit(editing.first_scenario, rows):
            editing.latest_scenario = None if afresh else session.scenario
            editing.accepted_cells = copy.deepcopy(edited_cells)
        elif edited_cells != editing.accepted_cells:
            # A refused cell goes back. A refused new row stays, to be corrected.
            editing.latest_scenario = None

    st.data_editor(
        editing.first_table, key=key, on_change=changed, hide_index=True, placeholder="", **options
    )


def _current_editing(session: Session, name: str, table: pd.DataFrame) -> _Editing:
    editing: _Editing | None = st.session_state.get(f"{name}_state")
    generation = 1
    if editing is not None:
        # Streamlit forgets a widget that a rerun did not draw, as on another page.
        still_drawn = f"{name}_{editing.generation}" in st.session_state
        if still_drawn and editing.latest_scenario is session.scenario:
            return editing
        generation = editing.generation + 1
    editing = _Editing(generation, table, session.scenario, latest_scenario=session.scenario)
    st.session_state[f"{name}_state"] = editing
    return editing


def _rows(
    first_table: pd.DataFrame, edited: dict[int, Cells], deleted: list[int], added: list[Cells]
) -> Rows:
    table = first_table.astype(object)
    records = table.where(table.notna(), None).to_dict("records")
    rows: Rows = [
        (place, cells | edited.get(place, {}))
        for place, cells in enumerate(records)
        if place not in deleted
    ]
    rows += [(None, {column: cells.get(column) for column in table}) for cells in added]
    return rows
