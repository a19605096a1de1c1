"""Depth-first branch and bound, with bounds that need no linear programme.

Each node of the search has a *trial tree*, a lower bound, and reduced costs: a tree that the node
allows costs at least the bound plus the reduced costs of its links. A *plain* search gets them from
the minimum spanning tree, which is quick. A *rooted* one runs side closure and then dual ascent,
which is stronger. Both then raise the bound for each limit that the trial tree breaks.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.support.jit import as_int, compiled, inner
from planner.trees.exact.constrained_path import (
    FIRST_LABEL,
    Labels,
    Moves,
    cheapest_path,
    list_moves,
)
from planner.trees.exact.dual_ascent import Ascent, ascend, grow_trial_tree
from planner.trees.exact.forest import (
    Forest,
    cost_taken,
    drop_bad_joins,
    take,
    take_built,
    take_cheapest,
)
from planner.trees.exact.layered_graph import (
    LayeredGraph,
    drop_dear_entries,
    lay_out,
    orient,
    settle_layers,
)
from planner.trees.exact.side_closure import Sides, close_sides
from planner.trees.exact.state import (
    BUILT,
    FREE,
    NONE,
    Decisions,
    Links,
    Ranges,
    decide,
    drop,
    layer_item,
    undo,
)
from planner.trees.problem_arrays import PairLimits, fits

# A tree must be cheaper by this share to count as cheaper. It is well above rounding, so that ties
# are not searched, and well below the tolerance of a proof.
IMPROVEMENT = 1e-12

# In branching scores, a link's own cost counts for this much beside a rise in the bound. It only
# has to break ties, which are common since many rises are 0.
COST_WEIGHT = 1e-3
# A broken limit suggests a link to add and one to take away. The second ranks just behind.
REMOVAL_WEIGHT = 0.9


class Branching(NamedTuple):
    """What to branch on. Both shortlists are kept in order, the highest score first."""

    row_score: np.ndarray  # by row: how often it has closed a node, and so is worth pricing
    priced: np.ndarray  # int64: the broken rows that are priced at this node
    priced_score: np.ndarray
    items: np.ndarray  # int64: the items worth branching on at this node, then NONE
    item_score: np.ndarray


class SearchState(NamedTuple):
    limits: PairLimits
    links: Links
    decisions: Decisions
    ranges: Ranges
    forest: Forest
    sides: Sides
    graph: LayeredGraph
    ascent: Ascent
    moves: Moves
    labels: Labels
    branching: Branching
    cutoff: np.ndarray  # one entry: only trees that cost less are sought
    best: np.ndarray  # int64: the links of the tree that last lowered the cutoff


@compiled
def explore(state: SearchState, max_nodes: int) -> tuple[float, int]:
    """Search below the present decisions. Return their bound, and how many nodes were examined.

    The bound is inf if the search ran to its end. If not, the decisions are left as the first node
    tightened them. Each branch tries an item as built, and then as dropped.
    Invariant: a tree below the cutoff lies under the present node, or on an untried side.
    """
    decisions = state.decisions
    decisions.trail_length[0] = 0
    # By depth, for the branches whose other side is untried.
    branch_item = np.empty(max_nodes, np.int64)
    undo_mark = np.empty(max_nodes, np.int64)
    branch_bound = np.empty(max_nodes)
    depth = 0
    first_bound = 0.0
    first_mark = 0
    for examined in range(1, max_nodes + 1):
        bound = _examine(state)
        if examined == 1:
            first_bound = bound
            first_mark = decisions.trail_length[0]
        if bound < state.cutoff[0]:
            branch_item[depth] = state.branching.items[0]
            undo_mark[depth] = decisions.trail_length[0]
            branch_bound[depth] = bound
            decide(decisions, branch_item[depth], as_int(BUILT))
            depth += 1
            continue
        while depth and not branch_bound[depth - 1] < state.cutoff[0]:
            depth -= 1
        if depth == 0:
            return math.inf, examined
        depth -= 1
        undo(decisions, undo_mark[depth])
        drop(decisions, branch_item[depth])
    undo(decisions, first_mark)
    return first_bound, max_nodes


@inner
def _examine(state: SearchState) -> float:
    """Return a node's bound. If it is below the cutoff, there is an item to branch on."""
    links = state.links
    decisions = state.decisions
    branching = state.branching
    _clear(branching.items, branching.item_score)
    if not take_built(links, decisions, state.forest):
        return math.inf
    bound = _rooted_bound(state) if decisions.layers else _plain_bound(state)
    if not bound < state.cutoff[0]:
        return math.inf

    _pick_broken(state.limits, state.forest, branching)
    trial_cost = cost_taken(links, state.forest)
    if branching.priced[0] == NONE and trial_cost < state.cutoff[0]:
        state.cutoff[0] = trial_cost * (1 - IMPROVEMENT)
        for entry in range(len(state.best)):
            state.best[entry] = state.forest.taken[entry]
    if state.graph.depth_limited:
        _suggest_layers(decisions, state.ascent, branching, trial_cost - bound)

    if branching.priced[0] != NONE:
        _drop_dear_links(decisions, state.moves.reduced, state.cutoff[0] - bound)
        bound = _price_broken(state, bound)
    if not bound < state.cutoff[0]:
        return math.inf
    _drop_dear_links(decisions, state.moves.reduced, state.cutoff[0] - bound)
    return bound if _keep_free_items(decisions, branching) else math.inf


@inner
def _plain_bound(state: SearchState) -> float:
    """Return the cost of the minimum spanning tree, which becomes the trial tree.

    A link's reduced cost is what it costs above the dearest link that it could replace.
    """
    links = state.links
    decisions = state.decisions
    forest = state.forest
    broken_row = drop_bad_joins(state.limits, links, decisions, forest)
    if broken_row != NONE:
        state.branching.row_score[broken_row] += 1
        return math.inf
    if not take_cheapest(links, decisions, forest):
        return math.inf
    reduced = state.moves.reduced
    for link in range(decisions.link_count):
        arc = 2 * link
        if decisions.status[link] == FREE:
            replaced = forest.bottleneck[links.tail[arc], links.tail[arc ^ 1]]
            reduced[arc] = links.cost[link] - replaced
        else:
            reduced[arc] = 0.0
        reduced[arc ^ 1] = math.inf
    return cost_taken(links, forest)


@inner
def _rooted_bound(state: SearchState) -> float:
    """Return the bound of dual ascent over the arcs that side closure leaves."""
    links = state.links
    decisions = state.decisions
    forest = state.forest
    graph = state.graph
    size = len(forest.group)
    if not close_sides(state.limits, links, decisions, forest, state.ranges, state.sides):
        return math.inf
    orient(links, decisions, state.sides, graph)
    settle_layers(size, decisions, graph.root)
    lay_out(links, decisions, state.ranges, graph)
    bound = cost_taken(links, forest)
    bound += ascend(graph, state.ascent, state.cutoff[0] - bound)
    if not bound < state.cutoff[0] * (1 - IMPROVEMENT):  # An ascent cut short has no trial tree.
        return math.inf

    # A node that is passed in several layers hangs from its parent in the highest.
    grow_trial_tree(graph, state.ascent)
    for copy in range(len(state.ascent.load)):
        if state.ascent.load[copy]:
            take(links, forest, graph.arc[state.ascent.entered_by[copy]] >> 1, 0.0)

    reduced = state.moves.reduced
    drop_dear_entries(size, decisions, graph, state.cutoff[0] - bound, reduced)
    settle_layers(size, decisions, graph.root)
    for link in range(decisions.link_count):
        has_no_arc_left = min(reduced[2 * link], reduced[2 * link + 1]) == math.inf
        if decisions.status[link] == BUILT and has_no_arc_left:
            return math.inf
    return bound


@inner
def _clear(shortlist: np.ndarray, scores: np.ndarray) -> None:
    for place in range(len(shortlist)):
        shortlist[place] = NONE
        scores[place] = -math.inf


@inner
def _shortlist(shortlist: np.ndarray, scores: np.ndarray, entry: int, score: float) -> None:
    """Put an entry in its place by score, and let the last one go."""
    place = len(shortlist) - 1
    if not score > scores[place]:
        return
    while place and scores[place - 1] < score:
        shortlist[place] = shortlist[place - 1]
        scores[place] = scores[place - 1]
        place -= 1
    shortlist[place] = entry
    scores[place] = score


@inner
def _pick_broken(limits: PairLimits, forest: Forest, branching: Branching) -> None:
    """Shortlist the rows that the trial tree breaks."""
    _clear(branching.priced, branching.priced_score)
    for row in range(len(limits.a)):
        a = limits.a[row]
        b = limits.b[row]
        if not fits(limits, row, forest.path_km[a, b], forest.path_hops[a, b]):
            _shortlist(branching.priced, branching.priced_score, row, branching.row_score[row])


@inner
def _price_broken(state: SearchState, bound: float) -> float:
    """Raise the bound by a path for each shortlisted row, and suggest a link of each path."""
    limits = state.limits
    branching = state.branching
    list_moves(state.links, state.decisions, state.moves)
    for row in branching.priced:
        if row == NONE:
            break
        # A proof uses up the reduced costs round its start, and a hub's are needed by every row.
        start = limits.b[row] if limits.a[row] == state.graph.root else limits.a[row]
        rise, last_label = cheapest_path(
            limits,
            state.links,
            state.ranges,
            state.forest.built_group,
            state.sides.behind,
            state.moves,
            state.labels,
            row,
            start,
            state.cutoff[0] - bound,
        )
        bound += rise
        if not bound < state.cutoff[0]:
            branching.row_score[row] += 1
            return math.inf
        _suggest_links(state, row, rise, last_label)
    return bound


@inner
def _suggest_links(state: SearchState, row: int, rise: float, last_label: int) -> None:
    """Shortlist a link of the path that would mend a row, and one of the path that breaks it."""
    links = state.links
    branching = state.branching
    to_add = _dearest_on_new_path(links, state.decisions, state.labels, last_label)
    if to_add == NONE:
        return
    weight = branching.row_score[row] / branching.priced_score[0]
    score = weight * (rise + COST_WEIGHT * links.cost[to_add])
    _shortlist(branching.items, branching.item_score, to_add, score)

    a = state.limits.a[row]
    b = state.limits.b[row]
    to_remove = _dearest_on_trial_path(links, state.decisions, state.forest, a, b)
    if to_remove != NONE:
        _shortlist(branching.items, branching.item_score, to_remove, REMOVAL_WEIGHT * score)


@inner
def _dearest_on_new_path(links: Links, decisions: Decisions, labels: Labels, label: int) -> int:
    """Return the free link of a label's path that has the highest reduced cost, or NONE."""
    dearest = NONE
    most = -math.inf
    while label != FIRST_LABEL:
        link = labels.pays[label] >> 1
        parent = labels.parent[label]
        score = labels.paid[label] - labels.paid[parent] + COST_WEIGHT * links.cost[link]
        if decisions.status[link] == FREE and score > most:
            dearest = link
            most = score
        label = parent
    return dearest


@inner
def _dearest_on_trial_path(
    links: Links, decisions: Decisions, forest: Forest, a: int, b: int
) -> int:
    """Return the dearest free link on the trial tree's path between two nodes, or NONE."""
    hops = forest.path_hops
    dearest = NONE
    for link in forest.taken:
        u = links.tail[2 * link]
        v = links.tail[2 * link + 1]
        parts_them = (hops[a, u] < hops[a, v]) != (hops[b, u] < hops[b, v])
        if parts_them and decisions.status[link] == FREE:
            dearest = max(dearest, link)  # Links are numbered cheapest first.
    return dearest


@inner
def _suggest_layers(decisions: Decisions, ascent: Ascent, branching: Branching, gap: float) -> None:
    """Shortlist the copies through which the trial tree reaches the most nodes."""
    size = len(ascent.first_copy)
    for copy in range(len(ascent.load)):
        layer, node = divmod(copy, size)
        item = layer_item(decisions, node, layer)
        if ascent.load[copy] and decisions.status[item] == FREE:
            score = max(gap, 0.0) * ascent.load[copy] / size
            _shortlist(branching.items, branching.item_score, item, score)


@inner
def _drop_dear_links(decisions: Decisions, reduced: np.ndarray, room: float) -> None:
    """Reduced-cost fixing: drop each link that would take the bound to the cutoff."""
    for link in range(decisions.link_count):
        if decisions.status[link] == FREE and min(reduced[2 * link], reduced[2 * link + 1]) >= room:
            drop(decisions, link)


@inner
def _keep_free_items(decisions: Decisions, branching: Branching) -> bool:
    """Clear the shortlist of what has been dropped since. Return whether anything is free.

    With no free link, the only tree left is the trial tree, which has been judged.
    """
    items = branching.items
    kept = 0
    for place in range(len(items)):
        item = items[place]
        items[place] = NONE
        if item != NONE and decisions.status[item] == FREE:
            items[kept] = item
            kept += 1
    if kept:
        return True
    for link in range(decisions.link_count):
        if decisions.status[link] == FREE:
            items[0] = link
            return True
    return False
