"""Everything that compiled code needs to price a line on the sea floor, gathered in one tuple."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from planner.earth.grid import world
from planner.earth.seabed import KM_PER_DEGREE
from planner.earth.tiling import LAND, OPEN, TILE_COLUMNS, TILE_ROWS
from planner.routing import sea_quadtree, zones
from planner.routing.route import RouteSettings
from planner.scenario.route_settings import Risk

TILE_DEGREES = 180 / TILE_ROWS
MAX_CLEARANCE = 24


class Prices(NamedTuple):
    risky: bool
    shallow_factor: float
    shallow_depth_m: float
    steep_factor: float
    gentle_degrees: float
    steep_degrees: float
    land_factor: float


class Own(NamedTuple):
    """A user's grid. `cell_km` is 0 if there is none."""

    height_m: np.ndarray
    west: float
    south: float
    lon_step: float
    lat_step: float
    cell_km: float


class Terrain(NamedTuple):
    lattice: sea_quadtree.Lattice
    edges: zones.Edges
    clearance: (
        np.ndarray
    )  # by tile: how many tiles away the nearest one that is not plain open sea lies
    height_m: np.ndarray
    own: Own
    prices: Prices
    max_latitude: float
    uneven: bool  # whether a kilometre costs more in some places than in others


def build(rules: RouteSettings) -> tuple[Terrain, np.ndarray]:
    """Return the terrain, and by tile the least that a kilometre can cost there (inf if it cannot be entered)."""
    edges, fine = zones.build(rules.zones)
    with ThreadPoolExecutor(
        1
    ) as helper:  # Compiled code forms the leaves while this thread loads the relief.
        forming = helper.submit(sea_quadtree.build, rules.seabed, fine)
        world()
    leaves = forming.result()
    edged = (np.diff(edges.first) > 0).reshape(TILE_ROWS, TILE_COLUMNS)
    latitude = abs(90 - (np.arange(TILE_ROWS)[:, None] + 0.5) * TILE_DEGREES)
    plain = (leaves.start == OPEN) & ~edged & (latitude + TILE_DEGREES / 2 < rules.max_latitude)
    least = np.where(edged, 1, 1 + edges.surcharge)
    least[(leaves.start == LAND) | (latitude - TILE_DEGREES / 2 > rules.max_latitude)] = np.inf
    under_own = np.zeros(plain.shape, bool)
    own = Own(np.zeros((2, 2), np.float32), 0.0, 0.0, 0.0, 0.0, 0.0)
    if rules.seabed:
        under_own[np.ix_(*sea_quadtree.tiles_under(rules.seabed))] = True
        grid = rules.seabed.grid
        frame = (*grid.extent[:2], grid.lon_step, grid.lat_step, rules.seabed.cell_km)
        own = Own(np.require(grid.height_m, np.float32, ["C", "W"]), *map(float, frame))
    if rules.risk:
        easy, shallow = _ground(rules.risk)
        plain &= easy
        least[shallow & ~under_own] *= rules.risk.shallow_factor
    wrapped = np.pad(plain & ~under_own, ((0, 0), (MAX_CLEARANCE, MAX_CLEARANCE)), "wrap")
    clearance = ndimage.distance_transform_cdt(wrapped)[:, MAX_CLEARANCE:-MAX_CLEARANCE]
    prices = Prices(bool(rules.risk), **{key: float(value) for key, value in rules.risk or Risk()})
    uneven = bool(rules.risk or rules.seabed or any(zone.cost_factor for zone in rules.zones))
    clearance = np.minimum(clearance, MAX_CLEARANCE).astype(np.uint8)
    return Terrain(
        leaves, edges, clearance, world().height_m, own, prices, float(rules.max_latitude), uneven
    ), least


def _ground(risk: Risk) -> tuple[np.ndarray, np.ndarray]:
    """Return which tiles are deep and gentle all over, and which are shallow all over."""
    grid = world()
    height = grid.height_m[::-1].astype(np.float32)
    step_m = 1000 * KM_PER_DEGREE * grid.lat_step
    squeeze = np.maximum(np.cos(np.radians(np.linspace(90, -90, len(height)))), 0.05)[:, None]
    south, east = (
        abs(np.diff(height, axis=axis, append=np.take(height, [-1], axis))) / step_m
        for axis in (0, 1)
    )
    rows = np.rint((np.arange(TILE_ROWS) + 0.5) * TILE_DEGREES / grid.lat_step).astype(int)
    columns = np.rint((np.arange(TILE_COLUMNS) + 0.5) * TILE_DEGREES / grid.lon_step).astype(int)

    def most(values: np.ndarray) -> np.ndarray:
        return ndimage.maximum_filter(values, 5)[np.ix_(rows, columns)]

    gentle = np.hypot(most(south), most(east / squeeze)) <= np.tan(np.radians(risk.gentle_degrees))
    return gentle & (most(height) <= -risk.shallow_depth_m), most(-height) < risk.shallow_depth_m
