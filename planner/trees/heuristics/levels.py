"""Trees under hop limits from a hub or on every pair, by simulated annealing.

What is annealed is each landing's level below a centre. Given the levels, the best tree is plain:
each landing takes its cheapest link to a higher level.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import as_int, compiled, inner
from planner.trees.heuristics.random_numbers import draw
from planner.trees.problem_arrays import HOPS, ProblemArrays

NONE = -1

# Temperatures, in typical link costs. At the first most moves are taken, and at the last few.
FIRST_TEMPERATURE = 0.8
LAST_TEMPERATURE = 0.03

# The moves, which are equally likely: a new level for one landing, or a trade of levels with any
# other landing or with a near one.
NEW_LEVEL, TRADE_WITH_ANY, TRADE_WITH_NEAR = range(3)
KINDS_OF_MOVE = 3
NEAR_LANDINGS = 6

RANDOM_RANGE = 1 << 20


class Layers(NamedTuple):
    """Every tree that meets the limits hangs from a centre, and is no deeper than this."""

    deepest: np.ndarray  # int64 by landing: the most hops below the centre
    centres: int  # 1 for a landing, or 2 for the ends of a link
    hub: int | None = None  # the centre, if it is fixed


def layers_of(arrays: ProblemArrays) -> Layers | None:
    """Return the tightest layering that the hop limits imply, if they imply one."""
    size = len(arrays.cost)
    if np.isfinite(arrays.limits.max_hops).sum() < size - 1:
        return None
    hops = np.floor(arrays.limits.by_pair(size)[HOPS])
    np.fill_diagonal(hops, 0)
    hub = int(hops.max(axis=1).argmin())
    if np.isinf(hops[hub]).any():
        return None
    diameter = hops.max()
    if 2 * hops[hub].max() - 1 <= diameter:
        return Layers(hops[hub].astype(np.int64), centres=1, hub=hub)
    return Layers(np.full(size, int(diameter) // 2), centres=1 + int(diameter) % 2)


def anneal(
    arrays: ProblemArrays, layers: Layers, typical_cost: float, moves: int, seed: int
) -> np.ndarray:
    """Return the parents of a cheap layered tree.

    It may break other limits, or use missing links where it found no way round them.
    """
    size = len(arrays.cost)
    random = np.random.default_rng(seed)

    # A required link saves more than any link costs, and a missing one costs more than any.
    surcharge = 2 * arrays.cost[np.isfinite(arrays.cost)].max() + typical_cost
    weight = arrays.cost + surcharge if arrays.required.any() else arrays.cost
    weight = np.where(arrays.required, 0, np.minimum(weight, 2 * surcharge))
    np.fill_diagonal(weight, np.inf)

    level = random.integers(1, np.maximum(layers.deepest, 1) + 1)
    if layers.hub is None:
        level[random.choice(size, layers.centres, replace=False)] = 0
    else:
        level[layers.hub] = 0
    temperatures = typical_cost * np.geomspace(FIRST_TEMPERATURE, LAST_TEMPERATURE, moves)
    nearest = np.argsort(weight, axis=1, kind="stable")
    random_state = random.integers(1, 1 << 30, 1)
    parent = np.zeros(size, np.int64)
    _anneal(
        weight, nearest, layers.deepest, level, level.copy(), parent, temperatures, random_state
    )
    return parent


@compiled
def _anneal(
    weight: np.ndarray,
    nearest: np.ndarray,
    deepest: np.ndarray,
    level: np.ndarray,
    best_level: np.ndarray,
    parent: np.ndarray,
    temperatures: np.ndarray,
    random_state: np.ndarray,
) -> None:
    """Make one move at each temperature, and leave the lightest tree seen in `parent`.

    Invariant: no landing is below its deepest level, and the number on level 0 stays the same.
    """
    size = len(weight)
    present = math.inf
    least = math.inf
    for temperature in temperatures:
        one = draw(random_state, size)
        kind = draw(random_state, as_int(KINDS_OF_MOVE))
        if kind == NEW_LEVEL and level[one] > 0:
            other = one
            new_level = 1 + draw(random_state, max(deepest[one], 1))
        else:
            choices = size - 1 if kind == TRADE_WITH_ANY else min(size - 1, NEAR_LANDINGS)
            other = nearest[one, draw(random_state, choices)]
            new_level = level[other]
        old_level = level[one]
        if new_level == old_level or new_level > deepest[one] or old_level > deepest[other]:
            continue
        level[other] = old_level
        level[one] = new_level

        # The Metropolis rule, drawn first, so that a tree can be given up half weighed.
        chance = (draw(random_state, as_int(RANDOM_RANGE)) + 1) / RANDOM_RANGE
        acceptable = present - temperature * math.log(chance)
        total = _hang(weight, nearest, level, parent, acceptable)
        if total > acceptable:
            level[other] = new_level
            level[one] = old_level
            continue
        present = total
        if total < least:
            least = total
            for landing in range(size):
                best_level[landing] = level[landing]
    _hang(weight, nearest, best_level, parent, math.inf)


@inner
def _hang(
    weight: np.ndarray, nearest: np.ndarray, level: np.ndarray, parent: np.ndarray, most: float
) -> float:
    """Give each landing its parent, and return the tree's weight; or stop on passing `most`."""
    total = 0.0
    first_centre = NONE
    for landing in range(len(level)):
        if level[landing] > 0:
            for other in nearest[landing]:
                if level[other] < level[landing]:
                    parent[landing] = other
                    total += weight[landing, other]
                    break
        elif first_centre == NONE:
            first_centre = landing
            parent[landing] = landing
        else:
            parent[landing] = first_centre
            total += weight[landing, first_centre]
        if total > most:
            break
    return total
