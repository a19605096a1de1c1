"""A session's history, options and address, without a page."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.files.scenarios import pack
from planner.scenario import edits
from planner.scenario.new_study import new_study
from planner.ui.frame import address
from planner.ui.frame.session import Session, Study
from tests.studies import PAPER_800

CHOICES = st.dictionaries(
    st.text("abc", min_size=1, max_size=3),
    st.none() | st.booleans() | st.integers() | st.text(max_size=8) | st.lists(st.integers(0, 9)),
    max_size=4,
)


@pytest.fixture
def session():
    return Session(Study(PAPER_800))


def opened(query):
    session = Session(Study(new_study()))
    session.open_address(query)
    return session


@given(CHOICES)
def test_an_address_brings_back_the_study_and_its_choices(choices):
    again = opened(Session(Study(PAPER_800), memory=choices).address)
    assert again.scenario == PAPER_800
    assert again.memory == choices


def test_private_unwritable_and_overlong_choices_stay_out_of_a_link(session):
    overlong = [str(number**7) for number in range(400)]
    session.memory |= {"tab": "Options", "_draft": 1, "cut": {1, 2}, "long": overlong}
    assert opened(session.address).memory == {"tab": "Options"}


def test_a_link_without_a_view_or_with_one_cut_short_still_opens(session):
    session.memory["tab"] = "Options"
    view = session.address["view"]
    assert opened({"s": pack(PAPER_800)}).scenario == PAPER_800
    for length in range(len(view)):
        again = opened({"s": pack(PAPER_800), "view": view[:length]})
        assert (again.scenario, again.memory, again.message) == (PAPER_800, {}, None)


def test_a_draft_that_is_gone_leaves_the_study_and_says_so(session):
    session.open_address({"draft": "0" * 64})
    assert session.scenario == PAPER_800
    assert session.message == ("error", address.DRAFT_GONE)


def test_an_option_is_followed_through_edits_an_update_and_a_link(session):
    assert session.option is None
    session.pin()
    assert (session.option, session.is_pinned) == ("Option 1", True)
    session.set(cost_per_km_usd=30_000)
    assert (session.option, session.is_pinned) == ("Option 1", False)
    assert opened(session.address).option == "Option 1"
    session.update_option(session.option_tag)
    assert session.is_pinned
    assert session.scenario.options[0].scenario.cost_per_km_usd == 30_000


def test_undoing_a_switch_returns_to_the_option_that_was_being_edited(session):
    session.pin("Cheap")
    session.set(cost_per_km_usd=30_000)
    session.pin("Dear")
    session.set(cost_per_km_usd=31_000, name="Renamed")
    session.switch_to(session.tags["options"][0])
    assert session.scenario.cost_per_km_usd == PAPER_800.cost_per_km_usd
    assert session.scenario.name == "Renamed"
    assert "not pinned" in session.message[1]
    session.undo()
    assert (session.option, session.scenario.cost_per_km_usd) == ("Dear", 31_000)


def test_an_option_is_followed_through_a_new_name_and_dropped_when_unpinned(session):
    session.pin("A")
    session.set(cost_per_km_usd=30_000)
    session.pin("B")
    session.set(cost_per_km_usd=31_000)
    session.rename_option(session.option_tag, "A")
    assert session.option == "A (2)"
    session.rename_option(session.option_tag, " ")
    assert (session.option, session.message[0]) == ("A (2)", "error")
    session.edit(lambda scenario: edits.drop_entry(scenario, "options", 1))
    assert session.option is None


def test_a_study_keeps_its_identity_through_edits_and_an_undone_new(session):
    identity = session.identity
    session.set(name="Edited")
    session.open(new_study)
    assert session.identity != identity
    session.undo()
    assert session.identity == identity


def test_passing_through_another_options_state_does_not_switch_to_it(session):
    session.pin("Base")
    session.set(cost_per_km_usd=30_000)
    session.pin("Dear")
    session.set(cost_per_km_usd=PAPER_800.cost_per_km_usd)
    session.set(fixed_cost_usd=1e6)
    session.update_option(session.option_tag)
    assert [each.scenario.fixed_cost_usd for each in session.scenario.options] == [0, 1e6]


def test_of_two_equal_limits_the_one_that_is_left_keeps_its_tag():
    session = Session(Study(PAPER_800.changed(limits=PAPER_800.limits * 2)))
    first, second = session.tags["limits"]
    session.remove(first)
    assert session.tags["limits"] == (second,)
