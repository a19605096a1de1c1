"""What branching units save beside `ilp`, and how long they take, once the landings are routed.

Run with `python -m benchmarks.branching`, and add `--world` for the 39 landings too. Each row has a
process of its own. Times are by the clock, since the links of units are routed on two cores.
"""

import argparse
import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor, wait
from typing import NamedTuple

from benchmarks.measuring import MEMORY_SAMPLE_S, memory_mb, timed
from planner.files.scenarios import examples
from planner.limit_kinds import HOPS
from planner.network.solve import solve
from planner.routing.find import find_routes
from planner.scenario.model import Scenario
from planner.scenario.new_study import ASSUMPTION_SETS, UNIT_COST_USD, with_assumptions
from planner.study import with_units
from planner.study.blocking import BlockingDesigner
from planner.study.branching.search import warm
from planner.study.design import Design
from planner.study.geography import route_settings
from planner.study.plan import Plan
from planner.support.job_control import JobControl

IN_ONE_SEA = ("Western Mediterranean", "The Caribbean, with branching units")
ACROSS_THE_WORLD = "Europe to East Asia"
TIME_LIMIT_S = 600  # Never reached, so that a busy machine gives the same designs.
TIGHTER_SHARE = 0.97
LOOSER_SHARE = 1.03

HEADINGS = (
    "study",
    "assumptions",
    "`ilp`",
    "with units",
    "saving",
    "`ilp`, s",
    "first better design, s",
    "with units, s",
    "after a moved limit, s",
    "peak memory",
)


class Run(NamedTuple):
    plain: Design
    plain_s: float
    design: Design
    design_s: float
    reported_s: list[float]  # when each better design came


def run(scenario: Scenario) -> Run:
    with BlockingDesigner() as designer:
        plan = designer.route_all(Plan(scenario))
    load_the_engines(plan)
    plain_s, plain = timed(lambda: solve(plan.problem, "ilp"))

    reported_s: list[float] = []
    began = time.perf_counter()
    control = JobControl(report=lambda _: reported_s.append(time.perf_counter() - began))
    routes = with_units.landing_routes(plan)
    found = with_units.search(
        scenario, None, plan.problem, routes, plain, None, TIME_LIMIT_S, control
    )
    design_s = time.perf_counter() - began
    return Run(plan.design(plain), plain_s, with_units.design_of(plan, found), design_s, reported_s)


def load_the_engines(plan: Plan) -> None:
    """Load what a worker has loaded before its first job, so that no timing includes it."""
    warm()
    solve(plan.problem, "ilp")
    first, second, *_ = plan.scenario.landings
    settings = route_settings(plan.scenario, None)
    find_routes(settings, first.position, [second.position], JobControl())


def with_a_limit_moved(scenario: Scenario) -> Scenario:
    """Return the study with its first limit a little tighter or, if that leaves no tree, looser."""
    tighter = with_first_limit_scaled(scenario, TIGHTER_SHARE)
    if solve(Plan(tighter).problem, "ilp").found:
        return tighter
    return with_first_limit_scaled(scenario, LOOSER_SHARE)


def with_first_limit_scaled(scenario: Scenario, share: float) -> Scenario:
    first, *others = scenario.limits
    scaled = {key: share * bound for key, bound in first.bounds.items() if key != HOPS.key}
    return scenario.changed(limits=[{**dict(first), **scaled}, *others])


def figures(name: str, assumptions: str) -> list[str]:
    scenario = with_assumptions(examples()[name], assumptions)
    scenario = scenario.changed(branching_units={"cost_usd": UNIT_COST_USD})
    first = run(scenario)
    moved = run(with_a_limit_moved(scenario))
    return [
        f"{name} ({len(scenario.landings)})",
        assumptions,
        f"${first.plain.cost_usd / 1e6:,.1f}M",
        f"${first.design.cost_usd / 1e6:,.1f}M, {len(first.design.units)} units",
        f"{1 - first.design.cost_usd / first.plain.cost_usd:.1%}",
        f"{first.plain_s:.3f}",
        f"{first.reported_s[0]:.1f} (of {len(first.reported_s)})" if first.reported_s else "none",
        f"{first.design_s:.1f}",
        f"{moved.design_s:.1f}",
    ]


def row(name: str, assumptions: str) -> list[str]:
    """Return a study's figures, with the most memory that all the processes held at once."""
    peak_mb = 0.0
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        job = pool.submit(figures, name, assumptions)
        while wait([job], MEMORY_SAMPLE_S).not_done:
            peak_mb = max(peak_mb, memory_mb(os.getpid()))
    return [*job.result(), f"{peak_mb / 1000:.2f} GB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--world", action="store_true", help="add the 39 landings (minutes)")
    names = list(IN_ONE_SEA)
    if parser.parse_args().world:
        names.append(ACROSS_THE_WORLD)
    print("|", " | ".join(HEADINGS), "|")
    print("|---" * len(HEADINGS) + "|")
    for name in names:
        for assumptions in ASSUMPTION_SETS:
            print("|", " | ".join(row(name, assumptions)), "|", flush=True)


if __name__ == "__main__":
    main()
