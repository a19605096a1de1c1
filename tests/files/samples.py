"""Small files of every kind, made here."""

import io
import json
import zipfile

import openpyxl

ROWS = [("Marseille", 43.297, 5.359), ("Málaga", 36.71, -4.42), ("Valparaíso", -33.03, -71.63)]


def table(form="{},{},{}", header="name,lat,lon", rows=ROWS):
    return "\n".join([*[header] * bool(header), *(form.format(*row) for row in rows)]) + "\n"


def excel(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(name, data):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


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
KML = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>'
    + table(
        "<Placemark><name>{0}</name><Point><coordinates> {2},{1},0 </coordinates></Point></Placemark>",
        "",
    )
    + "</Folder></Document></kml>"
)
ESRI = "ncols 4\nnrows 3\nxllcorner -130\nyllcorner 0\ncellsize 0.01\nNODATA_value -32767\n"
ESRI += "-1 -2 -3 -4\n-5 -6 -7 -8\n-9 -10 -11 12\n"
