"""The routes among a set of landings: from the cache where known, and from workers where not."""

import functools
import hashlib
import importlib
import itertools
import json
import threading
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache

from planner.earth.sphere import geodesic_km
from planner.paths import DATA
from planner.routing.route import NoRoute, Position, Route, RouteSettings
from planner.scenario.new_study import new_study
from planner.support.disk_cache import Store
from planner.support.fingerprint import file_fingerprint, source_fingerprint
from planner.support.job_control import JobControl
from planner.support.worker_pool import CORES, Client, Pool

Ends = tuple[Position, Position]  # the lesser position first

# A routing worker takes about half a gigabyte, so more would crowd a laptop.
WORKERS = min(CORES, 4)
MAX_CACHE_BYTES = 200_000_000
KEPT_REQUESTS = 16
KEY_LETTERS = 32

_store = Store("routes", MAX_CACHE_BYTES)


class Batch(NamedTuple):
    """One job for a worker. A single search from the source reaches all its targets."""

    source: Position
    targets: list[Position]

    @property
    def pairs(self) -> list[Ends]:
        return [ends_of(self.source, target) for target in self.targets]


class LowerBound(NamedTuple):
    """Figures that a pair's route cannot beat."""

    length_km: float
    priced_km: float


def ends_of(start: Position, end: Position) -> Ends:
    return min(start, end), max(start, end)


def new_pool(ahead_of_need: bool) -> Pool:
    """Return routing workers. Those that start ahead of need use the time to prepare a router."""
    return Pool(_warm if ahead_of_need else _load_router, WORKERS)


class RouteTable:
    """The routes among a set of positions, found as they are asked for.

    Visitors with the same positions and settings share one, so it takes a lock to change.
    """

    def __init__(self, settings: RouteSettings, positions: list[Position]) -> None:
        self.settings = settings
        self.positions = positions
        self.pairs = list(dict.fromkeys(itertools.combinations(sorted(positions), 2)))
        self.found: dict[Ends, Route | NoRoute] = {
            ends: _unpack(saved) for ends, saved in self._load("route", self.pairs).items()
        }
        self.bounds = {
            ends: LowerBound(*saved) for ends, saved in self._load("bound", self.missing).items()
        }
        self._lock = threading.Lock()
        # A request keeps its batches until it is met. Planning it afresh as routes come in would
        # change the other batches, and throw away the work under way on them.
        self._batches: LRUCache[Any, list[Batch]] = LRUCache(KEPT_REQUESTS)

    @property
    def total(self) -> int:
        return len(self.pairs)

    @property
    def missing(self) -> list[Ends]:
        return [ends for ends in self.pairs if ends not in self.found]

    @property
    def complete(self) -> bool:
        return len(self.found) == self.total

    @property
    def version(self) -> int:
        """Goes up whenever more is known."""
        return len(self.found) + len(self.bounds)

    def route(self, start: Position, end: Position) -> Route | NoRoute | None:
        """Return a pair's route, or None if it has not been worked out."""
        route = self.found.get(ends_of(start, end))
        if isinstance(route, Route) and end < start:
            return route.reversed()
        return route

    def figures(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return matrices of length, of priced length, and of whether the pair is routed.

        An unrouted pair has lower bounds, and a pair with no route has inf.
        """
        size = len(self.positions)
        length_km = np.full((size, size), np.inf)
        priced_km = np.full((size, size), np.inf)
        routed = np.ones((size, size), bool)
        points = np.array(self.positions).reshape(-1, 2)
        first, second = np.triu_indices(size, 1)
        direct = geodesic_km(points[first], points[second])
        for a, b, direct_km in zip(first.tolist(), second.tolist(), direct.tolist()):
            ends = ends_of(self.positions[a], self.positions[b])
            known: Route | NoRoute | LowerBound | None = self.found.get(ends)
            if known is None:
                routed[a, b] = routed[b, a] = False
                known = self.bounds.get(ends, LowerBound(direct_km, direct_km))
            if not isinstance(known, NoRoute):
                length_km[a, b] = length_km[b, a] = known.length_km
                priced_km[a, b] = priced_km[b, a] = known.priced_km
        return length_km, priced_km, routed

    def typical_excess(self) -> tuple[float, float] | None:
        """Return how many times their bounds the routes so far have been: in length, in price."""
        ratios = [
            (route.length_km / bound.length_km, route.priced_km / bound.priced_km)
            for ends, bound in list(self.bounds.items())
            if isinstance(route := self.found.get(ends), Route) and bound.length_km > 0
        ]
        if not ratios:
            return None
        length, price = np.median(ratios, axis=0)
        return float(length), float(price)

    def advance(
        self, client: Client, pool: Pool | None, wanted: Collection[Ends] | None = None
    ) -> bool:
        """Ask for the wanted routes, or for all, take in those that are done, and say if all are.

        With no pool, one batch is routed here and now.
        """
        request = None if wanted is None else frozenset(wanted)
        with self._lock:
            missing = [ends for ends in self.missing if request is None or ends in request]
            for batch in self._unfinished(request, missing, self.found)[: None if pool else 1]:
                key = self.settings.key, batch.source, *batch.targets
                job = client.ask(pool, key, _route, self.settings, *batch)
                if job.done and not job.dropped:  # A stopped search leaves pairs unreached.
                    self._keep_routes(batch, job.value)
            return all(ends in self.found for ends in missing)

    def advance_bounds(self, client: Client, pool: Pool | None) -> bool:
        """Ask for lower bounds on every unrouted pair, and say whether all are in."""
        with self._lock:
            missing = [ends for ends in self.missing if ends not in self.bounds]
            for batch in self._unfinished("bounds", missing, self.bounds):
                key = "bounds", self.settings.key, batch.source, *batch.targets
                job = client.ask(pool, key, _bound, self.settings, *batch)
                if job.done and not job.dropped:
                    fresh = dict(zip(batch.pairs, job.value))
                    self._save("bound", fresh)
                    self.bounds.update(fresh)
            return all(ends in self.bounds for ends in missing)

    def _unfinished(self, request: Any, missing: list[Ends], done: Collection[Ends]) -> list[Batch]:
        if not missing:
            return []
        if request not in self._batches:
            in_batches = _from_few_sources if request == "bounds" else _by_lesser_end
            self._batches[request] = in_batches(missing)
        return [
            batch
            for batch in self._batches[request]
            if any(ends not in done for ends in batch.pairs)
        ]

    def _keep_routes(self, batch: Batch, routes: list[Route | NoRoute]) -> None:
        # A design may already stand on the route that came first.
        fresh = {ends: route for ends, route in zip(batch.pairs, routes) if ends not in self.found}
        self._save("route", {ends: vars(route) for ends, route in fresh.items()})
        self.found.update(fresh)

    def _load(self, kind: str, pairs: Iterable[Ends]) -> dict[Ends, Any]:
        pair_of = {self._key(kind, ends): ends for ends in pairs}
        return {pair_of[key]: json.loads(value) for key, value in _store.get(pair_of).items()}

    def _save(self, kind: str, values: dict[Ends, Any]) -> None:
        _store.put(
            {self._key(kind, ends): json.dumps(value).encode() for ends, value in values.items()}
        )

    def _key(self, kind: str, ends: Ends) -> str:
        described = f"{kind} {_edition()} {self.settings.key} {ends}"
        return hashlib.sha256(described.encode()).hexdigest()[:KEY_LETTERS]


def _from_few_sources(missing: list[Ends]) -> list[Batch]:
    """Cover the pairs with few sources: a greedy vertex cover."""
    batches = []
    while missing:
        ((source, _),) = Counter(itertools.chain(*missing)).most_common(1)
        targets = [b if a == source else a for a, b in missing if source in (a, b)]
        batches.append(Batch(source, targets))
        missing = [ends for ends in missing if source not in ends]
    return batches


def _by_lesser_end(missing: list[Ends]) -> list[Batch]:
    """Group the pairs by the end that their routes are searched from."""
    groups = itertools.groupby(sorted(missing), key=lambda ends: ends[0])
    return [Batch(source, [target for _, target in pairs]) for source, pairs in groups]


def _route(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[Route | NoRoute]:
    from planner.routing.find import find_routes  # Only a process that routes loads the router.

    return find_routes(settings, source, targets, control)


def _bound(
    settings: RouteSettings, source: Position, targets: list[Position], control: JobControl
) -> list[LowerBound]:
    from planner.routing.lower_bounds import lower_bounds_from

    length_km, priced_km = lower_bounds_from(settings, source, targets)
    return list(map(LowerBound, length_km.tolist(), priced_km.tolist()))


def _warm() -> None:
    from planner.routing.find import warm

    warm(RouteSettings.of(new_study()))


def _load_router() -> None:
    importlib.import_module("planner.routing.find")


@functools.cache
def _edition() -> str:
    """Return a mark of the code and data behind a route, so an update never serves an old one."""
    data = [DATA / "depth.nc", *sorted(DATA.glob("*.npz"))]
    return " ".join([source_fingerprint(__name__), *map(file_fingerprint, data)])


def _unpack(saved: dict[str, Any]) -> Route | NoRoute:
    fields = {key: _as_tuples(value) for key, value in saved.items()}
    if "reason" in fields:
        return NoRoute(**fields)
    return Route(**fields)


def _as_tuples(value: Any) -> Any:
    """Undo JSON's turning of tuples into lists."""
    if isinstance(value, list):
        return tuple(map(_as_tuples, value))
    return value
