"""Links that go a long way round, and the overland crossing that would cut one short."""

from typing import NamedTuple

import numpy as np
import shapely

from planner.earth.seabed import is_sea
from planner.earth.sphere import densify, geodesic_km, points_of, split_at_antimeridian, vectors
from planner.routing.landing_shores import closed_area
from planner.scenario.parts import MAX_NAME, LatLon
from planner.scenario.route_settings import Crossing
from planner.study.design import Cable
from planner.study.plan import Plan
from planner.units import short

# Both must hold. Rounding a cape often doubles a short link, and adds a little to a long one.
DETOUR_RATIO = 2.0
DETOUR_EXTRA_KM = 300.0
SAMPLE_KM = 2.0  # along the great circle, in search of land
MAX_INLET_KM = 10.0  # A crossing is priced as land all the way, so it spans no wider water.

# These only rank the stretches of land, so they can be rough.
ROUTE_SAMPLES = 60
SIGHT_SAMPLES = 40
LAND_WEIGHT = 50


class Detour(NamedTuple):
    route_km: float
    great_circle_km: float
    crossing: Crossing | None  # None if none would help, as when a zone is the cause
    crossing_km: float = 0.0


def detour_of(plan: Plan, cable: Cable) -> Detour | None:
    """Return how far round a link between two landings goes, if that is worth a warning."""
    ends = plan.points[[cable.a, cable.b]]
    route_km = cable.route.length_km
    great_circle_km = float(geodesic_km(*ends))
    if route_km < max(DETOUR_RATIO * great_circle_km, great_circle_km + DETOUR_EXTRA_KM):
        return None

    ends_of_land = _best_short_cut(plan, cable)
    if ends_of_land is None:
        return Detour(route_km, great_circle_km, None)
    start, end = ends_of_land
    name = short(f"Overland, {plan.pair_name(*cable.edge)}", MAX_NAME)
    crossing = Crossing(name=name, a=_point(start), b=_point(end))
    return Detour(route_km, great_circle_km, crossing, float(geodesic_km(start, end)))


def _best_short_cut(plan: Plan, cable: Cable) -> np.ndarray | None:
    """Return the two ends of the stretch of land on the great circle that cuts off most route.

    One that enters a closed zone could not be used, and is passed over.
    """
    assert plan.settings
    closed = closed_area(plan.settings)
    route, _ = cable.route.line(cable.route.length_km / ROUTE_SAMPLES)
    along_km = np.concatenate([[0], np.cumsum(geodesic_km(route[:-1], route[1:]))])
    best = None
    best_saving_km = 0.0
    for land in _stretches_of_land(plan, plan.points[[cable.a, cable.b]]):
        if closed.intersects(shapely.MultiLineString(split_at_antimeridian(land))):
            continue
        ends = land[[0, -1]]
        leaves, rejoins = (_nearest_by_sea(plan, end, route) for end in ends)
        short_cut = np.array([route[leaves], *ends, route[rejoins]])
        short_cut_km = geodesic_km(short_cut[:-1], short_cut[1:]).sum()
        saving_km = abs(along_km[rejoins] - along_km[leaves]) - short_cut_km
        if saving_km > best_saving_km:
            best, best_saving_km = ends, saving_km
    return best


def _nearest_by_sea(plan: Plan, point: np.ndarray, others: np.ndarray) -> int:
    """Return which of `others` is nearest to a point, shunning those that lie beyond land."""
    share = np.linspace(0, 1, SIGHT_SAMPLES)[:, None, None]
    lon, lat = points_of((1 - share) * vectors(point) + share * vectors(others)).T
    land_share = 1 - is_sea(lon, lat, plan.seabed, plan.scenario.coast).mean(axis=1)
    return int((geodesic_km(point, others) * (1 + LAND_WEIGHT * land_share)).argmin())


def _stretches_of_land(plan: Plan, ends: np.ndarray) -> list[np.ndarray]:
    """Return the parts of a great circle that are ashore, each from the sea to the sea."""
    line, _ = densify(ends, SAMPLE_KM)
    lon, lat = line.T
    ashore = np.flatnonzero(~is_sea(lon, lat, plan.seabed, plan.scenario.coast))
    runs = np.split(ashore, np.flatnonzero(np.diff(ashore) * SAMPLE_KM > MAX_INLET_KM) + 1)
    return [line[max(run[0] - 1, 0) : run[-1] + 2] for run in runs if len(run)]


def _point(position: np.ndarray) -> LatLon:
    lon, lat = position.round(4).tolist()
    return LatLon(lat=lat, lon=lon)
