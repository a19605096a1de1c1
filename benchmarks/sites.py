"""The search over sites, against trying every choice with the same engine.

Run it as `python -m benchmarks.sites`. Routes are great circles, so that none need be found.
"""

import math
import time
from typing import Any

import numpy as np

from planner.network.solve import solve
from planner.scenario.model import Scenario, checked
from planner.sites.search import solve_with_sites
from planner.study.plan import Plan
from planner.support.job_control import JobControl

PLACES = 10
SEEDS = range(3)
TIME_LIMIT_S = 10
SAMPLED_CHOICES = 12  # Trying every choice is estimated from this many.
SITE_SPREAD_DEGREES = 2.5
LIMITS: dict[str, list[dict[str, Any]]] = {
    "none": [],
    "three pairs": [{"a": f"P{a}", "b": f"P{a + 3}", "max_stretch": 1.2} for a in range(3)],
    "hub hops": [{"a": "P0", "max_hops": 2}],
    "protected": [{"after_cut": True}],
}


def scattered(seed: int, site_counts: list[int], limits: list[dict[str, Any]]) -> Scenario:
    """Return places in some 4,000 by 3,000 km, each with sites up to 400 km from its middle."""
    random = np.random.default_rng(seed)
    landings = []
    for place, count in enumerate(site_counts):
        middle = random.uniform((0, -14), (36, 14))
        for site in range(count):
            lon, lat = (middle + SITE_SPREAD_DEGREES * random.uniform(-1, 1, 2)).tolist()
            landing = {"name": f"P{place}.{site}", "lon": lon, "lat": lat, "site_for": f"P{place}"}
            landings.append(landing | {"cost_usd": float(random.uniform(0, 4e6))})
    return checked({"landings": landings, "routing": "great-circle", "limits": limits})


def measured(scenario: Scenario) -> tuple[float, float, float]:
    """Return the search's processor time and gap, and the time that trying every choice needs."""
    plan = Plan(scenario)
    problem, method = plan.site_problem, plan.engine.method.key
    random = np.random.default_rng(0)
    solve(plan.problem, method)
    began = time.process_time()
    for _ in range(SAMPLED_CHOICES):
        choice = tuple(int(random.choice(sites)) for sites in problem.options)
        solve(problem.choosing(choice), method, TIME_LIMIT_S, explained=False)
    each_s = (time.process_time() - began) / SAMPLED_CHOICES
    began = time.process_time()
    solution = solve_with_sites(problem, method, TIME_LIMIT_S, JobControl())
    gap = math.inf if solution.gap is None else solution.gap
    return time.process_time() - began, gap, each_s * math.prod(map(len, problem.options))


def main() -> None:
    print("| sites | limits | search, at worst | proven | worst gap | every choice, median |")
    print("|---|---|---|---|---|---|")
    sizes = {"12 choices": [2, 2, 3, *[1] * (PLACES - 3)], "3 to 5 each": [3, 4, 5] * 3 + [4]}
    for size, counts in sizes.items():
        for name, limits in LIMITS.items():
            runs = [measured(scattered(seed, counts, limits)) for seed in SEEDS]
            seconds, gaps, every_s = zip(*runs)
            figures = f"{max(seconds):.2f} s | {gaps.count(0)} of {len(gaps)} | {max(gaps):.1%}"
            print(f"| {size} | {name} | {figures} | {np.median(every_s):,.2f} s |", flush=True)


if __name__ == "__main__":
    main()
