"""Simulated annealing over trees with units on sites, keeping a shortlist of the best shapes."""

import math
from typing import NamedTuple

import numpy as np

from planner.study.branching.moves import Neighbourhood, exchange_cable, random_below, shift_unit
from planner.study.branching.site_tree import (
    LinkEstimates,
    PairCaps,
    Scratch,
    SiteTree,
    copy_tree,
    excess_km,
    order_upward,
    tree_usd,
)
from planner.support.jit import compiled, inner

SHIFT_SHARE = 0.4  # of the moves. The rest exchange a cable.

# The constants of the SplitMix64 hash.
GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
FIRST_MIXER = np.uint64(0xBF58476D1CE4E5B9)
SECOND_MIXER = np.uint64(0x94D049BB133111EB)


class Shortlist(NamedTuple):
    """The cheapest trees seen that meet the limits, no two of one shape. One row for each."""

    cost_usd: np.ndarray  # A row that is empty holds the most that a tree may cost.
    shape: np.ndarray  # a hash of how the tree is joined, whatever its sites; 0 if empty
    parent: np.ndarray
    site: np.ndarray


class Stage(NamedTuple):
    """A stretch of annealing at one temperature."""

    focus: np.ndarray  # Moves start near these landings.
    temperature_usd: float
    penalty_usd_per_km: float  # of excess over the limits
    steps: int
    seed: int


@compiled
def anneal(
    links: LinkEstimates,
    caps: PairCaps,
    near: Neighbourhood,
    stage: Stage,
    tree: SiteTree,
    draft: SiteTree,
    scratch: Scratch,
    shortlist: Shortlist,
) -> tuple[float, float]:
    """Take Metropolis steps from `tree`, in place. Return its cost, and its excess over the limits.

    Invariant: `score` is the cost of `tree` plus the penalty on its excess.
    """
    np.random.seed(stage.seed)
    tree_excess_km = excess_km(links, caps, tree, scratch, math.inf)
    score = tree_usd(links, tree) + stage.penalty_usd_per_km * tree_excess_km
    if tree_excess_km == 0:
        _offer(shortlist, tree, score, scratch, len(links.required))

    for _ in range(stage.steps):
        copy_tree(tree, draft)
        landing = stage.focus[random_below(len(stage.focus))]
        if np.random.random() < SHIFT_SHARE:
            moved = shift_unit(links, near, draft, scratch, landing)
        else:
            moved = exchange_cable(links, near, draft, scratch, landing)
        if not moved:
            continue

        # Drawing the threshold first lets most drafts fail before their paths are measured.
        threshold = score - stage.temperature_usd * math.log(1 - np.random.random())
        cost_usd = tree_usd(links, draft)
        if cost_usd > threshold:
            continue
        affordable_km = (threshold - cost_usd) / stage.penalty_usd_per_km
        draft_excess_km = excess_km(links, caps, draft, scratch, affordable_km)
        if draft_excess_km > affordable_km:
            continue

        copy_tree(draft, tree)
        tree_excess_km = draft_excess_km
        score = cost_usd + stage.penalty_usd_per_km * tree_excess_km
        if tree_excess_km == 0:
            _offer(shortlist, tree, cost_usd, scratch, len(links.required))
    return tree_usd(links, tree), tree_excess_km


@inner
def _offer(
    shortlist: Shortlist, tree: SiteTree, cost_usd: float, scratch: Scratch, landing_count: int
) -> None:
    """Put a tree in place of a dearer one of its shape or, with none such, of the dearest."""
    row = 0
    for other in range(len(shortlist.cost_usd)):
        if shortlist.cost_usd[other] > shortlist.cost_usd[row]:
            row = other
    if cost_usd >= shortlist.cost_usd[row]:
        return
    shape = _shape_of(tree, scratch, landing_count)
    for other in range(len(shortlist.shape)):
        if shortlist.shape[other] == shape:
            row = other
    if cost_usd >= shortlist.cost_usd[row]:
        return
    shortlist.cost_usd[row] = cost_usd
    shortlist.shape[row] = shape
    for node in range(len(tree.parent)):
        shortlist.parent[row, node] = tree.parent[node]
        shortlist.site[row, node] = tree.site[node]


@inner
def _shape_of(tree: SiteTree, scratch: Scratch, landing_count: int) -> np.uint64:
    """Hash the sets of landings that the links cut off. They fix a tree, whatever its slots."""
    below = scratch.landings_below
    for node in range(len(below)):
        below[node] = 0
    for landing in range(landing_count):
        below[landing] = _mixed(np.uint64(landing))
    shape = np.uint64(0)
    for entry in range(order_upward(tree, scratch)):
        node = scratch.order[entry]
        below[tree.parent[node]] ^= below[node]
        shape += _mixed(below[node])
    return shape


@inner
def _mixed(value: np.uint64) -> np.uint64:
    value += GOLDEN_GAMMA
    value = (value ^ (value >> np.uint64(30))) * FIRST_MIXER
    value = (value ^ (value >> np.uint64(27))) * SECOND_MIXER
    return value ^ (value >> np.uint64(31))
