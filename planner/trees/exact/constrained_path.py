"""The path that meets one limit for the least reduced cost, by label setting.

Every tree holds some path that meets the limit, so that path's reduced cost is added to the bound.
What the proof of it used up is then taken off the reduced costs, and the rest is left for the next
limit. This is why the rises add up.

With a root, reduced costs belong to arcs. A path in a rooted tree first *climbs* against its arcs
and then descends along them, and pays for each arc in the direction that the tree has it.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import as_int, inner
from planner.trees.exact.state import DROPPED, NONE, Decisions, Links, Ranges
from planner.trees.problem_arrays import DELAY, HOPS, KM, PairLimits

# Room for labels. A search that outgrows it stops early, with a weaker bound that still holds.
LABELS_PER_NODE = 400
LABELS_PER_LINK = 8
MAX_LABELS = 2_000_000

FIRST_LABEL = 0  # the path of no links


class Moves(NamedTuple):
    """The ways on from each node. All but `degree`, `reduced` and `used` are [node, place]."""

    degree: np.ndarray  # int64 by node: how many it has
    to: np.ndarray  # int32: the node reached
    along: np.ndarray  # int32: the arc in the direction of travel
    pays: np.ndarray  # int32: the arc that it pays for, which is `along` reversed if it climbs
    reduced: np.ndarray  # by arc. Without a root, a link's two directions share its even arc.
    used: np.ndarray  # by arc: scratch, what one proof has used up


class Labels(NamedTuple):
    """A label is a path from the start. It is *settled* once no cheaper one can dominate it."""

    node: np.ndarray  # int64: where it ends
    parent: np.ndarray  # int64: the label that it extends
    pays: np.ndarray  # int64: the arc that its last move pays for
    paid: np.ndarray  # its reduced costs
    km: np.ndarray
    hops: np.ndarray
    climbing: np.ndarray  # bool: whether it may still climb
    next_settled: np.ndarray  # int64: the next dearer settled label at its node, or NONE
    first_settled: np.ndarray  # int64 by node
    last_settled: np.ndarray  # int64 by node
    heap: np.ndarray  # int64: the labels that wait, as a binary heap with the cheapest on top


def new_moves(size: int, arcs: int, rooted: bool) -> Moves:
    shape = (size, 2 * size if rooted else size)
    return Moves(
        degree=np.zeros(size, np.int64),
        to=np.empty(shape, np.int32),
        along=np.empty(shape, np.int32),
        pays=np.empty(shape, np.int32),
        reduced=np.empty(arcs),
        used=np.zeros(arcs),
    )


def new_labels(size: int, links: int) -> Labels:
    room = min(LABELS_PER_NODE * size + LABELS_PER_LINK * links, MAX_LABELS)
    return Labels(
        node=np.empty(room, np.int64),
        parent=np.empty(room, np.int64),
        pays=np.empty(room, np.int64),
        paid=np.empty(room),
        km=np.empty(room),
        hops=np.empty(room),
        climbing=np.empty(room, bool),
        next_settled=np.empty(room, np.int64),
        first_settled=np.empty(size, np.int64),
        last_settled=np.empty(size, np.int64),
        heap=np.empty(room, np.int64),
    )


@inner
def list_moves(links: Links, decisions: Decisions, moves: Moves) -> None:
    """List the moves along every arc that has a finite reduced cost."""
    rooted = decisions.layers > 0
    for node in range(len(moves.degree)):
        moves.degree[node] = 0
    for along in range(len(moves.reduced)):
        if decisions.status[along >> 1] == DROPPED:
            continue
        node = links.tail[along]
        for pays in (along, along ^ 1):
            if (rooted or pays % 2 == 0) and moves.reduced[pays] < math.inf:
                place = moves.degree[node]
                moves.to[node, place] = links.tail[along ^ 1]
                moves.along[node, place] = along
                moves.pays[node, place] = pays
                moves.degree[node] += 1


@inner
def cheapest_path(
    limits: PairLimits,
    links: Links,
    ranges: Ranges,
    group: np.ndarray,
    behind: np.ndarray,
    moves: Moves,
    labels: Labels,
    row: int,
    start: int,
    room: float,
) -> tuple[float, int]:
    """Return the least reduced cost of a path that meets a row, and its last label.

    Return inf if no path pays less than `room`. `group` tells which nodes built links join, and
    `behind` is from side closure, or empty without a root.

    Invariant: labels are settled cheapest first, and every path that can still meet the limit is
    dominated by a settled label or extends one that waits.
    """
    goal = limits.a[row] + limits.b[row] - start
    rooted = len(behind) > 0
    least = ranges.least
    most = ranges.most
    # A figure that this row does not bound is kept at 0, so that more labels dominate each other.
    bounds_delay = limits.max_delay[row] < math.inf
    per_km = 1.0 if bounds_delay or limits.max_km[row] < math.inf else 0.0
    per_hop = 1.0 if bounds_delay or limits.max_hops[row] < math.inf else 0.0

    _start(labels, start)
    made = 1
    waiting = 1
    while waiting:
        label = _pop(labels, waiting)
        waiting -= 1
        node = labels.node[label]
        if node == goal or made + moves.degree[node] > len(labels.heap):
            _use_up(moves, labels, made, labels.paid[label])
            return labels.paid[label], label
        climbing = labels.climbing[label]
        if _dominating(labels, node, labels.km[label], labels.hops[label], climbing) != NONE:
            continue
        _settle(labels, label)

        for place in range(moves.degree[node]):
            to = moves.to[node, place]
            along = moves.along[node, place]
            pays = moves.pays[node, place]
            km = labels.km[label] + per_km * links.step[KM, along >> 1]
            if km + least[KM, goal, to] > most[KM, start, goal] or km > most[KM, start, to]:
                continue
            hops = labels.hops[label] + per_hop * links.step[HOPS, along >> 1]
            if hops + least[HOPS, goal, to] > most[HOPS, start, goal]:
                continue
            if km + limits.hop_km * hops + least[DELAY, goal, to] > most[DELAY, start, goal]:
                continue
            climbs = rooted and pays != along
            if climbs and not climbing:
                continue
            # Each link of the path has the start on its near side and the goal on its far side.
            if rooted and (behind[along, goal] or behind[along ^ 1, start]):
                continue
            # A path never comes back to the start's built links, nor leaves the goal's.
            crosses = group[node] != group[to]
            if crosses and (group[to] == group[start] or group[node] == group[goal]):
                continue
            if _dominating(labels, as_int(to), km, hops, climbs) != NONE:
                continue
            labels.node[made] = to
            labels.parent[made] = label
            labels.pays[made] = pays
            labels.paid[made] = labels.paid[label] + moves.reduced[pays]
            labels.km[made] = km
            labels.hops[made] = hops
            labels.climbing[made] = climbs
            if labels.paid[made] < room:
                _push(labels, waiting, made)
                waiting += 1
            made += 1
    return math.inf, NONE


@inner
def _start(labels: Labels, start: int) -> None:
    for node in range(len(labels.first_settled)):
        labels.first_settled[node] = NONE
    labels.node[FIRST_LABEL] = start
    labels.paid[FIRST_LABEL] = 0.0
    labels.km[FIRST_LABEL] = 0.0
    labels.hops[FIRST_LABEL] = 0.0
    labels.climbing[FIRST_LABEL] = True
    labels.heap[0] = FIRST_LABEL


@inner
def _dominating(labels: Labels, node: int, km: float, hops: float, climbing: bool) -> int:
    """Return the cheapest settled label at a node that can go on wherever this path can."""
    label = labels.first_settled[node]
    while label != NONE:
        no_longer = labels.km[label] <= km and labels.hops[label] <= hops
        if no_longer and (labels.climbing[label] or not climbing):
            break
        label = labels.next_settled[label]
    return label


@inner
def _settle(labels: Labels, label: int) -> None:
    node = labels.node[label]
    if labels.first_settled[node] == NONE:
        labels.first_settled[node] = label
    else:
        labels.next_settled[labels.last_settled[node]] = label
    labels.last_settled[node] = label
    labels.next_settled[label] = NONE


@inner
def _use_up(moves: Moves, labels: Labels, made: int, rise: float) -> None:
    """Take off each arc just what it takes to make every path that meets the limit pay `rise`.

    A label's potential is what it paid, capped by `rise` and by any label that dominates it. An
    arc is charged the most that the potential grows along it.
    """
    for label in range(FIRST_LABEL + 1, made):
        potential = min(labels.paid[label], rise)
        before = labels.paid[labels.parent[label]]
        arc = labels.pays[label]
        if potential - before > moves.used[arc]:
            node = labels.node[label]
            climbing = labels.climbing[label]
            better = _dominating(labels, node, labels.km[label], labels.hops[label], climbing)
            if better != NONE:
                potential = min(potential, labels.paid[better])
            moves.used[arc] = max(moves.used[arc], potential - before)
    for label in range(FIRST_LABEL + 1, made):
        arc = labels.pays[label]
        moves.reduced[arc] = max(moves.reduced[arc] - moves.used[arc], 0.0)
        moves.used[arc] = 0.0


@inner
def _goes_before(labels: Labels, one: int, other: int) -> bool:
    if labels.paid[one] == labels.paid[other]:
        return labels.km[one] < labels.km[other]
    return labels.paid[one] < labels.paid[other]


@inner
def _push(labels: Labels, waiting: int, label: int) -> None:
    heap = labels.heap
    place = waiting
    while place and _goes_before(labels, label, heap[(place - 1) >> 1]):
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = label


@inner
def _pop(labels: Labels, waiting: int) -> int:
    heap = labels.heap
    top = heap[0]
    last = waiting - 1
    place = 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and _goes_before(labels, heap[child + 1], heap[child]):
            child += 1
        if not _goes_before(labels, heap[child], heap[last]):
            break
        heap[place] = heap[child]
        place = child
    heap[place] = heap[last]
    return top
