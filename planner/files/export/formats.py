"""The files that a result can be carried away in."""

from collections.abc import Callable
from typing import NamedTuple

from planner.files.export.geojson_kml import geojson, kml
from planner.files.export.report import report
from planner.files.export.workbook import workbook
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design


class Export(NamedTuple):
    label: str
    suffix: str
    write: Callable[[Plan, dict[str, Design]], bytes]  # needs the `unconstrained` and `ilp` designs
    needs_positions: bool = False


EXPORTS = {
    "report": Export("Report (HTML)", "html", report),
    "workbook": Export("Excel workbook", "xlsx", workbook),
    "geojson": Export("GeoJSON", "geojson", geojson, True),
    "kml": Export("KML", "kml", kml, True),
}
