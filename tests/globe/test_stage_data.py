import json

from planner.results import palette
from planner.results.map_scene import Scene, UnitMark
from planner.study.plan import Plan
from planner.ui.globe import backdrop, scene_data
from tests.studies import PAPER_SEABED

STRAIGHT = PAPER_SEABED.changed(routing="great-circle", limits=[])


def test_a_unit_is_sent_apart_from_the_landings_with_its_tip():
    scene = Scene(Plan(STRAIGHT), units=[UnitMark("Unit 1", (5.0, 40.0), "2,700 m deep")])
    drawing = json.loads(json.dumps(scene_data.drawing(scene), allow_nan=False))
    assert drawing["units"] == [{"at": [5.0, 40.0], "tip": "2,700 m deep"}]
    assert [landing["name"] for landing in drawing["landings"]] == list(STRAIGHT.names)
    assert {"pen": "unit", "label": palette.UNIT_LABEL} in scene_data.legend([scene])


def test_chosen_landings_are_named_first_and_then_those_with_limits():
    first, second, third, fourth, *_ = STRAIGHT.names
    scene = Scene(Plan(STRAIGHT.changed(limits=[{"a": second, "b": third, "max_hops": 2}])))
    scene.marked[0] = "chosen"
    rank = {each["name"]: each["rank"] for each in scene_data.drawing(scene)["landings"]}
    assert rank[first] > rank[second] == rank[third] > rank[fourth]


def test_options_on_different_prices_each_state_their_own_in_the_small_print():
    dearer = STRAIGHT.changed(cost_per_km_usd=30_000)
    titled = [("Base", Scene(Plan(STRAIGHT))), ("Dear", Scene(Plan(dearer)))]
    limits, base, dear, credit = scene_data.footnotes(titled)
    assert limits == "Limits: none."
    assert base.startswith("Base · Assumed: $24,000 per km")
    assert dear.startswith("Dear · Assumed: $30,000 per km")
    assert "GeoNames" in credit


def test_the_first_patch_holds_every_landing():
    plan = Plan(STRAIGHT)
    west, south, east, north = backdrop.likely_view(plan)
    assert ((plan.points > (west, south)) & (plan.points < (east, north))).all()
