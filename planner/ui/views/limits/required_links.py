"""The links that every design must have, or must not."""

import functools

from planner.results import sentences
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.views.limits import conflict
from planner.ui.widgets import choices, controls, layout, text

PER_PAGE = 6
ACTIONS = {"require": "Require this link", "forbid": "Forbid this link"}  # by the scenario's key


def show(page: Page) -> None:
    session = page.session
    pair = choices.choose_pair(session, "rule", session.scenario.names)
    with layout.row():
        for kind, label in ACTIONS.items():
            add = functools.partial(_add_rule, session, kind)
            controls.button(label, kind, add, disabled=pair is None)
    text.say(
        "A required link is built in every design, and counts in its cost. "
        "Enter one that is there already under Existing cables.",
        "quiet",
    )

    rules = [rule for rule in page.plan.problem.rules if rule.kind in ACTIONS]
    for place in choices.paged(session, "rules_page", len(rules), PER_PAGE):
        rule = rules[place]
        tag = session.tags[rule.kind][rule.number]
        with layout.row():
            style = "conflict" if rule in conflict.rules(page) else ""
            text.say(sentences.rule(page.plan.scenario, rule), style)
            remove = functools.partial(session.remove, tag)
            controls.button("Remove", f"remove_{tag}", remove, type="tertiary")


def _add_rule(session: Session, kind: str) -> None:
    """Require or forbid the link that the boxes showed, in place of any rule that it had."""
    a, b = controls.held("rule_from"), controls.held("rule_to")
    lists = {
        key: [link for link in getattr(session.scenario, key) if link.ends != {a, b}]
        for key in ACTIONS
    }
    lists[kind].append({"a": a, "b": b})
    session.set(**lists)
