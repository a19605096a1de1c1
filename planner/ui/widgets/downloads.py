"""What is sent to the browser beside Streamlit's own elements: the scripts in web/, pictures and downloads."""

import functools
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import runtime

WEB = Path(__file__).parents[1] / "web"


@functools.cache
def source(*names: str) -> str:
    return "\n".join((WEB / name).read_text(encoding="utf-8") for name in names)


def serve(name: str, data: bytes, mime: str) -> str:
    """Return an address for some bytes. It lasts as long as each drawing of the page asks for it."""
    return runtime.get_instance().media_file_mgr.add(data, mime, name) if runtime.exists() else ""


def download(label: str, write: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """Offer a file that is made only when asked for.

    Streamlit's own deferred download is swept away by the next reruns, anyone's, often before it is fetched.
    """
    if st.button(label, **{"icon": ":material/download:", **options}):
        st.session_state["download"] = {"ticket": uuid.uuid4().hex, "name": file_name}, write()


def deliver() -> None:
    if "download" in st.session_state:
        facts, data = st.session_state["download"]
        url = serve("download", data, "application/octet-stream")
        st.components.v2.component("download", js=source("media.js", "download.js"))(
            data={**facts, "url": url}, key="delivery"
        )


def copy_link(query: dict[str, str]) -> None:
    st.components.v2.component("copy_link", js=source("copy.js"), isolate_styles=False)(
        data=query, key="copy_link"
    )
