"""Shortest routes, against exact answers and the world's straits."""

import math

import numpy as np
import pytest

import planner
from planner.earth.coast import is_ocean
from planner.routing.find import find_routes
from planner.routing.marching.fast_marching import MercatorGrid
from planner.routing.route import CROSSING, SEA, NoRoute
from planner.support.job_control import JobControl
from tests.routing.samples import (
    KM_PER_DEGREE_EAST,
    KM_PER_DEGREE_NORTH,
    WITHIN,
    km,
    pacific,
    ring,
    round_island,
    route,
    settings_of,
    study,
    zone,
)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ((-40, 30), (-20, 48)),
        ((170, 35), (-140, 42)),
        ((60, -35), (100, -20)),
        ((-130, 0), (-130.002, 0.001)),
        ((179.9, -40), (-179.9, -41)),
    ],
)
def test_open_water_is_a_geodesic(start, end):
    found = route(start, end)
    assert found.sea_level_km == pytest.approx(km(start, end), rel=1e-4)
    assert found.length_km == pytest.approx(km(start, end), rel=WITHIN)
    assert found.land_km == 0


def test_a_round_island():
    radius = 20
    start = (-130.4, 0)
    end = (-129.6, 0)
    away = km(start, end) / 2
    exact = 2 * math.sqrt(away**2 - radius**2) + 2 * radius * math.asin(radius / away)
    found = route(start, end, round_island(radius))
    assert found.length_km == pytest.approx(exact, rel=WITHIN)


def test_a_slope_adds_length_only_across_it():
    tilted = pacific(lambda east, north: np.clip(-5000 + 300 * east, -9000, -100))
    across = route((-130.1, 0), (-129.9, 0), tilted)
    along = route((-130, -0.1), (-130, 0.1), tilted)
    climbing_km = 0.2 * KM_PER_DEGREE_EAST * math.hypot(1, 0.3)
    assert across.length_km == pytest.approx(climbing_km, rel=WITHIN)
    assert along.length_km == pytest.approx(0.2 * KM_PER_DEGREE_NORTH, rel=WITHIN)


@pytest.mark.parametrize("lon", [-130, 180])
def test_a_closed_zone_thinner_than_a_cell_is_gone_round(lon):
    def wrapped(east):
        return (lon + east + 180) % 360 - 180

    start = (wrapped(-1), -45)
    end = (wrapped(1), -45)
    found = route(start, end, zones=[zone(ring(wrapped(-0.0005), -46, wrapped(0.0005), -43))])
    assert found.sea_level_km == pytest.approx(2 * km(start, (lon, -46)), rel=WITHIN)


def test_a_hole_is_open_and_its_zone_is_named_when_it_shuts_the_way():
    fence = zone(ring(-132, -2, -128, 2), ring(-131, -1, -129, 1))
    inside = route((-130.5, 0), (-129.5, 0), zones=[fence])
    assert inside.sea_level_km == pytest.approx(KM_PER_DEGREE_EAST, rel=1e-4)
    assert route((-130.5, 0), (-125, 0), zones=[fence]).open_zones == ("Zone",)


@pytest.mark.parametrize(
    ("start", "end", "least_km", "most_km"),
    [
        ((29.3, 41.6), (25.8, 39.9), 350, 420),
        ((15.6, 38.5), (15.6, 37.9), 66, 75),
        ((103.2, 1.3), (104.6, 1.4), 155, 175),
        ((11.5, 57), (14, 54.8), 290, 360),
        ((-80, 9.6), (-79.5, 8.6), 15_000, 25_000),
        ((98, 9), (100, 10), 2000, 2600),
    ],
    ids=["Turkish", "Messina", "Singapore", "Danish", "Panama", "Kra"],
)
def test_straits_are_open_and_isthmuses_shut(start, end, least_km, most_km):
    found = route(start, end, crossings=[])
    assert least_km < found.length_km < most_km
    points, kinds = found.line(0.3)
    lon, lat = points[1:][kinds == SEA].T
    # A shortest route touches capes, so a point counts if the sea is within 100 m or so.
    nudges = (-1e-3, 1e-3)
    afloat = [is_ocean(lon + east, lat + north) for east in nudges for north in nudges]
    assert np.any(afloat, axis=0).all()


def test_a_known_limit_is_that_the_coast_shuts_the_western_reach_of_magellan():
    """The strait is 570 km long. Routes leave it to the south, which still beats the Horn."""
    found = route((-68, -52.5), (-75, -52.6), crossings=[])
    points, _ = found.line()
    cape_froward_lat = -53.9
    assert -55 < points[:, 1].min() < cape_froward_lat
    assert 680 < found.length_km < 720


def test_a_crossing_is_used_and_counted_as_land():
    found = route((29, 32), (34, 27))
    assert CROSSING in found.kinds
    assert found.land_km == pytest.approx(km((29.70, 31.07), (32.66, 29.11)), abs=6)


def test_the_offered_latitude_mends_a_pair():
    ends = (5, 68), (10, 76)
    shut = route(*ends)
    assert isinstance(shut, NoRoute)
    mended = route(*ends, max_latitude=shut.max_latitude)
    assert mended.sea_level_km == pytest.approx(km(*ends), rel=WITHIN)


def test_a_separate_sea_says_so():
    lagoon = pacific(lambda east, north: np.where(abs(np.hypot(east, north) - 20) < 3, 5, -50))
    assert "separate seas" in route((-130, 0), (-129.6, 0), lagoon).reason


def test_a_lake_needs_no_march_from_each_target_and_keeps_its_own_routes(monkeypatch):
    marched = set()
    march = MercatorGrid._march

    def noted(grid, source, *arguments):
        marched.add(source)
        return march(grid, source, *arguments)

    monkeypatch.setattr(MercatorGrid, "_march", noted)
    settings = settings_of(coast={"open_lakes": True})
    michigan, huron = (-87.2, 42.5), (-82.4, 44.2)
    atlantic = [(-40.5, lat) for lat in range(30, 36)]
    *at_sea, on_the_lakes = find_routes(settings, michigan, [*atlantic, huron], JobControl())
    assert all("separate seas" in each.reason for each in at_sea)
    assert marched.isdisjoint(atlantic[1:])
    assert on_the_lakes.length_km > km(michigan, huron)


def test_no_tree_is_claimed_when_a_landing_has_no_route():
    design = planner.solve(study((5, 68), (4, 66), (10, 76)))["designs"]["ilp"]
    assert design["status"] == "infeasible"
    assert "P2" in design["note"]


def test_the_allowance_and_price_reach_the_figures_and_the_line_is_split():
    ends = (179, -40), (-179, -40)
    asked = study(*ends, allowance_percent=10, cost_per_km_usd=1000)
    (feature,) = planner.routes(asked)["features"]
    figures = feature["properties"]
    assert figures["length_km"] == pytest.approx(1.1 * km(*ends), rel=WITHIN)
    assert figures["cost_usd"] == pytest.approx(1000 * figures["length_km"])
    western, eastern = feature["geometry"]["coordinates"]
    assert western[-1] == [180, eastern[0][1]]
    assert eastern[0][0] == -180


def test_a_limit_that_only_the_shortest_route_meets_is_said_so():
    dear = [zone(ring(-130.5, -1, -129.5, 1), cost_factor=10)]
    asked = study((-131, 0), (-129, 0), zones=dear, limits=[{"a": "P0", "b": "P1", "max_km": 230}])
    assert "can on the shortest" in planner.solve(asked)["designs"]["ilp"]["note"]
