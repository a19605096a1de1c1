import pytest

from planner.errors import InputError
from planner.files.scenarios import examples, pack, read_scenario, unpack
from planner.limit_kinds import LIMIT_KINDS
from planner.scenario.entries import Limit
from planner.scenario.model import Scenario
from planner.scenario.new_study import (
    AS_IN_THE_PAPER,
    LIKE_BUILT_CABLES,
    assumption_set,
    new_study,
    with_assumptions,
)
from planner.scenario.settings import SETTINGS
from tests.studies import PAPER_800, PAPER_SEABED

NO_ASSUMPTIONS = ("format", "loops", "waters_nmi", "recommends", "compares_methods")


def figures(document, prefix=""):
    for key, value in document.items():
        if isinstance(value, dict):
            yield from figures(value, f"{key}.")
        elif isinstance(value, int | float) and key not in NO_ASSUMPTIONS:
            yield prefix + key


def test_every_figure_of_a_scenario_has_a_row_in_the_table_of_settings():
    assert set(figures(new_study().model_dump())) == set(SETTINGS)


def test_a_limit_has_a_field_for_each_kind():
    assert list(Limit.model_fields) == ["a", "b", *LIMIT_KINDS, "after_cut"]


@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
def test_a_setting_changes_nothing_but_itself(setting):
    study = new_study()
    old = setting.value(study)
    changed = setting.set(study, not old if isinstance(old, bool) else old * 1.01 + 0.01)
    differing = [each for each in SETTINGS.values() if each.value(changed) != each.value(study)]
    assert differing == [setting]


def test_the_papers_assumptions_are_what_a_bare_file_means():
    bare = Scenario(landings=(), separation_km=10)  # The separation belongs to neither set.
    assert with_assumptions(new_study(), AS_IN_THE_PAPER) == bare
    assert with_assumptions(bare, LIKE_BUILT_CABLES) == new_study()
    assert unpack(pack(new_study())) == new_study()


def test_a_set_of_assumptions_is_known_until_a_figure_is_edited():
    built = with_assumptions(PAPER_SEABED, LIKE_BUILT_CABLES)
    assert assumption_set(PAPER_SEABED) == AS_IN_THE_PAPER
    assert assumption_set(built) == LIKE_BUILT_CABLES
    assert assumption_set(built.changed(fixed_cost_usd=1)) is None


def test_switching_keeps_a_table_of_links_and_the_users_crossings():
    switched = with_assumptions(PAPER_800.changed(crossings=[]), LIKE_BUILT_CABLES)
    assert (switched.routing, switched.crossings) == ("table", ())


def test_only_the_papers_examples_are_on_its_assumptions():
    for name, example in examples().items():
        expected = AS_IN_THE_PAPER if name.startswith("The paper") else LIKE_BUILT_CABLES
        assert assumption_set(example) == expected


def test_units_are_refused_with_a_table_of_links():
    with pytest.raises(InputError, match=r"branching_units.*table routing"):
        PAPER_800.changed(branching_units={"cost_usd": 0})


def test_a_nan_is_refused_by_its_key():
    with pytest.raises(InputError, match=r"Landing 1 \(A\): “lat” is NaN"):
        read_scenario(b'{"landings": [{"name": "A", "lat": NaN, "lon": 0}]}')
