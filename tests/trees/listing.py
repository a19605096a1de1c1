"""Answers found by listing every tree. Nothing here uses the solvers' code."""

import functools
import itertools

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

SLACK = 1e-6
FIBRE_MS_PER_KM = 0.0098


@functools.cache
def all_trees(size):
    """Return the pairs, and from Prüfer codes `built[tree, link]` and `on_path[tree, pair, link]`.

    Links are numbered as the pairs are.
    """
    pairs = list(itertools.combinations(range(size), 2))
    column = {pair: number for number, pair in enumerate(pairs)}
    first, second = np.array(pairs).T
    built = np.zeros((size ** (size - 2), len(pairs)), bool)
    on_path = np.zeros((len(built), len(pairs), len(pairs)), bool)
    for tree, code in enumerate(itertools.product(range(size), repeat=size - 2)):
        left = set(range(size))
        behind = np.eye(size, dtype=bool)  # [a, b]: whether b hangs from a by the links so far
        for at in range(size - 1):
            leaf = min(left - set(code[at:]))
            left.remove(leaf)
            other = code[at] if at < len(code) else min(left)
            link = column[min(leaf, other), max(leaf, other)]
            built[tree, link] = True
            on_path[tree, :, link] = behind[leaf, first] != behind[leaf, second]
            behind[other] |= behind[leaf]
    return pairs, built, on_path


class Listing:
    """Every tree of a problem's landings, with its cost and `figures[key][tree, pair]`."""

    def __init__(self, problem):
        self.problem = problem
        self.pairs, self.built, self.on_path = all_trees(problem.size)
        ends = tuple(np.array(self.pairs).T)
        links = problem.candidates
        exists = np.isfinite(links.length_km[ends])
        self.possible = ~self.built[:, ~exists].any(axis=1)
        self.cost = self.built @ np.where(exists, links.cost_usd[ends], 0)

        allowed = links.length_km.copy()
        for a, b in problem.forbid:
            allowed[a, b] = allowed[b, a] = np.inf
        shortest = floyd_warshall(csgraph_from_dense(allowed, null_value=np.inf))[ends]
        km = np.einsum("tpl,l->tp", self.on_path, np.where(exists, links.length_km[ends], 0))
        hops = np.einsum("tpl->tp", self.on_path.view(np.int8)).astype(int)
        self.figures = {
            "max_km": km,
            "max_hops": hops,
            "max_ms": km * FIBRE_MS_PER_KM + (hops - 1) * problem.hop_delay_ms,
            "max_stretch": km / shortest,
        }

    def column(self, a, b):
        return self.pairs.index((min(a, b), max(a, b)))

    def figure(self, limit, key):
        """Return, by tree, the worst figure among the pairs that a limit covers."""
        covered = [{limit.a, limit.b} - {None} <= set(pair) for pair in self.pairs]
        return self.figures[key][:, covered].max(axis=1)

    def meeting(self, rules=None):
        """Return which trees meet some of the problem's rules, or all."""
        meets = self.possible.copy()
        for kind, number, key in self.problem.rules if rules is None else rules:
            entry = getattr(self.problem, kind)[number]
            if kind != "limits":
                meets &= self.built[:, self.column(*entry)] == (kind == "require")
                continue
            for each in [key] if key else entry.bounds:
                meets &= self.figure(entry, each) <= entry.bounds[each] + SLACK
        return meets

    def optimum(self, rules=None):
        return self.cost[self.meeting(rules)].min(initial=np.inf)

    def number(self, edges):
        """Return a tree's place in the listing."""
        columns = [self.column(*edge) for edge in edges]
        return np.flatnonzero(self.built[:, columns].all(axis=1)).item()
