"""Drawing a design of one's own, which is priced and checked beside the best."""

import functools
from collections.abc import Iterable
from typing import Any

import streamlit as st

from planner import units
from planner.files.parse.questions import Dialogue
from planner.files.read.cables import read_pairs
from planner.results import sentences, tables, verdict
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.scenario import edits
from planner.scenario.entries import Pair
from planner.study.design import Design
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.globe import component as globe
from planner.ui.views.what_if import RESERVE_PX
from planner.ui.widgets import choices, controls, layout, text, uploads

PAIR = "own"  # in the session's memory: the two landings that are chosen
MAX_BROKEN_LISTED = 4
MAX_ROWS_IN_VIEW = 6
HOW = "Click two landings to add a cable between them, or to remove it."


def show(page: Page) -> None:
    session = page.session
    if len(page.plan.names) < 2:
        page.needs_design()
        return
    page.route_all()
    own = page.results.own
    drawn_on = page.plan.of(own)
    caption = _caption(page)
    top, main, side = layout.split(0.66)
    with top:
        text.headline(caption)
    with side:
        _starts(page)
        _by_boxes(session, drawn_on.names)
        with layout.passing():
            if own:
                _standing(page, own)
        _upload(session)
    with main:
        on_event = functools.partial(_on_globe, session)
        globe.show(session, _scene(page), caption, RESERVE_PX, on_event=on_event)


def _caption(page: Page) -> Verdict:
    own, best = page.results.own, page.recommended
    scenario = page.plan.scenario
    if scenario.own_design is None:
        return Verdict("Draw a design of your own, to price it beside the best.", HOW)
    if own is None:
        return Verdict("Pricing your design…", HOW)
    detail = [f"Yours: {verdict.total(scenario, own)}."]
    if best:
        detail.append(
            f"The best{'' if best.proven else ' found'}: {verdict.total(scenario, best)}."
        )
    return Verdict(sentences.rival(own, best), text.sentences(*detail))


def _scene(page: Page) -> Scene:
    own, best = page.results.own, page.recommended
    labels = {"different": "Yours alone", "gone": "In the best, and not in yours"}
    scene = Scene(page.plan.of(own), labels=labels if own else {"gone": "The best design"})
    if best:
        scene.cables(best, best.cables_not_in(own) if own else best.cables, "gone")
    if own:
        scene.design(own, best).faults(own)
        scene.marked |= dict.fromkeys(own.network.cut_off(), "broken")
    memory, names = page.session.memory, scene.plan.names
    if memory.get(f"{PAIR}_from") in names and not memory.get(f"{PAIR}_to"):
        scene.marked[names.index(memory[f"{PAIR}_from"])] = "chosen"
    return scene


def _starts(page: Page) -> None:
    session = page.session
    drawn = page.plan.scenario.own_design
    copy = _as_own(page.recommended) if page.recommended else None

    def start(design: dict[str, Any] | None, notice: str) -> None:
        had_one = session.scenario.own_design is not None
        if session.set(own_design=design) and had_one:
            session.say("notice", f"{notice} Undo takes that back.")

    with layout.row():
        from_best = functools.partial(start, copy, "Replaced your design by the best.")
        controls.button("Start from the best", "own_from_best", from_best, copy, disabled=not copy)
        remove = functools.partial(start, None, "Removed your design.")
        controls.button("Start from nothing", "own_remove", remove, disabled=drawn is None)


def _as_own(design: Design) -> dict[str, Any]:
    names = design.names
    return {
        "links": [{"a": names[cable.a], "b": names[cable.b]} for cable in design.new_cables],
        "units": [
            {"name": name, "lon": position[0], "lat": position[1]}
            for name, position, _ in design.units
        ],
    }


def _by_boxes(session: Session, names: list[str]) -> None:
    """Offer what two clicks on the globe do, for the keyboard and for a map without WebGL."""
    pair = choices.choose_pair(session, PAIR, names)
    a, b = (names[end] for end in pair) if pair else ("", "")
    is_drawn = edits.has_own_link(session.scenario, a, b)
    controls.button(
        "Remove this cable" if is_drawn else "Add this cable",
        "own_link",
        functools.partial(_set_link, session, a, b, not is_drawn),
        (a, b),
        disabled=pair is None,
    )
    text.say(HOW, "quiet")


def _set_link(session: Session, a: str, b: str, drawn: bool) -> None:
    if session.edit(lambda scenario: edits.set_own_link(scenario, a, b, drawn)) and not drawn:
        session.say("notice", f"Removed {a} – {b} from your design. Undo takes that back.")


def _on_globe(session: Session, event: dict[str, Any]) -> None:
    if event["kind"] != "landing":
        return
    choices.remember_end(session, PAIR, event["name"])
    a, b = (session.memory.get(f"{PAIR}_{end}") for end in ("from", "to"))
    if a and b:
        _set_link(session, a, b, not edits.has_own_link(session.scenario, a, b))


def _standing(page: Page, own: Design) -> None:
    facts = [("Cost", units.usd(own.cost_usd)), ("New cable", units.km(own.length_km))]
    text.facts([*facts, ("Limits met", tables.limits_met(own))])
    checked = zip(page.plan.scenario.limits, own.checks)
    broken = [(limit, check) for limit, check in checked if not check.met]
    for limit, check in broken[:MAX_BROKEN_LISTED]:
        standing = sentences.standing(own, limit, check)
        text.pair(sentences.limit(limit), standing[0].upper() + standing[1:], "broken")
    if own.note:
        text.say(own.note, "quiet")
    if any(cable.cost_usd is not None for cable in page.plan.scenario.existing):
        text.say("Your design has the free existing cables, and takes no lease.", "quiet")


def _upload(session: Session) -> None:
    scenario = session.scenario

    def read(data: bytes, dialogue: Dialogue) -> Iterable[Pair]:
        return read_pairs(data, scenario, dialogue)

    file = uploads.field("own", "Or a list of pairs, under “from” and “to”")
    links = file and uploads.read("own", file.getvalue(), read, scenario.landings)
    if not links:
        return

    def use() -> None:
        if session.set(own_design={"links": links}):
            uploads.clear("own")

    label = f"Use {units.count(len(links), 'cable')}"
    controls.button(label, "take_own", use, links, type="primary")
    table = {"As read": [f"{link.a} – {link.b}" for link in links]}
    st.dataframe(table, hide_index=True, height=text.height(len(links), MAX_ROWS_IN_VIEW))
