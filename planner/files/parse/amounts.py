"""Amounts as people type them: with thousands separators, a decimal comma, and a unit beside."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterable

from planner.errors import quoted
from planner.files.parse.questions import Dialogue

MAX_AMOUNT_LETTERS = 80

_SIGNS = str.maketrans({**dict.fromkeys("−–—‐", "-"), **dict.fromkeys("´’‘", "'")})
_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_WITH_UNIT = re.compile(
    r"(\D*?)([-+]?[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][-+]?\d+)?)(\D.*)?", re.ASCII
)
_OTHER_MARK = {".": ",", ",": "."}


@functools.lru_cache(4096)
def split_unit(text: str) -> tuple[str, str]:
    """Return a cell's digits, and the text round them. With no digits, both are empty.

    >>> split_unit("$8.2M"), split_unit("1 200 km")
    (('8.2', '$ M'), ('1200', 'km'))
    """
    if len(text) > MAX_AMOUNT_LETTERS:
        return "", ""
    if _PLAIN.fullmatch(text):
        return text, ""
    found = _WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", text.translate(_SIGNS)))
    if not found:
        return "", ""
    before, digits, after = found.groups("")
    return re.sub("[ ']", "", digits), f"{before.strip()} {after.strip()}".strip(" '")


def number(digits: str, point: str) -> float | None:
    """Return a finite number, or None. `point` is the table's decimal mark.

    >>> number("1.234,5", ","), number("1,200", "."), number("1,2", "."), number("1e999", ".")
    (1234.5, 1200.0, 1.2, None)
    """
    group = _OTHER_MARK[point]
    if group in digits and re.fullmatch(
        rf"-?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d*)?", digits
    ):
        digits = digits.replace(group, "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
        return None
    return float(digits)


def amount(text: str, point: str) -> float | None:
    """Return the number in a cell that has no unit, or None."""
    digits, unit = split_unit(text)
    return None if unit else number(digits, point)


def decimal_mark(cells: Iterable[str], usual: str, dialogue: Dialogue) -> str:
    """Return the decimal mark of a table's amounts: as one shows, or else `usual`, or as asked."""
    unclear = ""
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        digits, _ = split_unit(cell)
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
            unclear = unclear or digits
        elif found := re.fullmatch(r"[\d.,]*([.,])\d+", digits):
            last = found[1]
            return last if digits.count(last) == 1 else _OTHER_MARK[last]
    if usual or not unclear:
        return usual or "."
    before, mark, after = re.split("([.,])", unclear)
    whole = before + after
    answer = dialogue.ask(
        "mark",
        f"{quoted(unclear)} could be {whole} or a little over {before}.",
        "Write the numbers without thousands separators, or with fewer decimals.",
        "Which is it?",
        whole,
        f"A little over {before}",
    )
    return _OTHER_MARK[mark] if answer == whole else mark
