"""Pinned options, side by side."""

import functools

import streamlit as st

from planner import units
from planner.errors import InputError
from planner.results import sentences
from planner.results.differences import changes
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario import edits
from planner.scenario.model import Option
from planner.scenario.parts import MAX_NAME
from planner.study import what_if
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.widgets import controls, text

MAX_LISTED = 200
Solved = tuple[Plan, Design | None]


def solved(page: Page, option: Option) -> Solved:
    try:
        plan = page.plan.changed(option.scenario)
    except InputError:  # It was pinned on another seabed.
        plan = Plan(option.scenario)
    return plan, page.session.work.design(plan, "ilp").value if page.session.work.route(
        plan
    ) else None


def options(page: Page) -> None:
    session, pinned = page.session, {option.name: option for option in page.plan.scenario.options}

    def pin() -> None:
        name = st.session_state["option_name"].strip() or f"Option {len(pinned) + 1}"
        if session.edit(lambda scenario: edits.pin(scenario, name)):
            st.session_state["option_name"] = ""
            session.memory["compared"] = [*names, session.scenario.options[-1].name][-3:]

    top, names = (
        st.container(),
        [name for name in session.memory.get("compared", list(pinned)[-3:]) if name in pinned],
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Name for the present scenario"
        st.text_input(
            hint,
            key="option_name",
            max_chars=MAX_NAME,
            placeholder=hint,
            label_visibility="collapsed",
            width=260,
        )
        st.button("Pin as an option", on_click=pin, type="primary")
        results = [solved(page, pinned[name]) for name in names]
        if pinned:
            tied = controls.bound(
                "compared", names, lambda chosen: session.memory.update(compared=chosen)
            )
            st.multiselect(
                "Options to compare",
                list(pinned),
                max_selections=3,
                label_visibility="collapsed",
                **tied,
            )
            with st.popover("Manage"):
                _manage(page)
        if len(names) > 1:
            with st.popover("Every difference"), st.container(width=520, gap="xsmall"):
                _every_difference(names, results)
    caption = _caption(names, results)
    with top:
        text.headline(caption)
    panels = [_panel(name, result, results[0], names[0]) for name, result in zip(names, results)]
    globe.show(session, panels or page.scene(), caption, 540 if panels else 295)


def _manage(page: Page) -> None:
    for number, option in enumerate(page.plan.scenario.options):
        with st.container(horizontal=True, vertical_alignment="center", width=420):
            text.say(option.name)
            restore = functools.partial(edits.restore, option=option)
            st.button(
                "Work on this", on_click=page.session.action(restore), key=f"restore_{number}"
            )
            drop = functools.partial(edits.drop_entry, key="options", number=number)
            st.button("Unpin", on_click=page.session.action(drop), key=f"unpin_{number}")


def _every_difference(names: list[str], results: list[Solved]) -> None:
    for name, result in zip(names[1:], results[1:]):
        text.say(f"“{name}” against “{names[0]}”", "heading")
        lines = [
            f"{line}." for line in changes(results[0][0].scenario, result[0].scenario, MAX_LISTED)
        ]
        lines = (
            [*lines[:MAX_LISTED], f"And {len(lines) - MAX_LISTED:,} more."]
            if lines[MAX_LISTED:]
            else lines
        )
        for line in (lines or ["The same inputs."]) + _link_changes(results[0], result, MAX_LISTED):
            text.say(line)


def _link_changes(first: Solved, result: Solved, most: int) -> list[str]:
    trees = [plan.named(design) for plan, design in (first, result) if design and design.found]
    if len(trees) < 2:
        return []
    return [
        f"Links {verb}: {units.listing(sorted(' – '.join(sorted(link)) for link in these), most)}."
        for verb, these in (("added", trees[1] - trees[0]), ("removed", trees[0] - trees[1]))
        if these
    ]


def _caption(names: list[str], results: list[Solved]) -> Verdict:
    if len(names) < 2:
        start = (
            "Pin this scenario, change anything, and pin again."
            if not names
            else "Now change something, and pin again."
        )
        return Verdict(
            start,
            "Two or three options are compared side by side. They are saved with the scenario.",
        )
    if any(design is None for _, design in results):
        return Verdict("Working out the options…")
    costs = sorted(
        (design.cost_usd, name)
        for name, (_, design) in zip(names, results)
        if design and design.found
    )
    if len(costs) < 2:
        return Verdict(
            f"Only “{costs[0][1]}” has a tree." if costs else "None of these options has a tree."
        )
    detail = f"Differences are against “{names[0]}”." + " Not every tree is proven." * any(
        d and d.found and d.gap != 0 for _, d in results
    )
    if costs[-1][0] - costs[0][0] < 0.5:
        return Verdict(f"These options cost the same: {units.usd(costs[0][0])}.", detail)
    return Verdict(
        f"“{costs[0][1]}” costs {units.usd(costs[-1][0] - costs[0][0])} less than “{costs[-1][1]}”.",
        detail,
    )


def _panel(name: str, result: Solved, first: Solved, first_name: str) -> globe.Panel:
    (plan, design), (base, base_design) = result, first
    scene = Scene(plan, labels={"different": "Link added", "gone": "Link removed"})
    changed = changes(base.scenario, plan.scenario)
    notes = (
        [f"{'; '.join(changed[:4])}{f'; and {len(changed) - 4} more' * (len(changed) > 4)}."]
        if changed
        else []
    )
    notes = notes or [f"The same inputs as “{first_name}”."] * (result is not first)
    if not (design and design.found):
        return globe.Panel(
            scene.faults(design) if design else scene,
            name,
            sentences.proof(design) if design else "Working…",
            (),
            tuple(notes),
        )
    delays = what_if.delays(plan.paths(design))
    facts = {"Cost": units.usd(design.cost_usd), "Length": units.km(design.length_km)}
    facts |= {"Average round trip": units.ms(delays[0]), "Slowest round trip": units.ms(delays[1])}
    if result is first or not (base_design and base_design.found):
        return globe.Panel(
            scene.tree(design), name, sentences.proof(design), tuple(facts.items()), tuple(notes)
        )
    before, after = base.named(base_design), plan.named(design)
    removed = [
        tuple(map(plan.names.index, link)) for link in before - after if link <= set(plan.names)
    ]
    scene.tree(design, before).links([(a, b) for a, b in removed], "gone")
    facts["Cost"] += f", {sentences.difference(design.cost_usd, base_design.cost_usd)}"
    was = (base_design.length_km, *what_if.delays(base.paths(base_design)))
    for label, now, then, unit in zip(
        list(facts)[1:], (design.length_km, *delays), was, (units.km, units.ms, units.ms)
    ):
        facts[label] += (
            f", {units.signed(now - then, unit(abs(now - then)))}"
            if abs(now - then) > 0.005
            else ", the same"
        )
    notes += _link_changes(first, result, 3)
    return globe.Panel(scene, name, sentences.proof(design), tuple(facts.items()), tuple(notes))
