"""Where one event takes several cables, and what each cable is exposed to."""

import streamlit as st

from planner import units
from planner.results import risks
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario import edits
from planner.study.design import Design
from planner.study.sea.weak_spots import WeakSpot, as_hazard, weak_spots
from planner.ui.frame.page import Page
from planner.ui.views.routes import hazards
from planner.ui.views.what_if import answer
from planner.ui.widgets import choices, controls, layout, text

PER_PAGE = 4
MAX_ROWS_IN_VIEW = 12
MAX_HEADING_LETTERS = 18


def show_weak_spots(page: Page) -> None:
    if not (design := page.needs_design()):
        return
    split = layout.split(0.58)
    scenario = page.plan.scenario
    spots = weak_spots(scenario, design)
    with split.side:
        for number in choices.paged(page.session, "spots_page", len(spots), PER_PAGE):
            _spot(page, design, spots[number], number)
        hazards.point_out(page)
        if excused := risks.excused(design):
            text.say(excused, "quiet")
    headline = "No one event at sea takes several cables and splits the network."
    if spots:
        length = units.km(sum(spot.length_km for spot in spots))
        count = units.count(len(spots), "weak spot")
        headline = f"One event could split the network at {count}, along {length}."
    detail = risks.laid_apart(scenario, design)
    if spots and scenario.is_protected and not scenario.separation_km:
        detail = "The study has no separation, so its cables keep to their cheapest routes."
        with split.side:
            _offer_separation(page)
    caption = Verdict(headline, text.sentences(detail, risks.assumed(scenario)))
    answer(page, split, caption, Scene(page.plan).design(design).weak_spots(design))


def _spot(page: Page, design: Design, spot: WeakSpot, number: int) -> None:
    name = f"Weak spot {risks.where(spot)}"
    cables = units.listing([design.cable_name(cable) for cable in spot.cables], risks.MAX_NAMES)

    def add() -> None:
        zone = as_hazard(page.plan.scenario, spot, name)
        hazards.add(page.session, zone)

    with st.container(border=True, gap="xsmall"):
        text.pair(
            f"{name}: {units.km(spot.length_km)}",
            f"Takes {cables}. Cuts off {risks.cut_off_by(design, spot)}.",
        )
        controls.button("Make it a hazard", f"hazard_{number}", add, spot.position)


def _offer_separation(page: Page) -> None:
    lay_apart = page.session.action(edits.with_separation)
    controls.button("Lay the cables apart", "lay_apart", lay_apart, type="primary")


def show_exposure(page: Page) -> None:
    if not (design := page.needs_design()):
        return
    split = layout.split(0.54)
    if not (rows := risks.exposure_rows(page.plan, design)):
        answer(page, split, Verdict("There is no new cable to measure."), page.scene())
        return
    with split.side:
        data, formats = text.frame(rows)
        # The headings are long, and every figure is in km.
        for heading in formats:
            label = heading.removesuffix(" (km)").replace("Under", "<").removesuffix(" another")
            label = units.short(label, MAX_HEADING_LETTERS)
            formats[heading] = st.column_config.NumberColumn(label, format="%,.0f", help=heading)
        height = text.height(len(rows), MAX_ROWS_IN_VIEW)
        st.dataframe(data, height=height, hide_index=True, column_config=formats)
    answer(page, split, Verdict(risks.exposure_summary(rows), risks.EXPOSURE_NOTE), page.scene())
