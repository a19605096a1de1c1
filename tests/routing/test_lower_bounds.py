"""Bounds against the routes that they stand in for."""

import numpy as np
import pytest

from planner.earth.coast import is_ocean
from planner.routing.find import find_routes
from planner.routing.lower_bounds import lower_bounds_from
from planner.scenario.route_settings import BUILT_ROUTING
from planner.support.job_control import JobControl
from tests.routing.samples import km, ring, settings_of, zone

SEAS = {
    "Baltic": (9, 53.5, 28, 65),
    "Red Sea and Levant": (31, 13, 43, 36),
    "Fiji": (177, -19, 182, -16),
}
ASSUMPTIONS = {
    "shortest": {},
    "built": BUILT_ROUTING,
    "cheap land": {"routing": "risk", "risk": {"shallow_factor": 10, "land_factor": 1}},
}


def coastal_positions(box, count):
    """Return seeded positions on land, each with the sea about 30 km to its east."""
    west, south, east, north = box
    lon, lat = np.random.default_rng(0).uniform((west, south), (east, north), (2000, 2)).T
    coastal = ~is_ocean(lon, lat) & is_ocean(lon + 0.3, lat)
    lon = (lon + 180) % 360 - 180
    return list(zip(lon[coastal].tolist(), lat[coastal].tolist()))[:count]


def bounds_and_routes(settings, source, targets):
    length_km, priced_km = lower_bounds_from(settings, source, targets)
    return zip(length_km, priced_km, find_routes(settings, source, targets, JobControl()))


@pytest.mark.parametrize("sea", SEAS)
@pytest.mark.parametrize("assumptions", ASSUMPTIONS)
def test_no_route_beats_its_bounds(assumptions, sea):
    settings = settings_of(**ASSUMPTIONS[assumptions])
    source, *targets = coastal_positions(SEAS[sea], 5)
    assert len(targets) == 4
    for length_km, priced_km, found in bounds_and_routes(settings, source, targets):
        assert length_km <= found.length_km
        assert priced_km <= found.priced_km


def test_a_bound_knows_the_way_round_land():
    brest = (-4.5, 48.38)
    marseille = (5.37, 43.3)
    settings = settings_of(**BUILT_ROUTING)
    ((length_km, priced_km, found),) = bounds_and_routes(settings, brest, [marseille])
    assert found.length_km > 3 * km(brest, marseille)
    assert 0.85 * found.length_km < length_km <= found.length_km
    assert 0.75 * found.priced_km < priced_km <= found.priced_km


def test_a_bound_knows_the_price_of_a_zone():
    settings = settings_of(zones=[zone(ring(-135, -20, -125, 20), cost_factor=2)])
    ((length_km, priced_km, found),) = bounds_and_routes(settings, (-137, 0), [(-123, 0)])
    assert length_km == pytest.approx(found.length_km, rel=1e-3)
    assert 0.85 * found.priced_km < priced_km <= found.priced_km


def test_a_landing_with_no_shore_has_no_finite_bound():
    madrid = (-3.7, 40.4)
    length_km, priced_km = lower_bounds_from(settings_of(), (5.37, 43.3), [madrid])
    assert length_km.tolist() == priced_km.tolist() == [np.inf]
