"""How delay and the harm of a cut are spread over the landings."""

from typing import Any

import numpy as np
import streamlit as st

from planner import units
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study import what_if
from planner.trees.solution import Solution as Design
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.what_if import options as options_view
from planner.ui.widgets import charts, controls, text

MAX_LANDINGS = 45  # in a heat map


def delays(page: Page) -> None:
    session, plan = page.session, page.plan
    if not (page.free and page.free.found):
        page.needs_tree()
        return
    labels = {"ilp": "the ILP tree", "unconstrained": "the unconstrained tree"}
    labels |= {"prim": "the paper’s heuristic’s tree", "local-search": "local search’s tree"}
    pinned = {f"option {option.name}": option for option in plan.scenario.options}
    labels |= {key: f"option “{option.name}”" for key, option in pinned.items()} | {"": "nothing"}
    top, (left, right) = st.container(), st.columns([0.73, 0.27])
    with right:
        shown = st.selectbox(
            "Delays in",
            **controls.remembered(session, "delay_of", list(labels)[:-1], "ilp"),
            format_func=labels.__getitem__,
        )
        against = st.selectbox(
            "compared with",
            **controls.remembered(session, "delay_against", list(labels), "unconstrained"),
            format_func=labels.__getitem__,
        )
    found = []
    for key in filter(None, (shown, against)):
        owner, design = (
            options_view.solved(page, pinned[key])
            if key in pinned
            else (plan, session.work.design(plan, key).value)
        )
        if not (design and design.found):
            with top:
                text.headline(
                    Verdict(
                        f"There are no delays to show{'' if design else ' yet'} for {labels[key]}.",
                        "Choose another design.",
                    )
                )
            return
        found.append((owner, design))
    names, delay_ms = what_if.delay_change(
        *((owner.names, owner.paths(design)) for owner, design in found)
    )
    if len(names) < 2:
        with top:
            text.headline(
                Verdict(
                    "These designs have no pair of landings in common.", "Choose another design."
                )
            )
        return
    a, b = np.triu_indices(len(names), 1)
    values = delay_ms[a, b]
    ranked = [
        (f"{names[a[at]]} – {names[b[at]]}", float(values[at]))
        for at in np.argsort(values)[np.r_[:3, -3:0] % len(values)]
    ]
    if against:
        faster, slower = int((values < -1e-6).sum()), int((values > 1e-6).sum())
        said = f"Of {units.count(len(values), 'pair')}, {faster:,} gain and {slower:,} lose."
        lists = {
            "Gain most": [each for each in ranked[:3] if each[1] < -1e-6],
            "Lose most": [each for each in ranked[:2:-1] if each[1] > 1e-6],
        }
    else:
        said = f"The average round trip is {units.ms(values.mean())}, and the slowest {units.ms(values.max())}."
        lists = {"Fastest": ranked[:3], "Slowest": ranked[:2:-1]}
    versus = f", against {labels[against]}. Below zero is faster" * bool(against)
    notes = [f"Round trips in {labels[shown]}{versus}."]
    notes += ["Not every tree is proven cheapest."] * any(design.gap != 0 for _, design in found)
    notes += [f"The chart shows the {MAX_LANDINGS} landings with the largest figures."] * (
        len(names) > MAX_LANDINGS
    )
    with top:
        text.headline(Verdict(said, " ".join(notes)))
    kept = np.sort(np.argsort(-abs(delay_ms).sum(axis=1))[:MAX_LANDINGS])
    left.altair_chart(
        charts.heat_map(
            [names[at] for at in kept], delay_ms[np.ix_(kept, kept)], bool(against), 680
        ),
        width="stretch",
    )
    with right:
        for heading, entries in lists.items():
            text.say(heading if entries else f"{heading}: nobody", "heading")
            for name, value in dict(entries).items():
                text.pair(name, units.signed(value if against else 0, units.ms(abs(value))))


def one_cut(page: Page) -> None:
    session, plan = page.session, page.plan
    if not (best := page.needs_tree()):
        return
    cuts = what_if.cuts(best, plan.paths(best))
    cut = next((each for each in cuts if set(each.edge) == session.memory.get("cut")), cuts[0])
    names = [plan.names[landing] for landing in cut.separated]
    separated, others = units.count(len(names), "landing"), len(plan.names) - len(names)
    caption = Verdict(
        f"A cut in {plan.pair_name(*cut.edge)} separates {separated} from the other {others:,}.",
        f"A tree has no spare path, so every cut splits it. Separated: {units.listing(names, 8)}."
        + _unproven(best),
    )
    text.headline(caption)
    left, right = st.columns([0.58, 0.42])

    def on_event(event: dict[str, Any]) -> None:
        if event["kind"] == "link":
            session.memory["cut"] = set(event["pair"])

    def choose() -> None:
        for row, _ in st.session_state["cuts"]["selection"]["cells"][:1]:
            session.memory["cut"] = set(cuts[min(row, len(cuts) - 1)].edge)

    with left:
        scene = Scene(
            plan,
            marked=dict.fromkeys(cut.separated, "cut"),
            labels={"cut": "Cut link, and the landings it separates"},
        )
        globe.show(
            session,
            scene.links(set(best.edges) - {cut.edge}, "link").links([cut.edge], "cut"),
            caption,
            240,
            on_event=on_event,
        )
    with right:
        text.say("Choose a link, here or on the globe. The worst come first.", "quiet")
        rows = [
            {
                "Link": " – ".join(units.short(plan.names[end], 20) for end in each.edge),
                "Landings separated": len(each.separated),
                "Pairs cut off": each.pairs,
            }
            for each in cuts
        ]
        st.dataframe(
            rows,
            height=text.height(len(rows), 17),
            hide_index=True,
            key="cuts",
            on_select=choose,
            selection_mode="single-cell",
        )


def _unproven(design: Design) -> str:
    return " This tree is not proven cheapest." * (design.gap != 0)
