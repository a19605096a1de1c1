from planner.globe import backdrop, stage_data
from planner.results import palette
from planner.results.map_scene import Scene
from planner.study.plan import Plan
from tests.studies import PAPER_SEABED

STRAIGHT = PAPER_SEABED.changed(routing="great-circle", limits=[])


def test_the_legend_can_name_a_unit():
    assert {"pen": "unit", "label": palette.UNIT_LABEL} in stage_data.legend(
        [Scene(Plan(STRAIGHT))]
    )


def test_options_on_different_prices_each_state_their_own_in_the_small_print():
    dearer = STRAIGHT.changed(cost_per_km_usd=30_000)
    titled = [("Base", Scene(Plan(STRAIGHT))), ("Dear", Scene(Plan(dearer)))]
    limits, base, dear, credit = stage_data.footnotes(titled)
    assert limits == "Limits: none."
    assert base.startswith("Base · Assumed: $24,000 per km")
    assert dear.startswith("Dear · Assumed: $30,000 per km")
    assert "GeoNames" in credit


def test_the_first_patch_holds_every_landing():
    plan = Plan(STRAIGHT)
    west, south, east, north = backdrop.likely_view(plan)
    assert ((plan.points > (west, south)) & (plan.points < (east, north))).all()
