"""Sheets from spreadsheet files: .xlsx through openpyxl, and .xls, .xlsb and .ods through calamine.

Calamine reads .xlsx too, but drops number formats, and a format may hold a hemisphere or a unit.
"""

import datetime
import functools
import io
import json
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.tables.sheets import Sheet, rows_of, too_large

CALAMINE_SECONDS = 60
_CALAMINE_SCRIPT = Path(__file__).with_name("calamine_process.py")
_STYLES = "xl/styles.xml"

# Text that a number format shows beside the figure: quoted, escaped, or a currency.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$€£¥°])|\[[^\]]*\]|[_*].')
_FORMAT_WITH_TEXT = re.compile(r'formatCode="[^"]*(?:&quot;[^&]|\\\w|\[\$[^-]|[^\x00-\x7f])')


def excel_workbook(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    import openpyxl  # Slow to load.

    styles = decoding.read_member(archive, _STYLES) if _STYLES in archive.namelist() else b""
    has_text_formats = bool(_FORMAT_WITH_TEXT.search(styles.decode(errors="replace")))
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [
                Sheet(sheet.title, rows_of(enumerate(_values(sheet, has_text_formats), 1)), ".")
                for sheet in book.worksheets
            ]
    except InputError:
        raise
    except Exception:
        raise InputError(
            "The file is not a readable Excel workbook. Save it again as .xlsx or CSV."
        ) from None


def _values(sheet: Any, has_text_formats: bool) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some writers state a wrong size.
    if not has_text_formats:
        return sheet.iter_rows(values_only=True)  # This is much the quicker.
    return ([_as_shown(cell) for cell in row] for row in sheet.iter_rows())


def _as_shown(cell: Any) -> Any:
    """Return a cell's value with all its digits, and with the text that its format adds."""
    value = cell.value
    if isinstance(value, datetime.timedelta):  # [h]°mm'ss" is a known way to show an angle.
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        shown = f"{minutes // 60:.0f} {minutes % 60:.0f} {seconds:g}"
        return shown + "".join(re.findall("[NSEW]", _text_around(cell.number_format)[1]))
    if not isinstance(value, int | float) or isinstance(value, bool):
        return value
    sections = cell.number_format.split(";")
    if value < 0 and len(sections) > 1:
        before, after = _text_around(sections[1])
        if re.search("[SWO]", before + after):  # The letter stands for the sign.
            value = -value
    else:
        before, after = _text_around(sections[0])
    return f"{before}{value} {after}"


@functools.lru_cache(256)
def _text_around(number_format: str) -> tuple[str, str]:
    """Return the text that one section of a format shows before and after the figure.

    >>> _text_around('0.000"°W"'), _text_around('[$€-407]#,##0'), _text_around('"$"0.0,,"M"')
    (('', '°W'), ('€', ''), ('$', ''))
    """
    masked = _LITERAL.sub(lambda literal: "~" * len(literal[0]), number_format)
    digits = [found.start() for found in re.finditer("[0#?]|General|ss", masked)]
    if not digits:
        return "", ""

    def text_in(part: str) -> str:
        shown = "".join("".join(groups) for groups in _LITERAL.findall(part))
        return shown.strip(" ()-'\"")

    before = text_in(number_format[: digits[0]])
    after = text_in(number_format[digits[-1] :])
    if re.search(r"[0#],+(?![0#])", masked):  # Only the display is scaled, not the value.
        after = re.sub(r"(?i)^(?:k|mn?|mm|bn?)\b", "", after).strip()
    return before, after


def other_workbook(data: bytes) -> list[Sheet]:
    """Read a workbook in a process of its own.

    Calamine allocates whatever size a file states, and ends its process if that fails.
    """
    command = [sys.executable, "-P", str(_CALAMINE_SCRIPT), str(decoding.MAX_VALUES)]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=CALAMINE_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise InputError(
            "The workbook is damaged, too large or has a password. "
            "Save it again as .xlsx or CSV, with no password."
        ) from None
    sheets = json.loads(done.stdout)
    if sheets is None:
        raise too_large()
    return [Sheet(name, rows_of(enumerate(rows, 1)), ".") for name, rows in sheets]
