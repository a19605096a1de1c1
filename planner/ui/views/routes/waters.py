"""Whose waters the network lies in, and keeping it out of a country's at a price."""

import functools

import shapely
import streamlit as st

from planner import units
from planner.earth import countries
from planner.results import sentences, tables, waters
from planner.results.map_scene import PIECE_DEGREES, Area, Scene, Stroke
from planner.results.sentences import Verdict
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.ui.frame.page import Page
from planner.ui.widgets import choices, controls, layout, text

BY_COUNTRY = "By country"
BY_LINK = "By link"
REACHES = {
    countries.NEAR_NMI: "12 nautical miles",
    countries.WIDE_NMI: "200: economic zones, roughly",
}

MAX_OFFERED = 4  # countries with a button of their own; the rest are in a list
MAX_PRICED = 3  # Each country is priced by routing the study again without it.
MAX_ROWS_IN_VIEW = 10
MAX_OUTLINED = 12  # countries; more would be megabytes to send on every rerun


def draw(page: Page) -> tuple[Verdict, Scene]:
    """Draw the controls and the table, and return the headline and the map that go with them."""
    design = page.recommended
    nmi = page.plan.scenario.waters_nmi
    controls.choice(
        st.segmented_control,
        "How far waters reach",
        "waters_nmi",
        list(REACHES),
        lambda: page.session.scenario.waters_nmi,
        lambda chosen: page.session.set(waters_nmi=chosen),
        format_func=REACHES.__getitem__,
        required=True,
        label_visibility="collapsed",
    )
    with layout.passing():
        prices = _kept_out(page)
    if design is None:
        return page.verdict, page.scene()
    with layout.passing():
        _offers(page, design)
    _other_country(page, design)
    _table(page, design)
    # The latest price stands in the caption too, so that the PNG carries it.
    detail = text.sentences(*prices[:1], waters.NOTES[nmi])
    return Verdict(waters.summary(design, nmi), detail), _scene(page, design)


def _keeping_out(scenario: Scenario, country: str) -> Scenario:
    return scenario.changed(keep_out_of=list(dict.fromkeys([*scenario.keep_out_of, country])))


def _allowing(scenario: Scenario, country: str) -> Scenario:
    others = [other for other in scenario.keep_out_of if other != country]
    return scenario.changed(keep_out_of=others)


def _kept_out(page: Page) -> list[str]:
    """List the countries kept out of, the latest first, each with its price and a way back.

    Return the prices that are known, as sentences.
    """
    prices = []
    may_price = page.settled
    for number, country in enumerate(reversed(page.plan.scenario.keep_out_of)):
        said = f"Routes keep out of {country}."
        if may_price and number < MAX_PRICED:
            without = page.plan.changed(_allowing(page.plan.scenario, country))
            # One at a time, since each may need routes of its own.
            results, may_price = page.session.designer.results(without)
            if may_price:
                said = _price(country, page.recommended, results.recommended)
                prices.append(said)
            else:
                said += " Working out what that costs…"
        with layout.row():
            text.say(said, "strong")
            allow = page.session.action(functools.partial(_allowing, country=country))
            controls.button(text.label(f"Allow {country}"), f"allow_{country}", allow)
    return prices


def _price(country: str, design: Design | None, without: Design | None) -> str:
    """Say what keeping out of a country costs, from the best designs with that and without it."""
    if without is None:
        return f"Routes keep out of {country}."
    if design is None:
        return (
            f"No network was found that keeps out of {country}. "
            f"With its waters allowed, one costs {units.usd(without.cost_usd)}."
        )
    if abs(design.cost_usd - without.cost_usd) < units.SAME_USD:
        said = f"Keeping out of {country} does not change the network’s cost."
    else:
        change = sentences.difference(design.cost_usd, without.cost_usd)
        said = f"Keeping out of {country} changes the network’s cost by {change}."
    if not (design.proven and without.proven):
        said += " That is between the best designs found."
    return said


def _offers(page: Page, design: Design) -> None:
    passed = waters.without_landings(design, page.plan.scenario.waters_nmi)
    for country, length_km in list(passed.items())[:MAX_OFFERED]:
        with layout.row():
            text.say(f"{units.km(length_km)} near {country}, which has no landing.")
            keep_out = page.session.action(functools.partial(_keeping_out, country=country))
            controls.button(text.label(f"Keep out of {country}"), f"keep_out_{country}", keep_out)


def _other_country(page: Page, design: Design) -> None:
    def keep_out(country: str) -> None:
        page.session.edit(functools.partial(_keeping_out, country=country))

    # Keeping out of a landing's own country would cut the landing off.
    barred = waters.with_landings(design) | set(page.plan.scenario.keep_out_of)
    controls.picker(
        "Keep out of a country’s waters",
        "keep_out_of",
        sorted(set(countries.country_names()) - barred),
        keep_out,
        placeholder="Keep out of any country that has no landing",
    )


def _table(page: Page, design: Design) -> None:
    nmi = page.plan.scenario.waters_nmi
    rows: tables.Table
    if choices.tabs(page.session, "waters_table", [BY_COUNTRY, BY_LINK]) == BY_COUNTRY:
        rows = waters.by_country(design, nmi)
    else:
        rows = waters.by_link(design, nmi)
    if not rows:
        text.say(f"No cable comes within {nmi} nautical miles of any coast.", "quiet")
        return
    data, formats = text.frame(rows)
    height = text.height(len(rows), MAX_ROWS_IN_VIEW)
    st.dataframe(data, height=height, hide_index=True, column_config=formats)


def _scene(page: Page, design: Design) -> Scene:
    """Return the network, with the waters of countries that have no landing and the cable there."""
    scene = page.scene()
    nmi = page.plan.scenario.waters_nmi
    scene.labels["waters"] = f"A country and its {nmi} nautical miles"
    passed = waters.without_landings(design, nmi)
    for country in list(passed)[:MAX_OUTLINED]:
        tip = f"{country}\n{units.km(passed[country])} of cable within {nmi} nautical miles"
        for part in shapely.get_parts(countries.waters_of(country, nmi)):
            scene.areas.append(Area("waters", part.segmentize(PIECE_DEGREES), tip))
    for cable in design.new_cables:
        for stretch in waters.stretches(cable.route, nmi):
            if stretch.country in passed:
                tip = (
                    f"{stretch.country}\n{units.km(stretch.length_km)} within {nmi} nautical miles"
                )
                scene.strokes.append(Stroke("foreign", stretch.drawn(), tip))
    return scene
