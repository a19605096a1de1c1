"""When there is no design: the rules that cannot hold together, and the way out of each.

More cables never break a limit. So there is a design just if all the allowed cables together are
one, and nothing here needs a search among networks.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csgraph

from planner.mesh.arrays import arrays_of
from planner.mesh.paths import is_design
from planner.mesh.problem import MeshProblem
from planner.network.problem import Rule
from planner.network.solution import Conflict, Remedy
from planner.network.threshold import least_that_holds
from planner.support.job_control import JobControl


def has_design(problem: MeshProblem) -> bool:
    """Return whether any network meets the limits. Either answer is a proof."""
    if problem.landing_count < 2:
        return True
    arrays = arrays_of(problem)
    return is_design(arrays, arrays.offer.allowed)


def least_value(
    problem: MeshProblem, number: int, key: str, control: JobControl | None = None
) -> float | None:
    """Return the least value of one bound of a limit that some network meets, with its others.

    It is a whole number of the kind's steps. None if no value is enough, or if time runs out.
    """
    control = control or JobControl()
    limit = problem.limits[number]

    def holds_at(value: float) -> bool:
        eased = limit._replace(bounds={**limit.bounds, key: value})
        return has_design(replace(problem, limits=(eased,), base_km=problem.stretch_base_km))

    return least_that_holds(key, holds_at, control)


def explain(problem: MeshProblem, control: JobControl) -> Conflict:
    """Explain a problem that has no design."""
    if cut_off := _out_of_reach(problem):
        return Conflict((), minimal=True, cut_off=cut_off)
    # Limits never clash with each other, so one is enough, with the bans that it runs into.
    rules = [Rule("forbid", number) for number in range(len(problem.forbid))]
    if has_design(_keeping(problem, rules)):
        each = (_rules_of(problem, number) + rules for number in range(len(problem.limits)))
        rules = next(some for some in each if not has_design(_keeping(problem, some)))
    for rule in reversed(rules):
        if control.over():
            return Conflict(tuple(rules), minimal=False)
        rest = [other for other in rules if other != rule]
        if not has_design(_keeping(problem, rest)):
            rules = rest
    remedies = [_remedy(problem, rules, rule, control) for rule in rules]
    hazards = _hazards_to_blame(_keeping(problem, rules))
    return Conflict(tuple(rules), True, tuple(filter(None, remedies)), hazards=hazards)


def _hazards_to_blame(problem: MeshProblem) -> tuple[int, ...]:
    """Return the hazards that leave no design, if there is one without any.

    All the cables on offer either survive a hazard or do not, whatever the other hazards are.
    """
    if not (problem.hazards and has_design(replace(problem, hazards=()))):
        return ()
    alone = (replace(problem, hazards=(hazard,)) for hazard in problem.hazards)
    return tuple(number for number, each in enumerate(alone) if not has_design(each))


def _out_of_reach(problem: MeshProblem) -> tuple[int, ...]:
    """Return the landings that no cables join to the largest group, even with no bans."""
    a, b = arrays_of(problem).offer.head.reshape(-1, 2).T
    graph = coo_array((np.ones(len(a)), (a, b)), shape=(problem.landing_count,) * 2)
    _, group = csgraph.connected_components(graph, directed=False)
    return tuple(np.flatnonzero(group != np.bincount(group).argmax()).tolist())


def _rules_of(problem: MeshProblem, number: int) -> list[Rule]:
    return [Rule("limits", number, key) for key in problem.limits[number].bounds or [""]]


def _keeping(problem: MeshProblem, rules: Sequence[Rule]) -> MeshProblem:
    """Return the problem with these rules alone, and with stretch counted as before."""
    keys: dict[int, list[str]] = {}
    for rule in rules:
        if rule.kind == "limits":
            keys.setdefault(rule.number, []).append(rule.key)
    limits = []
    for number, kept in keys.items():
        limit = problem.limits[number]
        limits.append(limit._replace(bounds={key: limit.bounds[key] for key in kept if key}))
    forbid = tuple(problem.forbid[rule.number] for rule in rules if rule.kind == "forbid")
    return replace(problem, limits=tuple(limits), forbid=forbid, base_km=problem.stretch_base_km)


def _remedy(
    problem: MeshProblem, conflict: list[Rule], rule: Rule, control: JobControl
) -> Remedy | None:
    """Return the least easing of a rule that gives the whole problem a design.

    Failing that, return the least that ends this conflict. None if time runs out.
    """
    if control.over():
        return None
    if rule.kind == "forbid":
        others = problem.forbid[: rule.number] + problem.forbid[rule.number + 1 :]
        return Remedy(rule, enough=has_design(replace(problem, forbid=others)))
    others_hold = has_design(
        replace(problem, limits=problem.limits[: rule.number] + problem.limits[rule.number + 1 :])
    )
    if not rule.key:
        return Remedy(rule, enough=others_hold)
    if others_hold and (value := least_value(problem, rule.number, rule.key, control)):
        return Remedy(rule, value)
    value = least_value(_keeping(problem, conflict), 0, rule.key, control)
    if value:
        return Remedy(rule, value, enough=False)
    # No value helps: some cut leaves the pair with no path at all, so every bound has to go.
    is_only_bound = len(problem.limits[rule.number].bounds) == 1
    return None if control.over() else Remedy(rule, enough=others_hold and is_only_bound)
