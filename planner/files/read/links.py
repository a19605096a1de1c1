"""A table of links, with their lengths and costs, from a list or from matrices."""

import re
from typing import Any

import numpy as np

from planner.earth.sphere import geodesic_km
from planner.errors import InputError, quoted
from planner.files.check.pairs import checked_entries
from planner.files.parse.pairs.pair_entries import COST_PER_KM, Entry
from planner.files.parse.pairs.series import PairFile, rounded
from planner.files.parse.questions import Dialogue
from planner.files.parse.units import LINK_QUANTITIES
from planner.scenario.model import Scenario
from planner.units import count, listing

LINKS = PairFile(
    what="links",
    quantities=LINK_QUANTITIES,
    labels={"length_km": "Length", "cost_usd": "Cost"},
    unheaded=("length_km", "cost_usd"),
    one_for_each_pair=True,
)
_DECIMAL = re.compile(r"\d{3,}[.,]\d+")  # A landing may be numbered 2.1, but hardly 1250.5.
_UNIT_NAME = re.compile(r"(?:(?:branching )?unit|BU)[ _-]?\d+(?: \(\d+\))?", re.I)
_EXAMPLE_KM = 750  # from Marseille to Algiers


def read_links(data: bytes, scenario: Scenario, dialogue: Dialogue) -> Scenario:
    """Return the scenario on a table of links.

    Landings that only the table names are added, with no position.
    """
    links = checked_entries(data, LINKS, scenario, dialogue)
    known = set(scenario.names)
    ends = dict.fromkeys(link[end] for link in links for end in ("a", "b"))
    new = [name for name in ends if name not in known]
    _confirm_no_units(new, dialogue)
    for link in links:
        _complete(link)
    if figure := next(filter(_DECIMAL.fullmatch, new), None):
        raise InputError(
            f"{quoted(figure)} stands where a landing's name should. Head the columns from, to, "
            "length_km, or name the landings along a matrix's top and side."
        )
    if new:
        names = listing([quoted(name) for name in new])
        dialogue.note(f"Added {count(len(new), 'landing')} with no position: {names}.")
    landings = [*scenario.landings, *({"name": name} for name in new)]
    return scenario.changed(routing="table", links=links, landings=landings)


def _confirm_no_units(new: list[str], dialogue: Dialogue) -> None:
    """Ask before a branching unit, which exports list among the ends, becomes a landing."""
    if units := [quoted(name) for name in new if _UNIT_NAME.fullmatch(name)]:
        dialogue.ask(
            "units",
            f"The links run to what looks like a branching unit: {listing(units, 3)}. A table of "
            "links has landings alone, so a unit would lose its price and count as a hop.",
            "Open the study's scenario file, or export a design without units.",
            "Choose another file, or:",
            "Take each as a landing",
        )


def _complete(link: Entry) -> None:
    if not link["a"] or not link["b"]:
        raise InputError(
            "A link needs a landing at each end, and one has only "
            f"{quoted(link['a'] or link['b'])}. Name both, under “from” and “to”."
        )
    if "length_km" not in link:
        raise InputError(
            f"The link between {quoted(link['a'])} and {quoted(link['b'])} has no length. "
            "Give it one, under length_km."
        )
    if COST_PER_KM in link:
        link.setdefault("cost_usd", rounded(link.pop(COST_PER_KM) * link["length_km"]))


def link_rows(scenario: Scenario) -> list[list[Any]]:
    """Return the links as a table that reads back or, if there are none, an example of one."""
    rows = [[link.a, link.b, link.length_km, link.cost_usd] for link in scenario.links]
    return [["from", "to", *LINK_QUANTITIES], *(rows or [_example(scenario)])]


def _example(scenario: Scenario) -> list[Any]:
    pair = ["Marseille", "Algiers"]
    length_km = _EXAMPLE_KM
    if len(scenario.landings) > 1:
        pair = scenario.names[:2]
        if scenario.mapped:
            ends = np.array([landing.position for landing in scenario.landings[:2]])
            length_km = round(float(geodesic_km(*ends)))
    return [*pair, length_km, round(length_km * scenario.cost_per_km_usd)]
