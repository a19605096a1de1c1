"""What a result rests on: its assumptions, what they leave out, and whose data it uses."""

from collections.abc import Iterator

from planner.earth.countries import NEAR_NMI
from planner.results import sentences
from planner.scenario import settings
from planner.scenario.entries import Zone
from planner.scenario.model import BranchingUnits, Scenario
from planner.scenario.new_study import assumption_set
from planner.study.plan import Plan
from planner.units import FIBRE_MS_PER_KM, count, exact, listing, usd

DATA_CREDITS = (
    "Depth: NOAA ETOPO1. Coast: NOAA GLOBE. Borders: Natural Earth. "
    "Sea names: Marine Regions, CC BY 4.0. "
    "Place names: GeoNames, CC BY 4.0."
)
CREDITS = (
    f"{DATA_CREDITS} Method after Wang, Wang, Moran and Zukerman, doi:10.1109/JLT.2021.3057171. "
    "For early planning, not for navigation or a route survey."
)
OWN_ASSUMPTIONS = "Your own figures"
OVERLAND = "Overland routes"
MAX_LISTED = 20
MAX_LIMITS_IN_A_NOTE = 4


def not_priced(scenario: Scenario) -> str:
    if any(landing.cost_usd for landing in scenario.landings):
        return "permits, financing, upkeep, and any station or backhaul that is given no cost"
    return "station buildings, backhaul, permits, financing and upkeep"


def price_basis(scenario: Scenario) -> str:
    """Return in one line the figures that a total is built from."""
    per_km = f"${exact(scenario.cost_per_km_usd)} per km"
    if scenario.routing == "risk":
        per_km += " and more on difficult seabed and land"
    elif scenario.routing == "table":
        per_km += " where the table gives no cost"
    parts = [per_km]
    if scenario.on_seabed and any(zone.cost_factor for zone in scenario.zones):
        parts.append("dearer zones")
    if scenario.allowance_percent and scenario.routing != "table":
        parts.append(f"{exact(scenario.allowance_percent)}% allowance")
    if scenario.cost_per_end_usd:
        parts.append(f"{usd(scenario.cost_per_end_usd)} an end")
    if scenario.branching_units:
        parts.append(f"{usd(scenario.branching_units.cost_usd)} a branching unit")
    if any(landing.cost_usd for landing in scenario.landings):
        parts.append("each landing’s own cost")
    if scenario.fixed_cost_usd:
        parts.append(f"{usd(scenario.fixed_cost_usd)} fixed")
    return ", ".join(parts)


def ignored_by_routes(scenario: Scenario) -> str:
    """Return a sentence on what great circles run across, or "" under any other routing."""
    if scenario.routing != "great-circle":
        return ""
    ignored = ["land", "the seabed"]
    if scenario.zones:
        ignored.append("zones")
    if scenario.keep_out_of:
        ignored.append("the waters to keep out of")
    return f"Routes are great circles, which ignore {listing(ignored)}."


def already_there(scenario: Scenario) -> dict[str, str]:
    """Return the gateways and the existing cables that a study counts on, by label."""
    gateways = [landing.name for landing in scenario.landings if landing.gateway]
    leases = sum(cable.cost_usd is not None for cable in scenario.existing)
    free = len(scenario.existing) - leases
    cables = [f"{count(free, 'cable')} at no cost"] if free else []
    cables += [f"{count(leases, 'lease')} on offer"] if leases else []
    said = {"Gateways": listing(gateways, MAX_LISTED), "Existing": listing(cables)}
    return {label: text for label, text in said.items() if text}


def footnotes(plan: Plan) -> list[str]:
    """Return the lines that let a picture stand alone."""
    scenario = plan.scenario
    limits = [sentences.limit(limit) for limit in scenario.limits[:MAX_LIMITS_IN_A_NOTE]]
    if more := len(scenario.limits) - len(limits):
        limits.append(f"{more:,} more")
    assumed = f"Assumed: {price_basis(scenario)}. Not priced: {not_priced(scenario)}."
    there = "".join(f" {label}: {text}." for label, text in already_there(scenario).items())
    return [
        f"Limits: {'; '.join(limits) or 'none'}.{there}",
        f"{assumed} {ignored_by_routes(scenario)}".strip(),
        f"{DATA_CREDITS} For early planning.",
    ]


def assumptions(plan: Plan) -> dict[str, str]:
    """Return everything that a study assumes, by label."""
    scenario = plan.scenario
    said = {
        "Assumptions": assumption_set(scenario) or OWN_ASSUMPTIONS,
        "Routes": settings.ROUTINGS[scenario.routing],
    }
    for setting in settings.in_effect(scenario):
        said[setting.name] = setting.written(setting.value(scenario))
    if scenario.branching_units:
        said["Each branching unit"] = f"${exact(scenario.branching_units.cost_usd)}"
        if scenario.on_seabed and (window := depth_window(scenario.branching_units)):
            said["Depth of a unit"] = window.capitalize()
    said["Delay in fibre"] = f"{1000 * FIBRE_MS_PER_KM:g} ms round trip per 1,000 km"
    said["Not priced"] = not_priced(scenario).capitalize()
    said |= already_there(scenario)
    if scenario.on_seabed:
        said |= _geography(plan)
    return said


def _geography(plan: Plan) -> dict[str, str]:
    scenario = plan.scenario
    said = {"Seabed": "Built-in data"}
    if plan.seabed:
        said["Seabed"] = f"{plan.seabed.name} inside its extent, and built-in data outside"
    if scenario.waters_nmi != NEAR_NMI:
        said["Waters reach"] = f"{scenario.waters_nmi} nautical miles, by the nearest coast"
    lists = {
        OVERLAND: [crossing.name for crossing in scenario.crossings],
        "Zones": [f"{zone.name} ({zone_effect(zone)})" for zone in scenario.zones],
        "Waters kept out of": list(scenario.keep_out_of),
        "Held to one beach": [landing.name for landing in scenario.landings if landing.beach],
    }
    return said | {label: listing(names, MAX_LISTED) for label, names in lists.items() if names}


def zone_effect(zone: Zone) -> str:
    effects = ["closed"] if zone.closed else []
    if zone.cost_factor is not None:
        effects.append(f"{exact(zone.cost_factor)} times the cost")
    return listing([*effects, "a hazard"] if zone.hazard else effects)


def depth_window(units: BranchingUnits) -> str:
    """Return how deep a unit may lie, or "" for any depth."""
    bounds = ("at least", units.min_depth_m), ("at most", units.max_depth_m)
    return listing([f"{word} {exact(depth_m)} m" for word, depth_m in bounds if depth_m])


def unused(plan: Plan) -> Iterator[str]:
    """Yield a notice for each part of a study that has no effect as it stands."""
    scenario = plan.scenario
    if scenario.links and scenario.routing != "table":
        yield "The table of links is kept but not used, since the routing is not “table”."
    if scenario.zones and not scenario.on_seabed:
        yield "Zones are kept but not used: they apply only to routes on the seabed."
    if scenario.hazards and not scenario.is_protected:
        yield "A hazard changes the design only if a limit holds after a cut."
    if scenario.keep_out_of and not scenario.on_seabed:
        yield "Countries' waters are kept out of only by routes on the seabed."
    named = {end for limit in scenario.limits for end in (limit.a, limit.b) if end}
    if sites := sorted(named - scenario.places.keys()):
        yield f"A limit on a site holds for its place, wherever that lands: {listing(sites)}."
    if plan.routed and (lost := len(scenario.existing) - len(plan.every_site.problem.existing)):
        yield f"{count(lost, 'existing cable')} left out, for want of a route or a length."
    uses_grid = scenario.on_seabed and plan.names
    if plan.seabed and uses_grid and not plan.seabed.grid.covers(*plan.points.T).any():
        yield "No landing lies inside the seabed grid. It counts only where a route crosses it."
