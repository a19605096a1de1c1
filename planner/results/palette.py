"""What each colour means, on every globe, chart and export.

Width and dashes repeat the meaning, for print in grey.
"""

from typing import NamedTuple

from planner.earth.relief_image import Shading


class Pen(NamedTuple):
    label: str  # in a legend
    colour: str
    width: float  # in pixels
    dash: tuple[float, float] = (0, 0)  # a dash and a gap, in widths
    fill: float = 0.27  # how opaque the inside of an area is
    labelled: bool = False  # whether the first line of a stroke's tip is written on it
    cased: bool = False  # whether it has a dark edge, which parts it from whatever lies beside it

    @property
    def rgb(self) -> list[int]:
        return rgb(self.colour)

    @property
    def casing(self) -> "Pen":
        return Pen("", CASING, self.width + 2 * CASING_PX)


def rgb(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


TREE = "#FFC94A"
DIFFERENT = "#F06BE0"
BROKEN = "#FF5C47"
EXISTING = "#C9D3DF"
LEASED = "#B7F078"
CHOSEN = "#FFFFFF"
POSSIBLE = "#9CCFEA"
DEARER = "#5FE0B7"
HAZARD = "#FF9F5A"
REACH = "#A8F0E0"

SPACE = "#0A1626"
SEA = "#16355C"
INK = "#14233A"

# A branching unit is a diamond, where a landing is a white dot.
UNIT = "#6FF0FF"
UNIT_LABEL = "Branching unit"

# A site that is not built is a hollow dot.
OTHER_SITE_LABEL = "Site not taken"

CASING = "#1A2434"
CASING_PX = 0.9  # on each side of a line

# From the bottom of the drawing to the top.
PENS = {
    "extent": Pen("Your seabed grid", POSSIBLE, 1.5, dash=(4, 3)),
    "waters": Pen("A country and its waters", POSSIBLE, 1, fill=0.1),
    "dearer": Pen("Dearer zone", DEARER, 1.5),
    "hazard": Pen("Hazard", HAZARD, 1.5, dash=(4, 2), fill=0.2),
    "kept_out": Pen("Waters kept out of", BROKEN, 1.2, dash=(4, 2), fill=0.12),
    "closed": Pen("Closed zone", BROKEN, 1.5),
    "reach": Pen("Round trip by the shortest sea route", REACH, 1.5, labelled=True),
    "route": Pen("Possible route", POSSIBLE, 1.2),
    "gone": Pen("Link left out", POSSIBLE, 2, dash=(3, 2.5)),
    "crossing": Pen("Overland route", POSSIBLE, 4, dash=(0.7, 0.7)),
    "chosen": Pen("Chosen path", CHOSEN, 9),
    "weak": Pen("Weak spot", BROKEN, 3.5),
    "existing": Pen("Existing cable", EXISTING, 2.2, cased=True),
    "leased": Pen("Leased cable", LEASED, 2.8, dash=(3, 1.2), cased=True),
    "link": Pen("Cable", TREE, 3.2, cased=True),
    "different": Pen("Link that differs", DIFFERENT, 4.5, cased=True),
    "foreign": Pen("Near a coast with no landing", BROKEN, 5),
    "land": Pen("Cable over land", INK, 2, dash=(1.5, 1.5)),
    "broken": Pen("Broken limit", BROKEN, 2.5, dash=(2.5, 2)),
    "conflict": Pen("Limit in conflict", BROKEN, 3, dash=(2.5, 2)),
    "cut": Pen("Cut link", BROKEN, 5, dash=(1.5, 1.2)),
}


class MapStyle(NamedTuple):
    name: str
    shading: Shading
    space: str  # behind the globe
    sea: str  # where there is no picture, and under a legend's samples
    text: str
    halo: str  # round text
    country_name: str
    sea_name: str
    pens: dict[str, Pen]


DARK = MapStyle(
    name="dark",
    shading=Shading(
        sea=("#4F96C2", "#3579AE", "#255E98", "#1B4880", "#153768"),
        land="#1D232C",
        coast="#8FB9D4",
        border="#5A6472",
        sea_relief=0.2,
        land_relief=0.45,
    ),
    space=SPACE,
    sea=SEA,
    text="#FFFFFF",
    halo=SPACE,
    country_name="#98A2B0",
    sea_name="#B9D7EE",
    pens=PENS,
)

# On the light map a colour keeps its hue, and is darkened enough to show.
_ON_LIGHT = {
    TREE: "#FFB300",
    DIFFERENT: "#DB3FC8",
    BROKEN: "#DC2F18",
    CHOSEN: "#14233A",
    POSSIBLE: "#1D5C92",
    EXISTING: "#8793A3",
    LEASED: "#7CCB2B",
    DEARER: "#00875F",
    HAZARD: "#C85A00",
    REACH: "#006B58",
}
LIGHT = MapStyle(
    name="light",
    shading=Shading(
        sea=("#CDE7F6", "#B4D9F1", "#9AC8EA", "#80B4E0", "#679ED4"),
        land="#FAF7EF",
        coast="#7FA3BD",
        border="#BDB7AA",
        sea_relief=0.09,
        land_relief=0.06,
    ),
    space="#FFFFFF",
    sea="#B4D9F1",
    text=INK,
    halo="#FFFFFF",
    country_name="#7A7466",
    sea_name="#2B5F8F",
    pens={
        name: pen._replace(colour=_ON_LIGHT.get(pen.colour, pen.colour))
        for name, pen in PENS.items()
    },
)
STYLES = {style.name: style for style in (DARK, LIGHT)}
