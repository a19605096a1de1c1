"""The question that every method answers, as the user put it."""

import functools
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from cachetools import LRUCache

from planner.limit_kinds import DELAY, HOPS, LENGTH, STRETCH
from planner.network.graphs import shortest_paths
from planner.units import FIBRE_MS_PER_KM, round_trip_ms

Edge = tuple[int, int]
Edges = tuple[Edge, ...]

# Lengths and hops, with the study's bans and with one other set of them.
KEPT_SHORTEST_PATHS = 4

_shortest_lock = threading.Lock()


class PathLimit(NamedTuple):
    """Bounds on the path from `a` to `b`.

    With no `b`, on the paths from the hub `a` to every other landing. With neither, on every path.
    One path must meet all the bounds together. With none, the pairs need only be joined.
    """

    a: int | None
    b: int | None
    bounds: dict[str, float]  # by the key of a kind of limit
    after_cut: bool = False  # whether it also holds after any one cut; it then needs no bounds

    def pairs(self, landing_count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the first and the second landing of each pair that the limit covers."""
        if self.a is None:
            first, second = np.triu_indices(landing_count, 1)
            return first, second
        if self.b is None:
            others = np.delete(np.arange(landing_count), self.a)
            return np.full(len(others), self.a), others
        return np.array([self.a]), np.array([self.b])


class ExistingLink(NamedTuple):
    """A cable that is there already. It is known by its place in `Problem.existing`."""

    a: int
    b: int
    length_km: float
    cost_usd: float = 0.0
    is_lease: bool = False  # A design may leave a lease. Any other is always there.
    hazards: frozenset[int] = frozenset()  # those that it enters


class Bypass(NamedTuple):
    """A new cable that goes round hazards which its pair's own route enters.

    It is known by its place in `Problem.bypasses`.
    """

    a: int
    b: int
    length_km: float
    cost_usd: float
    hazards: frozenset[int] = frozenset()  # those that it still enters
    required: bool = False


class HazardZone(NamedTuple):
    """A place where one event cuts every cable. It is known by its place in `Problem.hazards`."""

    entered: np.ndarray  # for each two nodes, whether their link enters it
    excused: tuple[int, ...] = ()  # the landings inside it, whose pairs need not survive it


class Hazard(NamedTuple):
    """One cut that takes several cables, by their places in some list of cables."""

    cables: tuple[int, ...]
    excused: tuple[int, ...] = ()  # landings whose pairs need not survive it


class Rule(NamedTuple):
    """One thing asked of the design: a limit, a required link or a forbidden link."""

    kind: Literal["limits", "require", "forbid"]
    number: int  # its place in that list
    key: str = ""  # one of a limit's bounds; empty for all of them


@dataclass(frozen=True, eq=False)
class CandidateLinks:
    """The links that can be built, as symmetric matrices with inf where there is none."""

    length_km: np.ndarray
    cost_usd: np.ndarray
    _shortest: LRUCache = field(default_factory=lambda: LRUCache(KEPT_SHORTEST_PATHS), repr=False)

    def among(self, landings: Sequence[int]) -> "CandidateLinks":
        square = np.ix_(landings, landings)
        return CandidateLinks(self.length_km[square], self.cost_usd[square])

    def shortest(self, forbid: Edges, hops: bool) -> np.ndarray:
        """Return each pair's shortest path over the links not forbidden, in links or in km."""
        with _shortest_lock:
            distance = self._shortest.get((forbid, hops))
        if distance is not None:
            return distance
        steps = np.where(np.isfinite(self.length_km), 1.0, np.inf) if hops else self.length_km
        distance = without(steps, forbid)
        np.fill_diagonal(distance, 0)
        if not hops or np.isinf(distance).any():
            distance = shortest_paths(distance)
        with _shortest_lock:
            self._shortest[forbid, hops] = distance
        return distance


@dataclass(frozen=True, eq=False)
class Problem:
    """Nodes are known by number. The landings come first, then any branching units.

    Only the validator knows of units. The engines are for landings alone.
    """

    candidates: CandidateLinks
    limits: tuple[PathLimit, ...] = ()
    require: Edges = ()
    forbid: Edges = ()
    hop_delay_ms: float = 0.0  # for each landing passed through
    # What stretch counts from, if not these links' shortest paths.
    base_km: np.ndarray | None = None
    unit_count: int = 0
    unit_cost_usd: float = 0.0  # of each
    loops: bool = False  # whether a design may be any network, and need not be a tree
    existing: tuple[ExistingLink, ...] = ()
    gateways: tuple[int, ...] = ()  # joined by a way that is never cut, and serves no bound
    twins: bool = False  # whether a link may be built twice
    hazards: tuple[HazardZone, ...] = ()
    bypasses: tuple[Bypass, ...] = ()
    has_every_bypass: bool = True  # If not, nothing can be proven of all networks.
    # By landing, or empty if there is none: what it adds to the total, and to its own paths.
    landings_usd: tuple[float, ...] = ()
    backhaul_km: tuple[float, ...] = ()

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.candidates.length_km)

    @property
    def landing_count(self) -> int:
        return self.size - self.unit_count

    @functools.cached_property
    def cost_usd(self) -> np.ndarray:
        """What each link costs; inf if it is missing or forbidden."""
        return without(self.candidates.cost_usd, self.forbid)

    @property
    def shortest_km(self) -> np.ndarray:
        """The shortest path that any design could give each pair, which may pass other landings."""
        return self._shortest(hops=False)

    @property
    def fewest_hops(self) -> np.ndarray:
        if self.unit_count:  # A path through units alone is one hop.
            return 1 - np.eye(self.size)
        return self._shortest(hops=True)

    def _shortest(self, hops: bool) -> np.ndarray:
        if not (self.existing or self.bypasses):
            return self.candidates.shortest(self.forbid, hops)
        return self._shortest_cables.shortest((), hops)

    @functools.cached_property
    def _shortest_cables(self) -> CandidateLinks:
        """Each pair's shortest cable on offer. Only the lengths mean anything."""
        length_km = without(self.candidates.length_km, self.forbid)
        allowed = [each for each in self.bypasses if np.isfinite(length_km[each.a, each.b])]
        others: list[Bypass | ExistingLink] = [*allowed, *self.existing]
        for a, b, other_km in ((each.a, each.b, each.length_km) for each in others):
            length_km[a, b] = length_km[b, a] = min(length_km[a, b], other_km)
        return CandidateLinks(length_km, length_km)

    @functools.cached_property
    def stretch_base_km(self) -> np.ndarray:
        """What the solvers count stretch from: shortest paths between landings, with no units."""
        if self.base_km is not None:
            return self.base_km
        if not self.unit_count:
            return self.shortest_km
        landings = np.s_[: self.landing_count, : self.landing_count]
        plain = CandidateLinks(self.candidates.length_km[landings], self.cost_usd[landings])
        return plain.shortest(self.forbid, hops=False)

    def backhaul_of(self, a: Any, b: Any) -> Any:
        """Return what the two ends add to a path's length. Takes landings, or arrays of them."""
        if not self.backhaul_km:
            return 0.0
        backhaul_km = np.array(self.backhaul_km)
        return backhaul_km[a] + backhaul_km[b]

    def least(self, key: str, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return, for each pair, a figure for a bound that no path can beat."""
        length_km = self.shortest_km[a, b] + self.backhaul_of(a, b)
        hops = self.fewest_hops[a, b]
        return {
            LENGTH.key: length_km,
            HOPS.key: hops,
            DELAY.key: round_trip_ms(length_km, np.minimum(hops, self.size), self.hop_delay_ms),
            STRETCH.key: np.ones(len(length_km)),
        }[key]

    def tightest_bounds(self) -> dict[str, np.ndarray]:
        """Merge the limits into a matrix each for length, hops and delay, with inf for no bound.

        They bound the cables alone, with the backhaul taken off, and stretch becomes a bound on
        length. A pair stands the way round that its limit names it.
        """
        shape = self.size, self.size
        tightest = {kind.key: np.full(shape, np.inf) for kind in (LENGTH, HOPS, DELAY)}
        for limit in self.limits:
            pairs = limit.pairs(self.size)
            backhaul_km = self.backhaul_of(*pairs)
            for key, bound in limit.bounds.items():
                matrix = tightest[LENGTH.key if key == STRETCH.key else key]
                value = bound
                if key == STRETCH.key:
                    value = bound * (self.stretch_base_km[pairs] + backhaul_km)
                if key != HOPS.key:
                    value = value - backhaul_km * (FIBRE_MS_PER_KM if key == DELAY.key else 1)
                matrix[pairs] = np.minimum(matrix[pairs], value)
        return tightest

    @property
    def is_protected(self) -> bool:
        """Whether it asks anything after a cut."""
        return any(limit.after_cut for limit in self.limits)

    @property
    def rules(self) -> list[Rule]:
        return [
            *(Rule("limits", number) for number in range(len(self.limits))),
            *(Rule("require", number) for number in range(len(self.require))),
            *(Rule("forbid", number) for number in range(len(self.forbid))),
        ]

    def split(self, rule: Rule) -> list[Rule]:
        """Return a rule for each bound of a limit. Any other rule stays as it is."""
        if rule.kind != "limits" or rule.key:
            return [rule]
        return [rule._replace(key=key) for key in self.limits[rule.number].bounds] or [rule]

    def split_all(self, rules: Iterable[Rule]) -> list[Rule]:
        return [part for rule in rules for part in self.split(rule)]

    def without(self, rule: Rule) -> "Problem":
        """Return the problem without one of its `rules`."""
        return self.keeping(other for other in self.rules if other != rule)

    def keeping(self, rules: Iterable[Rule]) -> "Problem":
        """Return the problem with no rules but these."""
        parts = self.split_all(rules)
        # A limit's bounds stay together, since with loops it takes one path to meet them all.
        limits: dict[int, PathLimit] = {}
        for rule in parts:
            if rule.kind == "limits":
                part = self.limit_of(rule)
                so_far = limits.get(rule.number, part).bounds
                limits[rule.number] = part._replace(bounds=so_far | part.bounds)
        return replace(
            self,
            limits=tuple(limits.values()),
            require=tuple(self.require[rule.number] for rule in parts if rule.kind == "require"),
            forbid=tuple(self.forbid[rule.number] for rule in parts if rule.kind == "forbid"),
        )

    def limit_of(self, rule: Rule) -> PathLimit:
        """Return the limit that holds a rule's one bound."""
        limit = self.limits[rule.number]
        return limit._replace(bounds={rule.key: limit.bounds[rule.key]} if rule.key else {})

    def hazards_of(
        self, edges: Iterable[Edge], others: Iterable[Bypass | ExistingLink]
    ) -> tuple[Hazard, ...]:
        """Return what each hazard takes of a list of cables: some links, and then some others."""
        edges, others = list(edges), list(others)
        hazards = []
        for number, (entered, excused) in enumerate(self.hazards):
            enters = [entered[edge] for edge in edges] + [number in each.hazards for each in others]
            hazards.append(Hazard(tuple(np.flatnonzero(enters).tolist()), excused))
        return tuple(hazards)

    def among(self, landings: Sequence[int]) -> "Problem":
        """Return the problem on some landings, numbered as listed. Whatever names another goes."""
        number: dict[Any, Any] = {None: None} | {old: new for new, old in enumerate(landings)}
        square = np.ix_(landings, landings)

        def kept(entries: Iterable[Any]) -> tuple[Any, ...]:
            among = (each for each in entries if each.a in number and each.b in number)
            return tuple(each._replace(a=number[each.a], b=number[each.b]) for each in among)

        def edges(pairs: Edges) -> Edges:
            return tuple((number[a], number[b]) for a, b in pairs if a in number and b in number)

        def nodes(some: Iterable[int]) -> tuple[int, ...]:
            return tuple(number[each] for each in some if each in number)

        def figures(by_landing: tuple[float, ...]) -> tuple[float, ...]:
            return tuple(by_landing[each] for each in landings) if by_landing else ()

        return replace(
            self,
            candidates=self.candidates.among(landings),
            limits=kept(self.limits),
            require=edges(self.require),
            forbid=edges(self.forbid),
            base_km=None,
            existing=kept(self.existing),
            gateways=nodes(self.gateways),
            hazards=tuple(
                HazardZone(each.entered[square], nodes(each.excused)) for each in self.hazards
            ),
            bypasses=kept(self.bypasses),
            landings_usd=figures(self.landings_usd),
            backhaul_km=figures(self.backhaul_km),
        )

    def adding(self, limit: PathLimit) -> "Problem":
        return replace(self, limits=(*self.limits, limit))


def without(matrix: np.ndarray, edges: Edges) -> np.ndarray:
    """Return a copy with inf on the diagonal and for the edges."""
    result = np.array(matrix, float, order="C")
    np.fill_diagonal(result, np.inf)
    for a, b in edges:
        result[a, b] = result[b, a] = np.inf
    return result
