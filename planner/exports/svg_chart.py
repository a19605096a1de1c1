"""The price of latency laid out as a staircase. The report's template draws it in SVG."""

import math
from typing import NamedTuple

import numpy as np

from planner import units
from planner.exports.decision.limits import Curve

WIDTH = 400
HEIGHT = 220
# The edges of the plot, which leave room for the axes' labels.
LEFT = 62
RIGHT = WIDTH - 14
TOP = 18
BOTTOM = HEIGHT - 38
_MAX_TICKS = 5
_PADDING = 0.12  # of an axis's span, at either end


class Tick(NamedTuple):
    at: float
    label: str


class Dot(NamedTuple):
    x: float
    y: float
    chosen: bool


class Chart(NamedTuple):
    x_title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    stairs: str  # as SVG path data
    dots: list[Dot]
    limit: Tick | None


class _Axis(NamedTuple):
    low: float
    high: float
    start_px: float
    end_px: float

    @classmethod
    def over(cls, values: list[float], start_px: float, end_px: float) -> "_Axis":
        padding = _PADDING * (max(values) - min(values)) or 1
        return cls(max(0, min(values) - padding), max(values) + padding, start_px, end_px)

    def place(self, value: float) -> float:
        return round(
            float(np.interp(value, (self.low, self.high), (self.start_px, self.end_px))), 1
        )

    def round_values(self) -> list[float]:
        """Return a few multiples of 1, 2 or 5 times a power of ten."""
        least_step = (self.high - self.low) / _MAX_TICKS
        power = 10.0 ** math.floor(math.log10(least_step))
        step = min(power * digit for digit in (1, 2, 5, 10) if power * digit >= least_step)
        first = math.ceil(self.low / step)
        return [step * number for number in range(first, math.floor(self.high / step) + 1)]


def lay_out(curve: Curve) -> Chart:
    figures = [point.figure for point in curve.points]
    # A limit far looser than any step would squeeze the steps into a corner.
    shows_limit = curve.bound is not None and curve.bound <= 2 * max(figures) - min(figures)
    limit = [curve.bound] if shows_limit and curve.bound else []
    x = _Axis.over(figures + limit, LEFT, RIGHT)
    y = _Axis.over([point.cost_usd for point in curve.points], BOTTOM, TOP)
    dots = [Dot(x.place(p.figure), y.place(p.cost_usd), p.chosen) for p in curve.points]

    # Each cost holds from its own figure up to the next cheaper step's.
    stairs = f"M{RIGHT},{dots[0].y}" + "".join(f"V{dot.y}H{dot.x}" for dot in dots)
    limits = [Tick(x.place(bound), f"Limit {curve.kind.written(bound)}") for bound in limit]
    return Chart(
        x_title=f"{curve.kind.label} ({curve.kind.unit})",
        x_ticks=[Tick(x.place(value), units.exact(value)) for value in x.round_values()],
        y_ticks=[Tick(y.place(value), _cost_label(value)) for value in y.round_values()],
        stairs=stairs,
        dots=dots,
        limit=limits[0] if limits else None,
    )


def _cost_label(cost_usd: float) -> str:
    """Return a tick's cost with all its digits, since close ticks must not read the same."""
    if cost_usd >= units.MILLIONS_FROM_USD:
        return f"${units.exact(cost_usd / 1e6)}M"
    return f"${units.exact(cost_usd)}"
