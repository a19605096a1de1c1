"""Text on a page. Everything passes through `escape`, since most of it holds names that users typed."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from planner.results import tables
from planner.results.sentences import Verdict

_KEYS = {
    "lat": "the latitude",
    "lon": "the longitude",
    "max_km": "the length limit",
    "max_hops": "the hop limit",
    "max_ms": "the delay limit",
    "max_stretch": "the stretch limit",
    "max_latitude": "the latitude limit",
    "length_km": "the length",
    "cost_usd": "the cost",
    "cost_per_km_usd": "the price per km",
    "allowance_percent": "the allowance",
    "hop_delay_ms": "the delay per landing",
    "unrepeatered_km": "the length without repeaters",
    "repeater_spacing_km": "the repeater spacing",
    "shallow_depth_m": "the shallow depth",
    **dict.fromkeys(
        ("cost_factor", "shallow_factor", "steep_factor", "land_factor"), "the cost factor"
    ),
    **dict.fromkeys(("gentle_degrees", "steep_degrees"), "the slope"),
}


def in_page_words(message: str) -> str:
    """Return a message about a scenario with the file's keys put as the pages put them."""
    message = re.sub(r"“(\w+)”(?= is )", lambda key: _KEYS.get(key[1], key[0]), message)
    message = re.sub(r" \((max_km, [^)]*|lat, lon|a)\)", "", message)
    return message[0].upper() + message[1:]


def _html(tag: str, kind: str, text: str) -> str:
    return f'<{tag} class="{kind}">{escape(text)}</{tag}>'


def headline(verdict: Verdict) -> None:
    st.html(
        f'<div class="verdict">{_html("h1", "", verdict.headline)}{_html("p", "quiet", verdict.detail)}</div>'
    )


def say(text: str, kind: str = "") -> None:
    """Write a paragraph: plain, `quiet`, `strong`, `heading`, `notice` or `error`."""
    st.html(_html("p", f"said {kind}", text))


def pair(title: str, detail: str) -> None:
    st.html(_html("p", "said strong", title) + _html("p", "said quiet", detail))


def facts(entries: Iterable[tuple[str, str]]) -> None:
    cells = (
        f"<div>{_html('dt', 'quiet', label)}{_html('dd', '', value)}</div>"
        for label, value in entries
    )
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
