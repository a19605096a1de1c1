"""Buttons and fields that change something. frame/inbox.py says how they are heard.

Each has a `name`, which no other on its page has, and which holds the tag of any entry that it
acts on. A field shows what `read` returns, and passes each change by the user to `commit`. The
other options are those of Streamlit's widget.
"""

from collections.abc import Callable, Sequence
from typing import Any, Literal

import streamlit as st

from planner.errors import InputError, quoted
from planner.ui.frame import inbox
from planner.ui.frame.inbox import Watch, Widget
from planner.ui.frame.session import Outdated, Session
from planner.ui.widgets import numbers

Read = Callable[[], Any]
Commit = Callable[[Any], Any]
# A change that arrives late is dropped if this is no longer as the user saw it.
Guard = Literal["value", "study", "nothing"]


def button(
    label: str,
    name: str,
    act: Callable[[], Any],
    about: Any = None,
    any_study: bool = False,
    **options: Any,
) -> None:
    """Show a button. `about` is whatever `act` depends on that its label and name do not say."""
    widget = inbox.current().widget(name, (label, about), any_study=any_study)
    widget.hear = lambda _: act()
    st.button(label, key=widget.key, **options)


def step_button(label: str, name: str, act: Callable[[], Any], **options: Any) -> str:
    """Show Undo or Redo, of which every press counts. Return the key to `deliver` a press to."""
    widget = inbox.current().widget(name, label, any_study=True)
    widget.hear = lambda _: act()
    widget.is_step = True
    st.button(label, key=widget.key, **options)
    return widget.key


def events(key: str, on_event: Callable[[dict[str, Any]], Any], any_study: bool = False) -> str:
    """Pass on the events of the component with this key. Each must carry the result as "seen"."""
    box = inbox.current()
    session = box.session
    # An event may number landings and zones, so it goes to the drawing that numbered them.
    widget = box.widget(key, (session.scenario.names, session.tags["zones"]), any_study=any_study)
    widget.hear = on_event
    box.listeners[key] = lambda event: box.deliver(str(event.get("seen")), event)
    return widget.key


def _field(
    name: str,
    read: Read,
    commit: Commit,
    guard: Guard,
    encode: Callable[[Any], Any] = lambda value: value,
    decode: Callable[[Any], Any] = lambda reported: reported,
    about: Any = None,
) -> Widget:
    """Return the widget for a field. `encode` puts a value as the browser reports it."""
    box = inbox.current()
    value = read()
    shown = box.shown(name)
    watch = shown.watch if shown and shown.watch else Watch(value)
    if guard == "value" and (watch.outdated or watch.value != value):
        watch.outdated = True
        watch = Watch(value)
    if shown and shown.reported != encode(value) and not _means(decode, shown.reported, value):
        box.retire(name)

    def hear(reported: Any) -> None:
        if guard == "value" and (watch.outdated or watch.value != read()):
            watch.outdated = True
            raise Outdated("the value had changed since it was shown")
        commit(decode(reported))
        watch.value = read()

    widget = box.widget(name, (about, watch), encode(value), any_study=guard == "nothing")
    widget.watch = watch
    widget.hear = hear
    return widget


def _means(decode: Callable[[Any], Any], reported: Any, value: Any) -> bool:
    try:
        return bool(decode(reported) == value)
    except InputError:
        return False


def text(
    label: str, name: str, read: Read, commit: Commit, guard: Guard = "value", **options: Any
) -> None:
    widget = _field(name, read, commit, guard)
    st.text_input(label, widget.first, key=widget.key, **options)


def paragraphs(label: str, name: str, read: Read, commit: Commit, **options: Any) -> None:
    widget = _field(name, read, commit, "value")
    st.text_area(label, widget.first, key=widget.key, **options)


def number(
    label: str, name: str, read: Read, commit: Commit, optional: bool = False, **options: Any
) -> None:
    """Show a field for a number. Only an `optional` one may be emptied, which commits None."""

    def decode(typed: str) -> float | None:
        value = numbers.read(typed)
        if value is None and not optional:
            plain_label = label.replace("\\", "")
            raise InputError(f"{quoted(plain_label)} needs a number, so it stays as it was.")
        return value

    widget = _field(name, read, commit, "value", numbers.written, decode)
    st.text_input(label, widget.first, key=widget.key, autocomplete="off", **options)


def draft(label: str, session: Session, name: str, **options: Any) -> str:
    """Show a field whose text waits for a button, and return the text."""
    key = f"_{name}"

    def read() -> str:
        return session.memory.get(key, "")

    text(label, name, read, lambda new: session.memory.update({key: new}), "study", **options)
    return read()


def held(name: str) -> Any:
    """Return what a field showed when a button was pressed, as the browser reports it."""
    return inbox.current().held.get(name)


def held_draft(session: Session, name: str) -> str:
    """As `held`. A field that was emptied just after more was typed in it still gives that text."""
    typed: str = held(name) or session.memory.get(f"_{name}", "")
    return typed


def empty_draft(session: Session, name: str) -> None:
    session.memory.pop(f"_{name}", None)


def switch(
    draw: Callable[..., Any], label: str, name: str, read: Read, commit: Commit, **options: Any
) -> None:
    """Show `st.toggle` or `st.checkbox`."""
    widget = _field(name, read, commit, "value")
    draw(label, widget.first, key=widget.key, **options)


def slider(
    label: str,
    name: str,
    read: Read,
    commit: Commit,
    span: tuple[float, float, float],
    **options: Any,
) -> None:
    """Show a slider whose `span` is its lowest value, its highest, and its step."""
    low, high, step = span
    kind = type(step)
    widget = _field(
        name, read, commit, "value", lambda value: [value], lambda shown: kind(shown[0]), span
    )
    st.slider(label, kind(low), kind(high), kind(widget.first[0]), step, key=widget.key, **options)


def choice(
    draw: Callable[..., Any],
    label: str,
    name: str,
    choices: Sequence[Any],
    read: Read,
    commit: Commit,
    guard: Guard = "value",
    format_func: Callable[[Any], str] = str,
    **options: Any,
) -> None:
    """Show `st.selectbox`, `st.select_slider`, `st.multiselect`, or a row of buttons."""
    by_label = {format_func(each): each for each in choices}
    labels = list(by_label)
    is_box = draw == st.selectbox
    takes_several = draw == st.multiselect

    # The browser reports a box's one label or None, and a list of labels for the others.
    def encode(value: Any) -> Any:
        if takes_several:
            return [format_func(each) for each in value]
        if is_box:
            return None if value is None else format_func(value)
        return [] if value is None else [format_func(value)]

    def decode(reported: Any) -> Any:
        listed = [reported] if is_box else reported or []
        chosen = [by_label[each] for each in listed if each in by_label]
        return chosen if takes_several else next(iter(chosen), None)

    widget = _field(name, read, commit, guard, encode, decode, (by_label, options.get("disabled")))
    first = widget.first
    if is_box:
        options["index"] = None if first is None else labels.index(first)
    elif takes_several:
        options["default"] = first
    else:
        options["value" if draw == st.select_slider else "default"] = next(iter(first), None)
    draw(label, labels, key=widget.key, **options)


def picker(hint: str, name: str, choices: Sequence[Any], act: Commit, **options: Any) -> None:
    """Show a box that acts on what is chosen in it, and is then empty again."""

    def pick(chosen: Any) -> None:
        if chosen is not None:
            act(chosen)

    options = {"placeholder": hint, "label_visibility": "collapsed", **options}
    choice(st.selectbox, hint, name, choices, lambda: None, pick, **options)


def remover(session: Session, key: str, hint: str) -> None:
    """Offer to remove one entry from the scenario's list `key`, whose entries have names."""
    entries = zip(session.tags[key], getattr(session.scenario, key))
    labels = {tag: f"{place}. {entry.name}" for place, (tag, entry) in enumerate(entries, 1)}
    picker(hint, f"remove_{key}", list(labels), session.remove, format_func=labels.__getitem__)
