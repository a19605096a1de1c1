"""Good designs without a proof: take part of one away, mend it by cheap paths, and thin it out."""

import numpy as np

from planner.mesh import paths
from planner.mesh.arrays import Arrays
from planner.mesh.paths import FROM_SOURCE, NONE
from planner.support.jit import as_int, compiled, inner
from planner.support.job_control import JobControl

SEED = 0

# A path is sought by length plus price. The price of the dearest path that the search could want
# counts first as this many times the path's length, and then less and less, until a path fits.
PRICE_WEIGHTS = (1000.0, 8.0, 3.0, 1.5, 0.7, 0.3, 0.1, 0.0)

MOST_LANDINGS_CLEARED = 5
MOST_CABLES_TAKEN = 3
PRICE_NOISE = 0.35  # the share by which a price may be raised or lowered in one attempt
# An attempt is kept if it costs about this share of the mean cable more, or less. The allowance
# falls to nothing over a cycle of attempts, and the next cycle starts from the best design.
ALLOWANCE = 0.4
CYCLE = 1500

# Compiled code cannot look at the clock, so one call does about this many arcs' worth of searching.
ARCS_PER_CALL = 500_000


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

        self.ends = self.offer.head.reshape(-1, 2)
        km = np.full((self.landing_count, self.landing_count), np.inf)
        np.minimum.at(km, (self.offer.head, self.ends[:, ::-1].ravel()), self.offer.km.repeat(2))
        np.fill_diagonal(km, -1)
        self.nearest = np.argsort(km, axis=1, kind="stable")
        self.steps_per_call = 1 + ARCS_PER_CALL // max(len(self.offer.head), 1)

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
            met = _mend(self.arrays, built, usable, price, waiting, targets, self.steps_per_call)
            if met == NONE or self.control.over():
                return None
            waiting = waiting[met:]

        optional = np.flatnonzero(built & ~self.offer.fixed)
        dearest_first = optional[np.argsort(-price[optional], kind="stable")]
        at_once = 1 + self.steps_per_call // len(self.arrays.demands.source)
        for start in range(0, len(dearest_first), at_once):
            if not self.control.over():
                _thin(self.arrays, built, dearest_first[start : start + at_once], targets)
        if (cost := self.offer.cost[built].sum()) < self.cost:
            self.best, self.current, self.cost = built, built, cost
        return built

    def improve(self, attempts: int, usable: np.ndarray) -> None:
        """Rebuild one part of a design after another, by simulated annealing."""
        cost = self.offer.cost
        for _ in range(attempts):
            if self.best is None or self.control.over():
                return
            self.attempts += 1
            if self.attempts % CYCLE == 0:
                self.current = self.best
            price = cost * self.random.uniform(1 - PRICE_NOISE, 1 + PRICE_NOISE, len(cost))
            kept = self._ruined()
            # One of the cables taken is made dear, or most attempts would put them all back.
            if len(taken := np.flatnonzero(self.current & ~kept)):
                price[taken[self.random.integers(len(taken))]] *= 3
            design = self.complete(kept, price, usable)
            heat = ALLOWANCE * (1 - self.attempts % CYCLE / CYCLE) * self.cost / self.landing_count
            allowed_cost = cost[self.current].sum() + heat * self.random.exponential()
            if design is not None and cost[design].sum() <= allowed_cost:
                self.current = design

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
    steps: int,
) -> int:
    """Add paths for the waiting demands. Return how many are met, or NONE if one cannot be."""
    weight = np.empty(len(price))
    met = 0
    for _ in range(steps):
        paths.load(arrays.offer, arrays.scratch, built)
        target, cut = paths.fault_in(arrays, waiting[met], targets)
        if target == NONE:
            met += 1
            if met == len(waiting):
                break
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
    """Return the rate at the cheaper cables, which one that is priced out does not move."""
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
def _thin(arrays: Arrays, built: np.ndarray, cables: np.ndarray, targets: np.ndarray) -> None:
    """Take out, in turn, each of these cables that the design can do without."""
    offer, demands, scratch = arrays
    paths.load(offer, scratch, built)
    degree = np.zeros(len(targets), np.int64)
    for arc in range(len(offer.head)):
        degree[offer.head[arc]] += built[arc >> 1]
    count = len(demands.source)
    demand = as_int(0)  # The demand that needed the last cable is asked first about the next.
    for cable in cables:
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
