"""The paper's run-time study and its 100-node example, for every method. Draws the plots in docs/images."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.measuring import plane_problem
from planner.paths import HOME
from planner.trees.problem import PathLimit
from planner.trees.solution import Status
from planner.trees.solve import METHODS, solve
from planner.trees.validate import paths_in

TIME_LIMIT_S = 15
SEEDS = 3
IMAGES = HOME / "docs" / "images"


def run_times(axes: Axes, label: str, cases: dict[int, tuple[int, int]]) -> None:
    for method, marker in zip(METHODS, "xo^sD"):
        medians = []
        for size, limits in cases.values():
            designs = [
                solve(plane_problem(size, limits, seed), method, TIME_LIMIT_S, explained=False)
                for seed in range(SEEDS)
            ]
            medians.append(
                min(float(np.median([design.seconds for design in designs])), TIME_LIMIT_S)
            )
            if medians[-1] == TIME_LIMIT_S:
                break
        print(label, method, dict(zip(cases, np.round(medians, 4).tolist())))
        axes.plot(list(cases)[: len(medians)], medians, marker=marker, label=method)
    axes.axhline(TIME_LIMIT_S, color="grey", linestyle=":", label="time limit")
    axes.set(xlabel=label, ylabel=f"Seconds, median of {SEEDS}", yscale="log")


def hundred_nodes() -> Figure:
    free, figure = plane_problem(100, 0, 0), Figure((14, 3.3), layout="constrained")
    points = np.random.default_rng(0).uniform(0, 500, (100, 2))
    path_km = paths_in(free, solve(free, "unconstrained").edges).length_km[0]
    # The paper holds one pair to 300. Here it is the first landing and the worst served of those within 250 of it.
    other = int(np.argmax(path_km * (free.candidates.length_km[0] < 250)))
    problem = replace(free, limits=(PathLimit(0, other, {"max_km": 300}),))
    for axes, method in zip(figure.subplots(1, len(METHODS)), METHODS):
        design = solve(problem, method, 60)
        outcome = (
            f"{design.length_km:,.0f} km, path {design.checks[0].length_km:.0f} km"
            if design.found
            else "no tree"
        )
        print("100 nodes", method, design.status, outcome, f"{design.seconds:.3f} s", design.note)
        for edge in design.edges:
            axes.plot(*points[list(edge)].T, color="grey", linewidth=1)
        if design.status != Status.UNKNOWN:
            axes.plot(
                *points[paths_in(problem, design.edges).between(0, other)].T,
                color="#17659E",
                linewidth=3,
            )
        axes.scatter(*points.T, s=5, color="black", zorder=3)
        axes.set(aspect="equal", xticks=[], yticks=[])
        axes.set_title(f"{method}: {design.status}, {design.seconds:.2f} s\n{outcome}", fontsize=10)
    return figure


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    figure = Figure((11, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    run_times(
        left, "Landings, with 3 limits", {size: (size, 3) for size in (6, 9, 12, 15, 20, 30, 40)}
    )
    run_times(
        right, "Limits, with 10 landings", {limits: (10, limits) for limits in (1, 2, 4, 8, 16)}
    )
    figure.legend(*left.get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(IMAGES / "run-time.png")
    hundred_nodes().savefig(IMAGES / "hundred-nodes.png")


if __name__ == "__main__":
    main()
