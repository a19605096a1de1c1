"""Inequalities that every design meets, found where the linear programme's answer breaks them.

Each says that some columns sum to at least 1 or 2. Column c is cable c. Unless every landing is
protected, the arcs have columns too, after the cables'. docs/mesh.md says why each row is true.

A *barrier* (a length-bounded cut) is a set of cables of which every path that fits uses one.
"""

from typing import NamedTuple

import numpy as np

from planner.mesh import paths
from planner.mesh.arrays import NOT_A_TARGET, Arrays
from planner.mesh.paths import FROM_SOURCE, FROM_TARGET, NONE, WORK_PER_CALL
from planner.support.jit import as_int, compiled, inner
from planner.support.job_control import JobControl

BROKEN_BY = 1e-4  # A row that is short by less is not worth adding.
NOTHING = 1e-9  # A value or a capacity below this counts as none.
ROUNDED_DOWN = 1 - 1e-13
ROWS_PER_DEMAND = 24  # in one round
ROWS_PER_ROUND = 150


class CoverRow(NamedTuple):
    columns: np.ndarray
    need: int


class RowFinder:
    def __init__(self, arrays: Arrays, control: JobControl) -> None:
        self.arrays = arrays
        self.control = control
        offer, demands, _ = arrays
        self.count = len(demands.least_degree)
        self.tail = offer.head.reshape(-1, 2)[:, ::-1].ravel()

        # Protection is transitive, so it parts the landings into classes.
        protected_with = np.arange(self.count)
        for demand in np.flatnonzero(demands.after_cut):
            members = demands.target_budget[demand] != NOT_A_TARGET
            members[demands.source[demand]] = True
            members = np.isin(protected_with, protected_with[members])
            protected_with[members] = protected_with[members].min()
        self.has_arcs = bool(protected_with.any())
        root = int(np.bincount(protected_with).argmax())
        # Each is a source and a sink: the root to every landing, and both ways within a class.
        self.flows = [(root, other) for other in range(self.count) if other != root]
        if self.has_arcs:
            for landing, first in enumerate(protected_with.tolist()):
                if landing != first:
                    self.flows += [(landing, first)] + [(first, landing)] * int(first != root)
        arcs = np.arange(len(offer.head))
        self.arc_column = len(offer.km) + arcs if self.has_arcs else arcs // 2

        # Maximum flows see to the unbounded demands, but for their hazards.
        has_hazards = demands.after_cut & bool(len(offer.hazard_takes))
        self.demands = np.flatnonzero(demands.bounded | has_hazards)

    def broken_by(self, values: np.ndarray, usable: np.ndarray) -> list[CoverRow]:
        """Return rows that `values` break, and that hold for any design of usable cables."""
        rows = self._joining(values, usable) + self._bounding(values[: len(usable)], usable)
        return list({(row.columns.tobytes(), row.need): row for row in rows}.values())

    def _joining(self, values: np.ndarray, usable: np.ndarray) -> list[CoverRow]:
        offer = self.arrays.offer
        need = 1 if self.has_arcs else 2
        carried = values[self.arc_column]
        carried[2 * offer.cable_count :] = need  # so that no broken row parts two gateways
        capacity = np.bincount(self.tail * self.count + offer.head, carried, self.count**2)
        sides = _short_sides(capacity.reshape(self.count, -1), np.array(self.flows), float(need))
        arcs = np.flatnonzero(usable.repeat(2))
        tails, heads, columns = self.tail[arcs], offer.head[arcs], self.arc_column[arcs]
        distinct = {side.tobytes(): side for side in sides}.values()
        return [CoverRow(columns[side[tails] & ~side[heads]], need) for side in distinct]

    def _bounding(self, values: np.ndarray, usable: np.ndarray) -> list[CoverRow]:
        cables = np.flatnonzero(usable)
        order = cables[np.lexsort((self.arrays.offer.cost[cables], -values[cables].round(6)))]
        members = np.empty((ROWS_PER_DEMAND, len(usable)), bool)
        needs = np.empty(ROWS_PER_DEMAND, np.int64)
        rows: list[CoverRow] = []
        for done, demand in enumerate(self.demands.tolist()):
            if len(rows) >= ROWS_PER_ROUND or self.control.over():
                self.demands = np.roll(self.demands, -done)  # The rest go first next time.
                break
            found = _barriers(self.arrays, demand, values, order, members, needs)
            rows += [CoverRow(np.flatnonzero(members[row]), needs[row]) for row in range(found)]
        return rows


@compiled
def _short_sides(capacity: np.ndarray, flows: np.ndarray, need: float) -> np.ndarray:
    """Return sets of landings with less than `need` out, that hold a source and not its sink."""
    count = len(capacity)
    sides = np.empty((2 * len(flows), count), np.bool_)
    spare = np.empty((count, count))
    before, queue = np.empty(count, np.int64), np.empty(count, np.int64)
    found = 0
    for flow in range(len(flows)):
        # Run backward from the sink, the same flow gives the set that is nearest to the sink.
        for backward in range(2):
            for a in range(count):
                for b in range(count):
                    spare[a, b] = capacity[b, a] if backward else capacity[a, b]
            start, end = flows[flow, backward], flows[flow, 1 - backward]
            if _can_send(spare, start, end, need - BROKEN_BY, before, queue):
                break
            for landing in range(count):
                sides[found, landing] = (before[landing] != NONE) != backward
            found += 1
    return sides[:found]


@inner
def _can_send(
    spare: np.ndarray, start: int, end: int, amount: float, before: np.ndarray, queue: np.ndarray
) -> bool:
    """Send a flow (Edmonds-Karp). If it falls short, `before` is NONE beyond a minimum cut."""
    while amount > 0:
        for landing in range(len(before)):
            before[landing] = NONE
        before[start] = queue[0] = start
        front, back = 0, 1
        while front < back and before[end] == NONE:
            here = queue[front]
            front += 1
            for there in range(len(before)):
                if spare[here, there] > NOTHING and before[there] == NONE:
                    before[there] = here
                    queue[back] = there
                    back += 1
        if before[end] == NONE:
            return False
        sent, here = np.inf, end
        while here != start:
            sent = min(sent, spare[before[here], here])
            here = before[here]
        here = end
        while here != start:
            spare[before[here], here] -= sent
            spare[here, before[here]] += sent
            here = before[here]
        amount -= sent
    return True


@compiled
def _barriers(
    arrays: Arrays,
    demand: int,
    values: np.ndarray,
    order: np.ndarray,
    members: np.ndarray,
    needs: np.ndarray,
) -> int:
    """Fill `members` and `needs` with barriers that hold too little, and return how many."""
    offer, demands, scratch = arrays
    after_cut = demands.after_cut[demand]
    pause_at = scratch.work[0] + WORK_PER_CALL
    found = 0
    # First with no cut, then with each cable cut that has any value, then with each hazard.
    for cut in range(NONE, len(values) + len(offer.hazard_takes) if after_cut else 0):
        is_hazard = cut >= len(values)
        is_cable = cut != NONE and not is_hazard
        if is_cable and (values[cut] < NOTHING or cut >= offer.cable_count):
            continue
        if not is_hazard and not demands.bounded[demand]:
            continue
        need = 2 if after_cut and not is_hazard else 1
        room = need - BROKEN_BY - (values[cut] if is_cable else 0.0)
        for target in range(len(demands.least_degree)):
            is_asked = paths.is_asked(offer, demands, demand, target, cut)
            if is_asked and _barrier(
                arrays, demand, target, cut, values, order, room, members[found]
            ):
                if is_cable:
                    members[found, cut] = True
                needs[found] = need
                found += 1
                if found == len(needs) or scratch.work[0] > pause_at:
                    return found
    return found


@inner
def _barrier(
    arrays: Arrays,
    demand: int,
    target: int,
    cut: int,
    values: np.ndarray,
    order: np.ndarray,
    room: float,
    refused: np.ndarray,
) -> bool:
    """Add cables in order, and refuse each that would complete a path that fits.

    Every such path then uses a refused cable. Returns False once their values fill `room`.
    """
    offer, demands, scratch = arrays
    count = len(scratch.first_arc)
    for cable in range(len(refused)):
        refused[cable] = False
    paths.unlink_all(scratch)
    paths.search(arrays, demand, cut, offer.km, as_int(FROM_SOURCE), demands.source[demand])
    paths.search(arrays, demand, cut, offer.km, as_int(FROM_TARGET), target)
    for cable in order:
        if paths.takes(offer, cut, cable) or (
            cable >= offer.cable_count and demands.bounded[demand]
        ):
            continue
        scratch.work[0] += 2 * demands.layers[demand]
        if _completes(arrays, demand, target, cable):
            refused[cable] = True
            room -= values[cable]
            if room <= 0:
                return False
            continue
        paths.link(offer, scratch, cable)
        step = demands.layers[demand] > 1
        km = offer.km[cable] + demands.toll_km[demand]
        for side in range(2):
            for layer in range(demands.layers[demand] - step):
                for arc in range(2 * cable, 2 * cable + 2):
                    state = layer * count + offer.head[arc ^ 1]
                    onward = (layer + step) * count + offer.head[arc]
                    if scratch.distance[side, state] + km < scratch.distance[side, onward]:
                        paths.spread(arrays, demand, cut, offer.km, side, state)
    return True


@inner
def _completes(arrays: Arrays, demand: int, target: int, cable: int) -> bool:
    """Return whether a cable joins a way from the source and one to the target, and they fit."""
    offer, demands, scratch = arrays
    count = len(scratch.first_arc)
    layers = demands.layers[demand]
    step = layers > 1
    for arc in range(2 * cable, 2 * cable + 2):
        for before in range(layers - step):
            km = scratch.distance[FROM_SOURCE, before * count + offer.head[arc ^ 1]]
            km += offer.km[cable] + demands.toll_km[demand]
            for after in range(layers - step - before if km < np.inf else 0):
                whole_km = km + scratch.distance[FROM_TARGET, after * count + offer.head[arc]]
                # Summed from both ends, a length may round upward. A doubt must count as a fit.
                if whole_km * ROUNDED_DOWN <= paths.budget(
                    demands, demand, target, before + step + after
                ):
                    return True
    return False
