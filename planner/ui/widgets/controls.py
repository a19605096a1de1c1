"""Widgets that show a value of the scenario and commit each change at once."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.ui.frame.session import Session

Rows = list[
    tuple[int | None, dict[str, Any]]
]  # each with its place in the table as it first stood, if it had one


def begin(page: str) -> None:
    """Note which widgets the browser has reported on. On another page the same key is another widget."""
    context = get_script_run_ctx()
    states = (
        context.session_state.get_widget_states()
        if context and st.session_state.get("page") == page
        else []
    )
    st.session_state["reported"] = {state.id.split("-", 2)[-1] for state in states}


def bound(key: str, value: Any, commit: Callable[[Any], Any]) -> dict[str, Any]:
    """Return the arguments that tie a widget to a value. The value is the truth: the widget follows it."""
    # Streamlit sends a value once. A widget whose code loads late would miss it, and report its default as an edit.
    # Sending it every time would undo what is being typed, so it is sent until the browser has the widget.
    unheard = value is not None and key not in st.session_state["reported"]
    if unheard or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: commit(st.session_state[key])}


def remembered(
    session: Session, key: str, options: Sequence[Any], default: Any = None
) -> dict[str, Any]:
    """Return the arguments for a choice that outlasts a page switch, and falls back if its option goes."""
    value = session.memory.get(key, default)
    return {
        "options": options,
        **bound(
            key,
            value if value in options else default,
            lambda new: session.memory.update({key: new}),
        ),
    }


def tabs(session: Session, key: str, options: Sequence[str]) -> str:
    chosen = st.segmented_control(
        "Show",
        **remembered(session, key, options, options[0]),
        required=True,
        label_visibility="collapsed",
    )
    return str(chosen)


def choose_pair(
    session: Session, key: str, default: tuple[str | None, str | None] = (None, None)
) -> tuple[int, int] | None:
    names, ends = session.scenario.names, []
    for column, label, first in zip(st.columns(2, gap="xsmall"), ("From", "To"), default):
        choice = remembered(session, f"{key}_{label.lower()}", names, first)
        ends.append(
            column.selectbox(
                label,
                **choice,
                index=None if first is None else 0,
                placeholder=label,
                label_visibility="collapsed",
            )
        )
    return (
        None if None in ends or ends[0] == ends[1] else (names.index(ends[0]), names.index(ends[1]))
    )


def remember_pair(session: Session, key: str, a: int, b: int) -> None:
    names = session.scenario.names
    if max(a, b) < len(names):
        session.memory |= {f"{key}_from": names[a], f"{key}_to": names[b]}


def remember_end(session: Session, key: str, name: str) -> None:
    """Take a clicked landing as the first of a pair, or as the second if only that is missing."""
    first, second = session.memory.get(f"{key}_from"), session.memory.get(f"{key}_to")
    session.memory |= (
        {f"{key}_to": name}
        if first and not second and name != first
        else {f"{key}_from": name, f"{key}_to": None}
    )


def paged(session: Session, key: str, total: int, size: int) -> range:
    """Return the numbers of the entries to show, with a choice of page if they do not fit on one."""
    pages = [range(first, min(first + size, total)) for first in range(0, total, size)]
    if len(pages) < 2:
        return range(total)
    labels = [f"{each.start + 1:,} to {each.stop:,} of {total:,}" for each in pages]
    choice = remembered(session, key, range(len(pages)), 0)
    return pages[
        st.selectbox(
            "Page",
            **choice,
            format_func=labels.__getitem__,
            label_visibility="collapsed",
            width=220,
        )
        or 0
    ]


def remover(session: Session, key: str, hint: str) -> None:
    """Offer to remove one of a scenario's named entries."""

    def remove() -> None:
        number, st.session_state[f"remove_{key}"] = st.session_state[f"remove_{key}"], None
        session.edit(lambda scenario: edits.drop_entry(scenario, key, number))

    names = [
        f"{number}. {entry.name}" for number, entry in enumerate(getattr(session.scenario, key), 1)
    ]
    st.selectbox(
        hint,
        range(len(names)),
        None,
        names.__getitem__,
        f"remove_{key}",
        on_change=remove,
        placeholder=hint,
        label_visibility="collapsed",
    )


def editor(
    session: Session,
    name: str,
    table: pd.DataFrame,
    commit: Callable[[Scenario, Rows], bool],
    afresh: bool = False,
    **options: Any,
) -> None:
    """Show an editable table of the scenario.

    Fed its own output, Streamlit's editor loses edits. So it keeps its first table, and all its edits are applied to
    the scenario as it first stood, until something else changes the scenario. Where one cell's edit alters
    another, it starts `afresh` after each.
    """
    state = st.session_state.setdefault(f"{name}_state", {"turn": 0, "after": None})
    if state["after"] is not session.scenario or f"{name}_{state['turn']}" not in st.session_state:
        state.update(
            turn=state["turn"] + 1,
            base=session.scenario,
            after=session.scenario,
            table=table,
            good={},
        )
    key = f"{name}_{state['turn']}"

    def changed() -> None:
        delta, first = st.session_state[key], state["table"].astype(object)
        edited = {int(at): cells for at, cells in delta["edited_rows"].items()}
        records = first.where(first.notna(), None).to_dict("records")
        rows: Rows = [
            (at, row | edited.get(at, {}))
            for at, row in enumerate(records)
            if at not in delta["deleted_rows"]
        ]
        rows += [
            (None, {column: row.get(column) for column in first}) for row in delta["added_rows"]
        ]
        if state["after"] is session.scenario and commit(state["base"], rows):
            state.update(after=None if afresh else session.scenario, good=copy.deepcopy(edited))
        elif (
            edited != state["good"]
        ):  # A refused cell goes back. A refused new row stays, to be corrected.
            state["after"] = None

    st.data_editor(
        state["table"], key=key, on_change=changed, hide_index=True, placeholder="", **options
    )
