"""A script for workbooks.py: read a workbook from standard input, and print its sheets as JSON.

It prints null if they hold more cells than its argument. It imports nothing of Landfall's, so
that it starts at once.
"""

import contextlib
import io
import json
import sys
from typing import Any

MAX_MEMORY_BYTES = 2 * 10**9


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS may refuse.
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _plain(value: Any) -> Any:
    """Calamine gives every number as a float, and 50 degrees must not read as 50.0."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _sheets(data: bytes, most_cells: int) -> list[Any] | None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    cells = 0
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        if cells > most_cells:
            return None
        rows = sheet.to_python(skip_empty_area=False)
        sheets.append([about.name, [[_plain(value) for value in row] for row in rows]])
    return sheets


if __name__ == "__main__":
    _limit_memory()
    print(json.dumps(_sheets(sys.stdin.buffer.read(), int(sys.argv[1])), default=str))
