"""Which routes enter a study's hazards, and the routes round them."""

import functools
import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely
from cachetools import LRUCache, cached

from planner.earth.sphere import split_at_antimeridian
from planner.routing.all_pairs import Ends, RouteTable
from planner.routing.route import Position, Route
from planner.scenario.entries import Zone
from planner.scenario.polygons import area_of
from planner.study.sea.strips import zone_of
from planner.support.worker_pool import Client, Pool

# About 300 m. A route runs along the very edge of a closed zone, so that gets this to spare.
CLEARANCE_DEGREES = 0.003
# Each set of hazards to go round needs a router of its own. This is every set of four hazards.
MAX_SETS = 15
KEPT_ROUTES = 20_000
KEPT_STUDIES = 12

Avoided = frozenset[int]  # hazards, by their place in the study's list of them


class HazardAreas:
    """A study's hazards, as shapes."""

    def __init__(self, zones: Sequence[Zone]) -> None:
        self.areas = [area_of(zone.polygons) for zone in zones]
        shapely.prepare(self.areas)
        self._lock = threading.Lock()  # A prepared shape serves one thread at a time.
        self.entered_by = functools.lru_cache(KEPT_ROUTES)(self._entered_by)

    def _entered_by(self, route: Route) -> frozenset[int]:
        if not self.areas:
            return frozenset()
        return self._touching(shapely.MultiLineString(split_at_antimeridian(route.line()[0])))

    def holding(self, position: Position) -> frozenset[int]:
        return self._touching(shapely.Point(position))

    def _touching(self, shape: shapely.Geometry) -> frozenset[int]:
        with self._lock:
            return frozenset(at for at, area in enumerate(self.areas) if area.intersects(shape))

    def closed(self, avoided: Avoided) -> Zone:
        area = shapely.union_all([self.areas[number] for number in sorted(avoided)])
        grown = area.buffer(CLEARANCE_DEGREES, join_style="mitre")
        return zone_of(grown, name="Hazards", closed=True)


@functools.lru_cache(KEPT_STUDIES)
def hazard_areas(zones: tuple[Zone, ...]) -> HazardAreas:
    return HazardAreas(zones)


class BypassTable:
    """Each pair's cheapest routes round the hazards, found as they are asked for.

    A route that enters a hazard is routed again with that one closed too, and so on. Take any
    route that avoids some hazards. Closing one of those at a time, for as long as the cheapest
    route enters one, ends at a route of this table that avoids them all and costs no more.
    """

    def __init__(self, own_routes: RouteTable, hazards: HazardAreas) -> None:
        self.routes: dict[Ends, list[Route]] | None = None  # None until all are found
        self.has_every_bypass = True
        self._hazards = hazards
        self._tables: dict[Avoided, RouteTable] = {frozenset(): own_routes}
        self._lock = threading.Lock()

    def advance(self, client: Client, pool: Pool | None) -> bool:
        """Ask for the next routes, and say whether all are found. The pairs' own must be."""
        with self._lock:
            if self.routes is None:
                self.routes = self._found(client, pool)
            return self.routes is not None

    def _found(self, client: Client, pool: Pool | None) -> dict[Ends, list[Route]] | None:
        own_routes = self._tables[frozenset()]
        routes: dict[Ends, list[Route]] = {ends: [] for ends in own_routes.pairs}
        wanted = self._next({frozenset(): set(own_routes.pairs)})
        set_count = 0
        while wanted:
            set_count += len(wanted)
            if set_count > MAX_SETS:
                self.has_every_bypass = False
                wanted = {self._all_clear(): set().union(*wanted.values())}
            done = [self._table(each).advance(client, pool, wanted[each]) for each in wanted]
            if not all(done):
                return None
            for _, ends, route in self._routed(wanted):
                if route not in routes[ends]:
                    routes[ends].append(route)
            wanted = self._next(wanted) if set_count <= MAX_SETS else {}
        return routes

    def _routed(self, wanted: dict[Avoided, set[Ends]]) -> Iterable[tuple[Avoided, Ends, Route]]:
        for avoided, pairs in wanted.items():
            for ends in sorted(pairs):
                if isinstance(route := self._tables[avoided].found[ends], Route):
                    yield avoided, ends, route

    def _next(self, routed: dict[Avoided, set[Ends]]) -> dict[Avoided, set[Ends]]:
        """Return the pairs to route with one more hazard closed. None avoids one that it is in."""
        wanted: dict[Avoided, set[Ends]] = {}
        for avoided, ends, route in self._routed(routed):
            if entered := self._hazards.entered_by(route) - avoided:
                for hazard in sorted(entered.difference(*map(self._hazards.holding, ends))):
                    wanted.setdefault(avoided | {hazard}, set()).add(ends)
        return wanted

    def _all_clear(self) -> Avoided:
        """Return the hazards that hold no landing."""
        landings = self._tables[frozenset()].positions
        every = frozenset(range(len(self._hazards.areas)))
        return every.difference(*map(self._hazards.holding, landings))

    def _table(self, avoided: Avoided) -> RouteTable:
        if avoided not in self._tables:
            own_routes = self._tables[frozenset()]
            zones = (*own_routes.settings.zones, self._hazards.closed(avoided))
            settings = replace(own_routes.settings, zones=zones)
            self._tables[avoided] = RouteTable(settings, own_routes.positions)
        return self._tables[avoided]


@cached(LRUCache(KEPT_STUDIES), lock=threading.Lock())
def bypass_table(own_routes: RouteTable, hazards: HazardAreas) -> BypassTable:
    return BypassTable(own_routes, hazards)
