"""Pictures of the seabed, shaded from the same depth and coast that the router sees."""

import io
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from planner.earth.countries import borders_in
from planner.earth.grid import world
from planner.earth.seabed import KM_PER_DEGREE, Seabed, height_m
from planner.earth.smooth_coast import Box, sea_share

JPEG_QUALITY = 88

# The depths in metres at which the sea takes each of its five colours. A picture takes the first
# scale that holds most of its sea, so that a shallow sea is not one flat blue.
DEPTH_SCALES = (
    (0, 5, 10, 20, 40),
    (0, 20, 50, 100, 200),
    (0, 50, 100, 200, 500),
    (0, 100, 200, 500, 1500),
    (0, 200, 1000, 2000, 3000),
    (0, 200, 1000, 3000, 6000),
)
OCEAN_DEPTHS = DEPTH_SCALES[-1]
SHARE_WITHIN_SCALE = 0.9
UNSEEN_MARGIN_SHARE = 0.2  # A picture is larger than the view, so its middle is what counts.
DEPTH_SAMPLE_STRIDE = 8  # in pixels
# Looking a colour up by whole steps of depth is several times quicker than interpolating.
DEPTH_STEPS = 1000

# Slopes are exaggerated, the built-in relief's more, since its coarse cells flatten them.
OWN_GRID_EXAGGERATION = 2.5
BUILT_IN_EXAGGERATION = 6


class Shading(NamedTuple):
    """The colours of a picture. A relief is how much brighter or darker the steepest slope is."""

    sea: tuple[str, str, str, str, str]  # from shallow to deep
    land: str
    coast: str
    border: str
    sea_relief: float
    land_relief: float


class Picture(NamedTuple):
    jpeg: bytes  # even in longitude and latitude
    box: Box
    depths_m: tuple[int, ...]  # one of DEPTH_SCALES


def picture(
    box: Box, width: int, height: int, shading: Shading, seabed: Seabed | None = None
) -> Picture:
    """Shade a box, with the coast and the borders drawn in."""
    west, south, east, north = box
    lon = (west + (np.arange(width) + 0.5) * (east - west) / width)[None, :]
    lat = (north - (np.arange(height) + 0.5) * (north - south) / height)[:, None]
    if seabed is not None and seabed.grid.covers(lon, lat).any():
        relief_m = height_m(lon, lat, seabed).astype(np.float32)
    else:
        seabed = None
        relief_m = _smooth_relief(box, width, height)
    share = sea_share(box, lon, lat, seabed)
    depths_m = _fitted_depths(relief_m, share)

    image = Image.new("RGB", (width, height), shading.land)
    image.paste(_water(relief_m, depths_m, shading), mask=_mask(share))
    slope = _hillshade(relief_m, lon, lat, is_own_grid=seabed is not None)
    relief = shading.land_relief + (shading.sea_relief - shading.land_relief) * share
    lit = np.asarray(image) * (1 + relief * slope)[..., None]
    image = Image.fromarray(np.minimum(lit, 255).astype(np.uint8))
    # This parabola is 1 where a pixel is half sea, and 0 away from the coast.
    image.paste(shading.coast, mask=_mask(4 * share * (1 - share)))
    image.paste(shading.border, mask=_border_mask(box, width, height))

    file = io.BytesIO()
    image.save(file, "JPEG", quality=JPEG_QUALITY)
    return Picture(file.getvalue(), box, depths_m)


def _mask(share: np.ndarray) -> Image.Image:
    return Image.fromarray((255 * share).astype(np.uint8))


def _fitted_depths(relief_m: np.ndarray, share: np.ndarray) -> tuple[int, ...]:
    margins = (round(UNSEEN_MARGIN_SHARE * side) for side in share.shape)
    sample = tuple(slice(margin, -margin - 1, DEPTH_SAMPLE_STRIDE) for margin in margins)
    depths_m = -relief_m[sample][share[sample] == 1]
    if not depths_m.size:
        return OCEAN_DEPTHS
    deep_m = np.quantile(depths_m, SHARE_WITHIN_SCALE)
    return next((scale for scale in DEPTH_SCALES if deep_m <= scale[-1]), OCEAN_DEPTHS)


def _water(relief_m: np.ndarray, depths_m: tuple[int, ...], shading: Shading) -> Image.Image:
    steps_m = np.linspace(0, depths_m[-1], DEPTH_STEPS + 1)
    channels = zip(*map(ImageColor.getrgb, shading.sea))
    colour_by_step = np.column_stack([np.interp(steps_m, depths_m, each) for each in channels])
    steps = np.clip(relief_m * (-DEPTH_STEPS / depths_m[-1]), 0, DEPTH_STEPS).astype(np.int16)
    return Image.fromarray(colour_by_step.round().astype(np.uint8).take(steps, axis=0))


def _hillshade(
    relief_m: np.ndarray, lon: np.ndarray, lat: np.ndarray, is_own_grid: bool
) -> np.ndarray:
    """Return how far each pixel faces a light in the north-west, from -1 to 1. Level is 0."""
    tall_km = KM_PER_DEGREE * float(lat[0, 0] - lat[1, 0])
    squeeze = np.maximum(np.cos(np.radians(lat)), 0.1)
    wide_km = (KM_PER_DEGREE * (lon[0, 1] - lon[0, 0]) * squeeze).astype(np.float32)
    rise_south_m, rise_east_m = np.gradient(relief_m)
    slope = (rise_south_m / tall_km + rise_east_m / wide_km) / 1000
    # Slopes flatten further as pixels grow, so the exaggeration grows with them.
    exaggeration = OWN_GRID_EXAGGERATION if is_own_grid else BUILT_IN_EXAGGERATION + tall_km
    return np.tanh(slope * exaggeration)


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
