"""What the loss of one cable would do: who is cut off, and who goes a longer way."""

from typing import Any

import streamlit as st

from planner import units
from planner.results import cuts as words
from planner.results import risks
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario.edits import free_name
from planner.study.design import Design
from planner.study.sea.weak_spots import weak_spots
from planner.study.what_if import paths
from planner.study.what_if.paths import Cut, Rerouted
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.what_if import RESERVE_PX
from planner.ui.widgets import choices, layout, text

CHOSEN = "cut"  # in the session's memory: the name of the cable that is cut
MAX_NAME_LETTERS = 34
MAX_DETOURS_LISTED = 3
MAX_ROWS_IN_VIEW = 12
ROWS_FOR_A_DETOUR = 2  # of the table, which gives way to the detours


def show(page: Page) -> None:
    design = page.needs_design()
    if design is None:
        return
    session = page.session
    top, main, side = layout.split(0.58)
    cuts: dict[str, Cut] = {}
    for cut in paths.cuts(design):
        cuts[free_name(cut.name, set(cuts))] = cut
    if not cuts:
        with top:
            text.headline(Verdict("There is no cable to cut.", "Every landing is a gateway."))
        return

    def on_event(event: dict[str, Any]) -> None:
        for name, cut in reversed(cuts.items()):  # Of two on one track, the worse is left chosen.
            ends = [set(cable.edge) for cable in cut.cables]
            if event["kind"] == "link" and ends == [set(event["pair"])]:
                session.memory[CHOSEN] = name

    with side:
        label = "Choose a cut, here or on the globe. The worst come first."
        names = list(cuts)
        cut = cuts[choices.remembered(st.selectbox, label, session, CHOSEN, names, names[0])]
        detours = paths.detours(design, cut)[:MAX_DETOURS_LISTED]
        with layout.passing():
            for pair in detours:
                text.pair(design.pair_name(pair.a, pair.b), words.detour(design, cut, pair))
        has_detours = any(each.slower or each.by_gateways for each in cuts.values())
        _table(page, design, cuts, has_detours)
    caption = _caption(page, design, cut, list(cuts.values()))
    with top:
        text.headline(caption)
    with main:
        scene = _scene(page, design, cut, detours)
        globe.show(session, scene, caption, RESERVE_PX, on_event=on_event)


def _caption(page: Page, design: Design, cut: Cut, cuts: list[Cut]) -> Verdict:
    notes = [words.overall(design, cuts)]
    if cut.separated:
        notes.append(f"Cut off: {words.cut_off_names(design, cut)}.")
    scenario = page.plan.scenario
    if design.noun != "tree" or weak_spots(scenario, design):
        notes.append(risks.remaining(scenario, design))
    return Verdict(words.outcome(design, cut), text.sentences(*notes))


def _scene(page: Page, design: Design, cut: Cut, detours: list[Rerouted]) -> Scene:
    scene = Scene(page.plan, marked=dict.fromkeys(cut.separated, "cut"))
    scene.labels["cut"] = "Cut cable, and the landings cut off" if cut.separated else "Cut cable"
    intact = [cable for cable in design.cables if cable not in cut.cables]
    scene.cables(design, intact, "link").cables(design, cut.cables, "cut")
    for a, b, _, _ in detours[:1]:
        if path := design.path(a, b, without=cut.cables):
            scene.labels["chosen"] = f"Detour for {design.pair_name(a, b)}"
            scene.cables(design, [design.cables[number] for number in path.cables], "chosen")
    return scene


def _table(page: Page, design: Design, cuts: dict[str, Cut], has_detours: bool) -> None:
    rows = []
    for name, cut in cuts.items():
        row = {
            "Cut in": units.short(name, MAX_NAME_LETTERS),
            "Landings cut off": len(cut.separated),
        }
        if has_detours:
            row |= {
                "Pairs rerouted": cut.slower + cut.by_gateways,
                words.EXTRA: cut.extra_ms or None,
            }
        else:
            row["Pairs cut off"] = cut.pairs
        rows.append(row)
    most = MAX_ROWS_IN_VIEW - has_detours * MAX_DETOURS_LISTED * ROWS_FOR_A_DETOUR
    choices.row_chosen(page.session, CHOSEN, rows, list(cuts), most)
