"""An uploaded file on its way in: how it was read, and the questions that it raises."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.errors import InputError
from planner.files.parse.decoding import MAX_FILE_MB, Ambiguous, Dialogue
from planner.ui.widgets import text
from planner.ui.widgets.controls import bound


def key(name: str) -> str:
    return f"{name}_file_{st.session_state.get(f'{name}_turn', 0)}"


def field(name: str, label: str, most_mb: int = MAX_FILE_MB, **options: Any) -> Any:
    return st.file_uploader(label, key=key(name), max_upload_size=most_mb, **options)


def clear(name: str) -> None:
    st.session_state[f"{name}_turn"] = st.session_state.get(f"{name}_turn", 0) + 1
    st.session_state.pop(f"{name}_read", None)


def read(
    name: str, data: bytes, reader: Callable[[bytes, Dialogue], Any], context: Any = None
) -> Any:
    """Return what a file holds, showing how it was read. If that is unclear or wrong, say so and return None."""
    state = st.session_state.get(f"{name}_read")
    if state is None or state["data"] != data or state["context"] != context:
        state = st.session_state[f"{name}_read"] = {
            "data": data,
            "context": context,
            "answers": {},
            "outcome": None,
        }
    if state["outcome"] is None:
        dialogue = Dialogue(state["answers"])
        try:
            state["outcome"] = reader(data, dialogue), dialogue.notes
        except InputError as error:
            state["outcome"] = error.with_traceback(None), []
    result, notes = state["outcome"]

    def answer(value: str | None) -> None:
        state.update(answers={**state["answers"], result.key: value}, outcome=None)

    if isinstance(result, Ambiguous):
        text.say(result.question, "notice")
        choice = bound(f"{name}_answer_{result.key}", None, answer)
        if result.choices:
            st.selectbox(
                "Your answer", result.choices, index=None, placeholder="Choose an answer", **choice
            )
        else:
            st.text_input("Your answer", value=None, **choice)
    elif isinstance(result, InputError):
        text.say(str(result), "error")
    if notes:
        text.say(" ".join(notes), "quiet")
    if state["answers"]:
        st.button(
            "Answer again",
            type="tertiary",
            key=f"{name}_again",
            on_click=lambda: state.update(answers={}, outcome=None),
        )
    return None if isinstance(result, InputError) else result
