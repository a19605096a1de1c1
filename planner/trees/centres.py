"""Centres, for one bound on every pair.

A tree's paths are all within B exactly when some point on one of its links is within B / 2 of every
landing: the middle of its longest path is such a point. So a limit on every pair becomes a limit
from a hub, once the hub's place is known.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.network.graphs import prim_dijkstra, shortest_paths
from planner.network.tolerance import TOLERANCE
from planner.trees.problem_arrays import ProblemArrays

# Trying every link takes size**3 steps. For a start tree, links at this many of the most central
# landings are tried, which is all of them wherever a proof is within reach.
MAX_CENTRAL_LANDINGS = 100


class Diameter(NamedTuple):
    """A bound that every pair is held to."""

    metric: int
    most: float


class Centre(NamedTuple):
    """The part of the link (u, v) that lies between `near` and `far` from u.

    With u equal to v, it is that landing.
    """

    u: int
    v: int
    near: float = 0.0
    far: float = 0.0

    def halves(self) -> tuple["Centre", "Centre"]:
        middle = (self.near + self.far) / 2
        return self._replace(far=middle), self._replace(near=middle)


def diameters_of(arrays: ProblemArrays) -> list[Diameter]:
    """Return the bounds that hold for every pair, and are the tightest on most of them."""
    limits = arrays.limits
    size = len(arrays.cost)
    if len(limits.a) < size * (size - 1) // 2:
        return []
    found = []
    for metric, bounds in enumerate(limits.bounds):
        most = float(bounds.max())
        if most < math.inf and (bounds == most).mean() >= 0.5:
            found.append(Diameter(metric, most))
    return found


def _farthest_by_each_end(distance: np.ndarray, u: int) -> tuple[np.ndarray, np.ndarray]:
    """Return how far the landings lie that a point on a link (u, v) reaches by way of each end.

    It is best to reach by way of v the k landings that are farthest from u, for some k (Kariv and
    Hakimi's absolute centre). The results are by k for u's, and [v, k] for v's.
    """
    farthest_first = np.argsort(-distance[u], kind="stable")
    by_u = distance[u, farthest_first]
    by_v = np.zeros_like(distance)
    by_v[:, 1:] = np.maximum.accumulate(distance[:, farthest_first[:-1]], axis=1)
    return by_u, by_v


def possible_centres(arrays: ProblemArrays, diameter: Diameter) -> list[Centre]:
    """Return the part of each link from which shortest paths reach every landing in time."""
    steps = arrays.steps(diameter.metric)
    distance = shortest_paths(steps)
    radius = diameter.most / 2 + TOLERANCE
    centres = []
    for u in range(len(steps)):
        by_u, by_v = _farthest_by_each_end(distance, u)
        step = steps[u, :, None]
        near = np.maximum(step + by_v - radius, 0)
        far = np.minimum(radius - by_u, step)
        reaches_all = near <= far
        for v in np.flatnonzero(reaches_all.any(axis=1)).tolist():
            if u < v:
                ways = reaches_all[v]
                centres.append(Centre(u, v, float(near[v, ways].min()), float(far[v, ways].max())))
    return centres


def narrowest_tree(arrays: ProblemArrays, metric: int) -> np.ndarray:
    """Return the tree whose longest path is shortest, as parents, with required links left aside.

    It is the tree of shortest paths from the absolute centre (Hassin and Tamir, 1995).
    """
    steps = arrays.steps(metric).copy()
    distance = shortest_paths(steps)
    least_radius = math.inf
    best = Centre(0, 0)
    for u in np.argsort(distance.max(axis=1), kind="stable")[:MAX_CENTRAL_LANDINGS].tolist():
        by_u, by_v = _farthest_by_each_end(distance, u)
        neighbours = np.flatnonzero(np.isfinite(steps[u]))
        step = steps[u, neighbours, None]
        by_v = by_v[neighbours]
        position = np.clip((step + by_v - by_u) / 2, 0, step)
        radius = np.maximum(position + by_u, step - position + by_v)
        where = np.unravel_index(radius.argmin(), radius.shape)
        if radius[where] < least_radius:
            least_radius = radius[where]
            best = Centre(u, int(neighbours[where[0]]), position[where], position[where])

    # Grown from u, with its links lengthened or shortened as if they began at the centre.
    to_v = steps[best.u, best.v] - best.near
    steps[best.u] += best.near
    steps[best.u, best.v] = to_v
    return prim_dijkstra(steps, best.u, 1.0)
