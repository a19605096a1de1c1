"""The reach map: how round-trip delay spreads from one landing round the coasts, by Fast Marching.

Delays are those of a direct cable on the shortest sea route, with the allowance. The march keeps
to closed zones and the latitude limit, and takes the overland crossings. It ignores all prices,
since a dearer route is never a shorter one.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import contourpy
import numpy as np
import shapely

from planner.earth.shore import nearest_sea
from planner.earth.sphere import densify, geodesic_km, unwrap
from planner.routing.landing_shores import open_shores
from planner.routing.marching.sea_chart import SeaChart, box_within
from planner.routing.route import Position, RouteSettings
from planner.support.job_control import JobControl
from planner.units import FIBRE_MS_PER_KM

# The first chart reaches this much further than the great circle to the farthest landing.
FIRST_DETOUR = 1.5
MIN_RADIUS_KM = 300
GROWTH = 2.5
WHOLE_WORLD_KM = 20_100  # No place is further away.

# One sea needs fewer cells than the world, where 15 km cells still keep Panama and Kra shut.
ONE_SEA_KM = 4000
ONE_SEA_CELLS = 1_500_000
WORLD_CELLS = 4_200_000

MIN_CONTOURS = 6  # out to the farthest landing
CONTOURS_BEYOND = 0.5  # They go on by this share further, where the chart allows.
THINNING_CELLS = 0.4
LONGEST_PIECE_CELLS = 8
SHORTEST_CONTOUR_CELLS = 6  # Shorter ones are specks across creeks.


class Contour(NamedTuple):
    delay_ms: float
    points: np.ndarray  # (lon, lat) rows, whose longitudes may run past 180


@dataclass(frozen=True)
class Reach:
    contours: tuple[Contour, ...]
    step_ms: float  # from one contour to the next
    delays_ms: tuple[float, ...]  # to each landing; inf if the march did not get there
    cell_km: float  # at the source


class _Arrivals(NamedTuple):
    chart: SeaChart
    source_row: int
    sea_km: np.ndarray  # by cell, with the source's lead-in; inf beyond what the chart vouches for
    landing_km: np.ndarray  # by landing, with both lead-ins


def reach_from(
    settings: RouteSettings,
    source: Position,
    landings: list[Position],
    allowance_percent: float,
    control: JobControl,
) -> Reach | None:
    """Return the contours round a source, out to its farthest landing. None if it has no sea."""
    closed = tuple(zone for zone in settings.zones if zone.closed)
    crossings = () if settings.paper_marching else settings.crossings
    settings = replace(settings, zones=closed, crossings=crossings)
    march = _widening_march(settings, source, landings, control)
    if march is None:
        return None

    ms_per_km = FIBRE_MS_PER_KM * (1 + allowance_percent / 100)
    reached_km = march.landing_km[np.isfinite(march.landing_km)]
    farthest_km = reached_km.max(initial=0)
    if np.count_nonzero(reached_km) == 0:
        farthest_km = MIN_RADIUS_KM
    step_ms = _round_down(ms_per_km * farthest_km / MIN_CONTOURS)
    steps = math.ceil((1 + CONTOURS_BEYOND) * ms_per_km * farthest_km / step_ms)
    levels_ms = step_ms * np.arange(1, steps + 1)
    return Reach(
        contours=_contours(march.chart, ms_per_km * march.sea_km, levels_ms),
        step_ms=step_ms,
        delays_ms=tuple((ms_per_km * march.landing_km).tolist()),
        cell_km=float(march.chart.cell_km[march.source_row]),
    )


def _widening_march(
    settings: RouteSettings, source: Position, landings: list[Position], control: JobControl
) -> _Arrivals | None:
    """March on wider and wider charts, and return the finest that reaches the most landings."""
    apart_km = geodesic_km(np.array(source), np.array([source, *landings]))
    radius_km = FIRST_DETOUR * float(apart_km.max()) or MIN_RADIUS_KM
    best = None
    while not control.over():
        march = _march(settings, source, landings, radius_km)
        if march is None:
            return None
        missed = np.isinf(march.landing_km).sum()
        if best is None or missed < np.isinf(best.landing_km).sum():
            best = march
        if not missed or radius_km >= WHOLE_WORLD_KM:
            break
        radius_km *= GROWTH
    return best


def _march(
    settings: RouteSettings, source: Position, landings: list[Position], radius_km: float
) -> _Arrivals | None:
    most_cells = ONE_SEA_CELLS if radius_km <= ONE_SEA_KM else WORLD_CELLS
    chart = SeaChart(settings, box_within(source, source, 2 * radius_km), most_cells)
    _open_crossings(chart)
    chart.apply_zones()
    starts = _shore_cells(chart, source)
    if not starts:
        return None
    sea_km = np.full(chart.open.shape, np.inf)
    for cell, lead_in_km in starts:
        row, _ = cell
        if lead_in_km + chart.cell_km[row] < sea_km[cell]:  # Else a nearer shore serves as well.
            np.minimum(sea_km, chart.march(cell) + lead_in_km, out=sea_km)
    if radius_km < WHOLE_WORLD_KM:
        # A longer way than the radius may have a short cut that runs off the chart.
        sea_km[sea_km > radius_km] = np.inf

    landing_km = np.full(len(landings), np.inf)
    for number, landing in enumerate(landings):
        if landing == source:
            landing_km[number] = 0
        else:
            ways_km = [sea_km[cell] + km for cell, km in _shore_cells(chart, landing)]
            landing_km[number] = min(ways_km, default=np.inf)
    (source_row, _), _ = starts[0]
    return _Arrivals(chart, source_row, sea_km, landing_km)


def _shore_cells(chart: SeaChart, landing: Position) -> list[tuple[tuple[int, int], float]]:
    """Return the open cell at each of a landing's shores, and how far that shore is from it."""
    return [
        (cell, float(geodesic_km(np.array(landing), np.array(shore))))
        for shore in open_shores(chart.settings, landing)
        if (cell := _open_cell(chart, shore))
    ]


def _open_cell(chart: SeaChart, shore: Position) -> tuple[int, int] | None:
    cell = chart.cell_of(shore)
    if cell is None:
        return None
    row, column = cell
    # The chart's rows do not line up with the coast's, so the sea may have gone to the next one.
    for near_row in (row, row - 1, row + 1):
        if 0 < near_row < len(chart.lats) - 1 and chart.open[near_row, column]:
            return near_row, column
    return None


def _open_crossings(chart: SeaChart) -> None:
    settings = chart.settings
    for crossing in settings.crossings:
        a = (crossing.a.lon, crossing.a.lat)
        b = (crossing.b.lon, crossing.b.lat)
        shore_a, shore_b = (nearest_sea(end, settings.seabed, settings.coast) for end in (a, b))
        if shore_a and shore_b:
            points, _ = densify(np.array([shore_a, a, b, shore_b]), step_km=50)
            line = shapely.remove_repeated_points(shapely.LineString(unwrap(points)))
            if line.length > 0:
                chart.open[chart.cells_along(line)] = True


def _contours(chart: SeaChart, delay_ms: np.ndarray, levels_ms: np.ndarray) -> tuple[Contour, ...]:
    if chart.wraps:
        # The first column is repeated after the last, so that lines run across the seam.
        delay_ms = np.hstack([delay_ms, delay_ms[:, :1]])
    tracer = contourpy.contour_generator(z=np.ma.masked_invalid(delay_ms))
    contours = []
    for level_ms in levels_ms.tolist():
        for columns_and_rows in tracer.lines(level_ms):
            line = shapely.LineString(np.asarray(columns_and_rows)[:, ::-1])
            if line.length >= SHORTEST_CONTOUR_CELLS:
                line = line.simplify(THINNING_CELLS).segmentize(LONGEST_PIECE_CELLS)
                points = unwrap(chart.positions(shapely.get_coordinates(line)))
                contours.append(Contour(level_ms, points))
    return tuple(contours)


def _round_down(value: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that is no more than a value.

    >>> _round_down(1.9), _round_down(73)
    (1.0, 50.0)
    """
    power = 10.0 ** math.floor(math.log10(value))
    return max((digit * power for digit in (2, 5) if digit * power <= value), default=power)
