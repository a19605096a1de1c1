"""The parts of a scenario that shape its routes: crossings, the seabed and the shore."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from planner.scenario.parts import Factor, LatLon, Name, Part, Switch, number


class Crossing(Part):
    name: Name
    a: LatLon
    b: LatLon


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
    """How routes treat the shore. Everything is off unless a file states it.

    Shoals and the stand-off are prices, so only `risk` routing heeds them.
    """

    shoal_depth_m: Annotated[float, number(gt=0, le=200)] = Field(
        default=20,
        title="Shoals begin at a depth of (m)",
        description="In shallower water the price rises evenly, up to the shoal factor at 0 m.",
    )
    shoal_factor: Factor = Field(
        default=1,
        title="Price on a shoal (× plain cable)",
        description="What a kilometre costs where the water runs out. 1 ignores shoals.",
    )
    stand_off_km: Annotated[float, number(gt=0, le=10)] = Field(
        default=3,
        title="Stand-off from the shore (km)",
        description="Nearer to land the price rises evenly, up to the shore factor at the beach.",
    )
    stand_off_factor: Factor = Field(
        default=1,
        title="Price at the shore (× plain cable)",
        description="What a kilometre costs right beside land. 1 lets routes graze capes.",
    )
    shore_choice_km: Annotated[float, number(ge=0, le=100)] = Field(
        default=0,
        title="Extra distance overland to a better coast (km)",
        description=(
            "Each link may leave a landing by any coast that is at most this much further away "
            "than the nearest. 0 always takes the nearest."
        ),
    )
    open_lakes: Switch = Field(
        default=False,
        title="Open the Caspian and the Great Lakes",
        description="Otherwise they count as land.",
    )
    shut_dams: Switch = Field(
        default=False,
        title="Shut water behind dams",
        description="Water that a dam cuts off from the sea, such as the IJsselmeer, is land.",
    )


DEFAULT_CROSSINGS = (
    Crossing(name="Egypt", a=LatLon(lat=31.07, lon=29.70), b=LatLon(lat=29.11, lon=32.66)),
    Crossing(name="Panama", a=LatLon(lat=9.36, lon=-79.90), b=LatLon(lat=8.95, lon=-79.53)),
)

SUEZ_CROSSING = Crossing(
    name="Port Said to Suez", a=LatLon(lat=31.27, lon=32.28), b=LatLon(lat=29.94, lon=32.53)
)

# The scenario keys that make routes like built cables. docs/routes.md says how they were fitted.
BUILT_ROUTING: dict[str, Any] = {
    "routing": "risk",
    "risk": Risk(),
    "coast": Coast(
        shoal_factor=8,
        stand_off_factor=3,
        shore_choice_km=30,
        open_lakes=True,
        shut_dams=True,
    ),
    "crossings": (*DEFAULT_CROSSINGS, SUEZ_CROSSING),
    "allowance_percent": 9,
}
