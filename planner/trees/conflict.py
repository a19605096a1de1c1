"""When no tree meets the limits: a minimal set of rules that cannot hold together, and the least way out of each."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from planner.support.job_control import JobControl
from planner.trees.exact.prove import any_tree
from planner.trees.problem import Edges, Problem, Rule
from planner.trees.problem_arrays import arrays_of, within_reach
from planner.trees.solution import Conflict, Remedy
from planner.trees.validate import measure, paths_in

# A loosening is given in whole steps of these, which keeps it a figure that a person could have typed.
STEPS_PER_UNIT = {"max_km": 100, "max_hops": 1, "max_ms": 1000, "max_stretch": 10_000}


def out_of_reach(problem: Problem) -> tuple[int, ...]:
    """Return the landings that no links on offer join to the largest group."""
    _, group = connected_components(np.isfinite(problem.candidates.cost_usd), directed=False)
    return tuple(np.flatnonzero(group != np.bincount(group).argmax()).tolist())


def explain(problem: Problem, control: JobControl) -> Conflict:
    """Explain a problem that is proven to have no tree, reporting the conflict as it firms up."""
    if cut_off := out_of_reach(problem):
        return Conflict((), True, cut_off=cut_off)
    conflict = _smallest(problem, control.quiet().within(0.6 * control.left()))
    for done, rule in enumerate(conflict.rules):
        control.report(conflict)
        share = control.quiet().within(control.left() / (len(conflict.rules) - done))
        conflict = replace(
            conflict, remedies=(*conflict.remedies, *_remedy(problem, conflict, rule, share))
        )
    return conflict


def _try(problem: Problem, control: JobControl) -> tuple[Edges | None, bool]:
    """Return some tree if one is found, and whether it is proven that there is none."""
    if control.over():
        return None, False
    finding = any_tree(problem, control.within(control.left() / 3))
    return finding.edges, finding.bound_usd == math.inf


def _keeping(problem: Problem, rules: list[Rule] | tuple[Rule, ...]) -> Problem:
    """Return the problem with these rules alone. Stretch still counts from the shortest paths of the whole problem."""
    return replace(problem.keeping(rules), base_km=problem.stretch_base_km)


def _smallest(problem: Problem, control: JobControl) -> Conflict:
    rules = problem.rules
    if hopeless := _hopeless_limit(problem):
        rules = [hopeless, *(rule for rule in rules if rule.kind == "forbid")]
    rules, _ = _thin(problem, rules, control)
    rules, minimal = _thin(
        problem, [part for rule in rules for part in problem.split(rule)], control
    )
    return Conflict(tuple(rules), minimal)


def _hopeless_limit(problem: Problem) -> Rule | None:
    """Return a limit that is below its pair's shortest possible path."""
    arrays = arrays_of(problem)
    for row in np.flatnonzero(~within_reach(arrays))[:1]:
        ends = {None, int(arrays.a[row]), int(arrays.b[row])}
        for number, limit in enumerate(problem.limits):
            if {limit.a, limit.b} <= ends and not within_reach(
                arrays_of(replace(problem, limits=(limit,)))
            ).all():
                return Rule("limits", number)
    return None


def _thin(problem: Problem, rules: list[Rule], control: JobControl) -> tuple[list[Rule], bool]:
    """Drop the rules that the conflict does not need, many at a time at first. Say if the rest are all needed."""
    chunk = len(rules)
    while True:
        chunk, at, minimal = (chunk + 1) // 2, 0, True
        while at < len(rules):
            rest = rules[:at] + rules[at + chunk :]
            edges, none = _try(_keeping(problem, rest), control) if rest else ((), False)
            if none:
                rules = rest
            elif control.over() and edges is None:
                return rules, False
            else:
                at, minimal = at + chunk, minimal and edges is not None
        if chunk <= 1:
            return rules, minimal


def _remedy(
    problem: Problem, conflict: Conflict, rule: Rule, control: JobControl
) -> Iterator[Remedy]:
    """Yield the least loosening that gives the whole problem a tree or, failing that, ends this conflict."""
    whole = [part for each in problem.rules for part in problem.split(each)]
    for rules, enough in ((whole, True), (list(conflict.rules), len(whole) == len(conflict.rules))):
        others = [other for other in rules if other != rule]
        # A link that is allowed again may shorten the paths that stretch counts from.
        rest = problem.keeping(others) if enough else _keeping(problem, others)
        edges, _ = _try(rest, control)
        if edges is not None:
            yield (
                _loosen(problem, rest, rule, edges, enough, control)
                if rule.key
                else Remedy(rule, enough=enough)
            )
            return


def _loosen(
    problem: Problem, rest: Problem, rule: Rule, edges: Edges, enough: bool, control: JobControl
) -> Remedy:
    """Bisect between the bound that fails and the figure of a tree that meets the rest."""
    limit, per_unit = problem.limit_of(rule), STEPS_PER_UNIT[rule.key]

    def steps_needed(tree: Edges) -> int:
        figure = measure(
            problem, paths_in(problem, tree), rule.key, *limit.pairs(problem.size)
        ).max()
        return math.ceil(figure * per_unit - 1e-7)

    fails, holds, least, turn = (
        math.floor(limit.bounds[rule.key] * per_unit + 1e-7),
        steps_needed(edges),
        True,
        0,
    )
    while holds - fails > 1 and not control.over():
        turn += 1
        trial = holds - 1 if turn % 2 == 0 else (fails + holds) // 2
        tree, none = _try(rest.adding(limit._replace(bounds={rule.key: trial / per_unit})), control)
        if tree is None:
            fails, least = trial, least and none
        else:
            holds = min(trial, steps_needed(tree))
    return Remedy(rule, holds / per_unit, least and holds - fails <= 1, enough)
