"""Which links must be routed before a tree can be trusted.

An unrouted link is given lower bounds for its length and cost. Every tree is then at least as
cheap, and meets every limit at least as well, as it truly does. So if the best tree of that relaxed
problem uses routed links only, no tree is truly better. If it does not, its links are routed and
the problem is solved again. This is lazy evaluation, as in lazy shortest-path search.

The argument needs each stretch limit to count from the true shortest path, so the links on those
paths are needed too. It also holds for the paper's heuristic: a link that it passed over at its
bounds would be passed over at its true figures.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.limit_kinds import STRETCH
from planner.network.conflict import out_of_reach
from planner.network.methods import ILP, METHODS, PAPER_HEURISTIC, UNCONSTRAINED
from planner.network.problem import CandidateLinks, Edge, Problem, without
from planner.network.solution import Solution, Status
from planner.network.solve import solve
from planner.support.job_control import JobControl

# The other methods wander, so their answers would depend on which links happen to be routed.
LAZY_METHODS = (UNCONSTRAINED.key, ILP.key, PAPER_HEURISTIC.key)

# A relaxed problem that takes longer than this would be solved too often. All is routed instead.
TRIAL_S = 2.0
# With stretch limits on more pairs than this for each landing, most links are needed anyway.
MAX_STRETCHED_PER_LANDING = 2

# Each round of routing costs a wait, so the links of the next rounds are guessed and routed too.
# A wrong guess costs time, never the answer.
MAX_GUESSES = 30
GUESSING_S = 1.0
FAILURES_TO_STRAND = 2  # One failure does not say which of its two ends is to blame.
FIRST_EXCESS = (1.04, 1.15)  # routes over their bounds, in length and price, until some are known


class NeededRoutes(NamedTuple):
    """The pairs to route next, and the best solution on routed links alone, if there is one."""

    pairs: frozenset[Edge] | None  # None: every pair. Empty: nothing, and `solution` is final.
    solution: Solution | None = None

    @property
    def met(self) -> bool:
        return self.pairs == frozenset()


def find_needed_routes(
    problem: Problem,
    routed: np.ndarray,
    method: str,
    excess: tuple[float, float] | None,
    time_limit_s: float,
    control: JobControl,
) -> NeededRoutes:
    """Solve the relaxed problem, and return what its answer shows to be needed."""
    if out_of_reach(problem):  # No route can join what the bounds leave apart.
        solution = solve(problem, method, time_limit_s, control.quiet())
        return NeededRoutes(frozenset(), replace(solution, partial_edges=()))
    stretched = _stretched_pairs(problem, method)
    if len(stretched) > MAX_STRETCHED_PER_LANDING * problem.size:
        return NeededRoutes(None)
    for_stretch = _unrouted(_shortest_path_links(problem, stretched), routed)
    solution = solve(problem, method, min(TRIAL_S, time_limit_s), control.quiet(), explained=False)
    for_tree = _unrouted(_links_of(solution), routed)
    if not for_stretch and not _is_decisive(solution):
        # A proof that there is no tree stands, but the way out of it needs every true length.
        return NeededRoutes(None, None if for_tree else solution)
    needed = for_stretch | for_tree
    if not needed:
        return NeededRoutes(frozenset(), solution)
    needed |= _links_of_stranded(problem, routed)
    guessing = control.quiet().within(GUESSING_S)
    needed |= _guess_ahead(problem, routed, needed, method, excess or FIRST_EXCESS, guessing)
    return NeededRoutes(frozenset(needed))


def _is_decisive(solution: Solution) -> bool:
    """Return whether this is the method's last word on the relaxed problem, with links to show."""
    if solution.method == PAPER_HEURISTIC.key:
        return solution.found or bool(solution.partial_edges)
    return solution.status == Status.OPTIMAL


def _links_of_stranded(problem: Problem, routed: np.ndarray) -> set[Edge]:
    """Return the unrouted links of each landing for which every route so far has failed.

    It may be cut off by something too thin for the bounds to see. Showing that takes all its links.
    """
    tried = routed & ~np.eye(problem.size, dtype=bool)
    failed = tried & np.isinf(problem.candidates.cost_usd)
    stranded = (failed.sum(axis=1) >= FAILURES_TO_STRAND) & (failed == tried).all(axis=1)
    untried = stranded[:, None] & np.isfinite(problem.candidates.cost_usd)
    return _unrouted({(a, b) for a, b in np.argwhere(untried).tolist()}, routed)


def _guess_ahead(
    problem: Problem,
    routed: np.ndarray,
    needed: set[Edge],
    method: str,
    excess: tuple[float, float],
    control: JobControl,
) -> set[Edge]:
    """Play the next rounds, supposing that each route exceeds its bounds as is typical."""
    length_km = problem.candidates.length_km.copy()
    cost_usd = problem.candidates.cost_usd.copy()
    length_excess, price_excess = excess
    supposed = routed.copy()
    stretched = _stretched_pairs(problem, method)
    guessed: set[Edge] = set()
    for _ in range(MAX_GUESSES):
        if not needed or control.over():
            break
        for a, b in needed:
            both_ways = [a, b], [b, a]
            length_km[both_ways] *= length_excess
            cost_usd[both_ways] *= price_excess
            supposed[both_ways] = True
        trial = replace(problem, candidates=CandidateLinks(length_km, cost_usd))
        solution = solve(trial, method, control.left(), control, explained=False)
        needed = _unrouted(_links_of(solution) | _shortest_path_links(trial, stretched), supposed)
        guessed |= needed
    return guessed


def _links_of(solution: Solution) -> set[Edge]:
    return {*solution.edges, *solution.partial_edges}


def _unrouted(links: set[Edge], routed: np.ndarray) -> set[Edge]:
    return {(min(link), max(link)) for link in links if not routed[link]}


def _stretched_pairs(problem: Problem, method: str) -> set[Edge]:
    """Return the pairs that have a limit on their stretch, if the method heeds limits."""
    pairs: set[Edge] = set()
    if METHODS[method].ignores_limits:
        return pairs
    for limit in problem.limits:
        if STRETCH.key in limit.bounds:
            a, b = limit.pairs(problem.size)
            pairs.update(zip(a.tolist(), b.tolist()))
    return pairs


def _shortest_path_links(problem: Problem, pairs: set[Edge]) -> set[Edge]:
    """Return the links on a shortest path for each pair, by Dijkstra's method."""
    if not pairs:
        return set()
    from scipy.sparse import csgraph  # Slow to import, and most studies have no stretch limit.

    lengths = without(problem.candidates.length_km, problem.forbid)
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)  # A link may be 0 km long.
    _, before = csgraph.dijkstra(graph, return_predecessors=True)
    links: set[Edge] = set()
    for start, end in pairs:
        path = [end]
        while before[start, path[-1]] >= 0:
            path.append(int(before[start, path[-1]]))
        links.update(itertools.pairwise(path))
    return links
