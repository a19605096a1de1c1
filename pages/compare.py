"""The unconstrained, ILP and heuristic trees side by side."""

import streamlit as st

from planner import units
from planner.results import map_scene, sentences, tables
from planner.results.sentences import METHODS, Verdict
from planner.trees.solution import Solution as Design
from planner.trees.solution import Status
from planner.ui.frame.page import Page, proof_controls, run
from planner.ui.globe import component as globe
from planner.ui.widgets import controls, text


def panel(drawn: map_scene.Scene, design: Design, best: Design, waiting: bool) -> globe.Panel:
    title, seconds = METHODS[design.method], ("Solving time", units.duration(design.seconds))
    if not design.found:
        why = design.note or sentences.impossible(drawn.plan, design.conflict).headline * (
            design.status == Status.INFEASIBLE
        )
        return globe.Panel(
            drawn, title, "Searching…" if waiting else sentences.proof(design), (seconds,), (why,)
        )
    against = "Against the optimum" if best.status == Status.OPTIMAL else "Against the ILP tree"
    facts = (
        ("Length", units.km(design.length_km)),
        ("Cost", units.usd(design.cost_usd)),
        (
            against,
            "–"
            if design is best or not best.found
            else sentences.difference(design.cost_usd, best.cost_usd),
        ),
        ("Limits met", tables.limits_met(design)),
        seconds,
    )
    # Once the optimum is proven, a heuristic's own loose bound says nothing more.
    judged = best.status == Status.OPTIMAL and design.status == Status.FEASIBLE
    return globe.Panel(
        drawn,
        title,
        "Meets every limit" if judged else sentences.proof(design),
        facts,
        (design.note,) * bool(design.note),
    )


def draw(page: Page) -> None:
    session, plan, free, best = page.session, page.plan, page.free, page.best
    if len(plan.names) < 2:
        page.needs_tree()
        return
    left, right = st.columns([0.73, 0.27], vertical_alignment="center")
    with right:
        choice = controls.remembered(
            session, "heuristic", ["prim", "local-search", "martin"], "prim"
        )
        method = (
            st.segmented_control(
                "Third design",
                **choice,
                format_func=METHODS.__getitem__,
                required=True,
                label_visibility="collapsed",
            )
            or "prim"
        )
        proof_controls(page)
    caption = page.verdict
    if free and best:
        other, done = session.work.design(plan, method)
        designs = {
            "unconstrained": free,
            "ilp": best,
            method: other or Design(method, Status.UNKNOWN),
        }
        panels = [
            panel(drawn, designs[name], best, name == method and not done)
            for name, drawn in map_scene.comparison(plan, designs).items()
        ]
        caption = Verdict(
            caption.headline,
            sentences.rival(other, best) if done and best.found else caption.detail,
        )
    else:
        waiting = page.scene()
        panels = [globe.Panel(waiting, METHODS[name]) for name in ("unconstrained", "ilp", method)]
    with left:
        text.headline(caption)
    globe.show(session, panels, caption, reserve_px=400)


run("Compare", draw)
