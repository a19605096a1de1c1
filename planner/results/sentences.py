"""Phrases about limits, paths and designs, the same on pages, in exports and at the command line.

All of it is plain text.
"""

from typing import NamedTuple

from planner import units
from planner.limit_kinds import DELAY, LENGTH, LIMIT_KINDS, STRETCH, LimitKind
from planner.network.problem import Rule
from planner.network.solution import Check, Status
from planner.network.threshold import MAX_STRETCH
from planner.scenario.entries import Limit
from planner.scenario.model import Scenario
from planner.study.design import Cable, Design
from planner.study.methods import BRANCHING, METHODS
from planner.study.plan import Plan
from planner.study.results import Results
from planner.units import SAME_USD, count, km, listing, ms, signed, usd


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
    return f"{scope(entry)} within {listing(bounds)}"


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


def standing(plan: Plan, entry: Limit, check: Check) -> str:
    """Return the path that a design gives a limited pair.

    Of several pairs, that is the one that uses up most of the limit, which need not be the longest.
    """
    figures = path(check.length_km, check.hops, check.delay_ms if entry.max_ms else None)
    if entry.max_stretch:
        figures += f", {stretch(check.stretch)}"
    if entry.b is None:
        figures += f" (tightest: {plan.pair_name(check.a, check.b)})"
    return figures


def cable_tip(name: str, cable: Cable) -> str:
    delay_ms = units.round_trip_ms(cable.length_km, hops=1, hop_delay_ms=0)
    return f"{name}\n{km(cable.length_km)} · {usd(cable.cost_usd)} · {ms(delay_ms)} round trip"


def figure(kind: LimitKind, value: float) -> str:
    """Return a path's length, delay or stretch."""
    return {LENGTH: km, DELAY: ms, STRETCH: stretch}[kind](value)


def units_in_what_ifs(results: Results) -> str:
    """Return what a what-if's figures take of branching units, if the study allows any."""
    if results.recommended and results.recommended.units:
        return "Each figure is the best found with branching units, and is not proven."
    if results.plan.scenario.branching_units:
        return "The figures are for designs without branching units, as the present one is."
    return ""


def proof(design: Design) -> str:
    """Return what is proven of a design, and no more."""
    # What a landing-to-landing method proves says nothing of designs with units.
    within = ""
    if design.units_allowed and design.method != BRANCHING.key:
        within = " without branching units"
    if design.status == Status.INFEASIBLE:
        return f"Proven: no tree is possible{within}"
    if design.status == Status.UNKNOWN:
        return "No tree found, and nothing proven"
    if METHODS[design.method].ignores_limits:
        return f"Proven cheapest with the limits ignored{within.replace(' ', ', and ', 1)}"
    if design.proven:
        return f"Proven cheapest{within}"
    said = "Not proven cheapest"
    if design.method == BRANCHING.key:
        said = "The best found, not proven cheapest"
    if design.gap is not None:
        said += f": at most {units.percent_at_most(design.gap)} above the best possible{within}"
    return said


def proof_beside(design: Design, best: Design | None) -> str:
    """As `proof`, but a proven optimum makes a heuristic's own loose bound say nothing more."""
    is_judged = best and best.proven and design.method != BRANCHING.key
    if is_judged and design.status == Status.FEASIBLE:
        return "Meets every limit"
    return proof(design)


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


def rival(design: Design, best: Design) -> str:
    """Return how another method did against the best design."""
    name = METHODS[design.method].label
    if not design.found:
        return f"{name}: no tree found, though there is one."
    change_usd = design.cost_usd - best.cost_usd
    if abs(change_usd) < SAME_USD:
        return f"{name}: the same cost."
    amount = units.usd_between(design.cost_usd, best.cost_usd)
    direction = "more" if change_usd > 0 else "less"
    return f"{name}: {amount} {direction} than “{METHODS[best.method].label}”."


def too_few(scenario: Scenario) -> Verdict | None:
    """Return what to do if there are not yet two landings."""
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
