"""The Earth behind the cables: which pictures the browser gets.

The world's picture is too coarse for one sea, so a sharper patch is shaded for what is in view.
"""

import functools
import math

import numpy as np

from planner.earth import relief_image
from planner.earth.coast import CELLS_PER_DEGREE
from planner.earth.relief_image import OCEAN_DEPTHS, Box, Picture, Shading
from planner.earth.seabed import Seabed
from planner.earth.sphere import bounds
from planner.paths import DATA
from planner.results.palette import MapStyle
from planner.study.plan import Plan

WORLD: Box = (-180, -90, 180, 90)
PATCH_PIXELS = 2_400_000  # sharp on a laptop's screen, and shaded in about a third of a second
KEPT_PATCHES = 24
# In degrees. For more than this the world's picture is as sharp as a patch.
WIDEST_PATCH = 140
TALLEST_PATCH = 100
SMALLEST_PATCH = 1e-4
# A patch's edges are rounded outwards to about this share of its height.
SNAP_SHARE = 1 / 6

# A guess at the browser's first view, which saves it from asking for a second patch.
LANDINGS_ASPECT = 1.3  # Landings spread wider than this fill the view's width, not its height.
VIEW_ASPECT = 1.6
VIEW_MARGIN = 1.9  # the view's height, over the height that the landings take up
MIN_SPREAD_DEGREES = 0.05
LONE_LANDING_SPREAD_DEGREES = 10


def pictures(view: Box | None, style: MapStyle, seabed: Seabed | None) -> dict[str, Picture]:
    """Return the world's picture and, if it is worth one, a patch of the view."""
    found = {"world": _world_picture(style.name)}
    if box := _patch_box(view):
        found["patch"] = _patch_picture(box, style.shading, seabed)
    return found


def cell_degrees(seabed: Seabed | None) -> float:
    """Return the size of the finest cells that a picture can show."""
    built_in = 1 / CELLS_PER_DEGREE
    return min(built_in, seabed.grid.lat_step) if seabed else built_in


def likely_view(plan: Plan, focus: Box | None = None, growth: float = 1) -> Box | None:
    """Return about what the camera shows when it frames a plan's landings, or else `focus`."""
    if not (focus or plan.names):
        return None
    west, south, east, north = focus or bounds(plan.points)
    lon = (west + east) / 2
    lat = (south + north) / 2
    spread = max(north - south, (east - west) * _squeeze(lat) / LANDINGS_ASPECT)
    spread = max(spread, MIN_SPREAD_DEGREES) if spread else LONE_LANDING_SPREAD_DEGREES
    half_height = growth * VIEW_MARGIN * spread / 2
    half_width = VIEW_ASPECT * half_height / _squeeze(lat)
    return lon - half_width, lat - half_height, lon + half_width, lat + half_height


def _squeeze(lat: float) -> float:
    """Return how much narrower a degree of longitude is than one of latitude, within reason."""
    return max(math.cos(math.radians(lat)), 0.2)


def _patch_box(view: Box | None) -> Box | None:
    """Return a box on round figures, so that nearby views share a patch. None if none is needed."""
    if view is None:
        return None
    west, south, east, north = view
    if not SMALLEST_PATCH < east - west < WIDEST_PATCH:
        return None
    if not SMALLEST_PATCH < north - south < TALLEST_PATCH:
        return None
    step = 2.0 ** math.floor(math.log2(SNAP_SHARE * (north - south)))
    return (
        step * math.floor(west / step),
        max(step * math.floor(south / step), -89.0),
        step * math.ceil(east / step),
        min(step * math.ceil(north / step), 89.0),
    )


@functools.lru_cache(KEPT_PATCHES)
def _patch_picture(box: Box, shading: Shading, seabed: Seabed | None) -> Picture:
    west, south, east, north = box
    aspect = (east - west) * _squeeze((south + north) / 2) / (north - south)
    # Graphics cards all take a picture of up to 4,096 pixels a side.
    width = int(np.clip(math.sqrt(PATCH_PIXELS * aspect), 600, 4000))
    return relief_image.picture(box, width, PATCH_PIXELS // width, shading, seabed)


@functools.cache
def _world_picture(style_name: str) -> Picture:
    return Picture((DATA / f"world-{style_name}.jpg").read_bytes(), WORLD, OCEAN_DEPTHS)
