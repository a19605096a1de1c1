"""What the search needs to know of the Earth: routes, straight lines, and where a unit may lie.

This is the package's only contact with the router.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from cachetools import LRUCache

from planner.earth.seabed import depth_m
from planner.earth.sphere import WGS84, geodesic_km
from planner.routing.route import SEA, Position, Route, RouteSettings
from planner.support.job_control import JobControl

# A unit has this much water on every side, so that no rounding of its position puts it ashore.
CLEARANCE_KM = 0.25
COMPASS_DEGREES = np.arange(0.0, 360.0, 45.0)

# How far a point is pushed. The built-in coast has cells of about 0.9 km, and a new study prices
# the sea for 3 km from the shore.
PUSHES_TO_CLEAR_KM = (0.4, 0.8)
PUSHES_TO_ROOM_KM = (*PUSHES_TO_CLEAR_KM, 1.6, 3.2)

ANY_DEPTH = (0, math.inf)

# Positions are rounded before they are routed. Five places are about a metre.
DECIMALS = 5

# The router's kernels release the interpreter's lock. Its marches hold it, so few threads pay.
ROUTING_THREADS = 2

Ends = tuple[Position, Position]  # of a link: where its route starts, and where it ends

KEPT_ROUTES = 5000
_routes: LRUCache[tuple[str, Position, Position], Route | None] = LRUCache(KEPT_ROUTES)
_lock = threading.Lock()


def moved(points: np.ndarray, bearing_degrees: np.ndarray | float, km: float) -> np.ndarray:
    """Return the points that lie `km` away on a bearing."""
    bearings = np.broadcast_to(bearing_degrees, len(points)).copy()
    metres = np.full(len(points), 1000 * km)
    lon, lat, _ = WGS84.fwd(points[:, 0].copy(), points[:, 1].copy(), bearings, metres)
    return np.column_stack([lon, lat])


def _around(points: np.ndarray, km: float) -> np.ndarray:
    """Return all the points moved on the compass's first bearing, then on its second, and so on."""
    repeated = np.tile(points, (len(COMPASS_DEGREES), 1))
    return moved(repeated, COMPASS_DEGREES.repeat(len(points)), km)


class BareGlobe:
    """The surface for `great-circle` routing: no coasts, and a unit may lie anywhere."""

    key = "great-circle"

    def routes(self, links: list[Ends], control: JobControl) -> list[Route]:
        return [self.route(start, end) for start, end in links]

    def route(self, start: Position, end: Position) -> Route:
        length_km = float(geodesic_km(np.array(start), np.array(end)))
        return Route((start, end), (SEA,), length_km, length_km, 0.0, length_km)

    def has_room(self, points: np.ndarray) -> np.ndarray:
        return np.ones(len(points), bool)

    def make_room(self, points: np.ndarray) -> np.ndarray:
        return points.round(DECIMALS)

    is_clear = has_room
    make_clear = make_room


class Sea:
    """The surface for every routing that follows the seabed."""

    def __init__(self, settings: RouteSettings, depths_m: tuple[float, float] = ANY_DEPTH) -> None:
        self.settings = settings
        self.depths_m = depths_m  # the least and the most at which a unit may lie
        self.key = f"{settings.key} {depths_m}"

    def routes(self, links: list[Ends], control: JobControl) -> list[Route | None]:
        """Return the router's own route for each link; None if there is none or the job is over."""
        # The paper's routing is all marches, which hold the lock and much memory.
        with ThreadPoolExecutor(1 if self.settings.paper_marching else ROUTING_THREADS) as threads:
            return list(threads.map(lambda ends: self._route(ends, control), links))

    def _route(self, ends: Ends, control: JobControl) -> Route | None:
        from planner.routing.find import find_routes  # Great circles need not load the router.

        if control.over():
            return None
        start, end = ends
        key = (self.settings.key, start, end)
        with _lock:
            if key in _routes:
                return _routes[key]
        # One target at a time, so that a route never depends on what else was in the cache.
        (found,) = find_routes(self.settings, start, [end], control)
        if control.over():
            return None
        route = found if isinstance(found, Route) else None
        with _lock:
            _routes[key] = route
        return route

    def straight_costs(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """Return the priced km of great-circle arcs; inf where one meets land or a closed zone."""
        from planner.routing.sea_routes import straight_costs

        return straight_costs(self.settings, starts, ends)

    def is_clear(self, points: np.ndarray) -> np.ndarray:
        """Return which points have open water all round them: no land, and no closed zone."""
        one_side, other_side = np.split(_around(points, CLEARANCE_KM), 2)
        across = np.isfinite(self.straight_costs(one_side, other_side))
        return across.reshape(len(COMPASS_DEGREES) // 2, len(points)).all(axis=0)

    def has_room(self, points: np.ndarray) -> np.ndarray:
        """Return where a unit may lie: in the clear, off priced shores, and at a fit depth."""
        from planner.routing.sea_routes import inshore

        least_m, most_m = self.depths_m
        deep_m = depth_m(points[:, 0], points[:, 1], self.settings.seabed)
        is_fit = (least_m <= deep_m) & (deep_m <= most_m)
        return is_fit & self.is_clear(points) & ~inshore(self.settings, points)

    def make_clear(self, points: np.ndarray) -> np.ndarray:
        """Return the points rounded, and pushed off the coast where a short push is enough."""
        return self._pushed(points, self.is_clear, PUSHES_TO_CLEAR_KM)

    def make_room(self, points: np.ndarray) -> np.ndarray:
        """Return the points rounded, and pushed to where a unit may lie if that is near."""
        return self._pushed(points, self.has_room, PUSHES_TO_ROOM_KM)

    def _pushed(
        self,
        points: np.ndarray,
        fits: Callable[[np.ndarray], np.ndarray],
        pushes_km: tuple[float, ...],
    ) -> np.ndarray:
        points = points.round(DECIMALS)
        cramped = np.flatnonzero(~fits(points))
        for push_km in pushes_km:
            if len(cramped) == 0:
                break
            origins = np.tile(points[cramped], (len(COMPASS_DEGREES), 1))
            pushed = _around(points[cramped], push_km).round(DECIMALS)
            works = fits(pushed) & np.isfinite(self.straight_costs(origins, pushed))
            works = works.reshape(-1, len(cramped))  # [bearing, point]
            first_that_works = works.argmax(axis=0) * len(cramped) + np.arange(len(cramped))
            freed = works.any(axis=0)
            points[cramped[freed]] = pushed[first_that_works[freed]]
            cramped = cramped[~freed]
        return points


Surface = BareGlobe | Sea
