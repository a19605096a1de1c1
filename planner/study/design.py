"""A network as pages and exports show it: its own nodes, its own routes, and what is proven."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

from planner.network.problem import Edge, Edges, Problem
from planner.network.solution import Check, Conflict, Solution, Status
from planner.network.validate import Paths, paths_in
from planner.routing.route import Position, Route


class Node(NamedTuple):
    """A landing, or a branching unit at sea."""

    name: str
    position: Position  # for a landing that has none, its place in a diagram
    is_landing: bool = True


class Cable(NamedTuple):
    """One link of a design, from node `a` to node `b`."""

    a: int
    b: int
    length_km: float  # with the allowance
    cost_usd: float  # with its ends ashore
    route: Route

    @property
    def edge(self) -> Edge:
        return self.a, self.b


@dataclass(frozen=True, eq=False)
class Design:
    """One method's answer for one study.

    The landings come first among the nodes, numbered as in the scenario. Any units follow.
    """

    solution: Solution  # the solver's own answer, whose cost leaves out the fixed cost
    problem: Problem  # what it answers, over all the nodes
    nodes: tuple[Node, ...]
    cables: tuple[Cable, ...]
    partial_cables: tuple[Cable, ...] = ()  # how far a heuristic got before a dead end
    fixed_cost_usd: float = 0.0
    units_allowed: bool = False  # by the study, whether or not this design's method uses them

    @property
    def method(self) -> str:
        return self.solution.method

    @property
    def status(self) -> Status:
        return self.solution.status

    @property
    def found(self) -> bool:
        return self.solution.found

    @property
    def proven(self) -> bool:
        """Whether its method has proven it the cheapest of the designs that it considers."""
        return self.status == Status.OPTIMAL

    @property
    def edges(self) -> Edges:
        return self.solution.edges

    @property
    def length_km(self) -> float:
        return self.solution.length_km

    @property
    def cost_usd(self) -> float:
        """The total: cables, their ends, units and the fixed cost."""
        return self.solution.cost_usd + self.fixed_cost_usd

    @property
    def gap(self) -> float | None:
        """The total is at most this share above the best possible. None if no bound is known."""
        gap = self.solution.gap
        if not gap or not self.fixed_cost_usd:
            return gap
        return self.cost_usd / (self.solution.bound_usd + self.fixed_cost_usd) - 1

    @property
    def seconds(self) -> float:
        return self.solution.seconds

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.solution.checks

    @property
    def conflict(self) -> Conflict | None:
        return self.solution.conflict

    @property
    def note(self) -> str:
        return self.solution.note

    @property
    def names(self) -> list[str]:
        return [node.name for node in self.nodes]

    @property
    def landing_names(self) -> list[str]:
        return [node.name for node in self.nodes if node.is_landing]

    @property
    def units(self) -> list[Node]:
        return [node for node in self.nodes if not node.is_landing]

    @functools.cached_property
    def paths(self) -> Paths:
        """The path between every two nodes. Only a design that was found has any."""
        return paths_in(self.problem, self.edges)

    def pair_name(self, a: int, b: int) -> str:
        return f"{self.nodes[a].name} – {self.nodes[b].name}"

    def cable(self, a: int, b: int) -> Cable:
        """Return the cable that joins two nodes, whichever way it runs."""
        return next(cable for cable in self.cables if {cable.a, cable.b} == {a, b})

    def cables_between(self, a: int, b: int) -> list[Cable]:
        """Return the cables on the path between two nodes."""
        on_path = set(self.paths.between(a, b))
        return [cable for cable in self.cables if cable.a in on_path and cable.b in on_path]

    def ends_ashore(self, cable: Cable) -> int:
        return sum(self.nodes[end].is_landing for end in cable.edge)

    def cables_not_in(self, other: "Design") -> list[Cable]:
        """Return the cables that another design lacks, though it be of another scenario."""
        theirs = {other._identity(cable) for cable in other.cables}
        return [cable for cable in self.cables if self._identity(cable) not in theirs]

    def _identity(self, cable: Cable) -> frozenset[str | Position]:
        """A landing is known by its name, and a unit by where it lies."""
        ends = (self.nodes[end] for end in cable.edge)
        return frozenset(node.name if node.is_landing else node.position for node in ends)
