"""The question that every method answers, as the user put it."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from planner.support.jit import compiled
from planner.units import round_trip_ms

Edge = tuple[int, int]
Edges = tuple[Edge, ...]

# Bounds are inclusive, and a sum of lengths that equals its bound on paper may exceed it in floating point.
TOLERANCE = 5e-7


class PathLimit(NamedTuple):
    """Bounds on the path from `a` to `b`; with no `b`, to every other landing; with neither, on every path."""

    a: int | None
    b: int | None
    bounds: dict[str, float]  # any of max_km, max_hops, max_ms and max_stretch

    def pairs(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        if self.a is None:
            first, second = np.triu_indices(size, 1)
            return first, second
        others = np.delete(np.arange(size), self.a) if self.b is None else np.array([self.b])
        return np.full(len(others), self.a), others


class Rule(NamedTuple):
    """One thing asked of the tree: an entry of the limits, or of the required or the forbidden links."""

    kind: Literal["limits", "require", "forbid"]
    number: int
    key: str = ""  # one of a limit's bounds, or all of them


@dataclass(frozen=True, eq=False)
class CandidateLinks:
    """The links that can be built, as symmetric matrices with inf where there is none."""

    length_km: np.ndarray
    cost_usd: np.ndarray
    _shortest: dict[tuple[Edges, bool], np.ndarray] = field(default_factory=dict, repr=False)

    def shortest(self, forbid: Edges, hops: bool) -> np.ndarray:
        steps = self._shortest.get((forbid, hops))
        if steps is None:
            if len(self._shortest) > 3:
                self._shortest.clear()
            steps = without(
                np.where(np.isfinite(self.length_km), 1.0, np.inf) if hops else self.length_km,
                forbid,
            )
            np.fill_diagonal(steps, 0)
            if not hops or np.isinf(steps).any():
                _close(steps)
            self._shortest[forbid, hops] = steps
        return steps


@dataclass(frozen=True, eq=False)
class Problem:
    candidates: CandidateLinks
    limits: tuple[PathLimit, ...] = ()
    require: Edges = ()
    forbid: Edges = ()
    hop_delay_ms: float = 0.0
    base_km: np.ndarray | None = None  # what stretch counts from, if not `shortest_km`

    @property
    def size(self) -> int:
        return len(self.candidates.length_km)

    @functools.cached_property
    def cost_usd(self) -> np.ndarray:
        """What each link costs; inf if it is missing or forbidden."""
        return without(self.candidates.cost_usd, self.forbid)

    @property
    def shortest_km(self) -> np.ndarray:
        """The shortest path that any tree could give each pair. It need not be the direct link."""
        return self.candidates.shortest(self.forbid, hops=False)

    @property
    def stretch_base_km(self) -> np.ndarray:
        return self.shortest_km if self.base_km is None else self.base_km

    @property
    def fewest_hops(self) -> np.ndarray:
        return self.candidates.shortest(self.forbid, hops=True)

    def least(self, key: str, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Return, for each pair, a figure for a bound that no path can beat."""
        km, hops = self.shortest_km[a, b], self.fewest_hops[a, b]
        delay_ms = round_trip_ms(km, np.minimum(hops, self.size), self.hop_delay_ms)
        return {
            "max_km": km,
            "max_hops": hops,
            "max_ms": delay_ms,
            "max_stretch": np.ones(len(km)),
        }[key]

    @property
    def rules(self) -> list[Rule]:
        counts: Any = {"limits": self.limits, "require": self.require, "forbid": self.forbid}
        return [
            Rule(kind, number) for kind, entries in counts.items() for number in range(len(entries))
        ]

    def split(self, rule: Rule) -> list[Rule]:
        """Return a rule for each bound of a limit."""
        if rule.kind != "limits" or rule.key:
            return [rule]
        return [rule._replace(key=key) for key in self.limits[rule.number].bounds]

    def keeping(self, rules: Iterable[Rule]) -> "Problem":
        """Return the problem with no rules but these."""
        parts = [part for rule in rules for part in self.split(rule)]
        return replace(
            self,
            limits=tuple(self.demand(rule) for rule in parts if rule.kind == "limits"),
            require=tuple(self.require[rule.number] for rule in parts if rule.kind == "require"),
            forbid=tuple(self.forbid[rule.number] for rule in parts if rule.kind == "forbid"),
        )

    def demand(self, rule: Rule) -> PathLimit:
        limit = self.limits[rule.number]
        return limit._replace(bounds={rule.key: limit.bounds[rule.key]})

    def adding(self, demand: PathLimit) -> "Problem":
        return replace(self, limits=(*self.limits, demand))


def without(matrix: np.ndarray, edges: Edges) -> np.ndarray:
    """Return a copy with inf on the diagonal and for the edges."""
    result = np.array(matrix, float, order="C")
    np.fill_diagonal(result, np.inf)
    for a, b in edges:
        result[a, b] = result[b, a] = np.inf
    return result


@compiled
def _close(distance: np.ndarray) -> None:
    """Floyd and Warshall's shortest paths, in place."""
    for via in range(len(distance)):
        onward = distance[via].copy()
        for start in range(len(distance)):
            row, first = distance[start], distance[start, via]
            for end in range(len(row)):
                through = first + onward[end]
                row[end] = through if through < row[end] else row[end]
