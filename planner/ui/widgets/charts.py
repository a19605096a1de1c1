"""The charts. Names go in as data, never as part of an expression."""

from typing import Any, NamedTuple

import altair as alt
import numpy as np
import pandas as pd

from planner import units
from planner.results import palette
from planner.routing.depth_profile import Profile

BLUE = "#3F97D6"
TEAL = "#1FA58A"
GREY = "#7F8EA3"  # reads on both themes
GAIN_TO_LOSS = ["#1B7F6B", "#F2F2F2", "#5E3C99"]
FAST_TO_SLOW = ["#EEF5FB", "#17558A"]

PROFILE_HEIGHT_PX = 130
MIN_PROFILE_DEPTH_M = 10  # The axis goes at least this deep, so that a flat profile has a scale.
MAX_PROFILE_POINTS = 700  # about one for each pixel

STAIRCASE_HEIGHT_PX = 340
PICK = "pick"  # the name of the staircase's selection
WITHOUT_UNITS = "Landing to landing"
WITH_UNITS = "With units (best found)"

HEAT_MAP_HEIGHT_PX = 580
MAX_LANDINGS_WITH_FIGURES = 16  # With more, the figures would not fit their cells.
MAX_LANDINGS_WITH_LARGE_FIGURES = 11
MAX_SLANTED_NAMES = 19
DARK_FROM_SHARE = 0.55  # of the scale. Beyond it, a cell needs white figures.
WHOLE_MS_FROM = 50


def depth_profile(profile: Profile, start: str) -> alt.Chart:
    count = len(profile.depth_m)
    evenly = range(0, count, count // MAX_PROFILE_POINTS + 1)
    kept = np.unique([*evenly, count - 1, profile.depth_m.argmax()])
    data = pd.DataFrame({"along": profile.along_km[kept], "depth": profile.depth_m[kept]})
    deepest_m = max(float(profile.depth_m.max()), MIN_PROFILE_DEPTH_M)
    return (
        alt.Chart(data, height=PROFILE_HEIGHT_PX)
        .mark_area(color=BLUE, opacity=0.35, line={"color": palette.TREE, "strokeWidth": 2})
        .encode(
            alt.X("along:Q", title=f"From {units.short(start, 40)} (km)")
            .scale(nice=False)
            .axis(tickCount=8),
            alt.Y("depth:Q", title="Depth (m)")
            .scale(reverse=True, domainMax=deepest_m, nice=True)
            .axis(tickCount=3, minExtent=40, format=",.0f"),
            tooltip=[
                alt.Tooltip("along:Q", title="Along (km)", format=",.1f"),
                alt.Tooltip("depth:Q", title="Depth (m)", format=",.0f"),
            ],
        )
    )


class Step(NamedTuple):
    """One point of a staircase."""

    step: int
    figure: float  # the limit, in its own unit
    cost_usd: float
    proven: bool


def staircase(
    stairs: list[Step], with_units: list[Step], chosen: int, axis_title: str
) -> alt.LayerChart:
    """Return cost against a limit. A click selects a step. Designs with units are a second line."""
    lines = {WITHOUT_UNITS: stairs, WITH_UNITS: with_units}
    colours = dict(zip(lines, (BLUE, TEAL)))
    data = pd.DataFrame(
        {
            "line": line,
            "step": stair.step,
            "figure": stair.figure,
            "cost": stair.cost_usd / 1e6,
            "label": units.usd(stair.cost_usd),
            "colour": palette.TREE if stair.step == chosen else colours[line],
            "proof": "Cheapest" if stair.proven else "Best found",
        }
        for line, points in lines.items()
        for stair in points
    )
    key = alt.Legend(title=None, orient="top", labelLimit=0, symbolType="stroke")
    colour = alt.Color("line:N").scale(domain=list(lines), range=list(colours.values()))
    # An axis through a single value would have one tick, with all its digits.
    x_from_zero, y_from_zero = (data[column].nunique() == 1 for column in ("figure", "cost"))
    base = alt.Chart(data, height=STAIRCASE_HEIGHT_PX).encode(
        alt.X("figure:Q", title=axis_title).scale(zero=x_from_zero, padding=36).axis(tickCount=6),
        alt.Y("cost:Q", title="Network cost ($M)")
        .scale(zero=y_from_zero, padding=28)
        .axis(tickCount=6),
    )
    steps = base.mark_line(interpolate="step-after").encode(
        colour.legend(key if with_units else None),
        alt.StrokeDash("line:N", legend=None).scale(domain=list(lines), range=[[1, 0], [5, 4]]),
    )

    is_chosen = alt.datum.step == chosen
    shape = alt.Shape("proof:N").scale(
        domain=["Cheapest", "Best found"], range=["circle", "triangle"]
    )
    all_proven = all(stair.proven for stair in stairs)
    points = base.mark_point(
        filled=True, opacity=1, stroke=palette.INK, strokeWidth=1, cursor="pointer"
    ).encode(
        shape.legend(None if all_proven else alt.Legend(title=None, orient="top-right")),
        fill=alt.Fill("colour:N").scale(None),
        size=alt.condition(is_chosen, alt.value(340), alt.value(150)),
        tooltip=[
            alt.Tooltip("figure:Q", title=axis_title, format=",.2f"),
            alt.Tooltip("label:N", title="Network cost"),
            alt.Tooltip("proof:N", title="Cheapest"),
        ],
    )

    def label(line: str, **placing: Any) -> alt.Chart:
        return (
            base.mark_text(fontSize=14, fontWeight=700, color=GREY, **placing)
            .encode(text="label:N")
            .transform_filter(is_chosen & (alt.datum.line == line))
        )

    # Units never cost more, so their label goes below, clear of the other line.
    labels = label(WITHOUT_UNITS, align="left", dx=12, dy=-12) + label(WITH_UNITS, dx=-8, dy=20)
    return steps + labels + points.add_params(alt.selection_point(PICK, fields=["step"]))


def heat_map(
    names: list[str], delay_ms: np.ndarray, is_change: bool
) -> alt.LayerChart | alt.FacetChart:
    """Return every pair's round trip or, if `is_change`, how much it differs."""
    a, b = np.indices(delay_ms.shape).reshape(2, -1)
    data = pd.DataFrame({"a": np.array(names)[a], "b": np.array(names)[b], "ms": delay_ms[a, b]})
    data = data.dropna()
    largest = max(float(data["ms"].abs().max()), 0.01)
    if is_change:
        title = "Change (ms)"
        sign = "+"
        scale = alt.Scale(domain=[-largest, 0, largest], range=GAIN_TO_LOSS)
    else:
        title = "Round trip (ms)"
        sign = ""
        scale = alt.Scale(domain=[0, largest], range=FAST_TO_SLOW)

    axis: dict[str, Any] = {
        "title": None,
        "labelLimit": 130,
        "labelOverlap": False,
        "labelFontSize": min(13, int(0.72 * HEAT_MAP_HEIGHT_PX / len(names))),
    }
    angle = -45 if len(names) <= MAX_SLANTED_NAMES else -90
    base = alt.Chart(data, height=HEAT_MAP_HEIGHT_PX).encode(
        alt.X("b:N").scale(domain=names).axis(labelAngle=angle, **axis),
        alt.Y("a:N").scale(domain=names).axis(**axis),
        tooltip=[
            alt.Tooltip("a:N", title="From"),
            alt.Tooltip("b:N", title="To"),
            alt.Tooltip("ms:Q", title=title, format=f"{sign},.2f"),
        ],
    )
    layers = [base.mark_rect().encode(alt.Color("ms:Q", scale=scale, title=title))]
    if len(names) <= MAX_LANDINGS_WITH_FIGURES:
        layers.append(_cell_figures(base, len(names), largest, sign))
    return alt.layer(*layers)


def _cell_figures(base: alt.Chart, landings: int, largest_ms: float, sign: str) -> alt.Chart:
    decimals = 1 if largest_ms < WHOLE_MS_FROM else 0
    is_dark = abs(alt.datum.ms) > DARK_FROM_SHARE * largest_ms
    return (
        base.mark_text(fontSize=13 if landings <= MAX_LANDINGS_WITH_LARGE_FIGURES else 11)
        .encode(
            text=alt.Text("ms:Q", format=f"{sign}.{decimals}f"),
            color=alt.condition(is_dark, alt.value("#FFFFFF"), alt.value(palette.INK)),
        )
        .transform_filter(abs(alt.datum.ms) > 1e-6)
    )
