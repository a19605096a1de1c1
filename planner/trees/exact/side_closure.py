"""Side closure: what the limits together say about the two sides into which a link cuts a tree.

Suppose the tree has the link (u, v), and w lies on u's side. If x lay on v's side, its path to w
would be at least least(w, u) + step(u, v) + least(v, x). Where that exceeds most(w, x), x is on
u's side too. If this chain reaches v, no tree has the link.

Invariant: in every tree that meets the limits and the node's decisions, each pair's path lies
within `Ranges`, and each of its links has the known nodes on the sides stated.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.network.graphs import floyd_warshall
from planner.network.tolerance import TOLERANCE
from planner.support.jit import inner
from planner.trees.exact.forest import Forest
from planner.trees.exact.state import BUILT, DROPPED, FREE, NONE, Decisions, Links, Ranges, drop
from planner.trees.problem_arrays import DELAY, HOPS, KM, PairLimits

# A built path's range is this much wider than its figure, so that adding the same links in another
# order never seems a contradiction, however long they are.
ROUNDING = 1e-12


class Sides(NamedTuple):
    follow_chains: bool  # If not, a free link's sides are judged from its own two ends alone.
    behind: np.ndarray  # bool [arc, node]: if the tree has the link, the node is on the tail's side
    order: np.ndarray  # int64: scratch, the nodes with those known to be on one side first
    onward: np.ndarray  # scratch for Floyd-Warshall


def new_sides(size: int, arcs: int, follow_chains: bool) -> Sides:
    return Sides(
        follow_chains=follow_chains,
        behind=np.zeros((arcs, size), bool),
        order=np.arange(size),
        onward=np.zeros(size),
    )


@inner
def close_sides(
    limits: PairLimits,
    links: Links,
    decisions: Decisions,
    forest: Forest,
    ranges: Ranges,
    sides: Sides,
) -> bool:
    """Narrow the ranges and drop links. Return False if no tree is left.

    `forest` holds the built links alone. One pass is made: more drop too few links for their time.
    """
    _start_from_limits(limits, ranges)
    for link in range(decisions.link_count):
        u = links.tail[2 * link]
        v = links.tail[2 * link + 1]
        if decisions.status[link] == FREE and forest.group[u] == forest.group[v]:
            drop(decisions, link)  # It would close a cycle.
    for metric in ranges.metrics:
        if not _narrow(limits, links, decisions, forest, ranges, sides, metric):
            return False

    # Built links come first: they narrow the ranges by which the free ones are judged.
    for status in (BUILT, FREE):
        for link in range(decisions.link_count):
            if decisions.status[link] != status:
                continue
            is_free = status == FREE
            possible = _find_side(links, forest, ranges, sides, 2 * link, is_free)
            possible = possible and _find_side(links, forest, ranges, sides, 2 * link + 1, is_free)
            if is_free:
                if not possible:
                    drop(decisions, link)
            elif not (possible and _separate(links, decisions, ranges, sides, link)):
                return False
    return True


@inner
def _start_from_limits(limits: PairLimits, ranges: Ranges) -> None:
    most = ranges.most
    size = most.shape[1]
    for metric in ranges.metrics:
        for a in range(size):
            for b in range(size):
                most[metric, a, b] = math.inf
    for row in range(len(limits.a)):
        a = limits.a[row]
        b = limits.b[row]
        most[KM, a, b] = most[KM, b, a] = limits.max_km[row]
        most[HOPS, a, b] = most[HOPS, b, a] = limits.max_hops[row]
        most[DELAY, a, b] = most[DELAY, b, a] = limits.max_delay[row]


@inner
def _narrow(
    limits: PairLimits,
    links: Links,
    decisions: Decisions,
    forest: Forest,
    ranges: Ranges,
    sides: Sides,
    metric: int,
) -> bool:
    """Recompute one metric's ranges, and return False if one is empty.

    A path is no shorter than the shortest over the links left, and no longer than by way of any
    third node. A built path is known exactly.
    """
    least = ranges.least[metric]
    most = ranges.most[metric]
    size = len(least)
    for a in range(size):
        for b in range(size):
            least[a, b] = math.inf
        least[a, a] = 0.0
    for link in range(decisions.link_count):
        if decisions.status[link] != DROPPED:
            a = links.tail[2 * link]
            b = links.tail[2 * link + 1]
            least[a, b] = least[b, a] = links.step[metric, link]
    floyd_warshall(least, sides.onward)

    per_km = 0.0 if metric == HOPS else 1.0
    per_hop = limits.hop_km if metric == DELAY else 1.0 - per_km
    for a in range(size):
        for b in range(size):
            if forest.group[a] == forest.group[b]:
                exact = per_km * forest.path_km[a, b] + per_hop * forest.path_hops[a, b]
                least[a, b] = exact
                most[a, b] = min(most[a, b], exact * (1 + ROUNDING) + TOLERANCE)
    floyd_warshall(most, sides.onward)

    for a in range(size):
        for b in range(a):
            if least[a, b] > most[a, b] or least[a, b] == math.inf:
                return False
    return True


@inner
def _find_side(
    links: Links, forest: Forest, ranges: Ranges, sides: Sides, arc: int, is_free: bool
) -> bool:
    """Find the nodes that must be on an arc's tail side. Return False if its head is one of them.

    Invariant: the first `known` nodes of `order` are on that side, and the first `done` of those
    have drawn in every node that they can.
    """
    tail = links.tail[arc]
    head = links.tail[arc ^ 1]
    order = sides.order
    size = len(order)
    for node in range(size):
        order[node] = node
    order[tail] = 0
    order[0] = tail
    known = 1
    done = 0
    most_done = 1 if is_free and not sides.follow_chains else size
    while done < min(known, most_done):
        near = order[done]
        done += 1
        # A free link cannot lie between two nodes that built links already join.
        is_joined = is_free and forest.next_in_group[near] != near
        group = forest.group[near] if is_joined else NONE
        for metric in ranges.metrics:
            to_head = ranges.least[metric, near, tail] + links.step[metric, arc >> 1]
            from_head = ranges.least[metric, head]
            most = ranges.most[metric, near]
            for place in range(known, size):
                far = order[place]
                if to_head + from_head[far] > most[far] or forest.group[far] == group:
                    if far == head:
                        return False
                    order[place] = order[known]
                    order[known] = far
                    known += 1
    for place in range(size):
        sides.behind[arc, order[place]] = place < known
    return True


@inner
def _separate(links: Links, decisions: Decisions, ranges: Ranges, sides: Sides, link: int) -> bool:
    """Use that every path between a built link's sides runs along it. Return False if one cannot.

    No other link may join the two sides, and a bound on the whole path bounds each of its parts.
    """
    least = ranges.least
    most = ranges.most
    size = len(sides.order)
    u = links.tail[2 * link]
    v = links.tail[2 * link + 1]
    for near in range(size):
        if not sides.behind[2 * link, near]:
            continue
        for far in range(size):
            if not sides.behind[2 * link + 1, far]:
                continue
            other = links.between[near, far]
            if other != NONE and other != link and decisions.status[other] != DROPPED:
                if decisions.status[other] == BUILT:
                    return False
                drop(decisions, other)
            for metric in ranges.metrics:
                to_u = least[metric, near, u]
                from_v = least[metric, v, far]
                across = to_u + links.step[metric, link] + from_v
                spare = most[metric, near, far] - across
                if spare < 0:
                    return False
                if across > least[metric, near, far]:
                    least[metric, near, far] = least[metric, far, near] = across
                if to_u + spare < most[metric, near, u]:
                    most[metric, near, u] = most[metric, u, near] = to_u + spare
                if from_v + spare < most[metric, v, far]:
                    most[metric, v, far] = most[metric, far, v] = from_v + spare
    return True
