"""Limits as rows of fields, beside what is possible and what each design gives.

On a narrow screen, page.css turns each row into a card.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner import units
from planner.errors import InputError
from planner.limit_kinds import DELAY, HOPS, LENGTH, LIMIT_KINDS, STRETCH
from planner.network.methods import UNCONSTRAINED
from planner.network.problem import PathLimit
from planner.results import sentences
from planner.study.design import Design
from planner.study.methods import METHODS
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.views.limits import conflict
from planner.ui.widgets import choices, controls, layout, numbers, text

PER_PAGE = 6
DRAFT = "_draft"  # in the session's memory: the new limit's ends, and whether it is after a cut
ENDS = {"a": "From", "b": "To"}
ALL = ""  # the choice that stands for every landing, since none can have this name
ALL_LABELS = {"a": "(every pair)", "b": "(everywhere)"}
TERMS = (
    f"A limit bounds the path between two landings. {HOPS.meaning} {STRETCH.meaning} "
    "The unconstrained design ignores the limits. "
    "A limit after a cut also holds when any one cable is lost. "
    "With no bound, it means “stay joined”."
)
OF_TREES = "ILP, or integer linear programming, is the exact method that finds the cheapest tree."
AFTER_CUT = "after_cut"

Fields = dict[str, Any]  # a limit as it is typed, by the scenario's keys


class Cells(NamedTuple):
    """The columns of one row."""

    fields: dict[str, DeltaGenerator]
    shortest: DeltaGenerator
    baseline: DeltaGenerator
    best: DeltaGenerator
    button: DeltaGenerator


def _cells() -> Cells:
    field_widths = dict.fromkeys(ENDS, 14) | dict.fromkeys(LIMIT_KINDS, 8) | {AFTER_CUT: 4}
    *fields, shortest, baseline, best, button = st.columns(
        [*field_widths.values(), 14, 19, 19, 6], gap="xsmall", vertical_alignment="center"
    )
    return Cells(dict(zip(field_widths, fields)), shortest, baseline, best, button)


def show(page: Page) -> int:
    """Draw a row for a new limit and one for each limit, and return how many rows that took."""
    session = page.session
    limits = page.plan.scenario.limits
    routed = page.route_all()
    with st.container(key="limit_table"):
        _headings(page)
        # The new limit comes first, so that Add stays put and no Remove slides under the pointer.
        with layout.enter_adds("limit"), st.container(key="limit_row_new"):
            _new_row(page, routed)
        body = st.container(gap="xsmall")
        shown = choices.paged(session, "limits_page", len(limits), PER_PAGE)
        for number in shown:
            with body.container(key=f"limit_row_{session.tags['limits'][number]}"):
                _row(page, number, routed)
        text.say(TERMS if page.plan.scenario.allows_loops else f"{TERMS} {OF_TREES}", "quiet")
    rows = 1 + len(shown)
    if len(limits) > PER_PAGE:
        rows += 1
    return rows


def _headings(page: Page) -> None:
    best = page.results.best
    best_label = (METHODS[best.method] if best else page.plan.engine.method).label
    if best and best.found and METHODS[best.method].exact and not best.proven:
        best_label = f"Best {best.noun} found"
    headings = [*ENDS.values(), *(kind.heading for kind in LIMIT_KINDS.values()), "After a cut"]
    # A path through units is routed piece by piece, and can be shorter than any without them.
    has_units = page.plan.scenario.branching_units is not None
    shortest_label = "Shortest without units" if has_units else "Shortest possible"
    if page.plan.has_choice:
        shortest_label = "Shortest from these sites"
    headings += [shortest_label, UNCONSTRAINED.label, best_label]
    with st.container(key="limit_headings"):
        cells = _cells()
    columns = [*cells.fields.values(), cells.shortest, cells.baseline, cells.best]
    for column, heading in zip(columns, headings, strict=True):
        with column:
            text.say(heading, "quiet")
    # A card shows the same headings, one over each of its cells.
    cell = '[class*="st-key-limit_row"] [data-testid="stColumn"]'
    styles = [
        f'{cell}:nth-child({place}) {{ --heading: "{heading}"; }}'
        for place, heading in enumerate(headings, 1)
    ]
    st.html(f"<style>{' '.join(styles)}</style>")


def _row(page: Page, number: int, routed: bool) -> None:
    session = page.session
    tag = session.tags["limits"][number]

    def read(key: str) -> Any:
        value = getattr(session.entry(tag), key)
        return session.scenario.place_of.get(value) if key in ENDS else value

    def change_end(key: str, name: str | None) -> None:
        changes = {"a": None, "b": None} if key == "a" and name is None else {key: name}
        session.change(tag, **changes)

    def change_bound(key: str, value: float | None) -> None:
        limit = session.entry(tag)
        if value is not None or list(limit.bounds) != [key]:
            session.ease(tag, key, value)
        elif limit.after_cut:  # It still asks that its pairs stay joined.
            session.change(tag, **{key: None})
        else:
            raise InputError("A limit needs a bound. Give it another first, or press Remove.")

    def change_after_cut(after_cut: bool) -> None:
        if not (after_cut or session.entry(tag).bounds):
            raise InputError("That is all this limit asks. Give it a bound first, or press Remove.")
        session.change(tag, after_cut=after_cut)

    cells = _cells()
    _after_cut(cells, f"limit {number + 1}", str(tag), lambda: read(AFTER_CUT), change_after_cut)
    _ends(page, cells, f"limit {number + 1}", str(tag), read, change_end, "value")
    for key, kind in LIMIT_KINDS.items():
        with cells.fields[key]:
            controls.number(
                f"{kind.heading}, limit {number + 1}",
                f"{tag}_{key}",
                functools.partial(read, key),
                functools.partial(change_bound, key),
                optional=True,
                placeholder="–",
                label_visibility="collapsed",
            )
    with cells.button:
        controls.button("Remove", f"remove_{tag}", lambda: session.remove(tag), type="tertiary")
    fields = dict(session.entry(tag))
    _standings(page, cells, fields, routed, in_conflict=number in conflict.limit_numbers(page))


def _new_row(page: Page, routed: bool) -> None:
    session = page.session
    names = list(page.plan.scenario.places)

    def read_end(key: str) -> str | None:
        """Return an end of the new limit, unless that landing has gone meanwhile."""
        usual = dict(zip(ENDS, names))
        chosen = session.memory.get(DRAFT, {}).get(key, usual[key])
        if key == "b" and read_end("a") is None:
            return None
        return chosen if chosen is None or chosen in names else usual[key]

    def draft(key: str, value: Any) -> None:
        session.memory.setdefault(DRAFT, {})[key] = value

    cells = _cells()
    _ends(page, cells, "new limit", "new_limit", read_end, draft, "study")
    fields: Fields = {key: read_end(key) for key in ENDS}

    def is_after_cut() -> bool:
        return bool(session.memory.get(DRAFT, {}).get(AFTER_CUT))

    _after_cut(cells, "new limit", "new_limit", is_after_cut, functools.partial(draft, AFTER_CUT))
    fields[AFTER_CUT] = is_after_cut()
    for key, kind in LIMIT_KINDS.items():
        with cells.fields[key]:
            typed = controls.draft(
                f"{kind.heading}, new limit",
                session,
                f"new_limit_{key}",
                placeholder="–",
                autocomplete="off",
                label_visibility="collapsed",
            )
        try:
            fields[key] = numbers.read(typed)
        except InputError:  # Add says so.
            fields[key] = None
    _standings(page, cells, fields, routed)
    with cells.button:
        controls.button("Add", "add_limit", lambda: _add(session), type="primary")


def _add(session: Session) -> None:
    """Add the limit that the first row showed when Add was pressed."""
    a, b = (controls.held(f"new_limit_{key}") for key in ENDS)
    limit: Fields = {"a": None if a == ALL_LABELS["a"] else a}
    limit["b"] = None if b == ALL_LABELS["b"] or limit["a"] is None else b
    limit |= {key: numbers.read(controls.held(f"new_limit_{key}")) for key in LIMIT_KINDS}
    limit[AFTER_CUT] = bool(controls.held(f"new_limit_{AFTER_CUT}"))
    limits = session.scenario.limits
    if session.set(limits=[*limits, limit]):
        session.memory["limits_page"] = len(limits) // PER_PAGE
        for key in LIMIT_KINDS:
            controls.empty_draft(session, f"new_limit_{key}")
        session.memory.get(DRAFT, {}).pop(AFTER_CUT, None)


def _after_cut(
    cells: Cells, row_label: str, row_name: str, read: controls.Read, commit: controls.Commit
) -> None:
    with cells.fields[AFTER_CUT]:
        label, name = f"After a cut, {row_label}", f"{row_name}_{AFTER_CUT}"
        controls.switch(st.checkbox, label, name, read, commit, label_visibility="collapsed")


def _ends(
    page: Page,
    cells: Cells,
    row_label: str,
    row_name: str,
    read: Callable[[str], str | None],
    change: Callable[[str, str | None], None],
    guard: controls.Guard,
) -> None:
    def box(key: str) -> None:
        controls.choice(
            st.selectbox,
            f"{ENDS[key]}, {row_label}",
            f"{row_name}_{key}",
            [*page.plan.scenario.places, ALL],
            lambda: read(key) or ALL,
            lambda name: change(key, name or None),
            guard,
            format_func=lambda name: name or ALL_LABELS[key],
            disabled=key == "b" and read("a") is None,
            label_visibility="collapsed",
        )

    for key in ENDS:
        with cells.fields[key]:
            box(key)


def _standings(
    page: Page, cells: Cells, fields: Fields, routed: bool, in_conflict: bool = False
) -> None:
    """Write what the limit's pair could have at best, and what it has in each design."""
    if fields["a"] is not None and fields["a"] == fields["b"]:
        return
    scenario = page.plan.scenario
    places, place_of = list(scenario.places), scenario.place_of
    a, b = (places.index(place_of[fields[end]]) if fields[end] else None for end in ENDS)
    bounds = {key: fields[key] for key in LIMIT_KINDS if (fields[key] or 0) > 0}
    # With no bound yet, a vast one on length picks out the longest path as the worst.
    if not (bounds or fields[AFTER_CUT]):
        bounds = {LENGTH.key: 1e12}
    limit = PathLimit(a, b, bounds, fields[AFTER_CUT])
    with cells.shortest:
        text.say(_shortest(page, limit) if routed else "Finding routes…")
    with cells.baseline:
        _standing(page.results.baseline, limit)
    with cells.best:
        if in_conflict:
            text.say("In conflict", "strong conflict")
        else:
            _standing(page.results.best, limit)


def _shortest(page: Page, limit: PathLimit) -> str:
    problem = page.plan.problem
    pairs = limit.pairs(problem.size)
    least_km = problem.least(LENGTH.key, *pairs).max()
    if math.isinf(least_km):
        return "No path"
    least_ms = problem.least(DELAY.key, *pairs).max()
    figures = f"{units.km(least_km)}, {units.ms(least_ms)}"
    return f"{figures} at worst" if limit.b is None else figures


def _standing(design: Design | None, limit: PathLimit) -> None:
    if design is None or not design.found:
        text.say("–")
        return
    found = design.check(limit)
    figures = sentences.standing(design, limit, found, with_delay=True)
    figures = figures[0].upper() + figures[1:]
    text.say(figures, "" if found.met else "broken")
