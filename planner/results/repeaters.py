"""How many repeaters each cable of a design has. Light passes through a branching unit unaided."""

import math

import numpy as np

from planner.scenario.model import Scenario
from planner.study import pricing
from planner.study.design import Cable, Design


def repeaters_on(scenario: Scenario, design: Design, cable: Cable) -> int:
    """Return the repeaters that keep every span within the spacing, across units too.

    A cable needs some if any path along it runs too far between landings. The one nearest to a
    unit then lies within half a spacing of it, so that no span through the unit is longer than one.
    """
    ends_at_units = pricing.ENDS_OF_A_LINK - design.ends_ashore(cable)
    if not ends_at_units:
        return pricing.repeaters(scenario, cable.length_km)
    if _longest_run_km(design, cable) <= scenario.unrepeatered_km:
        return 0
    spans = cable.length_km / scenario.repeater_spacing_km + ends_at_units / 2
    return math.ceil(spans) - 1


def _longest_run_km(design: Design, cable: Cable) -> float:
    """Return the longest path along a cable that joins two landings and passes no other."""
    paths = design.paths
    landings = np.arange(paths.landing_count)
    run_km = cable.length_km
    for end, other in (cable.edge, cable.edge[::-1]):
        if not design.nodes[end].is_landing:
            beyond = paths.toward[end, landings] != other
            first_ashore = paths.hops[end, landings] == 1
            run_km += paths.length_km[end, landings][beyond & first_ashore].max()
    return float(run_km)
