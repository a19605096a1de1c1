"""What the search needs to know of the Earth: routes, straight lines, and where a unit may lie.

This is the package's only contact with the router.
"""

import itertools
import threading
from collections.abc import Callable

import numpy as np
from cachetools import LRUCache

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

# Positions are rounded before they are routed. Five places are about a metre.
DECIMALS = 5

KEPT_ROUTES = 5000
_routes: LRUCache[tuple[str, Position, Position], Route | None] = LRUCache(KEPT_ROUTES)
_lock = threading.Lock()


def moved(points: np.ndarray, bearing_degrees: np.ndarray | float, km: float) -> np.ndarray:
    """Return the points that lie `km` away on a bearing."""
    bearings = np.broadcast_to(bearing_degrees, len(points)).copy()
    metres = np.full(len(points), 1000 * km)
    lon, lat, _ = WGS84.fwd(points[:, 0].copy(), points[:, 1].copy(), bearings, metres)
    return np.column_stack([lon, lat])


class BareGlobe:
    """The ground of `great-circle` routing: no coasts, and a unit may lie anywhere."""

    key = "great-circle"

    def route(self, start: Position, end: Position, control: JobControl) -> Route:
        length_km = float(geodesic_km(np.array(start), np.array(end)))
        return Route((start, end), (SEA,), length_km, length_km, 0.0, length_km)

    def has_room(self, points: np.ndarray) -> np.ndarray:
        return np.ones(len(points), bool)

    def make_room(self, points: np.ndarray) -> np.ndarray:
        return points.round(DECIMALS)

    is_clear = has_room
    make_clear = make_room


class Sea:
    """The ground of every routing that follows the seabed."""

    def __init__(self, settings: RouteSettings) -> None:
        self.settings = settings
        self.key = settings.key

    def route(self, start: Position, end: Position, control: JobControl) -> Route | None:
        """Return the router's own route, or None if there is none or the job is over."""
        from planner.routing.find import find_routes  # Great circles need not load the router.

        key = (self.key, start, end)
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
        from planner.routing.find import straight_costs

        return straight_costs(self.settings, starts, ends)

    def is_clear(self, points: np.ndarray) -> np.ndarray:
        """Return which points have open water all round them: no land, and no closed zone."""
        clear = np.ones(len(points), bool)
        for bearing in COMPASS_DEGREES[: len(COMPASS_DEGREES) // 2]:
            one_side = moved(points, bearing, CLEARANCE_KM)
            other_side = moved(points, bearing + 180, CLEARANCE_KM)
            clear &= np.isfinite(self.straight_costs(one_side, other_side))
        return clear

    def has_room(self, points: np.ndarray) -> np.ndarray:
        """Return where a unit may lie: in the clear, and off priced shoals and shores."""
        from planner.routing.find import inshore

        return self.is_clear(points) & ~inshore(self.settings, points)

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
        for push_km, bearing in itertools.product(pushes_km, COMPASS_DEGREES):
            if len(cramped) == 0:
                break
            pushed = moved(points[cramped], bearing, push_km).round(DECIMALS)
            freed = fits(pushed) & np.isfinite(self.straight_costs(points[cramped], pushed))
            points[cramped[freed]] = pushed[freed]
            cramped = cramped[~freed]
        return points


Ground = BareGlobe | Sea
