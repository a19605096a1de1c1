"""Add, edit and remove limits, beside what is possible and what each design gives."""

from planner.results.sentences import Verdict
from planner.results.verdict import in_brief
from planner.ui.frame.page import Page, run
from planner.ui.globe import component as globe
from planner.ui.views.limits import conflict, existing, required_links, table
from planner.ui.views.uploads import limits as limits_upload
from planner.ui.widgets import choices, layout, text

LINKS = "Required and forbidden links"
EXISTING = "Existing cables"
UPLOAD = "Upload"
RESERVE_PX = 294  # for all above the globe but the table's rows
ROW_PX = 45


def caption_of(page: Page) -> Verdict:
    count = len(page.plan.scenario.limits)
    baseline = page.results.baseline
    if not count:
        return Verdict(
            "There are no limits yet.", "Choose a pair below to see what is worth asking for."
        )
    if not (page.recommended and baseline):
        return page.verdict
    broken = sum(not check.met for check in baseline.checks)
    return Verdict(
        f"The unconstrained {baseline.noun} {breaks(broken, count)}.", in_brief(page.results)
    )


def breaks(broken: int, count: int) -> str:
    if broken == 0:
        return "already meets every limit"
    if broken < count:
        return f"breaks {broken:,} of your {count:,} limits"
    every = {1: "your limit", 2: "both your limits"}.get(count, f"all {count:,} of your limits")
    return f"breaks {every}"


def draw(page: Page) -> None:
    session = page.session
    if len(page.plan.names) < 2:
        page.needs_design()
        return
    caption = caption_of(page)
    text.headline(caption)
    rows = table.show(page)
    _, main, side = layout.split(0.64)
    with main:
        globe.show(session, page.scene(), caption, RESERVE_PX + ROW_PX * rows)
    with side:
        with layout.passing():
            conflict.show(page)
        tab = choices.tabs(session, "limits_tab", [LINKS, EXISTING, UPLOAD])
        if tab == UPLOAD:
            limits_upload.upload(session)
        elif tab == EXISTING:
            existing.show(session)
        else:
            required_links.show(page)


run("Limits", draw)
