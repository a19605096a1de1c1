"""Each pruning rule alone: at a random node of the search, it must lose no tree of the listing.

The kernels run as plain Python here, since Python cannot call compiled inner functions. Each test
also counts how often its rule had an effect, so that a rule that does nothing cannot pass.
"""

import functools
import math

import numpy as np
import pytest

from planner.trees.centres import diameters_of, narrowest_tree, possible_centres
from planner.trees.exact import (
    branch_and_bound,
    constrained_path,
    dual_ascent,
    forest,
    layered_graph,
    side_closure,
)
from planner.trees.exact import state as shared
from planner.trees.exact.search import layered_search, plain_search, rooted_search
from planner.trees.exact.state import BUILT, DROPPED, FREE, NONE
from planner.trees.heuristics.levels import layers_of
from planner.trees.problem_arrays import DELAY, HOPS, KM
from planner.trees.spanning import edges_of
from planner.trees.to_arrays import arrays_of
from tests.trees import problems

SEEDS = range(50)
ROUNDING = 1e-11
KERNEL_MODULES = (
    branch_and_bound,
    constrained_path,
    dual_ascent,
    forest,
    layered_graph,
    shared,
    side_closure,
)

binding_problem = functools.cache(problems.binding_problem)


@pytest.fixture(autouse=True)
def plain_python(monkeypatch):
    for module in KERNEL_MODULES:
        for name, value in list(vars(module).items()):
            if hasattr(value, "py_func"):
                monkeypatch.setattr(module, name, value.py_func)


class Node:
    """A search with some links decided, and the listed trees that this allows.

    `has[tree, link]` and `has_arc[tree, arc]` are by the search's own numbers.
    """

    def __init__(self, seed, make_search, shape=None, key=None):
        problem, self.listing = binding_problem(seed, 6, shape, key)
        search = make_search(arrays_of(problem))
        self.state = state = search.state
        self.size = problem.size
        self.ends = state.links.tail.reshape(-1, 2).tolist()
        columns = [self.listing.column(*ends) for ends in self.ends]
        has = self.listing.built[:, columns]

        # The decisions follow one tree that meets the limits, so that some tree is left.
        random = np.random.default_rng(seed)
        allowed = self.listing.meeting()
        followed = has[random.choice(np.flatnonzero(allowed))]
        state.decisions.status[:] = search.start
        for link in random.choice(len(columns), random.integers(4), replace=False):
            state.decisions.status[link] = BUILT if followed[link] else DROPPED
            allowed &= has[:, link] == followed[link]
        self.trees = np.flatnonzero(allowed)
        self.has = has[allowed]
        self.cost = self.listing.cost[allowed]
        assert forest.take_built(state.links, state.decisions, state.forest)

    def figure(self, key, a, b):
        if a == b:
            return np.zeros(len(self.trees))
        return self.listing.figures[key][self.trees, self.listing.column(a, b)]

    def hops(self, a, b):
        return self.figure("max_hops", a, b)

    def has_arc(self):
        """Return, by tree and arc, whether the tree has it pointing away from the root."""
        tail = self.state.links.tail
        depth = np.array([self.hops(self.state.graph.root, node) for node in tail]).T
        arcs = np.arange(len(tail))
        return self.has[:, arcs >> 1] & (depth < depth[:, arcs ^ 1])

    def dropped(self, among=slice(None)):
        """Check that no tree has a link that the rule dropped, and return how many there are."""
        is_dropped = self.state.decisions.status[: len(self.ends)] == DROPPED
        assert not self.has[among][:, is_dropped].any()
        return int(self.state.decisions.trail_length[0])

    def assert_costs_at_least(self, bound, reduced, has):
        """Check the invariant of every bound, for every tree."""
        least = bound + np.where(has, reduced, 0).sum(axis=1)
        assert (least <= self.cost * (1 + ROUNDING)).all()

    def close_sides(self):
        state = self.state
        arguments = state.limits, state.links, state.decisions, state.forest, state.ranges
        assert side_closure.close_sides(*arguments, state.sides)

    def ascend(self):
        """Return the bound of dual ascent."""
        state = self.state
        layered_graph.orient(state.links, state.decisions, state.sides, state.graph)
        layered_graph.lay_out(state.links, state.decisions, state.ranges, state.graph)
        built_cost = forest.cost_taken(state.links, state.forest)
        return built_cost + dual_ascent.ascend(state.graph, state.ascent, math.inf)

    def drop_dear_entries(self, room):
        state = self.state
        reduced = state.moves.reduced
        layered_graph.drop_dear_entries(self.size, state.decisions, state.graph, room, reduced)

    def price_paths(self):
        """Return the sum of the rises for every limited pair."""
        state = self.state
        constrained_path.list_moves(state.links, state.decisions, state.moves)
        arguments = (state.limits, state.links, state.ranges, state.forest.built_group)
        arguments += (state.sides.behind, state.moves, state.labels)
        return sum(
            constrained_path.cheapest_path(*arguments, row, start, math.inf)[0]
            for row, start in enumerate(state.limits.b)
        )


def layered(arrays):
    layers = layers_of(arrays)
    return layered_search(arrays, layers.hub, layers.deepest)


def test_a_bad_join_is_in_no_tree():
    dropped = 0
    for seed in SEEDS:
        node = Node(seed, plain_search)
        state = node.state
        assert (
            forest.drop_bad_joins(state.limits, state.links, state.decisions, state.forest) == NONE
        )
        dropped += node.dropped()
    assert dropped > 20


def test_the_spanning_trees_reduced_costs_hold_and_fix_no_cheap_trees_link():
    fixed = 0
    for seed in SEEDS:
        node = Node(seed, plain_search)
        bound = branch_and_bound._plain_bound(node.state)
        reduced = node.state.moves.reduced
        node.assert_costs_at_least(bound, reduced[::2], node.has)

        before = node.dropped()
        cutoff = np.median(node.cost)
        branch_and_bound._drop_dear_links(node.state.decisions, reduced, cutoff - bound)
        fixed += node.dropped(among=node.cost < cutoff * (1 - ROUNDING)) - before
    assert fixed > 20


@pytest.mark.parametrize("room_for_labels", [None, 12])
def test_the_rises_of_paths_add_up(room_for_labels, monkeypatch):
    if room_for_labels:
        monkeypatch.setattr(constrained_path, "MAX_LABELS", room_for_labels)
    raised = 0
    for seed in SEEDS:
        node = Node(seed, plain_search)
        bound = branch_and_bound._plain_bound(node.state)
        rise = node.price_paths()
        node.assert_costs_at_least(bound + rise, node.state.moves.reduced[::2], node.has)
        raised += rise > 0
    assert raised >= 5


def test_side_closure_keeps_every_tree_within_its_ranges_and_on_its_sides():
    dropped = 0
    for seed in SEEDS:
        node = Node(seed, rooted_search)
        state = node.state
        node.close_sides()
        dropped += node.dropped()
        for a, b in node.listing.pairs:
            km = node.figure("max_km", a, b)
            hops = node.hops(a, b)
            by_metric = {KM: km, HOPS: hops, DELAY: km + state.limits.hop_km * hops}
            for metric in state.ranges.metrics:
                assert state.ranges.least[metric, a, b] <= by_metric[metric].min() + 1e-9
                assert state.ranges.most[metric, a, b] >= by_metric[metric].max()
        for arc, landing in np.argwhere(state.sides.behind):
            tail, head = state.links.tail[[arc, arc ^ 1]]
            on_tails_side = node.hops(landing, tail) < node.hops(landing, head)
            assert on_tails_side[node.has[:, arc >> 1]].all()
    assert dropped > 50


def test_no_tree_has_an_arc_that_cannot_point_away_from_the_root():
    directed = 0
    for seed in SEEDS:
        node = Node(seed, rooted_search)
        state = node.state
        node.close_sides()
        layered_graph.orient(state.links, state.decisions, state.sides, state.graph)
        usable = state.graph.usable
        assert not node.has_arc()[:, ~usable].any()
        directed += (usable[::2] != usable[1::2]).sum() > node.size - 1  # Not the root's alone.
    assert directed >= 5


@pytest.mark.parametrize("kind", [(rooted_search,), (layered, "hub", "max_hops")])
def test_dual_ascent_and_then_paths_leave_reduced_costs_that_hold(kind):
    tight = 0
    for seed in SEEDS:
        node = Node(seed, *kind)
        node.close_sides()
        bound = node.ascend()
        node.drop_dear_entries(math.inf)
        node.assert_costs_at_least(bound, node.state.moves.reduced, node.has_arc())
        bound += node.price_paths()
        node.assert_costs_at_least(bound, node.state.moves.reduced, node.has_arc())
        tight += bound > 0.99 * node.cost.min()
    assert tight > 25


def test_a_dear_entry_or_layer_is_in_no_cheap_tree():
    dropped = 0
    for seed in SEEDS:
        node = Node(seed, layered, "hub", "max_hops")
        state = node.state
        decisions = state.decisions
        cutoff = np.median(node.cost)
        room = cutoff - node.ascend()
        if room <= 0:
            continue
        node.drop_dear_entries(room)
        layered_graph.settle_layers(node.size, decisions, state.graph.root)
        dropped += decisions.trail_length[0]
        is_cheap = node.cost < cutoff * (1 - ROUNDING)
        for tree, arc in np.argwhere(node.has_arc() & is_cheap[:, None]):
            head = state.links.tail[arc ^ 1]
            layer = node.hops(state.graph.root, head)[tree] - 1
            assert decisions.status[shared.arc_item(decisions, arc, layer)] == FREE
            assert decisions.status[shared.layer_item(decisions, head, layer)] != DROPPED
    assert dropped > 50


@pytest.mark.parametrize("key", ["max_km", "max_ms", "max_hops"])
def test_every_tree_has_its_centre_in_a_possible_place(key):
    ruled_out = 0
    for seed in range(12):
        problem, listing = binding_problem(seed, 6, "every pair", key)
        arrays = arrays_of(problem)
        (diameter,) = diameters_of(arrays)
        steps = arrays.steps(diameter.metric)
        link_steps = np.nan_to_num([steps[pair] for pair in listing.pairs], posinf=0)
        distance = np.zeros((listing.meeting().sum(), 6, 6))
        a, b = np.array(listing.pairs).T
        distance[:, a, b] = distance[:, b, a] = listing.on_path[listing.meeting()] @ link_steps

        has_one = np.zeros(len(distance), bool)
        radius = diameter.most / 2
        for u, v, near, far in possible_centres(arrays, diameter):
            by_u = distance[:, u] < distance[:, v]
            lowest = steps[u, v] + np.where(by_u, 0, distance[:, v]).max(axis=1) - radius
            highest = radius - np.where(by_u, distance[:, u], 0).max(axis=1)
            has_link = listing.built[listing.meeting(), listing.column(u, v)]
            has_one |= has_link & (np.maximum(lowest, near) <= np.minimum(highest, far))
            ruled_out += far - near < steps[u, v]
        assert has_one.all()
    assert ruled_out > 10


@pytest.mark.parametrize("key", ["max_km", "max_ms", "max_hops"])
def test_the_narrowest_tree_has_the_least_longest_path(key):
    for seed in range(12):
        problem, listing = binding_problem(seed, 6, "every pair", key)
        arrays = arrays_of(problem)
        edges = edges_of(narrowest_tree(arrays, diameters_of(arrays)[0].metric))
        longest = listing.figure(problem.limits[0], key)
        bans = [rule for rule in problem.rules if rule.kind == "forbid"]
        assert longest[listing.number(edges)] == pytest.approx(longest[listing.meeting(bans)].min())
