"""Lay a design's cables apart wherever one event would break a limit that holds after a cut.

This is a descent. The two cables that lie close for longest are each routed again, with a strip
along the cables that it protects made dear, and the better move stands. A move must meet every
limit, and must save more exposed cable than it costs. Nothing in it is random.
"""

import functools
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from planner.network.problem import Edge, Hazard
from planner.network.validate import holds_after
from planner.routing.route import Position, Route, RouteSettings
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.study import pricing
from planner.study.design import Cable, CableKind, Design
from planner.study.plan import Plan
from planner.study.sea import events, strips
from planner.study.sea.hazards import hazard_areas
from planner.support.job_control import JobControl

# A kilometre within the separation of a partner counts as this many of plain cable.
STRIP_FACTOR = 8.0
STRIP_MARGIN = 1.03  # A strip is this much wider than the separation, for the error in drawing it.
NEARBY_KM = 300  # A cable that is further than this from a partner will not be moved onto it.
MIN_GAIN_KM = 0.5
MAX_TRIES_FOR_A_PAIR = 3
MAX_CABLES_FOR_A_PAIR = 2
# Where a limit leaves no room to lay apart, a layout is tried that needs only this share of it.
ROOMIER_SHARE = 0.95
OUT_OF_TIME = "Time ran out before all the cables were laid apart. More time may help."

Pair = tuple[int, int]  # of cables


class Apart(NamedTuple):
    """A design as far apart as it has been laid."""

    design: Design
    exposed_km: float  # the cable on which one event would still break a limit
    held_back: frozenset[int] = frozenset()  # the limits that a better move would have broken
    out_of_time: bool = False
    seconds: float = 0.0

    def score_usd(self, scenario: Scenario) -> float:
        return self.design.cost_usd + _risk_usd(scenario, self.exposed_km)


def _risk_usd(scenario: Scenario, exposed_km: float) -> float:
    """Both cables of a stretch count as exposed, so each has half of the strip's surcharge."""
    return (STRIP_FACTOR - 1) / 2 * exposed_km * scenario.cost_per_km_usd


def lay_apart(
    scenario: Scenario,
    settings: RouteSettings,
    design: Design,
    time_limit_s: float,
    control: JobControl,
) -> Apart:
    """Run the descent, as a worker's job."""
    from planner.routing.find import warm  # Only a process that routes loads the router.

    warm(settings)  # Loading and compiling are no part of the time limit.
    began = time.perf_counter()
    found = _Descent(scenario, settings, design, control.within(time_limit_s)).run()
    return found._replace(seconds=time.perf_counter() - began)


def key_of(scenario: Scenario, design: Design) -> Hashable:
    """Return what tells two designs of one problem apart, with the separation asked of them."""
    return scenario.separation_km, *((each.edge, each.cost_usd) for each in design.cables)


def design_of(plan: Plan, on_own_routes: Design, apart: Apart) -> Design:
    """Return the design as laid, held against the bound that was proven on the own routes."""
    laid = apart.design
    first = on_own_routes.solution
    solution = replace(
        laid.solution,
        method=first.method,
        seconds=first.seconds + apart.seconds,
        note=f"{first.note} {OUT_OF_TIME}".strip() if apart.out_of_time else first.note,
    )
    # The landings may have been renamed since.
    nodes = on_own_routes.nodes if laid.units else plan.nodes
    new = tuple(laid.new_cables)
    design = plan.design_with(solution.with_bound(first.bound_usd), laid.problem, nodes, new)
    return replace(design, on_own_routes=on_own_routes)


class _Descent:
    """Invariant: `best` meets every limit, whole, after any one cut and after any hazard."""

    def __init__(
        self, scenario: Scenario, settings: RouteSettings, design: Design, control: JobControl
    ) -> None:
        self.scenario = scenario
        self.settings = settings
        self.control = control
        self.hazards = hazard_areas(tuple(scenario.hazards))
        self.best, self.exposed_km = self._measured(design)
        self.held_back: set[int] = set()
        # A cable whose partners have not moved would be routed in just the same way again.
        self._routes: dict[tuple[str, Edge], Route | None] = {}

    def run(self) -> Apart:
        tries: dict[Pair, int] = defaultdict(int)
        stuck: set[Pair] = set()
        while not self.control.over():
            waiting = [
                pair
                for pair in self.exposed_km
                if pair not in stuck and tries[pair] < MAX_TRIES_FOR_A_PAIR
            ]
            if not waiting:
                break
            pair = max(waiting, key=self.exposed_km.__getitem__)
            tries[pair] += 1
            if moved := self._part(pair):
                stuck = {each for each in stuck if moved.isdisjoint(each)}
            else:
                stuck.add(pair)
        held_back = frozenset(self.held_back if self.best.exposed_km else ())
        return self.best._replace(held_back=held_back, out_of_time=self.control.over())

    def _part(self, pair: Pair) -> set[int]:
        """Make the best move that parts two cables, and return the cables that it moved."""
        before = self.best.design
        movable = [number for number in pair if before.cables[number].kind is CableKind.NEW]
        for design in _side_by_side(lambda number: self._moved(before, number), movable):
            self._offer(design)
        if pair in self.exposed_km and len(movable) == 2:
            # In a strait, or under a tight limit, there may be room only if both give way.
            for design in _side_by_side(
                lambda order: self._both(before, order), [pair, pair[::-1]]
            ):
                self._offer(design)
        if pair in self.exposed_km and len(movable) == 2:
            for design in list(self._uncrossed(before, pair)):
                self._offer(self._moved(self._moved(design, pair[0]), pair[1]))
        after = self.best.design
        return {number for number in pair if after.cables[number] is not before.cables[number]}

    def _both(self, design: Design, order: Pair) -> Design:
        first, second = order
        return self._moved(self._moved(design, first, share=1 / 2), second)

    def _uncrossed(self, design: Design, pair: Pair) -> Iterator[Design]:
        """Yield the design with two cables' ends swapped. Some layouts force cables to cross."""
        problem = design.problem
        one, other = (design.cables[number] for number in pair)
        is_required = any({*edge} in ({*one.edge}, {*other.edge}) for edge in problem.require)
        ends = {*one.edge, *other.edge}
        if is_required or len(ends) < 4 or max(ends) >= problem.landing_count:
            return
        budget_usd = one.cost_usd + other.cost_usd + _risk_usd(self.scenario, self.exposed_km[pair])
        for near, far in (other.edge, other.edge[::-1]):
            edges = [(min(edge), max(edge)) for edge in ((one.a, near), (one.b, far))]
            if sum(problem.cost_usd[edge] for edge in edges) >= budget_usd:
                continue
            swapped = design
            for number, edge in zip(pair, edges):
                swapped = self._routed(swapped, number, edge, [])
            times_built = Counter(cable.edge for cable in swapped.new_cables)
            is_allowed = max(times_built.values()) <= MAX_CABLES_FOR_A_PAIR
            is_sound = all(check.met for check in swapped.checks) and not swapped.network.cut_off()
            if is_allowed and is_sound:
                yield swapped

    def _offer(self, design: Design) -> None:
        apart, exposed_km = self._measured(design)
        gain_usd = self.best.score_usd(self.scenario) - apart.score_usd(self.scenario)
        if gain_usd < MIN_GAIN_KM * self.scenario.cost_per_km_usd:
            return
        if broken := {number for number, check in enumerate(design.checks) if not check.met}:
            self.held_back |= broken
        else:
            self.best, self.exposed_km = apart, exposed_km

    def _measured(self, design: Design) -> tuple[Apart, dict[Pair, float]]:
        """Return a design with its exposed cable: in all, and by the pairs that lie close."""
        breaks = functools.cache(functools.partial(_breaks_a_limit, design))
        total_km = 0.0
        by_pair: dict[Pair, float] = defaultdict(float)
        for run in events.close_runs(design.cables, design.nodes, self.scenario.separation_km):
            if breaks(run.taken):
                total_km += run.length_km
                for other in run.taken - {run.cable}:
                    by_pair[min(run.cable, other), max(run.cable, other)] += run.length_km
        return Apart(design, total_km), dict(by_pair)

    def _moved(self, design: Design, number: int, share: float = 1.0) -> Design:
        """Return a design with one cable routed again, a share of the separation from the rest."""
        cable = design.cables[number]
        width_km = share * STRIP_MARGIN * self.scenario.separation_km
        area = shapely.union_all(
            [
                _strip(other.route, events.shared_landings(cable, other, design.nodes), width_km)
                for other in self._partners(design, number)
            ]
        )
        if not area.area:
            return design
        strip = strips.zone_of(area, name="Strip", cost_factor=STRIP_FACTOR)
        return self._routed(design, number, cable.edge, [strip])

    def _routed(self, design: Design, number: int, edge: Edge, zones: list[Zone]) -> Design:
        """Return a design with one cable laid afresh, under more zones. It enters no new hazard."""
        from planner.routing.find import route_between

        cable = design.cables[number]
        if avoided := set(range(len(self.hazards.areas))) - self.hazards.entered_by(cable.route):
            zones = [*zones, self.hazards.closed(frozenset(avoided))]
        steering = replace(self.settings, zones=(*self.settings.zones, *zones))
        start, end = (design.nodes[node].position for node in edge)
        key = steering.key, edge
        if key not in self._routes:
            self._routes[key] = route_between(steering, start, end, self.control, self.settings)
        if (route := self._routes[key]) is None:
            return design
        laid = pricing.cable_along(self.scenario, edge, route, design.ends_ashore(cable))
        return design.with_cable(number, laid, self.hazards.entered_by(route))

    def _partners(self, design: Design, number: int) -> Iterator[Cable]:
        """Yield the nearby cables whose loss with this one breaks a limit, alone or with more."""
        close = {sum(pair) - number for pair in self.exposed_km if number in pair}
        for pair in events.neighbours(design.cables, NEARBY_KM):
            other = sum(pair) - number
            if number in pair and (other in close or _breaks_a_limit(design, frozenset(pair))):
                yield design.cables[other]


def _side_by_side(work: Callable[..., Design], each: list) -> list[Design]:
    """The router's kernels release the interpreter's lock."""
    with ThreadPoolExecutor(2) as threads:
        return list(threads.map(work, each))


def _breaks_a_limit(design: Design, lost: frozenset[int]) -> bool:
    cut = Hazard(tuple(lost))
    return any(
        limit.after_cut and not holds_after(design.problem, design.network, limit, cut)
        for limit in design.problem.limits
    )


def _strip(route: Route, shared: tuple[Position, ...], width_km: float) -> shapely.Geometry:
    """Return the sea within a distance of a route, but for the approaches to some landings."""
    points = events.samples_of(route).points
    exposed = np.flatnonzero(events.beyond_approaches(route, shared))
    runs = np.split(exposed, np.flatnonzero(np.diff(exposed) > 1) + 1)
    along = strips.around([points[run] for run in runs if len(run)], width_km)
    landings = [np.array([landing]) for landing in shared]
    return along - strips.around(landings, events.APPROACH_KM - events.STEP_KM)
