"""The routes between every two landings: from the cache where they are known, and from workers where not."""

import dataclasses
import functools
import hashlib
import itertools
import json
import threading
from collections import Counter

from planner.paths import DATA, PACKAGE
from planner.routing.route import NoRoute, Position, Route, RouteSettings
from planner.support.disk_cache import Store
from planner.support.job_control import JobControl
from planner.support.worker_pool import CORES, Client, Pool

Ends = tuple[Position, Position]
WORKERS = min(CORES, 4)
_store = Store("routes", 200_000_000)


def _route(
    rules: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    from planner.routing.find import (
        find_routes,
    )  # Only a process that routes pays for loading the router.

    return find_routes(rules, source, targets, control)


def _warm() -> None:
    _route(RouteSettings.standard(), (14.4, 35.8), [(14.5, 36.0)], JobControl())


def new_pool() -> Pool:
    return Pool(_warm, WORKERS)


@functools.cache
def _edition() -> str:
    """Return a mark of the code and data behind a route, so that an update never serves an old one."""
    sources = [
        *sorted(PACKAGE.glob("routing/*.py")),
        *sorted(PACKAGE.glob("earth/*.py")),
        PACKAGE / "scenario/polygons.py",
    ]
    sizes = [(DATA / name).stat().st_size for name in ("depth.nc", "ocean.npz")]
    return hashlib.sha256(
        b"".join(path.read_bytes() for path in sources) + repr(sizes).encode()
    ).hexdigest()


class RouteTable:
    """The routes among a set of positions, filled in batch by batch. Sessions with the same set may share one."""

    def __init__(self, rules: RouteSettings, positions: list[Position]) -> None:
        self.rules, self.lock = rules, threading.Lock()
        keys = {self._key(ends): ends for ends in itertools.combinations(sorted(positions), 2)}
        self.total = len(keys)
        self.found = {keys[key]: _unpack(value) for key, value in _store.get(keys).items()}
        self.batches = _batches([ends for ends in keys.values() if ends not in self.found])

    def route(self, start: Position, end: Position) -> Route | NoRoute | None:
        """Return a pair's route, or None if it is still to come."""
        route = self.found.get((min(start, end), max(start, end)))
        return route.reversed() if isinstance(route, Route) and end < start else route

    def advance(self, client: Client, pool: Pool | None, most: int | None = None) -> None:
        """Ask for the batches that remain, and take in those that are done."""
        with self.lock:
            for source, targets in self.batches[:most]:
                job = client.ask(
                    pool, (self.rules.key, source, *targets), _route, self.rules, source, targets
                )
                if job.done and not job.dropped:  # A stopped front leaves pairs unreached.
                    fresh = {
                        (min(source, target), max(source, target)): (
                            route.reversed()
                            if isinstance(route, Route) and target < source
                            else route
                        )
                        for target, route in zip(targets, job.value)
                    }
                    _store.put({self._key(ends): _pack(route) for ends, route in fresh.items()})
                    self.found.update(fresh)
                    self.batches.remove((source, targets))

    def _key(self, ends: Ends) -> str:
        return hashlib.sha256(f"{_edition()} {self.rules.key} {ends}".encode()).hexdigest()[:32]


def _batches(missing: list[Ends]) -> list[tuple[Position, list[Position]]]:
    """Cover the pairs with few sources, since one front from a source reaches all its targets."""
    batches = []
    while missing:
        source = Counter(itertools.chain(*missing)).most_common(1)[0][0]
        batches.append(
            (
                source,
                [
                    end if start == source else start
                    for start, end in missing
                    if source in (start, end)
                ],
            )
        )
        missing = [ends for ends in missing if source not in ends]
    if (
        len(batches) == 1 and len(batches[0][1]) > 2 * WORKERS
    ):  # One new landing: share its targets out.
        source, targets = batches[0]
        share = -(-len(targets) // WORKERS)
        return [(source, targets[first : first + share]) for first in range(0, len(targets), share)]
    return batches


def _pack(route: Route | NoRoute) -> bytes:
    return json.dumps(vars(route)).encode()


def _unpack(packed: bytes) -> Route | NoRoute:
    saved = json.loads(packed)
    if "reason" in saved:
        return dataclasses.replace(NoRoute(**saved), open_zones=tuple(saved["open_zones"]))
    return Route(
        **{**saved, "bends": tuple(map(tuple, saved["bends"])), "kinds": tuple(saved["kinds"])}
    )
