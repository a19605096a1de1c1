"""What routing takes and gives."""

import functools
import hashlib
from dataclasses import dataclass

import numpy as np

from planner.earth.seabed import Seabed
from planner.earth.sphere import densify
from planner.scenario.model import Scenario, Zone
from planner.scenario.route_settings import Crossing, Risk

Position = tuple[float, float]  # lon, lat

PIECE_KM = (
    12.0  # A route is checked against the coast, and drawn, in straight pieces no longer than this.
)
SEA, LEAD_IN, CROSSING = 0, 1, 2


@dataclass(frozen=True, eq=False)
class RouteSettings:
    """Everything that a route depends on, apart from its two ends."""

    zones: tuple[Zone, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    max_latitude: float = 70
    risk: Risk | None = None
    seabed: Seabed | None = None

    @classmethod
    def of(cls, scenario: Scenario, seabed: Seabed | None = None) -> "RouteSettings":
        risk = scenario.risk if scenario.routing == "risk" else None
        return cls(scenario.zones, scenario.crossings, scenario.max_latitude, risk, seabed)

    @classmethod
    def standard(cls) -> "RouteSettings":
        return cls.of(Scenario(landings=()))

    @functools.cached_property
    def key(self) -> str:
        parts = (
            self.zones,
            self.crossings,
            float(self.max_latitude),
            self.risk,
            self.seabed and self.seabed.key,
        )
        return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Route:
    """A line from landing to landing: great circles between `bends`, each of one of the `kinds`."""

    bends: tuple[Position, ...]
    kinds: tuple[int, ...]
    length_km: float  # along the sea floor, with the land
    sea_level_km: float
    land_km: float
    priced_km: float  # the length of plain cable that would cost as much

    def line(self, step_km: float = PIECE_KM) -> tuple[np.ndarray, np.ndarray]:
        """Return (lon, lat) rows that can be joined by straight lines, and the kind of each piece between them."""
        points, arc = densify(np.array(self.bends), step_km)
        return points, np.array(self.kinds)[arc]

    def reversed(self) -> "Route":
        figures = self.length_km, self.sea_level_km, self.land_km, self.priced_km
        return Route(self.bends[::-1], self.kinds[::-1], *figures)


@dataclass(frozen=True)
class NoRoute:
    """Why a pair has no route and, where one is known, the change that gives it one."""

    reason: str
    max_latitude: float | None = None
    open_zones: tuple[str, ...] = ()
