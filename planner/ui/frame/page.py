"""What every page stands in: the bar, messages, the plan and its designs, and the refresh while work goes on."""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import streamlit as st

from planner.errors import LandfallError
from planner.results import sentences
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.study.plan import Plan
from planner.trees.solution import Solution as Design
from planner.trees.solution import Status
from planner.ui.frame import toolbar
from planner.ui.frame.jobs import pools
from planner.ui.frame.session import Session, current
from planner.ui.widgets import controls, downloads, text
from planner.units import count

# A refresh that arrives just after its page was redrawn is harmless, and Streamlit would log each one.
logging.getLogger("streamlit.runtime.app_session").addFilter(
    lambda record: "fragment with id" not in str(record.msg)
)
UNEXPECTED = "Something went wrong in drawing this page. Your work is kept: undo the last change, or save the study."


@dataclass
class Page:
    """One drawing of a page. A design is None until there is something to show of it."""

    session: Session
    plan: Plan
    free: Design | None = None
    best: Design | None = None

    @property
    def tree(self) -> Design | None:
        return self.best if self.best and self.best.found else None

    @property
    def verdict(self) -> Verdict:
        if few := sentences.too_few(self.plan.scenario):
            return few
        if self.free and self.best:
            return sentences.verdict(self.plan, self.free, self.best)
        if self.plan.route_table and not self.plan.routed:
            done = f"{len(self.plan.route_table.found):,} of {count(self.plan.route_table.total, 'pair')} done."
            return Verdict("Finding routes over the seabed…", done)
        return Verdict("Looking for the cheapest tree…")

    def scene(self) -> Scene:
        """Return the best tree so far or, while there is none, what there is."""
        scene, size = Scene(self.plan), len(self.plan.names)
        if self.tree:
            return scene.tree(self.tree)
        if self.free:
            scene.labels["route"] = "Tree with the limits ignored"
            scene.links(self.free.edges, "route")
            return scene.faults(self.best) if self.best else scene
        return (
            scene.links(
                ((a, b) for a in range(size) for b in range(a) if size <= 45 or a - b == 1), "route"
            )
            if self.plan.route_table
            else scene
        )

    def needs_tree(self) -> Design | None:
        """Return the best tree or, having said why there is none and what to do, None."""
        if self.tree is None:
            text.headline(self.verdict)
            if self.best:
                st.page_link(
                    "app.py",
                    label="Ease a limit on the Network page",
                    icon=":material/arrow_forward:",
                )
            elif len(self.plan.names) < 2:
                st.page_link(
                    "pages/landings.py", label="Place landings", icon=":material/arrow_forward:"
                )
        return self.tree


def run(title: str, draw: Callable[[Page], None]) -> None:
    st.set_page_config(f"{title} · Landfall", str(downloads.WEB / "icon.svg"), "wide", "collapsed")
    pools()
    st.html(downloads.WEB / "page.css")
    session = current()
    session.work.begin()
    controls.begin(title)
    top, progress, body, foot = (
        st.container(key="bar"),
        st.container(key="progress"),
        st.container(),
        st.container(key="message"),
    )
    page, outer = None, st.container(key="poll")
    with body, _explaining_failure(session):
        page = _prepare(session)
        draw(page)
    with top, _explaining_failure(session):
        designs = _designs(page) if page else None
        toolbar.draw(session, title, page.plan if page else None, designs)
        if st.query_params.to_dict() != session.address:
            st.query_params.from_dict(session.address)
    if page and page.plan.route_table and not page.plan.routed:
        progress.progress(len(page.plan.route_table.found) / page.plan.route_table.total)
    elif session.work.client.busy:
        progress.html('<div class="working"></div>')
    if session.message:
        with (
            foot,
            st.container(
                horizontal=True, vertical_alignment="center", key=f"message_{session.message[0]}"
            ),
        ):
            text.say(session.message[1])
            st.button(
                "Dismiss", on_click=lambda: setattr(session, "message", None), type="tertiary"
            )
    with outer:
        downloads.deliver()
    session.work.settle()
    st.session_state["page"] = title
    if session.work.client.busy or session.work.client.has_news:
        with outer:
            _refresh(session, time.monotonic() + max(0.1, session.work.took_s))


def _prepare(session: Session) -> Page:
    page = Page(session, Plan(*session.study))
    if session.work.route(page.plan) and len(page.plan.names) > 1:
        page.free, page.best = (
            session.work.design(page.plan, method).value for method in ("unconstrained", "ilp")
        )
    return page


def _designs(page: Page) -> dict[str, Design] | None:
    """Return the designs that exports show, once there are some."""
    if not (page.free and page.best):
        return None
    other = page.session.work.design(page.plan, page.session.memory.get("heuristic", "prim")).value
    return {
        "unconstrained": page.free,
        "ilp": page.best,
        **({other.method: other} if other else {}),
    }


@contextlib.contextmanager
def _explaining_failure(session: Session) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not isinstance(error, LandfallError):
            logging.getLogger(__name__).exception("A page failed")
        if st.session_state.get("failed") != session.work.began:
            st.session_state["failed"] = session.work.began
            text.say(str(error) if isinstance(error, LandfallError) else UNEXPECTED, "error")
            st.button("Try again", on_click=session.work.client.forget_errors)


@st.fragment(run_every=0.25)
def _refresh(session: Session, not_before: float) -> None:
    if time.monotonic() > not_before and session.work.client.has_news:
        st.rerun()


def proof_controls(page: Page) -> None:
    """Let the user stop a search, or give one more time that ended without a proof."""
    work = page.session.work
    if not page.free:
        return
    design, done = work.design(page.plan, "ilp")
    if not done:
        with st.container(horizontal=True, vertical_alignment="center"):
            explaining = design and design.status == Status.INFEASIBLE
            text.say(
                "Working out why…"
                if explaining
                else f"Searching, for up to {work.time_limit_s:.0f} s…",
                "quiet",
            )
            settled = design or Design("ilp", Status.UNKNOWN, note="The search was stopped.")
            st.button("Stop", on_click=work.stop, args=(page.plan, settled), key="stop")
    elif design.status in (Status.FEASIBLE, Status.UNKNOWN) or (
        design.status == Status.INFEASIBLE and not (design.conflict and design.conflict.minimal)
    ):
        longer_s = min(2 * work.time_limit_s, 3600)
        st.button(
            f"Search again, for up to {longer_s:.0f} s",
            on_click=work.allow,
            args=(longer_s,),
            key="longer",
        )
