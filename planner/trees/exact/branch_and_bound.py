"""Branch and bound on the links, with a bound that needs no linear programme.

Building a set of links costs at least the minimum spanning tree plus each link's premium: what it costs above the
dearest link that it could replace. Each broken limit needs some path that fits, so the path with the least premiums
raises the bound. The premiums that this proof did not use up are left for the next limit, and the rises add up.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.support.jit import as_int, compiled, inner
from planner.trees.exact.constrained_path import Detours, cheapest_detour, new_detours
from planner.trees.problem import Edges
from planner.trees.problem_arrays import ProblemArrays, fits

FREE, BUILT, DROPPED = 0, 1, 2
DEPTH, TRAIL, NODES, DONE = 0, 1, 2, 3
MAX_PRICED = 12  # broken limits priced at one node
MAX_JOINS = 2_000_000  # links tried against limits at one node


class Tree(NamedTuple):
    """The search tree, and the minimum spanning tree at its present node. Links are numbered cheapest first."""

    ends: np.ndarray
    cost: np.ndarray
    link: np.ndarray  # by pair of landings
    state: np.ndarray
    trail: np.ndarray
    stack: (
        np.ndarray
    )  # by depth: the link branched on, the trail's length, and the side still to try
    bounds: np.ndarray  # by depth
    tally: np.ndarray
    best: np.ndarray
    cutoff: np.ndarray
    chosen: np.ndarray
    group: (
        np.ndarray
    )  # rows: the landing's group, the next landing in it; then the same for built links alone
    path: np.ndarray  # by pair: km, hops, and the dearest free link on the way
    blame: np.ndarray  # by limit: how much it has raised bounds
    priced: np.ndarray
    detours: Detours


def new_tree(arrays: ProblemArrays, usable: np.ndarray, cutoff: float) -> Tree:
    size = len(arrays.cost)
    ends = np.argwhere(np.triu(usable, 1))
    ends = np.ascontiguousarray(ends[np.argsort(arrays.cost[tuple(ends.T)], kind="stable")])
    a, b = ends.T
    link = np.full((size, size), -1, np.int64)
    link[a, b] = link[b, a] = np.arange(len(ends))
    return Tree(
        ends,
        arrays.cost[a, b],
        link,
        arrays.required[a, b].astype(np.int8),
        np.zeros(len(ends) + 1, np.int64),
        np.zeros((len(ends) + 1, 3), np.int64),
        np.zeros(len(ends) + 1),
        np.zeros(4, np.int64),
        np.full(size - 1, -1, np.int64),
        np.array([cutoff]),
        np.zeros(size - 1, np.int64),
        np.zeros((4, size), np.int64),
        np.zeros((size, size, 3)),
        np.ones(len(arrays.a)),
        np.zeros(MAX_PRICED + 1, np.int64),
        new_detours(size, len(ends)),
    )


def best_edges(tree: Tree) -> Edges:
    """Return the best tree that the search has found, which is empty if it has found none."""
    return tuple((a, b) for a, b in tree.ends[tree.best[tree.best >= 0]].tolist())


@inner
def _set(tree: Any, link: int, state: int) -> None:
    tree.state[link], tree.trail[tree.tally[TRAIL]] = state, link
    tree.tally[TRAIL] += 1


@inner
def _join(arrays: Any, tree: Any, link: int, dearest: float) -> None:
    """Join two groups, each a ring of landings, and measure the paths between them."""
    group, after, path = tree.group[0], tree.group[1], tree.path
    a, b = tree.ends[link, 0], tree.ends[link, 1]
    one = a
    while True:
        other, km, hops = b, path[one, a, 0] + arrays.length[a, b], path[one, a, 1] + 1
        while True:
            path[one, other, 0] = path[other, one, 0] = km + path[b, other, 0]
            path[one, other, 1] = path[other, one, 1] = hops + path[b, other, 1]
            path[one, other, 2] = path[other, one, 2] = dearest
            other = after[other]
            if other == b:
                break
        group[one], one = group[b], after[one]
        if one == a:
            break
    after[a], after[b] = after[b], after[a]


@inner
def _drop_bad_joins(arrays: Any, tree: Any) -> bool:
    """Drop each link that would close a limited pair's path too long. Return False if built links already do."""
    group, after, path, tried = tree.group[0], tree.group[1], tree.path, 0
    for row in range(len(arrays.a)):
        a, b = arrays.a[row], arrays.b[row]
        if group[a] == group[b]:
            if not fits(arrays, row, path[a, b, 0], path[a, b, 1]):
                tree.blame[row] += 1
                return False
            continue
        one = a
        while tried < MAX_JOINS:
            other = b
            while True:
                link, tried = tree.link[one, other], tried + 1
                if link >= 0 and tree.state[link] == FREE:
                    km = path[a, one, 0] + arrays.length[one, other] + path[b, other, 0]
                    if not fits(arrays, row, km, path[a, one, 1] + 1 + path[b, other, 1]):
                        _set(tree, link, as_int(DROPPED))
                other = after[other]
                if other == b:
                    break
            one = after[one]
            if one == a:
                break
    return True


@inner
def _span(arrays: Any, tree: Any) -> float:
    """Find the cheapest tree that this node allows, limits aside, and return its cost."""
    size, group, count, total = len(arrays.cost), tree.group, 0, 0.0
    for node in range(size):
        group[0, node] = group[1, node] = node
    for wanted in (BUILT, FREE):
        for link in range(len(tree.cost)):
            if tree.state[link] == wanted:
                if group[0, tree.ends[link, 0]] != group[0, tree.ends[link, 1]]:
                    _join(arrays, tree, link, tree.cost[link] if wanted == FREE else -math.inf)
                    tree.chosen[count], count, total = link, count + 1, total + tree.cost[link]
                elif wanted == BUILT:
                    return math.inf
                if count == size - 1 and wanted == FREE:
                    break
        if wanted == BUILT:
            if not _drop_bad_joins(arrays, tree):
                return math.inf
            for node in range(size):
                group[2, node] = group[0, node]
    return total if count == size - 1 else math.inf


@inner
def _pick_broken(arrays: Any, tree: Any) -> int:
    """List the broken limits that have mattered most, and return how many."""
    count = 0
    for row in range(len(arrays.a)):
        if not fits(
            arrays,
            row,
            tree.path[arrays.a[row], arrays.b[row], 0],
            tree.path[arrays.a[row], arrays.b[row], 1],
        ):
            at = count
            while at and tree.blame[tree.priced[at - 1]] < tree.blame[row]:
                tree.priced[at], at = tree.priced[at - 1], at - 1
            tree.priced[at], count = row, min(count + 1, MAX_PRICED)
    return count


@inner
def _list_links(arrays: Any, tree: Any, room: float) -> None:
    """Give the detour search each link that could still pay, with its premium."""
    detours = tree.detours
    for node in range(len(detours.degree)):
        detours.degree[node] = 0
    for link in range(len(tree.cost)):
        if tree.state[link] != DROPPED:
            a, b = tree.ends[link, 0], tree.ends[link, 1]
            premium = 0.0 if tree.state[link] == BUILT else tree.cost[link] - tree.path[a, b, 2]
            if premium >= room:
                _set(tree, link, as_int(DROPPED))
                continue
            detours.premium[link], detours.used[link] = premium, 0.0
            for one, other in ((a, b), (b, a)):
                (
                    detours.around[one, detours.degree[one], 0],
                    detours.around[one, detours.degree[one], 1],
                ) = other, link
                detours.degree[one] += 1


@inner
def _examine(arrays: Any, tree: Any) -> tuple[int, float]:
    """Return the link to branch on, or -1 if this node holds no better tree; and the node's bound."""
    bound, detours = _span(arrays, tree), tree.detours
    if not bound < tree.cutoff[0]:
        return -1, bound
    broken = _pick_broken(arrays, tree)
    if broken == 0:
        tree.cutoff[0] = bound * (1 - 1e-10) - 1e-9
        for entry in range(len(tree.best)):
            tree.best[entry] = tree.chosen[entry]
        return -1, bound
    _list_links(arrays, tree, tree.cutoff[0] - bound)
    branch, most = -1, -1.0
    for entry in range(broken):
        row = tree.priced[entry]
        rise, label = cheapest_detour(arrays, detours, tree.group[2], row, tree.cutoff[0] - bound)
        bound += rise
        if not bound < tree.cutoff[0]:
            tree.blame[row] += 1
            return -1, bound
        weight = (rise + 1e-9) * tree.blame[row]
        if weight > most:
            top = -1.0
            while label > 0:
                link = detours.labels[label, 2]
                a, b = tree.ends[link, 0], tree.ends[link, 1]
                score = tree.cost[link] - tree.path[a, b, 2]
                if tree.state[link] == FREE and score > top:
                    branch, top, most = link, score, weight
                label = detours.labels[label, 1]
    for link in range(len(tree.cost)):
        if tree.state[link] == FREE:
            if bound + detours.premium[link] >= tree.cutoff[0] and link != branch:
                _set(tree, link, as_int(DROPPED))
            elif branch < 0:
                branch = link
    return branch, bound


@compiled
def explore(arrays: Any, tree: Any, nodes: int) -> None:
    """Search depth first for a tree below the cutoff, until there is none left or `nodes` have been examined."""
    tally, stack = tree.tally, tree.stack
    for _ in range(nodes):
        tally[NODES] += 1
        link, bound = _examine(arrays, tree)
        depth = tally[DEPTH]
        if link >= 0:
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = link, tally[TRAIL], DROPPED
            tree.bounds[depth], tally[DEPTH] = (
                max(bound, tree.bounds[depth - 1]) if depth else bound,
                depth + 1,
            )
            _set(tree, link, as_int(BUILT))
            continue
        while depth and (
            stack[depth - 1, 2] == FREE or not tree.bounds[depth - 1] < tree.cutoff[0]
        ):
            depth -= 1
        tally[DEPTH] = depth
        if depth == 0:
            tally[DONE] = 1
            return
        while tally[TRAIL] > stack[depth - 1, 1]:
            tally[TRAIL] -= 1
            tree.state[tree.trail[tally[TRAIL]]] = FREE
        _set(tree, stack[depth - 1, 0], stack[depth - 1, 2])
        stack[depth - 1, 2] = FREE
