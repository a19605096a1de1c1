"""Many searches over the sites, each a little changed: with another site, or without a rule."""

from collections.abc import Hashable
from dataclasses import replace
from typing import TypeVar

from planner.network.problem import Rule
from planner.network.solution import Solution
from planner.network.trade_offs import price_share
from planner.sites.problem import Choice, Options, SiteProblem
from planner.sites.search import solve_with_sites
from planner.support.job_control import JobControl

Key = TypeVar("Key", bound=Hashable)


def with_each_site(
    problem: SiteProblem, taken: Choice, method: str, time_limit_s: float, control: JobControl
) -> dict[int, Solution]:
    """Return a solution by site, for as many as time allows. The other places choose again.

    A place that has a required link is left out, since that link's site must be built.
    """
    required = {problem.place_of[end] for edge in problem.every_site.require for end in edge}
    searches = {
        site: (problem.holding(site), (*taken[:place], site, *taken[place + 1 :]))
        for site, place in enumerate(problem.place_of)
        if site not in taken and place not in required
    }
    return _solve_each(searches, method, control.within(time_limit_s), explained=True)


def without_each_rule(
    problem: SiteProblem,
    freed: dict[Rule, Options],
    taken: Choice,
    method: str,
    time_limit_s: float,
    control: JobControl,
) -> dict[Rule, Solution]:
    """Return the best solution with each rule dropped in turn, for as many as time allows.

    `freed` has the sites that are open without each required link.
    """
    searches = {}
    for rule in problem.every_site.rules:
        rest = problem.every_site.without(rule)
        options = freed.get(rule, problem.options)
        searches[rule] = replace(problem, every_site=rest, options=options), taken
    return _solve_each(searches, method, control.within(time_limit_s), explained=False)


def _solve_each(
    searches: dict[Key, tuple[SiteProblem, Choice]],
    method: str,
    control: JobControl,
    explained: bool,
) -> dict[Key, Solution]:
    """Solve each problem, starting from the choice beside it."""
    solutions: dict[Key, Solution] = {}
    for done, (key, (problem, start)) in enumerate(searches.items()):
        if control.over():
            break
        seconds = price_share(len(searches) - done) * control.left()
        solutions[key] = solve_with_sites(
            problem, method, seconds, control.quiet(), start, explained
        )
        control.report(dict(solutions))
    return solutions
