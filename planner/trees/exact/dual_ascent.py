"""A lower bound on a Steiner arborescence, by Wong's dual ascent (1984).

Take the copies from which a node can be reached at no reduced cost. Unless the root is among them,
every tree has an entry into that set. So the least reduced cost of such entries is added to the
bound, and taken off each of them. With one layer this is Edmonds' algorithm, and is exact.

Invariant: no reduced cost is negative, and every tree costs at least the bound plus the reduced
costs of its entries.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import inner
from planner.trees.exact.layered_graph import LayeredGraph
from planner.trees.exact.state import NONE

CONNECTED = np.iinfo(np.int64).max  # in place of a cut's width, once the node needs no more turns


class Ascent(NamedTuple):
    cut_width: np.ndarray  # int64 by node: the entries in its cut when last seen, or CONNECTED
    inside: np.ndarray  # bool by copy: whether it is in the present set
    members: np.ndarray  # int64: the copies in the set
    cut: np.ndarray  # int64: the entries into the set
    paid: np.ndarray  # int64: the entries with no reduced cost left, in the order that they lost it
    paid_count: np.ndarray  # int64, one entry
    entered_by: np.ndarray  # int64 by copy: its entry in the trial tree, or NONE
    load: np.ndarray  # int64 by copy: how many nodes the trial tree reaches through it
    first_copy: np.ndarray  # int64 by node: the copy that the trial tree reached first


def new_ascent(size: int, arcs: int, layers: int) -> Ascent:
    return Ascent(
        cut_width=np.zeros(size, np.int64),
        inside=np.zeros(size * layers, bool),
        members=np.zeros(size * layers, np.int64),
        cut=np.empty(arcs * layers, np.int64),
        paid=np.empty(arcs * layers, np.int64),
        paid_count=np.zeros(1, np.int64),
        entered_by=np.zeros(size * layers, np.int64),
        load=np.zeros(size * layers, np.int64),
        first_copy=np.zeros(size, np.int64),
    )


@inner
def ascend(graph: LayeredGraph, ascent: Ascent, room: float) -> float:
    """Return a lower bound on the cost of reaching every node. Stop once it reaches `room`.

    Narrow cuts go first, since they use up the least reduced cost for what they add. With one
    layer the order makes no difference.
    """
    width = ascent.cut_width
    size = len(width)
    ascent.paid_count[0] = 0
    for entry in range(graph.first_entry[len(ascent.inside)]):
        if graph.reduced[entry] == 0:
            ascent.paid[ascent.paid_count[0]] = entry
            ascent.paid_count[0] += 1
    for node in range(size):
        width[node] = CONNECTED if node == graph.root else 0

    bound = 0.0
    while bound < room:
        narrowest = graph.root
        runner_up = CONNECTED
        for node in range(size):
            if width[node] < width[narrowest]:
                runner_up = width[narrowest]
                narrowest = node
            elif width[node] < runner_up:
                runner_up = width[node]
        if narrowest == graph.root:
            break
        widest = float(runner_up) if graph.depth_limited else math.inf
        bound += _take_turn(graph, ascent, narrowest, widest)
    return bound


@inner
def _take_turn(graph: LayeredGraph, ascent: Ascent, node: int, widest: float) -> float:
    """Charge one node's cuts until it is connected or they grow too wide, and return the sum."""
    size = len(ascent.cut_width)
    inside = ascent.inside
    members = ascent.members
    cut = ascent.cut
    reduced = graph.reduced
    for copy in range(len(inside)):
        inside[copy] = False
    member_count = 0
    for copy in range(node, len(inside), size):
        inside[copy] = True
        members[member_count] = copy
        member_count += 1

    expanded = 0
    width = 0
    rise = 0.0
    while True:
        # Draw in all that reaches the set for nothing, and list the other entries.
        while expanded < member_count:
            copy = members[expanded]
            expanded += 1
            if _needs_no_turn(graph, ascent, node, copy):
                ascent.cut_width[node] = CONNECTED
                return rise
            for entry in range(graph.first_entry[copy], graph.first_entry[copy + 1]):
                source = graph.source[entry]
                if inside[source]:
                    continue
                if reduced[entry] == 0:
                    inside[source] = True
                    members[member_count] = source
                    member_count += 1
                else:
                    cut[width] = entry
                    width += 1

        kept = 0
        least = math.inf
        for place in range(width):
            entry = cut[place]
            if not inside[graph.source[entry]]:
                cut[kept] = entry
                kept += 1
                least = min(least, reduced[entry])
        width = kept
        if width == 0:
            return math.inf
        if width > widest:
            ascent.cut_width[node] = width
            return rise

        rise += least
        for place in range(width):
            entry = cut[place]
            reduced[entry] -= least
            if reduced[entry] == 0:
                ascent.paid[ascent.paid_count[0]] = entry
                ascent.paid_count[0] += 1
                source = graph.source[entry]
                if not inside[source]:
                    inside[source] = True
                    members[member_count] = source
                    member_count += 1


@inner
def _needs_no_turn(graph: LayeredGraph, ascent: Ascent, node: int, copy: int) -> bool:
    """Return whether a copy in a node's set is the root, or is sure to be connected to it."""
    if copy == graph.root:
        return True
    return not graph.depth_limited and copy != node and ascent.cut_width[copy] != CONNECTED


@inner
def grow_trial_tree(graph: LayeredGraph, ascent: Ascent) -> None:
    """After a full ascent, reach every node from the root by entries with no reduced cost.

    Each step takes the entry that was paid for first, which with one layer gives the cheapest
    arborescence. Under a limit on depth, a node may be passed in more than one layer.
    """
    size = len(ascent.first_copy)
    entered_by = ascent.entered_by
    for copy in range(len(entered_by)):
        entered_by[copy] = NONE
        ascent.load[copy] = 0
    for node in range(size):
        ascent.first_copy[node] = NONE
    for _ in range(len(entered_by)):
        entry = _first_paid_way_on(graph, ascent)
        if entry == NONE:
            break
        copy = graph.target[entry]
        entered_by[copy] = entry
        if ascent.first_copy[copy % size] == NONE:
            ascent.first_copy[copy % size] = copy
            while copy != graph.root:
                ascent.load[copy] += 1
                copy = graph.source[entered_by[copy]]


@inner
def _first_paid_way_on(graph: LayeredGraph, ascent: Ascent) -> int:
    for place in range(ascent.paid_count[0]):
        entry = ascent.paid[place]
        if ascent.entered_by[graph.target[entry]] == NONE:
            source = graph.source[entry]
            if source == graph.root or ascent.entered_by[source] != NONE:
                return entry
    return NONE
