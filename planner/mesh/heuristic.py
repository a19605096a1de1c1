"""Good designs without a proof: take part of one away, mend it by cheap paths, and thin it out."""

import numpy as np

from planner.mesh import paths
from planner.mesh.arrays import Arrays
from planner.mesh.paths import FROM_SOURCE, NONE, WORK_PER_CALL
from planner.support.jit import as_int, compiled, inner
from planner.support.job_control import JobControl

SEED = 0

# A path is sought by its length plus its price, with the price counting this many times as much.
# The first that fits is built. The last is the shortest path, which fits if any does.
PRICE_WEIGHTS = (1000.0, 8.0, 3.0, 1.5, 0.7, 0.3, 0.1, 0.0)

MOST_LANDINGS_CLEARED = 5
MOST_CABLES_TAKEN = 3
PRICE_NOISE = 0.35  # the share by which a price may be raised or lowered in one attempt
DEAR_FACTOR = 3
# An attempt is kept if it costs about this share of the mean cable more, or less. The allowance
# falls to nothing over a cycle of attempts, and the next cycle starts from the best design.
ALLOWANCE = 0.4
CYCLE = 1500

ATTEMPT_WORK = 15_000  # what an attempt costs besides its searches, in arcs looked at


class Heuristic:
    """Keeps the best design that anyone has offered. Its random numbers are seeded."""

    def __init__(self, arrays: Arrays, control: JobControl) -> None:
        self.arrays = arrays
        self.offer = arrays.offer
        self.control = control
        self.random = np.random.default_rng(SEED)
        self.landing_count = len(arrays.scratch.first_arc)
        self.best: np.ndarray | None = None
        self.cost = np.inf  # of the best design's optional cables
        self.current = self.offer.fixed
        self.attempts = 0
        self.work_due = 0

        self.ends = self.offer.head.reshape(-1, 2)
        km = np.full((self.landing_count, self.landing_count), np.inf)
        np.minimum.at(km, (self.offer.head, self.ends[:, ::-1].ravel()), self.offer.km.repeat(2))
        np.fill_diagonal(km, -1)
        self.nearest = np.argsort(km, axis=1, kind="stable")

    def complete(
        self, built: np.ndarray, price: np.ndarray, usable: np.ndarray
    ) -> np.ndarray | None:
        """Make a design of some cables, by adding those that are cheap at `price`.

        Returns None if time runs out, or if the usable cables hold no design.
        """
        built = built | self.offer.fixed
        usable = usable | built
        targets = self.random.permutation(self.landing_count)
        waiting = self.random.permutation(len(self.arrays.demands.source))
        while len(waiting):
            met = _mend(self.arrays, built, usable, price, waiting, targets)
            if met == NONE or self.control.over():
                return None
            waiting = waiting[met:]

        optional = np.flatnonzero(built & ~self.offer.fixed)
        dearest_first = optional[np.argsort(-price[optional], kind="stable")]
        while len(dearest_first) and not self.control.over():
            dearest_first = dearest_first[_thin(self.arrays, built, dearest_first, targets) :]
        if (cost := self.offer.cost[built].sum()) < self.cost:
            self.best, self.current, self.cost = built, built, cost
        return built

    def improve(self, work: int, usable: np.ndarray) -> None:
        """Rebuild one part of a design after another (simulated annealing), for so much work."""
        cost, clock = self.offer.cost, self.arrays.scratch.work
        self.work_due += work
        while self.work_due > 0 and not self.control.over():
            began = clock[0]
            self.attempts += 1
            if self.attempts % CYCLE == 0 and self.best is not None:
                self.current = self.best
            price = cost * self.random.uniform(1 - PRICE_NOISE, 1 + PRICE_NOISE, len(cost))
            kept = self._ruined()
            # One of the cables taken is made dear, or most attempts would put them all back.
            if len(taken := np.flatnonzero(self.current & ~kept)):
                price[taken[self.random.integers(len(taken))]] *= DEAR_FACTOR
            design = self.complete(kept, price, usable)
            heat = ALLOWANCE * (1 - self.attempts % CYCLE / CYCLE) * self.cost / self.landing_count
            allowed_cost = cost[self.current].sum() + heat * self.random.exponential()
            if design is not None and cost[design].sum() <= allowed_cost:
                self.current = design
            self.work_due -= clock[0] - began + ATTEMPT_WORK

    def _ruined(self) -> np.ndarray:
        """Return the current design without the cables of a few neighbours, or without any few."""
        kept = self.current.copy()
        built = np.flatnonzero(kept)
        if self.random.random() < 0.5:
            centre = self.random.integers(self.landing_count)
            cleared = np.zeros(self.landing_count, bool)
            cleared[self.nearest[centre, : 1 + self.random.integers(MOST_LANDINGS_CLEARED)]] = True
            kept[built[cleared[self.ends[built]].any(axis=1)]] = False
        else:
            count = 1 + self.random.integers(MOST_CABLES_TAKEN)
            kept[built[self.random.integers(len(built), size=count)]] = False
        return kept


@compiled
def _mend(
    arrays: Arrays,
    built: np.ndarray,
    usable: np.ndarray,
    price: np.ndarray,
    waiting: np.ndarray,
    targets: np.ndarray,
) -> int:
    """Add paths for the waiting demands. Return how many are met, or NONE if one cannot be."""
    weight = np.empty(len(price))
    met = 0
    pause_at = arrays.scratch.work[0] + WORK_PER_CALL
    while met < len(waiting) and arrays.scratch.work[0] < pause_at:
        paths.load(arrays.offer, arrays.scratch, built)
        target, cut = paths.fault_in(arrays, waiting[met], targets)
        if target == NONE:
            met += 1
        else:
            paths.load(arrays.offer, arrays.scratch, usable)
            if not _add_path(arrays, built, price, weight, waiting[met], target, cut):
                return NONE
    return met


@inner
def _add_path(
    arrays: Arrays,
    built: np.ndarray,
    price: np.ndarray,
    weight: np.ndarray,
    demand: int,
    target: int,
    cut: int,
) -> bool:
    """Build a cheap path that fits, and return whether there is one."""
    offer, demands, scratch = arrays
    source = demands.source[demand]
    km_per_price = _km_per_price(offer.km, price, demands.toll_km[demand])
    for price_weight in PRICE_WEIGHTS:
        for cable in range(len(weight)):
            to_pay = 0.0 if built[cable] else price[cable]
            weight[cable] = offer.km[cable] + price_weight * km_per_price * to_pay
        paths.search(arrays, demand, cut, weight, as_int(FROM_SOURCE), source)
        end, least = NONE, np.inf
        for layer in range(demands.layers[demand]):
            state = layer * len(scratch.first_arc) + target
            distance = scratch.distance[FROM_SOURCE, state]
            if distance < least:
                # With no price in it, the distance is the very sum that `fault_in` will judge.
                km = _weight_to(arrays, demand, state) if price_weight else distance
                if km <= paths.budget(demands, demand, target, layer):
                    end, least = state, distance
        is_new = False
        while end != NONE and end != source:
            is_new |= not built[scratch.arc_in[end] >> 1]
            built[scratch.arc_in[end] >> 1] = True
            end = paths.state_before(offer, scratch, end)
        if is_new:
            return True
    return False


@inner
def _km_per_price(km: np.ndarray, price: np.ndarray, toll_km: float) -> float:
    """Return the mean rate. A second pass leaves out dear cables, which may be priced out."""
    total_km, total_price, dearest = 0.0, 0.0, np.inf
    for _ in range(2):
        total_km, total_price, count = 0.0, 0.0, 0
        for cable in range(len(km)):
            if 0 < price[cable] <= dearest:
                total_km += km[cable] + toll_km + 1.0
                total_price += price[cable]
                count += 1
        dearest = 2 * total_price / max(count, 1)
    return total_km / total_price if total_price else 0.0


@inner
def _weight_to(arrays: Arrays, demand: int, state: int) -> float:
    offer, demands, scratch = arrays
    km = 0.0
    while state != demands.source[demand]:
        km += offer.km[scratch.arc_in[state] >> 1] + demands.toll_km[demand]
        state = paths.state_before(offer, scratch, state)
    return km


@compiled
def _thin(arrays: Arrays, built: np.ndarray, cables: np.ndarray, targets: np.ndarray) -> int:
    """Take out, in turn, each cable that the design can do without. Return how many were tried."""
    offer, demands, scratch = arrays
    paths.load(offer, scratch, built)
    degree = np.zeros(len(targets), np.int64)
    for arc in range(len(offer.head)):
        degree[offer.head[arc]] += built[arc >> 1]
    count = len(demands.source)
    demand = as_int(0)  # The demand that needed the last cable is asked first about the next.
    tried = 0
    pause_at = scratch.work[0] + WORK_PER_CALL
    while tried < len(cables) and scratch.work[0] < pause_at:
        cable = cables[tried]
        tried += 1
        a, b = offer.head[2 * cable], offer.head[2 * cable + 1]
        if degree[a] <= demands.least_degree[a] or degree[b] <= demands.least_degree[b]:
            continue
        scratch.absent[cable] = True
        for _ in range(count):
            if paths.fault_in(arrays, demand, targets)[0] != NONE:
                scratch.absent[cable] = False
                break
            demand = (demand + 1) % count
        else:
            built[cable] = False
            degree[a] -= 1
            degree[b] -= 1
    for cable in cables:
        scratch.absent[cable] = False
    return tried
