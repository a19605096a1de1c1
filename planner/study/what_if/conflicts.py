"""The ways out when no design meets the limits, and how far a limit can go before that."""

import math

from planner import units
from planner.limit_kinds import LIMIT_KINDS
from planner.network.conflict import out_of_reach
from planner.network.problem import Rule
from planner.network.solution import Remedy
from planner.network.solve import has_design
from planner.network.threshold import Threshold
from planner.scenario import edits
from planner.study.design import Design
from planner.study.designer import Answer, Designer
from planner.study.plan import Plan
from planner.study.results import Results

ADVICE_DIGITS = 3  # significant digits in a suggested bound
MAX_REMEDIES = 12
THRESHOLD_S = 2.0


def easing(remedy: Remedy) -> float | None:
    """Return a remedy's value rounded up, which is the safe side. None: drop the rule."""
    if remedy.value is None or LIMIT_KINDS[remedy.rule.key].whole:
        return remedy.value
    return units.rounded_up(remedy.value, ADVICE_DIGITS)


def eased(designer: Designer, results: Results) -> Answer[dict[Rule, Design]]:
    """Return the design after each remedy. They are searched in turn, to take a single worker."""
    plan = results.plan
    designs: dict[Rule, Design] = {}
    conflict = results.best and results.best.conflict
    if not conflict:
        return Answer(designs, True)
    for rule in conflict.rules[:MAX_REMEDIES]:
        value = easing(conflict.remedy_for(rule) or Remedy(rule))
        after = plan.changed(edits.ease(plan.scenario, *rule, value))
        design, done = designer.design(after, after.engine.method.key)
        if design and design.found:
            designs[rule] = design
        if not done:
            return Answer(designs, False)
    return Answer(designs, True)


def with_loops(designer: Designer, results: Results) -> Answer[Design | None]:
    """Return the cheapest network, loops allowed, for a study that asks for a tree."""
    plan = results.plan
    looped = plan.changed(plan.scenario.changed(loops=True))
    design, done = designer.design(looped, looped.engine.method.key)
    return Answer(design if design and design.found else None, done)


def without_loops(designer: Designer, results: Results) -> Answer[Design | None]:
    """Return the answer with loops not allowed, for a study that only its switch allows them."""
    plan = results.plan.changed(results.plan.scenario.changed(loops=False))
    return designer.design(plan, plan.engine.method.key)


def shortest_would_do(designer: Designer, plan: Plan) -> Answer[Plan | None]:
    """Return the study on its shortest routes, if that has a design.

    The cheapest routes are longer than the shortest, and that alone may break a limit.
    """
    if out_of_reach(plan.problem):  # Whether there is a way does not depend on its price.
        return Answer(None, True)
    shortest = plan.on_shortest_routes()
    if shortest is None or not designer.route(shortest):
        return Answer(None, shortest is None)
    arguments = shortest.problem, shortest.engine, designer.time_limit_s
    has_one, done = designer.ask((shortest.snapshot_key, "any"), has_design, *arguments)
    return Answer(shortest if has_one else None, done)


def threshold(designer: Designer, plan: Plan, rule: Rule) -> Answer[Threshold | None]:
    """Return how far one bound can be tightened before no design is left."""
    links, problem = plan.snapshot()
    # The key leaves out the bound's own value, so the answer outlasts moves of its slider.
    limits = list(problem.limits)
    own = limits[rule.number]
    limits[rule.number] = own._replace(bounds={**own.bounds, rule.key: math.inf})
    asked = repr((limits, problem.require, problem.forbid, problem.hop_delay_ms, problem.gateways))
    key = "threshold", links.key, plan.links_key, plan.engine, rule, asked
    return designer.ask(key, plan.engine.threshold_of, problem, rule, THRESHOLD_S)
