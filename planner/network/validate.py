"""The check that every design passes before it is shown. It shares no code with the solvers."""

import threading
import weakref
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from planner.errors import WorkError
from planner.limit_kinds import DELAY, HOPS, LIMIT_KINDS, STRETCH
from planner.network.paths import Network, PathTable
from planner.network.problem import CandidateLinks, Edge, Edges, Hazard, PathLimit, Problem
from planner.network.solution import Check
from planner.network.tolerance import TOLERANCE
from planner.units import round_trip_ms

# A little more than the solvers allow themselves, since they add a path's links in another order.
SLACK = 1.5 * TOLERANCE

LINKS_PER_UNIT = 3

# Floyd-Warshall finds all shortest paths in the time that Dijkstra takes for this share of them.
ALL_PAIRS_SHARE = 0.2


class Inspection(NamedTuple):
    """What holds of a network, and what does not."""

    checks: tuple[Check, ...]  # one for each limit
    cut_off: tuple[int, ...]  # the landings that it does not join to the rest
    faults: tuple[str, ...]  # what is wrong with its links, each to follow "a design that"


class _ShortestPaths:
    """Shortest paths from landing to landing, by SciPy, worked out for a start when it is asked."""

    def __init__(self, problem: Problem) -> None:
        count = problem.landing_count
        self.asked_of = (problem.forbid, count)
        length_km = problem.candidates.length_km[:count, :count]
        exists = np.isfinite(length_km)
        for a, b in problem.forbid:
            exists[a, b] = exists[b, a] = False
        # Built from its entries, a sparse matrix keeps links of 0 km.
        self.graph = csr_array((length_km[exists], np.nonzero(exists)), shape=exists.shape)
        self.length_km = np.empty((count, count))
        self.known = np.zeros(count, bool)

    def between(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        starts = np.unique(a)
        missing = starts[~self.known[starts]]
        if len(missing) > ALL_PAIRS_SHARE * len(self.known):
            self.length_km = csgraph.shortest_path(self.graph, method="FW")
            self.known[:] = True
        elif len(missing):
            self.length_km[missing] = csgraph.dijkstra(self.graph, indices=missing)
            self.known[missing] = True
        return self.length_km[a, b]


_shortest_paths = weakref.WeakKeyDictionary[CandidateLinks, _ShortestPaths]()
_lock = threading.Lock()


def _stretch_base_km(problem: Problem, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return what each pair's stretch counts from, without asking the solvers' shortest paths."""
    if problem.base_km is not None or problem.existing or problem.bypasses:
        return problem.stretch_base_km[a, b] + problem.backhaul_of(a, b)
    with _lock:
        shortest = _shortest_paths.get(problem.candidates)
        if shortest is None or shortest.asked_of != (problem.forbid, problem.landing_count):
            shortest = _shortest_paths[problem.candidates] = _ShortestPaths(problem)
        return shortest.between(a, b) + problem.backhaul_of(a, b)


def measure(
    problem: Problem, paths: PathTable, key: str, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """Return the figure that a bound applies to, for each pair."""
    figures = PathTable(*(column[a, b] for column in paths))
    return _figure(problem, figures, key, a, b)


def _figure(
    problem: Problem, paths: PathTable, key: str, a: np.ndarray, b: np.ndarray
) -> np.ndarray:
    """As `measure`, for a list of paths and their ends."""
    if key != STRETCH.key:
        return getattr(paths, LIMIT_KINDS[key].figure)
    # Where the shortest path is 0 km, a path of 0 km has stretch 1, and any other a vast one.
    base_km = np.maximum(_stretch_base_km(problem, a, b), TOLERANCE)
    has_path = np.isfinite(paths.length_km)
    return np.maximum(paths.length_km, TOLERANCE) / np.where(has_path, base_km, 1)


def check(
    problem: Problem, network: Network, limit: PathLimit, without: Collection[int] = ()
) -> Check:
    """Return how a network stands against a limit, with some cables cut if any are given.

    A pair meets the limit if one path meets all of its bounds together.
    """
    a, b = limit.pairs(problem.landing_count)
    if not len(a):
        return Check(a=0, b=0, length_km=0.0, hops=0, delay_ms=0.0, stretch=1.0, met=True)
    cuts = [Hazard(())]
    if limit.after_cut:
        cuts += [*(Hazard((cable,)) for cable in range(len(network.ends))), *network.hazards]
    worst_by_cut = {}
    for number, cut in enumerate(cuts):
        starts, ends = _not_excused(a, b, cut)
        if len(starts):
            lost = {*without, *cut.cables}
            worst_by_cut[number] = _worst_pair(problem, network, limit, starts, ends, lost)
    # Of equally bad cuts the first is taken, so one is named only if it makes things worse.
    worst = max(worst_by_cut, key=lambda number: worst_by_cut[number].badness)
    (is_broken, _), (start, end), path = worst_by_cut[worst]
    if np.isnan(path.hops).all():
        path = _shortest(network, start, end, {*without, *cuts[worst].cables})
    first_hazard = 1 + len(network.ends)
    return Check(
        a=start,
        b=end,
        length_km=path.length_km.item(),
        hops=int(path.hops.item()) if np.isfinite(path.hops).all() else 0,
        delay_ms=path.delay_ms.item(),
        stretch=_figure(problem, path, STRETCH.key, np.array([start]), np.array([end])).item(),
        met=not is_broken,
        cut=worst - 1 if 0 < worst < first_hazard else None,
        hazard=worst - first_hazard if worst >= first_hazard else None,
    )


def holds_after(problem: Problem, network: Network, limit: PathLimit, cut: Hazard) -> bool:
    """Return whether a limit holds after just this cut."""
    a, b = _not_excused(*limit.pairs(problem.landing_count), cut)
    return not (len(a) and _worst_pair(problem, network, limit, a, b, cut.cables).badness[0])


def _not_excused(a: np.ndarray, b: np.ndarray, cut: Hazard) -> tuple[np.ndarray, np.ndarray]:
    if not cut.excused:
        return a, b
    asked = ~(np.isin(a, cut.excused) | np.isin(b, cut.excused))
    return a[asked], b[asked]


class _WorstPair(NamedTuple):
    badness: tuple[bool, float]  # whether it breaks the limit, and the share of it that it uses up
    pair: Edge
    path: PathTable  # its best, in arrays of one entry; the hops are NaN if they were not counted


def _worst_pair(
    problem: Problem,
    network: Network,
    limit: PathLimit,
    a: np.ndarray,
    b: np.ndarray,
    without: Collection[int],
) -> _WorstPair:
    """Give each pair its best path, and return the pair that then fares worst."""
    pair = np.arange(len(a))
    counts_hops = HOPS.key in limit.bounds or (DELAY.key in limit.bounds and problem.hop_delay_ms)
    if network.is_tree and not without:
        paths = PathTable(*(column[a, b] for column in network.table))
    elif counts_hops:
        pair, paths = _efficient_paths(network, a, b, without)
    else:
        starts, start_of = np.unique(a, return_inverse=True)
        length_km = network.shortest_km(starts, without)[start_of, b]
        paths = PathTable(length_km, np.full(len(a), np.nan), round_trip_ms(length_km, 1, 0))

    has_several = len(pair) > len(a)
    a, b = a[pair], b[pair]
    if limit.bounds:
        broken, share_used = _against_bounds(problem, limit, paths, a, b)
    else:  # It asks only that they are joined, and the longest way round is the worst.
        group = network.groups(without)
        broken = group[a] != group[b]
        share_used = np.nan_to_num(paths.length_km, posinf=0.0)
    best = np.arange(len(pair))
    if has_several:
        order = np.lexsort((share_used, broken, pair))
        best = order[np.unique(pair[order], return_index=True)[1]]
    if broken[best].any():
        best = best[broken[best]]
    worst = best[np.argmax(share_used[best])]
    path = PathTable(*(column[[worst]] for column in paths))
    badness = bool(broken[worst]), float(share_used[worst])
    return _WorstPair(badness, (int(a[worst]), int(b[worst])), path)


def _against_bounds(
    problem: Problem, limit: PathLimit, paths: PathTable, a: np.ndarray, b: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return whether each path breaks a bound, and the largest share of one that it uses up."""
    broken = np.isinf(paths.length_km)
    share_used = np.zeros(len(a))
    for key, bound in limit.bounds.items():
        figure = _figure(problem, paths, key, a, b)
        share_used = np.maximum(share_used, figure / bound)
        if key == STRETCH.key:  # The slack is in km, so the lengths are compared.
            broken |= paths.length_km > bound * _stretch_base_km(problem, a, b) + SLACK
        else:
            broken |= figure > bound + SLACK
    return broken, share_used


def _shortest(network: Network, a: int, b: int, without: Collection[int]) -> PathTable:
    path = network.path(a, b, without, key=attrgetter("length_km"))
    figures = (path.length_km, path.hops, path.delay_ms) if path else (np.inf,) * 3
    return PathTable(*np.array(figures)[:, None])


def _efficient_paths(
    network: Network, a: np.ndarray, b: np.ndarray, without: Collection[int]
) -> tuple[np.ndarray, PathTable]:
    """List each pair's efficient paths, with the pair's number. One with none gets one of inf."""
    from_start = {start: network.efficient_paths(start, without) for start in set(a.tolist())}
    rows: list[tuple[float, ...]] = []
    for pair, (start, end) in enumerate(zip(a.tolist(), b.tolist())):
        found = [
            (pair, path.length_km, path.hops, path.delay_ms) for path in from_start[start][end]
        ]
        rows += found or [(pair, np.inf, np.inf, np.inf)]
    pairs, *figures = np.array(rows).T
    return pairs.astype(int), PathTable(*figures)


def inspect(
    problem: Problem, edges: Edges, existing: Collection[int] = (), bypasses: Collection[int] = ()
) -> Inspection:
    """Return how new links and existing cables stand against all that a problem asks."""
    network = Network.of(problem, edges, existing, bypasses)
    return Inspection(
        checks=tuple(check(problem, network, limit) for limit in problem.limits),
        cut_off=() if network.is_tree else network.cut_off(),
        faults=tuple(_link_faults(problem, edges, bypasses)),
    )


def validate(
    problem: Problem,
    edges: Edges,
    existing: Collection[int] = (),
    binds: Callable[[PathLimit], bool] = lambda limit: True,
    bypasses: Collection[int] = (),
) -> tuple[Check, ...]:
    """Return how a solver's design stands against each limit, or raise if it is not allowed.

    It may break the limits that do not bind it.
    """
    checks, cut_off, faults = inspect(problem, edges, existing, bypasses)
    if not problem.loops and (cut_off or len(edges) != max(problem.size - 1, 0)):
        faults += ("is not a tree",)
    if cut_off:
        faults += ("leaves a landing out",)
    if any(binds(limit) and not each.met for limit, each in zip(problem.limits, checks)):
        faults += ("breaks a limit",)
    if faults:
        raise WorkError(f"A solver returned a design that {faults[0]}, so it is not shown.")
    return checks


def _link_faults(problem: Problem, edges: Edges, bypasses: Collection[int]) -> Iterator[str]:
    if any(a == b or not np.isfinite(problem.candidates.cost_usd[a, b]) for a, b in edges):
        yield "uses a link that cannot be built"

    times_built = Counter(map(frozenset, edges))
    if max(times_built.values(), default=0) > 1 + problem.twins:
        yield "builds a link too many times"
    built = {*times_built, *(frozenset(problem.bypasses[number][:2]) for number in bypasses)}
    if built & set(map(frozenset, problem.forbid)):
        yield "uses a forbidden link"
    if set(map(frozenset, problem.require)) - built:
        yield "lacks a required link"

    links_at = Counter(node for edge in edges for node in edge)
    if any(links_at[unit] != LINKS_PER_UNIT for unit in range(problem.landing_count, problem.size)):
        yield "has a branching unit that does not join three cables"
