"""The report's own title, client, author and summary, which are kept with the study."""

import functools
from typing import Any

import streamlit as st

from planner.scenario.parts import MAX_NAME, MAX_PROSE
from planner.ui.frame.session import Session
from planner.ui.widgets import controls

LINES = {"title": "Title", "client": "Client", "author": "Author"}
SWITCHES = {
    "recommends": "Call the design my recommendation",
    "compares_methods": "Compare the solvers",
}


def show(session: Session) -> None:
    def read(key: str) -> Any:
        return getattr(session.scenario.report, key)

    def commit(key: str, value: Any) -> None:
        session.set(report=dict(session.scenario.report) | {key: value})

    def line(key: str, label: str) -> None:
        controls.text(
            label,
            f"report_{key}",
            lambda: read(key) or "",
            lambda typed: commit(key, typed.strip() or None),
            max_chars=MAX_NAME,
            placeholder=session.scenario.name if key == "title" else None,
        )

    for key, label in LINES.items():
        line(key, label)
    summary = functools.partial(read, "summary"), functools.partial(commit, "summary")
    controls.paragraphs("Summary", "report_summary", *summary, max_chars=MAX_PROSE)
    for key, label in SWITCHES.items():
        switch = functools.partial(read, key), functools.partial(commit, key)
        controls.switch(st.checkbox, label, f"report_{key}", *switch)
