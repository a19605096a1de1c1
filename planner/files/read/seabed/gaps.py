"""Fill the cells of a grid that have no value, and tell its sea from its land."""

import numpy as np
from scipy import ndimage

from planner.earth import coast
from planner.earth.grid import Grid, world

# A grid has heights for land if this share of it stands this high. Less is drying banks.
_LAND_SHARE = 0.01
_LAND_HEIGHT_M = 20
_FRINGE_COAST_CELLS = 4  # how far a true shore may lie outside the built-in one
_CARRIED_CELLS = 3  # A gap takes the nearest value up to this far, and the built-in depth beyond.
_CLIFF_M = 15  # from one cell to the next
_MIN_SEA_SHARE = 0.02  # of all the water: a body this large is a sea, even if it has no outlet


def fill_and_find_sea(grid: Grid, outside: np.ndarray | None, notes: list[str]) -> np.ndarray:
    """Fill the grid in place, and return which cells are sea.

    The built-in Earth stands in the cells `outside` the file's reach.
    """
    heights = grid.height_m
    rows, columns = heights.shape
    lon = grid.lon0 + grid.lon_step * np.arange(columns)
    lat = grid.lat0 + grid.lat_step * np.arange(rows)
    ocean = coast.is_ocean(lon[None, :], lat[:, None])
    wet = heights < 0
    gaps = np.isnan(heights)
    if outside is not None:
        gaps &= ~outside
    filler = _zeros_for_no_value(grid, ocean)
    if filler.any():
        heights[filler] = np.nan
        _fill_water(grid, filler)
        wet |= filler
        notes.append("Out at sea, cells of exactly 0 m were taken to have no value, and filled.")
    if gaps.any():
        wet |= _fill_gaps(grid, gaps, ocean)
        notes.append(
            "Cells with no value count as land, except out at sea, where the built-in depth fills "
            "them."
        )
    if outside is not None:
        heights[outside] = _built_in_m(grid, outside)
        wet[outside] = ocean[outside]
    return _without_hollows(wet, ocean)


def _built_in_m(grid: Grid, cells: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(cells)
    return world().height_at(grid.lon0 + grid.lon_step * columns, grid.lat0 + grid.lat_step * rows)


def _fill_gaps(grid: Grid, gaps: np.ndarray, ocean: np.ndarray) -> np.ndarray:
    """Give the gaps heights, and return those that are unsurveyed water."""
    heights = grid.height_m
    if (heights > _LAND_HEIGHT_M).sum() > _LAND_SHARE * heights.size:
        unsurveyed = gaps & ocean
    else:
        # A grid with no heights for land marks land by its gaps.
        unsurveyed = gaps & _open_gaps(gaps, ocean, _fringe_cells(grid))

    if unsurveyed.any():
        _fill_water(grid, unsurveyed)
    heights[gaps & ~unsurveyed] = 0
    return unsurveyed


def _fringe_cells(grid: Grid) -> int:
    cells = max(1, round(_FRINGE_COAST_CELLS / coast.CELLS_PER_DEGREE / grid.lat_step))
    return min(cells, max(grid.height_m.shape))


def _fill_water(grid: Grid, cells: np.ndarray) -> None:
    heights = grid.height_m
    distance, (row, column) = ndimage.distance_transform_edt(np.isnan(heights), return_indices=True)
    nearest = heights[row[cells], column[cells]]
    filled = np.where(distance[cells] <= _CARRIED_CELLS, nearest, _built_in_m(grid, cells))
    heights[cells] = np.minimum(filled, 0)


def _zeros_for_no_value(grid: Grid, ocean: np.ndarray) -> np.ndarray:
    """Return the cells of exactly 0 that stand for no value, as between tiles that were merged.

    They lie off the built-in coast, and meet the water in a cliff. A true bank or reef shoals.
    """
    heights = grid.height_m
    zeros = (heights == 0) & ocean
    if not zeros.any():
        return zeros
    fringe = 2 * _fringe_cells(grid) + 1
    offshore = zeros & ndimage.minimum_filter(ocean, fringe, mode="nearest")
    patch, patches = ndimage.label(offshore)
    deepest_beside = ndimage.minimum_filter(np.nan_to_num(heights), 3)
    rim = offshore & (deepest_beside < 0)
    cliff = offshore & (deepest_beside < -_CLIFF_M)
    rim_cells, cliff_cells = (
        np.bincount(patch[each], minlength=patches + 1) for each in (rim, cliff)
    )
    is_filler = cliff_cells > rim_cells / 2
    return zeros & ndimage.maximum_filter(is_filler[patch], fringe)


def _open_gaps(gaps: np.ndarray, ocean: np.ndarray, reach: int) -> np.ndarray:
    """Return where gaps lie well out to sea: not the fringes of land, nor small islands.

    This is a morphological opening of the gaps offshore, grown back as far as the coast.
    """
    offshore = ndimage.minimum_filter(ocean, 2 * reach + 1, mode="nearest")
    core = ndimage.minimum_filter(gaps & offshore, reach + 1, mode="nearest")
    return ocean & ndimage.maximum_filter(core, 4 * reach + 1)


def _without_hollows(wet: np.ndarray, ocean: np.ndarray) -> np.ndarray:
    """Return the bodies of water that are large, or that meet the ocean at the grid's rim."""
    body, _ = ndimage.label(wet)
    rim = np.ones(wet.shape, bool)
    rim[1:-1, 1:-1] = False
    is_sea = np.bincount(body.ravel()) >= _MIN_SEA_SHARE * wet.sum()
    is_sea[body[rim & ocean]] = True
    is_sea[0] = False  # the label of all that is dry
    return is_sea[body]
