"""A scenario joined to its routes and its problem: all that pages and exports need to know of one study."""

import contextlib
import functools
import hashlib
import threading
from collections.abc import Callable

import numpy as np

from planner.earth.seabed import Seabed
from planner.earth.shore import MAX_INLAND_KM, nearest_sea
from planner.earth.sphere import geodesic_km
from planner.errors import InputError, quoted
from planner.routing import all_pairs
from planner.routing.depth_profile import Profile, measure
from planner.routing.route import SEA, NoRoute, Position, Route, RouteSettings
from planner.scenario.model import Scenario
from planner.study import build_problem
from planner.support.worker_pool import Client
from planner.trees.problem import CandidateLinks, Problem
from planner.trees.solution import Solution as Design
from planner.trees.validate import Paths, paths_in

KEPT = 24  # sets of routes and of links held in memory
KEPT_LINKS = 3_000_000
PAIRS_FOR_WORKERS = 120  # Fewer are routed sooner than workers start.

_lock = threading.Lock()
_networks: dict[object, "_Network"] = {}
_shores: dict[tuple[Position, str], bool] = {}


class _Network:
    """What stays the same while limits change."""

    def __init__(self, scenario: Scenario, seabed: Seabed | None) -> None:
        positions = (
            [landing.position for landing in scenario.landings] if scenario.on_seabed else []
        )
        self.route_table = (
            all_pairs.RouteTable(RouteSettings.of(scenario, seabed), positions)
            if scenario.on_seabed
            else None
        )
        self.candidates: CandidateLinks | None = None
        self.key, self.size = "", len(scenario.landings)


def _network(scenario: Scenario, seabed: Seabed | None) -> _Network:
    key = (
        *(scenario.routing, scenario.cost_per_km_usd, scenario.allowance_percent),
        tuple((landing.lon, landing.lat) for landing in scenario.landings),
        (tuple(scenario.names), scenario.links) if scenario.routing == "table" else None,
        RouteSettings.of(scenario, seabed).key if scenario.on_seabed else None,
    )
    with _lock:
        network = _networks.pop(key, None)
    network = network or _Network(scenario, seabed)
    with _lock:
        _networks[key] = network
        while (
            len(_networks) > KEPT or sum(each.size**2 for each in _networks.values()) > KEPT_LINKS
        ):
            del _networks[next(iter(_networks))]
    return network


def check_coasts(scenario: Scenario, seabed: Seabed | None) -> None:
    """Raise an InputError if a landing or a crossing's end is too far from the sea."""
    places = [
        (f"Landing {quoted(each.name)}", each.position)
        for each in scenario.landings
        if scenario.on_seabed
    ]
    for crossing in scenario.crossings if scenario.on_seabed else ():
        places += [
            (f"An end of the crossing {quoted(crossing.name)}", (end.lon, end.lat))
            for end in (crossing.a, crossing.b)
        ]
    for what, position in places:
        key = position, seabed.key if seabed else ""
        if len(_shores) > 20_000:
            _shores.clear()
        if (coastal := _shores.get(key)) is None:
            coastal = _shores[key] = nearest_sea(position, seabed) is not None
        if not coastal:
            raise InputError(
                f"{what} is more than {MAX_INLAND_KM} km from the ocean. Move it to the coast, "
                "or check that its latitude and longitude are not swapped."
            )


class Plan:
    """Landings are known by their number in the scenario."""

    def __init__(self, scenario: Scenario, seabed: Seabed | None = None) -> None:
        check_coasts(scenario, seabed)
        self.scenario, self.seabed, self.names = scenario, seabed, scenario.names
        self._network = _network(scenario, seabed)
        self.route_table = self._network.route_table

    @property
    def routed(self) -> bool:
        return self.route_table is None or not self.route_table.batches

    def finish_routing(self, tell: Callable[[int, int], None] = lambda done, total: None) -> "Plan":
        """Work out the missing routes, telling how many of how many are done."""
        route_table, client, pool = self.route_table, Client(), None
        with contextlib.ExitStack() as stack:
            if (
                route_table
                and route_table.batches
                and all_pairs.WORKERS > 1
                and route_table.total > PAIRS_FOR_WORKERS
            ):
                pool = stack.enter_context(contextlib.closing(all_pairs.new_pool()))
                pool.start(len(route_table.batches))
            while route_table and route_table.batches:
                client.wait(1, for_news=True)
                client.begin()
                route_table.advance(client, pool, None if pool else 1)
                tell(len(route_table.found), route_table.total)
        return self

    def changed(self, scenario: Scenario) -> "Plan":
        """Return the plan of another scenario on the same seabed."""
        return Plan(scenario, self.seabed)

    def on_shortest_routes(self) -> "Plan | None":
        """Return the same study with no regard to what the seabed costs, if that is another study."""
        closed = tuple(zone for zone in self.scenario.zones if zone.closed)
        if not self.scenario.on_seabed or (self.scenario.routing, closed) == (
            "seabed",
            self.scenario.zones,
        ):
            return None
        return self.changed(self.scenario.changed(routing="seabed", zones=closed))

    @functools.cached_property
    def problem(self) -> Problem:
        assert self.routed
        network = self._network
        if network.candidates is None:
            candidates = build_problem.candidate_links(self.scenario, self.route)
            network.key = hashlib.sha256(
                candidates.length_km.tobytes() + candidates.cost_usd.tobytes()
            ).hexdigest()
            network.candidates = candidates
        return build_problem.problem_of(self.scenario, network.candidates)

    @functools.cached_property
    def key(self) -> str:
        """The same for two plans exactly when their problems are the same."""
        asked = (
            self.problem.limits,
            self.problem.require,
            self.problem.forbid,
            self.problem.hop_delay_ms,
        )
        return hashlib.sha256(f"{self._network.key} {asked}".encode()).hexdigest()

    @functools.cached_property
    def points(self) -> np.ndarray:
        """Where to draw the landings. If they have no positions, on a ring."""
        if self.scenario.mapped:
            return np.array([landing.position for landing in self.scenario.landings]).reshape(-1, 2)
        turn = np.linspace(0, 2 * np.pi, len(self.names), endpoint=False)
        return 3 * np.column_stack([np.sin(turn), np.cos(turn)])

    def route(self, a: int, b: int) -> Route | NoRoute | None:
        """Return the route from `a` to `b`, or None if it is still to come. Without a seabed it is a great circle."""
        start, end = tuple(self.points[a].tolist()), tuple(self.points[b].tolist())
        if self.route_table:
            return self.route_table.route(start, end)
        if self.scenario.routing == "table" and np.isinf(self.problem.candidates.length_km[a, b]):
            return NoRoute("The table of links does not list this pair.")
        length_km = float(geodesic_km(self.points[a], self.points[b]))
        return Route((start, end), (SEA,), length_km, length_km, 0.0, length_km)

    def laid(self, a: int, b: int) -> Route:
        """Return the route of a link that exists."""
        route = self.route(a, b)
        assert isinstance(route, Route)
        return route

    def figures(self, a: int, b: int) -> tuple[float, float]:
        """Return the length and cost of a link that exists."""
        if not self.routed:
            return build_problem.figures_of(self.scenario, self.laid(a, b))
        return float(self.problem.candidates.length_km[a, b]), float(
            self.problem.candidates.cost_usd[a, b]
        )

    def profile(self, a: int, b: int) -> Profile:
        route = self.laid(a, b)
        return measure(np.array(route.bends), np.array(route.kinds), self.seabed)

    def paths(self, design: Design) -> Paths:
        return paths_in(self.problem, design.edges)

    def pair_name(self, a: int, b: int) -> str:
        return f"{self.names[a]} – {self.names[b]}"

    def named(self, design: Design) -> set[frozenset[str]]:
        """Return a design's links by name, which holds across scenarios."""
        return {frozenset((self.names[a], self.names[b])) for a, b in design.edges}
