"""Results as tables whose headings carry their units. Pages, the report and the workbook all show these."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from planner import units
from planner.earth.sphere import geodesic_km
from planner.results import sentences
from planner.routing.route import CROSSING, LEAD_IN, NoRoute, Route
from planner.study import build_problem
from planner.study.plan import Plan
from planner.trees.problem import Edge
from planner.trees.solution import Solution as Design

Table = list[dict[str, Any]]
_DECIMALS = {"(km)": 1, "($)": 0, "($M)": 2, "(ms)": 2, "(m)": 0, "(°)": 4, "(s)": 3}


def decimals(heading: str) -> int | None:
    """Return how many decimals a column's figures are shown with. Those that the user set are shown as they are."""
    return None if heading.startswith("Max") else _DECIMALS.get(heading.rpartition(" ")[2])


def shown(heading: str, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return units.exact(value) if decimals(heading) is None else f"{value:,.{decimals(heading)}f}"


def landings(plan: Plan) -> Table:
    return [
        {"Name": each.name, "Latitude (°)": each.lat, "Longitude (°)": each.lon}
        for each in plan.scenario.landings
    ]


def built(plan: Plan, design: Design) -> Table:
    rows = []
    for a, b in design.edges:
        length_km, cost_usd = plan.figures(a, b)
        figures = {
            "Length (km)": length_km,
            "Cost ($)": cost_usd,
            "Round trip (ms)": units.round_trip_ms(length_km, 1, 0),
        }
        rows.append(
            {
                "From": plan.names[a],
                "To": plan.names[b],
                **figures,
                "Repeaters": build_problem.repeaters(plan.scenario, length_km),
            }
        )
    return rows


def limits(plan: Plan, design: Design) -> Table:
    rows = []
    for number, limit in enumerate(plan.scenario.limits):
        row: dict[str, Any] = {"From": limit.a or "every landing", "To": limit.b or "everywhere"}
        row |= {"Max length (km)": limit.max_km, "Max hops": limit.max_hops}
        row |= {"Max round trip (ms)": limit.max_ms, "Max stretch": limit.max_stretch}
        if design.found:
            check = design.checks[number]
            row |= {
                "Path (km)": check.length_km,
                "Path hops": check.hops,
                "Path round trip (ms)": check.delay_ms,
            }
            row["Met"] = "Yes" if check.met else "No"
        rows.append(row)
    return rows


def comparison(designs: dict[str, Design]) -> Table:
    rows, best = [], designs.get("ilp")
    for method, design in designs.items():
        row: dict[str, Any] = {
            "Design": sentences.METHODS[method],
            "Length (km)": None,
            "Cost ($)": None,
        }
        row |= {
            "Against the ILP tree": None,
            "Limits met": None,
            "Solving time (s)": design.seconds,
        }
        if design.found:
            row |= {
                "Length (km)": design.length_km,
                "Cost ($)": design.cost_usd,
                "Limits met": limits_met(design),
            }
            if best and best.found and design is not best:
                row["Against the ILP tree"] = sentences.difference(design.cost_usd, best.cost_usd)
        rows.append({**row, "Status": sentences.proof(design)})
    return rows


def limits_met(design: Design) -> str:
    return (
        f"{sum(check.met for check in design.checks):,} of {len(design.checks):,}"
        if design.checks
        else "none set"
    )


def routes(plan: Plan, pairs: Iterable[Edge]) -> Table:
    """Return each pair's length three ways. They leave the allowance out, so that they can be compared."""
    rows, scenario = [], plan.scenario
    for a, b in pairs:
        route = plan.route(a, b)
        row: dict[str, Any] = {"From": plan.names[a], "To": plan.names[b]}
        length_km, cost_usd = plan.figures(a, b) if isinstance(route, Route) else (None, None)
        if scenario.on_seabed:
            row["On the seabed (km)"] = route.length_km if isinstance(route, Route) else None
            row["At sea level (km)"] = route.sea_level_km if isinstance(route, Route) else None
        if scenario.mapped:
            row["Great circle (km)"] = float(geodesic_km(plan.points[a], plan.points[b]))
        if scenario.routing == "table" or scenario.allowance_percent:
            row["Cable (km)"] = length_km
        rows.append(
            {
                **row,
                "Cost ($M)": cost_usd and cost_usd / 1e6,
                "Why there is no route": route.reason if isinstance(route, NoRoute) else None,
            }
        )
    return rows


def positions(plan: Plan, a: int, b: int, step_km: float = 12) -> Table:
    """Return a link's route position list: every bend, and a point every `step_km` or so between them."""
    profile, route, ends = (
        plan.profile(a, b),
        plan.laid(a, b),
        {"From": plan.names[a], "To": plan.names[b]},
    )
    along = (
        profile.along_km if plan.scenario.on_seabed else np.append(0, np.cumsum(profile.level_km))
    )
    kept = np.diff(profile.arc, prepend=-1, append=-1).astype(bool) | np.diff(
        along // step_km, prepend=-1
    ).astype(bool)
    cable_km = along * plan.figures(a, b)[0] / max(along[-1], 1e-12)
    kinds = {LEAD_IN: "Lead-in", CROSSING: "Overland crossing"}
    return [
        {
            **ends,
            "Latitude (°)": float(profile.points[at, 1]),
            "Longitude (°)": float(profile.points[at, 0]),
            "Cumulative cable (km)": float(cable_km[at]),
            "Depth (m)": float(profile.depth_m[at]),
            "Section": kinds.get(route.kinds[profile.arc[max(at - 1, 0)]], "Sea")
            if plan.scenario.on_seabed
            else "Great circle",
        }
        for at in np.flatnonzero(kept).tolist()
    ]


def without_empty_columns(table: Table) -> Table:
    used = [
        heading
        for heading in (table[0] if table else ())
        if any(row[heading] is not None for row in table)
    ]
    return [{heading: row[heading] for heading in used} for row in table]
