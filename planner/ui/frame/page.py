"""What every page stands in: the toolbar, messages, the results, and reruns while work goes on."""

import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import streamlit as st

from planner.errors import LandfallError
from planner.network.methods import LOCAL_SEARCH, PAPER_HEURISTIC
from planner.network.solution import Status
from planner.results import map_scene
from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.results.verdict import verdict
from planner.study import with_units
from planner.study.design import Design
from planner.study.methods import BRANCHING, METHODS, answering_methods
from planner.study.plan import Plan
from planner.study.results import Results
from planner.study.sea import apart
from planner.ui.frame import inbox, toolbar
from planner.ui.frame.jobs import pools
from planner.ui.frame.session import Session, current
from planner.ui.widgets import downloads, scripts, text

UNEXPECTED = (
    "Something went wrong in drawing this page. "
    "Your work is kept: undo the last change, or save the study."
)
POLL_S = 0.25
MIN_PAUSE_S = 0.1  # between two reruns for news; a slow page waits as long as it took to draw
MAX_TIME_LIMIT_S = 3600
# With no more pairs than this, the rest are routed once the tree is shown, so that no slider waits.
MAX_PAIRS_FILLED_UNASKED = 120


@dataclass
class Page:
    """One rerun of a page."""

    session: Session
    results: Results
    settled: bool = True  # whether the landing-to-landing designs are final
    filling: bool = False  # whether this rerun is waiting for every route

    @property
    def plan(self) -> Plan:
        return self.results.plan

    @property
    def recommended(self) -> Design | None:
        return self.results.recommended

    @property
    def verdict(self) -> Verdict:
        return verdict(self.results)

    @property
    def routes_unasked(self) -> bool:
        """Whether the study is so small that every pair is routed, needed or not."""
        table = self.plan.route_table
        return table is not None and table.total <= MAX_PAIRS_FILLED_UNASKED

    def on_own_routes(self) -> "Page":
        """Return this rerun with its designs as they are before any cables are laid apart."""
        self.route_all()
        return replace(self, results=self.results.on_own_routes)

    def route_all(self) -> bool:
        """Keep routing every pair, and return whether that is done. The tree's routes go first."""
        self.filling = True
        if self.results.ready or self.settled:
            self.session.designer.route(self.plan)
        return self.plan.routed

    def scene(self) -> Scene:
        return map_scene.network(self.results)

    def needs_design(self) -> Design | None:
        """Return the best design or, having said why there is none and what to do, None."""
        if self.recommended is None:
            text.headline(self.verdict)
            if self.results.best:
                _link_to("app.py", "Ease a limit on the Network page")
            elif len(self.plan.names) < 2:
                _link_to("pages/landings.py", "Place landings")
        return self.recommended


def _link_to(script: str, label: str) -> None:
    st.page_link(script, label=label, icon=":material/arrow_forward:")


def run(title: str, draw: Callable[[Page], None]) -> None:
    """Draw a page, with `draw` for its body."""
    st.set_page_config(f"{title} · Landfall", str(scripts.WEB / "icon.svg"), "wide", "collapsed")
    pools()
    st.html(scripts.WEB / "page.css")
    session = current()
    box = inbox.open_for(session)
    box.begin(title)
    toolbar.turn_page(session, title)
    session.designer.begin()
    # The body is drawn first, since what stands above it depends on what it asks for.
    top = st.container(key="bar")
    progress = st.container(key="progress")
    body = st.container()
    foot = st.container(key="message")
    unseen = st.container(key="poll")
    page = None
    with body, _explaining_failure(session):
        page = _prepare(session)
        draw(page)
        _fill_in_small_study(page)
    with top, _explaining_failure(session):
        toolbar.draw(session, title, _for_exports(page) if page else None)
    with progress:
        _draw_progress(session, page)
    with foot:
        _draw_messages(box)
    with unseen:
        downloads.deliver()
    session.designer.settle()
    box.finish()
    if _has_more_to_come(session):
        with unseen:
            _rerun_on_news(session, time.monotonic() + max(MIN_PAUSE_S, session.designer.took_s))


def _has_more_to_come(session: Session) -> bool:
    """A job that ended while the page was being drawn is not busy, and not yet shown either."""
    return session.designer.client.busy or session.designer.client.has_news


def _prepare(session: Session) -> Page:
    plan = Plan(*session.study)
    if len(plan.names) < 2:
        return Page(session, Results(plan))
    results, done = session.designer.results(plan)
    return Page(session, results, settled=done)


def _fill_in_small_study(page: Page) -> None:
    if page.routes_unasked and page.settled:
        page.session.designer.route(page.plan)


def _for_exports(page: Page) -> Results | None:
    """Return the results with the third design that the user last compared, once there are some."""
    if not page.results.ready:
        return None
    third = page.session.memory.get("heuristic")
    # A method that runs after every edit on every page must be quick, and need few routes.
    if third != LOCAL_SEARCH.key or not page.plan.routed:
        third = PAPER_HEURISTIC.key
    results: Results = page.session.designer.results(page.plan, [str(third)]).value
    return results


def _draw_progress(session: Session, page: Page | None) -> None:
    table = page and page.plan.route_table
    if page and table and page.filling and not table.complete:
        st.progress(len(table.found) / table.total)
    elif _has_more_to_come(session):
        st.html('<div class="working"></div>')


def _draw_messages(box: inbox.Inbox) -> None:
    if not (messages := box.messages):
        return
    kind = "error" if any(kind == "error" for kind, _ in messages) else "notice"
    with st.container(horizontal=True, vertical_alignment="center", key=f"message_{kind}"):
        with st.container(gap="xsmall"):
            for _, words in messages:
                text.say(words)
        st.button("Dismiss", on_click=box.dismiss, type="tertiary")


@contextlib.contextmanager
def _explaining_failure(session: Session) -> Iterator[None]:
    """Turn a failure into one message for each rerun, so that no traceback reaches the page."""
    try:
        yield
    except Exception as error:
        message = str(error)
        if not isinstance(error, LandfallError):
            logging.getLogger(__name__).exception("A page failed")
            message = UNEXPECTED
        if st.session_state.get("failed") != session.designer.began:
            st.session_state["failed"] = session.designer.began
            text.say(message, "error")
            st.button("Try again", on_click=session.designer.client.forget_errors)


@st.fragment(run_every=POLL_S)
def _rerun_on_news(session: Session, not_before: float) -> None:
    if time.monotonic() > not_before and session.designer.client.has_news:
        st.rerun()


def proof_controls(page: Page, method: str | None = None) -> None:
    """Let the user stop a search, or start again one that was stopped or left something open.

    With no method, it is the search for the best design.
    """
    designer = page.session.designer
    plan = page.plan
    if not page.results.baseline:
        return
    key = f"_{method}" if method else ""
    methods = [method] if method else answering_methods(plan.scenario)
    answers = {each: designer.design(plan, each) for each in methods}
    if running := next((each for each, answer in answers.items() if not answer.done), None):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.say(_what_goes_on(page, running, answers[running].value), "quiet")
            st.button("Stop", on_click=designer.stop, args=(plan, running), key=f"stop{key}")
    elif any(
        designer.is_stopped(plan, each) or _is_open(design)
        for each, (design, _) in answers.items()
        if design
    ):
        longer_s = min(2 * designer.time_limit_s, MAX_TIME_LIMIT_S)
        label = f"Search again, for up to {longer_s:.0f} s"
        st.button(label, on_click=designer.search_again, args=(longer_s,), key=f"longer{key}")


def _what_goes_on(page: Page, method: str, design: Design | None) -> str:
    table = page.plan.route_table
    if table and not table.complete:
        return f"More routes are needed: {len(table.found):,} of {table.total:,} so far…"
    if design and design.found and page.session.designer.on_own_routes(page.plan, method).done:
        return "Laying the cables apart…"
    if table and not page.plan.routed:
        return "Finding the routes round the hazards…"
    if design and design.status == Status.INFEASIBLE:
        return "Working out why…"
    if method == BRANCHING.key:
        return "Placing branching units…"
    return f"Searching, for up to {page.session.designer.time_limit_s:.0f} s…"


def _is_open(design: Design) -> bool:
    """Return whether more time could tell more."""
    if design.status == Status.INFEASIBLE:
        return not (design.conflict and design.conflict.minimal)
    if apart.OUT_OF_TIME in design.note:
        return True
    if METHODS[design.method].exact:
        return not (design.on_own_routes or design).proven
    return with_units.OUT_OF_TIME in design.note
