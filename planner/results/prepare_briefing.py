"""Work out the what-ifs of a briefing."""

from planner.errors import LandfallError
from planner.limit_kinds import HOPS
from planner.network.methods import ILP
from planner.network.problem import Edge, Rule
from planner.results import verdict
from planner.results.options import differs_in_assumptions, priced_like
from planner.scenario import edits
from planner.scenario.model import Option, Scenario
from planner.study import what_if
from planner.study.briefing import KEPT_OUT, ZONES, Briefing, SolvedOption
from planner.study.design import Design
from planner.study.designer import Designer
from planner.study.plan import Plan
from planner.study.results import Results

# Somebody is waiting for the file. What is not proven in this time is marked so.
WHAT_IF_S = 5.0
MAX_STAIRCASES = 3
MAX_PRICED_REMEDIES = 6


def prepare_briefing(designer: Designer, results: Results) -> Briefing:
    """Return the results with their what-ifs. This waits until all are worked out."""
    plan = results.plan
    if plan.problem.rules:
        designer.route_all(plan)
    pinned = plan.scenario.options
    prices = _prices(designer, results)
    return Briefing(
        results,
        options=[_solved(designer, plan, option, pinned[0].scenario) for option in pinned],
        priced_alike=_priced_alike(designer, plan, pinned[0].scenario) if pinned else None,
        prices=prices,
        staircases=_staircases(designer, plan, prices),
        eased_usd=_eased_usd(designer, results),
        unrestricted=_unrestricted(designer, results),
    )


def _solved(designer: Designer, plan: Plan, option: Option, first: Scenario) -> SolvedOption:
    try:
        results = designer.finish(designer.results, plan.of_option(option))
    except LandfallError as error:
        return SolvedOption(option.name, None, error)
    alike = _priced_alike(designer, results.plan, first)
    return SolvedOption(option.name, results, priced_alike=alike)


def _priced_alike(designer: Designer, plan: Plan, first: Scenario) -> Design | None:
    """Return the best design on the first option's assumptions, if they differ and there is one."""
    try:
        if not differs_in_assumptions(plan.scenario, first):
            return None
        repriced = plan.changed(priced_like(plan.scenario, first))
        results: Results = designer.finish(designer.results, repriced)
    except LandfallError:  # The first's routing may not suit this one's landings.
        return None
    return results.tree


def _prices(designer: Designer, results: Results) -> dict[Rule, what_if.Price]:
    plan = results.plan
    best = results.without_units
    if not (best and best.found and plan.problem.rules):
        return {}
    key = plan.key, "each", WHAT_IF_S
    without = designer.finish(designer.ask, key, what_if.without_each, plan.problem, WHAT_IF_S)
    return {rule: what_if.price_of(best.solution, without.get(rule)) for rule in plan.problem.rules}


def _staircases(
    designer: Designer, plan: Plan, prices: dict[Rule, what_if.Price]
) -> dict[Edge, what_if.Staircase]:
    """Return the price of latency for the pairs whose limits on it cost most."""
    pairs = []
    for rule in sorted(prices, key=lambda rule: -(prices[rule].saving_usd or 0)):
        if rule.kind == "limits":
            limit = plan.problem.limits[rule.number]
            if limit.a is not None and limit.b is not None and limit.bounds.keys() != {HOPS.key}:
                pairs.append((limit.a, limit.b))
    staircases = {}
    for pair in list(dict.fromkeys(pairs))[:MAX_STAIRCASES]:
        key = plan.key, "stairs", pair, WHAT_IF_S
        arguments = plan.problem, *pair, WHAT_IF_S
        staircases[pair] = designer.finish(designer.ask, key, what_if.staircase, *arguments)
    return staircases


def _unrestricted(designer: Designer, results: Results) -> dict[str, Design]:
    """Return the best tree with no zones, and with no waters kept out of. Each needs new routes."""
    plan = results.plan
    best = results.without_units
    if not (plan.scenario.on_seabed and best and best.cables):
        return {}
    designs = {}
    for key in (ZONES, KEPT_OUT):
        if getattr(plan.scenario, key):
            free = plan.changed(plan.scenario.changed(**{key: ()}))
            design: Design = designer.finish(designer.design, free, ILP.key)
            if design.found:
                designs[key] = design
    return designs


def _eased_usd(designer: Designer, results: Results) -> dict[Rule, float]:
    plan = results.plan
    if not (results.best and results.best.conflict):
        return {}
    costs_usd = {}
    for remedy in results.best.conflict.remedies[:MAX_PRICED_REMEDIES]:
        eased = edits.ease(plan.scenario, *remedy.rule, verdict.easing(remedy))
        design: Design = designer.finish(designer.design, plan.changed(eased), ILP.key)
        if design.found:
            costs_usd[remedy.rule] = design.cost_usd
    return costs_usd
