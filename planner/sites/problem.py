"""A problem in which some places may be served by any one of several sites."""

import functools
import itertools
from dataclasses import dataclass, replace

import numpy as np

from planner.limit_kinds import STRETCH
from planner.network.graphs import shortest_paths
from planner.network.problem import CandidateLinks, Edges, ExistingLink, PathLimit, Problem

Choice = tuple[int, ...]  # a site for each place
Options = tuple[tuple[int, ...], ...]  # the sites that are still open to each place

# A ban on a site that is not built bans nothing. It stands as this, so rules keep their numbers.
NO_LINK = (0, 0)


@dataclass(frozen=True, eq=False)
class SiteProblem:
    """Sites are numbered place by place, so every choice lists its sites in order."""

    every_site: Problem  # Its limits name any one site of a place, and mean the place.
    sites: Options  # all of each place's
    options: (
        Options  # those that may be built. A required link's sites are the only ones of theirs.
    )

    @functools.cached_property
    def place_of(self) -> list[int]:
        return [place for place, sites in enumerate(self.sites) for _ in sites]

    @functools.cached_property
    def site_usd(self) -> np.ndarray:
        return np.array(self.every_site.landings_usd or [0.0] * len(self.place_of))

    @functools.cached_property
    def cheapest_links(self) -> CandidateLinks:
        """For each two sites, the least length and the least cost of an allowed new cable."""
        cost_usd = self.every_site.cost_usd.copy()
        length_km = np.where(np.isfinite(cost_usd), self.every_site.candidates.length_km, np.inf)
        for a, b, bypass_km, bypass_usd, *_ in self.every_site.bypasses:
            if np.isfinite(cost_usd[a, b]):
                length_km[a, b] = length_km[b, a] = min(length_km[a, b], bypass_km)
                cost_usd[a, b] = cost_usd[b, a] = min(cost_usd[a, b], bypass_usd)
        return CandidateLinks(length_km, cost_usd)

    @functools.cached_property
    def joining_usd(self) -> np.ndarray:
        """The least that it can cost to join each two sites directly, by any means."""
        cost_usd = self.cheapest_links.cost_usd.copy()
        for a, b, _, existing_usd, *_ in self.every_site.existing:
            cost_usd[a, b] = cost_usd[b, a] = min(cost_usd[a, b], existing_usd)
        for a, b in itertools.permutations(self.every_site.gateways, 2):
            cost_usd[a, b] = 0
        return cost_usd

    @functools.cached_property
    def _limits(self) -> tuple[PathLimit, ...]:
        def place(site: int | None) -> int | None:
            return None if site is None else self.place_of[site]

        limits = self.every_site.limits
        return tuple(limit._replace(a=place(limit.a), b=place(limit.b)) for limit in limits)

    def _between_places(self, edges: Edges) -> Edges:
        return tuple((self.place_of[a], self.place_of[b]) for a, b in edges)

    def choosing(self, choice: Choice) -> Problem:
        """Return the plain problem that a choice leaves."""
        forbid = tuple(edge if {*edge} <= {*choice} else NO_LINK for edge in self.every_site.forbid)
        plain = self.every_site.among(choice)
        return replace(plain, limits=self._limits, forbid=self._between_places(forbid))

    def relaxed(self, options: Options, protects: bool = False) -> Problem:
        """Return a problem that is no harder than any which a choice among the options leaves.

        Each place is one landing, with the best of its sites' links, costs and backhaul. Hazards
        are left out. Stretch counts from a path no shorter than any choice's shortest.
        `protects` says that its solver heeds limits after a cut.
        """
        if all(len(sites) == 1 for sites in options):
            return self.choosing(tuple(site for (site,) in options))
        whole = self.every_site
        links = self.cheapest_links
        backhaul_km = whole.backhaul_km or (0.0,) * whole.size
        least_km = [min(backhaul_km[site] for site in sites) for sites in options]
        base_km = None
        if any(STRETCH.key in limit.bounds for limit in whole.limits):
            most_km = [max(backhaul_km[site] for site in sites) for sites in options]
            spare_km = np.subtract(most_km, least_km)
            base_km = shortest_paths(merged(links.length_km, options, np.maximum))
            base_km += spare_km[:, None] + spare_km
        cost_usd, site_usd = self._with_sites_in_links(options, protects)
        open_sites = {site for sites in options for site in sites}
        gateways = {self.place_of[site] for site in whole.gateways if site in open_sites}
        return Problem(
            CandidateLinks(merged(links.length_km, options), merged(cost_usd, options)),
            self._limits,
            self._between_places(whole.require),
            hop_delay_ms=whole.hop_delay_ms,
            base_km=base_km,
            loops=whole.loops,
            existing=tuple(
                ExistingLink(self.place_of[a], self.place_of[b], length_km, cost_usd, is_lease=True)
                for a, b, length_km, cost_usd, *_ in whole.existing
                if {a, b} <= open_sites and self.place_of[a] != self.place_of[b]
            ),
            gateways=tuple(sorted(gateways)),
            twins=whole.twins,
            landings_usd=tuple(site_usd[list(sites)].min() for sites in options),
            backhaul_km=tuple(least_km) if whole.backhaul_km else (),
        )

    def _with_sites_in_links(
        self, options: Options, protects: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the costs of links and of sites, with what can be moved from sites to links.

        If everyone is protected and all is new, each site has two links or more. So half of what
        it saves on its place's dearest site may come off each of them, and no design gets dearer.
        A place then cannot have both one site's links and another's low cost.
        """
        whole = self.every_site
        cost_usd, site_usd = self.cheapest_links.cost_usd, self.site_usd
        is_protected = any(limit.after_cut and limit.a is None for limit in whole.limits)
        if not (is_protected and protects) or whole.existing or whole.gateways:
            return cost_usd, site_usd
        dearest_usd = np.array([site_usd[list(sites)].max() for sites in options])[self.place_of]
        rebate_usd = np.maximum(dearest_usd - site_usd, 0) / 2
        rebated_usd = cost_usd - rebate_usd[:, None] - rebate_usd
        if merged(rebated_usd, options).min() < 0:  # No engine takes a cost below nothing.
            return cost_usd, site_usd
        return rebated_usd, dearest_usd

    def holding(self, site: int) -> "SiteProblem":
        """Return the problem with one site as its place's only option."""
        return replace(self, options=narrowed(self.options, self.place_of[site], (site,)))


def narrowed(options: Options, place: int, sites: tuple[int, ...]) -> Options:
    return (*options[:place], sites, *options[place + 1 :])


def by_place(matrix: np.ndarray, options: Options, best: np.ufunc = np.minimum) -> np.ndarray:
    """Return, for each row of a matrix of sites, its best entry among each place's options."""
    starts = np.cumsum([0, *map(len, options[:-1])])
    return best.reduceat(matrix[:, [site for sites in options for site in sites]], starts, axis=1)


def merged(matrix: np.ndarray, options: Options, best: np.ufunc = np.minimum) -> np.ndarray:
    """Return a symmetric matrix of sites as one of places, with inf on its diagonal."""
    result = np.ascontiguousarray(by_place(by_place(matrix, options, best).T, options, best))
    np.fill_diagonal(result, np.inf)
    return result
