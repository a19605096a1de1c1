"""Limits as rows of fields, and the links that are required or forbidden."""

import functools
from typing import Any

import streamlit as st

from planner import units
from planner.files.parse.sheets import write_csv
from planner.files.read.pairs import limit_rows, read_limits
from planner.results import sentences
from planner.scenario import edits
from planner.scenario.model import BOUNDS
from planner.trees.problem import PathLimit
from planner.trees.validate import Paths, check
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, downloads, text, uploads

PER_PAGE = 6
_HEADINGS = (
    "From",
    "To",
    "Max km",
    "Max hops",
    "Max ms",
    "Max stretch",
    "Shortest possible",
    "Unconstrained tree",
)
_WIDTHS = (15, 15, 8, 7, 7, 8, 13, 19, 19, 6)
_ALL = {"a": "Every pair", "b": "Everywhere"}


def _columns() -> Any:
    return st.columns(_WIDTHS, gap="xsmall", vertical_alignment="center")


def rows(page: Page) -> int:
    """Draw a row for each limit and one for a new limit, and return how many rows that took."""
    session, plan, limits = page.session, page.plan, page.plan.scenario.limits
    trees = [
        plan.paths(design) if design and design.found else None for design in (page.free, page.best)
    ]
    best = "Optimal tree" if page.best and page.best.gap == 0 else "Best tree found"

    def change(number: int, key: str, value: Any) -> None:
        changes = {key: value, **({"b": None} if key == "a" and value is None else {})}
        session.edit(lambda scenario: edits.replace_entry(scenario, "limits", number, **changes))

    def add() -> None:
        if session.set(limits=[*session.scenario.limits, _draft(session)]):
            session.memory |= {"draft": {}, "limits_page": len(limits) // PER_PAGE}

    with st.container(gap="xsmall"):
        for column, heading in zip(_columns(), (*_HEADINGS, best)):
            with column:
                text.say(heading, "quiet")
        body, foot = st.container(gap="xsmall"), st.container()
        with foot:
            numbers = controls.paged(session, "limits_page", len(limits), PER_PAGE)
        with body:
            for number in numbers:
                last = _row(
                    page,
                    f"limit {number + 1}",
                    dict(limits[number]),
                    functools.partial(change, number),
                    trees,
                )
                drop = functools.partial(edits.drop_entry, key="limits", number=number)
                last.button(
                    "Remove", on_click=session.action(drop), type="tertiary", key=f"remove_{number}"
                )
            with st.container(key="new_limit"):
                last = _row(
                    page, "new limit", _draft(session), session.memory["draft"].__setitem__, trees
                )
                last.button("Add", on_click=add, type="primary")
    return len(numbers) + 1 + (len(limits) > PER_PAGE)


def _draft(session: Session) -> dict[str, Any]:
    """Return the limit that is being typed."""
    names, typed = session.scenario.names, session.memory.setdefault("draft", {})
    draft = {"a": names[0], "b": names[1], **dict.fromkeys(BOUNDS)}
    draft |= {
        key: value for key, value in typed.items() if key in BOUNDS or value in (None, *names)
    }
    return {**draft, "b": draft["a"] and draft["b"]}


def _row(
    page: Page, name: str, limit: dict[str, Any], change: Any, trees: list[Paths | None]
) -> Any:
    columns, names = _columns(), page.plan.names

    def tied(key: str, value: Any, commit: Any) -> dict[str, Any]:
        return {
            **controls.bound(f"{name}_{key}".replace(" ", "_"), value, commit),
            "label_visibility": "collapsed",
        }

    for column, heading, key in zip(columns, _HEADINGS, ("a", "b")):
        # The empty name stands for "all", since no landing can have it.
        field = tied(key, limit[key] or "", lambda value, key=key: change(key, value or None))
        label = functools.partial(lambda key, option: option or f"({_ALL[key].lower()})", key)
        column.selectbox(
            f"{heading}, {name}",
            [*names, ""],
            format_func=label,
            disabled=key == "b" and not limit["a"],
            **field,
        )
    for column, heading, key in zip(columns[2:], _HEADINGS[2:], BOUNDS):
        field = tied(
            key, None if limit[key] is None else float(limit[key]), functools.partial(change, key)
        )
        column.number_input(
            f"{heading}, {name}", value=None, step=1.0, format="%g", placeholder="–", **field
        )
    if page.plan.routed and (limit["a"] is None or limit["a"] != limit["b"]):
        a, b = (names.index(limit[end]) if limit[end] else None for end in ("a", "b"))
        bounds = {key: limit[key] for key in BOUNDS if (limit[key] or 0) > 0}
        _standings(page, columns[6:9], PathLimit(a, b, bounds or {"max_km": 1e12}), trees)
    return columns[-1]


def _standings(page: Page, columns: Any, demand: PathLimit, trees: list[Paths | None]) -> None:
    problem, worst = page.plan.problem, " at worst" * (demand.b is None)
    least_km, least_ms = (
        problem.least(key, *demand.pairs(problem.size)).max() for key in ("max_km", "max_ms")
    )
    with columns[0]:
        text.say(
            f"{units.km(least_km)}, {units.ms(least_ms)}{worst}" if least_km < 1e12 else "No path"
        )
    for column, paths in zip(columns[1:], trees):
        found = check(problem, paths, demand) if paths else None
        stretch = (
            f", {found.stretch:.2f}\u00a0×" if found and "max_stretch" in demand.bounds else ""
        )
        with column:
            said = (
                sentences.path(found.length_km, found.hops, found.delay_ms) + stretch + worst
                if found
                else "–"
            )
            text.say(said, "broken" if found and not found.met else "")


def link_rules(session: Session) -> None:
    scenario, pair = session.scenario, controls.choose_pair(session, "rule")

    def add(key: str) -> None:
        a, b = (scenario.names[end] for end in pair or ())
        kept = {
            kind: [each for each in getattr(session.scenario, kind) if each.ends != {a, b}]
            for kind in ("require", "forbid")
        }
        session.set(**{**kept, key: [*kept[key], {"a": a, "b": b}]})

    with st.container(horizontal=True):
        st.button("Require this link", on_click=add, args=("require",), disabled=not pair)
        st.button("Forbid this link", on_click=add, args=("forbid",), disabled=not pair)
    text.say(
        "A required link, such as one already built, is in every tree and counts in its cost.",
        "quiet",
    )
    entries = [
        (key, number, each)
        for key in ("require", "forbid")
        for number, each in enumerate(getattr(scenario, key))
    ]
    for at in controls.paged(session, "rules_page", len(entries), PER_PAGE):
        key, number, each = entries[at]
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say(f"{each.a} – {each.b}: {'required' if key == 'require' else 'forbidden'}")
            drop = functools.partial(edits.drop_entry, key=key, number=number)
            st.button(
                "Remove",
                on_click=session.action(drop),
                type="tertiary",
                key=f"remove_{key}_{number}",
            )


def upload(session: Session) -> None:
    scenario, file = (
        session.scenario,
        uploads.field("limits", "A list or a matrix of limits: CSV or Excel"),
    )
    label = "Template, with the present limits" if scenario.limits else "Template"
    downloads.download(
        label, lambda: write_csv(limit_rows(scenario)), "limits.csv", type="tertiary"
    )
    found = file and uploads.read(
        "limits",
        file.getvalue(),
        lambda data, talk: read_limits(data, scenario, talk),
        scenario.names,
    )
    if not found:
        return

    def take(replace: bool) -> None:
        if session.set(limits=[*(() if replace else session.scenario.limits), *found]):
            uploads.clear("limits")

    with st.container(horizontal=True):
        st.button(
            f"Add {units.count(len(found), 'limit')}", on_click=take, args=(False,), type="primary"
        )
        st.button("Replace the present limits", on_click=take, args=(True,))
    st.dataframe(
        {"As read": [sentences.limit(limit) for limit in scenario.changed(limits=found).limits]},
        hide_index=True,
    )
