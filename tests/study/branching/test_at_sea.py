"""Designs with units among islands, zones and shoals."""

import math

import numpy as np
import pytest

from planner.earth.seabed import depth_m, is_sea
from planner.scenario.route_settings import BUILT_ROUTING
from tests.routing.samples import WITHIN, km, pacific, ring, round_island, route, zone
from tests.studies import PAPER_SEABED
from tests.study.branching.samples import at, designs, pair, triangle, with_units

CENTRE = at(0, 0)
RADIUS_KM = 45
TRIANGLE = triangle(RADIUS_KM)
SIDE_KM = math.sqrt(3) * RADIUS_KM


def round_obstacle_km(obstacle_km):
    """Return the least cable for the triangle, with a unit on the rim of a round obstacle.

    The unit faces one corner. The cables to the others follow the rim, and leave on a tangent.
    """
    tangent_km = math.sqrt(RADIUS_KM**2 - obstacle_km**2)
    along_rim_km = obstacle_km * (math.radians(120) - math.acos(obstacle_km / RADIUS_KM))
    facing_a_corner_km = RADIUS_KM - obstacle_km + 2 * (tangent_km + along_rim_km)
    # Or it faces the middle of a side, and only the cable to the third corner goes round.
    near_km = math.sqrt(RADIUS_KM**2 + obstacle_km**2 - RADIUS_KM * obstacle_km)
    far_km = tangent_km + along_rim_km + obstacle_km * math.radians(60)
    return min(facing_a_corner_km, 2 * near_km + far_km)


def test_in_open_water_across_the_antimeridian_a_unit_lies_at_the_centre():
    design, _ = designs(with_units(triangle(200, 179.9), routing="seabed"))
    (unit,) = design.units
    assert km(unit.position, (179.9, 0)) < 3
    assert design.length_km == pytest.approx(600, rel=WITHIN)


def test_an_island_on_the_users_seabed_pushes_a_unit_aside():
    island = round_island(8)
    design, _ = designs(with_units(TRIANGLE, routing="seabed"), island)
    (unit,) = design.units
    assert 8 < km(unit.position, CENTRE) < 12
    assert 3 * RADIUS_KM < design.length_km < round_obstacle_km(8) * (1 + WITHIN)
    for cable in design.cables:
        points, _ = cable.route.line(0.5)
        assert min(km(point, CENTRE) for point in points) > 7.7


def test_a_closed_zone_pushes_a_unit_aside():
    turns = np.radians(np.arange(0, 361, 10) % 360)
    closed = zone([list(at(8 * math.sin(turn), 8 * math.cos(turn))) for turn in turns])
    design, _ = designs(with_units(TRIANGLE, routing="seabed", zones=[closed]))
    (unit,) = design.units
    assert km(unit.position, CENTRE) > 8
    assert 3 * RADIUS_KM < design.length_km < round_obstacle_km(8) * (1 + WITHIN)


def test_no_unit_is_used_where_a_dear_zone_covers_all_that_it_could_save():
    inside = [list(corner) for corner in triangle(0.97 * RADIUS_KM)]
    dear = zone([*inside, inside[0]], cost_factor=3)
    design, _ = designs(with_units(TRIANGLE, 1000, routing="seabed", zones=[dear]))
    assert design.units == []
    assert design.length_km == pytest.approx(2 * SIDE_KM, rel=WITHIN)


def test_a_landing_that_a_zone_shuts_in_leaves_no_design():
    lon, lat = TRIANGLE[0]
    moat = zone(*(ring(lon - size, lat - size, lon + size, lat + size) for size in (0.2, 0.1)))
    design, _ = designs(with_units(TRIANGLE, routing="seabed", zones=[moat]))
    assert not design.found


def test_with_priced_routes_a_unit_keeps_off_a_shoal():
    bank = pacific(lambda east, north: np.where(np.hypot(east, north) < 6, -28, -32))
    # So slight a price that the cables would sooner cross the bank than go round.
    coast = {"shoal_depth_m": 30, "shoal_factor": 1.1}
    design, _ = designs(with_units(TRIANGLE, routing="risk", coast=coast), bank)
    (unit,) = design.units
    assert depth_m(*np.array([unit.position]).T, bank) >= 30
    assert km(unit.position, CENTRE) < 8


def test_with_priced_routes_a_unit_stands_off_the_shore():
    coast = {"stand_off_km": 3, "stand_off_factor": 1.1}
    design, _ = designs(with_units(TRIANGLE, routing="risk", coast=coast), round_island(3))
    (unit,) = design.units
    assert km(unit.position, CENTRE) > 3 + 2.5  # The shore is known to a cell or two.


def test_the_papers_marching_routes_the_cables_of_a_unit():
    limits = [pair(1, 2, max_stretch=1.1)]
    design, _ = designs(with_units(TRIANGLE, routing="fast-marching", limits=limits))
    (unit,) = design.units
    for cable, corner in zip(design.cables, TRIANGLE):
        marched = route(corner, unit.position, routing="fast-marching")
        assert cable.length_km == pytest.approx(marched.length_km)
    rise_km = SIDE_KM / 2 * math.sqrt(1.1**2 - 1)
    assert design.length_km == pytest.approx(1.1 * SIDE_KM + 1.5 * RADIUS_KM - rise_km, rel=0.01)


@pytest.mark.parametrize("routing", [{}, BUILT_ROUTING], ids=["seabed", "like built cables"])
def test_units_pay_on_the_papers_cities(routing):
    scenario = PAPER_SEABED.changed(branching_units={"cost_usd": 1.5e6}, **routing)
    limit = {"a": "Marseille", "b": "Annaba", "max_stretch": 1.05}
    design, plain = designs(scenario.changed(limits=[limit]))
    assert design.cost_usd < 0.95 * plain.cost_usd
    assert is_sea(*np.array([unit.position for unit in design.units]).T).all()
    for cable in design.cables:
        ends = (design.nodes[end].position for end in cable.edge)
        assert cable.route.priced_km == pytest.approx(route(*ends, **routing).priced_km, rel=0.01)
