"""An editable table of the scenario.

Streamlit's editor reports all its edits so far, relative to the table that it was first given,
and loses edits if it is fed its own output. So it keeps that first table, and each time all its
edits are applied to the lists as they then stood. When something else changes those lists, the
editor is replaced by a new one.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from planner.errors import InputError
from planner.scenario.model import Scenario
from planner.ui.frame import inbox
from planner.ui.frame.session import Outdated, Session
from planner.ui.widgets import numbers

Cells = dict[str, Any]
# Each row comes with its place in the first table, or None if it was added since.
Rows = list[tuple[int | None, Cells]]


@dataclass(eq=False)
class _Editing:
    """The life of one of Streamlit's editors."""

    table: pd.DataFrame
    first_lists: dict[str, Any]
    latest_lists: dict[str, Any]  # what its edits have made of them
    accepted_cells: dict[int, Cells] = field(default_factory=dict)


def editor(
    session: Session,
    name: str,
    keys: Sequence[str],
    table: pd.DataFrame,
    commit: Callable[[Scenario, Rows], bool],
    afresh: bool = False,
    **options: Any,
) -> None:
    """Show a table whose edits change the scenario's lists with these `keys`.

    `commit` applies all rows to a scenario, and says if they were accepted. Where an edit to one
    cell alters another, the table should start `afresh` after each edit. The options are those of
    `st.data_editor`.
    """
    box = inbox.current()

    def lists() -> dict[str, Any]:
        return {key: getattr(session.scenario, key) for key in keys}

    editing = _Editing(table, lists(), lists())
    if shown := box.shown(name):
        shown_editing, shown_options = shown.about
        # Streamlit takes an editor with other options for another widget, without the edits.
        if shown_editing.latest_lists == lists() and shown_options == options:
            editing = shown_editing

    def hear(reported: str | None) -> None:
        delta = json.loads(reported or "{}")
        edited = {int(place): cells for place, cells in delta.get("edited_rows", {}).items()}
        added, deleted = delta.get("added_rows", []), delta.get("deleted_rows", [])
        if editing.latest_lists != lists():
            if edited or added or deleted:
                raise Outdated("the table had changed since it was shown")
            return
        if not (edited or added or deleted) and editing.latest_lists == editing.first_lists:
            return
        try:
            rows = _rows(editing.table, edited, deleted, added)
            accepted = commit(session.scenario.model_copy(update=editing.first_lists), rows)
        except InputError as error:
            session.refuse(error)
            accepted = False
        # A refused cell goes back. A refused new row stays, to be corrected.
        if afresh or (not accepted and (edited != editing.accepted_cells or not added)):
            box.retire(name)
        if accepted:
            editing.latest_lists = lists()
            editing.accepted_cells = edited

    widget = box.widget(name, (editing, options))
    widget.hear = hear
    figures = _number_columns(editing.table)
    as_text = {column: st.column_config.TextColumn(alignment="right") for column in figures}
    st.data_editor(
        editing.table.assign(**{column: _written(editing.table[column]) for column in figures}),
        key=widget.key,
        hide_index=True,
        placeholder="",
        **{**options, "column_config": as_text | options.get("column_config", {})},
    )


def _number_columns(table: pd.DataFrame) -> list[str]:
    return list(table.select_dtypes(float))


def _written(column: pd.Series) -> pd.Series:
    return column.map(numbers.written, na_action="ignore").astype("string")


def _rows(
    first_table: pd.DataFrame, edited: dict[int, Cells], deleted: list[int], added: list[Cells]
) -> Rows:
    figures = _number_columns(first_table)

    def read(cells: Cells) -> Cells:
        return cells | {
            column: numbers.read(cells[column]) for column in figures if column in cells
        }

    table = first_table.astype(object)
    records = table.where(table.notna(), None).to_dict("records")
    rows: Rows = [
        (place, cells | read(edited.get(place, {})))
        for place, cells in enumerate(records)
        if place not in deleted
    ]
    rows += [(None, read({column: cells.get(column) for column in table})) for cells in added]
    return rows
