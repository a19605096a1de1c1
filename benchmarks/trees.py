"""The tree methods against each other, against the paper's ILP, and against OR-Tools CP-SAT.

    python -m benchmarks.trees [PART ...] [--quick] [--time-limit S] [--cpsat-python PYTHON]

The parts are `coasts`, `random` and `large`. CP-SAT is left out unless OR-Tools is installed for
that Python.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import coasts, cpsat
from benchmarks.measuring import landfall_command, plane_problem, run_watched, timed
from planner.network.methods import TREES
from planner.network.problem import Problem
from planner.network.solution import Status
from planner.network.solve import solve
from planner.network.trade_offs import pareto_front
from planner.support.job_control import JobControl
from planner.trees.to_arrays import arrays_of

PARTS = ("coasts", "random", "large")
TIME_LIMIT_S = 30
COAST_TIME_LIMIT_S = 3
PROVEN = (Status.OPTIMAL, Status.INFEASIBLE)


class Outcome(NamedTuple):
    status: str
    seconds: float
    cost: float | None
    bound: float | None

    @property
    def is_proven(self) -> bool:
        return self.status in PROVEN

    def __str__(self) -> str:
        if self.is_proven:
            return f"{self.status} in {self.seconds:.2f} s"
        if self.cost is None:
            return "nothing"
        gap = f"{self.cost / self.bound - 1:.1%}" if self.bound else "unknown"
        return f"{self.cost:,.0f} km, gap {gap}"


def outcome_of_ilp(problem: Problem, time_limit_s: float) -> Outcome:
    found = solve(problem, "ilp", time_limit_s, explained=False)
    if not found.found:
        return Outcome(found.status, found.seconds, None, None)
    bound = None if found.gap is None else found.cost_usd / (1 + found.gap)
    return Outcome(found.status, found.seconds, found.cost_usd, bound)


def as_cpsat_case(problem: Problem) -> dict[str, Any]:
    """Return a problem as JSON, with its limits as bounds by pair."""
    limits = arrays_of(problem).limits
    in_hops = bool(np.isfinite(limits.max_hops).any())
    bounds = limits.max_hops if in_hops else limits.max_km
    # CP-SAT orients the tree once for each start, so a pair starts at its more limited end.
    count = arrays_of(problem).limited_pairs()
    pairs = [
        (a, b, bound) if count[a] >= count[b] else (b, a, bound)
        for a, b, bound in zip(limits.a.tolist(), limits.b.tolist(), bounds.tolist())
    ]
    return {
        "length_km": problem.candidates.length_km.tolist(),
        "in_hops": in_hops,
        "pairs": pairs,
    }


def outcomes_by_solver(
    problems: list[Problem], time_limit_s: float, cpsat_python: str
) -> dict[str, list[Outcome]]:
    found = {"ilp": [outcome_of_ilp(each, time_limit_s) for each in problems]}
    probe = subprocess.run([cpsat_python, "-c", "import ortools"], capture_output=True)
    if probe.returncode == 0:
        given = {"cases": [as_cpsat_case(each) for each in problems], "time_limit_s": time_limit_s}
        command = [cpsat_python, "-P", cpsat.__file__]
        output = subprocess.check_output(command, input=json.dumps(given).encode())
        found["CP-SAT"] = [Outcome(**each) for each in json.loads(output)]
    else:
        print("CP-SAT is left out: install ortools, or give --cpsat-python.")
    return found


def check_agreement(outcomes: list[Outcome]) -> None:
    """Raise if one solver's tree contradicts another's proof."""
    cheapest = min((each.cost for each in outcomes if each.cost is not None), default=np.inf)
    for each in outcomes:
        bound = np.inf if each.status == Status.INFEASIBLE else each.bound or 0
        if bound > cheapest * (1 + 1e-6):
            raise AssertionError(f"The solvers disagree: {outcomes}")


def on_coasts(quick: bool, time_limit_s: float, cpsat_python: str) -> None:
    names = list(coasts.COASTS)[:1] if quick else list(coasts.COASTS)
    asked = [
        (name, kind, problem)
        for name in names
        for kind, problem in coasts.questions(coasts.links_along(name))
    ]
    by_solver = outcomes_by_solver([problem for *_, problem in asked], time_limit_s, cpsat_python)

    by_kind: dict[str, dict[str, list[Outcome]]] = defaultdict(lambda: defaultdict(list))
    for number, (name, kind, problem) in enumerate(asked):
        outcomes = {solver: each[number] for solver, each in by_solver.items()}
        check_agreement(list(outcomes.values()))
        said = "; ".join(f"{solver}: {outcome}" for solver, outcome in outcomes.items())
        print(f"{name}, {problem.size} landings, {kind}. {said}")
        for solver, outcome in outcomes.items():
            by_kind[kind][solver].append(outcome)

    print(f"\n| proven within {time_limit_s:g} s (median time) | {' | '.join(by_solver)} |")
    for kind, of_kind in by_kind.items():
        print(f"| {kind} | {' | '.join(map(summary, of_kind.values()))} |")


def summary(outcomes: list[Outcome]) -> str:
    proven = sum(each.is_proven for each in outcomes)
    median_s = statistics.median(each.seconds for each in outcomes)
    return f"{proven} of {len(outcomes)} ({median_s:.2f} s)"


def against_the_papers_model(sizes: tuple[int, ...]) -> None:
    for size in sizes:
        problems = [plane_problem(size, 5, seed) for seed in range(3)]
        ours = [solve(each, "ilp", TIME_LIMIT_S, explained=False) for each in problems]
        papers = [solve(each, "martin", TIME_LIMIT_S, explained=False) for each in problems]
        ratio = statistics.geometric_mean(
            min(slow.seconds, TIME_LIMIT_S) / fast.seconds for fast, slow in zip(ours, papers)
        )
        late = sum(each.status in (Status.FEASIBLE, Status.UNKNOWN) for each in papers)
        print(
            f"{size} landings: ilp at most {max(each.seconds for each in ours):.3f} s, "
            f"{ratio:,.0f} times faster than martin, which ran out of time on {late} of 3"
        )


def few_limits() -> None:
    """Time `ilp` on the paper's kind of problem, and hold the heuristics against its optima."""
    problems = [plane_problem(39, 5, seed) for seed in range(30)]
    best = [solve(each, "ilp", TIME_LIMIT_S) for each in problems]
    seconds = [each.seconds for each in best]
    print(
        f"39 landings: ilp proved {sum(each.status in PROVEN for each in best)} of {len(best)}; "
        f"median {statistics.median(seconds):.3f} s, at most {max(seconds):.2f} s"
    )
    for method in ("local-search", "prim"):
        solutions = [solve(each, method) for each in problems]
        excess = [one.cost_usd / top.cost_usd - 1 for one, top in zip(solutions, best) if one.found]
        print(
            f"  {method}: {len(excess)} trees, median {np.median(excess):.2%} and at most "
            f"{max(excess):.2%} above; at most {max(each.seconds for each in solutions):.2f} s"
        )

    asked = TREES, (0, 1), "max_km", 60, JobControl()
    stairs_s = [
        timed(partial(pareto_front, plane_problem(10, 3, seed), *asked))[0] for seed in range(10)
    ]
    print(f"The staircase at 10 landings: at most {max(stairs_s):.3f} s")


def large_problems() -> None:
    for seed in range(3):
        solution = solve(plane_problem(500, 50, seed), "local-search")
        print(
            f"500 landings, 50 limits: local-search {solution.status} in {solution.seconds:.1f} s, "
            f"{solution.gap or 0:.1%} above the spanning tree"
        )

    points = np.random.default_rng(0).uniform(0, 30, (1000, 2)).tolist()
    landings = [
        {"name": f"{number}", "lon": lon, "lat": lat} for number, (lon, lat) in enumerate(points)
    ]
    pairs = [{"a": f"{number}", "b": f"{number + 500}", "max_stretch": 1.4} for number in range(50)]
    cases = {"no limits": [], "50 limits": pairs, "a limit on every pair": [{"max_km": 6000}]}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.json")
        for name, limits in cases.items():
            scenario = {"routing": "great-circle", "landings": landings, "limits": limits}
            path.write_text(json.dumps(scenario), encoding="utf-8")
            flags = ["--method=ilp", f"--time-limit={TIME_LIMIT_S}"]
            usage = run_watched([*landfall_command(), "solve", str(path), *flags])
            print(
                f"landfall solve, 1,000 landings, {name}: "
                f"{usage.seconds:.1f} s of {TIME_LIMIT_S} allowed, {usage.peak_mb:.0f} MB"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description="Benchmark the tree methods.")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="small cases only, in a minute or two")
    parser.add_argument("--cpsat-python", default=sys.executable, help="a Python with OR-Tools")
    parser.add_argument(
        "--time-limit", type=float, default=COAST_TIME_LIMIT_S, help="seconds for a coast problem"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    parts = options.parts or PARTS
    if "coasts" in parts:
        on_coasts(options.quick, options.time_limit, options.cpsat_python)
    if "random" in parts:
        against_the_papers_model((10,) if options.quick else (10, 15, 20))
        few_limits()
    if "large" in parts and not options.quick:
        large_problems()


if __name__ == "__main__":
    main()
