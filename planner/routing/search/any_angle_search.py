"""Theta* from one landing over the cells of the quadtree, against the exact coast.

Each cell is reached straight from the last bend behind it, at any angle, so no grid direction is
favoured. The search is dropped wherever Fast Marching shows that no target can be reached in time.

Invariant: a node's cost is its parent's plus that of a lawful arc or overland link between them.
So the path to any node can be laid, whether or not it is the cheapest.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.earth.sphere import KM_PER_DEGREE
from planner.earth.tiling import TILE_COLUMNS, TILE_ROWS
from planner.routing.costs.arc_cost import AFLOAT, follow, price_at
from planner.routing.costs.points import POINT_FIELDS, km_between, point_at, point_of, put_point
from planner.routing.costs.terrain import (
    HEIGHT,
    TILE,
    TILE_SHIFT,
    UNITS_PER_DEGREE,
    WIDTH,
    Quadtree,
    Terrain,
)
from planner.routing.search import heap
from planner.routing.search.sea_quadtree import (
    CAPE,
    CAPE_EAST,
    CAPE_SOUTH,
    DRY,
    cell_number,
    cell_numbers,
    code_at,
    side_of,
    tile_at,
)
from planner.support.jit import as_bool, as_int, compiled, inlined, inner

MAX_NODES = 12_000_000
SOURCE = 0  # the node of the landing that the search leaves
NO_CELL = 0  # what a look-up gives on land; the source is never a cell
NO_PARENT = -1

# A terminal takes its turn after the cells around it, which may still find it a better parent.
TERMINAL_DELAY_KM = 3.0
# A cape's node stands this share of its cell off the corner, so that arcs from it clear the land.
CAPE_OFFSET = 0.01
# A settled cell is opened again only for a gain worth passing on: the lesser of these two.
REOPEN_SHARE_OF_SIDE = 0.1
REOPEN_KM = 0.3
# Far bends cost more to check than they gain, since smoothing straightens the line later. Where the
# floor is sampled, an arc is tried up to this many sides of its cell; elsewhere up to a length.
MAX_SAMPLED_ARC_SIDES = 24
MAX_ARC_KM = 1500.0
MAX_BORROWED_BENDS = 2
# A priced arc must promise to gain this share of its cell's side. At 0.3, routes get 0.02% dearer.
MIN_PROMISE_SIDES = 0.08

TERMINAL = np.dtype(
    (
        np.record,
        [
            ("lon", np.float64),
            ("lat", np.float64),
            ("afloat", np.bool_),  # a shore. A landing itself is reached only by overland links.
            ("onward", np.bool_),  # whether routes put to sea from it; not so at a target's shore
        ],
    )
)
OVERLAND_LINK = np.dtype(
    (np.record, [("start", np.int64), ("end", np.int64), ("cost", np.float64)])
)
NODE = np.dtype(
    (
        np.record,
        [
            *POINT_FIELDS,
            ("cost", np.float64),  # of the cheapest path yet from the source
            ("price", np.float32),  # per kilometre at this very point; 0 until it is needed
            ("parent", np.int32),
            ("left", np.int32),  # its cell, in quadtree units
            ("top", np.int32),
            ("side", np.int16),
            ("settled", np.bool_),
            ("dropped", np.bool_),  # settled, but too dear to follow for now
            ("overland", np.bool_),  # reached from its parent by an overland link
            ("wanted", np.bool_),  # a target that the search is waiting for
            ("holds_terminal", np.bool_),
        ],
    ),
    align=True,
)
PROGRESS = np.dtype(
    (np.record, [("nodes", np.int64), ("queued", np.int64), ("any_dropped", np.bool_)])
)


class RouteSearch(NamedTuple):
    """A search's state. The first nodes are its terminals, and the others are cells."""

    terminals: np.ndarray  # of TERMINAL; the first is the source
    links: np.ndarray  # of OVERLAND_LINK, between terminals
    largest_side: np.ndarray  # by tile: the quadtree's larger cells are cut down to this
    nodes: np.ndarray  # of NODE
    node_of_cell: np.ndarray  # by cell number: its node, or NO_CELL if it has none yet
    queue: np.ndarray  # a heap, which may hold a node more than once
    progress: np.ndarray  # one PROGRESS
    neighbours: np.ndarray  # room to list one node's neighbours

    @property
    def node_count(self) -> int:
        return int(self.progress[0].nodes)

    @property
    def exhausted(self) -> bool:
        """Whether the search has reached all the sea that can be reached."""
        progress = self.progress[0]
        return not progress.queued and not progress.any_dropped

    def cost_to(self, terminal: int) -> float:
        """Return the cost of a terminal, or inf if it is not settled."""
        node = self.nodes[terminal]
        return float(node.cost) if node.settled else math.inf

    def costs_by_tile(self) -> np.ndarray:
        """Return about the least cost at which the search entered each tile; inf if it did not."""
        cells = self.nodes[len(self.terminals) : self.node_count]
        side_km = cells["side"] * (KM_PER_DEGREE / UNITS_PER_DEGREE)
        tiles = (cells["top"] >> TILE_SHIFT) * TILE_COLUMNS + (cells["left"] >> TILE_SHIFT)
        least = np.full(TILE_ROWS * TILE_COLUMNS, np.inf, np.float32)
        np.minimum.at(least, tiles, (cells["cost"] - side_km).astype(np.float32))
        return least.reshape(TILE_ROWS, TILE_COLUMNS)

    def path_to(self, terminal: int) -> np.ndarray:
        """Return the nodes from the source to a terminal."""
        parents = self.nodes["parent"]
        path = [terminal]
        while path[-1] != SOURCE:
            path.append(int(parents[path[-1]]))
        return np.array(path[::-1])


class Corridor(NamedTuple):
    """Where the search is worth following, on the Mercator grid or on the tiles."""

    max_cost: np.ndarray  # by row and column: the highest cost from which a target is in reach
    row_of_tile: np.ndarray  # by row of tiles
    tiles_per_column: int


def new_search(
    terrain: Terrain, terminals: np.ndarray, links: np.ndarray, largest_side: np.ndarray
) -> RouteSearch:
    # The large arrays are mostly never touched, and untouched pages take no memory.
    return RouteSearch(
        terminals=terminals,
        links=links,
        largest_side=largest_side,
        nodes=np.zeros(MAX_NODES, NODE),
        node_of_cell=np.zeros(cell_numbers(terrain.quadtree), np.int32),
        queue=np.empty(MAX_NODES, heap.ENTRY),
        progress=np.zeros(1, PROGRESS),
        neighbours=np.empty(4 * TILE + 2 * len(terminals) + 1, np.int64),
    )


def spread(
    terrain: Terrain,
    search: RouteSearch,
    wanted: list[int],
    corridor: Corridor,
    max_nodes: int = MAX_NODES,
) -> None:
    """Search until the wanted terminals are settled. Called again, it goes on where it dropped."""
    search.nodes["wanted"][: len(search.terminals)] = False
    search.nodes["wanted"][wanted] = True
    # One more node may be expanded after the limit is checked.
    headroom = 2 * len(search.neighbours)
    _spread(terrain, search, len(wanted), corridor, max_nodes - headroom)


@compiled
def _spread(
    terrain: Terrain, search: RouteSearch, waiting: int, corridor: Corridor, max_nodes: int
) -> None:
    progress = search.progress[0]
    if progress.nodes == 0:
        _start(terrain.quadtree, search)
    else:
        _reopen(search, max_nodes)
    while waiting and progress.queued and max(progress.nodes, progress.queued) < max_nodes:
        number = heap.pop(search.queue, progress.queued)
        progress.queued -= 1
        node = search.nodes[number]
        if node.settled:
            continue
        node.settled = True
        if node.wanted:
            waiting -= 1
        if number < len(search.terminals):
            _follow_links(search, number)
            if search.terminals[number].onward:
                _expand(terrain, search, number)
            continue
        row, column = tile_at(as_int(node.left), as_int(node.top))
        column //= corridor.tiles_per_column
        if node.cost > corridor.max_cost[corridor.row_of_tile[row], column]:
            node.dropped = True
            progress.any_dropped = True
        else:
            _expand(terrain, search, number)


@inner
def _start(quadtree: Quadtree, search: RouteSearch) -> None:
    search.progress[0].nodes = len(search.terminals)
    for number in range(len(search.terminals)):
        terminal = search.terminals[number]
        node = search.nodes[number]
        _place(node, terminal.lon, terminal.lat)
        node.left = node.top = node.side = -TILE  # in no cell
        if not terminal.afloat:
            continue
        x = int((terminal.lon + 180) * UNITS_PER_DEGREE)
        y = int((90 - terminal.lat) * UNITS_PER_DEGREE)
        home = _node_at(quadtree, search, x, y)
        if home != NO_CELL:
            cell = search.nodes[home]
            cell.holds_terminal = True
            node.left = cell.left
            node.top = cell.top
            node.side = cell.side
    _offer(search, as_int(SOURCE), 0.0, as_int(SOURCE), as_bool(False))


@inner
def _reopen(search: RouteSearch, max_nodes: int) -> None:
    """Queue the dropped cells again, and the terminals, which may now be reached more cheaply."""
    progress = search.progress[0]
    progress.any_dropped = False
    for number in range(SOURCE + 1, progress.nodes):
        node = search.nodes[number]
        is_terminal = number < len(search.terminals)
        if node.settled and (node.dropped or is_terminal) and progress.queued < max_nodes:
            _offer(search, number, node.cost, as_int(node.parent), node.overland)


@inner
def _follow_links(search: RouteSearch, terminal: int) -> None:
    for link in search.links:
        if link.start == terminal:
            cost = search.nodes[terminal].cost + link.cost
            end = search.nodes[link.end]
            if cost < end.cost and not end.settled:
                _offer(search, link.end, cost, terminal, as_bool(True))


@inner
def _expand(terrain: Terrain, search: RouteSearch, number: int) -> None:
    """Offer each neighbour of a node an arc from the node's last bend, or else from the node."""
    node = search.nodes[number]
    bend = number if node.overland else as_int(node.parent)
    sampled = terrain.floor.prices.active or terrain.floor.own.cell_km > 0
    for entry in range(_list_neighbours(terrain.quadtree, search, number)):
        other = search.neighbours[entry]
        neighbour = search.nodes[other]
        if other == number or (other < len(search.terminals) and neighbour.settled):
            continue
        max_km = MAX_ARC_KM
        if sampled:
            max_km = MAX_SAMPLED_ARC_SIDES * _side_km(neighbour) + 2 * _side_km(node)
        for start in (bend, number):
            if start == number:
                max_km = math.inf
            if not _looks_promising(terrain, search.nodes[start], node, neighbour):
                continue
            clear = _try_arc(terrain, search, start, other, max_km)
            if clear and not terrain.uneven:
                break  # No arc from the node can beat a clear one from the bend.


@inlined
def _looks_promising(
    terrain: Terrain, start: np.record, node: np.record, neighbour: np.record
) -> bool:
    """Return whether the arc from `start` to a node's neighbour is worth pricing in full.

    Its cost is estimated as the node's, plus the further distance at the lower of the two prices.
    Only small cells are judged so: within a whole tile the price varies too much.
    """
    if not terrain.hurried or max(node.side, neighbour.side) == TILE:
        return True
    for each in (node, neighbour):
        if each.price == 0:
            each.price = price_at(terrain, point_of(each))
    origin = point_of(start)
    further_km = km_between(origin, point_of(neighbour)) - km_between(origin, point_of(node))
    estimate = node.cost + min(node.price, neighbour.price) * further_km
    return estimate < _cost_to_beat(neighbour) - MIN_PROMISE_SIDES * _side_km(neighbour)


@inlined
def _cost_to_beat(node: np.record) -> float:
    if node.settled:
        return node.cost - min(_side_km(node) * REOPEN_SHARE_OF_SIDE, REOPEN_KM)
    return node.cost - 1e-9


@inlined
def _try_arc(terrain: Terrain, search: RouteSearch, start: int, end: int, max_km: float) -> bool:
    """Offer `end` the arc from `start`. Return False if that is blocked or too long to try."""
    node = search.nodes[end]
    to_beat = _cost_to_beat(node)
    here = point_of(node)
    for borrowed in range(MAX_BORROWED_BENDS + 1):
        origin = search.nodes[start]
        there = point_of(origin)
        length_km = km_between(there, here)
        tried_before = terrain.uneven and node.parent == start
        if origin.cost + length_km >= to_beat or tried_before:
            return borrowed == 0
        if length_km > max_km:
            break
        cost, left, top = follow(terrain, here, there, as_int(AFLOAT))
        if origin.cost + cost < to_beat:
            _offer(search, end, origin.cost + cost, start, as_bool(False))
        if cost < math.inf:
            return borrowed == 0
        # The arc hit land. The last sea cell that it crossed may already have found the cape that
        # leads round it, so retry from that cell's parent.
        behind = _node_at(terrain.quadtree, search, left, top)
        cape = as_int(search.nodes[behind].parent)
        if behind == NO_CELL or cape in (NO_PARENT, end):
            break
        start = behind if cape == start else cape
    return False


@inlined
def _list_neighbours(quadtree: Quadtree, search: RouteSearch, number: int) -> int:
    """List a node's own cell, those along its sides and the terminals in any; return how many."""
    node = search.nodes[number]
    left = as_int(node.left)
    top = as_int(node.top)
    side = as_int(node.side)
    if side < 0:
        return 0
    search.neighbours[0] = _node_at(quadtree, search, left, top)
    count = 1
    for beyond_x, beyond_y, along_x, along_y in (
        (-1, 0, 0, 1),  # the western side, going south
        (side, 0, 0, 1),  # the eastern
        (0, -1, 1, 0),  # the northern, going east
        (0, side, 1, 0),  # the southern
    ):
        along = 0
        while along < side:
            x = left + beyond_x + along * along_x
            y = top + beyond_y + along * along_y
            other = _node_at(quadtree, search, x, y)
            if other == NO_CELL:
                along += _finest_side(quadtree, x, y)
            else:
                search.neighbours[count] = other
                count += 1
                along += search.nodes[other].side
    for entry in range(count):
        cell = search.nodes[search.neighbours[entry]]
        if cell.holds_terminal:
            for terminal in range(len(search.terminals)):
                shore = search.nodes[terminal]
                if shore.left == cell.left and shore.top == cell.top:
                    search.neighbours[count] = terminal
                    count += 1
    return count


@inlined
def _finest_side(quadtree: Quadtree, x: int, y: int) -> int:
    row, column = tile_at(x, y)
    return 1 << quadtree.tile_shift[row, column]


@inlined
def _node_at(quadtree: Quadtree, search: RouteSearch, x: int, y: int) -> int:
    """Return the node of the cell at a position, making it if need be; NO_CELL on land."""
    if not 0 <= y < HEIGHT:
        return NO_CELL
    code = code_at(quadtree, x, y)
    if code == DRY:
        return NO_CELL
    side = min(side_of(code), as_int(search.largest_side[tile_at(x, y)]))
    cell = cell_number(quadtree, x & -side, y & -side)
    if search.node_of_cell[cell] == NO_CELL:
        search.node_of_cell[cell] = _new_node(search, x & -side, y & -side, side, code)
    return as_int(search.node_of_cell[cell])


@inner
def _new_node(search: RouteSearch, left: int, top: int, side: int, code: int) -> int:
    """Make a cell's node: beside its cape if it has one, and else at its centre."""
    number = search.progress[0].nodes
    search.progress[0].nodes += 1
    node = search.nodes[number]
    node.left = left % WIDTH
    node.top = top
    node.side = side
    right = down = 0.5
    if code & CAPE:
        right = 1 - CAPE_OFFSET if code & CAPE_EAST else CAPE_OFFSET
        down = 1 - CAPE_OFFSET if code & CAPE_SOUTH else CAPE_OFFSET
    lon = (node.left + node.side * right) / UNITS_PER_DEGREE - 180
    lat = 90 - (node.top + node.side * down) / UNITS_PER_DEGREE
    _place(node, lon, lat)
    return number


@inlined
def _place(node: np.record, lon: float, lat: float) -> None:
    """Put a node, as yet unreached, at a position."""
    put_point(node, point_at(lon, lat))
    node.cost = math.inf
    node.parent = NO_PARENT


@inlined
def _side_km(node: np.record) -> float:
    return node.side * KM_PER_DEGREE / UNITS_PER_DEGREE


@inlined
def _offer(search: RouteSearch, number: int, cost: float, parent: int, overland: bool) -> None:
    """Give a node a new parent and cost, and queue it."""
    node = search.nodes[number]
    node.cost = cost
    node.parent = parent
    node.overland = overland
    node.settled = False
    node.dropped = False
    if number < len(search.terminals):
        priority = cost + TERMINAL_DELAY_KM
    else:  # A large cell takes its turn when the search meets its edge.
        priority = cost - _side_km(node) / 2
    heap.push(search.queue, search.progress[0].queued, number, priority)
    search.progress[0].queued += 1
