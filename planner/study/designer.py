"""Brings a study from its scenario to its designs, routing no more than they need."""

import functools
import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

from cachetools import LRUCache

from planner.errors import InputError, LandfallError, quoted
from planner.network.conflict import out_of_reach
from planner.network.methods import ILP, TIME_LIMIT_S, UNCONSTRAINED
from planner.network.problem import Edge, Edges
from planner.network.solution import Solution, Status, best_of
from planner.network.solve import solve
from planner.study import with_units
from planner.study.methods import BRANCHING, METHODS
from planner.study.needed_routes import LAZY_METHODS, Needs, find_needs
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.with_units import Searched
from planner.support.worker_pool import Client, Pool

KEPT_ANSWERS = 40
STOPPED = "The search was stopped."
# A lazy search routes about this many links for each landing. With no more missing, all are routed.
LAZY_LINKS_PER_LANDING = 2.5


class Answer(NamedTuple):
    """What there is so far, which is None at first, and whether that is all."""

    value: Any
    done: bool


WAITING = Answer(None, False)


class Designer:
    """Each method does what it can at once and returns what there is, so callers ask again.

    A page asks on each rerun. The command asks in a loop, through `finish`.
    """

    def __init__(self, client: Client, time_limit_s: float = TIME_LIMIT_S) -> None:
        self.client = client
        self.time_limit_s = time_limit_s
        # These three are keyed by a plan's question and a method.
        self._needs: LRUCache[Hashable, Needs] = LRUCache(KEPT_ANSWERS)
        self._best_so_far: LRUCache[Hashable, Solution] = LRUCache(KEPT_ANSWERS)
        self._stopped: LRUCache[Hashable, bool] = LRUCache(KEPT_ANSWERS)
        # The latest cheapest tree on each network. The next search starts from it, so that a
        # limit which it meets cannot make the answer worse, even if time runs out.
        self._last_tree: LRUCache[Hashable, Edges] = LRUCache(KEPT_ANSWERS)
        # The latest layout of units on each network, and for each search.
        self._layouts: LRUCache[Hashable, Searched] = LRUCache(KEPT_ANSWERS)

    def routing_pool(self, plan: Plan) -> Pool | None:
        """Return the workers that route, or None to route in this process."""
        return None

    def ask(self, key: Hashable, function: Callable[..., Any], *arguments: Any) -> Answer:
        """Return what there is of `function(*arguments, control)`. The key stands for the call."""
        return Answer(self.client.ask(None, key, function, *arguments).value, True)

    def route(self, plan: Plan, pairs: Iterable[Edge] | None = None) -> bool:
        """Keep routing some pairs, or all, and return whether they are done."""
        if plan.route_table is None or plan.routed:
            return True
        wanted = None if pairs is None else plan.ends(pairs)
        return plan.route_table.advance(self.client, self.routing_pool(plan), wanted)

    def results(self, plan: Plan, others: Iterable[str] = ()) -> Answer:
        """Return `Results` with the baseline, the best design, and other methods' designs."""
        methods = [UNCONSTRAINED.key, ILP.key, *others]
        if plan.scenario.branching_units:
            methods.append(BRANCHING.key)
        return self.results_of(plan, methods)

    def results_of(self, plan: Plan, methods: Iterable[str]) -> Answer:
        """Return `Results` with just these methods' designs. They are routed side by side."""
        answers = {method: self.design(plan, method) for method in dict.fromkeys(methods)}
        designs = {method: answer.value for method, answer in answers.items() if answer.value}
        searching_units = BRANCHING.key in answers and not answers[BRANCHING.key].done
        done = all(answer.done for answer in answers.values())
        return Answer(Results(plan, designs, searching_units), done)

    def design(self, plan: Plan, method: str) -> Answer:
        """Return a method's `Design`."""
        if method not in METHODS:
            choices = ", ".join(METHODS)
            raise InputError(f"There is no method {quoted(method)}. Choose from {choices}.")
        if method == BRANCHING.key:
            return self._design_with_units(plan)
        solution, done = self._solution(plan, method)
        return Answer(solution and plan.design(solution), done)

    def finish(self, step: Callable[..., Answer], *arguments: Any) -> Any:
        """Ask for `step(*arguments)` until it is done, and return its value."""
        while True:
            self.client.begin()
            value, done = step(*arguments)
            if done:
                return value
            self.client.wait(seconds=1, for_news=True)

    def route_all(self, plan: Plan) -> Plan:
        """Wait until every pair is routed."""
        self.finish(lambda: Answer(None, self.route(plan)))
        return plan

    def stop(self, plan: Plan, method: str) -> None:
        """Settle for what a method has found so far."""
        self._stopped[plan.question, method] = True

    def allow(self, time_limit_s: float) -> None:
        """Let every search start again, with this much time."""
        self.time_limit_s = time_limit_s
        self._stopped.clear()

    def _solution(self, plan: Plan, method: str) -> Answer:
        """A search that starts again never takes back what an earlier one found."""
        key = plan.question, method
        if key in self._stopped:
            nothing = Solution(method, Status.UNKNOWN, note=STOPPED)
            return Answer(self._best_so_far.get(key, nothing), True)
        solution, done = self._search(plan, method)
        if earlier := self._best_so_far.get(key):
            solution = best_of(earlier, solution)
        if solution:
            self._best_so_far[key] = solution
            if solution.found and method == ILP.key:
                self._last_tree[plan.network_key] = solution.edges
        return Answer(solution, done)

    def _search(self, plan: Plan, method: str) -> Answer:
        needs = self._lazy_needs(plan, method)
        if needs is None:
            return WAITING
        if needs.met:
            return Answer(needs.solution, True)
        if not self.route(plan):
            return Answer(needs.solution, False)
        key = plan.key, method, self.time_limit_s
        start = self._last_tree.get(plan.network_key, ()) if method == ILP.key else ()
        solve_from_start = functools.partial(solve, start=start)
        return self.ask(key, solve_from_start, plan.problem, method, self.time_limit_s)

    def _lazy_needs(self, plan: Plan, method: str) -> Needs | None:
        """Route and solve by turns until nothing more is needed, or all is. None while waiting."""
        key = plan.question, method
        table = plan.route_table
        if table is None:
            return Needs(None)
        needs = self._needs.get(key)
        while needs is None or needs.pairs:
            if plan.routed or not self._is_lazy(plan, method):
                return Needs(None)
            # The limits' routes mostly include the baseline's, and would be asked for twice.
            if method != UNCONSTRAINED.key and not self._solution(plan, UNCONSTRAINED.key).done:
                return None
            if needs and not self.route(plan, needs.pairs):
                return None
            if not table.advance_bounds(self.client, self.routing_pool(plan)):
                return None
            links, problem = plan.snapshot()
            arguments = problem, links.routed, method, table.typical_excess(), self.time_limit_s
            needs, done = self.ask(("needs", links.key, *key), find_needs, *arguments)
            if not done:
                return None
            self._needs[key] = needs
        return needs

    @staticmethod
    def _is_lazy(plan: Plan, method: str) -> bool:
        table = plan.route_table
        if table is None:
            return False
        if method not in LAZY_METHODS:
            return bool(out_of_reach(plan.problem))
        missing = table.total - len(table.found)
        return bool(table.bounds) or missing > LAZY_LINKS_PER_LANDING * len(plan.names)

    def _design_with_units(self, plan: Plan) -> Answer:
        units = plan.scenario.branching_units
        if units is None:
            raise InputError(
                "The branching method needs the price of a unit. Add "
                '"branching_units": {"cost_usd": 1500000} to the scenario, with your own price.'
            )
        key = plan.question, units.cost_usd
        if (plan.question, BRANCHING.key) in self._stopped:
            searched = self._layouts.get(key)
            if searched is None:
                return Answer(with_units.no_design(plan, 0.0, STOPPED), True)
            return Answer(with_units.design_of(plan, searched), True)
        plain, done = self._solution(plan, ILP.key)
        if done and plain.conflict and plain.conflict.cut_off:
            return Answer(with_units.no_design(plan, 0.0), True)
        if not done or not self.route(plan):
            return WAITING
        try:
            searched, done = self._search_units(plan, plain, key)
        except LandfallError as failure:  # The landing-to-landing answers stand without it.
            return Answer(with_units.no_design(plan, 0.0, str(failure)), True)
        if not done:
            searched = self._best_meanwhile(plan, plain, searched)
        if searched is None:
            return WAITING
        if searched.layout:
            self._layouts[key] = self._layouts[plan.network_key] = searched
        return Answer(with_units.design_of(plan, searched), done)

    def _search_units(self, plan: Plan, plain: Solution, key: tuple[str, float]) -> Answer:
        earlier = self._layouts.get(plan.network_key)
        return self.ask(
            (*key, BRANCHING.key, self.time_limit_s),
            with_units.search,
            plan.scenario.changed(options=()),
            plan.seabed,
            plan.problem,
            with_units.landing_routes(plan),
            plain.edges if plain.found else None,
            earlier and earlier.layout,
            self.time_limit_s,
        )

    def _best_meanwhile(
        self, plan: Plan, plain: Solution, latest: Searched | None
    ) -> Searched | None:
        """Return the cheaper of the search's latest layout and the one shown before.

        Either counts only if it meets today's limits and beats the tree without units.
        """
        best = None
        best_usd = plain.cost_usd if plain.found else math.inf
        earlier = self._layouts.get(plan.network_key)
        for searched in filter(None, (latest, earlier and earlier.without_bound())):
            solution = with_units.design_of(plan, searched).solution
            if solution.found and solution.cost_usd < best_usd:
                best = searched
                best_usd = solution.cost_usd
        return best
