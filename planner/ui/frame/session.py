"""One visitor's study: the scenario that every page shows, its history, and its address."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import streamlit as st

from planner.earth.seabed import Seabed
from planner.errors import LandfallError, quoted
from planner.files import scenarios
from planner.results import sentences
from planner.scenario import edits
from planner.scenario.model import Option, Scenario
from planner.study.geography import check_coasts
from planner.ui.frame import address, entries
from planner.ui.frame.entries import Tag, Tags
from planner.ui.frame.jobs import PageDesigner
from planner.ui.widgets.text import in_page_words
from planner.units import listing

MAX_UNDOS = 100
MAX_LOSSES_LISTED = 5
OPTION = "option "  # before an option's name in the memory, so that a choice follows a new name


class Study(NamedTuple):
    scenario: Scenario
    seabed: Seabed | None = None


Change = Callable[[Scenario], Scenario | Study]
MessageKind = Literal["error", "notice", "dropped"]


class Message(NamedTuple):
    kind: MessageKind
    words: str


class Outdated(LandfallError):
    """An edit was made on something that has since gone or changed."""

    def __init__(self, why: str) -> None:
        super().__init__(f"A change was not made: {why}.")


class UndoStep(NamedTuple):
    """What an undo brings back."""

    study: Study
    identity: str
    option: str | None


def _new_identity() -> str:
    return uuid.uuid4().hex


@dataclass
class Session:
    study: Study
    past: list[UndoStep] = field(default_factory=list)
    future: list[UndoStep] = field(default_factory=list)
    message: Message | None = None  # Shown at the foot of the page, until the next click.
    frame: int = 0  # Goes up when the globe should find the landings again.
    attempts: int = 0  # Edits tried. A landing dragged in vain goes back when this changes.
    designer: PageDesigner = field(default_factory=PageDesigner)
    # Tabs and selections, which outlast a page switch. A link carries those that are JSON, unless
    # their key starts with "_". So a reader checks a value against what the study now has.
    memory: dict[str, Any] = field(default_factory=dict)
    # Stays the same through edits, so that the browser keeps one recent study and not one an edit.
    identity: str = field(default_factory=_new_identity)
    # The pinned option that the scenario is, or was before its latest edits.
    option: str | None = None
    next_page: str | None = None  # to go to, once the clicks are heard
    tags: Tags = field(init=False)
    _scenario_query: tuple[Scenario, address.Query] | None = None
    _seabed_query: tuple[Seabed | None, address.Query] | None = None

    def __post_init__(self) -> None:
        self.tags = entries.new_tags(self.scenario)
        self._take_option(None)

    @property
    def scenario(self) -> Scenario:
        return self.study.scenario

    # Messages

    def say(self, kind: MessageKind, words: str) -> None:
        self.message = Message(kind, words)

    def refuse(self, error: LandfallError, from_file: bool = False) -> None:
        """Say why nothing changed, naming values as the pages do, or by their keys in a file."""
        self.attempts += 1
        kind: MessageKind = "dropped" if isinstance(error, Outdated) else "error"
        self.say(kind, str(error) if from_file else in_page_words(str(error)))

    # Edits

    def edit(self, change: Change, replacing: bool = False) -> bool:
        """Apply a change as one step that can be undone, and return whether it was accepted.

        Bad input leaves the study as it was, with a message. So does a removal say what went. One
        that puts other entries in their place must be marked as `replacing`.
        """
        before = self.scenario
        if not self._apply(change):
            return False
        if lost := entries.losses(before, self.scenario, replacing):
            self._say_removed(listing(lost, MAX_LOSSES_LISTED))
        return True

    def _say_removed(self, what: str) -> None:
        self.say("notice", f"Removed {what}. Undo takes that back.")

    def _apply(self, change: Change, from_file: bool = False) -> bool:
        try:
            study = change(self.scenario)
            if not isinstance(study, Study):
                study = Study(study, self.study.seabed)
            check_coasts(*study)
        except LandfallError as error:
            self.refuse(error, from_file)
            return False
        self.attempts += 1
        self.message = None
        if study != self.study:
            self.past = [*self.past, self._present()][-MAX_UNDOS:]
            self.future = []
            self._turn_to(study)
            if self._pinned(self.option) is None:
                self.option = None
        return True

    def _turn_to(self, study: Study) -> None:
        self.tags = entries.carried_over(self.tags, self.scenario, study.scenario)
        self.study = study

    def action(self, change: Change) -> Callable[[], Any]:
        """Return an edit for a button to make."""
        return lambda: self.edit(change)

    def set(self, **changes: Any) -> bool:
        return self.edit(lambda scenario: scenario.changed(**changes))

    # Entries of the scenario's lists

    def number_of(self, tag: Tag) -> int:
        """Return an entry's present place in its list."""
        if tag not in self.tags[tag.key]:
            raise Outdated(f"that {entries.NOUNS[tag.key]} had been removed or changed")
        return self.tags[tag.key].index(tag)

    def entry(self, tag: Tag) -> Any:
        return getattr(self.scenario, tag.key)[self.number_of(tag)]

    def change(self, tag: Tag, /, **changes: Any) -> bool:
        """Change an entry, which keeps its tag."""
        number, tags = self.number_of(tag), self.tags
        if not self._apply(lambda now: edits.replace_entry(now, tag.key, number, **changes)):
            return False
        self.tags = tags
        return True

    def remove(self, tag: Tag) -> None:
        number, tags = self.number_of(tag), self.tags[tag.key]
        if self.edit(lambda scenario: edits.drop_entry(scenario, tag.key, number)):
            # Of two equal entries, it is this one that went.
            self.tags = self.tags | {tag.key: tags[:number] + tags[number + 1 :]}

    def ease(self, tag: Tag, bound: str, value: float | None) -> None:
        """Set one bound of a limit. With no value, drop it, and the entry if it was its last."""
        entry = self.entry(tag)
        if value is None and (not bound or list(entry.bounds) == [bound]):
            self.remove(tag)
        elif self.change(tag, **{bound: value}) and value is None and bound in entry.bounds:
            self._say_removed(sentences.limit(entry, bound))

    # Other studies

    def open(self, load: Callable[[], Scenario | Study]) -> bool:
        """Turn to another study, as a step that can be undone. Return whether it could be read."""

        def loaded(_: Scenario) -> Study:
            study = load()
            return study if isinstance(study, Study) else Study(study)

        if not self._apply(loaded, from_file=True):
            return False
        self.identity = _new_identity()
        self.frame += 1
        self.memory.clear()
        self._take_option(None)
        return True

    def open_address(self, query: Mapping[str, str]) -> None:
        """Turn to the study that an address names, with its tabs and selections."""
        if address.names_a_study(query):
            if not self.open(
                lambda: Study(address.read_scenario(query), address.read_seabed(query))
            ):
                return
            if "seabed" in query and self.study.seabed is None:
                self.say("error", address.SEABED_GONE)
        view = address.read_view(query)
        self.memory.update(view.choices)
        self._take_option(view.option)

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

    def _present(self) -> UndoStep:
        return UndoStep(self.study, self.identity, self.option)

    def _travel(self, towards: list[UndoStep], behind: list[UndoStep]) -> None:
        if not towards:
            return
        left = self._present()
        behind.append(left)
        study, self.identity, self.option = towards.pop()
        self._turn_to(study)
        self.message = None
        if set(self.scenario.names).isdisjoint(left.study.scenario.names):
            self.frame += 1

    # Pinned options

    @property
    def is_pinned(self) -> bool:
        """Whether the scenario is just as its option holds it."""
        pinned = self._pinned(self.option)
        return pinned is not None and self._equals(pinned)

    @property
    def next_option_name(self) -> str:
        return f"Option {len(self.scenario.options) + 1}"

    def pin(self, name: str = "") -> bool:
        """Keep the scenario as a new option, and go on working on that."""
        name = name.strip() or self.next_option_name
        if not self.edit(lambda scenario: edits.pin(scenario, name)):
            return False
        self.option = self.scenario.options[-1].name
        self._say_if_numbered(name, self.option)
        return True

    @property
    def option_tag(self) -> Tag | None:
        pinned = zip(self.scenario.options, self.tags["options"])
        return next((tag for option, tag in pinned if option.name == self.option), None)

    def update_option(self, tag: Tag) -> None:
        """Make the option being worked on hold the scenario as it is now."""
        number = self.number_of(tag)
        if tag != self.option_tag:
            raise Outdated(f"you were no longer working on {quoted(self.entry(tag).name)}")
        self._apply(lambda scenario: edits.update_option(scenario, number))

    def rename_option(self, tag: Tag, new: str) -> None:
        """Rename an option. A name that another has is numbered."""
        old = self.entry(tag).name
        name = edits.free_name(
            edits.tidy(new), {each.name for each in self.scenario.options} - {old}
        )
        was_current = tag == self.option_tag
        if not self.change(tag, name=name):
            return
        if was_current:
            self.option = name
        following = [key for key, chosen in self.memory.items() if chosen == OPTION + old]
        self.memory |= dict.fromkeys(following, OPTION + name)
        self._say_if_numbered(new, name)

    def _say_if_numbered(self, wanted: str, name: str) -> None:
        if name != edits.tidy(wanted):
            self.say("notice", f"Another option has that name, so this one is {quoted(name)}.")

    def switch_to(self, tag: Tag) -> None:
        """Work on a pinned option. The study keeps its name."""
        pinned = self.entry(tag)
        had_changes = not any(self._equals(option) for option in self.scenario.options)
        if self._apply(lambda now: edits.restore(now, pinned).changed(name=now.name)):
            self.option = pinned.name
            if had_changes:
                self.say("notice", "Your last changes were not pinned. Undo brings them back.")

    def _pinned(self, name: str | None) -> Option | None:
        return next((option for option in self.scenario.options if option.name == name), None)

    def _equals(self, option: Option) -> bool:
        """Return whether the scenario is as an option holds it, whatever the study's name."""
        keys = Scenario.model_fields.keys() - {"name", "options", "report"}
        return all(getattr(option.scenario, key) == getattr(self.scenario, key) for key in keys)

    def _take_option(self, name: str | None) -> None:
        """Work on the named option of a study just opened, or else on one that it equals.

        An edit never does this: a study may pass through another option's state on its way.
        """
        equal = (option.name for option in self.scenario.options if self._equals(option))
        self.option = name if self._pinned(name) else next(equal, None)


def current() -> Session:
    """Return the visitor's session. A new one starts on its address, or the opening example."""
    if "session" not in st.session_state:
        session = Session(Study(next(iter(scenarios.examples().values()))))
        session.open_address(st.query_params.to_dict())
        session.past.clear()
        st.session_state["session"] = session
    return st.session_state["session"]
