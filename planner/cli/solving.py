"""The commands that work on a scenario: `solve` and `routes`."""

import argparse
import contextlib
import json
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from planner import api
from planner.cli import plain_text, reading
from planner.earth.seabed import Seabed
from planner.errors import InputError, quoted
from planner.exports import geojson_kml, result_json
from planner.exports.formats import EXPORTS
from planner.network.methods import TIME_LIMIT_S
from planner.routing.route import Position
from planner.study.blocking import BlockingDesigner
from planner.study.briefing import Briefing, prepare_briefing
from planner.study.designer import Designer
from planner.study.methods import METHODS, default_methods
from planner.study.plan import Plan
from planner.study.results import Results

MAX_PATH_LETTERS = 200


def add_commands(commands: Any) -> None:
    solve = commands.add_parser("solve", help="design networks for a scenario", allow_abbrev=False)
    solve.set_defaults(run=_solve)
    routes = commands.add_parser(
        "routes", help="print every pair's route as GeoJSON", allow_abbrev=False
    )
    routes.set_defaults(run=_routes)
    for command in (solve, routes):
        command.add_argument("scenario", type=Path, metavar="SCENARIO")
        command.add_argument("--seabed", type=Path, metavar="FILE", help="your own grid of depths")
        reading.add_answer_flag(command)

    solve.add_argument(
        "--method",
        action="append",
        choices=METHODS,
        help="may be repeated; default: the first three, and those that the scenario calls for",
    )
    solve.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT_S,
        metavar="S",
        help="seconds for each method",
    )
    solve.add_argument("--json", action="store_true", help="print JSON, not tables")
    for name, export in EXPORTS.items():
        purpose = f"also write: {export.label}"
        solve.add_argument(f"--{name}", type=Path, metavar="FILE", help=purpose)


def _solve(options: argparse.Namespace) -> None:
    plan = _plan(options)
    if options.method and options.report:  # Naming methods asks for them to be compared.
        details = plan.scenario.report.model_copy(update={"compares_methods": True})
        plan = plan.changed(plan.scenario.changed(report=details))
    methods = options.method or default_methods(plan.scenario)
    files = {name: path for name in EXPORTS if (path := getattr(options, name))}
    _check_exports(plan, files)
    with BlockingDesigner(options.time_limit, _show_progress) as designer:
        designs = api.designs_of(designer, plan, methods)
        try:
            if files:
                _export(designer, designer.finish(designer.results, plan, methods), files)
        finally:  # A full disk must not lose the answer.
            _end_progress()
            if options.json:
                _print_json(result_json.designs_document(plan.scenario, designs))
            else:
                print(plain_text.described(Results(plan, designs)))


def _routes(options: argparse.Namespace) -> None:
    with BlockingDesigner(progress=_show_progress) as designer:
        plan = designer.route_all(_plan(options))
    _end_progress()
    _print_json(geojson_kml.all_routes(plan))


def _plan(options: argparse.Namespace) -> Plan:
    answers = list(options.answer)

    def read_grid(path: Path, around: list[Position]) -> Seabed:
        from planner.files.read.seabed import read_seabed  # It is slow to import.

        return reading.answered(lambda talk: read_seabed(path, around, dialogue=talk), answers)

    plan = api.plan_of(options.scenario, options.seabed, read_grid)
    reading.refuse_unused(answers)
    return plan


def _check_exports(plan: Plan, files: dict[str, Path]) -> None:
    """Refuse before solving what could not be written after it. No file is changed."""
    for name, path in files.items():
        if EXPORTS[name].needs_positions:
            geojson_kml.check_mapped(plan.scenario)
        with _writing(path):
            if not path.exists():
                tempfile.TemporaryFile(dir=path.parent).close()
            elif path.is_file() or path.is_dir():  # A pipe would take a trial for its end.
                path.open("ab").close()


def _export(designer: Designer, results: Results, files: dict[str, Path]) -> None:
    briefing = Briefing(results)
    if any(EXPORTS[name].needs_what_ifs for name in files):
        briefing = prepare_briefing(designer, results)
    for name, path in files.items():
        content = EXPORTS[name].write(briefing)
        with _writing(path):
            path.write_bytes(content)


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{quoted(path, MAX_PATH_LETTERS)} cannot be written: {error.strerror}. "
            "Choose another place."
        ) from None


def _print_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(document, ensure_ascii=False))


def _show_progress(routed: int, total: int) -> None:
    if sys.stderr.isatty():
        print(f"Routed {routed} of {total} pairs", end="\r", file=sys.stderr)


def _end_progress() -> None:
    if sys.stderr.isatty():
        print(" " * len("Routed 11175 of 11175 pairs"), end="\r", file=sys.stderr)
