"""The way in to routing: one landing's routes, by whichever method the settings name."""

from planner.routing import sea_routes
from planner.routing.marching import paper_marching
from planner.routing.route import NoRoute, Position, Route, RouteSettings
from planner.support.job_control import JobControl


def find_routes(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    """Return the route to each target, or why it has none."""
    method = paper_marching if settings.paper_marching else sea_routes
    return method.find_routes(settings, source, targets, control)
