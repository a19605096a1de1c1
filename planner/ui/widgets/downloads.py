"""Files for the user to save, each made only when it is asked for.

Streamlit's own deferred download is swept away by the next reruns, anyone's, often before the
browser has fetched it.
"""

import uuid
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from planner.ui.widgets import scripts
from planner.ui.widgets.streamlit_internals import serve_bytes


class _Request(NamedTuple):
    ticket: str  # Differs for each press, so that the browser saves each request once.
    file_name: str
    content: bytes


def download(label: str, write: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """Show a button that saves what `write` returns. The options are those of `st.button`."""
    options.setdefault("icon", ":material/download:")
    if st.button(label, **options):
        st.session_state["download"] = _Request(uuid.uuid4().hex, file_name, write())


def deliver() -> None:
    """Hand the browser the file that was last asked for. Call it at the end of every rerun."""
    request: _Request | None = st.session_state.get("download")
    if request is None:
        return
    url = serve_bytes("download", request.content, "application/octet-stream")
    data = {"ticket": request.ticket, "name": request.file_name, "url": url}
    scripts.component("download.js")(data=data, key="delivery")
