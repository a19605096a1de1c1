import json

from tests.studies import PAPER_800
from tests.ui.app import TRIANGLE, WITH_UNIT, App


def panels(app):
    globe = next(each for each in app.test.get("bidi_component") if each.proto.id.endswith("globe"))
    return json.loads(globe.proto.json)["panels"]


def test_each_design_has_its_one_name_and_an_explanation():
    shown = panels(App("compare", PAPER_800))
    titles = [panel["title"] for panel in shown]
    assert titles == ["Unconstrained", "Cheapest tree (ILP)", "Paper’s heuristic"]
    assert "integer linear programme" in shown[1]["notes"][0]


def test_the_design_with_units_is_the_third_while_units_are_allowed():
    third = panels(App("compare", WITH_UNIT))[2]
    assert third["title"] == "With branching units"
    assert dict(third["facts"])["Against the cheapest tree"].startswith("−$1.4M")  # 9.3 − 10.7
    assert panels(App("compare", TRIANGLE, heuristic="branching"))[2]["title"] != third["title"]
