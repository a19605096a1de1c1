"""A problem as the kernels take it: one row for each limited pair, with its tightest bounds.

Every kernel imports this module and recompiles when its imports change, so it has few.
"""

from typing import NamedTuple

import numpy as np

from planner.support.jit import inner

# The three metrics: what adds up along a path. Stretch is a bound on km. Delay is counted in km of
# fibre, with `hop_km` more for each link.
KM, HOPS, DELAY = range(3)
METRICS = 3


class PairLimits(NamedTuple):
    """The limited pairs, by row. Bounds include the tolerance, and are inf where there is none."""

    a: np.ndarray  # int64
    b: np.ndarray  # int64
    max_km: np.ndarray
    max_hops: np.ndarray
    max_delay: np.ndarray
    hop_km: float

    @property
    def bounds(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The bounds by metric, and then by row."""
        return self.max_km, self.max_hops, self.max_delay

    def met_by(self, km: np.ndarray, hops: np.ndarray) -> np.ndarray:
        """Return, by row, whether a path of these figures meets the bounds."""
        delay = km + self.hop_km * hops
        return (km <= self.max_km) & (hops <= self.max_hops) & (delay <= self.max_delay)

    def by_pair(self, size: int) -> np.ndarray:
        """Return the bounds as [metric, a, b]."""
        most = np.full((METRICS, size, size), np.inf)
        most[:, self.a, self.b] = most[:, self.b, self.a] = self.bounds
        return most


class ProblemArrays(NamedTuple):
    """Matrices are by pair of landings. A tree is an array of parents, rooted at landing 0."""

    cost: np.ndarray  # inf where a link is missing or forbidden
    length: np.ndarray  # likewise
    required: np.ndarray  # bool
    shortest: np.ndarray  # the least km of any path; only filled in if there are limits
    fewest: np.ndarray  # the least hops, likewise
    limits: PairLimits

    def steps(self, metric: int) -> np.ndarray:
        """Return what each link adds to a path, and inf where there is no link."""
        if metric == HOPS:
            return np.where(np.isfinite(self.length), 1.0, np.inf)
        return self.length + self.limits.hop_km if metric == DELAY else self.length

    def limited_pairs(self) -> np.ndarray:
        """Return, by landing, in how many limited pairs it is."""
        ends = np.concatenate([self.limits.a, self.limits.b])
        return np.bincount(ends, minlength=len(self.cost))

    def cheapest_priced_link(self) -> float:
        """Return the least cost above 0, or 1 if every link is free."""
        priced = self.cost[(self.cost > 0) & np.isfinite(self.cost)]
        return float(priced.min()) if len(priced) else 1.0


@inner
def fits(limits: PairLimits, row: int, km: float, hops: float) -> bool:
    """Return whether a path meets a row's bounds."""
    return (
        km <= limits.max_km[row]
        and hops <= limits.max_hops[row]
        and km + limits.hop_km * hops <= limits.max_delay[row]
    )


def within_reach(arrays: ProblemArrays) -> np.ndarray:
    """Return, by row, whether the shortest and the most direct path leave the bounds any hope."""
    limits = arrays.limits
    km = arrays.shortest[limits.a, limits.b]
    hops = np.minimum(arrays.fewest[limits.a, limits.b], len(arrays.cost))
    return limits.met_by(km, hops)
