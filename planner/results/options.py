"""Comparing pinned options that were priced on different assumptions."""

from planner import units
from planner.scenario import settings
from planner.scenario.model import Scenario

# These move no cost: repeaters are only counted, and the range only surrounds a total.
_FREE = ("unrepeatered_km", "repeater_spacing_km", "price_range")


def priced_like(scenario: Scenario, other: Scenario) -> Scenario:
    """Return a study with another's assumptions. What it asks for, and where, stays its own."""
    keys = {path.partition(".")[0] for path in settings.SETTINGS} - {"max_latitude"}
    changes = {key: getattr(other, key) for key in keys}
    if "table" not in (scenario.routing, other.routing):
        changes["routing"] = other.routing
    if scenario.branching_units and other.branching_units:
        changes["branching_units"] = other.branching_units
    return scenario.changed(**changes)


def differs_in_assumptions(scenario: Scenario, other: Scenario) -> bool:
    """Return whether pricing one study like the other could change its cost."""
    own_free = {key: getattr(scenario, key) for key in _FREE}
    return priced_like(scenario, other).changed(**own_free) != scenario


def share_of_assumptions(own_usd: float, alike_usd: float, base_usd: float) -> str:
    """Return how much of an option's difference from the base is its assumptions.

    >>> share_of_assumptions(own_usd=290e6, alike_usd=230e6, base_usd=200e6)
    'Its other assumptions add $60.0M. Priced alike, it costs $30.0M more.'
    """
    effect = "make no difference"
    if abs(own_usd - alike_usd) >= units.SAME_USD:
        verb = "add" if own_usd > alike_usd else "take off"
        effect = f"{verb} {units.usd_between(own_usd, alike_usd)}"
    rest = "the same"
    if abs(alike_usd - base_usd) >= units.SAME_USD:
        direction = "more" if alike_usd > base_usd else "less"
        rest = f"{units.usd_between(alike_usd, base_usd)} {direction}"
    return f"Its other assumptions {effect}. Priced alike, it costs {rest}."
