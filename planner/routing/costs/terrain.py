"""What the compiled code knows of the world. cost_surface.py builds it from a study's settings.

Kernels place things in quadtree units: x eastward from longitude -180 and y southward from the
north pole, each unit being the finest cell that a user's grid can ask for.

This module imports no scenario, since a kernel is compiled again when anything it imports changes.
"""

from typing import NamedTuple

import numpy as np

from planner.earth.tiling import CELLS_PER_DEGREE, FINEST_SPLIT, TILE_COLUMNS, TILE_ROWS

UNITS_PER_DEGREE = CELLS_PER_DEGREE << FINEST_SPLIT
TILE_SHIFT = 11
TILE = 1 << TILE_SHIFT  # a tile's side, in units
WIDTH = TILE_COLUMNS * TILE
HEIGHT = TILE_ROWS * TILE

# A route is checked against the coast, and drawn, in straight pieces no longer than this.
PIECE_KM = 12.0

# A tile's ground: whether one price holds all over it, so that nothing need be sampled.
MIXED_GROUND = 0
DEEP_GROUND = 1  # priced as plain cable
SHELF_GROUND = 2  # shallow, and neither steep nor shoal

NO_SLOT = -1  # a tile that is too far from land for the stand-off to matter


def to_units(points: np.ndarray) -> np.ndarray:
    return (points * (1, -1) + (180, 90)) * UNITS_PER_DEGREE


def to_degrees(units: np.ndarray) -> np.ndarray:
    return (units / UNITS_PER_DEGREE - (180, 90)) * (1, -1)


class Quadtree(NamedTuple):
    """The sea as square cells. sea_quadtree.py describes a cell's code."""

    tile_start: np.ndarray  # by tile: LAND, OPEN, or where its codes start in `codes`
    tile_shift: np.ndarray  # by tile: log2 of the side of its finest cells
    codes: np.ndarray  # row by row in each mixed tile: the code of the cell that covers the spot


class ZoneEdges(NamedTuple):
    """The outlines of zones, filed by tile. A surcharge is a factor less 1, or inf if closed."""

    start: np.ndarray  # by edge: x, y
    end: np.ndarray
    inner_surcharge: np.ndarray  # by edge: that of the zone on its inner side
    first_filed: np.ndarray  # by flat tile number: where its edges start in `filed`
    filed: np.ndarray  # edge numbers, tile after tile
    probe_surcharge: np.ndarray  # by tile: the surcharge at one fixed point in it, its probe


class Prices(NamedTuple):
    """The scenario's `risk` and shoals. With `active` false, every kilometre costs the same."""

    active: bool
    shallow_factor: float
    shallow_depth_m: float
    steep_factor: float
    gentle_degrees: float
    gentle_tangent: float
    steep_degrees: float
    land_factor: float
    shoal_depth_m: float
    shoal_surcharge: float


class OwnGrid(NamedTuple):
    """A user's grid."""

    height_m: np.ndarray
    west: float
    south: float
    lon_step: float
    lat_step: float
    cell_km: float  # 0 if there is no grid


class Floor(NamedTuple):
    """The shape of the sea floor, and its prices."""

    world_height_m: np.ndarray
    own: OwnGrid
    prices: Prices


class StandOff(NamedTuple):
    """How near the land is. A tile's values are worked out when an arc first enters it."""

    reach_km: float
    surcharge: float  # right beside land; 0 if there is no stand-off
    slot: np.ndarray  # by tile: its place in the two arrays below, or NO_SLOT
    known: np.ndarray  # by slot: whether its values have been worked out
    nearness: np.ndarray  # by slot, at the corners of its cells: 0 at the reach, 255 at the land


class Terrain(NamedTuple):
    quadtree: Quadtree
    zones: ZoneEdges
    floor: Floor
    stand_off: StandOff
    ground: np.ndarray  # by tile: one of the kinds of ground above
    clearance: np.ndarray  # by tile: how many tiles away the open sea ends, or its price changes
    max_latitude: float
    uneven: bool  # whether a kilometre costs more in some places than in others
    # Whether the search and the smoothing skip unpromising tries. That is much quicker, and leaves
    # a few routes 1% or 2% dearer. Priced shores take so much sampling that it is worth it there.
    hurried: bool
