"""Answers found by listing every tree. Nothing here uses the solvers' code."""

import functools
import itertools

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from planner.trees.problem import CandidateLinks, PathLimit, Problem

SLACK = 1e-6


@functools.cache
def all_trees(size):
    """Return, from Prüfer codes, which pairs each tree links and which pairs lie on each of its paths."""
    pairs = list(itertools.combinations(range(size), 2))
    column = {pair: number for number, pair in enumerate(pairs)}
    built = np.zeros((size ** (size - 2), len(pairs)), bool)
    on_path = np.zeros((len(built), len(pairs), len(pairs)), bool)
    first, second = np.array(pairs).T
    for tree, code in enumerate(itertools.product(range(size), repeat=size - 2)):
        left, behind = set(range(size)), np.eye(size, dtype=bool)
        for at in range(size - 1):
            leaf = min(left - set(code[at:]))
            left.remove(leaf)
            other = code[at] if at < len(code) else min(left)
            link = column[min(leaf, other), max(leaf, other)]
            built[tree, link], on_path[tree, :, link] = (
                True,
                behind[leaf, first] != behind[leaf, second],
            )
            behind[other] |= behind[leaf]
    return pairs, built, on_path


class Listing:
    def __init__(self, problem):
        self.problem = problem
        self.pairs, self.built, on_path = all_trees(problem.size)
        ends = tuple(np.array(self.pairs).T)
        exists = np.isfinite(problem.candidates.length_km[ends])
        self.possible = ~self.built[:, ~exists].any(axis=1)
        self.cost = self.built @ np.where(exists, problem.candidates.cost_usd[ends], 0)
        km, hops = (
            on_path @ np.where(exists, problem.candidates.length_km[ends], 0),
            on_path.sum(axis=2),
        )
        allowed = problem.candidates.length_km.copy()
        for a, b in problem.forbid:
            allowed[a, b] = allowed[b, a] = np.inf
        shortest = floyd_warshall(csgraph_from_dense(allowed, null_value=np.inf))[ends]
        self.figures = {
            "max_km": km,
            "max_hops": hops,
            "max_ms": km * 0.0098 + (hops - 1) * problem.hop_delay_ms,
            "max_stretch": km / shortest,
        }

    def column(self, a, b):
        return self.pairs.index((min(a, b), max(a, b)))

    def figure(self, limit, key):
        covered = [{limit.a, limit.b} - {None} <= set(pair) for pair in self.pairs]
        return self.figures[key][:, covered].max(axis=1)

    def meeting(self, rules=None):
        """Return which trees meet some of the problem's rules, or all."""
        problem, meets = self.problem, self.possible.copy()
        for kind, number, key in problem.rules if rules is None else rules:
            entry = getattr(problem, kind)[number]
            if kind != "limits":
                meets &= self.built[:, self.column(*entry)] == (kind == "require")
            for name in [key] if key else entry.bounds if kind == "limits" else ():
                meets &= self.figure(entry, name) <= entry.bounds[name] + SLACK
        return meets

    def optimum(self, rules=None):
        return self.cost[self.meeting(rules)].min(initial=np.inf)

    def number(self, edges):
        return np.flatnonzero(
            self.built[:, [self.column(*edge) for edge in edges]].all(axis=1)
        ).item()


def random_problem(seed, most=7):
    """Return a table with gaps, no triangle inequality, costs of its own, ties, and every kind of rule."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, most + 1))

    def symmetric(values):
        return np.triu(values, 1) + np.triu(values, 1).T

    length = symmetric(
        random.integers(1, 10, (size, size)) * 100.0
        if seed % 3 == 0
        else random.uniform(100, 900, (size, size)).round(2)
    )
    cost = length * 24_000 if seed % 2 else symmetric(random.integers(0, 30, (size, size)) * 1e6)
    gaps = symmetric(random.random((size, size)) < random.choice([0, 0.15, 0.35])) > 0
    length[gaps] = cost[gaps] = np.inf
    draws = {
        "max_km": lambda: float(random.integers(5, 18) * 100),
        "max_hops": lambda: int(random.integers(1, 5)),
        "max_ms": lambda: round(random.uniform(5, 20), 2),
        "max_stretch": lambda: round(random.uniform(1, 2.6), 2),
    }
    limits = []
    for _ in range(random.integers(1, 5)):
        a, b = map(int, random.choice(size, 2, replace=False))
        ends = [(a, b), (a, None), (None, None)][random.choice(3, p=[0.75, 0.15, 0.1])]
        keys = map(str, random.choice(list(draws), random.integers(1, 3), replace=False))
        limits.append(PathLimit(*ends, {key: draws[key]() for key in keys}))
    pairs = [
        tuple(map(int, pair))
        for pair in random.permutation(list(itertools.combinations(range(size), 2)))
    ]
    required, forbidden = random.choice([0, 0, 0, 1, 3]), random.choice([0, 0, 1, 2])
    rules = tuple(pairs[:required]), tuple(pairs[required : required + forbidden])
    return Problem(
        CandidateLinks(length, cost), tuple(limits), *rules, float(random.choice([0, 0.7]))
    )


def plane(size, seed):
    points = np.random.default_rng(seed).uniform(0, 1000, (size, 2))
    length = np.linalg.norm(points[:, None] - points, axis=2)
    return CandidateLinks(length, length * 24_000)
