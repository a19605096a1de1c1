"""Which of the browser's widgets are trusted to hold their values."""

import pytest

from planner.ui.widgets import controls


@pytest.fixture
def state(monkeypatch):
    """Return the session's state once Network is drawn, and the browser reports its name field."""
    state = {}
    monkeypatch.setattr(controls.st, "session_state", state)
    monkeypatch.setattr(controls, "reported_widget_keys", lambda: {"name"})
    controls.begin("Network")
    controls.finish("Network")
    return state


def test_widgets_are_trusted_on_the_same_page_even_after_a_rerun_is_cut_short(state):
    controls.begin("Network")
    controls.begin("Network")
    assert state["reported"] == {"name"}


def test_values_are_sent_again_after_a_page_switch_that_was_cut_short(state):
    controls.begin("Compare")
    controls.begin("Network")
    assert state["reported"] == set()
