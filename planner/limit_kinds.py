"""The one table of the kinds of limit. Files, pages, sentences and the validator all read it.

docs/extending.md shows how to add a kind.
"""

from typing import NamedTuple

from planner.units import exact


class LimitKind(NamedTuple):
    """One figure of a path that a limit can bound."""

    key: str  # in the scenario file, and in `PathLimit.bounds`
    figure: str  # the field of `Check` that holds a path's value
    noun: str  # as in "the length limit"
    label: str  # over a slider or a column
    unit: str  # after a value
    unit_of_one: str  # after the value 1
    whole: bool  # whether only whole numbers make sense
    resolution: float  # an easing is worked out to this step
    meaning: str  # "X is Y.", for someone who has never planned a cable

    @property
    def heading(self) -> str:
        """The heading of a column of such bounds."""
        if self.unit in ("km", "ms"):
            return f"Max {self.label.lower()} ({self.unit})"
        return f"Max {self.label.lower()}"

    @property
    def definition(self) -> str:
        """The meaning without its subject, to stand after the label in a list of terms."""
        said = self.meaning.split(" is ", 1)[-1]
        return said[0].upper() + said[1:]

    def written(self, value: float) -> str:
        """Return a bound with its unit.

        >>> HOPS.written(1), STRETCH.written(1.25)
        ('1 hop', '1.25 × the shortest')
        """
        unit = self.unit_of_one if value == 1 else self.unit
        return f"{exact(value)} {unit}"


LENGTH = LimitKind(
    key="max_km",
    figure="length_km",
    noun="length",
    label="Length",
    unit="km",
    unit_of_one="km",
    whole=False,
    resolution=0.01,
    meaning="Length is the cable along the whole path between two landings.",
)
HOPS = LimitKind(
    key="max_hops",
    figure="hops",
    noun="hop",
    label="Hops",
    unit="hops",
    unit_of_one="hop",
    whole=True,
    resolution=1,
    meaning="A hop is one cable from landing to landing, so a direct link is 1 hop.",
)
DELAY = LimitKind(
    key="max_ms",
    figure="delay_ms",
    noun="delay",
    label="Round trip",
    unit="ms",
    unit_of_one="ms",
    whole=False,
    resolution=0.001,
    meaning="A round trip is the time that a signal takes to get there and back.",
)
STRETCH = LimitKind(
    key="max_stretch",
    figure="stretch",
    noun="stretch",
    label="Stretch",
    unit="× the shortest",
    unit_of_one="× the shortest",
    whole=False,
    resolution=0.0001,
    meaning="Stretch is a path's length over the shortest possible: 1.5 is half as long again.",
)

LIMIT_KINDS = {kind.key: kind for kind in (LENGTH, HOPS, DELAY, STRETCH)}
