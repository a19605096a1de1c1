"""A design as a straight-line diagram: who is joined to whom, with no geography.

A depth-first tree from one end of the system gives each node a step along it and a row. The
deepest branch keeps its row, so the trunk is straight. Cables that close a loop are drawn as bows.
"""

from typing import NamedTuple

from planner import units
from planner.study.design import Cable, CableKind, Design

WIDTH = 900  # of the page. A wider diagram is scaled down to it.
MAX_STEPS_ACROSS = 9  # A longer system runs down the page.
MARGIN = 62
ACROSS = (110, 58)  # the least distance between two steps, and that between two rows
DOWN = (60, 110)  # likewise. Its rows stand as columns, which spread to fill the page.
MAX_COLUMN_PX = 190
LETTER_PX = 8  # the room allowed for a letter, when a name is shortened to fit its column
MAX_NAME_LETTERS = 18
BOW = 34  # how far a bow stands off, and half as far again for each earlier one beneath it
MAX_BOWS_STACKED = 4


class DiagramNode(NamedTuple):
    x: float
    y: float
    name: str
    is_landing: bool
    is_gateway: bool


class DiagramLine(NamedTuple):
    outline: str  # as SVG path data
    kind: CableKind
    label: str
    x: float  # of the label
    y: float


class Diagram(NamedTuple):
    box: str  # as an SVG viewBox
    runs_down: bool
    nodes: list[DiagramNode]
    lines: list[DiagramLine]


def lay_out(design: Design) -> Diagram:
    cell_of, tree = _cells(design)
    steps = max(step for step, _ in cell_of.values())
    runs_down = steps > MAX_STEPS_ACROSS
    step_px, row_px = DOWN if runs_down else ACROSS
    rows = max(row for _, row in cell_of.values())
    letters = MAX_NAME_LETTERS
    if runs_down:
        row_px = min(max(row_px, WIDTH // (rows + 1)), MAX_COLUMN_PX)
        letters = min(letters, row_px // LETTER_PX)
    else:
        step_px = max(step_px, (WIDTH - 2 * MARGIN) // max(steps, 2))

    def point(along: float, aside: float) -> tuple[float, float]:
        return (aside, along) if runs_down else (along, aside)

    def written(along: float, aside: float) -> str:
        return "{:g},{:g}".format(*point(along, aside))

    lines = []
    bows: list[tuple[int, int]] = []
    least_aside = 0.0
    for cable in sorted(
        design.cables, key=lambda each: abs(cell_of[each.a][0] - cell_of[each.b][0])
    ):
        (first, first_row), (last, last_row) = sorted(cell_of[end] for end in cable.edge)
        start, end = (first * step_px, first_row * row_px), (last * step_px, last_row * row_px)
        middle = (start[0] + end[0]) / 2
        if cable in tree:
            outline = f"M{written(*start)}L{written(start[0], end[1])}L{written(*end)}"
            aside = float(end[1])
        else:
            beneath = sum(low < last and first < high for low, high in bows)
            bows.append((first, last))
            # Names lie above a row that runs across, and to the right of one that runs down.
            reach = BOW * (1 + min(beneath, MAX_BOWS_STACKED) / 2)
            if runs_down or first_row == last_row == 0:
                aside = min(start[1], end[1]) - (1 if runs_down else 1.5) * reach
            else:
                aside = max(start[1], end[1]) + reach / 1.5
            bend = 0.2 * step_px
            corners = [start, (start[0] + bend, aside), (end[0] - bend, aside), end]
            outline = "M" + "L".join(written(*corner) for corner in corners)
            least_aside = min(least_aside, aside)
        lines.append(
            DiagramLine(outline, cable.kind, units.km(cable.length_km), *point(middle, aside))
        )

    nodes = [
        DiagramNode(
            *point(step * step_px, row * row_px),
            units.short(design.nodes[node].name, letters),
            design.nodes[node].is_landing,
            node in design.problem.gateways,
        )
        for node, (step, row) in cell_of.items()
    ]
    low = point(-MARGIN / (3 if runs_down else 1), least_aside - MARGIN / (1 if runs_down else 2))
    high = point(steps * step_px + MARGIN / (3 if runs_down else 1), (rows + 0.9) * row_px)
    width, height = max(high[0] - low[0], WIDTH), high[1] - low[1]
    return Diagram(f"{low[0]:g} {low[1]:g} {width:g} {height:g}", runs_down, nodes, lines)


def _cells(design: Design) -> tuple[dict[int, tuple[int, int]], set[Cable]]:
    """Return each node's step and row, and the cables of the tree that places them."""
    cell_of: dict[int, tuple[int, int]] = {}
    tree = set()
    starts: list[int] = []  # for each row, the first step that is taken
    for start in range(len(design.nodes)):  # Only gateways may join some parts.
        if start in cell_of:
            continue
        first_walk = _depth_first(design, start)
        root = max(first_walk, key=lambda node: first_walk[node].depth)
        visits = _depth_first(design, root)
        deepest = {node: visit.depth for node, visit in visits.items()}
        children: dict[int, list[int]] = {node: [] for node in visits}
        for node, visit in reversed(visits.items()):
            if visit.cable:
                parent = sum(visit.cable.edge) - node
                deepest[parent] = max(deepest[parent], deepest[node])
                children[parent].append(node)
                tree.add(visit.cable)
        starts[:] = [0] * len(starts)  # A further part begins below all the rest.
        waiting: list[tuple[int, int | None]] = [(root, None)]  # each with its row, if it has one
        while waiting:
            node, row = waiting.pop()
            if row is None:
                # Branches come from the far end first, so each goes below all that are in its way.
                in_the_way = (at for at, start in enumerate(starts) if start <= deepest[node])
                row = max(in_the_way, default=-1) + 1
                starts[row : row + 1] = [max(visits[node].depth - 1, 0)]
            cell_of[node] = visits[node].depth, row
            onward = sorted(children[node], key=deepest.__getitem__)
            waiting += [(child, row if child == onward[-1] else None) for child in onward]
    return cell_of, tree


class _Visit(NamedTuple):
    depth: int
    cable: Cable | None  # that it was reached by


def _depth_first(design: Design, start: int) -> dict[int, _Visit]:
    visits: dict[int, _Visit] = {}
    waiting = [(start, _Visit(0, None))]
    while waiting:
        node, visit = waiting.pop()
        if node not in visits:
            visits[node] = visit
            onward = design.network.cables_at[node]
            waiting += [(there, _Visit(visit.depth + 1, design.cables[at])) for at, there in onward]
    return visits
