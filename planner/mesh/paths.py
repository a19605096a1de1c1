"""Compiled searches for paths that fit a demand, in a network that may have a cut."""

import numpy as np

from planner.mesh.arrays import NOT_A_TARGET, Arrays, Demands, Offer, PathScratch
from planner.support.jit import as_int, compiled, inlined, inner

NONE = -1  # no arc, no state, no landing, or no cut
FROM_SOURCE, FROM_TARGET = 0, 1

# Compiled code cannot see the time, so it returns once it has looked at about this many arcs.
WORK_PER_CALL = 2_000_000


@inlined
def link(offer: Offer, scratch: PathScratch, cable: int) -> None:
    """Add a cable to the network being searched."""
    for arc in range(2 * cable, 2 * cable + 2):
        tail = offer.head[arc ^ 1]
        scratch.next_arc[arc] = scratch.first_arc[tail]
        scratch.first_arc[tail] = arc


@inlined
def unlink_all(scratch: PathScratch) -> None:
    for landing in range(len(scratch.first_arc)):
        scratch.first_arc[landing] = NONE


@inner
def load(offer: Offer, scratch: PathScratch, built: np.ndarray) -> None:
    """Make these cables the network being searched."""
    unlink_all(scratch)
    scratch.work[0] += len(built)
    for cable in range(len(built)):
        if built[cable]:
            link(offer, scratch, cable)


@inlined
def takes(offer: Offer, cut: int, cable: int) -> bool:
    return cut == cable or (cut >= len(offer.km) and offer.hazard_takes[cut - len(offer.km), cable])


@inlined
def is_asked(offer: Offer, demands: Demands, demand: int, target: int, cut: int) -> bool:
    """Return whether a demand needs a path to a landing after a cut."""
    if demands.target_budget[demand, target] == NOT_A_TARGET:
        return False
    hazard = cut - len(offer.km)
    excuses = offer.hazard_excuses
    return hazard < 0 or not (excuses[hazard, target] or excuses[hazard, demands.source[demand]])


@inlined
def budget(demands: Demands, demand: int, target: int, layer: int) -> float:
    return min(demands.target_budget[demand, target], demands.layer_budget[demand, layer])


@inlined
def _is_beaten(scratch: PathScratch, side: int, state: int, distance: float) -> bool:
    """Return whether a way of fewer hops to the same landing is as short."""
    while state >= len(scratch.first_arc):
        state -= len(scratch.first_arc)
        if scratch.distance[side, state] <= distance:
            return True
    return False


@inner
def spread(arrays: Arrays, demand: int, cut: int, km: np.ndarray, side: int, start: int) -> None:
    """Shorten every distance that a way through the state `start` shortens (Bellman-Ford)."""
    offer, demands, scratch = arrays
    count = len(scratch.first_arc)
    layers = demands.layers[demand]
    usable = offer.cable_count if demands.bounded[demand] else len(km)
    toll_km = demands.toll_km[demand]
    scratch.queue[0] = start
    front, back, work = 0, 1, 0
    while front != back:
        state = scratch.queue[front]
        front = front + 1 if front + 1 < len(scratch.queue) else 0
        scratch.queued[state] = False
        layer = state // count if layers > 1 else 0
        next_layer = layer + (layers > 1)
        arc = scratch.first_arc[state - layer * count] if next_layer < layers else NONE
        while arc != NONE:
            cable = arc >> 1
            onward = next_layer * count + offer.head[arc]
            distance = scratch.distance[side, state] + km[cable] + toll_km
            work += 1
            if (
                distance < scratch.distance[side, onward]
                and cable < usable
                and not scratch.absent[cable]
                and not takes(offer, cut, cable)
                and not _is_beaten(scratch, side, onward, distance)
            ):
                scratch.distance[side, onward] = distance
                scratch.arc_in[onward] = arc
                if not scratch.queued[onward]:
                    scratch.queued[onward] = True
                    scratch.queue[back] = onward
                    back = back + 1 if back + 1 < len(scratch.queue) else 0
            arc = scratch.next_arc[arc]
    scratch.work[0] += work


@inner
def search(arrays: Arrays, demand: int, cut: int, km: np.ndarray, side: int, start: int) -> None:
    """Find the distance from a landing to every state."""
    _, demands, scratch = arrays
    for state in range(demands.layers[demand] * len(scratch.first_arc)):
        scratch.distance[side, state] = np.inf
    scratch.distance[side, start] = 0.0
    spread(arrays, demand, cut, km, side, start)


@inlined
def state_before(offer: Offer, scratch: PathScratch, state: int) -> int:
    count = len(scratch.first_arc)
    return max(state // count - 1, 0) * count + offer.head[scratch.arc_in[state] ^ 1]


@inner
def _unserved(arrays: Arrays, demand: int, cut: int, targets: np.ndarray) -> int:
    """Return the first target with no path that fits. With no cut, mark the cables in use."""
    offer, demands, scratch = arrays
    source = demands.source[demand]
    search(arrays, demand, cut, offer.km, as_int(FROM_SOURCE), source)
    for target in targets:
        if not is_asked(offer, demands, demand, target, cut):
            continue
        for layer in range(demands.layers[demand]):
            state = layer * len(targets) + target
            if scratch.distance[FROM_SOURCE, state] <= budget(demands, demand, target, layer):
                break
        else:
            return target
        while cut == NONE and demands.after_cut[demand] and state != source:
            scratch.in_use[scratch.arc_in[state] >> 1] = True
            state = state_before(offer, scratch, state)
    return NONE


@inner
def fault_in(arrays: Arrays, demand: int, targets: np.ndarray) -> tuple[int, int]:
    """Return a target that the loaded network fails, or NONE, and the cut that makes it so.

    `targets` holds every landing, in the order in which to look at them.
    """
    offer, demands, scratch = arrays
    if demands.after_cut[demand]:
        for cable in range(len(offer.km)):
            scratch.in_use[cable] = False
    target = _unserved(arrays, demand, as_int(NONE), targets)
    if target != NONE or not demands.after_cut[demand]:
        return target, NONE
    for cut in range(len(offer.km) + len(offer.hazard_takes)):
        if cut >= len(offer.km) or (scratch.in_use[cut] and cut < offer.cable_count):
            target = _unserved(arrays, demand, cut, targets)
            if target != NONE:
                return target, cut
    return NONE, NONE


@compiled
def _meets(arrays: Arrays, built: np.ndarray, demand: int, targets: np.ndarray) -> bool:
    load(arrays.offer, arrays.scratch, built)
    return fault_in(arrays, demand, targets)[0] == NONE


def is_design(arrays: Arrays, built: np.ndarray) -> bool:
    """Return whether these cables meet every demand."""
    targets = np.arange(len(arrays.scratch.first_arc))
    demands = range(len(arrays.demands.source))
    return all(_meets(arrays, built, demand, targets) for demand in demands)
