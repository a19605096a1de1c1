"""Routes as the Routes page shows them: on the globe, in a table, and one in detail."""

import itertools
from typing import Any

import numpy as np
import streamlit as st

from planner import units
from planner.earth.sphere import geodesic_km
from planner.files.parse.sheets import write_csv
from planner.results import sentences, tables
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.routing.route import NoRoute, Route
from planner.scenario.model import Scenario
from planner.study import build_problem
from planner.study.plan import Plan
from planner.trees.problem import Edge
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.views.routes import zones as zone_view
from planner.ui.widgets import charts, controls, downloads, text

MAX_LANDINGS = 60  # With more, only the routes from one landing are shown at a time.


def first_pair(page: Page) -> tuple[str, str]:
    scenario = page.plan.scenario
    return next(
        ((each.a, each.b) for each in scenario.limits if each.a and each.b),
        (scenario.names[0], scenario.names[1]),
    )


def pairs_shown(plan: Plan, chosen: Edge | None) -> list[Edge]:
    size, hub = len(plan.names), chosen[0] if chosen else 0
    return (
        list(itertools.combinations(range(size), 2))
        if size <= MAX_LANDINGS
        else [(hub, b) for b in range(size) if b != hub]
    )


def caption(page: Page, pairs: list[Edge]) -> Verdict:
    plan = page.plan
    if len(plan.names) < 2 or not plan.routed:
        return page.verdict
    lengths = plan.problem.candidates.length_km[np.triu_indices(len(plan.names), 1)]
    exist = lengths[np.isfinite(lengths)]
    if len(exist) < len(lengths):
        said = f"{len(exist):,} of {units.count(len(lengths), 'pair')} can be linked. Trees use only those."
    elif len(exist) == 1:
        said = f"The one route is {units.km(exist[0])} long."
    else:
        said = f"All {len(exist):,} pairs can be linked, by {units.km(exist.min())} to {units.km(exist.max())} of cable."
    notes = [f"{sentences.ROUTINGS[plan.scenario.routing]}.", *sentences.unused(plan)]
    notes += [f"Shown: the routes from {plan.names[pairs[0][0]]}."] * (len(pairs) < len(lengths))
    return Verdict(said, " ".join(notes))


def scene(plan: Plan, pairs: list[Edge], chosen: Edge | None) -> Scene:
    drawn = Scene(plan).links(pairs, "route")
    if chosen:
        drawn.links([chosen], "link").labels["link"] = plan.pair_name(*chosen)
        drawn.marked |= dict.fromkeys(chosen, "link")
    return drawn.crossings()


def on_globe(session: Session, event: dict[str, Any]) -> None:
    if event["kind"] == "link":
        controls.remember_pair(session, "route", *event["pair"])
    elif event["kind"] == "zone":
        zone_view.add_drawn(session, event["ring"])


def table(page: Page, pairs: list[Edge]) -> None:
    # A table keeps its column widths as long as its key, and would cut the first digits off figures that come later.
    key = f"routes_{page.plan.key if page.plan.routed else len(page.plan.route_table.found if page.plan.route_table else ())}"

    def choose() -> None:
        for row in st.session_state[key]["selection"]["cells"][:1]:
            controls.remember_pair(page.session, "route", *pairs[row[0]])

    if pairs:
        rows = tables.routes(page.plan, pairs)
        data, formats = text.frame(
            [row | {end: units.short(row[end], 16) for end in ("From", "To")} for row in rows]
        )
        height = text.height(len(pairs), 16)
        st.dataframe(
            data,
            height=height,
            hide_index=True,
            column_config=formats,
            placeholder="",
            key=key,
            on_select=choose,
            selection_mode="single-cell",
        )
        downloads.download(
            "Download CSV",
            lambda: write_csv([rows[0], *map(dict.values, rows)]),
            "routes.csv",
            type="tertiary",
        )


def missing(page: Page, pairs: list[Edge]) -> None:
    """Say why pairs have no route, and offer the change that gives them one."""
    plan, causes = page.plan, dict[tuple[str, tuple[str, ...]], list[tuple[Edge, NoRoute]]]()
    for pair in pairs if plan.route_table else ():
        if isinstance(route := plan.route(*pair), NoRoute):
            causes.setdefault((route.reason, route.open_zones), []).append((pair, route))
    for number, ((reason, zones), found) in enumerate(list(causes.items())[:4]):
        text.say(
            f"No route for {units.listing([plan.pair_name(*pair) for pair, _ in found], 2)}. {reason}",
            "error",
        )
        latitude = max(route.max_latitude or 0 for _, route in found)

        def mend(
            scenario: Scenario, latitude: float = latitude, zones: tuple[str, ...] = zones
        ) -> Scenario:
            kept = [zone for zone in scenario.zones if not (zone.closed and zone.name in zones)]
            return scenario.changed(max_latitude=max(latitude, scenario.max_latitude), zones=kept)

        ways = [f"allow routes up to {latitude:g}°"] * bool(latitude) + [
            f"remove {units.count(len(zones), 'closed zone')}"
        ] * bool(zones)
        if ways:
            st.button(
                " and ".join(ways).capitalize(),
                on_click=page.session.action(mend),
                key=f"mend_{number}",
            )


def detail(plan: Plan, a: int, b: int) -> None:
    route, scenario = plan.route(a, b), plan.scenario
    if not isinstance(route, Route):
        text.say(route.reason if route else "This route is still being worked out.", "quiet")
        return
    length_km, cost_usd = plan.figures(a, b)
    facts = [("Cable", units.km(length_km)), ("Cost", units.usd(cost_usd))]
    facts += [
        ("Round trip", units.ms(units.round_trip_ms(length_km, 1, 0))),
        ("Repeaters", f"{build_problem.repeaters(scenario, length_km):,}"),
    ]
    if not scenario.on_seabed:
        straight = (
            [("Great circle", units.km(float(geodesic_km(plan.points[a], plan.points[b]))))]
            if scenario.mapped
            else []
        )
        text.facts(facts + straight)
        return
    profile, depth_m = plan.profile(a, b), scenario.risk.shallow_depth_m
    shallow_km = profile.shallow_km(depth_m)
    facts += [
        ("On land", units.km(route.land_km)),
        (f"Shallow (< {units.exact(depth_m)} m)", units.km(shallow_km)),
        ("Deep water", units.km(max(0, round(route.length_km - route.land_km - shallow_km, 6)))),
        ("Allowance", units.km(length_km - route.length_km)),
    ]
    text.facts(facts)
    st.altair_chart(charts.depth_profile(profile, plan.names[a]), width="stretch")
