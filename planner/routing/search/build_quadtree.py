"""Build the quadtree of the sea: the built-in coast, a user's own, and fine cells along zones."""

import functools
from dataclasses import dataclass

import numpy as np

from planner.earth.coast import amendments, tiles
from planner.earth.seabed import Seabed, is_sea
from planner.earth.shore import splits
from planner.earth.tiling import FINEST_SPLIT, LAND, TILE_CELLS, TILE_COLUMNS, TILE_ROWS
from planner.routing.costs.terrain import (
    HEIGHT,
    TILE,
    TILE_SHIFT,
    UNITS_PER_DEGREE,
    WIDTH,
    Quadtree,
    to_units,
)
from planner.routing.search.sea_quadtree import DRY, UNMERGED, form_cells
from planner.scenario.route_settings import Coast

# A user's grid is cut into about this many cells at least, so that the search sees its slopes.
CELLS_ON_OWN_GRID = 50_000
SAMPLES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class _RebuiltTiles:
    """Tiles whose cells are made afresh."""

    tiles: np.ndarray  # flat numbers, in order
    seabed: Seabed | None  # whose coast they take; None for the built-in one
    finest_shift: int
    largest_shift: int


def build(seabed: Seabed | None, coast: Coast, fine_spots: np.ndarray, capes: bool) -> Quadtree:
    """Return the quadtree. Cells stay fine at the (x, y) `fine_spots`, and at capes if asked."""
    base = _built_in(amendments(coast), capes)
    x = (fine_spots[:, 0] % WIDTH).astype(int)
    y = np.clip(fine_spots[:, 1], 0, HEIGHT - 1).astype(int)
    tile_of_spot = (y >> TILE_SHIFT) * TILE_COLUMNS + (x >> TILE_SHIFT)
    layers = _layers(base, seabed, tile_of_spot)
    if not layers:
        return base

    tile_start = base.tile_start.copy()
    tile_shift = base.tile_shift.copy()
    blocks = [base.codes]
    for layer in layers:
        shift = layer.finest_shift
        sea = _sample(layer, coast)
        codes = np.where(sea, np.uint8(shift), np.uint8(DRY))
        here = np.isin(tile_of_spot, layer.tiles)
        place = np.searchsorted(layer.tiles, tile_of_spot[here])
        codes[place, (y[here] % TILE) >> shift, (x[here] % TILE) >> shift] |= UNMERGED
        starts = sum(map(len, blocks)) + np.arange(len(codes)) * codes[0].size
        tile_start.flat[layer.tiles] = np.where(sea.any(axis=(1, 2)), starts, LAND)
        tile_shift.flat[layer.tiles] = shift
        blocks.append(codes.ravel())

    quadtree = Quadtree(tile_start, tile_shift, np.concatenate(blocks))
    for layer in layers:
        wet = layer.tiles[tile_start.flat[layer.tiles] != LAND]
        form_cells(quadtree, wet, layer.largest_shift, capes)
    return quadtree


def tiles_under(seabed: Seabed | None) -> np.ndarray:
    """Return, by tile, whether a user's grid touches it."""
    under = np.zeros((TILE_ROWS, TILE_COLUMNS), bool)
    if seabed is not None:
        west, south, east, north = seabed.grid.extent
        corners = to_units(np.array([[west, north], [east, south]]))
        (left, top), (right, bottom) = (corners // TILE).astype(int)
        columns = np.arange(left, min(right + 1, left + TILE_COLUMNS)) % TILE_COLUMNS
        under[max(top, 0) : bottom + 1, columns] = True
    return under


@functools.lru_cache(2)  # 37 MB each
def _built_in(amended_by: tuple[str, ...], capes: bool) -> Quadtree:
    kind, bits = tiles(amended_by)
    # A table turns each byte of the coast into its eight codes in one pass.
    codes_of_byte = np.where(np.unpackbits(np.arange(256, dtype=np.uint8)), FINEST_SPLIT, DRY)
    eight_codes = codes_of_byte.astype(np.uint8).view(np.uint64)
    quadtree = Quadtree(
        tile_start=np.where(kind >= 0, kind * TILE_CELLS**2, kind).astype(np.int32),
        tile_shift=np.full(kind.shape, FINEST_SPLIT, np.int8),
        codes=eight_codes[bits.ravel()].view(np.uint8),
    )
    form_cells(quadtree, np.flatnonzero(kind >= 0), TILE_SHIFT, capes)
    return quadtree


def _layers(base: Quadtree, seabed: Seabed | None, fine_tiles: np.ndarray) -> list[_RebuiltTiles]:
    has_own_coast = seabed is not None and seabed.sea is not None
    own = tiles_under(seabed if has_own_coast else None)
    along_zones = np.zeros_like(own)
    along_zones.flat[fine_tiles] = True
    along_zones &= ~own & (base.tile_start != LAND)
    layers = []
    if along_zones.any():
        layers.append(_RebuiltTiles(np.flatnonzero(along_zones), None, FINEST_SPLIT, TILE_SHIFT))
    if own.any():
        largest_side = TILE * np.sqrt(own.sum() / CELLS_ON_OWN_GRID)
        largest_shift = min(int(np.log2(largest_side) + 0.5), TILE_SHIFT)
        finest_shift = FINEST_SPLIT - splits(seabed)
        layers.append(_RebuiltTiles(np.flatnonzero(own), seabed, finest_shift, largest_shift))
    return layers


def _sample(layer: _RebuiltTiles, coast: Coast) -> np.ndarray:
    """Return, by tile, row and column, whether the centre of each finest cell is at sea."""
    side = TILE >> layer.finest_shift
    centres = (np.arange(side) + 0.5) * (1 << layer.finest_shift)
    sea = np.empty((len(layer.tiles), side, side), bool)
    tiles_at_once = max(1, SAMPLES_AT_ONCE // side**2)
    for first in range(0, len(sea), tiles_at_once):
        batch = slice(first, first + tiles_at_once)
        rows, columns = np.divmod(layer.tiles[batch, None, None], TILE_COLUMNS)
        lon = (columns * TILE + centres) / UNITS_PER_DEGREE - 180
        lat = 90 - (rows * TILE + centres[:, None]) / UNITS_PER_DEGREE
        sea[batch] = is_sea(lon, lat, layer.seabed, coast)
    return sea
