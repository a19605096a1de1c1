"""When no tree meets the limits: the rules that cannot hold together, and the way out of each."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from planner.network.problem import Problem, Rule
from planner.network.solution import Conflict, Remedy, SolverResult
from planner.network.threshold import Bisection, Threshold
from planner.support.job_control import JobControl
from planner.trees.exact.prove import any_tree
from planner.trees.problem_arrays import within_reach
from planner.trees.to_arrays import arrays_of

# Shares of the time left. Finding the rules must leave time for the remedies, and no one trial
# may use up the time of those after it.
FINDING_SHARE = 0.6
TRIAL_SHARE = 1 / 3


def explain(problem: Problem, control: JobControl) -> Conflict:
    """Explain a problem that is proven to have no tree, reporting the conflict as it firms up."""
    if cut_off := out_of_reach(problem):
        return Conflict((), minimal=True, cut_off=cut_off)
    conflict = _smallest(problem, control.quiet().within(FINDING_SHARE * control.left()))
    for done, rule in enumerate(conflict.rules):
        control.report(conflict)
        share = control.within(control.left() / (len(conflict.rules) - done))
        conflict = _with_remedy(problem, conflict, rule, share)
    return conflict


def out_of_reach(problem: Problem) -> tuple[int, ...]:
    """Return the landings that no candidate links join to the largest group."""
    _, group = connected_components(np.isfinite(problem.candidates.cost_usd), directed=False)
    return tuple(np.flatnonzero(group != np.bincount(group).argmax()).tolist())


def _try(problem: Problem, control: JobControl) -> SolverResult:
    if control.over():
        return SolverResult(None)
    return any_tree(problem, control.quiet().within(TRIAL_SHARE * control.left()))


def _keeping(problem: Problem, rules: Sequence[Rule]) -> Problem:
    """Return the problem with these rules alone.

    Stretch still counts from the whole problem's shortest paths, so that fewer rules never allow
    fewer trees.
    """
    return replace(problem.keeping(rules), base_km=problem.stretch_base_km)


def _smallest(problem: Problem, control: JobControl) -> Conflict:
    """Thin the rules out as whole limits first, and then bound by bound."""
    rules = problem.rules
    if hopeless := _hopeless_limit(problem):
        rules = [hopeless, *(rule for rule in rules if rule.kind == "forbid")]
    rules, minimal = _thin(problem, rules, control)
    bounds = problem.split_all(rules)
    if len(bounds) > len(rules) or not minimal:
        bounds, minimal = _thin(problem, bounds, control)
    return Conflict(tuple(bounds), minimal)


def _hopeless_limit(problem: Problem) -> Rule | None:
    """Return a limit that is below its pair's shortest possible path."""
    arrays = arrays_of(problem)
    hopeless_rows = np.flatnonzero(~within_reach(arrays))
    if not len(hopeless_rows):
        return None
    row = hopeless_rows[0]
    covering_ends = {None, int(arrays.limits.a[row]), int(arrays.limits.b[row])}
    for number, limit in enumerate(problem.limits):
        if {limit.a, limit.b} <= covering_ends:
            alone = arrays_of(replace(problem, limits=(limit,)))
            if not within_reach(alone).all():
                return Rule("limits", number)
    return None


def _thin(problem: Problem, rules: list[Rule], control: JobControl) -> tuple[list[Rule], bool]:
    """Return the rules that the conflict needs, and whether each is proven to be needed.

    This is a deletion filter, which drops half of the rules at a time, then a quarter, and so on.
    Invariant: `rules` are proven to allow no tree.
    """
    chunk = len(rules)
    while True:
        chunk = (chunk + 1) // 2
        minimal = True
        at = 0
        while at < len(rules):
            rest = rules[:at] + rules[at + chunk :]
            if not rest:  # With no rules there is a tree, since no landing is cut off.
                break
            result = _try(_keeping(problem, rest), control)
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


def _with_remedy(problem: Problem, conflict: Conflict, rule: Rule, control: JobControl) -> Conflict:
    """Add the least easing of a rule that gives the whole problem a tree.

    Failing that, add the least that ends this conflict. Each advance is reported.
    """
    every_rule = problem.split_all(problem.rules)
    enough = True
    # Not `_keeping`: a link that is allowed again may shorten the paths that stretch counts from.
    others = problem.keeping(other for other in every_rule if other != rule)
    tree = _try(others, control).edges
    if tree is None:
        enough = False
        others = _keeping(problem, [other for other in conflict.rules if other != rule])
        tree = _try(others, control).edges
    if tree is None:
        return conflict

    def eased_to(threshold: Threshold) -> Conflict:
        remedy = Remedy(rule, threshold.possible_at, threshold.settled, enough)
        return replace(conflict, remedies=(*conflict.remedies, remedy))

    if not rule.key:  # A required or forbidden link can only be dropped.
        return eased_to(Threshold(math.inf, settled=True))
    bisection = Bisection(others, problem.limit_of(rule), known_to_fail=True)
    reporting = replace(control, report=lambda threshold: control.report(eased_to(threshold)))
    return eased_to(bisection.run(tree, reporting))
