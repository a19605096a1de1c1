"""The answer to a study in a sentence: what the limits cost, or why they cannot be met."""

from collections.abc import Iterator

import numpy as np

from planner import units
from planner.errors import quoted
from planner.limit_kinds import DELAY, HOPS, LENGTH
from planner.network.problem import Rule
from planner.network.solution import Conflict, Remedy, Status
from planner.network.tolerance import TOLERANCE
from planner.results import price, risks
from planner.results.basis import ignored_by_routes
from planner.results.sentences import Verdict, bound, proof, rule, too_few
from planner.scenario.edits import protects_everyone
from planner.scenario.model import Scenario
from planner.study.design import CableKind, Design
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.what_if.conflicts import easing
from planner.units import SAME_USD, count, km, listing, usd

SHORTEST_WOULD_DO = (
    "These limits cannot be met on the cheapest routes, but they can on the shortest."
)
LOOKING_FOR_UNITS = "Looking for a design with branching units…"
ONE_CABLE_A_PAIR = "A pair gets a second cable only with routes at sea."
MAX_CUT_OFF_NAMES = 4
MAX_SITES = 5


def verdict(results: Results) -> Verdict:
    """Return the answer or, while there is none, what is being done."""
    plan = results.plan
    if few := too_few(plan.scenario):
        return few
    if not (results.baseline and results.best):
        return _working(plan)
    if results.best.units:
        headline, *details = _with_units(results, results.best)
    else:
        plain = results.without_units or results.best
        headline, *details = _landing_to_landing(results, results.baseline, plain)
        details.append(_of_unused_units(results))
    details.append(chosen_sites(results))
    if results.recommended and plan.scenario.is_protected and plan.scenario.on_seabed:
        details.append(risks.laid_apart(plan.scenario, results.recommended))
        details.append(weak_spots_left(results))
        details.append(risks.excused(results.recommended))
    details.append(ignored_by_routes(plan.scenario))
    return Verdict(headline, " ".join(filter(None, details)))


def weak_spots_left(results: Results) -> str:
    """Return what must go with any claim that the design survives a cut."""
    scenario = results.plan.scenario
    if not (results.recommended and scenario.is_protected and scenario.on_seabed):
        return ""
    return risks.remaining(scenario, results.recommended)


def in_brief(results: Results) -> str:
    """Return the answer, for a page that has a headline of its own."""
    return f"{verdict(results).headline} {weak_spots_left(results)}".strip()


def chosen_sites(results: Results) -> str:
    """Return where the design lands, for the places that had a choice."""
    plan = results.plan
    if not (results.recommended and plan.has_choice):
        return ""
    places = zip(plan.names, plan.scenario.places.values())
    return f"It lands at {listing([name for name, sites in places if len(sites) > 1], MAX_SITES)}."


def _working(plan: Plan) -> Verdict:
    table = plan.route_table
    if table is None or table.complete:
        return Verdict(f"Looking for the cheapest {plan.engine.noun}…")
    return Verdict(
        "Finding the routes that matter…",
        f"{len(table.found):,} of {count(table.total, 'pair')} routed. Most are never needed.",
    )


def bought(design: Design) -> list[str]:
    """Return the cable that a design builds, and its leases. With neither, any priced stations."""
    leases = sum(cable.kind is CableKind.LEASED for cable in design.cables)
    new = "new " if design.problem.existing else ""
    built = [f"{km(design.length_km)} of {new}cable"] if design.new_cables or not new else []
    listed = [*built, count(leases, "lease")] if leases else built
    if not listed and (stations := sum(map(bool, design.problem.landings_usd))):
        return [count(stations, "station")]
    return listed


def total(scenario: Scenario, design: Design) -> str:
    """Return what a design buys, and for how much."""
    if not (listed := listing(bought(design))):
        return "nothing new to buy"
    return f"{listed} for {price.about(scenario, design.cost_usd)}"


def _your_limits(scenario: Scenario) -> str:
    if len(scenario.limits) == 1:
        return "your limit"
    return f"your {count(len(scenario.limits), 'limit')}"


def _landing_to_landing(results: Results, baseline: Design, best: Design) -> Verdict:
    plan = results.plan
    if best.status == Status.INFEASIBLE:
        headline, detail = impossible(plan, best)
        lacks_twins = plan.scenario.is_protected and not plan.scenario.on_seabed
        return Verdict(headline, f"{detail} {ONE_CABLE_A_PAIR}" if lacks_twins else detail)
    if not best.found:
        return Verdict(
            f"No {best.noun} that meets the limits has been found.",
            "Nor is it proven that none exists. Try easing a limit.",
        )
    landings = count(len(plan.names), "landing")
    if not plan.scenario.limits:
        return Verdict(
            f"The cheapest {best.noun} joins {landings} with {total(plan.scenario, best)}.",
            f"{proof(best)}.",
        )
    detail = f"{landings}, {total(plan.scenario, best)}. {proof(best)}."
    doing = f"meeting {_your_limits(plan.scenario)}"
    if results.unprotected and results.unprotected.found:
        baseline = results.unprotected
        doing = "surviving any one cut"
        if not protects_everyone(plan.scenario):
            doing = "meeting your limits after a cut"
    extra_usd = best.cost_usd - baseline.cost_usd
    if extra_usd < SAME_USD:
        return Verdict(f"{doing.capitalize()} costs nothing extra.", detail)
    extra = units.usd_between(best.cost_usd, baseline.cost_usd)
    if baseline.cost_usd:
        extra += f" (+{units.percent(extra_usd / baseline.cost_usd)})"
    if best.length_km - baseline.length_km > units.SAME_KM:
        extra = f"{units.km_between(best.length_km, baseline.length_km)} and {extra}"
    if (best.on_own_routes or best).proven:
        return Verdict(f"{doing.capitalize()} adds {extra}.", detail)
    return Verdict(
        f"The best {best.noun} found for {doing.removeprefix('meeting ')} adds {extra}.", detail
    )


def _with_units(results: Results, best: Design) -> Verdict:
    plain = results.without_units
    scenario = results.plan.scenario
    these = count(len(best.units), "branching unit")
    detail = f"{count(len(scenario.places), 'landing')}, {total(scenario, best)}. {proof(best)}."
    if results.searching_units:
        detail += " Still looking…"
    elif best.note:
        detail += f" {best.note}"
    if plain and plain.found:
        saved = units.usd_between(plain.cost_usd, best.cost_usd)
        share = units.percent(1 - best.cost_usd / plain.cost_usd)
        verb = "saves" if len(best.units) == 1 else "save"
        without = f"Without: {price.about(scenario, plain.cost_usd)}."
        return Verdict(f"{these} {verb} {saved} ({share}).", f"{detail} {without}")
    without = f"No {results.plan.engine.noun} without units has been found."
    if plain and plain.status == Status.INFEASIBLE:
        without = f"No {plain.noun} without units can."
    return Verdict(f"A design with {these} meets {_your_limits(scenario)}.", f"{without} {detail}")


def _of_unused_units(results: Results) -> str:
    """Return why the answer has no units, if the study allows them."""
    if results.searching_units:
        return LOOKING_FOR_UNITS
    if results.with_units is None:
        return ""
    if results.with_units.found:
        return f"No branching unit was found that pays. {results.with_units.note}".strip()
    return results.with_units.note


def impossible(plan: Plan, design: Design) -> Verdict:
    """Return why a method has proven that there is no landing-to-landing design."""
    conflict = design.conflict
    no_design = (
        f"No {design.noun}{' without branching units' if plan.scenario.branching_units else ''}"
    )
    if conflict is None:
        return Verdict(
            f"{no_design} can meet all these limits.",
            "That is proven. Which of them conflict is not yet known.",
        )
    if conflict.cut_off:
        names = listing([plan.landings[at].place for at in conflict.cut_off], MAX_CUT_OFF_NAMES)
        fix = "The Routes page says why."
        if plan.scenario.routing == "table":
            fix = "Add links to the table."
        return Verdict(f"No {design.noun} is possible: nothing links {names} to the rest.", fix)
    if conflict.hazards:
        hazards = listing([quoted(plan.scenario.hazards[at].name) for at in conflict.hazards])
        rules = listing([rule(plan.scenario, each) for each in conflict.rules])
        return Verdict(
            f"{no_design} can survive the loss of all that enters {hazards}.",
            f"No way round it meets this: {rules}. Without the hazard, one can.",
        )
    if len(conflict.rules) == 1:
        (only,) = conflict.rules
        return Verdict(
            f"{no_design} can meet this: {rule(plan.scenario, only)}.",
            _best_possible(plan, only) or "That is proven.",
        )
    noun = "limits" if all(each.kind == "limits" for each in conflict.rules) else "rules"
    how_needed = "Without any one of them, the others can."
    if not conflict.minimal:
        how_needed = "Time ran out before the list could be cut down."
    return Verdict(
        f"{no_design} can meet these {len(conflict.rules):,} {noun} together.",
        f"That is proven. {how_needed}",
    )


# What no path can beat, for each kind of limit that one path alone can make impossible.
_BEST_POSSIBLE = {
    LENGTH.key: "The shortest possible path from {pair} is {least:,.2f} km.",
    DELAY.key: "The shortest possible path from {pair} takes at least {least:,.3f} ms.",
    HOPS.key: "The most direct possible path from {pair} has {least:.0f} hops.",
}


def _best_possible(plan: Plan, which: Rule) -> str:
    """Return the best that a pair could ever have, if a bound asks for better."""
    if which.key not in _BEST_POSSIBLE or plan.has_choice:
        return ""
    problem = plan.problem
    limit = problem.limits[which.number]
    a, b = limit.pairs(problem.landing_count)
    least = problem.least(which.key, a, b)
    worst = int(np.argmax(least))
    if not limit.bounds[which.key] + TOLERANCE < least[worst] < np.inf:
        return ""
    pair = f"{plan.names[a[worst]]} to {plan.names[b[worst]]}"
    return _BEST_POSSIBLE[which.key].format(pair=pair, least=least[worst])


def remedy(found: Remedy, eased: Design | None = None) -> Verdict:
    """Return the advice for one rule of a conflict, with what the network then costs if known."""
    value = easing(found)
    action = "Drop it" if value is None else f"Ease to {bound(found.rule.key, value)}"
    if eased:
        action += f": {usd(eased.cost_usd)}"
    caveats = []
    if not found.least:
        caveats.append("A smaller change is not ruled out.")
    if not found.enough:
        caveats.append("That ends this conflict, but another may remain.")
    return Verdict(action, " ".join(caveats))


def conflict_lines(
    scenario: Scenario, conflict: Conflict | None, eased: dict[Rule, Design] | None = None
) -> Iterator[str]:
    """Yield a line for each rule of a conflict, with its way out."""
    if conflict is None:
        return
    for which in conflict.rules:
        line = f"{rule(scenario, which)}."
        if found := conflict.remedy_for(which):
            action, caveats = remedy(found, (eased or {}).get(which))
            line = f"{line} {action}. {caveats}".rstrip()
        yield line
