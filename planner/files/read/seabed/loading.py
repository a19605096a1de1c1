"""Load the part of a raster that a study needs: cut first, then averaged, then put in degrees."""

import math
from typing import NamedTuple

import numpy as np
import pyproj

from planner.earth.grid import Grid
from planner.earth.seabed import KM_PER_DEGREE
from planner.earth.sphere import bounds
from planner.errors import InputError, quoted
from planner.files.parse import projections
from planner.files.parse.grids.raster import Box, Raster
from planner.files.parse.questions import Dialogue

MAX_CELLS = 9_000_000
STRIP_CELLS = 4_000_000  # read at a time, since a strided read is slow or loads everything
# Room for routes to stray round the landings: a share of their spread, and at least some cells.
MARGIN_SHARE = 0.3
MARGIN_CELLS = 500
# Values that files use for "none" without saying so. Each could also be a true height or depth,
# and is taken as one if any other value comes this near it.
_MARKERS = (-9999, 9999, -32767, -32768, 32767)
_MARKER_CLEARANCE = 500
_NEGLIGIBLE_SHIFT = 0.25  # of a cell: a datum that moves the grid by less is not worth resampling


class Loaded(NamedTuple):
    grid: Grid  # with the file's own values, and NaN for none
    outside: np.ndarray | None  # the cells that the file does not reach, if there are any
    coarsened: bool


class _RasterValues(NamedTuple):
    """Values on rising axes, in the raster's own coordinates."""

    values: np.ndarray
    x0: float  # the centre of the first cell
    y0: float
    x_step: float
    y_step: float

    @property
    def box(self) -> Box:
        rows, columns = self.values.shape
        left = self.x0 - self.x_step / 2
        bottom = self.y0 - self.y_step / 2
        return Box(left, bottom, left + columns * self.x_step, bottom + rows * self.y_step)


def load(
    raster: Raster, around: list[tuple[float, float]], largest: float, dialogue: Dialogue
) -> Loaded:
    """Return at most about MAX_CELLS cells. Values beyond `largest` either way count as none."""
    rows = np.argsort(raster.y)
    columns = np.argsort(raster.x)
    whole = len(rows) * len(columns)
    if whole > MAX_CELLS and around:
        rows, columns = _window(raster, rows, columns, np.array(around))
        if len(rows) * len(columns) < whole:
            dialogue.note(
                "The grid is large, so only the part around the present landings is used."
            )
    step = math.ceil(math.sqrt(len(rows) * len(columns) / MAX_CELLS))
    if step > 1:
        dialogue.note(f"The grid is large, so its cells were averaged {step} by {step}.")

    cells = _read_cells(raster, rows, columns, step, largest)
    outside = _between_tiles(raster, cells)
    if raster.crs and _needs_warping(raster.crs, cells):
        dialogue.note(projections.conversion_note(raster.crs))
        cells, outside = _warped(cells, outside, raster.crs)
    if outside is not None and not outside.any():
        outside = None
    west = (cells.x0 + 180) % 360 - 180
    return Loaded(Grid(cells.values, west, cells.y0, cells.x_step, cells.y_step), outside, step > 1)


def blank_out_markers(values: np.ndarray, largest: float) -> None:
    """Put NaN in place of what cannot be a height, so that no average takes it in."""
    lowest = np.fmin.reduce(values, axis=None)
    highest = np.fmax.reduce(values, axis=None)
    if max(-lowest, highest) >= largest:
        values[abs(values) >= largest] = np.nan
    for marker in _MARKERS:
        if lowest <= marker <= highest and (marked := values == marker).any():
            near = abs(values - marker) < _MARKER_CLEARANCE
            if near.sum() == marked.sum():
                values[marked] = np.nan


def _is_projected(raster: Raster) -> bool:
    return raster.crs is not None and raster.crs.is_projected


def _window(
    raster: Raster, rows: np.ndarray, columns: np.ndarray, landings: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows and columns round the landings, or all if the grid lies elsewhere."""
    west, south, east, north = _box_of(landings, raster)
    margin = max(MARGIN_SHARE * max(east - west, north - south), MARGIN_CELLS * raster.y_step)
    y = raster.y[rows]
    near_rows = rows[(y >= south - margin) & (y <= north + margin)]

    eastward = raster.x - (west - margin)
    if not _is_projected(raster):
        eastward %= 360
    near = np.flatnonzero((eastward >= 0) & (eastward <= east - west + 2 * margin))
    # This puts them in order, and drops the last column of a world grid that repeats its first.
    _, in_order = np.unique(eastward[near].round(9), return_index=True)
    near_columns = near[in_order]
    if min(len(near_rows), len(near_columns)) < 2:
        return rows, columns
    if np.diff(eastward[near_columns]).max() > 1.5 * raster.x_step:
        return near_rows, columns  # The window would leave the grid and come back.
    return near_rows, near_columns


def _box_of(landings: np.ndarray, raster: Raster) -> Box:
    """Return the box round the landings, in the raster's coordinates."""
    if raster.crs is None or not raster.crs.is_projected:
        return Box(*bounds(landings))
    lon, lat = landings.T.copy()
    x, y = projections.transformer(raster.crs).transform(lon, lat, direction="INVERSE")
    mapped = np.isfinite(x) & np.isfinite(y)
    if not mapped.any():
        return raster.box
    return Box(x[mapped].min(), y[mapped].min(), x[mapped].max(), y[mapped].max())


def _read_cells(
    raster: Raster, rows: np.ndarray, columns: np.ndarray, step: int, largest: float
) -> _RasterValues:
    """Read rows and columns, given south to north and west to east, as means of `step` a side."""
    rows = rows[: len(rows) // step * step]
    columns = columns[: len(columns) // step * step]
    # A window over the seam of a world grid has two runs of columns.
    runs = np.split(columns, np.flatnonzero(abs(np.diff(columns)) > 1) + 1)
    strip_rows = step * max(1, STRIP_CELLS // (len(columns) * step))
    values = np.empty((len(rows) // step, len(columns) // step), np.float32)
    if min(values.shape) < 2:
        raise InputError("The seabed grid is too long and narrow. Export a smaller area.")
    for first in range(0, len(rows), strip_rows):
        blocks = [_read_block(raster, rows[first : first + strip_rows], run) for run in runs]
        strip = np.hstack(blocks) if len(blocks) > 1 else blocks[0]
        blank_out_markers(strip, largest)
        values[first // step : (first + strip_rows) // step] = _block_means(strip, step)

    to_middle = (step - 1) / 2
    return _RasterValues(
        values=values,
        x0=float(raster.x[columns[0]] + to_middle * raster.x_step),
        y0=float(raster.y[rows[0]] + to_middle * raster.y_step),
        x_step=step * raster.x_step,
        y_step=step * raster.y_step,
    )


def _read_block(raster: Raster, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Read runs of neighbouring rows and columns, each of which may count down."""
    block = raster.read(*(slice(int(run.min()), int(run.max()) + 1) for run in (rows, columns)))
    if rows[0] > rows[-1]:
        block = block[::-1]
    if columns[0] > columns[-1]:
        block = block[:, ::-1]
    return block


def _block_means(strip: np.ndarray, step: int) -> np.ndarray:
    """Return the mean of each square of cells, or NaN if most of them have no value."""
    if step == 1:
        return strip
    sums = _block_sums(strip, step)
    if not np.isnan(sums).any():
        return sums / step**2
    known = ~np.isnan(strip)
    counts = _block_sums(known.astype(np.float32), step)
    sums = _block_sums(np.where(known, strip, 0), step)
    return np.where(2 * counts >= step**2, sums / np.maximum(counts, 1), np.nan)


def _block_sums(strip: np.ndarray, step: int) -> np.ndarray:
    # Adding strided slices is several times faster than summing over a short last axis.
    down = strip.reshape(len(strip) // step, step, -1).sum(axis=1)
    sums = down[:, ::step].copy()
    for offset in range(1, step):
        sums += down[:, offset::step]
    return sums


def _between_tiles(raster: Raster, cells: _RasterValues) -> np.ndarray | None:
    if not raster.tiles:
        return None
    rows, columns = cells.values.shape
    x = cells.x0 + cells.x_step * np.arange(columns)
    y = cells.y0 + cells.y_step * np.arange(rows)
    outside = np.isnan(cells.values)
    for tile in raster.tiles:
        eastward = x - tile.left if _is_projected(raster) else (x - tile.left) % 360
        across = (eastward >= 0) & (eastward <= tile.right - tile.left)
        outside[np.ix_((y >= tile.bottom) & (y <= tile.top), across)] = False
    return outside


def _needs_warping(crs: pyproj.CRS, cells: _RasterValues) -> bool:
    if crs.is_projected:
        return True
    if projections.is_plain_degrees(crs):
        return False
    left, bottom, right, top = cells.box
    x = (left + right) / 2
    y = (bottom + top) / 2
    lon, lat = projections.to_degrees(crs, x, y)
    shift = max(abs((lon - x + 180) % 360 - 180) / cells.x_step, abs(lat - y) / cells.y_step)
    return bool(shift > _NEGLIGIBLE_SHIFT)


def _warped(
    cells: _RasterValues, outside: np.ndarray | None, crs: pyproj.CRS
) -> tuple[_RasterValues, np.ndarray]:
    """Resample cells to WGS84 degrees. Also return the new cells that the old ones do not reach."""
    from rasterio import Affine, warp

    target = _target_cells(cells, crs)

    def resample(values: np.ndarray, method: warp.Resampling) -> np.ndarray:
        result = np.full(target.values.shape, np.nan, np.float32)
        warp.reproject(
            values,
            result,
            src_transform=Affine(
                cells.x_step, 0, cells.box.left, 0, cells.y_step, cells.box.bottom
            ),
            src_crs=crs.to_2d().to_wkt(),
            src_nodata=np.nan,
            dst_transform=Affine(
                target.x_step, 0, target.box.left, 0, target.y_step, target.box.bottom
            ),
            dst_crs="EPSG:4326",
            dst_nodata=np.nan,
            resampling=method,
        )
        return result

    reached = np.ones_like(cells.values)
    if outside is not None:
        reached[outside] = np.nan
    values = resample(cells.values, warp.Resampling.bilinear)
    beyond = np.isnan(resample(reached, warp.Resampling.nearest)) & np.isnan(values)
    return target._replace(values=values), beyond


def _target_cells(cells: _RasterValues, crs: pyproj.CRS) -> _RasterValues:
    """Return empty cells in degrees that cover the given ones, and are about as fine."""
    west, south, east, north = projections.transformer(crs).transform_bounds(*cells.box)
    if not (np.isfinite([west, south, east, north]).all() and -90 <= south < north <= 90):
        raise InputError(
            f"The grid lies outside the area that {quoted(crs.name)} covers. "
            "Check its coordinate system."
        )
    if east <= west:
        east += 360
    width_km = (east - west) * KM_PER_DEGREE * math.cos(math.radians((south + north) / 2))
    height_km = (north - south) * KM_PER_DEGREE
    # Square cells, as fine as the finer side of the old ones.
    aspect = max(cells.x_step / cells.y_step, cells.y_step / cells.x_step)
    count = min(MAX_CELLS, cells.values.size * aspect)
    cell_km = math.sqrt(width_km * height_km / count)
    rows = min(max(2, round(height_km / cell_km)), MAX_CELLS // 2)
    columns = min(max(2, round(width_km / cell_km)), MAX_CELLS // 2)
    lon_step = (east - west) / columns
    lat_step = (north - south) / rows
    empty = np.empty((rows, columns), np.float32)
    return _RasterValues(empty, west + lon_step / 2, south + lat_step / 2, lon_step, lat_step)
