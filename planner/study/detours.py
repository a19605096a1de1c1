"""Links that go a long way round, and the overland crossing that would cut one short."""

from typing import NamedTuple

import numpy as np

from planner.earth.seabed import is_sea
from planner.earth.sphere import densify, geodesic_km
from planner.scenario.parts import MAX_NAME, Point
from planner.scenario.route_settings import Crossing
from planner.study.design import Cable
from planner.study.plan import Plan
from planner.units import short

# Both must hold. Rounding a cape often doubles a short link, and adds a little to a long one.
DETOUR_RATIO = 2.0
DETOUR_EXTRA_KM = 300.0
SAMPLE_KM = 2.0  # along the great circle, in search of land


class Detour(NamedTuple):
    route_km: float
    great_circle_km: float
    crossing: Crossing | None  # None if no land is in the way, as when a zone is the cause
    crossing_km: float = 0.0


def detour_of(plan: Plan, cable: Cable) -> Detour | None:
    """Return how far round a link between two landings goes, if that is worth a warning."""
    ends = plan.points[[cable.a, cable.b]]
    route_km = cable.route.length_km
    great_circle_km = float(geodesic_km(*ends))
    if route_km < max(DETOUR_RATIO * great_circle_km, great_circle_km + DETOUR_EXTRA_KM):
        return None

    line, _ = densify(ends, SAMPLE_KM)
    lon, lat = line.T
    ashore = np.flatnonzero(~is_sea(lon, lat, plan.seabed, plan.scenario.coast))
    if not len(ashore):
        return Detour(route_km, great_circle_km, None)
    # From the sea before the first land to the sea after the last, so that it spans every barrier.
    start = line[max(ashore[0] - 1, 0)]
    end = line[min(ashore[-1] + 1, len(line) - 1)]
    name = short(f"Overland, {plan.pair_name(*cable.edge)}", MAX_NAME)
    crossing = Crossing(name=name, a=_point(start), b=_point(end))
    return Detour(route_km, great_circle_km, crossing, float(geodesic_km(start, end)))


def _point(position: np.ndarray) -> Point:
    lon, lat = position.round(4).tolist()
    return Point(lat=lat, lon=lon)
