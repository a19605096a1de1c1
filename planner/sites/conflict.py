"""When no choice of sites has a design: the rules that none can meet together, and the ways out."""

import math
from collections.abc import Sequence
from dataclasses import replace

from planner.limit_kinds import STRETCH
from planner.network.conflict import out_of_reach
from planner.network.methods import NETWORKS, TREES, Engine
from planner.network.problem import Problem, Rule
from planner.network.solution import Conflict, Remedy
from planner.network.threshold import least_that_holds
from planner.sites.problem import SiteProblem, narrowed
from planner.support.job_control import JobControl


def has_choice(problem: SiteProblem, engine: Engine, control: JobControl) -> bool | None:
    """Return whether some choice has a design. Either answer is a proof; None if time runs out."""
    stack = [problem.options]
    while stack:
        options = stack.pop()
        found = engine.find_any(problem.relaxed(options), control)
        if found.bound_usd == math.inf:
            continue
        if found.edges is None or control.over():
            return None
        place = max(range(len(options)), key=lambda at: len(options[at]))
        if len(options[place]) == 1:
            return True
        stack += [narrowed(options, place, (site,)) for site in options[place]]
    return False


def explain(problem: SiteProblem, method: str, control: JobControl) -> Conflict | None:
    """Explain a problem for which it is proven that a method has no design under any choice."""
    if cut_off := out_of_reach(problem.relaxed(problem.options)):
        return Conflict((), minimal=True, cut_off=cut_off)
    whole = problem.every_site
    engine = NETWORKS if whole.loops else TREES
    if method != engine.method.key:  # It is the study's own answer that is explained.
        return None

    def can_meet(part: Problem) -> bool | None:
        return has_choice(replace(problem, every_site=part), engine, control)

    # A deletion filter. Invariant: `rules` are proven to allow no design.
    rules = whole.split_all(whole.rules)
    # Dropping a ban may tighten a stretch limit, so a rule that was once needed may not stay so.
    minimal = not (whole.forbid and any(rule.key == STRETCH.key for rule in rules))
    for rule in reversed(rules):
        rest = [other for other in rules if other != rule]
        is_met = None if control.over() else can_meet(whole.keeping(rest))
        minimal &= is_met is not None
        if is_met is False:
            rules = rest
    if not rules:
        return None

    def remedy(rule: Rule, among: Sequence[Rule], enough: bool) -> Remedy | None:
        if not can_meet(whole.keeping(other for other in among if other != rule)):
            return None
        if not rule.key:
            return Remedy(rule, enough=enough)
        value = least_that_holds(
            rule.key,
            lambda value: bool(can_meet(_eased(whole, rule, value).keeping(among))),
            control,
        )
        return None if control.over() else Remedy(rule, value, enough=enough)

    every_rule = whole.split_all(whole.rules)
    remedies = [remedy(rule, every_rule, True) or remedy(rule, rules, False) for rule in rules]
    kept = whole.keeping(rules)
    hazards: tuple[int, ...] = ()
    if whole.hazards and can_meet(replace(kept, hazards=())):
        hazards = tuple(at for at, each in enumerate(whole.hazards) if each.entered.any())
    return Conflict(tuple(rules), minimal, tuple(filter(None, remedies)), hazards=hazards)


def _eased(problem: Problem, rule: Rule, value: float) -> Problem:
    limits = list(problem.limits)
    limit = limits[rule.number]
    limits[rule.number] = limit._replace(bounds={**limit.bounds, rule.key: value})
    return replace(problem, limits=tuple(limits))
