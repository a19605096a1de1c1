"""How well a sample of a grid agrees with the built-in coast and depth."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from planner.earth import coast
from planner.earth.grid import world

SAMPLES_A_SIDE = 100
# Most published grids agree with the built-in coast in over 95% of cells, and a reversed one in 5%.
CLEAR_AGREEMENT = 0.75
_MIN_SAMPLES = 10  # of a kind, before anything is concluded from them
_MIN_SIDE_SHARE = 0.03  # Less land or sea than this may be no more than the coast's own error.
_MIN_COAST_CELLS = 25  # A grid that spans fewer built-in cells is too small to be judged by them.
_SHORE_CELLS = 1.5  # of the built-in coast: how far it may lie from the true shore
_INLET_DEGREES = 0.75  # how far inland a fjord may run unknown to the built-in coast
_DEEP_M = 50  # In shallower water the built-in depth says little.
_STEADY_RATIO = 1.35  # the most between the quartiles of the ratio of two grids of one seabed


@dataclass(frozen=True, eq=False)
class Sample:
    """Values as the file has them, at their positions. None is missing or 0, which has no sign."""

    lon: np.ndarray
    lat: np.ndarray
    values: np.ndarray

    @functools.cached_property
    def ocean(self) -> np.ndarray:
        return coast.is_ocean(self.lon, self.lat)

    @functools.cached_property
    def built_in_m(self) -> np.ndarray:
        return world().height_at(self.lon, self.lat)

    def agreement(self, sign: int) -> float:
        """Return the share of cells on the right side of the coast, if `sign` makes heights."""
        if not len(self.values):
            return 1.0
        wet = sign * self.values < 0
        agrees = wet == self.ocean
        if agrees.mean() >= CLEAR_AGREEMENT:
            return float(agrees.mean())
        # The Caspian and polders lie below sea level, though they are not the ocean.
        agrees |= wet & (self.built_in_m < 0)
        if self._surveys_water_alone(wet):
            # It may well chart fjords and lagoons that the built-in coast shuts.
            agrees |= wet & _sea_around(self.lon, self.lat, _INLET_DEGREES).any(axis=0)
        return float(agrees.mean())

    def _surveys_water_alone(self, wet: np.ndarray) -> bool:
        sea_is_wet = wet[self.ocean].sum() >= CLEAR_AGREEMENT * self.ocean.sum()
        return bool(sea_is_wet and wet.mean() > 1 - _MIN_SIDE_SHARE)

    @functools.cached_property
    def has_coast(self) -> bool:
        """Whether the built-in coast runs through the sample, and is fine enough to judge it."""
        if len(self.values) < _MIN_SAMPLES:
            return False
        cells = np.floor(self.lon * coast.CELLS_PER_DEGREE) + 1j * np.floor(
            self.lat * coast.CELLS_PER_DEGREE
        )
        lesser_side = min(self.ocean.mean(), 1 - self.ocean.mean())
        return lesser_side >= _MIN_SIDE_SHARE and len(np.unique(cells)) >= _MIN_COAST_CELLS

    def follows_coast(self, sign: int) -> bool:
        """Return whether the sea is wet and the land is dry, which chance would not give."""
        if not self.has_coast:
            return False
        wet = sign * self.values < 0
        return min(wet[self.ocean].mean(), 1 - wet[~self.ocean].mean()) >= CLEAR_AGREEMENT

    def depth_ratio(self, sign: int) -> float | None:
        """Return how many times the built-in depth the values are, if they follow its form."""
        deep = self.ocean & (self.built_in_m < -_DEEP_M)
        if deep.sum() < _MIN_SAMPLES:
            return None
        ratios = sign * self.values[deep] / self.built_in_m[deep]
        low, middle, high = np.percentile(ratios, (25, 50, 75))
        return float(middle) if low > 0 and high < _STEADY_RATIO * low else None

    @property
    def has_relief(self) -> bool:
        """Whether the built-in depth varies enough that a steady ratio to it is no accident."""
        depths = -self.built_in_m[self.ocean & (self.built_in_m < -_DEEP_M)]
        if len(depths) < _MIN_SAMPLES:
            return False
        shallow, deep = np.percentile(depths, (25, 75))
        varied = np.ptp(np.percentile(self.values[self.ocean], (25, 75))) > 0
        return bool(varied and deep > _STEADY_RATIO * shallow)

    def matches_depth(self, sign: int) -> bool:
        ratio = self.depth_ratio(sign)
        return ratio is not None and 1 / _STEADY_RATIO < ratio < _STEADY_RATIO

    def confirms(self, sign: int) -> bool:
        """Return whether the Earth bears out that these are heights here, once given this sign."""
        return self.follows_coast(sign) or self.matches_depth(sign)

    @property
    def is_seabed(self) -> bool:
        return self.confirms(1) or self.confirms(-1)


def sample_of(lon: np.ndarray, lat: np.ndarray, values: np.ndarray) -> Sample:
    lon, lat = np.broadcast_arrays(lon, lat)
    usable = np.isfinite(values) & (values != 0) & np.isfinite(lon) & (abs(lat) <= 90)
    lon = lon[usable]
    lat = lat[usable]
    values = values[usable].astype(float)
    clear = _clear_of_shore(lon, lat)
    if clear.sum() < _MIN_SAMPLES:
        return Sample(lon, lat, values)
    return Sample(lon[clear], lat[clear], values[clear])


def _clear_of_shore(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Return where the built-in coast is far enough away that a finer one cannot differ."""
    ocean = _sea_around(lon, lat, _SHORE_CELLS / coast.CELLS_PER_DEGREE)
    return np.asarray(ocean.all(axis=0) | ~ocean.any(axis=0))


def _sea_around(lon: np.ndarray, lat: np.ndarray, degrees: float) -> np.ndarray:
    """Return whether there is ocean at each position, and this far off in eight directions."""
    steps = itertools.product((-degrees, 0, degrees), repeat=2)
    return np.array([coast.is_ocean(lon + east, lat + north) for east, north in steps])


def spread(cells: int, most: int = SAMPLES_A_SIDE) -> np.ndarray:
    """Return the numbers of at most so many cells, spread evenly along an axis."""
    return np.unique(np.linspace(0, cells - 1, most).round().astype(int))
