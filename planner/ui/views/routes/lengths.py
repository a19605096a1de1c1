"""Every pair's route: in a sentence, on the globe, and in a table."""

import functools
import itertools
from collections import defaultdict

import numpy as np
import streamlit as st

from planner import units
from planner.files.parse.tables.sheets import write_csv
from planner.network.problem import Edge
from planner.results import basis, sentences, tables
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.routing.route import NoRoute
from planner.scenario.model import Scenario
from planner.study.plan import Plan
from planner.ui.frame.page import Page
from planner.ui.views.routes.routing import HOW_FOUND
from planner.ui.widgets import choices, controls, downloads, text

CHOSEN = "route"  # in the session's memory: the pair whose route is shown in detail
MAX_LANDINGS = 60  # With more, only the routes from one landing are shown at a time.
MAX_ROWS_IN_VIEW = 12
MAX_NAME_LETTERS = 16
MAX_CAUSES = 4
# These columns come first, so that a narrow table loses only the lengths that are for comparison.
LEADING_COLUMNS = ("From", "To", "Cost ($M)", "Cable (km)")
# With these, all seven columns fit a laptop's screen. The download keeps the full headings.
SHORT_HEADINGS = {"On the seabed (km)": "Seabed (km)", "At sea level (km)": "Sea level (km)"}


def first_pair(plan: Plan) -> tuple[str, str]:
    """Return the pair to show until one is chosen: the first that has a limit, if any has."""
    limited = ((a, b) for a, b, *_ in plan.problem.limits if a is not None and b is not None)
    a, b = next(limited, (0, 1))
    return plan.names[a], plan.names[b]


def pairs_shown(plan: Plan, chosen: Edge | None) -> list[Edge]:
    count = len(plan.names)
    if count <= MAX_LANDINGS:
        return list(itertools.combinations(range(count), 2))
    start = chosen[0] if chosen else 0
    return [(start, end) for end in range(count) if end != start]


def caption(plan: Plan, pairs: list[Edge]) -> Verdict:
    if too_few := sentences.too_few(plan.scenario):
        return too_few
    if plan.route_table and not plan.routed:
        table = plan.route_table
        done = f"{len(table.found):,} of {units.count(table.total, 'pair')} done."
        return Verdict("Finding every pair’s route…", done)

    lengths_km = plan.problem.candidates.length_km[np.triu_indices(len(plan.names), 1)]
    linked_km = lengths_km[np.isfinite(lengths_km)]
    if len(linked_km) < len(lengths_km):
        of_all = f"{len(linked_km):,} of {units.count(len(lengths_km), 'pair')}"
        said = f"{of_all} can be linked. Designs use only those."
    elif len(linked_km) == 1:
        said = f"The one route is {units.km(linked_km[0])} long."
    else:
        spread = f"{units.km(linked_km.min())} to {units.km(linked_km.max())}"
        said = f"All {len(linked_km):,} pairs can be linked, by {spread} of cable."
    notes = [HOW_FOUND[plan.scenario.routing], *basis.unused(plan)]
    if len(pairs) < len(lengths_km):
        start, _ = pairs[0]
        notes.append(f"Shown: the routes from {plan.names[start]}.")
    return Verdict(said, text.sentences(*notes))


def scene(plan: Plan, pairs: list[Edge], chosen: Edge | None) -> Scene:
    drawn = Scene(plan).routes(pairs, "route")
    if chosen:
        drawn.routes([chosen], "link")
        drawn.labels["link"] = plan.pair_name(*chosen)
        drawn.marked |= dict.fromkeys(chosen, "link")
    return drawn.crossings()


def table(page: Page, pairs: list[Edge]) -> None:
    if not pairs:
        return
    # A table keeps its column widths as long as its key, and would cut the first digits off
    # figures that come later.
    key = f"routes_{page.plan.snapshot_key}"

    def choose() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"][:1]:
            choices.remember_pair(page.session, CHOSEN, page.plan.names, *pairs[row])

    rows = tables.routes(page.plan, pairs)
    data, formats = text.frame(rows)
    for end in ("From", "To"):
        data[end] = [units.short(name, MAX_NAME_LETTERS) for name in data[end]]
    for heading in SHORT_HEADINGS.keys() & formats.keys():
        formats[heading]["label"] = SHORT_HEADINGS[heading]
    leading = [heading for heading in LEADING_COLUMNS if heading in data]
    st.dataframe(
        data,
        height=text.height(len(pairs), MAX_ROWS_IN_VIEW),
        hide_index=True,
        column_order=list(dict.fromkeys([*leading, *data])),
        column_config=formats,
        placeholder="",
        key=key,
        on_select=choose,
        selection_mode="single-cell",
    )
    downloads.download(
        "Download CSV",
        lambda: write_csv([list(rows[0]), *(list(row.values()) for row in rows)]),
        "routes.csv",
        type="tertiary",
    )


def missing(page: Page, pairs: list[Edge]) -> None:
    """Say why pairs have no route, and offer the change that gives them one."""
    plan = page.plan
    if plan.route_table is None:
        return
    by_reason: dict[str, dict[Edge, NoRoute]] = defaultdict(dict)
    for pair in pairs:
        if isinstance(route := plan.route(*pair), NoRoute):
            by_reason[route.reason][pair] = route
    for number, (reason, refusals) in enumerate(list(by_reason.items())[:MAX_CAUSES]):
        names = units.listing([plan.pair_name(*pair) for pair in refusals], most=2)
        text.say(f"No route for {names}. {reason}", "error")
        _offer_mending(page, list(refusals.values()), key=f"mend_{number}")


def _offer_mending(page: Page, refusals: list[NoRoute], key: str) -> None:
    latitude = max(refusal.max_latitude or 0 for refusal in refusals)
    # A country's waters are closed too, but they are opened where they were shut, under Waters.
    own_zones = {zone.name for zone in page.plan.scenario.zones}
    zones = own_zones & {name for refusal in refusals for name in refusal.open_zones}
    ways = []
    if latitude:
        ways.append(f"allow routes up to {latitude:g}°")
    if zones:
        ways.append(f"remove {units.count(len(zones), 'closed zone')}")
    if ways:
        mend = functools.partial(_mended, latitude=latitude, zones=zones)
        controls.button(" and ".join(ways).capitalize(), key, page.session.action(mend), zones)


def _mended(scenario: Scenario, latitude: float, zones: set[str]) -> Scenario:
    kept = [zone for zone in scenario.zones if not (zone.closed and zone.name in zones)]
    return scenario.changed(max_latitude=max(latitude, scenario.max_latitude), zones=kept)
