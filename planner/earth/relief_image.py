"""Pictures of the seabed, shaded from the same depth and coast that the router sees."""

import io

import numpy as np
from PIL import Image, ImageDraw

from planner.earth.countries import borders_in
from planner.earth.grid import world
from planner.earth.seabed import KM_PER_DEGREE, Seabed, height_m, is_sea

Box = tuple[float, float, float, float]  # west, south, east, north

# The sea's colour at each depth in metres. The maps' depth key shows the same table.
SEA_COLOURS = {
    0: (70, 132, 166),
    200: (50, 108, 148),
    1000: (33, 82, 126),
    2500: (22, 58, 102),
    4500: (14, 39, 78),
    8000: (8, 22, 50),
}
LAND_COLOUR = np.array((84, 94, 102), np.float32)
BORDER_COLOUR = (178, 186, 192)
JPEG_QUALITY = 88

# Looking a colour up by whole steps of depth is several times quicker than interpolating.
DEPTH_STEP_M = 8
_COLOUR_BY_STEP = np.column_stack(
    [
        np.interp(np.arange(0, max(SEA_COLOURS) + 1, DEPTH_STEP_M), list(SEA_COLOURS), channel)
        for channel in zip(*SEA_COLOURS.values())
    ]
).astype(np.float32)

# Slopes are exaggerated, the built-in relief's more, since its coarse cells flatten them.
OWN_GRID_EXAGGERATION = 2.5
BUILT_IN_EXAGGERATION = 6
LIGHT_RANGE = 0.3  # how much brighter or darker than level ground the steepest slope is
LAND_RELIEF = 0.65  # Land shows only this share of the shading, so that the sea stands out.


def picture(box: Box, width: int, height: int, seabed: Seabed | None = None) -> bytes:
    """Return a JPEG of the box, even in longitude and latitude, with the borders drawn in."""
    west, south, east, north = box
    lon = (west + (np.arange(width) + 0.5) * (east - west) / width)[None, :]
    lat = (north - (np.arange(height) + 0.5) * (north - south) / height)[:, None]
    if seabed is not None and seabed.grid.covers(lon, lat).any():
        relief_m = height_m(lon, lat, seabed).astype(np.float32)
    else:
        seabed = None
        relief_m = _smooth_relief(box, width, height)

    light = _hillshade(relief_m, lon, lat, is_own_grid=seabed is not None)[..., None]
    depth_steps = np.clip(-relief_m / DEPTH_STEP_M, 0, len(_COLOUR_BY_STEP) - 1).astype(int)
    water = _COLOUR_BY_STEP[depth_steps] * light
    land = LAND_COLOUR * (1 + LAND_RELIEF * (light - 1))
    sea_share = _sea_share(lon, lat, seabed)[..., None]
    colours = water * sea_share + land * (1 - sea_share)

    image = Image.fromarray(np.clip(colours, 0, 255).astype(np.uint8))
    image.paste(BORDER_COLOUR, mask=_border_mask(box, width, height))
    file = io.BytesIO()
    image.save(file, "JPEG", quality=JPEG_QUALITY)
    return file.getvalue()


def _hillshade(
    relief_m: np.ndarray, lon: np.ndarray, lat: np.ndarray, is_own_grid: bool
) -> np.ndarray:
    """Return each pixel's brightness under light from the north-west. Level ground has 1."""
    tall_km = KM_PER_DEGREE * float(lat[0, 0] - lat[1, 0])
    squeeze = np.maximum(np.cos(np.radians(lat)), 0.1)
    wide_km = (KM_PER_DEGREE * (lon[0, 1] - lon[0, 0]) * squeeze).astype(np.float32)
    rise_south_m, rise_east_m = np.gradient(relief_m)
    slope = (rise_south_m / tall_km + rise_east_m / wide_km) / 1000
    # Slopes flatten further as pixels grow, so the exaggeration grows with them.
    exaggeration = OWN_GRID_EXAGGERATION if is_own_grid else BUILT_IN_EXAGGERATION + tall_km
    return 1 + LIGHT_RANGE * np.tanh(slope * exaggeration)


def _sea_share(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None) -> np.ndarray:
    """Return the share of each pixel that is sea, from two samples on its diagonal."""
    nudge_lon = (lon[0, 1] - lon[0, 0]) / 4
    nudge_lat = (lat[1, 0] - lat[0, 0]) / 4
    north_west = is_sea(lon - nudge_lon, lat - nudge_lat, seabed)
    south_east = is_sea(lon + nudge_lon, lat + nudge_lat, seabed)
    return (north_west.astype(np.float32) + south_east) / 2


def _border_mask(box: Box, width: int, height: int) -> Image.Image:
    """Return how much of each pixel a border covers. Drawing at twice the size smooths it."""
    west, south, east, north = box
    mask = Image.new("L", (2 * width, 2 * height))
    pixels_per_degree = np.array(mask.size) / (east - west, south - north)
    draw = ImageDraw.Draw(mask)
    for line in borders_in(*box):
        pixels = (line - (west, north)) * pixels_per_degree
        draw.line(pixels.ravel().tolist(), fill=200, width=2)
    return mask.reduce(2)


def _smooth_relief(box: Box, width: int, height: int) -> np.ndarray:
    """Return the built-in relief enlarged by cubics. Straight interpolation shows facets."""
    margin = 4  # columns on either side, for the cubics to reach into
    grid = world()
    west, south, east, north = box
    left, right = ((edge - grid.lon0) / grid.lon_step + 0.5 for edge in (west, east))
    top, bottom = ((90 - edge) / grid.lat_step + 0.5 for edge in (north, south))
    first = int(left) - margin
    # The last column repeats the first.
    columns = np.arange(first, int(right) + margin) % (grid.height_m.shape[1] - 1)
    strip = Image.fromarray(grid.height_m[::-1, columns].astype(np.float32))
    region = (left - first, top, right - first, bottom)
    return np.asarray(strip.resize((width, height), Image.Resampling.BICUBIC, region))
