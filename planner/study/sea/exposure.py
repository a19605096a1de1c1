"""What each new cable lies in or beside, and where it comes ashore."""

import functools
from typing import NamedTuple

import numpy as np
import shapely

from planner.earth.sphere import geodesic_km
from planner.routing.route import SEA, Position, Route
from planner.scenario.entries import Zone
from planner.scenario.known_hazards import KNOWN_HAZARDS
from planner.scenario.polygons import area_of
from planner.study.design import Cable, Design
from planner.study.plan import Plan
from planner.study.sea.events import close_runs, samples_of
from planner.study.sea.hazards import hazard_areas
from planner.study.sea.weak_spots import event_reach_km

DEPTHS_M = (20, 100, 1000)
SAME_BEACH_KM = 1.0
KEPT_ZONES = 1000


class Exposure(NamedTuple):
    """Kilometres of one cable's route, before the allowance."""

    cable: Cable
    shallow_km: tuple[float, ...]  # under each of DEPTHS_M
    zone_km: tuple[float, ...]  # in each of the study's zones
    beside_km: float  # within one event's reach of another cable, beyond a landing that they share


class Beach(NamedTuple):
    landing: int
    position: Position
    overland_km: float  # from the landing
    cables: tuple[Cable, ...]


def exposures(plan: Plan, design: Design) -> list[Exposure]:
    beside_km = np.zeros(len(design.cables))
    for run in close_runs(design.cables, design.nodes, event_reach_km(plan.scenario)):
        beside_km[run.cable] += run.length_km
    return [
        Exposure(
            cable,
            tuple(map(plan.profile(cable.route).shallow_km, DEPTHS_M)),
            tuple(_km_in(zone, cable.route) for zone in plan.scenario.zones),
            float(km),
        )
        for cable, km in zip(design.new_cables, beside_km)
    ]


def _km_in(zone: Zone, route: Route) -> float:
    if zone.closed:  # A route may run along its very edge, and never enters it.
        return 0.0
    points, pieces_km, _ = samples_of(route)
    return float(pieces_km[shapely.contains_xy(_area_of(zone), *points.T)].sum())


@functools.lru_cache(KEPT_ZONES)
def _area_of(zone: Zone) -> shapely.Geometry:
    return area_of(zone.polygons)


def known_hazards_left(plan: Plan) -> list[Zone]:
    """Return the ready-made hazards that the study has not taken."""
    zones = plan.scenario.zones
    return [
        known
        for known in KNOWN_HAZARDS
        if not any(zone.name == known.name or zone.geometry == known.geometry for zone in zones)
    ]


def known_hazards_crossed(plan: Plan, design: Design) -> dict[Zone, int]:
    """Return how many new cables enter each of those, for the ones that any does."""
    if not plan.scenario.on_seabed:
        return {}
    entered = [hazard_areas(KNOWN_HAZARDS).entered_by(each.route) for each in design.new_cables]
    left = known_hazards_left(plan)
    counts = ((zone, sum(at in each for each in entered)) for at, zone in enumerate(KNOWN_HAZARDS))
    return {zone: cables for zone, cables in counts if cables and zone in left}


def beaches(design: Design) -> list[Beach]:
    """Return where the new cables meet the sea, landing by landing."""
    found: list[Beach] = []
    for cable in design.new_cables:
        for landing, route in ((cable.a, cable.route), (cable.b, cable.route.reversed())):
            if not design.nodes[landing].is_landing or SEA not in route.kinds:
                continue
            shore = route.bends[route.kinds.index(SEA)]
            for at, beach in enumerate(found):
                if beach.landing == landing and _km(beach.position, shore) < SAME_BEACH_KM:
                    found[at] = beach._replace(cables=(*beach.cables, cable))
                    break
            else:
                found.append(Beach(landing, shore, _km(route.bends[0], shore), (cable,)))
    return sorted(found, key=lambda beach: (beach.landing, beach.overland_km))


def _km(start: Position, end: Position) -> float:
    return float(geodesic_km(np.array(start), np.array(end)))
