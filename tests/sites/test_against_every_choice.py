"""The search over sites, against trying every choice in a listing of every network."""

import itertools
import math
import random

import pytest

import planner
from planner.network.solution import Status
from planner.scenario import edits
from planner.scenario.model import checked
from planner.study.blocking import BlockingDesigner
from planner.study.plan import Plan

BOUNDS = {
    "max_km": [700, 1000, 1400],
    "max_hops": [1, 2],
    "max_ms": [9, 14],
    "max_stretch": [1.1, 1.4, 2.5],
}
PLACES = "ABCD"


def small_study(seed, loops, site_counts=(1, 2, 3)):
    chance = random.Random(seed)
    landings, point = [], {}
    for place in PLACES:
        x, y = chance.randint(0, 700), chance.randint(0, 700)
        for number in range(chance.choice(site_counts)):
            name = f"{place}{number}"
            point[name] = x + chance.randint(-150, 150), y + chance.randint(-150, 150)
            own = {
                "cost_usd": chance.choice([0, 40, 200]),
                "backhaul_km": chance.choice([0, 0, 90]),
            }
            gateway = loops and chance.random() < 0.15
            landings.append({"name": name, "site_for": place, "gateway": gateway, **own})
    chance.shuffle(landings)
    pairs = [(a, b) for a, b in itertools.combinations(point, 2) if a[0] != b[0]]
    links = [
        {"a": a, "b": b, "length_km": round(math.dist(point[a], point[b])) + 1}
        for a, b in pairs
        if chance.random() < 0.9
    ]
    limits = []
    for _ in range(chance.randint(0, 2)):
        a, b = chance.sample(PLACES, 2)
        key = chance.choice(list(BOUNDS))
        limit = chance.choice([{"a": a, "b": b}, {"a": a}, {}]) | {key: chance.choice(BOUNDS[key])}
        limits.append(limit | {"after_cut": loops and chance.random() < 0.2})
    if loops and chance.random() < 0.5:
        limits.append({"after_cut": True})
    ruled = [{"a": link["a"], "b": link["b"]} for link in chance.sample(links, 3)]
    existing = [ruled[2] | {"length_km": 300, "cost_usd": chance.choice([None, 100])}]
    return {
        "routing": "table",
        "cost_per_km_usd": 1,
        "hop_delay_ms": chance.choice([0, 2]),
        "loops": loops,
        "landings": landings,
        "links": links,
        "limits": limits,
        "require": ruled[:1] * (chance.random() < 0.2),
        "forbid": ruled[1:2] * (chance.random() < 0.3),
        "existing": existing * (loops and chance.random() < 0.3),
    }


def ways(cables, a, b, seen=()):
    """Yield the length and the hops of every path."""
    if a == b:
        yield 0, 0
        return
    for ends, length_km, _ in cables:
        if a in ends and (onward := min(ends - {a})) not in seen:
            for km, hops in ways(cables, onward, b, (*seen, a)):
                yield km + length_km, hops + 1


def meets(study, chosen, cables, offered):
    names = [site["name"] for site in chosen.values()]
    gateways = [site["name"] for site in chosen.values() if site["gateway"]]
    outside = [({a, b}, 0, 0) for a, b in itertools.pairwise(gateways)]
    if not all(any(ways(cables + outside, names[0], name)) for name in names[1:]):
        return False
    for limit in study["limits"]:
        bounds = {key: limit[key] for key in BOUNDS if key in limit}
        cuts = [cables[:at] + cables[at + 1 :] for at in range(len(cables))]
        starts, ends = ([limit[end]] if end in limit else PLACES for end in "ab")
        for a, b in ((chosen[a], chosen[b]) for a in starts for b in ends if a != b):
            extra_km = a["backhaul_km"] + b["backhaul_km"]
            every_km = [km for km, _ in ways(offered, a["name"], b["name"])]
            least_km = min(every_km, default=math.inf)

            def fits(km, hops, extra_km=extra_km, least_km=least_km, bounds=bounds):
                km += extra_km
                delay_ms = 0.0098 * km + study["hop_delay_ms"] * (hops - 1)
                figures = dict(zip(BOUNDS, [km, hops, delay_ms, km / (least_km + extra_km)]))
                return all(figures[key] <= bound + 1e-9 for key, bound in bounds.items())

            for left in [cables, *cuts] if limit["after_cut"] else [cables]:
                usable = left if bounds else left + outside
                if not any(fits(*way) for way in ways(usable, a["name"], b["name"])):
                    return False
    return True


def cheapest_usd(study):
    """Try every choice of sites, and under each every set of cables."""
    by_place = [[each for each in study["landings"] if each["site_for"] == at] for at in PLACES]
    required, banned = ([{x["a"], x["b"]} for x in study[key]] for key in ("require", "forbid"))
    best = math.inf
    for sites in itertools.product(*by_place):
        names = {site["name"] for site in sites}
        new = [({x["a"], x["b"]}, x["length_km"], x["length_km"]) for x in study["links"]]
        new = [cable for cable in new if cable[0] <= names and cable[0] not in banned]
        old = [({x["a"], x["b"]}, x["length_km"], x["cost_usd"] or 0) for x in study["existing"]]
        offered = new + [cable for cable in old if cable[0] <= names]
        for size in range(len(offered) + 1) if study["loops"] else [len(PLACES) - 1]:
            for built in itertools.combinations(range(len(offered)), size):
                cables = [offered[at] for at in built]
                usd = sum(each["cost_usd"] for each in sites) + sum(each[2] for each in cables)
                built_new = [offered[at][0] for at in built if at < len(new)]
                is_allowed = usd < best and all(ends in built_new for ends in required)
                if is_allowed and meets(study, dict(zip(PLACES, sites)), cables, offered):
                    best = usd
    return best


@pytest.mark.parametrize("method", ["ilp", "mesh"])
@pytest.mark.parametrize(
    ("seed", "site_counts"),
    [(seed, (1, 2, 3)) for seed in range(40)] + [(seed, (2, 4, 5)) for seed in range(10)],
)
def test_the_choice_is_the_best_of_all(seed, site_counts, method):
    study = small_study(seed, method == "mesh", site_counts)
    expected_usd = cheapest_usd(study)
    design = planner.solve(study, methods=[method])["designs"][method]
    if expected_usd == math.inf:
        assert design["status"] == "infeasible"
        return
    assert (design["status"], design["cost_usd"]) == ("optimal", pytest.approx(expected_usd))
    assert {site[0]: site for site in design["sites"].values()} == design["sites"]
    assert {link[end] for link in design["links"] for end in "ab"} <= {*design["sites"].values()}


@pytest.mark.parametrize("seed", range(8))
def test_a_heuristic_answers_with_its_own_best_choice(seed):
    scenario = checked(small_study(seed, loops=False) | {"require": []})
    with BlockingDesigner() as designer:
        found = designer.finish(designer.design, Plan(scenario), "prim")
        each = []
        for sites in itertools.product(*scenario.places.values()):
            plain = edits.with_landings(scenario, [scenario.landings[at] for at in sites])
            each.append(designer.finish(designer.design, Plan(plain), "prim"))
    costs_usd = [design.cost_usd for design in each if design.found]
    assert (found.cost_usd if found.found else None) == pytest.approx(min(costs_usd, default=None))


def test_a_conflict_holds_for_every_choice_and_its_remedy_is_the_least():
    explained = 0
    for seed in range(12):
        study = small_study(seed, loops=False) | {"limits": [{"a": "A", "max_km": 150}]}
        study["limits"][0]["after_cut"] = False
        design = planner.solve(study, methods=["ilp"])["designs"]["ilp"]
        if design["status"] == Status.INFEASIBLE and "ease_to" in design["conflict"][0]:
            least_km = design["conflict"][0]["ease_to"]["max_km"]
            for km, is_enough in ((least_km, True), (least_km - 1, False)):
                study["limits"][0]["max_km"] = km
                assert (cheapest_usd(study) < math.inf) == is_enough
            explained += 1
    assert explained > 5
