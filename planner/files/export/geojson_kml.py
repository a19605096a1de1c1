"""Landings and routes as GeoJSON and KML."""

import itertools
import json
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from planner import units
from planner.earth.sphere import split_at_antimeridian
from planner.errors import InputError
from planner.results import palette, sentences
from planner.routing.route import NoRoute
from planner.study import build_problem
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design


def _lines(plan: Plan, a: int, b: int) -> list[list[list[float]]]:
    return [part.round(6).tolist() for part in split_at_antimeridian(plan.laid(a, b).line()[0])]


def _route_feature(plan: Plan, a: int, b: int) -> dict[str, Any]:
    properties: dict[str, Any] = {
        "a": plan.names[a],
        "b": plan.names[b],
        "length_km": None,
        "land_km": None,
        "cost_usd": None,
    }
    route, geometry = plan.route(a, b), None
    if isinstance(route, NoRoute):
        properties["reason"] = route.reason
    else:
        length_km, cost_usd = plan.figures(a, b)
        land_km = plan.laid(a, b).land_km * build_problem.slack(plan.scenario)
        properties |= {
            "length_km": round(length_km, 6),
            "land_km": round(land_km, 6),
            "cost_usd": round(cost_usd, 2),
        }
        if not plan.scenario.mapped:
            properties["reason"] = "The landings have no positions, so the link cannot be drawn."
        elif len(lines := _lines(plan, a, b)) == 1:
            geometry = {"type": "LineString", "coordinates": lines[0]}
        else:
            geometry = {"type": "MultiLineString", "coordinates": lines}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def all_routes(plan: Plan) -> dict[str, Any]:
    pairs = itertools.combinations(range(len(plan.names)), 2)
    return {
        "type": "FeatureCollection",
        "features": [_route_feature(plan, *pair) for pair in pairs],
    }


def _need_positions(plan: Plan) -> None:
    if not plan.scenario.mapped:
        raise InputError(
            "A map file needs every landing's latitude and longitude. Add them, or export the workbook."
        )


def geojson(plan: Plan, designs: dict[str, Design]) -> bytes:
    _need_positions(plan)
    points = [
        {
            "type": "Feature",
            "properties": {"name": each.name},
            "geometry": {"type": "Point", "coordinates": each.position},
        }
        for each in plan.scenario.landings
    ]
    features = [*points, *(_route_feature(plan, *edge) for edge in designs["ilp"].edges)]
    about = {"name": plan.scenario.name, "status": designs["ilp"].status}
    return json.dumps(
        {"type": "FeatureCollection", **about, "features": features}, ensure_ascii=False
    ).encode()


def kml(plan: Plan, designs: dict[str, Design]) -> bytes:
    def add(
        parent: ElementTree.Element, path: str, text: str | None = None, **attributes: str
    ) -> ElementTree.Element:
        for tag in path.split("/"):
            parent = ElementTree.SubElement(parent, tag)
        parent.text = text
        parent.attrib.update(attributes)
        return parent

    _need_positions(plan)
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", plan.scenario.name)
    # Viewers read a description as HTML, so it is escaped once more than the XML needs.
    add(
        document,
        "description",
        escape(" ".join(sentences.verdict(plan, designs["unconstrained"], designs["ilp"]))),
    )
    style = add(add(document, "Style", id="cable"), "LineStyle")
    add(style, "color", "ff" + bytes.fromhex(palette.TREE[1:])[::-1].hex())
    add(style, "width", "3")
    for landing in plan.scenario.landings:
        mark = add(document, "Placemark")
        add(mark, "name", landing.name)
        add(mark, "Point/coordinates", "{},{}".format(*landing.position))
    for a, b in designs["ilp"].edges:
        mark, (length_km, cost_usd) = add(document, "Placemark"), plan.figures(a, b)
        add(mark, "name", plan.pair_name(a, b))
        add(mark, "description", f"{units.km(length_km)}, {units.usd(cost_usd)}")
        add(mark, "styleUrl", "#cable")
        figures = add(mark, "ExtendedData")
        for key, value in (("length_km", length_km), ("cost_usd", cost_usd)):
            add(add(figures, "Data", name=key), "value", f"{value:.2f}")
        parts = add(mark, "MultiGeometry")
        for points in _lines(plan, a, b):
            line = add(parts, "LineString")
            add(line, "tessellate", "1")
            add(line, "coordinates", " ".join(f"{lon},{lat}" for lon, lat in points))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
