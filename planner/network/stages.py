"""Many solves among some of a problem's landings: without each one, and adding them in turn."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.network.methods import Engine
from planner.network.paths import Network, Path, quickest
from planner.network.problem import Problem
from planner.network.solution import Solution, Status
from planner.network.solve import solve
from planner.support.job_control import JobControl

# For each stage, this many of the likeliest additions that have a design are compared.
SHORTLIST = 6
SOLVE_SHARE = 1 / 8  # of the time left
MAX_PAIRS_TRIED = 12


class SolvedStage(NamedTuple):
    added: tuple[int, ...]  # landings
    solution: Solution  # all that is built so far, numbered as in the whole problem


def without_each_landing(
    problem: Problem, engine: Engine, time_limit_s: float, control: JobControl
) -> dict[int, Solution]:
    """Return the best solution without each landing and its limits, for as many as time allows."""
    control = control.within(time_limit_s)
    solutions: dict[int, Solution] = {}
    for landing in range(problem.size):
        if control.over():
            break
        others = [each for each in range(problem.size) if each != landing]
        solutions[landing] = _solved_among(problem, others, engine, control)
        control.report(dict(solutions))
    return solutions


def order_of_building(
    problem: Problem,
    engine: Engine,
    people: Sequence[float],
    time_limit_s: float,
    control: JobControl,
) -> list[SolvedStage]:
    """Return stages that start from the gateways, and each add whoever is then cheapest per head.

    A stage meets the limits among its own landings, and keeps the cables of the one before. It is
    charged with whatever it adds to the cost of finishing, or each would take a short cut of its
    own. This is greedy, so it is a good order and not the best. If time runs out, it stops short.
    """
    control = control.within(time_limit_s)
    everyone = list(range(problem.size))
    stages: list[SolvedStage] = []
    built: list[int] = []
    so_far = Solution(engine.method.key, Status.UNKNOWN)
    finished = _solved_among(problem, everyone, engine, control)
    while len(built) < problem.size and finished.found:
        best_usd, best = math.inf, None
        for stage in _shortlist(
            _keeping(problem, so_far), built, finished, people, engine, control
        ):
            heads = sum(people[landing] for landing in stage.added)
            added_usd = stage.solution.cost_usd - so_far.cost_usd
            if added_usd / heads >= best_usd:
                continue
            then = finished
            if not _is_part_of(stage.solution, finished):
                then = _solved_among(_keeping(problem, stage.solution), everyone, engine, control)
            per_head_usd = (added_usd + max(then.cost_usd - finished.cost_usd, 0)) / heads
            if then.found and per_head_usd < best_usd:
                best_usd, best = per_head_usd, (stage, then)
        if best is None:
            break
        stage, finished = best
        built += stage.added
        if stages and stage.solution.cost_usd <= so_far.cost_usd:  # Existing cables bring it in.
            stage = stage._replace(added=(*stages.pop().added, *stage.added))
        so_far = stage.solution
        stages.append(stage)
        control.report(list(stages))
    return stages


def _is_part_of(part: Solution, whole: Solution) -> bool:
    has_links = Counter(part.edges) <= Counter(whole.edges)
    return (
        has_links
        and {*part.existing} <= {*whole.existing}
        and {*part.bypasses} <= {*whole.bypasses}
    )


def _shortlist(
    problem: Problem,
    built: list[int],
    finished: Solution,
    people: Sequence[float],
    engine: Engine,
    control: JobControl,
) -> list[SolvedStage]:
    """Return the likeliest few next stages that have a design."""
    for additions in _additions(problem, built, finished, people):
        found = []
        for added in additions:
            solution = _solved_among(problem, sorted([*built, *added]), engine, control)
            found += [SolvedStage(added, solution)] if solution.found else []
            if len(found) == SHORTLIST or control.over():
                break
        if found:
            return found
    return []


def _additions(
    problem: Problem, built: list[int], finished: Solution, people: Sequence[float]
) -> Iterator[list[tuple[int, ...]]]:
    """Yield lists of what might be added, the likeliest first. A later list is a last resort."""
    if not built:
        yield [problem.gateways]
    reached = built or list(problem.gateways)
    first = () if built else problem.gateways
    left = [landing for landing in range(problem.size) if landing not in reached]
    cost_usd = problem.cost_usd.copy()
    for a, b, _, existing_usd, *_ in problem.existing:
        cost_usd[a, b] = cost_usd[b, a] = min(cost_usd[a, b], existing_usd)

    def guess_usd(added: tuple[int, ...]) -> float:
        """Return the cost per head of a chain of links out to these landings."""
        total_usd = cost_usd[reached, added[0]].min()
        total_usd += sum(cost_usd[link] for link in itertools.pairwise(added))
        total_usd += (
            sum(problem.landings_usd[each] for each in added) if problem.landings_usd else 0
        )
        return total_usd / sum(people[each] for each in added)

    network = Network.of(problem, finished.edges, finished.existing, finished.bypasses)
    additions = {
        added
        for landing in left
        for added in _companies(network, landing, reached, problem.is_protected)
    }
    unreached = (added for added in sorted(additions) if {*added} <= {*left})
    yield [(*first, *added) for added in sorted(unreached, key=guess_usd)]
    # A protected landing may have no second way in without a neighbour.
    pairs = sorted(itertools.combinations(left, 2), key=guess_usd)[:MAX_PAIRS_TRIED]
    yield [(*first, *pair) for pair in pairs]
    yield [(*first, *left)]


def _companies(
    finished: Network, landing: int, reached: list[int], is_protected: bool
) -> Iterator[tuple[int, ...]]:
    """Yield a landing alone, with those on its way in, and with those on its second way too."""

    def way_in(lost: set[int]) -> Path | None:
        paths = finished.efficient_paths(landing, lost)
        return min((path for end in reached for path in paths[end]), key=quickest, default=None)

    yield (landing,)
    if first := way_in(set()):
        outward = first.nodes[-2::-1]
        yield outward
        if is_protected and (second := way_in(set(first.cables))):
            yield tuple(dict.fromkeys([*outward, *second.nodes[:-1]]))


def _keeping(problem: Problem, solution: Solution) -> Problem:
    """Return the problem in which all that a solution builds or leases has to stay."""
    kept = set(map(frozenset, solution.edges))
    return replace(
        problem,
        require=(
            *solution.edges,
            *(edge for edge in problem.require if frozenset(edge) not in kept),
        ),
        existing=tuple(
            each._replace(is_lease=each.is_lease and number not in solution.existing)
            for number, each in enumerate(problem.existing)
        ),
        bypasses=tuple(
            each._replace(required=number in solution.bypasses)
            for number, each in enumerate(problem.bypasses)
        ),
    )


def _solved_among(
    problem: Problem, landings: list[int], engine: Engine, control: JobControl
) -> Solution:
    """Return the best solution among some landings, numbered as in the whole problem."""
    time_limit_s = SOLVE_SHARE * control.left()
    part = problem.among(landings)
    found = solve(part, engine.method.key, time_limit_s, control.quiet(), explained=False)
    existing = [at for at, each in enumerate(problem.existing) if {each.a, each.b} <= {*landings}]
    bypasses = [at for at, each in enumerate(problem.bypasses) if {each.a, each.b} <= {*landings}]
    return replace(
        found,
        edges=tuple((landings[a], landings[b]) for a, b in found.edges),
        existing=tuple(existing[number] for number in found.existing),
        bypasses=tuple(bypasses[number] for number in found.bypasses),
        checks=(),
    )
