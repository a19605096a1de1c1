"""GeoTIFF grids, through rasterio."""

import contextlib
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.windows import Window

from planner.errors import InputError
from planner.files.parse import projections
from planner.files.parse.grids.raster import Raster, centres, check_size

MAX_BANDS = 100
MAX_BLOCK_CELLS = 500_000_000  # GDAL holds a whole block in memory to give one cell of it.
_COLOURS = (ColorInterp.red, ColorInterp.palette, ColorInterp.alpha)
# GDAL would open the masks, overviews and metadata that lie beside a file, with any driver.
_NO_OTHER_FILES = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
_BLOCK_CACHE_BYTES = 200_000_000


def open_layers(path: Path, stack: contextlib.ExitStack, world_file: str) -> list[Raster]:
    """Return a layer for each band. `world_file` places a plain TIFF, and may be empty."""
    stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_BLOCK_CACHE_BYTES, **_NO_OTHER_FILES))
    # The driver is named, since others would follow references to further files and addresses.
    source = stack.enter_context(rasterio.open(path.resolve(), driver="GTiff"))
    check_size(source.height, source.width)
    block_rows, block_columns = source.block_shapes[0]
    if source.count > MAX_BANDS or block_rows * block_columns * source.count > MAX_BLOCK_CELLS:
        raise InputError(
            "The GeoTIFF grid has too many bands, or too large blocks. Export one band."
        )
    if source.dtypes[0] == "uint8" or source.colorinterp[0] in _COLOURS:
        raise InputError("The GeoTIFF is a picture, not a grid of heights. Export the data itself.")

    transform = source.transform
    if transform.is_identity and world_file:
        transform = rasterio.Affine.from_gdal(*_world_file_edges(world_file))
    if transform.is_identity or transform.b or transform.d:
        raise InputError(
            "The grid has no position on Earth, or is rotated. Export it with north up."
        )
    x = centres(transform.c, transform.a, source.width)
    y = centres(transform.f, transform.e, source.height)
    crs = projections.parse_crs(source.crs.to_wkt(version="WKT2_2019")) if source.crs else None
    return [_band(source, band, x, y, crs) for band in source.indexes]


def _world_file_edges(text: str) -> tuple[float, ...]:
    """Return GDAL's six numbers from a world file's, which place the first cell's centre."""
    x_step, y_shear, x_shear, y_step, x, y = map(float, text.replace(",", ".").split())
    return x - x_step / 2, x_step, x_shear, y - y_step / 2, y_shear, y_step


def _band(source: Any, band: int, x: np.ndarray, y: np.ndarray, crs: pyproj.CRS | None) -> Raster:
    at = band - 1
    no_value = source.nodatavals[at]
    scale = source.scales[at]
    offset = source.offsets[at]
    has_mask = MaskFlags.per_dataset in source.mask_flag_enums[at]

    def read(rows: slice, columns: slice) -> np.ndarray:
        window = Window.from_slices(rows, columns)
        stored = source.read(band, window=window)
        values = stored.astype(np.float32, copy=False)
        if no_value is not None:
            values[stored == no_value] = np.nan
        if has_mask:
            values[source.read_masks(band, window=window) == 0] = np.nan
        if (scale, offset) != (1, 0):
            values = values * np.float32(scale) + np.float32(offset)
        return values

    tags = {key.lower(): value for key, value in source.tags(band).items()}
    return Raster(
        name=source.descriptions[at] or f"Band {band} of {source.count}",
        x=x,
        y=y,
        read=read,
        crs=crs,
        units=source.units[at] or tags.get("units", ""),
        positive=tags.get("positive", "").lower(),
        description=f"{tags.get('standard_name', '')} {tags.get('long_name', '')}",
    )
