"""Small seeded studies with every key for loops, and their answers by listing every network."""

import itertools
import math
import random

from planner.mesh.problem import MeshProblem, OfferedCable, Presence
from planner.network.problem import PathLimit
from planner.scenario.model import checked
from tests.mesh.listing import Listing

NAMES = "ABCDE"
BOUNDS = {
    "max_km": [700, 1000, 1400, 2000],
    "max_hops": [1, 2, 2, 3],
    "max_ms": [9, 14, 20],
    "max_stretch": [1, 1.3, 2, 4],
}


def table(links, **keys):
    """Return a study at $1 a km, from lengths by pair, as {"AB": 100}."""
    names = sorted({name for pair in links for name in pair})
    gateways = keys.pop("gateways", "")
    return checked(
        {
            "routing": "table",
            "cost_per_km_usd": 1,
            "landings": [{"name": name, "gateway": name in gateways} for name in names],
            "links": [{"a": a, "b": b, "length_km": km} for (a, b), km in links.items()],
            **keys,
        }
    )


def small_study(seed):
    chance = random.Random(seed)
    names = NAMES[: chance.randint(3, 5)]
    point = {name: (chance.randint(0, 900), chance.randint(0, 900)) for name in names}
    pairs = list(itertools.combinations(names, 2))
    km = {(a, b): round(math.dist(point[a], point[b])) + 1 for a, b in pairs}
    listed = chance.sample(pairs, min(len(pairs), 8))
    existing = []
    for a, b in chance.choices(pairs, k=chance.randint(0, 3)):
        cable = {"a": b, "b": a, "cost_usd": chance.choice([None, None, 0, 150, 600])}
        if (a, b) not in listed or chance.random() < 0.7:
            cable["length_km"] = round(km[a, b] * chance.choice([0.9, 1, 1.5]))
        existing.append(cable)
    limits = []
    for _ in range(chance.randint(0, 3)):
        a, b = chance.sample(names, 2)
        ends = chance.choice([{"a": a, "b": b}, {"a": a, "b": b}, {"a": a}, {}])
        keys = chance.sample(list(BOUNDS), chance.choice([0, 1, 1, 1, 2]))
        bounds = {key: chance.choice(BOUNDS[key]) for key in keys}
        limits.append(ends | bounds | {"after_cut": not keys or chance.random() < 0.3})
    ruled = [{"a": a, "b": b} for a, b in chance.sample(listed, 3)]
    required = chance.choice([0, 0, 0, 1, 2])
    return table(
        {pair: km[pair] for pair in listed},
        gateways=chance.sample(names, chance.choice([0, 0, 2, 3])),
        loops=True,
        existing=existing,
        limits=limits,
        require=ruled[:required],
        forbid=ruled[required:][: chance.choice([0, 0, 1])],
        hop_delay_ms=chance.choice([0, 2]),
        fixed_cost_usd=chance.choice([0, 500]),
    )


class StudyListing(Listing):
    """Reads a study for itself. Its cables are the table's links, and then the existing ones."""

    def __init__(self, scenario):
        self.scenario = scenario
        number = {name: at for at, name in enumerate(scenario.names)}
        listed_km = {link.ends: link.length_km for link in scenario.links}
        required = {pair.ends for pair in scenario.require}
        forbidden = {pair.ends for pair in scenario.forbid}
        cables = []
        for link in scenario.links:
            presence = Presence.REQUIRED if link.ends in required else Presence.OPTIONAL
            cables.append(
                OfferedCable(
                    number[link.a], number[link.b], link.length_km, link.length_km, presence
                )
            )
        for each in scenario.existing:
            presence = Presence.ALWAYS if each.cost_usd is None else Presence.OPTIONAL
            km = each.length_km or listed_km[each.ends]
            cables.append(
                OfferedCable(number[each.a], number[each.b], km, each.cost_usd or 0, presence)
            )
        limits = [
            PathLimit(number.get(limit.a), number.get(limit.b), limit.bounds, limit.after_cut)
            for limit in scenario.limits
        ]
        super().__init__(
            MeshProblem(
                len(number),
                tuple(cables),
                tuple(limits),
                tuple(at for at, each in enumerate(scenario.landings) if each.gateway),
                scenario.hop_delay_ms,
                tuple((at,) for at, link in enumerate(scenario.links) if link.ends in forbidden),
            )
        )

    def chosen(self, design):
        """Return the numbers of a design's cables."""
        links = [link.ends for link in self.scenario.links]
        new = {links.index({design.names[a], design.names[b]}) for a, b in design.edges}
        return new | {len(links) + number for number in design.solution.existing}

    def total(self, cost_usd):
        return cost_usd and cost_usd + self.scenario.fixed_cost_usd

    def trees(self):
        """Yield the trees that keep the required links. The way between gateways may be in one."""
        problem = self.problem
        count = problem.landing_count
        required = {n for n in self.allowed if problem.cables[n].presence == Presence.REQUIRED}
        for size in range(count - max(len(problem.gateways), 1), count):
            for some in map(set, itertools.combinations(self.allowed, size)):
                if required <= some and self.meets(self.joined, some) and self.is_forest(some):
                    yield some

    def is_forest(self, cables):
        group = list(range(self.problem.landing_count))
        for a, b, *_ in (self.problem.cables[n] for n in cables):
            if group[a] == group[b]:
                return False
            group = [group[a] if each == group[b] else each for each in group]
        return True


def cheapest_total(scenario):
    listing = StudyListing(scenario)
    return listing.total(listing.cheapest())


def is_possible(scenario):
    listing = StudyListing(scenario)
    return listing.is_design(listing.allowed)
