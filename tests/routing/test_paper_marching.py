import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.earth.seabed import is_sea
from planner.earth.shore import nearest_sea
from planner.earth.sphere import WGS84, geodesic_km
from planner.errors import InputError
from planner.routing import find
from planner.routing.marching import paper_marching
from planner.routing.marching.gradient_descent import descend
from planner.routing.marching.one_sea import check_width
from planner.routing.marching.sea_chart import box_within
from planner.routing.route import SEA, NoRoute, RouteSettings
from planner.scenario.entries import Zone
from planner.scenario.route_settings import Coast
from planner.support.job_control import JobControl
from tests.studies import PACIFIC, PAPER_SEABED

SEABED = RouteSettings()
PAPER = RouteSettings(paper_marching=True)
HALF_A_CELL_KM = 0.45  # The chart's rows are not the coast's, so a cape may be clipped by this.
# In open ocean, some 220 km apart.
WEST = (-31.0, 0.0)
EAST = (-29.0, 0.0)


def route(route_settings, start, end):
    return find.find_routes(route_settings, start, [end], JobControl())[0]


def with_zone(box, **effect):
    zone = Zone(name="Box", geometry=shapely.geometry.mapping(shapely.box(*box)), **effect)
    return replace(PAPER, zones=(zone,))


def length_through(*points):
    return geodesic_km(np.array(points[:-1]), np.array(points[1:])).sum()


def test_the_papers_cities_are_within_one_percent_of_seabed_routing():
    positions = [landing.position for landing in PAPER_SEABED.landings]
    for start, end in itertools.combinations(positions, 2):
        marched = route(PAPER, start, end)
        (searched,) = find.find_routes(SEABED, start, [end], JobControl())
        assert marched.length_km == pytest.approx(searched.length_km, rel=0.01)
        points, kinds = marched.line(0.2)
        at_sea = points[:-1][kinds == SEA]
        for lon, lat in at_sea[~is_sea(*at_sea.T)].tolist():
            assert length_through((lon, lat), nearest_sea((lon, lat))) < HALF_A_CELL_KM


@pytest.mark.parametrize(
    ("start", "end"),
    [((-31, 0), (-29, 0.7)), ((-35, 55), (-31, 56)), ((179, 10), (-179, 11)), (WEST, WEST)],
)
def test_in_open_ocean_it_is_the_geodesic(start, end):
    assert route(PAPER, start, end).sea_level_km == pytest.approx(
        length_through(start, end), rel=0.002
    )


def test_a_route_depends_on_its_ends_alone():
    other = (-30.0, 1.0)
    in_company = paper_marching.find_routes(PAPER, EAST, [other, WEST], JobControl())[1]
    assert in_company == route(PAPER, WEST, EAST).reversed()


def test_it_goes_round_a_closed_zone_thinner_than_a_cell_and_off_its_first_chart():
    wall = (-30.0005, -1.5, -29.9995, 1.5)
    found = route(with_zone(wall, closed=True), WEST, EAST)
    assert not shapely.LineString(found.line(0.5)[0]).intersects(shapely.box(*wall))
    assert found.sea_level_km == pytest.approx(length_through(WEST, (-30, 1.5), EAST), rel=0.01)


@pytest.mark.parametrize("factor", [3, 1000])
def test_it_goes_round_a_dearer_zone_when_that_is_cheaper(factor):
    found = route(with_zone((-30.3, -0.3, -29.7, 0.3), cost_factor=factor), WEST, EAST)
    round_it = length_through(WEST, (-30.3, 0.3), (-29.7, 0.3), EAST)
    assert found.sea_level_km == pytest.approx(round_it, rel=0.01)


@pytest.mark.parametrize("lon", [-30.0, -30.003])
def test_a_dearer_zone_thinner_than_a_cell_is_rounded_or_crossed_whichever_is_cheaper(lon):
    short_and_dear = with_zone((lon - 0.001, -0.1, lon + 0.001, 0.1), cost_factor=500)
    round_it = length_through(WEST, (lon, 0.1), EAST)
    assert route(short_and_dear, WEST, EAST).priced_km == pytest.approx(round_it, rel=0.01)
    long_and_slight = with_zone((lon - 0.0001, -0.6, lon + 0.0001, 0.6), cost_factor=100)
    across_it = length_through(WEST, EAST) + 99 * 0.0002 * 111.3
    assert route(long_and_slight, WEST, EAST).priced_km == pytest.approx(across_it, rel=0.01)


@pytest.mark.parametrize("at_sea", [(17.3, 38.6), (15.3, 39.2)], ids=["east", "west"])
@pytest.mark.parametrize("on_the_neck", [(16.3, 38.9), (16.5, 38.87)])
def test_it_takes_the_choice_of_shore(on_the_neck, at_sea):
    coast = Coast(shore_choice_km=30)
    marched = route(replace(PAPER, coast=coast), on_the_neck, at_sea)
    searched = route(replace(SEABED, coast=coast), on_the_neck, at_sea)
    assert marched.length_km == pytest.approx(searched.length_km, rel=0.01)
    assert marched.length_km < 150


def test_it_threads_the_dardanelles():
    aegean, marmara = (25.8, 39.9), (27.3, 40.6)
    (searched,) = find.find_routes(SEABED, aegean, [marmara], JobControl())
    assert route(PAPER, aegean, marmara).length_km == pytest.approx(searched.length_km, rel=0.015)


def test_a_landing_in_a_closed_zone_is_told_which():
    found = route(with_zone((-31.2, -0.2, -30.8, 0.2), closed=True), WEST, EAST)
    assert isinstance(found, NoRoute)
    assert found.open_zones == ("Box",)


def test_more_than_one_sea_is_refused():
    check_width(PAPER_SEABED.changed(routing="fast-marching"))
    check_width(PACIFIC)
    with pytest.raises(InputError, match=r"covers one sea.* km apart\. Choose another routing"):
        check_width(PACIFIC.changed(routing="fast-marching"))
    assert route(PAPER, (-40.0, 40.0), (-10.0, -30.0)) == paper_marching.TOO_FAR


def test_descent_reports_a_false_minimum():
    times = np.array([[0.0, 1.0, 5.0, 2.0, 3.0]])
    assert descend(times, (0, 4)) is None
    assert descend(times, (0, 1))[-1].round().tolist() == [0, 0]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    start=st.tuples(st.floats(-180, 180), st.floats(-80, 80)),
    bearings=st.tuples(st.floats(0, 360), st.floats(0, 360)),
    legs_km=st.tuples(st.floats(10, 9000), st.floats(10, 9000)),
)
def test_the_box_holds_the_turning_point_of_any_path_that_is_short_enough(start, bearings, legs_km):
    turn = WGS84.fwd(*start, bearings[0], 1000 * legs_km[0])[:2]
    end = WGS84.fwd(*turn, bearings[1], 1000 * legs_km[1])[:2]
    west, south, east, north = box_within(start, end, 1.02 * sum(legs_km))
    assert south <= turn[1] <= north
    assert (turn[0] - west) % 360 <= east - west
