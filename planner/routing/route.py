"""What routing takes and gives."""

import functools
import hashlib
from dataclasses import dataclass, field, replace

import numpy as np

from planner.earth.seabed import Seabed
from planner.earth.sphere import densify
from planner.errors import quoted
from planner.routing.costs.terrain import PIECE_KM
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.scenario.route_settings import Coast, Crossing, Risk
from planner.units import listing

Position = tuple[float, float]  # lon, lat

# The kinds of arc: on the sea floor, between a landing and its shore, and along a crossing.
SEA = 0
LEAD_IN = 1
CROSSING = 2


@dataclass(frozen=True, eq=False)
class RouteSettings:
    """Everything that a route depends on, apart from its two ends."""

    zones: tuple[Zone, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    max_latitude: float = 70
    risk: Risk | None = None  # None asks for the shortest route, whatever the seabed costs.
    seabed: Seabed | None = None
    coast: Coast = field(default_factory=Coast)
    paper_marching: bool = False  # the paper's own method: a fine march, and gradient descent
    beaches: tuple[tuple[Position, Position], ...] = ()  # each landing that is held to one, and it

    @classmethod
    def of(cls, scenario: Scenario, seabed: Seabed | None = None) -> "RouteSettings":
        routing: str = scenario.routing
        return cls(
            zones=tuple(zone for zone in scenario.zones if zone.steers_routes),
            crossings=scenario.crossings,
            max_latitude=scenario.max_latitude,
            risk=scenario.risk if routing == "risk" else None,
            seabed=seabed,
            coast=scenario.coast,
            paper_marching=routing == "fast-marching",
            beaches=tuple(
                (landing.position, (landing.beach.lon, landing.beach.lat))
                for landing in scenario.landings
                if landing.beach
            ),
        )

    @classmethod
    def standard(cls) -> "RouteSettings":
        return cls.of(Scenario(landings=()))

    @functools.cached_property
    def key(self) -> str:
        """The same for two settings that give the same routes. Names are no part of it."""
        parts = (
            [(zone.geometry, zone.cost_factor) for zone in self.zones],
            [(crossing.a, crossing.b) for crossing in self.crossings],
            float(self.max_latitude),
            # As floats, since a default of 3 and a file's 3.0 are one setting.
            [float(value) for _, value in self.risk or ()],
            [float(value) for _, value in self.coast],
            self.seabed and self.seabed.key,
            self.paper_marching,
            self.beaches,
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
    land_priced_km: float = 0.0  # the part of `priced_km` that is overland

    def line(self, step_km: float = PIECE_KM) -> tuple[np.ndarray, np.ndarray]:
        """Return (lon, lat) rows to join by straight lines, and the kind of each piece between."""
        points, arc = densify(np.array(self.bends), step_km)
        return points, np.array(self.kinds)[arc]

    def reversed(self) -> "Route":
        return replace(self, bends=self.bends[::-1], kinds=self.kinds[::-1])


@dataclass(frozen=True)
class NoRoute:
    """Why a pair has no route and, where one is known, the change that gives it one."""

    reason: str
    max_latitude: float | None = None  # a latitude limit that would let the route through
    open_zones: tuple[str, ...] = ()  # the names of the closed zones to open
    zone_numbers: tuple[int, ...] = ()  # the same zones, by their place in the settings

    @classmethod
    def shut(
        cls, settings: RouteSettings, zone_numbers: tuple[int, ...], max_latitude: float | None
    ) -> "NoRoute":
        """Return the verdict on a way that closed zones or the latitude limit shut."""
        names = tuple(settings.zones[number].name for number in zone_numbers)
        causes = []
        if names:
            noun = "zone" if len(names) == 1 else "zones"
            causes.append(f"the closed {noun} {listing([quoted(name) for name in names])}")
        if max_latitude is not None:
            causes.append(f"the latitude limit of {settings.max_latitude:g}°")
        cause = " and ".join(causes) or "a closed zone"
        return cls(f"The way is shut by {cause}.", max_latitude, names, zone_numbers)

    def named(self, settings: RouteSettings) -> "NoRoute":
        """Return this with the zones' present names: one from a cache may hold older ones."""
        if not self.zone_numbers:
            return self
        return self.shut(settings, tuple(self.zone_numbers), self.max_latitude)
