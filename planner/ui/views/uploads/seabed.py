"""The seabed in use, and uploading a grid: the questions, a preview, and the button to use it."""

import functools

import numpy as np

from planner import units
from planner.earth.seabed import Seabed
from planner.errors import LandfallError, quoted
from planner.files.parse.questions import Dialogue
from planner.files.read.seabed import MAX_UPLOAD_MB, read_sent_grid
from planner.scenario.model import Scenario
from planner.ui.frame.session import Session, Study
from planner.ui.views.uploads import sketch
from planner.ui.widgets import controls, text, uploads


class _StillReading(Exception):
    """The worker has not finished. The page is drawn again when it has."""


def upload(session: Session) -> None:
    """Draw the whole Seabed tab."""
    _present(session)
    label = "Your own grid: NetCDF, GeoTIFF, ESRI ASCII or XYZ, or a zip of tiles"
    file = uploads.field("seabed", label, MAX_UPLOAD_MB)
    if not file:
        return
    scenario = session.scenario
    around = [landing.position for landing in scenario.landings if landing.lat is not None]

    def read(_: bytes, dialogue: Dialogue) -> tuple[Seabed, bytes]:
        answers = dict(dialogue.answers)
        job = ("seabed", file.file_id, tuple(around), tuple(answers.items()))
        seabed, done = session.designer.ask(
            job, read_sent_grid, file.getvalue(), file.name, around, answers
        )
        if not done:
            raise _StillReading
        return seabed, sketch.draw(scenario, seabed=seabed)

    try:
        # The file is known by its id, since hundreds of megabytes are slow to compare.
        found = uploads.read("seabed", file.file_id.encode(), read, around)
    except _StillReading:
        text.say("Reading the grid…", "quiet")
        return
    except LandfallError as error:
        text.say(str(error), "error")
        return
    if found:
        _preview(session, *found)


def _present(session: Session) -> None:
    def drop(name: str) -> None:
        if session.edit(Study):
            session.say("notice", f"Removed the grid {quoted(name)}. Undo takes that back.")

    if seabed := session.study.seabed:
        _describe(seabed)
        back = functools.partial(drop, seabed.name)
        controls.button("Back to the built-in seabed", "drop_seabed", back, seabed.key)
    else:
        text.pair(
            "Built-in seabed",
            "The whole world: depth at 6 arc-minutes (11 km), coast at 30 arc-seconds (0.9 km).",
        )


def _preview(session: Session, seabed: Seabed, picture: bytes) -> None:
    def use() -> None:
        if session.edit(lambda scenario: Study(scenario, seabed)):
            uploads.clear("seabed")

    controls.button("Use this grid", "take_seabed", use, seabed.key, type="primary")
    sketch.show(picture, _coverage(seabed, session.scenario))
    _describe(seabed)


def _coverage(seabed: Seabed, scenario: Scenario) -> str:
    if not scenario.landings or not scenario.mapped:
        return "The grid lies inside the white frame."
    lon, lat = np.array([landing.position for landing in scenario.landings]).T
    inside = int(seabed.grid.covers(lon, lat).sum())
    landings = units.count(len(scenario.landings), "landing")
    return f"The grid lies inside the white frame, with {inside or 'none'} of your {landings}."


def _describe(seabed: Seabed) -> None:
    grid = seabed.grid
    west, south, east, north = grid.extent
    rows, columns = grid.height_m.shape
    gives = "depth only" if seabed.sea is None else "depth and coast"
    text.pair(seabed.name, " ".join([f"Inside its extent this grid gives {gives}.", *seabed.notes]))
    text.facts(
        [
            ("Latitude", f"{south:.2f}° to {north:.2f}°"),
            ("Longitude", f"{west:.2f}° to {east - 360 if east > 180 else east:.2f}°"),
            ("Cells", f"{columns:,} × {rows:,}"),
            ("Resolution", f"about {seabed.cell_km * 1000:,.0f} m"),
            ("Deepest", f"{-grid.height_m.min():,.0f} m"),
        ]
    )
