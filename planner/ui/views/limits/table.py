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
from planner.limit_kinds import DELAY, HOPS, LENGTH, LIMIT_KINDS, STRETCH
from planner.results import sentences
from planner.scenario import edits
from planner.study.design import Design
from planner.study.methods import METHODS
from planner.trees.methods import ILP, UNCONSTRAINED
from planner.trees.problem import PathLimit
from planner.trees.validate import check
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.views.limits import conflict
from planner.ui.widgets import controls, layout, text

PER_PAGE = 6
DRAFT = "_draft"  # in the session's memory: the fields of the new limit
NEW = "new limit"
ENDS = {"a": "From", "b": "To"}
ALL = ""  # the choice that stands for every landing, since none can have this name
ALL_LABELS = {"a": "(every pair)", "b": "(everywhere)"}
TERMS = (
    f"A limit bounds the path between two landings. {HOPS.meaning} {STRETCH.meaning} "
    "A tree has one path between any two landings; the unconstrained one ignores the limits. "
    "ILP, or integer linear programming, is the exact method that finds the cheapest."
)

Fields = dict[str, Any]  # a limit as it is typed, by the scenario's keys


class Cells(NamedTuple):
    """The columns of one row."""

    fields: dict[str, DeltaGenerator]
    shortest: DeltaGenerator
    baseline: DeltaGenerator
    best: DeltaGenerator
    button: DeltaGenerator


def _cells() -> Cells:
    field_widths = dict.fromkeys(ENDS, 14) | dict.fromkeys(LIMIT_KINDS, 8)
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
        numbers = controls.paged(session, "limits_page", len(limits), PER_PAGE)
        for number in numbers:
            with body.container(key=f"limit_row_{number}"):
                _row(page, number, routed)
        text.say(TERMS, "quiet")
    rows = 1 + len(numbers)
    if len(limits) > PER_PAGE:
        rows += 1
    return rows


def _headings(page: Page) -> None:
    best = page.results.best
    best_label = METHODS[best.method].label if best else ILP.label
    if best and best.found and best.method == ILP.key and not best.proven:
        best_label = "Best tree found"
    headings = [*ENDS.values(), *(kind.heading for kind in LIMIT_KINDS.values())]
    # A path through units is routed piece by piece, and can be shorter than any without them.
    has_units = page.plan.scenario.branching_units is not None
    shortest_label = "Shortest without units" if has_units else "Shortest possible"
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

    def change(key: str, value: Any) -> None:
        changes = {key: value}
        if key == "a" and value is None:
            changes["b"] = None
        session.edit(lambda scenario: edits.replace_entry(scenario, "limits", number, **changes))

    cells = _cells()
    fields = dict(page.plan.scenario.limits[number])
    _fields(page, cells, f"limit {number + 1}", fields, change)
    _standings(page, cells, fields, routed, in_conflict=number in conflict.limit_numbers(page))
    drop = functools.partial(edits.drop_entry, key="limits", number=number)
    cells.button.button(
        "Remove", on_click=session.action(drop), type="tertiary", key=f"remove_{number}"
    )


def _new_row(page: Page, routed: bool) -> None:
    session = page.session

    def change(key: str, value: Any) -> None:
        session.memory.setdefault(DRAFT, {})[key] = value

    def add() -> None:
        # A value that comes with the click may not have reached the draft yet.
        bounds = {key: st.session_state[_widget_key(NEW, key)] for key in LIMIT_KINDS}
        limits = session.scenario.limits
        if session.set(limits=[*limits, _draft(session) | bounds]):
            session.memory["limits_page"] = len(limits) // PER_PAGE
            st.session_state["limit_added"] = True

    if st.session_state.pop("limit_added", False):  # By now every field has reported its change.
        session.memory[DRAFT] = {}
    cells = _cells()
    fields = _draft(session)
    _fields(page, cells, NEW, fields, change)
    _standings(page, cells, fields, routed)
    cells.button.button("Add", on_click=add, type="primary", key="add_limit")


def _draft(session: Session) -> Fields:
    """Return the limit that is being typed, less any landing that has gone meanwhile."""
    names = session.scenario.names
    draft: Fields = {"a": names[0], "b": names[1], **dict.fromkeys(LIMIT_KINDS)}
    for key, value in session.memory.get(DRAFT, {}).items():
        if key in LIMIT_KINDS or value is None or value in names:
            draft[key] = value
    if draft["a"] is None:
        draft["b"] = None
    return draft


def _widget_key(row_name: str, key: str) -> str:
    return f"{row_name}_{key}".replace(" ", "_")


def _fields(
    page: Page, cells: Cells, row_name: str, fields: Fields, change: Callable[[str, Any], None]
) -> None:
    def change_end(key: str, name: str) -> None:
        change(key, name or None)

    def end_label(key: str, name: str) -> str:
        return name or ALL_LABELS[key]

    for key, heading in ENDS.items():
        commit = functools.partial(change_end, key)
        cells.fields[key].selectbox(
            f"{heading}, {row_name}",
            [*page.plan.names, ALL],
            format_func=functools.partial(end_label, key),
            disabled=key == "b" and fields["a"] is None,
            label_visibility="collapsed",
            **controls.bound(_widget_key(row_name, key), fields[key] or ALL, commit),
        )
    for key, kind in LIMIT_KINDS.items():
        value = None if fields[key] is None else float(fields[key])
        cells.fields[key].number_input(
            f"{kind.heading}, {row_name}",
            value=None,
            step=1.0,
            format="%g",
            placeholder="–",
            label_visibility="collapsed",
            **controls.bound(_widget_key(row_name, key), value, functools.partial(change, key)),
        )


def _standings(
    page: Page, cells: Cells, fields: Fields, routed: bool, in_conflict: bool = False
) -> None:
    """Write what the limit's pair could have at best, and what it has in each design."""
    if fields["a"] is not None and fields["a"] == fields["b"]:
        return
    a, b = (page.plan.names.index(fields[end]) if fields[end] else None for end in ENDS)
    bounds = {key: fields[key] for key in LIMIT_KINDS if (fields[key] or 0) > 0}
    # With no bound yet, a vast one on length picks out the longest path as the worst.
    limit = PathLimit(a, b, bounds or {LENGTH.key: 1e12})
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
    return _of_worst_pair(limit, f"{units.km(least_km)}, {units.ms(least_ms)}")


def _standing(design: Design | None, limit: PathLimit) -> None:
    if design is None or not design.found:
        text.say("–")
        return
    found = check(design.problem, design.paths, limit)
    figures = sentences.path(found.length_km, found.hops, found.delay_ms)
    if STRETCH.key in limit.bounds:
        figures += f", {sentences.stretch(found.stretch)}"
    text.say(_of_worst_pair(limit, figures), "" if found.met else "broken")


def _of_worst_pair(limit: PathLimit, figures: str) -> str:
    return f"{figures} at worst" if limit.b is None else figures
