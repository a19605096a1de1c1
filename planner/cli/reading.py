"""The commands that read users' files."""

import argparse
import csv
import sys
from pathlib import Path
from typing import Any

from planner import api


def add_commands(commands: Any) -> None:
    landings = commands.add_parser(
        "landings", help="print the landings in a file as CSV", allow_abbrev=False
    )
    landings.add_argument("file", type=Path, metavar="FILE")
    landings.set_defaults(run=_landings)


def _landings(options: argparse.Namespace) -> None:
    found = api.landings(options.file)
    writer = csv.DictWriter(sys.stdout, ["name", "lat", "lon"], lineterminator="\n")
    writer.writeheader()
    writer.writerows(found)
