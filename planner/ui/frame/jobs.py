"""The calculations that a page asks for. They run in workers, and a page shows what there is so far."""

import atexit
import functools
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from planner.routing import all_pairs
from planner.study.plan import Plan
from planner.support.worker_pool import CORES, Client, Pool
from planner.trees import solve
from planner.trees.solution import Solution as Design
from planner.trees.solution import best_of

PATIENCE_S = (
    0.5  # A page waits this long for new work, so that a quick answer takes one drawing, not two.
)
KEPT_DESIGNS = 20
_starting = threading.Lock()


class Answer(NamedTuple):
    value: Any
    done: bool


@functools.cache
def _start_pools() -> tuple[Pool, Pool]:
    # Trees get a worker for each long proof and one to spare, so that nobody's slider waits in a queue.
    made = all_pairs.new_pool(), Pool(solve.warm, most=CORES + 16, spare=1)
    for pool in made:
        atexit.register(pool.close)
    made[1].start(1)
    return made


def pools() -> tuple[Pool, Pool]:
    with _starting:
        return _start_pools()


class Work:
    def __init__(self) -> None:
        context = get_script_run_ctx()
        visitor = context.session_id if context else ""
        self.client = Client(
            lambda: not runtime.exists() or runtime.get_instance().is_active_session(visitor)
        )
        self.time_limit_s = solve.TIME_LIMIT_S
        self.stopped: dict[Hashable, Design] = {}
        self.shown: dict[Hashable, Design] = {}
        self.began = self.took_s = 0.0

    def begin(self) -> None:
        self.began = time.monotonic()
        self.client.begin()

    def settle(self) -> None:
        self.client.settle()
        self.took_s = time.monotonic() - self.began

    def route(self, plan: Plan) -> bool:
        """Keep a plan's routing going, and return whether it is done."""
        if plan.route_table:
            plan.route_table.advance(self.client, pools()[0])
        return plan.routed

    def ask(self, key: Hashable, function: Callable[..., Any], *arguments: Any) -> Answer:
        job = self.client.ask(pools()[1], key, function, *arguments, until=self.began + PATIENCE_S)
        done = job.done  # Read before the value, which is final once this is true.
        return Answer(job.value, done)

    def design(self, plan: Plan, method: str) -> Answer:
        """Return a method's design. A search that starts again never takes back what an earlier one found."""
        key = plan.key, method
        if key in self.stopped:
            design, done = self.stopped[key], True
        else:
            design, done = self.ask(
                (*key, self.time_limit_s), solve.solve, plan.problem, method, self.time_limit_s
            )
        if earlier := self.shown.pop(key, None):
            design = best_of(earlier, design)
        if design:
            _keep(self.shown, key, design)
        return Answer(design, done)

    def stop(self, plan: Plan, design: Design) -> None:
        """Settle for this design."""
        _keep(self.stopped, (plan.key, design.method), design)

    def allow(self, time_limit_s: float) -> None:
        self.time_limit_s, self.stopped = time_limit_s, {}


def _keep(designs: dict[Hashable, Design], key: Hashable, design: Design) -> None:
    """Add a design to the most recent ones."""
    if len(designs) > KEPT_DESIGNS:
        del designs[next(iter(designs))]
    designs[key] = design
