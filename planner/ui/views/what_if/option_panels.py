"""One option's globe, with its figures and how it differs from the first option."""

from planner import units
from planner.results import sentences
from planner.results.differences import changes
from planner.results.map_scene import Scene
from planner.scenario.model import Scenario
from planner.study.design import Design
from planner.study.plan import Plan
from planner.study.what_if import paths
from planner.study.what_if.options import SolvedOption
from planner.ui.globe.component import Panel

MAX_CHANGES_IN_A_NOTE = 4
MAX_LINKS_IN_A_NOTE = 3
SAME_MS = 0.005


def panel(solved: SolvedOption, first: SolvedOption) -> Panel:
    if solved.results is None:
        empty = Scene(Plan(Scenario(landings=())))
        return Panel(empty, solved.name, "Cannot be worked out", notes=(solved.error,))
    scene = Scene(solved.results.plan, labels={"different": "Link added", "gone": "Link removed"})
    notes = [] if solved is first else [_inputs_changed(first, solved)]
    if solved.best is None:
        return Panel(scene, solved.name, solved.error or "Working…", notes=tuple(notes))
    status = sentences.proof(solved.best, says_proven=False)
    design = solved.recommended
    if design is None:
        return Panel(scene.faults(solved.best), solved.name, status, notes=tuple(notes))

    base = None if solved is first else first.recommended
    scene.design(design, base)
    if base:
        scene.cables(base, base.cables_not_in(design), "gone")
        notes += links_changed(base, design, MAX_LINKS_IN_A_NOTE)
    return Panel(scene, solved.name, status, _facts(design, base), tuple(notes))


def _inputs_changed(first: SolvedOption, solved: SolvedOption) -> str:
    changed = changes(first.option.scenario, solved.option.scenario)
    if not changed:
        return f"The same inputs as “{first.name}”."
    listed = changed[:MAX_CHANGES_IN_A_NOTE]
    if more := len(changed) - len(listed):
        listed.append(f"and {more:,} more")
    return f"{'; '.join(listed)}."


def links_changed(before: Design, after: Design, most: int) -> list[str]:
    lines = []
    for verb, design, other in (("added", after, before), ("removed", before, after)):
        names = sorted(
            " – ".join(sorted(design.nodes[end].name for end in cable.edge))
            for cable in design.cables_not_in(other)
        )
        if names:
            lines.append(f"Links {verb}: {units.listing(names, most)}.")
    return lines


def _facts(design: Design, base: Design | None) -> tuple[tuple[str, str], ...]:
    cost = units.usd(design.cost_usd)
    length = units.km(design.length_km)
    delays_ms = paths.delays(design)
    delays = [units.ms(delay_ms) for delay_ms in delays_ms]
    if base:
        cost += f", {sentences.difference(design.cost_usd, base.cost_usd)}"
        length += f", {_length_change(design.length_km, base.length_km)}"
        base_delays_ms = paths.delays(base)
        delays = [
            f"{units.ms(now_ms)}, {_delay_change(now_ms, then_ms)}"
            for now_ms, then_ms in zip(delays_ms, base_delays_ms)
        ]
    average, slowest = delays
    return (
        ("Cost", cost),
        ("Length", length),
        ("Average round trip", average),
        ("Slowest round trip", slowest),
    )


def _length_change(now_km: float, then_km: float) -> str:
    if abs(now_km - then_km) <= units.SAME_KM:
        return "the same"
    return units.signed(now_km - then_km, units.km_between(now_km, then_km))


def _delay_change(now_ms: float, then_ms: float) -> str:
    if abs(now_ms - then_ms) <= SAME_MS:
        return "the same"
    # As a reader would get it from the two figures shown, unless those cannot carry it.
    change_ms = now_ms - then_ms
    if abs(change_ms) >= 1:
        change_ms = round(now_ms, 1) - round(then_ms, 1)
    return units.signed(change_ms, units.ms(abs(change_ms)))
