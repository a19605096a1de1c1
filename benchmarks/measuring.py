"""Seeded problems and gauges that several benchmarks use."""

import contextlib
import subprocess
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import psutil

from planner.trees.problem import CandidateLinks, PathLimit, Problem
from planner.trees.solve import solve
from planner.trees.validate import paths_in


def plane_problem(size: int, limits: int, seed: int) -> Problem:
    """Return random points in a 500 km square, as in the paper, with limits that the spanning tree breaks.

    Each limit lies halfway between the pair's direct link and its path in the spanning tree.
    """
    random = np.random.default_rng(seed)
    points = random.uniform(0, 500, (size, 2))
    length = np.linalg.norm(points[:, None] - points, axis=2)
    free = Problem(CandidateLinks(length, 24_000 * length))
    path = paths_in(free, solve(free, "unconstrained").edges).length_km
    pairs = random.permutation(np.argwhere(np.triu(path > 1.1 * length)))[:limits].tolist()
    return Problem(
        free.candidates,
        tuple(PathLimit(a, b, {"max_km": (length[a, b] + path[a, b]) / 2}) for a, b in pairs),
    )


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def memory_mb(process_id: int) -> float:
    """Return the resident memory of a process and all that it started."""
    total = 0
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(process_id)
        for process in (parent, *parent.children(recursive=True)):
            total += process.memory_info().rss
    return total / 1e6


def run_watched(
    command: list[str], environment: dict[str, str] | None = None
) -> tuple[float, float, int]:
    """Return a command's seconds, peak memory in MB and exit status."""
    began, peak = time.perf_counter(), 0.0
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            peak = max(peak, memory_mb(process.pid))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.4)
    return time.perf_counter() - began, peak, process.returncode
