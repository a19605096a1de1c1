"""What each colour means, on every globe, chart and export. Width and dashes repeat the meaning for print in grey."""

from typing import NamedTuple


class Pen(NamedTuple):
    label: str
    colour: str
    width: float
    dash: tuple[float, float] = (0, 0)  # in widths

    @property
    def rgb(self) -> list[int]:
        return list(bytes.fromhex(self.colour[1:]))


TREE, DIFFERENT, BROKEN, CHOSEN, POSSIBLE, DEARER = (
    "#FFC94A",
    "#F06BE0",
    "#FF5C47",
    "#FFFFFF",
    "#9CCFEA",
    "#5FE0B7",
)
SPACE, SEA, INK = "#0A1626", "#16355C", "#14233A"

# From the bottom of the drawing to the top.
PENS = {
    "extent": Pen("Your seabed grid", POSSIBLE, 1.5, (4, 3)),
    "dearer": Pen("Dearer zone", DEARER, 1.5),
    "closed": Pen("Closed zone", BROKEN, 1.5),
    "route": Pen("Possible route", POSSIBLE, 1.2),
    "gone": Pen("Link left out", POSSIBLE, 2, (3, 2.5)),
    "crossing": Pen("Possible crossing", POSSIBLE, 4, (0.7, 0.7)),
    "chosen": Pen("Chosen path", CHOSEN, 8),
    "link": Pen("Cable", TREE, 3),
    "different": Pen("Link that differs", DIFFERENT, 5),
    "land": Pen("Cable over land", INK, 2, (1.5, 1.5)),
    "broken": Pen("Broken limit", BROKEN, 2.5, (2.5, 2)),
    "conflict": Pen("Limit in conflict", BROKEN, 3, (2.5, 2)),
    "cut": Pen("Cut link", BROKEN, 5, (1.5, 1.2)),
}
