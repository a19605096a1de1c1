"""A page run without a browser, for the states and flows that need no pixels."""

import html
import json
import re

from streamlit.testing.v1 import AppTest

from planner.paths import HOME
from planner.ui.frame.session import Session, Study
from tests.studies import PAPER_SEABED

WAIT_S = 120
EMPTY = PAPER_SEABED.changed(landings=[], limits=[])
POLAR = {"name": "Svalbard", "lat": 76, "lon": 10}
CUT_OFF = PAPER_SEABED.changed(
    landings=[*PAPER_SEABED.landings[:2], POLAR],
    limits=[{"a": "Svalbard", "max_km": 9000, "max_hops": 1}],
)
# Nearly equilateral, with sides of 222 km. A unit in the middle saves 13% of the cable.
TRIANGLE = EMPTY.changed(
    routing="great-circle",
    landings=[
        {"name": "A", "lat": 0, "lon": -30},
        {"name": "B", "lat": 0, "lon": -28},
        {"name": "C", "lat": 1.74, "lon": -29},
    ],
)
WITH_UNIT = TRIANGLE.changed(branching_units={"cost_usd": 100_000})


class App:
    """One page of one study. The keywords are the session's memory: its tabs and selections."""

    def __init__(self, page, scenario, **memory):
        self.test = AppTest.from_file(HOME / "app.py", default_timeout=WAIT_S)
        self.test.switch_page(f"pages/{page}.py")
        self.session = Session(Study(scenario), memory=memory)
        self.test.session_state["session"] = self.session
        self.run()

    def run(self):
        """Rerun the page until all its work is done."""
        client = self.session.designer.client
        self.test.run()
        while client.busy or client.has_news:
            client.wait(WAIT_S)
            self.test.run()
        assert not self.test.exception
        assert "Something went wrong" not in self.text
        return self

    @property
    def scenario(self):
        return self.session.scenario

    @property
    def html(self):
        return " ".join(element.proto.body for element in self.test.get("html"))

    @property
    def text(self):
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", self.html)).split())

    @property
    def on_globes(self):
        """What is written under each globe."""
        components = (each.proto.json for each in self.test.get("bidi_component"))
        data = (json.loads(each) for each in components if '"panels"' in each)
        panels = (panel for each in data for panel in each["panels"])
        return " ".join(" ".join(["", panel["status"], *panel["notes"]]) for panel in panels)

    @property
    def buttons(self):
        return [button.label.replace("\\", "") for button in self.test.button]

    def press(self, start_of_label):
        labelled = zip(self.buttons, self.test.button)
        next(button for label, button in labelled if label.startswith(start_of_label)).click()
        return self.run()

    def control(self, name):
        """Return the widget that now stands for a control. A pattern gives the first to match."""
        kinds = "text_input slider selectbox multiselect toggle checkbox button_group select_slider"
        widgets = [each for kind in [*kinds.split(), "button"] for each in self.test.get(kind)]
        return next(each for each in widgets if re.match(f"{name}--", each.key or ""))

    def set(self, name, value):
        """Type a value, or choose one by its label."""
        control = self.control(name)
        control.set_value(str(value) if control.type == "text_input" else value)
        return self.run()

    def late(self, change):
        """Return a sender of what the browser would report after a change to the page as it is."""
        change()
        states = self.test._tree.get_widget_states()
        self.test._run(None)  # Forgets the change, which is still on its way.

        def send():
            self.test._run(states)
            return self.run()

        return send

    def upload(self, name, data):
        uploader = next(each for each in self.test.file_uploader if each.key.startswith(name))
        uploader.set_value(("file", data.encode() if isinstance(data, str) else data, "text/plain"))
        return self.run()

    def edit_table(self, name, edited=None, added=(), deleted=()):
        """Edit a table as the browser would report it, which AppTest has no method for."""
        editor = next(each for each in self.test.dataframe if f"-{name}--" in each.proto.id)
        change = {"edited_rows": edited or {}, "added_rows": added, "deleted_rows": deleted}
        states = self.test._tree.get_widget_states()
        states.widgets.add(id=editor.proto.id, string_value=json.dumps(change))
        self.test._run(states)
        return self.run()
