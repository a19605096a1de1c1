"""Two textbook algorithms on dense matrices."""

import math

import numpy as np

from planner.support.jit import compiled

UNREACHED = -1


@compiled
def floyd_warshall(distance: np.ndarray, onward: np.ndarray) -> None:
    """Turn link lengths into shortest paths, in place. `onward` is room for one row.

    Invariant: after each `via`, entries are the shortest paths through the nodes up to it.
    """
    size = len(distance)
    for via in range(size):
        for end in range(size):  # A copy cannot overlap a row, so the inner loop is vectorised.
            onward[end] = distance[via, end]
        for start in range(size):
            to_via = distance[start, via]
            if to_via < math.inf:
                for end in range(size):
                    through = to_via + onward[end]
                    direct = distance[start, end]
                    distance[start, end] = through if through < direct else direct


def shortest_paths(steps: np.ndarray) -> np.ndarray:
    """Return the shortest path between every two nodes."""
    distance = np.array(steps, float, order="C")
    np.fill_diagonal(distance, 0)
    floyd_warshall(distance, np.empty(len(distance)))
    return distance


@compiled
def prim_dijkstra(weight: np.ndarray, root: int, pull: float) -> np.ndarray:
    """Grow a tree from `root`, and return each node's parent or UNREACHED.

    A link is judged by its weight plus `pull` times the way back to the root. So 0 gives Prim's
    minimum spanning tree, and 1 gives Dijkstra's shortest paths.
    Invariant: for a node outside the tree, `key` and `parent` are its best link into it.
    """
    size = len(weight)
    parent = np.empty(size, np.int64)
    key = np.empty(size)
    from_root = np.empty(size)
    outside = np.empty(size, np.bool_)
    for node in range(size):
        parent[node] = UNREACHED
        key[node] = math.inf
        outside[node] = node != root
    parent[root] = root
    from_root[root] = 0.0
    newest = root
    while True:
        nearest = UNREACHED
        least = math.inf
        for node in range(size):
            if outside[node]:
                offer = weight[newest, node] + pull * from_root[newest]
                if offer < key[node]:
                    key[node] = offer
                    parent[node] = newest
                if key[node] < least:
                    nearest = node
                    least = key[node]
        if nearest == UNREACHED:
            return parent
        outside[nearest] = False
        from_root[nearest] = from_root[parent[nearest]] + weight[parent[nearest], nearest]
        newest = nearest
