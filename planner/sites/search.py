"""Branch and bound over the places' sites, with a method of the caller's at each choice.

A branch is some options for each place. It is dropped once a lower bound shows that it holds
nothing cheaper than the best design so far. The bounds are the quick one in spanning.py and, where
limits matter, an exact engine's on the relaxed problem.
"""

import heapq
import itertools
import math
import time
from dataclasses import replace

import numpy as np

from planner.network.methods import ILP, METHODS
from planner.network.problem import Edges
from planner.network.solution import Solution, SolverResult, Status, is_proven
from planner.network.solve import solve, solver, solver_for
from planner.sites.conflict import explain
from planner.sites.problem import Choice, Options, SiteProblem, by_place, narrowed
from planner.sites.spanning import site_bounds_usd
from planner.support.job_control import JobControl

# Of the time left, so that one hard problem cannot starve the rest.
CHOICE_SHARE = 1 / 3
RELAXED_SHARE = 1 / 10
# A heuristic may fail on every choice, and so drop no branch. It stops after trying this many.
MAX_CHOICES_FOR_A_HEURISTIC = 200
MIN_EXPLAINING_S = 0.5
TOO_MANY = f"This method was tried on the {MAX_CHOICES_FOR_A_HEURISTIC} likeliest choices of sites."


def solve_with_sites(
    problem: SiteProblem,
    method: str,
    time_limit_s: float,
    control: JobControl,
    start: Choice | None = None,
    explained: bool = True,
) -> Solution:
    """Return a method's best solution over every choice. Each advance is reported to `control`."""
    search = _SiteSearch(problem, method, control)
    for each in {method, search.bounding}:
        solver(each)  # Loading and compiling are no part of the time limit.
    began = time.perf_counter()
    search.control = control.within(time_limit_s)
    solution = replace(search.run(start), seconds=time.perf_counter() - began)
    if solution.status != Status.INFEASIBLE or not explained:
        return solution
    control.report(solution)
    explaining = control.quiet().within(max(search.control.left(), MIN_EXPLAINING_S))
    return replace(solution, conflict=explain(problem, method, explaining))


class _SiteSearch:
    def __init__(self, problem: SiteProblem, method: str, control: JobControl) -> None:
        self.problem = problem
        self.method = method
        self.control = control
        known = METHODS[method]
        self.is_heuristic = not (known.exact or known.ignores_limits)
        self.bounding = method if known.ignores_limits or known.allows_loops else ILP.key
        whole = problem.every_site
        self.needs_engine = bool(whole.require or (whole.limits and not known.ignores_limits))
        self.tried: dict[Choice, Solution] = {}
        self.best: Solution | None = None
        self.unsettled_usd = math.inf  # the least bound of the choices that a method left open

    @property
    def _best_usd(self) -> float:
        return self.best.cost_usd if self.best else math.inf

    def _is_dropped(self, bound_usd: float) -> bool:
        return is_proven(self._best_usd, bound_usd)

    @property
    def _has_tried_enough(self) -> bool:
        return self.is_heuristic and len(self.tried) >= MAX_CHOICES_FOR_A_HEURISTIC

    def run(self, start: Choice | None) -> Solution:
        if start:
            self._try(start)
        # Until there is a design the search dives, and from then on it takes the least bound first.
        # With no engine to fit the sites to a layout, only diving finds better designs.
        waiting = [(0.0, 0, 0.0, self.problem.options)]
        serials = itertools.count(-1, -1)
        while waiting and not (self.control.over() or self._has_tried_enough):
            *_, bound_usd, options = heapq.heappop(waiting)
            if self._is_dropped(bound_usd):
                continue
            for least_usd, branch in self._branches(bound_usd, options):
                priority = least_usd if self.best and self.needs_engine else 0.0
                heapq.heappush(waiting, (priority, next(serials), least_usd, branch))
        bound_usd = min([self.unsettled_usd, *(bound_usd for *_, bound_usd, _ in waiting)])
        note = TOO_MANY if waiting and self._has_tried_enough else ""
        if self.best:
            best = replace(self.best, note=note or self.best.note)
            return best.with_bound(min(bound_usd, best.cost_usd))
        if bound_usd == math.inf:
            return Solution(self.method, Status.INFEASIBLE, bound_usd=math.inf)
        failed = next(iter(self.tried.values()), Solution(self.method, Status.UNKNOWN))
        return replace(failed, status=Status.UNKNOWN, bound_usd=bound_usd, note=note or failed.note)

    def _branches(self, bound_usd: float, options: Options) -> list[tuple[float, Options]]:
        """Settle a branch, or return the branches that it splits into, the likeliest last."""
        bounds_usd = site_bounds_usd(self.problem, options)
        if not bounds_usd:
            if self.best and self._is_dropped(self._relaxed(options).bound_usd):
                return []
            solution = self._try(tuple(site for (site,) in options))
            self.unsettled_usd = min(self.unsettled_usd, max(solution.bound_usd, bound_usd))
            return []
        kept = tuple(
            tuple(site for site in sites if not self._is_dropped(bounds_usd.get(site, 0.0)))
            for sites in options
        )
        if kept != options:  # With fewer options, the bounds may rise again.
            return [(bound_usd, kept)] if all(kept) else []

        undecided = [place for place, sites in enumerate(options) if len(sites) > 1]
        least_usd = {at: min(bounds_usd[site] for site in options[at]) for at in undecided}
        bound_usd = max(bound_usd, *least_usd.values())
        rank_usd = bounds_usd
        if self.needs_engine:
            relaxed = self._relaxed(options)
            bound_usd = max(bound_usd, relaxed.bound_usd)
            if relaxed.edges is not None and not self._is_dropped(bound_usd):
                rank_usd = self._regrets_usd(options, relaxed.edges)
                least_usd = {at: min(rank_usd[site] for site in options[at]) for at in undecided}
                self._try_if_promising(options, relaxed.edges)
        if self._is_dropped(bound_usd):
            return []
        place = max(
            undecided,
            key=lambda at: (least_usd[at], np.mean([rank_usd[site] for site in options[at]])),
        )
        # In halves, so that one bound can drop several poor sites together.
        ranked = sorted(options[place], key=rank_usd.__getitem__)
        middle = len(ranked) // 2
        return [
            (
                max(bound_usd, min(bounds_usd[site] for site in half)),
                narrowed(options, place, tuple(sorted(half))),
            )
            for half in (ranked[middle:], ranked[:middle])
        ]

    def _relaxed(self, options: Options) -> SolverResult:
        """Return the engine's own answer. It is never shown, so it is spared the validator."""
        problem = self.problem.relaxed(options, protects=METHODS[self.bounding].allows_loops)
        control = self.control.quiet().within(RELAXED_SHARE * self.control.left())
        found = solver_for(problem, self.bounding)(problem, control, ())
        return replace(found, bound_usd=found.bound_usd + sum(problem.landings_usd))

    def _regrets_usd(self, options: Options, edges: Edges) -> dict[int, float]:
        """Return what each site would add to these links' cost in the relaxed problem."""
        to_place_usd = by_place(self.problem.cheapest_links.cost_usd, options)
        regrets_usd: dict[int, float] = {}
        for place, sites in enumerate(options):
            others = [a + b - place for a, b in edges if place in (a, b)]
            parts_usd = np.column_stack(
                [to_place_usd[np.ix_(sites, others)], self.problem.site_usd[list(sites)]]
            )
            regrets_usd |= dict(
                zip(sites, (parts_usd - parts_usd.min(axis=0)).sum(axis=1).tolist())
            )
        return regrets_usd

    def _try_if_promising(self, options: Options, edges: Edges) -> None:
        """Fit the sites to some links between places, one place at a time, and try that choice."""
        cost_usd, site_usd = self.problem.cheapest_links.cost_usd, self.problem.site_usd

        def total_usd(choice: Choice) -> float:
            return (
                sum(cost_usd[choice[a], choice[b]] for a, b in edges) + site_usd[list(choice)].sum()
            )

        regrets_usd = self._regrets_usd(options, edges)
        choice = tuple(min(sites, key=regrets_usd.__getitem__) for sites in options)
        for place in [at for at, sites in enumerate(options) if len(sites) > 1] * 2:
            swapped = ((*choice[:place], site, *choice[place + 1 :]) for site in options[place])
            choice = min(swapped, key=total_usd)
        if not self._is_dropped(total_usd(choice)):
            self._try(choice)

    def _try(self, choice: Choice) -> Solution:
        if choice not in self.tried:
            is_only = all(len(sites) == 1 for sites in self.problem.options)
            time_limit_s = (1 if is_only else CHOICE_SHARE) * self.control.left()
            plain = self.problem.choosing(choice)
            solved = solve(plain, self.method, time_limit_s, self.control.quiet(), explained=False)
            solution = self.tried[choice] = replace(solved, sites=choice)
            if solution.found and solution.cost_usd < self._best_usd:
                self.best = solution
                self.control.report(solution.with_bound(0.0))
        return self.tried[choice]
