"""Every view of every page, in every awkward state of a study."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from planner.paths import HOME
from tests.studies import PAPER_800, PAPER_SEABED, WITH_SITES
from tests.ui.app import CUT_OFF, EMPTY, WAIT_S, WITH_UNIT, App

MAX_TABS = 5
# Some of these are the names that saved links hold.
WHAT_IFS = [
    "Price of latency",
    "Price of each limit",
    "Options",
    "Who gains and who loses",
    "One cut",
    "Price of each landing",
    "Order of building",
    "Who pays",
    "Weak spots",
    "Exposure",
]
ROUTES_TABS = [
    "Lengths",
    "Waters",
    "Reach",
    "Zones",
    "Crossings",
    "Seabed",
    "Own links",
    "Assumptions",
]
LANDINGS_VIEWS = ["Table", "Upload or paste", "Costs and backhaul", "Sites"]
VIEWS = {
    "network": [{}, {"pair_from": "Barcelona", "pair_to": "Marseille"}],
    "landings": [{"landings_tab": view} for view in LANDINGS_VIEWS],
    "limits": [{}, {"limits_tab": "Upload"}],
    "routes": [{"routes_tab": tab} for tab in ROUTES_TABS],
    "compare": [{}, {"heuristic": "local-search"}],
    "what_if": [{"what_if_tab": view} for view in WHAT_IFS],
}
STATES = {
    "none": EMPTY,
    "one": EMPTY.changed(landings=PAPER_SEABED.landings[:1]),
    "two": EMPTY.changed(landings=PAPER_SEABED.landings[:2]),
    "twins": EMPTY.changed(
        landings=[{"name": name, "lat": 60, "lon": 0} for name in "AB"],
        limits=[{"max_stretch": 1}],
    ),
    "conflict": PAPER_800.changed(
        limits=[{"max_hops": 1}], options=[{"name": name, "scenario": PAPER_800} for name in "AB"]
    ),
    "cut off": CUT_OFF,
    "no map": PAPER_800.changed(
        landings=[{"name": name} for name in PAPER_800.names], links=PAPER_800.links[:9]
    ),
    "every rule": PAPER_800.changed(
        limits=[{"a": "Palma", "max_ms": 12}, {"max_stretch": 4, "max_km": 3000}] * 4,
        require=[{"a": "Palma", "b": "Annaba"}],
        forbid=[{"a": "Algiers", "b": "Annaba"}],
    ),
    "sites": WITH_SITES,
    "sites in conflict": WITH_SITES.changed(limits=[{"a": "North", "max_km": 100}]),
    "only with a unit": WITH_UNIT.changed(limits=[{"max_hops": 1}]),
}


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("page", VIEWS)
def test_every_view_says_something_in_every_state(page, state):
    for memory in VIEWS[page]:
        app = App(page, STATES[state], **memory)
        assert "<h1" in app.html
        assert not re.search(r"\b(nan|inf|None)\b(?! of)", app.text)
        assert "Try again" not in app.buttons
        assert len(re.findall(r"\bproven\b", app.text + app.on_globes, re.I)) <= 1
        assert all(
            len(each.options) <= MAX_TABS for each in app.test.button_group if "_tab" in each.key
        )
        if state == "every rule":  # It has a required link.
            assert "Proven cheapest" not in app.text + app.on_globes
        if state == "none":
            assert "no landings yet" in app.text or "Pin this" in app.text


@pytest.mark.parametrize("nonsense", [{"x": 1}, [[1]], -7.5])
def test_a_link_with_nonsense_for_selections_still_opens(nonsense):
    keys = ["step", "priced", "compared", "compared_among", "cut", "delay_of", "stairs_from"]
    for view in WHAT_IFS:
        app = App("what_if", PAPER_800, what_if_tab=view, **dict.fromkeys(keys, nonsense))
        assert "<h1" in app.html


def test_a_scenario_too_large_for_a_link_outlasts_a_refresh():
    landings = [
        {"name": f"{number**7}", "lat": number**3 % 997 / 20, "lon": number**5 % 991 / 9}
        for number in range(500)
    ]
    app = App("landings", EMPTY.changed(routing="great-circle", landings=landings))
    assert "too large for a link" in app.text
    again = AppTest.from_file(HOME / "app.py", default_timeout=WAIT_S)
    again.query_params.update(app.session.address)
    assert again.run().session_state["session"].scenario == app.scenario


@pytest.mark.parametrize(
    ("page", "saved", "tab", "said"),
    [
        ("routes", "Assumptions", "Prices", "not quotations"),
        ("routes", "Crossings", "Zones", "may cross land only"),
        ("routes", "Reach", "Lengths", "the farthest landing"),
        ("routes", "Own links", "Your data", "With your own table"),
        ("what_if", "Who gains and who loses", "Latency", "faster and"),
        ("what_if", "Price of each limit", "Costs", "Dropping"),
        ("what_if", "One cut", "One cut", "A cut in"),
    ],
)
def test_a_saved_link_opens_on_its_view(page, saved, tab, said):
    app = App(page, PAPER_SEABED, **{f"{page}_tab": saved})
    assert app.control(f"{page}_tab").value == tab
    assert said in app.text
