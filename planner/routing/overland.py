"""The overland parts of routes: from landings to their shores, and along crossings."""

from dataclasses import dataclass

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.routing.route import CROSSING, LEAD_IN, Position
from planner.routing.search.any_angle_search import OVERLAND_LINK, SOURCE, TERMINAL


@dataclass(frozen=True)
class LeadIns:
    """The ways from a landing to the sea that break no rule. The nearest shore comes first."""

    landing: Position
    shores: tuple[Position, ...]
    costs: tuple[float, ...]

    @property
    def lengths_km(self) -> np.ndarray:
        return geodesic_km(np.array(self.landing), np.array(self.shores))


@dataclass(frozen=True)
class UsableCrossing:
    bends: np.ndarray  # a shore, the crossing's two ends, and the other shore
    cost: float


@dataclass(frozen=True)
class Leg:
    """A stretch of a route, up to but not including its last point."""

    bends: list[Position]  # where each arc starts
    kind: int


class OverlandNetwork:
    """The terminals of one search, and the overland links between them."""

    def __init__(
        self, source: LeadIns, targets: list[LeadIns], crossings: list[UsableCrossing]
    ) -> None:
        self._terminals: list[tuple[float, float, bool, bool]] = []
        self._links: list[tuple[int, int, float]] = []
        self.legs: dict[tuple[int, int], Leg] = {}  # by the terminals at a link's start and end
        self.terminal_of: dict[Position, int] = {}  # by target

        self._add_terminal(source.landing, afloat=False, onward=False)
        for shore, cost in zip(source.shores, source.costs):
            end = self._add_terminal(shore, afloat=True, onward=True)
            self._add_link(SOURCE, end, cost, Leg([source.landing], LEAD_IN))
        for target in targets:
            end = self._add_terminal(target.landing, afloat=False, onward=False)
            self.terminal_of[target.landing] = end
            for shore, cost in zip(target.shores, target.costs):
                start = self._add_terminal(shore, afloat=True, onward=False)
                self._add_link(start, end, cost, Leg([shore], LEAD_IN))
        for crossing in crossings:
            bends = [(lon, lat) for lon, lat in crossing.bends.tolist()]
            one = self._add_terminal(bends[0], afloat=True, onward=True)
            other = self._add_terminal(bends[-1], afloat=True, onward=True)
            self._add_link(one, other, crossing.cost, Leg(bends[:-1], CROSSING))
            self._add_link(other, one, crossing.cost, Leg(bends[:0:-1], CROSSING))

    @property
    def terminals(self) -> np.ndarray:
        return np.array(self._terminals, TERMINAL)

    @property
    def links(self) -> np.ndarray:
        return np.array(self._links, OVERLAND_LINK)

    def _add_terminal(self, position: Position, *, afloat: bool, onward: bool) -> int:
        self._terminals.append((*position, afloat, onward))
        return len(self._terminals) - 1

    def _add_link(self, start: int, end: int, cost: float, leg: Leg) -> None:
        self._links.append((start, end, cost))
        self.legs[start, end] = leg
