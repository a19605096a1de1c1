"""The views of the What-if page."""

from planner.results.map_scene import Scene
from planner.results.sentences import Verdict
from planner.ui.frame.page import Page
from planner.ui.globe import component as globe
from planner.ui.widgets import layout, text

RESERVE_PX = 240  # for the toolbar, the tabs and the headline above a globe
WAITING_FOR_ROUTES = Verdict("Finding every pair’s route…", "This question needs them all.")


def answer(page: Page, split: layout.Split, caption: Verdict, scene: Scene) -> None:
    """Draw a view's headline and its globe."""
    with split.top:
        text.headline(caption)
    with split.main:
        globe.show(page.session, scene, caption, RESERVE_PX)
