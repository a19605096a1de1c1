"""Route one landing to others by the any-angle search, and say why wherever there is no route."""

import math
import threading
from dataclasses import replace

import numpy as np
import shapely
from cachetools import LRUCache, cached

from planner.earth.sphere import split_at_antimeridian
from planner.routing.costs import arc_cost
from planner.routing.route import NoRoute, Position, Route, RouteSettings
from planner.routing.router import Router
from planner.scenario.polygons import area_of
from planner.support.job_control import JobControl

HIGHEST_LATITUDE = 85  # that a scenario can set
KEPT_ROUTERS = 3  # Each holds up to 150 MB of cells and marches.


@cached(LRUCache(KEPT_ROUTERS), key=lambda settings: settings.key, lock=threading.Lock())
def router_for(settings: RouteSettings) -> Router:
    """Return a router for the settings. The last few are kept, with their marches."""
    return Router(settings)


def find_routes(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    """Return the route to each target, or why it has none."""
    found: dict[Position, Route | NoRoute] = {}
    found |= _found_routes(settings, source, targets, control)
    # A change of the settings is offered only after a route has been found with it.
    for eased in _easings(settings, [source, *targets]):
        missing = [target for target in targets if target not in found]
        if not missing:
            break
        for target, route in router_for(eased).routes(source, missing, control).items():
            found[target] = _what_it_breaks(route, settings)
    return [found.get(target) or _hopeless(source, target) for target in targets]


def _found_routes(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> dict[Position, Route]:
    """Return the routes that exist, each searched from the lesser of its ends.

    Searches from a pair's two ends can settle on slightly different lines. With the end fixed, a
    pair has one route, whichever study asked for it first.
    """
    router = router_for(settings)
    turned = [target for target in targets if target < source]
    found = router.routes(source, [target for target in targets if target not in turned], control)
    for target in turned:
        if back := router.routes(target, [source], control):
            found[target] = back[source].reversed()
    return found


def straight_costs(settings: RouteSettings, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return the priced km of the great circle between each two (lon, lat) rows, laid at sea.

    It is inf where the arc meets land, a closed zone or the latitude limit.
    """
    return router_for(settings).arc_costs(starts, ends, arc_cost.AFLOAT)


def inshore(settings: RouteSettings, points: np.ndarray) -> np.ndarray:
    """Return whether each (lon, lat) row is charged as a shoal, or as too near the shore."""
    terrain = router_for(settings).terrain
    return arc_cost.charged_for_shore(terrain, np.array(points, float, order="C"))


def _easings(settings: RouteSettings, positions: list[Position]) -> list[RouteSettings]:
    """Return the settings without closed zones, the latitude limit or both: the likeliest first."""
    unclosed = tuple(zone for zone in settings.zones if not zone.closed)
    zones_opened = (unclosed, settings.max_latitude)
    limit_raised = (settings.zones, HIGHEST_LATITUDE)
    both = (unclosed, HIGHEST_LATITUDE)
    if any(abs(lat) > settings.max_latitude for _, lat in positions):
        order = [limit_raised, zones_opened, both]
    else:
        order = [zones_opened, limit_raised, both]
    changes = [(settings.zones, settings.max_latitude)]
    for change in order:
        if change not in changes:
            changes.append(change)
    # Whether there is a way does not depend on its price, and shortest routes are quicker.
    return [
        replace(settings, zones=zones, max_latitude=latitude, risk=None)
        for zones, latitude in changes[1:]
    ]


def _what_it_breaks(route: Route, settings: RouteSettings) -> NoRoute:
    points, _ = route.line()
    line = shapely.MultiLineString(split_at_antimeridian(points))
    zone_numbers = tuple(
        number
        for number, zone in enumerate(settings.zones)
        if zone.closed and area_of(zone.polygons).intersects(line)
    )
    highest = float(abs(points[:, 1]).max())
    needed_latitude = None
    if highest > settings.max_latitude:
        needed_latitude = min(math.ceil(highest + 0.1), HIGHEST_LATITUDE)
    return NoRoute.shut(settings, zone_numbers, needed_latitude)


def _hopeless(source: Position, target: Position) -> NoRoute:
    if any(abs(lat) > HIGHEST_LATITUDE for _, lat in (source, target)):
        return NoRoute(
            f"A landing lies beyond {HIGHEST_LATITUDE}°, "
            "the highest latitude limit that can be set."
        )
    return NoRoute("The landings are on separate seas. An overland route could join them.")
