"""What latency costs, and what each limit costs."""

import functools
import math

import streamlit as st

from planner import units
from planner.results import sentences
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario import edits
from planner.study import what_if
from planner.trees.solution import Solution as Design
from planner.trees.solution import Status
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.routes import lengths as route_lengths
from planner.ui.widgets import charts, controls, text

RESERVE_PX = 240
PER_PAGE = 7


def staircase(page: Page) -> None:
    session, plan, work = page.session, page.plan, page.session.work
    if len(plan.names) < 2 or not plan.routed:
        page.needs_tree()
        return
    top, (left, right) = st.container(), st.columns([0.58, 0.42])
    scene, caption = page.scene(), Verdict("Choose two different landings.")
    with right:
        if pair := controls.choose_pair(session, "stairs", route_lengths.first_pair(page)):
            # Adopting a step changes only the pair's own limit, so the staircase is not worked out again.
            others = plan.changed(
                edits.limit_pair(plan.scenario, plan.names[pair[0]], plan.names[pair[1]], None)
            )
            key = others.key, "stairs", pair, work.time_limit_s
            found, done = work.ask(key, what_if.staircase, others.problem, *pair, work.time_limit_s)
            caption = Verdict("Working out the price of latency…")
            if found and found.steps:
                scene, caption = _steps(page, pair, found, done)
            elif done and found.complete:
                caption = Verdict(
                    "The other limits allow no tree.", "Ease one on the Network page."
                )
            elif done:
                caption = Verdict("No tree was found in the time allowed.", "Try easing a limit.")
    with top:
        text.headline(caption)
    with left:
        globe.show(session, scene, caption, RESERVE_PX)


def _steps(
    page: Page, pair: tuple[int, int], found: what_if.Staircase, done: bool
) -> tuple[Scene, Verdict]:
    session, plan, steps = page.session, page.plan, found.steps
    now_km = plan.paths(page.tree).length_km[pair] if page.tree else math.inf
    present = next(
        (number for number, step in enumerate(steps) if step.length_km <= now_km + 1e-6),
        len(steps) - 1,
    )
    key = f"step_{plan.key[:12]}_{pair[0]}_{pair[1]}"
    session.memory = {
        name: value
        for name, value in session.memory.items()
        if name == key or not name.startswith("step_")
    }
    chosen = min(session.memory.get(key, present), len(steps) - 1)

    def clicked() -> None:
        for point in st.session_state["stairs"]["selection"]["pick"]:
            session.memory[key] = point["step"]

    st.altair_chart(
        charts.staircase(steps, chosen, 370), width="stretch", key="stairs", on_select=clicked
    )
    step, labels = steps[chosen], [f"{number + 1}" for number in range(len(steps))]
    if len(steps) > 1:
        choice = controls.remembered(session, key, range(len(steps)), chosen)
        picker = (
            functools.partial(st.segmented_control, required=True)
            if len(steps) <= 12
            else st.select_slider
        )
        picker("Step", **choice, format_func=labels.__getitem__, label_visibility="collapsed")
    text.facts(
        [
            ("Path", units.km(step.length_km)),
            ("Round trip", units.ms(step.delay_ms)),
            ("Hops", f"{step.hops}"),
            ("Network cost", units.usd(step.design.cost_usd)),
        ]
    )
    names, bound_km = [plan.names[end] for end in pair], what_if.limit_for(steps, chosen)
    with st.container(horizontal=True, vertical_alignment="center"):
        adopt = functools.partial(edits.limit_pair, a=names[0], b=names[1], max_km=bound_km)
        st.button("Adopt this step", on_click=session.action(adopt), type="primary")
        text.say(
            f"Makes this pair’s limit {sentences.bound('max_km', bound_km)}. {sentences.proof(step.design)}.",
            "quiet",
        )
    first, proven = steps[0], all(each.design.status == Status.OPTIMAL for each in steps)
    name, proof = plan.pair_name(*pair), "Each is proven" if proven else "Not all are proven"
    if chosen:
        saved = f"from {units.ms(first.delay_ms)} to {units.ms(step.delay_ms)}"
        extra = sentences.difference(step.design.cost_usd, first.design.cost_usd)
        said = f"Taking {name} {saved} adds {extra.removeprefix('+')}."
    else:
        said = f"With no limit of its own, {name} gets {units.km(step.length_km)} and {units.ms(step.delay_ms)}."
    ending = (
        f"The shortest possible is {units.km(steps[-1].length_km)}."
        if found.complete
        else "Time ran out: there may be more."
        if done
        else "Looking for more…"
    )
    detail = f"Step {chosen + 1} of {len(steps)}, with the other limits held. {proof}. {ending}"
    scene = Scene(plan, labels={"different": "Link not in the present tree"})
    return scene.tree(step.design, plan.named(page.tree) if page.tree else None).path(
        step.design, *pair
    ), Verdict(said, detail)


def each_limit(page: Page) -> None:
    session, plan, work = page.session, page.plan, page.session.work
    if not (best := page.needs_tree()):
        return
    if not (rules := plan.problem.rules):
        text.headline(Verdict("There are no limits to price.", "Add one on the Limits page."))
        return
    found, done = work.ask(
        (plan.key, "each", work.time_limit_s), what_if.without_each, plan.problem, work.time_limit_s
    )
    designs = {rule: design for rule, design in (found or {}).items() if design.found}
    saved = {rule: best.cost_usd - design.cost_usd for rule, design in designs.items()}
    ranked = sorted(rules, key=lambda rule: -saved.get(rule, -1))
    top, (left, right) = st.container(), st.columns([0.58, 0.42])
    shown = session.memory["priced"] if session.memory.get("priced") in designs else ranked[0]
    with right, st.container(key="side"):
        for at in controls.paged(session, "prices_page", len(rules), PER_PAGE):
            rule = ranked[at]
            with st.container(border=True, horizontal=True, vertical_alignment="center"):
                text.pair(
                    sentences.rule(plan.scenario, rule), _saving(best, designs.get(rule), done)
                )
                show = functools.partial(session.memory.update, priced=rule)
                st.button(
                    "Show",
                    on_click=show,
                    key=f"show_{at}",
                    disabled=rule == shown or rule not in designs,
                )
                drop = functools.partial(edits.drop_entry, key=rule.kind, number=rule.number)
                st.button("Drop", on_click=session.action(drop), key=f"drop_{at}")
        text.say("Each is dropped alone, with the others held. The savings do not add up.", "quiet")
    scene, caption = (
        page.scene(),
        Verdict("Pricing each limit…" if not done else "No price was found in the time allowed."),
    )
    if shown in designs:
        proven = [rule for rule, design in designs.items() if design.gap == 0 == best.gap]
        free = sum(abs(saved[rule]) < 0.5 for rule in proven)
        effect = f"save {units.usd(saved[shown])}" if saved[shown] >= 0.5 else "save nothing"
        caption = Verdict(
            f"Dropping “{sentences.rule(plan.scenario, shown)}” {'would' if shown in proven else 'may'} {effect}.",
            f"Limits that cost nothing by themselves: {free:,} of {len(rules):,}."
            + " Not all prices are proven." * (len(proven) < len(rules)),
        )
        scene = Scene(
            plan, labels={"different": "Link that comes in", "gone": "Link that goes"}
        ).tree(designs[shown], plan.named(best))
        scene.links(set(best.edges) - set(designs[shown].edges), "gone")
    with top:
        text.headline(caption)
    with left:
        globe.show(session, scene, caption, RESERVE_PX)


def _saving(best: Design, without: Design | None, done: bool) -> str:
    if without is None:
        return "Not priced in the time allowed" if done else "Working…"
    saved, proven = best.cost_usd - without.cost_usd, best.gap == 0 == without.gap
    if saved < 0.5:
        return "Costs nothing" if proven else "No saving found; not proven"
    return (
        f"Dropping it saves {units.usd(saved)} ({units.percent(saved / best.cost_usd)})"
        + "; not proven" * (not proven)
    )
