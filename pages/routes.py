"""Every pair's route, one route in detail, and all that shapes routes."""

import streamlit as st

from planner import wording
from planner.ui import assumptions, controls, globe, route_tools, route_view, shell, text, zone_tools


def draw(page: shell.Page) -> None:
    session, plan, scenario = page.session, page.plan, page.plan.scenario
    top = st.container()
    left, right = st.columns([0.54, 0.46])
    own = ["Zones", "Crossings", "Seabed"] if scenario.on_seabed else []
    with right, st.container(key="side"):
        routing = controls.bound("routing", scenario.routing, lambda routing: session.set(routing=routing))
        st.selectbox(
            "Routing",
            list(wording.ROUTINGS),
            format_func=wording.ROUTINGS.__getitem__,
            label_visibility="collapsed",
            **routing,
        )
        tab = controls.tabs(session, "routes_tab", ["Lengths", *own, "Own links", "Assumptions"])
        tools = st.container()
    with left:
        above = st.container()
        chosen = controls.choose_pair(session, "route", route_view.first_pair(page)) if len(plan.names) > 1 else None
        if chosen:
            route_view.detail(plan, *chosen)
    pairs = route_view.pairs_shown(plan, chosen)
    with tools:
        if tab == "Lengths":
            route_view.missing(page, pairs)
            route_view.table(page, pairs)
        else:
            forms = {"Zones": zone_tools.zones, "Crossings": route_tools.crossings, "Seabed": route_tools.seabed}
            {**forms, "Own links": route_tools.own_links, "Assumptions": assumptions.everything}[tab](session)
    caption = route_view.caption(page, pairs)
    with top:
        text.headline(caption)
    with above:
        globe.show(
            session,
            route_view.scene(plan, pairs, chosen),
            caption,
            reserve_px=430 if plan.scenario.on_seabed and chosen else 300,
            mode="draw" if tab == "Zones" else "look",
            on_event=lambda event: route_view.on_globe(session, event),
            focus=plan.seabed.grid.extent if plan.seabed and tab == "Seabed" else None,
        )


shell.run("Routes", draw)
