"""The figures that a study assumes: the two ready-made sets, and a field for each figure."""

import itertools
from typing import Any

import streamlit as st

from planner.scenario import new_study, settings
from planner.scenario.settings import Setting
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, text

SETS_EXPLAINED = (
    f"“{new_study.LIKE_BUILT_CABLES}” is fitted to real projects. “{new_study.AS_IN_THE_PAPER}” "
    "takes the shortest routes at one price per km, as Wang and others (2021) do."
)
NOT_QUOTATIONS = "These are assumptions, not quotations. Put in your own."


def choose_set(session: Session) -> None:
    """Offer the sets of assumptions. A study with figures of its own shows neither as chosen."""

    def adopt(name: str | None) -> None:
        if name is None:
            return
        had_own = new_study.assumption_set(session.scenario) is None
        if session.edit(lambda now: new_study.with_assumptions(now, name)) and had_own:
            session.say("notice", f"“{name}” replaced your own figures. Undo takes that back.")

    controls.choice(
        st.segmented_control,
        "Assumptions",
        "assumption_set",
        list(new_study.ASSUMPTION_SETS),
        lambda: new_study.assumption_set(session.scenario),
        adopt,
        "study",  # A set replaces the figures, whichever were typed just before.
        label_visibility="collapsed",
    )


def prices(session: Session) -> None:
    """Show the fields that a meeting is most likely to question."""
    text.say(f"{NOT_QUOTATIONS} {SETS_EXPLAINED}", "quiet")
    groups = (settings.PRICE, settings.LENGTH_AND_DELAY)
    _fields(
        session, [each for each in settings.in_effect(session.scenario) if each.group in groups]
    )


def everything(session: Session) -> None:
    choose_set(session)
    text.say(f"{NOT_QUOTATIONS} {SETS_EXPLAINED}", "quiet")
    in_effect = settings.in_effect(session.scenario)
    for group, members in itertools.groupby(in_effect, lambda setting: setting.group):
        text.say(group, "strong")
        _fields(session, list(members))


def _fields(session: Session, shown: list[Setting]) -> None:
    with st.container(key=f"fields_{shown[0].key}"):
        for setting in shown:
            _field(session, setting)


def _field(session: Session, setting: Setting) -> None:
    def commit(value: Any) -> None:
        session.edit(lambda scenario: setting.set(scenario, value))

    def read() -> Any:
        return setting.value(session.scenario)

    label = text.label(setting.label)
    meaning = setting.meaning or None
    if isinstance(read(), bool):
        controls.switch(st.checkbox, label, setting.key, read, commit, help=meaning)
    else:
        controls.number(label, setting.key, read, commit, help=meaning)
