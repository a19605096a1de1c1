"""The one kind of answer that every method gives."""

from dataclasses import dataclass, replace
from enum import StrEnum

from planner.trees.problem import Edges, Rule


class Status(StrEnum):
    OPTIMAL = "optimal"  # Proven cheapest.
    FEASIBLE = "feasible"  # Meets every limit, and is not proven cheapest.
    INFEASIBLE = "infeasible"  # Proven that no tree meets the limits.
    UNKNOWN = "unknown"  # No tree found, and nothing proven.


@dataclass(frozen=True)
class SolverResult:
    """What a solver knows: its best tree, and a cost that no tree can beat (inf if there is no tree)."""

    edges: Edges | None
    bound_usd: float = 0.0
    note: str = ""


@dataclass(frozen=True)
class Check:
    """How a tree stands against one limit, on the pair that comes nearest to breaking it or breaks it most."""

    a: int
    b: int
    length_km: float
    hops: int
    delay_ms: float
    stretch: float
    met: bool


@dataclass(frozen=True)
class Remedy:
    """The least change to one rule that resolves a conflict. With no `value`, the rule has to go."""

    rule: Rule
    value: float | None = None
    least: bool = True  # False if time ran out before a smaller change was ruled out
    enough: bool = True  # False unless a tree is known to meet all the other rules too


@dataclass(frozen=True)
class Conflict:
    """Rules that cannot hold together. With none, the links themselves leave `cut_off` out of reach."""

    rules: tuple[Rule, ...]
    minimal: bool
    remedies: tuple[Remedy, ...] = ()
    cut_off: tuple[int, ...] = ()

    def remedy_for(self, rule: Rule) -> Remedy | None:
        return next((remedy for remedy in self.remedies if remedy.rule == rule), None)


@dataclass(frozen=True)
class Solution:
    method: str
    status: Status
    edges: Edges = ()
    length_km: float = 0.0
    cost_usd: float = 0.0
    gap: float | None = None  # The cost is at most this share above the best possible.
    seconds: float = 0.0
    checks: tuple[Check, ...] = ()
    conflict: Conflict | None = None
    note: str = ""

    @property
    def found(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


def best_of(earlier: Solution, later: Solution | None) -> Solution:
    """Return all that two searches of one problem have shown: the cheaper tree, against the higher bound."""
    if later is None or (later.status == Status.UNKNOWN and earlier.status != Status.UNKNOWN):
        return earlier
    if earlier.status == Status.OPTIMAL:
        return earlier
    if not earlier.status == later.status == Status.FEASIBLE:
        return earlier if earlier.conflict and not later.conflict else later
    cheaper = min(later, earlier, key=lambda each: each.cost_usd)
    gaps = [
        cheaper.cost_usd / each.cost_usd * (1 + each.gap) - 1
        for each in (earlier, later)
        if each.gap
    ]
    gap = min(gaps, default=None)
    return (
        replace(cheaper, status=Status.OPTIMAL, gap=0.0)
        if gap is not None and gap <= 0
        else replace(cheaper, gap=gap)
    )
