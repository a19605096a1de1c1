"""A binary min-heap of numbered nodes, for compiled code. The caller keeps count of its size."""

import numpy as np

from planner.support.jit import inlined, inner

ENTRY = np.dtype((np.record, [("priority", np.float64), ("node", np.int64)]))


@inner
def push(heap: np.ndarray, size: int, node: int, priority: float) -> None:
    """Add an entry at the bottom of a heap of `size` entries, and sift it up."""
    at = size
    while at > 0:
        above = (at - 1) >> 1
        if heap[above].priority <= priority:
            break
        heap[at] = heap[above]
        at = above
    heap[at].priority = priority
    heap[at].node = node


@inlined
def pop(heap: np.ndarray, size: int) -> int:
    """Take the node at the top of a heap of `size` entries, and sift the last down from there."""
    first = heap[0].node
    last = size - 1
    at = 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += heap[child + 1].priority < heap[child].priority  # At most this looks at `last`.
        if heap[child].priority >= heap[last].priority:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[last]
    return first
