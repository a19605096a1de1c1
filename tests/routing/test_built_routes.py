"""A new study's routes, on real coasts."""

import numpy as np
import pytest

from planner.earth.coast import is_ocean
from planner.earth.seabed import depth_m
from planner.routing.find import find_routes
from planner.routing.route import CROSSING, SEA, NoRoute
from planner.scenario.route_settings import BUILT_ROUTING
from planner.support.job_control import JobControl
from tests.routing.samples import km, route, settings_of

MUMBAI = (72.83, 18.95)
CHENNAI = (80.29, 13.08)
HAVANA = (-82.38, 23.13)
NASSAU = (-77.35, 25.06)
FUKUOKA = (130.40, 33.59)
KITAKYUSHU = (131.03, 33.84)
BAKU = (49.87, 40.38)
AKTAU = (51.16, 43.64)


def built(start, end):
    return route(start, end, **BUILT_ROUTING)


def points_at_sea(found, spare_km=0):
    """Return a point every kilometre at sea, but for some at each end."""
    points, kinds = found.line(1)
    afloat = points[1:][kinds == SEA]
    return afloat[spare_km : len(afloat) - spare_km].T


def test_mumbai_to_chennai_passes_south_of_sri_lanka():
    _, lat = points_at_sea(built(MUMBAI, CHENNAI))
    assert lat.min() < 5.9


def test_the_bahama_bank_is_gone_round_only_when_shoals_are_priced():
    def shoal_km(found):
        return (depth_m(*points_at_sea(found, spare_km=15)) < 10).sum()

    assert shoal_km(route(HAVANA, NASSAU)) > 50
    assert shoal_km(built(HAVANA, NASSAU)) < 3  # It is a price, so a corner may be clipped.


def test_a_cape_is_given_room():
    def km_beside_land(found):
        lon, lat = points_at_sea(found)
        nudges = (-0.01, 0.01)
        afloat = [is_ocean(lon + east, lat + north) for east in nudges for north in nudges]
        return (~np.all(afloat, axis=0)).sum()

    round_cape_corse = (9.1, 42.75), (9.65, 42.75)
    assert km_beside_land(route(*round_cape_corse)) > 2
    assert km_beside_land(built(*round_cape_corse)) == 0


def test_narrow_straits_still_pass():
    found = built((29.3, 41.6), (25.8, 39.9))
    assert found.length_km < 430
    assert found.land_km == 0


def test_a_landing_between_two_seas_takes_the_coast_that_suits():
    assert route(FUKUOKA, KITAKYUSHU).length_km > 700
    found = built(FUKUOKA, KITAKYUSHU)
    assert found.length_km < 150
    assert found.land_priced_km == pytest.approx(1.5 * found.land_km, rel=0.01)


def test_the_levant_reaches_the_red_sea_by_port_said():
    points, kinds = built((33.0, 34.6), (34.0, 27.3)).line(5)
    lon, _ = points[1:][kinds == CROSSING].T
    assert lon.min() > 32


@pytest.mark.parametrize(
    ("start", "end", "most_km"),
    [(BAKU, AKTAU, 420), ((-87.62, 41.88), (-86.25, 43.23), 220)],
    ids=["Caspian", "Michigan"],
)
def test_lakes_are_open_only_on_request(start, end, most_km):
    assert km(start, end) <= built(start, end).length_km < most_km
    assert isinstance(route(start, end), NoRoute)


def test_a_route_depends_on_neither_its_direction_nor_its_company():
    settings = settings_of(**BUILT_ROUTING)
    # From opposite ends, a search passes different sides of the islands between the first two.
    source = (25.94, 35.15)
    targets = [(24.34, 37.73), (26.15, 39.24), (27.46, 37.07), (23.6, 37.9), (28.2, 36.45)]
    together = find_routes(settings, source, targets, JobControl())
    for target, in_company in zip(targets, together):
        (back,) = find_routes(settings, target, [source], JobControl())
        assert in_company.bends[0] == source
        assert back.reversed().priced_km == pytest.approx(in_company.priced_km, rel=1e-6)
        assert back.reversed().length_km == pytest.approx(in_company.length_km, rel=1e-6)
