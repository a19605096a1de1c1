"""Designs as the JSON that the command prints and the Python interface returns."""

import math
from typing import Any, cast

from planner.exports.documents import Solved
from planner.limit_kinds import LIMIT_KINDS
from planner.network.solution import Check, Conflict
from planner.scenario.entries import Limit
from planner.scenario.model import Scenario
from planner.study.design import Cable, CableKind, Design
from planner.study.methods import BRANCHING, OWN
from planner.study.sea.weak_spots import WeakSpot, weak_spots

DECIMALS = 6
USD_DECIMALS = 4

Document = dict[str, Any]


def designs_document(scenario: Scenario, designs: dict[str, Design]) -> Solved:
    documents = {method: _design(scenario, design) for method, design in designs.items()}
    return cast(Solved, {"designs": documents})


def _design(scenario: Scenario, design: Design) -> Document:
    document: Document = {"status": str(design.status), "length_km": None, "cost_usd": None}
    if design.found:
        document |= _figures(design.length_km, design.cost_usd)
    document["gap"] = design.gap
    document["seconds"] = round(design.seconds, DECIMALS)
    if design.method in (BRANCHING.key, OWN.key):
        document["units"] = [
            {"name": name, "lat": lat, "lon": lon} for name, (lon, lat), _ in design.units
        ]
    if scenario.has_sites:
        built = [scenario.landings[number] for number in design.built] if design.found else []
        document["sites"] = {each.site_for: each.name for each in built if each.site_for}
    document["links"] = [_link(design, cable) for cable in design.cables]
    document["limits"] = _limits(scenario, design)
    if scenario.separation_km and scenario.on_seabed:
        document["weak_spots"] = [_weak_spot(design, spot) for spot in weak_spots(scenario, design)]
    document["conflict"] = _conflict(scenario, design.conflict) if design.conflict else []
    document["conflict_is_minimal"] = design.conflict and design.conflict.minimal
    document["note"] = design.note
    return document


def _ends(design: Design, a: int, b: int) -> Document:
    return {"a": design.nodes[a].name, "b": design.nodes[b].name}


def _link(design: Design, cable: Cable) -> Document:
    document = _ends(design, cable.a, cable.b) | _figures(cable.length_km, cable.cost_usd)
    if cable.kind is not CableKind.NEW:
        document["existing"] = True
    return document | ({"name": cable.name} if cable.name else {})


def _weak_spot(design: Design, spot: WeakSpot) -> Document:
    lon, lat = spot.position
    return {
        "lat": round(lat, DECIMALS),
        "lon": round(lon, DECIMALS),
        "length_km": round(spot.length_km, DECIMALS),
        "cables": [_ends(design, *cable.edge) for cable in spot.cables],
        "cut_off": [design.nodes[landing].name for landing in spot.cut_off],
    }


def _figures(length_km: float, cost_usd: float) -> Document:
    return {"length_km": round(length_km, DECIMALS), "cost_usd": round(cost_usd, USD_DECIMALS)}


def _limits(scenario: Scenario, design: Design) -> list[Document]:
    if not design.nodes:
        return []
    return [_limit(design, limit, check) for limit, check in zip(scenario.limits, design.checks)]


def _limit(design: Design, limit: Limit, check: Check) -> Document:
    figures = {
        "length_km": round(check.length_km, DECIMALS),
        "hops": check.hops,
        "delay_ms": round(check.delay_ms, DECIMALS),
        **({"stretch": round(check.stretch, DECIMALS)} if limit.max_stretch else {}),
    }
    document = _ends(design, check.a, check.b)
    document |= figures if math.isfinite(check.length_km) else dict.fromkeys(figures)
    if limit.after_cut:
        cut = None if check.cut is None else design.cables[check.cut]
        document["worst_cut"] = cut and _ends(design, *cut.edge)
        if check.hazard is not None:
            document["worst_cut"] = {"hazard": design.hazard_names[check.hazard]}
    return document | {"met": check.met}


def _conflict(scenario: Scenario, conflict: Conflict) -> list[Document]:
    """Return an entry for each limit or link in a conflict, with the bounds that take part."""
    entries: dict[tuple[str, int], Document] = {}
    for rule in conflict.rules:
        given = getattr(scenario, rule.kind)[rule.number]
        entry = entries.setdefault(
            (rule.kind, rule.number),
            {"kind": rule.kind.removesuffix("s"), "a": given.a, "b": given.b},
        )
        if rule.kind == "limits":
            entry |= {key: value for key, value in given.bounds.items() if rule.key in ("", key)}
            entry |= {"after_cut": True} if given.after_cut else {}
        remedy = conflict.remedy_for(rule)
        if remedy and remedy.value is not None:
            value = int(remedy.value) if LIMIT_KINDS[rule.key].whole else remedy.value
            entry.setdefault("ease_to", {})[rule.key] = value
    hazards = [{"kind": "hazard", "name": scenario.hazards[at].name} for at in conflict.hazards]
    return [*entries.values(), *hazards]
