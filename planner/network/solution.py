"""The one kind of answer that every method gives."""

from dataclasses import dataclass, replace
from enum import StrEnum

from planner.network.problem import Edges, Rule

# A tree counts as proven once it is within this share of a lower bound: ten cents in $100M.
# It is a share and never a sum of money, so that it means the same at any scale of cost.
PROOF_TOLERANCE = 1e-9


class Status(StrEnum):
    OPTIMAL = "optimal"  # Proven cheapest.
    FEASIBLE = "feasible"  # Meets every limit, and is not proven cheapest.
    INFEASIBLE = "infeasible"  # Proven that no tree meets the limits.
    BREAKS = "breaks"  # The user's own design, if it misses a limit or leaves a landing out.
    UNKNOWN = "unknown"  # No tree found, and nothing proven.


@dataclass(frozen=True)
class SolverResult:
    """What a solver knows, before it is checked."""

    edges: Edges | None  # its best tree, if it has one
    bound_usd: float = 0.0  # a cost that no tree can beat; inf if it is proven that there is none
    note: str = ""
    partial_edges: Edges = ()  # how far it got, if it stopped short of a tree
    existing: tuple[int, ...] = ()  # the existing cables that it uses, besides its new `edges`
    bypasses: tuple[int, ...] = ()  # those that it builds, besides its `edges`


@dataclass(frozen=True)
class Check:
    """How a design stands against one limit, on the pair that uses up most of it.

    If that pair has no path by cable, its length is inf and its hops are 0. It may still be
    joined through gateways.
    """

    a: int
    b: int
    length_km: float
    hops: int
    delay_ms: float
    stretch: float
    met: bool
    cut: int | None = None  # the cable whose loss is worst, if any makes things worse
    hazard: int | None = None  # the hazard whose loss is worst, if it is worse than any one cable's


@dataclass(frozen=True)
class Remedy:
    """The least change to one rule that resolves a conflict."""

    rule: Rule
    value: float | None = None  # the eased bound; None if the rule has to go
    least: bool = True  # False if time ran out before a smaller change was ruled out
    enough: bool = True  # False unless a tree is known to meet all the other rules too


@dataclass(frozen=True)
class Conflict:
    """Rules that cannot hold together."""

    rules: tuple[Rule, ...]
    minimal: bool  # whether it is proven that every one of them is needed
    remedies: tuple[Remedy, ...] = ()
    cut_off: tuple[int, ...] = ()  # with no rules: the landings that no candidate link reaches
    hazards: tuple[int, ...] = ()  # those that the rules fail on, if they could hold without any

    def remedy_for(self, rule: Rule) -> Remedy | None:
        return next((remedy for remedy in self.remedies if remedy.rule == rule), None)


@dataclass(frozen=True)
class Solution:
    """A method's answer, checked by the validator."""

    method: str
    status: Status
    edges: Edges = ()
    length_km: float = 0.0  # of what is built
    cost_usd: float = 0.0  # links, leases, branching units and landings
    gap: float | None = None  # The cost is at most this share above the best possible.
    seconds: float = 0.0
    checks: tuple[Check, ...] = ()  # one for each limit
    conflict: Conflict | None = None
    note: str = ""
    bound_usd: float = 0.0  # the method's own lower bound; inf if there is no tree
    partial_edges: Edges = ()  # how far the paper's heuristic got before a dead end
    existing: tuple[int, ...] = ()  # the existing cables that it uses; `edges` are the new ones
    bypasses: tuple[int, ...] = ()  # those that it builds, besides its `edges`
    sites: tuple[int, ...] = ()  # if it chose among sites: the one built for each place

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE, Status.BREAKS)

    def with_bound(self, bound_usd: float) -> "Solution":
        """Return this tree with the status and the gap that a lower bound gives it."""
        if is_proven(self.cost_usd, bound_usd):
            return replace(self, status=Status.OPTIMAL, gap=0.0, bound_usd=self.cost_usd)
        gap = self.cost_usd / bound_usd - 1 if bound_usd > 0 else None
        return replace(self, status=Status.FEASIBLE, gap=gap, bound_usd=bound_usd)


def is_proven(cost_usd: float, bound_usd: float) -> bool:
    """Return whether a lower bound leaves no room for a cheaper tree."""
    return cost_usd <= bound_usd * (1 + PROOF_TOLERANCE)


def best_of(earlier: Solution, later: Solution | None) -> Solution:
    """Return all that two searches of one problem have shown.

    That is the cheaper tree, held against the higher bound.
    """
    if later is None or earlier.status == Status.OPTIMAL:
        return earlier
    if later.status == Status.UNKNOWN and earlier.status != Status.UNKNOWN:
        return earlier
    if earlier.status == later.status == Status.FEASIBLE:
        cheaper = min(later, earlier, key=lambda each: each.cost_usd)
        return cheaper.with_bound(max(earlier.bound_usd, later.bound_usd))
    if earlier.conflict and not later.conflict:
        return earlier
    return later
