"""The validated, immutable description of a study. docs/scenario.md describes the file that holds one."""

import difflib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationError,
    model_validator,
)

from planner.errors import InputError, quoted
from planner.limit_kinds import LIMIT_KINDS
from planner.scenario.parts import MAX_NAME, Factor, Latitude, Longitude, Name, Part, number
from planner.scenario.polygons import Rings as PlainRings
from planner.scenario.polygons import outline_degrees
from planner.scenario.route_settings import DEFAULT_CROSSINGS, Coast, Crossing, Risk

FORMAT = 1
MAX_LANDINGS = 1000
MAX_ROUTED_LANDINGS = 150
MAX_LIMITS = 20_000
MAX_ZONES = 500
MAX_ZONE_VERTICES = 100_000
MAX_ZONE_OUTLINE_DEGREES = 4000
MAX_CROSSINGS = 20
MAX_OPTIONS = 12
BOUNDS = tuple(LIMIT_KINDS)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Position = Annotated[tuple[Annotated[float, number()], ...], Field(min_length=2, max_length=4)]
Rings = Annotated[
    tuple[Annotated[tuple[Position, ...], Field(min_length=3)], ...], Field(min_length=1)
]
Routing = Literal["seabed", "risk", "great-circle", "table"]


class Landing(Part):
    name: Name
    lat: Latitude | None = None
    lon: Longitude | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.lat is None) != (self.lon is None):
            raise ValueError(
                f"the {'latitude' if self.lat is None else 'longitude'} is missing. Add it"
            )
        return self

    @property
    def position(self) -> tuple[float, float]:
        """Longitude, then latitude."""
        assert self.lon is not None and self.lat is not None
        return self.lon, self.lat


class Pair(Part):
    a: Name
    b: Name

    @property
    def ends(self) -> frozenset[str]:
        return frozenset((self.a, self.b))


class Link(Pair):
    length_km: Annotated[float, number(ge=0, le=1e7)]
    cost_usd: Annotated[float, number(ge=0, le=1e13)] | None = None


class Limit(Part):
    a: Name | None = None
    b: Name | None = None
    max_km: Annotated[float, number(gt=0, le=1e10)] | None = None
    max_hops: (
        Annotated[int, Field(strict=True, ge=1, le=1_000_000), BeforeValidator(_whole)] | None
    ) = None
    max_ms: Annotated[float, number(gt=0, le=1e9)] | None = None
    max_stretch: Annotated[float, number(ge=1, le=1e6)] | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.a is None and self.b is not None:
            raise ValueError(
                "it has a second landing but no first. For a hub, give only the first (a)"
            )
        if not self.bounds:
            raise ValueError(
                "it limits nothing. Give it a length, hops, delay or stretch ("
                + ", ".join(BOUNDS)
                + ")"
            )
        return self

    @property
    def bounds(self) -> dict[str, float]:
        return {key: value for key in BOUNDS if (value := getattr(self, key)) is not None}


class Polygon(Part):
    type: Literal["Polygon"]
    coordinates: Rings


class MultiPolygon(Part):
    type: Literal["MultiPolygon"]
    coordinates: Annotated[tuple[Rings, ...], Field(min_length=1)]


class Zone(Part):
    name: Name
    geometry: Annotated[Polygon | MultiPolygon, Field(discriminator="type")]
    closed: Annotated[bool, Field(strict=True)] = False
    cost_factor: Factor | None = None

    @property
    def polygons(self) -> tuple[PlainRings, ...]:
        return (
            (self.geometry.coordinates,)
            if isinstance(self.geometry, Polygon)
            else self.geometry.coordinates
        )

    @property
    def corners(self) -> list[tuple[float, ...]]:
        return [point for rings in self.polygons for ring in rings for point in ring]

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.closed == (self.cost_factor is not None):
            raise ValueError(
                "a zone is either closed or dearer. Give one of closed: true and cost_factor"
            )
        corners = self.corners
        if len(corners) > MAX_ZONE_VERTICES:
            raise ValueError(f"it has more than {MAX_ZONE_VERTICES:,} vertices. Simplify it")
        if any(abs(point[0]) > 360 or abs(point[1]) > 90 for point in corners):
            raise ValueError(
                "its corners are not in degrees. Give longitude, then latitude, on WGS84"
            )
        if all(len({point[:2] for point in rings[0]}) < 3 for rings in self.polygons):
            raise ValueError("it has no area. Give it three or more different corners")
        return self


class Scenario(Part):
    format: Literal[1] = 1
    name: Name = "Untitled study"
    routing: Routing = "seabed"
    landings: Annotated[tuple[Landing, ...], Field(max_length=MAX_LANDINGS)]
    limits: Annotated[tuple[Limit, ...], Field(max_length=MAX_LIMITS)] = ()
    links: tuple[Link, ...] = ()
    require: Annotated[tuple[Pair, ...], Field(max_length=MAX_LIMITS)] = ()
    forbid: Annotated[tuple[Pair, ...], Field(max_length=MAX_LIMITS)] = ()
    zones: Annotated[tuple[Zone, ...], Field(max_length=MAX_ZONES)] = ()
    crossings: Annotated[tuple[Crossing, ...], Field(max_length=MAX_CROSSINGS)] = DEFAULT_CROSSINGS
    max_latitude: Annotated[float, number(gt=0, le=85)] = 70
    cost_per_km_usd: Annotated[float, number(gt=0, le=1e8)] = 24_000
    allowance_percent: Annotated[float, number(ge=0, le=1000)] = 0
    hop_delay_ms: Annotated[float, number(ge=0, le=10_000)] = 0
    risk: Risk = Risk()
    coast: Coast = Coast()
    unrepeatered_km: Annotated[float, number(ge=0, le=1e5)] = 400
    repeater_spacing_km: Annotated[float, number(ge=1, le=1e5)] = 100
    options: Annotated[tuple["Option", ...], Field(max_length=MAX_OPTIONS)] = ()

    @property
    def names(self) -> list[str]:
        return [landing.name for landing in self.landings]

    @property
    def on_seabed(self) -> bool:
        """Whether links are routed through the sea."""
        return self.routing in ("seabed", "risk")

    @property
    def mapped(self) -> bool:
        """Whether every landing has a position."""
        return all(landing.lat is not None for landing in self.landings)

    def changed(self, **changes: Any) -> "Scenario":
        """Return a checked copy with some keys replaced."""
        return checked({**dict(self), **changes})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for fault in (
            *self._landing_faults(),
            next(self._pair_faults(), ""),
            *self._other_faults(),
        ):
            if fault:
                raise ValueError(fault)
        return self

    def _landing_faults(self) -> Iterator[str]:
        if twice := _repeated(self.names):
            yield f"Two landings are named {quoted(twice)}. Rename one"
        if self.on_seabed and len(self.landings) > MAX_ROUTED_LANDINGS:
            yield (
                f"Routes over the seabed take at most {MAX_ROUTED_LANDINGS} landings, and there are "
                f"{len(self.landings)}. Remove some, or choose great-circle routing"
            )
        if self.routing != "table" and not self.mapped:
            name = next(landing.name for landing in self.landings if landing.lat is None)
            yield f"Landing {quoted(name)} has no latitude and longitude (lat, lon). Only table routing works without"

    def _pair_faults(self) -> Iterator[str]:
        known = {None, *self.names}
        lists: dict[str, Iterable[Pair | Limit]] = {
            "limit": self.limits,
            "link": self.links,
            "required link": self.require,
            "forbidden link": self.forbid,
        }
        for kind, pairs in lists.items():
            for pair in pairs:
                for name in (pair.a, pair.b):
                    if name not in known:
                        hint = (
                            _hint(str(name), self.names) or " Add the landing, or correct the name"
                        )
                        yield f"A {kind} names {quoted(name)}, which is not a landing.{hint}"
                if pair.a is not None and pair.a == pair.b:
                    yield f"A {kind} joins {quoted(pair.a)} to itself. Choose two different landings"
        if twice := _repeated(
            (link.a, link.b) if link.a < link.b else (link.b, link.a) for link in self.links
        ):
            yield f"The link between {quoted(twice[0])} and {quoted(twice[1])} is listed twice. Keep one"
        forbidden = {pair.ends for pair in self.forbid}
        for pair in self.require:
            if pair.ends in forbidden:
                yield f"The link between {quoted(pair.a)} and {quoted(pair.b)} is required and forbidden. Keep one"

    def _other_faults(self) -> Iterator[str]:
        if sum(len(zone.corners) for zone in self.zones) > MAX_ZONE_VERTICES:
            yield f"The zones have more than {MAX_ZONE_VERTICES:,} vertices in all. Simplify them"
        elif sum(outline_degrees(zone.polygons) for zone in self.zones) > MAX_ZONE_OUTLINE_DEGREES:
            yield f"The zones' outlines are over {MAX_ZONE_OUTLINE_DEGREES:,} degrees long in all. Simplify them"
        if twice := _repeated(option.name for option in self.options):
            yield f"Two options are named {quoted(twice)}. Rename one"
        if any(option.scenario.options for option in self.options):
            yield "An option holds options of its own. Remove the inner ones"


class Option(Part):
    """A scenario pinned under a name."""

    name: Name
    scenario: Scenario


Scenario.model_rebuild()
_PARTS: list[type[Part]] = [*Part.__subclasses__(), Link]
_KEYS = sorted({key for part in _PARTS for key in part.model_fields})
_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "finite_number": "a finite number",
    "string_type": "text",
    "string_unicode": "valid text",
    "bool_type": "true or false",
    "tuple_type": "a list in square brackets",
    "model_type": "an object in curly brackets",
    "model_attributes_type": "an object in curly brackets",
    "greater_than": "above {gt:,.15g}",
    "greater_than_equal": "at least {ge:,.15g}",
    "less_than_equal": "at most {le:,.15g}",
    "literal_error": "{expected}",
    "string_too_long": "at most {max_length} characters long",
}


def checked(data: Any) -> Scenario:
    """Return the scenario that `data` describes, or raise an InputError about its first fault."""
    if not isinstance(data, Mapping):
        raise InputError(
            'This is not a scenario. A scenario is a JSON object with "format" and "landings".'
        )
    version = data.get("format", FORMAT)
    if not isinstance(version, int | float) or isinstance(version, bool):
        raise InputError(
            f"The scenario's format is {quoted(version)}, and must be a number. Write 1, with no quotes."
        )
    if version != FORMAT:
        raise InputError(
            f"The scenario has format {quoted(version)}, and this Landfall reads format 1. Update Landfall."
        )
    try:
        return Scenario.model_validate(data)
    except ValidationError as error:
        faults = error.errors(include_url=False)
        # A misspelt key also shows up as a missing one, and the misspelling is the cause.
        fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
        message = _explain(fault, data)
        raise InputError(
            message[0].upper() + message[1:] + ("" if message.endswith("?") else ".")
        ) from None


def _explain(fault: Mapping[str, Any], data: Any) -> str:
    kind, context, steps = fault["type"], fault.get("ctx", {}), fault["loc"]
    where = _where(steps, data)
    key = next((step for step in reversed(steps) if isinstance(step, str)), "the scenario")
    if kind == "value_error":
        return f"{where}{context['error']}"
    if kind == "extra_forbidden":
        return f"{where}{quoted(key)} is not a key that Landfall knows here.{_hint(key, _KEYS) or ' Remove it'}"
    if kind == "missing":
        return f"{where}{quoted(key)} is missing. Add it"
    if kind == "too_long":
        return f"{where}there are more than {context['max_length']} entries in {quoted(key)}. Remove some"
    if kind == "too_short":
        return f"{where}{quoted(key)} has a list with too few entries. It needs {context['min_length']}"
    if kind.startswith("union_tag"):
        return f"{where}the geometry must be a GeoJSON Polygon or MultiPolygon"
    value = fault["input"]
    shown = (
        "empty"
        if value is None
        else f"{value:,.15g}"
        if isinstance(value, float)
        else quoted(value, 30)
    )
    swapped = (
        ". Are latitude and longitude swapped?"
        if key == "lat" and kind.endswith("than_equal")
        else ""
    )
    return f"{where}{quoted(key)} is {shown}, and must be {_EXPECTED.get(kind, 'valid').format(**context)}{swapped}"


def _where(steps: tuple[str | int, ...], data: Any) -> str:
    """Name the list entry that a fault is in, as "Limit 2 (Palma – Annaba): "."""
    if len(steps) < 2 or not isinstance(steps[1], int):
        return ""
    kind = {"require": "required link", "forbid": "forbidden link"}.get(
        str(steps[0]), str(steps[0]).removesuffix("s")
    )
    entry = list(data[steps[0]])[steps[1]]
    names = [entry.get(key) for key in ("name", "a", "b")] if isinstance(entry, Mapping) else []
    label = " – ".join(
        quoted(name)[1:-1] for name in names if isinstance(name, str) and name.strip()
    )
    return f"{kind} {steps[1] + 1}{f' ({label})' if label else ''}: "


def _hint(word: str, known: list[str]) -> str:
    others = {other.casefold(): other for other in known if other != word}
    close = difflib.get_close_matches(
        unicodedata.normalize("NFKC", word[:MAX_NAME]).casefold(), others, 1, 0.7
    )
    return f" Did you mean {quoted(others[close[0]])}?" if close else ""


def _repeated(items: Iterable[Any]) -> Any:
    return next((item for item, times in Counter(items).items() if times > 1), None)
