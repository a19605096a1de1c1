"""Which landings the loss of one cable would separate."""

from typing import Any

import streamlit as st

from planner import units
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study.design import Design
from planner.study.what_if import paths
from planner.study.what_if.paths import Cut
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.what_if import RESERVE_PX
from planner.ui.widgets import choices, layout, text

CHOSEN = "cut"  # in the session's memory: the name of the link that is cut
MAX_NAMES = 8
MAX_NAME_LETTERS = 20
MAX_ROWS_IN_VIEW = 12


def show(page: Page) -> None:
    session = page.session
    tree = page.needs_tree()
    if tree is None:
        return
    cuts = {tree.pair_name(*cut.cable.edge): cut for cut in paths.cuts(tree)}

    def on_event(event: dict[str, Any]) -> None:
        for name, cut in cuts.items():
            if event["kind"] == "link" and set(event["pair"]) == set(cut.cable.edge):
                session.memory[CHOSEN] = name

    top, main, side = layout.split(0.58)
    with side:
        label = "Choose a link, here or on the globe. The worst come first."
        names = list(cuts)
        cut = cuts[choices.remembered(st.selectbox, label, session, CHOSEN, names, names[0])]
        _table(page, tree, cuts)
    caption = _caption(tree, cut)
    with top:
        text.headline(caption)
    with main:
        globe.show(session, _scene(page, tree, cut), caption, RESERVE_PX, on_event=on_event)


def _caption(tree: Design, cut: Cut) -> Verdict:
    names = [tree.nodes[landing].name for landing in cut.separated]
    separated = units.count(len(names), "landing")
    others = len(tree.landing_names) - len(names)
    notes = [
        "A tree has no spare path, so every cut splits it.",
        f"Separated: {units.listing(names, MAX_NAMES)}.",
    ]
    if not tree.proven:
        notes.append("This design is not proven cheapest.")
    link = tree.pair_name(*cut.cable.edge)
    return Verdict(
        f"A cut in {link} separates {separated} from the other {others:,}.",
        text.sentences(*notes),
    )


def _scene(page: Page, tree: Design, cut: Cut) -> Scene:
    scene = Scene(
        page.plan,
        marked=dict.fromkeys(cut.separated, "cut"),
        labels={"cut": "Cut link, and the landings it separates"},
    )
    lost = cut.cable
    intact = [cable for cable in tree.cables if cable is not lost]
    return scene.cables(tree, intact, "link").cables(tree, [lost], "cut")


def _table(page: Page, tree: Design, cuts: dict[str, Cut]) -> None:
    names = list(cuts)

    def choose() -> None:
        for row, _ in st.session_state["cuts"]["selection"]["cells"][:1]:
            if row < len(names):  # The click may have been on a longer table.
                page.session.memory[CHOSEN] = names[row]

    rows = []
    for cut in cuts.values():
        ends = [units.short(tree.nodes[end].name, MAX_NAME_LETTERS) for end in cut.cable.edge]
        rows.append(
            {
                "Link": " – ".join(ends),
                "Landings separated": len(cut.separated),
                "Pairs cut off": cut.pairs,
            }
        )
    st.dataframe(
        rows,
        height=text.height(len(rows), MAX_ROWS_IN_VIEW),
        hide_index=True,
        key="cuts",
        on_select=choose,
        selection_mode="single-cell",
    )
