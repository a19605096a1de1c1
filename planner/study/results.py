"""The designs of one study, and which of them is the answer."""

from dataclasses import dataclass, field, replace

from planner.network.methods import UNCONSTRAINED
from planner.study.design import Design
from planner.study.methods import BRANCHING, OWN
from planner.study.plan import Plan


@dataclass(frozen=True)
class Results:
    """Pages and exports ask this for the best design and its baseline, never for a method's name.

    While work goes on, a design that is still to come is None.
    """

    plan: Plan
    designs: dict[str, Design] = field(default_factory=dict)  # by method
    searching: frozenset[str] = frozenset()  # the methods that may still find better
    # The engine's answer with nothing asked after a cut, if the study asks anything then.
    unprotected: Design | None = None

    @property
    def baseline(self) -> Design | None:
        """The cheapest design with the limits ignored, which the limits are priced against."""
        return self.designs.get(UNCONSTRAINED.key)

    @property
    def without_units(self) -> Design | None:
        """The engine's own answer, in which cables meet only at landings."""
        return self.designs.get(self.plan.engine.method.key)

    @property
    def searching_units(self) -> bool:
        return BRANCHING.key in self.searching

    @property
    def with_units(self) -> Design | None:
        return self.designs.get(BRANCHING.key)

    @property
    def own(self) -> Design | None:
        return self.designs.get(OWN.key)

    @property
    def best(self) -> Design | None:
        """The best answer under the limits. It may be that there is no design."""
        if self.with_units and self.with_units.found:
            return self.with_units
        return self.without_units

    @property
    def recommended(self) -> Design | None:
        """The best design, if one has been found."""
        if self.best and self.best.found:
            return self.best
        return None

    @property
    def on_own_routes(self) -> "Results":
        """The same before any cables were laid apart, which is what limits are priced on."""
        designs = {method: each.on_own_routes or each for method, each in self.designs.items()}
        return replace(self, designs=designs)

    @property
    def ready(self) -> bool:
        """Whether there is a verdict to give."""
        return bool(self.baseline and self.best)
