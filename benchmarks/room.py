"""Eight browsers on one server.

A slider's delay alone, beside a long proof, and with all eight moving; then the server's memory.
"""

import statistics
import tempfile
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser

from benchmarks.measuring import memory_mb
from planner.files.scenarios import examples, pack
from planner.scenario.model import Scenario, checked
from tests.browser.driver import Server, Visit, browsing, serving

PEOPLE = 8
WINDOW = (1100, 700)
TURNS_ALONE = 8
TURNS_TOGETHER = 4
EDITS_EACH = 25
PROOF_HEAD_START_MS = 5000
WORKERS_EXIT_S = 5


def own_study(person: int) -> Scenario:
    """Return the opening example at a price of its own, so that no two people share a job."""
    opening = next(iter(examples().values()))
    return opening.changed(name=f"Person {person}", cost_per_km_usd=20_000 + 1000 * person)


def hard_study() -> Scenario:
    """Return a study whose proof outlasts the time limit."""
    points = np.random.default_rng(0).uniform((-40, 0), (-20, 20), (80, 2)).round(2).tolist()
    landings = [
        {"name": f"P{number}", "lon": lon, "lat": lat} for number, (lon, lat) in enumerate(points)
    ]
    limits = [{"a": "P0", "max_stretch": 1.15}]
    return checked({"routing": "great-circle", "landings": landings, "limits": limits})


def delays(visits: list[Visit], turns: int) -> list[float]:
    """Move everyone's slider at once to a value new to the server, and return each one's wait."""
    seconds = []
    for _ in range(turns):
        for visit in visits:
            visit.start_clock()
        for visit in visits:
            visit.page.get_by_role("slider").first.press("ArrowRight")
        seconds += [visit.read_clock() for visit in visits]
    return seconds


def delays_beside_a_proof(browser: Browser, server: Server, visit: Visit) -> list[float]:
    prover = Visit(browser, server.url, WINDOW)
    prover.page.goto(f"{server.url}?s={pack(hard_study())}")
    stop = prover.page.get_by_role("button", name="Stop")
    stop.wait_for()
    prover.page.wait_for_timeout(PROOF_HEAD_START_MS)
    seconds = delays([visit], TURNS_ALONE)
    assert stop.is_visible(), "The proof ended too soon to measure beside it."
    stop.click()  # A closed tab's proof would go on for a while, in case the tab came back.
    prover.settle().context.close()
    return seconds


def report_delays(browser: Browser, server: Server, visits: list[Visit]) -> None:
    figures = {
        "alone": delays(visits[:1], TURNS_ALONE),
        "beside a long proof": delays_beside_a_proof(browser, server, visits[0]),
        "all at once": delays(visits, TURNS_TOGETHER),
    }
    alone_s = statistics.median(figures["alone"])
    for name, seconds in figures.items():
        median_s = statistics.median(seconds)
        print(
            f"A slider, {name}: median {median_s:.2f} s, at most {max(seconds):.2f} s "
            f"({median_s / alone_s:.1f} times alone)"
        )


def report_separation(visits: list[Visit]) -> None:
    names = [visit.page.get_by_label("Study name").input_value() for visit in visits]
    own = sum(name == own_study(person).name for person, name in enumerate(names))
    verdicts = {visit.headline.inner_text() for visit in visits}
    print(f"{own} of {PEOPLE} see their own study, with {len(verdicts)} different verdicts")


def report_memory(server: Server, visits: list[Visit]) -> None:
    readings = [memory_mb(server.process.pid)]
    for visit in visits:
        delays([visit], EDITS_EACH)
        readings.append(memory_mb(server.process.pid))
    print(
        f"Memory after every {EDITS_EACH} edits: {[round(each) for each in readings]} MB "
        f"({readings[-1] / readings[0]:.2f} times the start)"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, browsing() as browser:
        with serving(Path(folder)) as server:
            visits = [
                Visit(browser, server.url, WINDOW).open("", own_study(person))
                for person in range(PEOPLE)
            ]
            report_delays(browser, server, visits)
            report_separation(visits)
            report_memory(server, visits)
            workers = psutil.Process(server.process.pid).children(recursive=True)
        _, survivors = psutil.wait_procs(workers, WORKERS_EXIT_S)
        print(f"{len(survivors)} of {len(workers)} workers outlived the server")


if __name__ == "__main__":
    main()
