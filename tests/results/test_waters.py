import pytest
import shapely

from planner.earth.sphere import WGS84
from planner.results import waters
from planner.routing.route import CROSSING, LEAD_IN, SEA, Route
from tests.studies import PAPER_SEABED, solved

# The shortest way between these skirts the west coast of Corsica.
PAST_CORSICA = PAPER_SEABED.changed(
    landings=[
        {"name": "Genoa", "lat": 44.39, "lon": 8.93},
        {"name": "Porto Torres", "lat": 40.85, "lon": 8.4},
    ],
    limits=[],
)


def straight(start, end, kind=SEA):
    length_km = WGS84.inv(*start, *end)[2] / 1000
    return Route((start, end), (kind,), length_km, length_km, 0.0, length_km)


def test_a_cable_straight_out_from_a_cape_spends_twelve_miles_in_its_waters():
    agulhas = (20.0, -34.83)
    (stretch,) = waters.stretches(straight(agulhas, (20.0, -36.0)))
    assert stretch.country == "South Africa"
    assert stretch.length_km == pytest.approx(12 * 1.852, abs=2.5)
    assert waters.stretches(straight(agulhas, (20.0, -36.0), LEAD_IN)) == ()


def test_a_crossing_counts_for_the_countries_that_it_crosses():
    route = straight((-1.0, 44.0), (0.5, 40.8), CROSSING)
    found = waters.stretches(route)
    assert [stretch.country for stretch in found] == ["France", "Spain"]
    assert sum(stretch.length_km for stretch in found) == pytest.approx(route.length_km)


def test_a_stretch_runs_unbroken_across_the_antimeridian():
    route = straight((179.95, -16.9), (-179.95, -16.9))
    (stretch,) = waters.stretches(route)
    assert stretch.country == "Fiji"
    assert stretch.length_km == pytest.approx(route.length_km)
    assert shapely.LineString(stretch.drawn()).length == pytest.approx(0.1)


def test_a_country_passed_without_a_landing_comes_first_and_the_links_add_up():
    tree = solved(PAST_CORSICA).recommended
    rows = waters.by_country(tree)
    assert [(row[waters.COUNTRY], row[waters.LANDING]) for row in rows] == [
        ("France", waters.NO_LANDING),
        ("Italy", "Yes"),
    ]
    total_km = sum(row["Within 12 nmi (km)"] for row in rows)
    assert sum(row["Within 12 nmi (km)"] for row in waters.by_link(tree)) == pytest.approx(total_km)
    assert total_km < tree.length_km
    assert waters.summary(tree).endswith("of France, which has no landing.")


@pytest.mark.parametrize("routing", ["seabed", "fast-marching"])
def test_keeping_out_of_a_country_leaves_no_cable_in_its_waters(routing):
    free = solved(PAST_CORSICA.changed(routing=routing)).recommended
    kept_out = solved(PAST_CORSICA.changed(routing=routing, keep_out_of=["France"])).recommended
    assert list(waters.km_by_country(kept_out)) == ["Italy"]
    assert free.length_km < kept_out.length_km < 1.05 * free.length_km
