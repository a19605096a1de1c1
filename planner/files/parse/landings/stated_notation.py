"""Angles whose heading gives their pattern, such as DDMM.mm or DD.MMSS, and so pass for degrees."""

import re

from planner.files.parse.coordinates import angle

_NUMBER = re.compile(r"(?P<before>\D*)(?P<whole>\d+)(?:[.,](?P<decimals>\d*))?(?P<after>\D*)")
_RUN_TOGETHER = re.compile(r"\bD{1,3}MM(?P<seconds>SS)?\b", re.I)
_AFTER_A_POINT = re.compile(r"\bD{1,3}[.,]MM+(?P<seconds>SS+)?\b", re.I)


def stated_pattern(heading: str) -> str:
    """Return the pattern that a heading gives, or ""."""
    heading = heading.replace("_", " ")
    found = _RUN_TOGETHER.search(heading) or _AFTER_A_POINT.search(heading)
    return found[0] if found else ""


def in_pattern(texts: list[str], pattern: str) -> list[str] | None:
    """Return a column's angles as a pattern reads them, or None if its figures belie it."""
    rewritten = [_spaced(text, pattern) for text in texts]
    if rewritten == texts or any(
        angle(old) and not angle(new) for old, new in zip(texts, rewritten)
    ):
        return None
    return rewritten


def _spaced(text: str, pattern: str) -> str:
    """Return a number with its degrees, minutes and seconds apart. Other text stays as it is.

    >>> _spaced("-433.24", "DDMM"), _spaced("50.501 N", "DD.MMSS")
    ('-4 33.24', '50 50 10. N')
    """
    number = _NUMBER.fullmatch(text)
    if not number:
        return text
    whole = number["whole"]
    decimals = number["decimals"] or ""
    has_seconds = "SS" in pattern.upper()
    digits = 4 if has_seconds else 2  # of the minutes and seconds
    if _AFTER_A_POINT.fullmatch(pattern):
        decimals = decimals.ljust(digits, "0")  # A spreadsheet drops trailing zeros.
        whole += decimals[:digits]
        decimals = decimals[digits:]
    whole = whole.zfill(digits + 1)
    pieces = [whole[:-digits], *re.findall("..", whole[-digits:])]
    return f"{number['before']}{' '.join(pieces)}.{decimals}{number['after']}"
