"""What it costs to bring two landings closer: a staircase, in the unit of their own limit."""

import functools
from collections.abc import Callable
from typing import Any

import streamlit as st

from planner import units
from planner.limit_kinds import STRETCH
from planner.network.problem import Edge
from planner.network.tolerance import TOLERANCE
from planner.results import sentences
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study.design import Design
from planner.study.what_if.latency import Staircase, own_limits, price_of_latency
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.routes.lengths import first_pair
from planner.ui.views.what_if import RESERVE_PX, WAITING_FOR_ROUTES
from planner.ui.widgets import charts, choices, controls, layout, text

MAX_STEP_BUTTONS = 6  # More steps are chosen on a slider.
NO_STEP = -1  # the number of a point on the chart that cannot be adopted


def show(page: Page) -> None:
    if len(page.plan.names) < 2:
        page.needs_design()
        return
    page = page.on_own_routes()
    top, main, side = layout.split(0.58)
    with side:
        pair = choices.choose_pair(page.session, "stairs", page.plan.names, first_pair(page.plan))
        if pair is None:
            caption, scene = Verdict("Choose two different landings."), page.scene()
        elif not page.route_all():
            caption, scene = WAITING_FOR_ROUTES, page.scene()
        else:
            caption, scene = _staircase(page, pair)
    with top:
        text.headline(caption)
    with main:
        globe.show(page.session, scene, caption, RESERVE_PX)


def _staircase(page: Page, pair: Edge) -> tuple[Verdict, Scene]:
    designer = page.session.designer
    stairs, done = price_of_latency(designer, page.results, pair, designer.time_limit_s)
    if stairs.steps:
        return _steps(page, stairs, done)
    if not done:
        caption = Verdict("Working out the price of latency…")
    elif not stairs.complete:
        caption = Verdict(
            f"No {page.plan.engine.noun} was found in the time allowed.", "Try easing a limit."
        )
    else:
        caption = Verdict(
            f"The other limits allow no {page.plan.engine.noun}{_without_units(stairs)}.",
            "Ease one on the Network page.",
        )
    return caption, page.scene()


def _steps(page: Page, stairs: Staircase, done: bool) -> tuple[Verdict, Scene]:
    chosen = _choose_step(page, stairs)
    design = stairs.designs[chosen]
    path = stairs.path_in(design)
    facts = [
        ("Path", units.km(path.length_km)),
        ("Round trip", units.ms(path.delay_ms)),
        ("Hops", f"{path.hops}"),
        ("Network cost", units.usd(design.cost_usd)),
    ]
    if stairs.with_units:
        facts.append(("Without units", units.usd(stairs.steps[chosen].cost_usd)))
    text.facts(facts)
    with layout.row("adopt"):
        _offer_adoption(page, stairs, chosen, design)

    present = page.recommended if stairs.with_units else page.results.without_units
    scene = Scene(page.plan, labels={"different": "Link not in the present design"})
    scene.design(design, present).path(design, *stairs.pair)
    return Verdict(_headline(stairs, chosen), _detail(stairs, done)), scene


def _offer_adoption(page: Page, stairs: Staircase, chosen: int, design: Design) -> None:
    adopted = functools.partial(stairs.adopted, step=chosen)
    adopt = functools.partial(page.session.edit, adopted, replacing=True)
    ends = {stairs.plan.names[end] for end in stairs.pair}
    bound = stairs.kind.written(stairs.bound(chosen))
    controls.button("Adopt this step", "adopt_step", adopt, (ends, bound), type="primary")
    dropped = [
        sentences.bound(key, value)
        for limit in own_limits(page.plan, stairs.pair)
        for key, value in limit.bounds.items()
        if key != stairs.kind.key
    ]
    also = f", and drops its limit of {units.listing(dropped)}" if dropped else ""
    text.say(
        f"Makes this pair’s limit {bound}{also}. {sentences.proof(design, says_proven=False)}.",
        "quiet",
    )


def _choose_step(page: Page, stairs: Staircase) -> int:
    """Draw the chart and the choice of step, and return the step's number."""
    memory = page.session.memory
    # A choice holds for one staircase. After any edit, the present tree's step shows again.
    subject = f"{page.plan.problem_key[:12]} {stairs.pair}"
    if memory.get("step_of") != subject:
        memory["step_of"] = subject
        memory.pop("step", None)
    # The choices stand in the order of the chart's axis, where the cheapest step is on the right.
    numbers = list(reversed(range(len(stairs.steps))))
    chosen = memory["step"] if memory.get("step") in numbers else _present_step(page, stairs)

    def clicked() -> None:
        for point in st.session_state["stairs"]["selection"][charts.PICK]:
            memory["step"] = point["step"]

    plain = [
        charts.Step(number, stairs.figure_in(design), design.cost_usd, design.proven)
        for number, design in enumerate(stairs.steps)
    ]
    with_units = _line_with_units(page, stairs)
    chart = charts.staircase(plain, with_units, chosen, f"{stairs.kind.label} ({stairs.kind.unit})")
    st.altair_chart(chart, width="stretch", key="stairs", on_select=clicked)

    if len(numbers) > 1:
        labels = _step_labels(stairs)
        draw: Callable[..., Any] = st.select_slider
        if len(numbers) <= MAX_STEP_BUTTONS:
            draw = functools.partial(st.segmented_control, required=True)
        choices.remembered(
            draw,
            "Step",
            page.session,
            "step",
            numbers,
            chosen,
            label_visibility="collapsed",
            format_func=labels.__getitem__,
        )
    return chosen


def _line_with_units(page: Page, stairs: Staircase) -> list[charts.Step]:
    line = [
        charts.Step(number, stairs.figure_in(stairs.steps[number]), design.cost_usd, proven=False)
        for number, design in enumerate(stairs.with_units)
    ]
    # With units a path can have any length, so the present design often lies between two steps.
    if line and (present := page.recommended) and present.path(*stairs.pair):
        figure = stairs.figure_in(present)
        if all(present.cost_usd < step.cost_usd for step in line if step.figure <= figure):
            line.append(charts.Step(NO_STEP, figure, present.cost_usd, proven=False))
    return line


def _written(stairs: Staircase, design: Design) -> str:
    return sentences.figure(stairs.kind, stairs.figure_in(design))


def _step_labels(stairs: Staircase) -> list[str]:
    """Streamlit tells choices apart by their labels, so close steps get all their digits."""
    labels = [_written(stairs, design) for design in stairs.steps]
    if len(set(labels)) == len(labels):
        return labels
    return [stairs.kind.written(stairs.bound(number)) for number in range(len(labels))]


def _present_step(page: Page, stairs: Staircase) -> int:
    present = page.results.without_units
    if present is None or not present.found:
        return 0
    now = stairs.figure_in(present) + TOLERANCE
    within = (number for number, step in enumerate(stairs.steps) if stairs.figure_in(step) <= now)
    return next(within, len(stairs.steps) - 1)


def _without_units(stairs: Staircase) -> str:
    return " without branching units" if stairs.plan.scenario.branching_units else ""


def _headline(stairs: Staircase, chosen: int) -> str:
    name = stairs.plan.pair_name(*stairs.pair)
    first, step = stairs.designs[0], stairs.designs[chosen]
    without = "" if stairs.with_units else _without_units(stairs)
    if step is first:
        return f"With no limit of its own, {name} gets {_written(stairs, first)}{without}."
    extra = sentences.difference(step.cost_usd, first.cost_usd).removeprefix("+")
    change = f"from {_written(stairs, first)} to {_written(stairs, step)}"
    return f"Taking {name} {change} {'may add' if stairs.with_units else 'adds'} {extra}{without}."


def _detail(stairs: Staircase, done: bool) -> str:
    notes = [f"{units.count(len(stairs.steps), 'step')}, with the other limits held."]
    if stairs.with_units:
        notes.append("With branching units, each is the best found: the dashed line.")
    elif not all(step.proven for step in stairs.steps):
        notes.append("Not all are proven.")
    elif not stairs.steps[0].forced_by:
        notes.append("Each is proven.")
    if stairs.complete:
        least = _written(stairs, stairs.steps[-1])
        notes.append(f"The least possible{_without_units(stairs)} is {least}.")
    else:
        notes.append("Time ran out: there may be more." if done else "Looking for more…")
    if stairs.plan.has_choice:
        notes.append(sentences.SITES_HELD)
    if stairs.plan.scenario.lays_apart:
        notes.append(sentences.BEFORE_LAYING_APART)
    if stairs.kind is STRETCH:
        notes.append(STRETCH.meaning)
    return text.sentences(*notes)
