"""The ways out when no design meets the limits, each with what the network would then cost."""

import functools

import streamlit as st

from planner import units
from planner.limit_kinds import DELAY, LENGTH, LIMIT_KINDS
from planner.network.problem import Rule
from planner.network.solution import Conflict, Remedy
from planner.results import sentences, verdict
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.study.what_if import conflicts
from planner.study.what_if.conflicts import MAX_REMEDIES
from planner.ui.frame.page import Page
from planner.ui.frame.session import Outdated
from planner.ui.views import branching_units
from planner.ui.widgets import controls, layout, text
from planner.units import FIBRE_MS_PER_KM


def _conflict(page: Page) -> Conflict | None:
    best = page.results.best
    return best.conflict if best else None


def rules(page: Page) -> tuple[Rule, ...]:
    """Return the rules that cannot hold together, if there are any."""
    conflict = _conflict(page)
    return conflict.rules if conflict else ()


def limit_numbers(page: Page) -> set[int]:
    return {rule.number for rule in rules(page) if rule.kind == "limits"}


def eased_value(page: Page, rule: Rule) -> float | None:
    """Return the value of a bound that ends the conflict, if there is one."""
    conflict = _conflict(page)
    remedy = conflict.remedy_for(rule) if conflict else None
    return remedy.value if remedy else None


def show(page: Page) -> None:
    conflict = _conflict(page)
    if conflict is None:
        return
    if conflict.cut_off:
        layout.link_to("pages/routes.py", "See the routes")
        return
    _offer_loops(page)
    for number in conflict.hazards:
        zone = page.plan.scenario.hazards[number]
        accept = page.session.action(functools.partial(edits.without_hazard, zone=zone))
        label = text.label(f"Accept the risk of “{zone.name}”")
        controls.button(label, f"accept_{number}", accept, zone, type="primary")
    eased, _ = conflicts.eased(page.session.designer, page.results)
    for rule in conflict.rules[:MAX_REMEDIES]:
        _remedy(page, conflict.remedy_for(rule) or Remedy(rule), eased.get(rule))
    if more := conflict.rules[MAX_REMEDIES:]:
        text.say(f"And {len(more):,} more, which the report lists.", "quiet")
    _offer_shortest_routes(page)
    _offer_units(page, conflict)


def _remedy(page: Page, remedy: Remedy, eased: Design | None) -> None:
    rule = remedy.rule
    notes = []
    if remedy.value is not None and remedy.least:
        least = LIMIT_KINDS[rule.key].written(remedy.value)
        notes.append(f"The least that can be met is {least}.")
    if eased and (eased.units_allowed or not eased.proven):
        notes.append(f"{sentences.proof(eased, says_proven=False)}.")
    action, caveat = verdict.remedy(remedy, eased)

    with st.container(border=True, gap="xsmall"):
        text.say(sentences.rule(page.plan.scenario, rule), "strong broken")
        tag = page.session.tags[rule.kind][rule.number]
        value = conflicts.easing(remedy)
        ease = functools.partial(page.session.ease, tag, rule.key, value)
        controls.button(text.label(action), f"ease_{tag}_{rule.key}", ease, value)
        if said := text.sentences(caveat, *notes):
            text.say(said, "quiet")


def _offer_loops(page: Page) -> None:
    if page.plan.scenario.allows_loops:
        return
    looped, _ = conflicts.with_loops(page.session.designer, page.results)
    with layout.passing():
        if looped is None:
            return
        with st.container(border=True, gap="xsmall"):
            text.say("A network with a loop can meet them all.", "strong")
            label = text.label(f"Allow loops: {units.usd(looped.cost_usd)}")
            controls.button(label, "take_loops", lambda: page.session.set(loops=True))
            if not looped.proven:
                text.say(f"{sentences.proof(looped)}.", "quiet")


def _offer_shortest_routes(page: Page) -> None:
    shortest, _ = conflicts.shortest_would_do(page.session.designer, page.plan)
    if shortest is None:
        return
    text.say(verdict.SHORTEST_WOULD_DO, "notice")
    zones_seen = page.plan.scenario.zones

    def on_shortest_routes(now: Scenario) -> Scenario:
        if now.zones != zones_seen:
            raise Outdated("the zones had changed since they were shown")
        return now.changed(routing=shortest.scenario.routing, zones=shortest.scenario.zones)

    label = "Use the shortest routes"
    if shortest.scenario.zones != page.plan.scenario.zones:
        label += ", and drop the dearer zones"
    controls.button(label, "shortest_routes", page.session.action(on_shortest_routes), zones_seen)


def _offer_units(page: Page, conflict: Conflict) -> None:
    scenario = page.plan.scenario
    if scenario.branching_units or scenario.routing == "table" or conflict.hazards:
        return
    if any(_is_under_shortest_path(page, rule) for rule in conflict.rules):
        return
    text.say("Cables that fork at sea may meet limits that these cannot.", "quiet")
    controls.button("Try branching units", "try_units", lambda: branching_units.allow(page.session))


def _is_under_shortest_path(page: Page, rule: Rule) -> bool:
    """Return whether a rule asks for less cable than the shortest way, which no fork can mend."""
    # A fork adds no hop, so of a delay only the fibre's part is sure to remain.
    per_km = {LENGTH.key: 1, DELAY.key: FIBRE_MS_PER_KM}
    if rule.key not in per_km:
        return False
    problem = page.plan.loosest
    limit = problem.limits[rule.number]
    shortest_km = problem.least(LENGTH.key, *limit.pairs(problem.size)).max()
    return limit.bounds[rule.key] < per_km[rule.key] * shortest_km
