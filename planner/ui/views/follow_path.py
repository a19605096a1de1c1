"""The path between two landings, chosen in two boxes or on the globe."""

from typing import Any

from planner import units
from planner.network.paths import Path
from planner.results import sentences
from planner.results.map_scene import Scene
from planner.study.design import Design
from planner.ui.frame.page import Page
from planner.ui.frame.session import Session
from planner.ui.widgets import choices, text

KEY = "pair"
MAX_STOPS_LISTED = 12


def show(page: Page, scene: Scene) -> None:
    """Show the choice and the path's figures, and add the path to the scene."""
    pair = choices.choose_pair(
        page.session, KEY, page.plan.names, hints=("Follow a path from", "to")
    )
    design = page.recommended
    if design is None or pair is None:
        return
    scene.path(design, *pair)
    path = design.path(*pair)
    if path is None:
        text.say("Only the gateways join them, by a way whose length is not known.", "quiet")
        return
    figures = sentences.path(path.length_km, path.hops, path.delay_ms)
    text.pair(f"{figures} round trip", _stops(design, path))


def _stops(design: Design, path: Path) -> str:
    passed = [design.nodes[node].name for node in path.nodes[1:-1]]
    if not passed:
        return "A direct link"
    return f"Through {units.listing(passed, MAX_STOPS_LISTED)}"


def on_globe(session: Session, names: list[str], event: dict[str, Any]) -> None:
    if event["kind"] == "link":
        choices.remember_pair(session, KEY, names, *event["pair"])
    elif event["kind"] == "landing":
        choices.remember_end(session, KEY, event["name"])
