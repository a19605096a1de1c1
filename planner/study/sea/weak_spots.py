"""The stretches where one event takes several cables of a design, and splits it."""

import functools
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from planner.earth.sphere import KM_PER_DEGREE, RADIUS_KM, geodesic_km, vectors
from planner.routing.route import Position
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.scenario.new_study import USUAL_SEPARATION_KM
from planner.study.design import Cable, Design
from planner.study.sea import strips
from planner.study.sea.events import STEP_KM, Run, close_runs

# A hazard's outline is drawn to this part of its width, and so has few corners to carry in a link.
ROUGHNESS = 10
GRID_DEGREES = 1e-4


class WeakSpot(NamedTuple):
    position: Position  # midway along it
    length_km: float  # along the cable that has most of it
    cables: tuple[Cable, ...]  # all that an event somewhere along it takes
    cut_off: tuple[int, ...]  # the landings that the worst such event cuts off
    lines: tuple[np.ndarray, ...]  # the parts of those cables that it is made of
    unit: str  # the name of the branching unit whose cables it is, if it lies at one


def event_reach_km(scenario: Scenario) -> float:
    """Return how far one event is taken to reach. A study with no separation has weak spots too."""
    return scenario.separation_km or USUAL_SEPARATION_KM


def weak_spots(scenario: Scenario, design: Design) -> list[WeakSpot]:
    """Return a design's weak spots, the longest first. Only routes at sea can show any."""
    if not (scenario.on_seabed and design.found):
        return []
    reach_km = event_reach_km(scenario)
    cut_off = functools.cache(design.network.cut_off)
    left_out = len(cut_off(frozenset()))  # The user's own design may leave some out as it is.
    runs = close_runs(design.cables, design.nodes, reach_km)
    splitting = [run for run in runs if len(cut_off(run.taken)) > left_out]
    spots = []
    for group in _joined(splitting, reach_km):
        km_by_cable: dict[int, float] = defaultdict(float)
        for run in group:
            km_by_cable[run.cable] += run.length_km
        main, length_km = max(km_by_cable.items(), key=lambda entry: entry[1])
        along = np.vstack([run.points for run in group if run.cable == main])
        lon, lat = along[len(along) // 2].tolist()
        taken = sorted({cable for run in group for cable in run.taken})
        spots.append(
            WeakSpot(
                (lon, lat),
                length_km,
                tuple(design.cables[number] for number in taken),
                max((cut_off(run.taken) for run in group), key=len),
                tuple(run.points for run in group),
                _unit_near(design, (lon, lat), reach_km),
            )
        )
    return sorted(spots, key=lambda spot: -spot.length_km)


def _unit_near(design: Design, position: Position, reach_km: float) -> str:
    near = (
        unit.name
        for unit in design.units
        if geodesic_km(np.array(unit.position), np.array(position)) <= reach_km
    )
    return next(near, "")


def as_hazard(scenario: Scenario, spot: WeakSpot, name: str) -> Zone:
    """Return the sea within one event's reach of a weak spot, as a hazard zone."""
    reach_km = event_reach_km(scenario)
    area = strips.around(spot.lines, reach_km).simplify(reach_km / KM_PER_DEGREE / ROUGHNESS)
    return strips.zone_of(shapely.set_precision(area, GRID_DEGREES), name=name, hazard=True)


def _joined(runs: list[Run], reach_km: float) -> list[list[Run]]:
    """Group the runs that take two of the same cables and come within reach of each other."""
    trees = [KDTree(RADIUS_KM * vectors(run.points)) for run in runs]
    groups = DisjointSet(range(len(runs)))
    for one, run in enumerate(runs):
        for other in range(one):
            is_alike = len(run.taken & runs[other].taken) > 1
            if is_alike and trees[one].count_neighbors(trees[other], reach_km + 2 * STEP_KM):
                groups.merge(one, other)
    return [[runs[number] for number in sorted(group)] for group in groups.subsets()]
