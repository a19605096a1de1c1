"""What it costs to bring two landings closer: a staircase, in the unit of their own limit."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from planner import units
from planner.limit_kinds import DELAY, LENGTH, STRETCH, LimitKind
from planner.network.problem import TOLERANCE, Edge
from planner.network.solution import Status
from planner.results import sentences
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.study import what_if
from planner.study.design import Design
from planner.study.methods import BRANCHING
from planner.study.plan import Plan
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.views.routes.lengths import first_pair
from planner.ui.views.what_if import RESERVE_PX, WAITING_FOR_ROUTES
from planner.ui.widgets import charts, choices, controls, layout, text

MAX_STEP_BUTTONS = 6  # More steps are chosen on a slider.
MAX_STEPS_WITH_UNITS = 8  # Each is a search of its own.
NO_STEP = -1  # the number of a point on the chart that cannot be adopted
BOUND_DIGITS = range(3, 13)  # significant digits to try for a bound, the roundest first


@dataclass(frozen=True)
class Stairs:
    """A pair's staircase, measured in one kind of limit. Steps run from the cheapest."""

    plan: Plan
    pair: Edge
    kind: LimitKind
    steps: tuple[what_if.Step, ...]

    def figure_of(self, length_km: float, delay_ms: float) -> float:
        if self.kind is DELAY:
            return delay_ms
        if self.kind is STRETCH:
            shortest_km = float(self.plan.problem.shortest_km[self.pair])
            return max(length_km, TOLERANCE) / max(shortest_km, TOLERANCE)
        return length_km

    def figure(self, number: int) -> float:
        step = self.steps[number]
        return self.figure_of(step.length_km, step.delay_ms)

    def figure_in(self, design: Design) -> float:
        return self.figure_of(design.paths.length_km[self.pair], design.paths.delay_ms[self.pair])

    def written(self, number: int) -> str:
        writers = {DELAY: units.ms, STRETCH: sentences.stretch, LENGTH: units.km}
        return writers[self.kind](self.figure(number))

    def bound(self, number: int) -> float:
        """Return a round bound that lets a step through, and shuts out the cheaper one before."""
        figure = max(self.figure(number), TOLERANCE)  # A bound must be above 0.
        before = self.figure(number - 1) if number else math.inf
        bounds = (units.rounded_up(figure, digits) for digits in BOUND_DIGITS)
        return next((bound for bound in bounds if bound < before - 2 * TOLERANCE), figure)

    def adopted(self, scenario: Scenario, number: int) -> Scenario:
        a, b = (self.plan.names[end] for end in self.pair)
        return edits.limit_pair(scenario, a, b, self.bound(number), self.kind.key)


def show(page: Page) -> None:
    if len(page.plan.names) < 2:
        page.needs_tree()
        return
    top, main, side = layout.split(0.58)
    with side:
        pair = choices.choose_pair(page.session, "stairs", first_pair(page.plan.scenario))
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


def _kind_of(scenario: Scenario, a: str, b: str) -> LimitKind:
    """Return the kind of the pair's own limit. One with none, or only on hops, is in delay."""
    keys = {
        key for limit in scenario.limits if {limit.a, limit.b} == {a, b} for key in limit.bounds
    }
    return next((kind for kind in (DELAY, LENGTH, STRETCH) if kind.key in keys), DELAY)


def _staircase(page: Page, pair: Edge) -> tuple[Verdict, Scene]:
    plan = page.plan
    work = page.session.work
    a, b = (plan.names[end] for end in pair)
    kind = _kind_of(plan.scenario, a, b)
    # Adopting a step changes only the pair's own limit, so the staircase is not worked out again.
    others = plan.changed(edits.limit_pair(plan.scenario, a, b, None))
    # Stretch follows length. Delay need not, since each hop may add to it.
    tightened = DELAY if kind is DELAY else LENGTH
    found, done = work.ask(
        (others.key, "stairs", pair, tightened.key, work.time_limit_s),
        functools.partial(what_if.staircase, key=tightened.key),
        others.problem,
        *pair,
        work.time_limit_s,
    )
    if found and found.steps:
        stairs = Stairs(plan, pair, kind, found.steps)
        return _steps(page, stairs, found.complete, done)
    if not done:
        caption = Verdict("Working out the price of latency…")
    elif not found.complete:
        caption = Verdict("No tree was found in the time allowed.", "Try easing a limit.")
    else:
        without = " without branching units" if plan.scenario.branching_units else ""
        caption = Verdict(
            f"The other limits allow no tree{without}.", "Ease one on the Network page."
        )
    return caption, page.scene()


def _steps(page: Page, stairs: Stairs, complete: bool, done: bool) -> tuple[Verdict, Scene]:
    with_units_usd = _costs_with_units(page, stairs) if done else {}
    chosen = _choose_step(page, stairs, with_units_usd)
    step = stairs.steps[chosen]
    design = page.plan.design(step.design)

    facts = [
        ("Path", units.km(step.length_km)),
        ("Round trip", units.ms(step.delay_ms)),
        ("Hops", f"{step.hops}"),
        ("Network cost", units.usd(design.cost_usd)),
    ]
    if chosen in with_units_usd:
        facts.append(("With units (best found)", units.usd(with_units_usd[chosen])))
    text.facts(facts)
    with layout.row("adopt"):
        _offer_adoption(page, stairs, chosen, design)

    scene = Scene(page.plan, labels={"different": "Link not in the present tree"})
    scene.tree(design, page.results.without_units).path(design, *stairs.pair)
    return Verdict(_headline(stairs, chosen), _detail(stairs, complete, done)), scene


def _offer_adoption(page: Page, stairs: Stairs, chosen: int, design: Design) -> None:
    adopted = functools.partial(stairs.adopted, number=chosen)
    adopt = functools.partial(page.session.edit, adopted, replacing=True)
    ends = {stairs.plan.names[end] for end in stairs.pair}
    bound = stairs.kind.written(stairs.bound(chosen))
    controls.button("Adopt this step", "adopt_step", adopt, (ends, bound), type="primary")
    dropped = [
        sentences.bound(key, value)
        for limit in page.plan.scenario.limits
        if {limit.a, limit.b} == ends
        for key, value in limit.bounds.items()
        if key != stairs.kind.key
    ]
    also = f", and drops its limit of {units.listing(dropped)}" if dropped else ""
    text.say(f"Makes this pair’s limit {bound}{also}. {sentences.proof(design)}.", "quiet")


def _choose_step(page: Page, stairs: Stairs, with_units_usd: dict[int, float]) -> int:
    """Draw the chart and the choice of step, and return the step's number."""
    memory = page.session.memory
    # A choice holds for one staircase. After any edit, the present tree's step shows again.
    subject = f"{page.plan.question[:12]} {stairs.pair}"
    if memory.get("step_of") != subject:
        memory["step_of"] = subject
        memory.pop("step", None)
    # The choices stand in the order of the chart's axis, where the cheapest step is on the right.
    numbers = list(reversed(range(len(stairs.steps))))
    chosen = memory["step"] if memory.get("step") in numbers else _present_step(page, stairs)

    def clicked() -> None:
        for point in st.session_state["stairs"]["selection"][charts.PICK]:
            memory["step"] = point["step"]

    fixed_usd = page.plan.scenario.fixed_cost_usd
    plain = [
        charts.Stair(
            number,
            stairs.figure(number),
            step.design.cost_usd + fixed_usd,
            proven=step.design.status == Status.OPTIMAL,
        )
        for number, step in enumerate(stairs.steps)
    ]
    with_units = _line_with_units(page, stairs, with_units_usd)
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


def _line_with_units(page: Page, stairs: Stairs, costs_usd: dict[int, float]) -> list[charts.Stair]:
    line = [
        charts.Stair(number, stairs.figure(number), cost_usd, proven=False)
        for number, cost_usd in costs_usd.items()
    ]
    # With units a path can have any length, so the present design often lies between two steps.
    tree = page.tree
    if tree and tree.units:
        figure = stairs.figure_in(tree)
        if all(tree.cost_usd < stair.cost_usd for stair in line if stair.figure <= figure):
            line.append(charts.Stair(NO_STEP, figure, tree.cost_usd, proven=False))
    return line


def _step_labels(stairs: Stairs) -> list[str]:
    """Streamlit tells choices apart by their labels, so close steps get all their digits."""
    numbers = range(len(stairs.steps))
    labels = [stairs.written(number) for number in numbers]
    if len(set(labels)) == len(labels):
        return labels
    return [stairs.kind.written(stairs.bound(number)) for number in numbers]


def _present_step(page: Page, stairs: Stairs) -> int:
    tree = page.results.without_units
    if tree is None or not tree.found:
        return 0
    now = stairs.figure_in(tree)
    numbers = range(len(stairs.steps))
    return next((each for each in numbers if stairs.figure(each) <= now + TOLERANCE), numbers[-1])


def _costs_with_units(page: Page, stairs: Stairs) -> dict[int, float]:
    """Return the best cost found with units for each step so far. They are searched in turn."""
    scenario = page.plan.scenario
    if scenario.branching_units is None:
        return {}
    spread = np.linspace(0, len(stairs.steps) - 1, MAX_STEPS_WITH_UNITS).round().astype(int)
    found_usd = {}
    for number in np.unique(spread).tolist():
        plan = page.plan.changed(stairs.adopted(scenario, number))
        design, done = page.session.work.design(plan, BRANCHING.key)
        if not done:
            break
        if design.found:
            found_usd[number] = design.cost_usd
    if tree := page.tree:  # The present design serves every step that is loose enough for it.
        for number, cost_usd in found_usd.items():
            if stairs.figure_in(tree) <= stairs.bound(number):
                found_usd[number] = min(cost_usd, tree.cost_usd)
    # A design that meets a tighter limit meets every looser one too.
    return {
        number: min(cost_usd for other, cost_usd in found_usd.items() if other >= number)
        for number in found_usd
    }


def _headline(stairs: Stairs, chosen: int) -> str:
    name = stairs.plan.pair_name(*stairs.pair)
    without = " without units" if stairs.plan.scenario.branching_units else ""
    if chosen == 0:
        return f"With no limit of its own, {name} gets {stairs.written(0)}{without}."
    first, step = (stairs.plan.design(stairs.steps[number].design) for number in (0, chosen))
    extra = sentences.difference(step.cost_usd, first.cost_usd).removeprefix("+")
    change = f"from {stairs.written(0)} to {stairs.written(chosen)}"
    return f"Taking {name} {change} adds {extra}{without}."


def _detail(stairs: Stairs, complete: bool, done: bool) -> str:
    notes = [f"{units.count(len(stairs.steps), 'step')}, with the other limits held."]
    if all(step.design.status == Status.OPTIMAL for step in stairs.steps):
        notes.append("Each is proven.")
    else:
        notes.append("Not all are proven.")
    if complete:
        notes.append(f"The least possible is {stairs.written(len(stairs.steps) - 1)}.")
    elif done:
        notes.append("Time ran out: there may be more.")
    else:
        notes.append("Looking for more…")
    if stairs.plan.scenario.branching_units:
        notes.append("The dashed line is the best found with branching units.")
    if stairs.kind is STRETCH:
        notes.append(STRETCH.meaning)
    return text.sentences(*notes)
