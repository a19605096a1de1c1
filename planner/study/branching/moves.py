"""Random changes to a tree of landings and units.

Invariant: after any move the tree spans the landings, keeps its required links, and has exactly
three cables at each unit.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.study.branching.site_tree import (
    NO_PARENT,
    ROOT,
    LinkEstimates,
    Scratch,
    SiteTree,
    link_usd,
)
from planner.support.jit import as_int, inner

NO_NODE = -1

# The odds below only steer the search. None is critical, so long as each kind of move is tried.
END_AT_A_UNIT = 0.5  # A new cable ends at a new unit, rather than at a landing.
WALK_ON = 0.4  # A random walk over the tree takes one more step.
CUT_BESIDE_NEW_CABLE = 0.5  # The link that gives way is next to the new one, rather than long.
EASE_NEIGHBOURS = 0.5  # The units next to a change are sited afresh too.
SMALL_SHIFT = 0.7  # A unit steps to a nearby site, rather than to the best one.
PULLED = 0.5  # Under limits, a unit is sited as if some of its cables were dearer.

# A limit weighs on its path as a Lagrange multiplier would. At this weight a trunk is straight to
# within two degrees, so heavier ones give nothing new.
HEAVIEST_PULL = 30.0
LIGHTEST_PULL = 0.05


class Neighbourhood(NamedTuple):
    """Where moves look."""

    landings: np.ndarray  # [landing, rank]: the other landings, nearest first
    sites: np.ndarray  # [site, rank]: sites that can hold a unit; the nearest, then a few far ones
    limited: bool  # whether any limit could pull a unit off its cheapest site


@inner
def random_below(count: int) -> int:
    return int(np.random.random() * count)


@inner
def _random_low_rank(count: int) -> int:
    """Return a number below `count`, log-uniformly: near things often, and far ones at times."""
    return min(int((count + 1.0) ** np.random.random()) - 1, count - 1)


@inner
def _list_neighbours(tree: SiteTree, node: int, listed: np.ndarray) -> int:
    count = 0
    for other in range(len(tree.parent)):
        if tree.parent[other] == node:
            listed[count] = other
            count += 1
    if node != ROOT:
        listed[count] = tree.parent[node]
        count += 1
    return count


@inner
def _random_neighbour(tree: SiteTree, scratch: Scratch, node: int) -> int:
    return scratch.listed[random_below(_list_neighbours(tree, node, scratch.listed))]


@inner
def _random_link_near(tree: SiteTree, scratch: Scratch, node: int) -> int:
    """Return the last link of a short random walk from a node."""
    other = _random_neighbour(tree, scratch, node)
    while np.random.random() < WALK_ON:
        node = other
        other = _random_neighbour(tree, scratch, node)
    return node if tree.parent[node] == other else other


@inner
def _is_required(links: LinkEstimates, tree: SiteTree, link: int) -> bool:
    parent = tree.parent[link]
    return max(link, parent) < len(links.required) and links.required[link, parent]


@inner
def _random_pull() -> float:
    return 1 + LIGHTEST_PULL * (HEAVIEST_PULL / LIGHTEST_PULL) ** np.random.random()


@inner
def _random_weights(near: Neighbourhood) -> tuple[float, float, float]:
    """Return weights for a unit's three cables. A limited path weighs on two of them."""
    if not near.limited or np.random.random() > PULLED:
        return 1.0, 1.0, 1.0
    pull = _random_pull()
    branch = random_below(3)
    if branch == 0:
        return 1.0, pull, pull
    if branch == 1:
        return pull, 1.0, pull
    return pull, pull, 1.0


@inner
def _resite(
    links: LinkEstimates, near: Neighbourhood, tree: SiteTree, scratch: Scratch, unit: int
) -> None:
    """Move a unit downhill, site by site, to the weighted Fermat point of its neighbours."""
    if unit < len(links.required) or tree.parent[unit] == NO_PARENT:
        return
    _list_neighbours(tree, unit, scratch.listed)
    first = tree.site[scratch.listed[0]]
    second = tree.site[scratch.listed[1]]
    third = tree.site[scratch.listed[2]]
    first_weight, second_weight, third_weight = _random_weights(near)

    least = math.inf
    here = NO_NODE
    while here != tree.site[unit]:
        here = tree.site[unit]
        for rank in range(near.sites.shape[1]):
            site = near.sites[here, rank]
            weighted_km = (
                first_weight * links.site_priced_km[first, site]
                + second_weight * links.site_priced_km[second, site]
                + third_weight * links.site_priced_km[third, site]
            )
            if weighted_km < least:
                least = weighted_km
                tree.site[unit] = site


@inner
def _resite_around(
    links: LinkEstimates, near: Neighbourhood, tree: SiteTree, scratch: Scratch, node: int
) -> None:
    """Site afresh the units next to a node, and then the node itself if it is a unit."""
    if node != ROOT and tree.parent[node] == NO_PARENT:
        return
    for other in range(len(links.required), len(tree.parent)):
        if tree.parent[other] == node or tree.parent[node] == other:
            _resite(links, near, tree, scratch, other)
    _resite(links, near, tree, scratch, node)


@inner
def shift_unit(
    links: LinkEstimates, near: Neighbourhood, tree: SiteTree, scratch: Scratch, landing: int
) -> bool:
    """Move a unit near a landing to another site. Return False if none was found."""
    link = _random_link_near(tree, scratch, landing)
    unit = max(link, tree.parent[link])
    if unit < len(links.required):
        return False
    if np.random.random() < SMALL_SHIFT:
        tree.site[unit] = near.sites[tree.site[unit], random_below(near.sites.shape[1])]
    else:
        _resite(links, near, tree, scratch, unit)
    return True


@inner
def _cable_end(
    links: LinkEstimates, near: Neighbourhood, tree: SiteTree, scratch: Scratch, landing: int
) -> int:
    """Return the landing, or a new unit spliced into a link near it."""
    if np.random.random() > END_AT_A_UNIT:
        return landing
    link = _random_link_near(tree, scratch, landing)
    if _is_required(links, tree, link):
        return landing
    unit = len(links.required)
    while tree.parent[unit] != NO_PARENT:
        unit += 1
    tree.parent[unit] = tree.parent[link]
    tree.parent[link] = unit
    tree.site[unit] = near.sites[tree.site[link], 0]
    return unit


@inner
def _list_path(tree: SiteTree, scratch: Scratch, start: int, end: int) -> tuple[int, int]:
    """List the links from `start` to `end`. Return how many lead up from `start`, and the total."""
    above_start = scratch.tally
    for node in range(len(tree.parent)):
        above_start[node] = 0
    node = start
    while node != NO_PARENT:
        above_start[node] = 1
        node = tree.parent[node]
    top = end
    falling = 0
    while not above_start[top]:
        top = tree.parent[top]
        falling += 1

    rising = 0
    node = start
    while node != top:
        scratch.listed[rising] = node
        rising += 1
        node = tree.parent[node]
    node = end
    for place in range(rising + falling - 1, rising - 1, -1):
        scratch.listed[place] = node
        node = tree.parent[node]
    return rising, rising + falling


@inner
def _place_to_cut(links: LinkEstimates, tree: SiteTree, scratch: Scratch, count: int) -> int:
    """Choose one of the listed links: the first, the last, or the dearest of a few at random."""
    if np.random.random() < CUT_BESIDE_NEW_CABLE:
        return random_below(as_int(2)) * (count - 1)
    chosen = 0
    dearest_usd = -1.0
    for _ in range(1 + _random_low_rank(count)):
        place = random_below(count)
        cost_usd = link_usd(links, tree, scratch.listed[place])
        if cost_usd > dearest_usd:
            dearest_usd = cost_usd
            chosen = place
    return chosen


@inner
def _hang(tree: SiteTree, node: int, new_parent: int, cut: int) -> None:
    """Drop the link `cut` above `node`, and hang what was below it from `new_parent`."""
    while new_parent != cut:
        old_parent = tree.parent[node]
        tree.parent[node] = new_parent
        new_parent = node
        node = old_parent


@inner
def _dissolve(tree: SiteTree, node: int, landing_count: int) -> int:
    """Splice out a unit that has lost a cable. Return a node of the link that replaces it."""
    if node < landing_count:
        return node
    child = 0
    while tree.parent[child] != node:
        child += 1
    tree.parent[child] = tree.parent[node]
    tree.parent[node] = NO_PARENT
    return child


@inner
def exchange_cable(
    links: LinkEstimates, near: Neighbourhood, tree: SiteTree, scratch: Scratch, landing: int
) -> bool:
    """Lay a cable from near a landing, and take up another on the cycle that it closes.

    Each end of the new cable is a landing, or a new unit on a link. A unit left with two cables is
    spliced out. So this one move adds units, removes them, and swaps plain links.
    Return False if it failed, in which case the tree is spoilt.
    """
    other = near.landings[landing, _random_low_rank(near.landings.shape[1])]
    start = _cable_end(links, near, tree, scratch, landing)
    end = _cable_end(links, near, tree, scratch, other)
    rising, count = _list_path(tree, scratch, start, end)
    place = _place_to_cut(links, tree, scratch, count)
    cut = scratch.listed[place]
    if count == 1 or _is_required(links, tree, cut):
        return False

    above_cut = tree.parent[cut]
    if place < rising:
        _hang(tree, start, end, cut)
    else:
        _hang(tree, end, start, cut)
    loose_below = _dissolve(tree, cut, len(links.required))
    loose_above = _dissolve(tree, above_cut, len(links.required))

    _resite(links, near, tree, scratch, start)
    _resite(links, near, tree, scratch, end)
    if np.random.random() < EASE_NEIGHBOURS:
        for node in (start, end, loose_below, loose_above):
            _resite_around(links, near, tree, scratch, node)
    return True
