"""Seeded problems: tables with gaps, ties, costs of their own and no triangle inequality."""

import itertools
from dataclasses import replace

import numpy as np

from planner.limit_kinds import LIMIT_KINDS
from planner.network.problem import CandidateLinks, PathLimit, Problem
from tests.trees.listing import Listing

# Whom the limits of a problem cover.
SHAPES = {
    "pairs": ("pair", "pair", "pair"),
    "hub": ("hub",),
    "two hubs": ("hub", "hub"),
    "every pair": ("every",),
    "mixed": ("every", "hub", "pair"),
}


def _symmetric(values):
    return np.triu(values, 1) + np.triu(values, 1).T


def _table(random, size):
    shape = (size, size)
    if random.random() < 0.3:
        length = _symmetric(random.integers(1, 10, shape) * 100.0)
    else:
        length = _symmetric(random.uniform(100, 900, shape).round(2))
    costs = [
        length * 24_000,
        _symmetric(random.integers(0, 30, shape) * 1e6),
        _symmetric(10 ** random.uniform(-3, 13, shape)),
        # Small costs, with some links priced out.
        _symmetric(np.where(random.random(shape) < 0.2, 1e13, random.uniform(1e-3, 1e-2, shape))),
    ]
    cost = costs[random.integers(len(costs))]
    gaps = _symmetric(random.random(shape) < random.choice([0, 0, 0.15, 0.3])) > 0
    length[gaps] = cost[gaps] = np.inf
    return CandidateLinks(length, cost)


def _without_limits(random, size):
    pairs = random.permutation(list(itertools.combinations(range(size), 2))).tolist()
    pairs = [tuple(pair) for pair in pairs]
    required = random.choice([0, 0, 1, 2])
    forbidden = random.choice([0, 0, 1, 2])
    return Problem(
        _table(random, size),
        require=tuple(pairs[:required]),
        forbid=tuple(pairs[required : required + forbidden]),
        hop_delay_ms=float(random.choice([0, 0.7, 4])),
    )


def _ends(random, size, whom):
    a, b = random.choice(size, 2, replace=False).tolist()
    return {"pair": (a, b), "hub": (a, None), "every": (None, None)}[whom]


def binding_problem(seed, size=6, shape=None, key=None):
    """Return a problem that has a tree, and whose limits raise its cost; and its listing.

    Each bound is some tree's own figure, so that paths lie right on it, and the cheapest tree so
    far breaks it.
    """
    random = np.random.default_rng(seed)
    shape = shape or list(SHAPES)[seed % len(SHAPES)]
    while True:
        problem = _without_limits(random, size)
        listing = Listing(problem)
        meets = listing.meeting()
        if not meets.any():
            continue
        free_cost = listing.optimum()
        for whom in SHAPES[shape]:
            limit = PathLimit(*_ends(random, size, whom), {})
            kind = key or str(random.choice(list(LIMIT_KINDS)))
            figure = listing.figure(limit, kind)
            cheapest = np.where(meets, listing.cost, np.inf).argmin()
            tighter = figure[meets & (figure < figure[cheapest] - 1e-3)]
            if len(tighter):
                bound = random.choice(tighter).item()
                problem = problem.adding(limit._replace(bounds={kind: bound}))
                meets &= figure <= bound + 1e-9
        listing.problem = problem
        if listing.optimum() > free_cost * (1 + 1e-6):
            return problem, listing


def impossible_problem(seed, size=6):
    """Return a problem with a bound just under the least that can be met, and its listing."""
    problem, listing = binding_problem(seed, size)
    rule = problem.split_all(problem.rules)[0]
    first, *rest = problem.limits
    others = listing.meeting(problem.rules[1:])
    least = listing.figure(first, rule.key)[others].min()
    too_tight = least - 1 if LIMIT_KINDS[rule.key].whole else least * (1 - 1e-4)
    first = first._replace(bounds={rule.key: max(too_tight, 0.5)})
    listing.problem = replace(problem, limits=(first, *rest))
    return listing.problem, listing


def random_problem(seed, most=7):
    """Return a problem with limits drawn blindly. It often has no tree, or several conflicts."""
    random = np.random.default_rng(seed)
    size = int(random.integers(3, most + 1))
    draws = {
        "max_km": lambda: float(random.integers(5, 18) * 100),
        "max_hops": lambda: int(random.integers(1, 5)),
        "max_ms": lambda: round(random.uniform(5, 20), 2),
        "max_stretch": lambda: round(random.uniform(1, 2.6), 2),
    }
    problem = _without_limits(random, size)
    for _ in range(random.integers(1, 5)):
        whom = random.choice(["pair", "hub", "every"], p=[0.75, 0.15, 0.1])
        keys = random.choice(list(draws), random.integers(1, 3), replace=False).tolist()
        bounds = {key: draws[key]() for key in keys}
        problem = problem.adding(PathLimit(*_ends(random, size, whom), bounds))
    return problem


def plane(size, seed):
    """Return the straight links between random points in a square."""
    points = np.random.default_rng(seed).uniform(0, 1000, (size, 2))
    length = np.linalg.norm(points[:, None] - points, axis=2)
    return CandidateLinks(length, length * 24_000)


def table(size, links):
    """Return candidate links from {(a, b): (km, cost)}."""
    length = np.full((size, size), np.inf)
    cost = length.copy()
    for (a, b), (km, usd) in links.items():
        length[a, b] = length[b, a] = km
        cost[a, b] = cost[b, a] = usd
    return CandidateLinks(length, cost)
