"""Every use of Streamlit beyond its documented interface.

Any release may change these, so requirements.txt caps Streamlit's version. Before raising the
cap, check each function here and run the browser tests. They also cover what the browser's side
relies on: the `data-testid` names in the style sheets and scripts, and web/toolbar/history.js.
"""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path

from streamlit import net_util, runtime
from streamlit.components import v1 as components_v1
from streamlit.runtime.scriptrunner import get_script_run_ctx

# A visitor's calculations go on for this long without a connection. Less would restart a proof
# whenever the Wi-Fi falters; more would keep a core busy for a tab that was closed.
RECONNECT_GRACE_S = 30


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


def reported_widget_keys() -> set[str]:
    """Return the keys of the widgets whose values the browser sent with this rerun."""
    context = get_script_run_ctx()
    if context is None:
        return set()
    # A widget's id is "$$ID-<hash>-<key>".
    return {state.id.split("-", 2)[-1] for state in context.session_state.get_widget_states()}


def run_server(script: Path, settings: dict[str, object]) -> None:
    """Do what `streamlit run` does, in this process, with settings as in config.toml."""
    from streamlit.web import cli

    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.argv = ["streamlit", "run", str(script), *flags]
    cli.main()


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


# Done on import, so that under a plain `streamlit run app.py` they hold from the first page on.
_stay_offline()
_hide_late_refreshes()
