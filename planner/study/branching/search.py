"""Find the cheapest tree that may use branching units.

Annealing over estimated links proposes shapes of tree. The most promising are truly routed, and
their units settled. All effort is counted in steps, so a study always gives the same design,
unless its job ends first.
"""

import itertools
import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from planner.earth.seabed import Seabed
from planner.network.problem import CandidateLinks, Edge, Edges, Problem
from planner.routing.route import Route
from planner.scenario.model import Scenario
from planner.study.branching.exploring import Candidate, Explorer
from planner.study.branching.layout import UnitLayout
from planner.study.branching.measuring import LayoutRouter, MeasuredLayout, measure
from planner.study.branching.problem import UnitProblem
from planner.study.branching.settling import parted, settle, without_idle_units
from planner.study.branching.site_table import SiteTable, site_table
from planner.study.branching.sites import guiding_pairs
from planner.study.branching.surface import BareGlobe, Sea, Surface
from planner.study.geography import route_settings
from planner.support.job_control import JobControl

MIN_LANDINGS = 3  # that a unit can join

# A pass anneals, then settles the best shapes. Up to a point, a pass is not counted while there is
# no design, or if a shape proved unable to meet the limits: the next has better estimates.
PASSES = 2
MAX_PASSES = 6
MIN_RUNS = 16  # in a pass
RUNS_PER_LANDING = 1.0
MAX_RUNS = 200

# At sea, settling a large design takes many seconds, and it may meet its limits only at the end.
# So a draft is shown first. Its paths seem this far inside their limits, and so fit as they stand.
MIN_LANDINGS_TO_DRAFT = 20
DRAFT_CAUTION_SHARE = 0.02
DRAFT_RUNS = 10

NEAR_MISSES_PER_PASS = 3  # Most of them come to nothing.

MIN_SAVING_USD = 1.0


def design_with_units(
    scenario: Scenario,
    seabed: Seabed | None,
    problem: Problem,
    routes: Mapping[Edge, Route],
    start: Edges | None,
    earlier: UnitLayout | None,
    control: JobControl,
) -> UnitLayout | None:
    """Return the best design found, or None if none was. Each better one is reported on the way.

    `problem` and `routes` are the landings' own, and `start` is their best tree, if any is known.
    `earlier` is this study's design before a limit moved. It never steers the search: while it
    meets the limits nothing dearer is reported, and it stands if the job ends before it is beaten.
    """
    if problem.size < MIN_LANDINGS:
        return _only_tree(problem, start)
    if not _may_have_a_tree(problem):
        return None
    unit_problem = UnitProblem.of(scenario, problem)
    surface = surface_of(scenario, seabed)
    search = _UnitSearch(LayoutRouter(unit_problem, surface, control), start, earlier)

    guides = guiding_routes(scenario, problem, surface, routes)
    table = site_table(surface, unit_problem.landings, guides, control)
    if table is not None and table.steps.size:
        search.run(table, start)
    answer = search.shown if control.over() else search.best
    return answer.layout if answer else None


def warm() -> None:
    """Compile or load the kernel, which a job can neither interrupt nor spare the time for."""
    corners = [{"name": str(lon), "lon": lon, "lat": lon % 2} for lon in range(MIN_LANDINGS)]
    scenario = Scenario.model_validate(
        {"landings": corners, "routing": "great-circle", "branching_units": {"cost_usd": 0}}
    )
    apart_km = np.ones((MIN_LANDINGS, MIN_LANDINGS))
    unit_problem = UnitProblem.of(scenario, Problem(CandidateLinks(apart_km, apart_km)))
    site_km = apart_km.astype(np.float32)
    steps = np.zeros((MIN_LANDINGS, 1), np.int32)
    Explorer(unit_problem, SiteTable(unit_problem.landings, site_km, site_km, steps), start=None)


def _only_tree(problem: Problem, start: Edges | None) -> UnitLayout | None:
    """With too few landings for a unit there is just one tree, and so its cost is a bound."""
    if start is None:
        return None
    return UnitLayout((), start, bound_usd=float(sum(problem.cost_usd[edge] for edge in start)))


def _may_have_a_tree(problem: Problem) -> bool:
    """Return False if a landing is cut off by sea, or the required links cannot all be built."""
    if connected_components(np.isfinite(problem.candidates.length_km), directed=False)[0] > 1:
        return False
    required = np.zeros((problem.size, problem.size), bool)
    for edge in problem.require:
        required[min(edge), max(edge)] = True
    is_forest = required.sum() + connected_components(required, directed=False)[0] == problem.size
    return bool(is_forest and np.isfinite(problem.cost_usd[required]).all())


def surface_of(scenario: Scenario, seabed: Seabed | None) -> Surface:
    assert scenario.branching_units
    if not scenario.on_seabed:
        return BareGlobe()
    return Sea(route_settings(scenario, seabed), scenario.branching_units.depths_m)


def guiding_routes(
    scenario: Scenario, problem: Problem, surface: Surface, routes: Mapping[Edge, Route]
) -> dict[Edge, Route]:
    pairs = guiding_pairs(problem.candidates.length_km)
    if isinstance(surface, Sea):
        return {pair: routes[pair] for pair in pairs}
    positions = [landing.position for landing in scenario.landings]
    return {(a, b): surface.route(positions[a], positions[b]) for a, b in pairs}


class _UnitSearch:
    def __init__(
        self, router: LayoutRouter, start: Edges | None, earlier: UnitLayout | None
    ) -> None:
        self.router = router
        self.unit_problem = router.unit_problem
        self.control = router.control
        self.at_sea = isinstance(router.surface, Sea)
        self.settled_shapes: set[Hashable] = set()
        self.most_routes = 0  # The present pass starts on no shape once so many links are routed.

        self.best: MeasuredLayout | None = None  # of those that this search has found
        if start is not None:
            edges = tuple(sorted((min(edge), max(edge)) for edge in start))
            self.best = measure(self.unit_problem, UnitLayout((), edges))
        self.shown = self.best  # the cheapest that the caller has
        if earlier is not None and set(earlier.edges) >= _required(self.unit_problem.problem):
            kept = measure(self.unit_problem, replace(earlier, bound_usd=0.0))
            if _beats(kept, self.shown):
                self.shown = kept

    def run(self, table: SiteTable, start: Edges | None) -> None:
        if self.at_sea and self.unit_problem.landing_count >= MIN_LANDINGS_TO_DRAFT:
            self._draft(table, start)
        explorer = Explorer(self.unit_problem, table, start)
        passes_left = PASSES
        for _ in range(MAX_PASSES):
            self._begin_pass(explorer)
            trusted = self._settle_shortlist(table, explorer)
            self._settle_near_misses(table, explorer)
            if trusted and self.best:
                passes_left -= 1
            if self.control.over():
                return
            if passes_left == 0:
                break
        if self.unit_problem.limits_length:
            for optimism_share in self.unit_problem.effort.hopeful_shares:
                self._hopeful_pass(table, Explorer(self.unit_problem, table, start, optimism_share))

    def _draft(self, table: SiteTable, start: Edges | None) -> None:
        """Offer the best tree of a short annealing, with its units left on their sites."""
        explorer = Explorer(self.unit_problem, table, start, optimism_share=-DRAFT_CAUTION_SHARE)
        explorer.explore(DRAFT_RUNS, self.control)
        candidates = explorer.candidates()
        if candidates and (routed := self._routed(table, candidates[0])):
            self._offer(routed)

    def _begin_pass(self, explorer: Explorer) -> None:
        runs = int(np.clip(RUNS_PER_LANDING * self.unit_problem.landing_count, MIN_RUNS, MAX_RUNS))
        explorer.explore(runs, self.control)
        self.most_routes = len(self.router.routes) + self.unit_problem.effort.routes_per_pass

    def _hopeful_pass(self, table: SiteTable, explorer: Explorer) -> None:
        """Look under eased limits for shapes that meet the true ones only between the sites."""
        self._begin_pass(explorer)
        self._settle_each(self._worth_settling(table, explorer.candidates()))

    def _settle_shortlist(self, table: SiteTable, explorer: Explorer) -> bool:
        """Settle the promising shapes. Return False if one that would win broke a limit."""
        trusted = True
        for candidate, routed in self._worth_settling(table, explorer.candidates()):
            settled = self._settled(routed)
            if not settled.meets_limits and settled.cost_usd < self._to_beat_usd:
                explorer.learn(candidate, routed, settled)
                trusted = False
            else:
                self.settled_shapes.add(candidate.shape)
        return trusted

    def _settle_near_misses(self, table: SiteTable, explorer: Explorer) -> None:
        """Try the shapes that seem just over a limit. At sea, only for want of any design."""
        if self.at_sea and self.best:
            return
        near_misses = self._worth_settling(table, explorer.near_misses())
        self._settle_each(itertools.islice(near_misses, NEAR_MISSES_PER_PASS))

    def _settle_each(self, shapes: Iterator[tuple[Candidate, MeasuredLayout]]) -> None:
        for candidate, routed in shapes:
            self._settled(routed)
            self.settled_shapes.add(candidate.shape)

    def _worth_settling(
        self, table: SiteTable, candidates: list[Candidate]
    ) -> Iterator[tuple[Candidate, MeasuredLayout]]:
        """Yield the new candidates that could win, each routed, while the pass may route more."""
        for candidate in candidates:
            if self.control.over() or len(self.router.routes) >= self.most_routes:
                return
            too_dear = candidate.cost_usd > self._to_beat_usd * (
                1 + self.unit_problem.effort.doubt_share
            )
            if too_dear or candidate.shape in self.settled_shapes:
                continue
            if routed := self._routed(table, candidate):
                yield candidate, routed
            else:
                self.settled_shapes.add(candidate.shape)

    def _settled(self, routed: MeasuredLayout) -> MeasuredLayout:
        """Return a network with its units settled, and keep it if it is the best so far."""
        best_before = self.best
        self._offer(routed)
        if not routed.layout.units:
            return routed
        settled = settle(self.router, routed, self._to_beat_usd, self._offer)
        if self.best is not best_before:
            assert self.best
            self._offer(without_idle_units(self.router, self.best), on_a_tie=True)
        return settled

    def _routed(self, table: SiteTable, candidate: Candidate) -> MeasuredLayout | None:
        units = table.points[candidate.sites[self.unit_problem.landing_count :]]
        return self.router.routed(parted(self.unit_problem, units), candidate.edges)

    @property
    def _to_beat_usd(self) -> float:
        return self.best.cost_usd if self.best else math.inf

    def _offer(self, measured: MeasuredLayout, on_a_tie: bool = False) -> None:
        if on_a_tie or _beats(measured, self.best):
            self.best = measured
        if _beats(measured, self.shown):
            self.shown = measured
            self.control.report(measured.layout)


def _required(problem: Problem) -> set[Edge]:
    return {(min(edge), max(edge)) for edge in problem.require}


def _beats(measured: MeasuredLayout, rival: MeasuredLayout | None) -> bool:
    rival_usd = rival.cost_usd if rival else math.inf
    return measured.meets_limits and measured.cost_usd < rival_usd - MIN_SAVING_USD
