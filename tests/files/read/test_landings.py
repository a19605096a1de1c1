import json

import pytest

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.parse.sheets import write_csv
from planner.files.read.landings import TEMPLATE, landing_rows, read_landings
from tests.files.samples import GEOJSON, KML, ROWS, excel, table, zipped
from tests.studies import awkward

HEADER = ("Name", "Latitude", "Longitude")
VARIANTS = {
    **{
        name: table().encode(name)
        for name in (
            "utf-8",
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "mac_roman",
            "cp850",
        )
    },
    "decomposed accents": table().replace("á", "a\u0301"),
    "semicolons": table("{};{};{}", "Ville;Latitude;Longitude").replace(".", ",") + ";;\n",
    "stated separator": "sep=|\n" + table("{}|{}|{}", "name|lat|lon"),
    "quoted decimal commas": table('{},"{}","{}"').replace(".", ","),
    "pasted": table("{}\t{}\t{}", "").replace("\n", "\r\n"),
    "old line ends": table().replace("\n", "\r"),
    "title": "Landing points, draft 3\n\n" + table(),
    "comments and gaps": "# sites\n" + table().replace("\nM", "\n\n,,\nM"),
    "units and total": table().replace("lon\n", "lon\n-,deg,deg\n") + "Total,46.977,-70.691\n",
    "fenced": f"```csv\n{table()}```\n",
    "one stray byte": table("{},{},{},über°").encode().replace("á".encode(), b"\xe1"),
    "no header": table(header=""),
    "no header, numbered": table("7,{},{},{}", ""),
    "extra columns": table(
        "1,Europe,{0},x,{2},{1}", "ID,Region Name,Main Port Name,Alternate Name,LONG,LAT"
    ),
    "other spellings": table(header="Site,decimalLatitude,Longitude (°E)"),
    "x and y": table("{2},{1},{0}", "X,Y,Label"),
    "spaces": table("{} {} {}", "name lat lon"),
    "aligned": table("{:14}{:>10}{:>10}", ""),
    "one cell": table('{},"{}, {}"', "name,coordinates"),
    "well-known text": table("POINT ({2} {1}),{0}", "WKT,name"),
    "to 360": table(rows=[(name, lat, lon % 360) for name, lat, lon in ROWS]),
    "minutes": "name,lat,lon\nMarseille,43°17.82'N,5 21.54 E\nMálaga,36°42′36″ N,W4:25:12\nValparaíso,33.03S,−71.63°\n",
    "pieces": "name,lat_deg,lat_min,lat_hemi,lon_deg,lon_min,lon_hemi\n"
    "Marseille,43,17.82,N,5,21.54,E\nMálaga,36,42.6,N,4,25.2,W\nValparaíso,33,1.8,S,71,37.8,W\n",
    "excel": excel(Notes=[["Read me"]], Sites=[["Draft"], [], HEADER, *ROWS]),
    "geojson": GEOJSON,
    "records": json.dumps([dict(zip(HEADER, row)) for row in ROWS]),
    "kml": KML,
    "kml in latin-1": KML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "kmz": zipped("doc.kml", KML),
}


def read(data, dialogue=None):
    found = read_landings(data.encode() if isinstance(data, str) else data, dialogue or Dialogue())
    return [(each.name, round(each.lat, 6), round(each.lon, 6)) for each in found]


def answered(data, answer):
    with pytest.raises(Ambiguous) as asked:
        read(data)
    choice = next((choice for choice in asked.value.choices if answer in choice), answer)
    return read(data, Dialogue({asked.value.key: choice}))


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_ordinary_variant_reads_as_the_clean_file(variant):
    assert read(VARIANTS[variant]) == ROWS


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Владивосток"), ("cp932", "横浜市"), ("cp1250", "Świnoujście")],
)
def test_other_code_pages(encoding, name):
    assert read(table(rows=[(name, 43, 131)]).encode(encoding))[0][0] == name


@pytest.mark.parametrize(
    "text",
    [
        "city,country\nMarseille,France\nPort Said,EG\n",
        "Marseille\nPort Said\n",
        "Name\nMarseille\nPort Said",
    ],
)
def test_names_alone_are_looked_up(text):
    assert [(name, round(lat), round(lon)) for name, lat, lon in read(text)] == [
        ("Marseille", 43, 5),
        ("Port Said", 31, 32),
    ]


def test_nameless_and_repeated_points_are_all_kept_and_noted():
    dialogue = Dialogue()
    found = read("name,lat,lon\n,43.3,5.37\nA,1,2\nA,2,2\nA (2),3,4\n", dialogue)
    assert [name for name, _, _ in found] == ["Marseille", "A", "A (3)", "A (2)"]
    assert "no name" in " ".join(dialogue.notes)
    assert "repeated" in " ".join(dialogue.notes)


def test_what_is_ambiguous_is_asked():
    assert answered(table("{0},{2},{1}"), "Swap") == ROWS
    assert answered("name,lat,lon\nSingapore,103.82,1.26\n", "Swap") == [
        ("Singapore", 1.26, 103.82)
    ]
    assert round(answered("Tripoli\n", "Lebanon")[0][1]) == 34
    assert answered("name,x,y\nOrigin,500000,0\n", "32631") == [("Origin", 0, 3)]
    assert answered(excel(East=[HEADER, *ROWS[:1]], West=[HEADER, *ROWS[1:]]), "All") == ROWS
    assert answered(table() + "Lost,1,\n", "without 1 row") == ROWS


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (table() + "Lost,36.7,\n", "Row 5 .Lost.*longitude"),
        ("name,lat,lon\nA,nan,3\n", "latitude"),
        ("name,lat,lon\nA,1e999,3\n", "latitude"),
        ("name,lat,lon\nA,95,120\n", "beyond 90"),
        ("name,lat,lon\nA,43,297,5,359\n", "decimal commas"),
        ("name,lat\nMarseille,43.3\n", "no longitude"),
        ('name,lat,lon\n"A,1,2\nB,3,4\n', "Row 2 has a quotation mark"),
        ("name,lat,lon\n", "no landings"),
        ("", "empty"),
        (GEOJSON.replace("43.297", "NaN"), "finite"),
        ('{"a":' * 50 + "1" + "}" * 50, "nested"),
        ("<kml>" + "<Folder>" * 50, "nested"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        (b"\xd0\xcf\x11\xe0", "xlsx"),
    ],
)
def test_a_refusal_names_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_files_past_the_size_limits_are_refused():
    with pytest.raises(InputError, match="unpacks to more"):
        read(zipped("doc.kml", b" " * (decoding.MAX_UNPACKED_MB * 10**6 + 1)))
    with pytest.raises(InputError, match="larger than"):
        read(b"a" * (decoding.MAX_FILE_MB * 10**6 + 1))


def test_what_is_written_reads_back_and_runs_no_formula():
    landings = awkward().landings
    written = write_csv(landing_rows(landings))
    assert read_landings(written, Dialogue()) == list(landings)
    assert not any(line.startswith(("=", "@")) for line in written.decode().splitlines())
    assert read(write_csv(TEMPLATE)) == [tuple(row) for row in TEMPLATE[1:]]
