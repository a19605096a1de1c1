"""What several benchmarks share: seeded problems, and gauges of time and memory."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import psutil

from planner.network.paths import Network
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.solve import solve

Result = TypeVar("Result")

CHECKOUT = Path(__file__).resolve().parents[1]
MEMORY_SAMPLE_S = 0.4

# The paper's random problems.
SQUARE_KM = 500
COST_PER_KM_USD = 24_000
# A pair gets a limit only if its path in the spanning tree is this much longer than its link.
MIN_STRETCH_TO_LIMIT = 1.1


def plane_problem(size: int, limits: int, seed: int) -> Problem:
    """Return random points in a square, as in the paper, with limits that the spanning tree breaks.

    Each limit lies halfway between the pair's direct link and its path in the spanning tree.
    """
    random = np.random.default_rng(seed)
    points = random.uniform(0, SQUARE_KM, (size, 2))
    direct_km = np.linalg.norm(points[:, None] - points, axis=2)
    free = Problem(CandidateLinks(direct_km, COST_PER_KM_USD * direct_km))
    path_km = Network.of(free, solve(free, "unconstrained").edges).table.length_km
    stretched = np.argwhere(np.triu(path_km > MIN_STRETCH_TO_LIMIT * direct_km))
    pairs = random.permutation(stretched)[:limits].tolist()
    halfway_km = (direct_km + path_km) / 2
    return Problem(
        free.candidates, tuple(PathLimit(a, b, {"max_km": halfway_km[a, b]}) for a, b in pairs)
    )


def timed(
    work: Callable[[], Result], clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Result]:
    """Return the seconds that some work takes, and its result.

    With `time.process_time` as the clock, other programs on the machine hardly count.
    """
    began = clock()
    result = work()
    return clock() - began, result


def memory_mb(process_id: int) -> float:
    """Return the resident memory of a process and all that it started."""
    total = 0
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(process_id)
        for process in (parent, *parent.children(recursive=True)):
            total += process.memory_info().rss
    return total / 1e6


class Usage(NamedTuple):
    seconds: float
    peak_mb: float
    exit_status: int


def run_watched(command: list[str], environment: dict[str, str] | None = None) -> Usage:
    """Run a command without its output, and return what it took."""
    began = time.perf_counter()
    peak_mb = 0.0
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak_mb = max(peak_mb, memory_mb(process.pid))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(MEMORY_SAMPLE_S)
    return Usage(time.perf_counter() - began, peak_mb, process.returncode)


def landfall_command() -> list[str]:
    """Return the `landfall` command of this checkout, to add arguments to."""
    script = (
        f"import sys; sys.path.insert(0, {str(CHECKOUT)!r}); "
        "from planner.cli import main; sys.exit(main())"
    )
    return [sys.executable, "-c", script]
