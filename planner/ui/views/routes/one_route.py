"""One route in detail: its figures, and the depth along it."""

import streamlit as st

from planner import units
from planner.earth.sphere import geodesic_km
from planner.network.problem import Edge
from planner.routing.route import NoRoute
from planner.study import pricing
from planner.ui.frame.page import Page
from planner.ui.views.price import MEANINGS as PRICE_MEANINGS
from planner.ui.widgets import charts, text

MEANINGS = {
    pricing.ALLOWANCE: PRICE_MEANINGS[pricing.ALLOWANCE],
    "Round trip": "The time that light takes to go there and back.",
    "Repeaters": "Amplifiers along the cable. The price per km includes them.",
    "Great circle": "The straight line over the globe.",
}


def show(page: Page, pair: Edge) -> None:
    plan = page.plan
    scenario = plan.scenario
    cable = plan.cable(*pair)
    if cable is None:
        route = plan.route(*pair)
        why = route.reason if isinstance(route, NoRoute) else "This route is still being found."
        text.say(why, "quiet")
        return

    facts = [
        ("Cable", units.km(cable.length_km)),
        ("Cost", units.usd(cable.cost_usd)),
        ("Round trip", units.ms(units.round_trip_ms(cable.length_km, hops=1, hop_delay_ms=0))),
        ("Repeaters", f"{pricing.repeaters(scenario, cable.length_km):,}"),
    ]
    if not scenario.on_seabed:
        if scenario.mapped:
            facts.append(("Great circle", units.km(float(geodesic_km(*plan.points[list(pair)])))))
        text.facts(facts, meanings=MEANINGS)
        return

    route = cable.route
    profile = plan.profile(route)
    shallow_m = scenario.risk.shallow_depth_m
    shallow_km = profile.shallow_km(shallow_m)
    deep_km = max(0, round(route.length_km - route.land_km - shallow_km, 6))
    facts += [
        ("On land", units.km(route.land_km)),
        (f"Shallower than {units.exact(shallow_m)} m", units.km(shallow_km)),
        ("Deeper", units.km(deep_km)),
        (pricing.ALLOWANCE, units.km(cable.length_km - route.length_km)),
    ]
    text.facts(facts, meanings=MEANINGS)
    st.altair_chart(charts.depth_profile(profile, plan.names[cable.a]), width="stretch")
