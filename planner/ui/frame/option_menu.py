"""The toolbar's menu of pinned options: which one is being worked on, and what to do with it."""

import functools
import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.errors import quoted
from planner.scenario.parts import MAX_NAME
from planner.ui.frame.entries import Tag
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, layout, text

MENU_KEY = "option_menu"
MAX_LABEL_LETTERS = 16  # More would squeeze the study's name out of a 1366 px toolbar.
WORD_JOINER = "\u2060"


def draw(session: Session) -> None:
    menu = st.popover(_label(session), icon=":material/keep:", key=MENU_KEY, on_change="rerun")
    with menu, st.container(key="menu_options", gap="xsmall"):
        with layout.passing():
            _present_option(session)
        with layout.passing():
            if not session.is_pinned:
                _pin_form(session)
        _other_options(session)


def _label(session: Session) -> str:
    if session.option is None:
        return "Not pinned"
    name = session.option
    if len(name) > MAX_LABEL_LETTERS:
        name = name[: MAX_LABEL_LETTERS - 1].rstrip() + "…"
    if session.is_pinned:
        return _as_plain_text(name)
    return f"{_as_plain_text(name)} · *edited*"


def _present_option(session: Session) -> None:
    tag = session.option_tag
    if tag is None:
        text.say("Pin the study as it stands, to compare it with what you try next.", "quiet")
        return
    name_field(session, tag, "The option that you are working on", f"working_on_{tag}")
    if session.is_pinned:
        text.say("It is pinned as it stands. Change anything, and pin that as another.", "quiet")
    else:
        update_button(session, tag, "update_option", width="stretch")


def name_field(session: Session, tag: Tag, label: str, name: str) -> None:
    rename = functools.partial(session.rename_option, tag)
    controls.text(label, name, lambda: session.entry(tag).name, rename, max_chars=MAX_NAME)


def update_button(session: Session, tag: Tag, name: str, **options: Any) -> None:
    label = f"Update {_as_plain_text(quoted(session.entry(tag).name))}"
    update = _closing(functools.partial(session.update_option, tag))
    controls.button(label, name, update, tag, **options)


def pin_as_typed(session: Session, field_name: str) -> None:
    if session.pin(controls.held_draft(session, field_name)):
        controls.empty_draft(session, field_name)


def _pin_form(session: Session) -> None:
    with (
        layout.enter_adds("pin"),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        controls.draft(
            "Name of a new option",
            session,
            "option_new_name",
            max_chars=MAX_NAME,
            placeholder=session.next_option_name,
        )
        pin = _closing(lambda: pin_as_typed(session, "option_new_name"))
        controls.button("Pin", "add_pin", pin, type="primary")


def _other_options(session: Session) -> None:
    others = [tag for tag in session.tags["options"] if tag != session.option_tag]
    if others:
        text.say("Switch to", "strong")
    for tag in others:
        switch = _closing(functools.partial(session.switch_to, tag))
        label = _as_plain_text(session.entry(tag).name)
        controls.button(label, f"switch_{tag}", switch, type="tertiary")


def _closing(action: Callable[[], object]) -> Callable[[], None]:
    """Return a callback that acts and closes the menu."""

    def act() -> None:
        action()
        st.session_state[MENU_KEY] = False

    return act


def _as_plain_text(name: str) -> str:
    """Return Markdown that shows a name as it was typed. A button's label is always Markdown."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", name)
    # Streamlit looks for :emoji: and web addresses after it has removed the escapes.
    return re.sub(r"[:.@]", rf"\g<0>{WORD_JOINER}", escaped)
