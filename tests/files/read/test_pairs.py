import itertools

import pytest

from planner.errors import InputError
from planner.files.parse.questions import Ambiguous, Dialogue
from planner.files.parse.sheets import write_csv
from planner.files.read.limits import limit_rows, read_limits
from planner.files.read.links import link_rows, read_links
from planner.files.read.zones import read_zones, write_zones
from tests.files.samples import excel
from tests.studies import PAPER_800, PAPER_SEABED

ONE = [{"a": "Marseille", "b": "Annaba", "max_km": 1100.5}]


def limits(data, **answers):
    return read_limits(
        data.encode() if isinstance(data, str) else data, PAPER_SEABED, Dialogue(answers)
    )


def links(data):
    found = read_links(
        data.encode() if isinstance(data, str) else data, PAPER_SEABED, Dialogue()
    ).links
    return {(*sorted(link.ends), link.length_km, link.cost_usd) for link in found}


@pytest.mark.parametrize(
    "data",
    [
        "a,b,max_km\nMarseille,Annaba,1100.5\n",
        "Limits\n\nFrom;To;Max length (km);Hops;Note\nMARSEILLE;annaba;1.100,5;;urgent\n",
        'To,From,Length\nAnnaba,Marseille,"1,100.5 km"\n',
        "a,b,max_km\n,,km\nMarseille,Annaba,１１００．５\nTotal,,1100.5\n",
        "km,Marseille,Annaba,Remarks\nMarseille,,1100.5,checked\nAnnaba,,,\n",
        "max_km,Marseille,Annaba\nMarseille,0,1100.5\nAnnaba,1100.5,-\n",
        ",Length in km\n,,Marseille,Annaba\n,Marseille,,1100.5\n,Annaba,1100.5,\n",
        ",km,Marseille,Annaba\n0,Marseille,,1100.5\n1,Annaba,,\n",
        "Country,km,Marseille,Annaba\nFrance,Marseille,,1100.5\nAlgeria,Annaba,,\n",
        "Marseille,Annaba,km\n,1100.5,Marseille\n1100.5,,Annaba\n",
        "Marseille,km,Annaba\n,Marseille,1100.5\n1100.5,Annaba,\n",
        excel(
            Notes=[["Read me"]],
            Sheet=[["km", "Marseille", "Annaba"], ["Marseille", None, 1100.5], ["Annaba"]],
        ),
    ],
)
def test_limits_as_a_list_or_a_matrix(data):
    assert limits(data) == ONE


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


def test_an_unlabelled_matrix_and_an_unclear_number_are_asked_about():
    matrix = ",Marseille,Annaba\nMarseille,,3\nAnnaba,,\n"
    with pytest.raises(Ambiguous, match="what it limits") as asked:
        limits(matrix)
    assert limits(matrix, **{asked.value.key: "Hops"})[0]["max_hops"] == 3
    with pytest.raises(Ambiguous, match="could be 1100"):
        limits("a;b;km\nMarseille;Annaba;1.100\n")
    assert limits("a;b;km\nMarseille;Annaba;1.100\n", mark="1100")[0]["max_km"] == 1100


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("a,b,km\nMarseile,Annaba,5\n", "Did you mean"),
        ("from,to,km\n,Annaba,5\n", "no first"),
        ("a,b,km\nMarseille,Annaba,inf\n", "finite"),
        ("a,b,km,max_hpos\nMarseille,Annaba,5,2\n", "max_hpos"),
        ("km,Marseille,Annaba\nMarseille,,5\nAnnaba,6,\n", "by direction"),
    ],
)
def test_a_refusal_names_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        limits(data)


def test_links_with_costs_in_millions_and_on_two_sheets():
    wanted = {("Annaba", "Oran", 700, 2.5e6)}
    assert links("From,To,Length (km),Cost ($M)\nAnnaba,Oran,700,2.5\n") == wanted
    assert links("Annaba,Oran,700,2500000\n") == wanted
    sheets = {
        name: [[None, "Annaba", "Oran"], ["Annaba", 0, value], ["Oran", value, 0]]
        for name, value in (("Length", 700), ("Cost", 2.5e6))
    }
    assert links(excel(**sheets)) == wanted


def test_what_is_written_reads_back():
    scenario = PAPER_800.changed(
        limits=[*PAPER_800.limits, {"a": "Palma", "max_ms": 9.125}, {"max_stretch": 1.5}]
    )
    assert scenario.changed(limits=limits(write_csv(limit_rows(scenario)))) == scenario
    assert read_links(write_csv(link_rows(scenario)), scenario, Dialogue()) == scenario
    zoned = scenario.changed(zones=read_zones(write_zones([]), Dialogue()))
    assert (
        zoned.changed(zones=read_zones(write_zones(zoned.zones), Dialogue())).zones
        == zoned.zones
        != ()
    )
