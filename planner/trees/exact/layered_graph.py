"""The directed graph in which a rooted tree is sought.

Under a limit on depth, each node has a *copy* in every layer, and arcs lead from one layer to the
next. A tree that is no deeper than the limit is then a Steiner arborescence: arcs from the root
that reach some copy of every node (Gouveia, Simonetti and Uchoa, 2011). With no such limit there
is one layer, whose arcs lead back into it.

Copy number `layer * size + node` stands for that node in that layer. The root has only its first.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import as_int, inner
from planner.trees.exact.side_closure import Sides
from planner.trees.exact.state import (
    BUILT,
    DROPPED,
    FREE,
    NONE,
    Decisions,
    Links,
    Ranges,
    arc_item,
    decide,
    drop,
    layer_item,
)
from planner.trees.problem_arrays import KM


class LayeredGraph(NamedTuple):
    """Its arcs are called entries, and those that enter one copy are numbered consecutively."""

    root: int
    depth_limited: bool
    first_entry: np.ndarray  # int64 by copy, and one more for the end of the last
    source: np.ndarray  # int64 by entry: the copy that it leaves
    target: np.ndarray  # int64 by entry: the copy that it enters
    arc: np.ndarray  # int64 by entry
    reduced: np.ndarray  # by entry: its cost, less what dual ascent has charged it
    from_root: np.ndarray  # by copy: scratch for shortest paths, in km or in reduced cost
    usable: np.ndarray  # bool by arc: whether it can point away from the root


def new_layered_graph(
    size: int, arcs: int, layers: int, root: int, depth_limited: bool
) -> LayeredGraph:
    return LayeredGraph(
        root=root,
        depth_limited=depth_limited,
        first_entry=np.zeros(size * layers + 1, np.int64),
        source=np.empty(arcs * layers, np.int64),
        target=np.empty(arcs * layers, np.int64),
        arc=np.empty(arcs * layers, np.int64),
        reduced=np.empty(arcs * layers),
        from_root=np.zeros(size * layers),
        usable=np.zeros(arcs, bool),
    )


@inner
def orient(links: Links, decisions: Decisions, sides: Sides, graph: LayeredGraph) -> None:
    """Find the arcs that can point away from the root."""
    usable = graph.usable
    for arc in range(len(usable)):
        is_dropped = decisions.status[arc >> 1] == DROPPED
        if not graph.depth_limited:
            is_dropped |= decisions.status[arc_item(decisions, arc, as_int(0))] == DROPPED
        usable[arc] = not is_dropped and not sides.behind[arc ^ 1, graph.root]

    # A node has one parent. So a built link with one direction left shuts out its head's others.
    changed = True
    while changed:
        changed = False
        for arc in range(len(usable)):
            if decisions.status[arc >> 1] == BUILT and usable[arc] and not usable[arc ^ 1]:
                head = links.tail[arc ^ 1]
                for link in links.between[head]:
                    if link != NONE and link != arc >> 1:
                        rival = _arc_into(links, link, head)
                        changed |= usable[rival] and decisions.status[link] == BUILT
                        usable[rival] = False


@inner
def _arc_into(links: Links, link: int, head: int) -> int:
    return 2 * link + 1 if links.tail[2 * link] == head else 2 * link


@inner
def lay_out(links: Links, decisions: Decisions, ranges: Ranges, graph: LayeredGraph) -> None:
    """List the entries that are left. Built links are paid for already, so theirs cost nothing.

    Under a limit on depth, an entry is also left out if the least km to its source is too much
    for its target.
    """
    size = len(links.between)
    count = 0
    for layer in range(decisions.layers):
        for node in range(size):
            copy = layer * size + node
            graph.first_entry[copy] = count
            graph.from_root[copy] = 0.0 if copy == graph.root else math.inf
            if (
                node == graph.root
                or decisions.status[layer_item(decisions, node, layer)] == DROPPED
            ):
                continue
            for tail in range(size):
                link = links.between[node, tail]
                if link == NONE or decisions.status[link] == DROPPED:
                    continue
                arc = _arc_into(links, link, node)
                if not graph.usable[arc]:
                    continue
                source = tail
                if graph.depth_limited:
                    if (layer == 0) != (tail == graph.root):
                        continue
                    if decisions.status[arc_item(decisions, arc, layer)] == DROPPED:
                        continue
                    source += max(layer - 1, 0) * size
                    km = graph.from_root[source] + links.step[KM, link]
                    if km == math.inf or km > ranges.most[KM, graph.root, node]:
                        continue
                    graph.from_root[copy] = min(graph.from_root[copy], km)
                graph.source[count] = source
                graph.target[count] = copy
                graph.arc[count] = arc
                graph.reduced[count] = 0.0 if decisions.status[link] == BUILT else links.cost[link]
                count += 1
    graph.first_entry[size * decisions.layers] = count


@inner
def settle_layers(size: int, decisions: Decisions, root: int) -> None:
    """Put a node in its only layer left, and take a node that is in one layer out of the others."""
    for node in range(size):
        if node == root:
            continue
        first = layer_item(decisions, node, as_int(0))
        is_placed = False
        free_count = 0
        for item in range(first, first + decisions.layers):
            is_placed |= decisions.status[item] == BUILT
            free_count += decisions.status[item] == FREE
        for item in range(first, first + decisions.layers):
            if decisions.status[item] == FREE:
                if is_placed:
                    drop(decisions, item)
                elif free_count == 1:
                    decide(decisions, item, as_int(BUILT))


@inner
def drop_dear_entries(
    size: int, decisions: Decisions, graph: LayeredGraph, room: float, reduced: np.ndarray
) -> None:
    """Drop the entries and copies whose way from the root has reduced costs of `room` or more.

    Leave in `reduced`, by arc, the least reduced cost of its entries that are left.
    """
    for arc in range(len(reduced)):
        reduced[arc] = math.inf
    graph.from_root[graph.root] = 0.0
    for copy in range(size * decisions.layers):
        layer, node = divmod(copy, size)
        if node == graph.root:
            continue
        least = math.inf
        for entry in range(graph.first_entry[copy], graph.first_entry[copy + 1]):
            arc = graph.arc[entry]
            way = graph.reduced[entry]
            if graph.depth_limited:
                way += graph.from_root[graph.source[entry]]
            if way < room:
                least = min(least, way)
                reduced[arc] = min(reduced[arc], graph.reduced[entry])
            else:
                drop(decisions, arc_item(decisions, arc, layer))
        graph.from_root[copy] = least
        if least == math.inf and decisions.status[layer_item(decisions, node, layer)] == FREE:
            drop(decisions, layer_item(decisions, node, layer))
