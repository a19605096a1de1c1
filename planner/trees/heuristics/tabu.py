"""Tabu search over edge swaps: drop a link of the tree, and join the two halves again by another.

A tree may break limits on the way. Each limit has a fine, which rises while it is broken and falls while it holds.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.support.jit import compiled, inner
from planner.trees.problem_arrays import ProblemArrays, excess

MAX_WATCHED = (
    2500  # Only limits that have been broken are priced into moves, and no more of them than this.
)
MAX_WORK = 1_000_000  # steps spent on choosing one move
RISE, FALL = 1.12, 0.96


class Walk(NamedTuple):
    parent: np.ndarray
    best: np.ndarray
    best_cost: np.ndarray
    nearest: np.ndarray  # by landing: the others, cheapest link first
    barred: np.ndarray  # by link: the move until which it may not change again
    fine: np.ndarray
    watched: np.ndarray
    slot: np.ndarray  # by limit: 1 if it is watched
    km: np.ndarray
    hops: np.ndarray
    order: np.ndarray  # landings, each followed by all below it
    place: np.ndarray
    below: np.ndarray
    spare: np.ndarray
    crossing: np.ndarray
    clock: np.ndarray  # moves made, limits watched, work done, the random state


def new_walk(arrays: ProblemArrays) -> Walk:
    size, rows = len(arrays.cost), len(arrays.a)
    return Walk(
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.array([np.inf]),
        np.argsort(arrays.cost, axis=1, kind="stable"),
        np.zeros((size, size), np.int32),
        np.zeros(rows),
        np.zeros(min(rows, MAX_WATCHED), np.int64),
        np.zeros(rows, np.int8),
        np.zeros((size, size)),
        np.zeros((size, size)),
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.zeros((2, size), np.int64),
        np.zeros((min(rows, MAX_WATCHED), 3), np.int64),
        np.array([0, 0, 0, 20210205], np.int64),
    )


def set_fines(walk: Walk, fine: float) -> None:
    """Start the fines afresh and, if the limits are few enough, price them all from the first move."""
    walk.fine[:] = fine
    if len(walk.watched) == len(walk.fine) and len(walk.fine) <= len(walk.parent):
        walk.watched[:], walk.slot[:], walk.clock[1] = np.arange(len(walk.fine)), 1, len(walk.fine)


@inner
def draw(state: Any, below: int) -> int:
    """Return a seeded random number under `below`. The last entry of `state` is the generator's."""
    state[-1] = state[-1] * 48271 % 2147483647
    return state[-1] % below


@inner
def _lay_out(arrays: Any, walk: Any) -> float:
    """Order the tree, measure every path in it, and return its cost."""
    size, parent, first_child, sibling = len(walk.parent), walk.parent, walk.spare[0], walk.spare[1]
    for node in range(size):
        first_child[node], walk.below[node] = -1, 1
    for node in range(1, size):
        sibling[node], first_child[parent[node]] = first_child[parent[node]], node
    node, total = 0, 0.0
    for at in range(1, size):
        if first_child[node] >= 0:
            node = first_child[node]
        else:
            while sibling[node] < 0:
                node = parent[node]
            node = sibling[node]
        walk.order[at], walk.place[node] = node, at
        total += arrays.cost[node, parent[node]]
        # Paths are stored by place in the order, which keeps each half of a cut together in memory.
        up, step = walk.place[parent[node]], arrays.length[node, parent[node]]
        for earlier in range(at):
            walk.km[at, earlier] = walk.km[earlier, at] = walk.km[up, earlier] + step
            walk.hops[at, earlier] = walk.hops[earlier, at] = walk.hops[up, earlier] + 1
    for at in range(size - 1, 0, -1):
        walk.below[parent[walk.order[at]]] += walk.below[walk.order[at]]
    return total


@inner
def _broken(arrays: Any, walk: Any, row: int) -> float:
    a, b = walk.place[arrays.a[row]], walk.place[arrays.b[row]]
    return _charge(arrays, row, walk.km[a, b], walk.hops[a, b])


@inner
def _charge(arrays: Any, row: int, km: float, hops: float) -> float:
    over = excess(arrays, row, km, hops)
    return over + 0.1 if over > 0 else 0.0


@inner
def _judge(arrays: Any, walk: Any, unit: float) -> bool:
    """Adjust the fines, and return whether the tree meets every limit."""
    met = True
    for row in range(len(arrays.a)):
        if _broken(arrays, walk, row) == 0:
            walk.fine[row] = max(walk.fine[row] * FALL, unit * 1e-3)
            continue
        met = False
        if walk.slot[row]:
            walk.fine[row] = min(walk.fine[row] * RISE, unit * 1e7)
            continue
        at = walk.clock[1]
        if at == len(walk.watched):
            at = draw(walk.clock, at)
            if _broken(arrays, walk, walk.watched[at]) > 0:
                continue
            walk.slot[walk.watched[at]] = 0
        else:
            walk.clock[1] += 1
        walk.watched[at], walk.slot[row], walk.fine[row] = row, 1, unit
    return met


@inner
def _best_swap(arrays: Any, walk: Any) -> tuple[int, int, int]:
    """Return the landing whose link to its parent goes, and the ends of the new link, below the cut and above it."""
    size, now, work = len(walk.parent), walk.clock[0], 0
    least, chosen, offset = math.inf, (-1, -1, -1), draw(walk.clock, len(walk.parent) - 1)
    for turn in range(size - 1):
        if work > MAX_WORK:
            break
        low = 1 + (turn + offset) % (size - 1)
        node = walk.order[low]
        high, above = low + walk.below[node], walk.parent[node]
        if arrays.required[node, above] or walk.barred[node, above] > now:
            continue
        freed, crossing = arrays.cost[node, above], 0
        for entry in range(walk.clock[1]):
            row = walk.watched[entry]
            a, b = walk.place[arrays.a[row]], walk.place[arrays.b[row]]
            if (low <= a < high) != (low <= b < high):
                a, b = (a, b) if low <= a < high else (b, a)
                (
                    walk.crossing[crossing, 0],
                    walk.crossing[crossing, 1],
                    walk.crossing[crossing, 2],
                ) = row, a, b
                freed += walk.fine[row] * _charge(arrays, row, walk.km[a, b], walk.hops[a, b])
                crossing += 1
        inside = 2 * (high - low) <= size
        work += walk.clock[1] + 2 * crossing
        for index in range(high - low if inside else size - high + low):
            at = low + index if inside else index + (high - low) * (index >= low)
            one = walk.order[at]
            if work > MAX_WORK:
                break
            for other in walk.nearest[one]:
                change = arrays.cost[one, other] - freed
                work += 1
                if not change < least:
                    break
                if (low <= walk.place[other] < high) == inside or (
                    one + other == node + above and (one == node or other == node)
                ):
                    continue
                if walk.barred[one, other] > now:
                    continue
                near, far = (at, walk.place[other]) if inside else (walk.place[other], at)
                for entry in range(crossing):
                    row, a, b = (
                        walk.crossing[entry, 0],
                        walk.crossing[entry, 1],
                        walk.crossing[entry, 2],
                    )
                    km = walk.km[near, a] + arrays.length[one, other] + walk.km[far, b]
                    change += walk.fine[row] * _charge(
                        arrays, row, km, walk.hops[near, a] + 1 + walk.hops[far, b]
                    )
                    work += 2
                    if change >= least:
                        break
                if change < least:
                    least, chosen = change, (node, walk.order[near], walk.order[far])
    walk.clock[2] += work + size * size // 2 + 3 * len(arrays.a) + 100
    return chosen


@compiled
def advance(arrays: Any, walk: Any, work: int, unit: float) -> None:
    """Walk on from `walk.parent` until the work is used up. Work is counted in steps, not in time."""
    work += walk.clock[2]
    while True:
        total = _lay_out(arrays, walk)
        if _judge(arrays, walk, unit) and total < walk.best_cost[0]:
            walk.best_cost[0] = total
            for node in range(len(walk.parent)):
                walk.best[node] = walk.parent[node]
        if walk.clock[2] >= work:
            return
        walk.clock[0] += 1
        cut, node, above = _best_swap(arrays, walk)
        if cut >= 0:
            size, old = len(walk.parent), walk.parent[cut]
            walk.barred[cut, old] = walk.barred[old, cut] = (
                walk.clock[0] + 2 + draw(walk.clock, 3 + min(size, 100))
            )
            walk.barred[node, above] = walk.barred[above, node] = (
                walk.clock[0] + 1 + draw(walk.clock, 2 + min(size, 100) // 4)
            )
            while above != cut:
                walk.parent[node], node, above = above, walk.parent[node], node
