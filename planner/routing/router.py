"""The cheapest routes from one landing to others under one set of rules."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.earth.shore import nearest_sea
from planner.earth.sphere import geodesic_km
from planner.routing import any_angle_search, arc_cost, cost_surface
from planner.routing.arc_cost import follow, point_at
from planner.routing.depth_profile import measure
from planner.routing.fast_marching import MercatorGrid
from planner.routing.route import CROSSING, LEAD_IN, SEA, Position, Route, RouteSettings
from planner.routing.smoothing import polish
from planner.support.jit import compiled
from planner.support.job_control import JobControl

# How far the Fast Marching times may overshoot. A route counts only if the front had this much to spare.
SAFETY_SHARE, SAFETY_KM = 0.01, 100.0
NEAR_KM = 4000  # Within one sea, a march need go no further.
POCKET_NODES = 400_000


@dataclass(frozen=True)
class Corridor:
    """A crossing that can be used: shore, its two ends, shore."""

    bends: np.ndarray
    cost: float


@compiled
def _arc_costs(ground: Any, bends: np.ndarray, mode: int, costs: np.ndarray) -> None:
    for arc in range(len(costs)):
        start, end = (
            point_at(bends[arc, 0], bends[arc, 1]),
            point_at(bends[arc + 1, 0], bends[arc + 1, 1]),
        )
        costs[arc] = follow(ground, start, end, mode)[0]


class Router:
    def __init__(self, rules: RouteSettings) -> None:
        self.rules = rules
        self.terrain, least_cost = cost_surface.build(rules)
        self.shore: Callable[[Position], Any] = functools.lru_cache(1000)(
            lambda position: nearest_sea(position, rules.seabed)
        )
        self.corridors = []
        for crossing in rules.crossings:
            a, b = (crossing.a.lon, crossing.a.lat), (crossing.b.lon, crossing.b.lat)
            if self.shore(a) and self.shore(b):
                bends = np.array([self.shore(a), a, b, self.shore(b)])
                if np.isfinite(cost := self.costs(bends, arc_cost.OVERLAND).sum()):
                    self.corridors.append(Corridor(bends, cost))
        self.chart = MercatorGrid(
            least_cost, rules.max_latitude, [corridor.bends for corridor in self.corridors]
        )
        self.marches = functools.lru_cache(200)(self.chart.lower_bounds)

    def costs(self, bends: np.ndarray, mode: int) -> np.ndarray:
        costs = np.empty(len(bends) - 1)
        _arc_costs(self.terrain, np.ascontiguousarray(bends, float), mode, costs)
        return costs

    def can_land(self, position: Position) -> bool:
        """Return whether a landing reaches the sea without breaking the rules."""
        shore = self.shore(position)
        if shore is None:
            return False
        lead_in = np.array([position, shore, (shore[0] + 1e-8, shore[1])])
        return bool(np.isfinite(self.costs(lead_in, arc_cost.OVERLAND).sum()))

    def routes(
        self, source: Position, targets: list[Position], control: JobControl
    ) -> dict[Position, Route]:
        """Return the routes that exist, by target."""
        if not self.can_land(source):
            return {}
        found = (
            {source: Route((source, source), (LEAD_IN,), 0.0, 0.0, 0.0, 0.0)}
            if source in targets
            else {}
        )
        start = self.shore(source)
        cell = self.chart.cell_of(*start)
        soonest, latest = {}, {}
        for target in targets:
            if target not in found and self.can_land(target) and not control.over():
                time = float(
                    self._times(target, float(geodesic_km(np.array(source), np.array(target))))[
                        cell
                    ]
                )
                time = time if np.isfinite(time) else float(self._times(target, np.inf)[cell])
                if np.isfinite(time):
                    soonest[target], latest[target] = (
                        time,
                        time * (1.15 if self.rules.risk else 1.04) + 450,
                    )
        ports = {target: port for port, target in enumerate(latest, 1)}
        reached, attempt = self._front(start, list(ports)), 0
        while latest and not control.over():
            attempt += 1
            worthwhile = np.full(self.chart.shut.shape, -np.inf, np.float32)
            for target, most in latest.items():
                np.maximum(worthwhile, np.float32(most) - self._times(target, most), out=worthwhile)
            any_angle_search.spread(
                self.terrain,
                reached,
                [ports[target] for target in latest],
                worthwhile,
                self.chart.row_of_tile,
            )
            for target in list(latest):
                port = ports[target]
                cost = (
                    reached.cost[port] if reached.flags[port] & any_angle_search.SETTLED else np.inf
                )
                needed = cost * (1 + SAFETY_SHARE) + SAFETY_KM
                if needed <= latest[target]:
                    found[target] = self._trace(reached, port, source, target, len(ports) + 1)
                    del latest[target]
                elif np.isfinite(cost):
                    latest[target] = needed * (1 + SAFETY_SHARE)
                elif (
                    reached.exhausted
                    or latest[target] > 1e9
                    or (attempt == 2 and self._shut_in(target, source))
                ):
                    del latest[target]
                else:
                    latest[target] = soonest[target] + (1.5 + attempt) * (
                        latest[target] - soonest[target]
                    )
        return found

    def _times(self, target: Position, most: float) -> np.ndarray:
        """Return lower bounds on the cost from each chart cell to a target, at least where they are under `most`."""
        return self.marches(self.shore(target), NEAR_KM if most < NEAR_KM - 200 else 0)

    def _front(self, start: Position, targets: list[Position]) -> any_angle_search.Front:
        ends = [corridor.bends[end] for corridor in self.corridors for end in (0, -1)]
        costs = np.array([corridor.cost for corridor in self.corridors], float)
        return any_angle_search.new_front(
            self.terrain, np.array([start, *map(self.shore, targets), *ends]), costs
        )

    def _shut_in(self, target: Position, source: Position) -> bool:
        """Return whether the target lies in a small sea of its own. That is quicker to fill than the ocean."""
        everywhere = np.full(self.chart.shut.shape, np.inf, np.float32)
        reached = self._front(self.shore(target), [source])
        any_angle_search.spread(
            self.terrain, reached, [1], everywhere, self.chart.row_of_tile, POCKET_NODES
        )
        return reached.exhausted and not reached.flags[1] & any_angle_search.SETTLED

    def _trace(
        self,
        reached: any_angle_search.Front,
        port: int,
        source: Position,
        target: Position,
        first_end: int,
    ) -> Route:
        path = np.array(reached.path_to(port))
        bends, kinds = [np.array([source])], [LEAD_IN]
        for leg in np.split(path, np.flatnonzero(reached.flags[path] & any_angle_search.OVERLAND)):
            if leg[0]:
                number, end = divmod(leg[0] - first_end, 2)
                bends.append(self.corridors[number].bends[1:3][:: 1 if end else -1])
                kinds += [CROSSING] * 3
            bends.append(polish(self.terrain, reached.points[leg]))
            kinds += [SEA] * (len(bends[-1]) - 1)
        return self._measured(np.vstack([*bends, target]), np.array([*kinds, LEAD_IN]))

    def _measured(self, bends: np.ndarray, kinds: np.ndarray) -> Route:
        moves = geodesic_km(bends[:-1], bends[1:]) > 0
        moves[-1] |= not moves.any()
        bends, kinds = bends[np.insert(moves, 0, True)], kinds[moves]
        profile = measure(bends, kinds, self.rules.seabed)
        lengths = np.bincount(profile.arc, profile.floor_km)
        priced = lengths
        if self.terrain.uneven:
            level = np.maximum(np.bincount(profile.arc, profile.level_km), 1e-9)
            at_sea = self.costs(bends, arc_cost.PRICE_ONLY) / np.maximum(
                self.costs(bends, arc_cost.LENGTH_ONLY), 1e-9
            )
            premium = np.where(kinds == SEA, at_sea, self.costs(bends, arc_cost.OVERLAND) / level)
            priced = lengths * np.where(np.isfinite(premium) & (premium > 1.0001), premium, 1)
        land = kinds != SEA
        figures = (
            lengths.sum(),
            profile.level_km.sum(),
            lengths[land].sum(),
            priced.sum(),
            priced[land].sum(),
        )
        return Route(tuple(map(tuple, bends.tolist())), tuple(kinds.tolist()), *map(float, figures))
