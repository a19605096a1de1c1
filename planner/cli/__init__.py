"""The `landfall` command."""

import argparse
import csv
import io
import json
import logging
import os
import sys
import textwrap
from pathlib import Path

from planner import api
from planner.cli import reading
from planner.errors import InputError, LandfallError, quoted
from planner.files.export import geojson_kml, result_json
from planner.files.export.formats import EXPORTS
from planner.results import sentences, tables
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design
from planner.trees.solve import METHODS, TIME_LIMIT_S


def _parser() -> argparse.ArgumentParser:
    about = "Plan submarine cable networks. With no command, serve the dashboard."
    parser = argparse.ArgumentParser(prog="landfall", description=about, allow_abbrev=False)
    parser.add_argument(
        "--port", type=int, metavar="N", help="default: 8501, or the next that is free"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="default: this computer only"
    )
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands")
    solve = commands.add_parser("solve", help="design trees for a scenario", allow_abbrev=False)
    routes = commands.add_parser(
        "routes", help="print every pair's route as GeoJSON", allow_abbrev=False
    )
    for command, run in ((solve, _solve), (routes, _routes)):
        command.add_argument("scenario", type=Path, metavar="SCENARIO")
        command.add_argument(
            "--seabed",
            type=Path,
            metavar="FILE",
            help="your own grid: NetCDF, GeoTIFF or ESRI ASCII",
        )
        command.set_defaults(run=run)
    solve.add_argument(
        "--method",
        action="append",
        choices=METHODS,
        help="may be repeated; default: the first three",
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
        solve.add_argument(
            f"--{name}", type=Path, metavar="FILE", help=f"also write: {export.label}"
        )
    reading.add_commands(commands)
    return parser


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    options, handler = _parser().parse_args(arguments), logging.StreamHandler()
    api.notices.addHandler(handler)
    try:
        options.run(options)
        sys.stdout.flush()
    except LandfallError as error:
        print(f"landfall: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    finally:
        api.notices.removeHandler(handler)
    return 0


def _serve(options: argparse.Namespace) -> None:
    from planner.ui.frame.server import serve

    serve(options.host, options.port)


def _progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        print(
            f"Routed {done} of {total} pairs", end="\r" if done < total else "\n", file=sys.stderr
        )


def _solve(options: argparse.Namespace) -> None:
    plan = api.routed_plan(options.scenario, options.seabed, _progress)
    methods = options.method or api.DEFAULT_METHODS
    files = {name: path for name in EXPORTS if (path := getattr(options, name))}
    designs = api.designs_of(
        plan, ["unconstrained", "ilp", *methods] if files else methods, options.time_limit
    )
    for name, path in files.items():
        try:
            path.write_bytes(EXPORTS[name].write(plan, designs))
        except OSError as error:
            raise InputError(
                f"{quoted(path, 200)} cannot be written: {error.strerror}. Choose another place."
            ) from None
    asked = {method: designs[method] for method in methods}
    print(
        json.dumps(result_json.designs_document(plan, asked), ensure_ascii=False)
        if options.json
        else _readable(plan, asked)
    )


def _readable(plan: Plan, designs: dict[str, Design]) -> str:
    parts = [plan.scenario.name]
    if designs.keys() >= {"unconstrained", "ilp"}:
        parts.append(sentences.verdict(plan, designs["unconstrained"], designs["ilp"]).headline)
    parts.append(_aligned(tables.comparison(designs)))
    for method, design in designs.items():
        lines = [
            textwrap.fill(design.note, 100),
            *sentences.conflict_lines(plan.scenario, design.conflict),
        ]
        lines += (
            [_aligned(tables.built(plan, design)), _aligned(tables.limits(plan, design))]
            if design.found
            else []
        )
        parts.append(
            f"{sentences.METHODS[method]}\n"
            + textwrap.indent("\n\n".join(filter(None, lines)), "  ")
        )
    return "\n\n".join(parts)


def _aligned(table: tables.Table) -> str:
    table, columns = tables.without_empty_columns(table), []
    for heading in table[0] if table else ():
        cells = [heading, *(tables.shown(heading, row[heading]) for row in table)]
        pad = str.ljust if any(isinstance(row[heading], str) for row in table) else str.rjust
        width = max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns))


def _routes(options: argparse.Namespace) -> None:
    print(
        json.dumps(
            geojson_kml.all_routes(api.routed_plan(options.scenario, options.seabed, _progress)),
            ensure_ascii=False,
        )
    )
