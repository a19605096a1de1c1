"""The engine as a study calls it: from the shared problem to cables on offer, and back."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.limit_kinds import LIMIT_KINDS
from planner.mesh import conflict
from planner.mesh.problem import MeshProblem, MeshResult, OfferedCable, Presence
from planner.mesh.solve import solve
from planner.network.methods import Engine
from planner.network.problem import Edge, Edges, Problem, Rule
from planner.network.solution import Conflict, Remedy, SolverResult
from planner.network.threshold import Threshold
from planner.support.job_control import JobControl

BYPASSES_LEFT_OUT = (
    "The routes cross too many hazards for every way round them to be tried, so nothing is proven."
)


def offered(problem: Problem) -> MeshProblem:
    """Return a problem as a list of cables: the links, the bypasses, and the existing cables."""
    links = problem.candidates
    edges = _edges_offered(problem)
    to_require = Counter(map(frozenset, problem.require))
    cables: list[OfferedCable] = []
    for a, b in edges:
        presence = Presence.OPTIONAL
        if to_require[frozenset((a, b))]:
            to_require[frozenset((a, b))] -= 1
            presence = Presence.REQUIRED
        cables.append(OfferedCable(a, b, links.length_km[a, b], links.cost_usd[a, b], presence))
    for bypass in problem.bypasses:
        presence = Presence.REQUIRED if bypass.required else Presence.OPTIONAL
        cables.append(OfferedCable(*bypass[:4], presence))
    new_cables_of = defaultdict(list)
    for number, cable in enumerate(cables):
        new_cables_of[frozenset(cable[:2])].append(number)
    for each in problem.existing:
        cables.append(
            OfferedCable(*each[:4], Presence.OPTIONAL if each.is_lease else Presence.ALWAYS)
        )
    return MeshProblem(
        problem.size,
        tuple(cables),
        problem.limits,
        problem.gateways,
        problem.hop_delay_ms,
        forbid=tuple(tuple(new_cables_of[frozenset(pair)]) for pair in problem.forbid),
        hazards=problem.hazards_of(edges, (*problem.bypasses, *problem.existing)),
        base_km=problem.base_km,
        backhaul_km=problem.backhaul_km,
    )


def _edges_offered(problem: Problem) -> list[Edge]:
    """Return each link, and again if a twin is allowed. A twin serves only after a cut."""
    listed = np.argwhere(np.triu(np.isfinite(problem.candidates.cost_usd), 1)).tolist()
    has_twins = problem.twins and problem.is_protected
    return [(a, b) for a, b in listed] * (2 if has_twins else 1)


def _translated(problem: Problem, cables: Sequence[int], bound_usd: float) -> SolverResult:
    """Return some of the cables on offer as a design."""
    edges = _edges_offered(problem)
    first_existing = len(edges) + len(problem.bypasses)
    return SolverResult(
        tuple(sorted(edges[each] for each in cables if each < len(edges))),
        bound_usd,
        existing=tuple(each - first_existing for each in cables if each >= first_existing),
        bypasses=tuple(each - len(edges) for each in cables if len(edges) <= each < first_existing),
    )


def cheapest(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """The solver of the `mesh` method."""
    if _unbuildable(problem):
        return SolverResult(None, math.inf)

    def translated(result: MeshResult) -> SolverResult:
        found = SolverResult(None, result.bound_usd)
        if result.found:
            found = _translated(problem, result.cables, result.bound_usd)
        if problem.has_every_bypass:
            return found
        return replace(found, bound_usd=0.0, note=BYPASSES_LEFT_OUT)

    wanted = set(map(frozenset, start))
    begun = [at for at, edge in enumerate(_edges_offered(problem)) if frozenset(edge) in wanted]
    reporting = replace(control, report=lambda result: control.report(translated(result)))
    mesh = offered(problem)
    return translated(solve(mesh, control.left(), reporting, explained=False, start=begun))


def everything(problem: Problem, control: JobControl, start: Edges = ()) -> SolverResult:
    """Return all the cables on offer if they meet the limits. If they do not, no fewer can."""
    mesh = offered(problem)
    if _unbuildable(problem) or not conflict.has_design(mesh):
        return SolverResult(None, math.inf if problem.has_every_bypass else 0.0)
    return _translated(problem, np.flatnonzero(mesh.allowed).tolist(), 0.0)


def explain(problem: Problem, engine: Engine, control: JobControl) -> Conflict:
    if rules := _unbuildable(problem):
        others = problem.without(rules[0])
        remedy = Remedy(rules[0], enough=everything(others, control).edges is not None)
        return Conflict(rules[:1], minimal=True, remedies=(remedy,))
    return conflict.explain(offered(problem), control)


def threshold_of(
    problem: Problem, engine: Engine, rule: Rule, time_limit_s: float, control: JobControl
) -> Threshold:
    """Limits never clash with each other here, so a bound's threshold is its own least value."""
    if not problem.has_every_bypass:
        return Threshold(0.0)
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
