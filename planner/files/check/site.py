"""A row being read as a landing. Every skipped row goes through here, so that it is reported."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from planner.earth.addresses import Match
from planner.errors import InputError
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.scenario.model import MAX_ROUTED_LANDINGS
from planner.units import count

# A longer list is a catalogue to pick from. It is checked as a whole, and not row by row.
MAX_CHECKED_ONE_BY_ONE = MAX_ROUTED_LANDINGS
LEAVE_OUT = "Leave it out"

Item = TypeVar("Item")


class Site(NamedTuple):
    label: str  # how a message refers to it: "Row 3 (Bude)"
    name: str
    lat: float
    lon: float
    region: str = ""  # the state and country that the file gives for it
    lettered: bool = False  # whether hemisphere letters vouch for its signs and its order
    match: Match | None = None  # Set if the position comes from the gazetteer.
    system: str = ""  # the coordinate system that its position has yet to be converted from


def read_each(
    items: Iterable[Item], read: Callable[[Item], Site | None], dialogue: Dialogue
) -> list[Site]:
    """Read every item. Those that cannot be read are left out only if the user says so."""
    sites = []
    faults = []
    for item in items:
        try:
            if site := read(item):
                sites.append(site)
        except Ambiguous:
            raise
        except InputError as error:
            faults.append(str(error))
    if not faults:
        return sites
    cause = faults[0]
    if len(faults) > 1:
        cause += f" {count(len(faults) - 1, 'more row')} cannot be read either."
    if not sites:
        raise InputError(cause)
    rows = count(len(faults), "row")
    dialogue.ask(
        f"skip {faults[0]}",
        cause,
        "Correct the file.",
        "Correct the file, or:",
        f"Go on without {rows}",
    )
    dialogue.note(f"Left out {rows}. {' '.join(faults[:3])}")
    return sites
