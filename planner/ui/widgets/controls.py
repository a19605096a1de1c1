"""Widgets that show a value of the scenario, or a remembered choice, and commit each change."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from planner.scenario import edits
from planner.ui.frame.session import Session
from planner.ui.widgets.streamlit_internals import reported_widget_keys

PAGE_CHOICE_WIDTH_PX = 220


def begin(page: str) -> None:
    """Note which widgets the browser has reported on. Call it before drawing any."""
    # On another page the same key is another widget, so after a switch none counts as reported.
    if st.session_state.get("page") == page:
        st.session_state["reported"] = reported_widget_keys()
    else:
        st.session_state["reported"] = set()
        # The browser now drops the old page's widgets, even if this rerun is cut short.
        st.session_state["page"] = None


def finish(page: str) -> None:
    """Note that the browser has been sent all of this page's widgets."""
    st.session_state["page"] = page


def bound(key: str, value: Any, commit: Callable[[Any], Any]) -> dict[str, Any]:
    """Return the arguments that make a widget show `value`, and pass each change to `commit`."""
    # Streamlit sends a value once. A widget whose code loads late would miss it, and report its
    # default as an edit. Sending it every time would undo what is being typed, so it is sent until
    # the browser has the widget.
    unheard = value is not None and key not in st.session_state["reported"]
    if unheard or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: commit(st.session_state[key])}


def empty(key: str) -> None:
    """Have a text field that is drawn with `emptiable(key)` emptied. It is for a callback."""
    st.session_state[f"empty_{key}"] = True


def emptiable(key: str) -> dict[str, Any]:
    """Return the arguments for a text field that `empty` can empty."""
    # The value is set only now, as the field is drawn. A rerun may be cut short before then, and
    # the next one would bring back the browser's text.
    if st.session_state.pop(f"empty_{key}", False):
        st.session_state[key] = ""
    return {"key": key}


def remembered(
    session: Session, key: str, options: Sequence[Any], default: Any = None
) -> dict[str, Any]:
    """Return the arguments for a choice that outlasts a page switch, and that a link carries.

    While the chosen option is not among the `options`, the `default` shows.
    """
    chosen = session.memory.get(key, default)
    # A link turns a tuple into a list.
    if isinstance(chosen, list) and chosen not in options:
        chosen = tuple(chosen)
    value = next((option for option in options if option == chosen), default)
    return {"options": options, **bound(key, value, lambda new: session.memory.update({key: new}))}


def tabs(session: Session, key: str, options: Sequence[str]) -> str:
    """Show tabs of which only the chosen one is drawn, and return that one."""
    choice = remembered(session, key, options, options[0])
    return str(st.segmented_control("Show", **choice, required=True, label_visibility="collapsed"))


def choose_pair(
    session: Session, key: str, default: tuple[str | None, str | None] = (None, None)
) -> tuple[int, int] | None:
    """Show From and To, and return the two landings' numbers once they are chosen and differ."""
    names = session.scenario.names
    ends = []
    for column, label, default_end in zip(st.columns(2, gap="xsmall"), ("From", "To"), default):
        end = column.selectbox(
            label,
            **remembered(session, f"{key}_{label.lower()}", names, default_end),
            index=None if default_end is None else 0,  # Only a box without an index can be empty.
            placeholder=label,
            label_visibility="collapsed",
        )
        ends.append(end)
    start, end = ends
    if start is None or end is None or start == end:
        return None
    return names.index(start), names.index(end)


def remember_pair(session: Session, key: str, a: int, b: int) -> None:
    """Set what `choose_pair` shows, unless a node is not one of the landings."""
    names = session.scenario.names
    if max(a, b) < len(names):
        session.memory[f"{key}_from"] = names[a]
        session.memory[f"{key}_to"] = names[b]


def remember_end(session: Session, key: str, name: str) -> None:
    """Take a clicked landing as the first of a pair, or as the second if only that is missing."""
    start = session.memory.get(f"{key}_from")
    if start and start != name and not session.memory.get(f"{key}_to"):
        session.memory[f"{key}_to"] = name
    else:
        session.memory[f"{key}_from"] = name
        session.memory[f"{key}_to"] = None


def paged(session: Session, key: str, total: int, size: int) -> range:
    """Return the numbers of the entries to show, with a choice of page if there are several."""
    pages = [range(first, min(first + size, total)) for first in range(0, total, size)]
    if len(pages) < 2:
        return range(total)
    labels = [f"{page.start + 1:,} to {page.stop:,} of {total:,}" for page in pages]
    chosen = st.selectbox(
        "Page",
        **remembered(session, key, range(len(pages)), 0),
        format_func=lambda number: labels[number],
        label_visibility="collapsed",
        width=PAGE_CHOICE_WIDTH_PX,
    )
    return pages[chosen or 0]


def remover(session: Session, key: str, hint: str) -> None:
    """Offer to remove one entry from the scenario's list `key`, whose entries have names."""
    widget_key = f"remove_{key}"
    entries = getattr(session.scenario, key)

    def remove() -> None:
        number = st.session_state[widget_key]
        st.session_state[widget_key] = None
        session.edit(lambda scenario: edits.drop_entry(scenario, key, number))

    st.selectbox(
        hint,
        range(len(entries)),
        index=None,
        format_func=lambda number: f"{number + 1}. {entries[number].name}",
        key=widget_key,
        on_change=remove,
        placeholder=hint,
        label_visibility="collapsed",
    )
