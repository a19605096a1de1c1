"""ESRI ASCII grids. GDAL is not used, since it takes a missing or misspelt value for 0."""

import re
from pathlib import Path
from typing import BinaryIO

import numpy as np

from planner.errors import InputError
from planner.files.parse.grids.raster import Raster, centres, check_size

OPENING = re.compile(rb"(?i)\W*(ncols|nrows|xll|yll|cellsize)")
_VALUE_BYTES = np.dtype(np.float32).itemsize
_MAX_LINE_LETTERS = 64_000_000


def open_layer(path: Path, encoding: str, scratch: BinaryIO) -> Raster:
    """Read the text once, into a scratch file of numbers from which blocks can be taken."""
    header = _copy_values(path, encoding, scratch)
    width = int(header["ncols"])
    height = int(header["nrows"])
    check_size(height, width)
    held = scratch.tell() // _VALUE_BYTES
    if held != width * height:
        raise InputError(
            f"The seabed grid holds {held:,} values, and its header promises {width * height:,}. "
            "Export it again."
        )
    with np.errstate(over="ignore"):
        no_value = np.float32(header.get("nodata_value", np.nan))

    def read(rows: slice, columns: slice) -> np.ndarray:
        values = np.empty((rows.stop - rows.start, columns.stop - columns.start), np.float32)
        for at, row in enumerate(range(rows.start, rows.stop)):
            scratch.seek((row * width + columns.start) * _VALUE_BYTES)
            values[at] = np.frombuffer(scratch.read(values[at].nbytes), np.float32)
        values[values == no_value] = np.nan
        return values

    return Raster("values", _axis(header, "x", width), _axis(header, "y", height)[::-1], read)


def _copy_values(path: Path, encoding: str, scratch: BinaryIO) -> dict[str, float]:
    """Write the values to the scratch file, and return the header."""
    header: dict[str, float] = {}
    with path.open(encoding=encoding) as source:
        lines = iter(lambda: source.readline(_MAX_LINE_LETTERS), "")
        for number, line in enumerate(lines, 1):
            words = line.strip("\x1a").replace(",", ".").replace("−", "-").lower().split()
            try:
                if not scratch.tell() and _is_header_line(words):
                    header[words[0]] = float(words[1])
                else:
                    scratch.write(np.array(words, np.float32).tobytes())
            except ValueError:
                raise InputError(
                    f"Line {number} of the seabed grid holds something other than numbers."
                ) from None
    return header


def _is_header_line(words: list[str]) -> bool:
    return len(words) == 2 and words[0] != "nan" and bool(re.fullmatch("[a-z_]+", words[0]))


def _axis(header: dict[str, float], name: str, cells: int) -> np.ndarray:
    """Return the centres along "x" or "y", from the lower left."""
    step = header.get(f"d{name}") or header["cellsize"]
    if f"{name}llcorner" in header:
        return centres(header[f"{name}llcorner"], step, cells)
    return centres(header[f"{name}llcenter"] - step / 2, step, cells)
