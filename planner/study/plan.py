"""A scenario joined to its routes and the problem that they pose."""

import functools
import hashlib
import itertools
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planner.earth.seabed import Seabed, depth_m
from planner.earth.sphere import geodesic_km
from planner.errors import InputError
from planner.network.methods import MESH
from planner.network.problem import Bypass, Edge, ExistingLink, Hazard, HazardZone, Problem
from planner.network.solution import Solution
from planner.routing.all_pairs import Ends, ends_of
from planner.routing.depth_profile import Profile, measure
from planner.routing.route import SEA, NoRoute, Position, Route
from planner.scenario.model import Option, Scenario
from planner.sites.problem import Choice, Options, SiteProblem
from planner.study import build_problem, pricing
from planner.study.design import Cable, CableKind, Design, Node
from planner.study.geography import check_coasts, route_settings
from planner.study.links import KnownLinks, link_table_of
from planner.study.methods import METHODS, engine_for
from planner.study.sea.hazards import bypass_table, hazard_areas

DIAGRAM_RADIUS_DEGREES = 3
MAX_DRAWN_EXCESS = 1.25  # of a route over the given length of the existing cable drawn along it


class Plan:
    """One study, ready to be solved and drawn. Landings are known by their place in `landings`.

    Where a place has several sites, a plan builds one of them, at first any that is allowed. Plans
    of one study number their places alike.

    Routes are found as they are needed. Until the plan is `routed`, its `problem` is a relaxation:
    an unrouted link has lower bounds for its length and cost.
    """

    def __init__(
        self, scenario: Scenario, seabed: Seabed | None = None, built: Choice | None = None
    ) -> None:
        """`built` lists the landings to build, by their place in the scenario."""
        if built is None:
            check_coasts(scenario, seabed)
            built = tuple(sites[0] for sites in scenario.open_sites)
        self.scenario = scenario
        self.seabed = seabed
        self.built = built
        self.landings = [scenario.landings[number] for number in built]
        self.names = [landing.name for landing in self.landings]
        self.engine = engine_for(scenario)
        self.settings = route_settings(scenario, seabed) if scenario.on_seabed else None
        self._link_table = link_table_of(scenario, self.settings)
        self.route_table = self._link_table.route_table
        self.hazards = hazard_areas(tuple(scenario.hazards))
        self.bypass_table = None  # Only a protected design has reason to go round a hazard.
        if self.route_table and scenario.hazards and scenario.is_protected:
            self.bypass_table = bypass_table(self.route_table, self.hazards)
        self._problem: tuple[KnownLinks, bool, Problem] | None = None
        self._with_other_sites: dict[Choice, Plan] = {}

    def changed(self, scenario: Scenario) -> "Plan":
        """Return the plan of another scenario on the same seabed."""
        return Plan(scenario, self.seabed)

    def building(self, built: Choice) -> "Plan":
        """Return the plan of this study with other sites built."""
        if built == self.built:
            return self
        if built not in self._with_other_sites:
            self._with_other_sites[built] = Plan(self.scenario, self.seabed, built)
        return self._with_other_sites[built]

    def of(self, design: Design | None) -> "Plan":
        """Return the plan with the sites that one of this study's designs builds."""
        return self.building(design.built) if design else self

    def of_option(self, option: Option) -> "Plan":
        """Return a pinned option's plan: on this seabed or, if it cannot land there, the built-in.

        Raises an InputError if it can land on neither.
        """
        try:
            return self.changed(option.scenario)
        except InputError:
            return Plan(option.scenario)

    def on_shortest_routes(self) -> "Plan | None":
        """Return the same study with no regard to what the seabed costs, if that is another one."""
        scenario = self.scenario
        zones = tuple(
            zone.model_copy(update={"cost_factor": None})
            for zone in scenario.zones
            if zone.closed or zone.hazard
        )
        is_shortest = scenario.routing != "risk" and zones == scenario.zones
        if is_shortest or not scenario.on_seabed:
            return None
        return self.changed(scenario.changed(routing="seabed", zones=zones))

    # The choice of sites

    @functools.cached_property
    def has_choice(self) -> bool:
        """Whether any place has several sites."""
        return len(self.scenario.places) < len(self.scenario.landings)

    @functools.cached_property
    def every_site(self) -> "Plan":
        """The plan with every site built, place by place."""
        return self.building(tuple(itertools.chain(*self.scenario.places.values())))

    def _as_sites(self, landings: Iterable[int]) -> Choice:
        """Number some of the scenario's landings as `every_site` does."""
        return tuple(map(self.every_site.built.index, landings))

    @property
    def choice(self) -> Choice:
        """The sites that this plan builds."""
        return self._as_sites(self.built)

    def site_options(self, scenario: Scenario) -> Options:
        """Return the sites that a scenario with these same landings leaves open."""
        return tuple(map(self._as_sites, scenario.open_sites))

    @property
    def site_problem(self) -> SiteProblem:
        sites = tuple(map(self._as_sites, self.scenario.places.values()))
        return SiteProblem(self.every_site.problem, sites, self.site_options(self.scenario))

    @property
    def loosest(self) -> Problem:
        """A problem in which no path is longer than the shortest under any choice of sites."""
        if not self.has_choice:
            return self.problem
        choosing = self.site_problem
        return choosing.relaxed(choosing.options)

    @functools.cached_property
    def search_key(self) -> str:
        """As `problem_key`, but the same whichever sites a plan of the study builds."""
        if not self.has_choice:
            return self.problem_key
        sites = list(self.scenario.places.values()), self.scenario.open_sites
        return f"{self.every_site.problem_key} {sites}"

    # The problem

    @property
    def routed(self) -> bool:
        """Whether every pair's route is known, and its ways round any hazards."""
        if self.bypass_table:
            return self.bypass_table.routes is not None
        return self.route_table is None or self.route_table.complete

    def snapshot(self) -> tuple[KnownLinks, Problem]:
        """Return the links as far as they are known now, and the problem on just those."""
        routed = self.routed  # Read first, so that the links are then complete too.
        links = self._link_table.links
        if self._problem is None or self._problem[0] is not links or self._problem[1] != routed:
            candidates = links.candidates.among(self.built) if self.has_choice else links.candidates
            problem = build_problem.problem_of(self.scenario, self.landings, candidates)
            if self.bypass_table and routed:
                problem = self._with_hazards(problem)
            self._problem = links, routed, problem
        return links, self._problem[2]

    def _with_hazards(self, problem: Problem) -> Problem:
        assert self.bypass_table
        entered = np.zeros((len(self.hazards.areas), problem.size, problem.size), bool)
        for a, b in itertools.combinations(range(problem.size), 2):
            if isinstance(route := self.route(a, b), Route):
                for number in self.hazards.entered_by(route):
                    entered[number, a, b] = entered[number, b, a] = True
        return replace(
            problem,
            existing=tuple(
                link._replace(hazards=self.hazards.entered_by(self._sketch(link)))
                for link in problem.existing
            ),
            hazards=tuple(map(HazardZone, entered, self._excused)),
            bypasses=tuple(
                Bypass(
                    *each.edge, each.length_km, each.cost_usd, self.hazards.entered_by(each.route)
                )
                for each in self._bypasses
            ),
            has_every_bypass=self.bypass_table.has_every_bypass,
        )

    @functools.cached_property
    def _excused(self) -> list[tuple[int, ...]]:
        """The landings inside each hazard."""
        if not self.hazards.areas:
            return []
        holding = [self.hazards.holding(node.position) for node in self.nodes]
        return [
            tuple(landing for landing, hazards in enumerate(holding) if number in hazards)
            for number in range(len(self.hazards.areas))
        ]

    @functools.cached_property
    def _bypasses(self) -> list[Cable]:
        assert self.bypass_table and self.bypass_table.routes is not None
        cables = []
        for a, b in itertools.combinations(range(len(self.names)), 2):
            start, end = self.position(a), self.position(b)
            for route in self.bypass_table.routes[ends_of(start, end)]:
                onward = route.reversed() if end < start else route
                cables.append(pricing.cable_along(self.scenario, (a, b), onward))
        return cables

    @property
    def problem(self) -> Problem:
        _, problem = self.snapshot()
        return problem

    @functools.cached_property
    def problem_key(self) -> str:
        """The same for two plans that ask the same of the same links, however many are routed."""
        problem = self.problem
        asked = problem.limits, problem.require, problem.forbid, problem.hop_delay_ms, self.engine
        landings = self.built, problem.gateways, problem.landings_usd, problem.backhaul_km
        return hashlib.sha256(f"{self.links_key} {asked} {landings}".encode()).hexdigest()

    @property
    def snapshot_key(self) -> str:
        """The same for two plans only if their `snapshot` is. It changes as routes come in."""
        return hashlib.sha256(
            f"{self._link_table.links.key} {self.routed} {self.problem_key}".encode()
        ).hexdigest()

    @functools.cached_property
    def links_key(self) -> str:
        """The same for two plans that differ only in what they ask of the cables on offer."""
        names = self.scenario.names
        there = [
            (names.index(each.a), names.index(each.b), each.length_km, each.cost_usd)
            for each in self.scenario.existing
        ]
        hazards = [zone.geometry for zone in self.scenario.hazards] if self.bypass_table else []
        return hashlib.sha256(f"{self._link_table.key} {there} {hazards}".encode()).hexdigest()

    # Landings and routes

    @functools.cached_property
    def points(self) -> np.ndarray:
        """Where to draw the landings. If they have no positions, on a ring."""
        if self.scenario.mapped:
            return np.array([landing.position for landing in self.landings]).reshape(-1, 2)
        turn = 2 * np.pi * np.array(self.built) / max(len(self.scenario.landings), 1)
        return DIAGRAM_RADIUS_DEGREES * np.column_stack([np.sin(turn), np.cos(turn)])

    @functools.cached_property
    def nodes(self) -> tuple[Node, ...]:
        return tuple(
            Node(name, (lon, lat)) for name, (lon, lat) in zip(self.names, self.points.tolist())
        )

    def position(self, landing: int) -> Position:
        return self.nodes[landing].position

    def pair_name(self, a: int, b: int) -> str:
        return f"{self.names[a]} – {self.names[b]}"

    def ends(self, pairs: Iterable[Edge]) -> set[Ends]:
        """Return pairs as the route table knows them."""
        return {ends_of(self.position(a), self.position(b)) for a, b in pairs}

    def route(self, a: int, b: int) -> Route | NoRoute | None:
        """Return the route from `a` to `b`, or None if it has not been worked out.

        Without a seabed it is a great circle.
        """
        start, end = self.position(a), self.position(b)
        if self.route_table and self.settings:
            route = self.route_table.route(start, end)
            if isinstance(route, NoRoute):
                return route.named(self.settings)
            return route
        if np.isinf(self.problem.candidates.length_km[a, b]):
            return NoRoute("The table of links does not list this pair.")
        return self._great_circle(a, b)

    def _great_circle(self, a: int, b: int) -> Route:
        length_km = float(geodesic_km(self.points[a], self.points[b]))
        return Route(
            bends=(self.position(a), self.position(b)),
            kinds=(SEA,),
            length_km=length_km,
            sea_level_km=length_km,
            land_km=0.0,
            priced_km=length_km,
        )

    def cable(self, a: int, b: int) -> Cable | None:
        """Return the cable that could join two landings, if they have a known route."""
        route = self.route(a, b)
        if not isinstance(route, Route):
            return None
        links = self.problem.candidates
        length_km, cost_usd = float(links.length_km[a, b]), float(links.cost_usd[a, b])
        if self.scenario.routing != "table":
            parts_usd = pricing.parts_usd(self.scenario, route)
        elif {self.names[a], self.names[b]} in self._priced_by_user:
            parts_usd = {pricing.OWN_PRICES: cost_usd}
        else:
            plain_usd = length_km * self.scenario.cost_per_km_usd
            parts_usd = {pricing.PLAIN: plain_usd, pricing.ENDS: cost_usd - plain_usd}
        return Cable(a, b, length_km, cost_usd, route, parts_usd)

    @functools.cached_property
    def _priced_by_user(self) -> set[frozenset[str]]:
        return {link.ends for link in self.scenario.links if link.cost_usd is not None}

    def cables(self, pairs: Iterable[Edge]) -> tuple[Cable, ...]:
        """Return the cables of those pairs that have a known route."""
        cables = (self.cable(a, b) for a, b in pairs)
        return tuple(cable for cable in cables if cable)

    def profile(self, route: Route) -> Profile:
        return measure(np.array(route.bends), np.array(route.kinds), self.seabed)

    def depth_m(self, position: Position) -> float:
        lon, lat = position
        return float(depth_m(np.array([lon]), np.array([lat]), self.seabed)[0])

    # Designs

    def design(self, solution: Solution) -> Design:
        """Return a landing-to-landing solution with its nodes and routes."""
        if solution.sites:
            chosen = self.building(tuple(self.every_site.built[site] for site in solution.sites))
            return chosen.design(replace(solution, sites=()))
        built = self.cables(solution.edges)
        assert len(built) == len(solution.edges), "A design may use routed links only."
        return self.design_with(
            solution, self.problem, self.nodes, built + self.bypass_cables(solution)
        )

    def bypass_cables(self, solution: Solution) -> tuple[Cable, ...]:
        return tuple(self._bypasses[number] for number in solution.bypasses)

    def design_with(
        self, solution: Solution, problem: Problem, nodes: tuple[Node, ...], new: tuple[Cable, ...]
    ) -> Design:
        """Return a solution as a design with these nodes and new cables."""
        existing = self.existing_cables() if solution.existing else ()
        method = METHODS[solution.method]
        # Leases bear the fixed cost too, so that it never changes which design is the cheapest.
        buys_anything = bool(new or solution.cost_usd)
        cables = (*new, *(existing[number] for number in solution.existing))
        entered = [self.hazards.entered_by(cable.route) for cable in cables if self._excused]
        return Design(
            solution,
            problem,
            nodes,
            cables,
            self.built,
            partial_cables=self.cables(solution.partial_edges),
            fixed_cost_usd=self.scenario.fixed_cost_usd if buys_anything else 0.0,
            units_allowed=self.scenario.branching_units is not None,
            may_loop=method is MESH
            or (problem.loops and (method.allows_loops or method.ignores_limits)),
            forced_by=self._forced_by,
            hazards=tuple(
                Hazard(tuple(at for at, each in enumerate(entered) if number in each), excused)
                for number, excused in enumerate(self._excused)
            ),
            hazard_names=tuple(zone.name for zone in self.scenario.hazards),
        )

    @functools.cached_property
    def _forced_by(self) -> str:
        forced = ["required links"] if self.scenario.require else []
        forced += ["fixed sites"] if any(each.fixed for each in self.scenario.landings) else []
        return f"your {' and '.join(forced)}" if forced else ""

    def existing_cables(self) -> tuple[Cable, ...]:
        """Return the cables that are there, in the problem's order."""
        cables = []
        for entry, link in build_problem.existing_links(
            self.scenario, self.landings, self.problem.candidates
        ):
            kind = CableKind.LEASED if link.is_lease else CableKind.EXISTING
            parts_usd = {pricing.LEASES: link.cost_usd}
            cables.append(Cable(*link[:4], self._sketch(link), parts_usd, kind, entry.name or ""))
        return tuple(cables)

    def _sketch(self, link: ExistingLink) -> Route:
        """Where an existing cable lies is not known. It is drawn by sea, unless it is too short."""
        route = self.route(link.a, link.b)
        if isinstance(route, Route) and route.length_km <= MAX_DRAWN_EXCESS * link.length_km:
            return route
        return self._great_circle(link.a, link.b)
