"""The paper's run-time study and its 100-node example, for every method, drawn in docs/images.

Times are processor seconds, which a busy machine changes least. Time limits are by the clock.
"""

import math
import statistics
import time
from dataclasses import replace

import numpy as np
import psutil
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.measuring import SQUARE_KM, plane_problem, timed
from planner.network.methods import METHODS
from planner.network.paths import Network
from planner.network.problem import PathLimit, Problem
from planner.network.solution import Solution
from planner.network.solve import solve
from planner.paths import HOME

TIME_LIMIT_S = 30
SEEDS = 3
WARM_UP_SIZE = 4
IMAGES = HOME / "docs" / "images"

EXAMPLE_SIZE = 100
EXAMPLE_TIME_LIMIT_S = 60
EXAMPLE_LIMIT_KM = 300  # as in the paper
EXAMPLE_NEAR_KM = 250
PATH_COLOUR = "#17659E"


def workers_s() -> float:
    """Return the processor seconds of the living workers, where `martin` does its work."""
    times = [worker.cpu_times() for worker in psutil.Process().children(recursive=True)]
    return sum(each.user + each.system for each in times)


def timed_solve(problem: Problem, method: str, time_limit_s: float) -> tuple[float, Solution]:
    """Return a method's processor seconds, or inf if it ran out of time, and its solution."""
    # Untimed, this loads the method, and replaces a worker that the last time limit ended.
    solve(plane_problem(WARM_UP_SIZE, limits=1, seed=0), method)
    before_s = workers_s()
    own_s, solution = timed(
        lambda: solve(problem, method, time_limit_s, explained=False), time.process_time
    )
    if solution.seconds >= time_limit_s:
        return math.inf, solution
    return own_s + workers_s() - before_s, solution


def median_seconds(method: str, size: int, limits: int) -> float:
    problems = [plane_problem(size, limits, seed) for seed in range(SEEDS)]
    return statistics.median(timed_solve(each, method, TIME_LIMIT_S)[0] for each in problems)


def draw_run_times(axes: Axes, label: str, cases: dict[int, tuple[int, int]]) -> None:
    """Plot each method until it runs out of time. `cases` gives (size, limits) by x."""
    for method, marker in zip(METHODS, "xo^sD"):
        medians = {}
        for x, (size, limits) in cases.items():
            seconds = median_seconds(method, size, limits)
            if seconds == math.inf:
                print(label, method, f"ran out of time at {x}")
                break
            medians[x] = seconds
        print(label, method, {x: round(seconds, 4) for x, seconds in medians.items()})
        axes.plot(list(medians), list(medians.values()), marker=marker, label=method)
    axes.set(xlabel=label, ylabel=f"Processor seconds, median of {SEEDS}", yscale="log")


def run_times() -> Figure:
    figure = Figure((11, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    by_size = {size: (size, 3) for size in (6, 9, 12, 15, 20, 30, 40)}
    by_limits = {limits: (10, limits) for limits in (1, 2, 4, 8, 16)}
    draw_run_times(left, "Landings, with 3 limits", by_size)
    draw_run_times(right, "Limits, with 10 landings", by_limits)
    figure.legend(*left.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def draw_example(axes: Axes, problem: Problem, points: np.ndarray, method: str, other: int) -> None:
    """Draw a method's tree, with the limited path from the first landing to `other`."""
    seconds, solution = timed_solve(problem, method, EXAMPLE_TIME_LIMIT_S)
    outcome = "no tree"
    if solution.found:
        outcome = f"{solution.length_km:,.0f} km, path {solution.checks[0].length_km:.0f} km"
        for edge in solution.edges:
            axes.plot(*points[list(edge)].T, color="grey", linewidth=1)
        path = Network.of(problem, solution.edges).path(0, other)
        assert path
        axes.plot(*points[list(path.nodes)].T, color=PATH_COLOUR, linewidth=3)
    took = f"{seconds:.3f} s" if math.isfinite(seconds) else "out of time"
    verdict = f"{method}: {solution.status}, {took}"
    print(verdict, outcome, solution.note)
    axes.scatter(points[:, 0], points[:, 1], s=5, color="black", zorder=3)
    axes.set(aspect="equal", xticks=[], yticks=[])
    axes.set_title(f"{verdict}\n{outcome}", fontsize=10)


def hundred_nodes() -> Figure:
    """Limit one pair: the first landing, and the worst served of those near it."""
    free = plane_problem(EXAMPLE_SIZE, limits=0, seed=0)
    points = np.random.default_rng(0).uniform(0, SQUARE_KM, (EXAMPLE_SIZE, 2))  # the same ones
    path_km = Network.of(free, solve(free, "unconstrained").edges).table.length_km[0]
    is_near = free.candidates.length_km[0] < EXAMPLE_NEAR_KM
    other = int(np.where(is_near, path_km, 0).argmax())
    problem = replace(free, limits=(PathLimit(0, other, {"max_km": EXAMPLE_LIMIT_KM}),))

    figure = Figure((14, 3.5), layout="constrained")
    for axes, method in zip(figure.subplots(1, len(METHODS)), METHODS):
        draw_example(axes, problem, points, method, other)
    return figure


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    run_times().savefig(IMAGES / "run-time.png")
    hundred_nodes().savefig(IMAGES / "hundred-nodes.png")


if __name__ == "__main__":
    main()
