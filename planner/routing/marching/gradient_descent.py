"""From arrival times back to a path: steepest descent, in steps shorter than a cell.

Places are fractional (row, column), with whole numbers at the cells' centres.
"""

import math

import numpy as np

Cell = tuple[int, int]
Place = tuple[float, float]

STEP_CELLS = 0.5
# Three steps cross any cell. More means that the gradient goes round in circles.
MAX_STEPS_IN_A_CELL = 3


def descend(times: np.ndarray, start: Place) -> np.ndarray | None:
    """Return the places from `start` down to the cell whose time is 0; None at a false minimum.

    Shut cells have infinite times. The path ends because of one invariant: it leaves each cell
    within a few steps, and only ever for a cell with a lower time.
    """
    padded = np.pad(times, 2, constant_values=np.inf)
    place = (start[0] + 2, start[1] + 2)
    cell = _cell_of(place)
    path = [place]
    steps_in_cell = 0
    while padded[cell] > 0:
        ahead = _step_downhill(padded, place)
        if steps_in_cell >= MAX_STEPS_IN_A_CELL or not _may_move(padded, cell, _cell_of(ahead)):
            ahead = _lowest_neighbour(padded, cell)
            if padded[_cell_of(ahead)] >= padded[cell]:
                return None
        steps_in_cell = steps_in_cell + 1 if _cell_of(ahead) == cell else 0
        place = ahead
        cell = _cell_of(place)
        path.append(place)
    return np.array(path) - 2


def _cell_of(place: Place) -> Cell:
    row, column = place
    return math.floor(row + 0.5), math.floor(column + 0.5)


def _step_downhill(times: np.ndarray, place: Place) -> Place:
    """Return the place one step on, by the slopes of the four cells around, blended bilinearly."""
    row, column = place
    north = 0.0
    east = 0.0
    for near_row in (math.floor(row), math.floor(row) + 1):
        for near_column in (math.floor(column), math.floor(column) + 1):
            if times[near_row, near_column] == math.inf:
                continue
            weight = (1 - abs(row - near_row)) * (1 - abs(column - near_column))
            north += weight * _fall(*times[near_row - 1 : near_row + 2, near_column].tolist())
            east += weight * _fall(*times[near_row, near_column - 1 : near_column + 2].tolist())
    size = math.hypot(north, east)
    if size == 0:
        return place
    return row + STEP_CELLS * north / size, column + STEP_CELLS * east / size


def _fall(before: float, here: float, after: float) -> float:
    """Return how much the time falls along an axis, by the upwind difference that the march used.

    On a ridge, where two ways are equally good, a central difference would take neither.
    """
    if min(before, after) >= here:
        return 0.0
    return here - after if after < before else before - here


def _may_move(times: np.ndarray, cell: Cell, other: Cell) -> bool:
    if other == cell:
        return True
    cuts_a_corner = math.inf in (times[cell[0], other[1]], times[other[0], cell[1]])
    return bool(times[other] < times[cell]) and not cuts_a_corner


def _lowest_neighbour(times: np.ndarray, cell: Cell) -> Cell:
    row, column = cell
    sides = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
    return min(sides, key=lambda side: times[side])
