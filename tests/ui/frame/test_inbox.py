"""Reports that arrive after the page that they were made on has changed."""

import pytest

from tests.studies import PAPER_800
from tests.ui.app import App

LIMITS = [
    {"a": "Marseille", "b": "Annaba", "max_km": 900},
    {"a": "Barcelona", "b": "Algiers", "max_hops": 3},
    {"a": "Palma", "max_hops": 4},
]
STUDY = PAPER_800.changed(limits=LIMITS)
DROPPED = "A change was not made"


@pytest.fixture
def app():
    return App("limits", STUDY)


def typed(app, row, key, value):
    name = f"{app.session.tags['limits'][row]}_{key}"
    return app.late(lambda: app.control(name).set_value(value))


def test_an_edit_follows_its_limit_to_another_row(app):
    send = typed(app, 1, "max_hops", "2")
    app.press("Remove")
    assert send().scenario == STUDY.changed(limits=[LIMITS[1] | {"max_hops": 2}, LIMITS[2]])


def test_an_edit_on_a_limit_that_has_gone_is_dropped_with_a_notice(app):
    send = typed(app, 0, "max_km", "1000")
    app.press("Remove")
    assert send().scenario == STUDY.changed(limits=LIMITS[1:])
    assert DROPPED in app.text


def test_an_edit_never_reaches_the_same_pair_in_another_study():
    app = App("limits", STUDY.changed(limits=PAPER_800.limits))
    send = typed(app, 0, "max_hops", "5")
    opened = app.press("The paper’s table: 800").scenario
    assert send().scenario == opened
    assert DROPPED in app.text


def test_a_value_that_was_undone_does_not_come_back(app):
    send = app.set("name", "Renamed").late(lambda: None)
    app.press("Undo")
    assert send().scenario == STUDY
    assert (app.session.past, len(app.session.future)) == ([], 1)
    assert DROPPED not in app.text


def test_an_edit_of_a_value_that_was_undone_meanwhile_is_dropped(app):
    send = app.set("name", "One").late(lambda: app.control("name").set_value("Two"))
    app.press("Undo")
    assert send().scenario == STUDY
    assert DROPPED in app.text


def test_a_name_typed_just_before_its_field_is_emptied_goes_to_the_next_pin():
    app = App("what_if", STUDY, what_if_tab="Options").set("option_name", "One")
    typing = app.late(lambda: app.control("option_name").set_value("Two"))
    app.press("Pin as an option")
    click = app.late(lambda: app.control("add_option").click())
    typing()
    assert [option.name for option in click().scenario.options] == ["One", "Two"]


def test_a_button_pressed_twice_acts_once_and_says_what_went(app):
    send = app.late(lambda: app.control(r"remove_limits_\d+").click())
    send()
    assert send().scenario == STUDY.changed(limits=LIMITS[1:])
    assert "Removed Marseille – Annaba within 900 km." in app.text
    assert DROPPED not in app.text


def test_a_refusal_outlasts_a_quick_next_edit_but_not_its_correction(app):
    app.set(r"limits_\d+_max_km", "far").set("name", "Renamed")
    assert "“far” is not a number" in app.text
    assert "is not a number" not in app.set(r"limits_\d+_max_km", "1,000").text
    assert app.scenario.limits[0].max_km == 1000
