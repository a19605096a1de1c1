"""The tree methods against each other, on seeded problems."""

import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import plane_problem, run_watched, timed
from planner.files.scenarios import write_scenario
from planner.scenario.model import checked
from planner.study import what_if
from planner.support.job_control import JobControl
from planner.trees.solution import Status
from planner.trees.solve import solve

TIME_LIMIT_S = 30


def main() -> None:
    for size in (10, 15, 20):
        problems = [plane_problem(size, 5, seed) for seed in range(3)]
        ours, theirs = (
            [solve(each, method, TIME_LIMIT_S, explained=False) for each in problems]
            for method in ("ilp", "martin")
        )
        ratio = statistics.geometric_mean(
            min(slow.seconds, TIME_LIMIT_S) / fast.seconds for fast, slow in zip(ours, theirs)
        )
        late = sum(each.status in (Status.FEASIBLE, Status.UNKNOWN) for each in theirs)
        print(
            f"{size} landings: ilp at most {max(each.seconds for each in ours):.3f} s, "
            f"{ratio:,.0f} times faster than martin, which ran out of time on {late} of 3"
        )

    problems = [plane_problem(39, 5, seed) for seed in range(30)]
    best = [solve(each, "ilp", TIME_LIMIT_S) for each in problems]
    proven, seconds = (
        sum(each.status == Status.OPTIMAL for each in best),
        [each.seconds for each in best],
    )
    print(
        f"39 landings: ilp proved {proven} of 30; median {statistics.median(seconds):.3f} s, "
        f"at most {max(seconds):.2f} s"
    )
    for method in ("local-search", "prim"):
        designs = [solve(each, method) for each in problems]
        excess = [
            design.cost_usd / top.cost_usd - 1 for design, top in zip(designs, best) if design.found
        ]
        print(
            f"  {method}: {len(excess)} trees, median {np.median(excess):.2%} and at most {max(excess):.2%} above; "
            f"at most {max(each.seconds for each in designs):.2f} s"
        )

    for seed in range(3):
        design = solve(plane_problem(500, 50, seed), "local-search")
        print(
            f"500 landings, 50 limits: local-search {design.status} in {design.seconds:.1f} s, "
            f"{design.gap or 0:.1%} above the spanning tree"
        )

    stairs = [
        timed(partial(what_if.staircase, plane_problem(10, 3, seed), 0, 1, 60, JobControl()))[0]
        for seed in range(10)
    ]
    print(f"The staircase at 10 landings: at most {max(stairs):.3f} s")

    points = np.random.default_rng(0).uniform(0, 30, (1000, 2)).tolist()
    landings = [
        {"name": f"{number}", "lon": lon, "lat": lat} for number, (lon, lat) in enumerate(points)
    ]
    pairs = [{"a": f"{number}", "b": f"{number + 500}", "max_stretch": 1.4} for number in range(50)]
    with tempfile.TemporaryDirectory() as folder:
        for name, limits in (
            ("no limits", []),
            ("50 limits", pairs),
            ("a limit on every pair", [{"max_km": 6000}]),
        ):
            (path := Path(folder, "large.json")).write_bytes(
                write_scenario(
                    checked({"routing": "great-circle", "landings": landings, "limits": limits})
                )
            )
            command = [
                str(Path(sys.executable).with_name("landfall")),
                "solve",
                str(path),
                "--method=ilp",
                f"--time-limit={TIME_LIMIT_S}",
            ]
            taken_s, peak_mb, _ = run_watched(command)
            print(
                f"landfall solve, 1,000 landings, {name}: {taken_s:.1f} s of {TIME_LIMIT_S} allowed, {peak_mb:.0f} MB"
            )


if __name__ == "__main__":
    main()
