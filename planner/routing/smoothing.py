"""Pull a line taut against the coast, and let it settle where the ground is cheapest.

Every change is priced in full and stands only if it is cheaper, so a line never gets dearer or meets land.
"""

import math
from typing import Any

import numpy as np

from planner.earth.seabed import KM_PER_DEGREE
from planner.routing.arc_cost import AFLOAT, Point, blend, fetch, follow, point_at, span, store
from planner.routing.cost_surface import Terrain
from planner.support.jit import as_int, compiled, inner

COST = 5  # A line's rows are points, each with the cost of the arc that ends there.
MAX_ROUNDS = 10


def polish(terrain: Terrain, points: np.ndarray) -> np.ndarray:
    """Return the (lon, lat) bends of a line at least as cheap as the one through `points`."""
    line = np.zeros((8 * len(points) + 2000, 6))
    line[: len(points), :COST] = points
    return line[: _polish(terrain, line, len(points)), :2]


@inner
def _price(terrain: Any, a: Point, b: Point) -> float:
    return follow(terrain, a, b, as_int(AFLOAT))[0]


@inner
def _make_room(line: Any, size: int, at: int) -> None:
    for row in range(size, at, -1):
        for column in range(6):
            line[row, column] = line[row - 1, column]


@inner
def _drop_bends(terrain: Any, line: Any, size: int) -> int:
    kept, start = 0, 0
    while start < size - 1:
        here, end, cost = fetch(line, start), start + 1, line[start + 1, COST]
        other, along = end + 1, cost
        while other < min(size, end + 4):
            along += line[other, COST]
            direct = _price(terrain, fetch(line, other), here)
            if direct <= along + 1e-7:
                end, cost = other, direct
            other += 1
        kept, start = kept + 1, end
        store(line, kept, fetch(line, end))
        line[kept, COST] = cost
    return kept + 1


@inner
def _move(terrain: Any, line: Any, at: int, point: Point, budget: float) -> bool:
    """Put a bend at `point` if its two arcs then cost less than `budget`."""
    before, after = fetch(line, at - 1), fetch(line, at + 1)
    rest = span(point, after)[1]
    if span(point, before)[1] + rest >= budget:
        return False
    first = _price(terrain, point, before)
    second = _price(terrain, point, after) if first + rest < budget else math.inf
    if first + second >= budget:
        return False
    store(line, at, point)
    line[at, COST], line[at + 1, COST] = first, second
    return True


@inner
def _slide_bends(terrain: Any, line: Any, size: int, fine_km: float) -> None:
    """Slide each bend along its arcs, in growing and then shrinking steps, until it rests on a cape."""
    for at in range(1, size - 1):
        for side in range(at - 1, at + 2, 2):
            step_km, growing = fine_km, True
            while step_km >= fine_km:
                here, goal = fetch(line, at), fetch(line, side)
                share, budget = (
                    step_km / span(here, goal)[1],
                    line[at, COST] + line[at + 1, COST] - 1e-9,
                )
                growing &= share < 1 and _move(
                    terrain, line, at, blend(here, 1 - share, goal, share), budget
                )
                step_km *= 2 if growing else 0.5


@inner
def _cut_corners(terrain: Any, line: Any, size: int, fine_km: float) -> int:
    """Split a bend in two where it stands off two capes at once."""
    for at in range(size - 2, 0, -1):
        before, here, after = fetch(line, at - 1), fetch(line, at), fetch(line, at + 1)
        back_km, on_km = span(before, here)[1], span(here, after)[1]
        cut_km, budget = min(back_km, on_km) / 2, line[at, COST] + line[at + 1, COST] - fine_km / 20
        while cut_km > fine_km and size < len(line):
            one = blend(here, 1 - cut_km / back_km, before, cut_km / back_km)
            two = blend(here, 1 - cut_km / on_km, after, cut_km / on_km)
            if 2 * cut_km - span(one, two)[1] < fine_km / 20:
                break
            middle = _price(terrain, one, two)
            if middle < math.inf:
                first, last = _price(terrain, one, before), _price(terrain, two, after)
                if first + middle + last < budget:
                    _make_room(line, size, at)
                    store(line, at, one)
                    store(line, at + 1, two)
                    line[at, COST], line[at + 1, COST], line[at + 2, COST] = first, middle, last
                    size += 1
                    break
            cut_km /= 2
    return size


@inner
def _nudge(terrain: Any, line: Any, at: int, step_km: float, least_gain: float) -> bool:
    moved = False
    for turn in range(8):
        here, bearing = fetch(line, at), turn * 3 * math.pi / 4
        north, east = (
            step_km * math.cos(bearing) / KM_PER_DEGREE,
            step_km * math.sin(bearing) / KM_PER_DEGREE,
        )
        point = point_at(
            (here[0] + east / math.cos(math.radians(here[1])) + 180) % 360 - 180, here[1] + north
        )
        moved |= _move(terrain, line, at, point, line[at, COST] + line[at + 1, COST] - least_gain)
    return moved


@inner
def _settle(terrain: Any, line: Any, size: int, step_km: float) -> int:
    """Nudge every bend, and add one in the middle of any arc that gains by bowing."""
    for at in range(size - 1, 0, -1):
        if at < size - 1:
            for _ in range(4):
                if not _nudge(terrain, line, at, step_km, 1e-7):
                    break
        before, after, whole = fetch(line, at - 1), fetch(line, at), line[at, COST]
        length_km = span(before, after)[1]
        if 4 * step_km < length_km < min(400 * step_km, whole * 0.99999) and size < len(line):
            _make_room(line, size, at)
            store(line, at, blend(before, 0.5, after, 0.5))
            line[at, COST], line[at + 1, COST] = whole, 0.0
            if _nudge(terrain, line, at, step_km, whole * 2e-4):
                size += 1
            else:
                for row in range(at, size):
                    for column in range(6):
                        line[row, column] = line[row + 1, column]
                line[at, COST] = whole
    return size


@compiled
def _polish(terrain: Any, line: np.ndarray, size: int) -> int:
    cell_km = min(terrain.own.cell_km, 1.0) if terrain.own.cell_km > 0 else 1.0
    for at in range(1, size):
        line[at, COST] = _price(terrain, fetch(line, at), fetch(line, at - 1))
    cost = math.inf
    for _ in range(MAX_ROUNDS):
        step_km = 32.0 if terrain.uneven else 0.0
        while step_km > cell_km / 5:
            size = _settle(terrain, line, size, step_km)
            step_km /= 2.5
        size = _drop_bends(terrain, line, size)
        _slide_bends(terrain, line, size, cell_km / 20)
        size = _cut_corners(terrain, line, size, cell_km / 20)
        before, cost = cost, 0.0
        for at in range(size):
            cost += line[at, COST]
        if before - cost < cost * (1e-4 if terrain.uneven else 1e-5):
            break
    return _drop_bends(terrain, line, size)
