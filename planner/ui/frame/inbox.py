"""What the user did in the browser, heard once each and in order.

With every click the browser reports the value of every widget that it holds, however old. Two
rules turn those reports into what the user asked for:

- The server never changes a widget's value. To show another, it draws a new widget under a new
  key. So a value that differs from the last report of the same key was changed by the user.
- A key keeps the meaning that it was drawn with, even after it has been replaced. So a late click
  acts on what the user saw, or is told that this has gone.
"""

import itertools
import math
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from planner.errors import LandfallError
from planner.ui.frame.session import Message, Outdated, Session
from planner.ui.widgets import streamlit_internals
from planner.ui.widgets.streamlit_internals import Report

# A key is "<name>--<study>-<serial>". The style sheets and web/toolbar/focus.js rely on that.
AFTER_NAME = "--"
LATEST_CLICK_S = 60  # A replaced widget is kept this long, with all that it holds on to.
READING_S = 3.0  # A message stays at least this long, though the next click comes sooner.
MAX_MESSAGES = 3

RESTARTED = (
    "Landfall has started afresh, so Undo has lost its history. "
    "The study is as shown: if your last change is missing, make it again."
)


@dataclass(eq=False)
class Watch:
    """The value that a field last showed or set. It is outdated once anything else changes it."""

    value: Any
    outdated: bool = False


@dataclass(eq=False)
class Widget:
    """One of Streamlit's widgets, with one meaning for all its life."""

    key: str
    name: str
    about: Any  # what it shows and acts on, besides its value
    study: str | None  # the identity of its study, or None if it serves any
    first: Any  # the value that it starts with, as the browser reports it
    reported: Any
    hear: Callable[[Any], Any] = lambda value: None
    watch: Watch | None = None
    replaced_at: float = math.inf
    is_step: bool = False  # Undo and Redo: every press counts, and takes back what was said


@dataclass(eq=False)
class _Said:
    message: Message
    control: str  # the name of the one that was used
    shown_at: float = math.inf


class Inbox:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.held: dict[str, Any] = {}  # by name, as of the report that is being heard
        self.listeners: dict[str, Callable[[Any], Any]] = {}  # of components' events, by key
        self._widgets: dict[str, Widget] = {}  # by key
        self._shown: dict[str, Widget] = {}  # by name
        self._drawn: set[str] = set()  # the names in this rerun
        # A browser that outlives the server still holds the keys of its last session.
        self._serials = (f"{uuid.uuid4().hex[:4]}{number}" for number in itertools.count())
        self._page: str | None = None
        self._last_heard: Widget | None = None
        self._said: list[_Said] = []

    # Drawing

    def begin(self, page: str) -> None:
        """Act on all that the user has done since the last rerun. Call it before drawing."""
        with streamlit_internals.uninterrupted():
            for report in streamlit_internals.reports():
                self._hear(report)
        if page != self._page:
            self._shown.clear()  # The browser drops a page's widgets on leaving it.
            if self._page is not None:
                self._forget_read_messages()
        self._page = page
        self._drawn.clear()

    def finish(self) -> None:
        """Note that the page is whole. The browser now drops the widgets that are not on it."""
        self._shown = {name: self._shown[name] for name in self._drawn & self._shown.keys()}
        now = time.monotonic()
        for widget in list(self._widgets.values()):
            if self._shown.get(widget.name) is not widget:
                widget.replaced_at = min(widget.replaced_at, now)
            if now - widget.replaced_at > LATEST_CLICK_S:
                del self._widgets[widget.key]
        for said in self._said:
            said.shown_at = min(said.shown_at, now)

    def shown(self, name: str) -> Widget | None:
        return self._shown.get(name)

    def retire(self, name: str) -> None:
        """Have a control drawn as a new widget next time."""
        self._shown.pop(name, None)

    def widget(self, name: str, about: Any, first: Any = None, any_study: bool = False) -> Widget:
        """Return the widget to draw: the one that is shown if it means the same, or a new one."""
        study = None if any_study else self.session.identity
        widget = self._shown.get(name)
        if widget is None or (widget.about, widget.study) != (about, study):
            key = f"{name}{AFTER_NAME}{(study or 'any')[:6]}-{next(self._serials)}"
            widget = self._shown[name] = Widget(key, name, about, study, first, reported=first)
            self._widgets[key] = widget
        self._drawn.add(name)
        return widget

    # Hearing

    def _hear(self, report: Report) -> None:
        known = {key: self._widgets[key] for key in report.values if key in self._widgets}
        if not self._widgets and any(AFTER_NAME in key for key in report.values):
            self._act("", lambda: self.session.say("dropped", RESTARTED))
            return
        # Fields come first, since a click on a button is also what ends the typing in a field.
        for key, widget in known.items():
            if report.values[key] != widget.reported:
                widget.reported = report.values[key]
                self.deliver(key, widget.reported)
        # While a page is redrawn, a field and its heir can both be there. The one typed in counts.
        for widget in sorted(known.values(), key=lambda widget: widget is self._last_heard):
            self.held[widget.name] = widget.reported
        for key in report.presses:
            if AFTER_NAME in key:
                self._press(key)
        for key, event in report.events:
            if key in self.listeners:
                self.listeners[key](event)

    def _press(self, key: str) -> None:
        widget = self._widgets.get(key)
        if widget and not widget.is_step:
            # A pressed button is drawn anew. So a second press of the same one was made before
            # the first had shown, and repeats it unless something else was done in between.
            if widget is self._last_heard:
                return
            if self._shown.get(widget.name) is widget:
                self.retire(widget.name)
        self.deliver(key, None)

    def deliver(self, key: str, value: Any) -> None:
        """Pass what the user did to the widget that it was done on, if its study is still open."""
        widget = self._last_heard = self._widgets.get(key)

        def act() -> None:
            if widget is None:
                raise Outdated("the page that it was made on was out of date")
            if widget.study not in (None, self.session.identity):
                raise Outdated("it was made on a study that is no longer open")
            if widget.is_step:
                self._said = [said for said in self._said if said.message.kind != "notice"]
            widget.hear(value)

        self._act(widget.name if widget else "", act)

    def _act(self, name: str, act: Callable[[], Any]) -> None:
        self._forget_read_messages()
        # What a field was told of its last value no longer holds.
        self._said = [s for s in self._said if (s.control, s.message.kind) != (name, "error")]
        try:
            act()
        except LandfallError as error:
            self.session.refuse(error)
        if self.session.message:
            self._said.append(_Said(self.session.message, name))

    # Messages

    @property
    def messages(self) -> list[Message]:
        """The latest message, after those that came too shortly before it to have been read."""
        latest = [self.session.message] if self.session.message else []
        earlier = [said.message for said in self._said]
        return list(dict.fromkeys([*earlier, *latest]))[-MAX_MESSAGES:]

    def dismiss(self) -> None:
        self._said = []
        self.session.message = None

    def _forget_read_messages(self) -> None:
        now = time.monotonic()
        self._said = [said for said in self._said if now - said.shown_at < READING_S]
        self.session.message = None


def open_for(session: Session) -> Inbox:
    """Return the visitor's inbox, which is made on their first rerun."""
    if "inbox" not in st.session_state:
        st.session_state["inbox"] = Inbox(session)
    return current()


def current() -> Inbox:
    return st.session_state["inbox"]
