"""What a map shows, apart from how it is drawn: the globe and the report both draw a Scene."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
import shapely

from planner import units
from planner.earth import countries
from planner.earth.sphere import KM_PER_DEGREE, bounds, densify, unwrap
from planner.network.methods import ILP
from planner.network.problem import Edge
from planner.network.solution import Conflict
from planner.results import basis, risks, sentences
from planner.results.palette import PENS
from planner.routing.route import SEA, Position
from planner.scenario.entries import Landing, Zone
from planner.scenario.polygons import area_of
from planner.study.design import Cable, CableKind, Design, Node
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.sea import strips
from planner.study.sea.weak_spots import weak_spots

MAX_MARKS = 12  # More broken limits than this would bury the cables.
MAX_LANDINGS_WITH_FAINT_ROUTES = 45

# Lines are drawn in straight pieces short enough to follow the globe's curve.
PIECE_KM = 60
FAINT_PIECE_KM = 150  # for routes that are not built, of which there may be thousands
PIECE_DEGREES = 1

MIN_LAND_DEGREES = 0.1  # A shorter stretch overland would be hidden by its landing's dot.
BUILT_PENS = ("link", "different", "existing", "leased")
UNBUILT_PENS = ("route", "gone")
ZONE_PENS = ("closed", "dearer", "hazard")
# A weak spot may be too short to see, so it is ringed, at this share of the map's span.
RING_SHARE = 1 / 45

# What a map can write along each cable.
FIGURES = {"length": "Length", "cost": "Cost"}

# A tie between two landings bows by this share of its length, up to a span of `MAX_BOW_DEGREES`.
BOW_SHARE = 1 / 8
MAX_BOW_DEGREES = 60
TIE_KM_PER_DEGREE = 3  # of its span, in each piece, which gives any tie about 40 pieces


class Stroke(NamedTuple):
    pen: str
    points: np.ndarray
    tip: str = ""
    pair: Edge | None = None  # the nodes that it joins, if it is a link
    cable: Cable | None = None  # that it draws, or lies along
    figures: dict[str, str] | None = None  # what may be written along a cable, by FIGURES' keys


class Area(NamedTuple):
    pen: str
    polygon: shapely.Polygon
    tip: str

    @property
    def outlines(self) -> list[np.ndarray]:
        """Its edges, without the false ones where it was cut at the antimeridian."""
        lines = []
        for ring in shapely.get_rings(self.polygon):
            points = shapely.get_coordinates(ring)
            on_seam = abs(points[:, 0]) == 180
            false_edges = np.flatnonzero(on_seam[:-1] & on_seam[1:])
            lines += [run for run in np.split(points, false_edges + 1) if len(run) > 1]
        return lines


class UnitMark(NamedTuple):
    name: str
    position: Position
    tip: str
    marked: bool = False  # whether the page speaks of it, so that it must be named


@dataclass
class Scene:
    """The things on one map. It starts with the study's zones, and its methods add to it."""

    plan: Plan
    strokes: list[Stroke] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    units: list[UnitMark] = field(default_factory=list)
    marked: dict[int, str] = field(default_factory=dict)  # the pen of each landing that stands out
    labels: dict[str, str] = field(default_factory=dict)  # a pen's name here, if not its usual one
    site_notes: dict[str, str] = field(default_factory=dict)  # for the tips of sites not taken

    def __post_init__(self) -> None:
        scenario = self.plan.scenario
        if not scenario.on_seabed:
            return
        for zone in scenario.zones:
            tip = f"{zone.name}\n{basis.zone_effect(zone)}"
            self._add_area(pen_of(zone), area_of(zone.polygons), tip)
        for country in scenario.keep_out_of:
            waters = countries.waters_of(country, scenario.waters_nmi)
            self._add_area("kept_out", waters, f"{country}\nkept out of")
        if seabed := self.plan.seabed:
            frame = shapely.box(*seabed.grid.extent).segmentize(PIECE_DEGREES)
            self.strokes.append(Stroke("extent", np.array(frame.exterior.coords), seabed.name))

    @property
    def legend(self) -> dict[str, str]:
        """The label of each pen in use, cables first."""
        used = {stroke.pen for stroke in self.strokes} | {pen for pen, _, _ in self.areas}
        order = [pen for pen in dict.fromkeys([*BUILT_PENS, *PENS]) if pen in used]
        labels = {"link": "New cable"} if used & {"existing", "leased"} else {}
        return {pen: (labels | self.labels).get(pen, PENS[pen].label) for pen in order}

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """The area that the landings and their cables take up."""
        if not self.plan.names:
            return None
        lines = [stroke.points for stroke in self.strokes if stroke.pen in BUILT_PENS]
        return bounds(np.vstack([self.points, *lines]))

    @property
    def layered_strokes(self) -> list[Stroke]:
        """The strokes from the bottom of the drawing to the top."""
        order = list(PENS)
        return sorted(self.strokes, key=lambda stroke: order.index(stroke.pen))

    def landing_label(self, number: int) -> str:
        landing = self.plan.landings[number]
        return f"{landing.name} (gateway)" if landing.gateway else landing.name

    @property
    def other_sites(self) -> list[Landing]:
        """The sites that are not built, where they can be drawn."""
        plan = self.plan
        if not (plan.has_choice and plan.scenario.mapped):
            return []
        return [each for at, each in enumerate(plan.scenario.landings) if at not in plan.built]

    @property
    def points(self) -> np.ndarray:
        """Where the landings are drawn, and after them the other sites."""
        return np.vstack([self.plan.points, *(site.position for site in self.other_sites)])

    @property
    def limited(self) -> set[int]:
        """The landings that a limit names, which have the first claim to a label."""
        place_of = self.plan.scenario.place_of
        named = {
            place_of[end] for each in self.plan.scenario.limits for end in (each.a, each.b) if end
        }
        return {at for at, landing in enumerate(self.plan.landings) if landing.place in named}

    def routes(self, pairs: Iterable[Edge], pen: str) -> Self:
        """Draw the routes between pairs of landings, where they are known."""
        for cable in self.plan.cables(pairs):
            self._add_cable(cable, self.plan.pair_name(*cable.edge), pen)
        return self

    def cables(self, design: Design, cables: Iterable[Cable], pen: str) -> Self:
        """Draw some of a design's cables along its own routes. It may be of another study."""
        for cable in cables:
            # A cable that is there keeps its own look, unless the page speaks of it.
            is_plain = cable.kind is not CableKind.NEW and pen in BUILT_PENS
            self._add_cable(cable, design.cable_name(cable), str(cable.kind) if is_plain else pen)
            if pen not in UNBUILT_PENS:
                for end in cable.edge:
                    self._add_unit(design.nodes[end], marked=pen == "cut")
        return self

    def design(self, design: Design, against: Design | None = None) -> Self:
        """Draw a design, marking the links that another lacks."""
        different = design.cables_not_in(against) if against and against.found else []
        same = [cable for cable in design.cables if cable not in different]
        return self.cables(design, same, "link").cables(design, different, "different")

    def weak_spots(self, design: Design) -> Self:
        """Outline each stretch where one event takes several cables and splits a design."""
        for spot in weak_spots(self.plan.scenario, design)[:MAX_MARKS]:
            assert self.box
            west, south, east, north = self.box
            width_km = RING_SHARE * KM_PER_DEGREE * max(north - south, (east - west) / 2)
            tip = (
                f"Weak spot {risks.where(spot)}\n{units.km(spot.length_km)} · "
                f"cuts off {risks.cut_off_by(design, spot)}"
            )
            for part in shapely.get_parts(strips.around(spot.lines, width_km)):
                outlines = Area("weak", part, tip).outlines if part.area else []
                self.strokes += [Stroke("weak", line, tip) for line in outlines]
        return self

    def partial(self, design: Design) -> Self:
        """Draw how far a heuristic got before a dead end, and mark the landings left over."""
        if design.partial_cables:
            joined = {end for cable in design.partial_cables for end in cable.edge}
            self.marked |= dict.fromkeys(set(range(len(self.plan.names))) - joined, "broken")
        return self.cables(design, design.partial_cables, "link")

    def path(self, design: Design, a: int, b: int) -> Self:
        self.marked |= {a: "chosen", b: "chosen"}
        self.labels["chosen"] = design.pair_name(a, b)
        return self.cables(design, design.cables_between(a, b), "chosen")

    def crossings(self) -> Self:
        """Show the corridors that a route may take over land."""
        if not self.plan.scenario.on_seabed:
            return self
        for crossing in self.plan.scenario.crossings:
            ends = np.array([(end.lon, end.lat) for end in (crossing.a, crossing.b)])
            line, _ = densify(ends, PIECE_KM)
            tip = f"{crossing.name}\nOverland route"
            self.strokes.append(Stroke("crossing", unwrap(line), tip))
        return self

    def faults(self, design: Design) -> Self:
        """Mark the limits that a design breaks or, if none is possible, the rules in conflict."""
        checked = zip(self.plan.scenario.limits, design.checks)
        broken = [(limit, check) for limit, check in checked if not check.met]
        for limit, check in broken[:MAX_MARKS]:
            standing = sentences.standing(design, limit, check)
            self._tie(check.a, check.b, "broken", f"Broken: {sentences.limit(limit)}\n{standing}")
        if design.conflict:
            self._add_conflict(design.conflict)
        return self

    def _add_conflict(self, conflict: Conflict) -> None:
        problem = self.plan.problem
        self.marked |= dict.fromkeys(conflict.cut_off, "conflict")
        for rule in conflict.rules[:MAX_MARKS]:
            a, b, *_ = getattr(problem, rule.kind)[rule.number]
            if b is not None:
                self._tie(a, b, "conflict", sentences.rule(self.plan.scenario, rule))
            elif a is not None:
                self.marked[a] = "conflict"
            else:
                self.marked |= dict.fromkeys(range(problem.size), "conflict")

    def _add_area(self, pen: str, shape: shapely.Geometry, tip: str) -> None:
        for part in shapely.get_parts(shape):
            if not part.is_empty:
                self.areas.append(Area(pen, part.segmentize(PIECE_DEGREES), tip))

    def _add_cable(self, cable: Cable, name: str, pen: str) -> None:
        points, kinds = cable.route.line(FAINT_PIECE_KM if pen == "route" else PIECE_KM)
        points = unwrap(points)
        stroke = Stroke(pen, points, sentences.cable_tip(name, cable), cable.edge, cable)
        if pen in UNBUILT_PENS:
            self.strokes.append(stroke)
            return
        figures = {"length": units.km(cable.length_km), "cost": sentences.cable_cost(cable)}
        # A chosen path lies under cables, which have their own figures.
        self.strokes.append(stroke if pen == "chosen" else stroke._replace(figures=figures))
        if cable.kind is not CableKind.NEW:
            return
        for is_ashore, run in itertools.groupby(range(len(kinds)), lambda at: kinds[at] != SEA):
            pieces = list(run)
            line = points[pieces[0] : pieces[-1] + 2]
            if is_ashore and np.ptp(line, axis=0).max() > MIN_LAND_DEGREES:
                self.strokes.append(Stroke("land", line, cable=cable))

    def _add_unit(self, node: Node, marked: bool) -> None:
        if node.is_landing:
            return
        for number, mark in enumerate(self.units):
            if mark.position == node.position:
                self.units[number] = mark._replace(marked=mark.marked or marked)
                return
        lon, lat = node.position
        where = f"{abs(lat):.3f}° {'NS'[lat < 0]}, {abs(lon):.3f}° {'EW'[lon < 0]}"
        depth_m = self.plan.depth_m(node.position)
        tip = f"{node.name}\nBranching unit at {where}, {depth_m:,.0f} m deep"
        self.units.append(UnitMark(node.name, node.position, tip, marked))

    def _tie(self, a: int, b: int, pen: str, tip: str) -> None:
        """Join two landings by a bowed line, which no one will take for a cable."""
        ends = self.plan.points[[a, b]]
        span_degrees = float(np.ptp(ends, axis=0).max())
        line, _ = densify(ends, 1 + TIE_KM_PER_DEGREE * span_degrees)
        line = unwrap(line)
        east, north = line[-1] - line[0]
        sideways = np.array([-north, east]) / max(1, float(np.hypot(east, north)) / MAX_BOW_DEGREES)
        along = np.linspace(0, 1, len(line))[:, None]
        line += BOW_SHARE * 4 * along * (1 - along) * sideways  # a parabola, 1 at its middle
        line[:, 1] = np.clip(line[:, 1], -89, 89)
        self.strokes.append(Stroke(pen, line, tip))
        self.marked |= {a: pen, b: pen}


def pen_of(zone: Zone) -> str:
    if zone.closed:
        return "closed"
    return "hazard" if zone.hazard else "dearer"


def network(results: Results) -> Scene:
    """Return the best design so far or, while there is none, what there is."""
    plan = results.plan
    scene = Scene(plan)
    if results.recommended:
        scene.design(results.recommended)
        return scene.weak_spots(results.recommended) if plan.scenario.is_protected else scene
    if baseline := results.baseline:
        scene.labels["route"] = f"{baseline.noun.capitalize()} with the limits ignored"
        scene.cables(baseline, baseline.cables, "route")
        return scene.faults(results.best) if results.best else scene
    size = len(plan.names)
    if plan.route_table and size <= MAX_LANDINGS_WITH_FAINT_ROUTES:
        scene.routes(((a, b) for a in range(size) for b in range(a)), "route")
    return scene


def comparison(results: Results, methods: Iterable[str] | None = None) -> dict[str, Scene]:
    """Return a scene for each method.

    The cheapest tree is marked against the baseline, and every other design against it.
    """
    exact = results.designs.get(ILP.key) or results.without_units
    scenes = {}
    for method in methods or results.designs:
        design = results.designs.get(method)
        scene = scenes[method] = Scene(results.plan.of(design))
        if design is None:
            continue
        if design is exact:
            scene.design(design, results.baseline)
        else:
            scene.design(design, exact)
        # Panels share one legend, so the label must hold for them all.
        scene.labels["different"] = "Link that the limits or the method change"
        scene.partial(design).faults(design)
    return scenes
