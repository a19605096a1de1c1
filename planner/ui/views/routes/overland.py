"""The overland crossings, as a table."""

import pandas as pd

from planner import units
from planner.scenario import new_study
from planner.scenario.model import Scenario
from planner.ui.frame.page import Page
from planner.ui.widgets import controls, table_editor, text

NAME = "Name"
POSITIONS = ["From lat (°)", "From lon (°)", "To lat (°)", "To lon (°)"]


def show(page: Page) -> None:
    session = page.session
    scenario = page.plan.scenario

    def commit(_: Scenario, rows: table_editor.Rows) -> bool:
        crossings = []
        for number, row in rows:
            if number is None and any(cell in (None, "") for cell in row.values()):
                continue
            from_lat, from_lon, to_lat, to_lon = (row[column] for column in POSITIONS)
            crossings.append(
                {
                    "name": row[NAME] or "",
                    "a": {"lat": from_lat, "lon": from_lon},
                    "b": {"lat": to_lat, "lon": to_lon},
                }
            )
        return session.set(crossings=crossings)

    text.say(
        "A route may cross land only along these straight corridors. "
        "A new row counts once it is filled in.",
        "quiet",
    )
    table = pd.DataFrame(
        [
            (each.name, each.a.lat, each.a.lon, each.b.lat, each.b.lon)
            for each in scenario.crossings
        ],
        columns=[NAME, *POSITIONS],
    )
    table = table.astype({NAME: "string", **dict.fromkeys(POSITIONS, float)})
    table_editor.editor(session, "crossings", ["crossings"], table, commit, num_rows="dynamic")
    controls.remover(session, "crossings", "Remove an overland route")

    assumption_set = new_study.assumption_set(scenario) or new_study.LIKE_BUILT_CABLES
    usual = new_study.ASSUMPTION_SETS[assumption_set]["crossings"]
    controls.button(
        f"Back to {units.listing([crossing.name for crossing in usual])}",
        "usual_crossings",
        lambda: session.edit(lambda now: now.changed(crossings=usual), replacing=True),
        usual,
        disabled=scenario.crossings == usual,
    )
