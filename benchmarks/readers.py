"""How the readers' time and memory grow from a large file to one ten times larger, and how fast they refuse."""

import io
import json
import tempfile
import tracemalloc
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import xarray as xr

from benchmarks.measuring import timed
from planner.errors import InputError
from planner.files.parse.decoding import Dialogue
from planner.files.parse.sheets import write_csv
from planner.files.read.landings import read_landings
from planner.files.read.pairs import read_links
from planner.files.read.seabed import read_seabed
from planner.files.scenarios import read_scenario
from planner.scenario.model import Scenario

Reading = Callable[[], Any]


def _ports(count: int) -> list[list[Any]]:
    points = np.random.default_rng(0).uniform((-60, -180), (60, 180), (count, 2)).round(5).tolist()
    return [
        ["name", "lat", "lon"],
        *([f"Port {number}", *point] for number, point in enumerate(points)),
    ]


def _landings(data: bytes) -> Reading:
    return lambda: read_landings(data, Dialogue())


def _excel(scale: int) -> Reading:
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in _ports(4000 * scale):
        sheet.append(row)
    book.save(file)
    return _landings(file.getvalue())


def _kml(scale: int) -> Reading:
    mark = (
        "<Placemark><name>{0}</name><Point><coordinates>{2},{1}</coordinates></Point></Placemark>"
    )
    return _landings(
        f"<kml>{''.join(mark.format(*row) for row in _ports(4000 * scale)[1:])}</kml>".encode()
    )


def _matrix(scale: int) -> Reading:
    names = [f"P{number}" for number in range(round(100 * scale**0.5))]
    data = write_csv([["km", *names], *([name, *[500] * len(names)] for name in names)])
    return lambda: read_links(data, Scenario(landings=()), Dialogue())


def _zone(scale: int) -> Reading:
    turn = np.linspace(0, 2 * np.pi, 9000 * scale)
    geometry = {
        "type": "Polygon",
        "coordinates": [np.column_stack([np.cos(turn), np.sin(turn)]).tolist()],
    }
    data = json.dumps(
        {"landings": [], "zones": [{"name": "Zone", "closed": True, "geometry": geometry}]}
    ).encode()
    return lambda: read_scenario(data)


def _grid(scale: int, folder: str) -> Reading:
    axis, path = np.arange(round(2800 * scale**0.5)) / 240, Path(folder, f"{scale}.nc")
    xr.DataArray(
        np.full((len(axis),) * 2, -3000, np.int16),
        {"lat": axis - 20, "lon": axis - 140},
        name="elevation",
    ).to_netcdf(path)
    return lambda: read_seabed(path, [(-139, -19), (-132, -12)])


def _cost(read: Reading) -> tuple[float, float]:
    seconds = timed(read)[0]
    tracemalloc.start()
    read()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return seconds, peak_mb


def _refusal(data: bytes) -> Reading:
    def read() -> None:
        try:
            read_landings(data, Dialogue())
        except InputError:
            return
        raise AssertionError("The file was not refused.")

    return read


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        makers: dict[str, Callable[[int], Reading]] = {
            "CSV, 4,000 ports": lambda scale: _landings(write_csv(_ports(4000 * scale))),
            "Excel, 4,000 ports": _excel,
            "KML, 4,000 ports": _kml,
            "Matrix, 5,000 links": _matrix,
            "Scenario, 9,000 zone vertices": _zone,
            "NetCDF, 8 million cells": lambda scale: _grid(scale, folder),
        }
        for name, make in makers.items():
            make(1)()
            (seconds, peak_mb), (more_s, more_mb) = _cost(make(1)), _cost(make(10))
            print(
                f"{name}: {seconds:.2f} s, {peak_mb:.0f} MB; "
                f"ten times that takes {more_s / seconds:.1f} and {more_mb / peak_mb:.1f} times"
            )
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
        print("Refusing {}: {:.2f} s, {:.0f} MB".format(name, *_cost(_refusal(data))))


if __name__ == "__main__":
    main()
