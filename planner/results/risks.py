"""Weak spots, hazards and exposure, in words and as tables, for the pages and the exports alike."""

from planner import units
from planner.earth import gazetteer
from planner.results.tables import Row, Table
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.study.plan import Plan
from planner.study.sea import exposure
from planner.study.sea.events import APPROACH_KM
from planner.study.sea.weak_spots import WeakSpot, event_reach_km, weak_spots
from planner.units import count, exact, km, listing

MAX_SPOTS_NAMED = 3
MAX_NAMES = 6
LEAST_KM = 0.05  # Less would be shown as 0.0.
NETWORK = "Whole network"
BESIDE = "Beside another (km)"
SHARED_APPROACH = f"The last {APPROACH_KM} km to a landing, and its station, are shared."
NOT_AT_SEA = "One event may cut several cables that lie close, or a station. That is not counted."
EXPOSURE_NOTE = (
    "Kilometres of route, before the allowance. Most faults come from fishing and anchors, in "
    "under 300 m of water. These are lengths at risk, and no rate of failure."
)


def where(spot: WeakSpot) -> str:
    if spot.unit:
        return f"at {spot.unit}"
    town, away_km = gazetteer.nearest(*spot.position)
    if away_km <= gazetteer.NAMED_AFTER_TOWN_KM:
        return f"off {town.name}"
    return f"{km(away_km)} from {town.name}"


def cut_off_by(design: Design, spot: WeakSpot) -> str:
    return listing([design.nodes[landing].name for landing in spot.cut_off], MAX_NAMES)


def remaining(scenario: Scenario, design: Design) -> str:
    """Return a sentence that names the weak spots. It goes with any claim to survive a cut."""
    if not scenario.on_seabed:
        return NOT_AT_SEA
    spots = weak_spots(scenario, design)
    if not spots:
        return "It has no weak spot at sea."
    named = [f"{where(spot)} ({km(spot.length_km)})" for spot in spots]
    some = "A weak spot remains" if len(spots) == 1 else f"{len(spots):,} weak spots remain"
    return f"{some}, where one event could split it: {listing(named, MAX_SPOTS_NAMED)}."


def assumed(scenario: Scenario) -> str:
    """Return what weak spots rest on, and what they leave out."""
    if not scenario.on_seabed:
        return ""
    said = f"One event is assumed to cut every cable within {exact(event_reach_km(scenario))} km."
    if scenario.existing:
        said += " Existing cables are assumed to lie where they are drawn."
    return f"{said} {SHARED_APPROACH}"


def laid_apart(scenario: Scenario, design: Design) -> str:
    """Return what keeping the cables apart added, or that it is still to do."""
    if not scenario.lays_apart:
        return ""
    if design.on_own_routes is None:
        return "Its cables are not yet laid apart."
    keeping = f"Keeping cables {exact(scenario.separation_km)} km apart"
    if design.cost_usd - design.on_own_routes.cost_usd < units.SAME_USD:
        return f"{keeping} adds nothing."
    added = units.usd_between(design.cost_usd, design.on_own_routes.cost_usd)
    return f"{keeping} accounts for {added}."


def excused(design: Design) -> str:
    """Return which landings lie inside a hazard, and so are not protected from it."""
    inside = [
        f"{listing([design.nodes[at].name for at in hazard.excused], MAX_NAMES)} in {name}"
        for name, hazard in zip(design.hazard_names, design.hazards)
        if hazard.excused
    ]
    if not inside:
        return ""
    return f"A landing inside a hazard is not protected from it: {'; '.join(inside)}."


def known_hazard(name: str, cables: int) -> str:
    enters = "enters" if cables == 1 else "enter"
    return f"{count(cables, 'cable')} {enters} a place where several have failed at once: {name}."


def weak_spot_rows(scenario: Scenario, design: Design) -> Table:
    return [
        {
            "Where": where(spot)[0].upper() + where(spot)[1:],
            "Latitude (°)": spot.position[1],
            "Longitude (°)": spot.position[0],
            "Length (km)": spot.length_km,
            "Cables": "; ".join(map(design.cable_name, spot.cables)),
            "Cut off": cut_off_by(design, spot),
        }
        for spot in weak_spots(scenario, design)
    ]


def under(depth_m: float) -> str:
    return f"Under {depth_m:,} m (km)"


def exposure_rows(plan: Plan, design: Design) -> Table:
    """Return a row for the whole network, and then one for each new cable."""
    found = exposure.exposures(plan, design)
    zones = {
        number: f"In {zone.name} (km)"
        for number, zone in enumerate(plan.scenario.zones)
        if any(each.zone_km[number] > LEAST_KM for each in found)
    }
    rows: Table = []
    for cable, shallow_km, zone_km, beside_km in found:
        row: Row = {"Link": design.cable_name(cable)}
        row |= dict(zip(map(under, exposure.DEPTHS_M), shallow_km))
        for number, heading in zones.items():  # Zones of one name are counted as one.
            row[heading] = row.get(heading, 0) + zone_km[number]
        rows.append(row | {BESIDE: beside_km})
    if not rows:
        return []
    totals = {key: sum(row[key] for row in rows) for key in list(rows[0])[1:]}
    return [{"Link": NETWORK, **totals}, *rows]


def exposure_summary(rows: Table) -> str:
    whole, *links = rows
    _, shallow_m, _ = exposure.DEPTHS_M
    heading = under(shallow_m)
    said = f"{km(whole[heading])} of the network lies in under {shallow_m} m of water"
    most = max(links, key=lambda row: row[heading])
    if len(links) > 1 and most[heading] > LEAST_KM:
        said += f", {km(most[heading])} of it on {most['Link']}"
    return f"{said}."


def beach_rows(design: Design) -> Table:
    return [
        {
            "Landing": design.nodes[beach.landing].name,
            "Latitude (°)": beach.position[1],
            "Longitude (°)": beach.position[0],
            "Overland (km)": beach.overland_km,
            "Cables": "; ".join(map(design.cable_name, beach.cables)),
        }
        for beach in exposure.beaches(design)
    ]
