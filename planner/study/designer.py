"""Brings a study from its scenario to its designs, routing no more than they need."""

import functools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from cachetools import LRUCache

from planner.errors import InputError, LandfallError, quoted
from planner.network.conflict import out_of_reach
from planner.network.methods import TIME_LIMIT_S, UNCONSTRAINED
from planner.network.problem import Edge
from planner.network.solution import Solution, Status, best_of
from planner.network.solve import checked_again, solve
from planner.routing.route import Route
from planner.scenario import edits
from planner.sites.search import solve_with_sites
from planner.study import own_design, with_units
from planner.study.design import Design
from planner.study.methods import BRANCHING, METHODS, OWN, answering_methods
from planner.study.needed_routes import LAZY_METHODS, NeededRoutes, find_needed_routes
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.sea import apart
from planner.study.sea.apart import Apart
from planner.study.with_units import TimedLayout
from planner.support.worker_pool import Client, Pool

KEPT_SEARCHES = 120
STOPPED = "The search was stopped."
# A lazy search routes about this many links for each landing. With no more missing, all are routed.
LAZY_LINKS_PER_LANDING = 2.5

Value = TypeVar("Value")


class Answer(NamedTuple, Generic[Value]):
    """A job's latest result (None until it has one), and whether the job has finished."""

    value: Value
    done: bool


WAITING: Answer[Any] = Answer(None, False)


@dataclass
class SearchRecord:
    """What is known of one method on one problem. It outlasts the jobs that found it."""

    stopped: bool = False
    needed: NeededRoutes | None = None
    solution: Solution | None = None  # the best so far, from a landing-to-landing method
    layout: TimedLayout | None = None  # the best so far, from the search for branching units
    apart: dict[Hashable, Apart] = field(default_factory=dict)  # by `apart.key_of` its design


class Designer:
    """Each method does what it can at once and returns what there is, so callers ask again.

    A page asks on each rerun. The command asks in a loop, through `finish`.
    """

    def __init__(self, client: Client, time_limit_s: float = TIME_LIMIT_S) -> None:
        self.client = client
        self.time_limit_s = time_limit_s
        self.records: LRUCache[Hashable, SearchRecord] = LRUCache(KEPT_SEARCHES)
        # By links, engine and method, the last search that found a design. The next starts from
        # that, so a limit which it meets cannot make the answer worse, even if time runs out.
        self._latest: LRUCache[Hashable, SearchRecord] = LRUCache(KEPT_SEARCHES)

    def routing_pool(self, plan: Plan) -> Pool | None:
        """Return the workers that route, or None to route in this process."""
        return None

    def ask(self, key: Hashable, function: Callable[..., Any], *arguments: Any) -> Answer[Any]:
        """Return what there is of `function(*arguments, control)`. The key stands for the call."""
        return Answer(self.client.ask(None, key, function, *arguments).value, True)

    def finish(self, step: Callable[..., Answer[Value]], *arguments: Any) -> Value:
        """Ask for `step(*arguments)` until it is done, and return its value."""
        while True:
            self.client.begin()
            value, done = step(*arguments)
            if done:
                return value
            self.client.wait(seconds=1, for_news=True)

    def route(self, plan: Plan, pairs: Iterable[Edge] | None = None) -> bool:
        """Keep routing some pairs, or all, and return whether they are done."""
        if plan.route_table is None or plan.routed:
            return True
        pool = self.routing_pool(plan)
        if pairs is not None:
            return plan.route_table.advance(self.client, pool, plan.ends(pairs))
        done = plan.route_table.advance(self.client, pool)
        return done and (plan.bypass_table is None or plan.bypass_table.advance(self.client, pool))

    def route_all(self, plan: Plan) -> Plan:
        """Wait until every pair is routed."""
        self.finish(lambda: Answer(None, self.route(plan)))
        return plan

    def results(self, plan: Plan, others: Iterable[str] = ()) -> Answer[Results]:
        """Return the baseline, the best design, and other methods' designs."""
        exact, *with_units = answering_methods(plan.scenario)
        own = [OWN.key] if plan.scenario.own_design else []
        results, done = self.results_of(
            plan, [UNCONSTRAINED.key, exact, *others, *with_units, *own]
        )
        if not plan.scenario.is_protected:
            return Answer(results, done)
        without = plan.changed(edits.unprotected(plan.scenario))
        unprotected, is_known = self.design(without, without.engine.method.key)
        return Answer(replace(results, unprotected=unprotected), done and is_known)

    def results_of(self, plan: Plan, methods: Iterable[str]) -> Answer[Results]:
        """Return just these methods' designs. They are routed side by side."""
        answers = {method: self.design(plan, method) for method in dict.fromkeys(methods)}
        designs = {method: design for method, (design, _) in answers.items() if design}
        searching = frozenset(method for method, (_, done) in answers.items() if not done)
        results = Results(plan, designs, searching)
        chosen = plan.of(results.recommended or results.baseline)
        return Answer(replace(results, plan=chosen), not searching)

    def design(self, plan: Plan, method: str) -> Answer[Design | None]:
        """Return a method's design. Until it is laid apart, its cables are on their own routes."""
        design, done = self.on_own_routes(plan, method)
        is_answer = method in answering_methods(plan.scenario)
        if done and design and design.found and is_answer and plan.scenario.lays_apart:
            return self._laid_apart(plan.of(design), design)
        return Answer(design, done)

    def on_own_routes(self, plan: Plan, method: str) -> Answer[Design | None]:
        """Return a method's design as it is before any cables are laid apart."""
        if method not in METHODS:
            choices = ", ".join(METHODS)
            raise InputError(f"There is no method {quoted(method)}. Choose from {choices}.")
        if method == BRANCHING.key:
            return self._design_with_units(plan)
        if method == OWN.key:
            return self._own_design(plan)
        solution, done = self._solution(plan, method)
        return Answer(plan.design(solution) if solution else None, done)

    def stop(self, plan: Plan, method: str) -> None:
        """Settle for what a method has found so far."""
        self._record(plan, method).stopped = True

    def is_stopped(self, plan: Plan, method: str) -> bool:
        return self._record(plan, method).stopped

    def search_again(self, time_limit_s: float) -> None:
        """Let every search start again, with this much time."""
        self.time_limit_s = time_limit_s
        for record in self.records.values():
            record.stopped = False

    @staticmethod
    def _key(plan: Plan, method: str) -> tuple[Hashable, ...]:
        # A unit's price and the separation are no part of the landing-to-landing problem.
        scenario = plan.scenario
        units = method == BRANCHING.key and (scenario.branching_units, scenario.lays_apart)
        return plan.search_key, method, units

    def _record(self, plan: Plan, method: str) -> SearchRecord:
        return self.records.setdefault(self._key(plan, method), SearchRecord())

    def _latest_record(self, plan: Plan, method: str) -> SearchRecord:
        return self._latest.get((plan.links_key, plan.built, plan.engine, method)) or SearchRecord()

    # Landing to landing

    def _solution(self, plan: Plan, method: str) -> Answer[Solution | None]:
        """Return the best that any search by this method has found, an earlier one included."""
        record = self._record(plan, method)
        if record.stopped:
            return Answer(record.solution or Solution(method, Status.UNKNOWN, note=STOPPED), True)
        solution, done = self._search(plan, method)
        record.solution = best_of(record.solution, solution) if record.solution else solution
        if record.solution and record.solution.found and method == plan.engine.method.key:
            self._latest[plan.links_key, plan.built, plan.engine, method] = record
        return Answer(record.solution, done)

    def _search(self, plan: Plan, method: str) -> Answer[Solution | None]:
        if plan.has_choice:
            if not self.route(plan):
                return WAITING
            key = plan.search_key, method, self.time_limit_s
            return self.ask(key, solve_with_sites, plan.site_problem, method, self.time_limit_s)
        needed = self._route_lazily(plan, method)
        if needed is None:
            return WAITING
        if needed.met:
            return Answer(needed.solution, True)
        if not self.route(plan):
            return Answer(needed.solution, False)
        earlier = self._latest_record(plan, method).solution
        solve_from_start = functools.partial(solve, start=earlier.edges if earlier else ())
        key = plan.snapshot_key, method, self.time_limit_s
        return self.ask(key, solve_from_start, plan.problem, method, self.time_limit_s)

    def _route_lazily(self, plan: Plan, method: str) -> NeededRoutes | None:
        """Route and solve by turns until nothing more is needed, or all is. None while waiting."""
        table = plan.route_table
        if table is None:
            return NeededRoutes(None)
        record = self._record(plan, method)
        while record.needed is None or record.needed.pairs:
            if plan.routed or not self._is_lazy(plan, method):
                return NeededRoutes(None)
            # The limits' routes mostly include the baseline's, and would be asked for twice.
            if method != UNCONSTRAINED.key and not self._solution(plan, UNCONSTRAINED.key).done:
                return None
            if record.needed and not self.route(plan, record.needed.pairs):
                return None
            if not table.advance_bounds(self.client, self.routing_pool(plan)):
                return None
            links, problem = plan.snapshot()
            key = "needed routes", links.key, plan.problem_key, method
            arguments = problem, links.routed, method, table.typical_excess(), self.time_limit_s
            needed, done = self.ask(key, find_needed_routes, *arguments)
            if not done:
                return None
            record.needed = needed
        return record.needed

    @staticmethod
    def _is_lazy(plan: Plan, method: str) -> bool:
        table = plan.route_table
        if table is None:
            return False
        if method not in LAZY_METHODS or plan.problem.loops:
            return bool(out_of_reach(plan.problem))
        missing = table.total - len(table.found)
        return bool(table.bounds) or missing > LAZY_LINKS_PER_LANDING * len(plan.names)

    # Laid apart

    def _laid_apart(self, plan: Plan, design: Design) -> Answer[Design | None]:
        record = self._record(plan, design.method)
        kept = record.apart.get(apart.key_of(plan.scenario, design))
        if record.stopped or (kept and not kept.out_of_time):
            return Answer(apart.design_of(plan, design, kept) if kept else design, True)
        tried: list[Apart] = []
        for layout, done in self._layouts(plan, design, tried):
            if layout and done:
                key = plan.problem_key, apart.key_of(plan.scenario, layout), self.time_limit_s
                arguments = plan.scenario.changed(options=()), plan.settings, layout
                laid, done = self.ask(key, apart.lay_apart, *arguments, self.time_limit_s)
                tried.append(laid)
            if not done:
                return Answer(design, False)
        best = min(tried, key=lambda each: each.score_usd(plan.scenario))
        record.apart[apart.key_of(plan.scenario, design)] = best
        return Answer(apart.design_of(plan, design, best), True)

    def _layouts(
        self, plan: Plan, design: Design, tried: list[Apart]
    ) -> Iterator[Answer[Design | None]]:
        """Yield the designs that are worth laying apart, given how those `tried` came out."""
        yield Answer(design, True)
        exact = plan.engine.method.key
        if design.units:  # Laid apart, it may cost more than the design without.
            plain, done = self.on_own_routes(plan, exact)
            yield Answer(plain if plain and plain.found else None, done)
        if held_back := tried[-1].held_back:
            tighter = plan.changed(edits.tightened(plan.scenario, held_back, apart.ROOMIER_SHARE))
            roomier, done = self.on_own_routes(tighter, exact)
            if done and roomier and roomier.found and roomier.built == plan.built:
                yield Answer(plan.design(checked_again(plan.problem, roomier.solution)), True)
            else:
                yield Answer(None, done)

    # The user's own

    def _own_design(self, plan: Plan) -> Answer[Design | None]:
        if plan.scenario.own_design is None:
            raise InputError(
                'The own method needs a design. Add "own_design" to the scenario, with its "links".'
            )
        if not self.route(plan):
            return WAITING
        plan = own_design.plan_for(plan)
        routes: dict[own_design.Ends, Route | None] = {}
        done = True
        if links := own_design.unit_links(plan):
            key = "own links", plan.settings and plan.settings.key, tuple(links)
            routes, done = self.ask(key, own_design.route_links, plan.settings, links)
        return Answer(own_design.design_of(plan, routes), True) if done else WAITING

    # With branching units

    def _design_with_units(self, plan: Plan) -> Answer[Design | None]:
        if plan.scenario.branching_units is None:
            raise InputError(
                "The branching method needs the price of a unit. Add "
                '"branching_units": {"cost_usd": 1500000} to the scenario, with your own price.'
            )
        record = self._record(plan, BRANCHING.key)
        if plan.has_choice:  # Units are placed for the sites that are best without them.
            plain_design, done = self.on_own_routes(plan, plan.engine.method.key)
            if not done:
                return WAITING
            plan = plan.of(plain_design)
        if record.stopped and record.layout:
            return Answer(with_units.design_of(plan, record.layout), True)
        if record.stopped:
            return Answer(with_units.no_design(plan, 0.0, STOPPED), True)
        plain, done = self._solution(plan, plan.engine.method.key)
        if not (plain and done):
            return WAITING
        if plain.conflict and plain.conflict.cut_off:
            return Answer(with_units.no_design(plan, 0.0), True)
        if not self.route(plan):
            return WAITING
        earlier = self._latest_record(plan, BRANCHING.key).layout
        try:
            found, done = self._search_units(plan, plain, earlier)
        except LandfallError as failure:  # The landing-to-landing answers stand without it.
            return Answer(with_units.no_design(plan, 0.0, str(failure)), True)
        if not done:
            meanwhile = found, record.layout, earlier and earlier.without_bound()
            found = _cheapest_that_pays(plan, plain, meanwhile)
        if found is None:
            return WAITING
        if found.layout:
            record.layout = found
            self._latest[plan.links_key, plan.built, plan.engine, BRANCHING.key] = record
        return Answer(with_units.design_of(plan, found), done)

    def _search_units(
        self, plan: Plan, plain: Solution, earlier: TimedLayout | None
    ) -> Answer[TimedLayout | None]:
        return self.ask(
            (*self._key(plan, BRANCHING.key), plan.built, self.time_limit_s),
            with_units.search,
            edits.with_landings(plan.scenario.changed(options=()), plan.landings),
            plan.seabed,
            plan.problem,
            with_units.landing_routes(plan),
            plain,
            earlier and earlier.layout,
            self.time_limit_s,
        )


def _cheapest_that_pays(
    plan: Plan, plain: Solution, layouts: Iterable[TimedLayout | None]
) -> TimedLayout | None:
    """Return the cheapest layout that meets today's limits and beats the design without units."""
    best = None
    best_usd = plain.cost_usd if plain.found else math.inf
    for layout in filter(None, layouts):
        solution = with_units.design_of(plan, layout).solution
        if solution.found and solution.cost_usd < best_usd:
            best = layout
            best_usd = solution.cost_usd
    return best
