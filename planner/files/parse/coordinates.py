"""Angles and amounts as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from planner.errors import quoted
from planner.files.parse.decoding import Dialogue

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "º": "°", "˚": "°", "´": "'", "’": "'", "‘": "'"}
)
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?) ?{_PART}(?:(?: ?(?:°|DEG|D|:|-) ?| ){_PART}(?:(?: ?['′M:-] ?| ){_PART})?)?"
    r" ?(?:°|DEG(?:REES)?|['′\"”“]{1,2})? ?([NSEW]?)"
)
_UNITS = re.compile(r"^(?:US)?\$|(?:km|ms|hops?|usd|\$|x|×)$", re.I)


def angle(text: str) -> tuple[float, str] | None:
    """Return degrees and the axis that a hemisphere letter shows, or None if the text is no finite angle.

    >>> angle("43°17.82'N"), angle("4 25 12 W"), angle("-33,03"), angle("nan")
    ((43.297, 'lat'), (-4.42, 'lon'), (-33.03, ''), None)
    """
    if len(text) > 60:
        return None
    text = " ".join(
        unicodedata.normalize("NFKC", text.translate(_SIGNS)).upper().replace(",", ".").split()
    )
    text = re.sub(r"(?<=[NS])(?:ORTH|OUTH)|(?<=E)AST|(?<=W)EST|^'", "", text)
    text = re.sub(r"^\(([\d.]+)\)$", r"-\1", text)
    if re.fullmatch(rf"[-+]?{_PART}(E[-+]?\d+)?", text):
        return (float(text), "") if math.isfinite(float(text)) else None
    if not (found := _ANGLE.fullmatch(text)):
        return None
    before, sign, *parts, after = found.groups()
    letter, given = before + after, [part for part in parts if part]
    if (
        len(letter) > 1
        or (sign == "-" and letter in ("N", "E"))
        or any("." in part for part in given[:-1])
    ):
        return None
    if any(float(part) > 60 for part in given[1:]):
        return None
    degrees = round(sum(float(part) / 60**place for place, part in enumerate(given)), 10)
    axis = "" if not letter else "lat" if letter in "NS" else "lon"
    return -degrees if sign == "-" or letter in ("S", "W") else degrees, axis


def _bare(text: str) -> str:
    return re.sub(
        r"[\s']", "", _UNITS.sub("", unicodedata.normalize("NFKC", text[:60].translate(_SIGNS)))
    )


def decimal_mark(cells: Iterable[str], usual: str, dialogue: Dialogue) -> str:
    """Return the decimal mark that a table's amounts use, asking if they leave it open."""
    unclear = ""
    for cell in map(_bare, cells):
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell):
            unclear = unclear or cell
        elif found := re.fullmatch(r"[\d.,]*([.,])\d+", cell):
            return found[1] if cell.count(found[1]) == 1 else ".,".replace(found[1], "")
    if usual or not unclear:
        return usual or "."
    whole, mark = re.sub(r"\D", "", unclear), unclear[-4]
    cause = f"{quoted(unclear)} could be {whole} or a little over {unclear[:-4]}."
    fix = "Write the numbers without thousands separators, or with fewer decimals."
    answer = dialogue.ask(
        "mark", cause, fix, "Which is it?", whole, f"A little over {unclear[:-4]}"
    )
    return ".,".replace(mark, "") if answer == whole else mark


def amount(text: str, point: str) -> float | None:
    """Return a finite number, or None.

    >>> amount("1.234,5 km", ","), amount("$1,200", "."), amount("1,2", "."), amount("inf", ".")
    (1234.5, 1200.0, 1.2, None)
    """
    text, group = _bare(text), ".,".replace(point, "")
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d*)?", text):
        text = text.replace(group, "")
    text = text.replace(",", ".")
    if not re.fullmatch(rf"[-+]?{_PART}([eE][-+]?\d+)?", text) or not math.isfinite(float(text)):
        return None
    return float(text)
