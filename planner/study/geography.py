"""The settings that a study's routes follow, and the check that its landings can reach the sea."""

import functools
import threading
from dataclasses import replace

import shapely
from cachetools import LRUCache, cached

from planner.earth import countries
from planner.earth.seabed import Seabed
from planner.earth.shore import MAX_INLAND_KM, nearest_sea
from planner.errors import InputError, quoted
from planner.routing.marching import one_sea
from planner.routing.route import Position, RouteSettings
from planner.scenario.entries import Zone
from planner.scenario.model import Scenario
from planner.scenario.route_settings import Coast

KEPT_SHORES = 20_000


def route_settings(scenario: Scenario, seabed: Seabed | None) -> RouteSettings:
    """Return what the study's routes follow. Waters that it keeps out of are closed zones."""
    settings = RouteSettings.of(scenario, seabed)
    waters = (_closed_waters(country, scenario.waters_nmi) for country in scenario.keep_out_of)
    return replace(settings, zones=(*settings.zones, *waters))


@functools.cache
def _closed_waters(country: str, nmi: int) -> Zone:
    outline = shapely.geometry.mapping(countries.waters_of(country, nmi))
    return Zone.model_validate(
        {"name": f"Waters of {country}", "geometry": outline, "closed": True}
    )


def check_coasts(scenario: Scenario, seabed: Seabed | None) -> None:
    """Raise an InputError if a landing or a crossing's end is too far from the sea.

    An unknown country to keep out of is refused here too, and a study too wide for its routing.
    """
    one_sea.check_width(scenario)
    for country in scenario.keep_out_of:
        countries.waters_of(country)
    if not scenario.on_seabed:
        return
    # A cable of a given length may run over land.
    reached = {end for each in scenario.existing if each.length_km is not None for end in each.ends}
    for cable in scenario.existing:
        for name in sorted(cable.ends - reached):
            position = scenario.landings[scenario.names.index(name)].position
            if not _is_coastal(position, seabed, scenario.coast):
                raise InputError(
                    f"Landing {quoted(name)} is more than {MAX_INLAND_KM} km from the ocean, so "
                    "its existing cable cannot be routed. Give that cable's length (length_km)."
                )
    places = [
        (f"Landing {quoted(each.name)}", each.position)
        for each in scenario.landings
        if each.name not in reached
    ]
    for each in scenario.landings:
        if each.beach:
            places.append((f"The beach of {quoted(each.name)}", (each.beach.lon, each.beach.lat)))
    for crossing in scenario.crossings:
        for end in (crossing.a, crossing.b):
            places.append(
                (f"An end of the overland route {quoted(crossing.name)}", (end.lon, end.lat))
            )
    for what, position in places:
        if not _is_coastal(position, seabed, scenario.coast):
            raise InputError(
                f"{what} is more than {MAX_INLAND_KM} km from the ocean. Move it to the coast, "
                "or check that its latitude and longitude are not swapped."
            )


@cached(
    LRUCache(KEPT_SHORES),
    # By the seabed's key, so that the cache does not keep a large grid alive.
    key=lambda position, seabed, coast: (position, seabed and seabed.key, coast),
    lock=threading.Lock(),
)
def _is_coastal(position: Position, seabed: Seabed | None, coast: Coast) -> bool:
    return nearest_sea(position, seabed, coast) is not None
