"""When no design meets the limits: the rules that cannot hold together, and the way out of each."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from planner.network.methods import Engine
from planner.network.problem import Problem, Rule
from planner.network.solution import Conflict, Remedy, SolverResult
from planner.network.threshold import Bisection, Threshold
from planner.network.tolerance import TOLERANCE
from planner.support.job_control import JobControl

# Shares of the time left. Finding the rules must leave time for the remedies, and no one trial
# may use up the time of those after it.
FINDING_SHARE = 0.6
TRIAL_SHARE = 1 / 3


def explain(problem: Problem, engine: Engine, control: JobControl) -> Conflict:
    """Explain a problem that is proven to have no design, reporting the conflict as it firms up."""
    if cut_off := out_of_reach(problem):
        return Conflict((), minimal=True, cut_off=cut_off)
    conflict = _smallest(problem, engine, control.quiet().within(FINDING_SHARE * control.left()))
    for done, rule in enumerate(conflict.rules):
        control.report(conflict)
        share = control.within(control.left() / (len(conflict.rules) - done))
        conflict = _with_remedy(problem, engine, conflict, rule, share)
    return conflict


def out_of_reach(problem: Problem) -> tuple[int, ...]:
    """Return the landings that no candidate links join to the largest group."""
    joins = np.isfinite(problem.candidates.cost_usd)
    for a, b, *_ in (*problem.existing, *itertools.pairwise(problem.gateways)):
        joins[a, b] = True
    _, group = connected_components(joins, directed=False)
    return tuple(np.flatnonzero(group != np.bincount(group).argmax()).tolist())


def _try(problem: Problem, engine: Engine, control: JobControl) -> SolverResult:
    if control.over():
        return SolverResult(None)
    return engine.find_any(problem, control.quiet().within(TRIAL_SHARE * control.left()))


def _keeping(problem: Problem, rules: Sequence[Rule]) -> Problem:
    """Return the problem with these rules alone.

    Stretch still counts from the whole problem's shortest paths, so that fewer rules never allow
    fewer designs.
    """
    return replace(problem.keeping(rules), base_km=problem.stretch_base_km)


def _smallest(problem: Problem, engine: Engine, control: JobControl) -> Conflict:
    """Thin the rules out as whole limits first, and then bound by bound."""
    rules = problem.rules
    if hopeless := _hopeless_limit(problem):
        rules = [hopeless, *(rule for rule in rules if rule.kind == "forbid")]
    rules, minimal = _thin(problem, engine, rules, control)
    bounds = problem.split_all(rules)
    if len(bounds) > len(rules) or not minimal:
        bounds, minimal = _thin(problem, engine, bounds, control)
    return Conflict(tuple(bounds), minimal)


def _hopeless_limit(problem: Problem) -> Rule | None:
    """Return a limit that asks more than the best possible path gives, for the first such pair."""
    hopeless = []
    for number, limit in enumerate(problem.limits):
        a, b = limit.pairs(problem.size)
        for key, bound in limit.bounds.items():
            for at in np.flatnonzero(problem.least(key, a, b) > bound + TOLERANCE)[:1]:
                hopeless.append((sorted((a[at], b[at])), number))
    return Rule("limits", min(hopeless)[1]) if hopeless else None


def _thin(
    problem: Problem, engine: Engine, rules: list[Rule], control: JobControl
) -> tuple[list[Rule], bool]:
    """Return the rules that the conflict needs, and whether each is proven to be needed.

    This is a deletion filter, which drops half of the rules at a time, then a quarter, and so on.
    Invariant: `rules` are proven to allow no design.
    """
    chunk = len(rules)
    while True:
        chunk = (chunk + 1) // 2
        minimal = True
        at = 0
        while at < len(rules):
            rest = rules[:at] + rules[at + chunk :]
            if not rest:  # With no rules there is a design, since no landing is cut off.
                break
            result = _try(_keeping(problem, rest), engine, control)
            if result.bound_usd == math.inf:
                rules = rest
                continue
            if result.edges is None:
                minimal = False
                if control.over():
                    return rules, False
            at += chunk
        if chunk <= 1:
            return rules, minimal


def _with_remedy(
    problem: Problem, engine: Engine, conflict: Conflict, rule: Rule, control: JobControl
) -> Conflict:
    """Add the least easing of a rule that gives the whole problem a design.

    Failing that, add the least that ends this conflict. Each advance is reported.
    """
    every_rule = problem.split_all(problem.rules)
    enough = True
    # Not `_keeping`: a link that is allowed again may shorten the paths that stretch counts from.
    others = problem.keeping(other for other in every_rule if other != rule)
    design = _try(others, engine, control).edges
    if design is None:
        enough = False
        others = _keeping(problem, [other for other in conflict.rules if other != rule])
        design = _try(others, engine, control).edges
    if design is None:
        return conflict

    def eased_to(threshold: Threshold) -> Conflict:
        remedy = Remedy(rule, threshold.possible_at, threshold.settled, enough)
        return replace(conflict, remedies=(*conflict.remedies, remedy))

    if not rule.key:  # A required or forbidden link can only be dropped.
        return eased_to(Threshold(math.inf, settled=True))
    bisection = Bisection(others, engine, problem.limit_of(rule), known_to_fail=True)
    reporting = replace(control, report=lambda threshold: control.report(eased_to(threshold)))
    return eased_to(bisection.run(design, reporting))
