"""A front that spreads from one landing over the leaves of the lattice, against the exact coast.

Each leaf is reached straight from the last bend behind it, at any angle, so no grid direction is favoured. The front
is dropped wherever the Fast Marching times show that it can no longer reach a target in time.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from planner.earth.seabed import KM_PER_DEGREE
from planner.earth.tiling import TILE_COLUMNS, TILE_ROWS
from planner.routing.arc_cost import AFLOAT, fetch, follow, point_at, span, store
from planner.routing.cost_surface import Terrain
from planner.routing.fast_marching import TILES_PER_CELL
from planner.routing.sea_quadtree import (
    CAPE,
    DRY,
    HEIGHT,
    TILE,
    TILE_SHIFT,
    UNITS_PER_DEGREE,
    WIDTH,
    leaf,
    leaf_key,
)
from planner.support.jit import as_bool, as_int, compiled, inner

MAX_NODES = 12_000_000
PORT_DELAY_KM = 3.0
SETTLED, HOLDS_PORT, OVERLAND, PORT, LATE, WANTED = 1, 2, 4, 8, 16, 32
NODES, QUEUED, CUT_SHORT = 0, 1, 2


class Front(NamedTuple):
    """The first nodes are ports (the source, the targets, the ends of crossings); the others are leaves."""

    points: np.ndarray
    cost: np.ndarray
    parent: np.ndarray
    flags: np.ndarray
    square: np.ndarray  # x, y and side of the node's leaf
    node_of_leaf: np.ndarray
    heap_cost: np.ndarray
    heap_node: np.ndarray
    tally: np.ndarray
    ports: np.ndarray
    crossing_costs: np.ndarray

    @property
    def exhausted(self) -> bool:
        """Whether the front reached all the sea that can be reached."""
        return not self.tally[QUEUED] and not self.tally[CUT_SHORT]

    def path_to(self, node: int) -> list[int]:
        path = [node]
        while path[-1]:
            path.append(int(self.parent[path[-1]]))
        return path[::-1]


def new_front(terrain: Terrain, ports: np.ndarray, crossing_costs: np.ndarray) -> Front:
    """Return a front that has yet to leave the first port. The last ports are the crossings' ends, in pairs."""
    # These arrays are mostly never touched, and untouched pages take no memory.
    return Front(
        np.empty((MAX_NODES, 5)),
        np.empty(MAX_NODES),
        np.empty(MAX_NODES, np.int32),
        np.zeros(MAX_NODES, np.uint8),
        np.empty((MAX_NODES, 3), np.int32),
        np.zeros(len(terrain.lattice.pool) + TILE_ROWS * TILE_COLUMNS, np.int32),
        np.empty(MAX_NODES),
        np.empty(MAX_NODES, np.int32),
        np.zeros(3, np.int64),
        ports,
        crossing_costs,
    )


def spread(
    terrain: Terrain,
    front: Front,
    wanted: list[int],
    latest: np.ndarray,
    row_of_tile: np.ndarray,
    most_nodes: int = MAX_NODES,
) -> None:
    """Spread until the wanted ports are settled. Called again, the front goes on from wherever it was dropped.

    `latest` gives, by chart cell, the highest cost at which the front is still worth following.
    """
    near = np.empty(4 * TILE + 2 * len(front.ports) + 1, np.int64)
    front.flags[: len(front.ports)] &= 255 - WANTED
    front.flags[wanted] |= WANTED
    _spread(terrain, front, len(wanted), latest, row_of_tile, most_nodes - 2 * len(near), near)


@inner
def _side_km(front: Any, node: int) -> float:
    return front.square[node, 2] * KM_PER_DEGREE / UNITS_PER_DEGREE


@inner
def _push(front: Any, node: int, cost: float, parent: int, overland: bool) -> None:
    front.cost[node], front.parent[node] = cost, parent
    front.flags[node] = front.flags[node] & (HOLDS_PORT | PORT | WANTED) | OVERLAND * overland
    # A large leaf takes its turn when the front meets its edge, and a port only after the leaves around it.
    cost += (
        -_side_km(front, node) / 2
        if front.flags[node] & PORT == 0
        else 0
        if node == 0
        else PORT_DELAY_KM
    )
    at = front.tally[QUEUED]
    front.tally[QUEUED] += 1
    while at > 0 and front.heap_cost[(at - 1) >> 1] > cost:
        front.heap_cost[at], front.heap_node[at] = (
            front.heap_cost[(at - 1) >> 1],
            front.heap_node[(at - 1) >> 1],
        )
        at = (at - 1) >> 1
    front.heap_cost[at], front.heap_node[at] = cost, node


@inner
def _pop(front: Any) -> int:
    first, size, at = front.heap_node[0], front.tally[QUEUED] - 1, 0
    front.tally[QUEUED] = size
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and front.heap_cost[child + 1] < front.heap_cost[child]
        if front.heap_cost[child] >= front.heap_cost[size]:
            break
        front.heap_cost[at], front.heap_node[at] = front.heap_cost[child], front.heap_node[child]
        at = child
    front.heap_cost[at], front.heap_node[at] = front.heap_cost[size], front.heap_node[size]
    return first


@inner
def _node_at(lattice: Any, front: Any, x: int, y: int) -> int:
    """Return the node of the leaf at a position, making it if need be; 0 on land."""
    byte = leaf(lattice, x, y) if 0 <= y < HEIGHT else DRY
    if byte == DRY:
        return 0
    side = 1 << (byte & 15)
    left, top = (x & -side) % WIDTH, y & -side
    key = leaf_key(lattice, left, top)
    if front.node_of_leaf[key] == 0:
        node = front.node_of_leaf[key] = front.tally[NODES]
        front.tally[NODES] += 1
        right, down = (
            (0.01 + 0.98 * (byte >> 4 & 1), 0.01 + 0.98 * (byte >> 5 & 1))
            if byte & CAPE
            else (0.5, 0.5)
        )
        lon, lat = (
            (left + side * right) / UNITS_PER_DEGREE - 180,
            90 - (top + side * down) / UNITS_PER_DEGREE,
        )
        store(front.points, node, point_at(lon, lat))
        front.square[node, 0], front.square[node, 1], front.square[node, 2] = left, top, side
        front.cost[node], front.parent[node] = math.inf, -1
    return front.node_of_leaf[key]


@inner
def _neighbours(lattice: Any, front: Any, node: int, ports: int, near: Any) -> int:
    """List a node's own leaf, the leaves along its four sides, and the ports in any of them."""
    left, top, side = (
        as_int(front.square[node, 0]),
        as_int(front.square[node, 1]),
        front.square[node, 2],
    )
    near[0], found = _node_at(lattice, front, left, top), 1
    for edge in range(4):
        along, beyond = 0, side if edge & 1 else -1
        while along < side:
            x, y = (left + along, top + beyond) if edge & 2 else (left + beyond, top + along)
            other = _node_at(lattice, front, x, y)
            if other:
                near[found] = other
                found += 1
                along += front.square[other, 2]
            elif 0 <= y < HEIGHT:
                along += 1 << lattice.shift[y >> TILE_SHIFT, (x >> TILE_SHIFT) % TILE_COLUMNS]
            else:
                break
    for entry in range(found):
        other = near[entry]
        if front.flags[other] & HOLDS_PORT:
            for port in range(ports):
                if (
                    front.square[port, 0] == front.square[other, 0]
                    and front.square[port, 1] == front.square[other, 1]
                ):
                    near[found] = port
                    found += 1
    return found


@inner
def _reach(terrain: Any, front: Any, start: int, node: int, most_km: float) -> bool:
    """Try a straight arc from `start` to `node`. Return False if it is blocked or too long to try."""
    # A settled leaf is opened again only for a gain worth passing on.
    gain = min(_side_km(front, node) / 10, 0.3) if front.flags[node] & SETTLED else 1e-9
    to_beat, here = front.cost[node] - gain, fetch(front.points, node)
    for attempt in range(3):
        there = fetch(front.points, start)
        length_km = span(there, here)[1]
        if front.cost[start] + length_km >= to_beat or (
            terrain.uneven and front.parent[node] == start
        ):
            return attempt == 0
        if length_km > most_km:
            break
        cost, x, y = follow(terrain, here, there, as_int(AFLOAT))
        if front.cost[start] + cost < to_beat:
            _push(front, node, front.cost[start] + cost, start, as_bool(False))
        if cost < math.inf:
            return attempt == 0
        # The leaf behind the obstacle has already found the cape that leads round it: borrow its bend.
        behind = _node_at(terrain.lattice, front, x, y)
        if not behind or front.parent[behind] < 0 or front.parent[behind] == node:
            break
        start = as_int(front.parent[behind] if front.parent[behind] != start else behind)
    return False


@inner
def _start(terrain: Any, front: Any) -> None:
    ports = front.ports
    front.tally[NODES] = len(ports)
    for port in range(len(ports)):
        store(front.points, port, point_at(ports[port, 0], ports[port, 1]))
        x, y = (
            int((ports[port, 0] + 180) * UNITS_PER_DEGREE),
            int((90 - ports[port, 1]) * UNITS_PER_DEGREE),
        )
        home = _node_at(terrain.lattice, front, x, y)
        front.flags[home] = HOLDS_PORT
        for column in range(3):
            front.square[port, column] = front.square[home, column] if home else -TILE
        front.cost[port], front.parent[port] = math.inf, -1
        front.flags[port] = front.flags[port] & WANTED | PORT
    _push(front, as_int(0), 0.0, as_int(0), as_bool(False))


@compiled
def _spread(
    terrain: Any,
    front: Any,
    waiting: int,
    latest: Any,
    row_of_tile: Any,
    most_nodes: int,
    near: Any,
) -> None:
    ports, crossings = front.ports, front.crossing_costs
    first_end = len(ports) - 2 * len(crossings)
    sampled = terrain.prices.risky or terrain.own.cell_km > 0
    if front.tally[NODES] == 0:
        _start(terrain, front)
    front.tally[CUT_SHORT] = 0
    for node in range(1, front.tally[NODES]):
        reopened = front.flags[node] & (LATE | WANTED) or first_end <= node < len(ports)
        if reopened and front.flags[node] & SETTLED and front.tally[QUEUED] < most_nodes:
            _push(
                front,
                node,
                front.cost[node],
                as_int(front.parent[node]),
                front.flags[node] & OVERLAND > 0,
            )
    while (
        waiting
        and front.tally[QUEUED]
        and max(front.tally[NODES], front.tally[QUEUED]) < most_nodes
    ):
        node = as_int(_pop(front))
        if front.flags[node] & SETTLED:
            continue
        front.flags[node] |= SETTLED
        waiting -= front.flags[node] & WANTED > 0
        row, column = (
            row_of_tile[front.square[node, 1] >> TILE_SHIFT],
            front.square[node, 0] >> TILE_SHIFT,
        )
        if front.cost[node] > latest[row, column // TILES_PER_CELL] and node >= len(ports):
            front.tally[CUT_SHORT] = 1
            front.flags[node] |= LATE
            continue
        if first_end <= node < len(ports):
            far_end, cost = (
                first_end + ((node - first_end) ^ 1),
                front.cost[node] + crossings[(node - first_end) >> 1],
            )
            if cost < front.cost[far_end] and not front.flags[far_end] & SETTLED:
                _push(front, far_end, cost, node, as_bool(True))
        bend = node if front.flags[node] & OVERLAND else as_int(front.parent[node])
        for entry in range(_neighbours(terrain.lattice, front, node, len(ports), near)):
            other = near[entry]
            if other != node and front.flags[other] & (PORT | SETTLED) != PORT | SETTLED:
                # Far bends cost more to check than they gain: polishing straightens the line later.
                most_km = (
                    24 * _side_km(front, other) + 2 * _side_km(front, node) if sampled else 1500.0
                )
                if not _reach(terrain, front, bend, other, most_km) or terrain.uneven:
                    _reach(terrain, front, node, other, math.inf)
