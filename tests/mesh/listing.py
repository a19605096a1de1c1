"""Small seeded problems, and their answers by listing every path of every network."""

import itertools
import math
import random

from planner.mesh.problem import MeshProblem, OfferedCable, Presence
from planner.network.problem import Hazard, PathLimit


def small_problem(seed):
    """Up to 6 landings and 11 cables, with every feature now and then."""
    chance = random.Random(seed)
    count = chance.randint(2, 6)
    points = [(chance.randint(0, 9) * 100, chance.randint(0, 9) * 100) for _ in range(count)]
    pairs = list(itertools.combinations(range(count), 2))
    pairs = chance.sample(pairs, min(len(pairs), 9)) + chance.choices(pairs, k=2)
    cables = []
    for a, b in pairs:
        km = round(math.dist(points[a], points[b]) * chance.choice([1, 1, 1.3]))
        presence = chance.choices(list(Presence), [12, 1, 1])[0]
        cost = 0 if presence == Presence.ALWAYS else km * chance.choice([0, 1, 1, 1, 1, 1.5, 2, 3])
        cables.append(OfferedCable(a, b, km, cost, presence))
    choices = {
        "max_km": [700, 1000, 1400, 2000],
        "max_hops": [1, 2, 2, 3, 3, 9],
        "max_ms": [9, 14, 20],
        "max_stretch": [1, 1.3, 2, 4],
    }
    limits = []
    for _ in range(chance.randint(0, 3)):
        a, b = chance.sample(range(count), 2)
        ends = chance.choice([(a, b), (a, b), (a, None), (None, None)])
        keys = chance.sample(list(choices), chance.choice([0, 1, 1, 2]))
        bounds = {key: chance.choice(choices[key]) for key in keys}
        limits.append(PathLimit(*ends, bounds, after_cut=not keys or chance.random() < 0.4))
    optional = [n for n, cable in enumerate(cables) if cable.presence == Presence.OPTIONAL]
    hazard = Hazard(
        tuple(chance.sample(range(len(cables)), 2)),
        tuple(chance.sample(range(count), chance.randint(0, 2))),
    )
    return MeshProblem(
        count,
        tuple(cables),
        tuple(limits),
        gateways=tuple(chance.sample(range(count), min(count, chance.choice([0, 0, 2, 3])))),
        hop_delay_ms=chance.choice([0, 2]),
        forbid=tuple((n,) for n in optional if chance.random() < 0.08),
        hazards=(hazard,) if chance.random() < 0.3 else (),
    )


def all_paths(problem, cables, a, b, outside):
    """Every path with no landing twice, as its cables, its length and its hops."""
    steps = [(*problem.cables[n][:3], {n}) for n in cables]
    if outside:
        steps += [(*pair, 0, set()) for pair in itertools.combinations(problem.gateways, 2)]

    def onward(path, used, km):
        if path[-1] == b:
            yield used, km, len(path) - 1
            return
        for one, other, step_km, cable in steps:
            for here, there in ((one, other), (other, one)):
                if here == path[-1] and there not in path:
                    yield from onward([*path, there], used | cable, km + step_km)

    return list(onward([a], set(), 0))


class Listing:
    def __init__(self, problem):
        self.problem = problem
        banned = {n for ban in problem.forbid for n in ban}
        self.allowed = [n for n in range(len(problem.cables)) if n not in banned]
        self.fixed = {n for n in self.allowed if problem.cables[n].presence != Presence.OPTIONAL}
        self.joined = self.needs_of(PathLimit(0, None, {}))
        self.needs = [self.needs_of(limit) for limit in problem.limits]

    def needs_of(self, limit):
        """For each pair and cut, the paths of which a design must hold one."""
        problem = self.problem
        needs = []
        for a, b in itertools.combinations(range(problem.landing_count), 2):
            if not {limit.a, limit.b} <= {a, b, None}:
                continue
            paths = all_paths(problem, self.allowed, a, b, outside=not limit.bounds)
            shortest = min((km for _, km, _ in paths), default=0)
            if problem.base_km is not None:
                shortest = problem.base_km[a, b]
            fitting = [used for used, *path in paths if self.fits(limit, *path, shortest)]
            cuts = [set()]
            if limit.after_cut:
                cuts += [{n} for n in self.allowed]
                cuts += [set(h.cables) for h in problem.hazards if not {a, b} & set(h.excused)]
            needs += [[used for used in fitting if not used & cut] for cut in cuts]
        return needs

    def fits(self, limit, km, hops, shortest):
        most = dict.fromkeys(["max_km", "max_hops", "max_ms"], math.inf) | limit.bounds
        return (
            km <= most["max_km"]
            and hops <= most["max_hops"]
            and 0.0098 * km + self.problem.hop_delay_ms * (hops - 1) <= most["max_ms"] + 1e-9
            and ("max_stretch" not in most or km <= most["max_stretch"] * shortest + 1e-9)
        )

    @staticmethod
    def meets(needs, chosen):
        return all(any(used <= chosen for used in paths) for paths in needs)

    def is_design(self, chosen):
        return all(self.meets(needs, set(chosen)) for needs in [self.joined, *self.needs])

    def cheapest(self):
        """The least cost of any design, or inf."""
        cables = self.problem.cables
        optional = [n for n in self.allowed if n not in self.fixed]
        sizes = range(len(optional) + 1)
        networks = [
            self.fixed | set(some) for k in sizes for some in itertools.combinations(optional, k)
        ]
        priced = sorted((sum(cables[n].cost_usd for n in each), sorted(each)) for each in networks)
        return next((cost for cost, each in priced if self.is_design(each)), math.inf)
