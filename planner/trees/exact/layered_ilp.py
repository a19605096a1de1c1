"""An integer programme for layered trees, on HiGHS. Its bound is far tighter than branching's under such limits."""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from planner.support.job_control import JobControl
from planner.trees.heuristics.levels import Layers
from planner.trees.problem import Edges
from planner.trees.problem_arrays import ProblemArrays

MAX_COLUMNS = 120_000


def fits_in_memory(layers: Layers, usable: np.ndarray) -> bool:
    return bool(usable.sum() * layers.deepest.max() <= MAX_COLUMNS)


def solve_layered(
    arrays: ProblemArrays,
    layers: Layers,
    usable: np.ndarray,
    cutoff: float,
    control: JobControl,
    tell: Callable[[Edges | None, float], None],
) -> None:
    """Search for the cheapest layered tree under `cutoff`, telling each tree found and each bound proven."""
    scale = 1000 / max(float(arrays.cost[usable].max()), 1e-9)
    highs, ends = _model(arrays, layers, usable, scale)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("objective_bound", cutoff * scale)
    highs.setOptionValue("time_limit", min(control.left(), 1e9))

    def tree_in(values: Any) -> Edges:
        return tuple(
            (a, b) for a, b in ends[np.asarray(values)[: len(ends)] > 0.5].tolist() if a != b
        )

    def on_tree(event: Any) -> None:
        tell(tree_in(event.data_out.mip_solution), 0.0)

    def on_pause(event: Any) -> None:
        tell(None, min(event.data_out.mip_dual_bound / scale * (1 - 1e-7), cutoff))
        if control.over():
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(on_tree)
    highs.cbMipInterrupt.subscribe(on_pause)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        edges = tree_in(highs.getSolution().col_value)
        tell(edges, min(sum(float(arrays.cost[edge]) for edge in edges), cutoff))
    elif status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kObjectiveBound):
        tell(None, cutoff)


def _model(
    arrays: ProblemArrays, layers: Layers, usable: np.ndarray, scale: float
) -> tuple[Any, np.ndarray]:
    """Return the model and the ends of its first columns: each arc at each level, then each possible centre.

    The last columns say which level each landing is on.
    """
    size, depth = len(usable), int(layers.deepest.max())
    level, tail, head = np.nonzero(
        usable[None] & (np.arange(depth + 1)[:, None, None] <= layers.deepest)
    )
    wanted = (level > 0) & (level - 1 <= layers.deepest[tail])
    if layers.hub >= 0:
        wanted &= (level == 1) == (tail == layers.hub)
    level, tail, head = level[wanted], tail[wanted], head[wanted]
    singles = np.arange(size) if layers.hub < 0 else np.array([layers.hub])
    centres = (
        np.argwhere(np.triu(usable)) if layers.centres == 2 else np.column_stack([singles, singles])
    )
    ends = np.vstack([np.column_stack([tail, head]), centres])
    arcs, middles = np.arange(len(level)), np.arange(len(level), len(ends))
    places = np.arange(size * (depth + 1)).reshape(depth + 1, size)
    columns, blocks, lower, upper = len(ends) + places.size, [], [], []

    def rows(
        count: int, least: float, most: float, *terms: tuple[np.ndarray, np.ndarray, float]
    ) -> None:
        row, column = (np.concatenate([np.ravel(term[part]) for term in terms]) for part in (0, 1))
        values = np.concatenate([np.full(term[0].size, term[2], float) for term in terms])
        blocks.append(sparse.csr_array((values, (row, column)), shape=(count, columns)))
        lower.append(np.full(count, least))
        upper.append(np.full(count, most))

    # One centre; one level for each landing; a landing is on a level by one arc, or as a centre.
    rows(1, 1, 1, (0 * middles, middles, 1))
    rows(size, 1, 1, (places % size, len(ends) + places, 1))
    as_centre = [(centres[:, end], middles, 1.0) for end in range(layers.centres)]
    rows(
        places.size,
        0,
        0,
        (places[level, head], arcs, 1),
        (places, len(ends) + places, -1),
        *as_centre,
    )
    # An arc needs its tail on the level above, and not there by way of its own head.
    number = np.full((depth + 1, size, size), -1)
    number[level, tail, head] = arcs
    if layers.centres == 2:
        number[0, centres[:, 0], centres[:, 1]] = number[0, centres[:, 1], centres[:, 0]] = middles
    back = number[level - 1, head, tail]
    above = len(ends) + places[level - 1, tail]
    rows(
        len(arcs),
        -math.inf,
        0,
        (arcs, arcs, 1),
        (arcs[back >= 0], back[back >= 0], 1),
        (arcs, above, -1),
    )
    built = np.flatnonzero(arrays.required[ends[:, 0], ends[:, 1]])
    order = np.cumsum(np.triu(arrays.required)).reshape(size, size) - 1
    rows(int(arrays.required.sum()) // 2, 1, 1, (order[tuple(np.sort(ends[built]).T)], built, 1))

    cost = np.concatenate(
        [np.where(ends[:, 0] == ends[:, 1], 0, arrays.cost[tuple(ends.T)]), np.zeros(places.size)]
    )
    matrix, highs = sparse.vstack(blocks, format="csr"), highspy.Highs()
    highs.silent()
    highs.addVars(columns, np.zeros(columns), np.ones(columns))
    everything = np.arange(columns, dtype=np.int32)
    highs.changeColsCost(columns, everything, cost * scale)
    highs.changeColsIntegrality(columns, everything, np.ones(columns, np.uint8))
    bounds = np.concatenate(lower), np.concatenate(upper)
    highs.addRows(
        matrix.shape[0], *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    return highs, ends
