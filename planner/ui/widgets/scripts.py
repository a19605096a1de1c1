"""The ES modules in ui/web, mounted on a page as Streamlit components."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from planner.support.fingerprint import file_fingerprint
from planner.ui.widgets.streamlit_internals import serve_folder

WEB = Path(__file__).parents[1] / "web"

# Streamlit runs a component's script from a blob, where a relative import leads nowhere. So the
# script only loads the real module, from beside the address at which the dashboard was opened.
_LOADER = """
const [{{ name: opened }}] = performance.getEntriesByType("navigation");
const module = await import(new URL("{address}", opened));
export default module.default;
"""


def component(
    module: str, css: str | None = None, isolate_styles: bool = True
) -> Callable[..., Any]:
    """Return a Streamlit component that runs the default export of a module in ui/web.

    `module` and `css` are paths within ui/web. The module may import others by relative paths.
    """
    address = serve_folder(f"web-{_web_fingerprint()}", WEB) + module
    return st.components.v2.component(
        module.removesuffix(".js").replace("/", "-"),
        js=_LOADER.format(address=address),
        css=source(css) if css else None,
        isolate_styles=isolate_styles,
    )


@functools.cache
def source(*names: str) -> str:
    """Return the text of files in ui/web, joined."""
    return "\n".join((WEB / name).read_text(encoding="utf-8") for name in names)


@functools.cache
def _web_fingerprint() -> str:
    """Return a mark for the modules' address, so that no browser keeps them past an update."""
    marks = [file_fingerprint(path) for path in sorted(WEB.rglob("*")) if path.is_file()]
    return hashlib.sha256("".join(marks).encode()).hexdigest()[:12]
