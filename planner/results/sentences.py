"""Results in plain sentences, the same on pages, in exports and at the command line. All of it is plain text."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner import units
from planner.scenario.model import Limit, Scenario
from planner.study.plan import Plan
from planner.trees.problem import TOLERANCE, Rule
from planner.trees.solution import Check, Conflict, Remedy, Status
from planner.trees.solution import Solution as Design
from planner.units import count, exact, km, listing, ms, signed, usd

METHODS = {
    "unconstrained": "Unconstrained",
    "ilp": "ILP",
    "prim": "Paper’s heuristic",
    "local-search": "Local search",
    "martin": "Paper’s ILP",
}
ROUTINGS = {
    "seabed": "Shortest on the seabed",
    "risk": "Cheapest, given depth and slope",
    "great-circle": "Great circle, land ignored",
    "table": "Your own table of links",
}
SHORTEST_WOULD_DO = (
    "These limits cannot be met on the cheapest routes, but they can on the shortest."
)
CREDITS = (
    "Depth: NOAA ETOPO1. Coast: NOAA GLOBE. Place names: GeoNames, CC BY 4.0. Method after Wang, Wang, Moran and "
    "Zukerman, doi:10.1109/JLT.2021.3057171. For early planning, not for navigation or a route survey."
)


class Verdict(NamedTuple):
    headline: str
    detail: str = ""


def bound(key: str, value: float) -> str:
    """
    >>> bound("max_hops", 1), bound("max_stretch", 1.25)
    ('1 hop', '1.25 × the shortest')
    """
    unit = {"max_km": "km", "max_ms": "ms", "max_stretch": "× the shortest"}
    return count(int(value), "hop") if key == "max_hops" else f"{exact(value)} {unit[key]}"


def scope(entry: Limit) -> str:
    return "Every pair" if entry.a is None else f"{entry.a} – {entry.b or 'everywhere'}"


def limit(entry: Limit, key: str = "") -> str:
    bounds = [bound(name, value) for name, value in entry.bounds.items() if key in ("", name)]
    return f"{scope(entry)} within {listing(bounds)}"


def rule(scenario: Scenario, which: Rule) -> str:
    entry = getattr(scenario, which.kind)[which.number]
    if which.kind == "limits":
        return limit(entry, which.key)
    return f"{entry.a} – {entry.b} {'required' if which.kind == 'require' else 'forbidden'}"


def path(length_km: float, hops: int, delay_ms: float | None = None) -> str:
    return f"{km(length_km)}, {count(hops, 'hop')}" + (
        "" if delay_ms is None else f", {ms(delay_ms)}"
    )


def standing(plan: Plan, entry: Limit, check: Check) -> str:
    """Return the path that a tree gives a limited pair."""
    figures = path(check.length_km, check.hops, check.delay_ms if entry.max_ms else None)
    figures += f", {check.stretch:.2f} ×" * bool(entry.max_stretch)
    return figures if entry.b else f"{figures} at worst ({plan.pair_name(check.a, check.b)})"


def link_tip(plan: Plan, a: int, b: int) -> str:
    length_km, cost_usd = plan.figures(a, b)
    delay_ms = units.round_trip_ms(length_km, 1, 0)
    return f"{plan.pair_name(a, b)}\n{km(length_km)} · {usd(cost_usd)} · {ms(delay_ms)} round trip"


def proof(design: Design) -> str:
    if design.status == Status.OPTIMAL:
        return "Proven cheapest" + " with the limits ignored" * (design.method == "unconstrained")
    if design.status == Status.FEASIBLE:
        above = (
            ""
            if design.gap is None
            else f": at most {units.percent_at_most(design.gap)} above the best possible"
        )
        return f"Not proven cheapest{above}"
    return (
        "Proven: no tree is possible"
        if design.status == Status.INFEASIBLE
        else "No tree found, and nothing proven"
    )


def difference(cost_usd: float, base_usd: float) -> str:
    """
    >>> difference(48e6, 40e6), difference(5, 5)
    ('+$8.0M (+20%)', 'the same')
    """
    change = cost_usd - base_usd
    if abs(change) < 0.5:
        return "the same"
    share = f" ({signed(change, units.percent(abs(change) / base_usd))})" if base_usd else ""
    return signed(change, usd(abs(change))) + share


def rival(design: Design, best: Design) -> str:
    """Return how another method did against the best tree."""
    name = {"prim": "The paper’s heuristic", "martin": "The paper’s ILP"}.get(
        design.method, METHODS[design.method]
    )
    if not design.found:
        return f"{name} found no tree, though there is one."
    change = design.cost_usd - best.cost_usd
    if abs(change) < 0.5:
        return f"{name} finds a tree of the same cost."
    return f"{name} finds a tree that costs {usd(abs(change))} {'more' if change > 0 else 'less'} than the ILP’s."


def too_few(scenario: Scenario) -> Verdict | None:
    if len(scenario.landings) > 1:
        return None
    if scenario.landings:
        return Verdict(
            f"{scenario.names[0]} needs a second landing to connect to.",
            "Add one on the Landings page.",
        )
    return Verdict(
        "There are no landings yet.", "Place two or more on the Landings page, or open an example."
    )


def verdict(plan: Plan, free: Design, best: Design) -> Verdict:
    """Return what the limits cost, from the unconstrained design and the best one that meets them."""
    scenario = plan.scenario
    if few := too_few(scenario):
        return few
    if best.status == Status.INFEASIBLE:
        return impossible(plan, best.conflict)
    if not best.found:
        return Verdict(
            "No tree that meets the limits has been found.",
            "Nor is it proven that none exists. Try easing a limit.",
        )
    total, limits = f"{km(best.length_km)} of cable for {usd(best.cost_usd)}", len(scenario.limits)
    yours = "your limit" if limits == 1 else f"your {count(limits, 'limit')}"
    if not limits:
        return Verdict(
            f"The cheapest tree joins {count(len(plan.names), 'landing')} with {total}.",
            f"{proof(best)}.",
        )
    detail = f"{count(len(plan.names), 'landing')}, {total}. {proof(best)}."
    extra_usd, extra_km = best.cost_usd - free.cost_usd, best.length_km - free.length_km
    if extra_usd < 0.5:
        return Verdict(f"Meeting {yours} costs nothing extra.", detail)
    share = f" (+{units.percent(extra_usd / free.cost_usd)})" if free.cost_usd else ""
    adds = f"adds {km(extra_km)} and" if extra_km > 0.005 else "adds"
    if best.status == Status.OPTIMAL:
        return Verdict(f"Meeting {yours} {adds} {usd(extra_usd)}{share}.", detail)
    return Verdict(f"The best tree found for {yours} {adds} {usd(extra_usd)}{share}.", detail)


def impossible(plan: Plan, conflict: Conflict | None) -> Verdict:
    if conflict is None:
        return Verdict(
            "No tree can meet all these limits.",
            "That is proven. Which of them conflict is not yet known.",
        )
    if conflict.cut_off:
        names = listing([plan.names[landing] for landing in conflict.cut_off], 4)
        fix = (
            "Add links to the table."
            if plan.scenario.routing == "table"
            else "The Routes page says why."
        )
        return Verdict(f"No tree is possible: nothing links {names} to the rest.", fix)
    rules = conflict.rules
    if len(rules) == 1:
        return Verdict(
            f"No tree can meet this: {rule(plan.scenario, rules[0])}.",
            floor(plan, rules[0]) or "That is proven.",
        )
    these = f"these {len(rules):,} {'limits' if all(each.kind == 'limits' for each in rules) else 'rules'}"
    needed = (
        "Without any one of them, the others can."
        if conflict.minimal
        else "Time ran out before the list could be cut down."
    )
    return Verdict(f"No tree can meet {these} together.", f"That is proven. {needed}")


def floor(plan: Plan, which: Rule) -> str:
    """Return the best that a pair could ever have, if a bound asks for better."""
    if which.key not in ("max_km", "max_ms", "max_hops"):
        return ""
    problem = plan.problem
    demand = problem.limits[which.number]
    a, b = demand.pairs(problem.size)
    least = problem.least(which.key, a, b)
    worst = int(np.argmax(least))
    if not demand.bounds[which.key] + TOLERANCE < least[worst] < np.inf:
        return ""
    figure = {"max_km": f"is {least[worst]:,.2f} km", "max_hops": f"has {least[worst]:.0f} hops"}
    kind = "most direct" if which.key == "max_hops" else "shortest"
    pair = f"{plan.names[a[worst]]} to {plan.names[b[worst]]}"
    return f"The {kind} possible path from {pair} {figure.get(which.key, f'takes at least {least[worst]:,.3f} ms')}."


def remedy(found: Remedy) -> Verdict:
    action = "Drop it" if found.value is None else f"Ease to {bound(found.rule.key, found.value)}"
    caveats = [
        *["A smaller change is not ruled out."] * (not found.least),
        *["That ends this conflict, but another may remain."] * (not found.enough),
    ]
    return Verdict(action, " ".join(caveats))


def conflict_lines(scenario: Scenario, conflict: Conflict | None) -> Iterator[str]:
    for which in conflict.rules if conflict else ():
        way = remedy(found) if conflict and (found := conflict.remedy_for(which)) else None
        yield f"{rule(scenario, which)}." + (
            f" {way.headline}. {way.detail}".rstrip() if way else ""
        )


def unused(plan: Plan) -> Iterator[str]:
    """Yield a notice for each part of a study that has no effect as it stands."""
    scenario = plan.scenario
    if scenario.links and scenario.routing != "table":
        yield "The table of links is kept but not used, since the routing is not “table”."
    if scenario.zones and not scenario.on_seabed:
        yield "Zones are kept but not used: they apply only to routes on the seabed."
    if (
        plan.seabed
        and scenario.on_seabed
        and plan.names
        and not plan.seabed.grid.covers(*plan.points.T).any()
    ):
        yield "No landing lies inside the seabed grid. It counts only where a route crosses it."


def assumptions(plan: Plan) -> dict[str, str]:
    scenario, risk = plan.scenario, plan.scenario.risk
    said = {
        "Routes": ROUTINGS[scenario.routing],
        "Cable": f"${exact(scenario.cost_per_km_usd)} per km",
    }
    if scenario.routing == "table":
        said["Cable"] += ", where the table gives no cost"
    else:
        said["Allowance"] = f"{exact(scenario.allowance_percent)}% added to every route"
    said["Delay"] = (
        f"9.8 ms round trip per 1,000 km, and {exact(scenario.hop_delay_ms)} ms per landing passed through"
    )
    said["Repeaters"] = (
        f"One per {exact(scenario.repeater_spacing_km)} km on links over {exact(scenario.unrepeatered_km)} km"
    )
    said["Not priced"] = (
        "Landing stations, permits and upkeep; repeaters only as part of the price per km"
    )
    if scenario.on_seabed:
        said["Seabed"] = (
            f"{plan.seabed.name} inside its extent, and built-in data outside"
            if plan.seabed
            else "Built-in data"
        )
        said["Latitude limit"] = f"{exact(scenario.max_latitude)}° north and south"
        said["Overland crossings"] = (
            listing([crossing.name for crossing in scenario.crossings], 20) or "None"
        )
        zones = [
            f"{zone.name} ({'closed' if zone.closed else f'× {zone.cost_factor:g}'})"
            for zone in scenario.zones
        ]
        said["Zones"] = listing(zones, 20) or "None"
    if scenario.routing == "risk":
        said["Cost factors"] = (
            f"× {risk.shallow_factor:g} in under {exact(risk.shallow_depth_m)} m of water; rising to "
            f"× {risk.steep_factor:g} between slopes of {risk.gentle_degrees:g}° and {risk.steep_degrees:g}°; "
            f"× {risk.land_factor:g} on land"
        )
    return said
