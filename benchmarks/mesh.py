"""The engine for networks with loops, beside a plain flow model on HiGHS.

    python -m benchmarks.mesh [--sizes N ...] [--seeds N] [--time-limit S]

Times and the time limit are processor time, so other programs on the machine hardly count.
"""

import argparse
import itertools
import math
import statistics
import time
from collections.abc import Sequence
from functools import partial

import highspy
import numpy as np

from benchmarks.measuring import COST_PER_KM_USD, timed
from planner.limit_kinds import HOPS, LENGTH, STRETCH
from planner.mesh.problem import MeshProblem, MeshResult, OfferedCable, Presence
from planner.mesh.solve import solve, warm
from planner.network.paths import Network
from planner.network.problem import CandidateLinks, PathLimit, Problem
from planner.network.solution import PROOF_TOLERANCE, Check, Status
from planner.network.validate import check
from planner.support.job_control import JobControl

KINDS = ("everyone", "three pairs", "existing", "two hubs", "backup", "hub hops")
SEA_KM = (4000, 2000)
FLOW_MODEL_TOLERANCE = 1e-6


def plane_problem(kind: str, size: int, seed: int) -> MeshProblem:
    """Return random points in a rectangle, with a cable on offer for every pair."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, SEA_KM, (size, 2))
    km = np.linalg.norm(points[:, None] - points, axis=2).round(1)
    every_pair = list(itertools.combinations(range(size), 2))
    cables = [OfferedCable(a, b, km[a, b], COST_PER_KM_USD * km[a, b]) for a, b in every_pair]
    pairs = [every_pair[number] for number in random.permutation(len(every_pair))[:3]]
    everyone = PathLimit(None, None, {}, after_cut=True)

    def backup(a: int, b: int) -> PathLimit:
        """Allow a third more than the shortest way round the direct cable."""
        detour_km = np.delete(km[a] + km[b], [a, b]).min()
        return PathLimit(a, b, {LENGTH.key: 4 / 3 * detour_km}, after_cut=True)

    if kind == "existing":
        for a in range(size // 3):
            b = int(np.argsort(km[a])[2])
            cables.append(OfferedCable(a, b, 1.1 * km[a, b], 0.0, Presence.ALWAYS))
    limits = {
        "everyone": [everyone],
        "three pairs": [PathLimit(a, b, {}, after_cut=True) for a, b in pairs],
        "existing": [everyone, *(PathLimit(a, b, {LENGTH.key: 1.3 * km[a, b]}) for a, b in pairs)],
        "two hubs": [PathLimit(hub, None, {STRETCH.key: 1.5}) for hub in (0, 1)],
        "backup": [everyone, *(backup(a, b) for a, b in pairs)],
        "hub hops": [everyone, PathLimit(0, None, {HOPS.key: 4})],
    }
    return MeshProblem(size, tuple(cables), tuple(limits[kind]))


def checks_of(problem: MeshProblem, chosen: Sequence[int]) -> list[Check]:
    """Return what the validator says of some cables: on being joined, and then on each limit."""
    count = problem.landing_count
    cables = [problem.cables[number] for number in chosen]
    network = Network(
        (cable[:2] for cable in cables),
        (cable.length_km for cable in cables),
        count,
        count,
        problem.hop_delay_ms,
        problem.gateways,
    )
    base_km = problem.stretch_base_km
    asked = Problem(
        CandidateLinks(base_km, base_km), hop_delay_ms=problem.hop_delay_ms, base_km=base_km
    )
    return [check(asked, network, limit) for limit in (PathLimit(0, None, {}), *problem.limits)]


def flow_model(problem: MeshProblem, time_limit_s: float) -> MeshResult:
    """Solve one of these problems as a textbook would, with a flow for each pair of each limit.

    A protected pair sends two units. A bound after a cut gets a path of its own for each cut that
    an answer fails, and the model is then solved again.
    """
    ends_at = time.process_time() + time_limit_s
    model = _FlowModel(problem)
    for limit in problem.limits:
        hub_limit = limit._replace(a=0) if limit.a is None and not limit.bounds else limit
        for a, b in zip(*hub_limit.pairs(problem.landing_count)):
            model.add_flow(a, b, limit.bounds, 2 if limit.after_cut and not limit.bounds else 1)
    if not any(limit.b is None for limit in problem.limits):
        for b in range(1, problem.landing_count):
            model.add_flow(0, b, {}, 1)

    while True:
        result = model.solve(ends_at)
        if not result.found:
            return result
        _, *checks = checks_of(problem, result.cables)
        failed = [(limit, found) for limit, found in zip(problem.limits, checks) if not found.met]
        if not failed:
            return result
        if time.process_time() > ends_at:
            return MeshResult(Status.UNKNOWN)
        for limit, found in failed:
            lost = () if found.cut is None else (result.cables[found.cut],)
            model.add_flow(found.a, found.b, limit.bounds, 1, lost)


class _FlowModel:
    def __init__(self, problem: MeshProblem) -> None:
        self.problem = problem
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", PROOF_TOLERANCE)
        self.a, self.b, self.km, cost = np.array([cable[:4] for cable in problem.cables]).T
        self.built = self._columns(len(cost), whole=True)
        self.highs.changeColsCost(len(cost), self.built, cost / COST_PER_KM_USD)
        for number, cable in enumerate(problem.cables):
            self.highs.changeColBounds(number, cable.presence != Presence.OPTIONAL, 1)

    def _columns(self, count: int, whole: bool) -> np.ndarray:
        columns = np.arange(count, dtype=np.int32) + self.highs.getNumCol()
        self.highs.addVars(count, np.zeros(count), np.ones(count))
        self.highs.changeColsIntegrality(count, columns, np.full(count, whole, np.uint8))
        return columns

    def _row(self, least: float, most: float, columns: np.ndarray, entries: np.ndarray) -> None:
        used = np.flatnonzero(entries)
        self.highs.addRow(least, most, len(used), columns[used], entries[used].astype(float))

    def add_flow(
        self, a: int, b: int, bounds: dict[str, float], amount: int, lost: tuple[int, ...] = ()
    ) -> None:
        count = len(self.km)
        flow = self._columns(2 * count, whole=bool(bounds))
        tail, head = np.append(self.a, self.b), np.append(self.b, self.a)
        for node in range(self.problem.landing_count):
            supply = amount * (int(node == a) - int(node == b))
            self._row(supply, supply, flow, (tail == node) * 1 - (head == node))
        for cable in range(count):
            columns = np.array([flow[cable], flow[count + cable], cable], np.int32)
            self._row(-math.inf, 0, columns, np.array([1, 1, 0 if cable in lost else -1]))
        for key, bound in bounds.items():
            most = bound * self.problem.stretch_base_km[a, b] if key == STRETCH.key else bound
            self._row(0, most, flow, np.ones(2 * count) if key == HOPS.key else np.tile(self.km, 2))

    def solve(self, ends_at: float) -> MeshResult:
        def stop_if_late(event: "highspy.HighsCallbackEvent") -> None:
            event.interrupt(time.process_time() > ends_at)

        self.highs.clearCallbacks()
        self.highs.cbMipInterrupt.subscribe(stop_if_late)
        # Its first linear programme asks nobody, so only the wall clock can end that.
        self.highs.setOptionValue("time_limit", 4 * max(ends_at - time.process_time(), 0))
        self.highs.run()
        info = self.highs.getInfo()
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return MeshResult(Status.UNKNOWN)
        values = np.array(self.highs.getSolution().col_value)[self.built]
        chosen = tuple(np.flatnonzero(values > 0.5).tolist())
        is_proven = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        status = Status.OPTIMAL if is_proven else Status.FEASIBLE
        bound_usd = info.mip_dual_bound * COST_PER_KM_USD
        return MeshResult(status, chosen, self.problem.cost_of(chosen), bound_usd)


def engine(problem: MeshProblem, time_limit_s: float) -> MeshResult:
    ends_at = time.process_time() + time_limit_s
    return solve(problem, control=JobControl(stopped=lambda: time.process_time() > ends_at))


def summary(runs: list[tuple[float, MeshResult]]) -> str:
    proven = sum(result.status == Status.OPTIMAL for _, result in runs)
    said = f"{statistics.median(seconds for seconds, _ in runs):.2f} s, {proven} proven"
    if gaps := [result.gap for _, result in runs if result.gap]:
        said += f", gap to {max(gaps):.1%}" if max(gaps) < 1 else ", gap over 100%"
    if missing := sum(not result.found for _, result in runs):
        said += f", {missing} with no design"
    return said


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 39])
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=5)
    options = parser.parse_args()
    warm()
    print(f"Median of {options.seeds} problems.\n")
    print("| Limits | Landings | Engine | Flow model |\n|---|---|---|---|")
    for size, kind in itertools.product(options.sizes, KINDS):
        problems = [plane_problem(kind, size, seed) for seed in range(options.seeds)]
        ours, plain = (
            [
                timed(partial(method, each, options.time_limit), time.process_time)
                for each in problems
            ]
            for method in (engine, flow_model)
        )
        for problem, (_, one), (_, other) in zip(problems, ours, plain):
            if not all(each.met for each in checks_of(problem, one.cables)):
                raise SystemExit(f"The engine breaks a limit on {kind} with {size} landings.")
            highest_bound = max(one.bound_usd, other.bound_usd) * (1 - FLOW_MODEL_TOLERANCE)
            if other.found and highest_bound > min(one.cost_usd, other.cost_usd):
                raise SystemExit(f"The two disagree on {kind} with {size} landings.")
        print(f"| {kind} | {size} | {summary(ours)} | {summary(plain)} |", flush=True)


if __name__ == "__main__":
    main()
