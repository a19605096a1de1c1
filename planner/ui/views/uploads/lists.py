"""The buttons that take an uploaded list into one of the scenario's lists."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from planner import units
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, uploads


def add_or_replace(session: Session, key: str, entries: Sequence[Any], noun: str) -> None:
    """`key` names both the scenario's list and its upload."""

    def add() -> None:
        if session.set(**{key: [*getattr(session.scenario, key), *entries]}):
            uploads.clear(key)

    def replace() -> None:
        if session.edit(lambda now: now.changed(**{key: entries}), replacing=True):
            uploads.clear(key)

    with st.container(horizontal=True):
        label = f"Add {units.count(len(entries), noun)}"
        controls.button(label, f"take_{key}", add, entries, type="primary")
        controls.button(f"Replace the present {noun}s", f"replace_{key}", replace, entries)
