"""The links that every tree must have, or must not."""

import functools

import streamlit as st

from planner.results import sentences
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.trees.problem import Edge
from planner.ui.frame.page import Page
from planner.ui.views.limits import conflict
from planner.ui.widgets import controls, layout, text

PER_PAGE = 6
ACTIONS = {"require": "Require this link", "forbid": "Forbid this link"}  # by the scenario's key


def show(page: Page) -> None:
    session = page.session
    pair = controls.choose_pair(session, "rule")
    with layout.row():
        for kind, label in ACTIONS.items():
            change = functools.partial(_with_rule, kind=kind, pair=pair)
            st.button(label, on_click=session.action(change), disabled=pair is None)
    text.say(
        "A required link, such as one already built, is in every tree and counts in its cost.",
        "quiet",
    )

    rules = [rule for rule in page.plan.problem.rules if rule.kind in ACTIONS]
    for place in controls.paged(session, "rules_page", len(rules), PER_PAGE):
        rule = rules[place]
        drop = functools.partial(edits.drop_entry, key=rule.kind, number=rule.number)
        with layout.row():
            style = "conflict" if rule in conflict.rules(page) else ""
            text.say(sentences.rule(page.plan.scenario, rule), style)
            st.button(
                "Remove",
                on_click=session.action(drop),
                type="tertiary",
                key=f"remove_{rule.kind}_{rule.number}",
            )


def _with_rule(scenario: Scenario, kind: str, pair: Edge | None) -> Scenario:
    """Require or forbid a link, in place of any rule that it had."""
    if pair is None:
        return scenario
    a, b = (scenario.names[end] for end in pair)
    lists = {
        key: [link for link in getattr(scenario, key) if link.ends != {a, b}] for key in ACTIONS
    }
    lists[kind].append({"a": a, "b": b})
    return scenario.changed(**lists)
