"""Small files of every kind, made here."""

import io
import json
import struct
import zipfile
from html import escape

import openpyxl

ROWS = [("Marseille", 43.297, 5.359), ("Málaga", 36.71, -4.42), ("Valparaíso", -33.03, -71.63)]
HEADER = ("Name", "Latitude", "Longitude")


def table(form="{},{},{}", header="name,lat,lon", rows=ROWS):
    lines = [form.format(*row) for row in rows]
    if header:
        lines.insert(0, header)
    return "\n".join(lines) + "\n"


def excel(**sheets):
    """Return an .xlsx workbook. A cell may be a tuple of its value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column)
                if isinstance(value, tuple):
                    cell.value, cell.number_format = value
                else:
                    cell.value = value
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(name, data):
    return _archive({name: data})


def _archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def html(rows):
    cells = ("".join(f"<td>{escape(str(value))}</td>" for value in row) for row in rows)
    return f"<html><table><tr>{'</tr><tr>'.join(cells)}</tr></table></html>".encode()


def ods(rows, repeats=1):
    """Return an OpenDocument workbook, with each cell and row repeated as often as asked."""

    def cell(value):
        kind = 'office:value-type="string"'
        if not isinstance(value, str):
            kind = f'office:value-type="float" office:value="{value}"'
        return (
            f'<table:table-cell {kind} table:number-columns-repeated="{repeats}">'
            f"<text:p>{escape(str(value))}</text:p></table:table-cell>"
        )

    opening = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{opening}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    content = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="Sites">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return _archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": content,
        }
    )


def xls(rows):
    """Return an Excel 97 workbook: BIFF8 records, as the one stream of a compound file."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def beginning(part):
        return record(0x0809, struct.pack("<HH12x", 0x0600, part))

    def cell(row, column, value):
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            text = struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")
            return record(0x0204, place + text)
        return record(0x0203, place + struct.pack("<d", value))

    def directory(sheet_offset):
        sheet_entry = record(0x0085, struct.pack("<IHBB", sheet_offset, 0, 5, 0) + b"Sites")
        return beginning(0x05) + sheet_entry + end

    end = record(0x000A)
    cells = [cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row)]
    stream = directory(len(directory(0))) + beginning(0x10) + b"".join(cells) + end
    return _compound_file(stream.ljust(4096, b"\0"))


def _compound_file(stream):
    """Return a compound file whose sectors are its allocation table, its directory and a stream."""
    free, end_of_chain, table_sector = -1, -2, -3
    stream += bytes(-len(stream) % 512)
    chain = [table_sector, end_of_chain, *range(3, 2 + len(stream) // 512), end_of_chain]

    def entry(name, kind, child, start, size):
        encoded = f"{name}\0".encode("utf-16-le")
        fields = encoded, len(encoded), kind, 1, free, free, child, start, size
        return struct.pack("<64sHBBiii36xiQ", *fields)

    header = struct.pack(
        "<8s16xHHHHH6xIIIIIiIiI",
        *(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 0x3E, 3, 0xFFFE, 9, 6),
        *(0, 1, 1, 0, 4096, end_of_chain, 0, end_of_chain, 0),
    )
    entries = entry("Root Entry", 5, 1, end_of_chain, 0) + entry(
        "Workbook", 2, free, 2, len(stream)
    )
    return (
        (header + bytes(4)).ljust(512, b"\xff")
        + struct.pack(f"<{len(chain)}i", *chain).ljust(512, b"\xff")
        + entries.ljust(512, b"\0")
        + stream
    )


GEOJSON = json.dumps(
    {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "properties": {"NAME": name},
                "geometry": {"type": "Point", "coordinates": [lon, lat, 0]},
            }
            for name, lat, lon in ROWS
        ],
    }
)
_PLACEMARK = (
    "<Placemark><name>{0}</name><Point><coordinates> {2},{1},0 </coordinates></Point></Placemark>"
)
KML = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>'
    f"{table(_PLACEMARK, header='')}</Folder></Document></kml>"
)
ESRI = (
    "ncols 4\nnrows 3\nxllcorner -130\nyllcorner 0\ncellsize 0.01\nNODATA_value -32767\n"
    "-1 -2 -3 -4\n-5 -6 -7 -8\n-9 -10 -11 12\n"
)
