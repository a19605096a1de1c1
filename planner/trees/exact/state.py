"""What the kernels of the branch and bound share. docs/exact-solver.md explains the whole.

A link is undirected. An *arc* is a link with a direction: link k has the arcs 2k and 2k + 1, so
`arc ^ 1` is the reverse of an arc and `arc >> 1` its link. Seen from a root, a tree's arcs point
away from it, and a node's *layer* is the number of links up to the root, less one.
"""

from typing import NamedTuple

import numpy as np

from planner.support.jit import as_int, inner

NONE = -1  # in place of any index

# The status of an item. Items are the links, then each arc in each layer, then each node in each
# layer. BUILT means that the tree has it, and DROPPED that it has not.
FREE, BUILT, DROPPED = range(3)


class Links(NamedTuple):
    """The candidate links, numbered cheapest first."""

    tail: np.ndarray  # int64 by arc; its head is the tail of its reverse
    cost: np.ndarray  # by link
    step: np.ndarray  # [metric, link]: what it adds to a path
    between: np.ndarray  # int64 [node, node]: the link, or NONE


class Decisions(NamedTuple):
    """What the present node of the search has settled, and the means to take it back."""

    status: np.ndarray  # int8 by item
    trail: np.ndarray  # int64: the items decided so far, oldest first
    trail_length: np.ndarray  # int64, one entry
    link_count: int
    layers: int  # 0 without a root, and 1 with a root but no limit on depth


class Ranges(NamedTuple):
    """Between what figures each pair's path lies, in every tree that the present node allows."""

    least: np.ndarray  # [metric, node, node]
    most: np.ndarray  # [metric, node, node]
    metrics: np.ndarray  # int64: those that some limit bounds


@inner
def decide(decisions: Decisions, item: int, status: int) -> None:
    """Build or drop a free item."""
    decisions.status[item] = status
    decisions.trail[decisions.trail_length[0]] = item
    decisions.trail_length[0] += 1


@inner
def drop(decisions: Decisions, item: int) -> None:
    decide(decisions, item, as_int(DROPPED))


@inner
def undo(decisions: Decisions, trail_length: int) -> None:
    """Free every item that was decided since the trail had this length."""
    for entry in range(trail_length, decisions.trail_length[0]):
        decisions.status[decisions.trail[entry]] = FREE
    decisions.trail_length[0] = trail_length


@inner
def arc_item(decisions: Decisions, arc: int, layer: int) -> int:
    """Return the item that says: the tree has this arc, with its head in this layer."""
    return decisions.link_count + arc * decisions.layers + layer


@inner
def layer_item(decisions: Decisions, node: int, layer: int) -> int:
    """Return the item that says: this node lies in this layer."""
    return decisions.link_count * (1 + 2 * decisions.layers) + node * decisions.layers + layer
