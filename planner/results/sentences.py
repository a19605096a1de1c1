"""Phrases about limits, paths and designs, the same on pages, in exports and at the command line.

All of it is plain text.
"""

import math
from typing import NamedTuple

from planner import units
from planner.limit_kinds import DELAY, LENGTH, LIMIT_KINDS, STRETCH, LimitKind
from planner.network.problem import PathLimit, Rule
from planner.network.solution import Check, Status
from planner.network.threshold import MAX_STRETCH
from planner.scenario.entries import Limit
from planner.scenario.model import Scenario
from planner.study.design import Cable, CableKind, Design
from planner.study.methods import BRANCHING, METHODS, OWN
from planner.study.results import Results
from planner.units import SAME_USD, count, km, listing, ms, signed, usd

SITES_HELD = "The sites stay as they are chosen now."
BEFORE_LAYING_APART = "The figures leave out what laying the cables apart adds."


class Verdict(NamedTuple):
    """An answer in one sentence, and what qualifies it."""

    headline: str
    detail: str = ""


def bound(key: str, value: float) -> str:
    return LIMIT_KINDS[key].written(value)


def scope(entry: Limit) -> str:
    if entry.a is None:
        return "Every pair"
    return f"{entry.a} – {entry.b or 'everywhere'}"


def limit(entry: Limit, key: str = "") -> str:
    """Return a limit in words: all its bounds, or the one with this key."""
    bounds = [bound(name, value) for name, value in entry.bounds.items() if key in ("", name)]
    if not entry.after_cut:
        return f"{scope(entry)} within {listing(bounds)}"
    asked = f"within {listing(bounds)}" if bounds else "joined"
    return f"{scope(entry)} {asked} after any one cut"


def rule(scenario: Scenario, which: Rule) -> str:
    entry = getattr(scenario, which.kind)[which.number]
    if which.kind == "limits":
        return limit(entry, which.key)
    state = "required" if which.kind == "require" else "forbidden"
    return f"{entry.a} – {entry.b} {state}"


def path(length_km: float, hops: int, delay_ms: float | None = None) -> str:
    figures = [km(length_km), count(hops, "hop")]
    if delay_ms is not None:
        figures.append(ms(delay_ms))
    return ", ".join(figures)


def stretch(figure: float) -> str:
    if figure > MAX_STRETCH:
        return "where the shortest is 0 km"
    return f"{figure:.2f}\N{NO-BREAK SPACE}×"


def standing(
    design: Design, entry: Limit | PathLimit, check: Check, with_delay: bool = False
) -> str:
    """Return the path that a design gives a limited pair.

    Of several pairs, that is the one that uses up most of the limit, which need not be the longest.
    """
    if math.isinf(check.length_km):
        unjoined = "no path by cable" if design.problem.gateways else "no path"
        figures = "joined through the gateways" if check.met else unjoined
    else:
        with_delay = with_delay or DELAY.key in entry.bounds
        figures = path(check.length_km, check.hops, check.delay_ms if with_delay else None)
        if STRETCH.key in entry.bounds:
            figures += f", {stretch(check.stretch)}"
    pair = design.pair_name(check.a, check.b)
    if entry.after_cut:
        figures += f" for {pair}" if entry.b is None else ""
    elif entry.b is None:
        figures += f" (tightest: {pair})"
    if cut := design.cut_name(check):
        figures += f", if {cut} is cut"
    return figures


def cable_tip(name: str, cable: Cable) -> str:
    delay_ms = units.round_trip_ms(cable.length_km, hops=1, hop_delay_ms=0)
    return f"{name}\n{km(cable.length_km)} · {cable_cost(cable)} · {ms(delay_ms)} round trip"


def cable_cost(cable: Cable) -> str:
    if cable.kind is CableKind.EXISTING:
        return "existing"
    return usd(cable.cost_usd) if cable.kind is CableKind.NEW else f"{usd(cable.cost_usd)} lease"


def figure(kind: LimitKind, value: float) -> str:
    """Return a path's length, delay or stretch."""
    return {LENGTH: km, DELAY: ms, STRETCH: stretch}[kind](value)


def basis_of_prices(results: Results) -> str:
    """Return what the price of a limit takes of branching units and of laying apart."""
    scenario = results.plan.scenario
    said = [BEFORE_LAYING_APART] if scenario.lays_apart else []
    if results.recommended and results.recommended.units:
        said.append("Each figure is the best found with branching units.")
    elif scenario.branching_units:
        said.append("The figures are for designs without branching units, as the present one is.")
    return " ".join(said)


def basis_of_latency(results: Results) -> str:
    held = SITES_HELD if results.plan.has_choice else ""
    return f"{basis_of_prices(results)} {held}".strip()


def proof(design: Design, says_proven: bool = True) -> str:
    """Return what is proven of a design, and no more.

    A page says "proven" once, so its other mentions go without the word. So does a design that
    the user forced, of which the word would say that the user's own choice is the best.
    """
    # What a landing-to-landing method proves says nothing of designs with units.
    within = ""
    if design.units_allowed and design.method != BRANCHING.key:
        within = " without branching units"
    if design.method == OWN.key:
        return shortfall(design).capitalize() or "Meets every limit"
    if design.problem.loops and not design.may_loop and design.found:
        within = f" tree{within}"
        if design.problem.is_protected:
            within += ", with the limits after a cut set aside"
    if design.status == Status.INFEASIBLE:
        return f"{'Proven: no' if says_proven else 'No'} {design.noun} is possible{within}"
    if design.status == Status.UNKNOWN:
        return f"No {design.noun} found, though there may be one"
    cheapest = "Proven cheapest" if says_proven and not design.forced_by else "The cheapest"
    keeping = f" that keeps {design.forced_by}" if design.forced_by else ""
    if METHODS[design.method].ignores_limits:
        ignoring = f"{',' if keeping else ''} with the limits ignored"
        return f"{cheapest}{keeping}{ignoring}{within.replace(' ', ', and ', 1)}"
    if design.proven:
        return f"{cheapest}{within}{keeping}"
    said = f"The best found{keeping}"
    if design.gap is not None:
        said += f": at most {units.percent_at_most(design.gap)} above the best possible{within}"
    elif says_proven and not design.forced_by:
        said += ", not proven cheapest"
    return said


def proof_beside(design: Design, best: Design | None, says_proven: bool = True) -> str:
    """As `proof`, but a proven optimum makes a heuristic's own loose bound say nothing more."""
    is_judged = best and best.proven and design.method != BRANCHING.key
    if is_judged and design.status == Status.FEASIBLE:
        return shortfall(design).capitalize() or "Meets every limit"
    return proof(design, says_proven)


def shortfall(design: Design) -> str:
    """Return what a design fails to do, to follow "it", or "" if it does all that is asked."""
    faults = []
    if left_out := len(design.network.cut_off()):
        faults.append(f"leaves out {count(left_out, 'landing')}")
    if broken := sum(not check.met for check in design.checks):
        faults.append(f"breaks {count(broken, 'limit')}")
    if design.status == Status.BREAKS and not faults:
        faults.append("has a link that is missing or cannot be built")
    return listing(faults)


def own_against(own: Design, best: Design | None) -> str:
    """Return how the user's design stands beside the best, as "$15.2M more, and breaks 1 limit"."""
    said = usd(own.cost_usd)
    if best and abs(own.cost_usd - best.cost_usd) < SAME_USD:
        said = "The same cost"
    elif best:
        direction = "more" if own.cost_usd > best.cost_usd else "less"
        said = f"{units.usd_between(own.cost_usd, best.cost_usd)} {direction}"
    return f"{said}, and {shortfall(own) or 'meets every limit'}"


def difference(cost_usd: float, base_usd: float) -> str:
    """Return how one cost differs from another.

    >>> difference(48e6, 40e6), difference(5, 5)
    ('+$8.0M (+20%)', 'the same')
    """
    change_usd = cost_usd - base_usd
    if abs(change_usd) < SAME_USD:
        return "the same"
    said = signed(change_usd, units.usd_between(cost_usd, base_usd))
    if base_usd:
        said += f" ({signed(change_usd, units.percent(abs(change_usd) / base_usd))})"
    return said


def rival(design: Design, best: Design | None) -> str:
    """Return how another method did against the best design."""
    name = METHODS[design.method].label
    if design.method == OWN.key:
        said = own_against(design, best)
        return f"{name}: {said[0].lower()}{said[1:]}."
    assert best
    if not design.found:
        though = ", though there is one" if best.noun == design.noun else ""
        return f"{name}: no {design.noun} found{though}."
    but = f", but it {shortfall(design)}" if shortfall(design) else ""
    change_usd = design.cost_usd - best.cost_usd
    if abs(change_usd) < SAME_USD:
        return f"{name}: the same cost{but}."
    amount = units.usd_between(design.cost_usd, best.cost_usd)
    direction = "more" if change_usd > 0 else "less"
    return f"{name}: {amount} {direction} than “{METHODS[best.method].label}”{but}."


def too_few(scenario: Scenario) -> Verdict | None:
    """Return what to do if there are not yet two landings."""
    if len(scenario.places) > 1:
        return None
    if scenario.landings:
        return Verdict(
            f"{scenario.landings[0].place} needs a second landing to connect to.",
            "Add one on the Landings page.",
        )
    return Verdict(
        "There are no landings yet.", "Place two or more on the Landings page, or open an example."
    )
