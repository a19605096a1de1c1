"""The cheapest routes from one landing to others, under one set of settings.

A route is found in four steps: march (fast_marching.py), search (any_angle_search.py), smooth
(smoothing.py) and measure (depth_profile.py). docs/routes.md tells how they fit together.
"""

import functools
import itertools
import math
import threading
from dataclasses import dataclass

import numpy as np
from cachetools import LRUCache

from planner.earth.shore import nearest_sea
from planner.earth.sphere import geodesic_km
from planner.earth.tiling import TILE_ROWS
from planner.routing.costs import arc_cost, cost_surface
from planner.routing.costs.terrain import TILE, Terrain
from planner.routing.depth_profile import measure
from planner.routing.landing_shores import open_shores
from planner.routing.marching.fast_marching import TILES_PER_CELL, MercatorGrid
from planner.routing.overland import LeadIns, Leg, OverlandNetwork, UsableCrossing
from planner.routing.route import LEAD_IN, SEA, Position, Route, RouteSettings
from planner.routing.search.any_angle_search import Corridor, RouteSearch, new_search, spread
from planner.routing.search.smoothing import smooth
from planner.scenario.route_settings import Crossing
from planner.support.job_control import JobControl

# How far the march may overshoot a true cost. A route counts only if the search had this much to
# spare, since a cheaper one might otherwise have been dropped.
SAFETY_SHARE = 0.01
SAFETY_KM = 100.0

# A first guess at how far the true cost lies above the march's. Too small a guess costs a retry,
# and too large a one a wider search.
CORRIDOR_MARGIN = 1.04
RISK_CORRIDOR_MARGIN = 1.15
CORRIDOR_SLACK_KM = 300.0
NO_LIMIT_KM = 1e9

# A target that two searches missed may lie in a pocket of sea, which a search back from it would
# fill. Mostly the march has only leaked through an isthmus, so those searches together get no more
# nodes than the one that they might cut short has used.
FIRST_POCKET_ATTEMPT = 2
MAX_POCKET_NODES = 400_000

# Where prices vary, large cells overstate a way's cost by a few percent, and unevenly. So a second
# search, on small cells, looks again at every way that the first put this near to its best.
DOUBT_SHARE = 0.02
DOUBT_KM = 15.0
MAX_SECOND_SEARCH_KM = 2500.0  # A wrong turn costs some 10 km, which is little in a dearer link.

MIN_PREMIUM = 1.0001  # A smaller one is rounding between two ways of measuring.
KEPT_LANDINGS = 2000
KEPT_SEA_LEGS = 1000


@dataclass
class _Target:
    """A landing that is still to be reached."""

    lead_ins: LeadIns
    marched_km: float  # the march's cost, which the true one will hardly be under
    limit_km: float  # The search follows only what could reach the target for less.


class Router:
    def __init__(self, settings: RouteSettings) -> None:
        self.settings = settings
        surface = cost_surface.build(settings)
        self.terrain = surface.terrain
        self.least_cost = surface.least_cost
        self._whole_cells = np.full(surface.small_side.shape, TILE, np.int16)
        self._small_cells = surface.small_side
        self.lead_ins = functools.lru_cache(KEPT_LANDINGS)(self._lead_ins)
        self.crossings = [usable for each in settings.crossings if (usable := self._usable(each))]
        self._sea_legs: LRUCache[tuple[bytes, bool], Leg] = LRUCache(KEPT_SEA_LEGS)
        self._lock = threading.Lock()

    @functools.cached_property
    def cost_grid(self) -> MercatorGrid:
        """The grid whose marches give priced kilometres."""
        crossings = [crossing.bends for crossing in self.crossings]
        return MercatorGrid(self.least_cost, self.settings.max_latitude, crossings)

    def arc_costs(self, starts: np.ndarray, ends: np.ndarray, mode: int) -> np.ndarray:
        """Return the cost of the arc between each two (lon, lat) rows, in a mode of arc_cost.py."""
        # Copies, since an array of another layout would have the kernel compiled again.
        starts = np.array(starts, float, order="C")
        ends = np.array(ends, float, order="C")
        return arc_cost.arc_costs(self.terrain, starts, ends, mode)

    def _line_costs(self, bends: np.ndarray, mode: int) -> np.ndarray:
        return self.arc_costs(bends[:-1], bends[1:], mode)

    def _lead_ins(self, landing: Position) -> LeadIns:
        shores = []
        costs = []
        for lon, lat in open_shores(self.settings, landing):
            # The last, tiny arc tests the shore itself, even where the landing is afloat.
            line = np.array([landing, (lon, lat), (lon + 1e-8, lat)])
            cost, at_shore = self._line_costs(line, arc_cost.OVERLAND)
            if math.isfinite(cost + at_shore):
                shores.append((lon, lat))
                costs.append(float(cost))
        return LeadIns(landing, tuple(shores), tuple(costs))

    def _usable(self, crossing: Crossing) -> UsableCrossing | None:
        ends = [(end.lon, end.lat) for end in (crossing.a, crossing.b)]
        first, last = (nearest_sea(end, self.settings.seabed, self.settings.coast) for end in ends)
        if first is None or last is None:
            return None
        bends = np.array([first, *ends, last])
        cost = float(self._line_costs(bends, arc_cost.OVERLAND).sum())
        return UsableCrossing(bends, cost) if math.isfinite(cost) else None

    def routes(
        self, source: Position, targets: list[Position], control: JobControl
    ) -> dict[Position, Route]:
        """Return the routes that exist, by target."""
        start = self.lead_ins(source)
        if not start.shores:
            return {}
        found = {}
        to_search = []
        for target in dict.fromkeys(targets):
            if control.over():
                break
            end = self.lead_ins(target)
            if not end.shores:
                continue
            if route := self._straight_route(start, end):
                found[target] = route
            elif aim := self._aim(start, end):
                to_search.append(aim)
        if to_search:
            found |= self._searched_routes(start, to_search, control)
        return found

    def _straight_route(self, start: LeadIns, end: LeadIns) -> Route | None:
        """Return the great circle from shore to shore, if nothing could be cheaper."""
        if start.landing == end.landing:
            return Route((start.landing, end.landing), (LEAD_IN,), 0.0, 0.0, 0.0, 0.0)
        if len(start.shores) > 1 or len(end.shores) > 1:
            return None
        arc = np.array([*start.shores, *end.shores])
        (cost,) = self._line_costs(arc, arc_cost.AFLOAT)
        if cost > geodesic_km(*arc) * (1 + 1e-5):
            return None
        bends = np.array([start.landing, *arc, end.landing])
        return self.measured(bends, np.array([LEAD_IN, SEA, LEAD_IN]))

    def _aim(self, start: LeadIns, end: LeadIns) -> _Target | None:
        """Return a target with its first cost limit, or None if the march finds no way to it."""
        if self.cost_grid.is_known_to_miss(start.landing, end.shores):
            return None
        direct_km = float(geodesic_km(np.array(start.landing), np.array(end.landing)))
        margin = RISK_CORRIDOR_MARGIN if self.settings.risk else CORRIDOR_MARGIN
        guess_km = direct_km * margin + CORRIDOR_SLACK_KM
        march = self.cost_grid.march_to(end.landing, end.shores, start.shores, guess_km)
        marched_km = float((self.cost_grid.costs_at(march, start.shores) + start.costs).min())
        if math.isinf(marched_km):
            # If it is the start that is cut off, its one march spares one from every other target.
            self.cost_grid.march(start.landing, start.shores, math.inf)
            return None
        return _Target(end, marched_km, marched_km * margin + CORRIDOR_SLACK_KM)

    def _searched_routes(
        self, start: LeadIns, targets: list[_Target], control: JobControl
    ) -> dict[Position, Route]:
        """Search within the targets' limits, and widen those that prove too tight."""
        network = OverlandNetwork(start, [target.lead_ins for target in targets], self.crossings)
        search = new_search(self.terrain, network.terminals, network.links, self._whole_cells)
        waiting = {network.terminal_of[target.lead_ins.landing]: target for target in targets}
        found = {}
        attempt = 0
        while waiting and not control.over():
            attempt += 1
            spread(self.terrain, search, list(waiting), self._corridor(list(waiting.values())))
            costs_by_tile = functools.cache(search.costs_by_tile)
            pocket_nodes = 0
            if attempt >= FIRST_POCKET_ATTEMPT:
                pocket_nodes = min(search.node_count // len(waiting), MAX_POCKET_NODES)
            for terminal, target in list(waiting.items()):
                cost_km = search.cost_to(terminal)
                needed_km = cost_km * (1 + SAFETY_SHARE) + SAFETY_KM
                if needed_km <= target.limit_km:
                    route = self._trace(self.terrain, search, network, terminal)
                    if self.terrain.uneven and cost_km <= MAX_SECOND_SEARCH_KM:
                        route = self._searched_again(route, cost_km, costs_by_tile())
                    found[target.lead_ins.landing] = route
                    del waiting[terminal]
                elif math.isfinite(needed_km):
                    target.limit_km = needed_km * (1 + SAFETY_SHARE)
                elif self._out_of_reach(search, start, target, pocket_nodes):
                    del waiting[terminal]
                else:  # Not reached: widen the slack, and faster with every attempt.
                    slack_km = (target.limit_km - target.marched_km) * (1.5 + attempt)
                    target.limit_km = target.marched_km + slack_km
        return found

    def _searched_again(self, route: Route, cost_km: float, costs_by_tile: np.ndarray) -> Route:
        """Return the cheaper of a route and what a search back from its end finds on small cells.

        `cost_km` and `costs_by_tile` are the first search's. They say what is left to pay from
        any tile, so the second search keeps to ways that are nearly the best.
        """
        start, end = self.lead_ins(route.bends[0]), self.lead_ins(route.bends[-1])
        network = OverlandNetwork(end, [start], self.crossings)
        search = new_search(self.terrain, network.terminals, network.links, self._small_cells)
        # Dearer tiles are left out: whether the first search got to them depends on its targets.
        left_km = np.where(costs_by_tile <= cost_km, costs_by_tile, np.float32(np.inf))
        max_cost = np.float32(cost_km * (1 + DOUBT_SHARE) + DOUBT_KM) - left_km
        terminal = network.terminal_of[start.landing]
        spread(self.terrain, search, [terminal], Corridor(max_cost, np.arange(TILE_ROWS), 1))
        if math.isinf(search.cost_to(terminal)):
            return route
        back = self._trace(self.terrain._replace(hurried=False), search, network, terminal)
        return min(route, back.reversed(), key=lambda each: each.priced_km)

    def _corridor(self, targets: list[_Target]) -> Corridor:
        grid = self.cost_grid
        max_cost = np.full(grid.shut.shape, -np.inf, np.float32)
        for target in targets:
            end = target.lead_ins
            march = grid.march(end.landing, end.shores, target.limit_km)
            np.maximum(max_cost, np.float32(target.limit_km) - march.cost_km, out=max_cost)
        return Corridor(max_cost, grid.row_of_tile, TILES_PER_CELL)

    def _out_of_reach(
        self, search: RouteSearch, start: LeadIns, target: _Target, pocket_nodes: int
    ) -> bool:
        if search.exhausted or target.limit_km > NO_LIMIT_KM:
            return True
        return pocket_nodes > 0 and self._in_pocket(target.lead_ins, start, pocket_nodes)

    def _in_pocket(self, end: LeadIns, start: LeadIns, max_nodes: int) -> bool:
        """Return whether a search back from the target runs out of sea before it finds `start`."""
        network = OverlandNetwork(end, [start], self.crossings)
        search = new_search(self.terrain, network.terminals, network.links, self._whole_cells)
        grid = self.cost_grid
        no_limit = np.full(grid.shut.shape, np.inf, np.float32)
        everywhere = Corridor(no_limit, grid.row_of_tile, TILES_PER_CELL)
        terminal = network.terminal_of[start.landing]
        spread(self.terrain, search, [terminal], everywhere, max_nodes)
        return search.exhausted and math.isinf(search.cost_to(terminal))

    def _trace(
        self, terrain: Terrain, search: RouteSearch, network: OverlandNetwork, terminal: int
    ) -> Route:
        """Return the route to a settled target, with each of its stretches at sea smoothed."""
        path = search.path_to(terminal)
        # Each run of nodes is joined by sea, and starts where an overland link ends.
        runs = np.split(path, np.flatnonzero(search.nodes["overland"][path]))
        legs = []
        for run, next_run in itertools.pairwise(runs):
            if len(run) > 1:
                legs.append(self._sea_leg(terrain, search.nodes[run]))
            legs.append(network.legs[run[-1], next_run[0]])
        target = search.terminals[terminal]
        bends = [bend for leg in legs for bend in leg.bends]
        kinds = [leg.kind for leg in legs for _ in leg.bends]
        return self.measured(np.array([*bends, (target.lon, target.lat)]), np.array(kinds))

    def _sea_leg(self, terrain: Terrain, nodes: np.ndarray) -> Leg:
        """Return the smoothed line through some nodes. Many routes share the one to a crossing."""
        key = nodes["lon"].tobytes() + nodes["lat"].tobytes(), terrain.hurried
        with self._lock:
            leg = self._sea_legs.get(key)
        if leg is None:
            line = smooth(terrain, nodes)
            leg = Leg([(lon, lat) for lon, lat in line[:-1].tolist()], SEA)
            with self._lock:
                self._sea_legs[key] = leg
        return leg

    def measured(self, bends: np.ndarray, kinds: np.ndarray) -> Route:
        """Return the route along some (lon, lat) bends, whose arcs are of the given kinds."""
        has_length = geodesic_km(bends[:-1], bends[1:]) > 0
        if not has_length.any():
            has_length[-1] = True  # A route has at least one arc.
        bends = bends[np.insert(has_length, 0, True)]
        kinds = kinds[has_length]
        profile = measure(bends, kinds, self.settings.seabed)
        length_km = np.bincount(profile.arc, profile.floor_km)
        priced_km = length_km
        if self.terrain.uneven:
            level_km = np.bincount(profile.arc, profile.level_km)
            priced_km = length_km * self._premiums(bends, kinds, level_km)
        overland = kinds != SEA
        return Route(
            bends=tuple((lon, lat) for lon, lat in bends.tolist()),
            kinds=tuple(kinds.tolist()),
            length_km=float(length_km.sum()),
            sea_level_km=float(profile.level_km.sum()),
            land_km=float(length_km[overland].sum()),
            priced_km=float(priced_km.sum()),
            land_priced_km=float(priced_km[overland].sum()),
        )

    def _premiums(self, bends: np.ndarray, kinds: np.ndarray, level_km: np.ndarray) -> np.ndarray:
        """Return each arc's price over its length."""
        priced_km = self._prices(bends, kinds)
        # An arc that grazes a closed zone may, by rounding, be clear of it in one direction only.
        if np.isinf(priced_km).any():
            backwards_km = self._prices(bends[::-1], kinds[::-1])[::-1]
            priced_km = np.where(np.isinf(priced_km), backwards_km, priced_km)
        plain_km = np.where(kinds == SEA, self._line_costs(bends, arc_cost.LENGTH_ONLY), level_km)
        premium = priced_km / np.maximum(plain_km, 1e-9)
        return np.where(np.isfinite(premium) & (premium > MIN_PREMIUM), premium, 1)

    def _prices(self, bends: np.ndarray, kinds: np.ndarray) -> np.ndarray:
        return np.where(
            kinds == SEA,
            self._line_costs(bends, arc_cost.PRICE_ONLY),
            self._line_costs(bends, arc_cost.OVERLAND),
        )
