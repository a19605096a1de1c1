"""The crossing that is offered to a link which goes a long way round."""

import numpy as np

from planner.earth.coast import is_ocean
from planner.earth.sphere import densify
from planner.scenario.model import checked
from planner.study.detours import MAX_INLET_KM, detour_of
from tests.routing.samples import ring, study, zone
from tests.studies import planned

# The great circle crosses the Kra isthmus, then 400 km of open sea, then the landing's own island.
ANDAMAN_SEA = (97.0, 8.3)
ON_KO_KUT = (102.57, 11.65)


def offered(scenario):
    plan = planned(scenario)
    return detour_of(plan, plan.cable(0, 1))


def test_it_spans_the_land_that_is_in_the_way_and_no_open_sea():
    scenario = checked(study(ANDAMAN_SEA, ON_KO_KUT))
    detour = offered(scenario)
    ends = np.array([(end.lon, end.lat) for end in (detour.crossing.a, detour.crossing.b)])
    line, _ = densify(ends, step_km=1)
    assert is_ocean(*line.T).sum() < MAX_INLET_KM
    shortened = planned(scenario.changed(crossings=[detour.crossing])).route(0, 1)
    assert shortened.length_km < 1.05 * detour.great_circle_km
    assert shortened.land_km < 150


def test_none_is_offered_through_a_closed_zone():
    detour = offered(checked(study(ANDAMAN_SEA, ON_KO_KUT, zones=[zone(ring(98.7, 9, 98.9, 10))])))
    assert detour.crossing is None
