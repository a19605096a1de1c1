"""Text on a page. All of it is escaped, since most of it holds names that users typed."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any, Literal

import pandas as pd
import streamlit as st

from planner.exports import report_text
from planner.limit_kinds import LIMIT_KINDS
from planner.results import tables
from planner.results.sentences import Verdict
from planner.scenario.settings import SETTINGS

TABLE_ROW_PX = 33
TABLE_BORDER_PX = 2

# What the pages call each key of a scenario file.
_PAGE_WORDS = {
    "lat": "the latitude",
    "lon": "the longitude",
    "length_km": "the length",
    "cost_usd": "the cost",
    "cost_factor": "the cost factor",
    "backhaul_km": "the backhaul",
    "people": "the number of people",
    "budget_usd": "the budget",
    "min_depth_m": "the least depth",
    "max_depth_m": "the greatest depth",
    **{key: f"the {kind.noun} limit" for key, kind in LIMIT_KINDS.items()},
    **{setting.key: f"“{setting.name}”" for setting in SETTINGS.values()},
}
_KEY_AS_SUBJECT = re.compile(r"“(\w+)”(?= is )")
_KEYS_IN_BRACKETS = re.compile(r" \((max_km, [^)]*|lat, lon|a|branching_units)\)")


def in_page_words(message: str) -> str:
    """Return a message about a scenario with the file's keys put as the pages put them.

    >>> in_page_words("“max_km” is -5, and must be above 0.")
    'The length limit is -5, and must be above 0.'
    """
    message = _KEY_AS_SUBJECT.sub(lambda key: _PAGE_WORDS.get(key[1], key[0]), message)
    message = _KEYS_IN_BRACKETS.sub("", message)
    return message[0].upper() + message[1:]


def label(words: str) -> str:
    """Return words for a widget's label, which Streamlit would otherwise read as Markdown.

    >>> print(label("$1M or $2M"))
    \\$1M or \\$2M
    """
    return re.sub(r"([\\`*_\[\]<>~$&])", r"\\\1", words)


def sentences(*parts: str) -> str:
    """Join the sentences that are not empty."""
    return " ".join(filter(None, parts))


def _element(tag: str, classes: str, words: str, meaning: str = "") -> str:
    title = f' title="{escape(meaning)}"' if meaning else ""
    return f'<{tag} class="{classes}"{title}>{escape(words)}</{tag}>'


def headline(verdict: Verdict) -> None:
    content = _element("h1", "", verdict.headline) + _element("p", "quiet", verdict.detail)
    st.html(f'<div class="verdict" aria-live="polite">{content}</div>')


def say(words: str, kind: str = "") -> None:
    """Write a paragraph: plain, `quiet`, `strong`, `heading`, `notice`, `error` or `broken`."""
    st.html(_element("p", f"said {kind}", words))


def pair(title: str, detail: str, kind: str = "") -> None:
    st.html(_element("p", f"said strong {kind}", title) + _element("p", "said quiet", detail))


def facts(
    entries: Iterable[tuple[str, str]], kind: str = "", meanings: Mapping[str, str] | None = None
) -> None:
    """Write figures in a row, each under its label. Pointing at a label shows its meaning."""
    cells = []
    for name, value in entries:
        term = _element("dt", "quiet", name, (meanings or {}).get(name, ""))
        cells.append(f"<div>{term}{_element('dd', '', value)}</div>")
    st.html(f'<dl class="facts {kind}">{"".join(cells)}</dl>')


def height(rows: int, most: int) -> int | Literal["content"]:
    """Return the height of a table that shows all its rows, or scrolls after the most that fit.

    One that scrolls ends in mid-row. It has no scroll bar at rest, and would pass for complete.
    """
    if rows <= most:
        return "content"
    return TABLE_ROW_PX * (most + 1) - TABLE_ROW_PX // 2 + TABLE_BORDER_PX


def frame(table: tables.Table) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return a table as Streamlit takes it, with each column's format."""
    data = pd.DataFrame(tables.without_empty_columns(table))
    formats = {}
    for heading in data:
        decimals = tables.decimals(heading)
        if decimals is not None:
            formats[heading] = st.column_config.NumberColumn(format=f"%,.{decimals}f")
    return data, formats


def table(
    rows: tables.Table, most: int, columns: Mapping[str, Any] | None = None, **options: Any
) -> None:
    """Show a table that scrolls after `most` rows. Money is written as in the report."""
    data, formats = frame(rows)
    for heading in data:
        if heading.endswith("($)"):
            data[heading] = [report_text.cell(row[heading], heading) for row in rows]
            label = report_text.bare_heading(heading)
            formats[heading] = st.column_config.TextColumn(label, alignment="right")
        elif heading not in formats and pd.api.types.is_numeric_dtype(data[heading]):
            formats[heading] = st.column_config.NumberColumn(format="%,.0f")
    options |= {"height": height(len(rows), most), "hide_index": True, "placeholder": ""}
    st.dataframe(data, column_config=formats | dict(columns or {}), **options)
