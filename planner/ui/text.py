"""Text on a page. Everything passes through `escape`, since most of it holds names that users typed."""

from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from planner import tables
from planner.wording import Verdict


def _html(tag: str, kind: str, text: str) -> str:
    return f'<{tag} class="{kind}">{escape(text)}</{tag}>'


def headline(verdict: Verdict) -> None:
    st.html(f'<div class="verdict">{_html("h1", "", verdict.headline)}{_html("p", "quiet", verdict.detail)}</div>')


def say(text: str, kind: str = "") -> None:
    """Write a paragraph: plain, `quiet`, `strong`, `heading`, `notice` or `error`."""
    st.html(_html("p", f"said {kind}", text))


def pair(title: str, detail: str, kind: str = "") -> None:
    st.html(_html("p", f"said strong {kind}", title) + _html("p", "said quiet", detail))


def facts(entries: Iterable[tuple[str, str]]) -> None:
    cells = (f"<div>{_html('dt', 'quiet', label)}{_html('dd', '', value)}</div>" for label, value in entries)
    st.html(f'<dl class="facts">{"".join(cells)}</dl>')


def height(rows: int, most: int) -> Any:
    """Return the height of a table that shows all its rows, or scrolls after the most that fit."""
    return "content" if rows <= most else 33 * (most + 1) + 2


def frame(table: tables.Table) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return a table as Streamlit takes it, with each column's format."""
    data = pd.DataFrame(tables.without_empty_columns(table))
    places = {heading: tables.decimals(heading) for heading in data}
    formats = {
        heading: st.column_config.NumberColumn(format=f"%,.{digits}f")
        for heading, digits in places.items()
        if digits is not None
    }
    return data, formats
