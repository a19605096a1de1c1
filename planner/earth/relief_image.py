"""Pictures of the seabed, shaded from the same depth and coast that the router sees."""

import io

import numpy as np
from PIL import Image

from planner.earth.grid import world
from planner.earth.seabed import KM_PER_DEGREE, Seabed, height_m, is_sea

Box = tuple[float, float, float, float]  # west, south, east, north

_DEPTHS_M = [0, 200, 1000, 2500, 4500, 8000]
_BLUES = np.array(
    [(70, 132, 166), (50, 108, 148), (33, 82, 126), (22, 58, 102), (14, 39, 78), (8, 22, 50)]
)
_PALETTE = np.column_stack(
    [np.interp(np.arange(0, 8192, 8), _DEPTHS_M, blue) for blue in _BLUES.T]
).astype(np.float32)
_LAND = np.array((84, 94, 102), np.float32)


def picture(box: Box, width: int, height: int, seabed: Seabed | None = None) -> bytes:
    """Return a JPEG of the box, even in longitude and latitude."""
    west, south, east, north = box
    lon = (west + (np.arange(width) + 0.5) * (east - west) / width)[None, :]
    lat = (north - (np.arange(height) + 0.5) * (north - south) / height)[:, None]
    own = seabed is not None and bool(seabed.grid.covers(lon, lat).any())
    relief = (
        height_m(lon, lat, seabed).astype(np.float32) if own else _smooth_relief(box, width, height)
    )
    pixel_m = 1000 * KM_PER_DEGREE * (north - south) / height
    across_m = (
        1000 * KM_PER_DEGREE * (east - west) / width * np.maximum(np.cos(np.radians(lat)), 0.1)
    )
    down, right = np.gradient(relief)
    # Lit from the north-west. Slopes flatten as pixels grow, so they are exaggerated to match.
    slope = (down / pixel_m + right / across_m.astype(np.float32)) * (
        2.5 if own else 6 + pixel_m / 1000
    )
    light = (1 + 0.3 * np.tanh(slope))[..., None]
    water = _PALETTE[np.clip(-relief / 8, 0, len(_PALETTE) - 1).astype(int)]
    sea = _coast(lon, lat, seabed if own else None)[..., None]
    colour = water * light * sea + _LAND * (0.35 + 0.65 * light) * (1 - sea)
    file = io.BytesIO()
    Image.fromarray(np.clip(colour, 0, 255).astype(np.uint8)).save(file, "JPEG", quality=88)
    return file.getvalue()


def _coast(lon: np.ndarray, lat: np.ndarray, seabed: Seabed | None) -> np.ndarray:
    """Return the share of each pixel that is sea, from two looks."""
    nudge_lon, nudge_lat = (lon[0, 1] - lon[0, 0]) / 4, (lat[1, 0] - lat[0, 0]) / 4
    looks = [is_sea(lon + side * nudge_lon, lat + side * nudge_lat, seabed) for side in (-1, 1)]
    return (looks[0].astype(np.float32) + looks[1]) / 2


def _smooth_relief(box: Box, width: int, height: int) -> np.ndarray:
    """Return the built-in relief enlarged without the facets that straight interpolation shows under light."""
    grid = world()
    west, south, east, north = box
    left, right = ((edge - grid.lon0) / grid.lon_step + 0.5 for edge in (west, east))
    top, bottom = ((90 - edge) / grid.lat_step + 0.5 for edge in (north, south))
    first = int(left) - 4
    columns = np.arange(first, int(right) + 4) % (grid.height_m.shape[1] - 1)
    strip = Image.fromarray(grid.height_m[::-1, columns].astype(np.float32))
    return np.asarray(
        strip.resize(
            (width, height), Image.Resampling.BICUBIC, (left - first, top, right - first, bottom)
        )
    )
