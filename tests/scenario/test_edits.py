from planner.scenario import edits
from planner.scenario.entries import Landing
from tests.studies import PAPER_800


def renamed(names):
    landings = [
        {**dict(each), "name": names.get(each.name, each.name)} for each in PAPER_800.landings
    ]
    return edits.with_landings(PAPER_800, landings, names)


def test_a_renamed_landing_keeps_its_limits_and_links():
    after = renamed({"Marseille": "Massilia"})
    assert (after.limits[0].a, len(after.links)) == ("Massilia", 15)


def test_two_landings_can_trade_names():
    assert renamed({"Marseille": "Palma", "Palma": "Marseille"}).limits[0].a == "Palma"


def test_taking_a_deleted_landings_name_does_not_inherit_its_limits():
    landings = [
        {**dict(each), "name": each.name.replace("Palma", "Annaba")}
        for each in PAPER_800.landings
        if each.name != "Annaba"
    ]
    after = edits.with_landings(PAPER_800, landings, {"Palma": "Annaba"})
    assert (after.limits, len(after.links)) == ((), 10)


def test_added_landings_get_free_names_and_are_not_added_twice():
    after = edits.add_landings(
        PAPER_800, [PAPER_800.landings[0], Landing(name="Palma", lat=28.7, lon=-17.8)]
    )
    assert after.names == [*PAPER_800.names, "Palma (2)"]


def test_an_option_is_restored_whole_and_keeps_the_others():
    pinned = edits.pin(edits.pin(PAPER_800, "A").changed(limits=[]), "A")
    assert [option.name for option in pinned.options] == ["A", "A (2)"]
    assert edits.restore(pinned, pinned.options[0]) == PAPER_800.changed(options=pinned.options)


def test_an_updated_option_keeps_its_name_and_holds_the_present_study():
    changed = edits.pin(PAPER_800, "A").changed(limits=[])
    (option,) = edits.update_option(changed, 0).options
    assert (option.name, option.scenario) == ("A", PAPER_800.changed(limits=[]))
