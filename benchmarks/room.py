"""Eight browsers on one server: a slider's delay alone, beside a long proof, and all at once; then memory."""

import statistics
import tempfile
from pathlib import Path

import numpy as np
import psutil

from benchmarks.measuring import memory_mb
from planner.files.scenarios import examples, pack
from planner.scenario.model import checked
from tests.browser.driver import Visit, browsing, serving


def delays(visits: list[Visit], turns: int) -> list[float]:
    """Move everyone's slider at once, to a value that is new to the server, and return how long each waited."""
    seconds = []
    for _ in range(turns):
        for visit in visits:
            visit.start_clock()
        for visit in visits:
            visit.page.get_by_role("slider").first.press("ArrowRight")
        seconds += [visit.read_clock() for visit in visits]
    return seconds


def main() -> None:
    opening = next(iter(examples().values()))
    points = np.random.default_rng(0).uniform((-40, 0), (-20, 20), (80, 2)).round(2).tolist()
    landings = [
        {"name": f"P{number}", "lon": lon, "lat": lat} for number, (lon, lat) in enumerate(points)
    ]
    hard = checked(
        {
            "routing": "great-circle",
            "landings": landings,
            "limits": [{"a": "P0", "max_stretch": 1.15}],
        }
    )
    with tempfile.TemporaryDirectory() as folder, browsing() as browser:
        with serving(Path(folder)) as server:
            studies = [
                opening.changed(name=f"Person {number}", cost_per_km_usd=20_000 + 1000 * number)
                for number in range(8)
            ]
            visits = [Visit(browser, server.url, (1100, 700)).open("", study) for study in studies]
            figures = {"alone": delays(visits[:1], 8)}
            prover = Visit(browser, server.url, (1100, 700))
            prover.page.goto(f"{server.url}?s={pack(hard)}")
            prover.page.get_by_text("Not proven cheapest").wait_for()
            prover.page.wait_for_timeout(5000)
            figures["beside a long proof"] = delays(visits[:1], 8)
            assert prover.page.get_by_role("button", name="Stop").is_visible()
            prover.context.close()
            figures["eight at once"] = delays(visits, 4)
            for name, seconds in figures.items():
                middle = statistics.median(seconds)
                print(
                    f"A slider, {name}: median {middle:.2f} s, at most {max(seconds):.2f} s "
                    f"({middle / statistics.median(figures['alone']):.1f} times alone)"
                )
            own = sum(
                visit.page.get_by_label("Study name").input_value() == study.name
                for visit, study in zip(visits, studies)
            )
            print(
                f"{own} of 8 see their own study, "
                f"with {len({visit.headline.inner_text() for visit in visits})} different verdicts"
            )
            memory = [memory_mb(server.process.pid)]
            for batch in range(8):
                delays(visits[batch : batch + 1], 25)
                memory.append(memory_mb(server.process.pid))
            print(
                f"Memory, every 25 of 200 edits: {[round(each) for each in memory]} MB "
                f"({memory[-1] / memory[0]:.2f} times the start)"
            )
            workers = psutil.Process(server.process.pid).children(recursive=True)
        print(
            f"{len(psutil.wait_procs(workers, 5)[1])} of {len(workers)} workers outlived the server"
        )


if __name__ == "__main__":
    main()
