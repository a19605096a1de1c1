"""What the search for branching units returns. This module is cheap to import."""

from dataclasses import dataclass, field

from planner.network.problem import Edge, Edges
from planner.routing.route import Position, Route


@dataclass(frozen=True)
class UnitLayout:
    """A network over the landings and any units. The units' numbers follow the landings'."""

    units: tuple[Position, ...]
    edges: Edges  # each as (a, b) with a < b
    routes: dict[Edge, Route] = field(default_factory=dict)  # from a to b, where b is a unit
    bound_usd: float = 0.0  # No design with units costs less. 0 where nothing is proven.
    existing: tuple[int, ...] = ()  # the existing cables that it uses, besides its new `edges`
    bypasses: tuple[int, ...] = ()  # those that it builds, besides its `edges`
