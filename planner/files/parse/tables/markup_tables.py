"""Tables in a web page or in Excel 2003 XML. Web sites often serve both under the name .xls."""

import re
from html.parser import HTMLParser

from planner.errors import InputError
from planner.files.parse.decoding import MAX_VALUES
from planner.files.parse.tables.sheets import MAX_COLUMNS, Sheet, rows_of, too_large

_ROW_TAGS = ("tr", "row")
_CELL_TAGS = ("td", "th", "cell")
_UNSEEN_TAGS = ("script", "style", "sup", "comment")  # `sup` marks a footnote.

Attributes = dict[str, str | None]


class _TableReader(HTMLParser):
    """Collects cells. It expands no entity of the file's own, and follows no reference."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[str, list[list[str]]]] = []
        self._sheet_name = ""
        self._pieces: list[str] | None = None  # of the cell that is open
        self._span = 1  # how many columns that cell covers
        self._last_row_covered: dict[int, int] = {}  # by column, for cells that span rows
        self._hidden = False
        self._cells_seen = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        attributes = {key.removeprefix("ss:"): value for key, value in attrs}
        if tag in (*_CELL_TAGS, *_ROW_TAGS, "table"):
            self._close_cell()
        if tag == "worksheet":
            self._sheet_name = attributes.get("name") or ""
        elif tag == "table":
            self.tables.append((self._sheet_name, []))
            self._last_row_covered.clear()
        elif tag in _ROW_TAGS and self.tables:
            self._rows.append([])
        elif tag in _CELL_TAGS and self.tables and self._rows:
            self._open_cell(attributes)
        elif tag in _UNSEEN_TAGS:
            self._hidden = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if tag in (*_CELL_TAGS, *_ROW_TAGS, "table"):
            self._close_cell()
        elif tag in _UNSEEN_TAGS:
            self._hidden = False

    def handle_data(self, data: str) -> None:
        if self._pieces is not None and not self._hidden:
            self._pieces.append(data)

    def close(self) -> None:
        super().close()
        self._close_cell()

    @property
    def _rows(self) -> list[list[str]]:
        return self.tables[-1][1]

    def _open_cell(self, attributes: Attributes) -> None:
        row = self._rows[-1]
        column = max(len(row), _whole(attributes, "index", 1) - 1)
        while self._last_row_covered.get(column, 0) >= len(self._rows):
            column += 1
        self._pad(row, column - len(row))
        self._pieces = []
        self._span = _whole(attributes, "colspan", 1) + _whole(attributes, "mergeacross", 0)
        last_row = len(self._rows) + _whole(attributes, "rowspan", 1) - 1
        self._last_row_covered |= dict.fromkeys(range(column, column + self._span), last_row)

    def _close_cell(self) -> None:
        if self._pieces is not None:
            row = self._rows[-1]
            row.append(" ".join("".join(self._pieces).split()))
            self._pad(row, self._span - 1)
        self._pieces = None
        self._hidden = False

    def _pad(self, row: list[str], cells: int) -> None:
        self._cells_seen += max(cells, 0)
        if self._cells_seen > MAX_VALUES:
            raise too_large()
        row.extend("" for _ in range(cells))


def _whole(attributes: Attributes, key: str, default: int) -> int:
    text = attributes.get(key) or ""
    return min(int(text), MAX_COLUMNS) if re.fullmatch(r"[0-9]{1,9}", text) else default


def markup_sheets(text: str) -> list[Sheet]:
    if text.count("<") > MAX_VALUES:
        raise too_large()
    reader = _TableReader()
    try:
        reader.feed(text)
        reader.close()
    except AssertionError:  # How the parser reports a malformed declaration.
        raise InputError("The web page or XML is damaged. Save its table as CSV.") from None
    if not reader.tables:
        raise InputError("The file is a web page or XML with no table in it. Save it as CSV.")
    sheets = []
    for number, (name, rows) in enumerate(reader.tables, 1):
        if not name and len(reader.tables) > 1:
            name = f"Table {number}"
        sheets.append(Sheet(name, rows_of(enumerate(rows, 1))))
    return sheets
