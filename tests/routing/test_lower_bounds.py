"""Bounds against the routes that they stand in for."""

import numpy as np
import pytest
import shapely

from planner.earth.coast import is_ocean
from planner.earth.sphere import densify, geodesic_km
from planner.earth.tiling import TILE_COLUMNS, TILE_DEGREES, TILE_ROWS
from planner.routing.corner_graph import STEPS, CornerGraph
from planner.routing.find import find_routes
from planner.routing.lower_bounds import lower_bounds_from
from planner.routing.route import Route
from planner.scenario.route_settings import BUILT_ROUTING
from planner.support.job_control import JobControl
from tests.routing.samples import km, pacific, ring, settings_of, zone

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


def scattered(random, centre, spread_degrees, count=5):
    points = random.uniform(-spread_degrees, spread_degrees, (count, 2)) + centre
    return [((lon + 180) % 360 - 180, lat) for lon, lat in points.tolist()]


def near_pairs(random):
    """Landings from metres to a few tiles apart, on a shelf or at its edge."""
    centre = random.choice([(52, 26.5), (2, 56), (-5.5, 46.5), (180, 62), (108, 4)])
    return settings_of(**BUILT_ROUTING), scattered(random, centre, 10 ** random.uniform(-4, -0.3))


def narrow_channel(random):
    """A channel a few kilometres wide, at any bearing and latitude, through a closed zone."""
    centre = np.array([-140, random.uniform(-62, -5)])
    bearing = random.choice([np.pi / 4, random.uniform(0, np.pi)])
    along = np.array([np.cos(bearing), np.sin(bearing)])
    channel = shapely.LineString([centre - 6 * along, centre + 6 * along]).buffer(0.04)
    banks = shapely.box(*(centre - 3), *(centre + 3)) - channel
    zones = [{"name": "Banks", "closed": True, "geometry": shapely.geometry.mapping(banks)}]
    positions = [tuple(centre + share * along) for share in random.uniform(-2.9, 2.9, 4)]
    return settings_of(zones=zones), positions


def zones_on_a_shelf_edge(random):
    corners = scattered(random, (-6, 47), 1.2, count=3)
    factors = random.choice([1.2, 3, 50], 3).tolist()
    zones = [
        zone(ring(lon, lat, lon + random.uniform(0.01, 1.5), lat + 1), cost_factor=factor)
        for (lon, lat), factor in zip(corners, factors)
    ]
    return settings_of(**BUILT_ROUTING, zones=zones), scattered(random, (-6.5, 47), 1.5)


def crossings_and_two_coasts(random):
    """Landings on and beside a neck of land, with a crossing over it."""
    a, b = ({"lon": lon, "lat": lat} for lon, lat in scattered(random, (16.4, 39), 0.5, count=2))
    keys = BUILT_ROUTING | {"crossings": [{"name": "Neck", "a": a, "b": b}]}
    keys["risk"] = {"land_factor": random.uniform(1, 3), "shallow_factor": random.uniform(1, 5)}
    return settings_of(**keys), scattered(random, (16.4, 39), 0.8)


def lakes(random):
    centre = random.choice([(-83, 45), (51, 41)])
    return settings_of(**BUILT_ROUTING), scattered(random, centre, 1.2)


def own_grid(random):
    """Steep ridges and islands, with the landings on the grid and off it."""
    east_km, north_km = random.uniform(2, 9, 2)
    seabed = pacific(lambda x, y: 900 * np.sin(x / east_km) * np.sin(y / north_km) - 700)
    return settings_of(seabed, routing="risk"), scattered(random, (-130, 0), 0.7, count=3)


@pytest.mark.parametrize(
    ("ground", "seeds"),
    [
        (near_pairs, 20),
        (narrow_channel, 3),
        (zones_on_a_shelf_edge, 2),
        (crossings_and_two_coasts, 2),
        (lakes, 4),
        (own_grid, 1),
    ],
)
def test_no_route_beats_its_bounds_on_awkward_ground(ground, seeds):
    routes = 0
    for seed in range(seeds):
        settings, (source, *targets) = ground(np.random.default_rng(seed))
        for length_km, priced_km, found in bounds_and_routes(settings, source, [source, *targets]):
            if isinstance(found, Route):
                routes += 1
                assert length_km <= found.length_km
                assert priced_km <= found.priced_km
    assert routes > 2 * seeds


def test_no_mix_of_steps_is_longer_than_the_straight_line_that_it_adds_up_to():
    rows = np.arange(15, TILE_ROWS - 15)[:, None]
    across, down = np.random.default_rng(0).random((2, len(rows), 200))
    diagonal = np.minimum(across, down)
    mix_km = (
        diagonal * STEPS.diagonal_km[rows]
        + (across - diagonal) * STEPS.across_km[rows]
        + (down - diagonal) * STEPS.down_km[rows]
    )
    start = np.stack([0 * across, 90 - TILE_DEGREES * (rows + 0 * down)], axis=-1)
    end = start + TILE_DEGREES * np.stack([across, -down], axis=-1)
    assert (mix_km <= geodesic_km(start, end)).all()


@pytest.mark.parametrize("seed", range(5))
def test_no_line_over_random_tiles_costs_less_than_the_graph_says(seed):
    """Each line gets cheap tiles of its own among dear ones, so that it is nearly the best."""
    random = np.random.default_rng(seed)
    start = random.uniform((175, -70), (185, 70))
    line, _ = densify(start + np.cumsum(random.normal(0, 4, (3, 2)), axis=0), 0.2)
    lon, lat = line[1:].T
    tiles = tuple((np.array([90 - lat, (lon + 180) % 360]) // TILE_DEGREES).astype(int))
    cost = np.full((TILE_ROWS, TILE_COLUMNS), 50.0)
    cost[tiles] = random.uniform(1, 1.2, len(lon))
    line_km = cost[tiles] @ geodesic_km(line[:-1], line[1:])
    graph = CornerGraph(cost, np.empty((0, 2, 2)), np.empty(0))
    (bound_km,) = graph.least_costs(line[:1], np.zeros(1), line[-1:])
    assert 0.6 * geodesic_km(line[0], line[-1]) < bound_km <= line_km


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
