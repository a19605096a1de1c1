"""The beaches that the design uses, and holding a landing to one."""

import functools
import itertools

import streamlit as st

from planner import units
from planner.earth.sphere import WGS84
from planner.routing.route import Position
from planner.study.design import Design
from planner.study.sea.exposure import Beach, beaches
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.views import landings
from planner.ui.widgets import choices, controls, layout, text

PER_PAGE = 4
DECIMALS = 5  # of a degree: about a metre
COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
MEANING = "Each cable takes its cheapest way to the sea, unless its landing is held to one beach."


def show(page: Page) -> None:
    session = page.session
    text.say(MEANING, "quiet")
    for name in (each.name for each in page.plan.scenario.landings if each.beach):
        with layout.row():
            text.say(f"{name} is held to one beach.", "strong")
            release = functools.partial(landings.change, session, name, beach=None)
            controls.button("Release", f"release_{name}", release)
    if not (design := page.recommended):
        return
    grouped = itertools.groupby(beaches(design), key=lambda beach: beach.landing)
    by_landing = sorted((list(group) for _, group in grouped), key=len, reverse=True)
    for number in choices.paged(session, "beaches_page", len(by_landing), PER_PAGE):
        own = by_landing[number]
        with st.container(border=True, gap="xsmall"):
            name = design.nodes[own[0].landing].name
            text.say(f"{name}: {len(own)} beaches" if len(own) > 1 else name, "strong")
            for beach in own:
                _beach(session, design, beach)


def _beach(session: Session, design: Design, beach: Beach) -> None:
    name, position, _ = design.nodes[beach.landing]
    lon, lat = (round(degrees, DECIMALS) for degrees in beach.position)
    towards = [design.nodes[sum(cable.edge) - beach.landing].name for cable in beach.cables]
    with layout.row():
        way = f"{units.km(beach.overland_km)} {_direction(position, beach.position)}"
        text.say(f"{way} ({lat:.2f}°, {lon:.2f}°), for {units.listing(towards, 3)}", "quiet")
        hold = functools.partial(landings.change, session, name, beach={"lat": lat, "lon": lon})
        controls.button("Hold", f"hold_{name}_{lat}_{lon}", hold, type="tertiary")


def _direction(start: Position, end: Position) -> str:
    bearing, _, _ = WGS84.inv(*start, *end)
    return COMPASS[round(bearing / 360 * len(COMPASS)) % len(COMPASS)]
