"""A network as pages and exports show it: its own nodes, its own routes, and what is proven."""

import functools
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from planner.network.paths import Network, Path, PathTable
from planner.network.problem import Edge, Edges, Hazard, PathLimit, Problem
from planner.network.solution import Check, Conflict, Solution, Status
from planner.network.validate import check
from planner.routing.route import Position, Route


class Node(NamedTuple):
    """A landing, or a branching unit at sea."""

    name: str
    position: Position  # for a landing that has none, its place in a diagram
    is_landing: bool = True


class CableKind(StrEnum):
    NEW = "new"
    EXISTING = "existing"
    LEASED = "leased"


@dataclass(frozen=True, eq=False)
class Cable:
    """One cable of a design, from node `a` to node `b`. Two with the same ends are not equal."""

    a: int
    b: int
    length_km: float  # with the allowance
    cost_usd: float  # with its ends ashore
    route: Route
    parts_usd: dict[str, float]  # its cost, by the labels in `pricing`
    kind: CableKind = CableKind.NEW
    name: str = ""  # the user's, for a cable that exists

    @property
    def edge(self) -> Edge:
        return self.a, self.b


@dataclass(frozen=True, eq=False)
class Design:
    """One method's answer for one study.

    The landings come first among the nodes, numbered as in its plan. Any units follow.
    The new cables come first among the cables. Existing and leased ones follow.
    """

    solution: Solution  # the solver's own answer, whose cost leaves out the fixed cost
    problem: Problem  # what it answers, over all the nodes
    nodes: tuple[Node, ...]
    cables: tuple[Cable, ...]
    built: tuple[int, ...]  # its landings' places in the scenario, which may hold other sites too
    partial_cables: tuple[Cable, ...] = ()  # how far a heuristic got before a dead end
    fixed_cost_usd: float = 0.0
    units_allowed: bool = False  # by the study, whether or not this design's method uses them
    may_loop: bool = False  # whether its method looked among all networks, and not trees alone
    forced_by: str = ""  # what the user made it have, such as "your required links"
    hazards: tuple[Hazard, ...] = ()  # what each of the study's hazards takes of its cables
    hazard_names: tuple[str, ...] = ()
    # Once its cables are laid apart: the best design on the pairs' own routes, which it came from.
    on_own_routes: "Design | None" = None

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
        """The total: cables, their ends, units, landings and the fixed cost."""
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
    def network(self) -> Network:
        """Its cables as a graph, in which each is known by its place in `cables`."""
        return Network(
            (cable.edge for cable in self.cables),
            (cable.length_km for cable in self.cables),
            len(self.nodes),
            len(self.landing_names),
            self.problem.hop_delay_ms,
            self.problem.gateways,
            self.hazards,
            self.problem.backhaul_km,
        )

    @property
    def paths(self) -> PathTable:
        """The quickest path between every two nodes."""
        return self.network.table

    def path(self, a: int, b: int, without: Iterable[Cable] = ()) -> Path | None:
        """Return the quickest path between two nodes that uses none of some cables, if any."""
        return self.network.path(a, b, {self.cables.index(cable) for cable in without})

    def check(self, limit: PathLimit, without: Iterable[Cable] = ()) -> Check:
        """Return how the design stands against any limit, with some cables cut if any are given."""
        lost = {self.cables.index(cable) for cable in without}
        return check(self.problem, self.network, limit, lost)

    def with_cable(self, number: int, cable: Cable, entered: Collection[int]) -> "Design":
        """Return it, checked again, with one cable on another route, which enters these hazards."""
        hazards = []
        for at, hazard in enumerate(self.hazards):
            taken = {*hazard.cables, number} if at in entered else {*hazard.cables} - {number}
            hazards.append(hazard._replace(cables=tuple(sorted(taken))))
        cables = (*self.cables[:number], cable, *self.cables[number + 1 :])
        moved = replace(self, cables=cables, hazards=tuple(hazards))
        solution = replace(
            self.solution,
            edges=tuple(each.edge for each in moved.new_cables),
            bypasses=(),
            length_km=math.fsum(each.length_km for each in moved.new_cables),
            cost_usd=self.solution.cost_usd + cable.cost_usd - self.cables[number].cost_usd,
            checks=tuple(map(moved.check, self.problem.limits)),
        )
        return replace(moved, solution=solution.with_bound(self.solution.bound_usd))

    @property
    def new_cables(self) -> list[Cable]:
        return [cable for cable in self.cables if cable.kind is CableKind.NEW]

    @property
    def noun(self) -> str:
        """What to call it. With no cables, it is what was looked for."""
        if not self.found:
            return "network" if self.may_loop else "tree"
        return "tree" if self.network.is_tree else "network"

    def cable_name(self, cable: Cable) -> str:
        pair = self.pair_name(*cable.edge)
        if cable.kind is CableKind.NEW:
            alike = self._new_by_ends[frozenset(cable.edge)]
            return f"{pair} ({alike.index(cable) + 1})" if len(alike) > 1 else pair
        return f"{cable.name} ({pair})" if cable.name else f"{pair} ({cable.kind})"

    @functools.cached_property
    def _new_by_ends(self) -> dict[frozenset[int], list[Cable]]:
        by_ends = defaultdict(list)
        for cable in self.new_cables:
            by_ends[frozenset(cable.edge)].append(cable)
        return by_ends

    def cut_name(self, check: Check) -> str:
        """Return the cable or the hazard whose loss is worst for a limit, or "" if none is."""
        if check.hazard is not None:
            return f"all that enters {self.hazard_names[check.hazard]}"
        return "" if check.cut is None else self.cable_name(self.cables[check.cut])

    def pair_name(self, a: int, b: int) -> str:
        return f"{self.nodes[a].name} – {self.nodes[b].name}"

    def cables_between(self, a: int, b: int) -> list[Cable]:
        """Return the cables on the quickest path between two nodes, in order."""
        path = self.path(a, b)
        return [self.cables[number] for number in path.cables] if path else []

    def ends_ashore(self, cable: Cable) -> int:
        return sum(self.nodes[end].is_landing for end in cable.edge)

    def cables_not_in(self, other: "Design") -> list[Cable]:
        """Return the cables that another design lacks, though it be of another scenario."""
        theirs = Counter(map(other._identity, other.cables))
        lacking = []
        for cable in self.cables:
            theirs[self._identity(cable)] -= 1
            if theirs[self._identity(cable)] < 0:
                lacking.append(cable)
        return lacking

    def _identity(self, cable: Cable) -> Hashable:
        """A landing is known by its name, and a unit by where it lies."""
        ends = (self.nodes[end] for end in cable.edge)
        places = frozenset(node.name if node.is_landing else node.position for node in ends)
        return places, cable.kind, cable.name
