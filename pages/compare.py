"""The unconstrained tree, the cheapest that meets the limits, and a third design, side by side."""

import streamlit as st

from planner import units
from planner.network.methods import ILP, PAPER_HEURISTIC, UNCONSTRAINED
from planner.network.solution import Status
from planner.results import basis, map_scene, sentences, tables, verdict
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study.design import Design
from planner.study.methods import BRANCHING, METHODS, methods_for
from planner.study.results import Results
from planner.ui.frame.page import Page, proof_controls, run
from planner.ui.globe import component as globe
from planner.ui.widgets import choices, layout, text

ALWAYS_SHOWN = (UNCONSTRAINED.key, ILP.key)
RESERVE_PX = 465
THE_PAPER = (
    "“The paper” is Wang, Wang, Moran and Zukerman (2021), who posed this problem. "
    "Landfall solves its ILP by its own branch and bound; “Paper’s ILP” runs on HiGHS."
)


def choose_third(page: Page) -> str:
    scenario = page.plan.scenario
    methods = [method for method in methods_for(scenario) if method not in ALWAYS_SHOWN]
    default = BRANCHING.key if scenario.branching_units else PAPER_HEURISTIC.key
    return choices.remembered(
        st.segmented_control,
        "Third design",
        page.session,
        "heuristic",
        methods,
        default,
        format_func=lambda method: METHODS[method].label,
        required=True,
        label_visibility="collapsed",
    )


def panel(results: Results, method: str, scene: Scene, searching: bool) -> globe.Panel:
    title = METHODS[method].label
    explanation = METHODS[method].explanation
    design = results.designs.get(method)
    says_proven = method == ILP.key
    if design is None or (searching and not design.found):
        return globe.Panel(scene, title, "Searching…", notes=(explanation,))

    solving_time = ("Solving time", units.duration(design.seconds))
    if not design.found:
        why = design.note
        if not why and design.status == Status.INFEASIBLE:
            why = verdict.impossible(results.plan, design).headline
        return globe.Panel(
            scene, title, sentences.proof(design, says_proven), (solving_time,), (why, explanation)
        )
    facts = (
        ("Length", units.km(design.length_km)),
        ("Cost", units.usd(design.cost_usd)),
        ("Against the cheapest tree", against(design, results.designs.get(ILP.key))),
        ("Limits met", tables.limits_met(design)),
        solving_time,
    )
    status = sentences.proof_beside(design, results.without_units, says_proven)
    return globe.Panel(scene, title, status, facts, (text.sentences(design.note, explanation),))


def against(design: Design, exact: Design | None) -> str:
    if exact is None or design is exact or not exact.found:
        return "–"
    return sentences.difference(design.cost_usd, exact.cost_usd)


def caption_of(page: Page, results: Results, third: str, done: bool) -> Verdict:
    """Return the study's verdict, with how the third design did once that is known."""
    best = results.recommended
    rival = (
        sentences.rival(results.designs[third], best)
        if done and best and best.method != third
        else ""
    )
    notes = (
        rival,
        verdict.weak_spots_left(page.results),
        basis.ignored_by_routes(page.plan.scenario),
    )
    return Verdict(page.verdict.headline, text.sentences(*notes))


def draw(page: Page) -> None:
    if len(page.plan.names) < 2:
        page.needs_design()
        return
    designer = page.session.designer
    top = st.container()
    with layout.row("third"):
        text.say(THE_PAPER, "quiet")
        third = choose_third(page)
    results, _ = designer.results(page.plan, [ILP.key, third])
    done = designer.design(page.plan, third).done and third in results.designs

    caption = caption_of(page, results, third, done)
    with top:
        text.headline(caption)
    scenes = map_scene.comparison(results, [*ALWAYS_SHOWN, third])
    panels = [
        panel(results, method, scene, searching=method in results.searching)
        for method, scene in scenes.items()
    ]
    globe.show(page.session, panels, caption, RESERVE_PX)
    with top:
        proof_controls(page, third)


run("Compare", draw)
