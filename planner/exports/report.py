"""The report: one HTML file that needs nothing else, and prints on A4 or Letter.

This gathers what `templates/report.html` shows. The template escapes every value.
"""

from typing import NamedTuple

from planner import units
from planner.exports import svg_diagram, svg_map, svg_profile
from planner.exports.decision import (
    exposure,
    landings,
    limits,
    options,
    recommendation,
    restrictions,
)
from planner.exports.templating import template
from planner.results import basis, map_scene, price, sentences, tables
from planner.results.map_scene import Scene
from planner.study import pricing
from planner.study.briefing import Briefing
from planner.study.design import CableKind, Design
from planner.study.methods import METHODS
from planner.study.results import Results

MAIN_MAP = (900, 420)
SMALL_MAP = (480, 300)
OPTIONS_ABREAST = 3
MAX_STEPS = 8  # rows beside a chart of the price of latency


class Bar(NamedTuple):
    label: str
    amount: str
    share: float  # of the largest


class OptionColumn(NamedTuple):
    row: tables.Row
    recommended: bool
    map: svg_map.Map | None


def report(briefing: Briefing) -> bytes:
    results = briefing.results
    plan = results.plan
    assert results.best
    details = plan.scenario.report
    design = results.recommended
    main_scene = Scene(plan).design(results.best, _marked_against(results)).faults(results.best)
    main_scene.weak_spots(results.best)
    main_scene.labels["different"] = (
        f"{'New cable' if plan.scenario.existing else 'Link'} that the limits call for"
    )
    main_backdrop = svg_map.backdrop("main", [main_scene], *MAIN_MAP)
    compared = options.columns(briefing)
    curves = limits.price_of_latency(briefing)
    page = template("report.html").render(
        scenario=plan.scenario,
        details=details,
        title=details.title or plan.scenario.name,
        date=recommendation.today(),
        recommendation=recommendation.recommendation(briefing),
        total=results.recommended and units.usd(results.recommended.cost_usd),
        breakdown=_breakdown(results),
        main_map=svg_map.lay_out(main_scene, main_backdrop, name_units=True),
        diagram=svg_diagram.lay_out(design) if design and design.cables else None,
        diagram_key=_diagram_key(design) if design else "",
        depth_charts=[svg_profile.lay_out(plan, design, cable) for cable in design.new_cables]
        if design and plan.scenario.on_seabed
        else [],
        notices=list(basis.unused(plan)),
        options=options.finding(compared),
        option_blocks=_option_blocks(compared),
        price_of_limits=limits.price_of_limits(briefing, "This design gives"),
        opens_with_dearest_limit=_opens_with_dearest_limit(briefing),
        curves=[(curve, limits.main_steps(curve, MAX_STEPS)) for curve in curves],
        latency_note=sentences.basis_of_latency(results),
        sites=landings.sites(briefing),
        price_of_landings=landings.price_of_landings(briefing),
        order=landings.order_of_building(briefing),
        shares=landings.shares(briefing),
        detours=restrictions.price_of_restrictions(briefing),
        worst_cut=exposure.worst_cut(briefing),
        weak_spots=exposure.weak_spots(results),
        exposure=exposure.exposed_to(results),
        waters=exposure.whose_waters(results),
        unmet_limits=[] if results.recommended else tables.limits(plan, results.best),
        links=_links(results),
        existing=tables.existing(results.best),
        branching_units=tables.branching_units(plan, results.best),
        assumptions=recommendation.assumptions(results),
        solvers=tables.comparison(results.designs),
        methods={METHODS[key].label: METHODS[key].explanation for key in results.designs},
        method_maps=_method_maps(results) if details.compares_methods else {},
        terms=recommendation.terms(results),
        unit_meaning=recommendation.UNIT_MEANING,
        credits=basis.CREDITS,
    )
    return page.encode()


def _opens_with_dearest_limit(briefing: Briefing) -> bool:
    """Return whether the dearest limit is protection, and the opening says what that adds.

    The opening counts the cables as laid apart and a limit's price does not, so a front page with
    both would give two figures for one thing.
    """
    results = briefing.results
    design, unprotected = results.recommended, results.unprotected
    if design is None or design.units or not (unprotected and unprotected.found):
        return False
    dearest = next(iter(briefing.prices), None)
    if dearest is None or dearest.kind != "limits":
        return False
    return results.plan.scenario.limits[dearest.number].after_cut


def _diagram_key(design: Design) -> str:
    kinds = {cable.kind for cable in design.cables}
    said = [
        ("A square is a gateway.", design.problem.gateways),
        ("A diamond is a branching unit.", design.units),
        ("Grey cables exist.", CableKind.EXISTING in kinds),
        ("Dashed ones are leased.", CableKind.LEASED in kinds),
    ]
    return " ".join(sentence for sentence, applies in said if applies)


def _marked_against(results: Results) -> Design | None:
    """With units, most links differ from the baseline's for another reason than the limits."""
    if results.recommended and results.recommended.units:
        return None
    return results.baseline


def _breakdown(results: Results) -> list[Bar]:
    if results.recommended is None:
        return []
    shares = price.breakdown(results.plan, results.recommended)
    largest_usd = max((share.cost_usd for share in shares), default=1)
    written = price.written_breakdown(results.plan, results.recommended)
    return [
        Bar(label, amount, max(0, share.cost_usd / largest_usd))
        for share, (label, amount) in zip(shares, written)
    ]


def _links(results: Results) -> tables.Table:
    """Return the links, any cost that is in none of them, and a total that the rows add up to."""
    design = results.recommended
    if design is None or not design.new_cables:
        return []
    rows = tables.built(results.plan, design)
    blank = dict.fromkeys(rows[0])
    # In tenths, the column adds up and no link is a kilometre off its figure elsewhere.
    tenths_km = units.apportioned([10 * row["Length (km)"] for row in rows])
    for row, tenths in zip(rows, tenths_km):
        row["Length (km)"] = f"{tenths / 10:,.1f} km"
    for share in price.breakdown(results.plan, design):
        if share.label in (pricing.LEASES, pricing.UNITS, pricing.STATIONS, pricing.FIXED):
            rows.append(blank | {"From": share.label, "Cost ($)": share.cost_usd})
    for row, amount in zip(rows, units.usd_parts([row["Cost ($)"] for row in rows])):
        row["Cost ($)"] = amount
    total = {
        "From": "Total",
        "Length (km)": f"{sum(tenths_km) / 10:,.1f} km",
        "Cost ($)": design.cost_usd,
        "Repeaters": sum(row["Repeaters"] or 0 for row in rows),
    }
    return [*rows, blank | total]


def _option_blocks(compared: list[options.Column]) -> list[list[OptionColumn]]:
    """Return the options with their maps, in blocks that fit across a page."""
    finding = options.finding(compared)
    if finding is None:
        return []
    scenes = [_option_scene(column, compared[0]) for column in compared]
    drawn = [scene for scene in scenes if scene]
    shared = svg_map.backdrop("options", drawn, *SMALL_MAP) if drawn else None
    maps = [svg_map.lay_out(scene, shared) if scene and shared else None for scene in scenes]
    columns = [
        OptionColumn(row, column.recommended, its_map)
        for row, column, its_map in zip(finding.table, compared, maps)
    ]
    abreast = 2 if len(columns) == OPTIONS_ABREAST + 1 else OPTIONS_ABREAST  # None stands alone.
    return [columns[first : first + abreast] for first in range(0, len(columns), abreast)]


def _option_scene(column: options.Column, first: options.Column) -> Scene | None:
    results = column.option.results
    if results is None or results.best is None or not column.scenario.mapped:
        return None
    scene = Scene(results.plan).design(results.best, first.design).faults(results.best)
    scene.labels["different"] = "Link that the first option lacks"
    return scene


def _method_maps(results: Results) -> dict[str, svg_map.Map]:
    """Return a small map of each design other than the recommended one, by its name."""
    others = [method for method, design in results.designs.items() if design is not results.best]
    if not others or len(results.plan.names) < 2:
        return {}
    scenes = map_scene.comparison(results, others)
    shared = svg_map.backdrop("methods", list(scenes.values()), *SMALL_MAP)
    return {METHODS[key].label: svg_map.lay_out(scene, shared) for key, scene in scenes.items()}
