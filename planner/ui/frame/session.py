"""One visitor's study: the scenario that is the truth, its history, and the address that keeps it over a refresh."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from planner.earth.seabed import Seabed
from planner.errors import InputError, LandfallError
from planner.files import scenarios
from planner.files.read.seabed import pack_seabed, unpack_seabed
from planner.results.sentences import limit
from planner.scenario import edits
from planner.scenario.model import Scenario
from planner.study.plan import check_coasts
from planner.support.disk_cache import Store
from planner.ui.frame.jobs import Work
from planner.ui.widgets.text import in_page_words
from planner.units import count, listing

MAX_UNDOS = 100
_kept = Store(
    "uploads", 500_000_000
)  # What is too large for an address, under the hash of its content.


class Study(NamedTuple):
    scenario: Scenario
    seabed: Seabed | None = None


@dataclass
class Session:
    study: Study
    past: list[Study] = field(default_factory=list)
    future: list[Study] = field(default_factory=list)
    message: tuple[str, str] | None = None  # "error" or "notice", and the text
    frame: int = 0  # Goes up when the globe should find the landings again.
    attempts: int = (
        0  # Edits tried. A landing that was dragged in vain goes back when this changes.
    )
    work: Work = field(default_factory=Work)
    memory: dict[str, Any] = field(default_factory=dict)  # Choices that outlast a page switch.
    _address: tuple[Study, dict[str, str]] | None = None

    @property
    def scenario(self) -> Scenario:
        return self.study.scenario

    def edit(self, change: Callable[[Scenario], Scenario | Study], from_file: bool = False) -> bool:
        """Apply a change as one step that can be undone. Bad input leaves the study as it was, and a message."""
        self.attempts += 1
        try:
            changed = change(self.scenario)
            study = changed if isinstance(changed, Study) else self.study._replace(scenario=changed)
            check_coasts(*study)
        except LandfallError as error:
            self.message = "error", str(error) if from_file else in_page_words(str(error))
            return False
        self.message = None
        if study != self.study:
            self.past, self.future, self.study = [*self.past, self.study][-MAX_UNDOS:], [], study
        return True

    def action(self, change: Callable[[Scenario], Scenario | Study]) -> Callable[[], Any]:
        """Return an edit for a button to make."""
        return lambda: self.edit(change)

    def set(self, **changes: Any) -> bool:
        return self.edit(lambda scenario: scenario.changed(**changes))

    def open(self, load: Callable[[], Scenario]) -> None:
        if self.edit(lambda _: Study(load()), from_file=True):
            self.frame += 1
            self.memory.clear()

    def set_landings(
        self,
        landings: list[Any],
        renamed: dict[str, str] | None = None,
        base: Scenario | None = None,
    ) -> bool:
        """Replace the landings, and say what went with those that are gone."""
        before = self.scenario
        if not self.edit(lambda scenario: edits.with_landings(base or scenario, landings, renamed)):
            return False
        names, fewer = {None, *self.scenario.names}, len(before.limits) - len(self.scenario.limits)
        lost = [limit(each) for each in before.limits if fewer and not {each.a, each.b} <= names]
        for key, noun in (
            ("require", "required link"),
            ("forbid", "forbidden link"),
            ("links", "row"),
        ):
            if (fewer := len(getattr(before, key)) - len(getattr(self.scenario, key))) > 0:
                lost.append(count(fewer, noun) + " of the table of links" * (key == "links"))
        if lost:
            self.message = (
                "notice",
                f"Also removed: {listing(lost, 5)}. Undo brings everything back.",
            )
        return True

    def undo(self) -> None:
        self._step(self.past, self.future)

    def redo(self) -> None:
        self._step(self.future, self.past)

    def _step(self, source: list[Study], other: list[Study]) -> None:
        if source:
            other.append(self.study)
            self.study, self.message = source.pop(), None
            self.frame += not set(self.scenario.names) & set(other[-1].scenario.names)

    @property
    def address(self) -> dict[str, str]:
        """The query that opens this study: `s` holds the scenario, and `draft` and `seabed` name what is kept here."""
        if self._address is None or self._address[0] is not self.study:
            (scenario, seabed), earlier = self.study, self._address[1] if self._address else {}
            if packed := scenarios.pack(scenario):
                query = {"s": packed}
            else:
                saved = scenarios.write_scenario(scenario)
                query = {"draft": hashlib.sha256(saved).hexdigest()}
                _kept.put({query["draft"]: saved})
            if seabed:
                query["seabed"] = seabed.key
                if earlier.get("seabed") != seabed.key:
                    _kept.put({seabed.key: pack_seabed(seabed)})
            self._address = self.study, query
        return self._address[1]


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = _from_address(st.query_params.to_dict())
    return st.session_state["session"]


def _from_address(query: dict[str, str]) -> Session:
    session = Session(Study(next(iter(scenarios.examples().values()))))
    kept = _kept.get(query[key] for key in ("draft", "seabed") if key in query)
    grid, draft = kept.get(query.get("seabed", "")), kept.get(query.get("draft", ""))

    def linked(_: Scenario) -> Study:
        if "s" not in query and draft is None:
            raise InputError(
                "This server no longer holds the scenario at that address. Open its file instead."
            )
        scenario = scenarios.read_scenario(draft) if draft else scenarios.unpack(query["s"])
        return Study(scenario, unpack_seabed(grid) if grid and grid.startswith(b"PK") else None)

    if query.keys() & {"s", "draft"} and session.edit(linked, from_file=True):
        session.past = []
        if "seabed" in query and not session.study.seabed:
            session.message = (
                "error",
                "This server does not hold the link's seabed grid, so the built-in seabed is used. "
                "Upload the grid on the Routes page.",
            )
    return session
