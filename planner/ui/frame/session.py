"""One visitor's study: the scenario that every page shows, its history, and its address."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import streamlit as st

from planner.earth.seabed import Seabed
from planner.errors import LandfallError
from planner.files import scenarios
from planner.results import sentences
from planner.scenario import edits
from planner.scenario.model import Option, Scenario
from planner.study.geography import check_coasts
from planner.ui.frame import address
from planner.ui.frame.jobs import Work
from planner.ui.widgets.text import in_page_words
from planner.units import count, listing

MAX_UNDOS = 100
MAX_LOSSES_LISTED = 5


class Study(NamedTuple):
    scenario: Scenario
    seabed: Seabed | None = None


Change = Callable[[Scenario], Scenario | Study]
Message = tuple[Literal["error", "notice"], str]


class Step(NamedTuple):
    """What an undo brings back."""

    study: Study
    identity: str
    option: str | None


def _new_identity() -> str:
    return uuid.uuid4().hex


@dataclass
class Session:
    study: Study
    past: list[Step] = field(default_factory=list)
    future: list[Step] = field(default_factory=list)
    message: Message | None = None  # Shown at the foot of the page, until the next edit.
    frame: int = 0  # Goes up when the globe should find the landings again.
    attempts: int = 0  # Edits tried. A landing dragged in vain goes back when this changes.
    work: Work = field(default_factory=Work)
    # Tabs and selections, which outlast a page switch. A link carries those that are JSON, unless
    # their key starts with "_". So a reader checks a value against what the study now has.
    memory: dict[str, Any] = field(default_factory=dict)
    # Stays the same through edits, so that the browser keeps one recent study and not one an edit.
    identity: str = field(default_factory=_new_identity)
    # The pinned option that the scenario is, or was before its latest edits.
    option: str | None = None
    _scenario_query: tuple[Scenario, address.Query] | None = None
    _seabed_query: tuple[Seabed | None, address.Query] | None = None

    def __post_init__(self) -> None:
        self._follow_option()

    @property
    def scenario(self) -> Scenario:
        return self.study.scenario

    # Edits

    def edit(self, change: Change, from_file: bool = False) -> bool:
        """Apply a change as one step that can be undone, and return whether it was accepted.

        Bad input leaves the study as it was, with a message. That names a value as the pages do,
        or by its key if the change comes `from_file`.
        """
        self.attempts += 1
        try:
            study = change(self.scenario)
            if not isinstance(study, Study):
                study = Study(study, self.study.seabed)
            check_coasts(*study)
        except LandfallError as error:
            self.message = "error", str(error) if from_file else in_page_words(str(error))
            return False
        self.message = None
        if study != self.study:
            self.past = [*self.past, self._present()][-MAX_UNDOS:]
            self.future = []
            self.study = study
            self._follow_option()
        return True

    def action(self, change: Change) -> Callable[[], Any]:
        """Return an edit for a button to make."""
        return lambda: self.edit(change)

    def set(self, **changes: Any) -> bool:
        return self.edit(lambda scenario: scenario.changed(**changes))

    def set_landings(
        self,
        landings: list[Any],
        renamed: dict[str, str] | None = None,
        base: Scenario | None = None,
    ) -> bool:
        """Replace the landings of `base`, or else of the scenario, and say what went with them."""
        before = self.scenario
        if not self.edit(lambda scenario: edits.with_landings(base or scenario, landings, renamed)):
            return False
        if losses := _lost_with_landings(before, self.scenario):
            listed = listing(losses, MAX_LOSSES_LISTED)
            self.message = "notice", f"Also removed: {listed}. Undo brings everything back."
        return True

    # Other studies

    def open(self, load: Callable[[], Scenario | Study]) -> bool:
        """Turn to another study, as a step that can be undone. Return whether it could be read."""

        def loaded(_: Scenario) -> Study:
            study = load()
            return study if isinstance(study, Study) else Study(study)

        if not self.edit(loaded, from_file=True):
            return False
        self.identity = _new_identity()
        self.frame += 1
        self.memory.clear()
        self._follow_option_from(None)
        return True

    def open_address(self, query: Mapping[str, str]) -> None:
        """Turn to the study that an address names, with its tabs and selections."""
        if address.names_a_study(query):
            if not self.open(
                lambda: Study(address.read_scenario(query), address.read_seabed(query))
            ):
                return
            if "seabed" in query and self.study.seabed is None:
                self.message = "error", address.SEABED_GONE
        view = address.read_view(query)
        self.memory.update(view.choices)
        self._follow_option_from(view.option)

    @property
    def address(self) -> dict[str, str]:
        """The query that opens this study as it is now being looked at."""
        # Packing is slow for a large scenario, and slower for a grid, so each is done once.
        scenario, seabed = self.study
        if self._scenario_query is None or self._scenario_query[0] is not scenario:
            self._scenario_query = scenario, address.scenario_query(scenario)
        if self._seabed_query is None or self._seabed_query[0] is not seabed:
            self._seabed_query = seabed, address.seabed_query(seabed)
        view_query = address.view_query(address.View(self.memory, self.option))
        return self._scenario_query[1] | self._seabed_query[1] | view_query

    # History

    def undo(self) -> None:
        self._travel(self.past, self.future)

    def redo(self) -> None:
        self._travel(self.future, self.past)

    def _present(self) -> Step:
        return Step(self.study, self.identity, self.option)

    def _travel(self, towards: list[Step], behind: list[Step]) -> None:
        if not towards:
            return
        left = self._present()
        behind.append(left)
        self.study, self.identity, self.option = towards.pop()
        self.message = None
        if set(self.scenario.names).isdisjoint(left.study.scenario.names):
            self.frame += 1

    # Pinned options

    @property
    def is_pinned(self) -> bool:
        """Whether the scenario is just as its option holds it."""
        pinned = self._pinned(self.option)
        return pinned is not None and _same_but_for_name(pinned.scenario, self.scenario)

    @property
    def next_option_name(self) -> str:
        return f"Option {len(self.scenario.options) + 1}"

    def pin(self, name: str = "") -> bool:
        """Keep the scenario as a new option, and go on working on that."""
        name = name.strip() or self.next_option_name
        if not self.edit(lambda scenario: edits.pin(scenario, name)):
            return False
        self.option = self.scenario.options[-1].name
        return True

    def update_option(self) -> bool:
        """Make the option being worked on hold the scenario as it is now."""
        number = self._number_of(self.option)
        if number is None:
            return False
        return self.edit(lambda scenario: edits.update_option(scenario, number))

    def rename_option(self, old: str, new: str) -> bool:
        """Rename an option. A name that another has is numbered."""
        number = self._number_of(old)
        if number is None:
            return False
        taken = {option.name for option in self.scenario.options} - {old}
        name = edits.free_name(edits.tidy(new), taken)
        was_current = self.option == old
        if not self.edit(lambda scenario: edits.rename_option(scenario, number, name)):
            return False
        if was_current:
            self.option = name
        return True

    def switch_to(self, name: str) -> bool:
        """Work on a pinned option. The study keeps its name."""
        pinned = self._pinned(name)
        had_changes = not self.is_pinned
        if pinned is None:
            return False
        if not self.edit(
            lambda scenario: edits.restore(scenario, pinned).changed(name=scenario.name)
        ):
            return False
        self.option = name
        if had_changes:
            self.message = "notice", "Your last changes were not pinned. Undo brings them back."
        return True

    def _pinned(self, name: str | None) -> Option | None:
        return next((option for option in self.scenario.options if option.name == name), None)

    def _number_of(self, name: str | None) -> int | None:
        names = [option.name for option in self.scenario.options]
        return names.index(name) if name in names else None

    def _follow_option_from(self, name: str | None) -> None:
        self.option = name
        self._follow_option()

    def _follow_option(self) -> None:
        """Keep `option` true: take one that the scenario now equals, and drop one that is gone."""
        if self.is_pinned:
            return
        for option in self.scenario.options:
            if _same_but_for_name(option.scenario, self.scenario):
                self.option = option.name
                return
        if self._pinned(self.option) is None:
            self.option = None


def current() -> Session:
    """Return the visitor's session. A new one starts on its address, or the opening example."""
    if "session" not in st.session_state:
        session = Session(Study(next(iter(scenarios.examples().values()))))
        session.open_address(st.query_params.to_dict())
        session.past.clear()
        st.session_state["session"] = session
    return st.session_state["session"]


def _same_but_for_name(pinned: Scenario, scenario: Scenario) -> bool:
    keys = Scenario.model_fields.keys() - {"name", "options"}
    return all(getattr(pinned, key) == getattr(scenario, key) for key in keys)


def _lost_with_landings(before: Scenario, after: Scenario) -> list[str]:
    """Describe the limits and links that went because their landings did."""
    losses = []
    if len(after.limits) < len(before.limits):
        remaining = {None, *after.names}
        gone = [limit for limit in before.limits if not {limit.a, limit.b} <= remaining]
        losses += [sentences.limit(limit) for limit in gone]
    if (fewer := len(before.require) - len(after.require)) > 0:
        losses.append(count(fewer, "required link"))
    if (fewer := len(before.forbid) - len(after.forbid)) > 0:
        losses.append(count(fewer, "forbidden link"))
    if (fewer := len(before.links) - len(after.links)) > 0:
        losses.append(f"{count(fewer, 'row')} of the table of links")
    return losses
