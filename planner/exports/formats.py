"""The files that a result can be carried away in."""

from collections.abc import Callable
from typing import NamedTuple

from planner.exports.geojson_kml import geojson, kml
from planner.exports.report import report
from planner.exports.workbook import workbook
from planner.study.briefing import Briefing


class Export(NamedTuple):
    label: str
    suffix: str
    write: Callable[[Briefing], bytes]  # The briefing's results must be ready.
    needs_positions: bool = False  # of every landing
    needs_what_ifs: bool = False  # which take some seconds to work out


def _globe(briefing: Briefing) -> bytes:
    from planner.globe.standalone import StandaloneDeck  # pydeck is slow to import.

    return StandaloneDeck(briefing.results).page().encode()


# The keys are the command's flags.
EXPORTS = {
    "report": Export("Report (HTML)", "html", report, needs_what_ifs=True),
    "globe": Export("Interactive globe (HTML)", "globe.html", _globe),
    "workbook": Export("Excel workbook", "xlsx", workbook, needs_what_ifs=True),
    "geojson": Export("GeoJSON", "geojson", geojson, needs_positions=True),
    "kml": Export("KML", "kml", kml, needs_positions=True),
}
