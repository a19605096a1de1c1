"""The engine as a study calls it: from the shared problem to cables on offer, and back."""

import math
from dataclasses import replace

import numpy as np

from planner.limit_kinds import LIMIT_KINDS
from planner.mesh import conflict
from planner.mesh.problem import MeshProblem, MeshResult, OfferedCable, Presence
from planner.mesh.solve import solve
from planner.network.methods import Engine
from planner.network.problem import Edges, Problem, Rule
from planner.network.solution import Conflict, Remedy, SolverResult
from planner.network.threshold import Threshold
from planner.support.job_control import JobControl


def offered(problem: Problem) -> MeshProblem:
    """Return a problem as a list of cables: the new links, and then the existing cables."""
    links = problem.candidates
    required = set(map(frozenset, problem.require))
    cables: list[OfferedCable] = []
    number_of = {}
    for a, b in np.argwhere(np.triu(np.isfinite(links.cost_usd), 1)).tolist():
        pair = frozenset((a, b))
        presence = Presence.REQUIRED if pair in required else Presence.OPTIONAL
        number_of[pair] = (len(cables),)
        cables.append(OfferedCable(a, b, links.length_km[a, b], links.cost_usd[a, b], presence))
    for a, b, length_km, cost_usd, is_lease in problem.existing:
        presence = Presence.OPTIONAL if is_lease else Presence.ALWAYS
        cables.append(OfferedCable(a, b, length_km, cost_usd, presence))
    return MeshProblem(
        problem.size,
        tuple(cables),
        problem.limits,
        problem.gateways,
        problem.hop_delay_ms,
        forbid=tuple(number_of.get(frozenset(pair), ()) for pair in problem.forbid),
        base_km=problem.base_km,
    )


def cheapest(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """The solver of the `mesh` method."""
    if _unbuildable(problem):
        return SolverResult(None, math.inf)
    mesh = offered(problem)
    first_existing = len(mesh.cables) - len(problem.existing)

    def translated(result: MeshResult) -> SolverResult:
        if not result.found:
            return SolverResult(None, result.bound_usd)
        edges = tuple(mesh.cables[each][:2] for each in result.cables if each < first_existing)
        existing = tuple(each - first_existing for each in result.cables if each >= first_existing)
        return SolverResult(edges, result.bound_usd, existing=existing)

    wanted = set(map(frozenset, start))
    new = enumerate(mesh.cables[:first_existing])
    begun = [number for number, cable in new if frozenset(cable[:2]) in wanted]
    reporting = replace(control, report=lambda result: control.report(translated(result)))
    return translated(solve(mesh, control.left(), reporting, explained=False, start=begun))


def everything(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """Return all the cables on offer if they meet the limits. If they do not, no fewer can."""
    if _unbuildable(problem) or not conflict.has_design(offered(problem)):
        return SolverResult(None, math.inf)
    edges = np.argwhere(np.triu(np.isfinite(problem.cost_usd), 1)).tolist()
    return SolverResult(
        tuple((a, b) for a, b in edges), existing=tuple(range(len(problem.existing)))
    )


def explain(problem: Problem, engine: Engine, control: JobControl) -> Conflict:
    if rules := _unbuildable(problem):
        others = problem.keeping(rule for rule in problem.rules if rule != rules[0])
        remedy = Remedy(rules[0], enough=everything(others, control).edges is not None)
        return Conflict(rules[:1], minimal=True, remedies=(remedy,))
    return conflict.explain(offered(problem), control)


def threshold_of(
    problem: Problem, engine: Engine, rule: Rule, time_limit_s: float, control: JobControl
) -> Threshold:
    """Limits never clash with each other here, so a bound's threshold is its own least value."""
    control = control.within(time_limit_s)
    others = problem.keeping(part for part in problem.split_all(problem.rules) if part != rule)
    if everything(others, control).edges is None:
        return Threshold(math.inf, settled=True)
    least = conflict.least_value(offered(problem), rule.number, rule.key, control)
    if least is None:
        return Threshold(0.0) if control.over() else Threshold(math.inf, settled=True)
    kind = LIMIT_KINDS[rule.key]
    return Threshold(least if kind.whole else least - kind.resolution, least, settled=True)


def _unbuildable(problem: Problem) -> tuple[Rule, ...]:
    """Return the required links that have no route."""
    costs_usd = (problem.candidates.cost_usd[edge] for edge in problem.require)
    return tuple(Rule("require", at) for at, usd in enumerate(costs_usd) if usd == math.inf)
