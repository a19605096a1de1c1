"""The best design with each site that was not taken."""

from planner.network.solution import Solution
from planner.sites.problem import Choice, SiteProblem
from planner.sites.search import solve_with_sites
from planner.support.job_control import JobControl

MIN_SHARE = 1 / 8  # of the time left, for one site


def with_each_site(
    problem: SiteProblem, taken: Choice, method: str, time_limit_s: float, control: JobControl
) -> dict[int, Solution]:
    """Return a solution by site, for as many as time allows. The other places choose again.

    A place that has a required link is left out, since that link's site must be built.
    """
    control = control.within(time_limit_s)
    required = {problem.place_of[end] for edge in problem.every_site.require for end in edge}
    sites = [
        site
        for site, place in enumerate(problem.place_of)
        if site not in taken and place not in required
    ]
    solutions: dict[int, Solution] = {}
    for done, site in enumerate(sites):
        if control.over():
            break
        place = problem.place_of[site]
        start = (*taken[:place], site, *taken[place + 1 :])
        seconds = max(1 / (len(sites) - done), MIN_SHARE) * control.left()
        solutions[site] = solve_with_sites(
            problem.holding(site), method, seconds, control.quiet(), start
        )
        control.report(dict(solutions))
    return solutions
