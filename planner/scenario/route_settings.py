"""The parts of a scenario that shape its routes: crossings, and the cost of the seabed."""

from typing import Annotated, Self

from pydantic import model_validator

from planner.scenario.parts import Factor, Name, Part, Point, number


class Crossing(Part):
    name: Name
    a: Point
    b: Point


class Risk(Part):
    """Assumed cost of a kilometre, in multiples of one on deep, level seabed."""

    shallow_factor: Factor = 1.5
    shallow_depth_m: Annotated[float, number(gt=0, le=11_000)] = 1000
    steep_factor: Factor = 3
    gentle_degrees: Annotated[float, number(ge=0, le=89)] = 7
    steep_degrees: Annotated[float, number(gt=0, le=89)] = 25
    land_factor: Factor = 1.5

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.gentle_degrees >= self.steep_degrees:
            raise ValueError("the steep slope must be above the gentle one. Raise it")
        return self


class Coast(Part):
    """How routes treat the shore. Everything is off unless a file states it."""


DEFAULT_CROSSINGS = (
    Crossing(name="Egypt", a=Point(lat=31.07, lon=29.70), b=Point(lat=29.11, lon=32.66)),
    Crossing(name="Panama", a=Point(lat=9.36, lon=-79.90), b=Point(lat=8.95, lon=-79.53)),
)
