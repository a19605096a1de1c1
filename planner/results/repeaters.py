"""How many repeaters each cable of a design has. Light passes through a branching unit unaided."""

import math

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
    number = design.cables.index(cable)
    return cable.length_km + sum(_farthest_shore_km(design, end, number) for end in cable.edge)


def _farthest_shore_km(design: Design, node: int, cable_in: int) -> float:
    """Return the longest way from a node to a first landing, other than back along a cable."""
    if design.nodes[node].is_landing:
        return 0.0
    paths = design.network.efficient_paths(node, without={cable_in})
    landings = paths[: design.network.landing_count]
    return max((path.length_km for to in landings for path in to if path.hops == 1), default=0.0)
