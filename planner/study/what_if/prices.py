"""What dropping each limit, each rule on a link, the zones or the waters kept out of would save."""

import math
from dataclasses import replace
from typing import NamedTuple

from planner.network import trade_offs
from planner.network.problem import Rule
from planner.network.solution import Solution, Status
from planner.scenario import edits
from planner.sites.alternatives import without_each_rule
from planner.study.design import Design
from planner.study.designer import Answer, Designer
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.what_if import max_unit_searches
from planner.units import SAME_USD

# The scenario's keys that send routes another way.
ZONES = "zones"
KEPT_OUT = "keep_out_of"


class Price(NamedTuple):
    """What dropping one rule would save.

    The saving can be negative. Dropping a ban may shorten the path that a stretch limit counts
    from, which tightens that limit. It is -inf if that leaves no design at all.
    """

    saving_usd: float | None  # None if the rule was not priced in the time allowed
    proven: bool
    without: Design | None = None  # the best design without the rule, if one was found


def price_of_rules(
    designer: Designer, results: Results, time_limit_s: float
) -> Answer[dict[Rule, Price]]:
    """Return every rule's price, the dearest first. The study must have a design."""
    results = results.on_own_routes
    plan, best = results.plan, results.recommended
    assert best
    rules = plan.problem.rules
    if not rules or not designer.route(plan):
        return Answer(dict.fromkeys(rules, price_of(best, None)), not rules)

    solutions, done = _without_each(designer, plan, time_limit_s)
    # Their checks are those of fewer limits than the study's.
    designs = {
        rule: plan.design(replace(solution, checks=()))
        for rule, solution in (solutions or {}).items()
    }
    if best.units and done and not results.searching_units:
        designs, done = _with_units(designer, results, designs)
    elif best.units:
        designs, done = {}, False
    prices = {rule: price_of(best, designs.get(rule)) for rule in rules}
    return Answer(dict(sorted(prices.items(), key=lambda item: _rank(item[1]))), done)


def _without_each(
    designer: Designer, plan: Plan, time_limit_s: float
) -> Answer[dict[Rule, Solution] | None]:
    key = plan.snapshot_key, plan.search_key, "without each", time_limit_s
    if not plan.has_choice:
        return designer.ask(key, trade_offs.without_each, plan.problem, plan.engine, time_limit_s)
    freed = {
        rule: plan.site_options(edits.drop_entry(plan.scenario, rule.kind, rule.number))
        for rule in plan.problem.rules
        if rule.kind == "require"
    }
    arguments = plan.site_problem, freed, plan.choice, plan.engine.method.key, time_limit_s
    return designer.ask(key, without_each_rule, *arguments)


def _with_units(
    designer: Designer, results: Results, plain: dict[Rule, Design]
) -> Answer[dict[Rule, Design]]:
    """Search in turn without each of the rules that cost most when there are no units."""
    plan, best = results.plan, results.recommended
    assert best
    dearest_first = sorted(plain, key=lambda rule: (not plain[rule].found, plain[rule].cost_usd))
    designs: dict[Rule, Design] = {}
    for rule in dearest_first[: max_unit_searches(plan)]:
        without = plan.changed(edits.drop_entry(plan.scenario, rule.kind, rule.number))
        design, done = designer.on_own_routes(without, best.method)
        if not (done and design):
            return Answer(designs, False)
        still_does = rule.kind != "forbid"  # Only dropping a ban can tighten another limit.
        is_no_better = not design.found or design.cost_usd >= best.cost_usd
        designs[rule] = best if still_does and is_no_better else design
    return Answer(designs, True)


def price_of(best: Design, without: Design | None) -> Price:
    """Return a rule's price, from the best design with it and the best without it."""
    if without is None or without.status == Status.UNKNOWN:
        return Price(None, proven=False)
    if without.status == Status.INFEASIBLE:
        return Price(-math.inf, proven=True)
    saving_usd = best.cost_usd - without.cost_usd
    # A dearer design that is not proven shows a rise only if its bound does.
    may_be_no_rise = saving_usd < 0 and without.solution.bound_usd <= best.solution.cost_usd
    if abs(saving_usd) < SAME_USD or may_be_no_rise:
        saving_usd = 0.0
    return Price(saving_usd, best.proven and without.proven, without)


def keeps_loops(results: Results, rule: Rule, price: Price) -> bool:
    """Return whether a price counts on a loop that the study allows only because of that rule."""
    if price.without is None or price.without.noun == "tree":
        return False
    return not edits.drop_entry(results.plan.scenario, rule.kind, rule.number).allows_loops


def _rank(price: Price) -> float:
    return math.inf if price.saving_usd is None else -price.saving_usd


def unrestricted(designer: Designer, results: Results) -> Answer[dict[str, Design]]:
    """Return the best design with no ZONES, and with no waters KEPT_OUT of. Each needs routes."""
    plan, best = results.plan, results.recommended
    designs: dict[str, Design] = {}
    if not (plan.scenario.on_seabed and best and best.cables):
        return Answer(designs, True)
    for key in (ZONES, KEPT_OUT):
        if getattr(plan.scenario, key):
            free, done = designer.results(plan.changed(plan.scenario.changed(**{key: ()})))
            if not done:
                return Answer(designs, False)
            if free.recommended:
                designs[key] = free.recommended
    return Answer(designs, True)
