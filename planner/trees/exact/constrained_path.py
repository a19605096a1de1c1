"""The path that meets one limit for the least premiums, by label setting, and the premiums that its proof uses up."""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.support.jit import inner
from planner.trees.problem_arrays import fits

NODE, PARENT, LINK, NEXT = 0, 1, 2, 3
PAID, KM, HOPS = 0, 1, 2


class Detours(NamedTuple):
    """A label is a path from the pair's first landing. Those settled at a landing are chained, cheapest first."""

    degree: np.ndarray
    around: np.ndarray  # by landing: each neighbour, and the link to it
    premium: np.ndarray
    used: np.ndarray
    labels: np.ndarray
    sums: np.ndarray
    heap: np.ndarray
    settled: np.ndarray  # by landing: its first and last settled label


def new_detours(size: int, links: int) -> Detours:
    room = min(400 * size + 8 * links, 2_000_000)
    return Detours(
        np.zeros(size, np.int64),
        np.empty((size, size, 2), np.int32),
        np.empty(links),
        np.empty(links),
        np.empty((room, 4), np.int64),
        np.empty((room, 3)),
        np.empty(room, np.int64),
        np.empty((size, 2), np.int64),
    )


@inner
def _bettered(detours: Any, node: int, km: float, hops: float) -> int:
    """Return the cheapest settled label at a landing that is no longer and has no more hops, or -1."""
    label = detours.settled[node, 0]
    while label >= 0 and (detours.sums[label, KM] > km or detours.sums[label, HOPS] > hops):
        label = detours.labels[label, NEXT]
    return label


@inner
def _before(sums: Any, one: int, other: int) -> bool:
    return sums[one, PAID] < sums[other, PAID] or (
        sums[one, PAID] == sums[other, PAID] and sums[one, KM] < sums[other, KM]
    )


@inner
def cheapest_detour(
    arrays: Any, detours: Any, group: Any, row: int, room: float
) -> tuple[float, int]:
    """Return the least premiums that a fitting path pays, or `room` if that is less, and the path's last label.

    Premiums are lowered by what it takes to make every fitting path pay that much. `group` tells which landings built
    links already join: a path never comes back to its first group, nor leaves its last.
    """
    labels, sums, heap, settled = detours.labels, detours.sums, detours.heap, detours.settled
    a, b = arrays.a[row], arrays.b[row]
    hop = 1.0 if min(arrays.max_hops[row], arrays.max_delay[row]) < math.inf else 0.0
    scale = 1.0 if min(arrays.max_km[row], arrays.max_delay[row]) < math.inf else 0.0
    for node in range(len(settled)):
        settled[node, 0] = -1
    labels[0, NODE], labels[0, PARENT], sums[0, PAID], sums[0, KM], sums[0, HOPS], heap[0] = (
        a,
        -1,
        0.0,
        0.0,
        0.0,
        0,
    )
    made, queued, least, last = 1, 1, room, -1
    while queued:
        label, queued, at = heap[0], queued - 1, 0
        while 2 * at + 1 < queued:
            child = 2 * at + 1
            child += child + 1 < queued and _before(sums, heap[child + 1], heap[child])
            if not _before(sums, heap[child], heap[queued]):
                break
            heap[at], at = heap[child], child
        heap[at] = heap[queued]
        node, paid = labels[label, NODE], sums[label, PAID]
        if node == b or made + len(settled) > len(heap):
            least, last = paid, label
            break
        if _bettered(detours, node, sums[label, KM], sums[label, HOPS]) >= 0:
            continue
        if settled[node, 0] < 0:
            settled[node, 0] = label
        else:
            labels[settled[node, 1], NEXT] = label
        settled[node, 1], labels[label, NEXT] = label, -1
        for entry in range(detours.degree[node]):
            other, link = detours.around[node, entry, 0], detours.around[node, entry, 1]
            km, hops = sums[label, KM] + scale * arrays.length[node, other], sums[label, HOPS] + hop
            if not fits(
                arrays, row, km + arrays.shortest[b, other] - 1e-9, hops + arrays.fewest[b, other]
            ):
                continue
            if group[node] != group[other] and (
                group[other] == group[a] or group[node] == group[b]
            ):
                continue
            if _bettered(detours, other, km, hops) < 0:
                labels[made, NODE], labels[made, PARENT], labels[made, LINK] = other, label, link
                sums[made, PAID], sums[made, KM], sums[made, HOPS] = (
                    paid + detours.premium[link],
                    km,
                    hops,
                )
                if sums[made, PAID] < room:
                    at, queued = queued, queued + 1
                    while at and _before(sums, made, heap[(at - 1) >> 1]):
                        heap[at], at = heap[(at - 1) >> 1], (at - 1) >> 1
                    heap[at] = made
                made += 1
    if last < 0:
        return math.inf, -1
    for label in range(1, made):
        better = _bettered(detours, labels[label, NODE], sums[label, KM], sums[label, HOPS])
        reached = min(sums[label, PAID], least if better < 0 else sums[better, PAID])
        link = labels[label, LINK]
        detours.used[link] = max(detours.used[link], reached - sums[labels[label, PARENT], PAID])
    for label in range(1, made):
        link = labels[label, LINK]
        detours.premium[link], detours.used[link] = (
            max(detours.premium[link] - detours.used[link], 0.0),
            0.0,
        )
    return least, last
