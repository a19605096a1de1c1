"""A study's prices and limits, in the plain form in which the search uses them."""

from dataclasses import dataclass

import numpy as np

from planner.limit_kinds import DELAY, HOPS, LENGTH
from planner.network.problem import Problem
from planner.network.tolerance import TOLERANCE
from planner.scenario.model import Scenario
from planner.study.branching.effort import Effort, effort_for
from planner.study.branching.site_tree import PairCaps
from planner.study.pricing import laid_per_km
from planner.units import FIBRE_MS_PER_KM


@dataclass(frozen=True, eq=False)
class UnitProblem:
    scenario: Scenario
    problem: Problem  # landing to landing
    landings: np.ndarray  # (lon, lat) rows
    caps: PairCaps
    effort: Effort
    unit_usd: float
    cable_per_km: float  # cable laid for a kilometre of route
    usd_per_km: float  # of plain route

    @classmethod
    def of(cls, scenario: Scenario, problem: Problem) -> "UnitProblem":
        assert scenario.branching_units is not None
        return cls(
            scenario=scenario,
            problem=problem,
            landings=np.array([landing.position for landing in scenario.landings], float),
            caps=_pair_caps(problem),
            effort=effort_for(scenario),
            unit_usd=float(scenario.branching_units.cost_usd),
            cable_per_km=float(laid_per_km(scenario)),
            usd_per_km=float(laid_per_km(scenario) * scenario.cost_per_km_usd),
        )

    @property
    def landing_count(self) -> int:
        return len(self.landings)

    @property
    def limits_length(self) -> bool:
        """Whether any limit bears on where a unit lies, as one on hops does not."""
        return bool(np.isfinite(np.minimum(self.caps.max_km, self.caps.delay_km)).any())

    def allowed_km(self, hops: np.ndarray) -> np.ndarray:
        """Return the longest path that each limited pair may have, given its hops."""
        caps = self.caps
        return np.minimum(caps.max_km, caps.delay_km - caps.hop_km * (hops - 1))


def _pair_caps(problem: Problem) -> PairCaps:
    tightest = problem.tightest_bounds()
    limited = np.any([np.isfinite(bounds) for bounds in tightest.values()], axis=0)
    first, second = map(np.ascontiguousarray, np.nonzero(limited))
    return PairCaps(
        first=first,
        second=second,
        max_km=tightest[LENGTH.key][limited],
        max_hops=tightest[HOPS.key][limited],
        delay_km=tightest[DELAY.key][limited] / FIBRE_MS_PER_KM,
        margin_km=np.zeros(len(first)),
        hop_km=problem.hop_delay_ms / FIBRE_MS_PER_KM,
        tolerance_km=TOLERANCE,
        typical_link_km=typical_link_km(problem, np.arange(problem.size)),
    )


def typical_link_km(problem: Problem, landings: np.ndarray) -> float:
    """Return the mean distance from some landings to the second nearest, or at least 1 km."""
    apart_km = problem.candidates.length_km[landings].copy()
    apart_km[np.arange(len(landings)), landings] = np.inf
    second_km = np.partition(apart_km, 1, axis=1)[:, 1]
    second_km = second_km[np.isfinite(second_km)]
    return max(float(second_km.sum()) / max(len(second_km), 1), 1.0)
