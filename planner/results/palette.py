"""What each colour means, on every globe, chart and export.

Width and dashes repeat the meaning, for print in grey.
"""

from typing import NamedTuple


class Pen(NamedTuple):
    label: str  # in a legend
    colour: str
    width: float  # in pixels
    dash: tuple[float, float] = (0, 0)  # a dash and a gap, in widths
    fill: float = 0.27  # how opaque the inside of an area is
    labelled: bool = False  # whether the first line of a stroke's tip is written on it

    @property
    def rgb(self) -> list[int]:
        return list(bytes.fromhex(self.colour[1:]))


TREE = "#FFC94A"
DIFFERENT = "#F06BE0"
BROKEN = "#FF5C47"
CHOSEN = "#FFFFFF"
POSSIBLE = "#9CCFEA"
DEARER = "#5FE0B7"
REACH = "#A8F0E0"

SPACE = "#0A1626"
SEA = "#16355C"
INK = "#14233A"

# A branching unit is a diamond, where a landing is a white dot.
UNIT = "#6FF0FF"
UNIT_LABEL = "Branching unit"

# From the bottom of the drawing to the top.
PENS = {
    "extent": Pen("Your seabed grid", POSSIBLE, 1.5, dash=(4, 3)),
    "waters": Pen("A country and its 12 nautical miles", POSSIBLE, 1, fill=0.1),
    "dearer": Pen("Dearer zone", DEARER, 1.5),
    "kept_out": Pen("Waters kept out of", BROKEN, 1.2, dash=(4, 2), fill=0.12),
    "closed": Pen("Closed zone", BROKEN, 1.5),
    "reach": Pen("Round trip by the shortest sea route", REACH, 1.5, labelled=True),
    "route": Pen("Possible route", POSSIBLE, 1.2),
    "gone": Pen("Link left out", POSSIBLE, 2, dash=(3, 2.5)),
    "crossing": Pen("Possible crossing", POSSIBLE, 4, dash=(0.7, 0.7)),
    "chosen": Pen("Chosen path", CHOSEN, 8),
    "link": Pen("Cable", TREE, 3),
    "different": Pen("Link that differs", DIFFERENT, 5),
    "foreign": Pen("Near a coast with no landing", BROKEN, 5),
    "land": Pen("Cable over land", INK, 2, dash=(1.5, 1.5)),
    "broken": Pen("Broken limit", BROKEN, 2.5, dash=(2.5, 2)),
    "conflict": Pen("Limit in conflict", BROKEN, 3, dash=(2.5, 2)),
    "cut": Pen("Cut link", BROKEN, 5, dash=(1.5, 1.2)),
}
