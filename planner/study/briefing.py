"""All that a report says about one decision, worked out together."""

from dataclasses import dataclass, field
from typing import NamedTuple

from planner.errors import LandfallError
from planner.network.problem import Edge, Rule
from planner.study import what_if
from planner.study.design import Design
from planner.study.results import Results

# The scenario's keys that send routes another way.
ZONES = "zones"
KEPT_OUT = "keep_out_of"


class SolvedOption(NamedTuple):
    """A pinned option with its answer."""

    name: str
    results: Results | None  # None if it cannot be worked out
    error: LandfallError | None = None
    # Its best design on the first option's assumptions, if its own differ.
    priced_alike: Design | None = None


@dataclass(frozen=True)
class Briefing:
    """The what-ifs are empty unless an export asks for them. They are for trees without units."""

    results: Results
    options: list[SolvedOption] = field(default_factory=list)
    priced_alike: Design | None = None  # the study itself, as for an option
    prices: dict[Rule, what_if.Price] = field(default_factory=dict)  # of each limit and link rule
    staircases: dict[Edge, what_if.Staircase] = field(default_factory=dict)  # for limited pairs
    eased_usd: dict[Rule, float] = field(default_factory=dict)  # the cost after each remedy
    unrestricted: dict[str, Design] = field(default_factory=dict)  # without ZONES, or KEPT_OUT

    @property
    def cuts(self) -> list[what_if.Cut]:
        """What cutting each link of the best design would separate, the worst first."""
        tree = self.results.tree
        if tree is None:
            return []
        return what_if.cuts(tree, tree.paths)
