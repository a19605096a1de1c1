"""Pull a line taut against the coast, and let it settle where the ground is cheapest.

Invariant: every bend holds the true cost of the arc that ends at it, and a change stands only if
it makes the line cheaper. So a line never gets dearer or meets land, and its ends never move.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.earth.sphere import KM_PER_DEGREE
from planner.routing.costs.arc_cost import AFLOAT, follow
from planner.routing.costs.points import (
    POINT_FIELDS,
    Point,
    km_between,
    point_at,
    point_of,
    put_point,
    towards,
    wrapped,
)
from planner.routing.costs.terrain import Terrain
from planner.support.jit import as_int, compiled, inlined, inner

# Rounds end when one gains less than a share of the cost. Uneven ground keeps giving a little.
MAX_ROUNDS = 10
EVEN_TOLERANCE = 1e-5
UNEVEN_TOLERANCE = 1e-4

# Bends settle by a pattern search, whose steps shrink from this length to a fifth of a cell.
LONGEST_STEP_KM = 32.0
STEP_RATIO = 2.5
MAX_NUDGES = 4  # of one bend with one step, before its neighbours have their turn
# An arc may get a new bend if it is this many steps long, and if bowing gains this share of it.
MIN_BOWED_STEPS = 4
MAX_BOWED_STEPS = 400
MIN_BOWING_GAIN = 2e-4
# The eight points of the compass, three apart, so that each step leads well away from the last.
COMPASS_POINTS = 8
COMPASS_TURN = 3 * math.pi / 4

SMALLEST_MOVE = 0.1  # A bend moves for this share of the gain that would wake its neighbours.
LOOKAHEAD = 3  # How many bends in a row may fail to be dropped before later ones are not tried.

BEND = np.dtype(
    (
        np.record,
        [
            *POINT_FIELDS,
            ("cost", np.float64),  # of the arc that ends here
            ("changed_in", np.int64),  # the last round in which it or a neighbour gained
        ],
    )
)


class Pass(NamedTuple):
    """What holds for one round of smoothing."""

    round: int
    fine_km: float  # the shortest slide or cut
    min_gain_km: float  # A smaller gain is not worth another look at the bends around it.


def smooth(terrain: Terrain, nodes: np.ndarray) -> np.ndarray:
    """Return the (lon, lat) bends of a line at least as cheap as the one through some nodes."""
    line = np.zeros(8 * len(nodes) + 2000, BEND)  # with room for new bends
    for name, _ in POINT_FIELDS:
        line[name][: len(nodes)] = nodes[name]
    size = _smooth(terrain, line, len(nodes))
    return np.column_stack([line["lon"][:size], line["lat"][:size]])


@compiled
def _smooth(terrain: Terrain, line: np.ndarray, size: int) -> int:
    """Smooth the first `size` bends of a line in place, and return how many it then has."""
    own_cell_km = terrain.floor.own.cell_km
    cell_km = min(own_cell_km, 1.0) if own_cell_km > 0 else 1.0
    tolerance = UNEVEN_TOLERANCE if terrain.uneven else EVEN_TOLERANCE
    for at in range(1, size):
        line[at].cost, _, _ = follow(
            terrain, point_of(line[at]), point_of(line[at - 1]), as_int(AFLOAT)
        )
    min_gain_km = _total_cost(line, size) * tolerance / size if terrain.hurried else 0.0
    cost = math.inf
    for number in range(MAX_ROUNDS):
        now = Pass(number, cell_km / 20, min_gain_km)
        if terrain.uneven:
            step_km = LONGEST_STEP_KM
            while step_km > cell_km / 5:
                size = _settle(terrain, line, size, now, step_km)
                step_km /= STEP_RATIO
        size = _drop_bends(terrain, line, size, now)
        _slide_bends(terrain, line, size, now)
        size = _cut_corners(terrain, line, size, now)
        before = cost
        cost = _total_cost(line, size)
        if before - cost < cost * tolerance:
            break
    return _drop_bends(terrain, line, size, now)


@inlined
def _total_cost(line: np.ndarray, size: int) -> float:
    total = 0.0
    for at in range(size):
        total += line[at].cost
    return total


@inlined
def _at_rest(line: np.ndarray, at: int, now: Pass) -> bool:
    """Return whether a bend and its neighbours stood still through all of the last round."""
    return line[at].changed_in < now.round - 1


@inlined
def _wake_around(line: np.ndarray, at: int, now: Pass) -> None:
    for near in range(at - 1, at + 2):
        line[near].changed_in = now.round


@inner
def _insert(line: np.ndarray, size: int, at: int) -> None:
    """Make room for a bend before the one at `at`."""
    for row in range(size, at, -1):
        line[row] = line[row - 1]


@inner
def _drop_bends(terrain: Terrain, line: np.ndarray, size: int, now: Pass) -> int:
    """Join each bend straight to the furthest one that it can reach at no more cost."""
    kept = 0
    start = 0
    while start < size - 1:
        here = point_of(line[start])
        end = start + 1
        cost = along = line[end].cost
        other = end + 1
        while other < size and other <= end + LOOKAHEAD:
            along += line[other].cost
            direct, _, _ = follow(terrain, point_of(line[other]), here, as_int(AFLOAT))
            if direct <= along + 1e-7:
                end = other
                cost = direct
            other += 1
        kept += 1
        line[kept] = line[end]
        line[kept].cost = cost
        if end > start + 1:
            line[kept - 1].changed_in = now.round
            line[kept].changed_in = now.round
        start = end
    return kept + 1


@inlined
def _costs_through(
    terrain: Terrain, before: Point, point: Point, after: Point, budget: float
) -> tuple[float, float]:
    """Return the costs of the two arcs through a point; inf once they must be over budget."""
    least_second = km_between(point, after)
    if km_between(point, before) + least_second >= budget:
        return math.inf, math.inf
    first, _, _ = follow(terrain, point, before, as_int(AFLOAT))
    if first + least_second >= budget:
        return math.inf, math.inf
    second, _, _ = follow(terrain, point, after, as_int(AFLOAT))
    return first, second


@inner
def _move(terrain: Terrain, line: np.ndarray, at: int, point: Point, now: Pass) -> bool:
    """Put a bend at `point` if its two arcs then cost less."""
    bend = line[at]
    after = line[at + 1]
    cost = bend.cost + after.cost
    budget = cost - max(now.min_gain_km * SMALLEST_MOVE, 1e-9)
    first, second = _costs_through(terrain, point_of(line[at - 1]), point, point_of(after), budget)
    if first + second >= budget:
        return False
    put_point(bend, point)
    bend.cost = first
    after.cost = second
    if cost - first - second > now.min_gain_km:
        _wake_around(line, at, now)
    return True


@inner
def _slide_bends(terrain: Terrain, line: np.ndarray, size: int, now: Pass) -> None:
    """Slide each bend along its arcs, in growing and then shrinking steps, to rest on a cape."""
    for at in range(1, size - 1):
        if _at_rest(line, at, now):
            continue
        for neighbour in (at - 1, at + 1):
            goal = point_of(line[neighbour])
            step_km = now.fine_km
            growing = True
            while step_km >= now.fine_km:
                here = point_of(line[at])
                share = step_km / km_between(here, goal)
                if share >= 1 or not _move(terrain, line, at, towards(here, goal, share), now):
                    growing = False
                step_km *= 2 if growing else 0.5


@inner
def _cut_corners(terrain: Terrain, line: np.ndarray, size: int, now: Pass) -> int:
    """Split a bend in two where it stands off two capes at once."""
    min_gain_km = max(now.fine_km / 20, now.min_gain_km)
    for at in range(size - 2, 0, -1):
        if _at_rest(line, at, now):
            continue
        before = point_of(line[at - 1])
        here = point_of(line[at])
        after = point_of(line[at + 1])
        back_km = km_between(before, here)
        on_km = km_between(here, after)
        budget = line[at].cost + line[at + 1].cost - min_gain_km
        cut_km = min(back_km, on_km)
        while cut_km / 2 > now.fine_km and size < len(line):
            cut_km /= 2
            entry = towards(here, before, cut_km / back_km)
            leave = towards(here, after, cut_km / on_km)
            if 2 * cut_km - km_between(entry, leave) < min_gain_km:
                break
            middle, _, _ = follow(terrain, entry, leave, as_int(AFLOAT))
            if middle == math.inf:
                continue
            first, _, _ = follow(terrain, entry, before, as_int(AFLOAT))
            last, _, _ = follow(terrain, leave, after, as_int(AFLOAT))
            if first + middle + last < budget:
                _insert(line, size, at)
                size += 1
                put_point(line[at], entry)
                put_point(line[at + 1], leave)
                line[at].cost = first
                line[at + 1].cost = middle
                line[at + 2].cost = last
                _wake_around(line, at, now)
                _wake_around(line, at + 1, now)
                break
    return size


@inner
def _settle(terrain: Terrain, line: np.ndarray, size: int, now: Pass, step_km: float) -> int:
    """Nudge every bend by one length of step, and bow every arc that gains by it."""
    for at in range(size - 1, 0, -1):
        if _at_rest(line, at, now):
            continue
        if at < size - 1:
            for _ in range(MAX_NUDGES):
                if not _nudge(terrain, line, at, now, step_km):
                    break
        if size < len(line) and _bow(terrain, line, size, at, now, step_km):
            size += 1
    return size


@inner
def _nudge(terrain: Terrain, line: np.ndarray, at: int, now: Pass, step_km: float) -> bool:
    """Try a step all round a bend or, in a hurry, only across its line and along it."""
    if not terrain.hurried:
        return _nudge_all_round(terrain, line, at, now, step_km)
    north, east = _course(point_of(line[at - 1]), point_of(line[at + 1]))
    moved = False
    for step_north, step_east in ((east, -north), (north, east)):
        for signed_km in (step_km, -step_km):
            point = _stepped(point_of(line[at]), step_north * signed_km, step_east * signed_km)
            if _move(terrain, line, at, point, now):
                moved = True
                break  # The opposite step would lead straight back.
    return moved


@inner
def _nudge_all_round(
    terrain: Terrain, line: np.ndarray, at: int, now: Pass, step_km: float
) -> bool:
    moved = False
    for turn in range(COMPASS_POINTS):
        bearing = turn * COMPASS_TURN
        north_km = step_km * math.cos(bearing)
        east_km = step_km * math.sin(bearing)
        if _move(terrain, line, at, _stepped(point_of(line[at]), north_km, east_km), now):
            moved = True
    return moved


@inner
def _bow(terrain: Terrain, line: np.ndarray, size: int, at: int, now: Pass, step_km: float) -> bool:
    """Add a bend a step to one side of the middle of the arc that ends at `at`, if that gains."""
    before = point_of(line[at - 1])
    after = point_of(line[at])
    length_km = km_between(before, after)
    budget = line[at].cost * (1 - MIN_BOWING_GAIN)
    suits_step = MIN_BOWED_STEPS * step_km < length_km < MAX_BOWED_STEPS * step_km
    if not suits_step or budget <= length_km:  # An arc of plain cable cannot gain.
        return False
    middle = towards(before, after, 0.5)
    if not terrain.hurried:
        return _bow_all_round(terrain, line, size, at, middle, now, step_km)
    north, east = _course(before, after)
    for signed_km in (step_km, -step_km):
        point = _stepped(middle, east * signed_km, -north * signed_km)
        first, second = _costs_through(terrain, before, point, after, budget)
        if first + second < budget:
            _insert(line, size, at)
            put_point(line[at], point)
            line[at].cost = first
            line[at + 1].cost = second
            _wake_around(line, at, now)
            return True
    return False


@inlined
def _bow_all_round(
    terrain: Terrain,
    line: np.ndarray,
    size: int,
    at: int,
    middle: Point,
    now: Pass,
    step_km: float,
) -> bool:
    """Put a bend at the middle of the arc that ends at `at`, and keep it if nudging moves it."""
    whole = line[at].cost
    _insert(line, size, at)
    put_point(line[at], middle)
    line[at + 1].cost = 0.0  # Until the bend moves, only the sum of its two arcs is read.
    demanding = Pass(now.round, now.fine_km, whole * MIN_BOWING_GAIN / SMALLEST_MOVE)
    if _nudge_all_round(terrain, line, at, demanding, step_km):
        _wake_around(line, at, now)
        return True
    for row in range(at, size):
        line[row] = line[row + 1]
    line[at].cost = whole
    return False


@inlined
def _course(start: Point, end: Point) -> tuple[float, float]:
    """Return, roughly, the northward and eastward parts of a unit step from `start` to `end`."""
    north = end.lat - start.lat
    east = wrapped(end.lon - start.lon) * math.cos(math.radians((start.lat + end.lat) / 2))
    size = math.sqrt(north**2 + east**2)
    if size == 0:
        return 1.0, 0.0
    return north / size, east / size


@inlined
def _stepped(point: Point, north_km: float, east_km: float) -> Point:
    east = east_km / KM_PER_DEGREE / math.cos(math.radians(point.lat))
    return point_at(wrapped(point.lon + east), point.lat + north_km / KM_PER_DEGREE)
