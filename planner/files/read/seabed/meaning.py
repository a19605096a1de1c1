"""What a grid's values mean: their unit, and whether they count up or down.

What the file says, or else the custom of heights in metres, is checked against the built-in Earth.
"""

import re

import numpy as np

from planner.earth.grid import Grid
from planner.errors import InputError, quoted
from planner.files.parse.grids.raster import Raster
from planner.files.parse.questions import Dialogue
from planner.files.read.seabed import agreement
from planner.files.read.seabed.agreement import Sample

UP = 1
DOWN = -1
MAX_RELIEF_M = 12_000  # Nothing on Earth is higher or deeper.
_FOOT_M = 0.3048
_UNIT_METRES = {"Metres": 1, "Feet": _FOOT_M, "Fathoms": 6 * _FOOT_M}
_SPELT_METRES = {
    r"m|met(er|re)s?": 1,
    r"km|kilomet(er|re)s?": 1000,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
    r"(us survey |us-|international )?(ft|feet|foot)(us)?": _FOOT_M,
    r"fm|fathoms?": 6 * _FOOT_M,
}
_NO_UNIT = ("", "unspecified", "unknown", "none", "1", "-")
_UNIT_TOLERANCE = 1.2  # how near the ratio to the built-in depth must come to another unit's
_SIGNS = {"Heights, negative at sea": UP, "Depths, positive at sea": DOWN}


def largest_value(raster: Raster) -> float:
    """Return the size from which a value cannot be a height, in any unit that it may have."""
    return MAX_RELIEF_M / (_metres_spelt(_stated_unit(raster)) or _FOOT_M)


def to_metres_above_sea(grid: Grid, raster: Raster, dialogue: Dialogue) -> None:
    """Convert, in place, a grid that holds the raster's own values."""
    heights = grid.height_m
    if np.isnan(heights).all():
        raise InputError("The grid has no values here. Export an area that it covers.")
    metres = _stated_metres(raster, dialogue)
    sample = _sample(grid, metres or 1)
    sign = _sign(raster, sample, dialogue)
    if sign == DOWN:
        dialogue.note("The grid gives depth, counted downward.")
    metres = metres or _unstated_metres(sample, sign, dialogue)
    if metres != 1:
        dialogue.note(f"Its values were converted to metres, at {metres:g} m each.")

    heights *= np.float32(sign * metres)
    heights[abs(heights) >= MAX_RELIEF_M] = np.nan
    if not (heights < 0).any():
        raise InputError(
            "The grid has no value below sea level, so it holds no seabed. "
            "Export heights that are negative at sea, or depths that are positive."
        )


def _sample(grid: Grid, metres: float) -> Sample:
    rows, columns = (agreement.spread(cells) for cells in grid.height_m.shape)
    lon = grid.lon0 + grid.lon_step * columns[None, :]
    lat = grid.lat0 + grid.lat_step * rows[:, None]
    return agreement.sample_of(lon, lat, metres * grid.height_m[np.ix_(rows, columns)])


def _vertical_axis(raster: Raster) -> tuple[str, str]:
    """Return the direction and unit of the heights in the raster's coordinate system, if any."""
    for axis in raster.crs.axis_info if raster.crs else ():
        if axis.direction in ("up", "down"):
            return axis.direction, axis.unit_name
    return "", ""


def _stated_unit(raster: Raster) -> str:
    if raster.units.strip().lower() not in _NO_UNIT:
        return raster.units.strip()
    _, unit = _vertical_axis(raster)
    return unit


def _metres_spelt(unit: str) -> float | None:
    """
    >>> [_metres_spelt(unit) for unit in ("meters above sea level", "US survey foot", "mm")]
    [1, 0.3048, None]
    """
    for spelling, metres in _SPELT_METRES.items():
        if re.match(f"({spelling})($|[ ,_(])", unit.lower()):
            return metres
    return None


def _stated_metres(raster: Raster, dialogue: Dialogue) -> float | None:
    unit = _stated_unit(raster)
    if not unit:
        return None
    if metres := _metres_spelt(unit):
        return metres
    answer = dialogue.ask(
        "unit",
        f"The grid's values are in {quoted(unit)}, which is not a known unit of height.",
        "Export heights in metres.",
        "If they are heights or depths, in what unit?",
        *_UNIT_METRES,
    )
    return _UNIT_METRES[answer]


def _unstated_metres(sample: Sample, sign: int, dialogue: Dialogue) -> float:
    """Return 1, unless the depths follow the built-in ones in the ratio of another unit."""
    ratio = sample.depth_ratio(sign)
    if ratio is None or not sample.has_relief:
        return 1
    for name, metres in _UNIT_METRES.items():
        if metres != 1 and 1 / _UNIT_TOLERANCE < ratio * metres < _UNIT_TOLERANCE:
            answer = dialogue.ask(
                "unit",
                f"The grid's depths are {ratio:.2g} times the built-in ones, "
                f"as if they were in {name.lower()}.",
                "Export heights in metres.",
                "What is their unit?",
                *_UNIT_METRES,
            )
            return _UNIT_METRES[answer]
    return 1


def _sign(raster: Raster, sample: Sample, dialogue: Dialogue) -> int:
    """Return what the values must be multiplied by to count upward."""
    direction, _ = _vertical_axis(raster)
    stated = {"up": UP, "down": DOWN}.get(raster.positive or direction)
    expected = stated or UP
    if not stated and raster.called_depth and sample.agreement(DOWN) > sample.agreement(UP):
        expected = DOWN  # Many a grid called depth holds heights, so the name alone is not enough.
    if _is_plausible(sample, expected):
        return expected
    if not stated and sample.confirms(-expected):
        dialogue.note("The file does not say which way it counts. The built-in seabed settled it.")
        return -expected

    answer = dialogue.ask(
        "sign",
        _doubt(sample, expected, bool(stated)),
        "Check its position, and export heights that are negative at sea, not positive depths.",
        "What are its values?",
        *_SIGNS,
    )
    dialogue.note(
        f"It agrees with the built-in coast in {sample.agreement(_SIGNS[answer]):.0%} of its cells."
    )
    return _SIGNS[answer]


def _is_plausible(sample: Sample, sign: int) -> bool:
    """Return whether a reading needs no question.

    Away from any built-in coast, a grid may well show reefs and islands that are new, so it is
    doubted only if most of it disagrees.
    """
    if _all_dry(sample, sign):
        return False
    needed = agreement.CLEAR_AGREEMENT if sample.has_coast else 0.5
    return sample.agreement(sign) >= needed


def _all_dry(sample: Sample, sign: int) -> bool:
    return len(sample.values) > 0 and not (sign * sample.values < 0).any()


def _doubt(sample: Sample, sign: int, stated: bool) -> str:
    reading = "Read as heights" if sign == UP else "Read as depths"
    if stated:
        reading += ", as the file says"
    if _all_dry(sample, sign):
        return f"{reading}, the grid shows no sea."
    doubt = (
        f"{reading}, the grid agrees with the built-in coast in only "
        f"{sample.agreement(sign):.0%} of its cells."
    )
    if sample.agreement(-sign) < agreement.CLEAR_AGREEMENT:
        doubt += " It does not fit the other way up either, so it may lie in the wrong place."
    return doubt
