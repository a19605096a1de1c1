"""A yardstick for the tree benchmark: the same problems on OR-Tools CP-SAT, with one worker.

Landfall does not use OR-Tools, whose copy of HiGHS clashes with highspy. So this is a script for
any Python that has it, and imports nothing of Landfall. It reads its problems as JSON from
standard input, and prints the outcomes.

The tree is oriented away from each landing that a limit starts from, and lengths and hops are
carried along its arcs.
"""

import itertools
import json
import sys
from collections import defaultdict
from typing import Any

UNITS_PER_KM = 100  # CP-SAT takes whole numbers, and the tables are rounded to these.


def outcome_of(case: dict[str, Any], time_limit_s: float) -> dict[str, Any]:
    from ortools.sat.python import cp_model

    length = [[round(km * UNITS_PER_KM) for km in row] for row in case["length_km"]]
    size = len(length)
    model = cp_model.CpModel()
    built = {link: model.new_bool_var("") for link in itertools.combinations(range(size), 2)}
    model.add(sum(built.values()) == size - 1)
    model.minimize(sum(length[a][b] * is_built for (a, b), is_built in built.items()))

    bounds_from: dict[int, dict[int, float]] = defaultdict(dict)
    for a, b, bound in case["pairs"]:
        bounds_from[a][b] = bound
    for start, bounds in bounds_from.items():
        if case["in_hops"]:
            _limit_paths(model, built, [[1] * size] * size, start, bounds)
        else:
            in_units = {b: km * UNITS_PER_KM for b, km in bounds.items()}
            _limit_paths(model, built, length, start, in_units)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit_s
    solver.parameters.num_workers = 1
    status = solver.status_name(solver.solve(model)).lower()
    found = status in ("optimal", "feasible")
    return {
        "status": status,
        "seconds": solver.wall_time,
        "cost": solver.objective_value / UNITS_PER_KM if found else None,
        "bound": solver.best_objective_bound / UNITS_PER_KM if found else None,
    }


def _limit_paths(
    model: Any, built: dict[Any, Any], step: list[list[int]], start: int, bounds: dict[int, float]
) -> None:
    size = len(step)
    unbounded = size * max(map(max, step))
    reach = [model.new_int_var(0, int(bounds.get(b, unbounded) + 1e-4), "") for b in range(size)]
    model.add(reach[start] == 0)
    entering = defaultdict(list)
    for (a, b), is_built in built.items():
        arcs = {(a, b): model.new_bool_var(""), (b, a): model.new_bool_var("")}
        model.add(sum(arcs.values()) == is_built)
        for (tail, head), arc in arcs.items():
            model.add(reach[head] >= reach[tail] + step[tail][head]).only_enforce_if(arc)
            entering[head].append(arc)
    for head, arcs_in in entering.items():
        model.add(sum(arcs_in) == int(head != start))


if __name__ == "__main__":
    given = json.load(sys.stdin)
    print(json.dumps([outcome_of(case, given["time_limit_s"]) for case in given["cases"]]))
