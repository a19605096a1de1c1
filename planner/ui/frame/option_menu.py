"""The toolbar's menu of pinned options: which one is being worked on, and what to do with it."""

import functools
import re
from collections.abc import Callable

import streamlit as st

from planner.scenario.parts import MAX_NAME
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, text

MENU_KEY = "option_menu"
MAX_LABEL_LETTERS = 16  # More would squeeze the study's name out of a 1366 px toolbar.
WORD_JOINER = "\u2060"


def draw(session: Session) -> None:
    menu = st.popover(_label(session), icon=":material/keep:", key=MENU_KEY, on_change="rerun")
    with menu, st.container(key="menu_options", gap="xsmall"):
        _present_option(session)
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
    name = session.option
    if name is None:
        text.say("Pin the study as it stands, to compare it with what you try next.", "quiet")
        return
    renaming = controls.bound("option_rename", name, lambda new: session.rename_option(name, new))
    st.text_input("The option that you are working on", max_chars=MAX_NAME, **renaming)
    if session.is_pinned:
        text.say("It is pinned as it stands. Change anything, and pin that as another.", "quiet")
    else:
        update = _closing(session.update_option)
        st.button("Update it with your changes", on_click=update, width="stretch")


def _pin_form(session: Session) -> None:
    pin = _closing(lambda: session.pin(st.session_state["option_new_name"]))
    # As a form, it also pins on Enter.
    with (
        st.form("option_form", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        st.text_input(
            "Name of a new option",
            key="option_new_name",
            max_chars=MAX_NAME,
            placeholder=session.next_option_name,
        )
        st.form_submit_button("Pin", on_click=pin, type="primary")


def _other_options(session: Session) -> None:
    others = [option.name for option in session.scenario.options if option.name != session.option]
    if others:
        text.say("Switch to", "strong")
    for number, name in enumerate(others):
        switch = _closing(functools.partial(session.switch_to, name))
        st.button(_as_plain_text(name), on_click=switch, type="tertiary", key=f"switch_{number}")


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
