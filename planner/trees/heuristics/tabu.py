"""Tabu search over link swaps: drop a link of the tree, and join the two halves again by another.

A tree may break limits on the way. Each limit has a penalty, which rises while it is broken and
falls while it holds, so that the search keeps crossing the edge of what is allowed.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import compiled, inner
from planner.trees.heuristics.random_numbers import draw
from planner.trees.problem_arrays import PairLimits, ProblemArrays, fits

NONE = -1
SEED = 20210205

# Only limits that have been broken are priced into moves, and no more of them than this.
MAX_WATCHED = 2500
# Steps spent on choosing one move. A large tree's move is the best of a part of its links.
MAX_STEPS_PER_MOVE = 1_000_000
FIXED_STEPS_PER_MOVE = 100

# A penalty rises faster than it falls, so most trees on the way are near to meeting the limits.
PENALTY_RISE = 1.12
PENALTY_FALL = 0.96
# In typical link costs. Outside these, a penalty takes too many moves to come back.
MIN_PENALTY = 1e-3
MAX_PENALTY = 1e7
# A broken limit is charged for the share by which it is overshot, and this much more: otherwise a
# limit that is barely broken costs nothing. The cap is for bounds near 0.
BASE_OVERSHOOT = 0.1
MAX_OVERSHOOT = 1e3

# A link stays tabu for a random number of moves that grows with the tree, up to this size.
MAX_TENURE_SIZE = 100

# The entries of `TabuState.counters`.
MOVES, WATCHED, STEPS = range(3)


class Preorder(NamedTuple):
    """The present tree in preorder, so that the landings below any link have consecutive places."""

    order: np.ndarray  # int64 by place: the landing
    place: np.ndarray  # int64 by landing
    subtree_size: np.ndarray  # int64 by landing, itself included
    km: np.ndarray  # [place, place], which keeps each half of a cut together in memory
    hops: np.ndarray  # [place, place]
    first_child: np.ndarray  # int64 by landing: scratch
    next_sibling: np.ndarray  # int64 by landing: scratch


class LimitsAlong(NamedTuple):
    """The watched limits whose paths run along the link that is being dropped."""

    row: np.ndarray  # int64
    below: np.ndarray  # int64: the place of its end below the link
    above: np.ndarray  # int64: the place of its other end


class TabuState(NamedTuple):
    parent: np.ndarray  # int64 by landing: the present tree
    best: np.ndarray  # int64 by landing: the cheapest tree seen that meets every limit
    best_cost: np.ndarray  # one entry; inf until there is such a tree
    nearest: np.ndarray  # int64 [landing, rank]: the others, cheapest link first
    tabu_until: np.ndarray  # int32 [landing, landing]: the move before which a link may not change
    penalty: np.ndarray  # by row
    watched: np.ndarray  # int64: the rows that are priced into moves
    is_watched: np.ndarray  # bool by row
    layout: Preorder
    crossing: LimitsAlong
    counters: np.ndarray  # int64
    random_state: np.ndarray


def new_tabu_state(arrays: ProblemArrays) -> TabuState:
    size = len(arrays.cost)
    rows = len(arrays.limits.a)
    most_watched = min(rows, MAX_WATCHED)
    return TabuState(
        parent=np.zeros(size, np.int64),
        best=np.zeros(size, np.int64),
        best_cost=np.array([np.inf]),
        nearest=np.argsort(arrays.cost, axis=1, kind="stable"),
        tabu_until=np.zeros((size, size), np.int32),
        penalty=np.zeros(rows),
        watched=np.zeros(most_watched, np.int64),
        is_watched=np.zeros(rows, bool),
        layout=Preorder(
            order=np.zeros(size, np.int64),
            place=np.zeros(size, np.int64),
            subtree_size=np.zeros(size, np.int64),
            km=np.zeros((size, size)),
            hops=np.zeros((size, size)),
            first_child=np.zeros(size, np.int64),
            next_sibling=np.zeros(size, np.int64),
        ),
        crossing=LimitsAlong(
            row=np.zeros(most_watched, np.int64),
            below=np.zeros(most_watched, np.int64),
            above=np.zeros(most_watched, np.int64),
        ),
        counters=np.zeros(3, np.int64),
        random_state=np.array([SEED], np.int64),
    )


def reset_penalties(state: TabuState, penalty: float) -> None:
    """Start the penalties afresh and, if the limits are few, watch them all from the first move."""
    state.penalty[:] = penalty
    rows = len(state.penalty)
    if rows <= min(len(state.parent), MAX_WATCHED):
        state.watched[:] = np.arange(rows)
        state.is_watched[:] = True
        state.counters[WATCHED] = rows


@compiled
def advance(arrays: ProblemArrays, state: TabuState, steps: int, typical_cost: float) -> None:
    """Move on from `state.parent` for about so many steps. With none, only judge that tree.

    Invariant: `parent` is a tree that holds every required link, and `best` meets every limit.
    """
    counters = state.counters
    until = counters[STEPS] + steps
    while True:
        cost = _lay_out(arrays, state.parent, state.layout)
        if _adjust_penalties(arrays.limits, state, typical_cost) and cost < state.best_cost[0]:
            state.best_cost[0] = cost
            for landing in range(len(state.parent)):
                state.best[landing] = state.parent[landing]
        if counters[STEPS] >= until:
            return
        counters[MOVES] += 1
        cut, below, above = _best_swap(arrays, state)
        if cut != NONE:
            _swap(state, cut, below, above)


@inner
def _lay_out(arrays: ProblemArrays, parent: np.ndarray, layout: Preorder) -> float:
    """Order the tree, measure every path in it, and return its cost."""
    size = len(parent)
    first_child = layout.first_child
    next_sibling = layout.next_sibling
    for landing in range(size):
        first_child[landing] = NONE
        layout.subtree_size[landing] = 1
    for landing in range(1, size):
        next_sibling[landing] = first_child[parent[landing]]
        first_child[parent[landing]] = landing

    landing = 0
    cost = 0.0
    for place in range(1, size):
        if first_child[landing] != NONE:
            landing = first_child[landing]
        else:
            while next_sibling[landing] == NONE:
                landing = parent[landing]
            landing = next_sibling[landing]
        layout.order[place] = landing
        layout.place[landing] = place
        cost += arrays.cost[landing, parent[landing]]
        up = layout.place[parent[landing]]
        link_km = arrays.length[landing, parent[landing]]
        for earlier in range(place):
            layout.km[place, earlier] = layout.km[earlier, place] = layout.km[up, earlier] + link_km
            layout.hops[place, earlier] = layout.hops[earlier, place] = layout.hops[up, earlier] + 1

    for place in range(size - 1, 0, -1):
        landing = layout.order[place]
        layout.subtree_size[parent[landing]] += layout.subtree_size[landing]
    return cost


@inner
def _charge(limits: PairLimits, row: int, km: float, hops: float) -> float:
    """Return how many times its penalty a path is charged: 0 if it meets the row."""
    if fits(limits, row, km, hops):
        return 0.0
    delay = km + limits.hop_km * hops
    used = max(km / limits.max_km[row], hops / limits.max_hops[row], delay / limits.max_delay[row])
    return BASE_OVERSHOOT + min(used - 1, MAX_OVERSHOOT)


@inner
def _is_met(limits: PairLimits, layout: Preorder, row: int) -> bool:
    a = layout.place[limits.a[row]]
    b = layout.place[limits.b[row]]
    return fits(limits, row, layout.km[a, b], layout.hops[a, b])


@inner
def _adjust_penalties(limits: PairLimits, state: TabuState, typical_cost: float) -> bool:
    """Raise the broken rows' penalties and lower the others. Return whether none is broken."""
    penalty = state.penalty
    all_met = True
    for row in range(len(limits.a)):
        if _is_met(limits, state.layout, row):
            penalty[row] = max(penalty[row] * PENALTY_FALL, typical_cost * MIN_PENALTY)
            continue
        all_met = False
        if state.is_watched[row]:
            penalty[row] = min(penalty[row] * PENALTY_RISE, typical_cost * MAX_PENALTY)
        else:
            _watch(limits, state, row, typical_cost)
    return all_met


@inner
def _watch(limits: PairLimits, state: TabuState, row: int, penalty: float) -> None:
    """Watch a row. With no room left, it may take the place of a random one that is met."""
    entry = state.counters[WATCHED]
    if entry < len(state.watched):
        state.counters[WATCHED] += 1
    else:
        entry = draw(state.random_state, entry)
        if not _is_met(limits, state.layout, state.watched[entry]):
            return
        state.is_watched[state.watched[entry]] = False
    state.watched[entry] = row
    state.is_watched[row] = True
    state.penalty[row] = penalty


@inner
def _best_swap(arrays: ProblemArrays, state: TabuState) -> tuple[int, int, int]:
    """Return the swap that lowers cost and penalties most, or raises them least.

    It is the landing whose link to its parent goes, and the new link's ends below and above it.
    """
    size = len(state.parent)
    counters = state.counters
    until = counters[STEPS] + MAX_STEPS_PER_MOVE
    least_change = math.inf
    swap = (NONE, NONE, NONE)
    offset = draw(state.random_state, size - 1)
    for turn in range(size - 1):
        if counters[STEPS] > until:
            break
        cut = state.layout.order[1 + (turn + offset) % (size - 1)]
        parent = state.parent[cut]
        if arrays.required[cut, parent] or state.tabu_until[cut, parent] > counters[MOVES]:
            continue
        change, below, above = _best_rejoin(arrays, state, cut, least_change, until)
        if change < least_change:
            least_change = change
            swap = (cut, below, above)
    # What it takes to lay out and judge the next tree.
    counters[STEPS] += size * size // 2 + 3 * len(arrays.limits.a) + FIXED_STEPS_PER_MOVE
    return swap


@inner
def _list_crossing(limits: PairLimits, state: TabuState, low: int, high: int) -> tuple[int, float]:
    """List the watched rows with one end in the places from `low` up to `high`.

    Return how many there are, and what they are charged now.
    """
    layout = state.layout
    crossing = state.crossing
    count = 0
    charged = 0.0
    for entry in range(state.counters[WATCHED]):
        row = state.watched[entry]
        a = layout.place[limits.a[row]]
        b = layout.place[limits.b[row]]
        a_is_below = low <= a < high
        if a_is_below != (low <= b < high):
            crossing.row[count] = row
            crossing.below[count] = a if a_is_below else b
            crossing.above[count] = b if a_is_below else a
            charged += state.penalty[row] * _charge(limits, row, layout.km[a, b], layout.hops[a, b])
            count += 1
    return count, charged


@inner
def _best_rejoin(
    arrays: ProblemArrays, state: TabuState, cut: int, to_beat: float, until: int
) -> tuple[float, int, int]:
    """Return the best link in place of the one above `cut`: its change, and its two ends."""
    size = len(state.parent)
    layout = state.layout
    crossing = state.crossing
    parent = state.parent[cut]
    low = layout.place[cut]
    high = low + layout.subtree_size[cut]
    crossing_count, charged = _list_crossing(arrays.limits, state, low, high)
    freed = arrays.cost[cut, parent] + charged
    steps = state.counters[STEPS] + state.counters[WATCHED] + 2 * crossing_count
    best_below = best_above = NONE

    # New links are sought from the smaller half, cheapest first.
    from_below = 2 * (high - low) <= size
    for index in range(high - low if from_below else size - (high - low)):
        if steps > until:
            break
        if from_below:
            place = low + index
        elif index < low:
            place = index
        else:
            place = index + high - low
        one = layout.order[place]
        for other in state.nearest[one]:
            change = arrays.cost[one, other] - freed
            steps += 1
            if not change < to_beat:
                break
            if (low <= layout.place[other] < high) == from_below:
                continue
            below = place if from_below else layout.place[other]
            above = layout.place[other] if from_below else place
            is_the_same_link = below == low and above == layout.place[parent]
            if is_the_same_link or state.tabu_until[one, other] > state.counters[MOVES]:
                continue
            for entry in range(crossing_count):
                row = crossing.row[entry]
                a = crossing.below[entry]
                b = crossing.above[entry]
                km = layout.km[below, a] + arrays.length[one, other] + layout.km[above, b]
                hops = layout.hops[below, a] + 1 + layout.hops[above, b]
                change += state.penalty[row] * _charge(arrays.limits, row, km, hops)
                steps += 2
                if change >= to_beat:
                    break
            if change < to_beat:
                to_beat = change
                best_below = layout.order[below]
                best_above = layout.order[above]
    state.counters[STEPS] = steps
    return to_beat, best_below, best_above


@inner
def _swap(state: TabuState, cut: int, below: int, above: int) -> None:
    """Make a swap, and make both its links tabu: the dropped one for longer than the new."""
    parent = state.parent
    tabu_until = state.tabu_until
    now = state.counters[MOVES]
    span = min(len(parent), MAX_TENURE_SIZE)
    may_return_at = now + 2 + draw(state.random_state, 3 + span)
    may_go_at = now + 1 + draw(state.random_state, 2 + span // 4)
    tabu_until[cut, parent[cut]] = tabu_until[parent[cut], cut] = may_return_at
    tabu_until[below, above] = tabu_until[above, below] = may_go_at

    # The half below now hangs from its new link, so the parents from there up to `cut` turn round.
    landing = below
    new_parent = above
    while new_parent != cut:
        old_parent = parent[landing]
        parent[landing] = new_parent
        new_parent = landing
        landing = old_parent
