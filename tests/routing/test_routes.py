import math

import numpy as np
import pytest
from pyproj import Geod
from scipy.optimize import minimize_scalar

import planner
from planner.earth.coast import is_ocean
from planner.earth.grid import Grid
from planner.earth.seabed import Seabed
from planner.routing.route import CROSSING, SEA, NoRoute
from planner.scenario.model import checked
from tests.studies import PAPER_SEABED, planned

GEOD = Geod(ellps="WGS84")
WITHIN = 0.003


def km(start, end):
    return GEOD.inv(*start, *end)[2] / 1000


def study(*positions, **settings):
    return {
        "landings": [
            {"name": f"P{n}", "lon": lon, "lat": lat} for n, (lon, lat) in enumerate(positions)
        ],
        **settings,
    }


def route(start, end, seabed=None, **settings):
    return planned(checked(study(start, end, **settings)), seabed).route(0, 1)


def ring(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def zone(*rings, **effect):
    return {
        "name": "Zone",
        "geometry": {"type": "Polygon", "coordinates": rings},
        **(effect or {"closed": True}),
    }


def pacific(height):
    """Return a seabed a degree square in the open Pacific, from heights by km east and north of its middle."""
    degrees = np.arange(-0.499, 0.5, 0.002)
    heights = np.broadcast_to(
        height(degrees[None] * 111.319, degrees[:, None] * 110.574), (500, 500)
    ).astype(np.float32)
    return Seabed("made", Grid(heights, -130.499, -0.499, 0.002, 0.002), heights < 0)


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
    radius, start, end = 20, (-130.4, 0), (-129.6, 0)
    away = km(start, end) / 2
    exact = 2 * math.sqrt(away**2 - radius**2) + 2 * radius * math.asin(radius / away)
    found = route(start, end, pacific(lambda x, y: np.where(np.hypot(x, y) < radius, 1, -1)))
    assert found.length_km == pytest.approx(exact, rel=WITHIN)


@pytest.mark.parametrize("factor", [1.5, 4])
def test_refraction_at_a_cost_boundary(factor):
    start, end = (-133, -2), (-127, 2)
    exact = minimize_scalar(
        lambda lat: km(start, (-130, lat)) + factor * km((-130, lat), end), bounds=(-2, 2)
    )
    found = route(start, end, zones=[zone(ring(-130, -15, -115, 15), cost_factor=factor)])
    assert found.priced_km == pytest.approx(exact.fun, rel=WITHIN)


def test_refraction_at_the_edge_of_shallow_water():
    start, end = (-130.2, -0.1), (-129.8, 0.1)
    exact = minimize_scalar(
        lambda lat: km(start, (-130, lat)) + 1.5 * km((-130, lat), end), bounds=(-1, 1)
    )
    found = route(start, end, pacific(lambda x, y: -1000 + x), routing="risk")
    assert found.priced_km == pytest.approx(exact.fun, rel=WITHIN)


def test_a_slope_adds_length_only_across_it():
    tilted = pacific(lambda x, y: np.clip(-5000 + 300 * x, -9000, -100))
    assert route((-130.1, 0), (-129.9, 0), tilted).length_km == pytest.approx(
        22.264 * math.hypot(1, 0.3), rel=WITHIN
    )
    assert route((-130, -0.1), (-130, 0.1), tilted).length_km == pytest.approx(22.115, rel=WITHIN)


@pytest.mark.parametrize("lon", [-130, 180])
def test_a_closed_zone_thinner_than_a_cell_is_gone_round(lon):
    def wrapped(east):
        return (lon + east + 180) % 360 - 180

    start, end = (wrapped(-1), -45), (wrapped(1), -45)
    found = route(start, end, zones=[zone(ring(wrapped(-0.0005), -46, wrapped(0.0005), -43))])
    assert found.sea_level_km == pytest.approx(2 * km(start, (lon, -46)), rel=WITHIN)


def test_a_hole_is_open_and_its_zone_is_named_when_it_shuts_the_way():
    fence = zone(ring(-132, -2, -128, 2), ring(-131, -1, -129, 1))
    assert route((-130.5, 0), (-129.5, 0), zones=[fence]).sea_level_km == pytest.approx(
        111.319, rel=1e-4
    )
    assert route((-130.5, 0), (-125, 0), zones=[fence]).open_zones == ("Zone",)


def test_each_part_of_a_multipolygon_is_priced():
    parts = {
        "type": "MultiPolygon",
        "coordinates": [[ring(west, -20, west + 0.5, 20)] for west in (-121, -119)],
    }
    found = route(
        (-122, 0), (-118, 0), zones=[{"name": "Bands", "geometry": parts, "cost_factor": 3}]
    )
    assert found.priced_km == pytest.approx(6 * 111.319, rel=WITHIN)


@pytest.mark.parametrize(
    ("start", "end", "least_km", "most_km"),
    [
        ((29.3, 41.6), (25.8, 39.9), 350, 420),
        ((15.6, 38.5), (15.6, 37.9), 66, 75),
        (
            (-68, -52.5),
            (-75, -52.6),
            680,
            720,
        ),  # The coast data shuts the western reach; the Horn is 1,200 km.
        ((103.2, 1.3), (104.6, 1.4), 155, 175),
        ((11.5, 57), (14, 54.8), 290, 360),
        ((-80, 9.6), (-79.5, 8.6), 15_000, 25_000),
        ((98, 9), (100, 10), 2000, 2600),
    ],
    ids=["Turkish", "Messina", "Magellan", "Singapore", "Danish", "Panama", "Kra"],
)
def test_straits_are_open_and_isthmuses_shut(start, end, least_km, most_km):
    found = route(start, end, crossings=[])
    assert least_km < found.length_km < most_km
    points, kinds = found.line(0.3)
    lon, lat = points[1:][kinds == SEA].T
    assert np.any(
        [is_ocean(lon + dx, lat + dy) for dx in (-1e-3, 1e-3) for dy in (-1e-3, 1e-3)], axis=0
    ).all()


def test_a_crossing_is_used_and_counted_as_land():
    found = route((29, 32), (34, 27))
    assert CROSSING in found.kinds
    assert found.land_km == pytest.approx(km((29.70, 31.07), (32.66, 29.11)), abs=6)


def test_the_offered_latitude_mends_a_pair():
    ends = (5, 68), (10, 76)
    shut = route(*ends)
    assert isinstance(shut, NoRoute)
    assert route(*ends, max_latitude=shut.max_latitude).sea_level_km == pytest.approx(
        km(*ends), rel=WITHIN
    )


def test_a_separate_sea_says_so_and_no_tree_is_claimed():
    lagoon = pacific(lambda x, y: np.where(abs(np.hypot(x, y) - 20) < 3, 5, -50))
    assert "separate seas" in route((-130, 0), (-129.6, 0), lagoon).reason
    design = planner.solve(study((5, 68), (4, 66), (10, 76)))["designs"]["ilp"]
    assert (design["status"], "P2" in design["note"]) == ("infeasible", True)


def test_length_does_not_depend_on_order_or_company():
    together = planned(PAPER_SEABED)
    for a, b in (
        (3, 0),
        (4, 1),
        (2, 5),
    ):  # A latitude limit of its own keeps each out of the cache.
        alone = route(*(PAPER_SEABED.landings[end].position for end in (a, b)), max_latitude=69)
        assert alone.length_km == pytest.approx(together.route(b, a).length_km, rel=1e-3)


def test_the_allowance_and_price_reach_the_figures_and_the_line_is_split():
    (feature,) = planner.routes(
        study((179, -40), (-179, -40), allowance_percent=10, cost_per_km_usd=1000)
    )["features"]
    assert feature["properties"]["length_km"] == pytest.approx(
        1.1 * km((179, -40), (-179, -40)), rel=WITHIN
    )
    assert feature["properties"]["cost_usd"] == pytest.approx(
        1000 * feature["properties"]["length_km"]
    )
    first, second = feature["geometry"]["coordinates"]
    assert (first[-1][0], second[0][0]) == (180, -180)


def test_a_limit_that_only_the_shortest_route_meets_is_said_so():
    dear = [zone(ring(-130.5, -1, -129.5, 1), cost_factor=10)]
    asked = study((-131, 0), (-129, 0), zones=dear, limits=[{"a": "P0", "b": "P1", "max_km": 230}])
    assert "can on the shortest" in planner.solve(asked)["designs"]["ilp"]["note"]
