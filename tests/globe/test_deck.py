import json
import re

import numpy as np
import pydeck
import pytest
import shapely
from pyproj import Geod

import planner
from planner.globe.deck import deck_of
from planner.results import palette
from planner.results.map_scene import Scene, UnitMark
from planner.study.plan import Plan
from tests.studies import PAPER_SEABED

STRAIGHT = PAPER_SEABED.changed(routing="great-circle", limits=[])
PACIFIC = {
    "routing": "great-circle",
    "landings": [
        {"name": "@@=Suva", "lat": -18.1, "lon": 178.4},
        {"name": "</script>Apia", "lat": -13.8, "lon": -171.8},
        {"name": "Funafuti", "lat": -8.5, "lon": 179.2},
    ],
}


def layers_of(deck):
    return {layer["id"]: layer for layer in json.loads(deck.to_json())["layers"]}


def layers_for(scene):
    return layers_of(deck_of([scene], palette.DARK, []))


@pytest.fixture(scope="module")
def pacific():
    return planner.deck(PACIFIC)


def test_the_public_deck_has_the_best_design_on_a_globe(pacific):
    assert isinstance(pacific, pydeck.Deck)
    described = json.loads(pacific.to_json())
    assert [view["@@type"] for view in described["views"]] == ["_GlobeView"]
    assert "mapStyle" not in described
    assert abs(described["initialViewState"]["longitude"]) > 170

    cables = layers_of(pacific)["0/link"]
    assert cables["@@type"] == "PathLayer"
    drawn_km = [
        Geod(ellps="WGS84").line_length(*zip(*row["path"])) / 1000 for row in cables["data"]
    ]
    links = planner.solve(PACIFIC, methods=["ilp"])["designs"]["ilp"]["links"]
    assert sorted(drawn_km) == pytest.approx(sorted(link["length_km"] for link in links), rel=1e-3)
    assert all(abs(np.diff(row["path"], axis=0)).max() < 1 for row in cables["data"])


def test_no_name_can_run_in_any_viewer_or_in_the_page(pacific):
    rows = [row for layer in layers_of(pacific).values() for row in layer.get("data", [])]
    assert '"@@' not in json.dumps(rows)
    assert "@@=Suva" in json.dumps(rows)
    page = pacific.to_html(as_string=True)
    assert "</script>Apia" not in page
    assert not re.search(r"<(script|link)[^>]*(src|href)=.http", page)
    assert "<script" not in pacific._repr_html_()


def test_a_layer_added_in_a_notebook_reaches_the_page(tmp_path):
    deck = planner.deck(PACIFIC)
    deck.layers.append(pydeck.Layer("ScatterplotLayer", [{"at": [0, 0]}], id="my-ships"))
    deck.to_html(tmp_path / "globe.html")
    assert "my-ships" in (tmp_path / "globe.html").read_text(encoding="utf-8")


def test_a_unit_is_drawn_apart_from_the_landings_with_its_tip():
    scene = Scene(Plan(STRAIGHT), units=[UnitMark("Unit 1", (5.0, 40.0), "2,700 m deep")])
    layers = layers_for(scene)
    assert [(row["at"], row["tip"]) for row in layers["0/units"]["data"]] == [
        ([5.0, 40.0], "2,700 m deep")
    ]
    assert [row["tip"] for row in layers["0/landings"]["data"]] == list(STRAIGHT.names)


def test_chosen_landings_are_named_first_and_then_those_with_limits():
    first, second, third, fourth, *_ = STRAIGHT.names
    scene = Scene(Plan(STRAIGHT.changed(limits=[{"a": second, "b": third, "max_hops": 2}])))
    scene.marked[0] = "chosen"
    rank = {row["tip"]: row["rank"] for row in layers_for(scene)["0/landings"]["data"]}
    assert rank[first] > rank[second] == rank[third] > rank[fourth]


def test_a_zone_across_the_antimeridian_has_only_its_own_edges():
    ring = [[175, -5], [-175, -5], [-175, 5], [175, 5], [175, -5]]
    zone = {"name": "Z", "closed": True, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    layers = layers_for(Scene(Plan(PAPER_SEABED.changed(zones=[zone]))))
    edges = shapely.MultiLineString([row["path"] for row in layers["0/closed-edge"]["data"]])
    assert edges.length == pytest.approx(40)
