"""A designer for the command and for Python callers, who wait for the whole answer."""

from collections.abc import Callable, Hashable
from typing import Any, Self

from planner.network.methods import TIME_LIMIT_S
from planner.routing import all_pairs
from planner.study.designer import Answer, Designer
from planner.study.plan import Plan
from planner.study.sea.apart import lay_apart
from planner.support.worker_pool import Client, Pool

# Fewer pairs than this are routed sooner than workers start. Priced routes take longer each.
PAIRS_FOR_WORKERS = 120
PRICED_PAIRS_FOR_WORKERS = 40

Progress = Callable[[int, int], None]  # told how many pairs are routed, and how many there are


class BlockingDesigner(Designer):
    """Solves in this process. As a context manager, it ends any routing workers that it started."""

    def __init__(
        self, time_limit_s: float = TIME_LIMIT_S, progress: Progress | None = None
    ) -> None:
        super().__init__(Client(), time_limit_s)
        self._progress = progress
        self._pool: Pool | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._end_workers()

    def _end_workers(self) -> None:
        if self._pool:
            self._pool.close()
            self._pool = None

    def ask(self, key: Hashable, function: Callable[..., Any], *arguments: Any) -> Answer[Any]:
        # Laying apart loads a router into this process, and each idle worker holds another.
        if function is lay_apart and self._pool and self._pool.is_idle:
            self._end_workers()
        return super().ask(key, function, *arguments)

    def routing_pool(self, plan: Plan) -> Pool | None:
        table = plan.route_table
        assert table
        if self._progress:
            self._progress(len(table.found), table.total)
        enough = PRICED_PAIRS_FOR_WORKERS if table.settings.risk else PAIRS_FOR_WORKERS
        if self._pool is None and all_pairs.WORKERS > 1 and table.total > enough:
            self._pool = all_pairs.new_pool(ahead_of_need=False)
            self._pool.start(all_pairs.WORKERS)
        return self._pool
