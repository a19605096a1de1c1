"""The charts. Names go in as data, never as part of an expression."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from planner import units
from planner.results import palette
from planner.routing.depth_profile import Profile
from planner.study.what_if import Step

BLUE = "#3F97D6"


def depth_profile(profile: Profile, start: str) -> alt.Chart:
    every = len(profile.depth_m) // 700 + 1
    kept = np.unique(
        [*range(0, len(profile.depth_m), every), len(profile.depth_m) - 1, profile.depth_m.argmax()]
    )
    data = pd.DataFrame({"along": profile.along_km[kept], "depth": profile.depth_m[kept]})
    return (
        alt.Chart(data, height=150)
        .mark_area(color=BLUE, opacity=0.35, line={"color": palette.TREE, "strokeWidth": 2})
        .encode(
            alt.X("along:Q", title=f"From {units.short(start, 40)} (km)").scale(nice=False),
            alt.Y("depth:Q", title="Depth (m)").scale(reverse=True).axis(tickCount=3, minExtent=40),
            tooltip=[
                alt.Tooltip("along:Q", title="Along (km)", format=",.1f"),
                alt.Tooltip("depth:Q", title="Depth (m)", format=",.0f"),
            ],
        )
    )


def staircase(steps: tuple[Step, ...], chosen: int, height: int) -> alt.LayerChart:
    data = pd.DataFrame(
        {
            "step": number,
            "length": step.length_km,
            "cost": step.design.cost_usd / 1e6,
            "delay": step.delay_ms,
            "label": units.usd(step.design.cost_usd) * (number == chosen),
            "proof": "Proven" if step.design.gap == 0 else "Not proven",
        }
        for number, step in enumerate(steps)
    )
    base = alt.Chart(data, height=height).encode(
        alt.X("length:Q", title="Path length (km)").scale(zero=False, padding=36).axis(tickCount=6),
        alt.Y("cost:Q", title="Network cost ($M)").scale(zero=False, padding=28).axis(tickCount=6),
    )
    shapes = alt.Scale(domain=["Proven", "Not proven"], range=["circle", "triangle"])
    points = base.mark_point(
        filled=True, opacity=1, stroke=palette.INK, strokeWidth=1, cursor="pointer"
    ).encode(
        color=alt.condition(alt.datum.step == chosen, alt.value(palette.TREE), alt.value(BLUE)),
        size=alt.condition(alt.datum.step == chosen, alt.value(340), alt.value(150)),
        shape=alt.Shape(
            "proof:N",
            scale=shapes,
            legend=alt.Legend(title=None, orient="top-right")
            if (data.proof != "Proven").any()
            else None,
        ),
        tooltip=[
            alt.Tooltip("length:Q", title="Path (km)", format=",.1f"),
            alt.Tooltip("delay:Q", title="Round trip (ms)", format=",.2f"),
            alt.Tooltip("cost:Q", title="Network cost ($M)", format=",.2f"),
        ],
    )
    pick = alt.selection_point("pick", fields=["step"])
    line = base.mark_line(interpolate="step-after", color=BLUE)
    label = base.mark_text(
        align="left", dx=12, dy=-12, fontSize=14, fontWeight=700, color="#7F8EA3"
    ).encode(text="label:N")
    return line + label + points.add_params(pick)


def heat_map(
    names: list[str], delay_ms: np.ndarray, is_change: bool, height: int
) -> alt.LayerChart | alt.FacetChart:
    a, b = np.indices(delay_ms.shape).reshape(2, -1)
    data = pd.DataFrame({"a": np.array(names)[a], "b": np.array(names)[b], "ms": delay_ms[a, b]})
    reach, title = (
        max(float(abs(delay_ms).max()), 0.01),
        "Change (ms)" if is_change else "Round trip (ms)",
    )
    scale = (
        alt.Scale(domain=[-reach, 0, reach], range=["#1B7F6B", "#F2F2F2", "#5E3C99"])
        if is_change
        else alt.Scale(domain=[0, reach], range=["#EEF5FB", "#17558A"])
    )
    labels: dict[str, Any] = {
        "title": None,
        "labelLimit": 130,
        "labelOverlap": False,
        "labelFontSize": min(13, int(0.72 * height / len(names))),
    }
    base = alt.Chart(data, height=height).encode(
        alt.X("b:N").scale(domain=names).axis(labelAngle=-45 if len(names) < 20 else -90, **labels),
        alt.Y("a:N").scale(domain=names).axis(**labels),
        tooltip=[
            alt.Tooltip("a:N", title="From"),
            alt.Tooltip("b:N", title="To"),
            alt.Tooltip("ms:Q", title=title, format="+,.2f" if is_change else ",.2f"),
        ],
    )
    cells = base.mark_rect().encode(alt.Color("ms:Q", scale=scale, title=title))
    figures = base.mark_text(fontSize=11 if len(names) > 11 else 13).encode(
        text=alt.Text("ms:Q", format=("+" if is_change else "") + (".1f" if reach < 50 else ".0f")),
        color=alt.condition(
            abs(alt.datum.ms) > 0.55 * reach, alt.value("#FFFFFF"), alt.value(palette.INK)
        ),
    )
    return alt.layer(
        cells, *[figures.transform_filter(abs(alt.datum.ms) > 1e-6)] * (len(names) <= 16)
    )
