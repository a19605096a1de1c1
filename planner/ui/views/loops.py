"""The switches that let a design have loops: to survive a cut, or where a shortcut pays."""

import streamlit as st

from planner import units
from planner.network.solution import Status
from planner.scenario import edits
from planner.study.what_if import conflicts
from planner.ui.frame.page import Page
from planner.ui.widgets import controls, layout, text

SURVIVE = "Survive any one cut"
ALLOW = "Allow loops"


def switches(page: Page) -> None:
    session = page.session

    def protect(on: bool) -> None:
        session.edit(lambda scenario: edits.protect_everyone(scenario, on))

    def allow(on: bool) -> None:
        session.set(loops=on)

    is_implied = page.plan.scenario.model_copy(update={"loops": False}).allows_loops
    with layout.row("loops"):
        controls.switch(
            st.toggle,
            SURVIVE,
            "survive",
            lambda: edits.protects_everyone(session.scenario),
            protect,
        )
        if not is_implied:
            controls.switch(st.toggle, ALLOW, "allow_loops", lambda: session.scenario.loops, allow)
    with layout.passing():
        if page.plan.scenario.loops and not is_implied and (said := _against_a_tree(page)):
            text.say(said, "quiet")


def _against_a_tree(page: Page) -> str:
    """Return what loops save, where nothing else in the study calls for them."""
    network = page.results.without_units
    if not (network and network.found):
        return ""
    if network.noun == "tree":
        return "No loop pays: the cheapest is a tree." if network.proven else ""
    tree, done = conflicts.without_loops(page.session.designer, page.results)
    if not (tree and done):
        return ""
    if not tree.found:
        is_proven = tree.status == Status.INFEASIBLE
        return "These limits need a loop." if is_proven else "No design without loops was found."
    if tree.cost_usd - network.cost_usd < units.SAME_USD:
        return "A tree would cost no more."
    saved = units.usd_between(tree.cost_usd, network.cost_usd)
    return (
        f"Loops save {saved} against the {'cheapest tree' if tree.proven else 'best tree found'}."
    )
