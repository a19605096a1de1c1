"""The files that a result can be carried away in."""

from collections.abc import Callable
from typing import NamedTuple

from planner.files.geo import geojson, kml
from planner.files.report import report
from planner.files.workbook import workbook
from planner.plan import Plan
from planner.trees.design import Design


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
