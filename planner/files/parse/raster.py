"""Open a user's seabed grid, in any of its publishers' formats, as one lazy array of latitude by longitude."""

import contextlib
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from planner.errors import InputError, quoted
from planner.files.parse import decoding
from planner.units import listing

MAX_UNPACKED_MB = 8000
MAX_CELLS = 4_000_000_000  # GEBCO's whole world has 3.7 billion.
MAX_SIDE = 500_000
MAX_OPENING_S = 5
_TRIAL = """
import faulthandler, sys, netCDF4
faulthandler.dump_traceback_later(float(sys.argv[2]), exit=True)
with netCDF4.Dataset(sys.argv[1]) as file:
    [vars(each) for each in (file, *file.variables.values())]
"""
_HEIGHTS = (
    "elevation",
    "z",
    "altitude",
    "band1",
    "topo",
    "bathymetry",
    "height",
    "depth",
    "elev",
    "rose",
)
_AXES = {"lat": ("lat", "latitude", "y"), "lon": ("lon", "long", "longitude", "x")}


@contextlib.contextmanager
def open_grid(path: Path) -> Iterator[xr.DataArray]:
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        if _head(path).startswith(b"PK\x03\x04"):
            path = _unzipped(path, scratch)
        head = _head(path)
        if head.startswith((b"CDF", b"\x89HDF")):
            # On a damaged classic file the netCDF library asks for gigabytes, and reads a missing end as zeros.
            engine = "scipy" if head.startswith((b"CDF\1", b"CDF\2")) else "netcdf4"
            if engine == "netcdf4":
                _try_opening(path.resolve())
            dataset = xr.open_dataset(
                path.resolve(),
                engine=engine,
                decode_times=False,
                cache=False,
                create_default_indexes=False,
            )
            yield _named_axes(_variable(stack.enter_context(dataset)))
        elif head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
            yield _named_axes(_band(stack.enter_context(_raster(path, "GTiff"))))
        elif re.match(rb"(?i)\W*(ncols|nrows|xll|yll|cellsize)", head.replace(b"\0", b"")):
            yield _named_axes(
                _band(stack.enter_context(_raster(_plain_ascii(path, scratch), "AAIGrid")))
            )
        else:
            raise InputError(
                "The seabed file is not a NetCDF, GeoTIFF or ESRI ASCII grid. Export it as one of those."
            )


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(200)


def _try_opening(path: Path) -> None:
    """Open a file in a process that ends itself in time, since one wrong bit can make the HDF5 library loop forever."""
    command = [sys.executable, "-P", "-c", _TRIAL, str(path), str(MAX_OPENING_S)]
    subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True)


def _unzipped(path: Path, scratch: Path) -> Path:
    with decoding.open_archive(path, MAX_UNPACKED_MB) as archive:
        names = [
            name for name in archive.namelist() if re.search(r"(?i)\.(nc|grd|tiff?|asc)$", name)
        ]
        names = [name for name in names if not re.search(r"(?i)_tid_|__MACOSX", name)]
        if len(names) != 1:
            raise InputError(
                f"The archive holds {len(names)} grids. Unpack it, and choose the one with the heights."
            )
        with archive.open(names[0]) as source, (scratch / "unpacked").open("wb") as copy:
            shutil.copyfileobj(source, copy)
    return scratch / "unpacked"


def _plain_ascii(path: Path, scratch: Path) -> Path:
    """Return a copy that GDAL reads rightly. It takes a missing or misspelt value for 0, so values are checked here."""
    head, header, values = _head(path), {}, 0
    encoding = (
        "utf-8-sig"
        if 0 not in head
        else "utf-16"
        if head[0] > 250
        else "utf-16-le"
        if head[0]
        else "utf-16-be"
    )
    with (
        path.open(encoding=encoding) as source,
        (scratch / "plain").open("w", encoding="ascii") as copy,
    ):
        for number, line in enumerate(source, 1):
            words = line.strip("\x1a").replace(",", ".").replace("−", "-").lower().split()
            if (
                not values
                and len(words) == 2
                and re.fullmatch("[a-z_]+", words[0])
                and words[0] != "nan"
            ):
                header[words[0]] = words[1]
            else:
                try:
                    values += len(np.array(words, np.float32))
                except ValueError:
                    raise InputError(
                        f"Line {number} of the seabed grid holds something other than numbers."
                    ) from None
            copy.write(" ".join(words) + "\n" * bool(words))
    if values != (promised := int(header["ncols"]) * int(header["nrows"])):
        raise InputError(
            f"The seabed grid holds {values:,} values, and its header promises {promised:,}. Export it again."
        )
    if path.with_suffix(".prj").is_file():
        shutil.copy(path.with_suffix(".prj"), scratch / "plain.prj")
    return scratch / "plain"


def _raster(path: Path, driver: str) -> Any:
    import rioxarray

    # The driver is named, since others would follow references to further files and addresses.
    options: dict[str, Any] = {"DATATYPE": "Float64"} if driver == "AAIGrid" else {}
    return rioxarray.open_rasterio(
        path.resolve(), driver=driver, mask_and_scale=True, cache=False, **options
    )


def _band(raster: Any) -> xr.DataArray:
    transform, crs = raster.rio.transform(), raster.rio.crs
    if raster.sizes["band"] > 2 or (raster.encoding.get("rasterio_dtype") == "uint8"):
        raise InputError("The GeoTIFF is a picture, not a grid of heights. Export the data itself.")
    if transform.is_identity or transform.b or transform.d:
        raise InputError(
            "The grid has no position on Earth, or is rotated. Export it in latitude and longitude."
        )
    if crs and not crs.is_geographic:
        raise InputError(
            "The seabed grid is projected, not in degrees. Export it in WGS84 latitude and longitude."
        )
    return raster.isel(band=0, drop=True)


def _variable(dataset: xr.Dataset) -> xr.DataArray:
    if {"x_range", "y_range", "dimension", "z"} <= set(dataset.variables):
        return _flat(dataset)
    grids = {
        str(name).lower(): grid
        for name, grid in dataset.data_vars.items()
        if grid.squeeze().ndim == 2
    }
    known = [name for name in grids if name in _HEIGHTS] or list(grids)
    if len(known) != 1:
        held = (
            f"several grids ({listing(list(map(quoted, known)))})"
            if known
            else "no two-dimensional grid"
        )
        raise InputError(
            f"The NetCDF file holds {held}. Export the heights alone, or name them “elevation”."
        )
    return grids[known[0]].squeeze(drop=True)


def _flat(dataset: xr.Dataset) -> xr.DataArray:
    """Return GMT's old layout: one long row of values, north first."""
    columns, rows = map(int, dataset["dimension"].to_numpy())
    axes = {}
    for name, ends, size in (
        ("lon", dataset["x_range"].to_numpy(), columns),
        ("lat", dataset["y_range"].to_numpy(), rows),
    ):
        half = (ends[1] - ends[0]) / size / 2 * int(dataset["z"].attrs.get("node_offset", 0))
        axes[name] = np.linspace(ends[0] + half, ends[1] - half, size)
    step = max(1, int(np.ceil(np.sqrt(rows * columns / 50e6))))
    values = [
        dataset["z"][row * columns : (row + 1) * columns].to_numpy()[::step].copy()
        for row in range(0, rows, step)
    ]
    coordinates = {"lat": axes["lat"][::-1][::step], "lon": axes["lon"][::step]}
    return xr.DataArray(
        np.array(values), coordinates, ("lat", "lon"), name="z", attrs=dataset["z"].attrs
    )


def _named_axes(grid: xr.DataArray) -> xr.DataArray:
    if grid.size > MAX_CELLS or max(grid.shape) > MAX_SIDE:
        raise InputError(
            f"The seabed grid has over {MAX_CELLS:,} cells, or {MAX_SIDE:,} on a side. Export a smaller area."
        )
    names = {}
    for dimension in grid.dims:
        for axis, spellings in _AXES.items():
            units = str(grid[dimension].attrs.get("units", "")).lower()
            compass = "north" if axis == "lat" else "east"
            if dimension in grid.coords and (
                str(dimension).lower() in spellings or units.endswith(compass)
            ):
                names[dimension] = axis
    if sorted(names.values()) != ["lat", "lon"]:
        raise InputError(
            "The seabed grid has no latitude and longitude axes. Export it on an even grid in degrees."
        )
    return grid.rename({old: new for old, new in names.items() if old != new}).transpose(
        "lat", "lon"
    )
