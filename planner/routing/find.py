"""Route one landing to others, and say why wherever there is no route."""

import math
from dataclasses import replace

import shapely

from planner.earth.sphere import split_at_antimeridian
from planner.routing.route import NoRoute, Position, Route, RouteSettings
from planner.routing.router import Router
from planner.scenario.polygons import area_of
from planner.support.job_control import JobControl

HIGHEST_LATITUDE = 85
_routers: dict[str, Router] = {}


def router_for(rules: RouteSettings) -> Router:
    """Return a router for the rules. The last few are kept, with their marches."""
    router = _routers[rules.key] = (
        _routers.pop(rules.key) if rules.key in _routers else Router(rules)
    )
    for key in list(_routers)[:-3]:
        del _routers[key]
    return router


def find_routes(
    rules: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    found: dict[Position, Route | NoRoute] = dict(
        router_for(rules).routes(source, targets, control)
    )
    unclosed = tuple(zone for zone in rules.zones if not zone.closed)
    # A change is offered only after a route has been found with it.
    easings = [
        (rules.zones, HIGHEST_LATITUDE),
        (unclosed, rules.max_latitude),
        (unclosed, HIGHEST_LATITUDE),
    ]
    if max(abs(lat) for _, lat in (source, *targets)) <= rules.max_latitude:
        easings[:2] = easings[1::-1]
    for zones, latitude in dict.fromkeys(easings):
        missing = [target for target in targets if target not in found]
        if missing and (zones, latitude) != (rules.zones, rules.max_latitude):
            eased = replace(rules, zones=zones, max_latitude=latitude, risk=None)
            for target, route in router_for(eased).routes(source, missing, control).items():
                found[target] = _what_it_breaks(route, rules)
    return [found.get(target) or _hopeless(source, target) for target in targets]


def _what_it_breaks(route: Route, rules: RouteSettings) -> NoRoute:
    points, _ = route.line()
    line = shapely.MultiLineString(split_at_antimeridian(points))
    shut_by = tuple(
        number
        for number, zone in enumerate(rules.zones)
        if zone.closed and area_of(zone.polygons).intersects(line)
    )
    highest = float(abs(points[:, 1]).max())
    latitude = None
    if highest > rules.max_latitude:
        latitude = min(math.ceil(highest + 0.1), HIGHEST_LATITUDE)
    return NoRoute.shut(rules, shut_by, latitude)


def _hopeless(source: Position, target: Position) -> NoRoute:
    if max(abs(source[1]), abs(target[1])) > HIGHEST_LATITUDE:
        return NoRoute(
            f"A landing lies beyond {HIGHEST_LATITUDE}°, the highest latitude limit that can be set."
        )
    return NoRoute("The landings are on separate seas. An overland crossing could join them.")
