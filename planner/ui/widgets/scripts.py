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
# It does not await at its top level, because WebKit then resolves an overlapping import early,
# before the module has run (its bug 242740).
_LOADER = """
const [{{ name: opened }}] = performance.getEntriesByType("navigation");
const loading = import(new URL("{address}", opened));
export default async (component) => (await loading).default(component);
"""


def component(
    module: str, css: Path | None = None, isolate_styles: bool = True
) -> Callable[..., Any]:
    """Return a Streamlit component that runs the default export of a module in ui/web.

    `module` is a path within ui/web. The module may import others by relative paths.
    """
    return st.components.v2.component(
        module.removesuffix(".js").replace("/", "-"),
        js=_LOADER.format(address=folder_address(WEB) + module),
        css=_text_of(css) if css else None,
        isolate_styles=isolate_styles,
    )


def folder_address(folder: Path) -> str:
    """Serve a folder of modules, and return its address relative to the dashboard's."""
    return serve_folder(f"web-{_fingerprint(folder)}", folder)


@functools.cache
def _text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@functools.cache
def _fingerprint(folder: Path) -> str:
    """Return a mark for a folder's address, so that no browser keeps its files past an update."""
    marks = [file_fingerprint(path) for path in sorted(folder.rglob("*")) if path.is_file()]
    return hashlib.sha256("".join(marks).encode()).hexdigest()[:12]
