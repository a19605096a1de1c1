"""All that this engine shares with the tree methods."""

from planner.trees.problem import TOLERANCE, PathLimit, Rule
from planner.trees.solution import PROOF_TOLERANCE, Conflict, Remedy, Status, is_proven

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
