"""The shores that a study's closed zones and latitude limit leave to a landing."""

import threading

import shapely
from cachetools import LRUCache, cached

from planner.earth.shore import nearest_sea
from planner.earth.shore_choice import shores_of
from planner.routing.route import Position, RouteSettings
from planner.scenario.polygons import area_of

KEPT_AREAS = 4


@cached(LRUCache(KEPT_AREAS), key=lambda settings: settings.key, lock=threading.Lock())
def closed_area(settings: RouteSettings) -> shapely.Geometry:
    """Return where no cable may lie: in a closed zone, or beyond the latitude limit."""
    limit = settings.max_latitude + 1e-9  # The limit itself is allowed.
    caps = [shapely.box(-180, limit, 180, 90), shapely.box(-180, -90, 180, -limit)]
    zones = [area_of(zone.polygons) for zone in settings.zones if zone.closed]
    return shapely.union_all(caps + zones)


def open_shores(settings: RouteSettings, landing: Position) -> list[Position]:
    """Return where a landing can meet the sea, the nearest first."""
    if beach := dict(settings.beaches).get(landing):
        # It is kept to a metre or so, and another coast or grid may have put it ashore.
        shore = nearest_sea(beach, settings.seabed, settings.coast)
        is_open = shore and not shapely.intersects_xy(closed_area(settings), *shore)
        return [shore] if shore and is_open else []
    return shores_of(landing, settings.seabed, settings.coast, closed_area(settings))
