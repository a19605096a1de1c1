"""The question that the engine answers, and its answer. Landings and cables are known by number."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from planner.network.problem import Hazard, PathLimit
from planner.network.solution import Conflict, Status


class Presence(StrEnum):
    OPTIONAL = "optional"  # a new cable or a lease, which a design may take or leave
    REQUIRED = "required"  # a new cable that every design builds
    ALWAYS = "always"  # a cable that is there already


class OfferedCable(NamedTuple):
    """A cable on offer. Its identity is its place in `MeshProblem.cables`."""

    a: int
    b: int  # never `a`
    length_km: float  # finite, and not negative
    cost_usd: float  # likewise
    presence: Presence = Presence.OPTIONAL


@dataclass(frozen=True, eq=False)
class MeshProblem:
    landing_count: int
    cables: tuple[OfferedCable, ...]
    limits: tuple[PathLimit, ...] = ()
    gateways: tuple[int, ...] = ()  # joined to each other by a way that serves no bound
    hop_delay_ms: float = 0.0  # for each landing passed through
    forbid: tuple[tuple[int, ...], ...] = ()  # for each ban, the optional cables that it bars
    hazards: tuple[Hazard, ...] = ()
    base_km: np.ndarray | None = None  # what stretch counts from, if not the cables on offer
    backhaul_km: tuple[float, ...] = ()  # by landing, if any has some: added to its own paths

    @functools.cached_property
    def allowed(self) -> np.ndarray:
        """Whether each cable is free of any ban."""
        allowed = np.ones(len(self.cables), bool)
        allowed[[number for ban in self.forbid for number in ban]] = False
        return allowed

    @functools.cached_property
    def stretch_base_km(self) -> np.ndarray:
        """Each pair's shortest path over the allowed cables, with none cut."""
        if self.base_km is not None:
            return self.base_km
        km = np.full((self.landing_count, self.landing_count), np.inf)
        for (a, b, length_km, *_), allowed in zip(self.cables, self.allowed):
            if allowed and max(a, b) < self.landing_count:
                km[a, b] = km[b, a] = min(km[a, b], length_km)
        return csgraph.shortest_path(csgraph.csgraph_from_dense(km, null_value=np.inf))

    def cost_of(self, chosen: Iterable[int]) -> float:
        return math.fsum(self.cables[number].cost_usd for number in chosen)


@dataclass(frozen=True)
class MeshResult:
    """What a search knows."""

    status: Status
    cables: tuple[int, ...] = ()  # every cable of the design, in order, existing ones too
    cost_usd: float = 0.0
    bound_usd: float = 0.0  # a cost that no design can beat; inf if there is none
    conflict: Conflict | None = None

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def gap(self) -> float | None:
        """The cost is at most this share above the best possible."""
        if self.status == Status.OPTIMAL:
            return 0.0
        return self.cost_usd / self.bound_usd - 1 if self.found and self.bound_usd > 0 else None
