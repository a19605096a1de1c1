"""NetCDF grids: CF's layout, and GMT's old flat one."""

import contextlib
import mmap
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pyproj
import xarray as xr

from planner.errors import InputError
from planner.files.parse import projections
from planner.files.parse.grids import hdf5_process
from planner.files.parse.grids.raster import Raster, centres, check_size, evenly_spaced
from planner.files.parse.questions import Dialogue

MAX_OPENING_S = 5
_CLASSIC_MAGIC = (b"CDF\1", b"CDF\2")
_X_NAMES = ("lon", "long", "longitude", "x", "easting", "projection_x_coordinate")
_Y_NAMES = ("lat", "latitude", "y", "northing", "projection_y_coordinate")
_AXIS_METRES = {"m": 1, "metre": 1, "meter": 1, "km": 1000, "kilometre": 1000, "kilometer": 1000}
_FLAT_VARIABLES = {"x_range", "y_range", "dimension", "z"}
_CRS_TEXT_KEYS = ("crs_wkt", "spatial_ref", "esri_pe_string", "epsg_code", "proj4", "proj4text")


def open_layers(path: Path, stack: contextlib.ExitStack, dialogue: Dialogue) -> list[Raster]:
    """Return every variable that is a grid on the Earth. The file stays open with the stack."""
    dataset = _open(path.resolve(), stack)
    if set(dataset.variables) >= _FLAT_VARIABLES:
        return [_flat_layer(dataset)]
    grids = [grid.squeeze(drop=True) for grid in dataset.data_vars.values()]
    grids = [grid for grid in grids if grid.ndim == 2 and grid.dtype.kind in "iuf"]
    if not grids:
        raise InputError("The NetCDF file holds no two-dimensional grid. Export the heights alone.")
    layers = [layer for grid in grids if (layer := _layer(dataset, grid, dialogue))]
    if not layers:
        raise InputError(
            "The seabed grid has no latitude and longitude axes, nor x and y. "
            "Export it on an even grid."
        )
    return layers


def _open(path: Path, stack: contextlib.ExitStack) -> xr.Dataset:
    with path.open("rb") as file:
        classic = file.read(4) in _CLASSIC_MAGIC
    options: dict[str, Any] = {
        "decode_times": False,
        "decode_timedelta": False,
        "cache": False,
        "create_default_indexes": False,
    }
    if classic:
        # On a damaged classic file the netCDF library asks for gigabytes, and reads a missing end
        # as zeros.
        return stack.enter_context(xr.open_dataset(path, engine="scipy", **options))
    _try_opening(path)
    if str(path).isascii():
        opened = netCDF4.Dataset(path)
    else:
        # On Windows the library cannot open a path such as C:\Users\José, but it can read memory.
        with path.open("rb") as file:
            image = stack.enter_context(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        opened = netCDF4.Dataset("grid", memory=image)
    store = xr.backends.NetCDF4DataStore(opened)
    stack.callback(store.close)
    return xr.open_dataset(store, **options)


def _try_opening(path: Path) -> None:
    """Raise unless a file opens in time, and holds all its values itself."""
    command = [sys.executable, "-P", hdf5_process.__file__, str(path), str(MAX_OPENING_S)]
    trial = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if trial.returncode == hdf5_process.REFERS_ELSEWHERE:
        raise InputError(
            "The NetCDF file refers to other files for its values, and those are not read. "
            "Save it as one file, as nccopy does."
        )
    trial.check_returncode()


def _layer(dataset: xr.Dataset, grid: xr.DataArray, dialogue: Dialogue) -> Raster | None:
    x_axis = _axis(dataset, grid, _X_NAMES, "east")
    y_axis = _axis(dataset, grid, _Y_NAMES, "north")
    if x_axis is None or y_axis is None or x_axis.dims == y_axis.dims:
        return None
    check_size(y_axis.size, x_axis.size)
    crs = _crs(dataset, grid, dialogue)
    x = _positions(x_axis, crs)
    y = _positions(y_axis, crs)
    if not (crs and crs.is_projected) and abs(x).max() <= 361:
        x = np.unwrap(x, period=360)
    x_first = grid.dims[0] == x_axis.dims[0]

    def read(rows: slice, columns: slice) -> np.ndarray:
        if x_first:
            return _valid_values(grid[columns, rows]).T
        return _valid_values(grid[rows, columns])

    return Raster(
        name=str(grid.name),
        x=evenly_spaced(x),
        y=evenly_spaced(y),
        read=read,
        crs=crs,
        **_meaning(grid.attrs),
    )


def _meaning(attributes: Mapping[str, Any]) -> dict[str, Any]:
    names = (str(attributes.get(key, "")) for key in ("standard_name", "long_name"))
    return {
        "units": str(attributes.get("units", "")),
        "positive": str(attributes.get("positive", "")).strip().lower(),
        "description": " ".join(names),
    }


def _axis(
    dataset: xr.Dataset, grid: xr.DataArray, names: tuple[str, ...], compass: str
) -> xr.Variable | None:
    """Return the variable along one of a grid's dimensions that has one of these names."""
    for name, variable in dataset.variables.items():
        if variable.ndim != 1 or variable.dims[0] not in grid.dims:
            continue
        named = {str(name).lower(), str(variable.attrs.get("standard_name"))}.intersection(names)
        if named or str(variable.attrs.get("units")).lower().endswith(compass):
            return variable
    return None


def _positions(axis: xr.Variable, crs: pyproj.CRS | None) -> np.ndarray:
    """Return an axis in its system's unit. Polar grids often count kilometres in one of metres."""
    positions = axis.to_numpy().astype(float)
    metres = _AXIS_METRES.get(str(axis.attrs.get("units")).lower().removesuffix("s"))
    if metres and crs and crs.is_projected:
        return positions * metres / crs.axis_info[0].unit_conversion_factor
    if metres and metres != 1:
        return positions * metres
    return positions


def _crs(dataset: xr.Dataset, grid: xr.DataArray, dialogue: Dialogue) -> pyproj.CRS | None:
    mapping_name = grid.attrs.get("grid_mapping") or grid.encoding.get("grid_mapping")
    names = [name for name in (mapping_name, "crs", "spatial_ref") if name in dataset.variables]
    mapping = dataset.variables[names[0]].attrs if names else {}
    for attributes in (mapping, grid.attrs, dataset.attrs):
        for key in _CRS_TEXT_KEYS:
            if crs := projections.parse_crs(str(attributes.get(key, ""))):
                return crs
    if mapping.get("grid_mapping_name", "latitude_longitude") == "latitude_longitude":
        return None
    parameters = {key: value for key, value in mapping.items() if key not in _CRS_TEXT_KEYS}
    try:
        return pyproj.CRS(pyproj.CRS.from_cf(parameters).to_wkt())  # A subclass lacks to_2d.
    except (KeyError, pyproj.exceptions.CRSError):
        return projections.ask_crs("The grid's projection is not fully stated.", dialogue)


def _valid_values(block: xr.DataArray) -> np.ndarray:
    """Return values with NaN outside the valid range, which xarray does not heed."""
    values = block.to_numpy().astype(np.float32)
    attributes = block.attrs
    if attributes.keys().isdisjoint(("valid_range", "valid_min", "valid_max")):
        return values
    ends = [attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)]
    stated = np.asarray(attributes.get("valid_range", ends))
    if stated.shape != (2,) or stated.dtype.kind not in "iuf":
        return values

    # CF states the range as the values are stored. A range in floats, over packed integers, can
    # only be meant as they are unpacked.
    scale = block.encoding.get("scale_factor", 1)
    stored_kind = np.dtype(block.encoding.get("dtype", "f4")).kind
    given = [attributes[key] for key in attributes if str(key).startswith("valid_")]
    slack = 0.0
    if stored_kind == "f" or np.asarray(given[0]).dtype.kind != "f":
        stated = stated.astype(float) * scale + block.encoding.get("add_offset", 0)
        slack = 0 if stored_kind == "f" else abs(scale) / 2  # for the rounding of unpacked values
    low, high = np.sort(stated).astype(np.float32)
    values[(values < low - slack) | (values > high + slack)] = np.nan
    return values


def _flat_layer(dataset: xr.Dataset) -> Raster:
    """Return GMT's old layout: one long row of values, north first."""
    values = dataset["z"]
    width, height = map(int, dataset["dimension"].to_numpy())
    check_size(height, width)
    if values.size != width * height:
        raise ValueError("the grid holds another number of values than it promises")

    def axis(name: str, cells: int) -> np.ndarray:
        first, last = dataset[name].to_numpy().astype(float)
        if int(values.attrs.get("node_offset", 0)):  # The range is then that of the cells' edges.
            return centres(first, (last - first) / cells, cells)
        return evenly_spaced(np.linspace(first, last, cells))

    def read(rows: slice, columns: slice) -> np.ndarray:
        starts = range(rows.start * width, rows.stop * width, width)
        return np.array(
            [_valid_values(values[at + columns.start : at + columns.stop]) for at in starts]
        )

    meaning = _meaning(values.attrs)
    if "z_range" in dataset.variables and not meaning["units"]:
        # GMT fills this with a placeholder unless it is told a unit.
        stated = str(dataset["z_range"].attrs.get("units", ""))
        meaning["units"] = "" if stated.lower() in ("z", "user_z_unit") else stated
    return Raster("z", axis("x_range", width), axis("y_range", height)[::-1], read, **meaning)
