import numpy as np
import pytest

from planner.earth import countries
from planner.earth.seabed import depth_m
from planner.earth.sphere import geodesic_km
from planner.errors import InputError
from planner.results import waters
from planner.scenario import edits
from planner.study.sea import exposure
from tests.routing.samples import km
from tests.studies import PAPER_SEABED, solved
from tests.study.sea.samples import MIDDLE, WEST, box, study

RIGA, GDANSK = ("Riga", 24.1, 56.95), ("Gdansk", 18.65, 54.35)


def test_kilometres_in_a_zone_and_beside_another_cable():
    results = solved(study(WEST, MIDDLE, zones=[box(-29.5, -1, -29, 1, cost_factor=1)]))
    first, second = exposure.exposures(results.plan, results.best)
    assert first.zone_km == pytest.approx([km((-29.5, 0), (-29, 0))], abs=1)
    assert first.beside_km == second.beside_km == pytest.approx(222.64 - 50, abs=2)
    assert first.shallow_km == (0, 0, 0)


def test_shallow_kilometres_agree_with_the_depths_along_the_route():
    results = solved(study(RIGA, GDANSK, limits=[]))
    ((cable, shallow_km, _, _),) = exposure.exposures(results.plan, results.best)
    points, kinds = cable.route.line(0.5)
    at_sea_km = geodesic_km(points[:-1], points[1:]) * (kinds == 0)
    deep_m = depth_m(*points[1:].T)
    assert shallow_km == pytest.approx(
        [at_sea_km[deep_m < m].sum() for m in (20, 100, 1000)], abs=6
    )


def test_riga_to_gdansk_passes_off_kaliningrad_and_can_keep_out():
    scenario = study(RIGA, GDANSK, limits=[], waters_nmi=200)
    open_to_all = solved(scenario).best
    assert waters.km_by_country(open_to_all, 200)["Russia"] > 80
    kept_out = solved(scenario.changed(keep_out_of=["Russia"])).best
    assert "Russia" not in waters.km_by_country(kept_out, 200)
    assert kept_out.length_km > open_to_all.length_km + 10


def test_wide_waters_end_200_miles_from_a_lone_island():
    ascension = np.array([-14.37, -7.94])
    east = ascension + np.array([[3.2, 0], [3.6, 0]])  # 352 and 396 km from its middle
    assert countries.countries_at(east, 200).tolist() == ["Saint Helena", ""]
    assert countries.countries_at(east).tolist() == ["", ""]


def test_a_landing_that_is_held_to_a_beach_uses_no_other():
    places = ("Corinth", 22.95, 37.93), ("Patras", 21.7, 38.25), ("Piraeus", 23.6, 37.93)
    scenario = study(*places, limits=[], coast={"shore_choice_km": 30})
    free = [each for each in exposure.beaches(solved(scenario).best) if each.landing == 0]
    assert len(free) == 2
    lon, lat = free[0].position
    held = edits.replace_entry(scenario, "landings", 0, beach={"lat": lat, "lon": lon})
    (beach,) = (each for each in exposure.beaches(solved(held).best) if each.landing == 0)
    assert km(beach.position, (lon, lat)) < 0.01
    with pytest.raises(InputError, match="beach is far"):
        edits.replace_entry(scenario, "landings", 0, beach={"lat": 0, "lon": lon})


def test_units_keep_within_their_window_of_depth():
    three = PAPER_SEABED.changed(landings=PAPER_SEABED.landings[:4], limits=[])
    free = solved(three.changed(branching_units={"cost_usd": 0}))
    assert max(free.plan.depth_m(unit.position) for unit in free.best.units) > 2000
    window = {"cost_usd": 0, "min_depth_m": 200, "max_depth_m": 2000}
    held = solved(three.changed(branching_units=window))
    depths_m = [held.plan.depth_m(unit.position) for unit in held.best.units]
    assert depths_m and all(200 <= each <= 2000 for each in depths_m)
