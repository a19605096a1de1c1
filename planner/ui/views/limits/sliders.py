"""A slider for each bound of each limit, marked where it is known to allow no design."""

import functools
import math
from html import escape
from typing import NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner.limit_kinds import DELAY, HOPS, LENGTH, LIMIT_KINDS, STRETCH
from planner.network.problem import Rule
from planner.network.threshold import MAX_STRETCH, Threshold
from planner.network.validate import measure
from planner.results import sentences
from planner.study.what_if import conflicts
from planner.ui.frame.page import Page
from planner.ui.views.limits import conflict
from planner.ui.widgets import choices, controls, layout, text

PER_PAGE = 6

# A slider ends past the unconstrained tree's figure, where its limit stops costing anything.
PAST_UNCONSTRAINED = 1.1
ROOM_FOR_A_DETOUR = 2  # times as far, for a limit that holds after a cut
MIN_HIGH_OVER_LOW = 1.5
MIN_HIGH = 0.01
MIN_STEPS = 20

SPANS = "_spans"  # in the session's memory: each slider's span, with what it was worked out from

# Beyond these, sending the problem to a worker for each slider would itself hold up the page.
MAX_MARKED_LANDINGS = 150
MAX_MARKED_LIMITS = 500


class Span(NamedTuple):
    low: float
    high: float
    step: float


class Slider(NamedTuple):
    rule: Rule
    span: Span
    track: DeltaGenerator  # where its mark goes


def show(page: Page) -> list[Slider]:
    """Draw the sliders, and return them for `mark_impossible`."""
    limits = page.plan.scenario.limits
    text.say("Limits", "heading")
    if not limits:
        layout.link_to("pages/limits.py", "Add a limit")
    in_conflict = conflict.limit_numbers(page)
    sliders = []
    for number in choices.paged(page.session, "limits_page", len(limits), PER_PAGE):
        limit = limits[number]
        standing = f"No {page.plan.engine.noun} to measure"
        if best := page.recommended:
            when = "At worst" if limit.after_cut else "Now"
            standing = f"{when} {sentences.standing(best, limit, best.checks[number])}"
        title = sentences.scope(limit) + (", after any one cut" if limit.after_cut else "")
        with st.container(gap=None, key=f"sliders_{page.session.tags['limits'][number]}"):
            if number in in_conflict:
                text.pair(title, "In conflict", "conflict")
            else:
                text.pair(title, standing)
            for key, value in limit.bounds.items():
                sliders.append(_slider(page, Rule("limits", number, key), value))
    shown_keys = {slider.rule.key for slider in sliders}
    with layout.passing():
        if terms := [kind.meaning for kind in (HOPS, STRETCH) if kind.key in shown_keys]:
            text.say(text.sentences(*terms), "quiet")
    return sliders


def _slider(page: Page, rule: Rule, value: float) -> Slider:
    kind = LIMIT_KINDS[rule.key]
    session = page.session
    tag = session.tags["limits"][rule.number]
    span = _steady_span(page, rule, value)
    # The browser writes each value as the slider moves, and cannot choose "hop" or "hops".
    written = f"{kind.label}: %,g" if kind.whole else f"%,g {kind.unit}"
    track = st.container(key=f"track_{tag}_{rule.key}")
    with track:
        controls.slider(
            f"{kind.label} limit {rule.number + 1}",
            f"slider_{tag}_{rule.key}",
            lambda: getattr(session.entry(tag), rule.key),
            functools.partial(session.ease, tag, rule.key),
            span,
            format=written,
            label_visibility="collapsed",
        )
    return Slider(rule, span, track)


def _steady_span(page: Page, rule: Rule, value: float) -> Span:
    """Keep a span for as long as it will do, since a new one interrupts a drag or a held key."""
    plan = page.plan
    limit = plan.scenario.limits[rule.number]
    asked = limit.a, limit.b, limit.after_cut
    slider = page.session.tags["limits"][rule.number], rule.key
    basis = (
        plan.links_key,
        plan.routed,
        plan.scenario.forbid,
        plan.problem.hop_delay_ms,
        asked,
        plan.scenario.existing,
        plan.scenario.landings,
    )
    spans = page.session.memory.setdefault(SPANS, {})
    if slider in spans:
        kept_basis, span = spans[slider]
        highest = max(value, conflict.eased_value(page, rule) or value)
        if kept_basis == basis and span.low <= value and highest <= span.high:
            return span
    span = _span(page, rule, value)
    if page.results.baseline:
        spans[slider] = basis, span
    return span


def _span(page: Page, rule: Rule, value: float) -> Span:
    """Return round figures from the best that any path could give, taking in the present value."""
    problem = page.plan.problem
    pairs = problem.limits[rule.number].pairs(problem.size)
    least = float(page.plan.loosest.least(rule.key, *pairs).max())
    # While routes are being found, it is only a lower bound, which no path may come near.
    awaits_routes = not page.plan.routed and (page.results.baseline is None or page.routes_unasked)
    if math.isinf(least) or (awaits_routes and rule.key in (LENGTH.key, DELAY.key)):
        least = value
    most = max(MIN_HIGH_OVER_LOW * least, MIN_HIGH)
    baseline = page.results.baseline
    if baseline and baseline.found:
        figures = measure(problem, baseline.paths, rule.key, *pairs)
        unconstrained = float(figures.max(initial=0, where=np.isfinite(figures)))
        most = max(most, min(PAST_UNCONSTRAINED * unconstrained, MAX_STRETCH))
    if problem.limits[rule.number].after_cut:
        most = max(ROOM_FOR_A_DETOUR * most, PAST_UNCONSTRAINED * value)
    eased = conflict.eased_value(page, rule)
    if eased and eased > most:  # Otherwise no place on the slider would end the conflict.
        most = PAST_UNCONSTRAINED * eased

    if LIMIT_KINDS[rule.key].whole:
        return Span(1, max(int(most) + 1, value), 1)
    step = 10.0 ** math.floor(math.log10((most - least) / MIN_STEPS))
    low = max(math.ceil(least / step - 1e-9), 1) * step
    # The top is a whole step, or a move to the right from a value above the last would lower it.
    high = math.ceil(max(most, value) / step) * step
    return Span(min(round(low, 8), value), max(round(high, 8), value), step)


def mark_impossible(page: Page, sliders: list[Slider]) -> None:
    """Hatch what is proven to allow no design. Call it last, so the answer never waits for it."""
    if not sliders or not _can_mark(page):
        return
    for slider in sliders:
        threshold, done = conflicts.threshold(page.session.designer, page.plan, slider.rule)
        if threshold and threshold.impossible_below > slider.span.low:
            slider.track.html(_mark(page, slider, threshold))
        if not done:
            break  # One at a time, or every slider would take a worker of its own.


def _can_mark(page: Page) -> bool:
    plan = page.plan
    if plan.has_choice:  # What is impossible from these sites may not be from others.
        return False
    if len(plan.names) > MAX_MARKED_LANDINGS or len(plan.scenario.limits) > MAX_MARKED_LIMITS:
        return False
    # What is impossible on lower bounds is impossible on true routes, provided that stretch counts
    # from true routes. It does once a tree is proven.
    design = page.results.without_units
    if design is None or design.method in page.results.searching:
        return False
    return plan.routed or design.proven


def _mark(page: Page, slider: Slider, threshold: Threshold) -> str:
    kind = LIMIT_KINDS[slider.rule.key]
    low, high, step = slider.span
    below = threshold.impossible_below
    no_design = f"No {page.plan.engine.noun}"
    if page.plan.scenario.branching_units:
        no_design += " without units"
    if math.isinf(below):
        said = f"{no_design} at any value"
    else:
        # Rounded down, so that it stays true.
        said = f"{no_design} under {kind.written(math.floor(below / step + 1e-9) * step)}"
    if kind.whole:
        below -= 0.5  # The hatching stops short of the first whole number that may do.
    share = min((below - low) / (high - low), 1)
    return (
        f'<div class="impossible"><div style="width: {share:.1%}"></div>'
        f'<p class="quiet">{escape(said)}</p></div>'
    )
