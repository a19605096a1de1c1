"""The one table of a scenario's settings, with their labels.

Forms, messages, the list of assumptions and the differences between options all read it.
"""

from typing import Any, NamedTuple

from planner.scenario.model import Routing, Scenario
from planner.scenario.route_settings import Coast
from planner.units import exact

ROUTINGS: dict[Routing, str] = {
    "risk": "Cheapest, given depth and slope",
    "seabed": "Shortest on the seabed",
    "fast-marching": "The paper’s Fast Marching, in one sea",
    "great-circle": "Great circle, land ignored",
    "table": "Your own table of links",
}

# The groups, as a form heads them.
PRICE = "Price"
LENGTH_AND_DELAY = "Length and delay"
SEABED = "Price of a kilometre, against one on deep, level seabed"
COAST = "Coast"
PROTECTION = "Protection"
REPEATERS = "Repeaters, which are counted but not priced"

_ALL = tuple(ROUTINGS)
_COMPUTED = tuple(routing for routing in ROUTINGS if routing != "table")
_AT_SEA: tuple[Routing, ...] = ("risk", "seabed", "fast-marching")
_PRICED: tuple[Routing, ...] = ("risk",)


class Setting(NamedTuple):
    """One figure or switch that a study assumes."""

    path: str  # its key in the file; "risk.land_factor" is a key within a key
    label: str  # over its field in a form, with its unit in brackets
    group: str
    routings: tuple[Routing, ...] = _ALL  # those under which it has an effect
    meaning: str = ""

    @property
    def key(self) -> str:
        return self.path.rpartition(".")[2]

    @property
    def name(self) -> str:
        """The label without its unit."""
        return self.label.partition(" (")[0]

    def value(self, scenario: Scenario) -> Any:
        value: Any = scenario
        for key in self.path.split("."):
            value = getattr(value, key)
        return value

    def set(self, scenario: Scenario, value: Any) -> Scenario:
        """Return the scenario with this setting changed."""
        part, _, key = self.path.rpartition(".")
        if not part:
            return scenario.changed(**{key: value})
        return scenario.changed(**{part: {**dict(getattr(scenario, part)), key: value}})

    def written(self, value: Any) -> str:
        """Return a value with its unit.

        >>> SETTINGS["cost_per_km_usd"].written(24000), SETTINGS["allowance_percent"].written(3)
        ('$24,000 per km', '3%')
        """
        if isinstance(value, bool):
            return "yes" if value else "no"
        unit = self.label.partition(" (")[2].removesuffix(")")
        if unit.startswith("$"):
            return f"${exact(value)}{unit[1:]}"
        if unit in ("%", "°"):
            return f"{exact(value)}{unit}"
        return f"{exact(value)} {unit}"


def _coast(key: str, group: str, routings: tuple[Routing, ...]) -> Setting:
    field = Coast.model_fields[key]
    return Setting(f"coast.{key}", str(field.title), group, routings, str(field.description))


_ROWS = (
    Setting(
        "cost_per_km_usd",
        "Cable, laid ($ per km)",
        PRICE,
        meaning="Plain cable on deep, level seabed, with its repeaters.",
    ),
    Setting(
        "cost_per_end_usd",
        "Each cable end ashore ($)",
        PRICE,
        meaning="A link between two landings has two. An end at a branching unit pays nothing.",
    ),
    Setting(
        "fixed_cost_usd",
        "Fixed cost ($)",
        PRICE,
        meaning="Paid once for the project, so it never changes which design is cheapest.",
    ),
    Setting(
        "price_range.low",
        "Low end of the range (× the total)",
        PRICE,
        meaning="With both ends at 1, no range is shown.",
    ),
    Setting("price_range.high", "High end of the range (× the total)", PRICE),
    Setting(
        "allowance_percent",
        "Allowance (%)",
        LENGTH_AND_DELAY,
        routings=_COMPUTED,
        meaning="Added to every route, for slack and for detours that the data is too coarse for.",
    ),
    Setting("hop_delay_ms", "Delay per landing passed (ms)", LENGTH_AND_DELAY),
    Setting("risk.shallow_factor", "Shallow water (× plain cable)", SEABED, _PRICED),
    Setting("risk.shallow_depth_m", "Shallow is under (m)", SEABED, _PRICED),
    Setting("risk.land_factor", "Land (× plain cable)", SEABED, _PRICED),
    Setting("risk.steep_factor", "Steep seabed (× plain cable)", SEABED, _PRICED),
    Setting("risk.gentle_degrees", "Slope starts to cost at (°)", SEABED, _PRICED),
    Setting("risk.steep_degrees", "Steep is over (°)", SEABED, _PRICED),
    _coast("shoal_factor", SEABED, _PRICED),
    _coast("shoal_depth_m", SEABED, _PRICED),
    _coast("stand_off_factor", SEABED, _PRICED),
    _coast("stand_off_km", SEABED, _PRICED),
    Setting(
        "max_latitude",
        "Latitude limit (°)",
        COAST,
        routings=_AT_SEA,
        meaning="Routes keep within it, north and south, for sea ice.",
    ),
    _coast("shore_choice_km", COAST, _AT_SEA),
    _coast("open_lakes", COAST, _AT_SEA),
    _coast("shut_dams", COAST, _AT_SEA),
    Setting(
        "separation_km",
        "Separation (km)",
        PROTECTION,
        routings=_AT_SEA,
        meaning=(
            "One event cuts all the cables within this distance of it, so cables that protect "
            "each other are laid this far apart. With 0, they keep to their cheapest routes."
        ),
    ),
    Setting("unrepeatered_km", "No repeaters up to (km)", REPEATERS),
    Setting("repeater_spacing_km", "Repeater spacing (km)", REPEATERS),
)
SETTINGS = {setting.path: setting for setting in _ROWS}


def in_effect(scenario: Scenario) -> list[Setting]:
    """Return the settings that count under the scenario's routing."""
    return [setting for setting in SETTINGS.values() if scenario.routing in setting.routings]
