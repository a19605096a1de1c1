import pytest

from planner.errors import InputError
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.cables import existing_rows, read_existing, read_pairs
from planner.files.read.limits import limit_rows, read_limits
from tests.studies import PAPER_SEABED, awkward


def existing(text, **answers):
    cables = read_existing(text.encode(), PAPER_SEABED, Dialogue(answers))
    return [tuple(dict(cable).values()) for cable in cables]


@pytest.mark.parametrize(
    "text",
    [
        "from,to\nMarseille,Algiers\nPalma,Annaba",
        "Marseille,Algiers\nPalma,Annaba",
        "Cables in service\nA end;B end;Owner\nmarseille;ALGIERS;Us\nPalma;Annaba;Them",
        "Segment\nMarseille – Algiers\nPalma – Annaba",
    ],
)
def test_a_cable_needs_only_its_ends(text):
    assert existing(text) == [
        ("Marseille", "Algiers", None, None, None),
        ("Palma", "Annaba", None, None, None),
    ]


def test_a_name_that_a_spreadsheet_wrapped_is_read_on_one_line():
    text = 'from,to,name\nMarseille,Algiers,"Old\u00a0north\ncable"'
    assert existing(text) == [("Marseille", "Algiers", "Old north cable", None, None)]


def test_names_and_units_are_read_and_a_pair_keeps_each_of_its_cables():
    text = (
        "Cable,From,To,Length (nm),Cost ($M)\n"
        "North,Marseille,Algiers,500,\nSouth,Algiers,Marseille,,2.5\nTotal,,,500,2.5"
    )
    assert existing(text) == [
        ("Marseille", "Algiers", "North", 926, None),
        ("Algiers", "Marseille", "South", None, 2.5e6),
    ]


def test_a_column_headed_lease_is_the_cost():
    assert existing("from,to,Lease ($)\nMarseille,Algiers,3000000")[0][3:] == (None, 3e6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\nMarsielle,Algiers", "Did you mean “Marseille”"),
        ("from,to\nMarseille,Algiers\nTokyo,Busan", "“Tokyo”, which is not a landing"),
        ("from,to\nMarseille,Algiers\nPalma,", "Row 3 does not name two landings"),
        ("from,to\nTokyo,Busan", "none of the study's landings"),
        ("from,to,length_km\nMarseille,Algiers,75", "Marseille|great circle|length"),
        ("from,to,Cost (€)\nMarseille,Algiers,3000000", "never converts a currency"),
    ],
)
def test_what_cannot_be_right_is_refused_or_asked(text, message):
    with pytest.raises(InputError, match=message):
        existing(text)


def test_a_lease_whose_price_is_left_out_does_not_become_free():
    text = "from,to,Cost (€)\nMarseille,Algiers,3000000"
    with pytest.raises(Ambiguous) as asked:
        existing(text)
    with pytest.raises(InputError, match="would be free"):
        existing(text, **{asked.value.key: asked.value.choices[0]})


def test_a_first_cable_between_unknown_places_is_not_taken_for_a_header():
    with pytest.raises(InputError, match="Tokyo"):
        existing("from,to\nTokyo,Busan\nMarseille,Algiers")


def test_the_templates_read_back():
    a, b, c, *_ = awkward().names
    study = awkward().changed(
        existing=[
            {"a": a, "b": b, "name": "=Old"},
            {"a": a, "b": c, "length_km": 600.5, "cost_usd": 0},
        ],
        limits=[
            {"after_cut": True},
            {"a": a, "b": b, "max_km": 900},
            {"a": a, "b": b, "max_km": 1900, "after_cut": True},
            {"a": c, "after_cut": True},
        ],
    )
    assert read_existing(write_csv(existing_rows(study)), study, Dialogue()) == study.existing
    for limits in (study.limits, study.limits[:1], study.limits[3:]):
        asked = study.changed(limits=limits)
        read = read_limits(write_csv(limit_rows(asked)), study, Dialogue())
        assert study.changed(limits=read) == asked


def test_a_design_has_each_pair_once():
    dialogue = Dialogue()
    links = read_pairs(b"from,to,km\nPalma,Annaba,9\nAnnaba,Palma,9", PAPER_SEABED, dialogue)
    assert [link.ends for link in links] == [{"Palma", "Annaba"}]
    assert "Merged 1 row with another for the same pair." in dialogue.notes
