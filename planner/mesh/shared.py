"""All that this engine shares with the tree methods."""

from planner.network.problem import PathLimit, Rule
from planner.network.solution import PROOF_TOLERANCE, Conflict, Remedy, Status, is_proven
from planner.network.tolerance import TOLERANCE

__all__ = [
    "PROOF_TOLERANCE",
    "TOLERANCE",
    "Conflict",
    "PathLimit",
    "Remedy",
    "Rule",
    "Status",
    "is_proven",
]
