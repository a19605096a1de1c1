"""KML and GPX. Coordinates stay text, for the readers to check.

GDAL's drivers are not used, since they make up what they cannot read, without a word: a missing
latitude becomes the point 0, 0, and "43,5" becomes 43.
"""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import errors as expat_errors

from defusedxml import DefusedXmlException, ElementTree

from planner.errors import InputError
from planner.files.parse import decoding
from planner.files.parse.gis.layer import Feature, Layer, Shape, check_feature_count
from planner.files.parse.tables.markup_tables import markup_sheets

KML = "KML"
GPX = "GPX"
_UNBOUND_PREFIX = expat_errors.codes[expat_errors.XML_ERROR_UNBOUND_PREFIX]
_KML_ROOTS = ("kml", "document", "folder", "placemark")
_KML_LINES = ("LineString", "LinearRing", "Track", "Model")
_UNREADABLE = ["?", "?"]


def format_of(text: str) -> str:
    """Return KML or GPX, going by the root element, or else nothing."""
    opening = re.sub(r"<!--.*?(-->|$)", "", text[:20_000], flags=re.S).lstrip()
    root = re.search(r"<(?:[\w.-]+:)?([A-Za-z]\w*)", opening)
    if not root or not opening.startswith("<"):
        return ""
    if root[1].lower() in _KML_ROOTS:
        return KML
    return GPX if root[1].lower() == "gpx" else ""


def read_kml(text: str) -> Layer:
    features: list[Feature] = []
    for placemark in _elements(text, KML, ("Placemark",)):
        features.append(_placemark(placemark, f"Placemark {len(features) + 1}"))
        check_feature_count(len(features))
    return Layer(KML, features, short_edges=True, links_elsewhere="NetworkLink>" in text)


def read_gpx(text: str, notes: list[str]) -> Layer:
    """Read the waypoints or, if there are none, the named points of the routes."""
    waypoints: list[Feature] = []
    route_points: list[Feature] = []
    lines: list[Feature] = []
    for element in _elements(text, GPX, ("wpt", "rte", "trk")):
        if _tag(element) == "wpt":
            waypoints.append(_gpx_point(element, f"Waypoint {len(waypoints) + 1}"))
        else:
            lines.append(Feature("Route", {}, [{"type": "LineString"}]))
        for point in element.iterfind("{*}rtept"):
            if point.findtext("{*}name"):
                route_points.append(_gpx_point(point, f"Route point {len(route_points) + 1}"))
        check_feature_count(len(waypoints) + len(route_points))
    if route_points and not waypoints:
        notes.append("The file has no waypoints, so the named points of its routes were read.")
        return Layer(GPX, route_points)
    return Layer(GPX, waypoints + lines)


def _gpx_point(element: Element, where: str) -> Feature:
    position = [element.get("lon") or "?", element.get("lat") or "?"]
    attributes = {"name": element.findtext("{*}name"), "description": element.findtext("{*}desc")}
    return Feature(where, attributes, [{"type": "Point", "coordinates": position}])


def _placemark(placemark: Element, where: str) -> Feature:
    attributes = _described_attributes(placemark.findtext("{*}description", ""))
    shapes: list[Shape] = []
    boundaries = set(placemark.iterfind(".//{*}Polygon//{*}LinearRing"))
    for element in placemark.iter():
        tag = _tag(element)
        if tag == "Point":
            shapes.append({"type": "Point", "coordinates": _point(element)})
        elif tag == "Polygon":
            shapes.append({"type": "Polygon", "coordinates": _rings(element)})
        elif tag in _KML_LINES and element not in boundaries:
            corners = _corners(element.findtext("{*}coordinates", ""))
            shapes.append({"type": "LineString", "coordinates": corners})
        elif key := element.get("name"):  # Data holds a value, and SimpleData is one.
            attributes[key] = element.findtext("{*}value", element.text)
    if name := placemark.findtext("{*}name", "").strip():
        attributes.pop("name", None)
        attributes = {"name": name, **attributes}
    address = "" if shapes else placemark.findtext("{*}address", "").strip()
    return Feature(where, attributes, shapes, address)


def _described_attributes(description: str) -> dict[str, str | None]:
    """Return the attributes that ArcGIS and others write as a table of two columns, in HTML."""
    if "<table" not in description.lower():
        return {}
    try:
        rows = [row.cells for sheet in markup_sheets(description) for row in sheet.rows]
    except InputError:
        return {}
    pairs = (cells for cells in rows if len(cells) == 2)
    return {key.rstrip(": "): None if value == "<Null>" else value for key, value in pairs}


def _point(point: Element) -> list[str]:
    """Return longitude and latitude. More than three parts mean decimal commas or two points."""
    parts = point.findtext("{*}coordinates", "").split(",")
    if len(parts) > 3:
        return _UNREADABLE
    return [part.strip() or "?" for part in parts[:2]]


def _rings(polygon: Element) -> list[list[list[str]]]:
    return [
        _corners(ring.text or "")
        for boundary in ("outerBoundaryIs", "innerBoundaryIs")
        for ring in polygon.iterfind(f"{{*}}{boundary}//{{*}}coordinates")
    ]


def _corners(coordinates: str) -> list[list[str]]:
    text = ",".join(part.strip() for part in coordinates.split(","))
    corners = [corner.split(",") for corner in text.split()]
    return [corner if len(corner) <= 3 else _UNREADABLE for corner in corners]


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _elements(text: str, kind: str, tags: tuple[str, ...]) -> Iterator[Element]:
    """Yield each element with one of these tags once it is whole, and then drop its content."""
    if text.count("<") > decoding.MAX_VALUES:
        raise InputError(
            f"The {kind} holds more than {decoding.MAX_VALUES:,} tags. "
            "Keep only the part that you need."
        )
    # The text is decoded already, so the encoding that it declares no longer holds.
    text = re.sub(r"^\s*(<\?xml[^>]*>)?", "", text, count=1)
    given = 0
    try:
        try:
            for element in _walk(text, kind, tags):
                given += 1
                yield element
        except ParseError as error:
            if error.code != _UNBOUND_PREFIX:
                raise
            for number, element in enumerate(_walk(_with_prefixes_declared(text), kind, tags)):
                if number >= given:
                    yield element
    except DefusedXmlException:
        raise InputError(
            f"The {kind} declares entities of its own, which are not read. Save it again without."
        ) from None
    except ParseError as error:
        raise InputError(
            f"The file is not valid {kind}: {error}. Correct it there, or save it again."
        ) from None


def _walk(text: str, kind: str, tags: tuple[str, ...]) -> Iterator[Element]:
    depth = 0
    for event, element in ElementTree.iterparse(io.StringIO(text), ("start", "end")):
        if event == "start":
            depth += 1
            if depth > decoding.MAX_NESTING:
                raise InputError(
                    f"The {kind} is nested more than {decoding.MAX_NESTING} levels deep. "
                    "Flatten its folders."
                )
            continue
        depth -= 1
        if _tag(element) in tags:
            yield element
            element.clear()


def _with_prefixes_declared(text: str) -> str:
    """Declare prefixes such as gx: and xsi:, which Google Earth lets a file use undeclared."""
    used = set(re.findall(r"[<\s]([A-Za-z][A-Za-z0-9_]{0,30}):[A-Za-z]", text))
    declared = " ".join(f'xmlns:{prefix}="{prefix}"' for prefix in used - {"xml", "xmlns"})
    return f"<declared {declared}>{text}</declared>"
