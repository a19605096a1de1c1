"""A tree whose units stand on sites, as compiled code holds it, and what it costs.

Landing 0 is the root, and a link is known by its lower node: the one further from the root.
Landing `i` stands on site `i`. Units take the slots after the landings'.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import inner

ROOT = 0
NO_PARENT = -1  # of the root, and of a slot that holds no unit

# A limit broken by a hair must still be worth mending, so each broken pair counts this share of a
# typical link on top of its excess.
BROKEN_PAIR_SHARE = 0.02


class SiteTree(NamedTuple):
    parent: np.ndarray  # by node
    site: np.ndarray  # by node


class LinkEstimates(NamedTuple):
    """What any link would measure and cost: exactly between landings, by estimate elsewhere."""

    landing_km: np.ndarray  # [landing, landing]
    landing_usd: np.ndarray  # [landing, landing]; vast but finite where the link is forbidden
    required: np.ndarray  # [landing, landing]
    site_km: np.ndarray  # [site, site], of route
    site_priced_km: np.ndarray  # [site, site], of plain route that would cost as much
    cable_per_km: float  # cable laid for a kilometre of route
    usd_per_km: float  # of plain route
    end_usd: float  # for a cable end that comes ashore
    unit_usd: float


class PairCaps(NamedTuple):
    """The limited pairs, sorted by `first`. Each array has one entry for a pair."""

    first: np.ndarray
    second: np.ndarray
    max_km: np.ndarray  # from the limits on length and stretch
    max_hops: np.ndarray
    delay_km: np.ndarray  # the limit on delay, as a length of fibre
    margin_km: np.ndarray  # added to a path through a unit, whose length is only an estimate
    hop_km: float  # the delay of passing a landing, as a length of fibre
    tolerance_km: float
    typical_link_km: float  # what one hop too many counts as


class Scratch(NamedTuple):
    """Working arrays, one entry for a node. They hold nothing from one step to the next."""

    order: np.ndarray  # the nodes, each before its parent
    tally: np.ndarray
    link_km: np.ndarray  # of the link to the parent
    path_km: np.ndarray  # from the landing being measured
    hops: np.ndarray  # landings reached on that path
    units: np.ndarray  # units reached on that path
    listed: np.ndarray  # a node's neighbours, or the links of a cycle
    landings_below: np.ndarray  # as a hash


def new_scratch(slots: int) -> Scratch:
    return Scratch(
        order=np.zeros(slots, np.int64),
        tally=np.zeros(slots, np.int64),
        link_km=np.zeros(slots),
        path_km=np.zeros(slots),
        hops=np.zeros(slots, np.int64),
        units=np.zeros(slots, np.int64),
        listed=np.zeros(slots, np.int64),
        landings_below=np.zeros(slots, np.uint64),
    )


def copy_of(tree: SiteTree) -> SiteTree:
    return SiteTree(tree.parent.copy(), tree.site.copy())


@inner
def copy_tree(source: SiteTree, target: SiteTree) -> None:
    for node in range(len(source.parent)):
        target.parent[node] = source.parent[node]
        target.site[node] = source.site[node]


@inner
def link_usd(links: LinkEstimates, tree: SiteTree, link: int) -> float:
    landing_count = len(links.landing_km)
    parent = tree.parent[link]
    if max(link, parent) < landing_count:
        return links.landing_usd[link, parent]
    cable_usd = links.usd_per_km * links.site_priced_km[tree.site[link], tree.site[parent]]
    if min(link, parent) < landing_count:
        return cable_usd + links.end_usd
    return cable_usd


@inner
def tree_usd(links: LinkEstimates, tree: SiteTree) -> float:
    """Return the cost of a tree's links and units."""
    total = 0.0
    for node in range(len(tree.parent)):
        if tree.parent[node] != NO_PARENT:
            total += link_usd(links, tree, node)
            if node >= len(links.landing_km):
                total += links.unit_usd
    return total


@inner
def order_upward(tree: SiteTree, scratch: Scratch) -> int:
    """List all nodes but the root in `scratch.order`, each before its parent, and count them.

    This is Kahn's topological sort: a node is listed once its last child has been.
    """
    children_left = scratch.tally
    for node in range(len(tree.parent)):
        children_left[node] = 0
    for parent in tree.parent:
        if parent != NO_PARENT:
            children_left[parent] += 1
    count = 0
    for start in range(len(tree.parent)):
        node = start
        while children_left[node] == 0 and tree.parent[node] != NO_PARENT:
            scratch.order[count] = node
            count += 1
            children_left[node] = -1
            node = tree.parent[node]
            children_left[node] -= 1
    return count


@inner
def excess_km(
    links: LinkEstimates, caps: PairCaps, tree: SiteTree, scratch: Scratch, give_up_km: float
) -> float:
    """Return by how much the limited pairs are over, in all; inf once that passes `give_up_km`."""
    if len(caps.first) == 0:
        return 0.0
    count = order_upward(tree, scratch)
    for entry in range(count):
        node = scratch.order[entry]
        scratch.link_km[node] = _link_km(links, tree, node)

    total = 0.0
    measured_from = -1
    for pair in range(len(caps.first)):
        if caps.first[pair] != measured_from:
            measured_from = caps.first[pair]
            _measure_paths(tree, scratch, count, len(links.landing_km), measured_from)
        total += _pair_excess_km(caps, scratch, pair)
        if total > give_up_km:
            return math.inf
    return total


@inner
def _link_km(links: LinkEstimates, tree: SiteTree, node: int) -> float:
    parent = tree.parent[node]
    if max(node, parent) < len(links.landing_km):
        return links.landing_km[node, parent]
    return links.cable_per_km * links.site_km[tree.site[node], tree.site[parent]]


@inner
def _measure_paths(
    tree: SiteTree, scratch: Scratch, count: int, landing_count: int, source: int
) -> None:
    """Measure the path from `source` to every node: first up to the root, then down from it."""
    unmeasured = -1
    for node in range(len(tree.parent)):
        scratch.hops[node] = unmeasured
    scratch.path_km[source] = 0.0
    scratch.hops[source] = 0
    scratch.units[source] = 0
    node = source
    while node != ROOT:
        _extend_path(scratch, node, tree.parent[node], scratch.link_km[node], landing_count)
        node = tree.parent[node]
    for entry in range(count - 1, -1, -1):
        node = scratch.order[entry]
        if scratch.hops[node] == unmeasured:
            _extend_path(scratch, tree.parent[node], node, scratch.link_km[node], landing_count)


@inner
def _extend_path(scratch: Scratch, last: int, node: int, km: float, landing_count: int) -> None:
    scratch.path_km[node] = scratch.path_km[last] + km
    scratch.hops[node] = scratch.hops[last] + int(node < landing_count)
    scratch.units[node] = scratch.units[last] + int(node >= landing_count)


@inner
def _pair_excess_km(caps: PairCaps, scratch: Scratch, pair: int) -> float:
    end = caps.second[pair]
    hops = scratch.hops[end]
    path_km = scratch.path_km[end]
    if scratch.units[end] > 0:
        path_km += caps.margin_km[pair]
    allowed_km = min(caps.max_km[pair], caps.delay_km[pair] - caps.hop_km * (hops - 1))

    excess = 0.0
    if path_km > allowed_km + caps.tolerance_km:
        excess += path_km - allowed_km + BROKEN_PAIR_SHARE * caps.typical_link_km
    if hops > caps.max_hops[pair]:
        excess += (hops - caps.max_hops[pair]) * caps.typical_link_km
    return excess
