"""Numbers as people type them.

A browser's own number field drops the comma of "5,4", and Streamlit's turns an emptied one into
its default. So numbers are typed as text, and read here.
"""

import math
import re

from planner.errors import InputError, quoted

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}\b)")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)


def read(typed: str | None) -> float | None:
    """Return a number, or None for a blank. A comma parts thousands where it can, as on the pages.

    >>> read("30,000"), read("5,4"), read("0,125"), read(" −1 200.5 "), read("")
    (30000.0, 5.4, 0.125, -1200.5, None)
    """
    text = _SPACED_THOUSANDS.sub("", (typed or "").strip()).replace("−", "-")
    if not text:
        return None
    text = text.replace(",", "" if _THOUSANDS.fullmatch(text) else ".")
    if not _PLAIN.fullmatch(text) or math.isinf(float(text)):
        raise InputError(f"{quoted(typed)} is not a number. Type one such as 1,200 or 5.4.")
    return float(text)


def written(value: float | None) -> str:
    """
    >>> written(8e6), written(0.55), written(None)
    ('8,000,000', '0.55', '')
    """
    return "" if value is None else f"{value:,.14g}"
