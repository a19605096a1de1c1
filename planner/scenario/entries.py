"""The entries of a scenario's lists: landings, links, limits and zones."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from planner.limit_kinds import LIMIT_KINDS
from planner.scenario.parts import Factor, Latitude, LatLon, Longitude, Name, Part, Switch, number
from planner.scenario.polygons import Rings as PlainRings

MAX_ZONE_VERTICES = 100_000
MAX_BEACH_DEGREES = 3  # from its landing: more than any lead-in can span
MAX_CABLES = 2000  # existing, or of the user's own design


def _whole(value: Any) -> Any:
    """Accept 2.0 for 2, as a form or a spreadsheet gives it."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


HopCount = Annotated[int, Field(strict=True, ge=1, le=1_000_000), BeforeValidator(_whole)]
# GeoJSON lets a height and a measure follow the longitude and the latitude.
Corner = Annotated[tuple[Annotated[float, number()], ...], Field(min_length=2, max_length=4)]
Ring = Annotated[tuple[Corner, ...], Field(min_length=3)]
Rings = Annotated[tuple[Ring, ...], Field(min_length=1)]  # the outline, then any holes


class Landing(Part):
    """A place where cables come ashore. Only with a table of links may it lack a position."""

    name: Name
    lat: Latitude | None = None
    lon: Longitude | None = None
    # Gateways are joined to each other through the rest of the world, which is never cut.
    gateway: Switch = False
    beach: LatLon | None = None  # where all its cables must meet the sea
    site_for: Name | None = None  # the place that it could serve; one site of each place is built
    fixed: Switch = False  # whether it is the site of its place, whatever the others would cost
    cost_usd: Annotated[float, number(ge=0, le=1e13)] = 0  # of its station and backhaul, if built
    backhaul_km: Annotated[float, number(ge=0, le=1e5)] = 0  # on each path that starts or ends here
    people: Annotated[float, number(gt=0, le=1e11)] | None = None

    @property
    def place(self) -> str:
        """What limits call it. A landing that is no site is a place of its own."""
        return self.site_for or self.name

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if self.lat is None and self.lon is not None:
            raise ValueError("the latitude is missing. Add it")
        if self.lon is None and self.lat is not None:
            raise ValueError("the longitude is missing. Add it")
        return self

    @model_validator(mode="after")
    def _near_its_beach(self) -> Self:
        if self.beach is None:
            return self
        if self.lat is None or self.lon is None:
            raise ValueError("it has a beach and no position. Add its position")
        east = ((self.beach.lon - self.lon + 180) % 360 - 180) * math.cos(math.radians(self.lat))
        if math.hypot(east, self.beach.lat - self.lat) > MAX_BEACH_DEGREES:
            raise ValueError("its beach is far from it. Correct or remove the beach")
        return self

    @property
    def position(self) -> tuple[float, float]:
        """Longitude, then latitude."""
        assert self.lon is not None and self.lat is not None
        return self.lon, self.lat


class Pair(Part):
    """Two landings, in no order."""

    a: Name
    b: Name

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.a, self.b))


class Link(Pair):
    """A row of the user's own table of links. With no cost, it is priced by its length."""

    length_km: Annotated[float, number(ge=0, le=1e7)]
    cost_usd: Annotated[float, number(ge=0, le=1e13)] | None = None


class Existing(Pair):
    """A cable that is there already. With no length, it is routed like a new link.

    With no cost it is free, and always in the network. With one it is a lease, to take or leave.
    """

    name: Name | None = None
    length_km: Annotated[float, number(ge=0, le=1e7)] | None = None
    cost_usd: Annotated[float, number(ge=0, le=1e13)] | None = None


class OwnUnit(LatLon):
    name: Name


class OwnDesign(Part):
    """A network that the user drew, of any shape. Its links may end at its own branching units."""

    links: Annotated[tuple[Pair, ...], Field(max_length=MAX_CABLES)]
    units: Annotated[tuple[OwnUnit, ...], Field(max_length=MAX_CABLES)] = ()


class Limit(Part):
    """Bounds on the path from `a` to `b`; with no `b`, to everywhere; with neither, on every pair.

    It has one field for each of `LIMIT_KINDS`.
    """

    a: Name | None = None
    b: Name | None = None
    max_km: Annotated[float, number(gt=0, le=1e10)] | None = None
    max_hops: HopCount | None = None
    max_ms: Annotated[float, number(gt=0, le=1e9)] | None = None
    max_stretch: Annotated[float, number(ge=1, le=1e6)] | None = None
    # It also holds after any one cut. With no bound, it then asks that the pairs stay joined.
    after_cut: Switch = False

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.a is None and self.b is not None:
            raise ValueError(
                "it has a second landing but no first. For a hub, give only the first (a)"
            )
        if not (self.bounds or self.after_cut):
            keys = ", ".join(LIMIT_KINDS)
            raise ValueError(
                f"it limits nothing. Give it a length, hops, delay or stretch ({keys})"
            )
        return self

    @property
    def bounds(self) -> dict[str, float]:
        """The bounds that are set, by key."""
        values = {key: getattr(self, key) for key in LIMIT_KINDS}
        return {key: value for key, value in values.items() if value is not None}


class Polygon(Part):
    type: Literal["Polygon"]
    coordinates: Rings


class MultiPolygon(Part):
    type: Literal["MultiPolygon"]
    coordinates: Annotated[tuple[Rings, ...], Field(min_length=1)]


class Zone(Part):
    """An area of sea that is closed to cables or dearer, or a hazard, or both."""

    name: Name
    geometry: Annotated[Polygon | MultiPolygon, Field(discriminator="type")]
    closed: Switch = False
    cost_factor: Factor | None = None
    hazard: Switch = False  # One event can cut every cable that enters it.

    @property
    def steers_routes(self) -> bool:
        return self.closed or self.cost_factor is not None

    @property
    def polygons(self) -> tuple[PlainRings, ...]:
        if isinstance(self.geometry, Polygon):
            return (self.geometry.coordinates,)
        return self.geometry.coordinates

    @property
    def corners(self) -> list[tuple[float, ...]]:
        return [point for rings in self.polygons for ring in rings for point in ring]

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.closed and self.cost_factor is not None:
            raise ValueError(
                "a zone is either closed or dearer. Give one of closed: true and cost_factor"
            )
        if not (self.steers_routes or self.hazard):
            raise ValueError(
                "it does nothing. Give one of closed: true, cost_factor and hazard: true"
            )
        corners = self.corners
        if len(corners) > MAX_ZONE_VERTICES:
            raise ValueError(f"it has more than {MAX_ZONE_VERTICES:,} vertices. Simplify it")
        if any(abs(lon) > 360 or abs(lat) > 90 for lon, lat, *_ in corners):
            raise ValueError(
                "its corners are not in degrees. Give longitude, then latitude, on WGS84"
            )
        outlines = [outline for outline, *_ in self.polygons]
        if all(len({corner[:2] for corner in outline}) < 3 for outline in outlines):
            raise ValueError("it has no area. Give it three or more different corners")
        return self
