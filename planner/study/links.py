"""What stays the same while limits change: a study's routes, and the links along them."""

import hashlib
import threading
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from planner.network.problem import CandidateLinks
from planner.routing.all_pairs import RouteTable
from planner.routing.route import RouteSettings
from planner.scenario.model import Scenario
from planner.study import build_problem

# Tables are kept by size, in entries of a link matrix. A small one counts as a share of the
# whole all the same, for the sake of its routes, so that at most `KEPT_TABLES` are kept.
KEPT_ENTRIES = 3_000_000
KEPT_TABLES = 24


class KnownLinks(NamedTuple):
    """The candidate links at one moment. An unrouted one has lower bounds for its figures."""

    candidates: CandidateLinks
    routed: np.ndarray  # for each pair, whether its figures are the true ones
    key: str  # the same for two of these exactly when their figures are
    version: int  # of the route table that they were read from


class LinkTable:
    """The links among one set of landings at one set of prices. Visitors may share it."""

    def __init__(self, scenario: Scenario, settings: RouteSettings | None, key: Hashable) -> None:
        self.key = hashlib.sha256(repr(key).encode()).hexdigest()
        self.size = len(scenario.landings)
        self.route_table = None
        if settings:
            positions = [landing.position for landing in scenario.landings]
            self.route_table = RouteTable(settings, positions)
        self._scenario = scenario
        self._links: KnownLinks | None = None

    @property
    def links(self) -> KnownLinks:
        version = self.route_table.version if self.route_table else 0
        links = self._links
        if links is None or links.version != version:
            candidates, routed = self._read()
            figures = candidates.length_km.tobytes() + candidates.cost_usd.tobytes()
            key = hashlib.sha256(figures + routed.tobytes()).hexdigest()
            links = self._links = KnownLinks(candidates, routed, key, version)
        return links

    def _read(self) -> tuple[CandidateLinks, np.ndarray]:
        if self.route_table:
            length_km, priced_km, routed = self.route_table.figures()
            return build_problem.links_along_routes(self._scenario, length_km, priced_km), routed
        routed = np.ones((self.size, self.size), bool)
        if self._scenario.routing == "table":
            return build_problem.links_from_table(self._scenario), routed
        return build_problem.links_on_great_circles(self._scenario), routed


_lock = threading.Lock()
_link_tables: LRUCache[Hashable, LinkTable] = LRUCache(
    KEPT_ENTRIES, getsizeof=lambda table: max(table.size**2, KEPT_ENTRIES // KEPT_TABLES)
)


def link_table_of(scenario: Scenario, settings: RouteSettings | None) -> LinkTable:
    """Return the study's table of links. `settings` is None unless they are routed at sea."""
    key = _key(scenario, settings)
    with _lock:
        table = _link_tables.get(key)
    if table is None:
        table = LinkTable(scenario, settings, key)  # Slow, so outside the lock.
        with _lock:
            table = _link_tables.setdefault(key, table)
    return table


def _key(scenario: Scenario, settings: RouteSettings | None) -> Hashable:
    prices = scenario.cost_per_km_usd, scenario.cost_per_end_usd, scenario.allowance_percent
    positions = tuple((landing.lon, landing.lat) for landing in scenario.landings)
    if scenario.routing == "table":
        return prices, positions, tuple(scenario.names), scenario.links
    return prices, positions, settings and settings.key
