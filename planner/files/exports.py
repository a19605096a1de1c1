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
    mime: str
    write: Callable[[Plan, dict[str, Design]], bytes]  # needs the `unconstrained` and `ilp` designs
    needs_positions: bool = False


EXPORTS = {
    "report": Export("Report (HTML)", "html", "text/html", report),
    "workbook": Export(
        "Excel workbook", "xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", workbook
    ),
    "geojson": Export("GeoJSON", "geojson", "application/geo+json", geojson, True),
    "kml": Export("KML", "kml", "application/vnd.google-earth.kml+xml", kml, True),
}
