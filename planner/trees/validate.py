"""The check that every tree passes before it is shown. It shares no code with the solvers."""

from typing import NamedTuple

import numpy as np

from planner.errors import WorkError
from planner.trees.problem import TOLERANCE, Edges, PathLimit, Problem
from planner.trees.solution import Check
from planner.units import round_trip_ms


class Paths(NamedTuple):
    """The path between every two landings of a tree. `toward[a, b]` is the landing after `a` on the way to `b`."""

    length_km: np.ndarray
    hops: np.ndarray
    delay_ms: np.ndarray
    toward: np.ndarray

    def between(self, a: int, b: int) -> list[int]:
        path = [a]
        while path[-1] != b:
            path.append(int(self.toward[path[-1], b]))
        return path


def paths_in(problem: Problem, edges: Edges) -> Paths:
    size = problem.size
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    length, hops, toward = (
        np.zeros((size, size)),
        np.zeros((size, size), int),
        np.zeros((size, size), np.int16),
    )
    order, seen = [0][:size], {0}
    for here in order:
        for there in neighbours[here]:
            if there not in seen:
                # Entries for landings not yet reached are wrong for now, and are written over when they are.
                length[there] = length[:, there] = (
                    length[here] + problem.candidates.length_km[here, there]
                )
                hops[there] = hops[:, there] = hops[here] + 1
                toward[:, there], toward[there] = toward[:, here], here
                length[there, there], hops[there, there], toward[here, there] = 0, 0, there
                seen.add(there)
                order.append(there)
    if len(order) != size or len(edges) != max(size - 1, 0):
        raise WorkError("A solver returned links that are not a tree, so they are not shown.")
    return Paths(
        length, hops, round_trip_ms(length, np.maximum(hops, 1), problem.hop_delay_ms), toward
    )


def measure(problem: Problem, paths: Paths, key: str, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return the figure that a bound applies to, for each pair."""
    if key == "max_stretch":
        return np.maximum(paths.length_km[a, b], TOLERANCE) / np.maximum(
            problem.stretch_base_km[a, b], TOLERANCE
        )
    return {"max_km": paths.length_km, "max_hops": paths.hops, "max_ms": paths.delay_ms}[key][a, b]


def check(problem: Problem, paths: Paths, limit: PathLimit) -> Check:
    a, b = limit.pairs(problem.size)
    if not len(a):
        return Check(0, 0, 0.0, 0, 0.0, 1.0, True)
    usage, broken = np.zeros(len(a)), np.zeros(len(a), bool)
    for key, bound in limit.bounds.items():
        figure = measure(problem, paths, key, a, b)
        usage = np.maximum(usage, figure / bound)
        if key == "max_stretch":
            broken |= (
                paths.length_km[a, b] > bound * problem.stretch_base_km[a, b] + 1.5 * TOLERANCE
            )
        else:
            broken |= figure > bound + 1.5 * TOLERANCE
    worst = np.argmax(usage + broken)
    pair = a[worst], b[worst]
    figures = float(paths.length_km[pair]), int(paths.hops[pair]), float(paths.delay_ms[pair])
    stretch = float(measure(problem, paths, "max_stretch", *pair))
    return Check(int(pair[0]), int(pair[1]), *figures, stretch, not broken.any())


def validate(problem: Problem, edges: Edges, limits_bind: bool = True) -> tuple[Check, ...]:
    """Return how a tree stands against each limit, or raise if it is not a tree that the problem allows."""
    built = {frozenset(edge) for edge in edges}
    if any(a == b or not np.isfinite(problem.candidates.cost_usd[a, b]) for a, b in edges):
        raise WorkError("A solver used a link that cannot be built, so its tree is not shown.")
    if built & set(map(frozenset, problem.forbid)) or set(map(frozenset, problem.require)) - built:
        raise WorkError("A solver ignored a required or forbidden link, so its tree is not shown.")
    paths = paths_in(problem, edges)
    checks = tuple(check(problem, paths, limit) for limit in problem.limits)
    if limits_bind and not all(each.met for each in checks):
        raise WorkError("A solver returned a tree that breaks a limit, so it is not shown.")
    return checks
