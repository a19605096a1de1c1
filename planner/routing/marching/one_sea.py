"""The refusal of a study that is too wide for the paper's routing.

It stands apart from paper_marching.py so that checking an edit does not load the router.
"""

import numpy as np

from planner import units
from planner.earth.sphere import geodesic_km
from planner.errors import InputError, quoted
from planner.scenario.model import Scenario

WIDEST_STUDY_KM = 4000  # The Mediterranean is 3,700 km from end to end.


def check_width(scenario: Scenario) -> None:
    """Raise an InputError if a study's landings lie too far apart for one fine march."""
    if scenario.routing != "fast-marching" or len(scenario.landings) < 2:
        return
    points = np.array([landing.position for landing in scenario.landings])
    apart_km = geodesic_km(points[:, None], points[None, :])
    a, b = np.unravel_index(apart_km.argmax(), apart_km.shape)
    if apart_km[a, b] > WIDEST_STUDY_KM:
        raise InputError(
            f"The paper's Fast Marching covers one sea, up to {units.km(WIDEST_STUDY_KM)} across, "
            f"and {quoted(scenario.names[a])} and {quoted(scenario.names[b])} are "
            f"{units.km(apart_km[a, b])} apart. Choose another routing over the seabed."
        )
