"""How hard the search works on each kind of route. It is counted in steps, never in seconds."""

from typing import NamedTuple

from planner.scenario.model import Scenario


class Effort(NamedTuple):
    # A shape is routed if its estimate is within this share of the best true cost.
    doubt_share: float
    # After the best shape, a pass starts on no more once it has routed this many links.
    routes_per_pass: int
    # How far a unit may first move, in typical links. A route's bends hold only near where it is.
    first_reach: float
    # Units are routed anew only for a predicted saving of this share of the links' cost.
    worth_routing_share: float
    # A bend is ignored if cutting it off saves less than this share of the way there.
    straight_share: float
    # One more pass is made for each, in which a path through units may seem so much over its limit.
    hopeful_shares: tuple[float, ...]


# A link costs nothing to route, and its length is predicted exactly.
ON_GREAT_CIRCLES = Effort(
    doubt_share=0.01,
    routes_per_pass=600,
    first_reach=2.0,
    worth_routing_share=2e-5,
    straight_share=2e-4,
    hopeful_shares=(0.01, 0.03),
)

# A shortest route is straight between capes, so it is predicted well.
ON_TAUT_ROUTES = ON_GREAT_CIRCLES._replace(
    routes_per_pass=30, first_reach=0.3, hopeful_shares=(0.01,)
)

# A priced or marched route curves all along, and its first bend would pin the unit. It is slow to
# find, and a predicted saving of under 0.1% is as often a loss.
ON_CURVED_ROUTES = ON_TAUT_ROUTES._replace(
    doubt_share=0.002, worth_routing_share=1e-3, straight_share=3e-3, hopeful_shares=()
)


def effort_for(scenario: Scenario) -> Effort:
    if not scenario.on_seabed:
        return ON_GREAT_CIRCLES
    if scenario.routing == "seabed":
        return ON_TAUT_ROUTES
    return ON_CURVED_ROUTES
