"""Tell what kind of table a file holds, by its content and never by its name, and read it."""

import re

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables import workbooks
from planner.files.parse.tables.delimited import text_sheet
from planner.files.parse.tables.markup_tables import markup_sheets
from planner.files.parse.tables.records import records_sheet
from planner.files.parse.tables.sheets import Sheet

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # .xls, and any Excel file with a password
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_MARKUP = re.compile(r"\s*<(?:[?!]|html|head|meta|body|table|workbook)", re.I)
_JSON = re.compile(r'\s*(?://.*\n\s*)?(?:\{\s*["}]|\[\s*[{\[\]"])')
# A line that opens a block in GML, SNDlib or DOT, or a section in Pajek or TSPLIB.
_NETWORK_SECTION = re.compile(
    r"^[ \t]*(?:(?:graph|nodes?|links|edges?)[ \t]*(?:[\[(][ \t]*$|\[ *(?:id|node|directed) )"
    r"|(?:strict )?(?:di)?graph\b[^\n,;]{0,80}\{|\*vertices +\d|(?:node_coord|edge_weight)_section)"
    r"|\Agraph\s+\[",
    re.I | re.M,
)
_SNIFFED_LETTERS = 20_000


def read_sheets(data: bytes, wanted: str, dialogue: Dialogue) -> list[Sheet]:
    """Return a file's tables. There is at least one, and none is empty.

    `wanted` is "landings", "limits" or "links", and picks among the lists of a JSON file.
    """
    if data.startswith(_COMPOUND_FILE):
        sheets = workbooks.other_workbook(decoding.within_size(data))
    elif data.startswith(_ZIP):
        sheets = _zipped_sheets(data, dialogue)
    else:
        sheets = _text_sheets(decoding.decode(data, dialogue.notes), wanted, dialogue)
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The file holds no table, or an empty one. Choose another.")
    return [sheet for sheet in sheets if sheet.rows]


def _text_sheets(text: str, wanted: str, dialogue: Dialogue) -> list[Sheet]:
    if _MARKUP.match(text) or (text.startswith("<") and text.rstrip().endswith(">")):
        return markup_sheets(text)
    if _JSON.match(text):
        return [records_sheet(decoding.parse_json(text), wanted)]
    return [_delimited_sheet(text, dialogue)]


def _delimited_sheet(text: str, dialogue: Dialogue, name: str = "") -> Sheet:
    head = text[:_SNIFFED_LETTERS].replace("\r", "\n")
    if _NETWORK_SECTION.search(head):
        raise InputError(
            "This is a network file, such as GML or SNDlib's, and not a table. "
            "Save its nodes or its links as CSV."
        )
    return text_sheet(text, dialogue, name)


def _zipped_sheets(data: bytes, dialogue: Dialogue) -> list[Sheet]:
    archive = decoding.open_archive(data)
    members = [name for name in archive.namelist() if "__MACOSX" not in name]
    if "content.xml" in members or "xl/workbook.bin" in members:
        return workbooks.other_workbook(data)
    tables = [name for name in members if name.lower().endswith(_TABLE_SUFFIXES)]
    if not tables:
        return workbooks.excel_workbook(data, archive)
    texts = (
        decoding.decode(decoding.read_member(archive, name), dialogue.notes) for name in tables
    )
    return [_delimited_sheet(text, dialogue, name) for name, text in zip(tables, texts)]
