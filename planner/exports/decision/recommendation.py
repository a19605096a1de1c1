"""The recommendation: what to build, what it costs, and what that figure rests on."""

import datetime
from typing import NamedTuple

import numpy as np

from planner import units
from planner.earth.sphere import geodesic_km
from planner.limit_kinds import LIMIT_KINDS
from planner.results import basis, price, risks, sentences, verdict
from planner.routing.route import CROSSING
from planner.scenario.model import Scenario
from planner.scenario.new_study import LIKE_BUILT_CABLES, assumption_set
from planner.study.briefing import Briefing
from planner.study.design import Design
from planner.study.results import Results
from planner.study.what_if.paths import delays
from planner.units import count, exact, km, usd

UNIT_MEANING = "a joint on the seabed where three cables meet"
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
    design = results.recommended
    if design is None or not design.cables:
        conflict = results.best.conflict if results.best else None
        ways_out = verdict.conflict_lines(scenario, conflict, briefing.eased)
        return Recommendation(*verdict.verdict(results), ways_out=tuple(ways_out))

    return Recommendation(
        headline=_headline(scenario, design),
        detail=_why(results, design),
        price_range=price.price_range(scenario, design.cost_usd),
        facts=_facts(design),
        basis=_basis(scenario),
    )


def _headline(scenario: Scenario, design: Design) -> str:
    """It gives advice only if the user puts the design forward."""
    landings = count(len(design.landing_names), "landing")
    recommends = scenario.report.recommends
    if not (bought := verdict.bought(design)):
        lead = "Build nothing: the" if recommends else "The"
        return f"{lead} existing cables already join the {landings}."
    if design.units:
        bought.append(count(len(design.units), "branching unit"))
    lead = f"Join the {landings}" if recommends else f"The {landings} can be joined"
    cost = price.about(scenario, design.cost_usd).removeprefix("about ")
    return f"{lead} with {units.listing(bought)}, for about {cost}."


def _why(results: Results, design: Design) -> str:
    said = [f"{sentences.proof(design)}."]
    if results.plan.scenario.limits or design.units:
        said.insert(0, verdict.in_brief(results))
    if design.units and results.without_units and results.without_units.found:
        said.insert(1, f"Without them, the cost is {usd(results.without_units.cost_usd)}.")
    said.append(risks.laid_apart(results.plan.scenario, design))
    said.append(verdict.chosen_sites(results))
    if results.own:
        said.append(sentences.rival(results.own, design))
    if results.searching_units:
        said.append("The search for branching units had not ended.")
    elif results.with_units and results.with_units.found and not design.units:
        searched = units.duration(results.with_units.seconds)
        said.append(f"The search found no branching unit that pays, in {searched}.")
    return " ".join(filter(None, said))


def _facts(design: Design) -> tuple[tuple[str, str], ...]:
    _, slowest_ms = delays(design)
    return (
        ("New cable" if design.problem.existing else "Cable", km(design.length_km)),
        ("Limits met", _limits_met(design)),
        ("Slowest round trip", units.ms(slowest_ms)),
    )


def _limits_met(design: Design) -> str:
    if not design.checks:
        return "None set"
    return f"{sum(check.met for check in design.checks):,} of {len(design.checks):,}"


def _basis(scenario: Scenario) -> tuple[tuple[str, str], ...]:
    limits = [sentences.limit(limit) for limit in scenario.limits]
    said = (
        ("Limits", f"{units.listing(limits, _MAX_LIMITS_NAMED) or 'None'}."),
        *((label, f"{text}.") for label, text in basis.already_there(scenario).items()),
        ("Assumed", f"{basis.price_basis(scenario)}."),
        ("Range", _range_basis(scenario)),
        ("Not priced", f"{basis.not_priced(scenario).capitalize()}."),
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
    if results.recommended and basis.OVERLAND in said:
        used = _crossings_used(results.plan.scenario, results.recommended)
        said[basis.OVERLAND] = units.listing(used, basis.MAX_LISTED) or "None used"
    return said


def _crossings_used(scenario: Scenario, design: Design) -> list[str]:
    ends = np.array([[(end.lon, end.lat) for end in (c.a, c.b)] for c in scenario.crossings])
    used = {}
    for cable in design.new_cables:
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
    if scenario.allows_loops:
        meanings["Cut"] = "The loss of one cable, new or existing, or of all in one hazard zone."
    if scenario.on_seabed:
        meanings["Weak spot"] = "Where one event takes several cables, and splits the network."
    if any(landing.gateway for landing in scenario.landings):
        meanings["Gateway"] = (
            "A landing that is joined to the other gateways through the rest of the world. "
            "That way is assumed never to be cut, and its length is not known."
        )
    used = {key for limit in scenario.limits for key in limit.bounds}
    for key, kind in LIMIT_KINDS.items():
        if key in used or kind.figure in ("hops", "delay_ms"):
            meanings[kind.label] = kind.definition
    if scenario.branching_units:
        meanings["Branching unit"] = f"{UNIT_MEANING.capitalize()}. It is no hop."
    if scenario.allowance_percent:
        meanings["Allowance"] = "Cable beyond the computed route, for slack and small detours."
    meanings["Proven"] = (
        f"No cheaper {results.plan.engine.noun} exists on these routes and assumed prices. "
        "It does not prove the prices."
    )
    if scenario.allows_loops and not scenario.on_seabed:
        meanings["Proven"] += f" {verdict.ONE_CABLE_A_PAIR}"
    meanings["The paper"] = (
        "Wang, Wang, Moran and Zukerman, “Optimal Tree Topology for a Submarine Cable Network With "
        "Constrained Internodal Latency”, which set the problem that Landfall solves."
    )
    return meanings
