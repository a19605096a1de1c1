"""Limits as sliders, and the ways out when they conflict."""

import functools
import math

import numpy as np
import streamlit as st

from planner.results import sentences
from planner.scenario import edits
from planner.trees import solve
from planner.trees.problem import Rule
from planner.trees.solution import Status
from planner.trees.validate import Paths, measure
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.widgets import controls, text

PER_PAGE = 6
MAX_REMEDIES = 12
_SLIDERS = {
    "max_km": ("Length", "%,g km"),
    "max_hops": ("Hops", "%d hops"),
    "max_ms": ("Round trip", "%g ms"),
    "max_stretch": ("Stretch", "%g ×"),
}


def _ease(session: Session, rule: Rule, value: float | None) -> None:
    session.edit(lambda scenario: edits.ease(scenario, *rule, value))


def limits(page: Page) -> None:
    session, plan, tree = page.session, page.plan, page.tree
    if not plan.scenario.limits:
        st.page_link("pages/limits.py", label="Add a limit", icon=":material/arrow_forward:")
    paths = plan.paths(page.free) if page.free and page.free.found else None
    for number in controls.paged(session, "limits_page", len(plan.scenario.limits), PER_PAGE):
        limit = plan.scenario.limits[number]
        with st.container(gap=None):
            text.pair(
                sentences.scope(limit),
                f"Now {sentences.standing(plan, limit, tree.checks[number])}"
                if tree
                else "No tree to measure",
            )
            for key, value in limit.bounds.items():
                rule, (label, form) = Rule("limits", number, key), _SLIDERS[key]
                low, high, step = _span(page, rule, paths)
                low, high = min(low, value), max(high, value)
                tied = controls.bound(
                    f"slider_{number}_{key}_{low}_{high}",
                    value,
                    functools.partial(_ease, session, rule),
                )
                st.slider(
                    f"{label} limit {number + 1}",
                    low,
                    high,
                    step=step,
                    format=form.replace("hops", "hop") if value == 1 else form,
                    label_visibility="collapsed",
                    **tied,
                )


def _span(page: Page, rule: Rule, free: Paths | None) -> tuple[float, float, float]:
    """Return round figures from the best that a limit could ask to a little past where it stops costing anything."""
    problem = page.plan.problem
    limit = problem.limits[rule.number]
    a, b = limit.pairs(problem.size)
    least = float(problem.least(rule.key, a, b).max())
    least = least if np.isfinite(least) else limit.bounds[rule.key]
    most = max(
        float(measure(problem, free, rule.key, a, b).max()) * 1.1 if free else 0, 1.5 * least, 0.01
    )
    if rule.key == "max_hops":
        return 1, int(most) + 1, 1
    step = 10.0 ** math.floor(math.log10((most - least) / 20))
    return (
        round(max(math.ceil(least / step - 1e-9), 1) * step, 8),
        round(math.ceil(most / step) * step, 8),
        step,
    )


def conflict(page: Page) -> None:
    session, plan, best = page.session, page.plan, page.best
    if not (best and best.status == Status.INFEASIBLE and best.conflict):
        return
    if best.conflict.cut_off:
        st.page_link("pages/routes.py", label="See the routes", icon=":material/arrow_forward:")
        return
    for rule in best.conflict.rules[:MAX_REMEDIES]:
        with st.container(border=True, gap="xsmall"):
            text.say(sentences.rule(plan.scenario, rule), "strong broken")
            remedy = best.conflict.remedy_for(rule)
            action, caveat = sentences.remedy(remedy) if remedy else ("Drop it", "")
            st.button(
                action,
                on_click=_ease,
                args=(session, rule, remedy and remedy.value),
                key=f"ease_{'_'.join(map(str, rule))}",
            )
            if caveat:
                text.say(caveat, "quiet")
    if len(best.conflict.rules) > MAX_REMEDIES:
        text.say(
            f"And {len(best.conflict.rules) - MAX_REMEDIES:,} more, which the report lists.",
            "quiet",
        )
    work, shortest = session.work, plan.on_shortest_routes()
    if (
        shortest
        and work.route(shortest)
        and work.ask(
            (shortest.key, "any"), solve.has_tree, shortest.problem, work.time_limit_s
        ).value
    ):
        text.say(sentences.SHORTEST_WOULD_DO, "notice")
        label = "Use the shortest routes" + ", and drop the dearer zones" * (
            shortest.scenario.zones != plan.scenario.zones
        )
        st.button(label, on_click=session.action(lambda _: shortest.scenario))
