"""The arrangement that most pages share: a headline, a picture, and a column beside it."""

from typing import Literal, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator


class Split(NamedTuple):
    """Places to fill in any order, since a headline often depends on a choice made at the side."""

    top: DeltaGenerator
    main: DeltaGenerator
    side: DeltaGenerator


def split(main_share: float) -> Split:
    """Divide the page. On a narrow screen, page.css puts the side under the main part."""
    top = st.container()
    with st.container(key="split"):
        main, side = st.columns([main_share, 1 - main_share])
    return Split(top, main, side.container(key="side"))


def row(key: str | None = None) -> DeltaGenerator:
    """Return a container whose contents stand side by side."""
    return st.container(horizontal=True, vertical_alignment="center", key=key)


def link_to(script: str, label: str) -> None:
    st.page_link(script, label=label, icon=":material/arrow_forward:")


def enter_adds(key: str, horizontal: bool = False) -> DeltaGenerator:
    """Return a container in which Enter, in a field, presses the first button named "add_…".

    After that button or its like is pressed, the field has the focus again. The script is
    web/toolbar/enter_adds.js.
    """
    width: Literal["content", "stretch"] = "content" if horizontal else "stretch"
    return st.container(key=f"enter_adds_{key}", horizontal=horizontal, width=width)


def passing() -> DeltaGenerator:
    """Return a container for what comes and goes.

    Streamlit knows an element by its place. Without this, a notice that appears would have every
    widget below it made anew, and take the focus from a slider that is being moved by keyboard.
    """
    return st.container()
