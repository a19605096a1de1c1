"""What closing a zone may and may not do to a link."""

import numpy as np
import pytest
import shapely

from planner.earth.shore import nearest_sea
from planner.routing.route import NoRoute
from planner.scenario.route_settings import BUILT_ROUTING
from tests.routing.samples import ring, route, zone

MAX_SAVING = 0.005

# Shoals, islands and steep slopes, where several ways cost nearly the same.
LINKS = {
    "the Sound": ((12.65, 55.55), (12.6, 56.1)),
    "Majorca to Algeria": ((2.7, 39.5), (3.2, 36.8)),
    "the Gulf": ((50.7, 26.2), (54.3, 24.6)),
    "the Aegean": ((23.9, 37.6), (27.2, 36.8)),
    "the Bahamas": ((-80.0, 25.8), (-77.3, 25.1)),
}


@pytest.mark.parametrize("keys", [BUILT_ROUTING, {}], ids=["built", "shortest"])
def test_closing_or_widening_a_zone_saves_next_to_nothing(keys):
    random = np.random.default_rng(0)
    before = {name: route(*ends, **keys) for name, ends in LINKS.items()}
    lines = [found.line(1)[0] for found in before.values()]
    for _ in range(2):
        # A zone on each link's route. The links lie far apart, so they can share one study.
        centres = np.array([line[int(len(line) * random.uniform(0.3, 0.7))] for line in lines])
        half_sides = random.uniform(0.005, 0.04, centres.shape)
        narrower = before
        for widening in (1, 3):
            boxes = np.hstack([centres - widening * half_sides, centres + widening * half_sides])
            zones = [zone(ring(*box)) for box in boxes.tolist()]
            after = {name: route(*ends, zones=zones, **keys) for name, ends in LINKS.items()}
            for name, found in after.items():
                dearest_km = max(before[name].priced_km, narrower[name].priced_km)
                assert found.priced_km > (1 - MAX_SAVING) * dearest_km, name
            narrower = after


IN_THE_LANDES = (-1.15, 44.1)  # 13 km behind a straight beach
IN_BISCAY = (-3.0, 44.5)


def box_on_the_beach(west, east, half_height):
    lon, lat = nearest_sea(IN_THE_LANDES)
    return ring(lon + west, lat - half_height, lon + east, lat + half_height)


@pytest.mark.parametrize("routing", ["risk", "fast-marching"])
@pytest.mark.parametrize(
    "rings",
    [
        [box_on_the_beach(-0.03, 0.03, 0.03)],
        [box_on_the_beach(0.05, 0.06, 0.01)],
    ],
    ids=["on the beach", "across the lead-in"],
)
def test_a_landing_whose_nearest_beach_is_closed_takes_the_next(rings, routing):
    keys = BUILT_ROUTING | {"routing": routing}
    found = route(IN_THE_LANDES, IN_BISCAY, zones=[zone(*rings)], **keys)
    assert not shapely.LineString(found.line(0.2)[0]).intersects(shapely.Polygon(rings[0]))
    assert found.length_km == pytest.approx(
        route(IN_THE_LANDES, IN_BISCAY, **keys).length_km, abs=8
    )


def test_a_beach_that_a_zone_shuts_in_from_the_sea_is_not_the_only_one():
    around = shapely.Polygon(box_on_the_beach(-0.06, 0.03, 0.06))
    bay = shapely.Polygon(box_on_the_beach(-0.03, 0.04, 0.03))
    horseshoe = zone(list((around - bay).exterior.coords))
    found = route(IN_THE_LANDES, IN_BISCAY, zones=[horseshoe], **BUILT_ROUTING)
    assert found.land_km < 25


def test_with_no_choice_of_shore_the_zone_on_the_beach_is_named():
    found = route(IN_THE_LANDES, IN_BISCAY, zones=[zone(box_on_the_beach(-0.03, 0.03, 0.03))])
    assert isinstance(found, NoRoute)
    assert found.open_zones == ("Zone",)


def test_a_ring_round_a_pole_closes_the_cap_inside_it():
    round_the_pole = [[lon, -58] for lon in (0, 60, 120, 180, -120, -60, 0)]
    found = route((20, -55), (110, -55), zones=[zone(round_the_pole)])
    points, _ = found.line()
    assert points[:, 1].min() == pytest.approx(-58, abs=0.01)
