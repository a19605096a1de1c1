"""Pinned options, side by side."""

import functools

import streamlit as st

from planner import units
from planner.errors import LandfallError, quoted
from planner.results import price
from planner.results.differences import changes
from planner.results.sentences import Verdict
from planner.scenario.model import Option, Scenario
from planner.scenario.parts import MAX_NAME
from planner.study.what_if import options as pricing
from planner.study.what_if.options import SolvedOption, solve_option
from planner.ui.frame import option_menu
from planner.ui.frame.entries import Tag
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.globe import component as globe
from planner.ui.views.what_if import option_panels
from planner.ui.widgets import controls, layout, text

MAX_COMPARED = 3
MAX_LISTED = 200
RESERVE_PX = 295
RESERVE_WITH_FIGURES_PX = 530


def show(page: Page) -> None:
    session = page.session
    pinned = {option.name: option for option in page.plan.scenario.options}
    chosen = [pinned[name] for name in _compared_names(session)]
    compared = [
        solve_option(session.designer, page.plan, option, chosen[0].scenario).value
        for option in chosen
    ]
    unlike = _priced_unlike(compared)

    caption = _caption(page, compared, unlike)
    text.headline(caption)
    with layout.row():
        _pin(session)
        if pinned:
            _choose(session)
            with st.popover("Manage", key="manage_options"), st.container(key="menu_manage"):
                _manage(session)
        if len(compared) > 1:
            with st.popover("Every difference"), st.container(width=520, gap="xsmall"):
                _every_difference(compared)
        if unlike:
            tags = dict(zip(pinned, session.tags["options"]))
            first, *others = (tags[each.name] for each in (compared[0], *unlike))
            reprice = functools.partial(_reprice, session, first, others)
            hint = "Gives the other options the first one’s assumptions, in place of their own."
            controls.button("Reprice alike", "reprice", reprice, (first, others), help=hint)

    if compared:
        panels = [option_panels.panel(each, compared[0]) for each in compared]
        globe.show(session, panels, caption, RESERVE_WITH_FIGURES_PX)
    else:
        globe.show(session, page.scene(), caption, RESERVE_PX)


# Choosing and keeping options


def _compared_names(session: Session) -> list[str]:
    """Return those chosen, by their present names. After an option comes or goes, the latest."""
    names = [option.name for option in session.scenario.options]
    chosen = session.memory.get("compared")
    among = session.memory.get("compared_among")
    if not (isinstance(chosen, list) and isinstance(among, list) and _are_renamed(among, names)):
        return names[-MAX_COMPARED:]
    present = (names[among.index(name)] for name in chosen if name in among)
    return list(dict.fromkeys(present))[:MAX_COMPARED]


def _are_renamed(before: list[str], after: list[str]) -> bool:
    """Return whether two lists of options differ only in names, so that none has moved."""
    if len(before) != len(after):
        return False
    return all(old == new or old not in after for old, new in zip(before, after))


def _choose(session: Session) -> None:
    names = [option.name for option in session.scenario.options]

    def remember(chosen: list[str]) -> None:
        session.memory.update(compared=chosen, compared_among=names)

    controls.choice(
        st.multiselect,
        "Options to compare",
        "compared",
        names,
        lambda: _compared_names(session),
        remember,
        "study",
        max_selections=MAX_COMPARED,
        label_visibility="collapsed",
    )


def _pin(session: Session) -> None:
    hint = "Name for the study as it stands"
    with layout.enter_adds("option", horizontal=True):
        controls.draft(
            hint,
            session,
            "option_name",
            max_chars=MAX_NAME,
            placeholder=hint,
            label_visibility="collapsed",
            width=230,
        )
        pin = functools.partial(option_menu.pin_as_typed, session, "option_name")
        controls.button("Pin as an option", "add_option", pin, type="primary")


def _manage(session: Session) -> None:
    for number, tag in enumerate(session.tags["options"]):
        with st.container(key=f"manage_{tag}"):
            option_menu.name_field(session, tag, f"Name of option {number + 1}", f"name_{tag}")
            is_current = tag == session.option_tag
            with layout.row():
                switch = functools.partial(session.switch_to, tag)
                is_as_pinned = is_current and session.is_pinned
                controls.button("Work on this", f"restore_{tag}", switch, disabled=is_as_pinned)
                controls.button("Unpin", f"unpin_{tag}", functools.partial(session.remove, tag))
                # It comes last, so that Unpin does not slide under the pointer when it goes.
                if is_current and not session.is_pinned:
                    option_menu.update_button(session, tag, f"update_{tag}")


# Comparing them


def _every_difference(compared: list[SolvedOption]) -> None:
    first, *others = compared
    for other in others:
        text.say(f"“{other.name}” against “{first.name}”", "heading")
        changed = changes(first.option.scenario, other.option.scenario, MAX_LISTED)
        lines = [f"{line}." for line in changed[:MAX_LISTED]] or ["The same inputs."]
        if more := changed[MAX_LISTED:]:
            lines.append(f"And {len(more):,} more.")
        if first.recommended and other.recommended:
            lines += option_panels.links_changed(first.recommended, other.recommended, MAX_LISTED)
        for line in lines:
            text.say(line)


def _caption(page: Page, compared: list[SolvedOption], unlike: list[SolvedOption]) -> Verdict:
    if len(compared) < 2:
        start = "Pin this study, change anything, and pin again."
        if len(page.plan.scenario.options) > 1:
            start = "Choose two or three options to compare."
        elif compared:
            start = "Now change something, and pin again."
        return Verdict(
            start, "An option is a copy of the study, kept under a name and saved with it."
        )
    if any(each.waiting for each in compared):
        return Verdict("Working out the options…")
    trees = {each.name: each.recommended for each in compared if each.recommended}
    if not trees:
        return Verdict("None of these options has a design.")
    if len(trees) == 1:
        return Verdict(f"Only “{next(iter(trees))}” has a design.")

    notes = [f"Differences are against “{compared[0].name}”."]
    notes += [_share_of_assumptions(each, compared[0]) for each in unlike]
    if not all(design.proven for design in trees.values()):
        notes.append("Not every design is proven cheapest.")
    elif not any(design.forced_by for design in trees.values()):
        notes.append("Each design is proven cheapest.")
    detail = text.sentences(*notes)
    cheapest, *_, dearest = sorted(trees, key=lambda name: trees[name].cost_usd)
    low_usd = trees[cheapest].cost_usd
    high_usd = trees[dearest].cost_usd
    if high_usd - low_usd < units.SAME_USD:
        return Verdict(
            f"These options cost the same: {price.about(page.plan.scenario, low_usd)}.", detail
        )
    said = f"“{cheapest}” costs {units.usd_between(low_usd, high_usd)} less than “{dearest}”"
    if {cheapest, dearest} & {each.name for each in unlike}:
        said += ", on other assumptions"
    return Verdict(f"{said}.", detail)


def _priced_unlike(compared: list[SolvedOption]) -> list[SolvedOption]:
    """Return the options whose assumptions are not those of the first."""
    unlike = []
    for each in compared[1:]:
        try:
            if pricing.differs_in_assumptions(each.option.scenario, compared[0].option.scenario):
                unlike.append(each)
        except LandfallError:  # It cannot take those assumptions, so it surely has others.
            unlike.append(each)
    return unlike


def _share_of_assumptions(solved: SolvedOption, first: SolvedOption) -> str:
    unknown = f"“{solved.name}” is priced on other assumptions."
    designs = solved.recommended, solved.priced_alike, first.recommended
    costs_usd = [design.cost_usd for design in designs if design]
    if len(costs_usd) < len(designs):
        return unknown
    return f"“{solved.name}”: {pricing.share_of_assumptions(*costs_usd)}"


def _reprice(session: Session, first_tag: Tag, tags: list[Tag]) -> None:
    """Give options the first one's assumptions. If one is being worked on, the study follows."""
    first = session.entry(first_tag)
    names = [session.entry(tag).name for tag in tags]

    def repriced(scenario: Scenario) -> Scenario:
        options = list(scenario.options)
        for number, option in enumerate(options):
            if option.name in names:
                alike = pricing.priced_like(option.scenario, first.scenario)
                options[number] = Option(name=option.name, scenario=alike)
        scenario = scenario.changed(options=options)
        if session.option in names:
            scenario = pricing.priced_like(scenario, first.scenario)
        return scenario

    if session.edit(repriced):
        listed = units.listing([quoted(name) for name in names])
        session.say(
            "notice",
            f"Replaced the assumptions of {listed} by those of {quoted(first.name)}. "
            "Undo takes that back.",
        )
