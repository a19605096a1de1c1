"""Tabs and selections, which outlast a page switch, and which a link carries."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from planner.ui.frame.session import Session
from planner.ui.widgets import controls

PAGE_CHOICE_WIDTH_PX = 220
NO_LANDING = ""  # No landing can have this name.


def remembered(
    draw: Callable[..., Any],
    label: str,
    session: Session,
    key: str,
    choices: Sequence[Any],
    default: Any = None,
    **options: Any,
) -> Any:
    """Show a choice, and return it. While it is not among the `choices`, the `default` shows."""

    def read() -> Any:
        chosen = session.memory.get(key, default)
        return next((each for each in choices if each == chosen), default)

    def remember(chosen: Any) -> None:
        session.memory[key] = chosen

    controls.choice(draw, label, key, choices, read, remember, "nothing", **options)
    return read()


def tabs(session: Session, key: str, labels: Sequence[str]) -> str:
    """Show tabs of which only the chosen one is drawn, and return that one."""
    options: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return remembered(st.segmented_control, "Show", session, key, labels, labels[0], **options)


def choose_pair(
    session: Session, key: str, default: tuple[str | None, str | None] = (None, None)
) -> tuple[int, int] | None:
    """Show From and To, and return the two landings' numbers once they are chosen and differ."""
    names = session.scenario.names
    ends = []
    for column, label, default_end in zip(st.columns(2, gap="xsmall"), ("From", "To"), default):
        end_key = f"{key}_{label.lower()}"
        # Streamlit can clear only a box that was drawn empty, so clearing is also on the list.
        choices = names if default_end else [*names, NO_LANDING]
        if session.memory.get(end_key) == NO_LANDING:
            del session.memory[end_key]
        with column:
            end = remembered(
                st.selectbox,
                label,
                session,
                end_key,
                choices,
                default_end,
                format_func=lambda name: name or "(none)",
                placeholder=label,
                label_visibility="collapsed",
            )
        ends.append(end)
    start, end = ends
    if start is None or end is None or start == end:
        return None
    return names.index(start), names.index(end)


def remember_pair(session: Session, key: str, names: Sequence[str], a: int, b: int) -> None:
    """Set what `choose_pair` shows, unless a node is not one of the landings that were drawn."""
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
    chosen = remembered(
        st.selectbox,
        "Page",
        session,
        key,
        range(len(pages)),
        0,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        width=PAGE_CHOICE_WIDTH_PX,
    )
    return pages[chosen]
