"""Gather everything that prices a line on the sea floor, from a study's settings."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache, cached
from scipy import ndimage

from planner.earth.grid import world_floor
from planner.earth.seabed import Seabed
from planner.earth.tiling import LAND, OPEN, TILE_CELLS, TILE_COLUMNS, TILE_DEGREES, TILE_ROWS
from planner.routing.costs import zones
from planner.routing.costs.floor_price import survey_tiles
from planner.routing.costs.terrain import (
    DEEP_GROUND,
    MIXED_GROUND,
    NO_SLOT,
    SHELF_GROUND,
    TILE,
    Floor,
    OwnGrid,
    Prices,
    Quadtree,
    StandOff,
    Terrain,
)
from planner.routing.route import RouteSettings
from planner.routing.search import build_quadtree
from planner.routing.search.sea_quadtree import OPEN_PART_SHIFT
from planner.scenario.route_settings import Risk

MAX_CLEARANCE = 24  # in tiles; some 700 km, beyond which longer strides save nothing
INSHORE_SIDE = TILE // 16  # about 2 km
MIN_CAPE_CHARGE_KM = 2.0  # Brushing a cape costs about the stand-off times its surcharge.


@dataclass(frozen=True)
class CostSurface:
    terrain: Terrain
    least_cost: np.ndarray  # by tile: the least that a kilometre costs in it; inf if it is shut
    small_side: np.ndarray  # by tile: a side of cell that is small enough to follow its prices


def build(settings: RouteSettings) -> CostSurface:
    edges, fine_spots = zones.build(settings.zones)
    prices = _prices(settings)
    stand_off_surcharge = settings.coast.stand_off_factor - 1.0 if prices.active else 0.0
    # Routes that stand well off do not bend at capes, and fewer cells make a quicker search.
    capes = stand_off_surcharge * settings.coast.stand_off_km < MIN_CAPE_CHARGE_KM
    # Compiled code forms the cells while this thread loads the relief.
    with ThreadPoolExecutor(1) as helper:
        forming = helper.submit(
            build_quadtree.build, settings.seabed, settings.coast, fine_spots, capes
        )
        ground, shallow = _survey(prices)
    quadtree = forming.result()
    stand_off = _stand_off(quadtree, settings.coast.stand_off_km, stand_off_surcharge)

    under_own_grid = build_quadtree.tiles_under(settings.seabed)
    ground = np.where(under_own_grid, np.uint8(MIXED_GROUND), ground)
    has_zone_edge = (np.diff(edges.first_filed) > 0).reshape(TILE_ROWS, TILE_COLUMNS)
    latitude = abs(90 - (np.arange(TILE_ROWS)[:, None] + 0.5) * TILE_DEGREES)
    wholly_within_limit = latitude + TILE_DEGREES / 2 < settings.max_latitude
    wholly_beyond_limit = latitude - TILE_DEGREES / 2 > settings.max_latitude

    open_sea = (quadtree.tile_start == OPEN) & (stand_off.slot == NO_SLOT)
    open_sea &= wholly_within_limit & ~has_zone_edge
    clearance = _clearance(open_sea & (ground == DEEP_GROUND))
    if prices.active:
        clearance += _clearance(open_sea & (ground == SHELF_GROUND))

    least_cost = np.where(has_zone_edge, 1, 1 + edges.probe_surcharge)
    # Added and not multiplied, since a piece's price is the product of two means along it.
    least_cost[shallow & ~under_own_grid] += prices.shallow_factor - 1
    least_cost[(quadtree.tile_start == LAND) | wholly_beyond_limit] = np.inf

    has_dear_zone = any(zone.cost_factor for zone in settings.zones)
    terrain = Terrain(
        quadtree=quadtree,
        zones=edges,
        floor=Floor(world_floor().height_m, _own_grid(settings.seabed), prices),
        stand_off=stand_off,
        ground=ground,
        clearance=clearance,
        max_latitude=float(settings.max_latitude),
        uneven=prices.active or settings.seabed is not None or has_dear_zone,
        hurried=prices.shoal_surcharge > 0 or stand_off_surcharge > 0,
    )
    # Prices change fastest near the land.
    small_side = np.where(quadtree.tile_start == OPEN, 1 << OPEN_PART_SHIFT, INSHORE_SIDE)
    small_side[ground != MIXED_GROUND] = TILE
    return CostSurface(terrain, least_cost, small_side.astype(np.int16))


def _prices(settings: RouteSettings) -> Prices:
    risk = settings.risk or Risk()
    active = settings.risk is not None
    return Prices(
        active=active,
        shallow_factor=float(risk.shallow_factor),
        shallow_depth_m=float(risk.shallow_depth_m),
        steep_factor=float(risk.steep_factor),
        gentle_degrees=float(risk.gentle_degrees),
        gentle_tangent=math.tan(math.radians(risk.gentle_degrees)),
        steep_degrees=float(risk.steep_degrees),
        land_factor=float(risk.land_factor),
        shoal_depth_m=float(settings.coast.shoal_depth_m),
        shoal_surcharge=settings.coast.shoal_factor - 1.0 if active else 0.0,
    )


@cached(LRUCache(4), lock=threading.Lock())
def _survey(prices: Prices) -> tuple[np.ndarray, np.ndarray]:
    """Return, by tile, the kind of ground and whether all of it is priced as shallow."""
    heights = world_floor().height_m
    if prices.active:
        return survey_tiles(heights, prices)
    shape = TILE_ROWS, TILE_COLUMNS
    return np.full(shape, DEEP_GROUND, np.uint8), np.zeros(shape, bool)


def _own_grid(seabed: Seabed | None) -> OwnGrid:
    if seabed is None:
        return OwnGrid(np.zeros((2, 2), np.float32), 0.0, 0.0, 0.0, 0.0, cell_km=0.0)
    grid = seabed.grid
    west, south, _, _ = grid.extent
    return OwnGrid(
        # An array of another layout would have every kernel compiled again.
        height_m=np.require(grid.height_m, np.float32, ["C", "W"]),
        west=float(west),
        south=float(south),
        lon_step=float(grid.lon_step),
        lat_step=float(grid.lat_step),
        cell_km=seabed.cell_km,
    )


def _stand_off(quadtree: Quadtree, reach_km: float, surcharge: float) -> StandOff:
    slot = np.full((TILE_ROWS, TILE_COLUMNS), NO_SLOT, np.int32)
    count = 0
    if surcharge:
        # The stand-off reaches at most one tile from the land.
        near = ndimage.maximum_filter(quadtree.tile_start != OPEN, 3, mode=("nearest", "wrap"))
        near &= quadtree.tile_start != LAND
        count = int(near.sum())
        slot[near] = np.arange(count)
    return StandOff(
        reach_km=float(reach_km),
        surcharge=surcharge,
        slot=slot,
        known=np.zeros(count, np.uint8),
        # Most of this is never touched, and untouched pages take no memory.
        nearness=np.zeros((count, TILE_CELLS + 1, TILE_CELLS + 1), np.uint8),
    )


def _clearance(alike: np.ndarray) -> np.ndarray:
    """Return, by tile, the chessboard distance to the nearest tile that is not one of `alike`."""
    wrapped = np.pad(alike, ((0, 0), (MAX_CLEARANCE, MAX_CLEARANCE)), "wrap")
    tiles = ndimage.distance_transform_cdt(wrapped)[:, MAX_CLEARANCE:-MAX_CLEARANCE]
    return np.minimum(tiles, MAX_CLEARANCE).astype(np.uint8)
