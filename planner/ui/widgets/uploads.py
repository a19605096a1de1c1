"""The controls for an upload: how the file was read, the reader's questions, and its columns."""

import dataclasses
import uuid
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from planner.errors import InputError
from planner.files.parse.decoding import MAX_FILE_MB
from planner.files.parse.questions import Ambiguous, Dialogue, Inference
from planner.ui.widgets import controls, text

# In pixels. Three narrow settings, or two wide ones, fit side by side in a page's side panel.
NARROW_SETTING = 138
WIDE_SETTING = 215
NARROW_LETTERS = 12  # A setting is wide if it shows more.

Result = TypeVar("Result")


@dataclasses.dataclass
class _Reading:
    """A file and the user's answers about it. It is read again only when one of those changes."""

    data: bytes
    context: Any
    # In the names of its controls, so that an answer about one file never reaches the next.
    mark: str = dataclasses.field(default_factory=lambda: uuid.uuid4().hex[:8])
    answers: dict[str, str] = dataclasses.field(default_factory=dict)
    dialogue: Dialogue | None = None  # of the last reading, or None if another is due
    outcome: Any = None  # what the reader returned or raised

    def answer(self, key: str, value: str | None) -> None:
        if value:
            self.answers[key] = value
            self.dialogue = None

    def overrule(self, settings: list[Inference], key: str, value: str | None) -> None:
        """Change a setting. The questions were about the old reading, so their answers go."""
        keys = {setting.key for setting in settings}
        self.answers = {kept: answer for kept, answer in self.answers.items() if kept in keys}
        self.answer(key, value)

    def start_again(self) -> None:
        self.answers = {}
        self.dialogue = None


def key(name: str) -> str:
    """Return the key of an upload's field. Streamlit empties a field only when its key changes."""
    return f"{name}_file_{st.session_state.get(f'{name}_turn', 0)}"


def field(name: str, label: str, most_mb: int = MAX_FILE_MB, **options: Any) -> Any:
    return st.file_uploader(label, key=key(name), max_upload_size=most_mb, **options)


def clear(name: str) -> None:
    st.session_state[f"{name}_turn"] = st.session_state.get(f"{name}_turn", 0) + 1
    st.session_state.pop(f"{name}_read", None)


def read(
    name: str, data: bytes, reader: Callable[[bytes, Dialogue], Result], context: Any = None
) -> Result | None:
    """Return what a file holds, and show how it was read. If it cannot be, say why and return None.

    `context` is whatever else the reader depends on, so that a change to it reads the file anew.
    """
    reading = st.session_state.get(f"{name}_read")
    if reading is None or reading.data != data or reading.context != context:
        reading = st.session_state[f"{name}_read"] = _Reading(data, context)
    dialogue = reading.dialogue or _read_now(reading, reader)

    failed = isinstance(reading.outcome, InputError)
    if isinstance(reading.outcome, Ambiguous):
        _question(name, reading, reading.outcome)
    elif failed:
        text.say(str(reading.outcome), "error")
    elif dialogue.notes:
        text.say(" ".join(dialogue.notes), "quiet")
    if dialogue.settings:
        _settings(name, reading, dialogue.settings)
    if reading.answers:
        controls.button(
            "Answer again", f"{name}_again", reading.start_again, reading.mark, type="tertiary"
        )
    return None if failed else reading.outcome


def _read_now(reading: _Reading, reader: Callable[[bytes, Dialogue], Any]) -> Dialogue:
    dialogue = Dialogue(dict(reading.answers))
    try:
        reading.outcome = reader(reading.data, dialogue)
    except InputError as error:
        reading.outcome = error.with_traceback(None)  # Its frames would keep the whole table alive.
    reading.dialogue = dialogue
    return dialogue


def _question(name: str, reading: _Reading, doubt: Ambiguous) -> None:
    text.say(doubt.question, "notice")
    control = f"{name}_answer_{reading.mark}_{doubt.key}"
    answer = partial(reading.answer, doubt.key)
    if doubt.choices:
        options = {"placeholder": "Choose an answer", "label_visibility": "visible"}
        controls.picker("Your answer", control, doubt.choices, answer, **options)
    else:
        controls.text("Your answer", control, lambda: "", answer)


def _settings(name: str, reading: _Reading, settings: list[Inference]) -> None:
    """Let the user say which column is which, and in what unit."""
    sheets: dict[str, dict[str, list[Inference]]] = {}
    for setting in settings:
        sheets.setdefault(setting.sheet, {}).setdefault(setting.group, []).append(setting)
    # The keyed container keeps the expander open while the messages above it come and go.
    with st.container(key=f"{name}_settings"), st.expander("Columns and units", key=f"{name}_open"):
        for sheet, groups in sheets.items():
            if sheet:
                text.say(sheet, "strong")
            for group in groups.values():
                with st.container(horizontal=True):
                    for setting in group:
                        control = f"{name}_setting_{reading.mark}_{setting.key}"
                        _setting(control, setting, partial(reading.overrule, settings, setting.key))


def _setting(name: str, setting: Inference, commit: Callable[[str | None], None]) -> None:
    shown = setting.value if setting.value in setting.options else None
    width = WIDE_SETTING if len(setting.value) > NARROW_LETTERS else NARROW_SETTING
    controls.choice(
        st.selectbox,
        setting.label,
        name,
        setting.options,
        lambda: shown,
        commit,
        "study",
        width=width,
    )
