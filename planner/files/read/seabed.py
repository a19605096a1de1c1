"""Make a user's grid into a seabed: no larger than the work needs, in metres above sea level, with its coast."""

import io
import json
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy import ndimage

from planner.earth import coast
from planner.earth.grid import Grid, world
from planner.earth.seabed import Seabed
from planner.earth.sphere import bounds
from planner.errors import InputError, quoted
from planner.support.job_control import JobControl

MAX_UPLOAD_MB = 500
MAX_CELLS = 9_000_000
MAX_COAST_CELLS = 30_000_000  # of the built-in coast, under a grid that is to replace it
_METRES = {
    "m": 1,
    "meter": 1,
    "metre": 1,
    "": 1,
    "unspecified": 1,
    "km": 1000,
    "ft": 0.3048,
    "feet": 0.3048,
    "foot": 0.3048,
}


def read_seabed(path: Path, around: list[tuple[float, float]], name: str = "") -> Seabed:
    """Read a grid. If it is large, keep the part around these positions, and coarsen that if need be."""
    from planner.files.parse.raster import (
        open_grid,
    )  # xarray is slow to load, and most scenarios have no grid.

    notes: list[str] = []
    try:
        with warnings.catch_warnings(action="ignore"), open_grid(path) as array:
            grid, coarsened = _load(array, around, notes)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{quoted(path, 200)} cannot be found. Check the file's name.") from None
    except Exception:
        raise InputError(
            "The seabed grid is damaged or cut short. Download or export it again."
        ) from None
    west, south, east, north = grid.extent
    sea = _fill_and_find_sea(grid, notes)
    too_wide = (east - west) * (north - south) * coast.CELLS_PER_DEGREE**2 > MAX_COAST_CELLS
    if too_wide or (coarsened and grid.lat_step * coast.CELLS_PER_DEGREE > 1.01):
        notes.append(
            "Over so wide an area the grid gives the depth, and the built-in coast still stands."
        )
        return Seabed(name or path.name, grid, None, tuple(notes))
    return Seabed(name or path.name, grid, sea, tuple(notes))


def read_upload(
    data: bytes, name: str, around: list[tuple[float, float]], control: JobControl
) -> Seabed:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "upload")).write_bytes(data)
        return read_seabed(path, around, "".join(filter(str.isprintable, name))[:200])


def _load(array: Any, around: list[tuple[float, float]], notes: list[str]) -> tuple[Grid, bool]:
    lat, lon = (
        array["lat"].to_numpy().astype(float),
        np.unwrap(array["lon"].to_numpy().astype(float), period=360),
    )
    if min(len(lat), len(lon)) < 2:
        raise InputError("The seabed grid is less than two cells wide. Export a larger area.")
    if not (abs(lat).max() <= 90.01 and abs(array["lon"].to_numpy()).max() <= 361):
        raise InputError(
            "The seabed grid is projected, not in degrees. Export it in WGS84 latitude and longitude."
        )
    for axis in (lat, lon):
        if not abs(axis - np.linspace(axis[0], axis[-1], len(axis))).max() < 0.5 * abs(
            axis[-1] - axis[0]
        ) / len(axis):
            raise InputError(
                "The seabed grid's rows or columns are unevenly spaced. Export it on an even grid."
            )
    lat, lon = (np.linspace(axis[0], axis[-1], len(axis)) for axis in (lat, lon))
    rows, columns = np.argsort(lat), np.argsort(lon)
    if array.size > MAX_CELLS and around:
        rows, columns = _window(lat, lon, rows, columns, around, notes)
    step = int(np.ceil(np.sqrt(len(rows) * len(columns) / MAX_CELLS)))
    if step > 1:
        notes.append(f"The grid is large, so one cell in {step} is used each way.")
    rows, columns = rows[::step], columns[::step]
    runs = np.split(columns, np.flatnonzero(abs(np.diff(columns)) > step) + 1)
    heights = np.hstack([_block(array, rows, run, step) for run in runs])
    steps = step * abs(lon[1] - lon[0]), step * abs(lat[1] - lat[0])
    west = (lon[columns[0]] + 180) % 360 - 180
    return Grid(
        _in_metres(heights, array, notes), float(west), float(lat[rows[0]]), *map(float, steps)
    ), step > 1


def _window(
    lat: np.ndarray,
    lon: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    around: list[tuple[float, float]],
    notes: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    west, south, east, north = bounds(np.array(around))
    margin = max(0.3 * max(east - west, north - south), 500 * abs(lat[1] - lat[0]))
    offset = (lon - west + margin) % 360
    near_rows, near = (
        rows[abs(lat[rows] - (south + north) / 2) <= (north - south) / 2 + margin],
        offset <= east - west + 2 * margin,
    )
    near_columns = np.flatnonzero(near)[np.unique(offset[near].round(9), return_index=True)[1]]
    if min(len(near_rows), len(near_columns)) < 2:
        return rows, columns
    if np.diff(offset[near_columns]).max() > 1.5 * abs(
        lon[1] - lon[0]
    ):  # The window would leave the grid and come back.
        near_columns = columns
    if len(near_rows) * len(near_columns) < len(rows) * len(columns):
        notes.append("The grid is large, so only the part around the present landings is used.")
    return near_rows, near_columns


def _block(array: Any, rows: np.ndarray, columns: np.ndarray, step: int) -> np.ndarray:
    """Read evenly spaced rows and columns a strip at a time, since a strided read is slow or loads everything."""
    across, ordered = slice(columns.min(), columns.max() + 1), np.sort(rows)
    tall = max(1, 8_000_000 // ((across.stop - across.start) * step))
    strips = [
        array[strip[0] : strip[-1] + 1, across].to_numpy()[::step, ::step].astype(np.float32)
        for strip in (ordered[first : first + tall] for first in range(0, len(rows), tall))
    ]
    return np.vstack(strips)[
        :: 1 if rows[0] <= rows[-1] else -1, :: 1 if columns[0] <= columns[-1] else -1
    ]


def _in_metres(heights: np.ndarray, array: Any, notes: list[str]) -> np.ndarray:
    units = str(array.attrs.get("units", "")).lower().split(" ")[0].removesuffix("s")
    if units not in _METRES:
        raise InputError(
            f"The grid's values are in {quoted(array.attrs['units'])}. Export heights in metres."
        )
    heights = (
        np.where(heights == -9999, np.nan, heights)
        if not (abs(heights + 9999) < 500)[heights != -9999].any()
        else heights
    )
    heights = np.ascontiguousarray(heights * np.float32(_METRES[units]))
    heights[~(abs(heights) < 12_000)] = np.nan
    below, above = int((heights < 0).sum()), int((heights > 0).sum())
    called_depth = "depth" in f"{array.name} {array.attrs.get('standard_name')}".lower()
    if str(array.attrs.get("positive")).lower() == "down" or (called_depth and above > below):
        notes.append("The grid gives depth, counted downward.")
        heights, below = -heights, above
    if not below:
        raise InputError(
            "The grid has no value below sea level: it is all land, or gives depths as positive numbers without saying "
            "so. Export heights that are negative at sea."
        )
    return heights


def _fill_and_find_sea(grid: Grid, notes: list[str]) -> np.ndarray:
    """Fill the grid's gaps in place, and return which cells are sea. Hollows that no sea reaches are land."""
    heights, (rows, columns) = grid.height_m, grid.height_m.shape
    lon, lat = (
        grid.lon0 + grid.lon_step * np.arange(columns)[None],
        grid.lat0 + grid.lat_step * np.arange(rows)[:, None],
    )
    ocean, gaps, wet = coast.is_ocean(lon, lat), np.isnan(heights), heights < 0
    if gaps.any():
        # A grid with no heights for land marks land by its gaps. Only gaps well out to sea are then unsurveyed water.
        has_land = (heights > 20).sum() > 0.01 * heights.size
        reach = max(1, round(4 / coast.CELLS_PER_DEGREE / grid.lat_step))
        unsurveyed = gaps & (ocean if has_land else _open_gaps(gaps, ocean, reach))
        wet |= unsurveyed
        nearest = ndimage.distance_transform_edt(gaps, return_indices=True)
        beside = nearest[0][unsurveyed] <= 3
        at = np.nonzero(unsurveyed)
        built_in = world().height_at(lon[0, at[1]], lat[at[0], 0])
        heights[unsurveyed] = np.minimum(
            np.where(beside, heights[nearest[1][0][at], nearest[1][1][at]], built_in), 0
        )
        heights[gaps & ~unsurveyed] = 0
        notes.append(
            "Cells with no value count as land, except out at sea, where the built-in depth fills them."
        )
    label, _ = ndimage.label(wet)
    sizes, rim = np.bincount(label.ravel()), np.ones(heights.shape, bool)
    rim[1:-1, 1:-1] = False
    kept = sizes >= 0.02 * wet.sum()
    kept[label[rim & ocean]] = True
    kept[0] = False
    return kept[label]


def _open_gaps(gaps: np.ndarray, ocean: np.ndarray, reach: int) -> np.ndarray:
    """Return the gaps that the built-in coast puts at sea, apart from the fringes of land and of small islands."""
    offshore = ndimage.minimum_filter(ocean, 2 * reach + 1, mode="nearest")
    core = ndimage.minimum_filter(gaps & offshore, reach + 1, mode="nearest")
    return ocean & ndimage.maximum_filter(core, 4 * reach + 1)


def pack_seabed(seabed: Seabed) -> bytes:
    grid, file = seabed.grid, io.BytesIO()
    facts = json.dumps(
        [seabed.name, seabed.notes, grid.lon0, grid.lat0, grid.lon_step, grid.lat_step]
    )
    np.savez(
        file,
        facts=facts,
        heights=grid.height_m,
        sea=np.zeros(0, bool) if seabed.sea is None else seabed.sea,
    )
    return file.getvalue()


def unpack_seabed(packed: bytes) -> Seabed:
    with np.load(io.BytesIO(packed)) as saved:
        (name, notes, *frame), sea = json.loads(str(saved["facts"])), saved["sea"]
        return Seabed(name, Grid(saved["heights"], *frame), sea if sea.size else None, tuple(notes))
