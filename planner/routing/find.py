"""The way in to routing: one landing's routes, by whichever method the settings name."""

import numpy as np

from planner.routing import sea_routes
from planner.routing.marching import paper_marching
from planner.routing.route import NoRoute, Position, Route, RouteSettings
from planner.routing.router import Router
from planner.support.job_control import JobControl


def find_routes(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    """Return the route to each target, or why it has none."""
    method = paper_marching if settings.paper_marching else sea_routes
    return method.find_routes(settings, source, targets, control)


def route_between(
    steering: RouteSettings,
    start: Position,
    end: Position,
    control: JobControl,
    priced_by: RouteSettings,
) -> Route | None:
    """Return the cheapest route under settings that are used once, at another's prices."""
    if steering.paper_marching:
        (route,) = paper_marching.find_routes(steering, start, [end], control)
        found = route if isinstance(route, Route) else None
    else:
        found = Router(steering).routes(start, [end], control).get(end)
    if found is None:
        return None
    return sea_routes.router_for(priced_by).measured(np.array(found.bends), np.array(found.kinds))


def warm(settings: RouteSettings) -> None:
    """Load or compile the router, by way of a short route off Malta."""
    find_routes(settings, (14.4, 35.8), [(14.5, 36.0)], JobControl())
