"""What a map shows, apart from how it is drawn: the globe and the report both draw a Scene."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
import shapely

from planner import units
from planner.earth.sphere import bounds, densify, unwrap
from planner.results import sentences
from planner.results.palette import PENS
from planner.routing.route import SEA, Route
from planner.scenario.polygons import area_of
from planner.study.plan import Plan
from planner.trees.problem import Edge
from planner.trees.solution import Solution as Design

MAX_MARKS = 12


class Stroke(NamedTuple):
    pen: str
    points: np.ndarray
    tip: str = ""
    pair: Edge | None = None


@dataclass
class Scene:
    plan: Plan
    strokes: list[Stroke] = field(default_factory=list)
    areas: list[tuple[str, shapely.Polygon, str]] = field(default_factory=list)
    marked: dict[int, str] = field(default_factory=dict)  # landings that stand out, with their pen
    labels: dict[str, str] = field(
        default_factory=dict
    )  # what a pen is called here, if not by its usual name

    def __post_init__(self) -> None:
        for zone in self.plan.scenario.zones if self.plan.scenario.on_seabed else ():
            effect = (
                "closed" if zone.closed else f"{units.exact(zone.cost_factor or 1)} times the cost"
            )
            for part in shapely.get_parts(area_of(zone.polygons)):
                if not part.is_empty:
                    self.areas.append(
                        (
                            "closed" if zone.closed else "dearer",
                            part.segmentize(1),
                            f"{zone.name}\n{effect}",
                        )
                    )
        if self.plan.seabed and self.plan.scenario.on_seabed:
            frame = shapely.box(*self.plan.seabed.grid.extent).segmentize(1)
            self.strokes.append(
                Stroke("extent", np.array(frame.exterior.coords), self.plan.seabed.name)
            )

    @property
    def legend(self) -> dict[str, str]:
        used = {stroke.pen for stroke in self.strokes} | {pen for pen, _, _ in self.areas}
        order = sorted(
            used, key=lambda pen: (pen not in ("link", "different"), list(PENS).index(pen))
        )
        return {pen: self.labels.get(pen, PENS[pen].label) for pen in order}

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """The area that the landings and their cables take up."""
        lines = [stroke.points for stroke in self.strokes if stroke.pen in ("link", "different")]
        return bounds(np.vstack([self.plan.points, *lines])) if self.plan.names else None

    def links(self, edges: Iterable[Edge], pen: str) -> Self:
        for a, b in edges:
            if isinstance(route := self.plan.route(a, b), Route):
                points, kinds = route.line(150 if pen == "route" else 60)
                points = unwrap(points)
                self.strokes.append(
                    Stroke(pen, points, sentences.link_tip(self.plan, a, b), (a, b))
                )
                if pen in ("route", "gone"):
                    continue
                for ashore, run in itertools.groupby(range(len(kinds)), (kinds != SEA).__getitem__):
                    pieces = list(run)
                    line = points[pieces[0] : pieces[-1] + 2]
                    if ashore and np.ptp(line, axis=0).max() > 0.1:
                        self.strokes.append(Stroke("land", line))
        return self

    def crossings(self) -> Self:
        """Show the corridors that a route may take over land."""
        for crossing in self.plan.scenario.crossings if self.plan.scenario.on_seabed else ():
            line = unwrap(
                densify(np.array([(end.lon, end.lat) for end in (crossing.a, crossing.b)]), 60)[0]
            )
            self.strokes.append(Stroke("crossing", line, f"{crossing.name}\nOverland crossing"))
        return self

    def tree(self, design: Design, against: set[frozenset[str]] | None = None) -> Self:
        """Draw a design, marking the links that another tree lacks."""
        names = self.plan.names
        same = [
            (a, b)
            for a, b in design.edges
            if against is None or frozenset((names[a], names[b])) in against
        ]
        return self.links(same, "link").links(sorted(set(design.edges) - set(same)), "different")

    def path(self, design: Design, a: int, b: int) -> Self:
        self.marked |= {a: "chosen", b: "chosen"}
        self.labels["chosen"] = self.plan.pair_name(a, b)
        return self.links(itertools.pairwise(self.plan.paths(design).between(a, b)), "chosen")

    def tie(self, a: int, b: int, pen: str, tip: str) -> Self:
        """Join two landings by a bowed line, which no one will take for a cable."""
        line = unwrap(
            densify(
                self.plan.points[[a, b]],
                1 + float(abs(np.diff(self.plan.points[[a, b]], axis=0)).max()) * 3,
            )[0]
        )
        (east, north), share = line[-1] - line[0], np.linspace(0, 1, len(line))[:, None]
        line += (
            0.5
            * share
            * (1 - share)
            * np.array([-north, east])
            / max(1, float(np.hypot(east, north)) / 60)
        )
        self.strokes.append(Stroke(pen, np.clip(line, (-720, -89), (720, 89)), tip))
        self.marked |= {a: pen, b: pen}
        return self

    def faults(self, design: Design) -> Self:
        """Mark the limits that a design breaks or, if there is no tree, the rules in conflict."""
        scenario, problem = self.plan.scenario, self.plan.problem
        broken = [
            (limit, check) for limit, check in zip(scenario.limits, design.checks) if not check.met
        ]
        for limit, check in broken[:MAX_MARKS]:
            self.tie(
                check.a,
                check.b,
                "broken",
                f"Broken: {sentences.limit(limit)}\n{sentences.standing(self.plan, limit, check)}",
            )
        if design.conflict:
            self.marked |= dict.fromkeys(design.conflict.cut_off, "conflict")
            for rule in design.conflict.rules[:MAX_MARKS]:
                a, b = getattr(problem, rule.kind)[rule.number][:2]
                if b is not None:
                    self.tie(a, b, "conflict", sentences.rule(scenario, rule))
                else:
                    self.marked |= dict.fromkeys(
                        range(problem.size) if a is None else [a], "conflict"
                    )
        return self


def comparison(plan: Plan, designs: dict[str, Design]) -> dict[str, Scene]:
    """Return a scene for each design, marked against the best tree that meets the limits."""
    best = designs["ilp"]
    scenes = {
        method: Scene(plan, labels={"different": "Link not in the ILP tree"}) for method in designs
    }
    return {
        method: scenes[method].tree(design, plan.named(best) if best.found else None).faults(design)
        for method, design in designs.items()
    }
