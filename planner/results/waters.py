"""Whose waters a design's new cables lie in: the km within 12 or 200 nautical miles of each coast.

It is for designs that are routed over the seabed. The page and the report show the same tables.
"""

import functools
import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from planner import units
from planner.earth.countries import NEAR_NMI, WIDE_NMI, countries_at
from planner.earth.sphere import geodesic_km, unwrap
from planner.results.tables import Table
from planner.routing.route import LEAD_IN, Route
from planner.study.design import Design

NOTES = {
    NEAR_NMI: (
        "Measured as distance from the coast, not by legal boundaries: within 12 nautical miles "
        "(22.2 km) of the nearest coast in Natural Earth, before the allowance. An overland "
        "route counts for the countries that it crosses."
    ),
    WIDE_NMI: (
        "An approximation of economic zones: within 200 nautical miles (370 km), by the nearest "
        "coast in Natural Earth, before the allowance. It knows no treaties or claims."
    ),
}
COUNTRY = "Country"
LANDING = "Landing"
NO_LANDING = "No landing"

STEP_KM = 0.5  # between the points at which a route is looked up
KEPT_ROUTES = 1000
DRAWN_DEGREES = 0.001  # how far a drawn line may stray, which is under a pixel at any zoom


class Stretch(NamedTuple):
    """An unbroken part of a route in one country's waters."""

    country: str
    length_km: float
    points: np.ndarray  # (lon, lat) rows

    def drawn(self) -> np.ndarray:
        """Return as few of the points as show its shape."""
        return shapely.get_coordinates(shapely.LineString(self.points).simplify(DRAWN_DEGREES))


@functools.lru_cache(KEPT_ROUTES)
def stretches(route: Route, nmi: int = NEAR_NMI) -> tuple[Stretch, ...]:
    """Return the parts of a route within so many nautical miles of a coast, or on land."""
    points, kinds = route.line(STEP_KM)
    points = unwrap(points)
    pieces_km = geodesic_km(points[:-1], points[1:])
    owners = np.where(kinds != LEAD_IN, countries_at((points[:-1] + points[1:]) / 2, nmi), "")
    found = []
    first = 0
    for country, run in itertools.groupby(owners.tolist()):
        last = first + len(list(run))
        length_km = float(pieces_km[first:last].sum())
        if country and length_km > 0:
            found.append(Stretch(country, length_km, points[first : last + 1].copy()))
        first = last
    return tuple(found)


def with_landings(design: Design) -> set[str]:
    """Return the countries on whose land, or in whose waters, a landing lies."""
    positions = np.array([node.position for node in design.nodes if node.is_landing])
    return set(countries_at(positions).tolist()) - {""}


def km_by_country(design: Design, nmi: int = NEAR_NMI) -> dict[str, float]:
    """Return the whole network's kilometres in each country's waters, the most first."""
    return _totals([cable.route for cable in design.new_cables], nmi)


def without_landings(design: Design, nmi: int = NEAR_NMI) -> dict[str, float]:
    """Return `km_by_country` for the countries that the network passes and does not serve."""
    served = with_landings(design)
    return {
        country: km for country, km in km_by_country(design, nmi).items() if country not in served
    }


def by_country(design: Design, nmi: int = NEAR_NMI) -> Table:
    """Return a row for each country, those with no landing first."""
    served = with_landings(design)
    rows = [_row(country, km, served, nmi) for country, km in km_by_country(design, nmi).items()]
    return sorted(rows, key=lambda row: row[COUNTRY] in served)


def by_link(design: Design, nmi: int = NEAR_NMI) -> Table:
    """Return a row for each link and each country whose waters it lies in."""
    served = with_landings(design)
    return [
        {"Link": design.cable_name(cable), **_row(country, km, served, nmi)}
        for cable in design.new_cables
        for country, km in _totals([cable.route], nmi).items()
    ]


def summary(design: Design, nmi: int = NEAR_NMI) -> str:
    passed = without_landings(design, nmi)
    if not passed:
        return f"No cable comes within {nmi} nautical miles of a country that has no landing."
    has = "has" if len(passed) == 1 else "have"
    return (
        f"{units.km(sum(passed.values()))} of cable lies within {nmi} nautical miles of "
        f"{units.listing(list(passed), 3)}, which {has} no landing."
    )


def _totals(routes: list[Route], nmi: int) -> dict[str, float]:
    totals: dict[str, float] = defaultdict(float)
    for route in routes:
        for stretch in stretches(route, nmi):
            totals[stretch.country] += stretch.length_km
    return dict(sorted(totals.items(), key=lambda entry: -entry[1]))


def _row(country: str, km: float, served: set[str], nmi: int) -> dict[str, str | float]:
    has_landing = "Yes" if country in served else NO_LANDING
    return {COUNTRY: country, f"Within {nmi} nmi (km)": km, LANDING: has_landing}
