"""The prices of zones, depth, slope, land, shoals and the stand-off, against sums by hand."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from planner.routing.sea_routes import inshore, straight_costs
from tests.routing.samples import (
    KM_PER_DEGREE_EAST,
    WITHIN,
    km,
    pacific,
    ring,
    round_island,
    route,
    settings_of,
    zone,
)

NO_SHALLOW_PRICE = {"shallow_factor": 1}


def refracted_km(start, end, factor):
    """Return the least cost between two points, if all east of -130 costs `factor` times."""

    def cost_through(lat):
        return km(start, (-130, lat)) + factor * km((-130, lat), end)

    return minimize_scalar(cost_through, bounds=(-2, 2)).fun


@pytest.mark.parametrize("factor", [1.5, 4])
def test_refraction_at_the_edge_of_a_zone(factor):
    ends = (-133, -2), (-127, 2)
    found = route(*ends, zones=[zone(ring(-130, -15, -115, 15), cost_factor=factor)])
    assert found.priced_km == pytest.approx(refracted_km(*ends, factor), rel=WITHIN)


def test_refraction_at_the_edge_of_shallow_water():
    ends = (-130.2, -0.1), (-129.8, 0.1)
    found = route(*ends, pacific(lambda east, north: -1000 + east), routing="risk")
    assert found.priced_km == pytest.approx(refracted_km(*ends, 1.5), rel=WITHIN)


def test_each_part_of_a_multipolygon_is_priced():
    bands = [[ring(west, -20, west + 0.5, 20)] for west in (-121, -119)]
    geometry = {"type": "MultiPolygon", "coordinates": bands}
    zones = [{"name": "Bands", "geometry": geometry, "cost_factor": 3}]
    found = route((-122, 0), (-118, 0), zones=zones)
    assert found.priced_km == pytest.approx((3 + 3 * 1) * KM_PER_DEGREE_EAST, rel=WITHIN)


@pytest.mark.parametrize(("degrees", "factor"), [(5, 1), (16, 2), (30, 3)])
def test_the_price_of_a_slope_rises_evenly_from_gentle_to_steep(degrees, factor):
    rise_m_per_km = 1000 * math.tan(math.radians(degrees))
    tilted = pacific(lambda east, north: np.clip(-6000 + rise_m_per_km * east, -11_000, -1100))
    ends = (-130.03, 0), (-129.97, 0)
    found = route(*ends, tilted, routing="risk")
    uphill_km = km(*ends) / math.cos(math.radians(degrees))
    assert found.length_km == pytest.approx(uphill_km, rel=WITHIN)
    assert found.priced_km == pytest.approx(factor * uphill_km, rel=WITHIN)


def test_land_has_its_own_price_and_only_under_risk():
    island = round_island(20)
    ends = (-129.9, 0), (-129.6, 0)
    land_km = 20 - 0.1 * KM_PER_DEGREE_EAST
    risk = {**NO_SHALLOW_PRICE, "land_factor": 4}

    priced = route(*ends, island, routing="risk", risk=risk)
    assert priced.land_km == pytest.approx(land_km, abs=0.2)
    assert priced.land_priced_km == pytest.approx(4 * priced.land_km, rel=WITHIN)
    assert priced.priced_km == pytest.approx(priced.length_km + 3 * priced.land_km, rel=WITHIN)

    shortest = route(*ends, island, routing="seabed", risk=risk)
    assert shortest.priced_km == pytest.approx(shortest.length_km)


def test_a_crossing_is_given_up_when_land_costs_more_than_the_way_round():
    island = round_island(20)
    ends = (-130.4, 0), (-129.6, 0)
    over = {"name": "Over", "a": {"lon": -130.175, "lat": 0}, "b": {"lon": -129.825, "lat": 0}}

    def land_km(land_factor):
        risk = {**NO_SHALLOW_PRICE, "land_factor": land_factor}
        return route(*ends, island, routing="risk", risk=risk, crossings=[over]).land_km

    # The way round is 9.2 km longer, so 40 km of land pays up to a factor of 1.23.
    assert land_km(1.15) == pytest.approx(40, abs=0.5)
    assert land_km(1.3) == 0


def test_the_price_of_a_shoal_rises_evenly_to_the_surface():
    five_metres = pacific(lambda east, north: np.array(-5))
    ends = (-130.05, 0), (-129.95, 0)
    coast = {"shoal_depth_m": 20, "shoal_factor": 9}
    found = route(*ends, five_metres, routing="risk", risk=NO_SHALLOW_PRICE, coast=coast)
    assert found.priced_km == pytest.approx((1 + 8 * 15 / 20) * km(*ends), rel=WITHIN)


def test_the_stand_off_is_charged_by_nearness_and_keeps_a_route_away():
    northern_land = pacific(lambda east, north: np.where(north > 0, 1, -1))
    keys = {
        "routing": "risk",
        "risk": NO_SHALLOW_PRICE,
        "coast": {"stand_off_km": 6, "stand_off_factor": 3},
    }
    settings = settings_of(northern_land, **keys)
    three_km_off = (-130.3, -0.027), (-129.7, -0.027)
    start, end = three_km_off
    (alongshore_km,) = straight_costs(settings, np.array([start]), np.array([end]))
    assert alongshore_km == pytest.approx(2 * km(start, end), rel=0.01)
    assert inshore(settings, np.array([(-130, -0.04), (-130, -0.07)])).tolist() == [True, False]

    points, _ = route(start, end, northern_land, **keys).line(1)
    _, middle_lat = points[len(points) // 2]
    assert km((-130, 0), (-130, middle_lat)) == pytest.approx(6, abs=1)


@pytest.mark.parametrize(
    ("start", "end", "released_km"),
    [((2.159, 41.3888), (3.0875, 36.7323), 602.6), ((8.9444, 44.4048), (9.1192, 39.2305), 794.0)],
    ids=["Barcelona-Algiers", "Genoa-Cagliari"],
)
def test_a_file_with_no_coast_keeps_the_first_release_s_price(start, end, released_km):
    """A hurried search makes these two 2% and 1% dearer."""
    assert route(start, end, routing="risk").priced_km == pytest.approx(released_km, rel=1e-3)
