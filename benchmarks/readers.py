"""The readers' processor time against a plain parser's on the same file, and their refusals.

The plain parser only loads the file. A reader also works out its layout and checks what it holds.
"""

import argparse
import io
import json
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import xarray as xr

from benchmarks.measuring import timed
from planner.earth import gazetteer
from planner.errors import InputError
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.landings import read_landings
from planner.files.read.links import read_links
from planner.files.read.seabed import read_seabed
from planner.files.scenarios import read_scenario
from planner.scenario.model import Scenario

CATALOGUE_PORTS = 4000
MATRIX_NAMES = 100
ZONE_VERTICES = 9000
GRID_SIDE = 2800
HEADER = ["name", "lat", "lon"]
READINGS = 3

Reader = Callable[[Path], object]

READERS: dict[str, Reader] = {
    "landings": lambda path: read_landings(path.read_bytes(), Dialogue()),
    "links": lambda path: read_links(path.read_bytes(), Scenario(landings=()), Dialogue()),
    "scenario": lambda path: read_scenario(path.read_bytes()),
    "seabed": lambda path: read_seabed(path, [(-139, -19), (-132, -12)]),
}
PLAIN_PARSERS: dict[str, Reader] = {
    "read_csv": pd.read_csv,
    "read_excel": partial(pd.read_excel, engine="openpyxl"),
    "ElementTree": ElementTree.parse,
    "json": lambda path: json.loads(path.read_bytes()),
    "xarray": partial(xr.load_dataarray, engine="scipy"),
}


class Case(NamedTuple):
    title: str
    reader: str  # a key of READERS
    plain_parser: str  # a key of PLAIN_PARSERS
    content: Callable[[], bytes]


def _catalogue() -> list[list[Any]]:
    random = np.random.default_rng(0)
    points = random.uniform((-60, -180), (60, 180), (CATALOGUE_PORTS, 2)).round(5).tolist()
    return [[f"Port {number}", *point] for number, point in enumerate(points)]


def _study() -> list[list[Any]]:
    """Return real ports, few enough that each is checked against the world."""
    countries = ("Spain", "Italy", "Japan", "Brazil")
    ports = [
        port
        for country in countries
        for port in gazetteer.largest_in(gazetteer.countries_named(country), 10)
    ]
    return [[port.name, port.lat, port.lon] for port in ports]


def _with_minutes(rows: Iterable[list[Any]]) -> list[list[str]]:
    def written(degrees: float, positive: str, negative: str) -> str:
        whole, minutes = divmod(round(abs(degrees) * 60, 3), 60)
        return f"{whole:.0f}°{minutes:06.3f}'{negative if degrees < 0 else positive}"

    return [[name, written(lat, "N", "S"), written(lon, "E", "W")] for name, lat, lon in rows]


def _excel() -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [HEADER, *_catalogue()]:
        sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _kml() -> bytes:
    marks = (
        f"<Placemark><name>{name}</name>"
        f"<Point><coordinates>{lon},{lat}</coordinates></Point></Placemark>"
        for name, lat, lon in _catalogue()
    )
    return f"<kml>{''.join(marks)}</kml>".encode()


def _geojson() -> bytes:
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
        }
        for name, lat, lon in _catalogue()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _lengths() -> tuple[list[str], list[list[int]]]:
    upper = np.triu(np.random.default_rng(0).integers(100, 9000, (MATRIX_NAMES,) * 2), 1)
    return [f"P{number}" for number in range(MATRIX_NAMES)], (upper + upper.T).tolist()


def _matrix() -> bytes:
    names, lengths = _lengths()
    return write_csv([["km", *names], *([name, *row] for name, row in zip(names, lengths))])


def _link_list() -> bytes:
    names, lengths = _lengths()
    rows = [
        [names[a], names[b], lengths[a][b], lengths[a][b] * 24_000]
        for a in range(len(names))
        for b in range(a)
    ]
    return write_csv([["from", "to", "length_km", "cost_usd"], *rows])


def _scenario() -> bytes:
    turn = np.linspace(0, 2 * np.pi, ZONE_VERTICES)
    ring = np.column_stack([np.cos(turn), np.sin(turn)]).tolist()
    zone = {"name": "Zone", "closed": True, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    return json.dumps({"landings": [], "zones": [zone]}).encode()


def _grid() -> bytes:
    axis = np.arange(GRID_SIDE) / 240
    heights = np.full((GRID_SIDE, GRID_SIDE), -3000, np.int16)
    grid = xr.DataArray(heights, {"lat": axis - 20, "lon": axis - 140}, name="elevation")
    return bytes(grid.to_netcdf(engine="scipy"))


CASES = [
    Case("CSV, 40 ports", "landings", "read_csv", lambda: write_csv([HEADER, *_study()])),
    Case(
        "Names, 4 ports",
        "landings",
        "read_csv",
        lambda: b"name\nMarseille\nAlgiers\nTunis\nGenoa\n",
    ),
    Case("CSV, 4,000 ports", "landings", "read_csv", lambda: write_csv([HEADER, *_catalogue()])),
    Case(
        "CSV in minutes, 4,000 ports",
        "landings",
        "read_csv",
        lambda: write_csv([HEADER, *_with_minutes(_catalogue())]),
    ),
    Case("Excel, 4,000 ports", "landings", "read_excel", _excel),
    Case("KML, 4,000 ports", "landings", "ElementTree", _kml),
    Case("GeoJSON, 4,000 ports", "landings", "json", _geojson),
    Case("Matrix, 4,950 links", "links", "read_csv", _matrix),
    Case("List, 4,950 links", "links", "read_csv", _link_list),
    Case("Scenario, 9,000 zone vertices", "scenario", "json", _scenario),
    Case("NetCDF, 8 million cells", "seabed", "xarray", _grid),
]


def best_ms(read: Reader, path: Path) -> float:
    """Return the least processor time of a few readings, as a running dashboard pays it."""
    read(path)  # The first reading also pays for imports and data.
    return 1e3 * min(timed(partial(read, path), time.process_time)[0] for _ in range(READINGS))


def compare(cases: list[Case]) -> None:
    print("| file | Landfall, ms | plain parser | its ms |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            path = Path(folder, "file")
            path.write_bytes(case.content())
            ours_ms = best_ms(READERS[case.reader], path)
            plain_ms = best_ms(PLAIN_PARSERS[case.plain_parser], path)
            print(
                f"| {case.title} | {ours_ms:.1f} | `{case.plain_parser}` | {plain_ms:.1f} |",
                flush=True,
            )


def _refuse(data: bytes) -> None:
    try:
        read_landings(data, Dialogue())
    except InputError:
        return
    raise AssertionError("The file was not refused.")


def refusals() -> None:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", b" " * 300_000_000)
    oversized = {
        "70 MB": b"a" * 70_000_000,
        "300 MB packed": packed.getvalue(),
        "a million levels": b"[" * 1_000_000,
        "30 million values": b"[[" + b"0," * 30_000_000 + b"0]]",
        "10 million rows": b"a,1,2\n" * 10_000_000,
        "500,000 places": b"a,1,2\n" * 500_000,
    }
    for name, data in oversized.items():
        seconds, _ = timed(partial(_refuse, data), time.process_time)
        tracemalloc.start()  # It slows the reader, so time and memory take a run each.
        _refuse(data)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"Refusing {name}: {seconds:.2f} s, {peak_mb:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="run the cases with this in the title")
    parser.add_argument("--refusals", action="store_true", help="refuse oversized files instead")
    options = parser.parse_args()
    if options.refusals:
        refusals()
    else:
        compare([case for case in CASES if options.only in case.title])


if __name__ == "__main__":
    main()
