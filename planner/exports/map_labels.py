"""Where a flat map's names go: beside their dots, clear of each other and, if they can, of cables.

This is greedy placement: each name in turn takes the best of eight sides.
"""

import itertools
import unicodedata
from typing import NamedTuple

import numpy as np
import shapely

from planner import units
from planner.exports.map_frame import Frame

FONT_PX = 13
DOT_RADIUS_PX = 4
MAX_LETTERS = 26
_LETTER_WIDTH = 0.68  # of the size of a wide font, for all but East Asian letters
_HEIGHT_PX = 15
_EDGE_PX = 4  # kept clear round the map, for the letters' dark outline
_GAP_PX = 8  # from the middle of a dot
# A name this near another's dot may be taken for that one's, which is as bad as hiding this much.
_MISTAKEN_WITHIN_PX = 14
_MISTAKE_AS_HIDDEN_PX = 40
_CORNER_GAP_PX = 5  # in each direction, for a name that stands at a slant from its dot


class Label(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str  # SVG's text-anchor. It holds the end by the dot still, whatever the reader's font.


class _Side(NamedTuple):
    right: int
    down: int


# In order of preference.
_SIDES = [
    _Side(1, 0),
    _Side(-1, 0),
    _Side(0, -1),
    _Side(0, 1),
    *itertools.starmap(_Side, itertools.product((1, -1), (-1, 1))),
]
_ANCHORS = {1: "start", 0: "middle", -1: "end"}


def place(
    names: dict[int, str], spots: np.ndarray, drawn: shapely.Geometry, frame: Frame
) -> list[Label]:
    """Label the spots with these numbers, in this order. A name that fits nowhere is left out.

    Of the free sides, a name takes the one that hides least of the lines that are `drawn`,
    and stands clear of other dots.
    """
    view = shapely.box(0, 0, frame.width, frame.height).buffer(-_EDGE_PX)
    taken = list(shapely.box(*(spots - DOT_RADIUS_PX).T, *(spots + DOT_RADIUS_PX).T))
    labels = []
    for number, name in names.items():
        text = units.short(name, MAX_LETTERS)
        choices = [_beside(spots[number], side, text) for side in _SIDES]
        free = [
            (label, box)
            for label, box in choices
            if view.contains(box) and not shapely.intersects(box, taken).any()
        ]
        if free:
            others = shapely.points(np.delete(spots, number, axis=0))
            label, box = free[int(np.argmin([_harm(box, drawn, others) for _, box in free]))]
            labels.append(label)
            taken.append(box)
    return labels


def _harm(box: shapely.Polygon, drawn: shapely.Geometry, other_dots: np.ndarray) -> int:
    """Return how bad a place is for a name, in pixels of line hidden."""
    hidden_px = shapely.clip_by_rect(drawn, *box.bounds).length
    mistakes = (shapely.distance(box, other_dots) < _MISTAKEN_WITHIN_PX).sum()
    return round(hidden_px + _MISTAKE_AS_HIDDEN_PX * int(mistakes))


def _beside(spot: np.ndarray, side: _Side, text: str) -> tuple[Label, shapely.Polygon]:
    """Return a label on one side of a spot, and the box that it fills."""
    gap_px = _CORNER_GAP_PX if side.right and side.down else _GAP_PX
    width_px = _text_width(text)
    x, y = spot.tolist()
    x += side.right * gap_px
    y += side.down * (gap_px + _HEIGHT_PX / 2)
    left = x + (side.right - 1) * width_px / 2
    box = shapely.box(left, y - _HEIGHT_PX / 2, left + width_px, y + _HEIGHT_PX / 2)
    return Label(round(x), round(y), text, _ANCHORS[side.right]), box


def _text_width(text: str) -> float:
    is_wide = [unicodedata.east_asian_width(letter) in "WF" for letter in text]
    return FONT_PX * (sum(is_wide) + _LETTER_WIDTH * is_wide.count(False))
