"""The paper's own routing, `fast-marching`: a fine march over one sea, then gradient descent.

Each pair is marched on a chart of its own, from the same end, so that a route depends on its two
ends alone. The chart holds every path up to some length, and grows until the march costs no more
than that, which shows that no better path lies outside it. Like the paper, it stays at sea: it
takes no overland crossing.
"""

from dataclasses import replace

import numpy as np
import shapely
from scipy import ndimage

from planner import units
from planner.earth.sphere import geodesic_km
from planner.routing import sea_routes
from planner.routing.landing_shores import open_shores
from planner.routing.marching.gradient_descent import descend
from planner.routing.marching.sea_chart import Box, SeaChart, box_within
from planner.routing.route import LEAD_IN, SEA, NoRoute, Position, Route, RouteSettings
from planner.support.job_control import JobControl

LONGEST_ROUTE_KM = 5500.0  # Beyond this, cells would grow past 3 km.
MAX_CELLS = 4_000_000  # about 2 s and 250 MB

# The first chart holds paths this much longer than the great circle. Too little costs a retry.
FIRST_DETOUR = 1.15
SLACK_KM = 30
GROWTH = 1.5

# A cell beside land counts this many times, so that a path keeps a cell off where it has room.
# More lengthens the way round each cape: 1.5 puts Barcelona to Palma 1.2% over the shortest.
SHORE_COST = 1.15
# The path is thinned to bends that leave it no further off than this, nor further apart than that.
THINNING_CELLS = 0.15
LONGEST_ARC_CELLS = 40

TOO_FAR = NoRoute(
    "The paper's Fast Marching stays within one sea: it takes no overland route, and none "
    f"of over {units.km(LONGEST_ROUTE_KM)}. Choose another routing over the seabed."
)


def find_routes(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    """Return the route to each target, or why it has none."""
    found: list[Route | NoRoute] = []
    for target in targets:
        route = _route(settings, min(source, target), max(source, target), control)
        if route is None:
            found.append(_why_not(settings, source, target, control))
        elif target < source:
            found.append(route.reversed())
        else:
            found.append(route)
    return found


def _route(
    settings: RouteSettings, start: Position, end: Position, control: JobControl
) -> Route | None:
    """Return the cheapest of the routes that leave by each of the start's shores."""
    best = None
    arrivals = {shore: _km(shore, end) for shore in open_shores(settings, end)}
    for shore in open_shores(settings, start) if arrivals else ():
        # The cells whose centres a dearer zone holds miss a thin part of it. Those that it touches
        # overstate one. So a route that pays for a zone is marched both ways.
        for wary in (False, True):
            most_km = LONGEST_ROUTE_KM
            if best:
                most_km = min(most_km, best.priced_km - _km(start, shore))
            at_sea = _sea_path(settings, shore, arrivals, most_km, wary, control)
            if at_sea is None:
                break
            bends = np.vstack([start, at_sea, end])
            kinds = np.array([LEAD_IN, *[SEA] * (len(at_sea) - 1), LEAD_IN])
            route = sea_routes.router_for(_as_seabed_routing(settings)).measured(bends, kinds)
            if best is None or route.priced_km < best.priced_km:
                best = route
            if route.priced_km <= route.length_km:
                break
    return best


def _km(start: Position, end: Position) -> float:
    return float(geodesic_km(np.array(start), np.array(end)))


def _sea_path(
    settings: RouteSettings,
    start: Position,
    arrivals: dict[Position, float],
    most_km: float,
    wary: bool,
    control: JobControl,
) -> np.ndarray | None:
    """Return the bends of the cheapest path from a shore to a landing, if it is short enough.

    `arrivals` are the landing's shores, the nearest first, each with the length of its lead-in.
    """
    if min(_km(start, shore) + km for shore, km in arrivals.items()) >= most_km:
        return None
    nearest, *others = arrivals
    spread_km = max((_km(nearest, shore) for shore in others), default=0.0)
    length_km = FIRST_DETOUR * _km(start, nearest) + SLACK_KM + spread_km
    if length_km > LONGEST_ROUTE_KM:
        return None
    while not control.over():
        # A path to any of the shores, carried on to the nearest, is at most `spread_km` longer.
        chart = _chart(settings, box_within(start, nearest, length_km + spread_km), wary)
        source, *targets = (_opened_cell(chart, shore) for shore in (start, *arrivals))
        times = chart.march(source)
        ways = zip(arrivals.items(), targets)
        cost_km, end = min((float(times[cell]) + km, shore) for (shore, km), cell in ways)
        cost_km -= arrivals[nearest]  # No path at sea that is longer than this could be better.
        is_last = length_km >= most_km
        if cost_km <= length_km or (is_last and np.isfinite(cost_km)):
            return _descended(chart, times, source, start, end)
        if is_last or (np.isinf(cost_km) and chart.is_cut_off(times)):
            return None
        # A path is no longer than it costs, so a chart for the cost just found is wide enough.
        wanted_km = cost_km + SLACK_KM if np.isfinite(cost_km) else GROWTH * length_km
        length_km = min(wanted_km, most_km)
    return None


def _chart(settings: RouteSettings, box: Box, wary: bool) -> SeaChart:
    chart = SeaChart(settings, box, MAX_CELLS)
    chart.apply_zones(wary)
    chart.cost[ndimage.binary_dilation(~chart.centre_is_sea)] *= SHORE_COST
    return chart


def _opened_cell(chart: SeaChart, shore: Position) -> tuple[int, int]:
    cell = chart.cell_of(shore)
    assert cell, "The chart was made to hold every shore."
    chart.open[cell] = True
    return cell


def _descended(
    chart: SeaChart, times: np.ndarray, source: tuple[int, int], start: Position, end: Position
) -> np.ndarray | None:
    row, column = chart.places(np.array(end)).tolist()
    places = descend(times, (row, column))
    if places is None:
        # Second-order times can have false minima where costs differ sharply. First-order cannot.
        places = descend(chart.march(source, order=1), (row, column))
    if places is None:
        return None
    line = shapely.LineString([chart.places(np.array(start)), *places[::-1]])
    line = line.simplify(THINNING_CELLS)
    if line.length > 0:
        line = line.segmentize(LONGEST_ARC_CELLS)
    inner = chart.positions(shapely.get_coordinates(line)[1:-1])
    return np.vstack([start, inner, end])


def _why_not(
    settings: RouteSettings, source: Position, target: Position, control: JobControl
) -> NoRoute:
    """Ask the world's router, which knows what zone or limit shuts a way and how to open it."""
    (answer,) = sea_routes.find_routes(_as_seabed_routing(settings), source, [target], control)
    return answer if isinstance(answer, NoRoute) else TOO_FAR


def _as_seabed_routing(settings: RouteSettings) -> RouteSettings:
    """Return the settings of `seabed` routing that are otherwise the same."""
    return replace(settings, paper_marching=False)
