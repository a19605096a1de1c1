"""The engine without a browser. Its functions take and return what the command reads and prints."""

import logging
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.earth.seabed import Seabed
from planner.errors import InputError
from planner.exports import documents, geojson_kml, result_json
from planner.files.parse.decoding import read_bytes
from planner.files.parse.questions import Dialogue
from planner.files.scenarios import read_scenario
from planner.network.methods import TIME_LIMIT_S
from planner.network.solution import Status
from planner.results import basis, verdict
from planner.routing.route import Position
from planner.scenario.model import checked
from planner.study.blocking import BlockingDesigner
from planner.study.design import Design
from planner.study.designer import Designer
from planner.study.methods import default_methods
from planner.study.plan import Plan
from planner.study.what_if.conflicts import shortest_would_do

if TYPE_CHECKING:
    import pydeck

FilePath = str | os.PathLike[str]
ScenarioSource = FilePath | Mapping[str, Any]
SeabedReader = Callable[[Path, list[Position]], Seabed]

notices = logging.getLogger("planner")


def solve(
    scenario: ScenarioSource,
    *,
    methods: Iterable[str] | None = None,
    time_limit_s: float = TIME_LIMIT_S,
    seabed: FilePath | None = None,
) -> documents.Solved:
    """Design networks for a study, and return what `landfall solve --json` prints.

    Args:
        scenario: The path of a scenario file, or a dictionary in the file's form.
        methods: Any of "unconstrained", "ilp", "prim", "local-search", "martin", "mesh",
            "branching" and "own". By default the first three, and those that the study calls for.
        time_limit_s: The seconds that each method may search for. Routing is not counted.
        seabed: The path of your own grid of depths, which replaces the built-in one inside it.

    Returns:
        Each method's design, under "designs". A design's "status" is "optimal" or "infeasible"
        only where that is proven. Limits that cannot be met give a "conflict", and no error.

    Raises:
        InputError: The study, the grid or an argument cannot be used. The message says why.
    """
    plan = plan_of(scenario, seabed)
    if methods is None:
        methods = default_methods(plan.scenario)
    elif isinstance(methods, str):
        methods = [methods]
    with BlockingDesigner(time_limit_s) as designer:
        return result_json.designs_document(plan.scenario, designs_of(designer, plan, methods))


def routes(scenario: ScenarioSource, *, seabed: FilePath | None = None) -> documents.Routes:
    """Route every pair of landings, and return what `landfall routes` prints.

    Args:
        scenario: The path of a scenario file, or a dictionary in the file's form.
        seabed: The path of your own grid of depths.

    Returns:
        A GeoJSON FeatureCollection with a feature for each pair.

    Raises:
        InputError: The study or the grid cannot be used. The message says why.
    """
    with BlockingDesigner() as designer:
        return geojson_kml.all_routes(designer.route_all(plan_of(scenario, seabed)))


def deck(scenario: ScenarioSource, *, seabed: FilePath | None = None) -> "pydeck.Deck":
    """Find a study's best design, and return it on a globe, as the Network page shows it.

    Args:
        scenario: The path of a scenario file, or a dictionary in the file's form.
        seabed: The path of your own grid of depths.

    Returns:
        A deck that a notebook shows offline. Its `to_html(file)` writes a page that stands alone.

    Raises:
        InputError: The study or the grid cannot be used. The message says why.
    """
    from planner.globe.standalone import StandaloneDeck  # pydeck is slow to import.

    plan = plan_of(scenario, seabed)
    with BlockingDesigner() as designer:
        return StandaloneDeck(designer.finish(designer.results, plan))


def landings(file: FilePath) -> list[documents.NamedPosition]:
    """Read the landings in a table or a GIS file, as the Landings page would.

    Args:
        file: The path of a file in any format that Landfall reads.

    Returns:
        Each landing's "name", "lat" and "lon". What was skipped or changed in reading goes to the
        "planner" logger as a warning.

    Raises:
        InputError: The file cannot be read, or a page would have to ask about it.
    """
    from planner.files.read.landings import read_landings  # The readers are slow to import.

    dialogue = Dialogue()
    found = read_landings(read_bytes(Path(file)), dialogue)
    for note in dialogue.notes:
        notices.warning(note)
    return [{"name": each.name, "lat": each.lat, "lon": each.lon} for each in found]


def _read_seabed(path: Path, around: list[Position]) -> Seabed:
    from planner.files.read.seabed import read_seabed  # The readers are slow to import.

    return read_seabed(path, around)


def plan_of(
    source: ScenarioSource, grid: FilePath | None, read_grid: SeabedReader = _read_seabed
) -> Plan:
    """Read a study, and give notice of how it was read and of what in it has no effect."""
    notes: list[str] = []
    if isinstance(source, str | os.PathLike):
        scenario = read_scenario(read_bytes(Path(source)), notes)
    else:
        scenario = checked(source)
    seabed = None
    if grid:
        if not scenario.on_seabed:
            raise InputError(
                f"A seabed grid has no effect on {scenario.routing} routing. "
                "Set routing to seabed or risk."
            )
        seabed = read_grid(Path(grid), [landing.position for landing in scenario.landings])
        notes += seabed.notes
    plan = Plan(scenario, seabed)
    for note in (*notes, *basis.unused(plan)):
        notices.warning(note)
    return plan


def designs_of(designer: Designer, plan: Plan, methods: Iterable[str]) -> dict[str, Design]:
    """Return each method's design. One that proves that there is none says why in its note."""
    if not 0 < designer.time_limit_s < math.inf:
        raise InputError("The time limit must be a number of seconds above 0.")
    noticed = set(basis.unused(plan))
    results = designer.finish(designer.results_of, plan, list(methods))
    for note in basis.unused(plan):
        if note not in noticed:  # It took the routes to show it.
            notices.warning(note)
    designs = {}
    for method, design in results.designs.items():
        if design.status == Status.INFEASIBLE:
            solution = replace(design.solution, note=_why_not(designer, plan, design))
            design = replace(design, solution=solution)
        designs[method] = design
    return designs


def _why_not(designer: Designer, plan: Plan, design: Design) -> str:
    reasons = list(verdict.impossible(plan, design))
    if plan.problem.loops and not design.may_loop:
        # It is the network that answers such a study, so a tree's conflict may go unexplained.
        return " ".join(reasons if design.conflict else [reasons[0], "That is proven."])
    if designer.finish(shortest_would_do, designer, plan):
        reasons.append(verdict.SHORTEST_WOULD_DO)
    return " ".join(reasons)
