"""The pages in states and flows that need no pixels."""

import html
import re

import pytest
from streamlit.testing.v1 import AppTest

from planner.files.scenarios import write_scenario
from planner.paths import HOME
from planner.ui.frame.session import Session, Study
from tests.files.samples import ESRI, table
from tests.studies import PAPER_800, PAPER_SEABED

VIEWS = ["Price of latency", "Price of each limit", "Options", "Who gains and who loses", "One cut"]
TABS = {
    "network": [{}, {"pair_from": "Barcelona", "pair_to": "Marseille"}],
    "landings": [{}, {"landings_tab": "Upload or paste"}],
    "limits": [{}, {"limits_tab": "Upload"}],
    "routes": [
        {"routes_tab": tab}
        for tab in ("Lengths", "Zones", "Crossings", "Seabed", "Own links", "Assumptions")
    ],
    "compare": [{}, {"heuristic": "local-search"}],
    "what_if": [{"what_if_tab": view} for view in VIEWS],
}
POLAR = {"name": "Svalbard", "lat": 76, "lon": 10}
STATES = {
    "none": PAPER_SEABED.changed(landings=[], limits=[]),
    "one": PAPER_SEABED.changed(landings=PAPER_SEABED.landings[:1], limits=[]),
    "two": PAPER_SEABED.changed(landings=PAPER_SEABED.landings[:2], limits=[]),
    "twins": PAPER_SEABED.changed(
        landings=[{**POLAR, "lat": 60, "lon": 0, "name": name} for name in "AB"],
        limits=[{"max_stretch": 1}],
    ),
    "conflict": PAPER_800.changed(
        limits=[{"max_hops": 1}], options=[{"name": name, "scenario": PAPER_800} for name in "AB"]
    ),
    "cut off": PAPER_SEABED.changed(
        landings=[*PAPER_SEABED.landings[:2], POLAR],
        limits=[{"a": "Svalbard", "max_km": 9000, "max_hops": 1}],
    ),
    "no map": PAPER_800.changed(
        landings=[{"name": name} for name in PAPER_800.names], links=PAPER_800.links[:9]
    ),
    "every rule": PAPER_800.changed(
        limits=[{"a": "Palma", "max_ms": 12}, {"max_stretch": 4, "max_km": 3000}] * 4,
        require=[{"a": "Palma", "b": "Annaba"}],
        forbid=[{"a": "Algiers", "b": "Annaba"}],
    ),
}


class App:
    def __init__(self, page, scenario, **memory):
        self.test = AppTest.from_file(HOME / "app.py", default_timeout=120).switch_page(
            f"pages/{page}.py"
        )
        self.session = self.test.session_state["session"] = Session(Study(scenario), memory=memory)
        self.run()

    def run(self):
        self.test.run()
        while self.session.work.client.busy or self.session.work.client.has_news:
            self.session.work.client.wait(120)
            self.test.run()
        assert not self.test.exception
        assert "Something went wrong" not in self.text
        return self

    @property
    def text(self):
        return html.unescape(
            re.sub("<[^>]+>", " ", " ".join(each.proto.body for each in self.test.get("html")))
        )

    def press(self, label):
        next(button for button in self.test.button if button.label.startswith(label)).click()
        return self.run()

    def upload(self, name, data):
        uploader = next(each for each in self.test.file_uploader if each.key.startswith(name))
        uploader.set_value(("file", data.encode() if isinstance(data, str) else data, "text/plain"))
        return self.run()


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("page", TABS)
def test_every_view_says_something_in_every_state(page, state):
    for memory in TABS[page]:
        app = App(page, STATES[state], **memory)
        assert any("<h1" in each.proto.body for each in app.test.get("html"))
        assert not re.search(r"\b(nan|inf|None)\b(?! of)", app.text)
        if state == "none":
            assert "no landings yet" in app.text or "Pin this" in app.text


def test_a_conflict_is_eased_in_one_click():
    app = App(
        "network", PAPER_800.changed(limits=[{"a": "Marseille", "b": "Annaba", "max_km": 700}])
    )
    assert "is 727.92 km" in app.text
    assert "1,807 km" in app.press("Ease to 727.92 km").text


def test_a_missing_route_is_mended_in_one_click():
    app = App("routes", STATES["cut off"])
    assert "latitude limit of 70°" in app.text
    assert "All 3 pairs" in app.press("Allow routes up to 77°").text


def test_limits_are_added_edited_and_refused():
    app = App("limits", PAPER_800)
    app.test.number_input(key="new_limit_max_hops").set_value(2)
    app.press("Add")
    app.test.number_input(key="limit_1_max_km").set_value(-5)
    assert "the length limit is -5, and must be above 0" in app.run().text
    assert [limit.bounds for limit in app.session.scenario.limits] == [
        {"max_km": 800, "max_hops": 2},
        {"max_hops": 2},
    ]
    assert app.test.number_input(key="limit_1_max_km").value == 800


def test_a_link_is_forbidden_then_required_then_left_free():
    app = App("limits", PAPER_800.changed(limits=[]), rule_from="Marseille", rule_to="Annaba")
    link = [{"a": "Marseille", "b": "Annaba"}]
    assert app.press("Forbid").session.scenario == PAPER_800.changed(limits=[], forbid=link)
    assert app.press("Require").session.scenario == PAPER_800.changed(limits=[], require=link)
    assert app.press("Remove").session.scenario == PAPER_800.changed(limits=[])


def test_every_difference_between_options_is_listed():
    more = [{"name": f"Port {number}", "lat": 38, "lon": 4 + number / 2} for number in range(9)]
    before = PAPER_SEABED.changed(routing="great-circle", limits=[])
    after = before.changed(landings=[*before.landings, *more])
    options = [{"name": "A", "scenario": before}, {"name": "B", "scenario": after}]
    said = App("what_if", after.changed(options=options), what_if_tab="Options").text
    for sentence in ("Landings added", "Links added"):
        listed = re.search(f"{sentence}: [^.]+", said)[0]
        assert all(each["name"] in listed for each in more)


def test_removing_a_landing_names_the_limits_that_go():
    app = App("landings", PAPER_SEABED)
    app.test.selectbox(key="remove").select("Annaba")
    assert "Also removed: Marseille – Annaba within 800 km and 2 hops" in app.run().text
    assert app.press("Undo").session.scenario == PAPER_SEABED


def test_a_place_is_found_by_name():
    app = App("landings", STATES["none"])
    app.test.text_input(key="search").set_value("sines, port")
    assert app.run().press("Add").session.scenario.names == ["Sines"]


def test_an_unclear_upload_is_asked_about_before_it_changes_anything():
    app = App(
        "landings", PAPER_SEABED.changed(routing="great-circle"), landings_tab="Upload or paste"
    ).upload("landings", table("{0},{2},{1}"))
    assert ("swapped" in app.text, app.session.past) == (True, [])
    app.test.selectbox(key="landings_answer_swap").select("Swap them")
    assert app.run().press("Replace").session.scenario.landings[2].position == (-71.63, -33.03)


def test_a_catalogue_is_picked_from():
    ports = table(rows=[(f"Port {number}", 38, 4 + number / 1000) for number in range(2000)])
    app = App("landings", STATES["none"], landings_tab="Upload or paste").upload("landings", ports)
    app.test.multiselect[0].select("Port 1999")
    assert app.run().press("Add 1").session.scenario.names == ["Port 1999"]


def test_limits_links_zones_a_seabed_and_a_scenario_are_uploaded():
    app = (
        App("limits", PAPER_800, limits_tab="Upload")
        .upload("limits", "from,to,hops\nPalma,,2\n")
        .press("Replace")
    )
    assert [limit.bounds for limit in app.session.scenario.limits] == [{"max_hops": 2}]
    app = (
        App("routes", STATES["none"], routes_tab="Own links")
        .upload("links", "a,b,km\nA,B,5\n")
        .press("Use 1 link")
    )
    assert "5.0 km long" in app.text
    square = '{"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}'
    assert (
        App("routes", STATES["none"], routes_tab="Zones")
        .upload("zones", square)
        .press("Add 1 zone")
        .session.scenario.zones[0]
        .closed
    )
    app = App("routes", STATES["none"], routes_tab="Seabed").upload("seabed", ESRI)
    assert "4 × 3" in app.text
    assert "not valid JSON" in app.upload("scenario", "{").text
    assert app.upload("scenario", write_scenario(PAPER_800)).session.study == Study(PAPER_800)


def test_a_scenario_too_large_for_a_link_outlasts_a_refresh():
    landings = [
        {"name": f"{number**7}", "lat": number**3 % 997 / 20, "lon": number**5 % 991 / 9}
        for number in range(500)
    ]
    app = App(
        "landings", PAPER_SEABED.changed(routing="great-circle", landings=landings, limits=[])
    )
    assert "too large for a link" in app.text
    again = AppTest.from_file(HOME / "app.py", default_timeout=120)
    again.query_params.update(app.session.address)
    assert again.run().session_state["session"].scenario == app.session.scenario
