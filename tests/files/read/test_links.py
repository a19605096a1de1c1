import itertools
import json

import pytest

from planner.errors import InputError
from planner.exports.geojson_kml import all_routes
from planner.files.parse.questions import Dialogue
from planner.files.parse.tables.sheets import write_csv
from planner.files.read.links import link_rows, read_links
from planner.scenario.model import Scenario
from tests.files.reading import answered, as_bytes, overruled, question
from tests.files.samples import excel
from tests.studies import PAPER_800, PAPER_SEABED, planned

# 926 km is 500 nautical miles. The two lie 736 km apart.
LINK = {("Annaba", "Marseille", 926, 18_520_000)}
UNPRICED = {("Annaba", "Marseille", 926, None)}


def links(data, dialogue=None):
    found = read_links(as_bytes(data), PAPER_SEABED, dialogue or Dialogue()).links
    return {(*sorted(link.ends), link.length_km, link.cost_usd) for link in found}


def listed(headings, cells):
    return f"From,To,{headings}\nMarseille,Annaba,{cells}\n"


@pytest.mark.parametrize(
    "data",
    [
        listed("Length (km),Cost ($M)", "926,18.52"),
        listed("Length (km),Cost ($000)", "926,18520"),
        listed("Length (km),Capex (US$ '000s)", "926,18520"),
        listed("Length (km),Cost (USD bn)", "926,0.01852"),
        listed("length_m,cost_musd", "926000,18.52"),
        listed("Nautical miles,Cost/km", "500,20000"),
        listed("Distance (n.m.),Price ($k per nautical mile)", "500,37.04"),
        listed("km,Cost per 100 km", "926,2000000"),
        listed("km,Rate per km", "926,20000"),
        listed("LengthNM,Investment (10^6 USD)", "500,18.52"),
        listed("Length,Cost", "500,18520000") + "Lengths are in nautical miles\n",
        listed("km,Cost (USD)", "926,18520000") + "Costs were converted from euros\n",
        listed("km,Cost", "926,18520000") + "Total cost,,926,18520000\n",
        listed("km,Cost", "926,18520000") + ",,926,18520000\n",
        listed("Length (km),Cost ($/m)", "926,20"),
        listed("Length (km),Cost per km,Total cost", "926,1,18520000"),
        listed("Length (nm),Length (km),Cost", "500,926,18520000"),
        listed("Length,Cost", "500 nm,$18.52M"),
        listed("Length,Unit,Cost,Currency", "500,nm,18520000,USD"),
        listed("Length,Cost\n,,nm,$000", "500,18520"),
        "Distances in nautical miles; costs in $ millions\n" + listed("Length,Cost", "500,18.52"),
        "Marseille,Annaba,926,18520000\n",
        "Segment,A End,Z End,km,USD\nS1,Marseille,Annaba,926,18520000\n",
        "Route,km,USD\nMarseille - Annaba,926,18520000\n",
        listed("km,USD\nMarseille,Marseille,0,0\nAnnaba,Marseille,926,18520000", "926,18520000"),
        excel(
            Links=[
                ["From", "To", "Length", "Cost"],
                ["Marseille", "Annaba", (500, '0" nm"'), (18_520_000, '"$"0.0,,"M"')],
            ]
        ),
        excel(
            **{
                name: [[None, "Annaba", "Marseille"], ["Annaba", 0, value], ["Marseille", value, 0]]
                for name, value in (("Length (nm)", 500), ("Cost per km", 20_000))
            }
        ),
    ],
)
def test_units_and_ends_are_understood(data):
    assert links(data) == LINK


def test_a_conversion_is_noted():
    dialogue = Dialogue()
    assert links(listed("Miles", "500"), dialogue) == {("Annaba", "Marseille", 804.672, None)}
    assert dialogue.notes == ["“Miles” was converted from statute miles."]


def test_an_identifier_does_not_become_a_landing_where_the_ends_are_new():
    found = links("Circuit,src,dst,km\nC1,Oran,Sète,900\n")
    assert found == {("Oran", "Sète", 900, None)}


def test_an_end_may_leave_off_the_country_in_its_landing_s_name():
    names = ["Oran, Algeria", "Sète, France"]
    scenario = Scenario(landings=[{"name": name} for name in names], routing="table")
    assert read_links(b"from,to,km\nOran,Sete,900", scenario, Dialogue()).names == scenario.names


def test_a_list_with_no_header_is_not_taken_for_a_matrix():
    rows = [
        ("Palma", "Annaba", 600),
        ("Annaba", "Algiers", 600),
        ("Marseille", "Annaba", 800),
        ("Algiers", "Palma", 600),
    ]
    for order in itertools.permutations(rows):
        found = links("\n".join(",".join(map(str, row)) for row in order))
        assert found == {(*sorted((a, b)), km, None) for a, b, km in rows}


@pytest.mark.parametrize(
    ("data", "answer", "expected"),
    [
        (listed("Distance", "926000"), "metres", UNPRICED),
        (listed("Distance", "500"), "nautical", UNPRICED),
        (listed("Length (leagues)", "500"), "nautical", UNPRICED),
        (listed("km,Cost", "926,18.52"), "millions of dollars", LINK),
        (listed("km,Unit cost ($)", "926,20000"), "dollars per km", LINK),
        (listed("km,Cost per year", "926,18520000"), "dollars", LINK),
        (listed("km,Cable cost,Whole cost", "926,9000000,18520000"), "Whole", LINK),
        (listed("km\nAnnaba,Marseille,930", "926"), "smaller", UNPRICED),
        (listed("km,Cost (MEUR)", "926,18"), "Leave the costs out", UNPRICED),
        (listed("km,Cost (A$)", "926,18000000"), "Leave the costs out", UNPRICED),
        (listed("km,Cost", "926,£18m"), "Leave the costs out", UNPRICED),
        (listed("km,Cost", "926,18000000") + "All costs in EUR", "Leave the costs out", UNPRICED),
        (listed("km,Cost,Currency", "926,18000000,NOK"), "Leave the costs out", UNPRICED),
    ],
)
def test_what_is_open_or_does_not_fit_the_world_is_asked(data, answer, expected):
    assert answered(links, data, answer) == expected


def test_the_preview_shows_the_unit_that_a_question_settled():
    data = listed("Distance", "926000")
    dialogue = Dialogue({question(links, data).key: "metres"})
    links(data, dialogue)
    assert [each.value for each in dialogue.settings if each.label == "Its unit"] == ["metres"]


def test_one_length_far_under_the_distance_is_asked_about():
    data = listed("km", "92") + "Palma,Annaba,600\nPalma,Algiers,330\n"
    assert ("Annaba", "Marseille", 92, None) in answered(links, data, "Keep")


def test_the_user_can_say_which_column_is_which_and_in_what_unit():
    data = listed("p,q", "18.52,500")
    changes = ("Length", "4"), ("Cost", "3"), ("Its unit", "nautical"), ("Its unit", "millions")
    assert overruled(links, data, *changes) == LINK


def test_a_link_needs_both_ends_and_a_length():
    with pytest.raises(InputError, match="each end"):
        links("from,to,km\nMarseille,,900\n")
    with pytest.raises(InputError, match="where a landing's name should"):
        links("Marseille,Annaba,Palma\n0,926.5,500\n926.5,0,600\n500,600,0\n")
    with pytest.raises(InputError, match="no length"):
        links(listed("cost_usd", "5"))


def test_what_is_written_reads_back():
    assert read_links(write_csv(link_rows(PAPER_800)), PAPER_800, Dialogue()) == PAPER_800
    assert len(links(write_csv(link_rows(PAPER_SEABED)))) == 1


@pytest.mark.parametrize(
    ("answer", "kept"), [("cheaper", (990, 17_000_000)), ("shorter", (900, None))]
)
def test_of_several_offers_for_a_pair_one_whole_row_is_kept(answer, kept):
    offers = "926,18520000\nAnnaba,Marseille,990,17000000\nMarseille,Annaba,900,"
    assert answered(links, listed("km,Cost ($)", offers), answer) == {
        ("Annaba", "Marseille", *kept)
    }


def test_the_routes_that_the_command_prints_read_back_as_links():
    routes = all_routes(planned(PAPER_SEABED.changed(routing="great-circle")))
    printed = [feature["properties"] for feature in routes["features"]]
    assert links(json.dumps(routes)) == {
        (*sorted((each["a"], each["b"])), each["length_km"], each["cost_usd"]) for each in printed
    }


def test_a_branching_unit_does_not_become_a_landing_unasked():
    rows = [[name, "Unit 1", 400] for name in ("Marseille", "Annaba", "Palma")]
    data = excel(Links=[["From", "To", "Length (km)"], *rows])
    assert "branching unit" in question(links, data).question
    assert len(answered(links, data, "as a landing")) == 3
