import math

import numpy as np
import pytest
import shapely

from planner.earth.sphere import geodesic_km
from planner.routing import find
from planner.routing.marching.reach import reach_from
from planner.routing.route import RouteSettings
from planner.scenario.entries import Zone
from planner.scenario.route_settings import Coast
from planner.support.job_control import JobControl
from planner.units import FIBRE_MS_PER_KM

STANDARD = RouteSettings.standard()


def reach(source, landings, settings=STANDARD, allowance_percent=0):
    return reach_from(settings, source, landings, allowance_percent, JobControl())


def routed_ms(source, landings):
    routes = find.find_routes(STANDARD, source, landings, JobControl())
    return [FIBRE_MS_PER_KM * route.length_km for route in routes]


def test_in_open_ocean_contours_are_circles_of_their_delay_with_the_allowance():
    source = (179.5, 35.0)
    found = reach(source, [source, (-178.0, 36.0)], allowance_percent=10)
    assert len(found.contours) >= 6
    for contour in found.contours:
        radius_km = contour.delay_ms / FIBRE_MS_PER_KM / 1.1
        distances_km = geodesic_km(np.array(source), contour.points)
        assert distances_km == pytest.approx(radius_km, abs=1.5, rel=0.01)
        assert np.ptp(contour.points[:, 0]) < 20
    assert found.delays_ms[0] == 0


def test_across_the_world_it_passes_straits_and_crossings_but_no_wide_isthmus():
    tripoli = (13.2, 32.92)
    landings = [
        (30.75, 46.48),  # Odesa, beyond the Bosporus
        (18.65, 54.4),  # Gdansk, beyond the Danish straits
        (100.9, 13.1),  # Si Racha, round the isthmus of Kra
        (-77.15, -12.05),  # Callao, over the Panama crossing
        (-95.2, 16.16),  # Salina Cruz, which Tehuantepec cuts off from the Gulf
    ]
    assert reach(tripoli, landings).delays_ms == pytest.approx(
        routed_ms(tripoli, landings), rel=0.025
    )


def test_a_known_limit_is_that_a_wide_chart_jumps_the_isthmus_of_corinth():
    gulf_of_corinth = (22.7, 38.1)
    saronic_gulf = (23.3, 37.85)
    (by_sea_ms,) = routed_ms(gulf_of_corinth, [saronic_gulf])
    (on_its_own_ms,) = reach(gulf_of_corinth, [saronic_gulf]).delays_ms
    assert on_its_own_ms == pytest.approx(by_sea_ms, rel=0.025)
    with_a_far_landing_ms, _ = reach(gulf_of_corinth, [saronic_gulf, (-20.0, 30.0)]).delays_ms
    assert with_a_far_landing_ms < 0.2 * by_sea_ms


@pytest.mark.parametrize("turned", [False, True])
def test_it_takes_the_choice_of_shore_at_either_end(turned):
    settings = RouteSettings(coast=Coast(shore_choice_km=30))
    ends = [(16.3, 38.9), (17.3, 38.6)]  # on the neck of Calabria, and off its further coast
    source, landing = ends[::-1] if turned else ends
    (route,) = find.find_routes(settings, source, [landing], JobControl())
    (delay_ms,) = reach(source, [landing], settings).delays_ms
    assert route.length_km < 110
    assert delay_ms == pytest.approx(FIBRE_MS_PER_KM * route.length_km, rel=0.025)


def test_a_closed_zone_casts_a_shadow():
    wall = shapely.geometry.mapping(shapely.box(-30.001, -1, -29.999, 1))
    settings = RouteSettings(zones=(Zone(name="Wall", geometry=wall, closed=True),))
    (delay_ms,) = reach((-31.0, 0.0), [(-29.0, 0.0)], settings).delays_ms
    round_it_km = 2 * geodesic_km(np.array([-31.0, 0.0]), np.array([-30.0, 1.0]))
    assert delay_ms == pytest.approx(FIBRE_MS_PER_KM * round_it_km, rel=0.015)


def test_a_source_beyond_the_latitude_limit_has_no_reach():
    assert reach((0.0, 72.0), [(0.0, 69.0)]) is None


def test_a_lone_landing_still_has_contours():
    found = reach((5.37, 43.3), [(5.37, 43.3)])
    assert found.contours
    assert math.isfinite(found.step_ms)
