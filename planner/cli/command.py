"""The command's arguments, and what becomes of its errors."""

import argparse
import io
import logging
import os
import sys

from planner import api
from planner.cli import BAD_INPUT, FAILED, reading, solving
from planner.errors import InputError, LandfallError


def run(arguments: list[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A legacy console cannot encode every name.
            stream.reconfigure(encoding="utf-8", errors="replace")
    options = _parser().parse_args(arguments)
    to_stderr = logging.StreamHandler()
    api.notices.addHandler(to_stderr)
    try:
        options.run(options)
        sys.stdout.flush()
    except LandfallError as error:
        print(f"landfall: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        api.notices.removeHandler(to_stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="landfall",
        description="Plan submarine cable networks. With no command, serve the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--port", type=int, metavar="N", help="default: 8501, or the next that is free"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="default: this computer only"
    )
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands")
    solving.add_commands(commands)
    reading.add_commands(commands)
    return parser


def _serve(options: argparse.Namespace) -> None:
    from planner.ui.frame.server import serve  # The other commands never load Streamlit.

    serve(options.host, options.port)
