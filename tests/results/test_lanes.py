import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.results import lanes
from planner.results.map_scene import Scene, Stroke
from planner.study.plan import Plan
from tests.studies import PAPER_SEABED

PLAN = Plan(PAPER_SEABED.changed(routing="great-circle"))


def offsets(*lines):
    strokes = [
        Stroke("link", np.array(line, float), "", None, object(), {"length": "1 km"})
        for line in lines
    ]
    found = lanes.offsets_px(Scene(PLAN, strokes))
    return [lanes.offset_of(stroke, found) for stroke in strokes]


@given(st.lists(st.booleans(), min_size=2, max_size=5))
def test_cables_on_one_track_get_a_lane_each_whichever_way_they_run(eastwards):
    lines = [[(2, 40), (8, 40)] if east else [(8, 40), (2, 40)] for east in eastwards]
    # To the right of a cable that runs east is south.
    south_px = [px if east else -px for px, east in zip(offsets(*lines), eastwards)]
    assert min(abs(a - b) for a, b in itertools.combinations(south_px, 2)) == lanes.LANE_PX


def test_cables_that_only_meet_or_cross_stay_on_their_routes():
    assert offsets([(2, 40), (8, 40)], [(8, 40), (8, 43)], [(5, 38), (5, 42)]) == [0, 0, 0]


@pytest.mark.parametrize("north", [1, -1])
def test_a_cable_moves_towards_the_side_on_which_it_leaves(north):
    _, branch = offsets([(2, 40), (9, 40)], [(2, 40), (4, 40), (6, 40 + 2 * north)])
    assert branch == -north * lanes.LANE_PX
