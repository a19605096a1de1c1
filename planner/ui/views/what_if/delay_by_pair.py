"""Every pair's round trip in a design, or how it changes between two designs."""

from typing import NamedTuple

import numpy as np
import streamlit as st

from planner import units
from planner.network.methods import UNCONSTRAINED
from planner.results.sentences import Verdict
from planner.study.design import Design
from planner.study.methods import METHODS, answering_methods, methods_for
from planner.study.what_if.options import solve_option
from planner.study.what_if.paths import SAME_MS, delay_change
from planner.ui.frame.page import Page
from planner.ui.frame.session import OPTION
from planner.ui.widgets import charts, choices, layout, text

MAX_LANDINGS = 45  # in the heat map
MAX_LISTED = 3
NOTHING = ""


class PairDelay(NamedTuple):
    delay_ms: float
    name: str


def show(page: Page) -> None:
    baseline = page.results.baseline
    if baseline is None or not baseline.found:
        page.needs_design()
        return
    top, main, side = layout.split(0.73)
    labels = _labels(page)
    with side:
        shown, against = _choose(page, labels)

    designs = []
    for key in filter(None, (shown, against)):
        design, waiting = _design(page, key)
        if design is None or not design.found:
            caption = Verdict(f"“{labels[key]}” has no design.", "Choose another design.")
            with top:
                text.headline(Verdict(f"Working out “{labels[key]}”…") if waiting else caption)
            return
        designs.append(design)
    names, delay_ms = delay_change(*designs)
    pairs = _fastest_first(names, delay_ms)
    if not pairs:
        with top:
            nothing_shared = "These designs have no pair in common that cables join."
            text.headline(Verdict(nothing_shared, "Choose another design."))
        return

    notes = [f"Round trips in “{labels[shown]}”."]
    if against:
        notes = [f"Round trips in “{labels[shown]}”, against “{labels[against]}”."]
        notes.append("Below zero is faster.")
    if not all(design.proven for design in designs):
        notes.append("Not every design is proven cheapest.")
    if np.isnan(delay_ms).any():
        notes.append("Pairs that no cables join are left blank.")
    if len(names) > MAX_LANDINGS:
        notes.append(f"The chart shows the {MAX_LANDINGS} landings with the largest figures.")
    with side:
        said = _list_changes(pairs) if against else _list_delays(pairs)
    with top:
        text.headline(Verdict(said, text.sentences(*notes)))

    kept = np.sort(np.argsort(-np.nansum(abs(delay_ms), axis=1))[:MAX_LANDINGS])
    chart = charts.heat_map([names[at] for at in kept], delay_ms[np.ix_(kept, kept)], bool(against))
    main.altair_chart(chart, width="stretch")


def _labels(page: Page) -> dict[str, str]:
    """Return the name of each design that can be shown, by its key."""
    scenario = page.plan.scenario
    labels = {key: METHODS[key].label for key in methods_for(scenario) if not METHODS[key].slow}
    return labels | {OPTION + option.name: option.name for option in scenario.options}


def _choose(page: Page, labels: dict[str, str]) -> tuple[str, str]:
    def label(key: str) -> str:
        if key.startswith(OPTION):
            return f"Option: {labels[key]}"
        return labels.get(key, "Nothing")

    best = answering_methods(page.plan.scenario)[-1]

    def box(heading: str, key: str, keys: list[str], default: str) -> str:
        return choices.remembered(
            st.selectbox, heading, page.session, key, keys, default, format_func=label
        )

    return (
        box("Delays in", "delay_of", list(labels), best),
        box("Compared with", "delay_against", [*labels, NOTHING], UNCONSTRAINED.key),
    )


def _design(page: Page, key: str) -> tuple[Design | None, bool]:
    """Return a design as far as there is one, and whether more may come."""
    for option in page.plan.scenario.options:
        if key == OPTION + option.name:
            solved, _ = solve_option(page.session.designer, page.plan, option, option.scenario)
            return solved.best, solved.waiting
    design, done = page.session.designer.design(page.plan, key)
    return design, not done


def _fastest_first(names: list[str], delay_ms: np.ndarray) -> list[PairDelay]:
    firsts, seconds = np.triu_indices(len(names), 1)
    return sorted(
        PairDelay(delay, f"{names[a]} – {names[b]}")
        for a, b, delay in zip(
            firsts.tolist(), seconds.tolist(), delay_ms[firsts, seconds].tolist()
        )
        if not np.isnan(delay)
    )


def _list_changes(pairs: list[PairDelay]) -> str:
    """List the pairs whose delay changes most, and return the headline."""
    faster = [pair for pair in pairs if pair.delay_ms < -SAME_MS]
    slower = [pair for pair in reversed(pairs) if pair.delay_ms > SAME_MS]
    for heading, listed in (("Faster", faster), ("Slower", slower)):
        text.say(heading if listed else f"{heading}: no pair", "heading")
        for delay_ms, name in listed[:MAX_LISTED]:
            text.pair(name, units.signed(delay_ms, units.ms(abs(delay_ms))))
    are = "is" if len(faster) == 1 else "are"
    of_all = f"Of {units.count(len(pairs), 'pair')}"
    return f"{of_all}, {len(faster):,} {are} faster and {len(slower):,} slower."


def _list_delays(pairs: list[PairDelay]) -> str:
    """List the fastest and the slowest pairs, and return the headline."""
    for heading, listed in (("Fastest", pairs), ("Slowest", pairs[::-1])):
        text.say(heading, "heading")
        for delay_ms, name in listed[:MAX_LISTED]:
            text.pair(name, units.ms(delay_ms))
    average = units.ms(sum(pair.delay_ms for pair in pairs) / len(pairs))
    return f"The average round trip is {average}, and the slowest {units.ms(pairs[-1].delay_ms)}."
