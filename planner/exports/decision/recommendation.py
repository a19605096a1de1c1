"""The recommendation: what to build, what it costs, and what that figure rests on."""

import datetime
from typing import NamedTuple

import numpy as np

from planner import units
from planner.earth.sphere import geodesic_km
from planner.limit_kinds import LIMIT_KINDS
from planner.results import basis, price, sentences, verdict
from planner.routing.route import CROSSING
from planner.scenario.model import Scenario
from planner.scenario.new_study import LIKE_BUILT_CABLES, assumption_set
from planner.study.briefing import Briefing
from planner.study.design import Design
from planner.study.results import Results
from planner.study.what_if.paths import delays
from planner.units import count, exact, km, usd

UNIT_MEANING = "a joint on the seabed where three cables meet"
_CROSSINGS = "Overland crossings"
_MAX_LIMITS_NAMED = 3


class Recommendation(NamedTuple):
    """With no design to recommend, it says why, and only `ways_out` may have more."""

    headline: str
    detail: str
    price_range: str = ""
    facts: tuple[tuple[str, str], ...] = ()  # each a label and its figure
    basis: tuple[tuple[str, str], ...] = ()  # each a label and its sentence
    ways_out: tuple[str, ...] = ()


def today() -> str:
    date = datetime.date.today()
    return f"{date.day} {date:%B %Y}"


def recommendation(briefing: Briefing) -> Recommendation:
    results = briefing.results
    scenario = results.plan.scenario
    tree = results.recommended
    if tree is None or not tree.cables:
        conflict = results.best.conflict if results.best else None
        ways_out = verdict.conflict_lines(scenario, conflict, briefing.eased)
        return Recommendation(*verdict.verdict(results), ways_out=tuple(ways_out))

    built = f"{km(tree.length_km)} of cable"
    if tree.units:
        built += f" and {count(len(tree.units), 'branching unit')}"
    landings = count(len(scenario.landings), "landing")
    return Recommendation(
        headline=f"Join the {landings} with {built}, for about {usd(tree.cost_usd)}.",
        detail=_why(results, tree),
        price_range=price.price_range(scenario, tree.cost_usd),
        facts=_facts(tree),
        basis=_basis(scenario),
    )


def _why(results: Results, tree: Design) -> str:
    said = [f"{sentences.proof(tree)}."]
    if results.plan.scenario.limits or tree.units:
        said.insert(0, verdict.verdict(results).headline)
    if tree.units and results.without_units and results.without_units.found:
        said.insert(1, f"Without them, the cost is {usd(results.without_units.cost_usd)}.")
    if results.searching_units:
        said.append("The search for branching units had not ended.")
    elif results.with_units and results.with_units.found and not tree.units:
        searched = units.duration(results.with_units.seconds)
        said.append(f"The search found no branching unit that pays, in {searched}.")
    return " ".join(said)


def _facts(tree: Design) -> tuple[tuple[str, str], ...]:
    _, slowest_ms = delays(tree)
    return (
        ("Cable", km(tree.length_km)),
        ("Limits met", _limits_met(tree)),
        ("Slowest round trip", units.ms(slowest_ms)),
    )


def _limits_met(tree: Design) -> str:
    if not tree.checks:
        return "None set"
    return f"{sum(check.met for check in tree.checks):,} of {len(tree.checks):,}"


def _basis(scenario: Scenario) -> tuple[tuple[str, str], ...]:
    limits = [sentences.limit(limit) for limit in scenario.limits]
    said = (
        ("Limits", f"{units.listing(limits, _MAX_LIMITS_NAMED) or 'None'}."),
        ("Assumed", f"{basis.price_basis(scenario)}."),
        ("Range", _range_basis(scenario)),
        ("Not priced", f"{basis.NOT_PRICED.capitalize()}."),
    )
    if ignored := basis.ignored_by_routes(scenario):
        return (*said, ("Routes", ignored))
    return said


def _range_basis(scenario: Scenario) -> str:
    low, high = price.range_multiples(scenario)
    if low == high:
        return "None is assumed. A built system may cost well over or under this estimate."
    multiples = f"{exact(low)} to {exact(high)} times the estimate"
    if assumption_set(scenario) == LIKE_BUILT_CABLES:
        return f"{multiples}, which held for four in five of the published projects compared."
    return f"{multiples}. This is an assumption."


def assumptions(results: Results) -> dict[str, str]:
    """Return the study's assumptions. Of its crossings, only those that the design takes."""
    said = basis.assumptions(results.plan)
    if results.recommended and _CROSSINGS in said:
        used = _crossings_used(results.plan.scenario, results.recommended)
        said[_CROSSINGS] = units.listing(used, basis.MAX_LISTED) or "None used"
    return said


def _crossings_used(scenario: Scenario, design: Design) -> list[str]:
    ends = np.array([[(end.lon, end.lat) for end in (c.a, c.b)] for c in scenario.crossings])
    used = {}
    for cable in design.cables:
        for arc, kind in enumerate(cable.route.kinds):
            if kind != CROSSING:
                continue
            # An arc belongs to the crossing that it makes the least detour from.
            start, end = np.array(cable.route.bends[arc : arc + 2])
            via_km = geodesic_km(ends, start) + geodesic_km(ends, end)
            detour_km = via_km.sum(axis=1) - 2 * geodesic_km(ends[:, 0], ends[:, 1])
            used[scenario.crossings[int(detour_km.argmin())].name] = True
    return list(used)


def terms(results: Results) -> dict[str, str]:
    """Return the meaning of each term of art that this study's report uses."""
    scenario = results.plan.scenario
    meanings = {
        "Landing": "A place where the cable comes ashore.",
        "Tree": "A network with one path between any two landings, and so no spare path.",
        "Limit": "The most that the path between two landings may measure.",
    }
    used = {key for limit in scenario.limits for key in limit.bounds}
    for key, kind in LIMIT_KINDS.items():
        if key in used or kind.figure in ("hops", "delay_ms"):
            meanings[kind.label] = kind.definition
    if scenario.branching_units:
        meanings["Branching unit"] = f"{UNIT_MEANING.capitalize()}. It is no hop."
    if scenario.allowance_percent:
        meanings["Allowance"] = "Cable beyond the computed route, for slack and small detours."
    meanings["Proven"] = (
        "No cheaper tree exists on these routes and assumed prices. It does not prove the prices."
    )
    meanings["The paper"] = (
        "Wang, Wang, Moran and Zukerman, “Optimal Tree Topology for a Submarine Cable Network With "
        "Constrained Internodal Latency”, which set the problem that Landfall solves."
    )
    return meanings
