"""Branch and cut: the proof that no design is cheaper than the heuristic's best.

The heuristic takes turns with it by counts of work and never by the clock, so every run takes the
same steps.
"""

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.mesh.arrays import Arrays
from planner.mesh.heuristic import Heuristic
from planner.mesh.paths import is_design
from planner.mesh.relaxation import Relaxation, Relaxed
from planner.mesh.rows import RowFinder
from planner.network.solution import PROOF_TOLERANCE
from planner.support.job_control import JobControl

WHOLE = 1e-6  # A value this near 0 or 1 is not branched on.

# Rows are added until this many rounds together close less than this share of the gap.
ROOT_PATIENCE, NODE_PATIENCE = 10, 2
WORTHWHILE_SHARE = 0.02

# Work is counted in arcs looked at. The heuristic gets a start, and then a share of the search's.
FIRST_WORK_PER_LANDING = 50_000
FULL_START_LANDINGS = 30  # A smaller problem is proven so soon that it gets a shorter start.
HEURISTIC_SHARE = 0.5
ROUNDING_EVERY = 4  # nodes

# The programme is built anew when the usable cables, or the best cost, fall to this share.
REBUILD_SHARE = 0.8
TRIALS_PER_NODE = 6  # cables whose branches are tried out, because nothing is known of them yet


class Subproblem(NamedTuple):
    """The designs that have some cables and lack some others."""

    bound: float
    number: int  # settles ties
    taken: np.ndarray  # packed as bits, as is the next
    left_out: np.ndarray
    branch: tuple[int, int, float] | None = None  # the cable, its new value, and how far it moved


class Search:
    """Invariant: any design cheaper than the best has only usable cables, and is in a node."""

    def __init__(self, arrays: Arrays, heuristic: Heuristic, control: JobControl) -> None:
        self.arrays = arrays
        self.offer = arrays.offer
        self.heuristic = heuristic
        self.control = control
        self.finder = RowFinder(arrays, control)
        self.usable = self.offer.allowed & (self.offer.cost <= heuristic.cost)
        self.relaxation = self._new_relaxation()
        self.root: Relaxed | None = None
        self.numbers = itertools.count()
        self.nodes: list[Subproblem] = []
        self._push(0.0, self.offer.fixed, self.offer.allowed)
        self.shared_until = 0  # the count of work at the end of the heuristic's last turn
        # What leaving out and taking each cable has added to a bound, for each unit of its value.
        self.gains = np.zeros((2, len(self.usable)))
        self.gain_counts = np.zeros((2, len(self.usable)))

    @property
    def cutoff(self) -> float:
        """A bound from here up leaves no room for a cheaper design."""
        return self.heuristic.cost * (1 - PROOF_TOLERANCE / 2)

    def bounds(self) -> Iterator[float]:
        """Search until the proof or the time is done, giving a true lower bound after each step."""
        count = self.heuristic.landing_count
        share = min(count / FULL_START_LANDINGS, 1) ** 2
        self._heuristic_turn(int(share * FIRST_WORK_PER_LANDING * count))
        for visits in itertools.count():
            if not self.nodes or self.nodes[0].bound >= self.cutoff:
                yield self.heuristic.cost
                return
            yield self.nodes[0].bound
            if self.control.over():
                return
            self._drop_dear_cables()
            node = heapq.heappop(self.nodes)
            others = self.nodes[0].bound if self.nodes else np.inf
            for bound in self._visit(node, rounds=visits % ROUNDING_EVERY == 0):
                yield min(bound, others)

    def _new_relaxation(self) -> Relaxation:
        self.built_for = (self.usable.sum(), self.heuristic.cost)
        return Relaxation(self.offer.cost, self.usable, self.finder.has_arcs, self.heuristic.cost)

    def _drop_dear_cables(self) -> None:
        self.usable &= self.offer.cost <= self.heuristic.cost
        if self.root:
            self.usable &= self.offer.fixed | (
                self.root.bound + self.root.reduced_cost < self.cutoff
            )
        cables, cost = self.built_for
        if min(self.usable.sum() / cables, self.heuristic.cost / cost) < REBUILD_SHARE:
            rows = self.relaxation.rows
            self.relaxation = self._new_relaxation()
            self.relaxation.add(rows)

    def _push(
        self,
        bound: float,
        lower: np.ndarray,
        upper: np.ndarray,
        branch: tuple[int, int, float] | None = None,
    ) -> None:
        node = Subproblem(
            bound, next(self.numbers), np.packbits(lower), np.packbits(~upper), branch
        )
        heapq.heappush(self.nodes, node)

    def _solve(self, lower: np.ndarray, upper: np.ndarray) -> Relaxed:
        relaxed = self.relaxation.solve(lower, upper, self.control)
        self.arrays.scratch.work[0] += relaxed.work
        return relaxed

    def _heuristic_turn(self, extra_work: int = 0) -> None:
        clock = self.arrays.scratch.work
        share = int(HEURISTIC_SHARE * (clock[0] - self.shared_until))
        self.heuristic.improve(share + extra_work, self.usable)
        self.shared_until = clock[0]

    def _visit(self, node: Subproblem, rounds: bool) -> Iterator[float]:
        """Raise a node's bound, giving it as it rises, and then close the node or split it."""
        count = len(self.usable)
        lower = np.unpackbits(node.taken, count=count).astype(bool)
        upper = ~np.unpackbits(node.left_out, count=count).astype(bool) & self.usable
        if (lower & ~upper).any():
            return
        is_root = node.number == 0
        patience = ROOT_PATIENCE if is_root else NODE_PATIENCE
        history = [node.bound]
        while True:
            relaxed = self._solve(lower, upper)
            bound = max(history[-1], relaxed.bound)
            history.append(bound)
            self._heuristic_turn()
            if relaxed.values is None or bound >= self.cutoff or self.control.over():
                break
            yield bound
            values = relaxed.values[:count]
            if len(history) > patience + 1 and _is_fractional(values).any():
                earlier = history[-1 - patience]
                if bound - earlier < WORTHWHILE_SHARE * (self.cutoff - earlier):
                    break
            if not (rows := self.finder.broken_by(relaxed.values, self.usable)):
                break
            self.relaxation.add(rows)

        if self.control.over():
            self._push(bound, lower, upper)
            return
        if relaxed.values is None:
            # HiGHS is not taken at its word. More cables never break a limit, so this decides.
            if not is_design(self.arrays, upper):
                return
            values = (lower + upper.astype(float)) / 2
        else:
            values = relaxed.values[:count]
            if node.branch and self.heuristic.cost:
                self._learn(*node.branch, bound - node.bound)
        if bound < self.cutoff and (rounds or not _is_fractional(values).any()):
            # Cables are cheap as far as the programme has taken them, but never free.
            price = self.offer.cost * (1.01 - values)
            self.heuristic.complete(values > 1 - WHOLE, price, self.usable)
        if is_root:
            self.root = relaxed
        if self.control.over():
            self._push(bound, lower, upper)
        elif bound < self.cutoff:
            # A cable stays where it is if moving it alone would pass the cutoff.
            is_settled = relaxed.bound + abs(relaxed.reduced_cost) >= self.cutoff
            is_settled &= upper & ~lower
            lower |= is_settled & (relaxed.reduced_cost < 0)
            upper &= ~(is_settled & (relaxed.reduced_cost > 0))
            self._split(bound, lower, upper, values)

    def _split(
        self, bound: float, lower: np.ndarray, upper: np.ndarray, values: np.ndarray
    ) -> None:
        is_open = upper & ~lower
        if not is_open.any():  # The node is one network.
            self.heuristic.complete(lower, self.offer.cost, lower)
            if self.control.over():
                self._push(bound, lower, upper)
            return
        cables = np.flatnonzero(is_open & _is_fractional(values))
        if not len(cables):  # Rounding errors have kept a whole answer from closing the node.
            cables = np.flatnonzero(is_open)[[np.argmax(values[is_open])]]
        moves = np.maximum([values[cables], 1 - values[cables]], WHOLE)
        ranked = np.argsort(-self._promise(cables, moves), kind="stable")
        for at in ranked[:TRIALS_PER_NODE]:
            for value in (0, 1):
                if not self.gain_counts[value, cables[at]] and not self.control.over():
                    trial = self._solve(*_with(lower, upper, cables[at], value))
                    reached = self.cutoff if trial.values is None else trial.bound
                    self._learn(cables[at], value, moves[value, at], reached - bound)
        at = np.argmax(self._promise(cables, moves))
        for value in (1, 0):
            branch = (cables[at], value, moves[value, at])
            self._push(bound, *_with(lower, upper, cables[at], value), branch)

    def _learn(self, cable: int, value: int, move: float, gain: float) -> None:
        self.gains[value, cable] += min(max(gain, 0.0) / self.heuristic.cost, 1.0) / move
        self.gain_counts[value, cable] += 1

    def _promise(self, cables: np.ndarray, moves: np.ndarray) -> np.ndarray:
        """Return the product of what each cable's two branches are expected to gain."""
        counts = self.gain_counts[:, cables]
        guess = self.offer.cost[cables] / self.heuristic.cost / 2
        rates = np.where(counts > 0, self.gains[:, cables] / np.maximum(counts, 1), guess)
        return np.maximum(rates * moves, WHOLE).prod(axis=0)


def _is_fractional(values: np.ndarray) -> np.ndarray:
    return (values > WHOLE) & (values < 1 - WHOLE)


def _with(
    lower: np.ndarray, upper: np.ndarray, cable: int, value: int
) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = lower.copy(), upper.copy()
    lower[cable] = upper[cable] = value
    return lower, upper
