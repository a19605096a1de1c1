"""What laying a protected design apart costs and takes, against routing its landings.

Run it as `python -m benchmarks.apart`. Each study has a process and an empty cache of its own.
Times are by the clock, since both steps use two cores.
"""

import itertools
import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, wait

from benchmarks.measuring import MEMORY_SAMPLE_S, memory_mb
from planner.files.scenarios import examples
from planner.network.methods import MESH
from planner.scenario import edits
from planner.study.blocking import BlockingDesigner
from planner.study.design import Design
from planner.study.plan import Plan
from planner.study.sea.weak_spots import weak_spots

STUDIES = ("Western Mediterranean", "The Caribbean, with branching units", "Europe to East Asia")
HEADINGS = "study | routing | layout | apart | added | weak spots before | after | peak memory"


def figures(name: str) -> list[str]:
    bare = examples()[name].changed(limits=[], branching_units=None)
    plan = Plan(edits.protect_everyone(bare, True))

    def exposed(design: Design) -> str:
        spots = weak_spots(plan.scenario, design)
        return f"{len(spots)}, {sum(spot.length_km for spot in spots):,.0f} km"

    with BlockingDesigner() as designer:
        clock = [time.perf_counter()]
        designer.route_all(plan)
        clock.append(time.perf_counter())
        designer.finish(designer.on_own_routes, plan, MESH.key)
        clock.append(time.perf_counter())
        laid = designer.finish(designer.design, plan, MESH.key)
        clock.append(time.perf_counter())
    assert laid and laid.on_own_routes
    return [
        f"{name.partition(',')[0]}, {len(plan.names)} landings",
        *(f"{end - start:.1f} s" for start, end in itertools.pairwise(clock)),
        f"{laid.cost_usd / laid.on_own_routes.cost_usd - 1:.1%}",
        exposed(laid.on_own_routes),
        exposed(laid),
    ]


def main() -> None:
    print(f"| {HEADINGS} |")
    for name in STUDIES:
        with tempfile.TemporaryDirectory() as cache:
            os.environ["LANDFALL_CACHE"] = cache
            peak_mb = 0.0
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                job = pool.submit(figures, name)
                while wait([job], MEMORY_SAMPLE_S).not_done:
                    peak_mb = max(peak_mb, memory_mb(os.getpid()))
        print("|", " | ".join([*job.result(), f"{peak_mb / 1000:.2f} GB"]), "|", flush=True)


if __name__ == "__main__":
    main()
