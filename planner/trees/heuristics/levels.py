"""Trees under hop limits from one hub or on every pair, by annealing each landing's level below a centre.

Given the levels, the best tree is plain: each landing takes its cheapest link to a higher level.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import compiled, inner
from planner.trees.heuristics.tabu import draw
from planner.trees.problem import Edges
from planner.trees.problem_arrays import ProblemArrays


class Layers(NamedTuple):
    """Every tree that meets the limits hangs from a centre, and has each landing at most `deepest` hops below it."""

    deepest: np.ndarray
    centres: int  # one landing, or the two ends of a link
    hub: int = -1  # the centre, if it is fixed


def layers_of(arrays: ProblemArrays) -> Layers | None:
    """Return the tightest layering that the hop limits imply, if they imply one."""
    size = len(arrays.cost)
    hops = np.full((size, size), np.inf)
    hops[arrays.a, arrays.b] = hops[arrays.b, arrays.a] = arrays.max_hops
    np.fill_diagonal(hops, 0)
    hub, widest = int(hops.max(axis=1).argmin()), hops.max()
    if np.isinf(hops[hub]).any():
        return None
    if 2 * hops[hub].max() - 1 <= widest:
        return Layers(hops[hub].astype(np.int64), 1, hub)
    return Layers(np.full(size, int(widest) // 2), 1 + int(widest) % 2)


@inner
def _hang(
    weight: np.ndarray, nearest: np.ndarray, level: np.ndarray, parent: np.ndarray, most: float
) -> float:
    """Give each landing its parent, and return the tree's weight; or stop on passing `most`."""
    total, centre = 0.0, -1
    for node in range(len(level)):
        if level[node] == 0:
            parent[node] = node if centre < 0 else centre
            total, centre = total + (0.0 if centre < 0 else weight[node, centre]), node
            continue
        for other in nearest[node]:
            if level[other] < level[node]:
                parent[node], total = other, total + weight[node, other]
                break
        if total > most:
            break
    return total


@compiled
def _anneal(
    weight: np.ndarray,
    nearest: np.ndarray,
    deepest: np.ndarray,
    levels: np.ndarray,
    heats: np.ndarray,
    state: np.ndarray,
) -> float:
    """Cool `levels[0]`, leave the best in `levels[1]` and their parents in `levels[2]`, and return their weight."""
    size, level, best, parent = len(weight), levels[0], levels[1], levels[2]
    present, least = math.inf, math.inf
    for heat in heats:
        one, kind = draw(state, size), draw(state, 3)
        other = (
            one
            if kind == 0 and level[one]
            else nearest[one, draw(state, size - 1 if kind == 1 else min(size - 1, 6))]
        )
        was, other_was = level[one], level[other]
        now = other_was if other != one else 1 + draw(state, max(deepest[one], 1))
        if now == was or now > deepest[one] or was > deepest[other]:
            continue
        level[other], level[one] = was, now
        most = present - heat * math.log((draw(state, 1 << 20) + 1) / (1 << 20))
        total = _hang(weight, nearest, level, parent, most)
        if total > most:
            level[other], level[one] = other_was, was
            continue
        present = total
        if total < least:
            least = total
            for node in range(size):
                best[node] = level[node]
    return _hang(weight, nearest, best, parent, math.inf)


def anneal(arrays: ProblemArrays, layers: Layers, unit: float, moves: int, seed: int) -> Edges:
    """Return a cheap layered tree. It may break other limits, or use missing links where it found no way round them."""
    size, random = len(arrays.cost), np.random.default_rng(seed)
    dear = 2 * arrays.cost[np.isfinite(arrays.cost)].max() + unit
    weight = np.where(
        arrays.required, 0, np.minimum(arrays.cost + dear * arrays.required.any(), 2 * dear)
    )
    np.fill_diagonal(weight, np.inf)
    levels = np.tile(random.integers(1, np.maximum(layers.deepest, 1) + 1), (3, 1))
    levels[
        :, layers.hub if layers.hub >= 0 else random.choice(size, layers.centres, replace=False)
    ] = 0
    heats, state = unit * np.geomspace(0.8, 0.03, moves), random.integers(1, 1 << 30, 1)
    _anneal(weight, np.argsort(weight, axis=1, kind="stable"), layers.deepest, levels, heats, state)
    return tuple((a, b) for a, b in enumerate(levels[2].tolist()) if a != b)
