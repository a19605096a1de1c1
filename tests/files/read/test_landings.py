import json

import pytest

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.landings import TEMPLATE, landing_rows, read_landings
from tests.files.reading import answered, landings, overruled
from tests.files.samples import GEOJSON, HEADER, KML, ROWS, excel, table, zipped
from tests.studies import awkward

ENCODINGS = "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252 mac_roman cp850"
# The same three places, as degrees, minutes and a letter for each axis.
PIECES = [
    ("Marseille", 43, 17.82, "N", 5, 21.54, "E"),
    ("Málaga", 36, 42.6, "N", 4, 25.2, "W"),
    ("Valparaíso", 33, 1.8, "S", 71, 37.8, "W"),
]
UNSIGNED = [
    (name, abs(lat), piece[3], abs(lon), piece[6]) for (name, lat, lon), piece in zip(ROWS, PIECES)
]
SEVEN_CELLS = "{},{},{},{},{},{},{}"

VARIANTS = {
    **{encoding: table().encode(encoding) for encoding in ENCODINGS.split()},
    "decomposed accents": table().replace("á", "a\u0301"),
    "semicolons": table("{};{};{}", "Ville;Latitude;Longitude").replace(".", ",") + ";;\n",
    "stated separator": "sep=|\n" + table("{}|{}|{}", "name|lat|lon"),
    "quoted decimal commas": table('{},"{}","{}"').replace(".", ","),
    "pasted": table("{}\t{}\t{}", "").replace("\n", "\r\n"),
    "old line ends": table().replace("\n", "\r"),
    "title": "Landing points, draft 3\n\n" + table(),
    "title that names the axes": "Latitude and longitude of sites\n" + table(),
    "comments and gaps": "# sites\n" + table().replace("\nM", "\n\n,,\nM"),
    "units and total": table().replace("lon\n", "lon\n-,deg,deg\n") + "Total,46.977,-70.691\n",
    "a row of dashes": table().replace("lon\n", "lon\n-,-,-\n"),
    "an operator named Total": table("Total,{},{},{}", "Operator,Name,Lat,Lon"),
    "fenced": f"```csv\n{table()}```\n",
    "markdown": table("| {} | {} | {} |", "| name | lat | lon |\n|---|---:|---:|"),
    "one stray byte": table("{},{},{},über°").encode().replace("á".encode(), b"\xe1"),
    "a remark on two lines": table('{},{},{},"a\nb"', "name,lat,lon,remark"),
    "no header": table(header=""),
    "no header, numbered": table("7,{},{},{}", ""),
    "headings in no known language": table(header="Nimi,Leveysaste,Pituusaste"),
    "extra columns": table(
        "1,Europe,{0},x,{2},{1}", "ID,Region Name,Main Port Name,Alternate Name,LONG,LAT"
    ),
    "a flag that is no hemisphere": table("{},{},{},N", "name,lat,lon,built"),
    "other spellings": table(header="Site,decimalLatitude,Longitude (°E)"),
    "joined headings": table(header="SITENAME,SITELATITUDE,SITELONGITUDE"),
    "possessive headings": table(header="Name,Site's latitude,Longitude(s)"),
    "headings that explain the signs": table(header="Name,Lat (S negative),Lon (-W)"),
    "a station beside its operator": table("Acme,{},{},{}", "Operator Name,Cable Station,Lat,Lon"),
    "a platform beside a city": table("Oslo,{},{},{}", "City,Platform,Lat,Lon"),
    "x and y": table("{2},{1},{0}", "X,Y,Label"),
    "spaces": table("{} {} {}", "name lat lon"),
    "spaces and decimal commas": table("{} {} {}", "").replace(".", ","),
    "name last": table("{1} {2} {0}", ""),
    "aligned": table("{:14}{:>10}{:>10}", ""),
    "one cell": table('{},"{}, {}"', "name,coordinates"),
    "one cell, longitude first": table("{0},{2} {1}", "name,lon/lat"),
    "one cell under any heading": table('{},"{}, {}"', "name,where"),
    "well-known text": table("POINT ({2} {1}),{0}", "WKT,name"),
    "to 360": table(rows=[(name, lat, lon % 360) for name, lat, lon in ROWS]),
    "spaced minutes": table("{},{} {} {},{} {} {}", rows=PIECES),
    "spaced minutes, plain text": table("{} {} {} {} {} {} {}", "", PIECES),
    "letters first, in one cell": table("{0},{3}{1} {2} {6}{4} {5}", "Name,Position", PIECES),
    "hemisphere columns": table("{},{},{},{},{}", "Name,Lat,N/S,Lon,E/W", UNSIGNED),
    "hemisphere columns last": table("{0},{1},{3},{2},{4}", "Name,Lat,Lon,Hem,Hem", UNSIGNED),
    "hemisphere columns, no header": table("{},{},{},{},{}", "", UNSIGNED),
    "pieces": table(SEVEN_CELLS, "name,lat_deg,lat_min,lat_hemi,lon_deg,lon_min,lon_hemi", PIECES),
    "pieces under short headings": table(SEVEN_CELLS, "Name,Lat,Min,H,Lon,Min,H", PIECES),
    "pieces under merged headings": table(SEVEN_CELLS, "Name,Latitude,,,Longitude,,", PIECES),
    "pieces under strange headings": table(SEVEN_CELLS, "wlbName,a,b,c,d,e,f", PIECES),
    "pieces with no header": table("9," + SEVEN_CELLS, "", PIECES),
    "a pattern in the heading": table(
        "{0},{1}{2:05.2f},{3},{4}{5:05.2f},{6}", "Name,Lat (DDMM.mm),NS,Lon (DDDMM.mm),EW", PIECES
    ),
    "a pattern that the figures belie": table(header="Name,Lat,Lon (DD.MM)"),
    "both hemispheres in one column": table("{0},{1},{3},{2}{4}", "Name,Lat,Lon,Hem", UNSIGNED),
    "points of the compass for headings": table(header="Name,°N,°E"),
    "positions in brackets": table("{} ({}, {})", ""),
    "sums under any label": table() + "Yhteensä,46.977,-70.691\n",
    "a landing in each column": "\n".join(",".join(map(str, row)) for row in zip(HEADER, *ROWS)),
    "route position list": excel(
        RPL=[
            ["Segment 1", "Issue 2"],
            ["Pos", "Event", "Latitude", None, None, "Longitude", None, None, "Leg"],
            [None, None, "°", "'", "N/S", "°", "'", "E/W", "km"],
            *(row for piece in PIECES for row in ([1, *piece], [*[None] * 8, 12.5])),
        ]
    ),
    "two notations side by side": table(
        SEVEN_CELLS + ",{},{}",
        "Name,Latitude,,,Longitude,,,Latitude,Longitude",
        [(*piece, *row[1:]) for piece, row in zip(PIECES, ROWS)],
    ),
    "excel": excel(Notes=[["Read me"]], Sites=[["Draft"], [], HEADER, *ROWS]),
    "hemispheres in number formats": excel(
        Sites=[
            HEADER,
            *(
                [name, (lat, f'0.00"°{ns}"'), (lon, f'0.00"°{ew}"')]
                for name, lat, ns, lon, ew in UNSIGNED
            ),
        ]
    ),
    "zipped table": zipped("sites.csv", table()),
    "geojson": GEOJSON,
    "records": json.dumps([dict(zip(HEADER, row)) for row in ROWS]),
    "nested records": json.dumps(
        {"data": [{"name": name, "at": {"lat": lat, "lng": lon}} for name, lat, lon in ROWS]}
    ),
    "records in groups": json.dumps(
        {
            region: [dict(zip(HEADER, row)) for row in rows]
            for region, rows in (("Europe", ROWS[:2]), ("America", ROWS[2:]))
        }
    ),
    "columns as lists": json.dumps(dict(zip(HEADER, zip(*ROWS)))),
    "records keyed by name": json.dumps({name: {"lat": y, "lon": x} for name, y, x in ROWS}),
    "pairs, longitude first": json.dumps([{"name": n, "coordinates": [x, y]} for n, y, x in ROWS]),
    "pairs, latitude first": json.dumps([{"name": n, "coordinates": [y, x]} for n, y, x in ROWS]),
    "kml": KML,
    "kml in latin-1": KML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "kmz": zipped("doc.kml", KML),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_ordinary_variant_reads_as_the_clean_file(variant):
    assert landings(VARIANTS[variant]) == ROWS


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Владивосток"), ("cp932", "横浜市"), ("cp1250", "Świnoujście")],
)
def test_other_code_pages(encoding, name):
    assert landings(table(rows=[(name, 43, 131)]).encode(encoding))[0][0] == name


@pytest.mark.parametrize(
    ("header", "cell", "lon"),
    [
        ("Name;Latitude (N);Longitude (W)", "4 33.24", -4.554),
        ("Nom;Latitude;Longitude Ouest", "4,554", -4.554),
        ("Nombre;Latitud;Longitud (O)", "4,554", -4.554),
        ("Name;Lat;Lon °W", "-4.554", -4.554),
        ("Name;Lat;Lon (W positive, E negative)", "4.554", -4.554),
        ("Name;Lat;Lon (negative W positive E)", "4.554", 4.554),
        ("Name;North;West", "4.554", -4.554),
        ("Name;Lat;Lon (DD.MMSS)", "-4.33144", -4.554),
        ("Name;Lat;Lon", "4.554-", -4.554),
        ("Name;Lat;Lon", "4.33.14.4W", -4.554),
        ("Name;Lat;Lon", "4o33'14\"4 W", -4.554),
        ("Nombre;Latitud;Longitud", "4°33.24'O", -4.554),
        ("Name;Breite;Länge", "4°33.24'O", 4.554),
        ("Name;Lat (D M S);Lon (D M S)", "4 33 14.4", 4.554),
    ],
)
def test_a_longitude_as_its_cell_and_heading_and_their_language_give_it(header, cell, lon):
    assert landings(f"{header}\nPoint 1;53,5;{cell}\n") == [("Point 1", 53.5, lon)]


def test_un_locode_as_published_with_no_header():
    rows = ',"FR","MRS","Marseille","Marseille","13","12345---","AI","0701",,"4318N 00524E",\n'
    rows += ',"CL","VAP","Valparaiso","Valparaiso","VS","1--4----","AI","9601",,"3303S 07136W",\n'
    assert landings(rows) == [("Marseille", 43.3, 5.4), ("Valparaiso", -33.05, -71.6)]


def test_nameless_points_are_named_repeats_merged_and_namesakes_numbered():
    dialogue = Dialogue()
    found = landings("name,lat,lon\n,43.3,5.37\nA,1,2\nA,1,2\nA,2,2\nA (2),3,4\n", dialogue)
    assert [name for name, _, _ in found] == ["Marseille", "A", "A (3)", "A (2)"]
    for words in ("no name", "Merged 1 repeat", "1 repeated name"):
        assert words in " ".join(dialogue.notes)


@pytest.mark.parametrize(
    ("data", "answer"),
    [
        (excel(East=[HEADER, *ROWS[:1]], West=[HEADER, *ROWS[1:]]), "All"),
        (table() + "Lost,1,\n", "without 1 row"),
        (table("{0},{1},{2},1.5", ""), "Columns 2 and 3"),
        (table("{0} {1} {2} 1.5", ""), "Columns 2 and 3"),
        (table("{0},1.5,{1},{2}", "name,lat A,lat B,lon"), "lat B"),
        (table("{},{},{},{},{}", "name,lat,side,lon,E/W", UNSIGNED), "Yes"),
        (table("{},{} {} {},{} {} {}", rows=PIECES).replace("W", "O").replace("E", ""), "West"),
    ],
)
def test_what_the_table_leaves_open_is_asked(data, answer):
    assert answered(landings, data, answer) == ROWS


def test_minutes_with_no_header_are_never_taken_for_degrees():
    data = "Pier,43,17.82,5,21.54\nQuay,36,42.6,-4,25.2\n"
    expected = [("Pier", 43.297, 5.359), ("Quay", 36.71, -4.42)]
    assert answered(landings, data, "with minutes") == expected


def test_figures_under_other_headings_are_not_taken_for_a_position():
    data = "city,share,growth\nMarseille,12.5,1.5\nPort Said,20.25,2.5\n"
    assert answered(landings, data, "look the names up") == landings("Marseille\nPort Said")


def test_the_user_can_say_which_column_is_which():
    data = table("{2},{0},{1},1.5,2.5", "p,q,r,s,t")
    assert overruled(landings, data, ("Latitude", "3"), ("Longitude", "1")) == ROWS
    data = table("Site 1,{},{},{}", "name,town,lat,lon")
    assert overruled(landings, data, ("Name", "2")) == ROWS
    data = "Pier|1;43.297;5.359\nQuay|2;36.71;-4.42\nDock|3;-33.03;-71.63\n"
    assert overruled(landings, data, ("Cells are parted by", "Semi"))[0][0] == "Pier|1"
    data = "1,2,3\n" + table(header="")
    assert overruled(landings, data, ("Data starts at", "Row 2")) == ROWS
    data = "name,lat,lon\nPier,43.1749,5.2136\n"
    assert overruled(landings, data, ("Positions are in", "Minutes and seconds after")) == [
        ("Pier", 43.29694, 5.36)
    ]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (table() + "Lost,36.7,\n", "Row 5 .Lost.*longitude"),
        ("name,lat,lon\nA,nan,3\n", "latitude"),
        ("name,lat,lon\nA,1e999,3\n", "latitude"),
        ("name,lat,lon\nA,95,120\n", "beyond 90"),
        ("name,lat,lon\nA,43,297,5,359\n", "decimal commas"),
        ("name;lat;lon\nA;43.296.950;5.381.070\n", "decimal point"),
        ("name,lat\nMarseille,43.3\n", "no longitude"),
        ("name,position\nMarseille,31T FH 9140 9650\n", "position .31T"),
        ("name,where\nMarseille,31T 691400 4796500\n", "position .31T"),
        ("name,geohash\nMarseille,spey61y\n", "position .spey"),
        ('name,lat,lon\n"A,1,2\nB,3,4\n', "Row 2 has a quotation mark"),
        ('name,lat,lon\n"A,1,2\n"B",3,4\n', "Row 2 has a quotation mark"),
        ("name,lat,lon\n", "no landings"),
        ("", "empty"),
        (GEOJSON.replace("43.297", "NaN"), "finite"),
        ('{"a":' * 50 + "1" + "}" * 50, "nested"),
        (b"\xd0\xcf\x11\xe0", "xlsx"),
    ],
)
def test_a_refusal_names_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        landings(data)


def test_files_past_the_size_limits_are_refused():
    with pytest.raises(InputError, match="unpacks to more"):
        landings(zipped("sites.csv", b" " * (decoding.MAX_UNPACKED_MB * 10**6 + 1)))
    with pytest.raises(InputError, match="larger than"):
        landings(b"a" * (decoding.MAX_FILE_MB * 10**6 + 1))


def test_what_is_written_reads_back_and_runs_no_formula():
    present = awkward().landings
    written = write_csv(landing_rows(present))
    assert read_landings(written, Dialogue()) == list(present)
    assert not any(line.startswith(("=", "@")) for line in written.decode().splitlines())
    assert landings(write_csv(TEMPLATE)) == [tuple(row) for row in TEMPLATE[1:]]


RIGS = [("Osprey", 27.5, -91.25), ("Tern", 28.25, -89.75), ("Skua", 26.75, -93.5)]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("name,lat,lon,Offset N/S,Offset E/W", "{},{},{},S,E"),
        ("name,lat,Wind direction,lon", "{},{},S,{}"),
        ("name,lat,lon,Dir", "{},{},{},E"),
        ("name,lat,lon,Block quadrant", "{},{},{},SE"),
        ("name,position,a,b,c,d", '{},"{}, {}",12,S,30,E'),
    ],
)
def test_compass_letters_about_something_else_move_no_landing(header, form):
    assert answered(landings, table(form, header, RIGS), *(["No"] * ("Wind" in header))) == RIGS


def test_letters_that_are_not_surely_the_hemisphere_are_asked_about():
    for header, letters in (("Lease line N S", "SNS"), ("Dir", "SNE")):
        rows = [(f"Rig {at}", 56 + at, letter, 2.5) for at, letter in enumerate(letters)]
        data = table("{},{},{},{}", f"name,lat,{header},lon", rows)
        assert [lat for _, lat, _ in answered(landings, data, "No")] == [56, 57, 58]


@pytest.mark.parametrize(
    "data",
    [
        "Event,Latitude,,,Longitude,,\nPier,S,33,1.8,W,71,37.8\n",
        "Event,Lat,,,,Long,,,\nPier,S,33,1,48,W,71,37,48\n",
        "Event,Lat,,Long,\nPier,S,33.03,W,71.63\n",
        'WKT,name\n"MULTIPOINT ((-71.63 -33.03))",Pier\n',
        'WKT,name\n"MultiPointZ (-71.63 -33.03 0)",Pier\n',
    ],
)
def test_a_leading_hemisphere_and_a_multipoint_of_one(data):
    assert landings(data) == [("Pier", -33.03, -71.63)]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Site depth,Rig name", "1200,{0}"),
        ("Port authority,Asset name", "Gulf Ports,{0}"),
        ("Facility,Rig name", "40021,{0}"),
        ("Landing,Platform", "2021-03-04,{0}"),
        ("Station manager name,Offshore platform", "Someone,{0}"),
    ],
)
def test_names_come_from_a_column_whose_heading_and_values_are_names(headings, cells):
    assert landings(table(cells + ",{1},{2}", headings + ",lat,lon", RIGS)) == RIGS


@pytest.mark.parametrize("wrap", [dict, lambda **parts: {"network": parts, "demands": [{"to": 1}]}])
@pytest.mark.parametrize("key", ["nodes", "sites"])
def test_a_networks_nodes_are_told_from_its_links(wrap, key):
    nodes = [{"id": name, "lat": lat, "lon": lon} for name, lat, lon in ROWS]
    links = [{"id": number, "source": "Málaga", "target": "Marseille"} for number in range(5)]
    assert landings(json.dumps(wrap(**{"links": links, key: nodes}))) == ROWS


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('graph [\n  node [\n    label "Bude"\n    Latitude 50.8\n  ]\n]\n', "network file"),
        ("# cables\r\nNODES (\r\n  Bude ( -4.5 50.8 )\r\n)\r\n", "network file"),
        ('*Vertices 2\n1 "Bude" 0.1 0.2\n2 "Sines" 0.3 0.4\n', "network file"),
        ("graph cables {\n  Bude -- Sines\n}\n", "network file"),
        ('WKT,name\n"MULTIPOINT ((5.1 43.1), (6.1 44.1))",Two\n', "Row 2 .Two.*position"),
    ],
)
def test_what_is_no_table_of_single_places_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        landings(data)


@pytest.mark.parametrize("spoilt", ["50,N/A", "50,75.2", "TBC,2.5"])
def test_one_spoilt_cell_does_not_cost_the_other_rows_their_minutes(spoilt):
    rows = ["Pier,43,17.82,5,21.54", f"Lost,{spoilt},5,39.2", "Quay,36,42.6,-4,25.2"]
    data = "\n".join(["Event,Latitude,,Longitude,", *rows])
    assert answered(landings, data, "without 1 row") == [
        ("Pier", 43.297, 5.359),
        ("Quay", 36.71, -4.42),
    ]
