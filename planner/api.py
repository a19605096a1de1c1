"""The engine without a browser. Its public functions take and return what the command reads and prints."""

import logging
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner.errors import InputError
from planner.files.export import geojson_kml, result_json
from planner.files.parse import decoding
from planner.files.read.landings import read_landings
from planner.files.read.seabed import read_seabed
from planner.files.scenarios import read_scenario
from planner.results import sentences
from planner.scenario.model import checked
from planner.study.plan import Plan
from planner.trees import solve as trees
from planner.trees.solution import Solution as Design
from planner.trees.solution import Status

FilePath = str | os.PathLike[str]
DEFAULT_METHODS = ("unconstrained", "ilp", "prim")
notices = logging.getLogger("planner")


def solve(
    scenario: FilePath | Mapping[str, Any],
    *,
    methods: Iterable[str] = DEFAULT_METHODS,
    time_limit_s: float = trees.TIME_LIMIT_S,
    seabed: FilePath | None = None,
) -> dict[str, Any]:
    """Design trees for a scenario, given as a file or as its parsed JSON."""
    plan = routed_plan(scenario, seabed)
    return result_json.designs_document(
        plan, designs_of(plan, [methods] if isinstance(methods, str) else methods, time_limit_s)
    )


def routes(
    scenario: FilePath | Mapping[str, Any], *, seabed: FilePath | None = None
) -> dict[str, Any]:
    """Return every pair's route as a GeoJSON FeatureCollection."""
    return geojson_kml.all_routes(routed_plan(scenario, seabed))


def landings(file: FilePath) -> list[dict[str, Any]]:
    """Return the `name`, `lat` and `lon` of each landing in any supported file."""
    dialogue = decoding.Dialogue()
    found = read_landings(decoding.read_bytes(Path(file)), dialogue)
    for note in dialogue.notes:
        notices.warning(note)
    return [landing.model_dump() for landing in found]


def routed_plan(
    source: FilePath | Mapping[str, Any],
    grid: FilePath | None,
    tell: Callable[[int, int], None] = lambda *counts: None,
) -> Plan:
    notes: list[str] = []
    scenario = (
        read_scenario(decoding.read_bytes(Path(source)), notes)
        if isinstance(source, str | os.PathLike)
        else checked(source)
    )
    if grid and not scenario.on_seabed:
        raise InputError(
            f"A seabed grid has no effect on {scenario.routing} routing. Set routing to seabed or risk."
        )
    seabed = (
        read_seabed(Path(grid), [landing.position for landing in scenario.landings])
        if grid
        else None
    )
    plan = Plan(scenario, seabed)
    for note in (*notes, *(seabed.notes if seabed else ()), *sentences.unused(plan)):
        notices.warning(note)
    return plan.finish_routing(tell)


def designs_of(plan: Plan, methods: Iterable[str], time_limit_s: float) -> dict[str, Design]:
    if not 0 < time_limit_s < math.inf:
        raise InputError("The time limit must be a number of seconds above 0.")
    designs = {
        method: trees.solve(plan.problem, method, time_limit_s) for method in dict.fromkeys(methods)
    }
    for method, design in designs.items():
        if design.status == Status.INFEASIBLE:
            note = " ".join(sentences.impossible(plan, design.conflict))
            if (shortest := plan.on_shortest_routes()) and trees.has_tree(
                shortest.finish_routing().problem, time_limit_s
            ):
                note += f" {sentences.SHORTEST_WOULD_DO}"
            designs[method] = replace(design, note=note)
    return designs
