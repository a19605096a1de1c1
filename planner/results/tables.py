"""Results as tables whose headings carry their units, for pages, the report and the workbook."""

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any

import numpy as np

from planner import units
from planner.earth.sphere import geodesic_km
from planner.limit_kinds import LIMIT_KINDS
from planner.network.methods import ILP, MESH
from planner.network.problem import Edge
from planner.results import sentences
from planner.results.repeaters import repeaters_on
from planner.routing.route import CROSSING, LEAD_IN, SEA, NoRoute
from planner.scenario.entries import Landing
from planner.study.design import Cable, CableKind, Design
from planner.study.methods import METHODS
from planner.study.plan import Plan

Row = dict[str, Any]
Table = list[Row]

POSITION_STEP_KM = 12
_DECIMALS = {
    "(km)": 1,
    "($)": 0,
    "($M)": 2,
    "(ms)": 2,
    "(m)": 0,
    "(°)": 4,
    "(s)": 3,
    "(%)": 1,
    "stretch": 3,
}
_SECTIONS = {SEA: "Sea", LEAD_IN: "Lead-in", CROSSING: "Overland crossing"}


def decimals(heading: str) -> int | None:
    """Return how many decimals a column is shown with. None: as the user set the figures."""
    if heading.startswith("Max"):
        return None
    return _DECIMALS.get(heading.rpartition(" ")[2])


def shown(heading: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    places = decimals(heading)
    if places is None:
        return units.exact(value)
    return f"{value:,.{places}f}"


def without_empty_columns(table: Table) -> Table:
    if not table:
        return table
    used = [heading for heading in table[0] if any(row[heading] is not None for row in table)]
    return [{heading: row[heading] for heading in used} for row in table]


def landings(plan: Plan) -> Table:
    """Return every landing and site, with a column for each detail that any has."""
    landings = plan.scenario.landings
    rows: Table = [
        {"Name": landing.name, "Latitude (°)": landing.lat, "Longitude (°)": landing.lon}
        for landing in landings
    ]
    details: dict[str, tuple[str, Callable[[Landing], Any]]] = {
        "Gateway": ("gateway", lambda each: "Yes" if each.gateway else "No"),
        "Site for": ("site_for", attrgetter("site_for")),
        "Built": ("site_for", lambda each: "Yes" if each.name in plan.names else "No"),
        "Own cost ($)": ("cost_usd", attrgetter("cost_usd")),
        "Backhaul (km)": ("backhaul_km", attrgetter("backhaul_km")),
        "People": ("people", attrgetter("people")),
    }
    for heading, (key, cell) in details.items():
        if any(getattr(landing, key) for landing in landings):
            for row, landing in zip(rows, landings):
                row[heading] = cell(landing)
    return rows


def branching_units(plan: Plan, design: Design) -> Table:
    rows = []
    for unit in design.units:
        lon, lat = unit.position
        depth_m = plan.depth_m(unit.position)
        rows.append(
            {"Name": unit.name, "Latitude (°)": lat, "Longitude (°)": lon, "Depth (m)": depth_m}
        )
    return rows


def built(plan: Plan, design: Design) -> Table:
    return [
        {
            "From": design.nodes[cable.a].name,
            "To": design.nodes[cable.b].name,
            "Length (km)": cable.length_km,
            "Cost ($)": cable.cost_usd,
            "Round trip (ms)": units.round_trip_ms(cable.length_km, hops=1, hop_delay_ms=0),
            "Repeaters": repeaters_on(plan.scenario, design, cable),
        }
        for cable in design.new_cables
    ]


def existing(design: Design) -> Table:
    """Return the cables that a design uses and does not build."""
    return [
        {
            "From": design.nodes[cable.a].name,
            "To": design.nodes[cable.b].name,
            "Name": cable.name or None,
            "Length (km)": cable.length_km,
            "Lease ($)": cable.cost_usd if cable.kind is CableKind.LEASED else None,
        }
        for cable in design.cables
        if cable.kind is not CableKind.NEW
    ]


def limits(plan: Plan, design: Design) -> Table:
    is_protected = plan.scenario.is_protected
    rows = []
    for number, limit in enumerate(plan.scenario.limits):
        row: Row = {"From": limit.a or "every landing", "To": limit.b or "everywhere"}
        for key, kind in LIMIT_KINDS.items():
            row[kind.heading] = limit.bounds.get(key)
        if is_protected:
            row["After a cut"] = "Yes" if limit.after_cut else "No"
        if design.found:
            check = design.checks[number]
            row["Tightest pair"] = design.pair_name(check.a, check.b) if limit.b is None else None
            if is_protected:
                row["Worst cut"] = design.cut_name(check) or None
            figures = {
                "Path (km)": check.length_km,
                "Path hops": check.hops,
                "Path round trip (ms)": check.delay_ms,
                "Path stretch": check.stretch if limit.max_stretch else None,
            }
            row |= figures if check.length_km < np.inf else dict.fromkeys(figures)
            row["Met"] = "Yes" if check.met else "No"
        rows.append(row)
    return rows


def comparison(designs: dict[str, Design]) -> Table:
    """Return a row for each method, against the exact landing-to-landing design if it is there."""
    exact = designs.get(MESH.key) or designs.get(ILP.key)
    against = f"Against the cheapest {'network' if MESH.key in designs else 'tree'}"
    rows = []
    for method, design in designs.items():
        row: Row = {
            "Design": METHODS[method].label,
            "Length (km)": None,
            "Cost ($)": None,
            against: None,
            "Limits met": None,
            "Solving time (s)": design.seconds,
            "Status": sentences.proof_beside(design, exact),
        }
        if design.found:
            row["Length (km)"] = design.length_km
            row["Cost ($)"] = design.cost_usd
            row["Limits met"] = limits_met(design)
        if design.found and exact and exact.found and design is not exact:
            row[against] = sentences.difference(design.cost_usd, exact.cost_usd)
        rows.append(row)
    return rows


def limits_met(design: Design) -> str:
    if not design.checks:
        return "none set"
    return f"{sum(check.met for check in design.checks):,} of {len(design.checks):,}"


def routes(plan: Plan, pairs: Iterable[Edge]) -> Table:
    """Return each pair's length three ways. Those leave the allowance out, to be comparable."""
    return [_route_row(plan, a, b) for a, b in pairs]


def _route_row(plan: Plan, a: int, b: int) -> Row:
    scenario = plan.scenario
    cable = plan.cable(a, b)
    row: Row = {"From": plan.names[a], "To": plan.names[b]}
    if scenario.on_seabed:
        row["On the seabed (km)"] = cable and cable.route.length_km
        row["At sea level (km)"] = cable and cable.route.sea_level_km
    if scenario.mapped:
        row["Great circle (km)"] = float(geodesic_km(plan.points[a], plan.points[b]))
    if scenario.routing == "table" or scenario.allowance_percent:
        row["Cable (km)"] = cable and cable.length_km
    row["Cost ($M)"] = cable and cable.cost_usd / 1e6
    route = plan.route(a, b)
    row["Why there is no route"] = route.reason if isinstance(route, NoRoute) else None
    return row


def positions(plan: Plan, design: Design, cable: Cable, step_km: float = POSITION_STEP_KM) -> Table:
    """Return a cable's route position list: every bend, and a point every `step_km` or so."""
    profile = plan.profile(cable.route)
    on_seabed = plan.scenario.on_seabed
    along_km = profile.along_km if on_seabed else np.append(0, np.cumsum(profile.level_km))
    is_bend = np.diff(profile.arc, prepend=-1, append=-1) != 0
    starts_a_step = np.diff(along_km // step_km, prepend=-1) != 0
    # The allowance is spread evenly along the route.
    cable_km = along_km * (cable.length_km / along_km[-1] if along_km[-1] else 0)
    rows = []
    for at in np.flatnonzero(is_bend | starts_a_step).tolist():
        lon, lat = profile.points[at].tolist()
        arriving_by = cable.route.kinds[profile.arc[max(at - 1, 0)]]
        rows.append(
            {
                "From": design.nodes[cable.a].name,
                "To": design.nodes[cable.b].name,
                "Latitude (°)": lat,
                "Longitude (°)": lon,
                "Cumulative cable (km)": float(cable_km[at]),
                "Depth (m)": float(profile.depth_m[at]),
                "Section": _SECTIONS[arriving_by] if on_seabed else "Great circle",
            }
        )
    return rows
