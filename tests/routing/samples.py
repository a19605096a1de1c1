"""Made seas and zones, and a short way to ask for a route."""

import numpy as np
from pyproj import Geod

from planner.earth.grid import Grid
from planner.earth.seabed import Seabed
from planner.routing.find import find_routes
from planner.routing.route import RouteSettings
from planner.scenario.model import checked
from planner.support.job_control import JobControl

WITHIN = 0.003  # of an exact answer
KM_PER_DEGREE_EAST = 111.319  # at the equator
KM_PER_DEGREE_NORTH = 110.574
GEOD = Geod(ellps="WGS84")


def km(start, end):
    _, _, metres = GEOD.inv(*start, *end)
    return metres / 1000


def study(*positions, **keys):
    landings = [
        {"name": f"P{number}", "lon": lon, "lat": lat}
        for number, (lon, lat) in enumerate(positions)
    ]
    return {"landings": landings, **keys}


def settings_of(seabed=None, **keys):
    return RouteSettings.of(checked(study(**keys)), seabed)


def route(start, end, seabed=None, **keys):
    (found,) = find_routes(settings_of(seabed, **keys), start, [end], JobControl())
    return found


def ring(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def zone(*rings, **effect):
    """Return a zone, which is closed unless it is given a cost_factor."""
    geometry = {"type": "Polygon", "coordinates": rings}
    return {"name": "Zone", "geometry": geometry, **(effect or {"closed": True})}


def pacific(height_m):
    """Return a seabed a degree square around (-130, 0), from heights by km east and north."""
    step = 0.002
    degrees = np.arange(-0.499, 0.5, step)
    heights = height_m(degrees[None] * KM_PER_DEGREE_EAST, degrees[:, None] * KM_PER_DEGREE_NORTH)
    heights = np.broadcast_to(heights, (len(degrees), len(degrees))).astype(np.float32)
    return Seabed("made", Grid(heights, -130.499, -0.499, step, step), heights < 0)


def round_island(radius_km):
    return pacific(lambda east, north: np.where(np.hypot(east, north) < radius_km, 1, -1))
