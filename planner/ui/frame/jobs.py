"""The calculations that a page asks for. They run in workers, and a page shows what there is."""

import atexit
import functools
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from planner.network import solve
from planner.routing import all_pairs
from planner.study.briefing import Briefing, prepare_briefing
from planner.study.designer import Answer, Designer
from planner.study.plan import Plan
from planner.study.results import Results
from planner.support.worker_pool import CORES, Client, Pool
from planner.ui.widgets import streamlit_internals

# A page waits this long for new work, so that a quick answer takes one drawing, not two.
PATIENCE_S = 0.5
# Long proofs each get a worker, up to this many, so that nobody's slider waits in a queue.
MAX_SOLVERS = CORES + 16

_starting = threading.Lock()


class Pools(NamedTuple):
    routers: Pool
    solvers: Pool


def pools() -> Pools:
    """Return the server's workers, which all visitors share."""
    with _starting:
        return _start_pools()


@functools.cache
def _start_pools() -> Pools:
    routers = all_pairs.new_pool(ahead_of_need=True)
    started = Pools(routers, Pool(solve.warm, most=MAX_SOLVERS, spare=1))
    for pool in started:
        atexit.register(pool.close)
    started.solvers.start(1)
    return started


class PageDesigner(Designer):
    """One visitor's designer. Each rerun, from `begin` to `settle`, asks for all that it wants."""

    def __init__(self) -> None:
        super().__init__(Client(streamlit_internals.presence()))
        self.began = 0.0
        self.took_s = 0.0  # by the last rerun

    def begin(self) -> None:
        self.began = time.monotonic()
        self.client.begin()

    def settle(self) -> None:
        self.client.settle()
        self.took_s = time.monotonic() - self.began

    def routing_pool(self, plan: Plan) -> Pool:
        return pools().routers

    def ask(self, key: Hashable, function: Callable[..., Any], *arguments: Any) -> Answer[Any]:
        until = self.began + PATIENCE_S
        job = self.client.ask(pools().solvers, key, function, *arguments, until=until)
        done = job.done  # Read before the value, which is final once this is true.
        return Answer(job.value, done)

    def briefing(self, results: Results, full: bool) -> Briefing:
        """Return what an export needs. If that is the `full` briefing, wait for its what-ifs."""
        if not full:
            return Briefing(results)
        # Its waiting would upset this rerun's round of asking, so it has a client of its own.
        designer = PageDesigner()
        designer.time_limit_s = self.time_limit_s
        designer.records = self.records  # A search that was stopped stays stopped.
        try:
            return prepare_briefing(designer, results)
        finally:
            designer.client.begin()
            designer.client.settle()
