"""The depth along a cable, laid out as a small chart. The report's template draws it in SVG."""

import math
from typing import NamedTuple

import numpy as np

from planner import units
from planner.study.design import Cable, Design
from planner.study.plan import Plan

WIDTH = 290
HEIGHT = 96
LEFT = 52
TOP = 6
BOTTOM = HEIGHT - 16
MAX_NAME_LETTERS = 16
COLUMNS = 120  # The deepest point of each is drawn, so that no trench is missed.


class DepthChart(NamedTuple):
    title: str
    start: str
    end: str
    outline: str  # of the water, as SVG path data
    deepest: str  # the foot of the axis


def lay_out(plan: Plan, design: Design, cable: Cable) -> DepthChart:
    profile = plan.profile(cable.route)
    along = profile.along_km / max(profile.along_km[-1], 1e-9)
    shares = np.linspace(0, 1, COLUMNS + 1)
    depth_m = np.interp(shares, along, profile.depth_m)
    np.maximum.at(depth_m, np.rint(along * COLUMNS).astype(int), profile.depth_m)
    step_m = 10 ** math.floor(math.log10(max(depth_m.max(), 10)))
    foot_m = step_m * max(math.ceil(depth_m.max() / step_m), 1)
    xs, ys = LEFT + shares * (WIDTH - LEFT), TOP + depth_m / foot_m * (BOTTOM - TOP)
    floor = "".join(f"L{x:.1f},{y:.1f}" for x, y in zip(xs, ys))
    start, end = (units.short(design.nodes[end].name, MAX_NAME_LETTERS) for end in cable.edge)
    title = f"{design.cable_name(cable)}, {units.km(cable.length_km)}"
    return DepthChart(title, start, end, f"M{LEFT},{TOP}{floor}V{TOP}Z", f"{foot_m:,} m")
