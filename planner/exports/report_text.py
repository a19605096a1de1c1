"""How the report's template writes figures and words. These are its filters."""

import re
from typing import Any

from planner import units
from planner.exports.decision import Figure
from planner.results import tables

# How a board reads each unit: rounded, and with the unit beside the figure.
_WRITERS = {"($)": units.usd, "(km)": units.km, "(ms)": units.ms, "(s)": units.duration}


def _unit_of(heading: str) -> str:
    """Return a heading's unit if its cells carry it. A limit is shown just as it was set."""
    unit = heading.rpartition(" ")[2]
    return unit if unit in _WRITERS and not heading.startswith("Max") else ""


def bare_heading(heading: str) -> str:
    return heading.removesuffix(_unit_of(heading)).strip()


def cell(value: Any, heading: str) -> str:
    """
    >>> cell(35_798_400, "Cost ($)"), cell(-2e6, "Cost ($)"), cell(748.8, "Max length (km)")
    ('$35.8M', '−$2.0M', '748.8')
    """
    if isinstance(value, Figure):
        return value.written
    unit = _unit_of(heading)
    if not unit or not isinstance(value, int | float):
        return tables.shown(heading, value)
    written = _WRITERS[unit](abs(value))
    return f"−{written}" if value < 0 else written


def is_figure_column(heading: str, table: tables.Table) -> bool:
    return bool(_unit_of(heading)) or not any(isinstance(row[heading], str) for row in table)


def unbroken(sentence: str) -> str:
    """Keep each number on one line with the word after it."""
    return re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", sentence)


def css_text(text: str) -> str:
    r"""Return text for a CSS string. Every letter is escaped, so none can end the string.

    >>> print(css_text('A"'))
    \000041\000022
    """
    return "".join(f"\\{ord(letter):06x}" for letter in text)
