"""The validated, immutable description of a study. docs/scenario.md describes its file.

A default here is what a file means by leaving the key out, so no default may ever change.
Better starting values belong in `new_study`.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from planner.errors import InputError, quoted
from planner.scenario import messages
from planner.scenario.entries import (
    MAX_CABLES,
    MAX_ZONE_VERTICES,
    Existing,
    Landing,
    Limit,
    Link,
    OwnDesign,
    Pair,
    Zone,
)
from planner.scenario.parts import Name, Paragraphs, Part, Switch, number
from planner.scenario.polygons import outline_degrees
from planner.scenario.route_settings import DEFAULT_CROSSINGS, Coast, Crossing, Risk

FORMAT = 1

# Size limits, which bound the time and memory that any one file can ask for.
MAX_LANDINGS = 1000
MAX_ROUTED_LANDINGS = 150
MAX_LIMITS = 20_000
MAX_ZONES = 500
MAX_ZONE_OUTLINE_DEGREES = 4000
MAX_CROSSINGS = 20
MAX_COUNTRIES = 12
MAX_OPTIONS = 12
MAX_SEPARATION_KM = 200

Routing = Literal["seabed", "risk", "fast-marching", "great-circle", "table"]
Dollars = Annotated[float, number(ge=0, le=1e12)]
Depth = Annotated[float, number(ge=0, le=11_000)]


class BranchingUnits(Part):
    """Allows cables to fork at sea, at a price for each unit, within a window of depth."""

    cost_usd: Dollars
    min_depth_m: Depth | None = None
    max_depth_m: Depth | None = None

    @property
    def depths_m(self) -> tuple[float, float]:
        return self.min_depth_m or 0, math.inf if self.max_depth_m is None else self.max_depth_m

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        least_m, most_m = self.depths_m
        if least_m >= most_m:
            raise ValueError("a unit's greatest depth must be above its least. Raise it")
        return self


class PriceRange(Part):
    """How far a real project's cost may lie from the total, as multiples of it."""

    low: Annotated[float, number(gt=0, le=1)] = 1
    high: Annotated[float, number(ge=1, le=100)] = 1


class ReportDetails(Part):
    """What the user puts their name to. It belongs to the study, and to none of its options."""

    title: Name | None = None
    client: Name | None = None
    author: Name | None = None
    summary: Paragraphs = ""
    recommends: Switch = False  # whether the design is put forward as a recommendation
    compares_methods: Switch = False


class Scenario(Part):
    format: Literal[1] = 1
    name: Name = "Untitled study"
    routing: Routing = "seabed"
    landings: Annotated[tuple[Landing, ...], Field(max_length=MAX_LANDINGS)]

    # What the network must do.
    limits: Annotated[tuple[Limit, ...], Field(max_length=MAX_LIMITS)] = ()
    links: tuple[Link, ...] = ()
    require: Annotated[tuple[Pair, ...], Field(max_length=MAX_LIMITS)] = ()
    forbid: Annotated[tuple[Pair, ...], Field(max_length=MAX_LIMITS)] = ()
    branching_units: BranchingUnits | None = None
    loops: Switch = False

    # What is there already, and what the user proposes.
    existing: Annotated[tuple[Existing, ...], Field(max_length=MAX_CABLES)] = ()
    own_design: OwnDesign | None = None
    budget_usd: Dollars | None = None  # that an order of building is held against

    # Where cables may go.
    zones: Annotated[tuple[Zone, ...], Field(max_length=MAX_ZONES)] = ()
    keep_out_of: Annotated[tuple[Name, ...], Field(max_length=MAX_COUNTRIES)] = ()
    waters_nmi: Literal[12, 200] = 12  # how far from its coast a country's waters reach
    crossings: Annotated[tuple[Crossing, ...], Field(max_length=MAX_CROSSINGS)] = DEFAULT_CROSSINGS
    max_latitude: Annotated[float, number(gt=0, le=85)] = 70

    # Assumptions. Each figure has a row in `settings.SETTINGS`.
    cost_per_km_usd: Annotated[float, number(gt=0, le=1e8)] = 24_000
    cost_per_end_usd: Dollars = 0
    fixed_cost_usd: Dollars = 0
    price_range: PriceRange = PriceRange()
    allowance_percent: Annotated[float, number(ge=0, le=1000)] = 0
    hop_delay_ms: Annotated[float, number(ge=0, le=10_000)] = 0
    separation_km: Annotated[float, number(ge=0, le=MAX_SEPARATION_KM)] = 0
    risk: Risk = Risk()
    coast: Coast = Coast()
    unrepeatered_km: Annotated[float, number(ge=0, le=1e5)] = 400
    repeater_spacing_km: Annotated[float, number(ge=1, le=1e5)] = 100

    report: ReportDetails = ReportDetails()
    options: Annotated[tuple["Option", ...], Field(max_length=MAX_OPTIONS)] = ()

    @property
    def names(self) -> list[str]:
        return [landing.name for landing in self.landings]

    @property
    def places(self) -> dict[str, list[int]]:
        """The numbers of each place's sites. Most places have just one."""
        places: dict[str, list[int]] = {}
        for at, landing in enumerate(self.landings):
            places.setdefault(landing.place, []).append(at)
        return places

    @property
    def place_of(self) -> dict[str, str]:
        """The place that a limit means by each name. A site's name stands for its place."""
        by_site = {landing.name: landing.place for landing in self.landings}
        return by_site | {place: place for place in by_site.values()}

    @property
    def has_sites(self) -> bool:
        return any(landing.site_for for landing in self.landings)

    @property
    def held_sites(self) -> set[str]:
        """The sites that every design builds: those that are fixed, or end a required link."""
        required = {end for pair in self.require for end in pair.ends}
        sites = (landing for landing in self.landings if landing.site_for)
        return {site.name for site in sites if site.fixed or site.name in required}

    @property
    def on_seabed(self) -> bool:
        """Whether links are routed through the sea."""
        return self.routing in ("seabed", "risk", "fast-marching")

    @property
    def mapped(self) -> bool:
        """Whether every landing has a position."""
        return all(landing.lat is not None for landing in self.landings)

    @property
    def open_sites(self) -> list[list[int]]:
        """The numbers of the sites that each place may be built at."""
        held = self.held_sites
        return [
            [site for site in sites if self.landings[site].name in held] or sites
            for sites in self.places.values()
        ]

    @property
    def is_protected(self) -> bool:
        """Whether it asks anything after a cut."""
        return any(limit.after_cut for limit in self.limits)

    @property
    def lays_apart(self) -> bool:
        return self.is_protected and self.on_seabed and self.separation_km > 0

    @property
    def hazards(self) -> list[Zone]:
        """The zones that are hazards. Like any zone, they count only for routes at sea."""
        return [zone for zone in self.zones if zone.hazard and self.on_seabed]

    @property
    def allows_loops(self) -> bool:
        """Whether its answer may be any network, and need not be a tree."""
        has_gateways = any(landing.gateway for landing in self.landings)
        return self.loops or self.is_protected or has_gateways or bool(self.existing)

    def changed(self, **changes: Any) -> "Scenario":
        """Return a checked copy with some keys replaced."""
        return checked({**dict(self), **changes})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for faults in _FAULT_FINDERS:
            for fault in faults(self):
                raise ValueError(fault)
        return self


class Option(Part):
    """A scenario pinned under a name."""

    name: Name
    scenario: Scenario


Scenario.model_rebuild()


def checked(data: Any) -> Scenario:
    """Return the scenario that `data` describes, or raise an InputError about its first fault."""
    if not isinstance(data, Mapping):
        raise InputError(
            'This is not a scenario. A scenario is a JSON object with "format" and "landings".'
        )
    _check_format(data.get("format", FORMAT))
    try:
        return Scenario.model_validate(data)
    except ValidationError as error:
        raise InputError(messages.first_fault(error, data)) from None


def _check_format(version: Any) -> None:
    if not isinstance(version, int | float) or isinstance(version, bool):
        raise InputError(
            f"The scenario's format is {quoted(version)}, and must be a number. "
            "Write 1, with no quotes."
        )
    if version != FORMAT:
        raise InputError(
            f"The scenario has format {quoted(version)}, and this Landfall reads format 1. "
            "Update Landfall."
        )


def _landing_faults(scenario: Scenario) -> Iterator[str]:
    if twice := _repeated(scenario.names):
        yield f"Two landings are named {quoted(twice)}. Rename one"
    if scenario.on_seabed and len(scenario.landings) > MAX_ROUTED_LANDINGS:
        yield (
            f"Routes over the seabed take at most {MAX_ROUTED_LANDINGS} landings, and there are "
            f"{len(scenario.landings)}. Remove some, or choose great-circle routing"
        )
    if scenario.routing != "table" and not scenario.mapped:
        name = next(landing.name for landing in scenario.landings if landing.lat is None)
        yield (
            f"Landing {quoted(name)} has no latitude and longitude (lat, lon). "
            "Only table routing works without"
        )


def _name_faults(scenario: Scenario) -> Iterator[str]:
    """Every pair must name two different landings."""
    landings = {None, *scenario.names}
    places = set(scenario.places)
    lists: dict[str, Iterable[Pair | Limit]] = {
        "limit": scenario.limits,
        "link": scenario.links,
        "required link": scenario.require,
        "forbidden link": scenario.forbid,
        "cable that exists": scenario.existing,
    }
    for kind, pairs in lists.items():
        known = landings | places if kind == "limit" else landings
        for pair in pairs:
            for name in (pair.a, pair.b):
                if name in places and name not in known:
                    yield f"A {kind} names the place {quoted(name)}. Name one of its sites"
                if name not in known:
                    hint = messages.did_you_mean(str(name), scenario.names)
                    fix = hint or "Add the landing, or correct the name"
                    yield f"A {kind} names {quoted(name)}, which is not a landing. {fix}"
            if pair.a is not None and pair.a == pair.b:
                yield f"A {kind} joins {quoted(pair.a)} to itself. Choose two different landings"


def _site_faults(scenario: Scenario) -> Iterator[str]:
    if not scenario.has_sites:
        return
    places = {landing.site_for for landing in scenario.landings}
    for landing in scenario.landings:
        if landing.name in places and landing.site_for != landing.name:
            yield (
                f"{quoted(landing.name)} names both a place and a landing that is no site for it. "
                "Make the landing one of its sites, or rename one of them"
            )
    place_of = scenario.place_of
    own_links = scenario.own_design.links if scenario.own_design else ()
    drawn = {end for link in own_links for end in link.ends if end in place_of}
    for why, sites in (("fixed, or on a required link", scenario.held_sites), ("drawn to", drawn)):
        if twice := _repeated(place_of[site] for site in sorted(sites)):
            yield f"Two sites for {quoted(twice)} are {why}, and only one is built. Keep one"
    for limit in scenario.limits:
        if limit.a and limit.b and place_of[limit.a] == place_of[limit.b]:
            yield f"A limit joins two sites for {quoted(place_of[limit.a])}. Choose two places"


def _link_faults(scenario: Scenario) -> Iterator[str]:
    if twice := _repeated(link.ends for link in scenario.links):
        a, b = sorted(twice)
        yield f"The link between {quoted(a)} and {quoted(b)} is listed twice. Keep one"
    forbidden = {pair.ends for pair in scenario.forbid}
    for pair in scenario.require:
        if pair.ends in forbidden:
            yield (
                f"The link between {quoted(pair.a)} and {quoted(pair.b)} is required and "
                "forbidden. Keep one"
            )
    listed = {link.ends for link in scenario.links}
    for cable in scenario.existing:
        if scenario.routing == "table" and cable.length_km is None and cable.ends not in listed:
            yield (
                f"The existing cable between {quoted(cable.a)} and {quoted(cable.b)} has no "
                "length, and nor has the table of links. Give it one (length_km)"
            )
    if scenario.branching_units and scenario.routing == "table":
        yield (
            "Branching units (branching_units) need routes, and table routing has none. "
            "Switch the units off, or choose another routing"
        )


def _own_design_faults(scenario: Scenario) -> Iterator[str]:
    own = scenario.own_design
    if own is None:
        return
    nodes = [*scenario.names, *(unit.name for unit in own.units)]
    if twice := _repeated(nodes):
        yield f"A unit of your own design is named {quoted(twice)}, as something else is. Rename it"
    if own.units and scenario.routing == "table":
        yield "The units of your own design need routes, and table routing has none. Remove them"
    known = set(nodes)
    for link in own.links:
        for name in sorted(link.ends - known):
            fix = messages.did_you_mean(name, nodes) or "Add it, or correct the name"
            yield f"Your own design names {quoted(name)}, which is no landing or unit. {fix}"
        if link.a == link.b:
            yield f"Your own design joins {quoted(link.a)} to itself. Choose two different ends"
    for ends, times in Counter(link.ends for link in own.links).items():
        if times > 2 or (times == 2 and not scenario.on_seabed):
            a, b = sorted(ends)
            yield (
                f"Your own design joins {quoted(a)} and {quoted(b)} {times} times. "
                "Keep one or, with routes at sea, two"
            )


def _zone_faults(scenario: Scenario) -> Iterator[str]:
    if sum(len(zone.corners) for zone in scenario.zones) > MAX_ZONE_VERTICES:
        yield f"The zones have more than {MAX_ZONE_VERTICES:,} vertices in all. Simplify them"
    if sum(outline_degrees(zone.polygons) for zone in scenario.zones) > MAX_ZONE_OUTLINE_DEGREES:
        yield (
            f"The zones' outlines are over {MAX_ZONE_OUTLINE_DEGREES:,} degrees long in all. "
            "Keep only those near your routes"
        )


def _option_faults(scenario: Scenario) -> Iterator[str]:
    if twice := _repeated(option.name for option in scenario.options):
        yield f"Two options are named {quoted(twice)}. Rename one"
    if any(option.scenario.options for option in scenario.options):
        yield "An option holds options of its own. Remove the inner ones"


_FAULT_FINDERS = (
    _landing_faults,
    _name_faults,
    _site_faults,
    _link_faults,
    _own_design_faults,
    _zone_faults,
    _option_faults,
)


def _repeated(items: Iterable[Any]) -> Any:
    """Return the first item that occurs twice, or None."""
    return next((item for item, times in Counter(items).items() if times > 1), None)
