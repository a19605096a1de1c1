"""The ways out when no tree meets the limits, each with what the network would then cost."""

import functools

import streamlit as st

from planner.limit_kinds import LENGTH, LIMIT_KINDS
from planner.results import sentences, verdict
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.trees import solve
from planner.trees.methods import ILP
from planner.trees.problem import Rule
from planner.trees.solution import Conflict, Remedy
from planner.ui.frame.page import Page
from planner.ui.views import branching_units
from planner.ui.widgets import layout, text

MAX_REMEDIES = 12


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
    pricing = True  # Remedies are priced one at a time, so that they take a single worker.
    for rule in conflict.rules[:MAX_REMEDIES]:
        remedy = conflict.remedy_for(rule) or Remedy(rule)
        eased = None
        if pricing:
            scenario = _eased(page.plan.scenario, remedy)
            eased, pricing = page.session.work.design(page.plan.changed(scenario), ILP.key)
        _remedy(page, remedy, eased)
    if more := conflict.rules[MAX_REMEDIES:]:
        text.say(f"And {len(more):,} more, which the report lists.", "quiet")
    _offer_shortest_routes(page)
    _offer_units(page, conflict)


def _eased(scenario: Scenario, remedy: Remedy) -> Scenario:
    return edits.ease(scenario, *remedy.rule, verdict.easing(remedy))


def _remedy(page: Page, remedy: Remedy, eased: Design | None) -> None:
    rule = remedy.rule
    notes = []
    if remedy.value is not None and remedy.least:
        least = LIMIT_KINDS[rule.key].written(remedy.value)
        notes.append(f"The least that can be met is {least}.")
    if eased and eased.found:
        action, caveat = verdict.remedy(remedy, eased.cost_usd)
        if eased.units_allowed or not eased.proven:
            notes.append(f"{sentences.proof(eased)}.")
    else:
        action, caveat = verdict.remedy(remedy)

    with st.container(border=True, gap="xsmall"):
        text.say(sentences.rule(page.plan.scenario, rule), "strong broken")
        st.button(
            text.label(action),
            on_click=page.session.action(functools.partial(_eased, remedy=remedy)),
            key=f"ease_{rule.kind}_{rule.number}_{rule.key}",
        )
        if said := text.sentences(caveat, *notes):
            text.say(said, "quiet")


def _offer_shortest_routes(page: Page) -> None:
    """The cheapest routes are longer than the shortest, and that alone may break a limit."""
    work = page.session.work
    shortest = page.plan.on_shortest_routes()
    if shortest is None or not work.route(shortest):
        return
    key = shortest.key, "has a tree"
    if not work.ask(key, solve.has_tree, shortest.problem, work.time_limit_s).value:
        return
    text.say(verdict.SHORTEST_WOULD_DO, "notice")
    label = "Use the shortest routes"
    if shortest.scenario.zones != page.plan.scenario.zones:
        label += ", and drop the dearer zones"
    st.button(label, on_click=page.session.action(lambda _: shortest.scenario))


def _offer_units(page: Page, conflict: Conflict) -> None:
    scenario = page.plan.scenario
    if scenario.branching_units or scenario.routing == "table":
        return
    if any(_is_under_shortest_path(page, rule) for rule in conflict.rules):
        return
    text.say("Cables that fork at sea may meet limits that these cannot.", "quiet")
    st.button("Try branching units", on_click=branching_units.allow, args=(page.session,))


def _is_under_shortest_path(page: Page, rule: Rule) -> bool:
    """Return whether a rule asks for less cable than the shortest way, which no fork can mend."""
    if rule.key != LENGTH.key:
        return False
    problem = page.plan.problem
    limit = problem.limits[rule.number]
    return limit.bounds[rule.key] < problem.least(rule.key, *limit.pairs(problem.size)).max()
