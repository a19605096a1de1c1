"""Every use of Streamlit beyond its documented interface.

Any release may change these, so requirements.txt caps Streamlit's version. Before raising the
cap, check each function here and run the browser tests. They also cover what the browser's side
relies on: the `data-testid` names in the style sheets and scripts, and web/toolbar/history.js.
"""

import contextlib
import json
import logging
import sys
import time
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from streamlit import net_util, runtime
from streamlit.components import v1 as components_v1
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx

# A visitor's calculations go on for this long without a connection. Less would restart a proof
# whenever the Wi-Fi falters; more would keep a core busy for a tab that was closed.
RECONNECT_GRACE_S = 30


class Report(NamedTuple):
    """What the browser sent after the user did something. Widgets are known by their keys."""

    values: dict[str, Any]  # of all that it holds, changed or not
    presses: list[str]
    events: list[tuple[str, dict[str, Any]]]  # each after the key of its component


_unheard: dict[str, deque[Report]] = {}  # by the id of Streamlit's session


def serve_bytes(name: str, data: bytes, mime: str) -> str:
    """Return an address for some bytes, which lasts as long as every rerun asks for it."""
    if not runtime.exists():
        return ""
    return runtime.get_instance().media_file_mgr.add(data, mime, name)


def serve_folder(name: str, folder: Path) -> str:
    """Serve a folder's files, and return its address relative to the dashboard's, ending in "/".

    Call it from a page. Browsers keep the files, so the name should change when they do.
    """
    return f"component/{components_v1.declare_component(name, path=folder).name}/"


def presence() -> Callable[[], bool]:
    """Return a test, which any thread may call, of whether the present visitor is still there."""
    context = get_script_run_ctx(suppress_warning=True)
    session_id = context.session_id if context else ""
    missing_since: float | None = None

    def is_present() -> bool:
        nonlocal missing_since
        if not runtime.exists() or runtime.get_instance().is_active_session(session_id):
            missing_since = None
            return True
        since = missing_since = missing_since or time.monotonic()
        return time.monotonic() - since < RECONNECT_GRACE_S

    return is_present


def reports() -> Iterator[Report]:
    """Yield the browser's reports since the last rerun, the oldest first."""
    context = get_script_run_ctx()
    if context is None:
        return
    unheard = _unheard.get(context.session_id)
    if unheard is None:  # There is no server, as in tests, or it has only now imported this.
        yield _report(context.session_state.get_widget_states())
    while unheard:
        yield unheard.popleft()


def _report(states: Iterable[WidgetState]) -> Report:
    report = Report({}, [], [])
    for state in states:
        key = state.id.split("-", 2)[-1]  # An id is "$$ID-<hash>-<key>".
        kind = state.WhichOneof("value")
        if kind == "trigger_value":
            if state.trigger_value:
                report.presses.append(key)
        elif kind == "json_trigger_value":
            component = key.removesuffix("__events")
            report.events.extend((component, event) for event in _events(state.json_trigger_value))
        elif kind in ("string_array_value", "double_array_value"):
            report.values[key] = list(getattr(state, kind).data)
        elif kind in ("string_value", "bool_value", None):
            report.values[key] = kind and getattr(state, kind)
    return report


def _events(batch: str) -> list[dict[str, Any]]:
    triggers = json.loads(batch or "null")
    if not isinstance(triggers, list):
        return []
    values = [trigger.get("value") for trigger in triggers if isinstance(trigger, dict)]
    return [value for value in values if isinstance(value, dict)]


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Keep the next click from ending this rerun, as it may at any use of `st.session_state`."""
    context = get_script_run_ctx()
    assert context is not None
    state = context.session_state
    give_way = state._yield_callback
    object.__setattr__(state, "_yield_callback", lambda: None)
    try:
        yield
    finally:
        object.__setattr__(state, "_yield_callback", give_way)


def run_server(script: Path, settings: dict[str, object]) -> None:
    """Do what `streamlit run` does, in this process, with settings as in config.toml."""
    from streamlit.web import cli

    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.argv = ["streamlit", "run", str(script), *flags]
    cli.main()


def is_serving() -> bool:
    """Return whether this process's own server has its port. Its runtime starts only after that."""
    return runtime.exists() and runtime.get_instance().state != runtime.RuntimeState.INITIAL


def _stay_offline() -> None:
    """Keep Streamlit from asking the internet for this computer's address.

    It would do so before refusing a connection whose origin differs from its Host header, as
    behind a proxy that does not forward Host. Its look-up of the local address goes too, because
    that opens a socket towards a public name server.
    """
    net_util.get_internal_ip = lambda: None
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]


def _hide_late_refreshes() -> None:
    """Keep Streamlit from logging each refresh that arrives just after its page was redrawn."""
    logger = logging.getLogger("streamlit.runtime.app_session")
    logger.addFilter(lambda record: "fragment with id" not in str(record.msg))


def _keep_every_report() -> None:
    """Queue the browser's reports as they arrive.

    Streamlit merges those that come while a page is being drawn. That would lose their order, one
    of two quick undos, and an edit that is followed at once by a page switch.
    """
    request_rerun = AppSession.request_rerun

    def queue_and_request(self: AppSession, client_state: ClientState | None) -> None:
        if self.id not in _unheard:
            _unheard[self.id] = deque()
            weakref.finalize(self, _unheard.pop, self.id)
        # A timer's refresh can hold a press, which the browser is about to send again by itself.
        if client_state and not client_state.is_auto_rerun:
            _unheard[self.id].append(_report(client_state.widget_states.widgets))
        request_rerun(self, client_state)

    AppSession.request_rerun = queue_and_request  # type: ignore[method-assign]


def _keep_page_switches() -> None:
    """Keep a request that follows a click on a page link from undoing that click.

    The browser goes on naming the old page until it has been sent the new one. A request for a
    page is known by holding no widgets.
    """
    request_rerun = AppSession.request_rerun
    destinations: weakref.WeakKeyDictionary[AppSession, str] = weakref.WeakKeyDictionary()

    def steer_and_request(self: AppSession, client_state: ClientState | None) -> None:
        if client_state:
            page = client_state.page_script_hash
            if client_state.is_history_navigation or not client_state.widget_states.widgets:
                destinations[self] = page
            elif destinations.get(self) in (None, "", page):
                destinations.pop(self, None)
            else:
                client_state.page_script_hash = destinations[self]
        request_rerun(self, client_state)

    AppSession.request_rerun = steer_and_request  # type: ignore[method-assign]


# Done on import, so that under a plain `streamlit run app.py` they hold from the first page on.
_stay_offline()
_hide_late_refreshes()
_keep_every_report()
_keep_page_switches()
