"""Landings, branching units, cables and zones as GeoJSON and KML."""

import itertools
import json
import math
from collections import defaultdict
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from planner import units
from planner.earth.countries import NEAR_NMI, WIDE_NMI
from planner.earth.sphere import split_at_antimeridian
from planner.errors import InputError
from planner.exports.documents import Routes
from planner.files.parse.gis.features import UNIT_KIND
from planner.files.read.zones import zone_feature
from planner.results import basis, palette, price, sentences, waters
from planner.results.map_scene import ZONE_PENS
from planner.results.verdict import verdict
from planner.routing.route import NoRoute, Position
from planner.scenario.model import Scenario
from planner.study import pricing
from planner.study.briefing import Briefing
from planner.study.design import Cable, CableKind
from planner.study.plan import Plan
from planner.study.results import Results

Feature = dict[str, Any]

DECIMALS = 6
# Each feature's `kind`, and the KML folder that holds those of that kind.
LANDING = "landing"
CABLE = "cable"
ZONE = "zone"
_FOLDERS = {LANDING: "Landings", UNIT_KIND: "Branching units", CABLE: "Cables", ZONE: "Zones"}
_ZONE_OPACITY = 0x50  # of 0xFF


def all_routes(plan: Plan) -> Routes:
    """Return every pair's route, or the reason that it has none. The plan must be routed."""
    plan = plan.building(tuple(range(len(plan.scenario.landings))))
    pairs = itertools.combinations(range(len(plan.names)), 2)
    return {"type": "FeatureCollection", "features": [_pair(plan, a, b) for a, b in pairs]}


def geojson(briefing: Briefing) -> bytes:
    results = briefing.results
    assert results.best
    collection = {
        "type": "FeatureCollection",
        "name": results.plan.scenario.name,
        "status": results.best.status,
        **_price(results),
        "description": _description(results),
        "attribution": basis.CREDITS,
        "features": _features(results),
    }
    return json.dumps(collection, ensure_ascii=False).encode()


def kml(briefing: Briefing) -> bytes:
    results = briefing.results
    features = _features(results)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", results.plan.scenario.name)
    # Viewers read a description as HTML, so it is escaped once more than the XML needs.
    _add(document, "description", escape(f"{_description(results)} {basis.CREDITS}"))
    _add_styles(document)
    for kind, title in _FOLDERS.items():
        if of_kind := [each for each in features if each["properties"]["kind"] == kind]:
            folder = _add(document, "Folder")
            _add(folder, "name", title)
            for feature in of_kind:
                _add_placemark(folder, feature)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _price(results: Results) -> dict[str, Any]:
    design = results.recommended
    if design is None:
        return {"cost_usd": None}
    low, high = price.range_multiples(results.plan.scenario)
    shares = price.breakdown(results.plan, design)
    return {
        "cost_usd": round(design.cost_usd, 2),
        "cost_low_usd": round(low * design.cost_usd, 2),
        "cost_high_usd": round(high * design.cost_usd, 2),
        "breakdown_usd": {share.label: round(share.cost_usd, 2) for share in shares},
    }


def _description(results: Results) -> str:
    """Return the answer and its basis, so that the file stands alone."""
    scenario = results.plan.scenario
    said = list(verdict(results))
    if results.recommended and (
        written := price.price_range(scenario, results.recommended.cost_usd)
    ):
        said.append(f"Range: {written}.")
    if scenario.limits:
        limits = [sentences.limit(limit) for limit in scenario.limits]
        said.append(f"Limits: {units.listing(limits, basis.MAX_LISTED)}.")
    if scenario.on_seabed and scenario.keep_out_of:
        countries = units.listing(list(scenario.keep_out_of), basis.MAX_LISTED)
        said.append(f"Kept out of the waters of {countries}.")
    said += [f"{label}: {text}." for label, text in basis.already_there(scenario).items()]
    said.append(
        f"Assumed: {basis.price_basis(scenario)}. Not priced: {basis.not_priced(scenario)}."
    )
    return " ".join(filter(None, said))


def check_mapped(scenario: Scenario) -> None:
    if not scenario.mapped:
        raise InputError(
            "A map file needs every landing's latitude and longitude. "
            "Add them, or export the workbook."
        )


def _features(results: Results) -> list[Feature]:
    plan = results.plan
    scenario = plan.scenario
    check_mapped(scenario)
    features = [_point(each.position, name=each.name, kind=LANDING) for each in scenario.landings]
    for feature, landing in zip(features, scenario.landings):
        if landing.gateway:
            feature["properties"]["gateway"] = True
        if landing.site_for:
            feature["properties"] |= {
                "site_for": landing.site_for,
                "built": landing.name in plan.names,
            }
    if design := results.recommended:
        for unit in design.units:
            assert scenario.branching_units
            figures = {
                "depth_m": round(plan.depth_m(unit.position)),
                "cost_usd": scenario.branching_units.cost_usd,
            }
            features.append(_point(unit.position, name=unit.name, kind=UNIT_KIND, **figures))
        for cable in design.cables:
            a, b = (design.nodes[end].name for end in cable.edge)
            properties: dict[str, Any] = {"a": a, "b": b, **_figures(plan, cable), "kind": CABLE}
            if cable.kind is not CableKind.NEW:  # Its line is a sketch, and its route is not known.
                del properties["land_km"]
                properties |= {"existing": True, "leased": cable.kind is CableKind.LEASED}
                properties |= {"name": cable.name} if cable.name else {}
            elif scenario.on_seabed:
                properties["within_12nm"] = _near_coasts(cable, NEAR_NMI)
                if scenario.waters_nmi == WIDE_NMI:
                    properties["within_200nm"] = _near_coasts(cable, WIDE_NMI)
            features.append(_feature(properties, _line(cable)))
    if scenario.on_seabed:  # Otherwise the zones have no bearing on the cables.
        for zone in map(zone_feature, scenario.zones):
            features.append(_feature({**zone["properties"], "kind": ZONE}, zone["geometry"]))
    return features


def _near_coasts(cable: Cable, nmi: int) -> str:
    """Return whose waters a cable lies in. It is text, since a GIS's attributes are flat."""
    by_country: dict[str, float] = defaultdict(float)
    for stretch in waters.stretches(cable.route, nmi):
        by_country[stretch.country] += stretch.length_km
    return "; ".join(f"{country} {units.km(km)}" for country, km in by_country.items())


def _feature(properties: dict[str, Any], geometry: dict[str, Any] | None) -> Feature:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _point(position: Position, **properties: Any) -> Feature:
    return _feature(properties, {"type": "Point", "coordinates": position})


def _pair(plan: Plan, a: int, b: int) -> Feature:
    properties: dict[str, Any] = {"a": plan.names[a], "b": plan.names[b]}
    cable = plan.cable(a, b)
    if cable is None:
        route = plan.route(a, b)
        assert isinstance(route, NoRoute)
        properties |= {"length_km": None, "land_km": None, "cost_usd": None, "reason": route.reason}
        return _feature(properties, None)
    properties |= _figures(plan, cable)
    if not plan.scenario.mapped:
        properties["reason"] = "The landings have no positions, so the link cannot be drawn."
        return _feature(properties, None)
    return _feature(properties, _line(cable))


def _figures(plan: Plan, cable: Cable) -> dict[str, float]:
    return {
        "length_km": round(cable.length_km, DECIMALS),
        "land_km": round(cable.route.land_km * pricing.laid_per_km(plan.scenario), DECIMALS),
        "cost_usd": round(cable.cost_usd, 2),
    }


def _line(cable: Cable) -> dict[str, Any]:
    points, _ = cable.route.line()
    parts = [part.round(DECIMALS).tolist() for part in split_at_antimeridian(points)]
    lon, lat = parts[0][0]
    # A line of no length is invalid. An end on the antimeridian leaves such a part, which is
    # dropped. Two landings at one position leave no other, and get the least line there can be.
    parts = [part for part in parts if any(point != part[0] for point in part)] or [
        [[lon, lat], [lon, round(lat - math.copysign(10**-DECIMALS, lat), DECIMALS)]]
    ]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    """Add nested elements, as in "Point/coordinates", and return the innermost."""
    for tag in path.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def _kml_colour(colour: str, opacity: int = 0xFF) -> str:
    """Return a colour in KML's order: opacity, blue, green, red.

    >>> _kml_colour("#FFC94A")
    'ff4ac9ff'
    """
    return bytes([*bytes.fromhex(colour[1:]), opacity])[::-1].hex()


def _add_styles(document: Element) -> None:
    """Add a style for units, and one for each pen that cables and zones are drawn with."""
    icon = _add(_add(document, "Style", id="unit"), "IconStyle")
    _add(icon, "color", _kml_colour(palette.UNIT))
    _add(icon, "scale", "0.7")
    for name in ("link", "existing", "leased", *ZONE_PENS):
        pen = palette.PENS[name]
        style = _add(document, "Style", id=name)
        line = _add(style, "LineStyle")
        _add(line, "color", _kml_colour(pen.colour))
        _add(line, "width", str(pen.width))
        _add(style, "PolyStyle/color", _kml_colour(pen.colour, _ZONE_OPACITY))


def _add_placemark(folder: Element, feature: Feature) -> None:
    properties = dict(feature["properties"])
    kind = properties["kind"]
    placemark = _add(folder, "Placemark")
    if kind == CABLE:
        _add(placemark, "name", f"{properties.pop('a')} – {properties.pop('b')}")
        figures = f"{units.km(properties['length_km'])}, {units.usd(properties['cost_usd'])}"
        _add(placemark, "description", figures)
        pen = next((key for key in ("leased", "existing") if properties.get(key)), "link")
        _add(placemark, "styleUrl", f"#{pen}")
    else:
        _add(placemark, "name", properties.pop("name"))
    if kind == UNIT_KIND:
        _add(placemark, "styleUrl", "#unit")
    elif kind == ZONE:
        pen = next((key for key in ("closed", "hazard") if properties.get(key)), "dearer")
        _add(placemark, "styleUrl", f"#{pen}")
    data = _add(placemark, "ExtendedData")
    for key, value in properties.items():
        text = value if isinstance(value, str) else json.dumps(value)
        _add(_add(data, "Data", name=key), "value", text)
    if feature["geometry"]:
        _add_geometry(placemark, feature["geometry"])


def _add_geometry(placemark: Element, geometry: dict[str, Any]) -> None:
    shape = geometry["type"].removeprefix("Multi")
    parts = geometry["coordinates"] if shape != geometry["type"] else [geometry["coordinates"]]
    holder = placemark if len(parts) == 1 else _add(placemark, "MultiGeometry")
    for part in parts:
        element = _add(holder, shape)
        if shape == "Point":
            _add(element, "coordinates", _coordinates([part]))
            continue
        _add(element, "tessellate", "1")  # Or a long edge would pass under the ground.
        if shape == "LineString":
            _add(element, "coordinates", _coordinates(part))
            continue
        for number, ring in enumerate(part):
            boundary = "innerBoundaryIs" if number else "outerBoundaryIs"
            _add(element, f"{boundary}/LinearRing/coordinates", _coordinates(ring))


def _coordinates(points: list[Any]) -> str:
    return " ".join(f"{lon},{lat}" for lon, lat, *_ in points)
