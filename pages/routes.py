"""Every pair's route, one route in detail, and all that shapes routes."""

import streamlit as st

from planner.results import sentences
from planner.ui.frame.page import Page, run
from planner.ui.globe import component as globe
from planner.ui.views import assumptions
from planner.ui.views.routes import forms as route_forms
from planner.ui.views.routes import lengths as route_lengths
from planner.ui.views.routes import zones as zone_view
from planner.ui.widgets import controls, text


def draw(page: Page) -> None:
    session, plan, scenario = page.session, page.plan, page.plan.scenario
    top = st.container()
    left, right = st.columns([0.54, 0.46])
    own = ["Zones", "Crossings", "Seabed"] if scenario.on_seabed else []
    with right, st.container(key="side"):
        routing = controls.bound(
            "routing", scenario.routing, lambda routing: session.set(routing=routing)
        )
        st.selectbox(
            "Routing",
            list(sentences.ROUTINGS),
            format_func=sentences.ROUTINGS.__getitem__,
            label_visibility="collapsed",
            **routing,
        )
        tab = controls.tabs(session, "routes_tab", ["Lengths", *own, "Own links", "Assumptions"])
        tools = st.container()
    with left:
        above = st.container()
        chosen = (
            controls.choose_pair(session, "route", route_lengths.first_pair(page))
            if len(plan.names) > 1
            else None
        )
        if chosen:
            route_lengths.detail(plan, *chosen)
    pairs = route_lengths.pairs_shown(plan, chosen)
    with tools:
        if tab == "Lengths":
            route_lengths.missing(page, pairs)
            route_lengths.table(page, pairs)
        else:
            forms = {
                "Zones": zone_view.zones,
                "Crossings": route_forms.crossings,
                "Seabed": route_forms.seabed,
            }
            {**forms, "Own links": route_forms.own_links, "Assumptions": assumptions.everything}[
                tab
            ](session)
    caption = route_lengths.caption(page, pairs)
    with top:
        text.headline(caption)
    with above:
        globe.show(
            session,
            route_lengths.scene(plan, pairs, chosen),
            caption,
            reserve_px=430 if plan.scenario.on_seabed and chosen else 300,
            mode="draw" if tab == "Zones" else "look",
            on_event=lambda event: route_lengths.on_globe(session, event),
            focus=plan.seabed.grid.extent if plan.seabed and tab == "Seabed" else None,
        )


run("Routes", draw)
