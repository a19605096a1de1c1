"""The trial tree of one node of the search, by Kruskal's algorithm, with every path measured."""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import inner
from planner.trees.exact.state import BUILT, FREE, NONE, Decisions, Links, drop
from planner.trees.problem_arrays import HOPS, KM, PairLimits, fits

# Links tried against limits at one node. Only limits on every pair of hundreds of landings reach
# it, where trying them all would take longer than the rest of the node.
MAX_JOINS_TRIED = 2_000_000


class Forest(NamedTuple):
    """Groups of nodes that the links taken so far join. Paths are valid within a group only."""

    group: np.ndarray  # int64 by node
    next_in_group: np.ndarray  # int64 by node: each group is a ring
    built_group: np.ndarray  # int64 by node: its group when only the built links were taken
    path_km: np.ndarray  # [node, node]
    path_hops: np.ndarray  # [node, node]
    bottleneck: np.ndarray  # [node, node]: the cost of the link that joined the two
    taken: np.ndarray  # int64: the links
    taken_count: np.ndarray  # int64, one entry


def new_forest(size: int) -> Forest:
    return Forest(
        group=np.zeros(size, np.int64),
        next_in_group=np.zeros(size, np.int64),
        built_group=np.zeros(size, np.int64),
        path_km=np.zeros((size, size)),
        path_hops=np.zeros((size, size)),
        bottleneck=np.zeros((size, size)),
        taken=np.zeros(size - 1, np.int64),
        taken_count=np.zeros(1, np.int64),
    )


@inner
def take(links: Links, forest: Forest, link: int, cost: float) -> bool:
    """Join the groups at a link's ends and measure the new paths. Return False if they are one."""
    a = links.tail[2 * link]
    b = links.tail[2 * link + 1]
    if forest.group[a] == forest.group[b]:
        return False
    path_km = forest.path_km
    path_hops = forest.path_hops
    next_in_group = forest.next_in_group
    one = a
    while True:
        km = path_km[one, a] + links.step[KM, link]
        hops = path_hops[one, a] + links.step[HOPS, link]
        other = b
        while True:
            path_km[one, other] = path_km[other, one] = km + path_km[b, other]
            path_hops[one, other] = path_hops[other, one] = hops + path_hops[b, other]
            forest.bottleneck[one, other] = forest.bottleneck[other, one] = cost
            other = next_in_group[other]
            if other == b:
                break
        forest.group[one] = forest.group[b]
        one = next_in_group[one]
        if one == a:
            break
    next_in_group[a], next_in_group[b] = next_in_group[b], next_in_group[a]  # Splices the rings.
    forest.taken[forest.taken_count[0]] = link
    forest.taken_count[0] += 1
    return True


@inner
def take_built(links: Links, decisions: Decisions, forest: Forest) -> bool:
    """Start afresh from the built links. Return False if they close a cycle."""
    size = len(forest.group)
    forest.taken_count[0] = 0
    for node in range(size):
        forest.group[node] = node
        forest.next_in_group[node] = node
    for link in range(decisions.link_count):
        # No link can replace a built one, which a bottleneck of -inf expresses.
        if decisions.status[link] == BUILT and not take(links, forest, link, -math.inf):
            return False
    for node in range(size):
        forest.built_group[node] = forest.group[node]
    return True


@inner
def take_cheapest(links: Links, decisions: Decisions, forest: Forest) -> bool:
    """Complete the minimum spanning tree. Return False if the free links do not join everything.

    Links come cheapest first, so a pair's bottleneck is the dearest free link on its path.
    """
    for link in range(decisions.link_count):
        if forest.taken_count[0] == len(forest.taken):
            break
        a = links.tail[2 * link]
        b = links.tail[2 * link + 1]
        if decisions.status[link] == FREE and forest.group[a] != forest.group[b]:
            take(links, forest, link, links.cost[link])
    return forest.taken_count[0] == len(forest.taken)


@inner
def cost_taken(links: Links, forest: Forest) -> float:
    total = 0.0
    for entry in range(forest.taken_count[0]):
        total += links.cost[forest.taken[entry]]
    return total


@inner
def drop_bad_joins(limits: PairLimits, links: Links, decisions: Decisions, forest: Forest) -> int:
    """Drop each link that would complete a limited pair's path and break its limit.

    Return a row that the built links already break, or NONE.
    """
    path_km = forest.path_km
    path_hops = forest.path_hops
    tried = 0
    for row in range(len(limits.a)):
        a = limits.a[row]
        b = limits.b[row]
        if forest.group[a] == forest.group[b]:
            if not fits(limits, row, path_km[a, b], path_hops[a, b]):
                return row
            continue
        one = a
        while tried < MAX_JOINS_TRIED:
            other = b
            while True:
                tried += 1
                link = links.between[one, other]
                if link != NONE and decisions.status[link] == FREE:
                    km = path_km[a, one] + links.step[KM, link] + path_km[b, other]
                    hops = path_hops[a, one] + links.step[HOPS, link] + path_hops[b, other]
                    if not fits(limits, row, km, hops):
                        drop(decisions, link)
                other = forest.next_in_group[other]
                if other == b:
                    break
            one = forest.next_in_group[one]
            if one == a:
                break
    return NONE
