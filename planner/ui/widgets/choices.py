"""Tabs and selections, which outlast a page switch, and which a link carries."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from planner.results.tables import Table
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, text

PAGE_CHOICE_WIDTH_PX = 220
# Links that were saved name views as these keys do.
EARLIER_NAMES = {
    "Assumptions": "Prices",
    "Crossings": "Overland",
    "Table": "Positions",
    "One cut": "Each cut",
    "Who gains and who loses": "Delay by pair",
}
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


def view_in_tabs(session: Session, key: str, views: Mapping[str, Sequence[str]]) -> str:
    """Show tabs, and a choice within the chosen one if it has several views. Return the view.

    Only the view is remembered, by its name, which is what a link carries.
    """
    tab_of = {view: tab for tab, own in views.items() for view in own}

    def read() -> str:
        chosen = session.memory.get(key)
        view = EARLIER_NAMES.get(chosen, chosen) if isinstance(chosen, str) else None
        return view if view in tab_of else next(iter(tab_of))

    def remember(view: str) -> None:
        session.memory[key] = view

    options: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="center", key=f"tabs_{key}"):
        controls.choice(
            st.segmented_control,
            "Show",
            key,
            list(views),
            lambda: tab_of[read()],
            lambda tab: remember(views[tab][0]),
            "nothing",
            **options,
        )
        if len(own := views[tab_of[read()]]) > 1:
            controls.choice(
                st.pills, "View", f"{key}_view", own, read, remember, "nothing", **options
            )
    return read()


def row_chosen(
    session: Session,
    key: str,
    table: Table,
    values: Sequence[Any],
    most: int,
    columns: Mapping[str, Any] | None = None,
) -> None:
    """Show a table, and remember the value that goes with the row that is clicked."""

    def choose() -> None:
        session.memory.pop(key, None)  # A second click on a cell lets go of it.
        for row, _ in st.session_state[f"{key}_table"]["selection"]["cells"][:1]:
            if row < len(values):  # The click may have been on a longer table.
                session.memory[key] = values[row]

    text.table(
        table, most, columns, key=f"{key}_table", on_select=choose, selection_mode="single-cell"
    )


def choose_pair(
    session: Session,
    key: str,
    names: list[str],
    default: tuple[str | None, str | None] = (None, None),
    hints: tuple[str, str] = ("From", "To"),
) -> tuple[int, int] | None:
    """Show From and To, and return the two landings' numbers once they are chosen and differ."""
    ends = []
    columns = st.columns(2, gap="xsmall")
    for column, label, default_end, hint in zip(columns, ("From", "To"), default, hints):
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
                placeholder=hint,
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
