"""Designs as the JSON that the command prints and the Python interface returns."""

from typing import Any

from planner.study.plan import Plan
from planner.trees.solution import Conflict
from planner.trees.solution import Solution as Design


def designs_document(plan: Plan, designs: dict[str, Design]) -> dict[str, Any]:
    return {"designs": {method: _design(plan, design) for method, design in designs.items()}}


def _design(plan: Plan, design: Design) -> dict[str, Any]:
    def ends(a: int, b: int) -> dict[str, str]:
        return {"a": plan.names[a], "b": plan.names[b]}

    def figures(length_km: float, cost_usd: float) -> dict[str, float]:
        return {"length_km": round(length_km, 6), "cost_usd": round(cost_usd, 4)}

    return {
        "status": str(design.status),
        **(
            figures(design.length_km, design.cost_usd)
            if design.found
            else {"length_km": None, "cost_usd": None}
        ),
        "gap": design.gap,
        "seconds": round(design.seconds, 6),
        "links": [{**ends(*edge), **figures(*plan.figures(*edge))} for edge in design.edges],
        "limits": [
            {
                **ends(check.a, check.b),
                **{"length_km": round(check.length_km, 6), "hops": check.hops},
                **{"delay_ms": round(check.delay_ms, 6), "met": check.met},
            }
            for check in design.checks
            if plan.names
        ],
        "conflict": _conflict(plan, design.conflict) if design.conflict else [],
        "conflict_is_minimal": design.conflict and design.conflict.minimal,
        "note": design.note,
    }


def _conflict(plan: Plan, conflict: Conflict) -> list[dict[str, Any]]:
    """Return an entry for each limit or link in the conflict, with the bounds that take part in it."""
    entries: dict[tuple[str, int], dict[str, Any]] = {}
    for rule in conflict.rules:
        given = getattr(plan.scenario, rule.kind)[rule.number]
        entry = entries.setdefault(
            rule[:2], {"kind": rule.kind.removesuffix("s"), "a": given.a, "b": given.b}
        )
        if rule.kind == "limits":
            entry |= {key: value for key, value in given.bounds.items() if rule.key in ("", key)}
        if (remedy := conflict.remedy_for(rule)) and remedy.value is not None:
            entry.setdefault("ease_to", {})[rule.key] = (
                int(remedy.value) if rule.key == "max_hops" else remedy.value
            )
    return list(entries.values())
