"""The shapes of what the public functions return. docs/scenario.md says what each key means."""

from typing import Any, Literal, NotRequired, TypedDict


class NamedPosition(TypedDict):
    name: str
    lat: float | None
    lon: float | None


class BuiltLink(TypedDict):
    a: str
    b: str
    length_km: float
    cost_usd: float
    existing: NotRequired[Literal[True]]
    name: NotRequired[str]


class LimitStanding(TypedDict):
    """The path of the pair that uses up most of a limit."""

    a: str
    b: str
    length_km: float | None  # None, as are the next three, if no cables join the pair
    hops: int | None
    delay_ms: float | None
    stretch: NotRequired[float | None]
    worst_cut: NotRequired[dict[str, str] | None]
    met: bool


class WeakStretch(TypedDict):
    """Where one event takes several cables and splits the network."""

    lat: float
    lon: float
    length_km: float
    cables: list[dict[str, str]]  # each with "a" and "b"
    cut_off: list[str]


class MethodAnswer(TypedDict):
    status: Literal["optimal", "feasible", "infeasible", "unknown", "breaks"]
    length_km: float | None
    cost_usd: float | None
    gap: float | None
    seconds: float
    units: NotRequired[list[NamedPosition]]
    sites: NotRequired[dict[str, str]]  # the site that is built, by place
    links: list[BuiltLink]
    limits: list[LimitStanding]
    weak_spots: NotRequired[list[WeakStretch]]
    conflict: list[dict[str, Any]]  # each rule as in the scenario, with "kind" and "ease_to"
    conflict_is_minimal: bool | None
    note: str


class Solved(TypedDict):
    designs: dict[str, MethodAnswer]  # by method


class Routes(TypedDict):
    type: Literal["FeatureCollection"]
    features: list[dict[str, Any]]
