"""What it costs to bring two landings closer: a staircase, in the unit of their own limit."""

import math
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from planner import units
from planner.limit_kinds import DELAY, LENGTH, STRETCH, LimitKind
from planner.network import trade_offs
from planner.network.paths import Path
from planner.network.problem import Edge
from planner.network.tolerance import TOLERANCE
from planner.scenario import edits
from planner.scenario.entries import Limit
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.study.designer import Answer, Designer
from planner.study.methods import BRANCHING
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.what_if import max_unit_searches

BOUND_DIGITS = range(3, 13)  # significant digits to try for a bound, the roundest first


@dataclass(frozen=True)
class Staircase:
    """Cost against one pair's path, with the other limits held. Steps run from the cheapest."""

    plan: Plan
    pair: Edge
    kind: LimitKind
    steps: tuple[Design, ...] = ()  # without branching units
    complete: bool = False  # whether it is proven that no such design has a shorter path
    with_units: tuple[Design, ...] = ()  # the best found within each step's bound, if searched

    @property
    def designs(self) -> tuple[Design, ...]:
        """The design that would be recommended at each step."""
        return self.with_units or self.steps

    def path_in(self, design: Design) -> Path:
        path = design.network.path(*self.pair, key=attrgetter(_tightened(self.kind).figure))
        assert path, "Each step joins its pair by cable."
        return path

    def figure_in(self, design: Design) -> float:
        """Return the pair's figure, which is inf where only gateways join it."""
        if design.path(*self.pair) is None:
            return math.inf
        path = self.path_in(design)
        if self.kind is STRETCH:
            problem = self.plan.problem
            shortest_km = float(problem.shortest_km[self.pair] + problem.backhaul_of(*self.pair))
            return max(path.length_km, TOLERANCE) / max(shortest_km, TOLERANCE)
        return float(getattr(path, self.kind.figure))

    def bound(self, step: int) -> float:
        """Return a round bound that lets a step through, and shuts out the cheaper one before."""
        figure = max(self.figure_in(self.steps[step]), TOLERANCE)  # A bound must be above 0.
        before = self.figure_in(self.steps[step - 1]) if step else math.inf
        bounds = (units.rounded_up(figure, digits) for digits in BOUND_DIGITS)
        return next((bound for bound in bounds if bound < before - 2 * TOLERANCE), figure)

    def adopted(self, scenario: Scenario, step: int) -> Scenario:
        a, b = (self.plan.names[end] for end in self.pair)
        return edits.limit_pair(scenario, a, b, self.bound(step), self.kind.key)


def own_limits(plan: Plan, pair: Edge) -> list[Limit]:
    a, b = (plan.names[end] for end in pair)
    return [plan.scenario.limits[number] for number in edits.own_limits(plan.scenario, a, b)]


def price_of_latency(
    designer: Designer, results: Results, pair: Edge, time_limit_s: float
) -> Answer[Staircase]:
    """Return a pair's staircase. One with no limit of its own, or only on hops, is in delay."""
    results = results.on_own_routes
    plan = results.plan
    keys = {key for limit in own_limits(plan, pair) for key in limit.bounds}
    kind = next((kind for kind in (DELAY, LENGTH, STRETCH) if kind.key in keys), DELAY)
    if not designer.route(plan):
        return Answer(Staircase(plan, pair, kind), False)

    # Adopting a step changes only the pair's own limit, so the steps are not worked out again.
    a, b = (plan.names[end] for end in pair)
    others = plan.changed(edits.limit_pair(plan.scenario, a, b, None)).building(plan.built)
    tightened = _tightened(kind).key
    key = others.snapshot_key, "front", pair, tightened, time_limit_s
    arguments = others.problem, plan.engine, pair, tightened, time_limit_s
    front, done = designer.ask(key, trade_offs.pareto_front, *arguments)
    solutions, complete = front or trade_offs.ParetoFront()
    staircase = Staircase(plan, pair, kind, tuple(map(plan.design, solutions)), complete)
    if not (results.recommended and results.recommended.units and solutions):
        return Answer(staircase, done)
    if not done or results.searching_units:
        return Answer(staircase, False)
    return _with_units(designer, results, staircase)


def _tightened(kind: LimitKind) -> LimitKind:
    """Stretch follows length. Delay need not, since each hop may add to it."""
    return DELAY if kind is DELAY else LENGTH


def _with_units(designer: Designer, results: Results, staircase: Staircase) -> Answer[Staircase]:
    """Search some steps in turn. A design that meets one bound serves every looser one too."""
    plan = staircase.plan
    last = len(staircase.steps) - 1
    spread = np.linspace(0, last, max_unit_searches(plan)).round().astype(int)
    found = [results.recommended] if results.recommended else []
    for step in np.unique(spread).tolist():
        within = plan.changed(staircase.adopted(plan.scenario, step))
        adopted, done = designer.on_own_routes(within, BRANCHING.key)
        if not done:
            return Answer(staircase, False)
        found += [adopted] if adopted and adopted.found else []

    by_cable = [design for design in found if design.path(*staircase.pair)]  # not gateways alone

    def cheapest_within(step: int) -> Design:
        bound = staircase.bound(step) + TOLERANCE if step else math.inf
        within = [design for design in by_cable if staircase.figure_in(design) <= bound]
        return min([*within, staircase.steps[step]], key=attrgetter("cost_usd"))

    return Answer(replace(staircase, with_units=tuple(map(cheapest_within, range(last + 1)))), True)
